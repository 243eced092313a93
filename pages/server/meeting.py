"""Presenting: the other tabs of a shared project go where the presenter's goes."""

from dataclasses import dataclass, field, replace

import streamlit as st

from core.model.message import msg
from pages.server import live
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say

# A presenter whose tab has been gone this long has left. A reload takes less.
_ABSENCE_S = 20
_NAME_SHOWN = 16


@dataclass(frozen=True)
class _Presentation:
    tab: live.Tab
    name: str
    page: str
    link: dict[str, str]
    # Constant during one presentation, so that a visitor who stops following joins the next.
    identity: object = field(default_factory=object)


@dataclass
class _Follower:
    identity: object
    is_following: bool
    # What it last took from the presenter, the page that it last drew, and its touches by then.
    taken: _Presentation | None = None
    page: str = ""
    touches: int = 0


_ROOMS: dict[str, _Presentation] = {}


def _room() -> str:
    return (project.link or "") if (project := session.project()) else ""


def _showing(room: str) -> _Presentation | None:
    now = _ROOMS.get(room)
    if now and now.tab.away_s > _ABSENCE_S:
        _ROOMS.pop(room, None)
        return None
    return now


def _is_mine(now: _Presentation | None) -> bool:
    return now is not None and now.tab is live.tab()


def _name() -> str:
    return session.registry().person[:_NAME_SHOWN] or msg("the presenter")


def present() -> None:
    if (room := _room()) and session.may_edit():
        st.session_state.pop("follower", None)
        _ROOMS[room] = _Presentation(live.tab(), _name(), view.page(), view.link())


def _stop(but_for: str = "") -> None:
    for room, now in list(_ROOMS.items()):
        if room != but_for and _is_mine(now):
            _ROOMS.pop(room, None)


def lead() -> None:
    """If this tab presents, tell the room where it is."""
    if (now := _ROOMS.get(room := _room())) and _is_mine(now):
        _ROOMS[room] = replace(now, name=_name(), page=view.page(), link=view.link())


def follow() -> None:
    """Before the page is drawn: go where the presenter is, unless the visitor has stepped out."""
    _stop(but_for=(room := _room()))  # a presenter who turns to another project has finished
    tab, now = live.tab(), _showing(room)
    if (last := st.session_state.get("follower")) and not (now and now.identity is last.identity):
        del st.session_state.follower
        if last.is_following:
            view.stop_playing()
    if not room:
        return
    if now and now.tab.browser == tab.browser and now.tab.away_s and tab.run == 1:
        now = _ROOMS[room] = replace(now, tab=tab)  # the presenter has reloaded the page
    follower = _follower(now) if now and not _is_mine(now) else None
    if now and follower and follower.is_following:
        if now != follower.taken or not view.playing():
            view.adopt(now.link | {view.FOLLOWING: now.page})
            view.go_to(now.page)
        follower.taken, follower.page, follower.touches = now, view.page(), view.touches()
        live.watch("meeting", lambda: _showing(room) == now, seen=True)
    else:
        lead()
        live.watch("meeting", lambda: _who(_showing(room)), seen=_who(now))


def _who(now: _Presentation | None) -> object:
    return now and (now.identity, now.name)


def _follower(now: _Presentation) -> _Follower:
    follower = st.session_state.get("follower")
    if follower is None:
        # Someone in the middle of typing is not carried off.
        follower = _Follower(now.identity, is_following=not live.tab().is_typing)
        st.session_state.follower = follower
    elif follower.taken and (
        view.touches() != follower.touches
        or live.tab().is_typing
        or view.page() not in (follower.page, follower.taken.page)
    ):
        follower.is_following = False
    return follower


def _set_following(is_following: bool) -> None:
    view.stop_playing()
    if follower := st.session_state.get("follower"):
        st.session_state.follower = _Follower(follower.identity, is_following)


def offer_own_view() -> None:
    """Offer their own view back to someone who stopped following, and kept the presenter's."""
    follower = st.session_state.get("follower")
    if view.get(view.FOLLOWING) and not (follower and follower.is_following):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(say("This is the presenter's view. What you change here is not kept."))
            show.link(msg("Back to your own"), "undo", _set_following, False)


def someone_else_presents() -> bool:
    now = _ROOMS.get(_room())
    return now is not None and not _is_mine(now)


def button() -> None:
    """The button to present, stop presenting, stop following or rejoin, whichever applies."""
    if not (room := _room()):
        return
    now, follower = _ROOMS.get(room), st.session_state.get("follower")
    if now is None:
        if session.may_edit():
            show.link(msg("Present"), "cast", present)
    elif _is_mine(now):
        st.button(say("Stop presenting"), on_click=_stop, type="primary", icon=":material/cast:")
    elif follower:
        leaves = follower.is_following
        label = (
            msg("Following {name}", name=now.name)
            if leaves
            else msg("Rejoin {name}", name=now.name)
        )
        st.button(
            show.literal(label),
            key="meeting",
            on_click=_set_following,
            args=(not leaves,),
            type="secondary" if leaves else "primary",
            icon=":material/cast_connected:",
        )
