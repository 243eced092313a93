"""Runs before every page: navigation, the address, the report and the project file."""

import logging

import streamlit as st

from pages.common import bridge, language, projects, report, server, show, state, tour, warm
from pages.common.cache import cached
from pages.common.language import tr
from pages.registry import PAGES

# Drawn here, because the browser would fetch a named icon from the internet.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#2A84C6" '
    'stroke-width="2.5" stroke-linejoin="round"><path d="M1 12h4l3-9 4 18 3-13 2 4h6"/></svg>'
)

st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=290)
cached.busy = show.busy
if (code := st.query_params.get("lang")) in language.LANGUAGES:
    st.session_state.language = code
language.current.set(st.session_state.get("language", "en"))

pages = {
    key: st.Page(
        page.file,
        title=tr(page.title),
        icon=f":material/{page.icon}:",
        url_path=page.address or None,
        default=key == "home",
    )
    for key, page in PAGES.items()
}
page = st.navigation(list(pages.values()), position="top")
page_key = next(key for key, one in PAGES.items() if one.address == page.url_path)
st.set_page_config(page_title=f"{page.title} · Yure")
arriving = state.follow_address()
if (
    saved_page := st.session_state.pop("project_page", page_key)
) != page_key and saved_page in pages:
    st.switch_page(pages[saved_page])


# A table's own CSV would let a station named =1+1 run as a formula, and every table has a download
# of ours. `client.disableDataExport` would also stop charts from saving as pictures.
st.html('<style>button[aria-label="Download as CSV"] { display: none }</style>')
shown = report.begin(page.title)
narrow = state.screen() == "narrow"
with st.container(horizontal=True, vertical_alignment="center", wrap=narrow, gap="xsmall"):
    st.session_state.heading_place = st.container(width=1200 if narrow else "stretch").empty()
    st.session_state.status_place = st.container(width="stretch" if narrow else 170).empty()
    st.session_state.status_taken = False
    actions = st.container(horizontal=True, width="content", wrap=False)
messages = st.container()
body = st.container(gap="xsmall")
st.session_state.script_place = st.container(gap=None)

if arriving and server.TEAM:
    with show.progress("Reading the team's folder") as update:
        server.TEAM.refresh(update)
# Not sooner: its answer starts a new run, which would cut that reading short.
bridge.watch_screen()
if page_key != "home":
    with st.sidebar.container():
        tour.guide(page_key)
show.heading(PAGES[page_key].question)
with body:
    try:
        with warm.held_back(), show.guard():
            page.run()
    except Exception:
        logging.getLogger("yure").exception("The %s page failed", page.title)
        st.error(
            "Yure could not draw this view. Change a setting, or reset the demo on the Home page."
        )
    if shown.method:
        show.method_fold(shown.method)

library = state.library()
with actions:
    if page_key != "home":
        show.download(
            "Report",
            f"yure-{PAGES[page_key].address}.html",
            lambda: report.as_html(shown),
            mime="text/html",
            help="This view as one HTML file that opens offline",
        )
    projects.menu(page_key)
for message in dict.fromkeys(state.take_messages()):
    messages.warning(show.literal(message))
bridge.write_address(state.query(), at_risk=bool(library.size_bytes or library.edits))
