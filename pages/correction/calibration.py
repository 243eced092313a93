"""Two tabs of the correction page: Toki's noise level, and the trial on a known answer."""

from dataclasses import replace
from typing import Any

import streamlit as st

from core import units
from core.correction import Recipe, apply, toki, trial
from core.demo import smac
from core.errors import InputError
from core.io.formats import columns
from core.io.layout import Options
from core.io.source import Source
from core.model.record import Record, Slot
from core.processing.series import Floats
from pages.common import controls, show, state, tables
from pages.common.cache import cached
from pages.common.chart import COMPONENT
from pages.correction import figures


def noise_spectrum(record: Record, recipe: Recipe, slot: Slot) -> toki.NoiseSpectrum:
    return cached(
        toki.noise_spectrum,
        record.series(slot),
        record.dt_s,
        recipe.smoothing_ratio,
        recipe.search_up_to_hz,
    )


def _jma_record(record: Record, slot: Slot) -> tuple[Floats, float]:
    """The JMA 1× trace to calibrate against, in cm, and its step."""
    if record.id == smac.RECORD_ID and not state.get("cor.jma"):
        with st.sidebar.expander("JMA 1× record"), show.guard():
            _uploaded_jma()
        return cached(smac.jma_displacement_cm, slot), record.dt_s
    with st.sidebar.expander("JMA 1× record", expanded=True):
        return _uploaded_jma()


def _uploaded_jma() -> tuple[Floats, float]:
    hint = "It needs columns of displacement from the same town. The demo's SMAC record has one."
    table = tables.choose_table("cor.jma", "a JMA 1× record", lambda _: False, hint)
    unit = tables.choose_unit(
        "cor.jma.unit",
        "Unit, if the file has none",
        {unit: units.LENGTH[unit] for unit in ("cm", "mm", "m")},
        None,
    )
    dt_s = controls.optional_number(
        "cor.jma.dt", "Step (s), if the file has none", None, 1e-4, 1, 0.01
    )
    try:
        series, step_s = cached(
            columns.read_displacement, Source(table.name, table.data), Options(unit, dt_s)
        )
    except columns.Question as error:
        raise InputError(f"{table.name}: {error.cause}. Give that in the sidebar.") from error
    names = {name.partition(":")[0]: name for name in series}
    return series[names[controls.choice("cor.jma.column", "Column", names)]], step_s


def level_tab(record: Record, recipe: Recipe, slot: Slot) -> None:
    record = apply.trimmed(record, recipe.start_s, recipe.end_s)
    spectrum = noise_spectrum(record, recipe, slot)
    show.sentence(
        "The paper's three predictors: the amplitude at 30 s is "
        f"{show.significant(spectrum.amplitude_at_30_s, 'gal·s')}, its mean over 0.2 to 5 s is "
        f"{show.significant(spectrum.mean_amplitude, 'gal·s')}, and the smoothed minimum, which it "
        f"adopts, gives a level of {show.significant(spectrum.level_gal, 'gal')}."
    )
    jma_cm, jma_dt_s = _jma_record(record, slot)
    period_s = toki.JMA_PERIOD_S["vertical" if slot == "ud" else "horizontal"]
    found = cached(toki.calibrate, record.series(slot), record.dt_s, jma_cm, jma_dt_s, period_s)
    with st.container(horizontal=True, vertical_alignment="center"):
        simulated = record.id == smac.RECORD_ID and not state.get("cor.jma")
        shift = f"The shift put in was {abs(smac.SHIFTS[slot][1]):g} gal"
        truth = f" {shift}; a shift's spectrum swings up to twice that." if simulated else ""
        show.sentence(
            f"Against the {'simulated ' * simulated}JMA 1× record the level is "
            f"{found.level_gal:.2f} gal.{truth}"
        )
        level: dict[str, Any] = {f"level_{slot}_gal": round(found.level_gal, 2)}
        st.button(
            "Use this level",
            on_click=state.library().set_recipe,
            args=([record.id], replace(recipe, preset="smac-long-period", **level)),
        )
    show.caveat(*found.warnings)
    show.chart(figures.calibration(found, COMPONENT[slot]), "calibration")


def trial_tab(record: Record, corrected: Record, slot: Slot) -> None:
    with st.sidebar, st.container(border=True, gap="xsmall"):
        kind = controls.choice("cor.noise", "Noise to add", trial.NOISES)
        size_gal = controls.slider("cor.size", "Its size (gal)", 3, 0, 10, 0.5)
        left, right = st.columns(2, gap="xsmall")
        with left:
            peak_gal = controls.number("cor.peak", "Scale to (gal)", 150, 10, 2000, 10)
        with right:
            seed = int(controls.number("cor.seed", "Seed", 1, 0, 1e6, 1))
        through_smac = controls.toggle("cor.smac", "Add the SMAC's response", True)
    clean = smac.true_ground_gal(slot) if record.id == smac.RECORD_ID else corrected.series(slot)
    result = cached(
        trial.run_trial,
        trial.scaled_to(clean, peak_gal),
        record.dt_s,
        kind,
        size_gal,
        seed,
        smac=through_smac,
    )
    show.chart(figures.known_answer(result), "trial")
    outcomes = result.outcomes
    show.sentence(
        f"With this simulated noise, “{figures.SHORT_NAMES[result.best]}” comes closest: its Sd "
        f"over 5 to 10 s is off by {outcomes[result.best].sd_error_ln:.3f} in ln, against "
        f"{outcomes['as-recorded'].sd_error_ln:.3f} uncorrected."
    )
    scores = {
        "Method": [figures.SHORT_NAMES[method] for method in outcomes],
        "Error of Sd, 5 to 10 s (ln)": [one.sd_error_ln for one in outcomes.values()],
        "Displacement error, rms (cm)": [one.rms_error_cm for one in outcomes.values()],
        "PGA over the truth's": [one.pga_ratio for one in outcomes.values()],
    }
    show.table(scores, "known-answer")
