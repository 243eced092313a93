"""Which observations are looked at: by event, magnitude, distance and Vs30."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.distances import DistanceKind
from ..model.measure import Horizontal
from ..model.message import msg
from ..processing.series import Floats
from .law import Along
from .observations import Mask, Observations, Points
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


def filtered(
    data: Observations, filters: Filters, distance: DistanceKind, depth_km: float
) -> Observations:
    """The rows that pass, with the others counted, to be drawn and fitted by `distance`."""
    data = replace(data, distance=distance)
    wanted = set(filters.event_ids)
    elsewhere = np.array([one not in wanted for one in data.event_ids], dtype=bool) & bool(wanted)
    km, _ = data.best_km(data.distance, depth_km)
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


def sa_points(data: Observations, component: Horizontal, depth_km: float) -> list[Points]:
    """The usable rows at each period that the data have."""
    spectral = (one.of(component) for one in data.measures if one.kind == "sa")
    return [data.points(measure, None, depth_km) for measure in spectral]


class MeanSpectrum(NamedTuple):
    """The geometric mean of so many `rows`, or of those of them that are usable at each period."""

    periods_s: Floats
    sa_gal: Floats
    rows: int
    is_simulated: bool


def mean_spectrum(by_period: Sequence[Points], at: Scenario) -> MeanSpectrum | None:
    """Of the rows like a scenario in both magnitude and distance; None if there are none."""
    near = [(one, alike(one, at, "magnitude") & alike(one, at, "distance_km")) for one in by_period]
    most = max((int(rows.sum()) for _, rows in near), default=0)
    # Where most rows are not usable, the mean would be that of other stations.
    kept = [(one, rows) for one, rows in near if rows.sum() > most / 2]
    if not kept:
        return None
    return MeanSpectrum(
        np.array([one.measure.period_s for one, _ in kept]),
        np.array([np.exp(np.log(one.value[rows]).mean()) for one, rows in kept]),
        most,
        any(one.simulated[rows].any() for one, rows in kept),
    )


@dataclass(frozen=True)
class Focus:
    """The one event among the data on which a view opens."""

    id: str
    label: str
    magnitude: float
    magnitude_scale: str
    depth_km: float | None
    has_fault: bool
    is_simulated: bool

    @property
    def title(self) -> str:
        return msg("{event} (simulated)", event=self.label) if self.is_simulated else self.label


def focus(data: Observations, event_id: str | None) -> Focus | None:
    """That event if the data have it, or else their only one. It must have a magnitude."""
    sized = (data.magnitude >= -3) & (data.magnitude <= 10)
    rows = np.flatnonzero(sized & (data.event_ids == event_id))
    if not rows.size and len(set(data.event_ids[sized])) == 1:
        rows = np.flatnonzero(sized)
    if not rows.size:
        return None
    first, rupture_km = rows[0], data.distances_km.get("rupture")
    return Focus(
        data.event_ids[first],
        data.events[first],
        float(data.magnitude[first]),
        data.magnitude_scales[first],
        None if np.isnan(data.depth_km[first]) else max(float(data.depth_km[first]), 0),
        rupture_km is not None and bool(np.isfinite(rupture_km[rows]).any()),
        bool(data.simulated[rows].any()),
    )


def nearest_class(magnitude: Floats | float) -> Floats:
    """The nearest of `CLASSES`. The first and the last take all that lie beyond them."""
    return np.clip(np.floor(np.asarray(magnitude) + 0.5), CLASSES[0], CLASSES[-1])
