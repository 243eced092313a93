"""The Project menu: this project, its history, and the others that this browser can open."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import streamlit as st

from core.model.message import msg
from core.project import file
from core.project.storage.journal import Change
from core.project.storage.registry import NAME_LENGTH, VIEW_ONLY, Project
from pages.server import hosts, live, meeting, transfer
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say, tr

_WIDTH = 420
_CHANGES_SHOWN = 20
_RECENT_SHOWN = 4


def menu(page_key: str) -> None:
    project = session.project()
    is_shared = bool(project and project.link)
    # Always there, since a menu whose place on the page changes is closed.
    with st.container(horizontal=True, width="content", vertical_alignment="center", wrap=False):
        if not session.may_edit():
            st.badge(
                say("View only"), icon=":material/visibility:", color="gray", help=tr(VIEW_ONLY)
            )
        elif is_shared and not session.registry().person:
            _ask_name(width=130, label_visibility="collapsed", placeholder=say("Your name"))
        meeting.button()
    popover = st.popover(
        say("Project"),
        type="tertiary",
        icon=":material/save:",
        key="project-menu",
        on_change=view.keep_messages,
    )
    if project and not popover.open:
        return
    with popover, st.container(width=_WIDTH):
        labels = [say("This project"), say("History"), say("All projects")]
        tabs = st.tabs(labels if project else labels[:2])
        with tabs[0], st.container(gap="xsmall"):
            if project:
                _sharing(project)
            _files(page_key)
        with tabs[1]:
            _history()
        if project:
            with tabs[2]:
                _all_projects(project)


def _ask_name(**look: object) -> None:
    registry = session.registry()
    key = f"person-{bool(look)}"
    st.text_input(
        say("Your name"),
        registry.person,
        NAME_LENGTH,
        key,
        on_change=lambda: registry.name_person(st.session_state[key]),
        **look,  # type: ignore[call-overload]
    )


def _sharing(project: Project) -> None:
    registry, key = session.registry(), f"project-name-{project.id}"
    if st.session_state.get(key) != project.name:
        st.session_state[key] = project.name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            say("Project name"),
            max_chars=NAME_LENGTH,
            key=key,
            placeholder=say("Untitled"),
            disabled=not session.may_edit(),
            on_change=lambda: registry.rename(project.id, st.session_state[key]),
        )
        if not project.link:
            st.button(
                say("Share"),
                on_click=registry.share,
                args=(project.id,),
                icon=":material/group_add:",
            )
        elif registry.person:
            _ask_name()
    if not project.link:
        return
    _link(
        project.link, say("This link, like any address of the project, lets one look and follow.")
    )
    if session.role() == "owner" and project.invitation:
        # Folded, since this menu is opened on projectors too.
        with st.expander(say("Invite an editor")):
            _link(project.invitation, say("Whoever has this link can change the project."))
    with st.container(horizontal=True):
        if session.role() == "owner":
            st.button(
                say("Withdraw both links"),
                on_click=registry.withdraw,
                args=(project.id,),
                icon=":material/link_off:",
            )
        if meeting.someone_else_presents() and session.may_edit():
            st.button(say("Present instead"), on_click=meeting.present, icon=":material/cast:")


def _link(token: str, caption: str) -> None:
    address = urlsplit(st.context.url or "")
    st.code(address._replace(query=f"project={token}").geturl(), None, wrap_lines=True)
    if address.hostname in hosts.LOOPBACK:
        caption += " " + say("It works on this machine only, until Yure is opened to the network.")
    st.caption(caption)


def renew_uploader() -> None:
    st.session_state["uploads:project"] = st.session_state.get("uploads:project", 0) + 1


def _files(page_key: str) -> None:
    last = session.library().last_change()
    with st.container(horizontal=True):
        st.button(
            say("Save the project"),
            on_click=transfer.save,
            args=(page_key,),
            icon=":material/download:",
        )
        st.button(
            say("Undo"),
            on_click=_undo,
            args=(last and last[0],),
            disabled=not last,
            icon=":material/undo:",
        )
    if last:
        st.caption(show.literal(msg("Your last change: {what}", what=last[1])))
    if not session.is_saved():
        st.caption(say("Nothing is kept on this server's disk. Save a file to keep your work."))
    elif not last:
        st.caption(
            say("Every change is kept as you make it. A file takes the project to another server.")
        )
    key = f"upload-project-{st.session_state.get('uploads:project', 0)}"

    def received() -> None:  # only where live.js has not taken the file first
        if sent := st.session_state[key]:
            live.tab().opened_project = transfer.open_file(sent, sent.name, session.browser())

    st.file_uploader(
        say("Open a project file, beside your others"),
        key=key,
        on_change=received,
        max_upload_size=file.LARGEST_BYTES // 10**6,
    )


def _undo(change: int) -> None:
    # The button turns at once to the change before, which a double click would undo too.
    if not view.is_second_click("undo") and session.library().undo(change):
        view.tell(msg("Whatever had been changed again since then was left as it is."))


def _when(moment: datetime) -> str:
    local = moment - timedelta(minutes=st.context.timezone_offset or 0)
    return f"{local:%Y-%m-%d %H:%M}"


def _history() -> None:
    library = session.library()
    count = st.session_state.get("changes-shown", _CHANGES_SHOWN)
    changes = library.history(count + 1)
    if not changes:
        st.caption(say("Nothing has been changed yet."))
        return
    with st.container(height=330 if len(changes) > 5 else "content", border=False, gap="xsmall"):
        for change in changes[:count]:
            _change(change)
        if len(changes) > count:
            more = {"changes-shown": 3 * count}
            st.button(say("Show earlier changes"), on_click=st.session_state.update, args=(more,))
    if session.role() == "owner" and (size_bytes := library.removed_bytes):
        label = msg(
            "Delete removed records for good ({size:,.1f} MB)", size=max(size_bytes / 1e6, 0.1)
        )
        _confirmed("removed", label, library.delete_removed)


def _change(change: Change) -> None:
    who = change.name or (msg("You") if change.is_mine else msg("Someone"))
    what, by = show.literal(change.what), show.literal(who)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(
            f"{f'~~{what}~~' if change.is_undone else what}  \n"
            f":small[:gray[{by} · {show.literal(_when(change.at))}]]",
            width="stretch",
        )
        if change.can_undo and session.may_edit():
            st.button(
                say("Undo"),
                key=f"undo-{change.id}",
                on_click=_undo,
                args=(change.id,),
                type="tertiary",
            )


def _confirmed(name: str, label: str, act: Callable[[], object]) -> None:
    """A button for what cannot be undone. It acts once a second button confirms it."""
    project = session.project()
    asked = name, project and project.id

    def answer(is_sure: bool) -> None:
        if st.session_state.pop("confirming", None) == asked and is_sure:
            act()

    st.button(
        show.literal(label),
        key=f"delete-{name}",
        on_click=st.session_state.update,
        args=({"confirming": asked},),
        type="tertiary",
        icon=":material/delete_forever:",
    )
    if st.session_state.get("confirming") == asked:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(say("This cannot be undone."))
            st.button(say("Delete for good"), on_click=answer, args=(True,), type="primary")
            st.button(say("Cancel"), on_click=answer, args=(False,))


def _switch(project: Project | None) -> None:
    """Open another project, or with None a new one, and reset the view."""
    registry = session.registry()
    if project and registry.role(project):
        registry.enter(project)
    session.work_on(project or registry.create())
    view.adopt({})


def _delete(project: Project) -> None:
    session.registry().delete(project.id)
    st.session_state.project = replace(project, link=None)
    view.adopt({})


def _offer(project: Project, key: str) -> None:
    current = session.project()
    is_open = current is not None and current.id == project.id
    when = show.literal(_when(datetime.fromtimestamp(project.changed_at, UTC)))
    st.button(
        f"{show.literal(project.title)} &ensp; :small[:gray[{when}]]",
        key=f"{key}-{project.id}",
        on_click=None if is_open else _switch,
        args=(project,),
        type="tertiary",
        icon=f":material/{'check' if is_open else 'group' if project.link else 'folder'}:",
    )


def _all_projects(current: Project) -> None:
    found = session.registry().recent()
    with st.container(height=260 if len(found) > 7 else "content", border=False, gap="xsmall"):
        for project in found:
            _offer(project, "open")
    st.button(say("New project"), on_click=_switch, args=(None,), icon=":material/add:")
    if session.role() == "owner":
        label = msg("Delete “{name}” and its history", name=current.title)
        _confirmed("project", label, lambda: _delete(current))


def recent() -> None:
    """For the Home page: the latest projects, once there is any work."""
    found = (
        [project for project in session.registry().recent() if project.is_used]
        if session.project()
        else []
    )
    if found:
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            st.markdown(f"**{say('Recent projects')}**", width="content")
            for project in found[:_RECENT_SHOWN]:
                _offer(project, "recent")
