"""Changing what the library says of its records, and removing records and tables."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.digest import digest
from core.errors import InputError
from core.model.message import msg, plural
from core.model.record import Record
from core.project import edits
from pages.pickers import library, tables
from pages.records import loading
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import say, tr

_PREVIEW_ROWS = 200
_EVENT = [key for key in edits.EDITABLE if key.startswith("event.")]
_STATION = (
    *("station.code", "station.name", "station.latitude_deg", "station.longitude_deg"),
    "stated_distance_km",
)
_SENSOR = [key for key in edits.EDITABLE if key not in (*_EVENT, *_STATION)]


def _targets(listed: Sequence[Record]) -> list[Record]:
    """Only ever records that the filter lists."""
    by_id = {record.id: record for record in listed}
    chosen = by_id.get(view.get("record") or "", listed[0])
    ticked = [record for record in library.selection() if record.id in by_id]
    own = [record for record in listed if not library.is_demo(record)]
    sets = {
        "selected": (msg("The {count:,} ticked in the table", count=len(ticked)), ticked),
        "own": (msg("The {count:,} loaded, as filtered", count=len(own)), own),
        "one": (msg("Only {record}", record=chosen.title), [chosen]),
        "listed": (msg("The {count:,} listed, with the demo", count=len(listed)), list(listed)),
    }
    options = {slug: label for slug, (label, members) in sets.items() if members}
    return sets[controls.choice("rec.target", msg("Records to change"), options, width=520)][1]


def _input(key: str, targets: Sequence[Record]) -> dict[str, Any]:
    """An input that opens on what the records share. Gives the edit, if it was changed."""
    field = edits.EDITABLE[key]
    values = {edits.editable_value(record, key) for record in targets}
    shared = next(iter(values)) if len(values) == 1 else None
    common: dict[str, Any] = {
        "key": f"{key}--{digest([shared, [one.id for one in targets]])[:8]}",
        "placeholder": say("Varies") if len(values) > 1 else say("Unknown"),
    }
    typed: Any
    if field.options is not None:
        labels = {slug: tr(label) for slug, label in field.options.items()}
        index = list(labels).index(shared) if shared in labels else None
        typed = st.selectbox(tr(field.label), list(labels), index, labels.__getitem__, **common)
        return {} if typed in (None, shared) else {key: typed}
    if field.kind is str:
        shared = tr(shared or "")
        typed = st.text_input(tr(field.label), shared, **common).strip()
    else:
        value = None if shared is None else float(shared)
        typed = st.number_input(tr(field.label), value=value, format="%g", step=0.1, **common)
    return {} if typed == shared else {key: typed}


def _row(keys: Sequence[str], targets: Sequence[Record]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    able = {key: [one for one in targets if edits.takes(one, key)] for key in keys}
    columns = st.columns(6, gap="xsmall", vertical_alignment="bottom")
    for column, key in zip(columns, filter(able.get, keys), strict=False):
        with column:
            changes |= _input(key, able[key])
    return changes


def _apply(targets: Sequence[Record], typed: dict[str, Any]) -> None:
    try:
        changes = edits.keeping_right_angles(targets, typed)
        if changes:
            view.library().edit(targets, changes)
    except InputError as error:
        view.tell(msg("Nothing was changed: {cause}.", cause=error))
        return
    if changes != typed:
        view.tell(msg("The other horizontal was turned too, to keep the pair at right angles."))
    st.session_state.news = msg("Records changed: {count}", count=len(targets) if changes else 0)
    st.rerun()


def _remover(
    label: str, names: Sequence[str], ids: Sequence[str], remove: Callable[[], object]
) -> None:
    """A button that asks first. It belongs to these `ids`, so a second click finds it gone."""
    key = digest(list(ids))[:12]

    def removed() -> None:
        remove()
        # Settings that pointed at them would now look like a link to what is missing.
        for setting, text in list(view.settings().items()):
            if set(ids) & set(parts := text.split(",")):
                view.put(setting, ",".join(part for part in parts if part not in ids) or None)

    with st.popover(tr(label), icon=":material/delete:", key=f"remover-{key}"):
        st.markdown(show.literal(show.names(names)))
        st.caption(say("Your files are not touched, and the Project menu can undo this."))
        st.button(say("Remove"), type="primary", key=f"remove-{key}", on_click=removed)


def edit(listed: Sequence[Record]) -> None:
    held, targets = view.library(), _targets(listed)
    with st.form("edit", enter_to_submit=False):
        typed = _row(_EVENT, targets)
        if len(targets) == 1:
            typed |= _row(_STATION, targets)
        typed |= _row(_SENSOR, targets)
        if st.form_submit_button(say("Apply the changes"), type="primary"):
            _apply(targets, typed)
    ids = [record.id for record in targets]
    with st.container(horizontal=True):
        label = plural("Remove {count} record", "Remove {count:,} records", len(ids))
        _remover(label, [record.name for record in targets], ids, partial(held.remove, ids))
        if held.edits.keys() & ids:
            st.button(say("Undo their edits"), on_click=held.undo_edits, args=(ids,))


def list_tables() -> None:
    found = tables.tables()
    if not found:
        raise InputError(
            msg(
                "No tables are loaded. Station lists, layouts and tables of peaks appear here "
                "once uploaded."
            )
        )
    names = {key: one.name for key, one in found.items()}
    table = found[controls.choice("rec.table", msg("Table"), names, width=520)]
    columns = {f"{k + 1}: {name}": table.text(k) for k, name in enumerate(table.headings)}
    if len(table) > _PREVIEW_ROWS:
        show.caption(
            msg(
                "The first {shown} of {count:,} rows are shown. The download has them all.",
                shown=_PREVIEW_ROWS,
                count=len(table),
            )
        )
    shown = {name: cells[:_PREVIEW_ROWS] for name, cells in columns.items()}
    show.table(shown, "table", export=columns, height=385, row_height=28)
    if table.id in (held := view.library()).tables:
        with st.container(horizontal=True):
            remove = partial(held.remove_table, table.id)
            _remover(msg("Remove this table"), [table.name], [table.id], remove)
            label, key = say("It is a record"), f"as-record-{table.id}"
            st.button(label, key, on_click=loading.read_as_record, args=(table,))
