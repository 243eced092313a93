"""Which observations are looked at: by event, magnitude, distance and Vs30."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.distances import DistanceKind
from ..model.event import Event
from ..model.measure import Horizontal
from ..model.message import msg
from ..model.sites import Mask, Sites
from ..processing.series import Floats
from .law import Along
from .points import Points, best_km, points_of
from .scenario import Scenario

# The least and the most, both included. None leaves that end open.
Span: TypeAlias = tuple[float | None, float | None]
OPEN: Span = (None, None)
# The magnitudes for which Kawashima draws curves.
CLASSES = (5, 6, 7, 8)


@dataclass(frozen=True)
class Filters:
    """With no `event_ids`, every event passes. A row that lacks a filtered value does not."""

    event_ids: tuple[str, ...] = ()
    magnitude: Span = OPEN
    distance_km: Span = OPEN
    vs30_m_s: Span = OPEN


def filtered(data: Sites, filters: Filters, distance: DistanceKind, depth_km: float) -> Sites:
    """The rows that pass, with the others counted, to be drawn and fitted by `distance`."""
    data = replace(data, distance=distance)
    wanted = set(filters.event_ids or data.event_ids)
    elsewhere = np.array([event not in wanted for event in data.event_ids], dtype=bool)
    km, _ = best_km(data, distance, depth_km)
    return data.without(
        {
            msg("another event"): elsewhere,
            msg("a magnitude outside the filter"): _outside(data.magnitude, filters.magnitude),
            msg("a distance outside the filter"): _outside(km, filters.distance_km),
            msg("no Vs30 inside the filter"): _outside(data.vs30_m_s, filters.vs30_m_s),
        }
    )


def _outside(values: Floats, span: Span) -> Mask:
    least, most = span
    outside = np.zeros(values.size, dtype=bool) if least is None else ~(values >= least)
    return outside if most is None else outside | ~(values <= most)


def alike(points: Points, at: Scenario, along: Along) -> Mask:
    """The rows that are like a scenario in whichever of magnitude and distance is held fixed."""
    if along == "magnitude":
        return np.abs(np.log2(points.distance_km / at.distance_km)) <= 1
    return np.abs(points.magnitude - at.magnitude) <= 0.501


def sa_points(data: Sites, component: Horizontal, depth_km: float) -> list[Points]:
    """The usable rows at each period that the data have."""
    spectral = (held.of(component) for held in data.measures if held.kind == "sa")
    return [points_of(data, measure, None, depth_km) for measure in spectral]


class MeanSpectrum(NamedTuple):
    """The geometric mean of so many `rows`, or of those of them that are usable at each period."""

    periods_s: Floats
    sa_gal: Floats
    rows: int
    is_simulated: bool


def mean_spectrum(by_period: Sequence[Points], at: Scenario) -> MeanSpectrum | None:
    """Of the rows like a scenario in both magnitude and distance; None if there are none."""
    near = [
        (points, alike(points, at, "magnitude") & alike(points, at, "distance_km"))
        for points in by_period
    ]
    most = max((int(rows.sum()) for _, rows in near), default=0)
    # Where most rows are not usable, the mean would be that of other stations.
    kept = [(points, rows) for points, rows in near if rows.sum() > most / 2]
    if not kept:
        return None
    return MeanSpectrum(
        np.array([points.measure.period_s for points, _ in kept]),
        np.array([np.exp(np.log(points.value[rows]).mean()) for points, rows in kept]),
        most,
        any(points.simulated[rows].any() for points, rows in kept),
    )


@dataclass(frozen=True)
class Highlight:
    """The one event among the data on which a view opens."""

    event: Event
    has_fault: bool
    is_simulated: bool

    @property
    def title(self) -> str:
        label = self.event.label
        return msg("{event} (simulated)", event=label) if self.is_simulated else label


def highlight(data: Sites, event_id: str | None) -> Highlight | None:
    """That event if the data have it, or else their only one. It must have a magnitude."""
    sized = (data.magnitude >= -3) & (data.magnitude <= 10)
    rows = np.flatnonzero(sized & (data.event_ids == event_id))
    if not rows.size and len(set(data.event_ids[sized])) == 1:
        rows = np.flatnonzero(sized)
    if not rows.size:
        return None
    first = rows[0]
    depth_km, mw = (
        None if np.isnan(x[first]) else float(x[first]) for x in (data.depth_km, data.mw)
    )
    event = Event(
        data.events[first],
        float(data.magnitude[first]),
        depth_km=depth_km,
        magnitude_scale=data.magnitude_scales[first],
        id=data.event_ids[first],
        moment_magnitude=mw,
        stated_source_type=data.source_types[first],
    )
    has_fault = bool(np.isfinite(data.km("rupture")[rows]).any())
    return Highlight(event, has_fault, bool(data.simulated[rows].any()))


def nearest_class(magnitude: Floats | float) -> Floats:
    """The nearest of `CLASSES`. The first and the last take all that lie beyond them."""
    return np.clip(np.floor(np.asarray(magnitude) + 0.5), CLASSES[0], CLASSES[-1])
