"""Observed peaks and spectral values with their events and distances, from any source."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..digest import Digested
from ..errors import InputError
from ..measures import table as measures
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.measure import JMA, PGA, PGD, PGV, Horizontal, IntensityMeasure, sa
from ..model.message import joined, msg, plural
from ..processing.series import Floats
from .scenario import ROUTES, Conditions, best_distances

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]
NOT_GROUND = {"borehole": msg("a borehole sensor"), "structure": msg("a sensor on a structure")}
SYNTHETIC = msg("a synthetic wave")
# Where the component asked for is not there, the nearest to it in size stands in.
_BY_SIZE: dict[Horizontal, float] = {
    "geomean": 1.0, "rotd50": 1.01, "mean": 1.02, "larger": 1.12, "composed": 1.2, "other": 9
}  # fmt: skip
_HALF_THE_GLOBE_KM = 20_040


@dataclass(frozen=True, eq=False, kw_only=True)
class Rows(Digested):
    """A row a record. What a row does not say is NaN or empty.

    No two events share a label in `events`. `left_out` counts the rows dropped, by reason, and
    `notes` says what was assumed.
    """

    names: Texts
    records: Texts
    events: Texts
    event_ids: Texts
    magnitude: Floats
    magnitude_scales: Texts
    depth_km: Floats
    distances_km: Mapping[DistanceKind, Floats]
    # The kind of distance by which the rows are drawn and fitted.
    distance: DistanceKind
    latitude_deg: Floats
    longitude_deg: Floats
    vs30_m_s: Floats
    simulated: Mask
    # SA is sound only between these periods, where they are known.
    usable_from_s: Floats
    usable_to_s: Floats
    left_out: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return self.names.size

    def take(self, rows: Mask) -> Self:
        taken: dict[str, Any] = {}
        for spec in fields(self):
            held = getattr(self, spec.name)
            if isinstance(held, np.ndarray):
                taken[spec.name] = held[rows]
            elif isinstance(held, Mapping):
                taken[spec.name] = {key: column[rows] for key, column in held.items()}
        return replace(self, **taken)

    def without(self, faults: Mapping[str, Mask]) -> Self:
        """Less the rows with any of these faults, each row counted under its first."""
        dropped, left_out = np.zeros(len(self), dtype=bool), Counter(dict(self.left_out))
        for reason, rows in faults.items():
            left_out[reason] += int((rows & ~dropped).sum())
            dropped |= rows
        if not dropped.any():
            return self
        return replace(self.take(~dropped), left_out=tuple((+left_out).items()))

    def best_km(self, kind: DistanceKind, depth_km: float) -> tuple[Floats, NDArray[np.intp]]:
        """As `best_distances`, with `depth_km` for the rows that give no focal depth."""
        return best_distances(kind, self.distances_km, np.nan_to_num(self.depth_km, nan=depth_km))

    @property
    def has_vs30(self) -> bool:
        return bool(np.isfinite(self.vs30_m_s).any())

    @cached_property
    def scales(self) -> list[str]:
        return list(dict.fromkeys(self.magnitude_scales))

    @cached_property
    def event_labels(self) -> dict[str, str]:
        return dict(zip(self.event_ids, self.events, strict=True))


@dataclass(frozen=True, eq=False, kw_only=True)
class Points(Rows):
    """The usable rows of one measure. `routes` says how each one's `distance_km` was had."""

    measure: IntensityMeasure
    value: Floats
    distance_km: Floats
    routes: NDArray[np.intp]

    @property
    def distance_given(self) -> Texts:
        """The kind that each row's distance really is."""
        return np.array([one.gives for one in ROUTES[self.distance]], dtype=object)[self.routes]

    @property
    def depth_added(self) -> Mask:
        """The rows whose distance depends on the focal depth."""
        return np.array([one.depth_sign != 0 for one in ROUTES[self.distance]])[self.routes]

    def stand_ins(self) -> list[str]:
        """A clause for each distance that stands in for the kind wanted."""
        clauses: Counter[str] = Counter()
        for index, one in enumerate(ROUTES[self.distance]):
            clauses[one.stand_in(self.distance)] += int((self.routes == index).sum())
        return [
            self.counted(clause, count) for clause, count in clauses.items() if clause and count
        ]

    def counted(self, clause: str, count: int) -> str:
        """A clause, with how many rows it is true of unless it is all."""
        if count == len(self):
            return clause
        return plural("{clause} ({count} row)", "{clause} ({count:,} rows)", count, clause=clause)


