"""A project's data. Only its own methods change it, each as one change that can be undone."""

import gc
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, ClassVar

from .. import limits
from ..correction import PRESETS, Recipe
from ..errors import InputError
from ..io.assembler import RecordAssembler
from ..io.options import Options
from ..io.parsing import Parsed
from ..io.source import Problem, Source
from ..io.tables import Table
from ..model.message import joined, msg, plural
from ..model.record import Record
from . import entries
from .contents import ALL_RECORDS, DEFAULT_RECIPE, Contents
from .edits import edited, in_words, takes
from .entries import EDIT, HIDDEN, RECIPE, RECORD, TABLE, FactKind
from .storage.journal import Change, Changes, Journal
from .storage.store import Store
from .uploads import Uploads

__all__ = ["ALL_RECORDS", "Library"]

_NAMES_LISTED = 3


class Library(Contents):
    """Without a `journal` it is kept in memory only. It starts with the records in `uploads`."""

    server_bytes: ClassVar[float] = limits.SERVER_BYTES
    _instances: ClassVar["weakref.WeakSet[Library]"] = weakref.WeakSet()
    _instances_lock: ClassVar = threading.Lock()

    def __init__(self, uploads: Sequence[Record] = (), *, journal: Journal | None = None) -> None:
        if journal is None:
            store = Store()
            journal = Journal(store, store.new_project())
        super().__init__(journal)
        self._uploads = Uploads(self, journal, self.check_room)
        with self._instances_lock:
            self._instances.add(self)
        if uploads:
            self.add_records(uploads)

    def refresh(self) -> None:
        """Catch up with another server that uses the same store."""
        self._journal.refresh()

    @property
    def assembler(self) -> RecordAssembler:
        """For reading only. It lists the files that wait for answers, failed or were skipped."""
        return self._uploads.assembler

    def load(
        self, sources: Iterable[Source | Parsed | Problem], answers: Options | None = None
    ) -> Iterator[Record]:
        """Add what files hold, giving each new record once it is saved."""
        self._journal.permit()
        return self._uploads.load(sources, answers)

    def leave_out(self, sources: Sequence[Source]) -> None:
        """Stop waiting for answers about these files."""
        what = msg("Left out {names}", names=_listed([source.name for source in sources]))
        with self._uploads.locked_assembler() as assembler, self._journal.writing():
            assembler.leave_out(sources)
            self._journal.write(self._uploads.awaited_changes(), what)

    def clear_problems(self) -> None:
        self._journal.permit()
        self._uploads.clear_problems()

    def add_records(self, records: Sequence[Record]) -> None:
        with self._journal.writing():
            self.check_room(
                sum(record.size_bytes for record in records if record.id not in self.uploads)
            )
            added = {
                (RECORD, record.id): entries.record(self._journal, record) for record in records
            }
            names = _listed([record.name for record in records])
            self._journal.write(added, msg("Added {names}", names=names))

    def add_table(self, table: Table) -> None:
        with self._journal.writing():
            if table.id not in self.tables:
                self.check_room(table.size_bytes)
                added = {(TABLE, table.id): entries.table(self._journal, table)}
                self._journal.write(added, msg("Added {names}", names=table.name))

    def remove(self, record_ids: Iterable[str]) -> None:
        """Remove uploaded records, and hide those of the demo or the team's folder."""
        ids = dict.fromkeys(record_ids)
        with self._uploads.forgetting(set(ids)) as awaited_changes, self._journal.writing():
            changes = self._without(EDIT, ids) | self._without(RECIPE, ids)
            for key in ids:
                if key in self.uploads:
                    changes[RECORD, key] = None
                else:
                    changes[HIDDEN, key] = {}
            what = msg("Removed {names}", names=self._names(ids))
            self._journal.write(changes | awaited_changes(), what)

    def remove_table(self, table_id: str) -> None:
        if table := self._journal.entries(TABLE).get(table_id):
            what = msg("Removed {names}", names=table["name"])
            self._journal.write({(TABLE, table_id): None}, what)

    def edit(self, records: Iterable[Record], changes: Mapping[str, Any]) -> None:
        """Change every record or, if the changes suit any of them badly, none.

        A record is left without a change that cannot apply to it, such as of an agency's step.
        """
        taken = {}
        for record in records:
            edited(record, changes)
            if own := {key: value for key, value in changes.items() if takes(record, key)}:
                taken[record.id] = own
        words = joined(in_words(changes))
        what = msg("Edited {names}: {edits}", names=self._names(taken), edits=words)
        self._journal.write(entries.edits(taken), what)

    def undo_edits(self, record_ids: Iterable[str]) -> None:
        """Return records to what their files say."""
        ids = dict.fromkeys(record_ids)
        with self._journal.writing():
            what = msg("Cleared the edits of {names}", names=self._names(ids))
            self._journal.write(self._without(EDIT, ids), what)

    def set_recipes(self, recipes: Mapping[str, Recipe | None], what: str) -> None:
        """One change, which `what` describes. None takes a record's own recipe away."""
        with self._journal.writing():
            self._journal.write(self._without(RECIPE, recipes) | entries.recipes(recipes), what)

    def set_recipe(self, record_ids: Iterable[str], recipe: Recipe) -> None:
        ids = list(record_ids)
        usual = ALL_RECORDS not in ids and recipe == self.recipe(ALL_RECORDS)
        self.set_recipes(
            dict.fromkeys(ids, None if usual else recipe), self._correction_words(ids, recipe)
        )

    def set_recipe_for_all(self, recipe: Recipe) -> None:
        spread = {ALL_RECORDS: None if recipe == DEFAULT_RECIPE else recipe}
        what = self._correction_words([ALL_RECORDS], recipe)
        self.set_recipes(dict.fromkeys(self.recipes) | spread, what)

    def reset(self, kept: Iterable[str] = ()) -> None:
        """Unhide all records, and drop edits and recipes except those of uploads and `kept`."""
        with self._journal.writing():
            own = {key: self.recipe(key) for key in (*self.uploads, *kept)}
            changes = self._without(HIDDEN, self.hidden) | self._without(RECIPE, self.recipes)
            changes |= self._without(EDIT, self.edits.keys() - own.keys())
            changes |= entries.recipes(
                {key: recipe for key, recipe in own.items() if recipe != DEFAULT_RECIPE}
            )
            self._journal.write(changes, msg("Reset the demo"))

    def set_facts(self, kind: FactKind, changes: Mapping[str, Any], what: str) -> None:
        """One change, which `what` describes. A value of None removes its key."""
        self._journal.write(entries.facts(kind, changes), what)

    def changing(self) -> AbstractContextManager[None]:
        """A transaction, so that nobody else writes between reading a value and changing it."""
        return self._journal.writing()

    def together(self, what: str) -> AbstractContextManager[None]:
        """Several edits, recipes and facts as one change: all or none, and undone in one step."""
        return self._journal.together(what)

    def fill(self, make: entries.Maker, what: str) -> None:
        """Add a project file's contents. `make` stores its samples and returns its entries."""
        changes = make(self._journal)
        self.check_room(sum(entry.get("bytes", 0) for entry in changes.values() if entry))
        self._journal.write(changes, what)

    @contextmanager
    def with_history_line(self, what: str) -> Iterator[None]:
        """One transaction with a line in the history, for a change to the project itself."""
        with self._journal.writing():
            yield
            self._journal.note(what)

    def history(self, count: int = 100) -> list[Change]:
        """The latest changes, newest first."""
        return self._journal.history(count)

    def last_change(self) -> tuple[int, str] | None:
        """The number and the words of this visitor's latest change that is not undone."""
        return self._journal.last_of_mine()

    def undo(self, change: int | None = None) -> int:
        """Undo a change, by default this visitor's last.

        Whatever has been changed again since stays as it is; the count of those is returned.
        """
        if change is None and (last := self.last_change()):
            change = last[0]
        return 0 if change is None else self._journal.undo(change)

    @property
    def removed_bytes(self) -> int:
        """The size of removed records and tables, which are kept so that Undo can restore them."""
        return sum(self._journal.spare_bytes().values())

    def delete_removed(self) -> None:
        """Delete removed records and tables for good, and free their space."""
        self._journal.purge(msg("Deleted removed records for good"))

    def check_room(self, more_bytes: int) -> None:
        if self.size_bytes + more_bytes > limits.VISITOR_BYTES:
            size = limits.size_words(limits.VISITOR_BYTES)
            raise InputError(msg("a visitor may hold {size}: remove some records", size=size))
        if self._server_used_bytes() + more_bytes <= self.server_bytes:
            return
        gc.collect()  # some may be open in no tab any more
        if self._server_used_bytes() + more_bytes > self.server_bytes:
            size = limits.size_words(self.server_bytes)
            raise InputError(msg("the server is at its limit of {size} of records", size=size))

    def _server_used_bytes(self) -> int:
        with self._instances_lock:
            instances = list(self._instances)
        return sum(library.size_bytes for library in instances)

    def _without(self, kind: str, record_ids: Iterable[str]) -> Changes:
        """Remove these records' entries of a kind, those under their former identifiers too."""
        ids = set(record_ids)
        keys = self._journal.entries(kind)
        return {
            (kind, key): None for key in keys if self.current_id(entries.owner(kind, key)) in ids
        }

    def _known(self) -> dict[str, Record]:
        """Every record that a visitor has been shown lately."""
        known = dict(self.uploads)
        for listed in list(self._listings[1].values()):
            known |= listed
        return known

    def _names(self, record_ids: Iterable[str]) -> str:
        known = self._known()
        return _listed([known[key].name if key in known else key for key in record_ids])

    def _correction_words(self, record_ids: Sequence[str], recipe: Recipe) -> str:
        record = self._known().get(record_ids[0]) if len(record_ids) == 1 else None
        return msg(
            "Set the correction of {names}: {recipe}",
            names=msg("all records") if ALL_RECORDS in record_ids else self._names(record_ids),
            recipe=recipe.describe(record) if record else PRESETS[recipe.preset],
        )


def _listed(names: Sequence[str]) -> str:
    first, more = joined(names[:_NAMES_LISTED]), len(names) - _NAMES_LISTED
    if more <= 0:
        return first
    return plural("{names} and {count} other", "{names} and {count:,} others", more, names=first)
