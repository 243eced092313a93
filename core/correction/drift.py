"""What a twice-integrated record is made of, as a model for generalised least squares.

Its displacement is the sum of the ground's oscillation, of a permanent part that builds up only
while the ground shakes, of the instrument's slow wander, and of a parabola for each shift of the
zero line. The first three are noise of known covariance, against which shifts are fitted.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ..processing.series import Floats, integrate

_BLOCK_S, _MOST_BLOCKS = 0.1, 6000
# Velocity that varies faster than this is the ground's shaking.
_SHAKING_S = 1.5
_SHAKING_SHARE = 0.98
# Likewise for the ground's oscillation in displacement, and how long that stays correlated.
_SWAY_S, _SWAY_MEMORY_S = 3.0, 1.5
# Before the fit, the permanent part is expected within this long a run at the strongest velocity.
_FLING_S = 6.0
_LEAST_BIN_S, _SHAKING_BINS, _BIN_GROWTH = 0.5, 60, 1.1
# Levels of wander that are tried: the displacement that each builds up in so long, over the sway.
_WANDER_S = 30.0
_WANDER_OVER_SWAY = 10.0 ** np.arange(-3.5, 1.6, 0.5)


@dataclass(frozen=True, eq=False)
class ShakingEnvelope:
    """How strongly the ground moves, in blocks of time."""

    times_s: Floats
    velocity_cm_s: Floats
    sway_cm: Floats
    start_s: float
    end_s: float

    @classmethod
    def of(cls, acc_gal: Floats, dt_s: float, onset_s: float) -> "ShakingEnvelope":
        width = min(
            max(round(_BLOCK_S / dt_s), -(-acc_gal.size // _MOST_BLOCKS)), acc_gal.size // 2
        )
        velocity = integrate(acc_gal, dt_s)
        rows = np.arange(acc_gal.size) * dt_s, velocity, integrate(velocity, dt_s)
        blocks = np.array(rows)[:, : acc_gal.size // width * width].reshape(3, -1, width)
        (times, mean_velocity, displacement), step_s = blocks.mean(axis=2), width * dt_s
        power = _fast(mean_velocity, _SHAKING_S / step_s) ** 2 + blocks[1].var(axis=1)
        sway = _fast(_fast(displacement, _SWAY_S / step_s), _SWAY_S / step_s)
        arrived = np.cumsum(power) >= _SHAKING_SHARE * power.sum()
        end_s = float(np.clip(times[arrived.argmax()] + _SHAKING_S, onset_s, times[-1]))
        return cls(
            times,
            np.sqrt(scipy.ndimage.gaussian_filter1d(power, min(_SHAKING_S / step_s, times.size))),
            np.sqrt(scipy.ndimage.gaussian_filter1d(sway**2, min(_SWAY_S / step_s, times.size))),
            onset_s,
            end_s,
        )

    def bin_edges_s(self, duration_s: float) -> Floats:
        """Close through the shaking, and ever wider before and after it."""
        width_s = max((self.end_s - self.start_s) / _SHAKING_BINS, _LEAST_BIN_S)
        width_s = min(width_s, duration_s / 8)
        inside = np.arange(self.start_s, self.end_s + width_s, width_s)
        away = np.cumsum(width_s * _BIN_GROWTH ** np.arange(150))
        edges = np.r_[self.start_s - away[::-1], inside, inside[-1] + away]
        return np.r_[
            0, edges[(edges > width_s / 2) & (edges < duration_s - width_s / 2)], duration_s
        ]


def _fast(series: Floats, sigma: float) -> Floats:
    """Less its running mean. Continuing each end's own parabola keeps a drift from showing."""
    sigma = min(sigma, series.size)
    reach = int(4 * sigma) + 2
    near = np.arange(min(reach, series.size))

    def beyond(end: Floats) -> Floats:
        curve = np.polynomial.Polynomial.fit(near, end[near], min(2, near.size - 1))
        return np.asarray(curve(np.arange(-reach, 0)))

    padded = np.r_[beyond(series), series, beyond(series[::-1])[::-1]]
    return (padded - scipy.ndimage.gaussian_filter1d(padded, sigma))[reach:-reach]


@dataclass(frozen=True, eq=False)
class Noise:
    """One level and kind of wander, together with the ground's own motion."""

    # Makes the record's increments independent, each with a variance of one.
    whitener: Floats
    log_determinant: float
    # Of the small steps of the zero line that make the wander, one at the start of each bin.
    step_covariance: Floats


