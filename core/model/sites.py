"""Places, with whatever is known of their ground, their earthquake and their shaking.

Records, a table of peaks, a flatfile and a list of stations or facilities all become `Sites`.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..digest import Digested
from ..errors import InputError
from ..processing.series import Floats
from .distances import DistanceKind, to_sites
from .event import Event
from .measure import HORIZONTALS, Horizontal, IntensityMeasure
from .message import joined, msg

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
# Where the component asked for is not there, the nearest to it in size stands in.
_BY_SIZE: dict[Horizontal, float] = {
    "geomean": 1.0, "rotd50": 1.01, "mean": 1.02, "larger": 1.12, "composed": 1.2, "other": 9
}  # fmt: skip
# Two lists may round one station's position differently, but not by a kilometre.
_SAME_STATION_DEG = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class Sites(Digested):
    """Columns, with a row for each place in each earthquake. What is unknown is NaN or empty."""

    names: Texts
    # Each row's place in its source, so that `table.text(column)[sites.rows]` is another column.
    rows: Indices
    latitude_deg: Floats
    longitude_deg: Floats
    vs30_m_s: Floats

    # No two events share a label in `events`.
    events: Texts
    event_ids: Texts
    magnitude: Floats
    magnitude_scales: Texts
    # These two only where they are stated, and never derived.
    mw: Floats
    source_types: Texts
    depth_km: Floats
    distances_km: Mapping[DistanceKind, Floats]
    # The kind of distance by which the rows are drawn and fitted.
    distance: DistanceKind = "epicentral"

    # A column for each measure and component, in the measure's own unit.
    values: Mapping[IntensityMeasure, Floats]
    records: Texts
    simulated: Mask
    # SA is usable only between these periods, where they are known.
    usable_from_s: Floats
    usable_to_s: Floats

    # How many rows were dropped for each reason, what was assumed, and whose the data are.
    left_out: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()
    remark: str = ""

    @staticmethod
    def named(names: Iterable[str], **known: Any) -> "Sites":
        """Sites of which nothing is known but their names and the fields given.

        >>> Sites.named(["A", "B"], vs30_m_s=np.array([250.0, 500.0])).placed.tolist()
        [False, False]
        """
        listed = np.array(list(names), dtype=object)
        blanks: dict[Any, Any] = {Floats: np.nan, Texts: np.array("", dtype=object), Mask: False}
        columns: dict[str, Any] = {
            spec.name: np.full(listed.size, blanks[spec.type])
            for spec in fields(Sites)
            if spec.type in blanks
        }
        columns |= {"names": listed, "rows": np.arange(listed.size)}
        columns |= {"distances_km": {}, "values": {}}
        return Sites(**columns | known)

    def __len__(self) -> int:
        return self.names.size

    def as_arguments(self) -> dict[str, Any]:
        """The arguments with which to make a subclass of these sites."""
        return {spec.name: getattr(self, spec.name) for spec in fields(Sites)}

    def of_event(self, event: Event) -> Self:
        """With every row of one earthquake, at the distances that follow from its position."""
        return replace(
            self,
            **{name: column.repeat(len(self)) for name, column in event_columns([event]).items()},
            distances_km=to_sites(event, self.latitude_deg, self.longitude_deg),
            distance="rupture" if event.fault else "epicentral",
        )

    def take(self, rows: Mask | Indices) -> Self:
        taken: dict[str, Any] = {}
        for spec in fields(self):
            held = getattr(self, spec.name)
            if isinstance(held, np.ndarray):
                taken[spec.name] = held[rows]
            elif isinstance(held, Mapping):
                taken[spec.name] = {key: column[rows] for key, column in held.items()}
        return replace(self, **taken)

    def without(self, reasons: Mapping[str, Mask]) -> Self:
        """Less the rows to which any of these reasons applies, each counted under its first."""
        dropped, left_out = np.zeros(len(self), dtype=bool), Counter(dict(self.left_out))
        for reason, rows in reasons.items():
            left_out[reason] += int((rows & ~dropped).sum())
            dropped |= rows
        if not dropped.any():
            return self
        return replace(self.take(~dropped), left_out=tuple((+left_out).items()))

    @property
    def left_out_reasons(self) -> str:
        """Such as "2 with a borehole sensor, 1 with no value"."""
        return joined(
            msg("{count:,} with {reason}", count=count, reason=why) for why, count in self.left_out
        )

    @property
    def left_out_note(self) -> str:
        """Those reasons as a sentence, or "" if no row was left out."""
        return msg("Left out: {reasons}.", reasons=self.left_out_reasons) if self.left_out else ""

    @property
    def placed(self) -> Mask:
        return np.isfinite(self.latitude_deg + self.longitude_deg)

    @property
    def has_vs30(self) -> bool:
        return bool(np.isfinite(self.vs30_m_s).any())

    @cached_property
    def scales(self) -> list[str]:
        return list(dict.fromkeys(self.magnitude_scales))

    @cached_property
    def event_labels(self) -> dict[str, str]:
        return dict(zip(self.event_ids, self.events, strict=True))

    def km(self, kind: DistanceKind) -> Floats:
        return self.distances_km.get(kind, np.full(len(self), np.nan))

    @property
    def measures(self) -> list[IntensityMeasure]:
        return sorted({held.bare for held in self.values}, key=lambda measure: measure.order)

    def _components(self, measure: IntensityMeasure) -> list[Horizontal]:
        return [part for part in HORIZONTALS if measure.of(part) in self.values]

    def nearest(self, measure: IntensityMeasure) -> IntensityMeasure:
        """The measure in the component asked for if it is there, or else in the most alike."""
        if not (parts := self._components(measure)):
            raise InputError(msg("The data have no {measure}.", measure=measure.name))
        size = _BY_SIZE[measure.component]
        return measure.of(min(parts, key=lambda part: abs(_BY_SIZE[part] - size)))

    def column(self, measure: IntensityMeasure) -> Floats:
        """The values in the `nearest` component, or NaN for a measure that the sites lack."""
        if not self._components(measure):
            return np.full(len(self), np.nan)
        return self.values[self.nearest(measure)]

    def looked_up(self, other: "Sites", column: Floats) -> Floats:
        """A column of another list, at these sites. A station is known by its position or name."""
        theirs, ours = (np.c_[part.latitude_deg, part.longitude_deg] for part in (other, self))
        known = np.flatnonzero(~np.isnan(column))
        by_place = dict(zip(map(tuple, theirs[known].round(3).tolist()), known, strict=True))
        by_name = dict(zip(other.names[known], known, strict=True))
        found = np.full(len(self), np.nan)
        for row, (name, place) in enumerate(zip(self.names, ours.round(3).tolist(), strict=True)):
            match = by_place.get(tuple(place), by_name.get(name))
            if match is not None and not (abs(theirs[match] - place) > _SAME_STATION_DEG).any():
                found[row] = column[match]
        return found

    def with_vs30_of(self, listed: "Sites", list_name: str) -> Self:
        """With the Vs30 that a list of stations gives, where these have none."""
        vs30_m_s = self.looked_up(listed, listed.vs30_m_s)
        gained = np.isnan(self.vs30_m_s) & ~np.isnan(vs30_m_s)
        if not gained.any():
            return self
        said = msg(
            "Rows whose Vs30 is from {table}: {count:,}.", table=list_name, count=gained.sum()
        )
        vs30_m_s = np.where(gained, vs30_m_s, self.vs30_m_s)
        return replace(self, vs30_m_s=vs30_m_s, remark=joined([self.remark, said], " "))


def event_columns(events: Sequence[Event]) -> dict[str, Any]:
    """The fields of `Sites` that describe each row's earthquake."""
    ids = np.array([event.id or event.label for event in events], dtype=object)
    mw = np.array([event.stated_mw for event in events], dtype=float)
    magnitude = np.array([event.magnitude for event in events], dtype=float)
    scales = np.array([event.magnitude_scale for event in events], dtype=object)
    only_mw = np.isnan(magnitude) & ~np.isnan(mw)
    return {
        "events": distinct_labels(ids, (event.label for event in events)),
        "event_ids": ids,
        "magnitude": np.where(only_mw, mw, magnitude),
        "magnitude_scales": np.where(only_mw, "Mw", scales),
        "mw": mw,
        "source_types": np.array([event.stated_source_type for event in events], dtype=object),
        "depth_km": np.array([event.depth_km for event in events], dtype=float),
    }


