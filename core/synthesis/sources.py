"""The motions that input is made from: synthetic waves or real records, singly or in pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..correction import Recipe, correct
from ..digest import Digested
from ..errors import InputError
from ..model.message import msg
from ..model.record import Record
from ..processing.series import Floats, arrival_index, peak
from .design import Design
from .pool import LEAD_S, horizontals
from .rest import brought_to_rest, envelope_of
from .spectrum import ALIGNED_AT, PhysicalSpectrum
from .waves import check_size

# In all of a suite's components together. It bounds the memory of the suite and of its files.
MOST_SAMPLES = 2_500_000
# In one record's, whose spectra are worked out at up to eight times its rate.
_MOST_OF_A_RECORD = 600_000
_DRIFT_HZ = 0.05


@dataclass(frozen=True, eq=False)
class SourceMotion(Digested):
    """One horizontal, or two at right angles, before it is brought to a target.

    `azimuth_deg` is the first row's, and the second lies 90° clockwise from it. `kept` is the
    share of its record's energy that is left after cutting it to length.
    """

    name: str
    rows_gal: Floats
    dt_s: float
    azimuth_deg: float | None = None
    history: tuple[str, ...] = ()
    kept: float = 1.0
    usable_to_s: float | None = None

    @property
    def duration_s(self) -> float:
        return (self.rows_gal.shape[1] - 1) * self.dt_s


def synthetic_sources(
    design: Design,
    spectrum: PhysicalSpectrum,
    count: int,
    seed: int,
    polarisations: Sequence[tuple[str, Floats]] | None = None,
) -> list[SourceMotion]:
    """Single waves, or with `polarisations` pairs.

    Each polarisation is a record's name and the covariance of its horizontals, and the pairs take
    them in turn. With none listed, the two waves of a pair are unrelated and equally strong.
    """
    size = 1 if polarisations is None else 2
    check_size(count * size, round(design.duration_s / design.dt_s), MOST_SAMPLES)
    waves = design.waves(spectrum, count * size, seed)
    if not waves.peaks_gal.all():
        raise InputError(msg("The records hold no motion in this band."))
    found = []
    for index, rows in enumerate(waves.acc_gal.reshape(count, size, -1)):
        history: tuple[str, ...] = ()
        if polarisations:
            name, covariance = polarisations[index % len(polarisations)]
            rows = polarised(rows, covariance)
            history = (msg("The pair has the polarisation of {name}", name=name),)
        elif size == 2:
            rows, history = polarised(rows, np.eye(2) / 2), (msg("The pair is unrelated"),)
        name = msg("Wave {number:03d}", number=index + 1)
        found.append(SourceMotion(name, rows.copy(), waves.dt_s, history=history))
    return found


def polarised(pair: Floats, covariance: Floats) -> Floats:
    """The mix of a pair whose covariance is exactly in these proportions, with the same energy."""

    def power(matrix: Floats, exponent: float) -> Floats:
        values, axes = np.linalg.eigh(matrix)
        return axes * np.maximum(values, 1e-12 * values[-1]) ** exponent @ axes.T

    own = pair @ pair.T
    return power(covariance * np.trace(own), 0.5) @ power(own, -0.5) @ pair


def recorded_source(
    record: Record, recipe: Recipe, paired: bool, duration_s: float | None = None
) -> SourceMotion:
    """A corrected record's pair, or its stronger horizontal: whole, or brought to a length."""
    record = correct(record, recipe)
    moving = horizontals(record)
    if paired:
        rows, slot = record.horizontal_pair(), next(iter(record.components))
        if len(moving) < 2:
            raise InputError(msg("One of its horizontals does not move."))
        origin = msg("From the two horizontals of {name}", name=record.title)
    else:
        label = max(moving, key=lambda name: peak(moving[name]))
        rows, slot = moving[label][None], "h1" if label == record.label("h1") else "h2"
        origin = msg("From {name}, {component}", name=record.title, component=label)
    history, kept = [origin, *record.history], 1.0
    if duration_s is not None:
        rows, kept, step = _lasting(rows, record.dt_s, duration_s)
        history.append(step)
    check_size(len(rows), rows.shape[1], _MOST_OF_A_RECORD)
    return SourceMotion(
        record.name if record.origin == "recorded" else record.title,
        rows,
        record.dt_s,
        record.components[slot].azimuth_deg,
        tuple(history),
        kept,
        record.usable_band.longest_period_s,
    )


def distinctly_named(made: Sequence[SourceMotion]) -> list[SourceMotion]:
    """The motions with repeated names numbered, since each names a column and a file."""
    seen: Counter[str] = Counter()
    found = []
    for motion in made:
        seen[motion.name] += 1
        found.append(
            replace(motion, name=f"{motion.name} ({seen[motion.name]})")
            if seen[motion.name] > 1
            else motion
        )
    return found


def _lasting(rows: Floats, dt_s: float, duration_s: float) -> tuple[Floats, float, str]:
    """The rows at a length, the share of their energy that is left, and what was done."""
    count, own = round(duration_s / dt_s) + 1, rows.shape[1]
    check_size(len(rows), count, _MOST_OF_A_RECORD)
    if count >= own:
        step = msg("{length:.4g} s of zeros added at the end", length=(count - own) * dt_s)
        return np.pad(rows, ((0, 0), (0, count - own))), 1.0, step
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
    return brought_to_rest(cut, envelope_of(cut, dt_s), dt_s, _DRIFT_HZ), kept, step
