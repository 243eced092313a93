"""Changing what the library says of its records, and removing records and tables."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from core.digest import digest
from core.errors import InputError
from core.model.message import msg, plural
from core.model.record import Record
from core.project import edits
from pages.pickers import library, tables
from pages.records import loading
from pages.state import view
from pages.ui import controls, forms, show
from pages.ui.language import say, tr

_PREVIEW_ROWS, _FIELDS_A_ROW = 200, 5
_EVENT = [key for key in edits.EDITABLE if key.startswith("event.")]
_STATION = (
    *("station.code", "station.name", "station.latitude_deg", "station.longitude_deg"),
    *("stated_distance_km", "station.vs30_m_s", "station.announced_class"),
)
_SENSOR = [key for key in edits.EDITABLE if key not in (*_EVENT, *_STATION)]


def _as_opened(listed: Sequence[Record]) -> list[Record]:
    """The records that were listed when the form opened, so that a colleague's upload adds none."""
    state = st.session_state
    filters = [view.get(key) for key in ("rec.find", "rec.flagged", "demo")]
    opened_on = view.library(), filters, view.library().last_change()
    if "edit-form" not in state.widgets_shown or state.edit_form[0] != opened_on:
        state.edit_form = opened_on, {record.id for record in listed}
    state.widgets_drawn.add("edit-form")
    return [record for record in listed if record.id in state.edit_form[1]] or list(listed)


def _targets(listed: Sequence[Record]) -> list[Record]:
    """The ticked records, or else the open one. Only ever records that the filter lists."""
    by_id = {record.id: record for record in listed}
    chosen = by_id.get(view.get("record") or "", listed[0])
    if view.get("record") is None:
        view.put("record", chosen.id)  # so that it stays, if the demo gives way to an upload
    ticked = [record for record in library.selection() if record.id in by_id]
    own = [record for record in listed if not library.is_demo(record)]
    sets = {
        "selected": (msg("The {count:,} ticked in the table", count=len(ticked)), ticked),
        "one": (msg("Only {record}", record=chosen.title), [chosen]),
        "own": (msg("The {count:,} loaded, as filtered", count=len(own)), own),
        "listed": (msg("The {count:,} listed, with the demo", count=len(listed)), list(listed)),
    }
    options = {slug: label for slug, (label, members) in sets.items() if members}
    return sets[controls.choice("rec.target", msg("Records to change"), options, width=520)][1]


def _field(form: forms.Form, key: str, targets: Sequence[Record]) -> None:
    """A field of the form. It shows the value that the records share, if they share one."""
    field = edits.EDITABLE[key]
    values = {edits.editable_value(record, key) for record in targets}
    shared = next(iter(values)) if len(values) == 1 else None
    empty = msg("Varies") if len(values) > 1 else msg("Unknown")
    if field.options is not None:
        form.choice(key, field.label, field.options, shared, placeholder=empty)
    elif field.kind is str:
        form.text(key, field.label, tr(shared or ""), placeholder=empty)
    else:
        form.number(key, field.label, shared, placeholder=empty)


def _fields(form: forms.Form, targets: Sequence[Record]) -> None:
    keys = [*_EVENT, *(_STATION if len(targets) == 1 else ()), *_SENSOR]
    able = {key: [record for record in targets if edits.takes(record, key)] for key in keys}
    for place, key in enumerate(filter(able.get, keys)):
        if place % _FIELDS_A_ROW == 0:
            columns = st.columns(_FIELDS_A_ROW, gap="xsmall", vertical_alignment="bottom")
        with columns[place % _FIELDS_A_ROW]:
            _field(form, key, able[key])


def _apply(ids: Sequence[str], typed: forms.Typed) -> str:
    targets = [record for key in ids if (record := library.records().get(key))]
    if not targets:
        raise InputError(msg("these records have been removed"))
    wanted = {
        key: value.strip() if isinstance(value, str) else value
        for key, value in typed.changed.items()
        if value is not None or edits.EDITABLE[key].options is None
    }
    changes = edits.keeping_right_angles(targets, wanted)
    view.library().edit(targets, changes)
    if changes != wanted:
        view.tell(msg("The other horizontal was turned too, to keep the pair at right angles."))
    changed = [record for record in targets if any(edits.takes(record, key) for key in changes)]
    return msg("Records changed: {count}", count=len(changed))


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
    held, targets = view.library(), _targets(_as_opened(listed))
    ids = [record.id for record in targets]
    with forms.form(f"edit-{digest(ids)[:12]}", enter_to_submit=False) as form:
        _fields(form, targets)
        form.submit(msg("Apply the changes"), partial(_apply, ids))
    if not view.may_edit():
        return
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
    names = {key: table.name for key, table in found.items()}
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
    if table.id in (held := view.library()).tables and view.may_edit():
        with st.container(horizontal=True):
            remove = partial(held.remove_table, table.id)
            _remover(msg("Remove this table"), [table.name], [table.id], remove)
            label, key = say("It is a record"), f"as-record-{table.id}"
            st.button(label, key, on_click=loading.read_as_record, args=(table,))
