"""A folder of records and tables that every visitor sees. Yure never writes to it."""

import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import limits
from ..io import archives, dispatch
from ..io.file_batches import FileBatch, FileGroup
from ..io.source import Problem
from ..jobs.workers import BYTES_WITHOUT_WORKERS, Workers
from ..model.message import msg
from ..model.record import Record
from .team_contents import TeamContents, news
from .team_index import Entry, Stamp, TeamIndex

# While the folder is being read, what has come so far is shown this often.
_SHOW_EVERY_S = 2.0
# A file is read once it has stood unchanged this long, since it may still be being copied. Text
# that stops in the middle of a line is more likely a copy that has stalled.
_SETTLED_S, _SETTLED_IF_CUT_S = 3.0, 120.0
_CUT_LINE = re.compile(rb"[ -~\s]*[-+.,;\d \t]")
_OUT_OF_REACH = msg("The team's folder cannot be reached. Its records are as they were last read.")
_FAILED = msg("Reading the team's folder failed, so records are missing. It will be tried again.")
_EMPTY = msg("The team's folder is empty.")
_EMPTIED = msg(
    "The team's folder is empty, or its drive is not connected. Its records are as they were last "
    "read."
)
_OUTSIDE = msg("it is a link to a file outside the folder, which is not followed")


@dataclass(frozen=True)
class Status:
    # From 0 to 1 while files are being read, and otherwise None.
    share_read: float | None = 0.0
    trouble: str = ""
    # What the latest change to the folder did, and how many changes there have been.
    news: str = ""
    changes: int = 0


