"""What Yure does, a place to drop files, recent projects and the tour."""

from base64 import b64encode
from pathlib import Path

import streamlit as st

from core.model.message import msg
from pages.home import pictures
from pages.pickers import uploads
from pages.registry import PAGES, Page
from pages.reports import player
from pages.server import background, project_menu
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say, tr


def reset_demo() -> None:
    team = background.TEAM.contents.records if background.TEAM else ()
    if session.may_edit():
        view.library().reset(kept=[record.id for record in team])
    view.adopt({})
    view.announce(msg("The demo is as it started. Your own records are untouched."))


def card(key: str, page: Page) -> None:
    """cards.css stretches the link over the whole card."""
    picture = b64encode(pictures.svg(key).encode()).decode()
    with st.container(border=True, gap=None, key=f"card-{key}", height="stretch"):
        st.html(f'<img alt="" src="data:image/svg+xml;base64,{picture}">')
        authors = f"&ensp;:gray[{tr(page.authors)}]" if page.authors else ""
        st.page_link(page.file, label=f"**{tr(page.title)}**{authors}")
        st.markdown(tr(page.question))


def cards(name: str, pages: dict[str, Page]) -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"cards-{name}"):
        for key, page in pages.items():
            card(key, page)


def tour() -> None:
    st.markdown(f"**{say('Take the ten-minute tour')}**")
    with st.container(horizontal=True, gap=None, key="stops"):
        for number, stop in enumerate(player.slides(view.TOUR), 1):
            player.link(view.TOUR, stop, f":primary[{number}\\. {show.literal(stop.title)}]")
    st.button(
        say("Reset the demo"),
        icon=":material/restart_alt:",
        type="tertiary",
        key="reset-demo",
        on_click=reset_demo,
        help=say("Returns every setting and demo record to how it started"),
    )


st.html(Path(pictures.__file__).with_name("cards.css"))
asking = {key: page for key, page in PAGES.items() if page.address}
show.sentence(
    msg(
        "From an earthquake's files to a briefing, with five Japanese papers at work on the way. "
        "Every page opens on a result, and its address is a link to what you see."
    )
)
cards("work", {key: page for key, page in asking.items() if not page.authors})
cards("papers", {key: page for key, page in asking.items() if page.authors})
own, guided = st.columns(2, gap="large")
with own, st.container(gap="xsmall"):
    st.markdown(f"**{say('Drop an earthquake’s files or archive here')}**")
    uploads.uploader("home", folder_switch=False, then=lambda: view.go_to("rec"))
    project_menu.recent()
with guided, st.container(gap="xsmall"):
    tour()
