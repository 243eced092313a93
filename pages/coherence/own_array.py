"""The visitor's own array: where its sensors stand, and the events that they recorded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from core.coherence import array, layout, recordings
from core.coherence.array import ArrayEvent
from core.coherence.layout import ArrayLayout, Vertical
from core.errors import InputError
from core.io.tables import Table
from core.model.message import msg
from core.model.record import Record
from pages.pickers import library, tables
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls

_KEY = "coh.layout"
_ROLES = {
    "name": msg("Sensor"),
    "longitude": msg("Longitude"),
    "latitude": msg("Latitude"),
    "x": msg("East (m)"),
    "y": msg("North (m)"),
    "sensor_depth": msg("Depth or elevation (m)"),
}
_VERTICALS: dict[Vertical, str] = {"depth": msg("Depths"), "elevation": msg("Elevations")}


@dataclass(frozen=True)
class EventOption:
    """An event in the menu, built only on demand. `notes` say what was assumed or left out."""

    name: str
    build: Callable[[], ArrayEvent]
    notes: tuple[str, ...] = ()


def _own_records() -> list[Record]:
    return [record for record in library.records().values() if not library.is_demo(record)]


def _is_layout(table: Table) -> bool:
    return table.has("x", "y")


def exists() -> bool:
    """Whether what is loaded looks like an array, so that the page should open on it."""
    records = _own_records()
    if len(records) < 2:
        return False
    return any(map(_is_layout, tables.tables().values())) or layout.is_dense(
        cached(layout.own_layout, records)
    )


def events() -> dict[str, EventOption]:
    own = _own_records()
    placed = _choose_layout(own)
    records = own or list(library.records().values())
    found = {}
    for recording in cached(recordings.match_events, records, placed):
        members = [(sensor, records[place]) for sensor, place in recording.members]
        library.cite(*(record for _, record in members))
        found[min(record.id for _, record in members)] = EventOption(
            array.event_name(members),
            partial(cached, array.build_event, members),
            (*placed.notes, *recording.notes),
        )
    return found


def _choose_layout(records: Sequence[Record]) -> ArrayLayout:
    own = cached(layout.own_layout, records)
    has_table = view.get(_KEY) or any(map(_is_layout, tables.tables().values()))
    options = {"records": msg("The records' own"), "table": msg("A layout table")}
    default = "records" if len(own.sensors) > 1 and not has_table else "table"
    if controls.choice("coh.places", msg("Positions"), options, default) == "table":
        return _read_table()
    if len(own.sensors) < 2:
        raise InputError(
            msg("The records carry no positions. Load their StationXML, or choose a layout table.")
        )
    return own


def _read_table() -> ArrayLayout:
    hint = msg(
        "It needs a row a sensor: its name, x and y in m or latitude and longitude, and depth."
    )
    table = tables.choose_table(_KEY, msg("an array layout"), _is_layout, hint)
    question = st.container()
    with controls.fold(msg("The layout's columns")):
        geographic = controls.toggle(
            f"{_KEY}.degrees", msg("Latitude and longitude"), layout.is_geographic(table)
        )
        picker, columns = tables.Picker(_KEY, table), []
        for role, guess in layout.guessed_columns(table, geographic).items():
            picked = picker.mapping.column(role)
            columns.append(picked if role in picker.choices else guess)
            picker.column(role, _ROLES[role], columns[-1])
    name, first, second, third = columns
    with question:
        vertical = None if third is None else _choose_vertical(table, third)
    return cached(layout.read_layout, table, name, first, second, third, geographic, vertical)


def _choose_vertical(table: Table, column: int) -> Vertical | None:
    chosen = controls.choice(
        f"{_KEY}.vertical",
        msg("“{column}” holds", column=table.headings[column]),
        {"none": tables.NOT_STATED} | {str(slug): label for slug, label in _VERTICALS.items()},
        layout.stated_vertical(table, column),
    )
    return next((slug for slug in _VERTICALS if slug == chosen), None)
