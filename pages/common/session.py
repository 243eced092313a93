"""The server's store, who this visitor is, and which project this tab works on."""

import hashlib
import logging
import os
import secrets
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import streamlit as st
from platformdirs import user_data_path

from core.errors import InputError
from core.model.message import msg
from core.project.library import Library
from core.project.shelf import Project, Shelf
from core.project.store import LIMIT_BYTES, Store

# Holds the browser's key. `access.py` sets it, and only a digest of it is ever kept.
COOKIE = "yure_browser"
WITHDRAWN = msg("This project's link has been withdrawn, or the project has been deleted.")
_opening = threading.Lock()


@dataclass(frozen=True)
class _Kept:
    shelf: Shelf
    # Why work is in memory although a store was wanted.
    trouble: str = ""


def wanted_folder() -> Path | None:
    """Where the store should be, or None with `--no-store`."""
    if os.environ.get("YURE_NO_STORE"):
        return None
    named = os.environ.get("YURE_STORE")
    return Path(named).expanduser().resolve() if named else user_data_path("yure", appauthor=False)


@cache
def _open(folder: Path | None) -> _Kept:
    trouble = ""
    if folder:
        limit_bytes = float(os.environ.get("YURE_STORE_GB") or 0) * 1e9 or LIMIT_BYTES
        try:
            return _Kept(Shelf(Store(folder, limit_bytes), _actor))
        except InputError as error:
            trouble = str(error)
            logging.getLogger("yure").error("%s: %s Nothing will be saved.", folder, trouble)
    limit_bytes = float(os.environ.get("YURE_MEMORY_GB") or 0) * 1e9 or Library.server_bytes
    return _Kept(Shelf(Store(None, limit_bytes), _actor), trouble)


def _kept() -> _Kept:
    with _opening:
        return _open(wanted_folder())


def shelf() -> Shelf:
    return _kept().shelf


def store_folder() -> Path | None:
    """The store's folder, or None where nothing may be written to disk. For any thread."""
    return shelf().store.folder


def store_trouble() -> str:
    return _kept().trouble


def browser() -> str:
    """A digest of this browser's key. Empty if it sent none."""
    key = st.context.cookies.get(COOKIE)
    return hashlib.sha256(key.encode()).hexdigest() if isinstance(key, str) and key else ""


def _actor() -> str:
    """Who is acting. A tab whose link was withdrawn a moment ago may still send a click."""
    if (held := st.session_state.get("project")) and not may_enter(held):
        raise InputError(WITHDRAWN)
    return browser()


def may_enter(held: Project) -> bool:
    now = shelf().project(held.id)
    return now is not None and (now.owner == browser() or now.link == held.link)


def project() -> Project | None:
    """None where the library is this tab's alone: under test, or in a browser without cookies."""
    return st.session_state.get("project")


def work_on(chosen: Project | None) -> None:
    st.session_state.project = chosen
    st.session_state.library = shelf().library(chosen.id) if chosen else Library()


def library() -> Library:
    if "library" not in st.session_state:
        work_on(None)
    return st.session_state.library


def tab() -> str:
    """Names this tab to the server's own routes. It cannot be guessed."""
    return st.session_state.setdefault("tab", secrets.token_hex(16))


def is_saved() -> bool:
    return project() is not None and store_folder() is not None


def at_risk() -> bool:
    """Whether a reload would lose work."""
    return project() is None and bool(library().size_bytes or library().edits)
