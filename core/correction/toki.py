"""Toki, Sawada and Sugiyama: pen friction adds a Fourier amplitude a/ω to a SMAC record."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..model.message import msg
from ..model.record import Slot
from ..processing import fourier
from ..processing.series import Floats, as_series, check_step
from ..processing.spectra import response_spectra

LONGEST_SEARCHED_S = 30.0
TRUSTED_PERIOD_S = 10.0
CALIBRATION_PERIODS_S = np.linspace(5, 10, 11)
JMA_DAMPING = 0.552

_LEAST_WINDOW_HZ = 0.024
# With less padding than this, the level depends on the length of the transform.
_PADDED_S = 160.0
_PADDED_TIMES = 4
_MOST_PADDING = 16_000_000
_CALIBRATION_STEP_GAL = 0.5
_MOST_CALIBRATION_STEPS = 80
# A calibrated level this many times off the record's own is a difference between the sites.
_PLAUSIBLE_FACTOR = 3.0


@dataclass(frozen=True, eq=False)
class NoiseRemoval:
    """The corrected acceleration, and the noise level a that was subtracted."""

    acc_gal: Floats
    level_gal: float


@dataclass(frozen=True, eq=False)
class NoiseSpectrum:
    """A record's transform, and the level a that the smoothed minimum of |F|·ω gives."""

    dt_s: float
    length: int
    frequencies_hz: Floats
    transform_gal_s: NDArray[np.complex128]
    smoothed_gal_s: Floats
    level_gal: float

    @property
    def amplitude_gal_s(self) -> Floats:
        return np.abs(self.transform_gal_s)

    @property
    def amplitude_at_30_s(self) -> float:
        """Toki's first predictor of the level, in gal·s."""
        return float(np.interp(1 / LONGEST_SEARCHED_S, self.frequencies_hz, self.amplitude_gal_s))

    @property
    def mean_amplitude(self) -> float:
        """Toki's second predictor: the mean amplitude over periods of 0.2 to 5 s, in gal·s."""
        band = (self.frequencies_hz >= min(0.2, self.frequencies_hz[-1])) & (
            self.frequencies_hz <= 5
        )
        return float(self.amplitude_gal_s[band].mean())

    @property
    def predominant_hz(self) -> float:
        """Where the smoothed amplitude peaks, above the periods that the noise rules."""
        first = min(int(np.searchsorted(self.frequencies_hz, 0.2)), self.frequencies_hz.size - 1)
        return float(self.frequencies_hz[first + self.smoothed_gal_s[first:].argmax()])

    def without_noise(self, level_gal: float) -> Floats:
        """The whole padded series with a/ω taken off each amplitude, never below zero."""
        noise = noise_line_gal_s(self.frequencies_hz[1:], level_gal)
        kept = 1 - noise / np.maximum(self.amplitude_gal_s[1:], np.maximum(noise, 1e-300))
        return scipy.fft.irfft(self.transform_gal_s * np.append(0.0, kept), self.length) / self.dt_s


def noise_line_gal_s(frequencies_hz: Floats, level_gal: float) -> Floats:
    return level_gal / (2 * np.pi * frequencies_hz)


def noise_spectrum(
    acc_gal: Floats, dt_s: float, smoothing_ratio: float = 0.2, search_up_to_hz: float = 2.0
) -> NoiseSpectrum:
    check_step(dt_s)
    if _PADDED_S / dt_s > _MOST_PADDING:
        raise InputError(
            msg("A step of {dt_s:g} s is too fine to resolve periods of 30 s.", dt_s=dt_s)
        )
    length = fourier.padded_length(max(_PADDED_TIMES * acc_gal.size, _PADDED_S / dt_s))
    frequencies, transform = fourier.transform(acc_gal - acc_gal.mean(), dt_s, length)
    width_hz = np.maximum(_LEAST_WINDOW_HZ, smoothing_ratio * frequencies)
    smoothed = fourier.boxcar(frequencies, np.abs(transform), width_hz)
    # A grid of its own, so that the ends of the search do not move with the transform's length.
    searched = np.geomspace(1 / LONGEST_SEARCHED_S, min(search_up_to_hz, frequencies[-1]), 400)
    level = (np.interp(searched, frequencies, smoothed) * 2 * np.pi * searched).min()
    return NoiseSpectrum(dt_s, length, frequencies, transform, smoothed, float(level))


