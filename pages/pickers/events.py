"""The one earthquake that the Earthquake, Sites, Attenuation and trigger map pages follow."""

from collections import Counter
from collections.abc import Iterable

import streamlit as st

from core.model.event import Event
from core.model.message import msg
from core.project.events import Earthquake
from pages.pickers import library, tables
from pages.state import demo, view
from pages.ui import controls

KEY = "eqk.event"
TABLE_KEY = "eqk.table"
_OF_THE_EVENT = (
    *("eqk.view", "eqk.stations", "eqk.plane", "eqk.depth", "eqk.type", "eqk.data"),
    *("att.m", "att.depth", "att.type", "att.distance", "att.only.events"),
    *("map.lat", "map.lon", "map.m", "map.depth", "map.view", "sit.view"),
)


def earthquakes() -> dict[str, Earthquake]:
    """The library's events: the user's own first, and of those the best recorded first."""
    held, every = tables.tables().keys(), library.catalogue().earthquakes.values()
    found = [
        quake for quake in every if quake.records or quake.is_kept or held & set(quake.table_ids)
    ]
    return {quake.id: quake for quake in sorted(found, key=_rank)}


def _rank(quake: Earthquake) -> tuple[bool, bool, int]:
    size = len(quake.records) + 1000 * len(quake.table_ids)
    return not is_own(quake), quake.event.epicentre is None, -size


def is_own(quake: Earthquake) -> bool:
    """Whether it has data of the user's or the team's, and not only the demo's or made-up waves."""
    return bool(quake.table_ids or quake.is_kept) or any(
        record.origin != "synthetic" and not library.is_demo(record) for record in quake.records
    )


def _seen_ids() -> set[str | None]:
    """The events that this visitor has followed while they were in the library."""
    return st.session_state.setdefault("events_had", set())


def _wanted() -> str | None:
    """The id in the settings, which a link may give before its event is loaded.

    The id of an event that was here and has been removed is dropped.
    """
    wanted, seen = view.get(KEY), _seen_ids()
    if library.catalogue().find(wanted):
        seen.add(wanted)
    elif wanted in seen:
        follow(None)
        return None
    return wanted


def followed() -> Earthquake | None:
    """The event that was chosen, or else the user's own. None on the untouched demo."""
    found, chosen = earthquakes(), library.catalogue().find(_wanted())
    if chosen and chosen.id in found:
        return chosen
    first = next(iter(found.values()), None)
    return first if first and is_own(first) else None


def follow(event_id: str | None) -> None:
    """Choose the event. Settings that belonged to the last one go back to their defaults."""
    view.put(KEY, event_id)
    view.clear(f"{TABLE_KEY}.")
    for key in _OF_THE_EVENT:
        view.put(key, None)


def follow_loaded(record_ids: Iterable[str]) -> None:
    """After an upload: turn to the event that most of it is of, unless it adds to the followed."""
    catalogue, wanted = library.catalogue(), _wanted()
    loaded = Counter(
        catalogue.records[key].event.id for key in record_ids if key in catalogue.records
    )
    del loaded[""]
    current = catalogue.find(wanted)
    # A link that names an event which has yet to come keeps waiting for it.
    if loaded and (current.id not in loaded if current else wanted is None):
        follow(loaded.most_common(1)[0][0])
        _seen_ids().add(view.get(KEY))


def of_table(table_id: str) -> Event | None:
    """The event that the user gave a table of stations and peaks."""
    quake = library.catalogue().of_table(table_id)
    return quake.event if quake else None


def choose() -> Earthquake | None:
    """The menu of events, which opens on the followed one. None if the library has no event."""
    found, wanted = earthquakes(), _wanted()
    if not found:
        return None
    current = followed() or next(iter(found.values()))
    if wanted and library.catalogue().find(wanted) is None:
        library.missing(
            msg("event {name}", name=wanted), msg("{title} is shown instead.", title=current.title)
        )
    elif is_own(current):
        view.put(KEY, current.id)  # a colleague's first event may be another
        _seen_ids().add(current.id)
    titles = {event_id: quake.title for event_id, quake in found.items()}
    titles |= {key: title for key, title in demo.on_offer().items() if key not in titles}
    binding = controls.Binding(KEY, current.id, lambda slug: follow(slug or next(iter(found))))
    controls.choice(binding, msg("Earthquake"), titles)
    return current
