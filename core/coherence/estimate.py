"""Coherence between two series: γ = |G₁₂| / √(G₁₁G₂₂), smoothed by a Parzen spectral window."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from ..errors import InputError
from ..model.message import msg
from ..processing.fourier import padded_length
from ..processing.series import Floats, as_series, check_step, taper

PAPER_BANDWIDTH_HZ = 0.4
_TAPER_SHARE = 0.05
_LONGEST_LAG_SHARE = 0.25
# A lag is believed only if its correlation stands this far above those at other lags.
_SIGNIFICANT_PEAK = 4.5
_SIGNIFICANT_CORRELATION = 0.7
_SAMPLES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Coherence:
    """γ against frequency: one row, or a row a pair."""

    frequencies_hz: Floats
    values: Floats


def pair_coherence(
    acc1_gal: ArrayLike,
    acc2_gal: ArrayLike,
    dt_s: float,
    bandwidth_hz: float = PAPER_BANDWIDTH_HZ,
    align: bool = True,
) -> Coherence:
    """The coherence of two simultaneous windows, up to the Nyquist frequency. Any unit will do.

    Unrelated records do not give zero: 10 s at 0.4 Hz gives 0.44 on average.

    Args:
        acc1_gal: One sensor's window.
        acc2_gal: The other's, from the same moment. The longer is cut to the shorter.
        dt_s: Their time step.
        bandwidth_hz: Of the Parzen window that smooths the spectra. Nakamura's is 0.4 Hz.
        align: Whether a clear delay, of up to a quarter of the window, is taken out first.

    Returns:
        `.frequencies_hz`, and `.values`, the coherence γ at each, from 0 to 1.

    >>> noise = np.random.default_rng(0).standard_normal(1000)
    >>> round(float(pair_coherence(noise, 3 * noise, 0.01).values.mean()), 6)
    1.0
    """
    first = as_series(acc1_gal, msg("the first series"))
    second = as_series(acc2_gal, msg("the second series"))
    count = min(first.size, second.size)
    rows = np.array([first[:count], second[:count]])
    if not np.ptp(rows, axis=1).all():
        raise InputError(msg("a series that never changes has no coherence"))
    found = coherences(rows, np.array([[0, 1]]), dt_s, bandwidth_hz, align)
    return Coherence(found.frequencies_hz, found.values[0])


def coherences(
    rows: Floats,
    pairs: NDArray[np.intp],
    dt_s: float,
    bandwidth_hz: float,
    align: bool,
    highest_hz: float = np.inf,
) -> Coherence:
    """The coherence of many pairs of rows, at steps of about one over the window's length."""
    check_step(dt_s)
    count = rows.shape[1]
    if not 0 < bandwidth_hz < 0.25 / dt_s:
        raise InputError(msg("The bandwidth must lie between 0 and {most:g} Hz.", most=0.25 / dt_s))
    if bandwidth_hz * count * dt_s < 1.5 or count < 16:
        raise InputError(
            msg(
                "A window of {length:g} s is too short for a bandwidth of {bandwidth:g} Hz: "
                "anything would look coherent. Lengthen the window or widen the bandwidth.",
                length=count * dt_s,
                bandwidth=bandwidth_hz,
            )
        )
    centred = rows - rows.mean(axis=1, keepdims=True)
    grid = _Grid(count, dt_s, bandwidth_hz, highest_hz)
    transforms = fft.rfft(centred * _window(count), grid.length) if align else None
    values, at_once = [], max(_SAMPLES_AT_ONCE // count, 1)
    for start in range(0, len(pairs), at_once):
        chunk = pairs[start : start + at_once]
        lags = np.zeros(len(chunk), int) if transforms is None else _lags(transforms, chunk, count)
        overlaps = np.zeros((2, len(chunk), count))
        for index, ((first, second), lag) in enumerate(zip(chunk, lags.tolist(), strict=True)):
            size = count - abs(lag)
            for side, (row, skip) in enumerate(((first, lag), (second, -lag))):
                shared = rows[row, max(skip, 0) :][:size]
                overlaps[side, index, :size] = (shared - shared.mean()) * _window(size)
        spectra1, spectra2 = grid.transform(overlaps)
        powers = grid.smoothed(np.abs([spectra1, spectra2]) ** 2)
        scale = np.sqrt(powers[0]) * np.sqrt(powers[1])
        values.append(grid.smoothed(spectra1 * spectra2.conj()) / np.maximum(scale, 1e-300))
    return Coherence(grid.frequencies_hz, np.minimum(np.concatenate(values), 1.0))


def overlaid(pair: Floats, *, align: bool) -> Floats:
    """Two rows at one size, and with `align` without a clear delay between them, for drawing."""
    centred, count, lag = pair - pair.mean(axis=1, keepdims=True), pair.shape[1], 0
    if align:
        transforms = fft.rfft(centred * _window(count), 2 * padded_length(count))
        lag = int(_lags(transforms, np.array([[0, 1]]), count)[0])
    size = count - abs(lag)
    shifted = np.array([centred[0, max(lag, 0) :][:size], centred[1, max(-lag, 0) :][:size]])
    return shifted / centred.std(axis=1, keepdims=True)


def power_spectra(
    rows: Floats, dt_s: float, bandwidth_hz: float, highest_hz: float
) -> tuple[Floats, Floats]:
    """Frequencies, and each row's smoothed power on the same grid as its coherences."""
    count = rows.shape[1]
    grid = _Grid(count, dt_s, bandwidth_hz, highest_hz)
    transforms = grid.transform((rows - rows.mean(axis=1, keepdims=True)) * _window(count))
    return grid.frequencies_hz, grid.smoothed(np.abs(transforms) ** 2)


@lru_cache(maxsize=8)
def _window(count: int) -> Floats:
    edge = round(_TAPER_SHARE * count)
    return taper(count, edge, edge)


def _lags(
    transforms: NDArray[np.complex128], pairs: NDArray[np.intp], count: int
) -> NDArray[np.intp]:
    """By how many samples each pair's first row trails its second, or 0 if that is unclear."""
    reach = int(_LONGEST_LAG_SHARE * count)
    circular = fft.irfft(transforms[pairs[:, 0]] * transforms[pairs[:, 1]].conj())
    near = np.concatenate([circular[:, -reach:], circular[:, : reach + 1]], axis=1)
    energy = np.sqrt((np.abs(transforms) ** 2).mean(axis=1))
    best = near.max(axis=1)
    clear = best > _SIGNIFICANT_PEAK * near.std(axis=1)
    clear |= best > _SIGNIFICANT_CORRELATION * energy[pairs].prod(axis=1)
    return np.where(clear, near.argmax(axis=1) - reach, 0)


class _Grid:
    """A transform padded to twice the window, and the Parzen window sampled on it."""

    def __init__(self, count: int, dt_s: float, bandwidth_hz: float, highest_hz: float) -> None:
        self.length = 2 * padded_length(count)
        step_hz = 1 / (self.length * dt_s)
        u = 280 / (151 * bandwidth_hz)
        reach = int(6 / u / step_hz)  # to the window's third zero
        kernel = np.sinc(u * step_hz * np.arange(-reach, reach + 1) / 2) ** 4
        self._kernel = kernel / kernel.sum()
        last = int(min(highest_hz / step_hz + 1e-6, self.length // 2))
        self.frequencies_hz: Floats = np.arange(0, last + 1, 2, dtype=float) * step_hz
        # The spectrum mirrors itself at zero and at the Nyquist frequency.
        bins = np.arange(-reach, last + reach + 1) % self.length
        self._mirrored = bins > self.length // 2
        self._bins = np.where(self._mirrored, self.length - bins, bins)

    def transform(self, rows: Floats) -> NDArray[np.complex128]:
        spectra = fft.rfft(rows, self.length)[..., self._bins]
        return np.where(self._mirrored, spectra.conj(), spectra)

    def smoothed(self, spectra: NDArray[np.generic]) -> Floats:
        """The modulus of the smoothed spectra. What wraps around falls in the mirrored margins."""
        count = spectra.shape[-1]
        length = fft.next_fast_len(count)
        convolved = fft.ifft(fft.fft(spectra, length) * fft.fft(self._kernel, length))
        return np.abs(convolved[..., self._kernel.size - 1 : count : 2])


def bias_atanh(bandwidth_hz: float, duration_s: float) -> float:
    """By how much an estimate of atanh γ reads high: 1/(2(bT − 1))."""
    return 1 / (2 * (bandwidth_hz * duration_s - 1))


def unrelated_pairs(duration_s: float, bandwidth_hz: float, pairs: int = 100) -> Coherence:
    """What the estimator gives, up to 10 Hz, for pairs of seeded white noise."""
    dt_s = min(0.02, 0.1 / bandwidth_hz)
    count = round(duration_s / dt_s)
    pairs = max(1, min(pairs, 200_000 // count))
    noise = np.random.default_rng(0).standard_normal((2 * pairs, count))
    return coherences(noise, np.arange(2 * pairs).reshape(-1, 2), dt_s, bandwidth_hz, False, 10.0)


@dataclass(frozen=True)
class NoiseFloor:
    mean: float
    percentile_95: float


def noise_floor(duration_s: float, bandwidth_hz: float) -> NoiseFloor:
    unrelated = unrelated_pairs(duration_s, bandwidth_hz)
    values = unrelated.values[:, unrelated.frequencies_hz >= min(bandwidth_hz, 5)]
    return NoiseFloor(float(values.mean()), float(np.percentile(values, 95)))
