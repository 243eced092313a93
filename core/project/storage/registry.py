"""Whose project is whose: browsers, their names, and the links that share a project."""

import secrets
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ...errors import InputError
from ...model.message import msg
from ..library import Library
from .journal import OWNER_ONLY, Journal
from .store import Store

NAME_LENGTH = 60
_DAY_S = 86_400
# Without a disk, a browser that never comes back would hold its memory for good.
IDLE_IN_MEMORY_S = _DAY_S
# A project file that has brought nothing for this long was being opened by a server that died.
_ABANDONED_S = 20
_COLUMNS = "id, owner, name, link, invitation, changed_at, revision > 0"
_VISITED = "(SELECT link FROM visits WHERE browser = ?)"
VIEW_ONLY = msg("You can look at this project, but not change it. Ask its owner for an invitation.")
WITHDRAWN = msg("This project's link has been withdrawn.")
Role: TypeAlias = Literal["owner", "editor", "viewer"]


@dataclass(frozen=True)
class Project:
    id: int
    # The browser that made it.
    owner: str
    name: str
    # Whoever knows the link may look, and the invitation edit. None while it is private.
    link: str | None
    invitation: str | None
    changed_at: float
    is_used: bool

    @property
    def title(self) -> str:
        return self.name or msg("Untitled")


