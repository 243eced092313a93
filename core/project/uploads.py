"""Loading files into a library. Files that await answers or other components are saved too."""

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

# Edits that correct a file's answers. Answering for that file again removes them.
_ANSWER_EDITS = ("unit", "dt_s")
# A save costs more the more records there are, so a large library takes several at a time.
_HELD_PER_SAVED, _SAVED_BYTES = 8, 20 * 10**6


@dataclass
class _Upload:
    """One upload's progress. It is saved in batches, which together are one change to undo."""

    is_answered: bool
    change: int | None = None
    records: list[str] = field(default_factory=list)
    tables: int = 0
    # The record that is being saved.
    reading: str = ""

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
        self._lock = threading.Lock()
        self._assembler = RecordAssembler(interactive=True, problems=library.problems)
        # The journal's entries from which the assembler was built.
        self._built_from: tuple[Mapping[str, Any], ...] = ()
        self._is_loading = False

    def _state(self) -> tuple[Mapping[str, Any], ...]:
        return self._journal.entries(AWAITED), self._journal.entries(RECORD)

    def _restore(self, *, complete: bool) -> None:
        """Rebuild the assembler from the awaited files: all, or just those that need answers."""
        state, old, assembler = self._state(), self._assembler, RecordAssembler(interactive=True)
        given = {record.id for record in assembler.read(self._awaited_files(complete))}
        assembler.forget(given - self._library.uploads.keys())
        assembler.replaces.clear()
        assembler.tables.clear()
        assembler.faults.clear()
        assembler.problems, assembler.skipped = old.problems, old.skipped
        assembler.duplicates = old.duplicates
        self._assembler, self._built_from = assembler, state

    def _awaited_files(self, complete: bool) -> Iterator[Source]:
        for entry in self._library.in_order(AWAITED).values():
            if complete or entry["asks"]:
                try:
                    yield self._library.source(entry)
                except InputError as error:
                    self._assembler.problems.append(Problem(entry["name"], str(error)))

    @property
    def assembler(self) -> RecordAssembler:
        if self._lock.acquire(blocking=False):  # or else a colleague is loading, and it is current
            try:
                if self._built_from != self._state():
                    self._restore(complete=False)
            finally:
                self._lock.release()
        return self._assembler

    def clear_problems(self) -> None:
        self._assembler.problems.clear()
        self._assembler.skipped.clear()

    @contextmanager
    def locked_assembler(self) -> Iterator[RecordAssembler]:
        """The assembler, to one visitor at a time. It is built anew from the store each time."""
        with self._lock:
            self._journal.refresh()
            self._restore(complete=True)
            try:
                yield self._assembler
            finally:
                self._built_from = ()

    @contextmanager
    def forgetting(self, record_ids: set[str]) -> Iterator[Callable[[], Changes]]:
        """For removing records: yields `awaited_changes`. A running upload makes those itself."""
        if self._is_loading:
            yield dict
            return
        with self.locked_assembler() as assembler:
            assembler.forget(record_ids)
            yield self.awaited_changes

    def awaited_changes(self) -> Changes:
        """Changes to the awaited files. Call it inside `locked_assembler` and a transaction."""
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
        upload = _Upload(answers is not None)
        try:
            with self.locked_assembler() as assembler:
                self._is_loading, held = True, set(self._library.uploads)
                try:
                    for records in self._in_batches(assembler.read(sources, answers)):
                        added = self._add(records, upload)
                        held.update(record.id for record in added)
                        yield from added
                    upload.reading = ""
                finally:
                    self._is_loading = False
                assembler.forget(held - self._library.uploads.keys())  # removed meanwhile
                self._finish(upload)
        except InputError as error:  # no room; what was saved before it stays
            cause = msg("The rest was not read: {cause}", cause=error)
            self._assembler.problems.append(Problem(upload.reading or msg("The upload"), cause))

    def _in_batches(self, records: Iterable[Record]) -> Iterator[list[Record]]:
        saved: list[Record] = []
        size_bytes = 0
        for record in records:
            saved.append(record)
            size_bytes += record.size_bytes
            most = len(self._journal.entries(RECORD)) / _HELD_PER_SAVED
            if len(saved) >= most or size_bytes > _SAVED_BYTES:
                yield saved
                saved, size_bytes = [], 0
        if saved:
            yield saved

    def _write(self, changes: Changes, upload: _Upload) -> None:
        upload.change = self._journal.write(changes, upload.what, upload.change)

    def _add(self, records: list[Record], upload: _Upload) -> list[Record]:
        """Save those that the library lacks, and return them as it holds them."""
        upload.reading = records[0].name
        with self._journal.writing():
            held, more_bytes = dict(self._library.uploads), 0
            changes: Changes = {}
            for record in records:
                replaced = self._assembler.replaces.pop(record.id, "")
                if self._is_repeated(record, held, replaced, upload):
                    self._assembler.duplicates += len(record.components)
                    for part in record.components.values():
                        self._journal.store.mend(part.content, part.as_bytes())
                    continue
                keys = {replaced, record.id, *record.former_ids}
                earlier = [held.pop(key) for key in keys if key in held]
                more_bytes += record.size_bytes - sum(old.size_bytes for old in earlier)
                self._check_room(more_bytes)
                upload.records.append(record.name)
                changes |= self._in_place_of(earlier, record)
                held[record.id] = record
            self._write(changes, upload)
            uploads = self._library.uploads
            return [uploads[key] for (_, key), entry in changes.items() if entry]

    def _is_repeated(
        self, record: Record, held: Mapping[str, Record], replaced: str, upload: _Upload
    ) -> bool:
        """Whether the library has it already, or has it with more components."""
        if record.id in held:
            return not (replaced or self._is_answered_anew(record, held[record.id], upload))
        if is_part := self._library.current_id(record.id) in held:
            self._assembler.forget({record.id})
        return is_part

    def _is_answered_anew(self, record: Record, held: Record, upload: _Upload) -> bool:
        """Whether a file of plain numbers was loaded again with answers that change its record."""
        if not record.read_as_unit:
            return False
        edits = self._library.edits.get(record.id, {})
        was, now = (digest([version.dt_s, version.components]) for version in (held, record))
        return was != now or (upload.is_answered and not edits.keys().isdisjoint(_ANSWER_EDITS))

    def _in_place_of(self, earlier: list[Record], record: Record) -> Changes:
        """Changes that replace `earlier` by `record`, which inherits their edits and recipes."""
        former_ids = dict(record.former_ids)
        for old in earlier:
            former_ids = {**old.former_ids, old.id: "h1", **former_ids}
        former_ids.pop(record.id, None)
        changes: Changes = {(RECORD, old.id): None for old in earlier}
        if record.read_as_unit and any(old.id not in record.former_ids for old in earlier):
            for key in (record.id, *former_ids):
                changes |= {(EDIT, entries.edit_key(key, name)): None for name in _ANSWER_EDITS}
        stored = self._journal.entries(RECORD)
        places = (stored[old.id]["place"] for old in earlier if old.id in stored)
        changes[RECORD, record.id] = entries.record(
            self._journal, replace(record, former_ids=former_ids), min(places, default=None)
        )
        return changes

    def _finish(self, upload: _Upload) -> None:
        assembler = self._assembler
        while assembler.tables:
            table = assembler.tables.pop(0)
            with self._journal.writing():
                if table.id not in self._library.tables:
                    self._check_room(table.size_bytes)
                    upload.tables += 1
                    self._write({(TABLE, table.id): entries.table(self._journal, table)}, upload)
        while assembler.faults:
            self._write(entries.facts("event", faults.as_loaded(assembler.faults.pop(0))), upload)
        with self._journal.writing():
            changes = self.awaited_changes()
            self._check_room(sum(entry["bytes"] for entry in changes.values() if entry))
            self._write(changes, upload)
