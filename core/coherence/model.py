"""Nakamura's coherence model (eq. 12), what follows from it, and its fit."""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import erf

from ..errors import InputError
from ..model.message import joined, msg
from ..processing.series import Floats, even_indices
from .estimate import Coherence

ESTIMATORS = {"envelope": msg("Nakamura's envelope"), "corrected": msg("Bias-corrected")}
LOWEST_HZ, HIGHEST_HZ = 0.5, 10.0
FARTHEST_M = 300.0
# A 300 m array barely constrains c₁ and c₃, so each parameter is held within these bounds.
BOUNDS = {
    "c0_s": (1e-4, 3.0),
    "c1_km_s": (0.3, 100.0),
    "c2_km_s": (0.005, 2.0),
    "c3_hz": (0.05, 20.0),
    "c4": (0.3, 3.0),
}
SYMBOLS = {
    "c0_s": "c₀ (s)",
    "c1_km_s": "c₁ (km/s)",
    "c2_km_s": "c₂ (km/s)",
    "c3_hz": "c₃ (Hz)",
    "c4": "c₄",
}
_LEAST_PAIRS = 3
# A line may be this many times the farthest fitted pair's separation before that is said.
_MOST_EXTRAPOLATION = 1.2
_MOST_POINTS = 3000
# atanh has no end at γ = 1; above this, differences are below what any sensor resolves.
_HIGHEST_COHERENCE = 0.9999
# In a plane narrower than its array, chance in the few distant pairs can fake a decay of the first
# term, which α₀ then extrapolates. So there the corrected fit penalises that term's exponent at
# 5 Hz across the array, in proportion to the share of the width that the plane lacks.
_FAR_DECAY_PENALTY = 0.7


