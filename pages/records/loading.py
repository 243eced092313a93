"""Taking files in on the Records page: uploads, the questions about columns, and what failed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO

import streamlit as st

from core import units
from core.errors import InputError
from core.io import archives, grid, layout
from core.io.layout import Options
from core.io.source import Problem, Source
from pages.common import server, show, state

_PREVIEW_ROWS = 6


def uploader() -> None:
    folder = st.session_state.get("whole-folder", False)
    turn = st.session_state.get("uploads:records", 0)
    files = st.file_uploader(
        "Add records",
        accept_multiple_files="directory" if folder else True,
        key=f"upload-records-{turn}-{folder}",
        help="K-NET, KiK-net, JMA, PEER, CSMIP, SMC, ESM, miniSEED with StationXML, SAC, or "
        "columns of text or Excel. Zip and tar archives are opened.",
    )
    st.toggle("Choose a whole folder", key="whole-folder")
    if files:
        with show.progress("Reading files") as update:
            _load(_sources([(file.name, file, file.size) for file in files], update))
        st.session_state["uploads:records"] = turn + 1
        st.rerun()


def _sources(
    files: Sequence[tuple[str, IO[bytes], int]], update: Callable[[float], None]
) -> Iterator[Source | Problem]:
    total, done = sum(size for _, _, size in files) or 1, 0
    for name, file, size in files:
        for source in archives.unpack(name, file, chosen="/" not in name):
            update((done + file.tell()) / total)
            yield source
        done += size


def _load(sources: Iterable[Source | Problem], answers: Options | None = None) -> None:
    library = state.library()
    intake = library.intake
    before = len(intake.problems), intake.duplicates, len(library.tables)
    added = list(library.load(sources, answers))
    failed, repeated, tables = (
        now - then
        for now, then in zip(
            (len(intake.problems), intake.duplicates, len(library.tables)), before, strict=True
        )
    )
    if added:
        state.put("record", added[0].id)
        state.clear("rec.")
    if failed:
        first = intake.problems[-failed]
        state.tell(
            f"{first}."
            + (f" {failed - 1} more did not load: see “What did not load”." if failed > 1 else "")
        )
    counts = {
        "Records added": len(added),
        "Tables added": tables,
        "Components already loaded": repeated,
    }
    if news := ". ".join(f"{label}: {count}" for label, count in counts.items() if count):
        st.session_state.news = news


def confirm_columns() -> None:
    """Ask once, for all the files that wait, what the first of them does not say."""
    waiting = state.library().intake.unconfirmed
    first = waiting[0]
    sheet = grid.read_sheet(first)
    found = layout.infer(sheet)
    others = f", and {len(waiting) - 1} more files" if len(waiting) > 1 else ""
    show.sentence(
        f"Say what the numbers mean in {first.name}{others}. Whatever a file states for itself is "
        "kept."
    )
    st.code(
        "\n".join(
            line[:160] for line in sheet.lines[max(sheet.first_line - 5, 0) :][: _PREVIEW_ROWS + 4]
        ),
        language=None,
    )
    key = first.digest[:8]
    wrapped = len(found.roles) > 1 and st.toggle(
        "It is one series that runs across each row", found.wrapped, key=f"wrapped-{key}"
    )
    roles: list[str] = []
    if not wrapped:
        _, cells = next(sheet.rows())
        with st.container(horizontal=True):
            for column, role in enumerate(found.roles):
                label = show.literal(
                    found.names[column]
                    or f"Column {column + 1}: {''.join(cells[column : column + 1])}"
                )
                offered = list(layout.ROLES)
                roles.append(
                    st.selectbox(
                        label,
                        offered,
                        offered.index(role or "skip"),
                        layout.ROLES.__getitem__,
                        key=f"role-{key}-{column}",
                        width=190,
                    )
                )
    stated = next((unit for unit in (*found.units, found.unit) if unit in units.ACCELERATION), None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        offered = list(units.ACCELERATION)
        unit = st.selectbox(
            "Unit",
            offered,
            offered.index(stated) if stated else None,
            key=f"unit-{key}",
            placeholder="Choose",
            width=190,
        )
        dt_s = None
        if "time" not in roles:
            stated_s = found.dt_s if found.dt_s and 1e-6 <= found.dt_s <= 10 else None
            dt_s = st.number_input(
                "Time step (s)", 1e-6, 10.0, stated_s, 0.001, "%g", key=f"step-{key}", width=190
            )
        ready = unit is not None and (dt_s is not None or "time" in roles)
        confirmed = st.button("Load", type="primary", disabled=not ready)
        dropped = st.button("Leave these files out")
    if confirmed:
        edited = tuple(roles) if roles and tuple(roles) != found.roles else None
        answers = Options(unit, dt_s, edited, wrapped if wrapped != found.wrapped else None)
        _load(show.each(list(waiting), "Reading files"), answers)
    if confirmed or dropped:
        waiting.clear()
        st.rerun()


def problems() -> list[Problem]:
    if news := st.session_state.pop("news", None):
        st.toast(news)
    return [
        *state.library().intake.problems,
        *(server.TEAM.contents.problems if server.TEAM else ()),
    ]


def list_problems(failed: list[Problem]) -> None:
    intake = state.library().intake
    listed = [("Failed", one) for one in failed] + [("Passed over", one) for one in intake.skipped]
    if not listed:
        raise InputError("Every file has loaded.")
    columns = {
        "Outcome": [outcome for outcome, _ in listed],
        "File": [one.file for _, one in listed],
        "Why": [one.message for _, one in listed],
    }
    show.table(columns, "not-loaded")
    if st.button("Clear the list"):
        intake.problems.clear()
        intake.skipped.clear()
        st.rerun()