class ProjectRegistry:
    """A store's projects. `browser` tells who is acting: a digest of their key, never the key."""

    def __init__(self, store: Store, browser: Callable[[], str]) -> None:
        self.store, self._browser = store, browser
        self._open: weakref.WeakValueDictionary[int, Library] = weakref.WeakValueDictionary()

    def library(self, project: int) -> Library:
        """One object for all who have the project open."""
        with self.store.lock:
            if (library := self._open.get(project)) is None:
                journal = Journal(self.store, project, self._browser, lambda: self._permit(project))
                library = self._open[project] = Library(journal=journal)
            return library

    def _permit(self, project: int) -> None:
        found = self.project(project)
        if found and found.owner and self.role(found) not in ("owner", "editor"):
            raise InputError(VIEW_ONLY if found.link else WITHDRAWN)

    def role(self, project: Project) -> Role | None:
        """This browser's role now. None if the link that `project` had has since been withdrawn."""
        now, me = self.project(project.id), self._browser()
        if now and now.owner == me:
            return "owner"
        if not now or not now.link or now.link != project.link:
            return None
        is_invited = self.store.value(f"SELECT ? IN {_VISITED}", now.invitation, me)
        return "editor" if is_invited else "viewer"

    def _projects(self, where: str, *values: object) -> list[Project]:
        query = f"SELECT {_COLUMNS} FROM projects WHERE {where} ORDER BY changed_at DESC"
        return [Project(*row) for row in self.store.rows(query, *values)]

    def project(self, project: int) -> Project | None:
        return next(iter(self._projects("id = ?", project)), None)

    def linked(self, link: str) -> Project | None:
        """The project that has this link or invitation."""
        return next(iter(self._projects("? IN (link, invitation)", link)), None)

    def every_project(self) -> list[Project]:
        """Those that hold any work, whoever owns them."""
        return self._projects("owner != '' AND revision > 0")

    def recent(self) -> list[Project]:
        """This browser's projects, and the shared ones that it has joined, newest first."""
        me = self._browser()
        return self._projects(
            f"owner = ? OR link IN {_VISITED} OR invitation IN {_VISITED}", me, me, me
        )

    def own(self) -> Project | None:
        """The project that this browser opens when its address names none."""
        browser = self._browser()
        where = "id = (SELECT project FROM browsers WHERE id = ?)"
        return next(
            iter(self._projects(where, browser) or self._projects("owner = ?", browser)), None
        )

    def access_state(self, project: int, browser: str) -> object:
        """A value to poll: the project's link and owner, and which one the browser has open."""
        opened = self.store.value("SELECT project FROM browsers WHERE id = ?", browser)
        return opened, self.store.rows("SELECT link, owner FROM projects WHERE id = ?", project)

    def create(self, name: str = "") -> Project:
        """A new and empty project, which becomes this browser's own."""
        with self.store.transaction():
            return self._claim(self.store.new_project(), name)

    @contextmanager
    def unclaimed_library(self) -> Iterator[tuple[Library, Callable[[str], Project]]]:
        """A new library, and a function that claims it under a name. A failure deletes it."""
        project = self.store.new_project()
        try:
            yield self.library(project), lambda name: self._claim(project, name)
        except BaseException:
            self._drop("id = ?", project)
            raise

    def _claim(self, project: int, name: str) -> Project:
        with self.store.transaction():
            taken, name = {known.name for known in self.recent()} - {""}, _tidy(name)
            numbered = (f"{name} ({count})" for count in range(2, len(taken) + 3))
            name = next(free for free in (name, *numbered) if free not in taken)
            query = "UPDATE projects SET owner = ?, name = ? WHERE id = ?"
            self.store.rows(query, self._browser(), name, project)
            (claimed,) = self._projects("id = ?", project)
            self.enter(claimed)
            return claimed

    def enter(self, project: Project, link: str | None = None) -> None:
        """Make one's own project the one that opens, or remember the link that led to another's."""
        me = self._browser()
        with self.store.transaction():
            if project.owner == me:
                query = "INSERT INTO browsers (id, project) VALUES (?, ?) ON CONFLICT DO UPDATE "
                self.store.rows(query + "SET project = excluded.project", me, project.id)
            elif link:
                self.store.rows("INSERT OR IGNORE INTO visits VALUES (?, ?)", me, link)

    @property
    def person(self) -> str:
        """The name that this browser's visitor has given, if any."""
        return self.store.value("SELECT name FROM browsers WHERE id = ?", self._browser()) or ""

    def name_person(self, name: str) -> None:
        query = "INSERT INTO browsers (id, name) VALUES (?, ?) ON CONFLICT DO UPDATE "
        with self.store.transaction():
            self.store.rows(query + "SET name = excluded.name", self._browser(), _tidy(name))

    def rename(self, project: int, name: str) -> None:
        name = _tidy(name)
        with self.library(project).with_history_line(msg("Named the project “{name}”", name=name)):
            self.store.rows("UPDATE projects SET name = ? WHERE id = ?", name, project)

    def share(self, project: int) -> None:
        """Give it a link and an invitation, unless it has them."""
        if self._owned(project).link is None:
            self._link(project, _token(), _token(), msg("Shared the project"))

    def withdraw(self, project: int) -> None:
        """Its link and invitation stop working for good. Sharing it again gives new ones."""
        if (owned := self._owned(project)).link is not None:
            self.enter(owned)  # no address can name it any more
            self._link(project, None, None, msg("Withdrew the link"))

    def _link(self, project: int, link: str | None, invitation: str | None, what: str) -> None:
        with self.library(project).with_history_line(what):
            query = "UPDATE projects SET link = ?, invitation = ? WHERE id = ?"
            self.store.rows(query, link, invitation, project)

    def hand_over(self, *, project: int | None = None, browser: str | None = None) -> str:
        """A token that gives its first user this project, or all that this browser has."""
        with self.store.transaction():
            query = "INSERT INTO handovers VALUES (?, ?, ?, ?)"
            self.store.rows(query, token := _token(), project, browser, time.time())
        return token

    def take_over(self, token: str) -> None:
        """Use a token of `hand_over`, which lasts a day."""
        rows, me = self.store.rows, self._browser()
        with self.store.transaction():
            query = "DELETE FROM handovers WHERE token = ? AND at > ? RETURNING project, browser"
            if not (found := rows(query, token, time.time() - _DAY_S)):
                raise InputError(msg("That link to reclaim a project is used, or over a day old."))
            project, other = found[0]
            rows("UPDATE browsers SET project = NULL WHERE project = ?", project)
            query = "SELECT project, name FROM browsers WHERE id = ?"
            opened, person = next(iter(rows(query, other)), (project, ""))
            rows("UPDATE projects SET owner = ? WHERE id = ? OR owner = ?", me, project, other)
            for table in ("visits", "changes"):
                rows(f"UPDATE OR REPLACE {table} SET browser = ? WHERE browser = ?", me, other)
            rows("DELETE FROM browsers WHERE id = ?", other)
            self.name_person(self.person or person)
            for taken in self._projects("id = ? AND revision > 0", opened):
                self.enter(taken)

    def delete(self, project: int) -> None:
        """For good, with its history and whatever samples no other project holds."""
        self._drop("id = ?", self._owned(project).id)

    def _owned(self, project: int) -> Project:
        for found in self._projects("id = ? AND owner = ?", project, self._browser()):
            return found
        raise InputError(OWNER_ONLY)

    def _drop(self, where: str, *values: object) -> None:
        with self.store.transaction():
            for project in (dropped := self._projects(where, *values)):
                held = self.store.rows("SELECT name FROM blobs WHERE project = ?", project.id)
                self.store.release(project.id, (name for (name,) in held))
                self.store.rows("DELETE FROM projects WHERE id = ?", project.id)
        if dropped:
            self.store.sweep()

    def tidy(self) -> None:
        """Clear away old projects that were never used, and those that a crash left half open."""
        unused = "revision = 0 AND name = ''" if self.store.folder else "1"
        age_s, now_s = _DAY_S if self.store.folder else IDLE_IN_MEMORY_S, time.time()
        with self.store.lock:
            in_use = ", ".join(map(str, self._open))
            old = f"({unused} AND changed_at < ? OR owner = '' AND changed_at < ?)"
            self._drop(f"{old} AND id NOT IN ({in_use})", now_s - age_s, now_s - _ABANDONED_S)


def _token() -> str:
    return secrets.token_hex(16)


def _tidy(name: str) -> str:
    return " ".join(name.split())[:NAME_LENGTH]
