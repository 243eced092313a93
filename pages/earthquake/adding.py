"""Giving an event to the records, tables and faults that have none."""

from functools import partial

import streamlit as st

from core.errors import InputError
from core.io import faults
from core.io.source import Source
from core.io.tables import read_table
from core.model.event import Event
from core.model.message import msg
from core.model.record import Record
from core.project import events as decisions
from core.project.events import Earthquake
from pages.earthquake import editing
from pages.earthquake.editing import as_it_is_now
from pages.pickers import library, new_events, observed, tables
from pages.state import view
from pages.ui import forms, show
from pages.ui.forms import Typed


def without_event() -> list[Record]:
    records = library.catalogue().records.values()
    return [record for record in records if not record.event.id and record.origin == "recorded"]


def _take(source: Source) -> None:
    if faults.recognise(source):
        new_events.load_fault(source)
        return
    table = read_table(source)
    if not tables.kept_mapping(table).is_peaks_of_one_event():
        raise InputError(
            msg("it needs one earthquake's latitudes, longitudes, and peaks, SA or intensities")
        )
    view.library().add_table(table)


def _make(typed: Typed) -> str:
    fields, chosen = editing.event_changes(typed, Event()), typed.values
    members = chosen["records"], chosen["tables"]
    event_id = decisions.create(view.library(), fields, *members, chosen["fault_file"])
    return new_events.follow(event_id, chosen["tables"])


def _join(quake: Earthquake, typed: Typed) -> str:
    records, table_ids = typed.values["records"], typed.values["tables"]
    event_id = decisions.assign(view.library(), as_it_is_now(quake), records, table_ids)
    return new_events.follow(event_id, table_ids)


def draw(quake: Earthquake | None) -> None:
    """Tables of peaks, and records that have no event, into this event or a new one."""
    with st.sidebar:
        tables.uploader("peaks", msg("Upload a table of peaks, or a fault"), _take)
        if quake:
            _removals(quake)
    show.sentence(
        msg(
            "A table of stations and peaks, or records whose files name no earthquake, can be "
            "given an event. They are then mapped like any others."
        )
    )
    free, records = observed.tables_without_event(), without_event()
    described = new_events.fault_files()
    with forms.form("add", clears=True) as form:
        first, second, third = st.columns(3, gap="xsmall")
        with first:
            form.choices("tables", msg("Tables"), free, list(free)[-1:])
        with second:
            usual = editing.ticked_among(records) or ([] if free else [r.id for r in records])
            form.choices("records", msg("Records"), editing.record_titles(records), usual)
        with third:
            form.choice(
                "fault_file",
                msg("Fault"),
                {"": msg("None")} | described,
                next(reversed(described), ""),
                help=msg("Whatever you leave blank is taken from its file."),
            )
        editing.event_fields(form, Event())
        with st.container(horizontal=True):
            form.submit(msg("Make a new event"), _make)
            if quake and not quake.is_simulated:
                label = msg("Add to {event} instead", event=quake.title)
                form.submit(label, partial(_join, quake), key="join", type="secondary")


def _removals(quake: Earthquake) -> None:
    def release(table_id: str) -> str:
        decisions.release_table(view.library(), as_it_is_now(quake), table_id)
        return msg("The table is out of the event, which keeps its description and its fault.")

    def delete() -> str:
        decisions.delete(view.library(), as_it_is_now(quake))
        return msg("The event is deleted.")

    held = observed.tables_of(quake)
    for table in held:
        label = msg("Take {table} out of this event", table=table.name)
        forms.change_button(label, f"release-{table.id}", release, table.id, type="tertiary")
    if not (held or quake.records):
        label = msg("Delete this event and its fault")
        forms.change_button(
            label, "delete-event", delete, icon=":material/delete:", type="tertiary"
        )
