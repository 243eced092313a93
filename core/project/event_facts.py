"""What the user decided of a library's earthquakes, as it is saved.

Each decision is one of the library's "event" facts:

    edit:EVENT     the fields that were changed     merge:EVENT    the event that it is part of
    fault:EVENT    its fault, or {} for none        record:RECORD  the event that it was moved to
    table:TABLE    the event that it is of          file:FILE      a fault loaded among records
    kept:EVENT     true for one that stays though it has no records or tables
    report:EVENT   what a file said of it, which keeps its identity whichever files come and go
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from ..errors import InputError
from ..io import faults
from ..model.event import Event
from ..model.fault import Fault
from ..model.message import msg
from .identity import Report, fault_mismatch

FIELDS = (
    *("name", "magnitude", "magnitude_scale", "moment_magnitude", "stated_source_type"),
    *("latitude_deg", "longitude_deg", "depth_km", "origin_time"),
)


class Decisions:
    """The decisions, parsed. A damaged one is left out, and listed in `problems`."""

    def __init__(self, facts: Mapping[str, Any]) -> None:
        self.edits: dict[str, dict[str, Any]] = {}
        self.reports: dict[str, Report] = {}
        self.faults: dict[str, Fault | None] = {}
        self.files: dict[str, Fault] = {}
        self.merges: dict[str, str] = {}
        self.moved: dict[str, str] = {}
        self.tables: dict[str, str] = {}
        self.kept: list[str] = []
        self.problems: list[str] = []
        for key, value in facts.items():
            try:
                self._take(*key.partition(":")[::2], value)
            except (InputError, KeyError, TypeError, ValueError, AttributeError):
                self.problems.append(
                    msg("The saved entry {key} is damaged, and is not used.", key=key)
                )

    def _take(self, kind: str, key: str, value: Any) -> None:
        links = {"merge": self.merges, "record": self.moved, "table": self.tables}
        if kind in links:
            links[kind][key] = value.strip()
        elif kind == "kept":
            self.kept.append(key)
        elif kind == "edit":
            self.edits[key] = _parsed(value)
        elif kind == "report":
            span = value["span_s"] and (float(value["span_s"][0]), float(value["span_s"][1]))
            self.reports[key] = Report(Event(**_parsed(value["event"])), span)
        elif kind == "fault":
            self.faults[key] = faults.from_plain(value) if value else None
        elif kind == "file":
            self.files[key] = faults.from_plain(value)

    def merged_into(self, event_id: str) -> str:
        """The event that this one was merged into, or itself."""
        path = [event_id]
        while (after := self.merges.get(path[-1])) and after not in path:
            path.append(after)
        # Two colleagues may each have merged one into the other.
        return min(path[path.index(after) :]) if after else path[-1]

    def parts_of(self, event_id: str) -> tuple[str, ...]:
        """The other events that were merged into this one."""
        return tuple(part for part in self.merges if self.merged_into(part) == event_id != part)

    def fault_of(self, event: Event) -> Fault | None:
        for event_id in (event.id, *self.parts_of(event.id)):
            if event_id in self.faults:
                return self.faults[event_id]
        return next((fault for fault in self.files.values() if _is_of(fault, event)), event.fault)


def _is_of(fault: Fault, event: Event) -> bool:
    """Whether a fault's file gives this event's origin time, and lies at its epicentre."""
    is_checkable = fault.origin_time and event.origin_time and event.epicentre
    return bool(is_checkable) and not fault_mismatch(fault, event)


def _parsed(fields: Mapping[str, Any]) -> dict[str, Any]:
    found = {name: fields[name] for name in FIELDS if name in fields}
    if found.get("origin_time"):
        found["origin_time"] = datetime.fromisoformat(found["origin_time"])
    if not isinstance(Event(**found).name, str):
        raise TypeError("a name is text")
    return found


def as_plain(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value.isoformat() if isinstance(value, datetime) else value
        for name, value in fields.items()
        if name in FIELDS
    }
