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
    step_s = dt_s / _UPSAMPLING
    responses = (every_response(ground, step_s, t, damping, quantity) for t in periods_s)
    return np.array(
        [[np.abs(direction @ orbit).max() for direction in DIRECTIONS] for orbit in responses]
    )


def every_response(
    ground: Floats, dt_s: float, period_s: float, damping: float, quantity: str
) -> Floats:
    """The response from rest at every sample of each row, the ground being linear between them."""
    omega = 2 * np.pi / period_s
    restoring = [-(omega**2), -2 * damping * omega]
    output = {"sd": [1, 0], "psa": [omega**2, 0], "sv": [0, 1], "sa": restoring}[quantity]
    system = (
        np.array([[0, 1], restoring]),
        np.array([[0], [-1.0]]),
        np.array([output]),
        np.zeros((1, 1)),
    )
    # The first sample is a step from rest, where `lfilter` would take it for the top of a ramp.
    first, step = ground[:, :1], np.ones(ground.shape[1])
    held, ramped = (
        signal.ss2tf(*signal.cont2discrete(system, dt_s, hold)[:4]) for hold in ("zoh", "foh")
    )
    return first * signal.lfilter(held[0][0], held[1], step) + signal.lfilter(
        ramped[0][0], ramped[1], ground - first
    )
