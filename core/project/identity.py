"""Which records and faults are of one earthquake, by the time and place that their files state."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from ..digest import digest, identifier
from ..geo import geodesy
from ..model.event import Event
from ..model.fault import Fault
from ..model.message import msg
from ..model.record import Record

# Where the true origin may lie, in s from a stated time. Agencies differ by some seconds. NIED
# gives the minute in which the event was noticed, which may be the one after it began.
_TO_THE_SECOND_S, _TO_THE_MINUTE_S = (-8.0, 8.0), (-30.0, 60.0)
# With no origin time: a record starts up to a minute before the origin, or soon after the S wave.
_LEAD_S, _LATE_S, _SLOW_KM_S, _UNKNOWN_KM = 60.0, 30.0, 3.0, 150.0
# Records that bear one name, or one typed epicentre, may start this much further apart.
_NAMED_SLACK_S = 600.0
_NEAR_KM, _NEAR_GREAT_KM, _GREAT = 50.0, 150.0, 7.5
_MAGNITUDE_GAP, _UNDATED_MAGNITUDE_GAP = 0.8, 0.3
_DAY_S, _EPOCH = 86_400, datetime(1970, 1, 1, tzinfo=UTC)
# So many files' start times are enough to know an event by.
_MOST_UNDATED = 8


@dataclass(frozen=True)
class Report:
    """What one file says of its earthquake. `span_s` holds the origin, in POSIX seconds."""

    event: Event
    span_s: tuple[float, float] | None = None

    @classmethod
    def of(cls, record: Record) -> "Report":
        # Only made-up data come with an identity of their own.
        own_id = "" if record.origin == "recorded" else record.event.id
        event, origin = replace(record.event, id=own_id, fault=None), record.event.origin_time
        if origin:
            return cls(event, origin_span_s(origin))
        if record.start_time is None:
            return cls(event)
        path_km = _UNKNOWN_KM if record.epicentral_km is None else record.epicentral_km
        travel_s = math.hypot(path_km, event.depth_km or 0) / _SLOW_KM_S
        start_s = record.start_time.timestamp()
        return cls(event, (start_s - travel_s - _LATE_S, start_s + _LEAD_S))

    @property
    def name(self) -> str:
        return " ".join(self.event.name.casefold().split())

    @property
    def tells_apart(self) -> bool:
        """Whether it can identify an earthquake. A magnitude alone cannot."""
        return bool(self.name or self.event.origin_time or self.event.epicentre)

    @property
    def slug(self) -> str:
        """The id for a new event with this report. Different agencies' reports mostly agree."""
        event = self.event
        if event.id:
            return event.id
        if event.origin_time is None:
            day = f"{_EPOCH + timedelta(seconds=self.span_s[1]):%Y%m%d}" if self.span_s else ""
            content = [self.name] if self.name else [event.epicentre, event.magnitude]
            return identifier(self.name or day or "event", digest(content).encode())
        cell = ""
        if event.epicentre:
            north, east = event.epicentre[0], (event.epicentre[1] + 180) % 360 - 180
            cell = f"-{int(abs(north))}{'ns'[north < 0]}{int(abs(east))}{'ew'[east < 0]}"
        return f"{event.origin_time.astimezone(UTC):%Y%m%d-%H%M}{cell}"


def origin_span_s(stated: datetime) -> tuple[float, float]:
    """Between which POSIX seconds an earthquake began, going by one agency's origin time."""
    early_s, late_s = _TO_THE_MINUTE_S if _is_whole_minute(stated) else _TO_THE_SECOND_S
    return stated.timestamp() + early_s, stated.timestamp() + late_s


def times_agree(one: datetime, other: datetime) -> bool:
    """Whether two stated origin times can be one earthquake's."""
    ours, theirs = origin_span_s(one), origin_span_s(other)
    return ours[0] <= theirs[1] and theirs[0] <= ours[1]


def _is_whole_minute(moment: datetime) -> bool:
    return moment.second == moment.microsecond == 0


def same_earthquake(one: Report, other: Report) -> bool:
    """Whether two reports agree in time, place and size, as far as both state them."""
    first, second = one.event, other.event
    named_alike = bool(one.name) and one.name == other.name
    placed_alike = first.epicentre is not None and first.epicentre == second.epicentre
    if one.span_s is None or other.span_s is None:
        if one.name and other.name:
            return named_alike and _near(first, second)
        return placed_alike and first.magnitude == second.magnitude
    gap_s = max(one.span_s[0], other.span_s[0]) - min(one.span_s[1], other.span_s[1])
    if first.origin_time and second.origin_time:
        if _is_whole_minute(first.origin_time) and _is_whole_minute(second.origin_time):
            gap_s = abs((first.origin_time - second.origin_time).total_seconds())
        return gap_s <= 0 and _near(first, second) and _sized_alike(first, second, _MAGNITUDE_GAP)
    if named_alike or (placed_alike and first.magnitude is second.magnitude is None):
        gap_s -= _NAMED_SLACK_S
    return (
        gap_s <= 0 and _near(first, second) and _sized_alike(first, second, _UNDATED_MAGNITUDE_GAP)
    )


