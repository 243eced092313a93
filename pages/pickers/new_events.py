"""Making an event of a loaded fault that holds its hypocentre."""

from collections.abc import Sequence

from core.io import faults
from core.io.source import Source
from core.model.message import joined, msg
from core.project import events as decisions
from core.project.identity import fault_mismatch
from pages.pickers import events, library, observed
from pages.state import view
from pages.ui import forms


def load_fault(source: Source) -> str:
    """Keep an uploaded fault until it has an event. Gives its key among the loose faults."""
    loaded = faults.as_loaded(faults.read_fault(source))
    view.library().set_facts("event", loaded, msg("Added {names}", names=source.name))
    return next(iter(loaded)).removeprefix(faults.LOADED)


def fault_files() -> dict[str, str]:
    """The files of the loose faults that hold a hypocentre, and fit none of the user's events."""
    own = [quake.event for quake in events.earthquakes().values() if events.is_own(quake)]
    return {
        key: fault.source
        for key, fault in library.catalogue().loose_faults.items()
        if fault.hypocentre
        and all(fault_mismatch(fault, event) for event in own if event.epicentre)
    }


def follow(event_id: str, table_ids: Sequence[str]) -> str:
    events.follow(event_id)
    view.put("eqk.tab", None)
    view.put("eqk.data", next(iter(table_ids), None))
    return msg("The data now have an event.")


def offer() -> bool:
    """A button for each fault of a new earthquake, if any. A lone waiting table goes with it."""

    def make(key: str) -> str:
        return follow(decisions.create(view.library(), {}, (), list(lone), key), list(lone))

    waiting = observed.tables_without_event()
    lone = waiting if len(waiting) == 1 else {}
    for key, name in (offered := fault_files()).items():
        label = msg("Make an event of {files}", files=joined([name, *lone.values()]))
        forms.change_button(label, f"make-{key}", make, key, type="primary")
    return bool(offered)
