"""Kawashima's figs. 12, 14 and 16: β and the composed ratios of many records, at one period."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from ..measures.direction import DirectionalRatios
from ..model.measure import PGA, sa
from ..model.sites import Sites
from ..processing.series import Floats
from . import kawashima
from .law import Curve
from .points import Points, points_of
from .scenario import Scenario

Ratio: TypeAlias = Literal["r_sa", "r_beta", "beta_composed"]


def of_records(
    data: Sites, ratios: Mapping[str, DirectionalRatios], which: Ratio, period_s: float
) -> Points:
    """One ratio of each row, from its record's `ratios`, which must hold this period."""

    def of(record_id: str) -> float:
        found = ratios.get(record_id)
        return np.interp(period_s, found.periods_s, getattr(found, which)) if found else np.nan

    measure = sa(period_s).of("composed")
    values = np.array([of(record_id) for record_id in data.records], dtype=float)
    return points_of(replace(data, values={measure: values}), measure, "epicentral")


def of_table(data: Sites, period_s: float) -> Points:
    """β as a table's SA over its PGA, composed or in the nearest component that it has."""
    measure = data.nearest(sa(period_s).of("composed"))
    pga_gal = data.values[data.nearest(PGA.of(measure.component))]
    beta = data.values[measure] / np.where(pga_gal > 0, pga_gal, np.nan)
    return points_of(replace(data, values={measure: beta}), measure, "epicentral")


def of_law(period_s: float, magnitude: float, distances_km: Floats) -> Curve:
    """Kawashima's composed SA over the composed PGA, against the epicentral distance."""
    at = Scenario(magnitude, distances_km)
    spectral, peak = (
        kawashima.COMPOSED.curve(measure, at, "distance_km", distances_km)
        for measure in (sa(period_s), PGA)
    )
    return replace(spectral, median=spectral.median / peak.median)


def trend(points: Points, against: Floats) -> float | None:
    """The correlation of the values with something else; None if either hardly varies."""
    if len(points) < 3 or min(np.ptp(points.value), np.ptp(against)) < 1e-9:
        return None
    return float(np.corrcoef(against, points.value)[0, 1])
