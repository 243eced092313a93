"""Play the tour or the briefing as live pages, and add the open view to the briefing."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import streamlit as st

from core.model.message import joined, msg
from core.project import briefing
from core.project.briefing import Slide
from pages.registry import PAGES
from pages.reports import report, tour
from pages.state import demo, old_views, session, view
from pages.ui import forms, show
from pages.ui.language import say, tr

# A link with this parameter is followed even by a visitor who is already here.
FOLLOW = "go"


def slides(kind: str) -> Sequence[Slide]:
    """The stops of the tour, or the slides of the briefing, by their parameter in links."""
    if kind == view.TOUR:
        return tour.STOPS
    stored = map(old_views.upgraded_slide, briefing.slides(session.library()))
    return [slide for slide in stored if slide.page in PAGES]


class Playing(NamedTuple):
    kind: str
    slides: Sequence[Slide]
    number: int

    @property
    def slide(self) -> Slide:
        return self.slides[self.number - 1]


def plays_on(page: str, parameters: Mapping[str, str]) -> Playing | None:
    """The slide that a link or a view names, if this page is where it is played."""
    here = place(parameters)
    return here if here and page in (here.slide.page, parameters.get(view.ASIDE)) else None


def place(parameters: Mapping[str, str]) -> Playing | None:
    """Where in the tour or the briefing a link or a view is."""
    for kind in (view.TOUR, view.SLIDE):
        if kind in parameters:
            shown = slides(kind)
            for number, slide in enumerate(shown, 1):
                if slide.id == parameters[kind]:
                    return Playing(kind, shown, number)
    return None


def link(kind: str, slide: Slide, label: str, **options: Any) -> None:
    """A link that plays a slide. Its label is Markdown."""
    query = {kind: slide.id, FOLLOW: slide.page} | view.carried()
    st.page_link(PAGES[slide.page].file, label=label, query_params=query, **options)


def guide(here: Playing) -> None:
    """The slide's title and note, and links to its neighbours that stay in one place."""
    kind, shown, number = here
    count = msg("{number} of {count}", number=number, count=len(shown))
    heading = f":gray[{tr(count)}]&ensp;{show.literal(here.slide.title)}"
    st.session_state.heading_place.subheader(heading, anchor=False)
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="right", key="guide"):
        st.markdown(show.literal(here.slide.note), width="stretch")
        steps = (say("Previous"), "arrow_back", number - 2), (say("Next"), "arrow_forward", number)
        for label, icon, index in steps:
            exists = 0 <= index < len(shown)
            slide = shown[index] if exists else here.slide
            link(kind, slide, label, icon=f":material/{icon}:", disabled=not exists)
        last = PAGES["home" if kind == view.TOUR else "bri"]
        st.page_link(last.file, label=say("End"), icon=":material/close:")


def offer_to_add(fingerprint: str) -> None:
    """The menu that keeps the view just drawn. It is filled only while it is open."""
    turn = st.session_state.get("slides_added", 0)
    menu = st.popover(
        say("Add to the briefing"),
        type="tertiary",
        icon=":material/add_to_queue:",
        key=f"add-slide-{turn}",
        on_change="rerun",
    )
    if not menu.open:
        return
    shown = report.current()
    proposed = tr(joined([shown.title, shown.view], msg(": ")))
    page, settings = view.page(), view.without_place(view.link())
    if demo.is_shown() and any(map(demo.holds, shown.records or shown.pool)):
        settings[demo.KEY] = "1"  # or it would leave the slide when data come

    def add(typed: forms.Typed) -> str:
        title, note = typed.values["title"].strip() or proposed, typed.values["note"]
        briefing.add(session.library(), Slide("", page, title, note, settings, fingerprint))
        st.session_state.slides_added = turn + 1
        return msg("Added “{title}” to the briefing", title=title)

    with menu, forms.form(f"slide-{turn}", border=False, width=380, enter_to_submit=False) as form:
        form.text("title", msg("Title"), max_chars=briefing.LONGEST_TITLE, placeholder=proposed)
        form.text("note", msg("Note"), max_chars=briefing.LONGEST_NOTE)
        form.submit(msg("Add"), add)
