"""A copy of a store that is whole even if a server is writing to it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ...errors import InputError
from ...model.message import msg
from .blobs import BlobFolder, DamagedError
from .store import DATABASE, explained


def back_up(folder: Path, target: Path) -> set[str]:
    """Make `target` a store with the same projects, and return the blobs that were damaged."""
    if (target / DATABASE).exists():
        raise InputError(msg("{folder} already holds a store.", folder=str(target)))
    with explained(), closing(sqlite3.connect(folder / DATABASE, timeout=60)) as database:
        target.mkdir(mode=0o700, parents=True, exist_ok=True)
        _copy_blobs(database, folder, target)
        # Changes wait from here on, but only while what came meanwhile is copied.
        database.execute("BEGIN IMMEDIATE")
        damaged = _copy_blobs(database, folder, target)
        with closing(sqlite3.connect(folder / DATABASE)) as reader:
            reader.execute("VACUUM INTO ?", [str(target / DATABASE)])
    return damaged


def _copy_blobs(database: sqlite3.Connection, folder: Path, target: Path) -> set[str]:
    ours, copies, damaged = BlobFolder(folder / "blobs"), BlobFolder(target / "blobs"), set()
    for (name,) in database.execute("SELECT DISTINCT name FROM blobs").fetchall():
        if not copies.has(name):
            try:
                copies.put(name, ours.get(name))
            except DamagedError:
                damaged.add(name)
    return damaged
