"""Response spectra, for one direction or for all of them.

The oscillator ü + 2hωu̇ + ω²u = −a is the complex equation ż = λz + a, with λ = −hω + iω_d and
u = −Im z / ω_d. For ground that is linear between samples one step of it is exact. The record is
cut into blocks: a short recursion gives z at the start of each, and a matrix product gives the
response inside those blocks that could hold a peak.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy import fft
from scipy.linalg.lapack import ztbtrs

from ..errors import InputError
from .orbit import ANGLES_DEG, directional_peaks, peak_floor
from .series import Floats, as_pair, check_step

QUANTITIES = {"sa": "gal", "psa": "gal", "sv": "cm/s", "sd": "cm"}
INTERPOLATIONS = ("band-limited", "linear")

# A sampled sine misses its crest by up to 1 − cos(π/n): 0.3 % at 40 samples a cycle.
_SAMPLES_PER_CYCLE = 40
_MOST_UPSAMPLING = 8
# A long-period oscillator still carries the ground's short periods, above all in its velocity.
_LEAST_UPSAMPLING = {"sa": 2, "psa": 2, "sd": 2, "sv": 4}
_BLOCK = 32
_STATES_AT_ONCE = 200_000
_RIGID_PERIOD_S = 1e-9

Complexes = NDArray[np.complex128]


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

    `quantity` is "sa" (absolute acceleration, gal), "psa" (ω²·Sd, gal), "sv" (relative velocity,
    cm/s) or "sd" (cm). `interpolation` is what the ground does between samples: "band-limited",
    or "linear" as in most published spectra. The shorter component is padded with zeros.

    >>> sine = 100 * np.sin(2 * np.pi * np.arange(6000) * 0.01)
    >>> round(float(rotated_spectra(sine, 0 * sine, 0.01, [1.0])[0, 0]))
    1005
    """
    periods = _as_periods(periods_s)
    peaks = np.empty((periods.size, len(ANGLES_DEG)))
    pair = as_pair(h1_gal, h2_gal)
    for rows, bank in _banks(pair, dt_s, periods, damping, quantity, interpolation):
        at_starts = bank.at_block_starts()
        could_peak = bank.block_bounds() >= peak_floor(at_starts)[:, None]
        for index, row in enumerate(rows):
            peaks[row] = directional_peaks(bank.response(index, np.flatnonzero(could_peak[index])))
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
    periods = _as_periods(periods_s)
    series = acc_gal.reshape(-1, acc_gal.shape[-1])
    peaks = np.empty((len(series), periods.size))
    for rows, bank in _banks(series, dt_s, periods, damping, quantity, interpolation):
        floors = np.abs(bank.at_block_starts()).max(axis=2).min(axis=1)
        could_peak = bank.block_bounds() >= floors[:, None]
        for index, row in enumerate(rows):
            response = bank.response(index, np.flatnonzero(could_peak[index]))
            peaks[:, row] = np.abs(response).max(axis=1, initial=0.0)
    return peaks.reshape(*acc_gal.shape[:-1], periods.size)


def _upsample(series: Floats, factor: int) -> Floats:
    """Band-limited interpolation, boosted by 1/sinc² to undo the loss of joining it with lines."""
    count = series.shape[-1]
    length = fft.next_fast_len(count + 64, real=True)
    spectrum = fft.rfft(series, length)
    spectrum *= factor / np.sinc(np.arange(spectrum.shape[-1]) / (length * factor)) ** 2
    if length % 2 == 0:
        spectrum[..., -1] /= 2
    return fft.irfft(spectrum, length * factor)[..., : (count - 1) * factor + 1]


def _as_periods(periods_s: ArrayLike) -> Floats:
    periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
    if periods.ndim != 1 or not ((periods >= 0) & (periods <= 1e4)).all():
        raise InputError("periods must be a list of values from 0 to 10,000 s")
    return np.maximum(periods, _RIGID_PERIOD_S)


@dataclass(frozen=True)
class _Bank:
    """Oscillators that share one time step, solved at the start of every block."""

    blocks: Floats  # series, block, sample
    block_norms: Floats  # block
    last_block_samples: int
    states: Complexes  # period, series, block
    # The response at a block's samples is ground @ forced + Re(state · free).
    forced: Floats  # period, ground sample, response sample
    free: Complexes  # period, response sample

    def at_block_starts(self) -> Floats:
        return (self.states * self.free[:, :1, None]).real

    def block_bounds(self) -> Floats:
        """What the response cannot exceed in each block, by the Cauchy–Schwarz inequality."""
        state_norms = np.sqrt((self.states.real**2 + self.states.imag**2).sum(axis=1))
        forced_norms = np.sqrt((self.forced**2).sum(axis=1)).max(axis=1, keepdims=True)
        bounds = np.abs(self.free[:, :1]) * state_norms + forced_norms * self.block_norms
        return bounds * (1 + 1e-9)

    def response(self, period: int, chosen: NDArray[np.intp]) -> Floats:
        """The response in the chosen blocks, a row a series."""
        states = np.ascontiguousarray(self.states[period][:, chosen, None]).view(np.float64)
        free = np.array([self.free[period].real, -self.free[period].imag])
        response = self.blocks[:, chosen] @ self.forced[period] + states @ free
        if chosen.size and chosen[-1] == self.blocks.shape[1] - 1:
            response[:, -1, self.last_block_samples :] = 0
        return response.reshape(len(response), -1)


