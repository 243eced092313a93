"""How do these records differ?"""

import streamlit as st

from core.model.message import msg
from pages.compare import chosen, export, motions, site, spectra
from pages.compare.method import METHOD
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "waves": msg("Waveforms"),
    "response": controls.Group(msg("Response spectra"), spectra.VIEWS),
    "fourier": msg("Fourier spectra"),
    "husid": msg("Duration (Husid)"),
    "site": controls.Group(msg("Site ratios"), site.VIEWS),
}

show.uses(METHOD)
tab, panel = controls.tabs("cmp.tab", TABS)
if tab in site.VIEWS:
    with panel:
        site.draw(tab)
else:
    with st.sidebar:
        members = chosen.choose()
        view_controls = st.container()
        overlays = spectra.choose(members, expanded=tab in spectra.VIEWS)
    with panel:
        if tab == "waves":
            motions.waveforms(members, view_controls)
        elif tab == "fourier":
            motions.fourier(members, view_controls)
        elif tab == "husid":
            motions.husid(members, view_controls)
        else:
            spectra.draw(tab, members, overlays)
        show.caveat(*members.warnings)
        show.caption(members.remark)
        export.offer(members, overlays)
