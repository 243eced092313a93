"""Fourier amplitudes smoothed by a Parzen spectral window."""

import numpy as np
from scipy import fft

from ..limits import check_range
from ..model.message import msg
from .fourier import padded_length
from .series import Floats

# Enough zeros that even a short record's spectrum is finely sampled.
_LEAST_LENGTH_S = 160.0
_MOST_PADDED_SAMPLES = 2**20


def smoothed_amplitude(
    rows: Floats, dt_s: float, bandwidth_hz: float, frequencies_hz: Floats
) -> Floats:
    """√Σ|F|² over the rows, in their unit times seconds; NaN past the Nyquist frequency.

    Combining before smoothing makes a pair's amplitude the same however it is turned.
    The window is W(f) ∝ [sin(πuf/2)/(πuf/2)]⁴ with u = 280/(151·bandwidth).
    """
    check_range(msg("bandwidth (Hz)"), bandwidth_hz, 0.01, 10)
    least = min(_LEAST_LENGTH_S / dt_s, _MOST_PADDED_SAMPLES)
    length = 2 * padded_length(max(rows.shape[-1], least / 2))
    amplitudes = np.linalg.norm(fft.rfft(rows, length), axis=0) * dt_s
    # That window's transform is this cubic, which is zero beyond a lag of u.
    lags = np.abs(fft.fftfreq(length) * length * dt_s) * 151 * bandwidth_hz / 280
    cubic = np.where(lags < 0.5, 1 - 6 * lags**2 * (1 - lags), 2 * np.maximum(1 - lags, 0) ** 3)
    smoothed = np.abs(fft.rfft(fft.irfft(amplitudes, length) * cubic))
    return np.interp(frequencies_hz, fft.rfftfreq(length, dt_s), smoothed, right=np.nan)
