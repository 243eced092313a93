"""Where was it strongest?"""

import streamlit as st

from core.errors import InputError
from core.model.message import msg, plural
from pages.earthquake import adding, distance, editing, fault, long_period, strongest
from pages.earthquake.method import METHOD
from pages.pickers import events, library, new_events, observed
from pages.ui import controls, show

TABS: dict[str, str | controls.Group] = {
    "map": msg("Map"),
    "distance": msg("Against distance"),
    "long": msg("Long-period motion"),
    "fault": msg("Fault"),
    "event": controls.Group(msg("Edit the event"), editing.VIEWS),
}


def waiting() -> list[str]:
    """A sentence for each kind of data that was loaded, and is in no event."""
    catalogue = library.catalogue()
    records = len(adding.without_event())
    peaks = len(observed.tables_without_event())
    faults = len(catalogue.loose_faults)
    counted = {
        plural(
            "{count} record has no event: give it one under “Edit the event”.",
            "{count:,} records have no event: give them one under “Edit the event”.",
            records,
        ): records,
        plural(
            "{count} table of stations has no event: give it one under “Edit the event”.",
            "{count} tables of stations have no event: give them one under “Edit the event”.",
            peaks,
        ): peaks,
        plural(
            "{count} loaded fault has no event: choose it under “Fault”.",
            "{count} loaded faults have no event: choose them under “Fault”.",
            faults,
        ): faults,
    }
    return [*(sentence for sentence, count in counted.items() if count), *catalogue.problems]


show.uses(METHOD)
with st.sidebar:
    quake = events.choose()
    show.caveat(*waiting())
    new_events.offer()
tab, panel = controls.tabs("eqk.tab", TABS, "map" if observed.has_data(quake) else "add")
with panel:
    if tab == "add":
        adding.draw(quake)
    elif quake is None:
        raise InputError(
            msg(
                "There is no earthquake yet. Load its records on the Records page, or give data "
                "an event under “Edit the event”."
            )
        )
    elif tab == "map":
        strongest.draw(quake)
    elif tab == "distance":
        distance.draw(quake)
    elif tab == "long":
        long_period.draw(quake)
    elif tab == "fault":
        fault.draw(quake)
    else:
        editing.draw(tab, quake)
