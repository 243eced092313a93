"""From the sidebar to a suite."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from core.errors import InputError
from core.model.message import msg
from core.model.record import Record
from core.synthesis.design import HoshiyaModel
from core.synthesis.making import make_suite
from core.synthesis.suite import Suite
from pages.pickers import library
from pages.pickers.suite import record_controls, suite_controls
from pages.pickers.suite.record_controls import RecordChoice
from pages.server.cache import cached
from pages.state import view
from pages.ui import show


@dataclass(frozen=True)
class Synthesis:
    """A synthetic suite's model, with the choice of records and the settings that made it."""

    model: HoshiyaModel
    chosen: RecordChoice
    settings: dict[str, Any]


def make(records: Sequence[Record], **settings: Any) -> Suite:
    """`make_suite` with the library's recipes, the shared cache and a progress bar."""
    recipes = [view.recipe(record.id) for record in records]
    with show.progress(msg("Making the waves")) as update:
        suite = make_suite(records, **settings, recipe=recipes, cache=cached, on_progress=update)
    if demo := record_controls.demo_caution(records):
        return replace(suite, cautions=(demo, *suite.cautions))
    return suite


def synthetic() -> tuple[Suite, Synthesis]:
    with st.sidebar, st.container(gap="xsmall"):
        chosen = record_controls.to_average()
        components = suite_controls.choose_components(paired=False)
        polarised = components != "single" and suite_controls.choose_polarised()
        target = suite_controls.choose_scaling(recorded=False)
        settings = suite_controls.choose_waves(target) | {"source": "synthetic"}
    if not chosen.records:
        raise InputError(
            msg("No record is in this group. Widen “near”, or choose records by hand.")
        )
    suite = make(
        chosen.records, target=target, components=components, polarised=polarised, **settings
    )
    assert suite.model
    history = (*suite.history, chosen.note) if chosen.note else suite.history
    return replace(suite, history=history), Synthesis(suite.model, chosen, settings)


def recorded() -> tuple[Suite, list[Record]]:
    with st.sidebar, st.container(gap="xsmall"):
        records = record_controls.to_fit()
        components = suite_controls.choose_components(paired=all(record.h2 for record in records))
        target = suite_controls.choose_scaling(recorded=True)
        duration_s = suite_controls.choose_length()
    if not records:
        raise InputError(msg("Choose one or more records."))
    library.cite(*records)
    return make(records, target=target, components=components, duration_s=duration_s), records
