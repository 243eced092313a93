"""Response spectra: of one direction, of a pair's vector, or of every direction."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.message import msg
from . import oscillators
from .arguments import check_choice
from .orbit import ANGLES_DEG, directional_peaks, peak_floor
from .series import Floats, as_pair, check_step

QUANTITIES = {"sa": "gal", "psa": "gal", "sv": "cm/s", "sd": "cm"}
INTERPOLATIONS = ("band-limited", "linear")

# A sampled sine misses its crest by up to 1 − cos(π/n): 0.3 % at 40 samples a cycle.
_SAMPLES_PER_CYCLE = 40
_MOST_UPSAMPLING = 8
# A long-period oscillator still carries the ground's short periods, above all in its velocity.
_LEAST_UPSAMPLING = {"sa": 2, "psa": 2, "sd": 2, "sv": 4}
_RIGID_PERIOD_S = 1e-9


def rotated_spectra(
    h1_gal: ArrayLike,
    h2_gal: ArrayLike,
    dt_s: float,
    periods_s: ArrayLike,
    damping: float = 0.05,
    quantity: str = "sa",
    interpolation: str = "band-limited",
) -> Floats:
    """Peak response for every period (rows) and for 0° to 179° from h1 towards h2 (columns).

    Args:
        h1_gal, h2_gal: Accelerations at right angles. The shorter is padded with zeros.
        dt_s: Their time step.
        periods_s: Natural periods, from 0 to 10,000 s.
        damping: A fraction of critical: 5 % is 0.05.
        quantity: "sa" (absolute acceleration, gal), "psa" (ω²·Sd, gal), "sv" (relative
            velocity, cm/s) or "sd" (cm).
        interpolation: What the ground does between samples: "band-limited", or "linear" as in
            most published spectra.

    Returns:
        An array of periods by 180 angles, in the quantity's unit. A row's median is RotD50 and
        its largest value RotD100.

    >>> sine = 100 * np.sin(2 * np.pi * np.arange(6000) * 0.01)
    >>> round(float(rotated_spectra(sine, 0 * sine, 0.01, [1.0])[0, 0]))
    1005
    """
    ground = ResponseSolver(as_pair(h1_gal, h2_gal), dt_s, interpolation)
    peaks = np.empty((as_periods(periods_s).size, len(ANGLES_DEG)))
    for row, orbit in ground.near_peaks(periods_s, damping, quantity, peak_floor):
        peaks[row] = directional_peaks(orbit)
    return peaks


def response_spectra(
    acc_gal: Floats,
    dt_s: float,
    periods_s: ArrayLike,
    damping: float = 0.05,
    quantity: str = "sa",
    interpolation: str = "band-limited",
) -> Floats:
    """Peak response of each series along the last axis, which becomes the axis of periods."""
    ground = ResponseSolver(acc_gal.reshape(-1, acc_gal.shape[-1]), dt_s, interpolation)
    peaks = ground.peaks(periods_s, damping, quantity)
    return peaks.reshape(*acc_gal.shape[:-1], peaks.shape[1])


class ResponseSolver:
    """Accelerations, a row a series, interpolated once for all the spectra that are asked of it."""

    def __init__(
        self, series_gal: Floats, dt_s: float, interpolation: str = "band-limited"
    ) -> None:
        check_step(dt_s)
        check_choice("interpolation", interpolation, INTERPOLATIONS)
        self.series_gal, self._dt_s, self._interpolation = series_gal, dt_s, interpolation
        self._length = scipy.fft.next_fast_len(series_gal.shape[1] + 64, real=True)
        self._latest: tuple[int, oscillators.Stretches] | None = None

    def peaks(self, periods_s: ArrayLike, damping: float = 0.05, quantity: str = "sa") -> Floats:
        """The peak response of each series (rows) at each period (columns)."""

        def floor(responses: Floats) -> Floats:
            return np.abs(responses).max(axis=2).min(axis=1)

        peaks = np.empty((len(self.series_gal), as_periods(periods_s).size))
        for row, response in self.near_peaks(periods_s, damping, quantity, floor):
            peaks[:, row] = np.abs(response).max(axis=1)
        return peaks

    def pair_peaks(
        self,
        periods_s: ArrayLike,
        damping: float = 0.05,
        quantity: str = "sa",
        along_deg: Sequence[float] = (),
    ) -> Floats:
        """Of two series at right angles: the vector's peak, then a row for each direction asked.

        It needs only the moments near those few peaks, so it is quicker than `rotated_spectra`.
        """
        angles = np.radians(along_deg)
        directions = np.column_stack([np.cos(angles), np.sin(angles)])

        def floor(orbits: Floats) -> Floats:
            if len(directions):
                return np.abs(directions @ orbits).max(axis=2).min(axis=1)
            return np.sqrt((orbits**2).sum(axis=1).max(axis=1))

        peaks = np.empty((1 + len(directions), as_periods(periods_s).size))
        for row, orbit in self.near_peaks(periods_s, damping, quantity, floor):
            peaks[0, row] = (orbit[0] ** 2 + orbit[1] ** 2).max() ** 0.5
            peaks[1:, row] = np.abs(directions @ orbit).max(axis=1)
        return peaks

    def near_peaks(
        self, periods_s: ArrayLike, damping: float, quantity: str, floor: oscillators.Floor
    ) -> Iterator[tuple[int, Floats]]:
        """Each period's index, and the response (a row a series) wherever it could peak."""
        periods = np.maximum(as_periods(periods_s), _RIGID_PERIOD_S)
        check_choice("quantity", quantity, QUANTITIES)
        if not 0 <= damping <= 1:
            raise InputError(
                msg("damping is a fraction from 0 to 1 (5 % is 0.05), not {value:g}", value=damping)
            )
        factors = np.ones(periods.size, dtype=int)
        if self._interpolation == "band-limited":
            wanted = _SAMPLES_PER_CYCLE * self._dt_s / periods
            wanted = np.clip(wanted, _LEAST_UPSAMPLING[quantity], _MOST_UPSAMPLING)
            factors = 2 ** np.ceil(np.log2(wanted) - 1e-9).astype(int)
        for factor in np.unique(factors).tolist():
            rows = np.flatnonzero(factors == factor)
            found = self._stretches(factor).near_peaks(periods[rows], damping, quantity, floor)
            yield from zip(rows.tolist(), found, strict=True)

    def _stretches(self, factor: int) -> oscillators.Stretches:
        """Only the latest is kept, since it can be eight times the size of the record."""
        if self._latest is None or self._latest[0] != factor:
            self._latest = None
            samples = self.series_gal if factor == 1 else self._upsampled(factor)
            self._latest = factor, oscillators.Stretches(samples, self._dt_s / factor)
        return self._latest[1]

    @cached_property
    def _spectrum(self) -> oscillators.Complexes:
        return scipy.fft.rfft(self.series_gal, self._length)

    def _upsampled(self, factor: int) -> Floats:
        """Band-limited interpolation."""
        spectrum = self._spectrum * _upsampling_gain(self._length, factor)
        count = (self.series_gal.shape[1] - 1) * factor + 1
        return scipy.fft.irfft(spectrum, self._length * factor)[:, :count]


@lru_cache(maxsize=3)  # one network's records mostly have one length
def _upsampling_gain(length: int, factor: int) -> Floats:
    """Boosted by 1/sinc², to undo the loss of joining the new samples with lines."""
    phase = np.arange(1, length // 2 + 1) * (np.pi / (length * factor))
    gain = factor * np.append(1.0, (phase / np.sin(phase)) ** 2)
    if length % 2 == 0:
        gain[-1] /= 2
    return gain


def as_periods(periods_s: ArrayLike) -> Floats:
    """One period or a list of them, as an array."""
    with suppress(TypeError, ValueError):
        periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
        if periods.ndim == 1 and ((periods >= 0) & (periods <= 1e4)).all():
            return periods
    raise InputError(msg("periods must be a list of values from 0 to 10,000 s"))
