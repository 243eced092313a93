"""One project's entries, and every change to them: who made it, and how to undo it.

An entry is a JSON object under a kind and a key. All that the journal knows of one is that its
"blobs", if it has any, name files of the store.
"""

import itertools
import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeAlias

from ...errors import InputError
from ...model.message import as_plain, from_plain, msg
from .store import Store

Address: TypeAlias = tuple[str, str]
Entry: TypeAlias = dict[str, Any]
# New values by kind and key. None removes an entry.
Changes: TypeAlias = dict[Address, Entry | None]
DELETED = msg("This project has been deleted.")
OWNER_ONLY = msg("Only the project's owner can do that.")
_NONE: Mapping[str, Any] = {}
# No two states of any journals share a revision.
_REVISIONS = itertools.count()


@dataclass(frozen=True)
class Change:
    id: int
    at: datetime
    # Empty for someone who has given no name.
    name: str
    is_mine: bool
    what: str
    is_undone: bool
    can_undo: bool


@dataclass
class _Joint:
    what: str
    change: int | None = None


class Journal:
    """`browser` tells who is acting. `permit` raises InputError if they may change nothing."""

    def __init__(
        self,
        store: Store,
        project: int,
        browser: Callable[[], str] = str,
        permit: Callable[[], object] = str,
    ) -> None:
        self.store, self.project, self._browser, self.permit = store, project, browser, permit
        self._joint: _Joint | None = None
        self._show({}, -1)
        self.refresh()

    def _show(self, entries: dict[str, dict[str, Any]], stored_revision: int) -> None:
        # The revision comes last, so that no reader keeps old entries under a new one.
        self._entries, self._stored_revision = entries, stored_revision
        self.revision = next(_REVISIONS)

    def entries(self, kind: str) -> Mapping[str, Any]:
        """Never changed in place: the same object until an entry of this kind changes."""
        return self._entries.get(kind) or _NONE

    def refresh(self) -> None:
        """Catch up with what another server has written."""
        with self.store.lock:
            revision = self.store.value("SELECT revision FROM projects WHERE id = ?", self.project)
            if revision is None or revision == self._stored_revision:
                return
            found: dict[str, dict[str, Any]] = {}
            query = "SELECT kind, key, value FROM entries WHERE project = ? ORDER BY rowid"
            for kind, key, text in self.store.rows(query, self.project):
                known, value = self.entries(kind).get(key), json.loads(text)
                found.setdefault(kind, {})[key] = known if known == value else value
            self._show(found, revision)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction in which the entries are up to date, and nobody else changes them."""
        with self.store.lock:
            before = self._entries, self._stored_revision
            try:
                with self.store.transaction():
                    self.refresh()
                    if not self.store.value("SELECT 1 FROM projects WHERE id = ?", self.project):
                        raise InputError(DELETED)
                    self.permit()
                    yield
            except BaseException:
                self._show(*before)
                raise

    @contextmanager
    def together(self, what: str) -> Iterator[None]:
        """Whatever is written inside is one change, which `what` describes."""
        with self.writing():
            outer, self._joint = self._joint, self._joint or _Joint(what)
            try:
                yield
            finally:
                self._joint = outer

    def keep(self, name: str, data: bytes) -> str:
        """Write a blob for an entry that is about to name it, and give that name back."""
        self.store.keep(self.project, name, data)
        return name

    def write(
        self, changes: Mapping[Address, Entry | None], what: str, continuing: int | None = None
    ) -> int | None:
        """Save a change, or more of the one that it is `continuing`, and give its number.

        One that would alter nothing is not recorded.
        """
        with self.writing():
            texts = {address: _text(value) for address, value in changes.items()}
            steps = [
                (kind, key, before, after)
                for (kind, key), after in texts.items()
                if (before := _text(self.entries(kind).get(key))) != after
            ]
            if not steps:
                return continuing
            if joint := self._joint:
                change = joint.change = self._note(joint.what, joint.change)
            else:
                change = self._note(what, continuing)
            for step in steps:
                self.store.rows(
                    "INSERT INTO steps VALUES (?, ?, ?, ?, ?) "
                    "ON CONFLICT DO UPDATE SET after = excluded.after",
                    change,
                    *step,
                )
            self._apply({(kind, key): after for kind, key, _, after in steps})
            return change

    def _note(self, what: str, continuing: int | None = None) -> int:
        rows, words, browser = self.store.rows, json.dumps(as_plain(what)), self._browser()
        self._show(self._entries, self._stored_revision + 1)
        query = "UPDATE projects SET revision = ?, changed_at = ? WHERE id = ?"
        rows(query, self._stored_revision, time.time(), self.project)
        if continuing:
            rows("UPDATE changes SET what = ?, undone = 0 WHERE id = ?", words, continuing)
            return continuing
        query = "INSERT INTO changes (project, at, browser, what) VALUES (?, ?, ?, ?)"
        rows(query, self.project, time.time(), browser, words)
        return self.store.value("SELECT last_insert_rowid()")

    def _apply(self, texts: Mapping[Address, str | None]) -> None:
        changed = {kind: dict(self.entries(kind)) for kind in {kind for kind, _ in texts}}
        for (kind, key), text in texts.items():
            if text is None:
                query = "DELETE FROM entries WHERE project = ? AND kind = ? AND key = ?"
                self.store.rows(query, self.project, kind, key)
                del changed[kind][key]
            else:
                query = (
                    "INSERT INTO entries VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET value = ?"
                )
                self.store.rows(query, self.project, kind, key, text, text)
                changed[kind][key] = json.loads(text)
        self._show(self._entries | changed, self._stored_revision)

    def note(self, what: str) -> None:
        """A line in the history for something that is no entry, such as sharing the project."""
        with self.writing():
            self._note(what)

    def history(self, count: int = 100) -> list[Change]:
        """The latest changes, newest first."""
        rows = self.store.rows(
            "SELECT changes.id, at, coalesce(name, ''), browser, what, undone, "
            "EXISTS (SELECT 1 FROM steps WHERE change = changes.id) "
            "FROM changes LEFT JOIN browsers ON browsers.id = browser "
            "WHERE changes.project = ? ORDER BY changes.id DESC LIMIT ?",
            self.project,
            count,
        )
        me = self._browser()
        return [
            Change(
                id=number,
                at=datetime.fromtimestamp(at, UTC),
                name=name,
                is_mine=browser == me,
                what=from_plain(json.loads(what)),
                is_undone=bool(undone),
                can_undo=has_steps and not undone,
            )
            for number, at, name, browser, what, undone, has_steps in rows
        ]

    def last_of_mine(self) -> tuple[int, str] | None:
        """The number and words of what Undo would undo: it walks back through one's own changes."""
        rows = self.store.rows(
            "SELECT id, what FROM changes WHERE project = ? AND browser = ? AND undoes IS NULL "
            "AND NOT undone AND EXISTS (SELECT 1 FROM steps WHERE change = id) "
            "ORDER BY id DESC LIMIT 1",
            self.project,
            self._browser(),
        )
        return next(((number, from_plain(json.loads(what))) for number, what in rows), None)

    def undo(self, change: int) -> int:
        """Put back what a change altered, as a change of its own. Undoing that one redoes it.

        Whatever has been changed again since stays as it is; the count of those is returned.
        """
        with self.writing():
            rows = self.store.rows
            query = "SELECT what, undoes FROM changes WHERE id = ? AND project = ? AND NOT undone"
            found = rows(query, change, self.project)
            steps = rows("SELECT kind, key, before, after FROM steps WHERE change = ?", change)
            if not found or not steps:
                raise InputError(msg("That change has been undone already, or cannot be."))
            restored = {
                (kind, key): before and json.loads(before)
                for kind, key, before, after in steps
                if _text(self.entries(kind).get(key)) == after
            }
            what, undoes = from_plain(json.loads(found[0][0])), found[0][1]
            if undoes:
                words = msg("Redid: {what}", what=what.values["what"])
            else:
                words = msg("Undid: {what}", what=what)
            undoing = self.write(restored, words)
            rows("UPDATE changes SET undone = 1 WHERE id = ?", change)
            if not undoes:
                rows("UPDATE changes SET undoes = ? WHERE id = ?", change, undoing)
            return len(steps) - len(restored)

    def spare_bytes(self) -> dict[str, int]:
        """The size of each blob that is kept only so that a change can be undone."""
        with self.store.lock:
            query = "SELECT name, bytes FROM blobs WHERE project = ?"
            spare = dict(self.store.rows(query, self.project))
            values = (value for entries in self._entries.values() for value in entries.values())
            used = {name for value in values for name in value.get("blobs", ())}
            return {name: size for name, size in spare.items() if name not in used}

    def purge(self, what: str) -> None:
        """Give up the spare blobs, and with them the undoing of the changes that removed them."""
        with self.writing():
            spare, rows = self.spare_bytes().keys(), self.store.rows
            query = "SELECT owner FROM projects WHERE id = ?"
            if self.store.value(query, self.project) != self._browser():
                raise InputError(OWNER_ONLY)
            steps = rows(
                "SELECT change, kind, key, before, after FROM steps "
                "WHERE change IN (SELECT id FROM changes WHERE project = ?)",
                self.project,
            )
            for change, kind, key, *texts in steps:
                before, after = (
                    spare & json.loads(text or "{}").get("blobs", ()) for text in texts
                )
                if before:
                    rows("DELETE FROM steps WHERE change = ?", change)
                elif after:
                    query = "DELETE FROM steps WHERE change = ? AND kind = ? AND key = ?"
                    rows(query, change, kind, key)
            self.store.release(self.project, spare)
            self._note(what)
        self.store.sweep()


def _text(value: Any) -> str | None:
    return None if value is None else json.dumps(value, separators=(",", ":"))
