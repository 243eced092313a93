"""The views chosen for a meeting: order them, play them, and hand them out as one file."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from core.errors import InputError
from core.model.message import msg, plural
from core.project import briefing
from core.project.briefing import Slide
from core.project.library import Library
from pages.internals import headless
from pages.registry import PAGES
from pages.reports import html_report, player
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say, tr

DOUBLE_CLICK_S = 0.6


def change(action: Callable[..., object], *arguments: object, **words: str) -> None:
    try:
        action(view.library(), *arguments, **words)
    except InputError as error:
        view.tell(str(error))


def remove_once(own: Library, slide_id: str) -> None:
    """The next row slides under the pointer, and must not go with a double click's second half."""
    if time.monotonic() > st.session_state.get("slide_removed_s", 0) + DOUBLE_CLICK_S:
        briefing.remove(own, slide_id)
        st.session_state.slide_removed_s = time.monotonic()


def wording(slide: Slide, part: str) -> dict[str, Any]:
    """Arguments for the field of a title or a note. A colleague's change replaces what it holds."""
    key, text = f"{part}-{slide.id}", getattr(slide, part)
    if key not in st.session_state or st.session_state.get(f"{key}-was") != text:
        st.session_state[key] = st.session_state[f"{key}-was"] = text

    def typed() -> None:
        change(briefing.reword, slide.id, **{part: st.session_state[key].strip()})
        del st.session_state[f"{key}-was"]

    return {"key": key, "on_change": typed, "label_visibility": "collapsed"}


def edit_row(slide: Slide, number: int, count: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True, gap="xsmall"):
        label = f"**{number}**&ensp;{tr(PAGES[slide.page].title)}"
        player.link(view.SLIDE, slide, label, icon=":material/play_arrow:", width=170)
        st.text_input(
            say("Title"), max_chars=briefing.LONGEST_TITLE, width=300, **wording(slide, "title")
        )
        st.text_input(
            say("Note"),
            max_chars=briefing.LONGEST_NOTE,
            placeholder=say("Note"),
            **wording(slide, "note"),
        )
        buttons = (
            (say("Earlier"), "arrow_upward", (briefing.move, slide.id, -1), number == 1),
            (say("Later"), "arrow_downward", (briefing.move, slide.id, 1), number == count),
            (say("Remove"), "delete", (remove_once, slide.id), False),
        )
        for name, icon, arguments, disabled in buttons:
            st.button(
                name,
                key=f"{icon}-{slide.id}",
                on_click=change,
                args=arguments,
                icon=f":material/{icon}:",
                type="tertiary",
                disabled=disabled,
            )


def play_and_download(kind: str, slides: Sequence[Slide], title: str, file_name: str) -> None:
    sections = headless.sections(slides)
    with st.container(horizontal=True, vertical_alignment="center"):
        player.link(
            kind, slides[0], f"**{say('Play from the start')}**", icon=":material/slideshow:"
        )
        show.download(
            msg("Download as one HTML file"),
            file_name,
            lambda: html_report.as_html(title, sections()),
            mime="text/html",
            type="secondary",
        )


def own_briefing(slides: Sequence[Slide]) -> None:
    show.sentence(
        plural(
            "{count} view. It plays as a live page, and your own settings stay as they are.",
            "{count} views. They play as live pages, and your own settings stay as they are.",
            len(slides),
        )
    )
    project = session.project()
    play_and_download(
        view.SLIDE, slides, (project and project.name) or msg("Briefing"), "yure-briefing.html"
    )
    for number, slide in enumerate(slides, 1):
        edit_row(slide, number, len(slides))


def built_in_briefing() -> None:
    stops = player.slides(view.TOUR)
    show.sentence(
        msg(
            "The briefing is empty. On any page, choose “Add to the briefing” to keep that view, "
            "with a title and a note. The tour is an example:"
        )
    )
    play_and_download(view.TOUR, stops, msg("A tour of Yure"), "yure-tour.html")
    for number, stop in enumerate(stops, 1):
        with st.container(horizontal=True, vertical_alignment="center", gap=None):
            label = f"**{number}&ensp;{show.literal(stop.title)}**"
            player.link(view.TOUR, stop, label, icon=":material/play_arrow:", width=270)
            st.markdown(show.literal(stop.note), width="content")


if chosen := player.slides(view.SLIDE):
    own_briefing(chosen)
else:
    built_in_briefing()
