"""Match a motion to a target spectrum while it keeps its phase, and so its character in time.

A smooth filter with no phase first gives it the target's overall shape. Then each pass adds the
least correction that brings every oscillator's peak to the target and holds down the crests that
would take over. That correction is a sum of wavelets: the oscillators' impulse responses, reversed
in time and ending where each crest already is. Neither step may put slow motion before the source's
own shaking, or the ground would travel before the earthquake arrives.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # loads scipy.signal, which is slow, on first use
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from ..design_spectra import Target
from ..errors import InputError
from ..model.message import msg
from ..processing.fourier import filtered, padded_length
from ..processing.series import Floats, arrival_index, as_series, check_step
from .misfit import LEAST_CYCLES, Misfit, cycles_warning, judge, miss_warning
from .oscillators import Crests, Oscillators
from .rest import Baseline, edge_taper, envelope_of
from .spectrum import ALIGNED_AT

_PERIODS_AN_OCTAVE = 24
# The matched periods overhang the band a little, so that not even its ends are judged at them.
_OVERHANG = 1.004
_SHAPING_PASSES = 3
# The filter is smoothed over a Gaussian this many matched periods wide.
_SHAPING_WIDTH = 2.0
_WAVELET_PASSES = 30
_GOOD_ENOUGH = 0.05
# A peak this near the target is left where it is, which spares the phase.
_SLACK = 0.02
_MOST_RIVALS = 120
_RIDGE = 0.12
# Corrections go where the motion is strong, but this much of them is allowed anywhere.
_ENVELOPE_FLOOR = 0.1
# Corrections fall off above this, as strong motion does, or they would swamp its high frequencies.
_LOW_PASS_HZ = 1.0
_DRIFT_HZ = 0.05
_ONSET_ENERGY, _BEFORE_ONSET_S = 1e-4, 5.0
# Motion slower than this is let in over these times, counted from the start of the shaking.
_SLOW_HZ = 0.5
_LET_IN_S = (-1.5, 1.0)
# Matching reaches this far into a spared band, and the filter gives way over this much of it.
_SPARED_MARGIN, _SPARED_EDGE = 1.03, 1.25
_LEAST_SAMPLES = 32
# These bound the memory: periods times samples, and samples alone, which a narrow band upsamples.
_MOST_VALUES, _MOST_SAMPLES = 13_000_000, 100_000


@dataclass(frozen=True, eq=False)
class Matched:
    """A matched motion. Its `warnings` say if it misses the target or is too short."""

    acc_gal: Floats
    dt_s: float
    misfit: Misfit
    warnings: tuple[str, ...]


def match_spectrum(
    acc_gal: ArrayLike, dt_s: float, periods_s: ArrayLike, target_gal: ArrayLike
) -> Matched:
    """Match a motion's 5 % SA to a target, keeping its phase as far as the target allows.

    Args:
        acc_gal: A corrected record or a synthetic wave.
        dt_s: Its time step.
        periods_s: Two or more periods. The band from the shortest to the longest is matched.
        target_gal: 5 % SA at each of them, taken as straight between them in log-log.

    Returns:
        `.acc_gal`, as long as the input and at rest at both ends; `.dt_s`; `.misfit`, with the
        `.ratios` of SA to the target at 100 `.periods_s` over the band, the `.share_within` 10 %,
        and whether it `.passes`; and `.warnings`.
    """
    series = as_series(acc_gal, msg("the acceleration"))
    check_step(dt_s)
    target = target_of(periods_s, target_gal, dt_s)
    band_s = float(target.periods_s[0]), float(target.periods_s[-1])
    rows = matched_rows(series[None], dt_s, target, band_s)
    misfit = judge(rows, dt_s, target, band_s)
    warnings = [
        miss_warning(msg("The wave"), misfit),
        *cycles_warning((series.size - 1) * dt_s, band_s[1]),
    ]
    return Matched(rows[0], dt_s, misfit, tuple(filter(None, warnings)))


def target_of(periods_s: ArrayLike, target_gal: ArrayLike, dt_s: float) -> Target:
    given = as_series(periods_s, msg("the periods"))
    sa_gal = as_series(target_gal, msg("the target"))
    periods, order = np.unique(given, return_index=True)
    if not periods.size == given.size == sa_gal.size or sa_gal.min() <= 0:
        raise InputError(msg("the target needs one positive SA for each period, and none twice"))
    if periods[0] < 0 or periods[-1] > 100:
        raise InputError(msg("the periods to match must lie from 0 to 100 s"))
    # An oscillator this stiff moves with the ground, as one of 0 s does.
    periods[0] = periods[0] or min(dt_s, periods[1] / 2)
    return Target("", periods, sa_gal[order])


def matched_periods_s(band_s: tuple[float, float]) -> Floats:
    low_s, high_s = band_s[0] / _OVERHANG, band_s[1] * _OVERHANG
    return np.geomspace(low_s, high_s, int(np.log2(high_s / low_s) * _PERIODS_AN_OCTAVE) + 2)


def matched_rows(
    rows_gal: Floats,
    dt_s: float,
    target: Target,
    band_s: tuple[float, float],
    spared_s: tuple[float, float] | None = None,
) -> Floats:
    """One row with its SA matched over a band, or two with their RotD100 matched.

    What the rows hold at periods within `spared_s` is left as it is.
    """
    if rows_gal.shape[1] < _LEAST_SAMPLES or not np.ptp(rows_gal[:, 1:-1], axis=1).any():
        raise InputError(msg("A wave with no motion, or under 32 samples, cannot be matched."))
    quiet = _quiet_samples(rows_gal, dt_s, band_s[1])
    periods_s, count = matched_periods_s(band_s), rows_gal.shape[1] - quiet
    if count > (most := min(_MOST_VALUES // periods_s.size, _MOST_SAMPLES)):
        raise InputError(
            msg(
                "Over this band a wave can be matched up to {most:.0f} s long, and this one has "
                "{duration:.0f} s. Shorten it, or narrow the band.",
                most=most * dt_s,
                duration=count * dt_s,
            )
        )
    target_gal = target.at(np.clip(periods_s, *band_s))
    size_gal, peak_gal = target_gal.max(), np.abs(rows_gal).max()
    # Near unit size, single precision can neither overflow nor vanish.
    rows = rows_gal[:, quiet:] / peak_gal
    spared = _Spared(*spared_s, peak_gal / size_gal) if spared_s else None
    matcher = _Matcher(rows, dt_s, periods_s, target_gal / size_gal, spared)
    return np.pad(matcher.mended(matcher.shaped(rows)) * size_gal, ((0, 0), (quiet, 0)))


def _quiet_samples(rows_gal: Floats, dt_s: float, longest_s: float) -> int:
    """How much of the start is left at rest, so that the ground does not move before its onset."""
    start = arrival(rows_gal, _ONSET_ENERGY) - round(_BEFORE_ONSET_S / dt_s)
    needed = max(round(LEAST_CYCLES * longest_s / dt_s), _LEAST_SAMPLES)
    return max(min(start, rows_gal.shape[1] - needed), 0)


def arrival(rows_gal: Floats, fraction: float) -> int:
    """The sample by which a share of the rows' energy has arrived, whatever their offsets."""
    centred = rows_gal - np.median(rows_gal, axis=1, keepdims=True)
    return arrival_index(np.linalg.norm(centred, axis=0), fraction)