def _banks(
    series: Floats, dt_s: float, periods: Floats, damping: float, quantity: str, interpolation: str
) -> Iterator[tuple[NDArray[np.intp], _Bank]]:
    check_step(dt_s)
    if not 0 <= damping <= 1:
        raise InputError(f"damping is a fraction from 0 to 1 (5 % is 0.05), not {damping:g}")
    if quantity not in QUANTITIES:
        raise InputError(f"quantity must be one of {', '.join(QUANTITIES)}, not {quantity!r}")
    if interpolation not in INTERPOLATIONS:
        raise InputError(
            f"interpolation must be {' or '.join(INTERPOLATIONS)}, not {interpolation!r}"
        )
    factors = np.ones(periods.size, dtype=int)
    if interpolation == "band-limited":
        least = _LEAST_UPSAMPLING[quantity]
        wanted = np.clip(_SAMPLES_PER_CYCLE * dt_s / periods, least, _MOST_UPSAMPLING)
        factors = 2 ** np.ceil(np.log2(wanted) - 1e-9).astype(int)
    for factor in np.unique(factors).tolist():
        ground = _upsample(series, factor) if interpolation == "band-limited" else series
        count = ground.shape[1]
        # Each block also holds the first sample of the next, where its last step ends.
        padded = np.pad(ground, ((0, 0), (0, -count % _BLOCK + 1)))
        blocks = sliding_window_view(padded, _BLOCK + 1, axis=1)[:, ::_BLOCK].copy()
        norms = np.sqrt(np.einsum("sbk,sbk->b", blocks, blocks))
        rows = np.flatnonzero(factors == factor)
        at_once = max(1, _STATES_AT_ONCE // (blocks.size // _BLOCK))
        for start in range(0, rows.size, at_once):
            chunk = rows[start : start + at_once]
            solved = _solve(blocks, dt_s / factor, 2 * np.pi / periods[chunk], damping, quantity)
            yield chunk, _Bank(blocks, norms, (count - 1) % _BLOCK + 1, *solved)


def _carried(gained: Complexes, decays: Complexes) -> Complexes:
    """z₀ = 0 and zₖ₊₁ = decay·zₖ + gainedₖ, as one bidiagonal system for all the periods.

    `lfilter` would do it a period at a time, and takes most of a second to import.
    """
    series, blocks, periods = gained.shape
    inputs = np.zeros((series, periods, blocks), dtype=complex)
    inputs[:, :, 1:] = gained[:, :-1].transpose(0, 2, 1)
    band = np.zeros((periods, blocks, 2), dtype=complex)
    band[:, :-1, 1] = -decays[:, None]
    matrix, columns = band.reshape(-1, 2).T, inputs.reshape(series, -1).T
    states = ztbtrs(matrix, columns, uplo="L", diag="U", overwrite_b=True)[0]
    return states.T.reshape(inputs.shape).transpose(1, 0, 2)


def _solve(
    blocks: Floats, dt_s: float, omega: Floats, damping: float, quantity: str
) -> tuple[Complexes, Floats, Complexes]:
    damping = min(damping, 1 - 1e-10)  # at exactly 1, ω_d is zero
    root = omega * (-damping + 1j * np.sqrt(1 - damping**2))
    exponent = root * dt_s
    powers = np.exp(exponent[:, None] * np.arange(_BLOCK + 1))
    # One step is z' = e^(λ·dt)·z + from_start·a + from_end·a'.
    from_end = dt_s * (np.expm1(exponent) - exponent) / exponent**2
    from_start = dt_s * np.expm1(exponent) / exponent - from_end
    # kernel[k, j] is what ground sample k adds to z at sample j of the same block.
    by_lag = np.zeros((len(omega), 2 * _BLOCK + 1), dtype=complex)
    by_lag[:, _BLOCK:] = from_end[:, None] * powers
    by_lag[:, _BLOCK + 1 :] += from_start[:, None] * powers[:, :-1]
    kernel = sliding_window_view(by_lag, _BLOCK + 1, axis=1)[:, ::-1].copy()
    kernel[:, 0] -= from_end[:, None] * powers  # that step belongs to the block before

    to_next = np.ascontiguousarray(kernel[:, :, -1].T).view(np.float64)
    gained = (blocks @ to_next).view(np.complex128)
    states = _carried(gained, powers[:, -1])

    # The response is Re(weight · z); each time derivative multiplies the weight by λ.
    weight = 1j / root.imag * {"sd": 1, "psa": omega**2, "sv": root, "sa": root**2}[quantity]
    forced = np.ascontiguousarray((weight[:, None, None] * kernel[:, :, :-1]).real)
    return states, forced, weight[:, None] * powers[:, :-1]
