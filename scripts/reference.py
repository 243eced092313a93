"""A slow, plain response spectrum that shares no code with Yure's, to check it against."""

import numpy as np
from scipy import signal

from core.processing.series import Floats

_ANGLES = np.radians(np.arange(180))
DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_UPSAMPLING = 16


def brute_force_spectra(
    pair: Floats, dt_s: float, periods_s: Floats, damping: float = 0.05, quantity: str = "sa"
) -> Floats:
    """Upsample 16 times, step SciPy's state-space oscillator, and project every sample."""
    count = pair.shape[1]
    padded = np.pad(pair, ((0, 0), (0, count)))
    ground = signal.resample(padded, 2 * count * _UPSAMPLING, axis=1)[
        :, : (count - 1) * _UPSAMPLING + 1
    ]
    peaks = []
    for omega in 2 * np.pi / periods_s:
        restoring = [-(omega**2), -2 * damping * omega]
        output = {"sd": [1, 0], "psa": [omega**2, 0], "sv": [0, 1], "sa": restoring}[quantity]
        system = (
            np.array([[0, 1], restoring]),
            np.array([[0], [-1.0]]),
            np.array([output]),
            np.zeros((1, 1)),
        )
        top, bottom = signal.ss2tf(*signal.cont2discrete(system, dt_s / _UPSAMPLING, "foh")[:4])
        response = signal.lfilter(top[0], bottom, ground)
        peaks.append([np.abs(direction @ response).max() for direction in DIRECTIONS])
    return np.array(peaks)
