"""Velocity pulses, found with wavelets as Shahi and Baker (2014) do."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy  # loads scipy.signal, which is slow, on first use
from numpy.typing import ArrayLike

from ..correction import Recipe, correct
from ..errors import InputError
from ..model.message import msg
from ..model.record import Record
from ..processing.arguments import check_number
from ..processing.series import Floats, along, arrival_index, as_pair, integrate, peak

# In steps of 3 %.
PERIODS_S = np.geomspace(0.25, 15, 140)
_PERIOD_OVER_SCALE = 1.4
# The db4 wavelet reaches this many scales to each side of its centre.
_HALF_SUPPORT = 3.5
# Wavelets within this many scales of the largest belong to the same pulse.
_NEAR = 0.4
_WAVELETS, _CANDIDATES = 10, 5
# A pulse comes early if it has the first share of its ∫v² dt before the record has the second.
_PULSE_ARRIVED, _RECORD_ARRIVED = 0.05, 0.17
# Finer samples add nothing to a period of 0.25 s.
_SEARCH_STEP_S = 0.02
_SHORTEST_S, _LONGEST_STEP_S = 2.0, 0.2


@dataclass(frozen=True)
class Pulse:
    """A record's pulse or, unless `is_pulse`, the strongest candidate that was turned down.

    `angle_deg` counts from h1 towards h2, and `pgv_cm_s` is the record's in that direction.
    `wavelets` are the time from the first sample and the size of each of the pulse's parts.
    """

    period_s: float
    angle_deg: float
    pgv_cm_s: float
    indicator: float
    is_early: bool
    wavelets: tuple[tuple[float, float], ...]

    @property
    def is_pulse(self) -> bool:
        return self.indicator > 0 and self.is_early

    def velocity_cm_s(self, times_s: Floats) -> Floats:
        """The pulse alone, at times from the record's first sample."""
        parts = [size * _wavelet(times_s - at_s, self.period_s) for at_s, size in self.wavelets]
        return np.sum(parts, axis=0)


def find_pulse(h1_gal: ArrayLike, h2_gal: ArrayLike, dt_s: float) -> Pulse:
    """Whether two horizontals hold a velocity pulse in any direction, by Shahi and Baker (2014).

    Args:
        h1_gal, h2_gal: Corrected accelerations at right angles. To search h1 alone, give zeros.
        dt_s: Their time step.

    Returns:
        `.is_pulse`; its `.period_s`; its `.angle_deg` from h1 towards h2, under 180; the record's
        `.pgv_cm_s` in that direction; and the `.indicator`, which is positive for a pulse. Where
        there is no pulse, these are of the strongest candidate.

    >>> from ..demo.bundled import real_records
    >>> found = find_pulse(*real_records()["pacoima"].horizontal_pair(), 0.01)
    >>> found.is_pulse, round(found.period_s, 1)
    (True, 1.6)
    """
    check_number("dt_s", dt_s, 1e-6, 10)
    if h2_gal is None:
        raise InputError(msg("This needs two horizontal components, and the record has fewer."))
    return in_rows(as_pair(h1_gal, h2_gal), dt_s)


def in_rows(rows_gal: Floats, dt_s: float) -> Pulse:
    """The pulse of one row of acceleration, or of two at right angles."""
    return _in_velocity(integrate(np.pad(rows_gal, ((0, 2 - len(rows_gal)), (0, 0))), dt_s), dt_s)


def in_record(record: Record) -> Pulse:
    """The pulse of a corrected record. Its angle is clockwise from h1."""
    return _in_velocity(record.horizontal_pair("vel"), record.dt_s)


def record_pulse(record: Record, recipe: Recipe) -> Pulse:
    """The pulse of a record that is still to be corrected, as a job for the measure queue."""
    return in_record(correct(record, recipe))


