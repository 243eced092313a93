"""The views of a suite as a designer delivers it, and its files."""

from dataclasses import asdict

import numpy as np
import streamlit as st

from core.io import solver
from core.model.message import joined, msg, plural
from core.provenance import with_facts
from core.synthesis import likeness, misfit, sheet
from core.synthesis.fitting import SpectrumTarget
from core.synthesis.motion import InputMotion, correlation, phase_kept
from core.synthesis.suite import Suite
from pages.server.cache import cached
from pages.state import view
from pages.synthetic import figures
from pages.synthetic.figures import Stage
from pages.ui import controls, show
from pages.ui.language import say, tr

Number = tuple[str, str, str]


def length_number(suite: Suite) -> Number:
    shortest_s = min(motion.source.duration_s for motion in suite.motions)
    equal = suite.has_one_clock
    return (
        msg("Length") if equal else msg("Shortest length"),
        show.significant(shortest_s, "s"),
        msg("keeps {share:.0f} % of the records' energy", share=100 * suite.kept.mean()),
    )


def peak_number(suite: Suite) -> Number:
    peaks_gal = [np.abs(motion.fitted.rows_gal).max() for motion in suite.motions]
    return msg("Mean peak of the waves"), show.significant(float(np.mean(peaks_gal)), "gal"), ""


def _verdict(suite: Suite) -> list[Number]:
    found = [length_number(suite)]
    if suite.is_paired:
        largest = max(
            (correlation(motion.fitted.rows_gal) or 0.0 for motion in suite.motions), key=abs
        )
        found.append((msg("Correlation of the pair"), f"{largest:.2f}", msg("the largest")))
    else:
        found.append(peak_number(suite))
    if not isinstance(suite.scaling, SpectrumTarget):
        return found
    low_s, high_s = suite.scaling.band_s
    share = min(fit.share_within for fit in suite.misfits)
    least = min(fit.ratios.min() for fit in suite.misfits)
    band = msg("worst wave, {low:.3g} to {high:.3g} s", low=low_s, high=high_s)
    return [
        (msg("Periods within 10 %"), f"{100 * share:.0f} %", band),
        (msg("Lowest ratio to the target"), f"{least:.2f}", msg("0.85 is needed")),
        *found,
    ]


def introduce(suite: Suite, *numbers: Number) -> None:
    show.numbers(*numbers)
    show.sentence(suite.summary())
    show.caveat(*suite.warnings())


def spectra(suite: Suite) -> None:
    introduce(suite, *_verdict(suite))
    if isinstance(suite.scaling, SpectrumTarget):
        before = [found for motion in suite.motions for found in motion.fitted.misfits_before]
        shown = before if suite.seed is None else []
        show.chart(figures.matched(suite.misfits, shown, suite.scaling), "match")
        show.caption(joined(suite.notes(), " "))
        return
    sa_gal = [
        cached(likeness.spectra_gal, motion.fitted, motion.source.dt_s) for motion in suite.motions
    ]
    show.chart(figures.unmatched(likeness.PERIODS_S, np.concatenate(sa_gal)), "match")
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
        show.numbers(*_wave_numbers(suite, motion, row))
    found = motion.misfit_of(row)
    show.sentence(misfit.statement([found]) if found else suite.summary())
    show.caveat(*suite.warnings(motion))
    before, after = _stages(suite, motion, row)
    periods_s = found.periods_s if found else likeness.PERIODS_S
    target_gal = found.target_gal if found else None
    dt_s = motion.source.dt_s
    show.chart(figures.before_and_after(before, after, dt_s, periods_s, target_gal), "waves")
    if isinstance(suite.scaling, SpectrumTarget) and suite.scaling.together and suite.is_paired:
        show.caption(msg("The spectra are those of the pair's worst direction (RotD100)."))


def _wave_numbers(suite: Suite, motion: InputMotion, row: int) -> list[Number]:
    source, fitted, check = motion.source, motion.fitted, motion.check(row, is_scaled=False)
    numbers: list[Number] = [
        (msg("Peak acceleration"), show.significant(check.pga_gal, "gal"), ""),
        (msg("Peak velocity"), show.significant(check.pgv_cm_s, "cm/s"), ""),
    ]
    if suite.is_matched:
        kept = phase_kept(source.rows_gal[row], fitted.rows_gal[row], source.dt_s)
        numbers.append((msg("Phase kept"), f"{kept:.2f}", msg("1 is all of it")))
    elif suite.seed is None:
        numbers.append((msg("Scale factor"), show.significant(fitted.factors[row]), ""))
    if suite.is_paired:
        was = msg("{value:.2f} before", value=correlation(source.rows_gal))
        numbers.append((msg("Correlation of the pair"), f"{check.correlation:.2f}", was))
    return numbers


def _stages(suite: Suite, motion: InputMotion, row: int) -> tuple[Stage | None, Stage]:
    """A component before and after. A synthetic wave has no size of its own, so it is scaled."""
    source, fitted = motion.source, motion.fitted
    if found := motion.misfit_of(row):
        sa_gal, was_gal = found.sa_gal, fitted.misfits_before[fitted.misfits.index(found)].sa_gal
    else:
        sa_gal = cached(likeness.spectra_gal, fitted, source.dt_s)[row]
        was_gal = sa_gal / fitted.factors[row]
    after = Stage(fitted.rows_gal[row], sa_gal)
    if suite.seed is None:
        return Stage(source.rows_gal[row], was_gal), after
    factor = fitted.factors[row]
    return Stage(
        source.rows_gal[row] * factor, was_gal * factor
    ) if suite.is_matched else None, after


def checks(suite: Suite) -> None:
    introduce(suite, *_verdict(suite))
    found = cached(suite.checks)
    rows = [asdict(check) for check in found]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    settings = joined([suite.summary(), *suite.warnings()], " ")
    show.table(
        sheet.worded_columns(found),
        f"{suite.slug}-checks",
        export=with_facts(columns, {"settings": settings}),
        row_height=30,
        height=min(400, 37 + 30 * len(rows)),
    )
    show.caption(joined(suite.notes(), " "))


def offer_downloads(suite: Suite) -> None:
    def add_to_library() -> None:
        view.library().add_records(list(suite.records()))
        view.announce(
            plural(
                "{count} wave is now in the library.",
                "{count} waves are now in the library.",
                len(suite.motions),
            )
        )

    def offer_zip(label: str, name: str, layout: str, unit: str = "gal") -> None:
        show.download(
            label,
            f"{suite.slug}-{name}.zip",
            lambda: suite.to_zip(layout, unit, tr),
            help=msg("With a one-page sheet of checks"),
        )

    with st.container(horizontal=True, vertical_alignment="center"):
        if suite.has_one_clock:
            show.download(msg("The suite as CSV"), f"{suite.slug}.csv", suite.to_csv)
        else:
            offer_zip(msg("The suite as CSV"), "csv", "csv")
        offer_zip(msg("As AT2 files"), "at2", "at2")
        slot = st.container(width="content")
        layout = controls.choice(
            "syn.layout",
            msg("File layout"),
            solver.LAYOUTS,
            width=190,
            label_visibility="collapsed",
        )
        unit = controls.choice(
            "syn.unit", msg("Unit"), solver.UNITS, width=100, label_visibility="collapsed"
        )
        with slot:
            offer_zip(msg("For a solver:"), f"{layout}-{unit.replace('/', '-')}", layout, unit)
        st.button(
            say("Add to the library"),
            icon=":material/library_add:",
            type="tertiary",
            on_click=add_to_library,
        )
