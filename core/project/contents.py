"""A library's records, tables, edits, recipes and facts, built from its journal's entries."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import wraps
from types import MappingProxyType
from typing import Any, TypeVar

from ..correction import Recipe
from ..errors import InputError
from ..io.source import Problem, Source
from ..io.tables import Table, read_table
from ..model.message import msg
from ..model.record import Record, Slot
from . import entries
from .edits import edited
from .entries import AWAITED, EDIT, FACT_KINDS, HIDDEN, RECIPE, RECORD, TABLE, FactKind
from .storage.blobs import stored_record
from .storage.journal import Journal

T = TypeVar("T")

# The recipe under this key serves every record that has none of its own.
ALL_RECORDS = ""
DEFAULT_RECIPE = Recipe()
# Visitors of one project differ only in whether they show the demo.
_LISTINGS_KEPT = 4


def _derived(*kinds: str) -> Callable[[Callable[[Any], T]], Callable[[Any], T]]:
    """Cache a method's result until entries of these kinds, or the former ids, change."""

    def decorate(make: Callable[[Any], T]) -> Callable[[Any], T]:
        @wraps(make)
        def get(self: "Contents") -> T:
            inputs = [self._shared_former_ids, *map(self._journal.entries, kinds)]
            known = self._memos.get(make)
            if known is None or any(a is not b for a, b in zip(known[0], inputs, strict=True)):
                known = self._memos[make] = inputs, make(self)
            return known[1]

        return get

    return decorate


