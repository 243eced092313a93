"""Changing what the library says of its records, and removing records and tables."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from core import units
from core.digest import digest
from core.errors import InputError
from core.model.record import Record
from core.project.edits import EDITABLE, editable_value
from pages.common import controls, library, show, state, tables

_EVENT = {
    "event.name": "Event name",
    "event.magnitude": "Magnitude",
    "event.latitude_deg": "Epicentre latitude (°)",
    "event.longitude_deg": "Epicentre longitude (°)",
    "event.depth_km": "Focal depth (km)",
}
_STATION = {
    "station.code": "Station code",
    "station.name": "Station name",
    "station.latitude_deg": "Station latitude (°)",
    "station.longitude_deg": "Station longitude (°)",
    "stated_distance_km": "Distance, if no position (km)",
}
_SENSOR = {
    "station.sensor_depth_m": "Sensor depth (m)",
    "h1.azimuth_deg": "Azimuth of H1 (°)",
    "h2.azimuth_deg": "Azimuth of H2 (°)",
}
_NAMING_RECORDS = (
    "record",
    "rec.selected",
    "syn.records",
    "dir.set",
    "att.set",
    "map.set",
    "syn.set",
)


def _targets(listed: list[Record]) -> list[Record]:
    chosen = library.records().get(state.get("record") or "", listed[0])
    own = [record for record in listed if not library.is_demo(record)]
    sets = {
        "selected": ("ticked in the table", library.selection()),
        "own": ("loaded, as filtered", own),
        "one": ("", [chosen]),
        "listed": ("listed, with the demo", listed),
    }
    options = {
        slug: f"The {len(members)} {words}" if words else f"Only {chosen.title}"
        for slug, (words, members) in sets.items()
        if members
    }
    return sets[controls.choice("rec.target", "Records to change", options, width=520)][1]


def _fields(labels: Mapping[str, str], targets: list[Record]) -> dict[str, Any]:
    """A row of inputs that open on what the records share, and those of them that were changed."""
    changes = {}
    for column, (key, label) in zip(st.columns(5), labels.items(), strict=False):
        values = {editable_value(record, key) for record in targets}
        shared = next(iter(values)) if len(values) == 1 else None
        options: dict[str, Any] = {
            "key": f"{key}--{digest([shared, [one.id for one in targets]])[:8]}",
            "placeholder": "Varies" if len(values) > 1 else "Unknown",
        }
        typed: Any
        if EDITABLE[key] is str:
            shared = shared or ""
            typed = column.text_input(label, shared, **options).strip()
        else:
            typed = column.number_input(
                label,
                value=None if shared is None else float(shared),
                format="%g",
                step=0.1,
                **options,
            )
        if typed != shared:
            changes[key] = typed
    return changes


def edit(listed: list[Record]) -> None:
    held, targets = state.library(), _targets(listed)
    with st.form("edit", enter_to_submit=False):
        changes = _fields(_EVENT, targets)
        if len(targets) == 1:
            changes |= _fields(_STATION, targets)
        changes |= _fields(_SENSOR, targets)
        if uncalibrated := sum(
            not record.calibrated or "unit" in held.edits.get(record.id, {}) for record in targets
        ):
            label = f"Unit of the {uncalibrated} whose files give none"
            if unit := st.selectbox(
                label, list(units.ACCELERATION), None, placeholder="Leave as it is", width=300
            ):
                changes["unit"] = unit
        if st.form_submit_button("Apply the changes", type="primary"):
            try:
                held.edit(targets, changes)
            except InputError as error:
                state.tell(f"Nothing was changed: {error}.")
            else:
                st.session_state.news = f"Records changed: {len(targets) if changes else 0}"
                st.rerun()
    with st.container(horizontal=True):
        with st.popover(f"Remove {len(targets)} from the library", icon=":material/delete:"):
            st.caption(
                "Your files are not touched. Edits and corrections of these records are lost."
            )
            if st.button("Remove", type="primary"):
                held.remove(record.id for record in targets)
                # Settings that pointed at them would now look like a link to what is missing.
                for key in _NAMING_RECORDS:
                    state.put(key, None)
                st.rerun()
        if any(record.id in held.edits for record in targets) and st.button("Undo their edits"):
            held.undo_edits(record.id for record in targets)
            st.rerun()


def list_tables() -> None:
    found = tables.tables()
    if not found:
        raise InputError(
            "No tables are loaded. Station lists, layouts and tables of peaks appear here once "
            "uploaded."
        )
    table = found[
        controls.choice(
            "rec.table", "Table", {key: one.name for key, one in found.items()}, width=520
        )
    ]
    show.caption(f"{len(table):,} rows, of which the first 200 are shown.")
    show.table(
        {f"{k + 1}: {name}": table.text(k)[:200] for k, name in enumerate(table.headings)},
        "table",
        height=280,
    )
    if table.id in state.library().tables and st.button(
        "Remove this table", icon=":material/delete:"
    ):
        state.library().remove_table(table.id)
        for key in [key for key, text in state.view().items() if text == table.id]:
            state.put(key, None)
        st.rerun()
