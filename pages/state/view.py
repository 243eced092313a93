"""One tab's view of the library: its page, its settings, and recipes that lie over the library's.

A link's recipes, and a slide's, are part of the view. They reach the library only if the visitor
keeps them.
"""

import math
import re
import time
from collections.abc import Iterable, Mapping
from functools import lru_cache

import streamlit as st

from core.correction import Recipe
from core.errors import InputError
from core.model.message import msg
from core.project.contents import DEFAULT_RECIPE
from core.project.library import ALL_RECORDS, Library
from core.project.storage.journal import Journal
from core.project.storage.store import Store
from pages.reports import report
from pages.state import session

# `fix` is the recipe of every record, and `fix.ID` that of one.
_RECIPE = "fix"
# A view that has one of these is a stop of the tour, or a slide of the briefing.
TOUR, SLIDE = "tour", "slide"
# A view that has this one is a presenter's, and names its page.
FOLLOWING = "following"
# The page that a click on a slide has led to, on which the slide plays on.
ASIDE = "aside"
_PLAYED = TOUR, SLIDE, FOLLOWING
DOUBLE_CLICK_S = 0.6
_SETTING = re.compile(r"record|demo|tour|slide|following|aside|fix|[a-z]{3}\.[\w.-]{1,80}")


def _refuse_on_tour() -> None:
    raise InputError(msg("The tour shows the demo. End it to change your project."))


_store = Store()
_TOUR_LIBRARY = Library(journal=Journal(_store, _store.new_project(), permit=_refuse_on_tour))
_parsed = lru_cache(256)(Recipe.from_slug)


@lru_cache(256)
def slug(recipe: Recipe) -> str:
    return recipe.slug


def library() -> Library:
    """The project's library. The tour has an empty one, so that it always shows the demo."""
    return _TOUR_LIBRARY if is_touring() else session.library()


def is_touring() -> bool:
    return TOUR in st.session_state.get("played", ())


def may_edit() -> bool:
    return not is_touring() and session.may_edit()


def page() -> str:
    """The key of the open page."""
    return st.session_state.get("page", "home")


def go_to(page_key: str) -> None:
    """Open another page on the next run, or on this one if called from a callback."""
    st.session_state.next_page = page_key
    put(ASIDE, page_key if playing() else None)


def own_settings() -> dict[str, str]:
    """The visitor's own settings, which wait untouched during a slide or a presenter's view."""
    return st.session_state.setdefault("view", {})


def settings() -> dict[str, str]:
    """The settings on screen: each control's value as it is written in a link."""
    return st.session_state.get("played") or own_settings()


def playing() -> bool:
    return bool(st.session_state.get("played"))


def stop_playing() -> None:
    st.session_state.pop("played", None)


def get(key: str) -> str | None:
    return settings().get(key)


def put(key: str, text: str | None) -> None:
    """None returns a setting to its default."""
    if text is None:
        settings().pop(key, None)
    else:
        settings()[key] = text


def clear(prefix: str) -> None:
    for key in [key for key in settings() if key.startswith(prefix)]:
        put(key, None)


def touches() -> int:
    """How often this visitor has changed a control."""
    return st.session_state.get("touches", 0)


def touch() -> None:
    st.session_state.touches = touches() + 1


def _recipe_key(record_id: str) -> str:
    return _RECIPE if record_id == ALL_RECORDS else f"{_RECIPE}.{record_id}"


def is_recipe(key: str) -> bool:
    return key.partition(".")[0] == _RECIPE


def link_recipes() -> dict[str, Recipe]:
    """The recipes that the view holds, by record."""
    return {
        key.partition(".")[2]: _parsed(text) for key, text in settings().items() if is_recipe(key)
    }


def recipes() -> Mapping[str, Recipe]:
    """The recipes in effect, by record. The one under `ALL_RECORDS` serves the rest."""
    linked = link_recipes()
    if playing() or ALL_RECORDS in linked:
        return linked
    return {**library().recipes, **linked} if linked else library().recipes


def recipes_of(record_ids: Iterable[str]) -> list[Recipe]:
    """Each record's recipe. For many records, it is quicker than `recipe`."""
    found = recipes()
    rest = found.get(ALL_RECORDS, DEFAULT_RECIPE)
    return [found.get(record_id, rest) for record_id in record_ids]


