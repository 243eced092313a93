"""The motions that input is made from: synthetic waves or real records, singly or in pairs."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy  # loads scipy.signal, which is slow, on first use

from ..correction import Recipe, correct
from ..correction.apply import trimmed
from ..digest import Digested
from ..errors import InputError
from ..measures.axes import FAULT_AXES, in_fault_axes
from ..measures.pulse import Pulse, in_rows
from ..model.message import msg
from ..model.record import Record
from ..processing.series import Floats, arrival_index, integrate, peak
from .pool import LEAD_S, horizontals
from .rest import brought_to_rest, envelope_of
from .spectrum import ALIGNED_AT
from .waves import check_size

# In all of a suite's components together. It bounds the memory of the suite and of its files.
MOST_SAMPLES = 2_500_000
# In one record's, whose spectra are worked out at up to eight times its rate.
_MOST_OF_A_RECORD = 600_000
DRIFT_HZ = 0.05


@dataclass(frozen=True, eq=False)
class SourceMotion(Digested):
    """One horizontal, or two at right angles, before it is brought to a target.

    `azimuth_deg` is the first row's, and the second lies 90° clockwise from it. `kept` is the
    share of its record's energy that is left after cutting it to length, and `padding_s` how much
    of it is zeros or a filter's pads. `kind` is "record", "synthetic" (Hoshiya's) or "random".
    """

    name: str
    rows_gal: Floats
    dt_s: float
    azimuth_deg: float | None = None
    history: tuple[str, ...] = ()
    kept: float = 1.0
    usable_to_s: float | None = None
    padding_s: float = 0.0
    kind: str = "record"
    pulse: Pulse | None = None

    @property
    def duration_s(self) -> float:
        return (self.rows_gal.shape[1] - 1) * self.dt_s

    @property
    def unpadded_s(self) -> float:
        return self.duration_s - self.padding_s


def polarised(pair: Floats, covariance: Floats) -> Floats:
    """The mix of a pair whose covariance is exactly in these proportions, with the same energy."""

    def power(matrix: Floats, exponent: float) -> Floats:
        values, axes = np.linalg.eigh(matrix)
        return axes * np.maximum(values, 1e-12 * values[-1]) ** exponent @ axes.T

    own = pair @ pair.T
    return power(covariance * np.trace(own), 0.5) @ power(own, -0.5) @ pair


def recorded_source(
    record: Record,
    recipe: Recipe,
    paired: bool,
    dt_s: float,
    duration_s: float | None = None,
    axis: str = "recorded",
    by_velocity: bool = False,
) -> SourceMotion:
    """A corrected record's pair or one horizontal, at a time step: whole, or brought to a length.

    `axis` is "recorded", or the fault's "normal" or "parallel" for the first component. As
    recorded, a single horizontal is the one with the larger PGA, or `by_velocity` PGV.
    """
    recorded_s = _recorded_span_s(trimmed(record, recipe.start_s, recipe.end_s))
    record = correct(record, recipe)
    record = record if axis == "recorded" else in_fault_axes(record, axis)
    moving = horizontals(record)
    if paired:
        rows, slot = record.horizontal_pair(), next(iter(record.components))
        if len(moving) < 2:
            raise InputError(msg("One of its horizontals does not move."))
        origin = msg("From the two horizontals of {name}", name=record.title)
    else:
        peaks = {
            name: peak(integrate(row, 1) if by_velocity else row) for name, row in moving.items()
        }
        label = max(peaks, key=peaks.__getitem__)
        label = label if axis == "recorded" else next(iter(moving))
        rows, slot = moving[label][None], "h1" if label == record.label("h1") else "h2"
        origin = msg("From {name}, {component}", name=record.title, component=label)
    if axis != "recorded":
        origin = msg("{name} ({value})", name=origin, value=FAULT_AXES[axis])
    history, kept, start_s = [origin, *record.history], 1.0, record.offset_s
    if not np.isclose(dt_s, record.dt_s, rtol=1e-6):
        check_size(len(rows), round(record.duration_s / dt_s), MOST_SAMPLES)
        ratio = Fraction(record.dt_s / dt_s).limit_denominator(2000)
        rows = scipy.signal.resample_poly(
            rows, ratio.numerator, ratio.denominator, 1, ("kaiser", 9)
        )
        history.append(msg("Resampled from {old:g} to {new:g} s", old=record.dt_s, new=dt_s))
    if duration_s is not None:
        rows, kept, cut_s, step = _at_length(rows, dt_s, duration_s)
        start_s += cut_s
        history.append(step)
    check_size(len(rows), rows.shape[1], _MOST_OF_A_RECORD)
    end_s = start_s + (rows.shape[1] - 1) * dt_s
    return SourceMotion(
        record.name if record.origin == "recorded" else record.title,
        rows,
        dt_s,
        record.components[slot].azimuth_deg,
        tuple(history),
        kept,
        record.usable_band.longest_period_s,
        max(recorded_s[0] - start_s, 0) + max(end_s - recorded_s[1], 0),
        pulse=_pulse_in(rows, dt_s),
    )


def _recorded_span_s(record: Record) -> Floats:
    """The first and last times at which it is not all zeros."""
    moves = np.any([part.acc_gal for part in record.components.values()], axis=0)
    return record.times_s[[moves.argmax(), -1 - moves[::-1].argmax()]]


def _pulse_in(rows_gal: Floats, dt_s: float) -> Pulse | None:
    with suppress(InputError):  # too short to tell
        if (found := in_rows(rows_gal, dt_s)).is_pulse:
            return found
    return None


def _at_length(rows: Floats, dt_s: float, duration_s: float) -> tuple[Floats, float, float, str]:
    """The rows at a length, the share of their energy left, where they start, and what was done."""
    count, own = round(duration_s / dt_s) + 1, rows.shape[1]
    check_size(len(rows), count, _MOST_OF_A_RECORD)
    if count >= own:
        step = msg("{length:.4g} s of zeros added at the end", length=(count - own) * dt_s)
        return np.pad(rows, ((0, 0), (0, count - own))), 1.0, 0.0, step
    onset = arrival_index(np.linalg.norm(rows, axis=0), ALIGNED_AT)
    start = min(max(onset - round(LEAD_S / dt_s), 0), own - count)
    cut = rows[:, start : start + count]
    kept = float((cut**2).sum() / (rows**2).sum())
    step = msg(
        "Cut to {duration:g} s from {start:.4g} s, which keeps {share:.1f} % of the energy, and "
        "brought to rest",
        duration=duration_s,
        start=start * dt_s,
        share=100 * kept,
    )
    return brought_to_rest(cut, envelope_of(cut, dt_s), dt_s, DRIFT_HZ), kept, start * dt_s, step
