"""How well each published law predicts some observations."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..processing.series import Floats
from .kawashima import Measure
from .laws import LAWS, Scenario
from .observations import Observations, Points


@dataclass(frozen=True, eq=False)
class Residuals:
    """log₁₀ of observed over predicted. `matched` is whether the components agree."""

    law: str
    points: Points
    values: Floats
    matched: bool
    extrapolated: NDArray[np.bool_]

    @property
    def bias(self) -> float:
        return float(self.values.mean())

    @property
    def spread(self) -> float:
        return float(self.values.std(ddof=min(1, self.values.size - 1)))

    @property
    def rms(self) -> float:
        return float(np.sqrt((self.values**2).mean()))


def ranked_residuals(data: Observations, measure: Measure, assumed: Scenario) -> list[Residuals]:
    """Every law that has this measure, best first. `assumed` fills what the rows do not say."""
    ranked = []
    for slug, law in LAWS.items():
        points = data.points(measure, law.component)
        if measure in law.measures and len(points):
            depth_km = np.where(np.isnan(points.depth_km), assumed.depth_km, points.depth_km)
            at = replace(
                assumed,
                magnitude=points.magnitude,
                epicentral_km=points.distance_km,
                depth_km=depth_km,
            )
            logs = np.log10(points.value) - np.log10(law.median(measure, at))
            ranked.append(
                Residuals(slug, points, logs, points.component == law.component, ~law.covers(at))
            )
    return sorted(ranked, key=lambda residuals: residuals.rms)
