"""Waves from a physical spectrum: x(t) = Σ √(4 S(ω_l, t) Δω) cos(ω_l t + φ_l) (eq. 1, 2)."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import InputError
from ..model.message import msg
from ..processing.series import Floats, check_step
from .rest import Baseline
from .spectrum import PhysicalSpectrum

BAND_HZ = (0.1, 25.0)
MOST_WAVES = 1000
# Waves are made this many at a time, so that each goes through the very same arithmetic
# whatever the count.
_GROUP = 20
# The sum echoes itself every 2π/Δω, which is kept this many durations long.
_ECHO_DURATIONS = 1.25
_CHUNK_SAMPLES = 128
_MOST_SAMPLES = 50_000_000


@dataclass(frozen=True, eq=False)
class Waves:
    """A row a wave, and the root-mean-square envelope that they share."""

    acc_gal: Floats
    dt_s: float
    envelope: Floats

    @property
    def peaks_gal(self) -> Floats:
        return np.abs(self.acc_gal).max(axis=1)


def check_size(count: int, samples: int, most_samples: int) -> None:
    if count * samples > most_samples:
        raise InputError(
            msg(
                "{count} waves of {samples:,} samples is too much: ask for fewer, or for shorter "
                "ones.",
                count=count,
                samples=samples,
            )
        )


def synthesize(
    spectrum: PhysicalSpectrum,
    count: int,
    seed: int,
    *,
    dt_s: float | None = None,
    band_hz: tuple[float, float] = BAND_HZ,
    harmonics: int | None = None,
    at_rest: bool = True,
) -> Waves:
    """Seeded waves as long as the spectrum, at its own scale. Wave k never depends on `count`.

    Args:
        spectrum: From `physical_spectrum`.
        count: How many waves, up to 1,000.
        seed: Of the random phases, from 0 up.
        dt_s: The waves' time step. By default it is the record's.
        band_hz: The lowest and highest frequency. It stops below the Nyquist frequency.
        harmonics: Hoshiya's N. By default there are enough that no wave repeats itself.
        at_rest: Whether each starts and ends with no acceleration, velocity or displacement.

    Returns:
        `.acc_gal`, a row a wave; `.dt_s`; `.peaks_gal`; and the rms `.envelope` that they share.
    """
    dt_s = spectrum.dt_s if dt_s is None else dt_s
    check_step(dt_s)
    if not 1 <= count <= MOST_WAVES or seed < 0 or (harmonics is not None and harmonics < 1):
        raise InputError(
            msg(
                "the count must be 1 to {most}, the seed 0 or more, and harmonics 1 or more",
                most=MOST_WAVES,
            )
        )
    duration_s = float(spectrum.times_s[-1])
    samples = int(duration_s / dt_s + 1e-6) + 1
    limits.check_samples(samples)
    low_hz, high_hz = band_hz[0], min(band_hz[1], 0.45 / dt_s, spectrum.frequencies_hz[-1])
    if not 0 <= low_hz < high_hz or samples < 16:
        raise InputError(
            msg("The band is empty at this time step, or the wave is under 16 samples long.")
        )
    check_size(count, samples, _MOST_SAMPLES)
    span_s = max(_ECHO_DURATIONS * duration_s, 5 * spectrum.window_s)
    harmonics = harmonics or int(np.ceil((high_hz - low_hz) * span_s))
    step_hz = (high_hz - low_hz) / harmonics
    frequencies = low_hz + (np.arange(harmonics) + 0.5) * step_hz

    groups = -(-count // _GROUP)
    phases = [
        np.random.default_rng([seed, k]).uniform(0, 2 * np.pi, harmonics)
        for k in range(groups * _GROUP)
    ]
    grouped = np.reshape(phases, (groups, _GROUP, harmonics))
    waves, envelope = _summed(
        spectrum, frequencies, step_hz, grouped, np.arange(samples, dtype=float) * dt_s
    )
    if at_rest:
        baseline = Baseline(envelope, dt_s, max(low_hz, BAND_HZ[0]))
        waves = np.array([baseline.removed(group) for group in waves])
    return Waves(waves.reshape(-1, samples)[:count], dt_s, envelope)


def _summed(
    spectrum: PhysicalSpectrum,
    frequencies_hz: Floats,
    step_hz: float,
    phases: Floats,
    times_s: Floats,
) -> tuple[Floats, Floats]:
    """The sum of harmonics for each row of each group of phases, and its rms envelope."""
    frame = np.interp(times_s, spectrum.times_s, np.arange(spectrum.times_s.size))
    turns = np.exp(2j * np.pi * times_s[:_CHUNK_SAMPLES, None] * frequencies_hz)
    mixers, carriers = np.exp(-1j * phases), np.empty_like(turns)
    waves, envelope = np.empty((*phases.shape[:2], times_s.size)), np.empty(times_s.size)
    for start in range(0, times_s.size, _CHUNK_SAMPLES):
        part = slice(start, start + _CHUNK_SAMPLES)
        # Amplitudes are straight between the spectrum's frames.
        near = np.arange(int(frame[part][0]), int(np.ceil(frame[part][-1])) + 1)
        weights = np.maximum(1 - np.abs(frame[part, None] - near), 0)
        density = spectrum.at(spectrum.times_s[near], frequencies_hz)
        amplitudes = np.sqrt(4 * density * 2 * np.pi * step_hz)
        envelope[part] = np.sqrt((weights @ (amplitudes @ amplitudes.T) * weights).sum(axis=1) / 2)
        now = np.multiply(turns[: len(weights)], weights @ amplitudes, out=carriers[: len(weights)])
        elapsed = np.exp(-2j * np.pi * times_s[start] * frequencies_hz)
        for group, mixer in enumerate(mixers):
            # cos(ωt + φ) = cos ωt cos φ − sin ωt sin φ, interleaved as complex numbers store them.
            waves[group, :, part] = (mixer * elapsed).view(float) @ now.view(float).T
    return waves, envelope