class Contents:
    """The reading half of a library. What it gives is shared between visitors: never change it."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        # The files that failed, since the project was opened.
        self.problems: list[Problem] = []
        self._memos: dict[object, tuple[list[Any], Any]] = {}
        self._built: dict[str, dict[str, tuple[Any, Any]]] = {}
        self._shared_former_ids: dict[str, tuple[str, Slot]] = {}
        self._listings: tuple[object, dict[tuple[Record, ...], dict[str, Record]]] = None, {}

    @property
    def revision(self) -> int:
        """Changes with every change. No two libraries share one."""
        return self._journal.revision

    @property
    def edition(self) -> tuple[object, ...]:
        """A cache key that changes with the records and their events, but not recipes or slides."""
        return tuple(map(self._journal.entries, (RECORD, EDIT, HIDDEN, "event")))

    def _built_each(
        self, name: str, inputs: Mapping[str, Any], build: Callable[[str, Any], T]
    ) -> dict[str, T]:
        """`build(key, value)` for each input, reusing the last result where it has not changed."""
        known, built = self._built.get(name, {}), {}
        for key, value in inputs.items():
            same = key in known and (known[key][0] is value or known[key][0] == value)
            built[key] = known[key] if same else (value, build(key, value))
        self._built[name] = built
        return {key: thing for key, (_, thing) in built.items()}

    def in_order(self, kind: str) -> dict[str, Any]:
        return dict(sorted(self._journal.entries(kind).items(), key=lambda item: item[1]["place"]))

    def source(self, entry: Mapping[str, Any]) -> Source:
        return entries.source(entry, self.blob(entry["blobs"][0]))

    def blob(self, name: str) -> bytes:
        return self._journal.store.blobs.get(name)

    def still(self) -> AbstractContextManager[object]:
        """A lock against other visitors' changes, for reading several things consistently."""
        return self._journal.store.lock

    @property
    @_derived(RECORD)
    def uploads(self) -> Mapping[str, Record]:
        """The uploaded records without their edits, in the order of loading."""
        blobs = self._journal.store.blobs
        return MappingProxyType(
            self._built_each(
                RECORD,
                self.in_order(RECORD),
                lambda _, entry: stored_record(entry["record"], blobs),
            )
        )

    @property
    @_derived(TABLE)
    def tables(self) -> Mapping[str, Table]:
        def build(table_id: str, entry: Mapping[str, Any]) -> Table | None:
            try:
                return replace(read_table(self.source(entry)), id=table_id)
            except InputError as error:  # one damaged file must not close the project
                self.problems.append(Problem(entry["name"], str(error)))
                return None

        built = self._built_each(TABLE, self.in_order(TABLE), build)
        return MappingProxyType({key: table for key, table in built.items() if table is not None})

    @property
    @_derived(RECORD, TABLE, AWAITED)
    def size_bytes(self) -> int:
        held = (self._journal.entries(kind).values() for kind in (RECORD, TABLE, AWAITED))
        return sum(entry["bytes"] for some in held for entry in some)

    @property
    @_derived(RECORD)
    def _all_former_ids(self) -> dict[str, tuple[str, Slot]]:
        return self._shared_former_ids | _former_ids(self.uploads)

    def current_id(self, record_id: str) -> str:
        """What a record is called now, if it has gained components since a link named it."""
        return self._all_former_ids.get(record_id, (record_id,))[0]

    def _inherited_first(self, kind: str) -> list[tuple[str, Any]]:
        """Entries of a kind, those under former ids first, so that newer ones override them."""
        former_ids = self._all_former_ids
        found = self._journal.entries(kind).items()
        return sorted(found, key=lambda entry: entries.owner(kind, entry[0]) not in former_ids)

    @property
    @_derived(EDIT, RECORD)
    def edits(self) -> Mapping[str, Mapping[str, Any]]:
        found: dict[str, dict[str, Any]] = {}
        for key, entry in self._inherited_first(EDIT):
            owner, _, field = key.rpartition("|")
            owner, slot = self._all_former_ids.get(owner, (owner, "h1"))
            if slot == "h2" and field.startswith("h1."):  # the component that came later is first
                field = f"h2{field[2:]}"
            found.setdefault(owner, {})[field] = entry["value"]
        return MappingProxyType(found)

    @property
    @_derived(RECIPE, RECORD)
    def recipes(self) -> Mapping[str, Recipe]:
        slugs = {
            self.current_id(key): entry["value"] for key, entry in self._inherited_first(RECIPE)
        }
        recipes = {slug: Recipe.from_slug(slug) for slug in set(slugs.values())}
        return MappingProxyType({key: recipes[slug] for key, slug in slugs.items()})

    def recipe(self, record_id: str) -> Recipe:
        recipes = self.recipes
        return recipes.get(record_id) or recipes.get(ALL_RECORDS) or DEFAULT_RECIPE

    @property
    @_derived(HIDDEN, RECORD)
    def hidden(self) -> frozenset[str]:
        """The demo's and the team's records that were removed, which only hides them."""
        return frozenset(map(self.current_id, self._journal.entries(HIDDEN)))

    def facts(self, kind: FactKind) -> Mapping[str, Any]:
        """JSON values by key: decisions on events, tables' column choices, or slides."""
        return self._facts[kind]

    @property
    @_derived(*FACT_KINDS)
    def _facts(self) -> dict[str, Mapping[str, Any]]:
        return self._built_each(
            "facts",
            {kind: self._journal.entries(kind) for kind in FACT_KINDS},
            lambda _, found: MappingProxyType(
                {key: entry["value"] for key, entry in found.items()}
            ),
        )

    def records(self, shared: Iterable[Record] = ()) -> dict[str, Record]:
        """Uploads and then the shared records, with their edits. The same object until a change."""
        shared, edition = tuple(shared), self.edition
        if self._listings[0] != edition or len(self._listings[1]) > _LISTINGS_KEPT:
            self._listings = edition, {}
        listings = self._listings[1]
        if (found := listings.get(shared)) is None:
            found = listings[shared] = self._listed({record.id: record for record in shared})
        return found

    def _listed(self, shared: dict[str, Record]) -> dict[str, Record]:
        former_ids = {old: now for old, now in self._shared_former_ids.items() if old not in shared}
        if (former_ids := former_ids | _former_ids(shared)) != self._shared_former_ids:
            self._shared_former_ids = former_ids
        found, hidden = dict(self.uploads), self.hidden
        found |= {
            key: record for key, record in shared.items() if key not in hidden and key not in found
        }
        changed = {key: (found[key], edits) for key, edits in self.edits.items() if key in found}
        return found | self._built_each(EDIT, changed, lambda _, pair: _edited_or_flagged(*pair))


def _former_ids(records: Mapping[str, Record]) -> dict[str, tuple[str, Slot]]:
    return {
        old: (record.id, slot)
        for record in records.values()
        for old, slot in record.former_ids.items()
        if old not in records
    }


def _edited_or_flagged(record: Record, edits: Mapping[str, Any]) -> Record:
    """The record with its edits or, if they no longer suit it, with a warning instead."""
    try:
        return edited(record, edits)
    except InputError as error:
        warning = msg("its edits were left out: {cause}", cause=error)
        return replace(record, warnings=(*record.warnings, warning))
