"""Choosing an uploaded or team table, and saying which of its columns is which."""

from collections.abc import Callable, Mapping

import streamlit as st

from core import units
from core.errors import InputError
from core.io.source import Source
from core.io.tables import Table, read_table
from pages.common import controls, library, report, server, show, state


def tables() -> dict[str, Table]:
    return {**(server.TEAM.contents.tables if server.TEAM else {}), **state.library().tables}


def uploader(name: str, label: str, take: Callable[[Source], object], **options: object) -> None:
    """An uploader of one file that hands it over and empties itself."""
    turn = f"uploads:{name}"
    key = f"upload-{name}-{st.session_state.get(turn, 0)}"

    def received() -> None:
        if file := st.session_state[key]:
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            try:
                take(Source(file.name, file.getvalue()))
            except InputError as error:
                state.tell(f"{file.name}: {error}")

    st.file_uploader(label, key=key, on_change=received, **options)  # type: ignore[call-overload]


def choose_table(key: str, what: str, suits: Callable[[Table], bool], hint: str) -> Table:
    """An uploader, and a menu of the tables at hand. One that `suits` is chosen unasked."""

    def take(source: Source) -> None:
        table = read_table(source)
        state.library().add_table(table)
        state.clear(f"{key}.")
        state.put(key, table.id)

    uploader(key.replace(".", "-"), f"Upload {what}", take, help=hint)
    found, wanted = tables(), state.get(key)
    if wanted and wanted not in found:
        library.missing(f"table {wanted}", "")
    elif wanted is None:
        state.put(key, next((table.id for table in found.values() if suits(table)), None))
    if found:
        options = {"": "None"} | {table.id: table.name for table in found.values()}
        controls.choice(key, "Table", options, then=lambda: state.clear(f"{key}."))
    if (table := found.get(state.get(key) or "")) is None:
        raise InputError(f"Upload {what}. {hint}")
    report.current().sources[table.name] = (f"{len(table):,} rows",)
    return table


def choose_column(key: str, label: str, table: Table, guess: int | None) -> int | None:
    options = {"none": "None"} | {str(k + 1): heading for k, heading in enumerate(table.headings)}
    chosen = controls.choice(key, label, options, "none" if guess is None else str(guess + 1))
    return None if chosen == "none" else int(chosen) - 1


def choose_columns(key: str, table: Table, roles: Mapping[str, str]) -> list[int | None]:
    """A menu for each role, opening on the column whose heading suggests it."""
    return [
        choose_column(f"{key}.{role}", label, table, table.find(role))
        for role, label in roles.items()
    ]


def choose_unit(
    key: str, label: str, offered: Mapping[str, float], stated: str | None
) -> str | None:
    """Never guessed: it opens on the unit that the file states, or on none."""
    options = {"none": "Not stated"} | {unit: unit.replace("s2", "s²") for unit in offered}
    chosen = controls.choice(key, label, options, stated if stated in offered else "none")
    return None if chosen == "none" else chosen


def choose_acceleration(
    key: str, label: str, table: Table, role: str
) -> tuple[int | None, str | None]:
    """A column of accelerations, and its unit."""
    (column,) = choose_columns(key, table, {role: label})
    if column is None:
        return None, None
    unit = choose_unit(
        f"{key}.unit",
        f"Unit of {label}",
        units.ACCELERATION,
        units.in_heading(table.headings[column]),
    )
    if unit is None:
        show.caption(f"Choose the unit of {label}.")
    return column, unit
