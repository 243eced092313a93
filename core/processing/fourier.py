"""Fourier amplitude spectra, their smoothing, and filtering in the frequency domain."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy
from numpy.typing import NDArray

from .series import Floats

Gain: TypeAlias = Callable[[Floats], NDArray[Any]]


def padded_length(samples: float) -> int:
    return scipy.fft.next_fast_len(int(np.ceil(samples)), real=True)


def transform(series: Floats, dt_s: float, length: int) -> tuple[Floats, NDArray[np.complex128]]:
    """Frequencies in Hz and the Fourier transform, in the series' unit times seconds."""
    return scipy.fft.rfftfreq(length, dt_s), scipy.fft.rfft(series, length) * dt_s


def filtered(series: Floats, dt_s: float, gain: Gain, length: int) -> Floats:
    """The series times a gain at each frequency, zero-padded to `length` and left that long."""
    frequencies_hz = scipy.fft.rfftfreq(length, dt_s)
    return scipy.fft.irfft(scipy.fft.rfft(series, length) * gain(frequencies_hz), length)


def boxcar(frequencies_hz: Floats, amplitude: Floats, width_hz: Floats) -> Floats:
    """The mean over a rectangular window whose full width varies with frequency."""
    step_hz = frequencies_hz[1]
    edges_hz = np.append(frequencies_hz, frequencies_hz[-1] + step_hz) - step_hz / 2
    area = np.append(0.0, np.cumsum(amplitude))
    half_hz = np.maximum(width_hz, step_hz) / 2
    low = np.maximum(frequencies_hz - half_hz, edges_hz[0])
    high = np.minimum(frequencies_hz + half_hz, edges_hz[-1])
    inside = np.interp(high, edges_hz, area) - np.interp(low, edges_hz, area)
    return inside * step_hz / (high - low)


def pendulum(frequencies_hz: Floats, period_s: float, damping: Any) -> NDArray[np.complex128]:
    """1 − r² + 2ihr with r = f·T₀: ground acceleration over what an accelerograph writes."""
    ratio = frequencies_hz * period_s
    return 1 - ratio**2 + 2j * damping * ratio
