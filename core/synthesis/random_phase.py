"""Waves of random phase under Jennings's envelope, which borrow nothing from any record."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ..design_spectra import design_spectrum
from ..model.message import msg
from ..processing.series import Floats
from .rest import brought_to_rest
from .sources import DRIFT_HZ, MOST_SAMPLES, SourceMotion, polarised
from .waves import BAND_HZ, check_size

_RISE_S = 5.0


class Envelope(NamedTuple):
    """It rises as (t/5)², is 1 until `flat_until_s`, and then decays."""

    name: str
    flat_until_s: float
    decay_per_s: float
    duration_s: float

    def at(self, times_s: Floats) -> Floats:
        decay = np.exp(-self.decay_per_s * np.maximum(times_s - self.flat_until_s, 0))
        return np.minimum(times_s / _RISE_S, 1) ** 2 * decay


ENVELOPES = {
    "l1": Envelope(msg("Level 1, 60 s"), 25, 0.066, 60),
    "l2": Envelope(msg("Level 2, 120 s"), 35, 0.027, 120),
}


def random_sources(
    envelope: Envelope, duration_s: float | None, dt_s: float, count: int, seed: int, paired: bool
) -> list[SourceMotion]:
    """Waves, or unrelated pairs, with about the spectrum of notification 1461 at any size."""
    samples, size = round((duration_s or envelope.duration_s) / dt_s) + 1, 1 + paired
    check_size(count * size, samples, MOST_SAMPLES)
    shape = envelope.at(np.arange(samples, dtype=float) * dt_s)
    frequencies_hz = fft.rfftfreq(samples, dt_s)
    periods_s = 1 / np.maximum(frequencies_hz, DRIFT_HZ)
    # An oscillator's mean square response is the power density at its frequency, over its period.
    amplitudes = design_spectrum("1461-rare", periods_s) * np.sqrt(periods_s)
    amplitudes *= (frequencies_hz >= DRIFT_HZ) & (frequencies_hz <= BAND_HZ[1])
    origin = msg("Random phases under Jennings's envelope ({envelope})", envelope=envelope.name)
    found = []
    for index in range(count):
        turns = np.random.default_rng([seed, index]).random((size, amplitudes.size))
        rows = fft.irfft(amplitudes * np.exp(2j * np.pi * turns), samples) * shape
        rows = brought_to_rest(rows, shape, dt_s, DRIFT_HZ)
        rows = polarised(rows, np.eye(2) / 2) if paired else rows
        name = msg("Random phase {number:03d}", number=index + 1)
        found.append(SourceMotion(name, rows, dt_s, history=(origin,), kind="random"))
    return found
