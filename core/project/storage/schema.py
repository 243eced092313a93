"""The store's tables. A store is brought up to date by the migrations that it has not had."""

import sqlite3

from ...errors import InputError
from ...model.message import msg

# Only ever add to this list: a store's version is the number of them that it has had.
MIGRATIONS: list[str] = [
    """
    CREATE TABLE projects (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        owner TEXT NOT NULL,
        name TEXT NOT NULL,
        link TEXT UNIQUE,
        revision INTEGER NOT NULL DEFAULT 0,
        changed_at REAL NOT NULL
    );
    CREATE INDEX projects_by_owner ON projects (owner);
    CREATE TABLE browsers (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL DEFAULT '',
        project INTEGER REFERENCES projects ON DELETE SET NULL
    );
    CREATE TABLE visits (browser TEXT NOT NULL, link TEXT NOT NULL, PRIMARY KEY (browser, link));
    CREATE TABLE entries (
        project INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
        kind TEXT NOT NULL,
        key TEXT NOT NULL,
        value TEXT NOT NULL,
        PRIMARY KEY (project, kind, key)
    );
    CREATE TABLE changes (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        project INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
        at REAL NOT NULL,
        browser TEXT NOT NULL,
        what TEXT NOT NULL,
        undoes INTEGER,
        undone INTEGER NOT NULL DEFAULT 0
    );
    CREATE INDEX changes_by_project ON changes (project);
    CREATE TABLE steps (
        change INTEGER NOT NULL REFERENCES changes ON DELETE CASCADE,
        kind TEXT NOT NULL,
        key TEXT NOT NULL,
        before TEXT,
        after TEXT,
        PRIMARY KEY (change, kind, key)
    );
    CREATE TABLE blobs (
        name TEXT NOT NULL,
        project INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
        bytes INTEGER NOT NULL,
        PRIMARY KEY (name, project)
    );
    """,
    # A link that was shared let one edit, so it becomes the invitation.
    """
    ALTER TABLE projects ADD invitation TEXT;
    UPDATE projects SET invitation = link, link = lower(hex(randomblob(16))) WHERE link IS NOT NULL;
    CREATE TABLE handovers (
        token TEXT PRIMARY KEY,
        project INTEGER REFERENCES projects ON DELETE CASCADE,
        browser TEXT,
        at REAL NOT NULL
    );
    """,
]


def version_of(database: sqlite3.Connection) -> int:
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > len(MIGRATIONS):
        raise InputError(
            msg(
                "The store has version {version}, and this Yure reads up to {known}. Update Yure, "
                "or start it with another --store.",
                version=version,
                known=len(MIGRATIONS),
            )
        )
    return version


def migrate(database: sqlite3.Connection) -> None:
    """Call it inside a transaction, so that a store is migrated wholly or not at all."""
    for script in MIGRATIONS[version_of(database) :]:
        for statement in script.split(";"):
            database.execute(statement)
        database.execute(f"PRAGMA user_version = {version_of(database) + 1}")
