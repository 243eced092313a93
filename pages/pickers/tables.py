"""Choosing an uploaded or team table, and saying which of its columns is which."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from core import units
from core.attenuation.mapping import NONE, TableMapping
from core.errors import InputError
from core.io.source import Source
from core.io.tables import Table, read_table
from core.model.message import msg
from pages.pickers import library
from pages.server import background
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import tr

NOT_STATED = msg("Not stated")
_SAID_OF_A_COLUMN = ("unit", "component", "kind", "scale", "blank")


def tables() -> dict[str, Table]:
    team = background.team_contents()
    return {**(team.tables if team else {}), **view.library().tables}


def uploader(name: str, label: str, take: Callable[[Source], object], **options: Any) -> None:
    """An uploader of one file that hands it over and empties itself."""
    turn = f"uploads:{name}"
    key = f"upload-{name}-{st.session_state.get(turn, 0)}"

    def received() -> None:
        if file := st.session_state[key]:
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            try:
                take(Source(file.name, file.getvalue()))
            except InputError as error:
                view.tell(msg("{file}: {cause}", file=file.name, cause=error))

    worded: dict[str, Any] = {option: tr(value) for option, value in options.items()}
    st.file_uploader(tr(label), key=key, on_change=received, **worded)


def turn_to(key: str, table: Table) -> None:
    """Make a table the one under a setting. A link that asked for it keeps its column choices."""
    if view.get(key) != table.id:
        view.clear(f"{key}.")
        view.put(key, table.id)


def wanted(key: str, no_table: str = "") -> str | None:
    """The setting that names a table, or is `no_table`. One that is not at hand is reported."""
    table_id = view.get(key)
    if table_id and table_id != no_table and table_id not in tables():
        library.missing(msg("table {name}", name=table_id), "")
    return table_id


def choose_table(key: str, what: str, suits: Callable[[Table], bool], hint: str) -> Table:
    """An uploader, and a menu of the tables at hand. One that `suits` is chosen unasked."""

    def take(source: Source) -> None:
        view.library().add_table(table := read_table(source))
        turn_to(key, table)

    uploader(key.replace(".", "-"), msg("Upload {what}", what=what), take, help=hint)
    found = tables()
    if wanted(key) is None:
        view.put(key, next((table.id for table in found.values() if suits(table)), None))
    if found:
        options = {"": msg("None")} | {table.id: table.name for table in found.values()}
        controls.choice(key, msg("Table"), options, then=lambda: view.clear(f"{key}."))
    if (table := found.get(view.get(key) or "")) is None:
        raise InputError(msg("Upload {what}. {hint}", what=what, hint=hint))
    library.cite_table(table)
    return table


def kept_mapping(table: Table) -> TableMapping:
    """A table with the choices that are kept with it, and none of a link's."""
    return TableMapping(table, _under(f"{table.id}/", view.library().facts("table")))


class Picker:
    """The menus that say what a table's columns are, under the setting `key`.

    A choice is kept with its table, for every page. It is copied into the settings, so that a link
    carries it. A link's own choices lie over the kept ones, and are not kept.
    """

    def __init__(self, key: str, table: Table) -> None:
        self.key, self.table = key, table
        last_id, copied = st.session_state.get(f"copied:{key}", (table.id, {}))
        if last_id != table.id:
            copied = {}
            if view.get(key) != table.id:  # the settings are still the last table's
                view.clear(f"{key}.")
        kept = kept_mapping(table).choices
        settings = _under(f"{key}.", view.settings())
        linked = {
            name: text
            for name, text in settings.items()
            if text not in (copied.get(name), kept.get(name))
        }
        # A kept column's unit and component do not apply to another column that a link names.
        fitting = (
            name for name in kept if name in settings or name.rpartition(".")[0] not in linked
        )
        self.choices = {name: kept[name] for name in fitting} | linked
        for name in {*copied, *kept}:
            view.put(f"{key}.{name}", self.choices.get(name))
        st.session_state[f"copied:{key}"] = table.id, kept

    @property
    def mapping(self) -> TableMapping:
        return TableMapping(self.table, self.choices)

    def keep(self, changes: Mapping[str, str | None]) -> None:
        facts = {f"{self.table.id}/{name}": text for name, text in changes.items()}
        what = msg("Chose the columns of {table}", table=self.table.name)
        view.library().set_facts("table", facts, what)
        for name in changes:
            view.put(f"{self.key}.{name}", None)

    def menu(
        self,
        name: str,
        label: str,
        options: Mapping[Any, str],
        current: str | None,
        *,
        kept_as: Iterable[str] = (),
        resets: Iterable[str] = (),
    ) -> None:
        """One choice, kept under its `name` or else `kept_as`.

        `resets` names the choices to forget when this one changes.
        """
        shown = current if current is not None and current in options else NONE

        def store(slug: str | None) -> None:
            self.keep(
                dict.fromkeys([name, *resets]) | dict.fromkeys(kept_as or [name], slug or shown)
            )

        controls.choice(controls.Binding(f"{self.key}.{name}", shown, store), label, options, shown)

    def column(self, name: str, label: str, current: int | None) -> None:
        """A menu of columns. Choosing another forgets the unit and the rest said of the last."""
        options = {str(k + 1): heading for k, heading in enumerate(self.table.headings)}
        self.menu(
            name,
            label,
            {NONE: msg("None")} | options,
            None if current is None else str(current + 1),
            resets=["unit", *(f"{name}.{said}" for said in _SAID_OF_A_COLUMN)],
        )

    def columns(self, roles: Mapping[str, str]) -> list[int | None]:
        """A menu for each role and its label, opening on the column whose heading suggests it."""
        for role, label in roles.items():
            self.column(role, label, self.mapping.column(role))
        return [self.mapping.column(role) for role in roles]


def _under(prefix: str, held: Mapping[str, object]) -> dict[str, str]:
    return {
        key.removeprefix(prefix): str(text) for key, text in held.items() if key.startswith(prefix)
    }


def unit_options(offered: Iterable[str]) -> dict[str, str]:
    return {NONE: NOT_STATED} | {unit: unit.replace("s2", "s²") for unit in offered}


def choose_unit(
    key: str, label: str, offered: Mapping[str, float], stated: str | None
) -> str | None:
    """Never guessed: it opens on the unit that the file states, or on none."""
    chosen = controls.choice(
        key, label, unit_options(offered), stated if stated in offered else NONE
    )
    return None if chosen == NONE else chosen


def choose_acceleration(
    key: str, label: str, table: Table, role: str
) -> tuple[int | None, str | None]:
    """A column of accelerations, and its unit."""
    picker, options = Picker(key, table), unit_options(units.ACCELERATION)
    (column,) = picker.columns({role: label})
    if column is None:
        return None, None
    said = picker.choices.get("unit"), picker.choices.get(f"{role}.unit"), table.unit(column)
    unit = next((answer for answer in said if answer in options), NONE)
    picker.menu("unit", msg("Unit of {name}", name=label), options, unit, kept_as=[f"{role}.unit"])
    if unit == NONE:
        show.caption(msg("Choose the unit of {name}.", name=label))
    return column, None if unit == NONE else unit
