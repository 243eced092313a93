"""Whose project is whose: browsers, their names, and the links that share a project."""

import secrets
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...errors import InputError
from ...model.message import msg
from ..library import Library
from .journal import Journal
from .store import Store

NAME_LENGTH = 60
_DAY_S = 86_400
# Without a disk, a browser that never comes back would hold its memory for good.
IDLE_IN_MEMORY_S = _DAY_S
_COLUMNS = "id, owner, name, link, changed_at, revision > 0"


@dataclass(frozen=True)
class Project:
    id: int
    # The browser that made it.
    owner: str
    name: str
    # Whoever knows it may work on the project. None while it is private.
    link: str | None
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
                library = self._open[project] = Library(journal=self._journal(project))
            return library

    def _journal(self, project: int) -> Journal:
        return Journal(self.store, project, self._browser)

    def _projects(self, where: str, *values: object) -> list[Project]:
        query = f"SELECT {_COLUMNS} FROM projects WHERE {where} ORDER BY changed_at DESC"
        return [Project(*row) for row in self.store.rows(query, *values)]

    def project(self, project: int) -> Project | None:
        return next(iter(self._projects("id = ?", project)), None)

    def linked(self, link: str) -> Project | None:
        return next(iter(self._projects("link = ?", link)), None)

    def recent(self) -> list[Project]:
        """This browser's projects, and the shared ones that it has joined, newest first."""
        me = self._browser()
        return self._projects(
            "owner = ? OR link IN (SELECT link FROM visits WHERE browser = ?)", me, me
        )

    def own(self) -> Project | None:
        """The project that this browser opens when its address names none."""
        browser = self._browser()
        where = "id = (SELECT project FROM browsers WHERE id = ?)"
        return next(
            iter(self._projects(where, browser) or self._projects("owner = ?", browser)), None
        )

    def standing(self, project: int, browser: str) -> object:
        """Changes when a project is deleted or its link is, or the browser turns to another."""
        query = (
            "SELECT link, (SELECT project FROM browsers WHERE id = ?) FROM projects WHERE id = ?"
        )
        return self.store.rows(query, browser, project)

    def create(self, name: str = "") -> Project:
        """A new and empty project, which becomes this browser's own."""
        with self.store.transaction():
            return self._claim(self.store.new_project(), name)

    @contextmanager
    def filling(self) -> Iterator[tuple[Library, Callable[[str], Project]]]:
        """A library that is nobody's until it is claimed under a name. On a failure it goes."""
        project = self.store.new_project()
        try:
            yield self.library(project), lambda name: self._claim(project, name)
        except BaseException:
            self._drop("id = ?", project)
            raise

    def _claim(self, project: int, name: str) -> Project:
        with self.store.transaction():
            taken, name = {one.name for one in self.recent()} - {""}, _tidy(name)
            numbered = (f"{name} ({count})" for count in range(2, len(taken) + 3))
            name = next(one for one in (name, *numbered) if one not in taken)
            query = "UPDATE projects SET owner = ?, name = ? WHERE id = ?"
            self.store.rows(query, self._browser(), name, project)
            (claimed,) = self._projects("id = ?", project)
            self.enter(claimed)
            return claimed

    def enter(self, project: Project) -> None:
        """Make one's own project the one that opens, or remember another's among the recent."""
        me = self._browser()
        with self.store.transaction():
            if project.owner == me:
                query = "INSERT INTO browsers (id, project) VALUES (?, ?) ON CONFLICT DO UPDATE "
                self.store.rows(query + "SET project = excluded.project", me, project.id)
            else:
                self.store.rows("INSERT OR IGNORE INTO visits VALUES (?, ?)", me, project.link)

    @property
    def person(self) -> str:
        """The name that this browser's visitor has given, if any."""
        return self.store.value("SELECT name FROM browsers WHERE id = ?", self._browser()) or ""

    def name_person(self, name: str) -> None:
        query = "INSERT INTO browsers (id, name) VALUES (?, ?) ON CONFLICT DO UPDATE "
        with self.store.transaction():
            self.store.rows(query + "SET name = excluded.name", self._browser(), _tidy(name))

    def _update(self, project: int, column: str, value: str | None, what: str) -> None:
        with self.library(project).noting(what):
            self.store.rows(f"UPDATE projects SET {column} = ? WHERE id = ?", value, project)

    def rename(self, project: int, name: str) -> None:
        name = _tidy(name)
        self._update(project, "name", name, msg("Named the project “{name}”", name=name))

    def share(self, project: int) -> None:
        """Give it a link, unless it has one."""
        if self._owned(project).link is None:
            self._update(project, "link", secrets.token_hex(16), msg("Shared the project"))

    def withdraw(self, project: int) -> None:
        """Its link stops working for good. Sharing it again gives a new one."""
        if (owned := self._owned(project)).link is not None:
            self.enter(owned)  # no address can name it any more
            self._update(project, "link", None, msg("Withdrew the link"))

    def delete(self, project: int) -> None:
        """For good, with its history and whatever samples no other project holds."""
        self._drop("id = ?", self._owned(project).id)

    def _owned(self, project: int) -> Project:
        for found in self._projects("id = ? AND owner = ?", project, self._browser()):
            return found
        raise InputError(msg("Only the browser that made a project can do that."))

    def _drop(self, where: str, *values: object) -> None:
        with self.store.transaction():
            for project in self._projects(where, *values):
                held = self.store.rows("SELECT name FROM blobs WHERE project = ?", project.id)
                self.store.release(project.id, (name for (name,) in held))
                self.store.rows("DELETE FROM projects WHERE id = ?", project.id)
        self.store.sweep()

    def tidy(self) -> None:
        """Clear away old projects that were never used or never claimed, and stray samples."""
        unwanted = "(revision = 0 AND name = '' OR owner = '')" if self.store.folder else "1"
        with self.store.lock:
            in_use = ", ".join(map(str, self._open))
        age_s = _DAY_S if self.store.folder else IDLE_IN_MEMORY_S
        self._drop(f"{unwanted} AND changed_at < ? AND id NOT IN ({in_use})", time.time() - age_s)


def _tidy(name: str) -> str:
    return " ".join(name.split())[:NAME_LENGTH]
