"""What does the ground do to the motion?"""

import streamlit as st

from core.model.message import msg
from pages.soil import editor, inputs, profiles, ratios, results
from pages.soil.method import METHOD
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "column": msg("Through the column"),
    "motions": controls.Group(
        msg("In and out"), {"waves": msg("Waveforms"), "spectra": msg("Response spectra")}
    ),
    "transfer": msg("Transfer function"),
    "site": controls.Group(msg("Site ratios"), ratios.VIEWS),
    "profile": msg("Edit the profile"),
}

show.uses(METHOD)
tab, panel = controls.tabs("soi.tab", TABS)
if tab in ratios.VIEWS:
    with panel:
        ratios.draw(tab)
elif tab == "profile":
    with panel:
        editor.draw()
else:
    with st.sidebar, st.container(gap="xsmall"):
        run = inputs.choose(profiles.choose().profile())
    with panel:
        results.draw(tab, run)
