"""The buttons by which a suite leaves: as files, or into the library."""

import streamlit as st

from core.io import solver
from core.model.message import msg, plural
from core.synthesis.suite import Suite
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import say, tr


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
            show.download(msg("Waves as CSV"), f"{suite.slug}.csv", suite.to_csv)
        else:
            offer_zip(msg("Waves as CSV"), "csv", "csv")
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
            disabled=not view.may_edit(),
            on_click=add_to_library,
        )
