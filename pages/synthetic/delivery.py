"""The views of a suite as a designer delivers it, and its files."""

import numpy as np
import streamlit as st

from core.model.message import joined, msg
from core.provenance import with_facts
from core.synthesis import findings, likeness, misfit, sheet
from core.synthesis.motion import InputMotion, correlation, phase_kept
from core.synthesis.suite import Suite
from pages.server.cache import cached
from pages.synthetic import figures
from pages.synthetic.figures import Stage
from pages.ui import controls, show

Number = tuple[str, str, str]


def length_number(suite: Suite) -> Number:
    shortest_s, kept = min(motion.duration_s for motion in suite.motions), suite.kept()
    is_cut = kept.min(initial=1) < 1
    return (
        msg("Length") if suite.has_one_clock else msg("Shortest length"),
        show.significant(shortest_s, "s"),
        msg("keeps {share:.0f} % of the records' energy", share=100 * kept.mean())
        if is_cut
        else "",
    )


def peak_number(suite: Suite) -> Number:
    peaks_gal = [np.abs(motion.acc_gal).max() for motion in suite.motions]
    return msg("Mean peak of the waves"), show.significant(float(np.mean(peaks_gal)), "gal"), ""


def _verdict(suite: Suite) -> list[Number]:
    found = [length_number(suite), peak_number(suite)]
    if pairs := [correlation(motion.acc_gal) or 0 for motion in suite.motions if motion.is_paired]:
        found[1] = msg("Correlation of the pair"), f"{max(pairs, key=abs):.2f}", msg("the largest")
    if not (misfits := suite.misfits):
        return found
    low_s, high_s = misfits[0].periods_s[[0, -1]]
    share = min(fit.share_within for fit in misfits)
    least = min(fit.least_ratio for fit in misfits)
    band = msg("worst wave, {low:.3g} to {high:.3g} s", low=low_s, high=high_s)
    return [
        (msg("Periods within 10 %"), f"{100 * share:.0f} %", band),
        (msg("Lowest ratio to the target"), f"{least:.2f}", msg("0.85 is needed")),
        *found,
    ]


def introduce(suite: Suite, *numbers: Number, sentence: str = "") -> None:
    show.numbers(*numbers)
    show.sentence(sentence or suite.summary())
    show.caveat(*suite.warnings())


def spectra(suite: Suite) -> None:
    introduce(suite, *_verdict(suite))
    scaled = [
        row
        for motion in suite.motions
        if not motion.fitted.misfits
        for row in cached(likeness.spectra_gal, motion.fitted)
    ]
    if suite.misfits:
        show.chart(figures.matched(suite.motions, np.array(scaled)), "match")
    else:
        show.chart(figures.unmatched(np.array(scaled)), "match")
        show.caption(msg("To match the waves to a spectrum, choose it under “Scale to”."))


def before_and_after(suite: Suite) -> None:
    parts = {
        f"{number}{'b' * row}": (motion, row)
        for number, motion in enumerate(suite.motions, 1)
        for row in range(len(motion.labels))
    }
    names = {slug: motion.component_name(row) for slug, (motion, row) in parts.items()}
    picker, headline = st.columns((1, 3), vertical_alignment="center")
    with picker:
        slug = controls.choice("syn.wave", msg("Wave shown"), names, label_visibility="collapsed")
    motion, row = parts[slug]
    with headline:
        show.numbers(*_wave_numbers(motion, row))
    found = motion.misfit_of(row)
    fit = misfit.statement([found]) if found else suite.summary(motion)
    show.sentence(joined([fit, *findings.pulse_notes(motion)], " "))
    show.caveat(*suite.warnings(motion))
    before, after = _stages(motion, row)
    periods_s = found.periods_s if found else likeness.PERIODS_S
    target_gal = found.target_gal if found else None
    show.chart(figures.before_and_after(before, after, motion.dt_s, periods_s, target_gal), "waves")
    if motion.is_paired and len(motion.fitted.misfits) == 1:
        show.caption(msg("The spectra are those of the pair's worst direction (RotD100)."))


def _wave_numbers(motion: InputMotion, row: int) -> list[Number]:
    source, check = motion.source, motion.check(row)
    numbers: list[Number] = [
        (msg("Peak acceleration"), show.significant(check.pga_gal, "gal"), ""),
        (msg("Peak velocity"), show.significant(check.pgv_cm_s, "cm/s"), ""),
    ]
    if motion.is_matched:
        kept = phase_kept(source.rows_gal[row], motion.acc_gal[row], motion.dt_s)
        numbers.append((msg("Phase kept"), f"{kept:.2f}", msg("1 is all of it")))
    if check.scale_factor:
        numbers.append((msg("Scale factor"), show.significant(check.scale_factor), ""))
    if motion.is_paired:
        was = msg("{value:.2f} before", value=correlation(source.rows_gal))
        numbers.append((msg("Correlation of the pair"), f"{check.correlation:.2f}", was))
    return numbers


def _stages(motion: InputMotion, row: int) -> tuple[Stage | None, Stage]:
    """A component before and after. A made wave has no size of its own, so it is scaled."""
    source, fitted = motion.source, motion.fitted
    if found := motion.misfit_of(row):
        sa_gal, was_gal = found.sa_gal, fitted.misfits_before[fitted.misfits.index(found)].sa_gal
    else:
        sa_gal = cached(likeness.spectra_gal, fitted)[row]
        was_gal = sa_gal / fitted.factors[row]
    factor = 1 if source.kind == "record" else fitted.factors[row]
    before = Stage(source.rows_gal[row] * factor, was_gal * factor)
    is_changed = source.kind == "record" or motion.is_matched
    return before if is_changed else None, Stage(fitted.rows_gal[row], sa_gal)


def checks(suite: Suite) -> None:
    introduce(suite, *_verdict(suite))
    found = suite.checks()
    columns = {name: [getattr(check, name) for check in found] for name in vars(found[0])}
    settings = joined([suite.summary(), suite.structure_note, *suite.warnings()], " ")
    show.table(
        sheet.worded_columns(found),
        f"{suite.slug}-checks",
        export=with_facts(columns, {"settings": settings}),
        row_height=30,
        height=min(400, 37 + 30 * len(found)),
    )
    if suite.structure:
        show.caption(suite.structure_note)
