"""A library's earthquakes: its records joined into events, and the ways to change those."""

import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..digest import identifier
from ..errors import InputError
from ..io import faults
from ..model.event import Event
from ..model.fault import Fault
from ..model.message import joined, msg
from ..model.record import Record
from .event_facts import FIELDS, Decisions, as_plain
from .identity import Joiner, Report, origin_span_s, stray_fault_note
from .library import Library

# Each record's copy that has its joined event. Reusing it keeps the distances cached in it.
_WITH_EVENT: "weakref.WeakKeyDictionary[Record, Record]" = weakref.WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Earthquake:
    """One event with all that is known of it. `stated` is each description that its files give."""

    event: Event
    records: tuple[Record, ...]
    stated: tuple[Event, ...]
    table_ids: tuple[str, ...]
    edited: tuple[str, ...]
    merged_ids: tuple[str, ...]
    # Whether the user has edited it, or merged or moved records into it.
    is_changed: bool
    report: Report | None
    # Whether it stays though it has no records or tables.
    is_kept: bool

    @property
    def id(self) -> str:
        return self.event.id

    @cached_property
    def is_simulated(self) -> bool:
        return any(record.origin != "recorded" for record in self.records)

    @property
    def title(self) -> str:
        label = self.event.label or msg("Unnamed event")
        return msg("{event} (simulated)", event=label) if self.is_simulated else label


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`records` keeps the library's order. `loose_faults` were loaded, and have no event yet."""

    records: dict[str, Record]
    earthquakes: dict[str, Earthquake]
    aliases: Mapping[str, str]
    loose_faults: dict[str, Fault]
    problems: tuple[str, ...]

    def find(self, event_id: str | None) -> Earthquake | None:
        """By its identity, or by one that it had before a merge or has in a colleague's library."""
        return self.earthquakes.get(event_id or "") or self.earthquakes.get(
            self.aliases.get(event_id or "", "")
        )

    def of_table(self, table_id: str) -> Earthquake | None:
        return next(
            (quake for quake in self.earthquakes.values() if table_id in quake.table_ids), None
        )


def catalogue(library: Library, shared: Sequence[Record] = ()) -> Catalogue:
    """The library's records, each with its event's identity, edits and fault, and those events.

    Records join by what their files state, so no edit moves one to another event. The result
    depends only on `shared` and on the library's edition.
    """
    facts = Decisions(library.facts("event"))
    records = dict(library.records(shared))
    stated = {record.id: record for record in shared} | dict(library.uploads)
    joiner = Joiner()
    for event_id, report in facts.reports.items():
        joiner.add(event_id, report)
    members: dict[str, list[str]] = {}
    for key, record in records.items():
        found = facts.moved.get(key) or joiner.identify(_report(stated[key], record), key)
        members.setdefault(facts.merged_into(found), []).append(key)
    members.pop("", None)
    for event_id in (*facts.tables.values(), *facts.kept):
        members.setdefault(facts.merged_into(event_id), [])
    earthquakes = {}
    for event_id, keys in members.items():
        pairs = [(stated[key].event, records[key]) for key in keys]
        first = next(iter(joiner.reports.get(event_id, ())), None)
        earthquakes[event_id] = quake = _earthquake(library, event_id, pairs, first, facts)
        records |= {record.id: record for record in quake.records}
    aliases = {**joiner.aliases, **facts.merges}
    used = {quake.event.fault.digest for quake in earthquakes.values() if quake.event.fault}
    return Catalogue(
        records,
        earthquakes,
        {alias: facts.merged_into(event_id) for alias, event_id in aliases.items()},
        {key: fault for key, fault in facts.files.items() if fault.digest not in used},
        tuple(facts.problems),
    )


def _report(stated: Record, edited: Record) -> Report:
    """What a record joins an event by: its file's report, or else its edits bar the magnitude."""
    report = Report.of(stated)
    if report.tells_apart or edited is stated:
        return report
    typed = Report.of(edited)
    sizeless = replace(typed, event=replace(typed.event, magnitude=None, magnitude_scale=""))
    return sizeless if typed.tells_apart else typed


