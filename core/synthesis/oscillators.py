"""When 5 % oscillators peak, and what each sample of a correction adds to that peak."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..processing.fourier import Gain, padded_length
from ..processing.series import Floats

# Single precision is ample for steering, and twice as fast.
Singles: TypeAlias = NDArray[np.float32]

_DAMPING = 0.05
_SAMPLES_PER_CYCLE = 10
_MOST_UPSAMPLING = 4
# After so many cycles, 0.2 % of a free vibration is left.
_RING_DOWN_CYCLES = 20
_LEAST_MEMORY_S = 2.0
# A band-limited response starts a few samples before its cause.
_LEAD = 16
_PERIODS_A_GROUP = 12


class Crests(NamedTuple):
    """Local peaks of the responses. A rival is any but the one that sets its oscillator's SA."""

    oscillator: NDArray[np.intp]
    sa_gal: Floats
    # A unit vector with an element for each row of the ground's motion.
    direction: Floats
    # In the upsampled steps of its own oscillator.
    step: NDArray[np.intp]
    is_rival: NDArray[np.bool_]


class _PeriodGroup:
    """Neighbouring periods, which share a transform's length and a rate."""

    def __init__(self, first: int, periods_s: Floats, count: int, dt_s: float, gain: Gain) -> None:
        self._first, self._count = first, count
        wanted = np.ceil(_SAMPLES_PER_CYCLE * dt_s / periods_s[0] - 0.1)
        self._factor = factor = int(np.clip(wanted, 1, _MOST_UPSAMPLING))
        # An oscillator can still swing higher in the half cycle after the ground has stopped.
        self._watched = count + min(int(periods_s[-1] / dt_s / 2) + 1, count)
        ringing = int(max(_RING_DOWN_CYCLES * periods_s[-1], _LEAST_MEMORY_S) / dt_s) + 4 * _LEAD
        memory = min(ringing, self._watched + _LEAD)
        length = padded_length(ringing + memory)
        frequencies_hz = fft.rfftfreq(length, dt_s)
        ratio = frequencies_hz * periods_s[:, None]
        transfer = (1 + 2j * _DAMPING * ratio) / (1 - ratio**2 + 2j * _DAMPING * ratio)

        def impulses(of: NDArray[np.complex128]) -> Singles:
            circular = fft.irfft(of.astype(np.complex64) * factor, length * factor)
            return np.roll(circular, _LEAD * factor, axis=1)[:, : memory * factor].copy()

        self._through_gain = impulses(transfer * gain(frequencies_hz))
        self._length = padded_length(count + memory + _LEAD + 2)
        spectra = fft.rfft(impulses(transfer), self._length * factor)
        self._transfer = spectra[:, : self._length // 2 + 1].copy()

    def crests(self, ground: Singles, levels_gal: Floats) -> Crests:
        """For each period the highest crest during the motion, then all others above its level."""
        factor, periods = self._factor, len(self._transfer)
        spectra = fft.rfft(ground, self._length)[:, None] * self._transfer
        watched = slice(_LEAD * factor - 1, (_LEAD + self._watched) * factor + 1)
        responses = fft.irfft(spectra, self._length * factor)[..., watched]
        power = np.einsum("cpt,cpt->pt", responses, responses)
        highest = power[:, 1 : self._count * factor + 1].argmax(axis=1)
        levels = levels_gal[self._first : self._first + periods, None].astype(np.float32)
        rows, steps = np.nonzero(power[:, 1:-1] > levels**2)
        neighbours = np.arange(3)[:, None]
        before, at, after = power[rows, steps + neighbours]
        rivals = (at >= before) & (at > after) & (steps != highest[rows])
        rows, steps = np.r_[np.arange(periods), rows[rivals]], np.r_[highest, steps[rivals]]
        around = responses[:, rows, steps + neighbours].astype(float)
        directions = around[:, 1] / np.maximum(np.linalg.norm(around[:, 1], axis=0), 1e-30)
        sa_gal = _top_of_parabola(*(around * directions[:, None]).sum(axis=0))
        is_rival = np.arange(rows.size) >= periods
        return Crests(self._first + rows, sa_gal, directions.T, steps, is_rival)

    def write_influence(self, row: Singles, oscillator: int, step: int) -> None:
        last, phase = divmod(step + _LEAD * self._factor, self._factor)
        backwards = self._through_gain[oscillator - self._first, phase :: self._factor][: last + 1]
        first = last + 1 - backwards.size
        row[first : last + 1] = backwards[::-1][: max(self._count - first, 0)]


def _top_of_parabola(before: Floats, at: Floats, after: Floats) -> Floats:
    bend = np.maximum(2 * at - before - after, np.abs(after - before))
    return at + (after - before) ** 2 / (8 * np.maximum(bend, 1e-30))


class Oscillators:
    """Oscillators at rising periods, under motions of `count` samples.

    A correction reaches the ground through the causal filter `gain`.
    """

    def __init__(self, periods_s: Floats, count: int, dt_s: float, gain: Gain) -> None:
        self._count, self._periods = count, periods_s.size
        self._groups = [
            _PeriodGroup(first, periods_s[first : first + _PERIODS_A_GROUP], count, dt_s, gain)
            for first in range(0, periods_s.size, _PERIODS_A_GROUP)
        ]

    def sa_gal(self, ground: Floats) -> Floats:
        """Under one row of motion, or in the worst direction of two."""
        return self.crests(ground, np.full(self._periods, np.inf), 0).sa_gal

    def crests(self, ground: Floats, levels_gal: Floats, most_rivals: int) -> Crests:
        """Each oscillator's peak in order, and then the rivals farthest above `levels_gal`."""
        single = ground.astype(np.float32)
        found = (group.crests(single, levels_gal) for group in self._groups)
        every = Crests(*map(np.concatenate, zip(*found, strict=True)))
        excess = every.sa_gal / levels_gal[every.oscillator]
        order = np.argsort(np.where(every.is_rival, -excess, -np.inf), kind="stable")
        return Crests._make(field[order[: self._periods + most_rivals]] for field in every)

    def influences(self, crests: Crests) -> Singles:
        """A row a crest: how much it grows with each sample of a correction in its direction."""
        rows = np.zeros((crests.step.size, self._count), np.float32)
        for row, oscillator, step in zip(rows, crests.oscillator, crests.step, strict=True):
            self._groups[oscillator // _PERIODS_A_GROUP].write_influence(row, oscillator, step)
        return rows
