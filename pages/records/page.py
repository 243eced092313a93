"""Load records, and see the library as a table of measures."""

from typing import Any

import streamlit as st

from core import measures
from core.direction import PAPER_PERIODS_S
from core.errors import InputError
from core.model.record import Record
from pages.common import controls, library, measured, server, show, state, waveforms
from pages.records import editing, loading
from pages.records.method import METHOD

_PARTS = {"h1": "H1", "h2": "H2", "ud": "UD", "larger": "larger", "composed": "composed"}
_UNITS = {"pga": "gal", "pgv": "cm/s", "pgd": "cm"}
COLUMN_SETS: dict[str, tuple[str, dict[str, str]]] = {
    "summary": (
        "Summary, larger horizontal",
        {
            "magnitude": "M",
            "epicentral_km": "Δ (km)",
            "pga_larger_gal": "PGA (gal)",
            "pgv_larger_cm_s": "PGV (cm/s)",
            "r_a": "r_a",
            "jma_intensity": "JMA intensity",
            "flags": "Flags",
        },
    ),
    **{
        name: (
            name.upper(),
            {
                measures.column(name, part): f"{name.upper()} {label} ({_UNITS[name]})"
                for part, label in _PARTS.items()
            }
            | {ratio: ratio},
        )
        for name, _, ratio in measures.PEAKS.values()
    },
    "intensity": (
        "Intensity and duration",
        {
            "jma_intensity": "JMA intensity",
            "jma_class": "JMA class",
            "si_cm_s": "SI (cm/s)",
            "arias_cm_s": "Arias (cm/s)",
            "significant_duration_s": "5–95 % (s)",
        },
    ),
    **{
        f"sa-{part}": (
            f"SA, {part}",
            {measures.column(t, part): f"SA {t:g} s (gal)" for t in PAPER_PERIODS_S},
        )
        for part in ("composed", "larger")
    },
    "place": (
        "Place",
        {
            "epicentral_km": "Δ (km)",
            "azimuth_deg": "Azimuth (°)",
            "station_latitude_deg": "Latitude (°)",
            "station_longitude_deg": "Longitude (°)",
            "sensor_depth_m": "Sensor depth (m)",
            "h1_azimuth_deg": "H1 (°)",
            "h2_azimuth_deg": "H2 (°)",
        },
    ),
    "quality": (
        "Correction and quality",
        {"dt_s": "Step (s)", "correction": "Correction", "flags": "Flags", "notes": "Notes"},
    ),
}
WITH_RESPONSE = ("intensity", "sa-composed", "sa-larger")


def library_table(listed: list[Record], rows: list[measures.Row], column_set: str) -> None:
    key = f"library-{hash(tuple(record.id for record in listed))}-{column_set}"

    def selected() -> None:
        ids = [listed[index].id for index in st.session_state[key]["selection"]["rows"]]
        state.put("rec.selected", ",".join(ids) or None)
        if ids:
            state.put("record", ids[-1])

    shown: dict[str, Any] = {
        "Record": [
            record.name if record.origin == "recorded" else f"{record.name} ({record.origin})"
            for record in listed
        ],
        "Event": [record.event.label for record in listed],
    }
    shown |= {
        label: [row.get(name) for row in rows] for name, label in COLUMN_SETS[column_set][1].items()
    }
    chosen = {record.id for record in library.selection()}
    default = {
        "selection": {"rows": [index for index, record in enumerate(listed) if record.id in chosen]}
    }
    show.table(
        shown,
        None,
        height=236,
        row_height=28,
        key=key,
        on_select=selected,
        selection_default=default,
    )


def offer_every_measure(listed: list[Record]) -> None:
    rows = measured.rows(listed, response=True)
    show.download_table(
        "Download the table",
        "measures",
        lambda: {name: [row.get(name) for row in rows] for name in measures.columns()},
    )


def preview(record: Record) -> None:
    (row,) = measured.rows([record])
    library.cite(record)
    show.chart(waveforms.components(record, 190), "preview")
    notes = f" Note: {row['notes']}." if row["notes"] else ""
    show.caption(
        f"{record.title}: {record.duration_s:g} s at {1 / record.dt_s:g} Hz, shown as "
        f"recorded.{notes}"
    )
    show.caveat(str(row["flags"]))


show.uses(METHOD)
with st.sidebar:
    loading.uploader()
    controls.toggle("demo", "Show the demo data", True)
    everything = library.records()
    wanted = controls.text(
        "rec.find", "Find", placeholder="Station or event", icon=":material/search:"
    ).casefold()
    flagged_only = controls.toggle("rec.flagged", "Flagged records only")
    column_set = controls.choice(
        "rec.columns", "Columns", {slug: label for slug, (label, _) in COLUMN_SETS.items()}
    )
    if server.TEAM and st.button("Refresh the team's folder", icon=":material/refresh:"):
        with show.progress("Reading the team's folder") as update:
            server.TEAM.refresh(update)
        st.rerun()

if state.library().intake.unconfirmed:
    loading.confirm_columns()
else:
    all_rows = measured.rows(list(everything.values()), response=column_set in WITH_RESPONSE)
    problems = loading.problems()
    pairs = [
        (record, row)
        for record, row in zip(everything.values(), all_rows, strict=True)
        if wanted in f"{record.title} {record.station.code} {record.station.name}".casefold()
        and (row["flags"] or not flagged_only)
    ]
    listed = [record for record, _ in pairs]
    own = sum(not library.is_demo(record) for record in everything.values())
    show.numbers(
        ("Records", f"{len(everything):,}", ""),
        ("Not from the demo", f"{own:,}", ""),
        ("Flagged", f"{sum(bool(row['flags']) for row in all_rows):,}", ""),
        ("Files that did not load", f"{len(problems):,}", ""),
    )
    tab, panel = controls.tabs(
        "rec.tab",
        {
            "library": "Library",
            "edit": "Edit and remove",
            "problems": "What did not load",
            "tables": "Tables",
        },
    )
    with panel, st.container(gap="xsmall"), show.guard():
        if tab == "problems":
            loading.list_problems(problems)
        elif tab == "tables":
            editing.list_tables()
        elif not listed:
            raise InputError(
                "No record matches the filter."
                if everything
                else "The library is empty. Drop files in the sidebar, or show the demo data."
            )
        elif tab == "edit":
            editing.edit(listed)
        else:
            library_table(listed, [row for _, row in pairs], column_set)
            # Filled last, so that the table and the preview need not wait for every spectrum.
            under_table = st.container(height=38, border=False)
            preview(everything.get(state.get("record") or "", listed[0]))
            with under_table:
                offer_every_measure(listed)
