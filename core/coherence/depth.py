"""Nakamura's depth model for η and α₀ (eq. 14 and 16): 1 − c · exp(−z/z₀)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from ..processing.series import Floats

_SCALE_DEPTHS_M = (1.0, 1000.0)


@dataclass(frozen=True)
class DepthModel:
    """`c` is the variation at the surface, and `z_m` the depth over which it falls by e."""

    c: float
    z_m: float
    r_squared: float | None = None

    def at(self, depth_m: ArrayLike) -> Floats:
        return 1 - self.c * np.exp(-np.asarray(depth_m) / self.z_m)

    def variation_left(self, depth_m: float) -> float:
        """The variation at a depth as a share of that at the surface."""
        return float(np.exp(-depth_m / self.z_m))

    @property
    def grows_with_depth(self) -> bool:
        return self.z_m < 0.99 * _SCALE_DEPTHS_M[1]


# Table 3, for α₀.
PAPER = {
    "radial": DepthModel(0.188, 81.0, 0.94),
    "transverse": DepthModel(0.180, 67.9, 0.69),
    "vertical": DepthModel(0.117, 41.9, 0.85),
}


def fit_depth_model(depths_m: Floats, values: Floats, weights: Floats | None = None) -> DepthModel:
    """Weighted least squares. Values that do not rise with depth give the largest z₀, 1,000 m."""
    weights = np.ones_like(values) if weights is None else weights
    variation = 1 - values

    def solve(log_z: float) -> tuple[float, float]:
        decay = np.exp(-(depths_m - depths_m.min()) / np.exp(log_z))
        top = (weights * decay) @ variation / ((weights * decay) @ decay)
        return top, weights @ (variation - top * decay) ** 2

    log_z = minimize_scalar(
        lambda x: solve(x)[1], bounds=np.log(_SCALE_DEPTHS_M), options={"xatol": 1e-7}
    ).x
    top, squares = solve(log_z)
    total = weights @ (variation - np.average(variation, weights=weights)) ** 2
    r_squared = float(1 - squares / total) if depths_m.size > 2 and total > 0 else None
    z_m = float(np.exp(log_z))
    return DepthModel(float(top * np.exp(min(depths_m.min() / z_m, 50))), z_m, r_squared)
