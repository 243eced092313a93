"""Four things that Streamlit cannot do, each by a short script beside this file."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from pages.common import state
from pages.common.screens import STRETCH


@cache
def _script(name: str) -> str:
    return Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")


def _mount(name: str, **arguments: Any) -> None:
    # Declared on each use, since the registry belongs to a runtime and tests start several.
    component = st.components.v2.component(f"yure_{name}", js=_script(name))
    with st.session_state.script_place:
        component(key=f"script-{name}", **arguments)


def write_address(query: str, *, at_risk: bool) -> None:
    """`st.query_params` would add an entry to the history at each change, and trap Back.

    With work `at_risk`, which the address cannot hold, the browser asks before a reload.
    """
    _mount("address", data={"query": query, "atRisk": at_risk})


def watch_screen() -> None:
    """The server is not told the size of the window."""

    def received() -> None:
        if (screen := str(st.session_state["script-screen"].get("event"))) in STRETCH:
            state.resize(screen)

    _mount("screen", data={"screen": state.screen()}, on_event_change=received)


def turn_while_dragging() -> None:
    """A slider reports only when it is released, so the browser turns the chart meanwhile."""
    _mount("turn")


def watch_map(on_event: Callable[[dict[str, Any]], object]) -> None:
    """Plotly reports neither a click on empty map nor the view that a pan or zoom leaves."""

    def received() -> None:
        if isinstance(event := st.session_state["script-map"].get("event"), dict):
            on_event(event)

    _mount("map", on_event_change=received)
