"""Remove the shifts of a record's zero line, and keep its permanent displacement."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.message import Message, joined, msg
from ..processing.series import Floats, as_series, check_step
from . import shifts
from .drift import DriftModel, ShakingEnvelope
from .onset import quiet_samples

_LEAST_SAMPLES = 20


@dataclass(frozen=True, eq=False)
class ShiftRemoval:
    """A record with its zero line put right.

    Attributes:
        acc_gal: The corrected acceleration, as long as the input.
        times_s: When the zero line shifted, from the first sample. An offset that was there from
            the start counts as a shift at 0 s.
        heights_gal: By how much it shifted at each of those times.
        quiet_s: The length of the quiet start that gave the zero line; 0 where there is none.
    """

    acc_gal: Floats
    times_s: Floats
    heights_gal: Floats
    quiet_s: float = 0.0

    def describe(self, start_s: float = 0.0) -> Message:
        """What was found, on a time axis whose first sample lies at `start_s`."""
        found = [
            msg("{height_gal:+.3g} gal at {time_s:.2f} s", height_gal=height, time_s=start_s + time)
            for time, height in zip(self.times_s, self.heights_gal, strict=True)
            if time or not self.quiet_s
        ] or [msg("no shift found")]
        zero_line = msg("no quiet start to take a zero line from")
        if self.quiet_s:
            zero_line = msg("zero line from the first {quiet_s:.1f} s", quiet_s=self.quiet_s)
        return joined([zero_line, *found])


def remove_zero_line_shifts(
    acc_gal: ArrayLike, dt_s: float, *, most_shifts: int = 4, breaks_s: ArrayLike = ()
) -> ShiftRemoval:
    """Take the zero line from the quiet start, and remove its later shifts and slow wander.

    The ground is taken to be at rest until the first arrival, and again once the shaking has died.

    Args:
        acc_gal: One component, unfiltered.
        dt_s: Its time step.
        most_shifts: How many shifts to look for.
        breaks_s: Times from the first sample at which the zero line is to shift. Where any are
            given, further shifts are sought only after the shaking.

    Returns:
        `.acc_gal`, and the shifts as `.times_s` and `.heights_gal`.

    >>> found = remove_zero_line_shifts(np.repeat([0.0, 3.0], 1000), 0.01)
    >>> found.times_s.round(1).tolist(), found.heights_gal.round(2).tolist()
    ([10.0], [3.0])
    """
    return fitted(as_series(acc_gal, msg("the acceleration")), dt_s, most_shifts, breaks_s)[0]


def fitted(
    series: Floats, dt_s: float, most_shifts: int, breaks_s: ArrayLike
) -> tuple[ShiftRemoval, list[shifts.Fit]]:
    """The corrected record, and every fit that was tried for it, the best first."""
    check_step(dt_s)
    given_s = _checked(breaks_s, (series.size - 1) * dt_s)
    if series.size < _LEAST_SAMPLES:
        return ShiftRemoval(series.copy(), np.empty(0), np.empty(0)), []
    quiet = quiet_samples(series, dt_s)
    zero_gal = _zero_line_gal(series[:quiet]) if quiet else 0.0
    corrected = centred = series - zero_gal
    # A shift itself looks a little like shaking, so the shaking is judged again without it.
    for _ in range(2):
        model = DriftModel(centred, dt_s, ShakingEnvelope.of(corrected, dt_s, quiet * dt_s))
        fits = shifts.search(model, most_shifts, given_s)
        best = fits[0]
        corrected = centred - _steps_gal(best.breaks_s, best.heights_gal, series.size, dt_s)
        if not best.breaks_s.size:
            break
    wander_gal = model.wander_steps_gal(best.noise, best.residual)
    corrected -= _steps_gal(model.edges_s[:-1], wander_gal, series.size, dt_s)
    order = np.argsort(best.breaks_s)
    times_s, heights_gal = best.breaks_s[order], best.heights_gal[order]
    if quiet and abs(zero_gal) > series[:quiet].std():
        times_s, heights_gal = np.r_[0.0, times_s], np.r_[zero_gal, heights_gal]
    return ShiftRemoval(corrected, times_s, heights_gal, quiet * dt_s), fits


def _checked(breaks_s: ArrayLike, duration_s: float) -> Floats:
    given_s = np.unique(np.asarray(breaks_s, dtype=float))
    if not ((given_s >= 0) & (given_s < duration_s)).all():
        raise InputError(msg("A break time must lie inside the record."))
    return given_s


def _zero_line_gal(quiet_gal: Floats) -> float:
    """The slope of the velocity, which is far steadier than a plain mean of the samples."""
    share = (np.arange(quiet_gal.size) + 0.5) / quiet_gal.size
    return float(np.average(quiet_gal, weights=share * (1 - share)))


def _steps_gal(times_s: Floats, heights_gal: Floats, count: int, dt_s: float) -> Floats:
    """A sample takes the share of a step that lies before its middle, so one can fall between."""
    place = np.where(times_s > 0, times_s / dt_s + 0.5, 0.0)
    first, late = place.astype(int), place % 1
    rises = np.bincount(first, heights_gal * (1 - late), count + 2)
    return np.cumsum(rises + np.bincount(first + 1, heights_gal * late, count + 2))[:count]
