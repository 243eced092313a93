"""One visitor's work: uploads, edits to their descriptions, recipes and settings."""

import weakref
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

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


@dataclass(eq=False)
class Workspace:
    """`settings` holds each control's value as it is written in a link."""

    uploads: dict[str, Record] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    edits: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Demo and team records that this visitor has put away.
    hidden: set[str] = field(default_factory=set)
    recipes: dict[str, Recipe] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)

    server_bytes: ClassVar[float] = limits.SERVER_BYTES
    _living: ClassVar["weakref.WeakSet[Workspace]"] = weakref.WeakSet()

    def __post_init__(self) -> None:
        self.intake = Intake(interactive=True)
        self.size_bytes = 0
        self._edited: dict[str, tuple[Record, dict[str, Any], Record]] = {}
        self._living.add(self)
        self._recount()

    def records(self, shared: Iterable[Record] = ()) -> dict[str, Record]:
        """Uploads and then the shared records, as this visitor has edited them."""
        found = dict(self.uploads)
        found |= {
            one.id: one for one in shared if one.id not in self.hidden and one.id not in found
        }
        return {key: self._with_edits(record) for key, record in found.items()}

    def _with_edits(self, record: Record) -> Record:
        edits = self.edits.get(record.id)
        if not edits:
            return record
        known = self._edited.get(record.id)
        if known is None or known[0] is not record or known[1] != edits:
            known = self._edited[record.id] = record, dict(edits), edited(record, edits)
        return known[2]

    def recipe(self, record_id: str) -> Recipe:
        return self.recipes.get(record_id) or self.recipes.get(ALL_RECORDS) or Recipe()

    def set_recipe(self, record_ids: Iterable[str], recipe: Recipe) -> None:
        for record_id in record_ids:
            self.recipes[record_id] = recipe
            if recipe == self.recipes.get(ALL_RECORDS, Recipe()):
                del self.recipes[record_id]

    def set_recipe_for_all(self, recipe: Recipe) -> None:
        self.recipes = {} if recipe == Recipe() else {ALL_RECORDS: recipe}

    def reset(self, kept: Iterable[str] = ()) -> None:
        """Back to the start, but for the edits and recipes of uploads and of `kept` records."""
        own = {key: self.recipe(key) for key in (*self.uploads, *kept)}
        self.settings, self.hidden = {}, set()
        self.edits = {key: edits for key, edits in self.edits.items() if key in own}
        self.recipes = {key: recipe for key, recipe in own.items() if recipe != Recipe()}

    def edit(self, records: Iterable[Record], changes: Mapping[str, Any]) -> None:
        """Change every record or, if the changes suit any of them badly, none."""
        ids = [edited(record, changes).id for record in records]
        for record_id in ids:
            self.edits[record_id] = self.edits.get(record_id, {}) | dict(changes)

    def remove(self, record_ids: Iterable[str]) -> None:
        doomed = set(record_ids)
        self.hidden |= doomed - self.uploads.keys()
        for record_id in doomed:
            for held in (self.uploads, self.edits, self.recipes, self._edited):
                held.pop(record_id, None)
        self.intake.forget(doomed)
        self._recount()

    def remove_table(self, table_id: str) -> None:
        self.tables.pop(table_id, None)
        self._recount()

    def load(
        self, sources: Iterable[Source | Problem], answers: Options | None = None
    ) -> Iterator[Record]:
        """Add what files hold, giving each new record as it joins. Failures go to `intake`."""
        for record in self.intake.read(sources, answers):
            if record.id in self.uploads and record.id not in self.intake.replaces:
                continue
            try:
                self.check_room(record.size_bytes)
            except InputError as error:
                self.intake.forget({record.id})
                self.intake.problems.append(Problem(record.name, f"{error}; the rest was not read"))
                break
            self._supersede(self.intake.replaces.pop(record.id, ""), record.id)
            self.uploads[record.id] = record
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
        if self.uploads.pop(old_id, None) and old_id != new_id:
            if old_id in self.edits:
                self.edits[new_id] = self.edits.pop(old_id)
            if old_id in self.recipes:
                self.recipes[new_id] = self.recipes.pop(old_id)

    def add_records(self, records: list[Record]) -> None:
        self.check_room(sum(record.size_bytes for record in records))
        self.uploads |= {record.id: record for record in records}
        self._recount()

    def add_table(self, table: Table) -> None:
        self.check_room(table.size_bytes)
        self.tables[table.id] = table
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
        held: list[Record | Table] = [*self.uploads.values(), *self.tables.values()]
        self.size_bytes = sum(one.size_bytes for one in held)
        self.size_bytes += sum(len(source.data) for source in self.intake.unconfirmed)
