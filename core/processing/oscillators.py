"""Damped oscillators on moving ground, solved only where their response could peak.

The oscillator ü + 2hωu̇ + ω²u = −a is the complex equation ż = λz + a, with λ = −hω + iω_d and
u = −Im z / ω_d. For ground that is linear between samples, one step of it is exact.

The record is cut into stretches, and those into blocks. The state at the start of every stretch
bounds the response inside it, so quiet stretches are passed over. The same is done with the blocks
of the rest, and a matrix product gives the response in the few that remain. Nothing is
approximated: what is passed over is known to lie below a value that the response does reach.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import scipy
from numpy.typing import NDArray

from .series import Floats

Complexes: TypeAlias = NDArray[np.complex128]
# From responses (period, series, sample), the least value by period that could still be a peak.
Floor: TypeAlias = Callable[[Floats], Floats]

_BLOCK = 32
_BLOCKS_A_STRETCH = 8
_STRETCH = _BLOCK * _BLOCKS_A_STRETCH
_STATES_AT_ONCE = 500_000
_PERIODS_AT_ONCE = 40


class Stretches:
    """The ground's acceleration, a row a series, padded with zeros and cut into stretches."""

    def __init__(self, ground: Floats, dt_s: float) -> None:
        series, self.count = ground.shape
        self.dt_s = dt_s
        self.samples = np.zeros((series, -(-self.count // _STRETCH), _STRETCH))
        self.samples.reshape(series, -1)[:, : self.count] = ground
        self.norms = _norms(self.samples)

    def near_peaks(
        self, periods_s: Floats, damping: float, quantity: str, floor: Floor
    ) -> Iterator[Floats]:
        """For each period, the response of each series wherever it could reach `floor`."""
        at_once = min(max(1, _STATES_AT_ONCE * _BLOCK // self.samples.size), _PERIODS_AT_ONCE)
        for start in range(0, periods_s.size, at_once):
            bank = _bank(self.dt_s, tuple(periods_s[start : start + at_once]), damping, quantity)
            yield from bank.near_peaks(self, floor)


def _norms(spans: Floats) -> Floats:
    return np.sqrt(np.einsum("snk,snk->n", spans, spans))


@dataclass(frozen=True)
class _Span:
    """What crossing so many samples does to each oscillator."""

    decay: Complexes  # period
    gains: Floats  # sample, real and imaginary part by period
    # The response from rest is at most this times the ground's norm (Cauchy–Schwarz).
    reach: Floats  # period

    def gained(self, spans: Floats) -> Complexes:
        """The state that each span leaves from rest. Periods replace samples as the last axis."""
        flat = spans.reshape(-1, spans.shape[-1]) @ self.gains
        return flat.view(np.complex128).reshape(*spans.shape[:-1], -1)


@dataclass(frozen=True)
class _Bank:
    """Oscillators of one time step. A state is z less the share of the sample that it is at."""

    own_share: Complexes  # period
    block: _Span
    stretch: _Span
    # The response at a block's samples is ground @ forced + Re(state · free).
    forced: Floats  # period, ground sample, response sample
    free: Complexes  # period, response sample

    def near_peaks(self, ground: Stretches, floor: Floor) -> Iterator[Floats]:
        stretches, norms, count = ground.samples, ground.norms, ground.count
        states = self._at_stretches(stretches)
        lively = np.flatnonzero(
            self._could_peak(self.stretch, states, stretches, norms, floor).any(axis=0)
        )
        blocks = stretches[:, lively].reshape(len(stretches), -1, _BLOCK)
        states = self._at_blocks(states[:, :, lively], blocks)
        starts = (lively[:, None] * _STRETCH + np.arange(0, _STRETCH, _BLOCK)).ravel()
        inside = np.searchsorted(starts, count)
        blocks, states = blocks[:, :inside], states[:, :, :inside]
        free = np.stack([self.free.real, -self.free.imag], axis=1)
        for period, wanted in enumerate(
            self._could_peak(self.block, states, blocks, _norms(blocks), floor)
        ):
            (chosen,) = wanted.nonzero()
            response = blocks.take(chosen, 1) @ self.forced[period]
            response += states[period].take(chosen, 1)[..., None].view(np.float64) @ free[period]
            response[:, -1, count - starts[chosen[-1]] :] = 0  # past the record's end
            yield response.reshape(len(response), -1)

    def _could_peak(
        self, span: _Span, states: Complexes, spans: Floats, norms: Floats, floor: Floor
    ) -> NDArray[np.bool_]:
        """By period and span, whether the response's bound reaches the floor."""
        freely = states * self.free[:, :1, None]
        at_starts = freely.real + self.forced[:, :1, :1] * spans[:, :, 0]
        squares = (freely.real**2 + freely.imag**2).sum(axis=1)
        bounds = np.sqrt(squares) + span.reach[:, None] * norms
        # The slack is for rounding, and for samples so small that their squares are zero.
        return bounds >= floor(at_starts)[:, None] * (1 - 1e-9) - 1e-140

    def _at_stretches(self, stretches: Floats) -> Complexes:
        """States by period, series and stretch, as one bidiagonal system.

        `lfilter` would do it a period at a time.
        """
        gained = self.stretch.gained(stretches)
        series, count, periods = gained.shape
        inputs = np.empty((series, periods, count), dtype=complex)
        inputs[:, :, 0] = -self.own_share * stretches[:, 0, :1]  # z starts at zero
        inputs[:, :, 1:] = gained[:, :-1].transpose(0, 2, 1)
        band = np.zeros((periods, count, 2), dtype=complex)
        band[:, :-1, 1] = -self.stretch.decay[:, None]
        matrix, columns = band.reshape(-1, 2).T, inputs.reshape(series, -1).T
        solve = scipy.linalg.lapack.ztbtrs
        states, _ = solve(matrix, columns, uplo="L", diag="U", overwrite_b=True)
        return states.T.reshape(inputs.shape).transpose(1, 0, 2)

    def _at_blocks(self, at_stretches: Complexes, blocks: Floats) -> Complexes:
        """States by period, series and block, from those at the start of the blocks' stretches."""
        periods, series, count = at_stretches.shape
        by_place = blocks.reshape(series, count, _BLOCKS_A_STRETCH, _BLOCK).transpose(2, 0, 1, 3)
        states = np.empty((_BLOCKS_A_STRETCH, series, count, periods), dtype=complex)
        states[0] = at_stretches.transpose(1, 2, 0)
        states[1:] = self.block.gained(by_place[:-1])
        for place in range(1, _BLOCKS_A_STRETCH):
            states[place] += states[place - 1] * self.block.decay
        return states.transpose(3, 1, 2, 0).reshape(periods, series, -1)


@lru_cache(maxsize=16)
def _bank(dt_s: float, periods_s: tuple[float, ...], damping: float, quantity: str) -> _Bank:
    omega = 2 * np.pi / np.array(periods_s)
    damping = min(damping, 1 - 1e-10)  # at exactly 1, ω_d is zero
    root = omega * (-damping + 1j * np.sqrt(1 - damping**2))
    exponent = root * dt_s
    powers = np.exp(exponent[:, None] * np.arange(_STRETCH + 1))
    # One step is z' = e^(λ·dt)·z + from_start·a + from_end·a'.
    from_end = dt_s * (np.expm1(exponent) - exponent) / exponent**2
    from_start = dt_s * np.expm1(exponent) / exponent - from_end
    # by_lag[:, k] is what a sample of the ground adds to z, k samples later.
    by_lag = from_end[:, None] * powers
    by_lag[:, 1:] += from_start[:, None] * powers[:, :-1]
    # The response is Re(weight · z); each time derivative multiplies the weight by λ.
    weight = 1j / root.imag * {"sd": 1, "psa": omega**2, "sv": root, "sa": root**2}[quantity]
    impulse = (weight[:, None] * by_lag).real

    def span(samples: int) -> _Span:
        gains = np.ascontiguousarray(by_lag[:, samples:0:-1].T).view(np.float64)
        return _Span(powers[:, samples], gains, np.linalg.norm(impulse[:, :samples], axis=1))

    lags = np.arange(_BLOCK) - np.arange(_BLOCK)[:, None]
    forced = np.ascontiguousarray(impulse[:, lags] * (lags >= 0))
    free = weight[:, None] * powers[:, :_BLOCK]
    return _Bank(from_end, span(_BLOCK), span(_STRETCH), forced, free)
