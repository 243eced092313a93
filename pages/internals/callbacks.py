"""A control's callback runs to its end, however soon the next click comes.

Streamlit stops a run at its next use of the session, even just before or inside a callback, and
does not call that callback again. A typed value would be lost, or a change half made. Here the next
click waits for the callbacks. `runner.fastReruns` is off, so that two runs never overlap.
"""

from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequest, ScriptRequests
from streamlit.runtime.state import SafeSessionState

_calling = ContextVar("calling", default=False)
_run_callbacks = SafeSessionState.on_script_will_rerun
_take_request = ScriptRequests.on_scriptrunner_yield


def let_finish() -> None:
    SafeSessionState.on_script_will_rerun = _run_callbacks_whole  # type: ignore[method-assign]
    ScriptRequests.on_scriptrunner_yield = _take_request_later  # type: ignore[method-assign]


def _run_callbacks_whole(*args: Any, **options: Any) -> None:
    was = _calling.set(True)
    try:
        # A callback's own change is no reason to wake the page, which is about to run.
        if tab := st.session_state.get("live"):
            tab.watches = {}
        _run_callbacks(*args, **options)
    finally:
        _calling.reset(was)


def _take_request_later(self: ScriptRequests) -> ScriptRequest | None:
    return None if _calling.get() else _take_request(self)
