"""Match waves to a target spectrum while they keep their time-frequency character.

A smooth filter first gives each wave the target's overall shape. Then each oscillator's peak is
mended by a short wavelet at its own period, placed where that peak already is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..attenuation.kawashima import scenario_spectrum_gal
from ..digest import Digested
from ..direction import PAPER_PERIODS_S
from ..errors import InputError
from ..io.tables import Table
from ..processing.fourier import padded_length
from ..processing.series import Floats
from ..units import ACCELERATION
from .rest import Baseline, edge_taper
from .waves import BAND_HZ

MATCHED_S = (0.1, 3.0)
TOLERANCE = 0.1
_DAMPING = 0.05
_PERIODS_AN_OCTAVE = 14
_SHAPING_PASSES = 3
_WAVELET_PASSES = 12
_GOOD_ENOUGH = 0.06
_RIDGE = 0.02
_WAVELET_CYCLES = 3.0


@dataclass(frozen=True, eq=False)
class Target(Digested):
    """A 5 % SA spectrum, straight between its points in log-log."""

    name: str
    periods_s: Floats
    sa_gal: Floats

    def at(self, periods_s: Floats) -> Floats:
        return np.exp(np.interp(np.log(periods_s), np.log(self.periods_s), np.log(self.sa_gal)))

    def matched_periods_s(self, dt_s: float, per_octave: int = _PERIODS_AN_OCTAVE) -> Floats:
        """The part of 0.1 to 3 s that the target covers and the time step can carry."""
        low = max(MATCHED_S[0], self.periods_s[0], 2.5 * dt_s)
        high = min(MATCHED_S[1], self.periods_s[-1])
        if high < 1.2 * low:
            raise InputError("The target spectrum covers too little of 0.1 to 3 s.")
        return np.geomspace(low, high, int(np.log2(high / low) * per_octave) + 2)


def notification_1461(very_rare: bool) -> Target:
    """Japan's building notification 1461, on engineering bedrock."""
    periods = np.union1d(np.geomspace(0.02, 10, 60), [0.16, 0.64])
    rare_gal = np.minimum(np.minimum(64 + 600 * periods, 160), 102.4 / periods)
    return Target(
        f"Notification 1461, {'very ' * very_rare}rare", periods, rare_gal * (5 if very_rare else 1)
    )


def target_from_table(table: Table, period: int | None, sa: int | None, unit: str | None) -> Target:
    if period is None or sa is None or unit is None:
        raise InputError("Choose the table's columns of period and SA, and the unit of SA.")
    periods, values = table.numbers(period), table.numbers(sa) * ACCELERATION[unit]
    if (bad := ~((periods >= 0) & (values > 0))).any():
        raise InputError(f"Row {bad.argmax() + 1} of the target needs a period and a positive SA.")
    periods, first = np.unique(np.maximum(periods, 1e-3), return_index=True)
    return Target(table.name, periods, values[first])


class _Matcher:
    def __init__(self, envelope: Floats, dt_s: float, target: Target) -> None:
        self._count = envelope.size
        self._periods = target.matched_periods_s(dt_s)
        self._target = target.at(self._periods)
        self._baseline = Baseline(envelope, dt_s, BAND_HZ[0])
        self._taper = edge_taper(self._count, dt_s)
        self._envelope = np.sqrt(envelope / max(envelope.max(), 1e-300)) * self._taper
        # Long enough for the slowest oscillator to ring down before the transform wraps.
        self._length = padded_length(self._count + 10 * self._periods[-1] / dt_s)
        self._frequencies = fft.rfftfreq(self._length, dt_s)
        ratio = self._frequencies * self._periods[:, None]
        self._transfer = (1 + 2j * _DAMPING * ratio) / (1 - ratio**2 + 2j * _DAMPING * ratio)
        self._impulses = fft.irfft(self._transfer, self._length)
        lags_s = fft.fftfreq(self._length, 1 / self._length) * dt_s
        fade = np.exp(-((lags_s / (_WAVELET_CYCLES * self._periods[:, None])) ** 2))
        self._wavelets = self._impulses * fade

    def _peaks(self, wave: Floats) -> tuple[Floats, np.typing.NDArray[np.intp]]:
        """Each oscillator's signed peak, between samples too, and the sample nearest to it."""
        responses = fft.irfft(fft.rfft(wave, self._length) * self._transfer, self._length)
        rows, when = np.arange(len(responses)), np.abs(responses[:, : self._count]).argmax(axis=1)
        before, at, after = (responses[rows, when + step] for step in (-1, 0, 1))
        # Three samples of a sine give its amplitude.
        cosine = np.clip((before + after) / (2 * at), -0.8, 0.9999)
        return at * np.sqrt(
            1 + np.minimum(((after - before) / (2 * at)) ** 2 / (1 - cosine**2), 1)
        ), when

    def matched(self, wave: Floats) -> Floats:
        if not wave.any():
            raise InputError("A wave with no motion cannot be matched.")
        log_frequencies = np.log(np.maximum(self._frequencies, 1e-9))
        for _ in range(_SHAPING_PASSES):
            ratios = np.log(self._target / np.abs(self._peaks(wave)[0]))
            smooth = np.convolve(
                np.pad(ratios, 2, mode="edge"), np.array([1, 2, 3, 2, 1]) / 9, "valid"
            )
            gain = np.exp(np.interp(log_frequencies, -np.log(self._periods[::-1]), smooth[::-1]))
            wave = self._baseline.removed(
                fft.irfft(fft.rfft(wave, self._length) * gain, self._length)[: self._count]
            )
        best, least = wave, np.inf
        for _ in range(_WAVELET_PASSES):
            peaks, when = self._peaks(wave)
            misfit = self._target / np.abs(peaks) - 1
            if (score := float((misfit**4).sum())) < least:
                best, least = wave, score
            if np.abs(misfit).max() < _GOOD_ENOUGH:
                break
            wave = wave + self._correction(peaks * misfit, when)
        return best

    def _correction(self, shortfall: Floats, when: np.typing.NDArray[np.intp]) -> Floats:
        """The mix of wavelets that changes each peak by its shortfall."""
        rows, lags = np.arange(when.size)[:, None], when[:, None] - np.arange(self._count)
        wavelets = self._baseline.removed(self._wavelets[rows, lags] * self._envelope, tapered=True)
        effects = self._impulses[rows, lags] @ wavelets.T / self._target[:, None]
        scale = np.maximum(np.abs(np.diag(effects)), 1e-300)
        effects /= scale
        normal = effects.T @ effects + _RIDGE * np.eye(when.size)
        return np.linalg.solve(normal, effects.T @ (shortfall / self._target)) / scale @ wavelets


def matched_wave(wave_gal: Floats, envelope: Floats, dt_s: float, target: Target) -> Floats:
    """One wave, matched on its own, so that it never depends on the rest of its suite."""
    return _Matcher(envelope, dt_s, target).matched(wave_gal)


def scenario_target(magnitude: float, distance_km: float) -> Target:
    sa_gal = scenario_spectrum_gal(magnitude, distance_km, "larger")
    return Target(
        f"Kawashima 1982, M {magnitude:g} at {distance_km:g} km", np.array(PAPER_PERIODS_S), sa_gal
    )
