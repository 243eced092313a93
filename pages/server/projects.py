"""Around every page: open this tab's project, keep up with colleagues, and say what was lost."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from core.errors import InputError
from core.model.message import msg
from core.project.library import Library
from core.project.storage.registry import Project
from pages.internals import runtime
from pages.server import hosts, live, meeting, project_menu, transfer
from pages.state import old_views, session, view
from pages.ui import show

PARAMETER = "project"
# During a colleague's long upload, a page runs again no more often than this.
_COLLEAGUES_S = 0.5
# Tells this run of the server from any other.
_SERVER = secrets.token_hex(8)
_NO_COOKIE = msg(
    "This browser keeps no cookies, so your work lasts only as long as this page, and shared "
    "projects do not open."
)


def arrive(incoming: Mapping[str, str] | None) -> None:
    """Settle which project this run works on. `incoming` is a link that the visitor came by."""
    tab = live.begin()
    live.watch("transfer", lambda: tab.opened_project is None and not tab.warning, seen=True)
    if tab.warning:
        view.tell(tab.warning)
        tab.warning = ""
    if tab.opened_project is not None:
        _switch_to(tab.opened_project)
        tab.opened_project = None
    if session.browser():
        if token := (incoming or {}).get(hosts.CLAIM):
            try:
                session.registry().take_over(token)
            except InputError as error:
                view.tell(str(error))
        _choose_project(incoming)
    elif incoming and PARAMETER in incoming:
        view.tell(_NO_COOKIE)
    if trouble := session.project() and session.store_trouble():
        view.tell(msg("Your work is in memory only, and will not be saved. {cause}", cause=trouble))
    project, library = session.project(), session.library()
    view.carry(PARAMETER, project.link if project else None)
    if project:
        live.watch("library", lambda: _revision(library), _COLLEAGUES_S)


def _revision(library: Library) -> int:
    with suppress(InputError):
        library.refresh()
    return library.revision


def _choose_project(incoming: Mapping[str, str] | None) -> None:
    registry, held = session.registry(), session.project()
    if held is None and incoming is None:  # the store refused this tab a project
        return
    link = held.link if held and incoming is None else (incoming or {}).get(PARAMETER)
    try:
        project = registry.linked(link) if link else None
        if link and project is None and (incoming or session.role() != "owner"):
            view.tell(
                msg(
                    "This project's link has been withdrawn, or is not of this server. You are in "
                    "your own project."
                )
            )
        st.session_state.project = project
        if project and incoming and session.role() != "owner":
            _join(project, link)
        session.work_on(project := project or registry.own() or registry.create())
        if held and held.id != project.id:
            view.announce(msg("You are now in “{name}”.", name=project.title))
        # Its link and its end, and which of this browser's projects its other tabs turn to.
        me = session.browser()
        live.watch("project", lambda: registry.access_state(project.id, me))
    except InputError as error:
        session.work_on(None)
        view.tell(msg("Your work is in memory only, and will not be saved. {cause}", cause=error))


def _join(project: Project, link: str | None) -> None:
    view.announce(msg("You are in the shared project “{name}”.", name=project.title))
    with suppress(InputError):  # even a full disk lets one look
        session.registry().enter(project, link)


def _switch_to(opened: transfer.OpenedProject | str) -> None:
    project_menu.renew_uploader()
    if isinstance(opened, str):
        view.tell(opened)
        return
    st.session_state.project, st.session_state.library = opened.project, opened.library
    saved = opened.saved
    page, settings = old_views.upgraded(saved.page, saved.settings, saved.version)
    view.adopt(settings)
    view.go_to(page)
    if opened.project:
        view.announce(
            msg(
                "Opened “{name}”. Your other projects are in the Project menu.",
                name=opened.project.title,
            )
        )


def _unsaved_work_id() -> str | None:
    """An id for work held only in memory, by which the browser later asks if it was lost."""
    project, library = session.project(), session.library()
    if project is None or session.is_saved() or not library.history(1):
        return None
    return f"{_SERVER} {project.id}"


def _on_browser_event(event: dict[str, Any]) -> None:
    if lost := event.get("lost"):
        server, _, project = str(lost).partition(" ")
        if server != _SERVER or not (
            project.isdecimal() and session.registry().project(int(project))
        ):
            view.tell(
                msg(
                    "Your earlier uploads and edits are gone: the server held them in memory "
                    "only, and has restarted or let them go. Load the files again, or open a "
                    "saved project."
                )
            )
    if "noSlides" in event:
        view.tell(msg("The PowerPoint file could not be made. Try again."))
    if "refused" in event:
        project_menu.renew_uploader()
        view.tell(
            msg("The project was not opened: it is larger than this server, or its proxy, takes.")
            if event["refused"] == 413
            else msg("The project did not reach the server. Try again.")
        )


def end() -> None:
    """After the page has run: update any followers, and tell the browser what to download."""
    meeting.lead()
    download, order = live.tab().download, live.tab().slides
    slides = order and {"ticket": order.ticket, "name": order.file_name}
    data = {"unsaved": _unsaved_work_id(), "save": download and download.ticket, "slides": slides}
    live.mount(data, _on_browser_event)
    st.session_state.pop("recovering", None)


def recover(error: Exception) -> bool:
    """A change that a control's callback could not make: say why, and draw the page as it was."""
    if not isinstance(error, InputError):
        return False
    if st.session_state.get("recovering"):
        st.error(show.literal(str(error)))
        return True
    st.session_state.recovering = True
    view.tell(str(error))
    return runtime.rerun_after_error()
