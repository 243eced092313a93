"""How do these records differ?"""

import streamlit as st

from core.model.message import msg
from pages.compare import chosen, export, motions, spectra, yielding
from pages.compare.method import METHOD
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "waves": msg("Waveforms"),
    "response": controls.Group(msg("Response spectra"), spectra.VIEWS),
    "fourier": msg("Fourier spectra"),
    "husid": msg("Duration (Husid)"),
    "yielding": controls.Group(msg("A structure that yields"), yielding.VIEWS),
}

show.uses(METHOD)
tab, panel = controls.tabs("cmp.tab", TABS)
with st.sidebar:
    members = chosen.choose(with_worst_direction=tab != "strength")
    view_controls = st.container()
    overlays = None
    if tab not in yielding.VIEWS:
        overlays = spectra.choose(members, is_shown=tab in spectra.VIEWS)
with panel:
    if overlays is None:
        yielding.draw(tab, members, view_controls)
    elif tab == "waves":
        motions.waveforms(members, view_controls)
    elif tab == "fourier":
        motions.fourier(members, view_controls)
    elif tab == "husid":
        motions.husid(members, view_controls)
    else:
        spectra.draw(tab, members, overlays)
    show.caveat(*members.warnings)
    show.caption(members.remark)
    if overlays:
        export.offer(members, overlays)
