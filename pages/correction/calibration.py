"""Toki's noise level: of one record, against a JMA record, and its predictors over many."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from core import units
from core.correction import Recipe, predictors, toki
from core.demo import smac
from core.errors import InputError
from core.io.formats import columns
from core.io.options import Options
from core.io.sheets.survey import Question
from core.io.source import Source
from core.model.message import joined, msg, plural
from core.model.record import Record, Slot
from core.processing.series import Floats, even_indices
from pages.correction import figures, motion
from pages.pickers import corrections, library, tables
from pages.server import measured
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show
from pages.ui.charts.chart import COMPONENT
from pages.ui.language import say

# As many components as Toki had.
_MOST_SIMULATED = 37
_PERIODS_S = np.geomspace(1, 15, 60)


def _uploaded_jma() -> tuple[Floats, float]:
    """The JMA 1× trace to calibrate against, in cm, and its step."""
    hint = msg(
        "It needs columns of displacement from the same town. The demo's SMAC record has one."
    )
    table = tables.choose_table("cor.jma", msg("a JMA 1× record"), lambda _: False, hint)
    lengths = {unit: units.LENGTH[unit] for unit in ("cm", "mm", "m")}
    unit = tables.choose_unit("cor.jma.unit", msg("Unit, if the file has none"), lengths, None)
    dt_s = controls.optional_number(
        "cor.jma.dt", msg("Step (s), if the file has none"), None, 1e-4, 1, 0.01
    )
    try:
        series, step_s = cached(
            columns.read_displacement, Source(table.name, table.data), Options(unit, dt_s)
        )
    except Question as error:
        raise InputError(
            msg("{name}: {cause}. Give that in the sidebar.", name=table.name, cause=error.cause)
        ) from error
    names = {name.partition(":")[0]: name for name in series}
    return series[names[controls.choice("cor.jma.column", msg("Column"), names)]], step_s


def level(record: Record, slot: Slot, recipe: Recipe) -> None:
    library.cite(record)
    raw = motion.window(record, recipe)
    spectrum = motion.noise_spectrum(raw, slot, recipe)
    simulated = smac.has_known_truth(record, slot) and not view.get("cor.jma")
    try:
        with st.sidebar.expander(say("JMA 1× record"), expanded=not simulated):
            jma = _uploaded_jma()
    except InputError as error:
        if not simulated:
            _own_level(raw, slot, spectrum, str(error))
            return
        jma = cached(smac.jma_displacement_cm, slot), record.dt_s
    found = cached(toki.calibrate, raw.series(slot), raw.dt_s, *jma, toki.jma_period_s(slot))
    _level_numbers(spectrum, (msg("Noise level against JMA"), f"{found.level_gal:.2f} gal", ""))
    words = msg("Against the JMA 1× record the level is {level:.2f} gal.", level=found.level_gal)
    if simulated:
        words = msg(
            "Against the simulated JMA 1× record the level is {level:.2f} gal. The shift put in "
            "was {shift:g} gal; a shift's spectrum swings up to twice that.",
            level=found.level_gal,
            shift=abs(smac.SHIFTS[slot][1]),
        )
    show.sentence(words)
    show.caveat(*found.warnings)
    series = (raw.series(slot), raw.dt_s), (found.corrected_gal, raw.dt_s), (found.jma_gal, jma[1])
    spectra = [cached(toki.sd_cm, *wave, _PERIODS_S) for wave in series]
    show.chart(figures.calibration(found, _PERIODS_S, spectra, COMPONENT[slot]), "calibration")
    given: dict[str, Any] = {f"level_{slot}_gal": round(found.level_gal, 2)}
    st.button(
        say("Use this level"),
        on_click=corrections.apply,
        args=(record, replace(recipe, preset="smac-long-period", **given)),
    )


def _level_numbers(spectrum: toki.NoiseSpectrum, *more: tuple[str, str, str]) -> None:
    show.numbers(
        (msg("Noise level from the record alone"), show.significant(spectrum.level_gal, "gal"), ""),
        *more,
        (msg("Amplitude at 30 s"), show.significant(spectrum.amplitude_at_30_s, "gal·s"), ""),
        (msg("Mean amplitude, 0.2 to 5 s"), show.significant(spectrum.mean_amplitude, "gal·s"), ""),
    )


def _own_level(raw: Record, slot: Slot, spectrum: toki.NoiseSpectrum, lacking: str) -> None:
    _level_numbers(spectrum)
    show.sentence(
        msg(
            "{title}, {component}: if this is a SMAC record, its pen added the noise under the "
            "dashed line.",
            title=raw.title,
            component=raw.label(slot),
        )
    )
    show.caption(joined([msg("The level can be calibrated."), lacking], " "))
    show.chart(figures.fourier(spectrum, None, spectrum.level_gal, COMPONENT[slot]), "noise")


def across_records() -> None:
    with st.sidebar, st.container(gap="xsmall"):
        members = library.choose_set("cor.set")
        given = [
            record for record in members if predictors.given_levels(record, view.recipe(record.id))
        ]
        offered = {"given": msg("Those set on these records")} if given else {}
        offered["simulated"] = msg("Simulated")
        simulated = controls.choice("cor.levels", msg("Noise levels"), offered) == "simulated"
    used = [members[k] for k in even_indices(len(members), _MOST_SIMULATED)] if simulated else given
    library.cite(*used)
    results = measured.each(
        predictors.simulated_points if simulated else predictors.given_points, used
    )
    pairs, failed = [], []
    for record, found in zip(used, results, strict=True):
        if isinstance(found, InputError):
            failed.append(record.title)
        elif found:
            pairs += [(record, point) for point in found]
    if pairs:
        _predictors(pairs, simulated=simulated, of=len(members))
    if failed:
        show.caveat(
            msg(
                "Left out, with no unit, motion or sound correction: {names}.",
                names=show.names(failed),
            )
        )


def _predictors(pairs: list[tuple[Record, predictors.Point]], *, simulated: bool, of: int) -> None:
    points = [point for _, point in pairs]
    found = predictors.correlations(points)
    ranked = sorted((r, k) for k, r in enumerate(found) if r is not None)
    names = list(predictors.PREDICTORS.values())
    kept = sum(point.is_plausible for point in points)
    show.numbers(
        (msg("Components kept"), f"{kept} / {len(points)}", msg("Toki kept 26 of 37")),
        (msg("Best predictor"), names[ranked[-1][1]] if ranked else "–", ""),
        (msg("Its correlation"), f"{ranked[-1][0]:.2f}" if ranked else "–", ""),
    )
    if simulated:
        show.caveat(
            plural(
                "Simulated: {count} of the {total:,} records was rescaled, given a random slip of "
                "the pen and calibrated against a perfect JMA record. This illustrates Toki's "
                "comparison, and does not verify it.",
                "Simulated: {count} of the {total:,} records were rescaled, given a random slip "
                "of the pen and calibrated against a perfect JMA record. This illustrates Toki's "
                "comparison, and does not verify it.",
                len(points),
                total=of,
            )
        )
    else:
        show.sentence(
            msg("Each point is a component whose noise level has been calibrated or typed in.")
        )
    labels = [
        msg("{title}, {component}", title=record.title, component=record.label(point.slot))
        for record, point in pairs
    ]
    show.chart(figures.predictors(points, labels, found, simulated=simulated), "predictors")
    if any(point.level_gal < figures.LEAST_DRAWN_GAL for point in points):
        show.caption(
            msg(
                "Levels under {least:g} gal are drawn at that value.", least=figures.LEAST_DRAWN_GAL
            )
        )
    table = {
        "record": [record.id for record, _ in pairs],
        "component": [point.slot for point in points],
        "level_gal": [point.level_gal for point in points],
        **{
            name: [point.predictors[k] for point in points]
            for k, name in enumerate(predictors.PREDICTORS)
        },
        "kept": [point.is_plausible for point in points],
        "noise": ["simulated" if simulated else "given"] * len(points),
    }
    show.download_table(msg("Download the points"), "toki-predictors", lambda: table)