class _Spared(NamedTuple):
    """Periods that are not matched, and the gain that returns them to the size they came in at."""

    low_s: float
    high_s: float
    gain: float

    def outside(self, periods_s: Floats) -> NDArray[np.bool_]:
        return (periods_s < self.low_s * _SPARED_MARGIN) | (
            periods_s > self.high_s / _SPARED_MARGIN
        )

    def band_stop(self, frequencies_hz: Floats) -> NDArray[np.complex128]:
        corners_hz = 1 / self.high_s, 1 / self.low_s
        stop = scipy.signal.butter(2, corners_hz, "stop", analog=True)
        return scipy.signal.freqs(*stop, frequencies_hz)[1]

    def held(self, log_gain: Floats, frequencies_hz: Floats) -> Floats:
        edges_s = self.low_s, self.low_s * _SPARED_EDGE, self.high_s / _SPARED_EDGE, self.high_s
        share = np.interp(1 / frequencies_hz, edges_s, (0, 1, 1, 0))
        return share * np.log(self.gain) + (1 - share) * log_gain


class _Matcher:
    def __init__(
        self, rows: Floats, dt_s: float, periods_s: Floats, target: Floats, spared: _Spared | None
    ) -> None:
        self._dt_s, self._count, self._spared = dt_s, rows.shape[1], spared
        self._below_band_hz = 0.5 / periods_s[-1]
        matched = spared.outside(periods_s) if spared else slice(None)
        self._periods_s, self._target = periods_s[matched], target[matched]
        self._drift_hz = min(_DRIFT_HZ, self._below_band_hz)
        self._length = padded_length(self._count + 2 / self._drift_hz / dt_s)
        self._oscillators = Oscillators(self._periods_s, self._count, dt_s, self._wavelet_gain)
        since_onset_s = (np.arange(self._count) - arrival(rows, ALIGNED_AT)) * dt_s
        # 0 before the shaking, and 1 from then on.
        self._gate = np.sin(np.interp(since_onset_s, _LET_IN_S, (0, np.pi / 2))) ** 2
        self._baseline = Baseline(envelope_of(rows, dt_s), dt_s, self._drift_hz, self._gate)

    def _wavelet_gain(self, frequencies_hz: Floats) -> NDArray[np.complex128]:
        """Causal, so that nothing comes before the onset. Two poles leave no drift."""
        ratio = frequencies_hz / self._below_band_hz
        high_pass = -(ratio**2) / (1 - ratio**2 + 1j * np.sqrt(2) * ratio)
        gain = high_pass / (1 + 1j * frequencies_hz / _LOW_PASS_HZ)
        return gain * self._spared.band_stop(frequencies_hz) if self._spared else gain

    def shaped(self, rows: Floats) -> Floats:
        """With the target's overall shape, at rest, and with its phase untouched."""
        frequencies_hz = np.maximum(fft.rfftfreq(self._length, self._dt_s), 1e-9)
        taper = edge_taper(self._count, self._dt_s)
        offsets = np.average(rows, axis=1, weights=taper)[:, None]
        spectra = fft.rfft((rows - offsets) * taper, self._length)
        spectra /= 1 + (0.8 * self._drift_hz / frequencies_hz) ** 8
        places = np.arange(self._periods_s.size)
        smoothing = np.exp(-0.5 * ((places - places[:, None]) / _SHAPING_WIDTH) ** 2)
        smoothing /= smoothing.sum(axis=1, keepdims=True)
        knots = np.log(np.r_[self._below_band_hz, 1 / self._periods_s[::-1]])
        log_gains = np.zeros(places.size)

        def with_gains() -> Floats:
            # Below the band, what is there is never amplified more than the rest.
            below = min(log_gains[-1], np.median(log_gains))
            log_gain = np.interp(np.log(frequencies_hz), knots, np.r_[below, log_gains[::-1]])
            gain = np.exp(self._spared.held(log_gain, frequencies_hz) if self._spared else log_gain)
            whole, slow = (
                fft.irfft(spectra * part, self._length)[:, : self._count]
                for part in (gain, gain / (1 + (frequencies_hz / _SLOW_HZ) ** 4))
            )
            return self._baseline.removed(whole - slow * (1 - self._gate))

        for _ in range(_SHAPING_PASSES):
            log_gains += smoothing @ np.log(self._target / self._oscillators.sa_gal(with_gains()))
        return with_gains()

    def mended(self, rows: Floats) -> Floats:
        """The best of the passes of wavelets."""
        envelope = envelope_of(rows, self._dt_s)
        weights = (envelope + _ENVELOPE_FLOOR) * edge_taper(self._count, self._dt_s) * self._gate
        roots = np.sqrt(weights).astype(np.float32)
        best, least = rows, np.inf
        for _ in range(_WAVELET_PASSES):
            crests = self._oscillators.crests(rows, self._target, _MOST_RIVALS)
            errors = crests.sa_gal[~crests.is_rival] / self._target - 1
            if np.abs(errors).max() < _GOOD_ENOUGH:
                return rows
            if (score := float((errors**4).sum())) < least:
                best, least = rows, score
            rows = rows + self._correction(crests, roots)
        return best

    def _correction(self, crests: Crests, roots: NDArray[np.float32]) -> Floats:
        influences = self._oscillators.influences(crests)
        influences *= roots
        effects = (influences @ influences.T) * (crests.direction @ crests.direction.T)
        target = self._target[crests.oscillator]
        floor = np.where(crests.is_rival, 1 + _SLACK, 1 - _SLACK) * target
        shortfall = np.clip(crests.sa_gal, floor, (1 + _SLACK) * target) - crests.sa_gal
        mix = crests.direction.T * _amounts(effects, shortfall, crests.is_rival)
        wavelets = (mix.astype(np.float32) @ influences * roots).astype(float)
        smooth = filtered(wavelets, self._dt_s, self._wavelet_gain, self._length)
        return self._baseline.removed(smooth[:, : self._count])


def _amounts(effects: Floats, shortfall: Floats, is_rival: NDArray[np.bool_]) -> Floats:
    """How much of each wavelet makes up the shortfalls. A rival may only be pushed down."""
    effects = effects + np.diag(_RIDGE * np.diag(effects) + 1e-30)
    used = np.ones(shortfall.size, dtype=bool)
    for _ in range(3):
        amounts = np.zeros(shortfall.size)
        amounts[used] = np.linalg.solve(effects[np.ix_(used, used)], shortfall[used])
        raised = is_rival & (amounts > 0)
        if not raised.any():
            break
        used &= ~raised
    return amounts
