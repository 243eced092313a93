"""Correct one record, and see its motion before and after."""

import streamlit as st

from core.model.message import msg
from pages.correction import calibration, motion, offset, recipes, trials
from pages.correction.method import METHOD
from pages.pickers import library
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "waves": msg("Waveforms"),
    "spectra": controls.Group(
        msg("Spectra"),
        {
            "fourier": msg("Fourier spectrum"),
            "response": msg("Response spectrum"),
            "filter": msg("Filter"),
        },
    ),
    "offset": msg("Permanent displacement"),
    "smac": controls.Group(
        msg("SMAC pen noise"),
        {
            "level": msg("How much noise"),
            "predictors": msg("What predicts it"),
            "trial": msg("Known answer"),
        },
    ),
    "export": msg("History and export"),
}
VIEWS = {
    "waves": motion.waves,
    "fourier": motion.fourier,
    "response": motion.response,
    "filter": motion.gain,
    "offset": offset.draw,
    "level": calibration.level,
    "trial": trials.known_answer,
    "export": motion.export,
}


def one_record(view: str) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        record = library.choose_record()
        labels = {slot: record.label(slot) for slot in record.components}
        with controls.hidden(view == "filter"):
            slot = controls.choice("cor.component", msg("Component"), labels, kind="buttons")
        recipe = recipes.choose(record, slot, with_breaks=view == "offset")
    record.require_unit()
    VIEWS[view](record, slot, recipe)


show.uses(METHOD)
view, panel = controls.tabs("cor.tab", TABS)
with panel, show.guard():
    if view == "predictors":
        calibration.across_records()
    else:
        one_record(view)
