"""What the views of one event share: the warnings and download under them, and links."""

import streamlit as st

from core.errors import InputError
from core.model.message import joined, msg, plural
from core.project.events import Earthquake
from core.site.shaking import RankedSites
from pages.earthquake import quantities
from pages.earthquake.quantities import Quantity
from pages.pickers import events
from pages.server import measured
from pages.state import view
from pages.ui import show

VIEW = "eqk.view"
NO_MAP = msg("There is no map, since neither the event nor a station has a position.")


def require_values(found: RankedSites) -> None:
    if not len(found):
        none = msg("No station of this event has this measure.")
        raise InputError(measured.caveat() or joined([none, quantities.left_out_words(found)], " "))


def footer(quake: Earthquake, quantity: Quantity) -> None:
    found = quantity.stations
    unplaced = int((~found.placed).sum())
    lacking = plural(
        "{count} station has no position, and is only in the table.",
        "{count:,} stations have no position, and are only in the table.",
        unplaced,
    )
    warnings = [
        *quantity.warnings,
        *found.notes,
        lacking if unplaced else "",
        _flagged(quake, found),
    ]
    left_out = quantities.left_out_words(found)
    notes = joined([quantity.remark, found.remark, left_out, _edited_words(quake)], " ")
    show.caveat(*warnings)
    said = quantity.exported | {"notes": joined([notes, *warnings, measured.caveat()], " ")}
    show.download_table(
        msg("Download the table"), f"stations-{quake.id}", lambda: found.columns(quake.event, said)
    )
    show.small_print(notes)


def _flagged(quake: Earthquake, found: RankedSites) -> str:
    """A spike or a clipped record may well top the list."""
    shown = set(found.records)
    rows = measured.rows(quake.records) if any(shown) else []
    names = [
        record.name
        for record, row in zip(quake.records, rows, strict=False)
        if row.get("flags") and record.id in shown
    ]
    return msg("Flagged on the Records page: {names}.", names=show.names(names, 5)) if names else ""


def _edited_words(quake: Earthquake) -> str:
    edited = quake.edited and quake.stated
    return msg("The event's description was edited by hand.") if edited else ""


def page_links(quake: Earthquake) -> None:
    def go_to(page: str) -> None:
        data = view.get("eqk.data")
        events.follow(quake.id)
        view.put("eqk.data", data)
        view.put("att.data", None)
        view.put("sit.source", None)
        view.go_to(page)

    with st.container(gap=None):
        show.link(msg("Its shaking at my sites"), "location_on", go_to, "sit")
        show.link(msg("Its attenuation"), "trending_down", go_to, "att")
        show.link(msg("Its trigger map"), "radar", go_to, "map")
