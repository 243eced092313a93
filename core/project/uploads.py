"""Files into a library. What waits for a later upload is saved too, and so outlives the server."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from ..digest import digest
from ..errors import InputError
from ..io import faults
from ..io.assembler import RecordAssembler
from ..io.options import Options
from ..io.parsing import Parsed
from ..io.source import Problem, Source
from ..model.message import joined, msg, plural
from ..model.record import Record
from . import entries
from .contents import Contents
from .entries import AWAITED, EDIT, RECORD, TABLE
from .storage.journal import Changes, Journal

# The edits that mend a file's answers, which new answers make needless.
_MENDED = ("unit", "dt_s")
# Awaited files past this size are read again for the next upload, and not held until then.
_HELD_BYTES = 20 * 10**6


@dataclass
class _Batch:
    """One upload. It is saved a record at a time, as one change that grows."""

    is_answered: bool
    change: int | None = None
    records: list[str] = field(default_factory=list)
    tables: int = 0

    @property
    def what(self) -> str:
        records = len(self.records)
        counts = [
            self.records[0] if records == 1 else "",
            plural("{count:,} record", "{count:,} records", records) if records > 1 else "",
            plural("{count:,} table", "{count:,} tables", self.tables) if self.tables else "",
        ]
        return msg("Loaded {things}", things=joined(counts)) if any(counts) else msg("Loaded files")


class Uploads:
    def __init__(
        self, library: Contents, journal: Journal, check_room: Callable[[int], None]
    ) -> None:
        self._library, self._journal, self._check_room = library, journal, check_room
        self._turn = threading.Lock()
        self._assembler = RecordAssembler(interactive=True, problems=library.problems)
        # The entries that the intake agrees with, and whether it has read all that they await.
        self._agrees_with: tuple[Mapping[str, Any], ...] = ()
        self._is_complete = False

    def _state(self) -> tuple[Mapping[str, Any], ...]:
        return self._journal.entries(AWAITED), self._journal.entries(RECORD)

    def _is_current(self) -> bool:
        return self._agrees_with == self._state()

    def _restore(self, *, complete: bool) -> None:
        """A page needs only the files that wait for answers, so the rest are read only to add."""
        state, old, assembler = self._state(), self._assembler, RecordAssembler(interactive=True)
        given = {record.id for record in assembler.read(self._awaited_files(complete))}
        assembler.forget(given - self._library.uploads.keys())
        assembler.replaces.clear()
        assembler.tables.clear()
        assembler.faults.clear()
        assembler.problems, assembler.skipped = old.problems, old.skipped
        assembler.duplicates = old.duplicates
        self._assembler, self._agrees_with, self._is_complete = assembler, state, complete

    def _awaited_files(self, complete: bool) -> Iterator[Source]:
        for entry in self._library.in_order(AWAITED).values():
            if complete or entry["asks"]:
                try:
                    yield self._library.source(entry)
                except InputError as error:
                    self._assembler.problems.append(Problem(entry["name"], str(error)))

    @property
    def assembler(self) -> RecordAssembler:
        if self._turn.acquire(blocking=False):  # or else a colleague is loading, and it is current
            try:
                if not self._is_current():
                    self._restore(complete=False)
            finally:
                self._turn.release()
        return self._assembler

    def clear_problems(self) -> None:
        self._assembler.problems.clear()
        self._assembler.skipped.clear()

    @contextmanager
    def gathering(self) -> Iterator[RecordAssembler]:
        """The intake, to one visitor at a time. After a failure it is built anew."""
        with self._turn:
            self._journal.refresh()
            if not (self._is_complete and self._is_current()):
                self._restore(complete=True)
            try:
                yield self._assembler
            except BaseException:
                self._agrees_with = ()
                raise
            if sum(one["bytes"] for one in self._journal.entries(AWAITED).values()) > _HELD_BYTES:
                self._agrees_with = ()

    def awaited(self) -> Changes:
        """Inside `gathering` and a transaction: what brings the store into line with the intake."""
        known, asking = self._journal.entries(AWAITED), set(self._assembler.unconfirmed)
        sources = {entries.awaited_key(source): source for source in self._assembler.awaited()}
        changes: Changes = {(AWAITED, key): None for key in known.keys() - sources.keys()}
        for key, source in sources.items():
            if key not in known:
                changes[AWAITED, key] = entries.awaited(
                    self._journal, source, asks=source in asking
                )
        return changes

    def load(
        self, sources: Iterable[Source | Parsed | Problem], answers: Options | None
    ) -> Iterator[Record]:
        batch, name = _Batch(answers is not None), ""
        try:
            with self.gathering() as assembler:
                for record in assembler.read(sources, answers):
                    name = record.name
                    if self._add(record, batch):
                        yield self._library.uploads[record.id]
                name = ""
                self._finish(batch)
        except InputError as error:  # no room; what was saved before it stays
            cause = msg("The rest was not read: {cause}", cause=error)
            self._assembler.problems.append(Problem(name or msg("The upload"), cause))

    def _write(self, changes: Changes, batch: _Batch) -> None:
        was_current = self._is_current()
        batch.change = self._journal.write(changes, batch.what, batch.change)
        if was_current:
            self._agrees_with = self._state()

    def _add(self, record: Record, batch: _Batch) -> bool:
        """False if the library has it already, or has it with more components."""
        with self._journal.writing():
            library, replaced = self._library, self._assembler.replaces.pop(record.id, "")
            held = library.uploads
            if record.id in held and not (replaced or self._is_answered_anew(record, batch)):
                self._assembler.duplicates += len(record.components)
                return False
            if record.id not in held and library.current_id(record.id) in held:
                self._assembler.duplicates += len(record.components)
                self._assembler.forget({record.id})
                return False
            earlier = [
                held[key] for key in {replaced, record.id, *record.former_ids} if key in held
            ]
            self._check_room(record.size_bytes - sum(one.size_bytes for one in earlier))
            batch.records.append(record.name)
            self._write(self._in_place_of(earlier, record), batch)
            return True

    def _is_answered_anew(self, record: Record, batch: _Batch) -> bool:
        """Whether a file of plain numbers has come again to be read otherwise than it stands."""
        if not record.read_as_unit:
            return False
        held, edits = self._library.uploads[record.id], self._library.edits.get(record.id, {})
        was, now = (digest([one.dt_s, one.components]) for one in (held, record))
        return was != now or (batch.is_answered and not edits.keys().isdisjoint(_MENDED))

    def _in_place_of(self, earlier: list[Record], record: Record) -> Changes:
        """It takes their place, and through their identifiers their edits, recipes and links."""
        former_ids = dict(record.former_ids)
        for one in earlier:
            former_ids = {**one.former_ids, one.id: "h1", **former_ids}
        former_ids.pop(record.id, None)
        changes: Changes = {(RECORD, one.id): None for one in earlier}
        if record.read_as_unit and any(one.id not in record.former_ids for one in earlier):
            for key in (record.id, *former_ids):
                changes |= {(EDIT, entries.edit_key(key, name)): None for name in _MENDED}
        places = (self._journal.entries(RECORD)[one.id]["place"] for one in earlier)
        changes[RECORD, record.id] = entries.record(
            self._journal, replace(record, former_ids=former_ids), min(places, default=None)
        )
        return changes

    def _finish(self, batch: _Batch) -> None:
        assembler = self._assembler
        while assembler.tables:
            table = assembler.tables.pop(0)
            with self._journal.writing():
                if table.id not in self._library.tables:
                    self._check_room(table.size_bytes)
                    batch.tables += 1
                    self._write({(TABLE, table.id): entries.table(self._journal, table)}, batch)
        while assembler.faults:
            self._write(entries.facts("event", faults.as_loaded(assembler.faults.pop(0))), batch)
        with self._journal.writing():
            changes = self.awaited()
            self._check_room(sum(entry["bytes"] for entry in changes.values() if entry))
            self._write(changes, batch)
