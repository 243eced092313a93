"""Rows of measures on disk, so that a restart measures nothing again.

All that is here can be worked out anew, so trouble with the file costs time and nothing else.
"""

import json
import logging
import sqlite3
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np
import scipy

from ..digest import digest
from ..measures.table import Row
from ..model.message import as_plain, from_plain

# The layout's version is in the name, so another Yure's file is never opened.
FILE_NAME = "measures-1.sqlite"
# About 4 kB each. The oldest go first.
_MOST_ROWS = 30_000
_KEYS_A_QUERY = 500


@cache
def method_version() -> str:
    """Changes with any line of core, so that no one has to remember to raise it."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return digest([np.__version__, scipy.__version__, *map(Path.read_bytes, sources)])[:16]


class MeasureCache:
    """Any number of threads and servers may share one."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME

    def read(self, keys: Sequence[str]) -> dict[str, Row]:
        """The rows that this version of the methods has kept under any of these keys."""
        found = {}
        with self._logging_errors(), self._transaction() as database:
            for start in range(0, len(keys), _KEYS_A_QUERY):
                some = keys[start : start + _KEYS_A_QUERY]
                marks = ",".join("?" * len(some))
                query = f"SELECT key, row FROM rows WHERE method = ? AND key IN ({marks})"
                for key, text in database.execute(query, (method_version(), *some)):
                    found[key] = _row(text)
        return found

    def write(self, rows: Mapping[str, Row]) -> None:
        entries = [(method_version(), key, _text(row)) for key, row in rows.items()]
        with self._logging_errors(), self._transaction() as database:
            database.executemany("INSERT OR REPLACE INTO rows VALUES (?, ?, ?)", entries)
            oldest = "(SELECT max(rowid) FROM rows) - ?"
            database.execute(f"DELETE FROM rows WHERE rowid <= {oldest}", (_MOST_ROWS,))

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._path)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute(
                "CREATE TABLE IF NOT EXISTS rows (method, key, row, UNIQUE (method, key))"
            )
            yield database

    @contextmanager
    def _logging_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:  # busy, full or read-only
            logging.getLogger("yure").warning("%s: %s", self._path, error)
        except (sqlite3.Error, ValueError, KeyError, TypeError, AttributeError) as error:
            logging.getLogger("yure").warning(
                "%s is damaged, and starts anew: %s", self._path, error
            )
            with suppress(OSError):
                self._path.unlink()


def _text(row: Row) -> str:
    return json.dumps({name: as_plain(value) for name, value in row.items()})


def _row(text: str) -> Row:
    return {
        sys.intern(name): from_plain(value) if isinstance(value, dict) else value
        for name, value in json.loads(text).items()
    }
