"""Intensity measures: JMA instrumental intensity, SI, PSI and Arias intensity."""

import bisect
import math
from functools import lru_cache

import numpy as np
import scipy

from ..model.message import msg
from ..units import G_GAL
from . import fourier
from .orbit import largest_weighted_peak, peak_floor, thinned
from .series import Floats, arrival_index
from .spectra import ResponseSolver

_JMA_HIGH_CUT = (1, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)
_JMA_BOUNDS = (0.5, 1.5, 2.5, 3.5, 4.5, 5.0, 5.5, 6.0, 6.5)
JMA_CLASSES = (*"01234", msg("5-lower"), msg("5-upper"), msg("6-lower"), msg("6-upper"), "7")
_JMA_DURATION_S = 0.3
_SI_PERIODS_S = np.linspace(0.1, 2.5, 25)
_SI_WEIGHTS = np.r_[0.5, np.ones(23), 0.5] / 24  # the trapezoidal mean
_SI_DAMPING = 0.2


@lru_cache(maxsize=3)  # one network's records mostly have one length
def _jma_gain(length: int, dt_s: float) -> Floats:
    f = np.maximum(scipy.fft.rfftfreq(length, dt_s), 1e-30)
    high_cut = np.polynomial.polynomial.polyval((f / 10) ** 2, _JMA_HIGH_CUT)
    return np.sqrt((1 - np.exp(-8 * f * f * f)) / (f * high_cut))


def jma_intensity(components_gal: Floats, dt_s: float) -> float | None:
    """I = 2 log a + 0.94, unrounded, where the filtered vector exceeds a for 0.3 s in all.

    None for a record that is too short or too still to have such a level.
    """
    count = components_gal.shape[1]
    rank = max(1, round(_JMA_DURATION_S / dt_s))
    if rank > count:
        return None
    # An offset has no gain, but the zero padding would turn it into two steps.
    centred = components_gal - components_gal.mean(axis=1, keepdims=True)
    length = fourier.padded_length(count + min(count, 10 / dt_s))
    motion = scipy.fft.irfft(scipy.fft.rfft(centred, length) * _jma_gain(length, dt_s), length)
    squared = np.partition((motion**2).sum(axis=0), -rank)[-rank]
    return math.log10(squared) + 0.94 if squared > 1e-20 else None


def jma_reported(intensity: float) -> float:
    """Rounded to two decimals and then cut to one, as JMA publishes it.

    >>> jma_reported(4.494), jma_reported(4.496)
    (4.4, 4.5)
    """
    return math.floor(intensity * 100 + 0.5) // 10 / 10


def jma_class(intensity: float) -> str:
    """The class of an unrounded intensity, one of `JMA_CLASSES`."""
    return JMA_CLASSES[bisect.bisect_right(_JMA_BOUNDS, jma_reported(intensity))]


def class_words(name: str) -> str:
    """A class as it is said aloud.

    >>> class_words("6-upper")
    'intensity 6-upper'
    """
    return msg("intensity {jma_class}", jma_class=JMA_CLASSES[JMA_CLASSES.index(name)])


def spectrum_intensity_cm_s(horizontals: ResponseSolver) -> float:
    """SI = (1/2.4) ∫ Sv dT over 0.1 to 2.5 s at 20 %: of one row, or a pair's worst direction."""
    if len(horizontals.series_gal) == 1:
        return float(np.vdot(horizontals.peaks(_SI_PERIODS_S, _SI_DAMPING, "sv"), _SI_WEIGHTS))
    found = horizontals.near_peaks(_SI_PERIODS_S, _SI_DAMPING, "sv", peak_floor)
    orbits = {row: thinned(orbit) for row, orbit in found}
    return largest_weighted_peak(list(orbits.values()), _SI_WEIGHTS[list(orbits)])


def arias_intensity_cm_s(acc_gal: Floats, dt_s: float) -> float:
    """π/(2g) ∫ a² dt."""
    return float(np.pi / (2 * G_GAL) * np.trapezoid(acc_gal**2, dx=dt_s))


def velocity_psi(velocity_cm_s: Floats, dt_s: float) -> float:
    """√(∫ v² dt) in cm/s^½, by which ports judge a wave."""
    return math.sqrt(np.trapezoid(velocity_cm_s**2, dx=dt_s))


def significant_span(acc_gal: Floats) -> tuple[int, int]:
    """The samples by which 5 % and 95 % of one component's Arias intensity have arrived."""
    return arrival_index(acc_gal, 0.05), arrival_index(acc_gal, 0.95)


def significant_duration_s(acc_gal: Floats, dt_s: float) -> float:
    """The time from 5 to 95 %. A record's is that of its `stronger_horizontal`."""
    first, last = significant_span(acc_gal)
    return (last - first) * dt_s