@dataclass(frozen=True)
class CoherenceModel:
    """γ = e^(−c₀f) exp(−(f² + c₃²)ξ²/c₁²) + (1 − e^(−c₀f)) exp(−f²ξ²/c₂²), ξ² = c₄²ξ_r² + ξ_t².

    Separations are given in m; ξ itself is in km.
    """

    c0_s: float = 0.05
    c1_km_s: float = 20.0
    c2_km_s: float = 0.14
    c3_hz: float = 2.0
    c4: float = 1.0

    def _terms(self, frequency_hz: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The first term's weight, and each term's decay in 1/km."""
        f = np.asarray(frequency_hz, dtype=float)
        return np.exp(-self.c0_s * f), np.hypot(f, self.c3_hz) / self.c1_km_s, f / self.c2_km_s

    def coherence(
        self, radial_m: ArrayLike, transverse_m: ArrayLike, frequency_hz: ArrayLike
    ) -> Floats:
        weight, slow, fast = self._terms(frequency_hz)
        squared_km = ((self.c4 * np.asarray(radial_m)) ** 2 + np.asarray(transverse_m) ** 2) / 1e6
        return weight * np.exp(-(slow**2) * squared_km) + (1 - weight) * np.exp(
            -(fast**2) * squared_km
        )

    def at_45_degrees(self, separation_m: ArrayLike, frequency_hz: ArrayLike) -> Floats:
        leg_m = np.asarray(separation_m) / np.sqrt(2)
        return self.coherence(leg_m, leg_m, frequency_hz)

    def correlation_area_km2(self, frequency_hz: ArrayLike) -> Floats:
        """Eq. 13b, the integral of γ over the whole plane."""
        weight, slow, fast = self._terms(frequency_hz)
        return np.pi / self.c4 * (weight / slow**2 + (1 - weight) / fast**2)

    def correlation(self, separation_m: Floats, frequencies_hz: Floats, power: Floats) -> Floats:
        """Eq. 6 along 45°: η, the mean of γ weighted by the power spectrum."""
        return _weighted(
            self.at_45_degrees(separation_m[:, None], frequencies_hz), frequencies_hz, power
        )

    def fluctuation_scale(
        self, frequencies_hz: Floats, power: Floats, side_m: float = FARTHEST_M
    ) -> float:
        """Eq. 15: α₀, the mean of η over a square of separations from 0 to `side_m`."""

        def square_mean(decay: Floats) -> Floats:
            reach = np.maximum(decay * side_m / 1000, 1e-9)
            return np.pi / 4 * erf(self.c4 * reach) * erf(reach) / (self.c4 * reach**2)

        weight, slow, fast = self._terms(frequencies_hz)
        mean = weight * square_mean(slow) + (1 - weight) * square_mean(fast)
        return float(_weighted(mean, frequencies_hz, power))


def _weighted(values: Floats, frequencies_hz: Floats, power: Floats) -> Floats:
    weighted = np.trapezoid(values * power, frequencies_hz)
    return np.asarray(weighted / np.trapezoid(power, frequencies_hz))


@dataclass(frozen=True)
class ModelFit:
    """A fitted model, the parameters that ended on a bound, and its farthest pair's separation."""

    model: CoherenceModel
    at_bounds: tuple[str, ...]
    points: int
    farthest_m: float

    @property
    def bounded_symbols(self) -> str:
        return joined(SYMBOLS[name].split()[0] for name in self.at_bounds)

    def warnings(self, length_m: float) -> list[str]:
        """What makes the model doubtful along a line of this length."""
        found: list[str] = []
        if self.at_bounds:
            found.append(
                msg(
                    "The fit ended on its bounds for {symbols}, which this array does not "
                    "determine.",
                    symbols=self.bounded_symbols,
                )
            )
        if length_m > _MOST_EXTRAPOLATION * self.farthest_m:
            found.append(
                msg(
                    "The line is {length:,.0f} m long, but the model was fitted only to "
                    "{farthest:.0f} m.",
                    length=length_m,
                    farthest=self.farthest_m,
                )
            )
        return found


def fit_model(
    estimates: Coherence, separations_m: Floats, estimator: str, bias: float, side_m: float
) -> ModelFit:
    """Fit pairs up to 300 m apart; `separations_m` has a radial and a transverse column.

    "envelope" is Nakamura's: least squares to the local maxima over frequency. "corrected" uses
    every point, in atanh γ less its `bias`. `side_m` is how far α₀ will take the model.
    """
    near = np.hypot(*separations_m.T) <= FARTHEST_M + 1
    if near.sum() < _LEAST_PAIRS:
        raise InputError(
            msg(
                "The model needs {needed} pairs within 300 m; this depth has {count}.",
                needed=_LEAST_PAIRS,
                count=near.sum(),
            )
        )
    values, frequencies = estimates.values[near], estimates.frequencies_hz
    used = np.broadcast_to(
        (frequencies >= LOWEST_HZ - 1e-9) & (frequencies <= HIGHEST_HZ + 1e-9), values.shape
    ).copy()
    if estimator == "envelope":
        padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
        used &= ((values > padded[:, :-2]) & (values > padded[:, 2:])) | (
            values > _HIGHEST_COHERENCE
        )
    pair, column = np.nonzero(used)
    if pair.size < 2 * len(BOUNDS):
        raise InputError(msg("There are too few points from 0.5 to 10 Hz to fit the model."))
    # Neighbouring frequencies lie within one smoothing window, so thinning them loses little.
    kept = even_indices(pair.size, _MOST_POINTS)
    pair, column = pair[kept], column[kept]
    problem = _LeastSquares(
        separations_m[near][pair], frequencies[column], estimator == "corrected", side_m
    )
    observed = problem.scaled(values[pair, column])[0] - (bias if problem.in_atanh else 0)
    low, high = np.log(list(BOUNDS.values())).T
    starts = [
        np.log(astuple(CoherenceModel(c0, c1, c2)))
        for c0 in (0.01, 0.06, 0.4)
        for c1, c2 in ((20, 0.14), (3, 0.05), (20, 0.6))
    ]
    observed = np.append(observed, 0.0)
    found = least_squares(
        lambda logs: problem.evaluate(logs)[0] - observed,
        min(starts, key=lambda logs: ((problem.evaluate(logs)[0] - observed) ** 2).sum()),
        lambda logs: problem.evaluate(logs)[1],
        bounds=(low, high),
        ftol=1e-6,
        max_nfev=60,
    ).x
    at_bounds = tuple(
        name
        for name, gap in zip(BOUNDS, np.minimum(found - low, high - found), strict=True)
        if gap < 0.05
    )
    farthest_m = float(np.hypot(*separations_m[near].T).max())
    return ModelFit(CoherenceModel(*np.exp(found).tolist()), at_bounds, pair.size, farthest_m)


class _LeastSquares:
    """The model at each fitted point and then its penalty, with derivatives by log parameters."""

    def __init__(
        self, separations_m: Floats, frequencies_hz: Floats, in_atanh: bool, side_m: float
    ) -> None:
        lacking = max(1 - np.hypot(*separations_m.T).max() / max(side_m, 1e-9), 0)
        self.penalty = in_atanh * _FAR_DECAY_PENALTY * lacking * (side_m / 1000) ** 2
        self.radial_km2, self.transverse_km2 = (separations_m.T / 1000) ** 2
        self.f, self.in_atanh = frequencies_hz, in_atanh

    def scaled(self, coherence: Floats) -> tuple[Floats, Floats]:
        """Values on the scale of the fit, and that scale's slope."""
        if not self.in_atanh:
            return coherence, np.ones_like(coherence)
        shrunk = coherence * _HIGHEST_COHERENCE
        return np.arctanh(shrunk), _HIGHEST_COHERENCE / (1 - shrunk**2)

    def evaluate(self, logs: Floats) -> tuple[Floats, Floats]:
        c0, c1, c2, c3, c4 = np.exp(logs)
        squared = c4**2 * self.radial_km2 + self.transverse_km2
        weight, slow, fast = np.exp(-c0 * self.f), (self.f**2 + c3**2) / c1**2, (self.f / c2) ** 2
        far, near = np.exp(-slow * squared), np.exp(-fast * squared)
        first, second = weight * far, (1 - weight) * near
        values, slope = self.scaled(first + second)
        derivatives = [
            -c0 * self.f * weight * (far - near),
            2 * first * slow * squared,
            2 * second * fast * squared,
            -2 * first * (c3 / c1) ** 2 * squared,
            -2 * (first * slow + second * fast) * c4**2 * self.radial_km2,
        ]
        penalty = self.penalty * np.sqrt(values.size) / c1**2
        far_decay = penalty * (5**2 + c3**2)
        jacobian = np.vstack(
            [(np.array(derivatives) * slope).T, [0, -2 * far_decay, 0, 2 * penalty * c3**2, 0]]
        )
        return np.append(values, far_decay), jacobian
