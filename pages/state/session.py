"""The server's store, who this visitor is, and which project this tab works on."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

import streamlit as st
from platformdirs import user_data_path

from core.errors import InputError
from core.project.library import Library
from core.project.storage.registry import WITHDRAWN, Project, ProjectRegistry, Role
from core.project.storage.store import LIMIT_BYTES, Store

T = TypeVar("T")

# Set in a real server. Without one, as under AppTest, a page does all its work itself.
serving = threading.Event()

KEY_COOKIE = "yure_browser"
_TIDY_S = 10
_UNLISTED = (
    "The store holds %d files of samples that its database does not list. They are left alone. If "
    "projects are missing, restore yure.sqlite3, with its -wal file, from a backup."
)
_acting: ContextVar[tuple[str, Project | None] | None] = ContextVar("acting", default=None)
_opening = threading.Lock()


@dataclass(frozen=True)
class _OpenStore:
    registry: ProjectRegistry
    # Why work is in memory although a store was wanted.
    trouble: str = ""


def wanted_folder() -> Path | None:
    """Where the store should be, or None with `--no-store`."""
    if os.environ.get("YURE_NO_STORE"):
        return None
    named = os.environ.get("YURE_STORE")
    return Path(named).expanduser().resolve() if named else user_data_path("yure", appauthor=False)


@cache
def _open(folder: Path | None) -> _OpenStore:
    trouble = ""
    if folder:
        limit_bytes = float(os.environ.get("YURE_STORE_GB") or 0) * 1e9 or LIMIT_BYTES
        try:
            return _OpenStore(ProjectRegistry(Store(folder, limit_bytes), browser))
        except InputError as error:
            trouble = str(error)
            logging.getLogger("yure").error("%s: %s Nothing will be saved.", folder, trouble)
    limit_bytes = float(os.environ.get("YURE_MEMORY_GB") or 0) * 1e9 or Library.server_bytes
    return _OpenStore(ProjectRegistry(Store(None, limit_bytes), browser), trouble)


def _open_store() -> _OpenStore:
    with _opening:
        return _open(wanted_folder())


def registry() -> ProjectRegistry:
    return _open_store().registry


def store_folder() -> Path | None:
    """The store's folder, or None where nothing may be written to disk. For any thread."""
    return registry().store.folder


def keep_tidy() -> None:
    """Clear strays and unused projects from the store, for ever. Run it on its own thread."""
    with suppress(InputError):
        registry().store.sweep()
        if count := len(registry().store.unlisted()):
            logging.getLogger("yure").warning(_UNLISTED, count)
    while True:
        with suppress(InputError):
            registry().tidy()
        time.sleep(_TIDY_S)


def store_trouble() -> str:
    return _open_store().trouble


def browser_of(cookies: Mapping[str, str]) -> str:
    """A digest of a browser's key, which is all that is ever kept of it. Empty if it sent none."""
    key = cookies.get(KEY_COOKIE)
    return hashlib.sha256(key.encode()).hexdigest() if isinstance(key, str) and key else ""


def browser() -> str:
    if acting := _acting.get():
        return acting[0]
    if "browser" not in st.session_state:
        st.session_state.browser = browser_of(st.context.cookies)
    return st.session_state.browser


@contextmanager
def acting_as(known_browser: str, held: Project | None = None) -> Iterator[None]:
    """Act as this browser, in this project, on a route or a thread that has no session."""
    token = _acting.set((known_browser, held))
    try:
        yield
    finally:
        _acting.reset(token)


def role() -> Role | None:
    """This visitor's role in the tab's project. None once its link has been withdrawn."""
    return registry().role(held) if (held := project()) else "owner"


def may_edit() -> bool:
    return role() in ("owner", "editor")


def guarded(make: Callable[[], T]) -> Callable[[], T]:
    """Wrap a download's maker, so that it refuses once the project's link has been withdrawn."""
    visitor = browser(), project()

    def made() -> T:
        with acting_as(*visitor):
            if role() is None:
                raise InputError(WITHDRAWN)
            return make()

    return made


def project() -> Project | None:
    """None where the library is this tab's alone: under test, or in a browser without cookies."""
    acting = _acting.get()
    return acting[1] if acting else st.session_state.get("project")


def work_on(chosen: Project | None) -> None:
    st.session_state.project = chosen
    st.session_state.library = registry().library(chosen.id) if chosen else Library()


def library() -> Library:
    if "library" not in st.session_state:
        work_on(None)
    return st.session_state.library


def is_saved() -> bool:
    return project() is not None and store_folder() is not None


def at_risk() -> bool:
    """Whether a reload would lose work."""
    return project() is None and bool(library().size_bytes or library().edits)