def remove_smac_noise(
    acc_gal: ArrayLike, dt_s: float, *, level_gal: float | None = None
) -> NoiseRemoval:
    """Subtract a/ω from the Fourier amplitude, keeping the phase.

    Args:
        acc_gal: One component of a SMAC record.
        dt_s: Its time step.
        level_gal: Toki's noise level a. None takes the least of smoothed |F|·ω from 1/30 to 2 Hz.

    Returns:
        `.acc_gal`, as long as the input and trusted to periods of about 10 s, and `.level_gal`.
    """
    series = as_series(acc_gal, msg("the acceleration"))
    if level_gal is not None and not 0 <= level_gal < np.inf:
        raise InputError(msg("the noise level must be 0 gal or more, not {value}", value=level_gal))
    spectrum = noise_spectrum(series, dt_s)
    level = spectrum.level_gal if level_gal is None else level_gal
    return NoiseRemoval(spectrum.without_noise(level)[: series.size], level)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The level at which a SMAC record's Sd over 5 to 10 s best matches a JMA record's."""

    level_gal: float
    tried_levels_gal: Floats
    misfits_cm2: Floats
    jma_gal: Floats
    corrected_gal: Floats
    warnings: tuple[str, ...]


def jma_period_s(slot: Slot) -> float:
    """The natural period of the JMA 1× seismograph's pendulum."""
    return 5.0 if slot == "ud" else 6.0


def jma_ground_gal(written_cm: Floats, dt_s: float, period_s: float) -> Floats:
    """Ground acceleration from a 1× seismograph's trace x: ẍ + 2hω₀ẋ + ω₀²x."""

    def gain(frequencies_hz: Floats) -> NDArray[np.complex128]:
        return (2 * np.pi / period_s) ** 2 * fourier.pendulum(frequencies_hz, period_s, JMA_DAMPING)

    length = fourier.padded_length(2 * written_cm.size)
    return fourier.filtered(written_cm - written_cm.mean(), dt_s, gain, length)[: written_cm.size]


def calibrate(
    acc_gal: Floats, dt_s: float, jma_cm: Floats, jma_dt_s: float, jma_period_s: float
) -> Calibration:
    """Try levels in steps of 0.5 gal, and refine around the least sum of squared differences."""
    spectrum = noise_spectrum(acc_gal, dt_s)
    ground_gal = jma_ground_gal(jma_cm, jma_dt_s, jma_period_s)

    def corrected(level_gal: float) -> Floats:
        return spectrum.without_noise(level_gal)[: acc_gal.size]

    target_cm = sd_cm(ground_gal, jma_dt_s)

    def misfit(level_gal: float) -> float:
        return float(((sd_cm(corrected(level_gal), dt_s) - target_cm) ** 2).sum())

    step = _CALIBRATION_STEP_GAL
    steps = np.clip(round(4 * spectrum.level_gal / step), 24, _MOST_CALIBRATION_STEPS)
    levels = np.arange(steps + 1, dtype=float) * step
    misfits = np.array([misfit(level) for level in levels])
    best = levels[misfits.argmin()]
    refined = scipy.optimize.minimize_scalar(
        misfit, bounds=(max(best - step, 0), best + step), options={"xatol": 0.01}
    )
    level = float(refined.x if refined.fun < misfits.min() else best)
    warnings = _doubts(level, spectrum.level_gal, at_limit=best == levels[-1])
    return Calibration(level, levels, misfits, ground_gal, corrected(level), warnings)


def sd_cm(acc_gal: Floats, dt_s: float, periods_s: Floats = CALIBRATION_PERIODS_S) -> Floats:
    """The displacement spectrum by which Toki compares records, at 5 % damping."""
    return response_spectra(acc_gal, dt_s, periods_s, quantity="sd", interpolation="linear")


def _doubts(level_gal: float, own_gal: float, *, at_limit: bool) -> tuple[str, ...]:
    found, levels = [], {"level": level_gal, "own": own_gal}
    if level_gal > own_gal * _PLAUSIBLE_FACTOR:
        found.append(
            msg(
                "{level:.2f} gal is far too large for this record's own spectrum ({own:.2f} gal).",
                **levels,
            )
        )
    if level_gal < own_gal / _PLAUSIBLE_FACTOR:
        found.append(
            msg(
                "{level:.2f} gal is far too small for this record's own spectrum ({own:.2f} gal).",
                **levels,
            )
        )
    if found:
        found.append(
            msg("Toki threw out 11 of 37 components for this, as the two sites probably differ.")
        )
    if at_limit:
        found.append(msg("The misfit was still falling at the largest level that was tried."))
    return tuple(found)
