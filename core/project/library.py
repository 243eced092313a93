"""A project's data: uploads, tables, edits and recipes. Only its own methods change it."""

import weakref
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, ClassVar, Literal, TypeAlias

from .. import limits
from ..correction import Recipe
from ..errors import InputError
from ..io.intake import Intake
from ..io.layout import Options
from ..io.source import Problem, Source
from ..io.tables import Table
from ..model.record import Record
from .edits import edited

# The recipe under this key serves every record that has none of its own.
ALL_RECORDS = ""
FactKind: TypeAlias = Literal["event", "table", "briefing"]


class Library:
    server_bytes: ClassVar[float] = limits.SERVER_BYTES
    _living: ClassVar["weakref.WeakSet[Library]"] = weakref.WeakSet()

    def __init__(
        self,
        uploads: Iterable[Record] = (),
        tables: Iterable[Table] = (),
        edits: Mapping[str, Mapping[str, Any]] | None = None,
        hidden: Iterable[str] = (),
        recipes: Mapping[str, Recipe] | None = None,
    ) -> None:
        self._uploads = {record.id: record for record in uploads}
        self._tables = {table.id: table for table in tables}
        self._edits = {key: dict(changes) for key, changes in (edits or {}).items()}
        self._hidden, self._recipes = set(hidden), dict(recipes or {})
        self._facts: dict[FactKind, dict[str, Any]] = {}
        self.intake = Intake(interactive=True)
        self.size_bytes = 0
        self._edited: dict[str, tuple[Record, dict[str, Any], Record]] = {}
        self._living.add(self)
        self._recount()

    @property
    def uploads(self) -> Mapping[str, Record]:
        return MappingProxyType(self._uploads)

    @property
    def tables(self) -> Mapping[str, Table]:
        return MappingProxyType(self._tables)

    @property
    def edits(self) -> Mapping[str, Mapping[str, Any]]:
        return MappingProxyType(self._edits)

    @property
    def recipes(self) -> Mapping[str, Recipe]:
        return MappingProxyType(self._recipes)

    @property
    def hidden(self) -> frozenset[str]:
        """Demo and team records that have been put away."""
        return frozenset(self._hidden)

    def records(self, shared: Iterable[Record] = ()) -> dict[str, Record]:
        """Uploads and then the shared records, as this visitor has edited them."""
        found = dict(self._uploads)
        found |= {
            one.id: one for one in shared if one.id not in self._hidden and one.id not in found
        }
        return {key: self._with_edits(record) for key, record in found.items()}

    def _with_edits(self, record: Record) -> Record:
        edits = self._edits.get(record.id)
        if not edits:
            return record
        known = self._edited.get(record.id)
        if known is None or known[0] is not record or known[1] != edits:
            known = self._edited[record.id] = record, dict(edits), edited(record, edits)
        return known[2]

    def recipe(self, record_id: str) -> Recipe:
        return self._recipes.get(record_id) or self._recipes.get(ALL_RECORDS) or Recipe()

    def set_recipe(self, record_ids: Iterable[str], recipe: Recipe) -> None:
        for record_id in record_ids:
            self._recipes[record_id] = recipe
            if record_id != ALL_RECORDS and recipe == self._recipes.get(ALL_RECORDS, Recipe()):
                del self._recipes[record_id]

    def set_recipe_for_all(self, recipe: Recipe) -> None:
        self._recipes = {} if recipe == Recipe() else {ALL_RECORDS: recipe}

    def reset(self, kept: Iterable[str] = ()) -> None:
        """Back to the start, but for the edits and recipes of uploads and of `kept` records."""
        own = {key: self.recipe(key) for key in (*self._uploads, *kept)}
        self._hidden = set()
        self._edits = {key: edits for key, edits in self._edits.items() if key in own}
        self._recipes = {key: recipe for key, recipe in own.items() if recipe != Recipe()}

    def edit(self, records: Iterable[Record], changes: Mapping[str, Any]) -> None:
        """Change every record or, if the changes suit any of them badly, none."""
        ids = [edited(record, changes).id for record in records]
        for record_id in ids:
            self._edits[record_id] = self._edits.get(record_id, {}) | dict(changes)

    def undo_edits(self, record_ids: Iterable[str]) -> None:
        for record_id in record_ids:
            self._edits.pop(record_id, None)

    def facts(self, kind: FactKind) -> Mapping[str, Any]:
        """Plain JSON values by key, to which the module of their kind gives a meaning."""
        return MappingProxyType(self._facts.setdefault(kind, {}))

    def set_facts(self, kind: FactKind, changes: Mapping[str, Any], what: str) -> None:
        """One change, which `what` describes. A value of None removes its key."""
        merged = {**self.facts(kind), **changes}
        self._facts[kind] = {key: value for key, value in merged.items() if value is not None}

    def remove(self, record_ids: Iterable[str]) -> None:
        doomed = set(record_ids)
        self._hidden |= doomed - self._uploads.keys()
        for record_id in doomed:
            for held in (self._uploads, self._edits, self._recipes, self._edited):
                held.pop(record_id, None)
        self.intake.forget(doomed)
        self._recount()

    def remove_table(self, table_id: str) -> None:
        self._tables.pop(table_id, None)
        self._recount()

    def load(
        self, sources: Iterable[Source | Problem], answers: Options | None = None
    ) -> Iterator[Record]:
        """Add what files hold, giving each new record as it joins. Failures go to `intake`."""
        for record in self.intake.read(sources, answers):
            if record.id in self._uploads and record.id not in self.intake.replaces:
                continue
            try:
                self.check_room(record.size_bytes)
            except InputError as error:
                self.intake.forget({record.id})
                self.intake.problems.append(Problem(record.name, f"{error}; the rest was not read"))
                break
            self._supersede(self.intake.replaces.pop(record.id, ""), record.id)
            self._uploads[record.id] = record
            self.size_bytes += record.size_bytes
            yield record
        while self.intake.tables:
            table = self.intake.tables.pop(0)
            try:
                self.add_table(table)
            except InputError as error:
                self.intake.problems.append(Problem(table.name, str(error)))
        self._recount()

    def _supersede(self, old_id: str, new_id: str) -> None:
        """A record that has gained a component keeps its edits and its recipe."""
        if self._uploads.pop(old_id, None) and old_id != new_id:
            if old_id in self._edits:
                self._edits[new_id] = self._edits.pop(old_id)
            if old_id in self._recipes:
                self._recipes[new_id] = self._recipes.pop(old_id)

    def add_records(self, records: list[Record]) -> None:
        self.check_room(sum(record.size_bytes for record in records))
        self._uploads |= {record.id: record for record in records}
        self._recount()

    def add_table(self, table: Table) -> None:
        self.check_room(table.size_bytes)
        self._tables[table.id] = table
        self._recount()

    def check_room(self, more_bytes: int) -> None:
        if self.size_bytes + more_bytes > limits.VISITOR_BYTES:
            raise InputError(
                f"a visitor may hold {limits.size_words(limits.VISITOR_BYTES)}: remove some records"
            )
        if sum(one.size_bytes for one in list(self._living)) + more_bytes > self.server_bytes:
            raise InputError(
                f"the server is at its limit of {limits.size_words(self.server_bytes)} of records"
            )

    def _recount(self) -> None:
        held: list[Record | Table] = [*self._uploads.values(), *self._tables.values()]
        self.size_bytes = sum(one.size_bytes for one in held)
        self.size_bytes += sum(len(source.data) for source in self.intake.unconfirmed)
