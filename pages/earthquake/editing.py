"""Editing, merging and splitting events, and giving one to records or tables that have none."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from core.attenuation import mapping
from core.digest import digest
from core.errors import InputError
from core.io.header import JST
from core.io.source import Source
from core.io.tables import read_table
from core.model.event import SCALES, Event, origin_from_text
from core.model.message import msg, plural
from core.model.record import Record
from core.project import events as decisions
from core.project.events import Earthquake
from pages.pickers import events, library, tables
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import say, tr

VIEWS = {
    "edit": msg("Describe"),
    "merge": msg("Merge"),
    "split": msg("Split"),
    "add": msg("Add a table or records"),
}
_NUMBERS = {
    "latitude_deg": msg("Latitude (°N)"),
    "longitude_deg": msg("Longitude (°E)"),
    "depth_km": msg("Focal depth (km)"),
    "magnitude": msg("Magnitude"),
}


def acted(action: Callable[..., object], *args: object) -> None:
    """A button's callback, whose refusal is told at the top of the page."""
    try:
        action(*args)
    except InputError as error:
        view.tell(str(error))


def _key(name: str, value: object) -> str:
    """A field starts afresh when its own saved value changes, and not when another's does."""
    return f"field-{name}-{digest([value])[:8]}"


def number_field(place: Any, label: str, value: float | None, name: str) -> float | None:
    # Only a field that is declared empty can be emptied again.
    key = _key(name, value)
    st.session_state.setdefault(key, None if value is None else float(value))
    return place.number_input(tr(label), None, None, None, 0.1, "%g", key=key)


def without_event() -> list[Record]:
    records = library.catalogue().records.values()
    return [one for one in records if not one.event.id and one.origin == "recorded"]


def draw(tab: str, quake: Earthquake) -> None:
    library.cite(*quake.records)
    {"edit": _describe, "merge": _merge, "split": _split}[tab](quake)


def _origin_text(event: Event) -> str:
    return (
        event.origin_time.isoformat(" ", "milliseconds").replace(".000", "")
        if event.origin_time
        else ""
    )


def _fields(form: str, event: Event) -> Callable[[], dict[str, Any]]:
    """A form's fields for an event. The result gives those that were changed, once it is sent."""
    first, second, third = st.columns([3, 3, 2], gap="xsmall")
    name = first.text_input(say("Name"), event.name, 80, key=_key(f"{form}-name", event.name))
    origin = second.text_input(
        say("Origin time"),
        _origin_text(event),
        40,
        key=_key(f"{form}-origin", event.origin_time),
        placeholder="2024-01-01 16:10:22+09:00",
        help=say("Without an offset, it is in the zone that the event has now, or else in JST."),
    )
    scales = {tr(label): scale for scale, label in SCALES.items()}
    scale = third.selectbox(
        say("Magnitude scale"),
        list(scales),
        list(SCALES).index(event.magnitude_scale),
        key=_key(f"{form}-scale", [event.magnitude_scale, *scales]),
    )
    typed: dict[str, Any] = {"name": name.strip(), "magnitude_scale": scales[scale]}
    for cell, (field, label) in zip(st.columns(4, gap="xsmall"), _NUMBERS.items(), strict=True):
        typed[field] = number_field(cell, label, getattr(event, field), f"{form}-{field}")

    def changed() -> dict[str, Any]:
        if (typed["latitude_deg"] is None) != (typed["longitude_deg"] is None):
            raise InputError(msg("Give both the latitude and the longitude, or neither."))
        if origin != _origin_text(event):
            zone = (event.origin_time and event.origin_time.tzinfo) or JST
            typed["origin_time"] = origin_from_text(origin, zone)
        return {field: value for field, value in typed.items() if value != getattr(event, field)}

    return changed


def _done(event_id: str, news: str) -> None:
    events.follow(event_id)
    view.announce(news)
    st.rerun()


def _described(described: Sequence[Event]) -> dict[str, Any]:
    return {
        msg("Name"): [one.label for one in described],
        msg("Origin time"): list(map(_origin_text, described)),
        msg("Magnitude"): [one.size for one in described],
        **{
            label: [controls.number_text(getattr(one, name)) for one in described]
            for name, label in _NUMBERS.items()
            if name != "magnitude"
        },
    }


def _describe(quake: Earthquake) -> None:
    show.sentence(
        plural(
            "A change here holds for the event's {count} record, and for any that comes later.",
            "A change here holds for the event's {count:,} records, and for any that come later.",
            len(quake.records),
        )
    )
    with st.form(f"describe-{quake.id}"):
        changed = _fields(quake.id, quake.event)
        saved = st.form_submit_button(say("Save the event"), type="primary")
    with show.guard():
        if saved and (changes := changed()):
            decisions.edit(view.library(), quake, changes)
            _done(quake.id, msg("The event is saved."))
    if quake.stated:
        show.caption(msg("What its files state:"))
        show.table(_described(quake.stated), None)
    if (
        quake.stated
        and quake.is_changed
        and st.button(
            say("Go back to what the files state"), icon=":material/undo:", type="tertiary"
        )
    ):
        decisions.restore(view.library(), quake)
        after = library.catalogue().records[quake.records[0].id].event.id
        _done(after, msg("The event is as its files state it."))