def _earthquake(
    library: Library,
    event_id: str,
    pairs: Sequence[tuple[Event, Record]],
    report: Report | None,
    facts: Decisions,
) -> Earthquake:
    stated = tuple(dict.fromkeys(event for event, _ in pairs))
    distinct = list(dict.fromkeys(record.event for _, record in pairs))
    edits = facts.edits.get(event_id, {})
    ranked = sorted(distinct, key=lambda event: (event not in stated, -_precision(event)))
    common = replace(
        Event(id=event_id).filled_from(ranked or ([report.event] if report else [])), **edits
    )
    fault = facts.fault_of(common)
    of_fault = replace(Event.of_fault(fault), name="") if fault else Event()
    common = replace(common, fault=fault).filled_from([of_fault])
    events = {
        event: replace(event.filled_from([common]), **edits).filled_from([of_fault])
        for event in distinct
    }

    def with_event(record: Record) -> Record:
        # A record's own edits outrank its event's.
        changed = library.edits.get(record.id, ())
        own = {name: getattr(record.event, name) for name in FIELDS if f"event.{name}" in changed}
        event = replace(events[record.event], **own, id=event_id, fault=common.fault)
        if (known := _WITH_EVENT.get(record)) is None or known.event != event:
            known = _WITH_EVENT[record] = replace(record, event=event)
        return known

    merged_ids = facts.parts_of(event_id)
    return Earthquake(
        common,
        tuple(with_event(record) for _, record in pairs),
        tuple(event for event in stated if event != Event()),
        tuple(key for key, owner in facts.tables.items() if facts.merged_into(owner) == event_id),
        tuple(edits),
        merged_ids,
        bool(edits or merged_ids) or any(record.id in facts.moved for _, record in pairs),
        report,
        event_id in map(facts.merged_into, facts.kept),
    )


def _precision(event: Event) -> int:
    return 0 if event.origin_time is None else 1 + bool(event.origin_time.second)


def _described(event: Event) -> dict[str, Any]:
    """All that is known of an event, as an edit is saved."""
    return as_plain({name: value for name, value in vars(event).items() if value not in (None, "")})


def _report_fact(report: Report) -> dict[str, Any]:
    return {"event": as_plain(vars(report.event)), "span_s": report.span_s and list(report.span_s)}


def _decide(
    library: Library, quakes: Iterable[Earthquake], changes: dict[str, Any], what: str
) -> None:
    """Save a decision, and each named event's report, which keeps that event's id stable."""
    reports = {f"report:{quake.id}": _report_fact(quake.report) for quake in quakes if quake.report}
    library.set_facts("event", reports | changes, what)


def edit(library: Library, quake: Earthquake, changes: Mapping[str, Any]) -> None:
    """Change some of `FIELDS` for every record of an event, those yet to come included."""
    what = msg("Edited the event {event}", event=replace(quake.event, **changes).label)
    key = f"edit:{quake.id}"
    with library.together(what):
        merged = {**library.facts("event").get(key, {}), **as_plain(changes)}
        _decide(library, [quake], {key: merged}, what)
        # Records' own edits of the same fields would hide this later one.
        for name, value in changes.items():
            field = f"event.{name}"
            if own := [r for r in quake.records if field in library.edits.get(r.id, ())]:
                library.edit(own, {field: value})


def restore(library: Library, quake: Earthquake) -> None:
    """Back to what its files state: no edits, and nothing merged into it or moved to it."""
    facts = library.facts("event")
    undone = [f"edit:{quake.id}", *(f"merge:{part}" for part in quake.merged_ids)]
    undone += [key for record in quake.records if (key := f"record:{record.id}") in facts]
    what = msg("Restored the event {event} to what its files state", event=quake.event.label)
    _decide(library, [], dict.fromkeys(undone), what)


def merge(library: Library, parts: Sequence[Earthquake], whole: Earthquake) -> None:
    """Make one event of several. Every record takes the description of `whole`."""
    changes: dict[str, Any] = {
        f"merge:{part.id}": whole.id for part in parts if part.id != whole.id
    }
    if not changes:
        raise InputError(msg("Choose another event to merge into this one."))
    changes[f"edit:{whole.id}"] = _described(whole.event)
    labels = joined(part.event.label for part in parts)
    what = msg("Merged {parts} into {whole}", parts=labels, whole=whole.event.label)
    _decide(library, [*parts, whole], changes, what)


def split(library: Library, quake: Earthquake, record_ids: Sequence[str], name: str) -> str:
    """Move some records to a new event, described as their own files are. Gives its id."""
    if not record_ids or {record.id for record in quake.records} <= set(record_ids):
        raise InputError(msg("Choose some of the event's records, but not all."))
    return create(library, {"name": name or f"{quake.event.label} (2)"}, record_ids)


