"""JMA's long-period ground motion class, from the absolute velocity response Sva."""

import bisect
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .series import Floats, as_pair, check_step, integrate
from .spectra import ResponseSolver

PERIODS_S = np.arange(16, 80, 2) / 10
PERIODS_S.flags.writeable = False
# Sva from which classes 1 to 4 begin.
CLASS_BOUNDS_CM_S = (5.0, 15.0, 50.0, 100.0)
_DAMPING = 0.05
_HIGH_PASS_S = 19.48
# A first second whose mean is this many times its scatter is an offset, and no motion.
_STEADY = 5.0


@dataclass(frozen=True, eq=False)
class LongPeriodMotion:
    """Sva in cm/s at each period from 1.6 to 7.8 s."""

    periods_s: Floats
    sva_cm_s: Floats

    @property
    def largest_cm_s(self) -> float:
        return float(self.sva_cm_s.max())

    @property
    def level(self) -> int:
        """The class, from 0 to 4."""
        return long_period_class(self.largest_cm_s)

    @property
    def by_band_cm_s(self) -> Floats:
        """The largest Sva in the 1 s band, the 2 s band, and so on to the 7 s band."""
        return np.maximum.reduceat(self.sva_cm_s, np.searchsorted(self.periods_s, np.arange(1, 8)))


def long_period_class(sva_cm_s: float) -> int:
    return bisect.bisect_right(CLASS_BOUNDS_CM_S, sva_cm_s)


def long_period_motion(h1_gal: ArrayLike, h2_gal: ArrayLike, dt_s: float) -> LongPeriodMotion:
    """JMA's long-period ground motion class, and the spectrum that gives it.

    Each horizontal is high-passed at 19.48 s. Sva is the peak in time of the horizontal vector of
    a 5 % oscillator's relative velocity plus the ground's. A steady offset at the start is removed.

    Args:
        h1_gal: One horizontal acceleration, unfiltered.
        h2_gal: The other, at right angles to it. The shorter is padded with zeros.
        dt_s: The time step.

    Returns:
        `periods_s` (1.6, 1.8, ..., 7.8), `sva_cm_s` at each, and the class as `level` (0 to 4).

    >>> sine = 5 * np.sin(2 * np.pi * np.arange(20_000) * 0.01 / 4)
    >>> found = long_period_motion(sine, 0 * sine, 0.01)
    >>> round(found.largest_cm_s), found.level
    (32, 2)
    """
    check_step(dt_s)
    acc_gal = scipy.signal.lfilter(*_high_pass(dt_s), _from_rest(as_pair(h1_gal, h2_gal), dt_s))
    # The oscillator's absolute velocity is to the ground's as its absolute acceleration is. The
    # last term stands for the curve of the velocity between samples.
    velocity = integrate(acc_gal, dt_s) - dt_s / 12 * np.gradient(acc_gal, axis=1)
    (sva_cm_s,) = ResponseSolver(velocity, dt_s, "linear").pair_peaks(PERIODS_S, _DAMPING, "sa")
    return LongPeriodMotion(PERIODS_S, sva_cm_s)


def _from_rest(pair: Floats, dt_s: float) -> Floats:
    start = pair[:, : max(round(1 / dt_s), 10)]
    level = start.mean(axis=1, keepdims=True)
    return pair - level * (np.abs(level) > _STEADY * start.std(axis=1, keepdims=True))


@lru_cache
def _high_pass(dt_s: float) -> tuple[Floats, Floats]:
    corner = min(2 * dt_s / _HIGH_PASS_S, 0.98)  # as a share of the Nyquist frequency
    return scipy.signal.butter(2, corner, "highpass")
