"""Input motions for design: synthetic waves, real records or a mix, brought to a target."""

import streamlit as st

from core.model.message import msg
from core.synthesis.fitting import SpectrumTarget
from core.synthesis.suite import Suite
from pages.pickers import library
from pages.pickers.suite import choice
from pages.state import view
from pages.synthetic import delivery, model_views
from pages.synthetic.method import METHOD
from pages.ui import controls, show, suite_files

# The views that end with the suite's files.
DELIVERED = {
    "match": delivery.spectra,
    "waves": delivery.before_and_after,
    "checks": delivery.checks,
    "overview": model_views.overview,
    "response": model_views.response,
    "check": model_views.check,
}
TABS: dict[str, str | controls.Group] = {
    "match": controls.Group(
        msg("Do they fit the target?"), {"match": msg("Spectra"), "checks": msg("Table of checks")}
    ),
    "waves": msg("Before and after"),
}
SYNTHETIC_TABS: dict[str, str | controls.Group] = {
    "overview": msg("The waves"),
    **TABS,
    "response": controls.Group(
        msg("Are they like the records?"),
        {
            "response": msg("Response and energy"),
            "check": msg("Time and frequency"),
            "each": msg("Each record"),
            "groups": msg("Shallow and deep"),
            "paper": msg("Hoshiya's records"),
        },
    ),
}


def draw(tab: str, chosen: choice.SuiteChoice) -> None:
    if tab == "paper":
        model_views.printed()
        return
    suite = chosen.suite()
    if tab == "groups":
        model_views.groups(chosen, suite.models()[0])
    elif tab == "each":
        model_views.each(suite.models()[0])
    else:
        DELIVERED[tab](suite)
        deliver(suite, chosen)


def deliver(suite: Suite, chosen: choice.SuiteChoice) -> None:
    suite_files.offer_downloads(suite)
    sources: list[str] = []
    if records := chosen.all_records:
        names = msg("Records: {names}.", names=show.names([record.title for record in records], 6))
        sources = [names, chosen.note, library.describe_set(records)]
    show.small_print(suite.summary(), *suite.notes(), *sources)


show.uses(METHOD)
opened = view.get("syn.tab")
is_table = opened == "paper" and view.get("syn.source") is None
with st.sidebar, st.container(gap="xsmall"), controls.hidden(is_table):
    chosen = choice.choose(model_only=opened in ("each", "groups"))
is_synthetic = chosen.source == "synthetic"
default = "match" if isinstance(chosen.settings["target"], SpectrumTarget) else None
tab, panel = controls.tabs("syn.tab", SYNTHETIC_TABS if is_synthetic else TABS, default)
with panel, show.guard():
    draw(tab, chosen)