def create(
    library: Library,
    fields: Mapping[str, Any],
    record_ids: Sequence[str] = (),
    table_ids: Sequence[str] = (),
    fault_key: str | None = None,
) -> str:
    """A new event, described by some of `FIELDS`, for records and tables. Gives its id.

    `fault_key` names one of the `loose_faults`, whose file gives whatever `fields` do not.
    """
    fault = Decisions(library.facts("event")).files.get(fault_key or "")
    event = Event(**fields).filled_from([Event.of_fault(fault)] if fault else [])
    members = [] if fault and not (record_ids or table_ids) else _members(record_ids, table_ids)
    if not event.label:
        raise InputError(msg("Give the new event a name, an origin time or a magnitude."))
    content = repr([members, sorted(library.facts("event"))]).encode()
    event_id = identifier(event.name or "event", content)
    changes: dict[str, Any] = dict.fromkeys(members, event_id)
    changes[f"edit:{event_id}"] = _described(event)
    if fault:
        fault = fault.nearest_reading(event.epicentre)
        if doubt := stray_fault_note(fault, event):
            raise InputError(doubt)
        changes[f"fault:{event_id}"], changes[f"kept:{event_id}"] = faults.as_plain(fault), True
        changes[f"{faults.LOADED}{fault_key}"] = None
        if event.origin_time:
            # As a file's report and not an edit, so that its records join it and keep their Mj.
            report = Report(event, origin_span_s(event.origin_time))
            changes[f"report:{event_id}"] = _report_fact(report)
            changes[f"edit:{event_id}"] = _described(Event(**{**fields, "name": event.name}))
    _decide(library, [], changes, msg("Made the event {event}", event=event.label))
    return event_id


def assign(
    library: Library,
    quake: Earthquake,
    record_ids: Sequence[str] = (),
    table_ids: Sequence[str] = (),
) -> str:
    """Say that records, or tables of stations and peaks, are of an event. Gives its id."""
    what = msg("Added data to the event {event}", event=quake.event.label)
    _decide(library, [quake], dict.fromkeys(_members(record_ids, table_ids), quake.id), what)
    return quake.id


def _members(record_ids: Sequence[str], table_ids: Sequence[str]) -> list[str]:
    if not (record_ids or table_ids):
        raise InputError(msg("Choose a table or some records."))
    return [*(f"record:{key}" for key in record_ids), *(f"table:{key}" for key in table_ids)]


def release_table(library: Library, quake: Earthquake, table_id: str) -> None:
    """Take a table out of its event. The event stays, with its description and its fault."""
    changes: dict[str, Any] = {f"table:{table_id}": None}
    if not quake.records:
        changes |= {f"kept:{quake.id}": True, f"edit:{quake.id}": _described(quake.event)}
    _decide(library, [], changes, msg("Took a table out of its event"))


def delete(library: Library, quake: Earthquake) -> None:
    """Delete an event that has no records or tables."""
    kept = dict.fromkeys(f"kept:{event_id}" for event_id in (quake.id, *quake.merged_ids))
    _decide(library, [], kept, msg("Deleted the event {event}", event=quake.event.label))


def offer_fault(library: Library, quake: Earthquake, fault: Fault) -> str:
    """Give an event a fault, unless it seems to be another earthquake's.

    Then it waits among the `loose_faults`, and the result says why. Otherwise that is "".
    """
    fault = fault.nearest_reading(quake.event.epicentre)
    if doubt := stray_fault_note(fault, quake.event):
        _decide(library, [], faults.as_loaded(fault), msg("Set a doubtful fault aside"))
    else:
        set_fault(library, quake, fault)
    return doubt


def set_fault(library: Library, quake: Earthquake, fault: Fault | None) -> None:
    """Give an event its fault, or with None take away whichever it has."""
    label = quake.event.label
    what = (
        msg("Set the fault of {event}", event=label)
        if fault
        else msg("Removed the fault of {event}", event=label)
    )
    _decide(library, [quake], {f"fault:{quake.id}": faults.as_plain(fault) if fault else {}}, what)


def discard_fault(library: Library, key: str) -> None:
    """Drop one of the catalogue's `loose_faults`."""
    _decide(library, [], {faults.LOADED + key: None}, msg("Discarded a loaded fault"))
