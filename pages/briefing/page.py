"""The views chosen for a meeting: order them, play them, and hand them out as one file."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.model.message import msg, plural
from core.project import briefing
from core.project.briefing import Slide
from core.project.library import Library
from pages.internals import headless
from pages.registry import PAGES
from pages.reports import html_report, player
from pages.server import slide_files
from pages.state import session, view
from pages.ui import controls, show
from pages.ui.language import say, tr


def remove_once(own: Library, slide_id: str) -> None:
    """The next row slides under the pointer, and must not go with a double click's second half."""
    if not view.is_second_click("remove-slide"):
        briefing.remove(own, slide_id)


def wording(slide: Slide, part: str) -> dict[str, Any]:
    """Arguments for the field of a title or a note. A colleague's change replaces what it holds."""
    key, text = f"{part}-{slide.id}", getattr(slide, part)
    if key not in st.session_state or st.session_state.get(f"{key}-was") != text:
        st.session_state[key] = st.session_state[f"{key}-was"] = text

    def typed() -> None:
        del st.session_state[f"{key}-was"]
        words = {part: st.session_state[key].strip()}
        view.announce(briefing.reword(view.library(), slide.id, **words))

    look = {"label_visibility": "collapsed", "disabled": not session.may_edit()}
    return {"key": key, "on_change": typed, **look}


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
            (say("Earlier"), "arrow_upward", partial(briefing.move, places=-1), number == 1),
            (say("Later"), "arrow_downward", partial(briefing.move, places=1), number == count),
            (say("Remove"), "delete", remove_once, False),
        )
        for name, icon, change, disabled in buttons:
            st.button(
                name,
                key=f"{icon}-{slide.id}",
                on_click=change,
                args=(view.library(), slide.id),
                icon=f":material/{icon}:",
                type="tertiary",
                disabled=disabled or not session.may_edit(),
            )


def play_and_download(kind: str, slides: Sequence[Slide], title: str, stem: str) -> None:
    sections = headless.sections(slides)
    with st.container(horizontal=True, vertical_alignment="center"):
        player.link(
            kind, slides[0], f"**{say('Play from the start')}**", icon=":material/slideshow:"
        )
        label = msg("Download for PowerPoint")
        slide_files.button(label, title, f"{stem}.pptx", sections, type="secondary")
        show.download(
            msg("Download as one HTML file"),
            f"{stem}.html",
            lambda: html_report.as_html(title, sections(), appendix=appendix),
            mime="text/html",
            type="secondary",
        )
        appendix = controls.toggle("bri.appendix", msg("With its appendix"), True)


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
        view.SLIDE, slides, (project and project.name) or msg("Briefing"), "yure-briefing"
    )
    # A row that moves loses what is typed in it, so live.js holds colleagues' changes meanwhile.
    with st.container(gap="xsmall", key="still-while-typing"):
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
    play_and_download(view.TOUR, stops, msg("A tour of Yure"), "yure-tour")
    for number, stop in enumerate(stops, 1):
        with st.container(horizontal=True, vertical_alignment="center", gap=None):
            label = f"**{number}&ensp;{show.literal(stop.title)}**"
            player.link(view.TOUR, stop, label, icon=":material/play_arrow:", width=270)
            st.markdown(show.literal(stop.note), width="content")


if chosen := player.slides(view.SLIDE):
    own_briefing(chosen)
else:
    built_in_briefing()
