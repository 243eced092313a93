"""How hard was each of my sites shaken, and which do I inspect first?"""

import streamlit as st

from core.model.message import msg
from pages.sites import inputs, skill, views
from pages.sites.method import METHOD
from pages.ui import controls, show

TABS = {
    "map": msg("Map"),
    "list": msg("Inspection list"),
    "skill": msg("How good is the estimate?"),
}

show.uses(METHOD)
tab, panel = controls.tabs("sit.tab", TABS)
with st.sidebar:
    of_shaking, of_sites = st.container(gap="xsmall"), st.container(gap="xsmall")
with panel:
    with of_sites:
        own = None if tab == "skill" else inputs.choose_list()
    with of_shaking:
        shaking = inputs.choose_shaking(own)
        measure = None if tab == "list" else inputs.choose_measure(shaking)
    if measure and tab == "skill":
        skill.draw(shaking, measure)
    else:
        with of_sites:
            facilities = inputs.with_added(own, shaking)
        if measure:
            views.overview(shaking, facilities, measure)
        else:
            views.inspection_list(shaking, facilities)
