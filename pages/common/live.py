"""The one way for the server to wake a page: something that the page has read has changed.

The browser is told over a websocket, and asks for a run itself once it is idle. So a wake cuts no
upload short, moves no slider under the mouse, and carries the controls as they really are.
"""

import asyncio
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.websockets import WebSocket, WebSocketDisconnect

from pages.common import session, state

_KEY = "script-live"
_LOOK_S = 0.1


@dataclass
class _Watch:
    read: Callable[[], object]
    seen: object
    due_s: float


@dataclass(eq=False)
class Tab:
    """What the server's routes know of an open tab. It goes when the tab's session does."""

    run: int = 0
    watches: dict[str, _Watch] = field(default_factory=dict)
    # What the script in the browser is to do once, such as start a download.
    errands: dict[str, Any] = field(default_factory=dict)

    def stale_run(self) -> int | None:
        """The run's number, if something that it read has changed since."""
        run, now_s = self.run, time.monotonic()
        watches = list(self.watches.values())
        return (
            run if any(one.due_s <= now_s and one.read() != one.seen for one in watches) else None
        )


TABS: "weakref.WeakValueDictionary[str, Tab]" = weakref.WeakValueDictionary()


def tab() -> Tab:
    if "live" not in st.session_state:
        st.session_state.live = TABS[session.tab()] = Tab()
    return st.session_state.live


def begin() -> None:
    """A new run, which names its own watches."""
    own = tab()
    own.watches = {}
    own.run += 1


def watch(name: str, read: Callable[[], object], every_s: float = 0.0) -> None:
    """Run this page again when `read()` changes, but no sooner than `every_s` from now.

    Call it before reading what it watches. `read` is polled on another thread, so it must be
    quick and must not touch Streamlit.
    """
    tab().watches[name] = _Watch(read, read(), time.monotonic() + every_s)


@cache
def _script() -> str:
    return Path(__file__).with_name("live.js").read_text(encoding="utf-8")


def mount(data: dict[str, Any], on_event: Callable[[dict[str, Any]], object]) -> None:
    """The browser's end. `on_event` gets what it reports along with a wake."""

    def received() -> None:
        if isinstance(event := st.session_state[_KEY].get("event"), dict):
            state.keep_messages()
            on_event(event)

    own = tab()
    data = {"tab": session.tab(), "run": own.run, **own.errands, **data}
    with st.session_state.script_place:
        component = st.components.v2.component("yure_live", js=_script())
        component(key=_KEY, data=data, on_event_change=received)


async def serve(socket: WebSocket) -> None:
    """Send a tab the number of each run that has gone stale."""
    await socket.accept()
    closed, told = asyncio.ensure_future(socket.receive()), None
    with suppress(WebSocketDisconnect):
        while not closed.done():
            run = await run_in_threadpool(_stale_run, socket.path_params["tab"])
            if run not in (None, told):
                await socket.send_text(str(told := run))
            await asyncio.wait([closed], timeout=_LOOK_S)
    closed.cancel()


def _stale_run(name: str) -> int | None:
    own = TABS.get(name)
    return own.stale_run() if own else None
