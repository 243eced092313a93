"""Runs around every page: navigation, the address, the heading and the menus beside it."""

import logging
from functools import partial
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.model.message import joined, msg
from pages.internals import browser_scripts
from pages.pickers import library, uploads
from pages.registry import PAGES, Page
from pages.reports import html_report, player, report, sections
from pages.server import background, measured, meeting, project_menu, projects, slide_files
from pages.server.cache import cached
from pages.state import address, fingerprint, session, view
from pages.ui import controls, language, show
from pages.ui.language import say, tr

# Drawn here, because the browser would fetch a named icon from the internet.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#2A84C6" '
    'stroke-width="2.5" stroke-linejoin="round"><path d="M1 12h4l3-9 4 18 3-13 2 4h6"/></svg>'
)


def navigate() -> st.Page:
    pages = [
        st.Page(
            listed.file,
            title=tr(listed.title),
            url_path=listed.address or None,
            default=not listed.address,
        )
        for listed in PAGES.values()
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · Yure", ICON, "wide", initial_sidebar_state=290)
    key = next(key for key, listed in PAGES.items() if listed.address == page.url_path)
    controls.begin(new_page=st.session_state.get("page") != key)
    st.session_state.page = key
    return page


def switch_if_asked() -> None:
    wanted = st.session_state.pop("next_page", None)
    if wanted in PAGES and wanted != view.page():
        # Streamlit writes these into the page that is left, which is where Back will lead.
        address_now = parse_qsl(st.session_state.get("address", ""), keep_blank_values=True)
        st.switch_page(PAGES[wanted].file, query_params=address_now)


def draw(page: st.Page) -> None:
    try:
        with show.guard():
            page.run()
    except Exception:
        logging.getLogger("yure").exception("The %s page failed", view.page())
        st.error(
            say(
                "Yure could not draw this view. Change a setting, or reset the demo on the Home "
                "page."
            )
        )
    if method := report.current().method:
        show.method_fold(method)


def offer_link_recipes() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(say("The link's corrections are in use. They are not saved in your project."))
        if session.may_edit():
            show.link(msg("Keep them"), "check", view.keep_link_recipes)
        show.link(msg("Use the project's"), "undo", view.drop_link_recipes)


def language_switch() -> None:
    codes = list(language.LANGUAGES)
    other = codes[(codes.index(language.code()) + 1) % len(codes)]
    st.button(
        language.LANGUAGES[other],
        key="language-switch",
        type="tertiary",
        icon=":material/language:",
        on_click=address.switch_language,
        args=(other,),
    )


def lay_out() -> tuple[DeltaGenerator, DeltaGenerator, DeltaGenerator]:
    """The places for the menus, the messages and the page. The others go into the session."""
    browser_scripts.style()
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading")
    st.session_state.heading_place = row.empty()
    actions = row.container(horizontal=True, width="content", vertical_alignment="center")
    messages, body = st.container(gap="xsmall"), st.container(gap="xsmall")
    st.session_state.status_places = [st.container(key="status").empty()]
    st.session_state.script_place = st.container(gap=None, key="scripts")
    return actions, messages, body


def draw_actions(listed: Page, made_from: fingerprint.Fingerprint | None) -> None:
    if made_from:
        if session.may_edit():
            player.offer_to_add(str(made_from))
        shown, stem = report.current(), f"yure-{listed.address}"
        title = joined([shown.title, shown.view], msg(": "))
        only = [sections.section(shown, shown.question)]
        as_html = partial(html_report.as_html, title, only)
        show.download(msg("Report"), f"{stem}.html", as_html, mime="text/html")
        slide_files.button(msg("PowerPoint"), title, f"{stem}.pptx", only.copy)
    project_menu.menu(view.page())
    language_switch()


def draw_messages(listed: Page) -> None:
    measured.show_progress()
    for message in view.take_messages():
        st.warning(show.literal(message))
    if listed.is_result and not view.playing() and view.link_recipes():
        offer_link_recipes()
    meeting.offer_own_view()


def run() -> None:
    incoming = address.arrive()
    page = navigate()
    switch_if_asked()
    listed = PAGES[view.page()]
    shown = report.begin(listed.title, listed.question)
    actions, messages, body = lay_out()

    projects.arrive(incoming)
    address.follow(view.page(), incoming)
    meeting.follow()
    switch_if_asked()
    library.follow_completed_records()

    with messages:
        if here := player.place(view.settings()):
            player.guide(here)
        else:
            st.session_state.heading_place.subheader(show.literal(listed.question), anchor=False)
        background.watch_team()
        uploads.follow()
    with body:
        draw(page)

    ours = fingerprint.of_view(shown) if listed.is_result else None
    query = st.session_state.address = address.query(ours and address.check(ours))
    with actions:
        draw_actions(listed, ours)
    with messages:
        draw_messages(listed)
    show.announcement()
    projects.end()
    written = {"path": listed.address, "query": query, "elsewhere": address.query_elsewhere()}
    browser_scripts.finish(written, address.resume, at_risk=session.at_risk())
    controls.end()
    del st.session_state.status_places  # a callback of the next run must not write into it


cached.busy = show.busy
run()
