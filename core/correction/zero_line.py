"""Find the shifts of a record's zero line and remove them, keeping permanent displacement.

A shift of the acceleration is a hinge in the velocity. Hinges are fitted by least squares, with
little weight on the strong shaking, where the ground's own velocity pulse builds the permanent
displacement. A hinge is kept only if it cuts the misfit a good deal.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import least_squares

from ..processing.series import Floats, as_series, check_step, integrate

_POINTS = 600
_CANDIDATES = 200
# Velocity that varies faster than this is the ground's, and sets the weights.
_SHAKING_S = 1.5
_WEIGHT_FLOOR = 0.05
_GAIN_PER_SHIFT = 2.0


@dataclass(frozen=True, eq=False)
class ShiftRemoval:
    """The corrected acceleration, and when and by how much the zero line moved."""

    acc_gal: Floats
    times_s: Floats
    heights_gal: Floats


def remove_zero_line_shifts(
    acc_gal: ArrayLike, dt_s: float, *, most_shifts: int = 4
) -> ShiftRemoval:
    """Remove steps in the zero line. An offset from the very start counts as a step at 0 s.

    >>> found = remove_zero_line_shifts(np.repeat([0.0, 3.0], 1000), 0.01)
    >>> found.times_s.round(1).tolist(), found.heights_gal.round(2).tolist()
    ([10.0], [3.0])
    """
    series = as_series(acc_gal, "the acceleration")
    check_step(dt_s)
    times = np.arange(series.size, dtype=float) * dt_s
    velocity = integrate(series, dt_s)
    width = -(-series.size // _POINTS)
    binned = [row[: row.size // width * width].reshape(-1, width) for row in (times, velocity)]
    fit = _HingeFit(binned[0].mean(axis=1), binned[1], width * dt_s)
    hinges = fit.best(min(most_shifts, series.size // 10))
    heights = fit.solve(hinges)[0]
    corrected = series.copy()
    for hinge, height in zip(hinges, heights, strict=True):
        # The share of each sample that lies past the step, so that it can fall between two.
        corrected -= height * (np.clip((times - hinge) / dt_s + 0.5, 0, 1) if hinge > 0 else 1)
    return ShiftRemoval(corrected, hinges, heights)


class _HingeFit:
    def __init__(self, times_s: Floats, binned_velocity: Floats, step_s: float) -> None:
        velocity = binned_velocity.mean(axis=1)
        sigma = _SHAKING_S / step_s
        chord = np.linspace(velocity[0], velocity[-1], velocity.size)
        # Mirroring oddly about the ends keeps a drift from looking like shaking there.
        mirrored = np.pad(velocity - chord, velocity.size - 1, "reflect", reflect_type="odd")
        sigma = min(sigma, velocity.size)
        fast = (mirrored - gaussian_filter1d(mirrored, sigma))[velocity.size - 1 :][: velocity.size]
        variance = gaussian_filter1d(fast**2, sigma)
        self.times_s = times_s
        self.weights = 1 / np.sqrt(variance + _WEIGHT_FLOOR**2 * variance.max() + 1e-30)
        self.weights /= self.weights.max()
        self.target = velocity * self.weights
        self.latest_s = 0.95 * times_s[-1]
        self.candidates_s = np.linspace(0, self.latest_s, _CANDIDATES)
        self.candidate_columns = self.columns(self.candidates_s)

    def columns(self, hinges_s: Floats) -> Floats:
        return np.maximum(self.times_s[:, None] - hinges_s, 0) * self.weights[:, None]

    def solve(self, hinges_s: Floats) -> tuple[Floats, Floats]:
        """The heights that fit best at these times, and the weighted residual."""
        columns = self.columns(hinges_s)
        heights = np.linalg.lstsq(columns, self.target, rcond=1e-9)[0]
        return heights, self.target - columns @ heights

    def best_next(self, hinges_s: Floats) -> float:
        """The time of the one further hinge that lowers the misfit most."""
        basis = np.linalg.qr(self.columns(hinges_s))[0]
        fresh = self.candidate_columns - basis @ (basis.T @ self.candidate_columns)
        size = (fresh**2).sum(axis=0) + 1e-9 * (self.candidate_columns**2).sum(axis=0)
        gain = (self.target @ fresh) ** 2 / size
        # Two hinges close together would fit a jump in velocity, which is no shift.
        gain[(np.abs(self.candidates_s[:, None] - hinges_s) < _SHAKING_S).any(axis=1)] = 0
        return float(self.candidates_s[gain.argmax()])

    def polished(self, hinges_s: Floats) -> Floats:
        """The hinges moved off the grid of candidates, each by a step of it at most."""
        step_s = self.candidates_s[1]
        bounds = np.maximum(hinges_s - step_s, 0), hinges_s + step_s
        scale = np.linalg.norm(self.solve(hinges_s)[1]) + 1e-30
        found = least_squares(
            lambda at: self.solve(at)[1] / scale, hinges_s, bounds=bounds, max_nfev=15
        ).x
        return np.sort(np.where(found < step_s / 2, 0.0, found))

    def best(self, most_shifts: int) -> Floats:
        hinges = chosen = np.empty(0)
        # Below this a better fit is only rounding, and earns no further hinge.
        floor = 1e-8 * (self.target @ self.target)
        lowest = self.target @ self.target + floor
        for count in range(1, most_shifts + 1):
            hinges = np.append(hinges, self.best_next(hinges))
            for _ in range(6):
                before = hinges.copy()
                for index in range(count):
                    hinges[index] = self.best_next(np.delete(hinges, index))
                if np.array_equal(before, hinges):
                    break
            polished = self.polished(hinges)
            residual = self.solve(polished)[1]
            if (score := (residual @ residual + floor) * _GAIN_PER_SHIFT**count) < lowest:
                lowest, chosen = score, polished
        return chosen
