"""Filter corners from the ratio of a record's spectrum to that of the noise before the event."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..model.message import msg
from ..model.record import Record
from ..processing import fourier
from ..processing.series import Floats, arrival_index, taper
from .onset import split_index

LEAST_RATIO = 3.0
_LEAST_NOISE_S = 3.0
_ONSET_MARGIN_S = 0.5
# The event must be this many times the noise for its onset to be told.
_LEAST_CONTRAST = 10.0


@dataclass(frozen=True, eq=False)
class Corners:
    high_pass_hz: float
    low_pass_hz: float
    noise_s: float
    frequencies_hz: Floats
    ratio: Floats


def suggest_corners(record: Record) -> Corners:
    """The band, around the best frequency, in which every component is three times its noise."""
    dt_s = record.dt_s
    rows = np.array([part.acc_gal - np.median(part.acc_gal) for part in record.components.values()])
    noise = rows[:, : noise_samples(rows, dt_s)]
    noise_s = noise.shape[1] * dt_s
    if not noise_s:
        raise InputError(
            msg(
                "Corners are suggested only where {least_s:g} s of noise precede the event.",
                least_s=_LEAST_NOISE_S,
            )
        )
    # To the very end, since cutting into the shaking would leak it to other frequencies.
    signal = rows[:, noise.shape[1] :]
    # The noise says nothing of periods longer than its own window.
    frequencies = np.geomspace(1 / noise_s, 0.4 / dt_s, 120)
    ratio = signal_over_noise(signal, noise, dt_s, frequencies)
    best = int(ratio.argmax())
    poor = np.flatnonzero(ratio < LEAST_RATIO)
    low = poor[poor <= best].max(initial=-1) + 1
    high = poor[poor >= best].min(initial=ratio.size) - 1
    if high <= low:
        raise InputError(msg("The signal is nowhere {ratio:g} times the noise.", ratio=LEAST_RATIO))
    high_pass_hz = float(f"{np.clip(frequencies[low], 0.01, 10):.2g}")
    low_pass_hz = float(f"{np.clip(frequencies[high], 0.5, 250):.2g}")
    return Corners(high_pass_hz, low_pass_hz, noise_s, frequencies, ratio)


def signal_over_noise(signal: Floats, noise: Floats, dt_s: float, frequencies_hz: Floats) -> Floats:
    """The ratio of their spectra at each frequency, in the row where it is lowest."""
    of_signal, of_noise = (_density(part, dt_s, frequencies_hz) for part in (signal, noise))
    return (of_signal / np.maximum(of_noise, 1e-9 * of_signal + 1e-300)).min(axis=0)


def noise_samples(rows: Floats, dt_s: float) -> int:
    """How many samples of noise precede the event; 0 if they are too few to give a spectrum."""
    rows = rows - np.median(rows, axis=1, keepdims=True)
    magnitude = np.sqrt((rows**2).sum(axis=0))
    power = magnitude[: max(arrival_index(magnitude, 0.05), 2)] ** 2
    count = split_index(power) - round(_ONSET_MARGIN_S / dt_s)
    if count * dt_s < _LEAST_NOISE_S or min(count, magnitude.size - count) < 16:
        return 0
    return count if 0 < _LEAST_CONTRAST * rows[:, :count].std() < magnitude.max() else 0


def _density(rows: Floats, dt_s: float, frequencies_hz: Floats) -> Floats:
    """Smoothed Fourier amplitude over the root of the duration, which makes windows comparable."""
    count = rows.shape[1]
    tapered = (rows - rows.mean(axis=1, keepdims=True)) * taper(count, count // 20, count // 20)
    grid, transforms = fourier.transform(tapered, dt_s, fourier.padded_length(4 * count))
    smoothed = [fourier.boxcar(grid, np.abs(row), 0.4 * grid) for row in transforms]
    return np.array([np.interp(frequencies_hz, grid, row) for row in smoothed]) / np.sqrt(count)
