"""Rings around an epicentre for each level of shaking, and the stations inside them."""

import streamlit as st

from core.errors import InputError
from core.model.message import msg
from core.model.sites import Sites
from core.trigger import lines, survey
from core.trigger.lines import INTENSITY_LEVELS, LINES, PGA_LEVELS
from pages.server.cache import cached
from pages.trigger_map import epicentre, network, views
from pages.trigger_map.method import METHOD
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "map": msg("Map"),
    "list": msg("Collection list"),
    "observed": msg("What was observed"),
    "lines": controls.Group(
        msg("Yoshimi's lines"), {"lines": msg("Magnitude and distance"), "paper": msg("His tables")}
    ),
    "refit": msg("Refit the lines"),
}
DEFAULT_RINGS = (*PGA_LEVELS, "liquefaction")

show.uses(METHOD)
tab, panel = controls.tabs("map.tab", TABS)
refit, basis, troubles = None, "", list[str]()
places = observations = Sites.named([])
# A control is drawn only on the tabs on which it does something.
has_rings = tab in ("map", "list", "observed")
with st.sidebar, st.container(gap="xsmall"):
    with controls.hidden(tab == "paper"):
        choice = epicentre.choose(needs_observations=tab == "observed", needs_place=has_rings)
    with controls.hidden(not has_rings and tab != "lines"):
        try:
            places, observations = network.choose_stations(choice)
        except InputError as error:
            troubles.append(str(error))
    with controls.hidden(not has_rings), controls.fold(msg("Rings")):
        names = {slug: line.name for slug, line in LINES.items()}
        chosen = controls.choices("map.rings", msg("Yoshimi's lines"), names, DEFAULT_RINGS)
    with (
        controls.hidden(not has_rings and tab != "refit"),
        controls.fold(msg("Lines of your own"), expanded=tab == "refit"),
    ):
        with controls.hidden(not has_rings):
            use_own = controls.toggle("map.own", msg("Draw the map with them"))
        try:
            if use_own or tab == "refit":
                refit, basis = network.choose_refit()
        except InputError as error:
            troubles.append(str(error))

own = refit.lines if refit and use_own else {}
drawn = own | {slug: LINES[slug] for slug in chosen}
found = cached(survey.survey, places, choice.source, drawn, choice.pga_field(observations))
listed = (
    {slug: LINES[slug] for slug in (*INTENSITY_LEVELS, "liquefaction")} if tab == "list" else {}
)
# A JMA magnitude that is derived from Mw changes no decision.
derived = choice.source.scale_notice if choice.source.from_mw else ""
notices = lines.notices(choice.source, {**found.lines, **listed})
notes = views.Notes(
    [
        *troubles,
        msg("Simulated stations are among these.") if places.simulated.any() else "",
        *(refit.notes if refit and own else ()),
        *(notice for notice in notices if notice != derived),
    ],
    [derived, *places.notes, found.stations.left_out_note],
)
with panel, show.guard():
    if tab == "map":
        views.range_map(choice, found, notes)
    elif tab == "list":
        views.collection_list(found, notes)
    elif tab == "observed":
        views.observed(found, notes)
    elif tab == "lines":
        views.lines_chart(found)
    elif tab == "paper":
        views.printed_tables()
    elif refit:
        views.refitted(refit, basis, choice.source.magnitude)
    else:
        raise InputError(troubles[-1])