class DriftModel:
    """A record's displacement as its increments from one bin's mean to the next."""

    def __init__(self, acc_gal: Floats, dt_s: float, shaking: ShakingEnvelope) -> None:
        times = np.arange(acc_gal.size) * dt_s
        self.shaking = shaking
        self.edges_s = np.unique((shaking.bin_edges_s(times[-1]) / dt_s).round()) * dt_s
        thrice = integrate(integrate(integrate(acc_gal, dt_s), dt_s), dt_s)
        self.increments_cm = self._increments(np.interp(self.edges_s, times, thrice)[:, None])[:, 0]
        centres = (self.edges_s[1:] + self.edges_s[:-1]) / 2
        self._least_cm = 1e-7 * np.abs(self.increments_cm).max(initial=0) + 1e-12
        # The variance that the permanent part gains from each bin to the next.
        self.permanent_cm2 = np.diff(np.interp(centres, shaking.times_s, self._built_cm2()))
        ground = self._oscillation_cm2(centres) + np.diag(self.permanent_cm2)
        self._steps = self.parabolas(self.edges_s[:-1])
        self.noises = [self._noise(ground, steps) for steps in self._wanders()]

    def _increments(self, integral: Floats) -> Floats:
        means = (integral[1:] - integral[:-1]) / (self.edges_s[1:] - self.edges_s[:-1])[:, None]
        return means[1:] - means[:-1]

    def parabolas(self, breaks_s: Floats) -> Floats:
        """The increments that a shift of 1 gal makes: a column for each break time."""
        since_s = np.maximum(self.edges_s[:, None] - breaks_s, 0)
        return self._increments(since_s * since_s * since_s / 6)

    def slides(self, breaks_s: Floats) -> Floats:
        """How those columns change as each break moves later, per second."""
        return self._increments(-(np.maximum(self.edges_s[:, None] - breaks_s, 0) ** 2) / 2)

    def wander_steps_gal(self, noise: Noise, whitened_residual: Floats) -> Floats:
        """The likeliest wander, as a step at the start of each bin."""
        return noise.step_covariance @ (self._steps.T @ (noise.whitener.T @ whitened_residual))

    def _built_cm2(self) -> Floats:
        shaking = self.shaking
        during = (shaking.times_s >= shaking.start_s) & (shaking.times_s <= shaking.end_s)
        # The fourth power, since the fault slips while the shaking is at its strongest.
        built = np.cumsum(
            (shaking.velocity_cm_s / (shaking.velocity_cm_s.max() or 1)) ** 4 * during
        )
        return built / (built[-1] or 1) * (_FLING_S * shaking.velocity_cm_s.max()) ** 2

    def _oscillation_cm2(self, centres_s: Floats) -> Floats:
        sway = np.interp(centres_s, self.shaking.times_s, self.shaking.sway_cm)
        sway += 1e-3 * sway.max() + self._least_cm
        alike = np.exp(-0.5 * ((centres_s[:, None] - centres_s) / _SWAY_MEMORY_S) ** 2)
        covariance = np.outer(sway, sway) * (alike + 0.3 * np.eye(sway.size))
        return np.diff(np.diff(covariance, axis=0), axis=1)

    def _wanders(self) -> list[Floats]:
        """The steps' covariances: no wander, then white noise, a walk and a creep, by level."""
        widths_s, starts_s = np.diff(self.edges_s), self.edges_s[:-1]
        to_steps = np.eye(widths_s.size) - np.eye(widths_s.size, k=-1)
        white = (to_steps / widths_s) @ to_steps.T * 3 / _WANDER_S**3
        walk = np.diag(widths_s) * 20 / _WANDER_S**5
        slopes = np.minimum.outer(starts_s, starts_s) + _WANDER_S
        creep = slopes * np.outer(widths_s, widths_s) * 50 / _WANDER_S**7
        known = np.zeros_like(walk)
        if quiet_s := self.shaking.start_s:
            # The quiet start gives the zero line and the first velocity only within its noise.
            stir_cm_s = self.shaking.velocity_cm_s[0]
            known += np.outer(to_steps[:, 0], to_steps[:, 0]) * (stir_cm_s / widths_s[0]) ** 2
            known[0, 0] += 10 * (stir_cm_s / quiet_s) ** 2
        sizes_cm = self.shaking.sway_cm.max() * _WANDER_OVER_SWAY
        return [
            known,
            *(known + kind * size**2 for kind in (white, walk, creep) for size in sizes_cm),
        ]

    def _noise(self, ground_cm2: Floats, step_covariance: Floats) -> Noise:
        covariance = ground_cm2 + self._steps @ step_covariance @ self._steps.T
        covariance[np.diag_indices_from(covariance)] *= 1 + 1e-11
        lower = np.linalg.cholesky(covariance)
        whitener = scipy.linalg.solve_triangular(lower, np.eye(len(lower)), lower=True)
        return Noise(whitener, 2 * float(np.log(np.diag(lower)).sum()), step_covariance)
