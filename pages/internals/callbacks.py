"""A control's callback runs to its end, however soon the next click comes.

Streamlit stops a run at its next use of the session, even inside a callback, starts the next run at
once, and does not call that callback again. A typed value would be lost, or a change half made.
"""

import threading
from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner_utils.script_requests import (
    ScriptRequest,
    ScriptRequests,
    ScriptRequestType,
)
from streamlit.runtime.state import SessionState

_calling = ContextVar("calling", default=False)
_call_back = SessionState.on_script_will_rerun
_take_request = ScriptRequests.on_scriptrunner_yield


def let_finish() -> None:
    SessionState.on_script_will_rerun = _call_back_in_turn  # type: ignore[method-assign]
    ScriptRequests.on_scriptrunner_yield = _put_off_a_stop  # type: ignore[method-assign]


def _call_back_in_turn(*args: Any, **options: Any) -> None:
    with st.session_state.setdefault("callback_turn", threading.Lock()):
        # A run that was overtaken while it waited stops at this use: its values are out of date.
        if tab := st.session_state.get("live"):
            # A callback's own change is no reason to wake the page, which is about to run.
            tab.watches = {}
        was = _calling.set(True)
        try:
            _call_back(*args, **options)
        finally:
            _calling.reset(was)


def _put_off_a_stop(self: ScriptRequests) -> ScriptRequest | None:
    """The stop stays asked for, and takes effect after the run's last callback."""
    request = _take_request(self)
    is_stop = request is not None and request.type == ScriptRequestType.STOP
    return None if is_stop and _calling.get() else request
