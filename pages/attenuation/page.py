"""Published attenuation laws on common axes, with data drawn on them and fitted."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.model.message import msg
from pages.attenuation import curves, fitting, listings, method, ranking, sidebar, spectra
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "curves": controls.Group(
        msg("How it falls off"),
        {
            "classes": msg("M 5 to 8 together"),
            "distance": msg("Against distance"),
            "magnitude": msg("Against magnitude"),
        },
    ),
    "spectra": controls.Group(
        msg("By period"),
        {
            "spectrum": msg("Response spectrum"),
            "beta": msg("Amplification against distance"),
            "ratios": msg("Gain from the worst direction"),
        },
    ),
    "residuals": msg("Which law fits"),
    "fit": msg("A law of your own"),
    "tables": controls.Group(
        msg("The laws in numbers"),
        {"scenario": msg("Every law's value"), "paper": msg("Kawashima's coefficients")},
    ),
}
VIEWS: dict[str, Callable[[sidebar.AttenuationView], None]] = {
    "distance": partial(curves.against, along="distance_km"),
    "magnitude": partial(curves.against, along="magnitude"),
    "classes": curves.by_magnitude_class,
    "spectrum": spectra.spectrum,
    "beta": spectra.beta,
    "ratios": spectra.ratios,
    "residuals": ranking.residuals,
    "fit": fitting.own_law,
    "scenario": listings.every_law,
    "paper": listings.coefficients,
}

show.uses(method.method())
tab, panel = controls.tabs("att.tab", TABS, sidebar.usual_tab())
with st.sidebar, st.container(gap="xsmall"):
    chosen = sidebar.choose(tab)
with panel, show.guard():
    VIEWS[tab](chosen)
