"""Load records, and see the library as a table of measures."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from core.digest import digest
from core.errors import InputError
from core.measures import table as measures
from core.model.message import joined, msg, plural
from core.model.record import Record
from pages.pickers import library, new_events, uploads
from pages.records import editing, loading
from pages.records.columns import COLUMN_SETS, ColumnSet, cell
from pages.records.method import METHOD
from pages.server import measured
from pages.state import demo, view
from pages.ui import controls, show
from pages.ui.charts import waveforms
from pages.ui.language import tr

TABS = {
    "library": msg("Library"),
    "edit": msg("Edit and remove"),
    "problems": msg("What did not load"),
    "tables": msg("Tables"),
}


def matches(record: Record, wanted: str) -> bool:
    names = record.title, tr(record.title), record.station.code, record.station.name
    return wanted in " ".join(names).casefold()


def shown_name(record: Record) -> str:
    if record.origin == "simulated":
        return msg("{name} (simulated)", name=record.name)
    return (
        msg("{name} (synthetic)", name=record.name) if record.origin == "synthetic" else record.name
    )


def library_table(listed: Sequence[Record], rows: Sequence[measures.Row], shown: ColumnSet) -> None:
    ids = [record.id for record in listed]
    ticked = dict.fromkeys(record.id for record in library.selection())
    ticked_rows = [row for row, record_id in enumerate(ids) if record_id in ticked]
    # Only a new table takes ticks from here, such as a presenter's.
    state, name = st.session_state, digest(",".join([*ids, *shown.headings]).encode())[:12]
    key = f"library-{name}-{state.setdefault('tick_turn', 0)}"
    if key in state and sorted(state[key]["selection"]["rows"]) != ticked_rows:
        state.tick_turn += 1
        key = f"library-{name}-{state.tick_turn}"

    def selected() -> None:
        view.touch()
        now = [ids[index] for index in st.session_state[key]["selection"]["rows"]]
        # Ticks that the filter hides stay, so that records can be gathered search by search.
        hidden = ticked.keys() - ids
        library.select([*(key for key in ticked if key in hidden), *now])
        if fresh := [key for key in now if key not in ticked] or now:
            view.put("record", fresh[-1])

    columns: dict[str, Any] = {
        msg("Record"): list(map(shown_name, listed)),
        msg("Event"): [row["event"] for row in rows],
    }
    columns |= {label: [cell(row, name) for row in rows] for name, label in shown.headings.items()}
    default = {"selection": {"rows": ticked_rows}}
    show.table(
        columns,
        None,
        height=min(385, 28 * len(listed) + 40),
        row_height=28,
        key=key,
        on_select=selected,
        selection_default=default,
    )


def offer_every_measure(listed: Sequence[Record]) -> None:
    rows = measured.rows(listed, response=True)
    show.download_table(
        msg("Download the table"),
        "measures",
        lambda: {name: [row.get(name) for row in rows] for name in measures.columns()},
    )


def preview(record: Record) -> None:
    (row,) = measured.rows([record])
    show.chart(waveforms.components(record, 170), "preview")
    length = msg(
        "{record}: {seconds:g} s at {rate:g} Hz, drawn as its file has it.",
        record=record.title,
        seconds=record.duration_s,
        rate=1 / record.dt_s,
    )
    correction = row.get("correction") and msg(
        "The table's other peaks follow its correction: {how}.", how=row["correction"]
    )
    notes = row.get("notes") and msg("Note: {notes}.", notes=row["notes"])
    show.caption(joined(map(str, filter(None, (length, correction, notes))), " "))
    show.caveat(str(row.get("flags") or ""))


def library_tab(
    listed: Sequence[Record], rows: Sequence[measures.Row], shown: ColumnSet, failed: int
) -> None:
    flagged = sum(bool(row.get("flags")) for row in rows)
    show.numbers(
        (msg("Records"), f"{len(listed):,}", ""),
        (
            msg("Not from the demo"),
            f"{sum(not library.is_demo(record) for record in listed):,}",
            "",
        ),
        (msg("Flagged"), f"{flagged:,}", ""),
        (msg("Files that did not load"), f"{failed:,}", ""),
    )
    library.cite(*listed)
    library_table(listed, rows, shown)
    # Filled last, so that the table and the preview need not wait for every spectrum.
    under_table = st.container(
        height=38, border=False, horizontal=True, vertical_alignment="center"
    )
    wanted = view.get("record")
    preview(next((record for record in listed if record.id == wanted), listed[0]))
    with under_table:
        offer_every_measure(listed)
        if ticked := len(library.selection()):
            label = plural("Compare the {count} ticked", "Compare the {count:,} ticked", ticked)
            st.page_link("compare/page.py", label=tr(label), icon=":material/compare_arrows:")


show.uses(METHOD)
with st.sidebar:
    uploads.uploader()
    new_events.offer()
    controls.toggle(demo.KEY, msg("Show the demo data"), not demo.has_own_data())
    open_tab = view.get("rec.tab") or "library"
    with controls.hidden(open_tab in ("problems", "tables")):
        wanted = controls.text(
            "rec.find", msg("Find"), placeholder=msg("Station or event"), icon=":material/search:"
        ).casefold()
        flagged_only = controls.toggle("rec.flagged", msg("Flagged records only"))
    with controls.hidden(open_tab != "library"):
        labels = {slug: column_set.label for slug, column_set in COLUMN_SETS.items()}
        shown = COLUMN_SETS[controls.choice("rec.columns", msg("Columns"), labels)]

# A colleague's files must not take the place of a half-typed form.
is_free = view.may_edit() and not uploads.is_loading() and open_tab != "edit"
if is_free and view.library().assembler.unconfirmed:
    loading.confirm_columns()
else:
    everything, problems = library.records(), loading.problems()
    listed = [record for record in everything.values() if not wanted or matches(record, wanted)]
    if flagged_only:
        pairs = zip(listed, measured.rows(listed), strict=True)
        listed = [record for record, row in pairs if row.get("flags")]
    tab, panel = controls.tabs("rec.tab", TABS)
    with panel, show.guard():
        if tab == "problems":
            loading.list_problems(problems)
        elif tab == "tables":
            editing.list_tables()
        elif not listed:
            raise InputError(
                msg("No record matches the filter.")
                if everything
                else msg("The library is empty. Drop files in the sidebar, or show the demo data.")
            )
        elif tab == "edit":
            editing.edit(listed)
        else:
            library_tab(
                listed, measured.rows(listed, response=shown.response), shown, len(problems)
            )
