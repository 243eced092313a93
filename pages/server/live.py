"""Rerun ("wake") an open page when something that it has read changes on the server.

The browser is told over a websocket, and asks for a run itself once it is idle. So a wake cuts no
upload short, moves no slider under the mouse, and carries the controls as they really are.
"""

import asyncio
import secrets
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.websockets import WebSocket, WebSocketDisconnect

from pages.internals import browser_scripts
from pages.state import session, view

_KEY = "script-live"
_LOOK_S = 0.1
_UNREAD = object()


@dataclass
class _Watch:
    read: Callable[[], object]
    seen: object
    due_s: float


@dataclass(eq=False)
class Tab:
    """What the server's routes know of an open tab. It goes when the tab's session does."""

    browser: str
    # Names it in those routes, and cannot be guessed.
    name: str = field(default_factory=lambda: secrets.token_hex(16))
    run: int = 0
    watches: dict[str, _Watch] = field(default_factory=dict)
    # Whether the visitor was typing when the page was last woken.
    is_typing: bool = False
    # When its websocket closed. None while that is open.
    left_s: float | None = None
    # A project file on its way to the browser, and what came of one from it: see transfer.py.
    download: Any = None
    opened_project: Any = None
    # A PowerPoint file that it has asked for: see slide_files.py.
    slides: Any = None
    # What went wrong in a download, for the next run to say.
    warning: str = ""

    @property
    def away_s(self) -> float:
        return 0.0 if self.left_s is None else time.monotonic() - self.left_s

    def stale_run(self) -> int | None:
        """The run's number, if something that it read has changed since."""
        run, watches, now_s = self.run, self.watches, time.monotonic()
        due = [watch for watch in list(watches.values()) if watch.due_s <= now_s]
        has_changed = any(watch.read() != watch.seen for watch in due)
        # The next run may have begun meanwhile, and made the change itself.
        return run if has_changed and watches is self.watches else None


TABS: "weakref.WeakValueDictionary[str, Tab]" = weakref.WeakValueDictionary()


def tab() -> Tab:
    if "live" not in st.session_state:
        st.session_state.live = own = Tab(session.browser())
        TABS[own.name] = own
    return st.session_state.live


def tab_of(connection: HTTPConnection) -> Tab | None:
    """The tab that a route's address names, if it is of the browser that asks."""
    found = TABS.get(connection.path_params["tab"])
    return found if found and found.browser == session.browser_of(connection.cookies) else None


def begin() -> Tab:
    """Start a run, and drop the last run's watches."""
    own = tab()
    own.watches = {}
    own.run += 1
    return own


def watch(
    name: str, read: Callable[[], object], every_s: float = 0.0, *, seen: object = _UNREAD
) -> None:
    """Run this page again when `read()` changes, but no sooner than `every_s` from now.

    Call it before reading what it watches, or give the value that was `seen`. `read` is polled on
    another thread, so it must be quick and must not touch Streamlit.
    """
    seen = read() if seen is _UNREAD else seen
    tab().watches[name] = _Watch(read, seen, time.monotonic() + every_s)


def mount(data: dict[str, Any], on_event: Callable[[dict[str, Any]], object]) -> None:
    """Mount live.js, which asks for the reruns. `on_event` gets what it sends with each."""

    def received() -> None:
        if isinstance(event := st.session_state[_KEY].get("event"), dict):
            view.keep_messages()
            own.is_typing = bool(event.get("typing"))
            on_event(event)

    own = tab()
    own.is_typing = False
    data = {"tab": own.name, "run": own.run, **data}
    browser_scripts.mount("live", data=data, on_event_change=received)


async def serve(socket: WebSocket) -> None:
    """Send a tab the number of each run that has gone stale."""
    if (own := tab_of(socket)) is None:
        return await socket.close()
    await socket.accept()
    closed, told = asyncio.ensure_future(socket.receive()), None
    try:
        with suppress(WebSocketDisconnect):
            while not closed.done():
                own.left_s = None
                if (run := await run_in_threadpool(own.stale_run)) not in (None, told):
                    await socket.send_text(str(told := run))
                await asyncio.wait([closed], timeout=_LOOK_S)
    finally:
        own.left_s = time.monotonic()
        closed.cancel()
