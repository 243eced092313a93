"""The address bar: follow the link that a visitor came by, or went back to, and keep it true."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from core.model.message import msg
from core.project.briefing import Slide
from pages.internals import runtime
from pages.reports import player, report
from pages.state import fingerprint, view
from pages.state.fingerprint import Fingerprint
from pages.ui import language

# The digest of the view's data; and, while a slide is played, the visitor's own settings.
_DATA, _OWN, _LANGUAGE = "data", "own", "lang"
# Proxies refuse the address that more recipes than this would make.
_MOST_RECIPES = 40


@dataclass
class _ExpectedData:
    """The fingerprint that a link or a slide gave for one page's data."""

    page: str
    made_from: Fingerprint
    view: Mapping[str, str]
    settings: Mapping[str, str] | None = None
    touches: int = 0

    def settings_changed(self) -> bool:
        """Whether the visitor, and not the loading of files, has changed the page's settings."""
        now = {key: text for key, text in self.view.items() if _is_of(self.page, key)}
        changed = self.settings not in (None, now) and self.touches != view.touches()
        self.settings, self.touches = now, view.touches()
        return changed


def _parsed(query: str) -> dict[str, str]:
    return dict(parse_qsl(query, keep_blank_values=True))


def _encoded(parameters: Mapping[str, str]) -> str:
    return urlencode(sorted(parameters.items()), safe=",:")


def _is_of(page: str, key: str) -> bool:
    return key == "record" or key.startswith(f"{page}.")


def arrive() -> dict[str, str] | None:
    """Settle the language. Returns the link's parameters if the visitor has just come by one."""
    incoming = st.session_state.pop("resumed", None)
    if incoming is None and "seen" not in st.session_state:
        incoming = st.query_params.to_dict()
    if incoming is not None:
        linked = incoming.get(_LANGUAGE)
        view.carry(_LANGUAGE, linked if linked in language.LANGUAGES else None)
    language.begin(view.carried().get(_LANGUAGE))
    return incoming


def switch_language(code: str) -> None:
    """The choice stays in this browser and out of its links, since a colleague may read another."""
    view.carry(_LANGUAGE, None)
    st.session_state.language = st.session_state.chosen_language = code


def resume(query: str) -> None:
    """A new session for a page that was already open: Streamlit resends only its first address."""
    st.session_state.resumed = _parsed(query)


def follow(page: str, incoming: Mapping[str, str] | None) -> None:
    """Take the view from the address on arrival, from a slide's link, and on Back or Forward."""
    session, query = st.session_state, st.query_params.to_dict()
    seen, session.seen = session.get("seen"), (page, query)
    if incoming is not None:
        _open(page, incoming)
    elif seen != session.seen and player.FOLLOW in query:
        view.touch()
        _go(page, query)
    elif seen != session.seen and runtime.came_by_history():
        view.touch()
        session.returns = session.get("returns", 0) + 1
        _return_to(page, query)
    is_borrowed = view.get(view.FOLLOWING) and page in map(view.get, (view.FOLLOWING, view.ASIDE))
    if not (is_borrowed or player.plays_on(page, view.settings())):
        view.stop_playing()


def _open(page: str, query: Mapping[str, str]) -> None:
    if _OWN in query:
        view.adopt(_parsed(query[_OWN]))
    if player.FOLLOW in query:
        _go(page, query)
    elif not _play(page, query):
        view.adopt(query if view.FOLLOWING in query else view.without_place(query))
    _expect_linked(page, query)


def _expect_linked(page: str, query: Mapping[str, str]) -> None:
    made_from, _, checksum = query.get(_DATA, "").rpartition("-")
    if checksum == _checksum(page, view.settings_in(query)):
        _expect(page, made_from)


def _go(page: str, query: Mapping[str, str]) -> None:
    """Follow a link with `go`: play its slide, or reset its page and apply its settings."""
    if not _play(page, query):
        view.stop_playing()
        view.clear(f"{query[player.FOLLOW]}.")
        view.adopt(view.settings() | view.without_place(query))


def _return_to(page: str, query: Mapping[str, str]) -> None:
    """On Back or Forward: restore this page's settings, and leave other pages' as they are."""
    if _play(page, query):
        _expect_linked(page, query)
    elif view.FOLLOWING in query:
        view.adopt(query)
    else:
        view.stop_playing()
        for key in {*view.settings(), *view.settings_in(query)}:
            if _is_of(page, key):
                view.put(key, query.get(key))


def _play(page: str, query: Mapping[str, str]) -> bool:
    """Play the slide that a link names, with the link's own settings if it has any."""
    here = player.plays_on(page, query)
    if here is None:
        return False
    settings, made = view.settings_in(query), here.slide.settings
    if player.FOLLOW in query or not view.without_place(settings):
        play(here.kind, replace(here.slide, settings={**made, **settings}))
    else:
        view.adopt({key: made[key] for key in made if view.is_recipe(key)} | settings)
    return True


def play(kind: str, slide: Slide) -> None:
    """Show a stop of the tour or a slide as it was made, and watch for changes in its data."""
    view.adopt({**slide.settings, kind: slide.id})
    _expect(slide.page, slide.fingerprint)


def _expect(page: str, text: str) -> None:
    made_from = fingerprint.parse(text)
    st.session_state.expected_data = made_from and _ExpectedData(page, made_from, view.settings())


def _checksum(page: str, settings: Mapping[str, str]) -> str:
    """Ties a fingerprint to its link's settings, so that a link edited by hand ignores it."""
    return fingerprint.short([page, _encoded(settings)])


def check(ours: Fingerprint) -> Fingerprint:
    """Say how the data differ from the link's. Returns what the address is to say they were."""
    expected = st.session_state.get("expected_data")
    if expected is None or expected.page != view.page() or expected.view is not view.settings():
        return ours
    differs = fingerprint.differences(expected.made_from, ours)
    if not differs or expected.settings_changed():
        del st.session_state.expected_data
        return ours
    if view.playing():
        words = msg("The data have changed since this view was added. {how}", how=differs)
    else:
        words = msg("This view may not show the link's numbers. {how}", how=differs)
    report.current().shortfalls.append(words)
    return expected.made_from


def query(made_from: Fingerprint | None) -> str:
    """What follows the question mark in the address of this view."""
    parameters = view.link()
    recipes = set(filter(view.is_recipe, parameters))
    if len(recipes) > _MOST_RECIPES:
        for key in recipes - {"fix", f"fix.{view.get('record')}"}:
            del parameters[key]
    if made_from:
        parameters[_DATA] = f"{made_from}-{_checksum(view.page(), parameters)}"
    if view.playing() and view.own_settings():
        parameters[_OWN] = _encoded(view.own_settings())
    return _encoded(parameters | view.carried())


def query_elsewhere() -> str:
    """The query for a link that opens another page in a new tab."""
    return _encoded(view.own_settings() | view.carried())
