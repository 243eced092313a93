"""How the motion of one record, and of many, depends on direction."""

import streamlit as st

from core.measures import direction
from core.model.message import msg
from pages.direction import ductility, ground, pooled, pulse, spectra
from pages.direction.method import METHOD
from pages.direction.pair import Pair
from pages.pickers import library
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "turn": msg("Turn the axis"),
    "peaks": controls.Group(
        msg("Peaks and pulse"), {"peaks": msg("Peaks all round"), "pulse": msg("Velocity pulse")}
    ),
    "spectra": controls.Group(
        msg("Spectra"),
        {
            "envelope": msg("All directions"),
            "ratios": msg("Worst over recorded"),
            "heat": msg("Period by angle"),
            "rotd": msg("RotD50 and RotD100"),
        },
    ),
    "axis": controls.Group(
        msg("A structure"), {"axis": msg("Structure's axis"), "ductility": msg("Ductility")}
    ),
    "library": msg("Many records"),
}
VIEWS = {
    "turn": ground.turn,
    "peaks": ground.peaks,
    "pulse": pulse.view,
    "envelope": spectra.envelope,
    "ratios": spectra.ratios,
    "heat": spectra.heat,
    "rotd": spectra.rotd,
    "axis": spectra.axis,
    "ductility": ductility.view,
}

show.uses(METHOD)
tab, panel = controls.tabs("dir.tab", TABS)
with st.sidebar, st.container(gap="xsmall"):
    chosen = None if tab == "library" else library.choose_record()
    members = [] if chosen else library.choose_set("dir.set")
    in_band = controls.toggle(
        "dir.band",
        msg("Kawashima's band, 1/3 to 12 Hz"),
        help=msg("Kawashima's statistics are of records filtered so"),
    )
with panel:
    if chosen is None:
        pooled.view(members, in_band)
    else:
        recipe = view.recipe(chosen.id)
        record = cached(direction.prepared, chosen, recipe, in_band)
        library.cite(record)
        VIEWS[tab](Pair(record, recipe.describe(chosen), in_band))