def fault_mismatch(fault: Fault, event: Event) -> str:
    """A clause on why a fault seems to be another earthquake's, or "" if it may be this one's."""
    ours, theirs = event.origin_time, fault.origin_time
    if event.epicentre and (km := fault.distances_km(*event.epicentre)[1]) > _NEAR_KM:
        return msg("it is {km:,.0f} km from the epicentre", km=km)
    if ours and theirs and not times_agree(ours, theirs):
        time = theirs.astimezone(ours.tzinfo).isoformat(" ", "seconds")
        return msg("it has another origin time, {time}", time=time)
    return ""


def stray_fault_note(fault: Fault | None, event: Event) -> str:
    """`fault_mismatch` as a sentence."""
    if not (fault and (cause := fault_mismatch(fault, event))):
        return ""
    name = fault.source or msg("The typed fault")
    return msg("{fault} seems to be another earthquake's: {cause}.", fault=name, cause=cause)


def _near(first: Event, second: Event) -> bool:
    if first.epicentre is None or second.epicentre is None or first.epicentre == second.epicentre:
        return True
    great = max(first.magnitude or 0, second.magnitude or 0) >= _GREAT
    apart_km = geodesy.distance_azimuth(*first.epicentre, *second.epicentre)[0][0]
    return bool(apart_km <= (_NEAR_GREAT_KM if great else _NEAR_KM))


def _sized_alike(first: Event, second: Event, gap: float) -> bool:
    if first.magnitude is None or second.magnitude is None:
        return True
    # Scales part company in great earthquakes: Tohoku was announced as 7.9, 8.4, 8.8 and 9.0.
    great = min(first.magnitude, second.magnitude) >= _GREAT
    return great or abs(first.magnitude - second.magnitude) <= gap + 1e-9


class Joiner:
    """Assigns records to events, one at a time. An id that has been given never changes.

    `aliases` has the identities that events would have had, had their files come in another order.
    """

    def __init__(self) -> None:
        self.reports: dict[str, list[Report]] = {}
        self.aliases: dict[str, str] = {}
        self._known: dict[Report, str] = {}
        self._index: defaultdict[Hashable, list[str]] = defaultdict(list)

    def identify(self, report: Report, record_id: str) -> str:
        """The identity of a record's event. It is empty if its file tells of none."""
        if not report.tells_apart:
            return "" if report.event.magnitude is None else f"event-of-{record_id}"
        if report not in self._known:
            self.add(self._best_match(report) or self._new_id(report), report)
        return self._known[report]

    def add(self, event_id: str, report: Report) -> None:
        """Make a report one of an event's, so that later reports like it join that event."""
        self._known[report] = event_id
        self.aliases.setdefault(report.slug, event_id)
        held = self.reports.setdefault(event_id, [])
        if report.event.origin_time or len(held) < _MOST_UNDATED:
            held.append(report)
            for key in _keys(report):
                if event_id not in self._index[key]:
                    self._index[key].append(event_id)

    def _best_match(self, report: Report) -> str | None:
        def misfit(event_id: str) -> float:
            mine, theirs = report.event, self.reports[event_id][0].event
            return abs((mine.magnitude or 0) - (theirs.magnitude or 0))

        nearby = dict.fromkeys(held for key in _keys(report) for held in self._index.get(key, ()))
        return min((held for held in nearby if self._fits(report, held)), key=misfit, default=None)

    def _fits(self, report: Report, event_id: str) -> bool:
        """A report must match every origin time, or an aftershock could join through a third."""
        held = self.reports[event_id]
        dated = [other for other in held if other.event.origin_time]
        agree = all if dated and report.span_s else any
        rivals = (dated or [other for other in held if other.span_s]) if report.span_s else []
        return agree(same_earthquake(report, other) for other in rivals or held)

    def _new_id(self, report: Report) -> str:
        slug = report.slug
        if slug not in self.aliases and slug not in self.reports:
            return slug
        # Slides hold identities, so fields that `Event` gains must not change this digest.
        event = ["Event", *list(vars(report.event).values())[:9]]
        return f"{slug}-{digest(['Report', event, report.span_s])[:4]}"


def _keys(report: Report) -> Iterator[Hashable]:
    """Two reports that could be of one earthquake share one of these."""
    yield from filter(None, (report.name, report.event.epicentre))
    if report.span_s:
        yield from {int(edge_s // _DAY_S) for edge_s in report.span_s}
