"""Input motions for design: Hoshiya's synthetic waves or real records, brought to a target."""

import streamlit as st

from core.model.message import msg
from core.synthesis.fitting import SpectrumTarget
from pages.pickers import library
from pages.pickers.suite import choice
from pages.synthetic import delivery, model_views
from pages.synthetic.method import METHOD
from pages.ui import controls, show

DELIVERED = {
    "match": delivery.spectra,
    "waves": delivery.before_and_after,
    "checks": delivery.checks,
}
OF_THE_MODEL = {
    "overview": model_views.overview,
    "response": model_views.response,
    "check": model_views.check,
    "each": model_views.each,
    "paper": model_views.printed,
}
FIT = controls.Group(
    msg("Do they fit the target?"), {"match": msg("Spectra"), "checks": msg("Table of checks")}
)
WAVES = msg("Before and after")
SYNTHETIC_TABS: dict[str, str | controls.Group] = {
    "overview": msg("The waves"),
    "match": FIT,
    "waves": WAVES,
    "response": controls.Group(
        msg("Are they like the records?"),
        {"response": msg("Response and energy"), "check": msg("Time and frequency")},
    ),
    "each": controls.Group(
        msg("The records behind them"),
        {
            "each": msg("Each record"),
            "groups": msg("Shallow and deep"),
            "paper": msg("Hoshiya's records"),
        },
    ),
}


def synthetic() -> None:
    suite, made = choice.synthetic()
    default = "match" if isinstance(suite.scaling, SpectrumTarget) else "overview"
    view, panel = controls.tabs("syn.tab", SYNTHETIC_TABS, default)
    with panel, show.guard():
        if view in DELIVERED:
            DELIVERED[view](suite)
        elif view == "groups":
            model_views.groups(made)
        else:
            OF_THE_MODEL[view](suite, made.model)
    if view not in ("groups", "paper"):
        delivery.offer_downloads(suite)
        model_views.describe(made)


def recorded() -> None:
    suite, records = choice.recorded()
    view, panel = controls.tabs("syn.tab", {"match": FIT, "waves": WAVES})
    with panel, show.guard():
        DELIVERED[view](suite)
    delivery.offer_downloads(suite)
    show.caption(library.describe_set(records))


show.uses(METHOD)
with st.sidebar:
    sources = {"synthetic": msg("Synthetic waves"), "record": msg("Real records")}
    source = controls.choice("syn.source", msg("Make them from"), sources, kind="buttons")
if source == "record":
    recorded()
else:
    synthetic()
