"""What is said of input motions: notes for a reviewer, and warnings of what falls short."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..model.message import listed, msg, plural
from ..processing.series import Floats
from . import misfit
from .fitting import SpectrumTarget
from .motion import InputMotion, correlation

LEAST_KEPT = 0.9
MOST_FACTOR = 5.0
MOST_CORRELATION = 0.3
# A pulse is weakened if matching leaves less of it than this.
_PULSE_KEPT = 0.8
_NAMED = 3


def notes(motions: Sequence[InputMotion], kept: Floats) -> Iterator[str]:
    """`kept` is the share of each source record's energy that the length kept."""
    if misfits := [found for motion in motions for found in motion.fitted.misfits]:
        yield misfit.statement(misfits)
    if kept.min(initial=1) < 1:
        yield msg(
            "The length keeps {mean:.0f} % of the records' energy, and no less than "
            "{least:.0f} % of any.",
            mean=100 * kept.mean(),
            least=100 * kept.min(),
        )
    for motion in motions:
        yield from pulse_notes(motion)
        if isinstance(motion.scaling, SpectrumTarget):
            if (usable_s := motion.source.usable_to_s or np.inf) < motion.scaling.band_s[1]:
                yield msg(
                    "Beyond {period:.3g} s a record was filtered, so its motion there is not the "
                    "ground's own.",
                    period=usable_s,
                )
            yield from motion.scaling.target.notes


def pulse_notes(motion: InputMotion) -> Iterator[str]:
    """The pulse before and after, and the periods that were left alone for it."""
    if not motion.source.pulse:
        return
    before_cm_s, after_cm_s = motion.pulse_heights_cm_s()
    yield msg(
        "{name}: its pulse of {period:.2g} s was {before:.0f} cm/s high, and is now {after:.0f}.",
        name=motion.name,
        period=motion.source.pulse.period_s,
        before=before_cm_s,
        after=after_cm_s,
    )
    if not motion.pulse_stands_out:
        yield msg("{name} no longer counts as pulse-like at that period.", name=motion.name)
    for name, found in motion.named_misfits():
        if found.spared_s and (ratios := found.ratios[~found.is_judged]).size:
            yield msg(
                "{name}: {low:.2g} to {high:.2g} s, around the pulse, is neither matched nor "
                "judged. SA there is {least:.2f} to {most:.2f} of the target.",
                name=name,
                low=found.spared_s[0],
                high=found.spared_s[1],
                least=ratios.min(),
                most=ratios.max(),
            )


def warnings(motions: Sequence[InputMotion], kept: Floats) -> Iterator[str]:
    for motion in motions:
        yield from motion.scaling.warnings
    if kept.min(initial=1) < LEAST_KEPT:
        yield msg(
            "This length cuts the shaking short: one record keeps only {least:.0f} % of "
            "its energy.",
            least=100 * kept.min(),
        )
    if not all(motion.fitted.ends_at_rest for motion in motions):
        yield msg("A wave does not end at rest: its velocity or displacement drifts.")
    yield from _of_factors(motions)
    yield from _of_spectra([motion for motion in motions if motion.fitted.misfits])
    yield from _of_pulses(motions)
    correlated = [
        _with_value(motion.name, f"{value:.2f}")
        for motion in motions
        if motion.is_matched and abs(value := correlation(motion.acc_gal) or 0) > MOST_CORRELATION
    ]
    if correlated:
        yield msg(
            "Pairs that are correlated by over {most:g}: {names}.",
            most=MOST_CORRELATION,
            names=listed(correlated, _NAMED),
        )


def _with_value(name: str, value: str) -> str:
    return msg("{name} ({value})", name=name, value=value)


def _of_factors(motions: Sequence[InputMotion]) -> Iterator[str]:
    recorded = (motion for motion in motions if motion.source.kind == "record")
    factors = {motion.name: max(motion.fitted.factors) for motion in recorded}
    names = sorted(factors, key=factors.__getitem__, reverse=True)
    raised = [
        _with_value(name, f"× {factors[name]:,.1f}")
        for name in names
        if factors[name] > MOST_FACTOR
    ]
    if raised:
        yield msg(
            "Raised over {most:g} times, so choose stronger records: {names}.",
            most=MOST_FACTOR,
            names=listed(raised, _NAMED),
        )


def _of_spectra(motions: Sequence[InputMotion]) -> Iterator[str]:
    """The shortest wave for each target, the worst miss in full, and how many more there are."""
    for scaling in dict.fromkeys(motion.scaling for motion in motions):
        assert isinstance(scaling, SpectrumTarget)
        sources = [motion.source for motion in motions if motion.scaling is scaling]
        duration_s = min(source.duration_s for source in sources)
        yield from misfit.cycles_warning(duration_s, scaling.band_s[1])
        shortest = min(sources, key=lambda source: source.unpadded_s)
        yield from misfit.length_warning(shortest.name, shortest.unpadded_s, scaling.target)
    named = (pair for motion in motions for pair in motion.named_misfits())
    if missed := [(name, found) for name, found in named if not found.passes]:
        yield misfit.miss_warning(*min(missed, key=lambda miss: miss[1].least_ratio))
    if len(missed) > 1:
        yield plural("{count} more misses it.", "{count} more miss it.", len(missed) - 1)


def _of_pulses(motions: Sequence[InputMotion]) -> Iterator[str]:
    weakened, too_weak, below = [], [], []
    for motion in (motion for motion in motions if motion.source.pulse):
        if motion.source.kind != "record":
            too_weak += [] if motion.pulse_stands_out else [motion.name]
        elif motion.is_matched:
            before_cm_s, after_cm_s = motion.pulse_heights_cm_s()
            if after_cm_s < _PULSE_KEPT * before_cm_s:
                weakened.append(
                    _with_value(motion.name, f"{before_cm_s:.0f} → {after_cm_s:.0f} cm/s")
                )
        spared = (found.ratios[~found.is_judged] for found in motion.fitted.misfits)
        if any(ratios.min(initial=1) < misfit.LEAST_RATIO for ratios in spared):
            below.append(motion.name)
    if weakened:
        yield msg("Matching weakens the pulse of {names}.", names=listed(weakened, _NAMED))
    if too_weak:
        yield msg(
            "The target leaves no room for a clear pulse in {names}: "
            "lengthen the pulse, or scale to a higher PGV.",
            names=listed(too_weak, _NAMED),
        )
    if below:
        yield msg("Under the target around the pulse: {names}.", names=listed(below, _NAMED))
