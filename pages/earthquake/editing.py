"""Editing, merging and splitting events."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from core.errors import InputError
from core.io.header import JST
from core.model.event import SCALES, Event, origin_from_text
from core.model.message import msg, plural
from core.model.record import Record
from core.project import events as decisions
from core.project.edits import EDITABLE, SOURCE_TYPE_OPTIONS
from core.project.events import Earthquake
from pages.pickers import events, library
from pages.state import view
from pages.ui import controls, forms, show
from pages.ui.forms import Typed

VIEWS = {
    "edit": msg("Describe"),
    "merge": msg("Merge"),
    "split": msg("Split"),
    "add": msg("Add a table or records"),
}
_PLACE = {
    "latitude_deg": msg("Latitude (°N)"),
    "longitude_deg": msg("Longitude (°E)"),
    "depth_km": msg("Focal depth (km)"),
}


def as_it_is_now(quake: Earthquake) -> Earthquake:
    """For a callback: a colleague may have changed the event since the form was drawn."""
    if (found := library.catalogue().find(quake.id)) is None:
        raise InputError(msg("This event has been removed."))
    return found


def draw(tab: str, quake: Earthquake) -> None:
    library.cite(*quake.records)
    {"edit": _describe, "merge": _merge, "split": _split}[tab](quake)


def _origin_text(event: Event) -> str:
    time = event.origin_time
    return time.isoformat(" ", "milliseconds").replace(".000", "") if time else ""


def event_fields(form: forms.Form, event: Event) -> None:
    first, second, third = st.columns([3, 3, 2], gap="xsmall")
    with first:
        form.text("name", msg("Name"), event.name, max_chars=80)
    with second:
        form.text(
            "origin_time",
            msg("Origin time"),
            _origin_text(event),
            max_chars=40,
            placeholder="2024-01-01 16:10:22+09:00",
            help=msg(
                "Without an offset, it is in the zone that the event has now, or else in JST."
            ),
        )
    with third:
        form.choice(
            "stated_source_type", msg("Source type"), SOURCE_TYPE_OPTIONS, event.stated_source_type
        )
    for cell, (name, label) in zip(st.columns(3, gap="xsmall"), _PLACE.items(), strict=True):
        with cell:
            form.number(name, label, getattr(event, name))
    first, second, third = st.columns(3, gap="xsmall")
    with first:
        form.number("magnitude", msg("Magnitude"), event.magnitude)
    with second:
        scales = {str(scale): name for scale, name in SCALES.items()}
        form.choice("magnitude_scale", msg("Magnitude scale"), scales, event.magnitude_scale)
    with third:
        usual = controls.number_text(event.magnitude_in("Mw"))
        form.number(
            "moment_magnitude", msg("Mw, if also known"), event.moment_magnitude, placeholder=usual
        )


def event_changes(typed: Typed, event: Event) -> dict[str, Any]:
    if (typed.values["latitude_deg"] is None) != (typed.values["longitude_deg"] is None):
        raise InputError(msg("Give both the latitude and the longitude, or neither."))
    changes = {name: value for name, value in typed.changed.items() if hasattr(event, name)}
    if "name" in changes:
        changes["name"] = changes["name"].strip()
    if "origin_time" in changes:
        zone = (event.origin_time and event.origin_time.tzinfo) or JST
        changes["origin_time"] = origin_from_text(changes["origin_time"], zone)
    return changes


def _described(described: Sequence[Event]) -> dict[str, Any]:
    return {
        msg("Name"): [event.label for event in described],
        msg("Origin time"): list(map(_origin_text, described)),
        msg("Magnitude"): [event.size for event in described],
        **{
            label: [controls.number_text(getattr(event, name)) for event in described]
            for name, label in _PLACE.items()
        },
    }


def _describe(quake: Earthquake) -> None:
    def save(typed: Typed) -> str:
        if not typed.changed:
            raise InputError(msg("Every field is as it was."))
        decisions.edit(view.library(), as_it_is_now(quake), event_changes(typed, quake.event))
        view.put(events.KEY, quake.id)
        return msg("The event is saved.")

    def restore() -> str:
        decisions.restore(view.library(), as_it_is_now(quake))
        first = library.records().get(quake.records[0].id)
        events.follow(first.event.id if first else None)
        return msg("The event is as its files state it.")

    show.sentence(
        msg("A change here holds for all of the event's data, and for any that come later.")
    )
    with forms.form(f"describe-{quake.id}") as form:
        event_fields(form, quake.event)
        form.submit(msg("Save the event"), save)
    if quake.stated:
        show.caption(msg("What its files state:"))
        show.table(_described(quake.stated), None)
    if quake.stated and quake.is_changed:
        label = msg("Go back to what the files state")
        forms.change_button(
            label, "restore-event", restore, icon=":material/undo:", type="tertiary"
        )


def _merge(quake: Earthquake) -> None:
    others = {
        key: other
        for key, other in events.earthquakes().items()
        if key != quake.id and other.is_simulated == quake.is_simulated
    }

    def merge(typed: Typed) -> str:
        parts = [as_it_is_now(others[key]) for key in typed.values["events"] if key in others]
        decisions.merge(view.library(), parts, as_it_is_now(quake))
        events.follow(quake.id)
        return msg("The events are merged.")

    show.sentence(
        msg(
            "Files join by their origin time and place. If two events are one earthquake, merge "
            "them: all then take the description of {event}.",
            event=quake.title,
        )
    )
    titles = {
        key: plural(
            "{event}: {count} record",
            "{event}: {count:,} records",
            len(other.records),
            event=other.title,
        )
        for key, other in others.items()
    }
    with forms.form(f"merge-{quake.id}", clears=True) as form:
        form.choices("events", msg("Events to merge into this one"), titles)
        form.submit(msg("Merge the events"), merge)
    show.table(_described([shown.event for shown in (quake, *others.values())]), None, height=220)


def record_titles(records: Sequence[Record]) -> dict[str, str]:
    def title(record: Record) -> str:
        start = record.start_time and f"{record.start_time:%Y-%m-%d %H:%M:%S}"
        return msg("{name} ({detail})", name=record.name, detail=start) if start else record.name

    return {record.id: title(record) for record in records}


def ticked_among(records: Sequence[Record]) -> list[str]:
    ticked = {record.id for record in library.selection()}
    return [record.id for record in records if record.id in ticked]


def _split(quake: Earthquake) -> None:
    def split(typed: Typed) -> str:
        record_ids, name = typed.values["records"], typed.values["name"].strip()
        events.follow(decisions.split(view.library(), as_it_is_now(quake), record_ids, name))
        return msg("The records are now an event of their own.")

    show.sentence(msg("Records of another earthquake can be split off into an event of their own."))
    with forms.form(f"split-{quake.id}", clears=True) as form:
        ticked = ticked_among(quake.records)
        form.choices("records", msg("Records to split off"), record_titles(quake.records), ticked)
        form.text("name", msg("Name of the new event"), max_chars=80)
        form.submit(msg("Split them off"), split)


def announced_intensity(quake: Earthquake, stations: Mapping[str, str]) -> None:
    """The form for the class that JMA announced. `stations` are records' names, highest first."""

    def save(typed: Typed) -> str:
        if (record := library.records().get(typed.values["station"])) is None:
            raise InputError(msg("Choose a station."))
        view.library().edit([record], {key: typed.values["class"]})
        return msg("The announced intensity is saved.")

    key = "station.announced_class"
    with (
        controls.fold(EDITABLE[key].label),
        forms.form(f"announced-{quake.id}", clears=True, border=False) as form,
    ):
        form.choice("station", msg("Station"), stations, next(iter(stations)))
        form.choice("class", msg("Intensity"), EDITABLE[key].options or {}, "")
        form.submit(msg("Save"), save)