def _merge(quake: Earthquake) -> None:
    show.sentence(
        msg(
            "Files join by their origin time and place. If two events are one earthquake, merge "
            "them: all then take the description of {event}.",
            event=quake.title,
        )
    )
    others = {
        key: one
        for key, one in events.earthquakes().items()
        if key != quake.id and one.is_simulated == quake.is_simulated
    }
    with st.form(f"merge-{quake.id}"):
        titles = {
            key: plural(
                "{event}: {count} record",
                "{event}: {count:,} records",
                len(one.records),
                event=one.title,
            )
            for key, one in others.items()
        }
        chosen = _several(msg("Events to merge into this one"), titles, [], f"merged-{quake.id}")
        sent = st.form_submit_button(say("Merge the events"), type="primary")
    with show.guard():
        if sent:
            decisions.merge(view.library(), [others[key] for key in chosen], quake)
            _done(quake.id, msg("The events are merged."))
    show.table(_described([one.event for one in (quake, *others.values())]), None, height=220)


def _several(label: str, options: Mapping[str, str], default: Sequence[str], key: str) -> list[str]:
    labels = controls.distinct(options)
    return st.multiselect(
        tr(label),
        list(labels),
        default,
        labels.__getitem__,
        key=_key(key, list(default)),
        placeholder=say("None"),
    )


def _titles(records: Sequence[Record]) -> dict[str, str]:
    return {
        one.id: msg(
            "{name} ({detail})", name=one.name, detail=f"{one.start_time:%Y-%m-%d %H:%M:%S}"
        )
        if one.start_time
        else one.name
        for one in records
    }


def _ticked_among(records: Sequence[Record]) -> list[str]:
    ticked = {one.id for one in library.selection()}
    return [one.id for one in records if one.id in ticked]


def _split(quake: Earthquake) -> None:
    show.sentence(msg("Records of another earthquake can be split off into an event of their own."))
    with st.form(f"split-{quake.id}"):
        chosen = _several(
            msg("Records to split off"),
            _titles(quake.records),
            _ticked_among(quake.records),
            f"parted-{quake.id}",
        )
        name = st.text_input(
            say("Name of the new event"), max_chars=80, key=f"parted-name-{quake.id}"
        )
        sent = st.form_submit_button(say("Split them off"), type="primary")
    with show.guard():
        if sent:
            new_id = decisions.split(view.library(), quake, chosen, name.strip())
            _done(new_id, msg("The records are now an event of their own."))


def add(quake: Earthquake | None) -> None:
    """Tables of peaks, and records that have no event, into this event or a new one."""

    def take(source: Source) -> None:
        table = read_table(source)
        if not mapping.is_peaks(table):
            raise InputError(
                msg("it needs columns of latitude, longitude, and a peak, SA or intensity")
            )
        view.library().add_table(table)

    with st.sidebar:
        tables.uploader("peaks", msg("Upload a table of stations and peaks"), take)
        _own_tables(quake)
    show.sentence(
        msg(
            "A table of stations and peaks, or records whose files name no earthquake, can be "
            "given an event. They are then mapped like any others."
        )
    )
    catalogue, records = library.catalogue(), without_event()
    free = {
        key: one.name
        for key, one in tables.tables().items()
        if mapping.is_peaks(one) and not catalogue.of_table(key)
    }
    with st.form("add"):
        left, right = st.columns(2, gap="xsmall")
        with left:
            table_ids = _several(msg("Tables"), free, list(free)[-1:], "added-tables")
        with right:
            usual = _ticked_among(records) or ([] if free else [one.id for one in records])
            record_ids = _several(msg("Records"), _titles(records), usual, "added-records")
        changed = _fields("new", Event())
        buttons = st.container(horizontal=True)
        made = buttons.form_submit_button(say("Make a new event"), type="primary")
        joins = (
            quake
            and not quake.is_simulated
            and buttons.form_submit_button(
                show.literal(msg("Add to {event} instead", event=quake.title))
            )
        )
    with show.guard():
        if made:
            event_id = decisions.create(view.library(), changed(), record_ids, table_ids)
        elif quake and joins:
            event_id = decisions.assign(view.library(), quake, record_ids, table_ids)
        else:
            return
        view.put("eqk.tab", None)
        view.put("eqk.data", next(iter(table_ids), None))
        _done(event_id, msg("The data now have an event."))


def _own_tables(quake: Earthquake | None) -> None:
    held = tables.tables()
    for key in quake.table_ids if quake else ():
        if key in held:
            label = show.literal(msg("Take {table} out of this event", table=held[key].name))
            st.button(
                label,
                f"release-{key}",
                on_click=acted,
                args=(decisions.release_table, view.library(), quake, key),
                type="tertiary",
            )
