"""How hard one earthquake shook each station: ranked, and in steps for a map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..attenuation.law import Curve
from ..attenuation.residuals import Residuals, scenario_of
from ..attenuation.scenario import Scenario
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import Event
from ..model.message import msg
from ..model.sites import Indices, Mask, Sites
from ..processing import intensity
from ..processing.long_period import CLASS_BOUNDS_CM_S
from ..processing.series import Floats

_MOST_BOUNDS = 7
# Either side of a law's median, as factors and in units of intensity.
_RATIO_BOUNDS = (0.25, 0.5, 0.7, 1.4, 2.0, 4.0)
_DIFFERENCE_BOUNDS = (-1.2, -0.6, -0.3, 0.3, 0.6, 1.2)


@dataclass(frozen=True, eq=False, kw_only=True)
class RankedSites(Sites):
    """The stations that have a value, strongest first."""

    value: Floats
    # Where each stood among the sites that were ranked.
    order: Indices

    @property
    def nearest_kind(self) -> DistanceKind | None:
        """The distance that best tells how near a station was: to the fault, if there is one."""
        kinds: tuple[DistanceKind, ...] = ("rupture", "epicentral", "hypocentral", "joyner_boore")
        known = (kind for kind in kinds if np.isfinite(self.km(kind)).any())
        return next(known, None)

    def columns(self, event: Event, values: Mapping[str, Any]) -> dict[str, Any]:
        """A download. `values` are the columns that say what was ranked: arrays, or one for all."""
        about = {
            "event": event.label,
            "event_id": event.id,
            "magnitude": self.magnitude,
            "magnitude_scale": self.magnitude_scales,
            "fault": event.fault and (event.fault.source or "typed"),
        }
        found = {
            "rank": np.arange(1, len(self) + 1),
            "station": self.names,
            **values,
            "station_latitude_deg": self.latitude_deg,
            "station_longitude_deg": self.longitude_deg,
            **{f"{kind}_km": self.km(kind) for kind in DISTANCE_NAMES},
            **about,
            "simulated": self.simulated,
            "record": self.records,
        }
        return {name: np.broadcast_to(column, len(self)).tolist() for name, column in found.items()}


def ranked(sites: Sites, values: Floats, tiers: ArrayLike = 0) -> RankedSites:
    """By `tiers` and then by `values`, highest first. Sites whose value is NaN are left out."""
    order = np.lexsort([-values, -np.broadcast_to(np.asarray(tiers, dtype=int), values.shape)])
    found = RankedSites(**sites.take(order).as_arguments(), value=values[order], order=order)
    return found.without({msg("no value"): np.isnan(found.value)})


def law_curve(found: Residuals) -> Curve:
    """The law across the stations' distances, for their earthquake and their median Vs30."""
    points, law = found.points, found.law
    km = np.geomspace(points.distance_km.min() / 1.3, points.distance_km.max() * 1.3, 80)
    rows = scenario_of(points, found.assumed)
    at = Scenario(
        np.median(rows.magnitude_in(law.magnitude_scale)),
        km,
        law.distance,
        depth_km=np.median(rows.depth_km),
        source_type=np.ravel(rows.source_type)[0],
        vs30_m_s=np.median(rows.vs30_m_s),
        z1400_m=rows.z1400_m,
    )
    return law.curve(points.measure, at, "distance_km", km)


@dataclass(frozen=True, eq=False)
class Steps:
    """The name of each step of a map's colours, weakest first, and the step of each station."""

    labels: tuple[str, ...]
    indices: Indices


def intensity_steps(intensities: Floats, announced: ArrayLike = "") -> Steps:
    """By JMA's classes. A class that was `announced` outranks the value."""
    pairs = zip(
        np.nan_to_num(intensities), np.broadcast_to(announced, len(intensities)), strict=True
    )
    classes = intensity.JMA_CLASSES
    indices = [classes.index(said or intensity.jma_class(value)) for value, said in pairs]
    return Steps(classes, np.array(indices, dtype=np.intp))


def near_class_edge(intensities: Floats) -> Mask:
    """Those within 0.05 of another class, which JMA may well have announced.

    >>> near_class_edge(np.array([6.477, 6.53, 6.4])).tolist()
    [True, True, False]
    """
    below, above = (intensity_steps(intensities + shift).indices for shift in (-0.05, 0.05))
    return below != above


def long_period_steps(sva_cm_s: Floats) -> Steps:
    return Steps(tuple("01234"), np.searchsorted(CLASS_BOUNDS_CM_S, sva_cm_s, side="right"))


def amplitude_steps(values: Floats, strongest: float | None = None) -> Steps:
    """Steps of 1, 2 and 5, down from the `strongest`, which by default is among the values.

    >>> found = amplitude_steps(np.array([930.0, 200.0, 60.0]))
    >>> found.labels[-3:], found.indices.tolist()
    (('100–200', '200–500', '≥ 500'), [7, 6, 4])
    """
    top = max(strongest or float(values.max(initial=0)), 1e-6)
    power = int(np.floor(np.log10(top)))
    bounds = [float(f"{first}e{k}") for k in range(power - 3, power + 1) for first in (1, 2, 5)]
    return _between([bound for bound in bounds if bound <= top][-_MOST_BOUNDS:], values)


def residual_steps(values: Floats, in_range: Mask, *, as_ratios: bool) -> Steps:
    """Of observed over predicted, or observed less predicted. The first step is out of range."""
    steps = _between(_RATIO_BOUNDS if as_ratios else _DIFFERENCE_BOUNDS, values)
    return Steps((msg("Out of range"), *steps.labels), (steps.indices + 1) * in_range)


def _between(bounds: Sequence[float], values: Floats) -> Steps:
    texts = [f"{bound:,g}".replace("-", "−") for bound in bounds]
    dash = " … " if bounds[0] < 0 else "–"
    labels = (f"< {texts[0]}", *map(dash.join, pairwise(texts)), f"≥ {texts[-1]}")
    return Steps(labels, np.searchsorted(bounds, values, side="right"))
