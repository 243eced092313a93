"""What was read from the team's folder, and its copy in the store for the next start."""

import json
import logging
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from ..digest import digest
from ..io.replacing import whole_or_not_at_all
from ..io.source import Problem, Source
from ..io.tables import Table, read_table
from ..jobs.measure_cache import method_version
from ..model.message import as_plain, from_plain
from ..model.record import Record
from .storage.blobs import BlobFolder, keep_record, stored_record

# A file's size, and when its content and its permissions last changed.
Stamp: TypeAlias = tuple[int, int, int]
Packed: TypeAlias = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Entry:
    """A group of files as they stood when they were read, and what they gave."""

    files: Mapping[str, Stamp]
    group_keys: frozenset[str]
    describes: frozenset[str]
    records: tuple[Record, ...]
    tables: tuple[Table, ...]
    problems: tuple[Problem, ...]
    # The same as JSON, or None if the store does not hold its samples.
    saved: dict[str, Any] | None = None


class TeamIndex:
    """A team folder's cache in the store. If any of it is lost, those files are read again."""

    def __init__(self, store: Path, folder: Path) -> None:
        self._home = store / "team" / digest(bytes(folder))[:16]
        self._path = self._home / "index.json"
        self._blobs = BlobFolder(self._home)

    def keep(self, record: Record) -> Packed | Record:
        """Store a record's samples and return it packed; or return it as it is if that fails."""
        try:
            return keep_record(record, self._blobs)
        except OSError:
            return record

    def with_records(self, entry: Entry, kept: Iterable[Packed | Record]) -> Entry:
        """The entry with the records that `keep` returned, and its JSON if all are stored."""
        kept = list(kept)
        records = [
            record if isinstance(record, Record) else stored_record(record, self._blobs)
            for record in kept
        ]
        entry = replace(entry, records=tuple(records))
        if any(isinstance(record, Record) for record in kept):
            return entry
        try:
            tables = [self._keep_table(table) for table in entry.tables]
        except OSError:
            return entry
        saved = {
            "files": entry.files,
            "group_keys": sorted(entry.group_keys),
            "describes": sorted(entry.describes),
            "records": kept,
            "tables": tables,
            "problems": [[problem.file, as_plain(problem.message)] for problem in entry.problems],
        }
        return replace(entry, saved=saved)

    def _keep_table(self, table: Table) -> list[str]:
        self._blobs.put(content := digest(table.data), table.data)
        return [table.id, table.name, content]

    def load(self) -> list[Entry]:
        """The saved entries; none if they are damaged, or another version of Yure wrote them."""
        try:
            saved = json.loads(self._path.read_bytes())
            if saved["method"] != method_version():
                return []
            held = set(self._blobs.names())
            return [self._restored(entry, _contents(entry) <= held) for entry in saved["entries"]]
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return []

    def _restored(self, saved: dict[str, Any], whole: bool) -> Entry:
        if not whole:
            saved = _outdated(saved["files"])
        return Entry(
            {name: tuple(stamp) for name, stamp in saved["files"].items()},
            frozenset(saved["group_keys"]),
            frozenset(saved["describes"]),
            tuple(stored_record(record, self._blobs) for record in saved["records"]),
            tuple(
                replace(read_table(Source(name, self._blobs.get(content))), id=table_id)
                for table_id, name, content in saved["tables"]
            ),
            tuple(Problem(file, from_plain(message)) for file, message in saved["problems"]),
            saved,
        )

    def save(self, entries: list[Entry]) -> None:
        """Write the index, and delete the samples that it no longer names."""
        saved = [entry.saved or _outdated(entry.files) for entry in entries]
        try:
            self._home.mkdir(parents=True, exist_ok=True)
            with whole_or_not_at_all(self._path) as draft:
                draft.write_text(
                    json.dumps({"method": method_version(), "entries": saved}), "utf-8"
                )
        except OSError as error:
            logging.getLogger("yure").warning("%s: %s", self._path, error.strerror)
        records = (record for entry in entries if not entry.saved for record in entry.records)
        wanted = {part.content for record in records for part in record.components.values()}
        wanted.update(*map(_contents, saved))
        with suppress(OSError):
            for name in set(self._blobs.names()) - wanted:
                self._blobs.delete(name)


def _contents(saved: dict[str, Any]) -> set[str]:
    samples = {
        part["samples"] for record in saved["records"] for part in record["components"].values()
    }
    return samples | {content for _, _, content in saved["tables"]}


def _outdated(files: Iterable[str]) -> dict[str, Any]:
    """An entry that gives nothing, with a stamp that no file has, so that they are read again."""
    nothing = dict.fromkeys(("group_keys", "describes", "records", "tables", "problems"), ())
    return {"files": dict.fromkeys(files, (-1, 0, 0)), **nothing}
