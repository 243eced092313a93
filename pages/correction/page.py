"""Correct one record, and see its motion before and after."""

from dataclasses import replace

import numpy as np
import streamlit as st

from core.correction import Recipe, apply, corners, filters, usable
from core.errors import InputError
from core.io.formats import exported
from core.model.record import MOTIONS, Record, Slot
from core.processing import quality
from core.processing.series import peak
from core.processing.spectra import response_spectra
from pages.common import controls, library, show, spectral, state, waveforms
from pages.common.cache import cached
from pages.common.chart import COMPONENT, MOTION
from pages.correction import calibration, figures, recipes
from pages.correction.method import METHOD

TABS = {
    "waves": "Waveforms",
    "fourier": "Fourier spectrum",
    "response": "Response spectrum",
    "filter": "Filter",
    "level": "Toki's level",
    "trial": "Known answer",
    "export": "History and export",
}
PERIODS_S = np.geomspace(0.02, 20, 90)


def summary(record: Record, after: Record, recipe: Recipe, slot: Slot) -> None:
    shortest_s, longest_s = usable.usable_periods_s(after)
    show.numbers(
        *(
            (
                name,
                show.significant(peak(after.series(slot, motion)), MOTION[motion][1]),
                f"was {show.significant(peak(record.series(slot, motion)))}",
            )
            for name, motion in zip(("PGA", "PGV", "PGD"), MOTIONS, strict=True)
        ),
        (
            "Usable periods",
            f"{shortest_s:.2g} to {longest_s:.3g} s" if longest_s else f"from {shortest_s:.2g} s",
            "",
        ),
    )
    velocity, displacement = (after.series(slot, motion)[-1] for motion in ("vel", "disp"))
    ending = f"It ends at {displacement:z.2f} cm, moving at {velocity:z.2f} cm/s"
    if quality.drifts(after, [slot]):
        ending += ", so a drift remains"
    show.sentence(f"{record.title}, {record.label(slot)}: {recipe.describe(record)}. {ending}.")
    if record.corrected and recipe.resolved(record).preset != "as-recorded":
        show.caveat(
            "This record has already been corrected by its supplier. Correcting it again removes "
            "real motion."
        )


def waves_tab(record: Record, after: Record, recipe: Recipe, slot: Slot) -> None:
    times = apply.trimmed(record, recipe.start_s, recipe.end_s).times_s
    key = f"cor.zoom.{record.id}"
    zoom = controls.stored_numbers(key, 2)
    if zoom and not (zoom[0] < zoom[1] and zoom[0] < times[-1] and zoom[1] > times[0]):
        zoom = None
    span_s = zoom or times[[0, -1]].tolist()
    selection = controls.on_time_selection(
        "waves", lambda *span: controls.store_numbers(key, *span)
    )
    show.chart(
        waveforms.before_and_after(record, after, slot, (span_s[0], span_s[1])),
        "waves",
        **selection,
    )
    if zoom:
        st.button(
            "Show the whole record",
            icon=":material/zoom_out:",
            type="tertiary",
            on_click=state.put,
            args=(key, None),
        )
    else:
        st.caption("Drag across a waveform to see it at full resolution.")


def fourier_tab(record: Record, after: Record, recipe: Recipe, slot: Slot) -> None:
    raw, fixed = (
        calibration.noise_spectrum(one, recipe, slot)
        for one in (apply.trimmed(record, recipe.start_s, recipe.end_s), after)
    )
    level_gal = recipe.level_gal(slot) if recipe.preset == "smac-long-period" else None
    show.chart(
        figures.fourier(
            raw, fixed, raw.level_gal if level_gal is None else level_gal, COMPONENT[slot]
        ),
        "fourier",
    )
    show.download_table(
        "Download the corrected spectrum",
        "fourier",
        lambda: {
            "frequency_hz": fixed.frequencies_hz,
            "amplitude_gal_s": fixed.amplitude_gal_s,
            "smoothed_gal_s": fixed.smoothed_gal_s,
        },
    )


def response_tab(record: Record, after: Record, recipe: Recipe, slot: Slot) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        kind = spectral.choose("cor")
    raw, fixed = (
        cached(response_spectra, one.series(slot), one.dt_s, PERIODS_S, *kind)
        for one in (record, after)
    )
    show.chart(
        figures.response(
            PERIODS_S,
            raw,
            fixed,
            kind.title,
            COMPONENT[slot],
            usable.usable_periods_s(after),
        ),
        "response",
    )
    show.caption("Shaded periods lie outside the usable band.")
    show.download_table(
        "Download the spectra",
        "response",
        lambda: {
            "period_s": PERIODS_S,
            kind.column("recorded"): raw,
            kind.column("corrected"): fixed,
        },
    )


def filter_tab(record: Record, recipe: Recipe) -> None:
    recipe = recipe.resolved(record)
    if recipe.preset not in ("band-pass", "smac-band"):
        raise InputError(
            "This correction is not a filter. Choose the band-pass or Kawashima's to see a gain."
        )
    frequencies = np.geomspace(0.01, 0.5 / record.dt_s, 500)
    gains = {"Filter": np.abs(apply.gain(recipe, record.dt_s)(frequencies))}
    suggested = None
    if recipe.preset == "smac-band":
        gains["Instrument correction alone"] = 1 / np.abs(
            filters.smac_response(frequencies, recipe)
        )
    else:
        with show.guard():
            suggested = cached(corners.suggest_corners, record.motion_only)
    if suggested:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.sentence(
                f"Against {suggested.noise_s:.0f} s of noise before the event, the signal is sound "
                f"from {suggested.high_pass_hz:g} to {suggested.low_pass_hz:g} Hz."
            )
            better = replace(
                recipe, high_pass_hz=suggested.high_pass_hz, low_pass_hz=suggested.low_pass_hz
            )
            st.button(
                "Use these corners",
                on_click=state.library().set_recipe,
                args=([record.id], better),
            )
    show.chart(figures.gain(frequencies, gains, suggested), "gain")


def export_tab(after: Record) -> None:
    with st.container(horizontal=True):
        show.download(
            "Corrected record as CSV",
            f"{after.id}.csv",
            lambda: exported.record_csv(after),
            type="secondary",
        )
        show.download(
            "As AT2 files",
            f"{after.id}-at2.zip",
            lambda: exported.at2_zip([after]),
            type="secondary",
        )
    show.table({"What was done, in order": [*after.history, *after.notes]}, "history")


show.uses(METHOD)
with st.sidebar, st.container(gap="xsmall"):
    record = library.choose_record()
    slots: dict[str, Slot] = {slot: slot for slot in record.components}
    slot = slots[
        controls.choice(
            "cor.component",
            "Component",
            {key: record.label(one) for key, one in slots.items()},
            kind="buttons",
        )
    ]
    recipe = recipes.choose(record, slot)
after = library.corrected(record)
library.cite(after)
summary(record, after, recipe, slot)
tab, panel = controls.tabs("cor.tab", TABS)
with panel, st.container(gap="xsmall"), show.guard():
    if tab == "level":
        calibration.level_tab(record, recipe, slot)
    elif tab == "trial":
        calibration.trial_tab(record, after, slot)
    elif tab == "filter":
        filter_tab(record, recipe)
    elif tab == "export":
        export_tab(after)
    else:
        views = {"waves": waves_tab, "fourier": fourier_tab, "response": response_tab}
        views[tab](record, after, recipe, slot)
