"""How hard one earthquake shook each station: ranked, and in steps for a map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..attenuation.law import Curve
from ..attenuation.observations import Rows
from ..attenuation.residuals import Residuals
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import Event
from ..model.message import msg
from ..processing import intensity
from ..processing.long_period import CLASS_BOUNDS_CM_S
from ..processing.series import Floats

_MOST_BOUNDS = 7
# Either side of a law's median, as factors and in units of intensity.
_RATIO_BOUNDS = (0.25, 0.5, 0.7, 1.4, 2.0, 4.0)
_DIFFERENCE_BOUNDS = (-1.2, -0.6, -0.3, 0.3, 0.6, 1.2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Shaking(Rows):
    """The stations that have a value, strongest first."""

    value: Floats

    @property
    def placed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.latitude_deg + self.longitude_deg)

    @property
    def nearest_kind(self) -> DistanceKind | None:
        """The distance that best tells how near a station was: to the fault, if there is one."""
        kinds: tuple[DistanceKind, ...] = ("rupture", "epicentral", "hypocentral", "joyner_boore")
        known = (kind for kind in kinds if np.isfinite(self.distances_km.get(kind, np.nan)).any())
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
            **{f"{kind}_km": self.distances_km.get(kind) for kind in DISTANCE_NAMES},
            **about,
            "simulated": self.simulated,
            "record": self.records,
        }
        return {name: np.broadcast_to(column, len(self)).tolist() for name, column in found.items()}


def ranked(rows: Rows, values: Floats) -> Shaking:
    """`values` has one for each row; those that are NaN are left out, and counted."""
    described = {spec.name: getattr(rows, spec.name) for spec in fields(Rows)}
    known = Shaking(**described, value=values).without({msg("no value"): np.isnan(values)})
    order: Any = np.argsort(-known.value, kind="stable")
    return known.take(order)


def law_curve(found: Residuals) -> Curve:
    """The law across the stations' distances, at the event's magnitude."""
    points, law = found.points, found.law
    km = np.geomspace(points.distance_km.min() / 1.3, points.distance_km.max() * 1.3, 80)
    at = found.assumed.at(np.median(points.magnitude), km, law.distance)
    return law.curve(points.measure, at, "distance_km", km)


@dataclass(frozen=True, eq=False)
class Steps:
    """The name of each step of a map's colours, weakest first, and the step of each station."""

    labels: tuple[str, ...]
    indices: NDArray[np.intp]


def intensity_steps(intensities: Floats) -> Steps:
    classes = intensity.JMA_CLASSES
    indices = [classes.index(intensity.jma_class(value)) for value in intensities.tolist()]
    return Steps(classes, np.array(indices, dtype=np.intp))


def long_period_steps(sva_cm_s: Floats) -> Steps:
    return Steps(tuple("01234"), np.searchsorted(CLASS_BOUNDS_CM_S, sva_cm_s, side="right"))


def amplitude_steps(values: Floats) -> Steps:
    """Steps of 1, 2 and 5, down from the strongest.

    >>> found = amplitude_steps(np.array([930.0, 200.0, 60.0]))
    >>> found.labels[-3:], found.indices.tolist()
    (('100–200', '200–500', '≥ 500'), [7, 6, 4])
    """
    top = max(float(values.max(initial=0)), 1e-6)
    power = int(np.floor(np.log10(top)))
    bounds = [float(f"{first}e{k}") for k in range(power - 3, power + 1) for first in (1, 2, 5)]
    return _between([bound for bound in bounds if bound <= top][-_MOST_BOUNDS:], values)


def residual_steps(values: Floats, *, as_ratios: bool) -> Steps:
    """Of observed over predicted, or for the intensity of observed less predicted."""
    return _between(_RATIO_BOUNDS if as_ratios else _DIFFERENCE_BOUNDS, values)


def _between(bounds: Sequence[float], values: Floats) -> Steps:
    texts = [f"{bound:,g}".replace("-", "−") for bound in bounds]
    dash = " … " if bounds[0] < 0 else "–"
    labels = (f"< {texts[0]}", *map(dash.join, pairwise(texts)), f"≥ {texts[-1]}")
    return Steps(labels, np.searchsorted(bounds, values, side="right"))