def _in_velocity(pair_cm_s: Floats, dt_s: float) -> Pulse:
    if (pair_cm_s.shape[1] - 1) * dt_s < _SHORTEST_S or dt_s > _LONGEST_STEP_S:
        raise InputError(msg("This record is too short or too coarse to show a pulse."))
    if peak(pair_cm_s) < 1e-12:
        raise InputError(msg("The ground does not move in this record, so it has no pulse."))
    stride = max(int(_SEARCH_STEP_S / dt_s + 1e-6), 1)
    pair, step_s = scipy.signal.resample_poly(pair_cm_s, 1, stride, axis=1), stride * dt_s
    # At each time, the largest c₁² + c₂² and the period that has it.
    power, periods_s = np.zeros(pair.shape[1]), np.full(pair.shape[1], PERIODS_S[-1])
    for period_s in PERIODS_S[4 * step_s <= PERIODS_S]:
        own = (_coefficients(pair, step_s, period_s) ** 2).sum(axis=0)
        periods_s[own > power] = period_s
        np.maximum(power, own, out=power)
    turned_down = []
    for _ in range(_CANDIDATES):
        centre = int(power.argmax())
        found = _candidate(pair, step_s, float(periods_s[centre]), centre)
        if found.is_pulse:
            return found
        turned_down.append(found)
        power[_around(centre, found.period_s, step_s)] = 0
    return turned_down[0]


def _candidate(pair: Floats, dt_s: float, period_s: float, centre: int) -> Pulse:
    """Take the largest wavelets out, one after another, and judge by what they leave."""
    first, second = _coefficients(pair, dt_s, period_s)[:, centre]
    angle_deg = float(np.degrees(np.arctan2(second, first)) % 180)
    velocity, near = along(pair, angle_deg), _around(centre, period_s, dt_s)
    times_s = np.arange(velocity.size, dtype=float) * dt_s
    left, wavelets = velocity, []
    for _ in range(_WAVELETS):
        sizes = _coefficients(left[None], dt_s, period_s)[0, near]
        best = np.abs(sizes).argmax()
        at_s, size = float(times_s[near][best]), float(sizes[best])
        wavelets.append((at_s, size))
        left = left - size * _wavelet(times_s - at_s, period_s)
    pgv = peak(velocity)
    remains = 0.63 * peak(left) / pgv + 0.777 * float(left @ left / (velocity @ velocity))
    indicator = 9.384 * (0.76 - remains - 0.0616 * pgv) * (remains + 6.914e-4 * pgv - 1.072) - 6.179
    arrival = arrival_index(velocity - left, _PULSE_ARRIVED)
    is_early = arrival < arrival_index(velocity, _RECORD_ARRIVED)
    return Pulse(period_s, angle_deg, pgv, indicator, is_early, tuple(wavelets))


def _around(centre: int, period_s: float, dt_s: float) -> slice:
    reach = int(np.ceil(_NEAR * period_s / _PERIOD_OVER_SCALE / dt_s))
    return slice(max(centre - reach, 0), centre + reach + 1)


def _coefficients(rows: Floats, dt_s: float, period_s: float) -> Floats:
    """The continuous wavelet transform at one period, with the wavelet centred on each sample."""
    reach = int(_HALF_SUPPORT * period_s / _PERIOD_OVER_SCALE / dt_s)
    reversed_wavelet = _wavelet(np.arange(reach, -reach - 1, -1, dtype=float) * dt_s, period_s)
    return scipy.signal.fftconvolve(rows, reversed_wavelet[None] * dt_s, "same", axes=1)


def _wavelet(times_s: Floats, period_s: float) -> Floats:
    """The db4 wavelet of a period, centred on 0 s, with unit energy."""
    scale_s = period_s / _PERIOD_OVER_SCALE
    return np.interp(times_s / scale_s + _HALF_SUPPORT, *_db4(), left=0, right=0) / scale_s**0.5


@cache
def _db4() -> tuple[Floats, Floats]:
    import pywt

    _, heights, places = pywt.Wavelet("db4").wavefun(level=8)
    return places, heights
