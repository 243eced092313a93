"""What Streamlit cannot do, each by a short script in browser/."""

import secrets
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from core.model.message import msg
from pages.state import view
from pages.ui import language
from pages.ui.charts import zoom
from pages.ui.charts.chart import SAVE_PICTURE
from pages.ui.charts.screens import STRETCH
from pages.ui.language import tr

# Each declares one function. They are mounted as one, since a mount adds to the cost of every run.
_SHELL_SCRIPTS = ("address", "screen", "download", "words", "zoom", "picture")
# Streamlit's own words, which words.js replaces where Streamlit puts them.
_STREAMLIT_WORDS = (
    msg("Upload"),
    msg("Upload directories"),
    msg("{size} per file", size="{size}"),
    msg("Drag and drop a file here"),
    msg("Drag and drop files here"),
    msg("Drag and drop directories here"),
    msg("Press Enter to apply"),
    msg("Press Enter to submit form"),
    msg("Press Ctrl+Enter to apply"),
    msg("Press Ctrl+Enter to submit form"),
    msg("Select all"),
    msg("No results"),
    msg("{size} more", size="{size}"),
    msg("Fullscreen"),
    msg("Close fullscreen"),
    msg("Search"),
    msg("Show/hide columns"),
    msg("System"),
    msg("Light"),
    msg("Dark"),
    msg("Print"),
    msg("Record screen"),
    msg("Stop"),
)
_PICTURE_WORDS = {
    "title": SAVE_PICTURE,
    "slide": msg("For a slide"),
    "column": msg("One journal column (85 mm)"),
    "page": msg("Two columns (175 mm)"),
    "colour": msg("Colour"),
    "grey": msg("Black and white"),
    "copy": msg("Copy"),
    "png": msg("Save as PNG"),
    "svg": msg("Save as SVG"),
    "close": msg("Cancel"),
}


@cache
def _text(file_name: str) -> str:
    return (Path(__file__).with_name("browser") / file_name).read_text(encoding="utf-8")


@cache
def _shell_script() -> str:
    calls = "".join(f"{name}(component);" for name in _SHELL_SCRIPTS)
    parts = [_text(f"{name}.js") for name in _SHELL_SCRIPTS]
    return "\n".join([*parts, f"export default function (component) {{ {calls} }}"])


def mount(name: str, script: str = "", **arguments: Any) -> None:
    """Run `script`, or else the file of this name, in the browser."""
    if view.is_headless():
        return
    # Declared on each use, since the registry belongs to a runtime and tests start several.
    component = st.components.v2.component(f"yure_{name}", js=script or _text(f"{name}.js"))
    with st.session_state.script_place:
        component(key=f"script-{name}", **arguments)


def style() -> None:
    """The few things of the layout that the theme has no setting for."""
    st.html(f"<style>{_text('layout.css')}</style>")


def finish(
    address: Mapping[str, str], on_resume: Callable[[str], object], *, at_risk: bool
) -> None:
    """Tell the browser how the run ended: its address, its language, and the download to let go.

    `address` has the page's `path`, its `query`, and the query for a new tab `elsewhere`.
    With work `at_risk`, which the address cannot hold, the browser asks before a reload.
    `on_resume` is given the address of a page that has outlived its session.
    """
    session = st.session_state

    def handler(name: str, take: Callable[[str], object]) -> Callable[[], None]:
        def received() -> None:
            if isinstance(value := session["script-shell"].get(name), str):
                view.keep_messages()
                take(value)

        return received

    def resize(screen: str) -> None:
        session.screen = screen if screen in STRETCH else "usual"

    data = {
        **address,
        "session": session.setdefault("token", secrets.token_hex(4)),
        "returns": session.get("returns", 0),
        "atRisk": at_risk,
        "screen": view.screen(),
        "settled": session.get("settled"),
        "language": language.code(),
        "chosen": session.get("chosen_language") and f"{language.COOKIE}={session.chosen_language}",
        "pictureWords": {name: tr(words) for name, words in _PICTURE_WORDS.items()},
        "words": {words: tr(words) for words in _STREAMLIT_WORDS if tr(words) != words},
    }
    mount(
        "shell",
        _shell_script(),
        data=data,
        on_resume_change=handler("resume", on_resume),
        on_screen_change=handler("screen", resize),
        on_zoom_change=handler("zoom", zoom.keep),
        on_settle_change=handler("settle", lambda token: session.update(settled=token)),
    )


def turn_while_dragging() -> None:
    """A slider reports only when it is released, so the browser turns the chart meanwhile."""
    mount("turn")


def watch_map(on_event: Callable[[dict[str, Any]], object]) -> None:
    """Plotly reports neither a click on empty map nor the view that a pan or zoom leaves."""

    def received() -> None:
        if isinstance(event := st.session_state["script-map"].get("event"), dict):
            view.touch()
            on_event(event)

    mount("map", on_event_change=received)
