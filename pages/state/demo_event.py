"""The demo's large event. It is in the library only while this tab's view needs it."""

import threading

from core.demo import large_event
from core.model.message import msg
from core.model.record import Record
from pages.state import view

_NAMING = ("eqk.event", "record", "rec.selected")
_building = threading.Lock()


def records(*, has_own: bool) -> tuple[Record, ...]:
    """Its records if a setting names it, or if a page opens on it for want of the user's own."""
    named = any(large_event.PREFIX in (view.get(key) or "") for key in _NAMING)
    if view.get("demo") == "0" or not (named or (view.page() in ("eqk", "cmp") and not has_own)):
        return ()
    with _building:
        return large_event.records()


def holds(record: Record) -> bool:
    return record.id.startswith(large_event.PREFIX) and record.origin == "simulated"


def on_offer() -> dict[str, str]:
    """Its entry in a menu of events, which costs nothing until it is chosen."""
    title = msg("{event} (simulated)", event=large_event.NAME)
    return {} if view.get("demo") == "0" else {large_event.EVENT_ID: title}