def distinct_labels(event_ids: Iterable[str], labels: Iterable[str]) -> Texts:
    """Each row's event by its first label, numbered where another event has that label too."""
    named: dict[str, str] = {}
    taken: Counter[str] = Counter()
    found = []
    for event_id, label in zip(event_ids, labels, strict=True):
        if event_id not in named:
            label = label or event_id
            taken[label] += 1
            named[event_id] = label if taken[label] == 1 else f"{label} ({taken[label]})"
        found.append(named[event_id])
    return np.array(found, dtype=object)


def pooled(parts: Sequence[Sites]) -> Sites:
    """The rows of several sources as one. Each gives the component nearest to another's."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name, held in parts[0].as_arguments().items()
        if isinstance(held, np.ndarray)
    }
    columns["rows"] = np.arange(len(columns["names"]))
    columns["events"] = distinct_labels(columns["event_ids"], columns["events"])
    kinds = dict.fromkeys(kind for part in parts for kind in part.distances_km)
    measures = dict.fromkeys(measure for part in parts for measure in part.values)
    left_out = sum((Counter(dict(part.left_out)) for part in parts), Counter[str]())
    notes = [note for part in parts for note in part.notes]
    components = {frozenset(held.component for held in part.values) for part in parts}
    if len(components - {frozenset()}) > 1:
        notes.append(msg("The sources give different components, which stand in for one another."))
    return Sites(
        **columns,
        distances_km={kind: np.concatenate([part.km(kind) for part in parts]) for kind in kinds},
        distance=parts[0].distance,
        values={held: np.concatenate([part.column(held) for part in parts]) for held in measures},
        left_out=tuple(left_out.items()),
        notes=tuple(dict.fromkeys(notes)),
        remark=joined((part.remark for part in parts), " "),
    )