@dataclass(frozen=True, eq=False, kw_only=True)
class Observations(Rows):
    """`values` holds a column for each measure and component. `remark` says whose they are."""

    values: Mapping[IntensityMeasure, Floats]
    remark: str = ""

    @property
    def measures(self) -> list[IntensityMeasure]:
        return sorted({one.bare for one in self.values}, key=lambda one: one.order)

    def nearest(self, measure: IntensityMeasure) -> IntensityMeasure:
        """The measure in the component asked for if it is there, or else in the most alike."""
        held = [one for one in self.values if one.bare == measure.bare]
        if not held:
            raise InputError(msg("The data have no {measure}.", measure=measure.name))
        return min(held, key=lambda one: abs(_BY_SIZE[one.component] - _BY_SIZE[measure.component]))

    def column(self, measure: IntensityMeasure) -> Floats:
        return self.values[self.nearest(measure)]

    def points(
        self,
        measure: IntensityMeasure,
        distance: DistanceKind | None = None,
        depth_km: float = Conditions.depth_km,
    ) -> Points:
        """The usable rows of a measure, at a kind of distance (by default the data's own).

        `depth_km` serves the rows that give no focal depth, where one distance is had from another.
        """
        measure, distance = self.nearest(measure), distance or self.distance
        described = {spec.name: getattr(self, spec.name) for spec in fields(Rows)}
        described["distance"] = distance
        km, routes = self.best_km(distance, depth_km)
        value = self.values[measure]
        points = Points(
            **described,
            measure=measure,
            value=value,
            distance_km=km,
            routes=routes,
        )
        faults: dict[str, Mask] = {
            msg("no magnitude"): ~((self.magnitude >= -3) & (self.magnitude <= 10)),
            msg("no distance"): routes < 0,
            msg("a distance shorter than the focal depth"): np.isnan(km),
            msg("a distance of zero or less"): km <= 0,
            msg("a distance over 20,000 km"): km > _HALF_THE_GLOBE_KM,
            msg("no value"): np.isnan(value),
        }
        if measure.kind == "sa":
            cut = (measure.period_s < self.usable_from_s) | (measure.period_s > self.usable_to_s)
            faults[msg("this period outside its usable band")] = cut
        if measure.is_amplitude:
            faults[msg("a value of zero or less")] = value <= 0
        else:
            faults[msg("an intensity off the scale")] = np.abs(value) > 9
        return points.without(faults)


def left_out_words(rows: Rows) -> str:
    if not rows.left_out:
        return plural("{count} row is used.", "All {count:,} rows are used.", len(rows))
    reasons = (
        msg("{count:,} with {reason}", count=count, reason=reason)
        for reason, count in rows.left_out
    )
    return plural(
        "{count} row is used and {total:,} left out: {reasons}.",
        "{count:,} rows are used and {total:,} left out: {reasons}.",
        len(rows),
        total=sum(count for _, count in rows.left_out),
        reasons=joined(reasons),
    )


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


def means(measure: IntensityMeasure, h1: Floats, h2: Floats) -> dict[IntensityMeasure, Floats]:
    return {measure.of("mean"): (h1 + h2) / 2, measure.of("geomean"): np.sqrt(h1 * h2)}


def from_measures(
    rows: Sequence[measures.Row], periods_s: Iterable[float] = (), *, off_ground: bool = False
) -> Observations:
    """Rows of measures as observations: their peaks, intensity, and SA at `periods_s`.

    Sensors in boreholes and on structures are left out, unless `off_ground` asks for them.
    """

    def numbers(name: str) -> Floats:
        return np.array([row.get(name) for row in rows], dtype=float)

    def texts(name: str) -> Texts:
        return np.array([row.get(name) or "" for row in rows], dtype=object)

    values = {JMA: numbers("jma_intensity_unrounded")}
    for measure in (PGA, PGV, PGD, *map(sa, periods_s)):
        h1, h2, larger, composed = (
            numbers(measures.column(measure.period_s or measure.kind, part))
            for part in ("h1", "h2", "larger", "composed")
        )
        values |= {measure.of("larger"): larger, measure.of("composed"): composed}
        values |= means(measure, h1, h2)
    labels = texts("event")
    event_ids = np.where(texts("event_id") == "", labels, texts("event_id"))
    found = Observations(
        names=texts("station"),
        records=texts("record"),
        events=distinct_labels(event_ids, labels),
        event_ids=event_ids,
        magnitude=numbers("magnitude"),
        magnitude_scales=texts("magnitude_scale"),
        depth_km=numbers("focal_depth_km"),
        distances_km={kind: numbers(f"{kind}_km") for kind in DISTANCE_NAMES},
        distance="epicentral",
        latitude_deg=numbers("station_latitude_deg"),
        longitude_deg=numbers("station_longitude_deg"),
        vs30_m_s=np.full(len(rows), np.nan),
        simulated=texts("origin") != "recorded",
        usable_from_s=numbers("usable_from_s"),
        usable_to_s=numbers("usable_to_s"),
        values=values,
        notes=_flagged(rows),
    )
    reasons = np.array([_reason(row, off_ground) for row in rows], dtype=object)
    return found.without({reason: reasons == reason for reason in dict.fromkeys(reasons) if reason})


def _flagged(rows: Sequence[measures.Row]) -> tuple[str, ...]:
    flagged = [row for row in rows if row.get("flags") and row.get("pga_larger_gal")]
    if not flagged:
        return ()
    said = plural(
        "{count} record is flagged ({station}: {flags}).",
        "{count:,} records are flagged (for one, {station}: {flags}).",
        len(flagged),
        station=flagged[0]["station"],
        flags=flagged[0]["flags"],
    )
    return (said,)


def _reason(row: measures.Row, off_ground: bool) -> str:
    unfit = unfit_reason(row)
    if unfit == SYNTHETIC or (unfit and not off_ground):
        return unfit
    if measures.is_pending(row):
        return msg("measures still to come")
    is_single = row.get("pga_h1_gal") is not None and row.get("pga_h2_gal") is None
    return msg("only one horizontal") if is_single else ""


def unfit_reason(row: measures.Row) -> str:
    """Why a record says nothing of the ground's shaking, or "" if it does."""
    return SYNTHETIC if row["origin"] == "synthetic" else NOT_GROUND.get(str(row["placement"]), "")
