"""Which of the demo's records this tab's view has. They give way to a project's own data."""

import threading
from functools import cache

from core.demo import large_event
from core.model.message import msg
from core.model.record import Record
from core.project import events
from core.project.library import Library
from pages.server import background
from pages.state import view

KEY = "demo"
_NAMING = ("eqk.event", "record", "rec.selected")
# A table of peaks is data enough for the first, and the second open on the large event.
_EVENT_PAGES, _LARGE_EVENT_PAGES = ("eqk", "sit", "att", "map"), ("eqk", "sit", "cmp", "soi")
_building = threading.Lock()


def has_own_data() -> bool:
    library, team = view.library(), background.team_contents()
    has_event = view.page() in _EVENT_PAGES and any(
        key.startswith(("table:", "kept:")) for key in library.facts("event")
    )
    has_records = any(record.origin != "synthetic" for record in library.uploads.values())
    return bool(has_records or (team and team.records) or has_event)


def is_shown() -> bool:
    return {"1": True, "0": False}.get(view.get(KEY) or "", not has_own_data())


def records() -> tuple[Record, ...]:
    """All of them while the demo is shown. Once it has given way, those that the view names."""
    if view.get(KEY) == "0":
        return ()
    named = {part for text in view.settings().values() for part in text.split(",")}
    usual = background.demo_records().values()
    large: tuple[Record, ...] = ()
    opens_on_it = view.page() in _LARGE_EVENT_PAGES and not has_own_data()
    if opens_on_it or any(large_event.PREFIX in (view.get(key) or "") for key in _NAMING):
        with _building:
            large = large_event.records()
    if is_shown():
        return *usual, *large
    event_ids = _event_ids()
    return tuple(
        record
        for record in (*usual, *large)
        if named & {record.id, event_ids.get(record.id, record.event.id)} - {""}
    )


@cache
def _event_ids() -> dict[str, str]:
    found = events.catalogue(Library(), list(background.demo_records().values())).records
    return {key: record.event.id for key, record in found.items()}


def holds(record: Record) -> bool:
    is_large = record.id.startswith(large_event.PREFIX) and record.origin == "simulated"
    return is_large or record.id in background.demo_records()


def on_offer() -> dict[str, str]:
    """The large event's entry in a menu of events, which costs nothing until it is chosen."""
    title = msg("{event} (simulated)", event=large_event.NAME)
    return {large_event.EVENT_ID: title} if is_shown() else {}
