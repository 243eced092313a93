"""A short digest of the data behind a view, in parts, so that a link can say what differs."""

import hashlib
import re
from typing import NamedTuple

import streamlit as st

from core.digest import digest
from core.model.event import Event
from core.model.message import joined, msg, plural
from core.model.record import Record
from pages.pickers import library
from pages.reports import report
from pages.state import old_views, view

_WELL_FORMED = re.compile(r"\d{1,9}(-[0-9a-f]{4}){5}")


class Fingerprint(NamedTuple):
    """The number of records, and a digest each of what else could make two views differ."""

    record_count: str
    records: str
    descriptions: str
    recipes: str
    tables: str
    controls: str

    def __str__(self) -> str:
        return "-".join(self)


def parse(text: str) -> Fingerprint | None:
    return Fingerprint(*text.split("-")) if _WELL_FORMED.fullmatch(text) else None


def short(value: object) -> str:
    return hashlib.sha256(digest(value).encode()).hexdigest()[:4]


def of_view(shown: report.PageOutput) -> Fingerprint:
    """The fingerprint of the page that has just run."""
    values = sorted((key, repr(setting.value)) for key, setting in shown.settings.items())
    return Fingerprint(
        *_of_records([record.id for record in shown.records or shown.pool]),
        short([(key, _event_of_table(key)) for key in sorted(shown.tables)]),
        short(repr(values)),
    )


def _of_records(ids: list[str]) -> tuple[str, str, str, str]:
    """A fingerprint's first four parts, cached until the records or their recipes change."""
    found, recipes = library.records(), dict(view.recipes())
    known = st.session_state.get("fingerprint")
    if not (known and known[0] is found and known[1:3] == (ids, recipes)):
        members = sorted(set(ids))
        parts = (
            str(len(members)),
            short(members),
            short([_description(found[key]) for key in members if key in found]),
            short([view.slug(recipe) for recipe in view.recipes_of(members)]),
        )
        known = st.session_state.fingerprint = found, ids, recipes, parts
    return known[3]


def _description(record: Record) -> str:
    """What edits can change in a record, and numbers depend on. Names are not among them."""
    station = record.station
    facts = (
        (station.latitude_deg, station.longitude_deg, station.sensor_depth_m, station.placement),
        (_event_description(record.event), record.stated_distance_km),
        [(slot, part.azimuth_deg) for slot, part in record.components.items()],
        (record.dt_s, record.read_as_unit, record.calibrated),
    )
    return repr(facts + _stated(station.vs30_m_s, station.announced_class))


def _stated(*facts: object) -> tuple[object, ...]:
    """Nothing unless one is set, so that stored slides without any keep their digest."""
    return facts if any(facts) else ()


def _event_of_table(table_id: str) -> str | None:
    quake = library.catalogue().of_table(table_id)
    return _event_description(quake.event) if quake else None


def _event_description(event: Event) -> str:
    size, fault = (event.magnitude, event.magnitude_scale), None
    if held := event.fault:  # field by field, since stored slides hold this digest
        fault = digest(["Fault", held.planes, held.rectangles, held.source, held.origin_time])
    stated = _stated(event.moment_magnitude, event.stated_source_type)
    return repr((size, event.epicentre, event.depth_km, fault, *stated))


def differences(theirs: Fingerprint, ours: Fingerprint) -> str:
    """How the data behind a view differ from what they were, or nothing if they do not."""
    found: list[str] = []
    if theirs.record_count != ours.record_count:
        found.append(
            plural(
                "It was made from {count} record, and here it has {here:,}.",
                "It was made from {count:,} records, and here it has {here:,}.",
                int(theirs.record_count),
                here=int(ours.record_count),
            )
        )
    elif theirs.records != ours.records:
        found.append(msg("It was made from other records than these."))
    else:
        if theirs.descriptions != ours.descriptions:
            found.append(
                msg(
                    "A record has been edited on one side: its magnitude, position, fault, "
                    "azimuth, unit or time step differs."
                )
            )
        if theirs.recipes != ours.recipes:
            found.append(msg("The records are corrected differently."))
    if theirs.tables != ours.tables:
        found.append(msg("It was made from another table, or one with another earthquake."))
    if not found and theirs.controls not in (ours.controls, old_views.OTHER_CONTROLS):
        found.append(msg("A setting that follows the data, such as a table's column, differs."))
    return joined(found, " ")