class TeamFolder:
    """The folder's records and tables. Their ids come from content, so they survive renames.

    With a `store`, samples lie there and not in memory, and a restart reads only what has changed.
    Without one, they may take `limit_bytes`. `contents` and `status` are replaced and never
    changed, so any thread may look at them.
    """

    def __init__(
        self, folder: Path, store: Path | None = None, limit_bytes: float = limits.SERVER_BYTES
    ) -> None:
        self.contents, self.status = TeamContents(), Status()
        self.files_read = 0
        self._folder = folder.absolute()
        self._store, self._limit_bytes = store, limit_bytes
        self._index = TeamIndex(store, self._folder) if store else None
        # At once, so that after a restart not even the first page is without them.
        self._entries = self._index.load() if self._index else []
        self._unlisted: tuple[Problem, ...] = ()
        self._has_refreshed = False
        # Files that have not settled, each with when it was first seen as it now is.
        self._arriving: dict[tuple[str, Stamp], float] = {}
        self._lock = threading.Lock()
        self._publish(self._entries)

    def refresh(self, workers: Workers | None = None) -> None:
        """Read what is new or has changed, in `workers` or else here, and drop what has gone."""
        with self._lock:
            before = self.contents
            in_reach = os.access(self._folder, os.R_OK | os.X_OK) and self._folder.is_dir()
            try:
                trouble = self._catch_up(workers) if in_reach else _OUT_OF_REACH
            except Exception:
                self.status = replace(self.status, share_read=None, trouble=_FAILED)
                raise
            status = replace(self.status, share_read=None, trouble=trouble)
            if self._has_refreshed and (words := news(before, self.contents)):
                status = replace(status, news=words, changes=status.changes + 1)
            self.status, self._has_refreshed = status, True

    def _catch_up(self, workers: Workers | None) -> str:
        known = {(name, stamp) for entry in self._entries for name, stamp in entry.files.items()}
        listing, unlisted = self._listing(known)
        if known and not listing:  # as a share's mount point is, while the share is away
            return _EMPTIED
        listing = self._settled(listing, known)
        changed = {name for name, _ in known ^ listing.items()}
        if changed or unlisted != self._unlisted:
            self._unlisted = unlisted
            self._entries = self._read_changes(listing, changed, workers)
            self._publish(self._entries)
            if self._index:
                self._index.save(self._entries)
        return "" if listing or unlisted or self._arriving else _EMPTY

    def _listing(
        self, known: set[tuple[str, Stamp]]
    ) -> tuple[dict[str, Stamp], tuple[Problem, ...]]:
        """The files that can be opened, and why the others cannot. Those are tried every time."""
        listing, problems = {}, []
        for found in archives.entries_under(self._folder):
            if self._store and str(found).startswith(f"{self._store}{os.sep}"):
                continue
            if isinstance(found, Problem):
                problems.append(replace(found, file=self._name(found.file)))
                continue
            name = self._name(str(found))
            try:
                status = found.stat()
                stamp = status.st_size, status.st_mtime_ns, status.st_ctime_ns
                if (name, stamp) not in known:
                    if not found.is_file():
                        continue
                    if not found.resolve().is_relative_to(self._folder.resolve()):
                        problems.append(Problem(name, _OUTSIDE))
                        continue
                    found.open("rb").close()
                listing[name] = stamp
            except OSError as error:
                problems.append(archives.unopened(name, error))
        return listing, tuple(problems)

    def _settled(
        self, listing: dict[str, Stamp], known: set[tuple[str, Stamp]]
    ) -> dict[str, Stamp]:
        """The listing, in which a file that may still be growing stays as it was last read."""
        now_s, settled, last_read = time.monotonic(), dict(listing), dict(known)
        arriving = {file: self._arriving.get(file, now_s) for file in listing.items() - known}
        for (name, stamp), since_s in list(arriving.items()):
            # What a server finds as it starts may have lain there for years: only its dates tell.
            age_s = now_s - since_s if self._has_refreshed else time.time() - max(stamp[1:]) / 1e9
            is_cut = age_s < _SETTLED_IF_CUT_S and _ends_mid_line(self._folder / name, stamp[0])
            if not is_cut and (age_s >= _SETTLED_S or not self._has_refreshed):
                del arriving[name, stamp]
            elif name in last_read:
                settled[name] = last_read[name]
            else:
                del settled[name]
        self._arriving = arriving
        return settled

    def _name(self, path: str) -> str:
        """Visitors see names within the folder, never where it lies on the server."""
        return path.removeprefix(str(self._folder)).replace(os.sep, "/").lstrip("/") or "."

    def _read_changes(
        self, listing: dict[str, Stamp], changed: set[str], workers: Workers | None
    ) -> list[Entry]:
        """Read the changed files, and again with any others that turn out to belong with them."""
        touched = [entry for entry in self._entries if not changed.isdisjoint(entry.files)]
        described = {key for entry in touched for key in entry.describes}
        stale = changed.union(
            *(entry.files for entry in self._entries if entry.group_keys & described)
        )
        while True:
            unchanged = _unaffected(stale, self._entries)
            fresh = self._read({name: listing[name] for name in listing if name in stale}, workers)
            touched = [entry for entry in fresh if not changed.isdisjoint(entry.files)]
            described = {key for entry in touched for key in entry.describes}
            group_keys = {key for entry in fresh for key in entry.group_keys}
            related = [
                entry
                for entry in unchanged
                if entry.group_keys & group_keys
                or entry.describes & group_keys
                or entry.group_keys & described
            ]
            if not related:
                return unchanged + fresh
            stale.update(*(entry.files for entry in related))

    def _read(self, listing: dict[str, Stamp], workers: Workers | None) -> list[Entry]:
        files = [archives.File(self._folder / name, name) for name in listing]
        is_much = sum(size for size, _, _ in listing.values()) > BYTES_WITHOUT_WORKERS
        mapper: Callable[..., Any] = workers.map if workers and is_much else map
        finish = self._index.keep if self._index else _itself
        executor = partial(mapper, FileBatch.read)
        reading = dispatch.Dispatch[Any](files, finish, executor, with_tables=True)
        # What may yet turn out to be part of a known record is not shown until the end.
        known_keys = {key for entry in self._entries for key in entry.group_keys}
        fresh, show_at_s = [], time.monotonic() + _SHOW_EVERY_S
        kept = (entry for entry in self._entries if listing.keys().isdisjoint(entry.files))
        held_bytes = sum(record.size_bytes for entry in kept for record in entry.records)
        for file_group in reading:
            if not self._index:
                held_bytes = self._within_limit(file_group, held_bytes)
            names = (files[index].name for index, _ in sorted(file_group.item_keys))
            fresh.append(self._entry(file_group, {name: listing[name] for name in names}))
            if time.monotonic() > show_at_s:
                unrelated = [entry for entry in fresh if not entry.group_keys & known_keys]
                self._publish(self._entries + unrelated)
                self.status = replace(self.status, share_read=reading.share_read, trouble="")
                show_at_s = time.monotonic() + _SHOW_EVERY_S
        self.files_read += len(files)
        return fresh

    def _within_limit(self, file_group: FileGroup[Record], held_bytes: int) -> int:
        """Turn the records that there is no room for into problems. Gives what is then held."""
        why = msg(
            "the server is at its limit of {size} of records",
            size=limits.size_words(self._limit_bytes),
        )
        for record in list(file_group.found.values()):
            if held_bytes + record.size_bytes <= self._limit_bytes:
                held_bytes += record.size_bytes
            else:
                file_group.problems.append(Problem(file_group.found.pop(record.id).name, why))
        return held_bytes

    def _entry(self, file_group: FileGroup[Any], files: dict[str, Stamp]) -> Entry:
        group_keys, describes = frozenset(file_group.group_keys), frozenset(file_group.describes)
        entry = Entry(
            files, group_keys, describes, (), tuple(file_group.tables), tuple(file_group.problems)
        )
        if self._index:
            return self._index.with_records(entry, file_group.found.values())
        return replace(entry, records=tuple(file_group.found.values()))

    def _publish(self, entries: list[Entry]) -> None:
        """Replace `contents` if anything changed. Unchanged records stay the same objects."""
        old = self.contents
        shown = {record.id: record for record in old.records}
        found = {record.id: record for entry in entries for record in entry.records}
        for key in found.keys() & shown.keys():
            if found[key] is not shown[key] and found[key].digest == shown[key].digest:
                found[key] = shown[key]
        records = sorted(
            found.values(), key=lambda record: (record.event.label, record.name, record.id)
        )
        tables = {table.id: table for entry in entries for table in entry.tables}
        problems = {*self._unlisted, *(problem for entry in entries for problem in entry.problems)}
        new = TeamContents(tuple(records), tables, tuple(sorted(problems, key=str)))
        if (new.records, [*new.tables], new.problems) != (old.records, [*old.tables], old.problems):
            self.contents = new


def _ends_mid_line(path: Path, size_bytes: int) -> bool:
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(size_bytes - 64, 0))
        return bool(_CUT_LINE.fullmatch(file.read(64)))
    return False


def _itself(record: Record) -> Record:
    return record


def _unaffected(stale: set[str], entries: list[Entry]) -> list[Entry]:
    """The entries that hold none of these files. An archive is in many, so `stale` grows."""
    while lost := [entry for entry in entries if not stale.isdisjoint(entry.files)]:
        entries = [entry for entry in entries if stale.isdisjoint(entry.files)]
        stale.update(*(entry.files for entry in lost))
    return entries