def recipe(record_id: str) -> Recipe:
    text = get(_recipe_key(record_id)) or get(_RECIPE)
    return _parsed(text or "auto") if text or playing() else library().recipe(record_id)


def set_recipe(record_ids: Iterable[str], new: Recipe) -> None:
    """The visitor's own choice. It is saved, unless it was made on a slide or by a viewer."""
    record_ids = list(record_ids)
    is_saved = not playing() and session.may_edit()
    if not is_saved or link_recipes():
        settings().update(dict.fromkeys(map(_recipe_key, record_ids), new.slug))
    if is_saved:
        library().set_recipe(record_ids, new)
        _drop_recipes_if_saved()


def keep_link_recipes() -> None:
    linked = link_recipes()
    if ALL_RECORDS in linked:
        library().set_recipe_for_all(linked.pop(ALL_RECORDS))
    for chosen in set(linked.values()):
        library().set_recipe([key for key in linked if linked[key] == chosen], chosen)
    drop_link_recipes()


def drop_link_recipes() -> None:
    for record_id in link_recipes():
        put(_recipe_key(record_id), None)


def _drop_recipes_if_saved() -> None:
    if all(library().recipe(key) == linked for key, linked in link_recipes().items()):
        drop_link_recipes()


def link() -> dict[str, str]:
    """The whole view: every setting of every page that is not at its default, and the recipes."""
    return {_recipe_key(key): slug(chosen) for key, chosen in recipes().items()} | settings()


def without_place(parameters: Mapping[str, str]) -> dict[str, str]:
    """A link as a view of its own, outside the tour and the briefing."""
    return {key: text for key, text in parameters.items() if key not in (*_PLAYED, ASIDE)}


def settings_in(parameters: Mapping[str, str]) -> dict[str, str]:
    """Those of a link's parameters that are settings, or recipes that can be read."""
    settings = {key: text for key, text in parameters.items() if _SETTING.fullmatch(key)}
    for key in list(filter(is_recipe, settings)):
        try:
            _parsed(settings[key])
        except InputError as error:
            tell(msg("A correction in this link was left out: {error}.", error=str(error)))
            del settings[key]
    return settings


def adopt(parameters: Mapping[str, str]) -> None:
    """Show a link's view. It replaces the visitor's own, unless it is a slide's or presenter's."""
    settings = settings_in(parameters)
    if not settings.keys().isdisjoint(_PLAYED):
        st.session_state.played = settings
    else:
        stop_playing()
        st.session_state.view = settings
        _drop_recipes_if_saved()


def carried() -> dict[str, str]:
    """Parameters that stay in the address though they are no part of the view."""
    return st.session_state.setdefault("carried", {})


def carry(key: str, text: str | None) -> None:
    """Keep a parameter in the address, or with None take it out."""
    if text is None:
        carried().pop(key, None)
    else:
        carried()[key] = text


def is_headless() -> bool:
    """Whether the page is being run for the briefing's file, with no browser."""
    return st.session_state.get("script_place") is None


def screen() -> str:
    """One of "usual", "narrow", "tall" or "tallest". It is no setting, so links leave it out."""
    return st.session_state.get("screen", "usual")


def tell(message: str) -> None:
    """Keep a message for the top of the page, from a callback or across a rerun."""
    st.session_state.setdefault("messages", []).append(message)


def announce(news: str) -> None:
    """Keep good news for a toast, across a rerun."""
    st.session_state.announced = news


def take_messages() -> list[str]:
    """What was told, and then this run's shortfalls, which `keep_messages` does not keep."""
    st.session_state.told = list(dict.fromkeys(st.session_state.pop("messages", [])))
    return [*st.session_state.told, *dict.fromkeys(report.current().shortfalls)]


def keep_messages() -> None:
    """Show the last run's messages again, on a rerun that the visitor did not ask for."""
    for message in st.session_state.get("told", ()):
        tell(message)


def is_second_click(name: str) -> bool:
    """Whether a callback is that of a double click's second half, and so is to be ignored."""
    last_s = st.session_state.get(f"clicked-{name}", -math.inf)
    if is_second := time.monotonic() < last_s + DOUBLE_CLICK_S:
        return is_second
    st.session_state[f"clicked-{name}"] = time.monotonic()
    return False
