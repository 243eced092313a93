"""Where projects are kept: SQLite, beside files of samples. With no folder, all is in memory."""

import errno
import shutil
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ... import limits
from ...errors import InputError
from ...model.message import msg
from . import schema
from .blobs import BlobFolder, BlobMemory, Blobs

LIMIT_BYTES = 20 * 10**9
DATABASE = "yure.sqlite3"
# How long a change waits for another server's.
_WAIT_S = 20
# Samples leave this much of the disk free, since even deleting them needs room in the database.
_RESERVE_BYTES = 50 * 10**6
_NO_DATABASE = msg(
    "The store has samples, but its database is empty or missing. Restore yure.sqlite3 from a "
    "backup, or start Yure with another --store."
)


class StoreError(InputError):
    """The store could not take a change, and is as it was before."""


class Store:
    """Threads share one connection in turn. Other servers on this machine may use it too.

    The database may be an old or incomplete copy, so a blob is never deleted just because it is
    not listed. It must also be marked, as it is while it is being written or given up.
    """

    def __init__(self, folder: Path | None = None, limit_bytes: float = LIMIT_BYTES) -> None:
        self.folder, self.limit_bytes = folder, limit_bytes
        self.blobs: Blobs = BlobFolder(folder / "blobs") if folder else BlobMemory()
        self._marks: Blobs = BlobFolder(folder / "marks") if folder else BlobMemory()
        self.lock = threading.RLock()
        self._written: list[str] = []
        # Adding up the blobs is slow, so it is done again only after another server's change.
        self._used_bytes, self._counted_at = 0, None
        with explained():
            if folder and _is_empty(folder / DATABASE) and any(self.blobs.names()):
                raise StoreError(_NO_DATABASE)
            self._database = _connect(folder)
            if schema.version_of(self._database) < len(schema.MIGRATIONS):
                with self.transaction():
                    schema.migrate(self._database)

    def rows(self, query: str, *values: object) -> list[Any]:
        with self.lock, explained():
            return self._database.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first cell that a query gives, or None."""
        return next((row[0] for row in self.rows(query, *values)), None)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of it is on the disk when this ends, or none. One inside another is part of it."""
        with self.lock, explained():
            if self._database.in_transaction:
                yield
                return
            self._database.execute("BEGIN IMMEDIATE")
            self._written = []
            try:
                schema.version_of(self._database)  # a newer Yure may have migrated it meanwhile
                yield
                self._database.execute("COMMIT")
            except BaseException:
                self._database.rollback()
                self._counted_at = None
                with suppress(StoreError):
                    self._settle(self._written)
                raise
            for name in self._written:
                self._marks.delete(name)

    def new_project(self) -> int:
        """The number of an empty project that is nobody's yet."""
        with self.transaction():
            query = "INSERT INTO projects (owner, name, changed_at) VALUES ('', '', ?)"
            self.rows(query, time.time())
            return self.value("SELECT last_insert_rowid()")

    def keep(self, project: int, name: str, data: bytes) -> None:
        """Write a blob for a project. Inside a transaction, no sweep can take it for a stray."""
        with self.transaction():
            if not self._is_used(name):
                self._check_room(len(data))
                if not self.blobs.has(name):
                    self._marks.put(name, b"")
                    self._written.append(name)
            self.blobs.put(name, data)
            self.rows("INSERT OR IGNORE INTO blobs VALUES (?, ?, ?)", name, project, len(data))
            self.rows("UPDATE projects SET changed_at = ? WHERE id = ?", time.time(), project)

    def mend(self, name: str, data: bytes) -> None:
        """Write a blob again if a project holds it and its file is damaged."""
        with self.transaction():
            if self._is_used(name):
                self.blobs.put(name, data)

    def release(self, project: int, names: Iterable[str]) -> None:
        """Give up a project's blobs. The next sweep deletes those that no other project holds."""
        with self.transaction():
            for name in names:
                self._marks.put(name, b"")
                self.rows("DELETE FROM blobs WHERE name = ? AND project = ?", name, project)

    def unlisted(self) -> set[str]:
        """Blobs that the database knows nothing of, which suggests that it is an old copy."""
        with self.transaction():
            listed = {name for (name,) in self.rows("SELECT name FROM blobs")}
            return set(self.blobs.names()) - listed

    @property
    def size_bytes(self) -> int:
        """Of all projects' samples and files. What several projects hold is kept once."""
        return self.value("SELECT sum(n) FROM (SELECT max(bytes) n FROM blobs GROUP BY name)") or 0

    def _check_room(self, more_bytes: int) -> None:
        if self.folder:
            disk = shutil.disk_usage(self.folder)
            if disk.free - more_bytes < min(_RESERVE_BYTES, disk.total / 10):
                raise OSError(errno.ENOSPC, "no room for samples")
        if self._counted_at != (version := self.value("PRAGMA data_version")):
            self._used_bytes, self._counted_at = self.size_bytes, version
        if self._used_bytes + more_bytes > self.limit_bytes:
            raise StoreError(
                msg(
                    "The server's store is at its limit of {limit}, so this was not saved. Delete "
                    "removed records or a project for good, or start Yure with a larger {flag}.",
                    limit=limits.size_words(self.limit_bytes),
                    flag="--store-gb" if self.folder else "--memory-gb",
                )
            )
        self._used_bytes += more_bytes

    def _is_used(self, name: str) -> bool:
        return self.value("SELECT 1 FROM blobs WHERE name = ?", name) is not None

    def _settle(self, marked: list[str]) -> None:
        if marked:
            with self.transaction():
                for name in marked:
                    with suppress(PermissionError):  # on Windows, while it is being read
                        if not self._is_used(name):
                            self.blobs.delete(name)
                        self._marks.delete(name)

    def sweep(self) -> None:
        """Delete the blobs that were given up, and any that a crash left half added."""
        self._counted_at = None
        self._settle(list(self._marks.names()))
        self.rows("PRAGMA incremental_vacuum")
        self.rows("PRAGMA wal_checkpoint(TRUNCATE)")


def _is_empty(path: Path) -> bool:
    return not path.exists() or path.stat().st_size == 0


def _connect(folder: Path | None) -> sqlite3.Connection:
    if folder:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = sqlite3.connect(
        folder / DATABASE if folder else ":memory:",
        timeout=_WAIT_S,
        isolation_level=None,
        check_same_thread=False,
    )
    if schema.version_of(database) == 0:  # first of all, so that a newer store is left untouched
        database.execute("PRAGMA auto_vacuum = INCREMENTAL")
    for setting in ("foreign_keys = ON", "secure_delete = ON", "temp_store = MEMORY"):
        database.execute(f"PRAGMA {setting}")
    # SQLite does not wait for this one, when two servers make a store at the same moment.
    for _ in range(20):
        with suppress(sqlite3.OperationalError):
            database.execute("PRAGMA journal_mode = WAL")
            break
        time.sleep(0.05)
    return database


@contextmanager
def explained() -> Iterator[None]:
    """Say what the disk or the database refused, and never where on the server it lies."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "sqlite_errorname", None) or getattr(error, "errno", None)
        if code in ("SQLITE_FULL", errno.ENOSPC, errno.EDQUOT):
            text = msg(
                "The disk is full, so this was not saved. Earlier work is safe. Free some space, "
                "and try again."
            )
        elif code == "SQLITE_BUSY":
            text = msg("Another program is holding the store, so this was not saved. Try again.")
        else:
            cause = getattr(error, "strerror", None) or str(error)
            text = msg("The store could not be read or written ({cause}).", cause=cause)
        raise StoreError(text) from error
