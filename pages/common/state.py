"""One tab's view of the library, and the address that describes it."""

import re
from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st

from core.correction import Recipe
from core.errors import InputError
from core.project.library import ALL_RECORDS, Library
from pages.common import session

# `fix` is the recipe of every record, and `fix.ID` that of one.
_RECIPE = "fix"
_SETTING = re.compile(r"record|demo|tour|[a-z]{3}\.[\w.-]{1,80}")
# A link with this parameter is followed even by a visitor who is already here.
FOLLOW = "go"


def library() -> Library:
    return session.library()


def view() -> dict[str, str]:
    """This tab's settings: each control's value as it is written in a link."""
    return st.session_state.setdefault("view", {})


def recipe(record_id: str) -> Recipe:
    return library().recipe(record_id)


def get(key: str) -> str | None:
    return view().get(key)


def put(key: str, text: str | None) -> None:
    """None returns a setting to its default."""
    if text is None:
        view().pop(key, None)
    else:
        view()[key] = text


def clear(prefix: str) -> None:
    for key in [key for key in view() if key.startswith(prefix)]:
        put(key, None)


def screen() -> str:
    """One of "usual", "narrow", "tall" or "tallest". It is no setting, so links leave it out."""
    return st.session_state.get("screen", "usual")


def tell(message: str) -> None:
    """Keep a message for the top of the page, from a callback or across a rerun."""
    st.session_state.setdefault("messages", []).append(message)


def take_messages() -> list[str]:
    st.session_state.told = st.session_state.pop("messages", [])
    return st.session_state.told


def resize(new_screen: str) -> None:
    """The visitor did not ask for this run, so the last one's messages stay."""
    st.session_state.screen = new_screen
    for message in st.session_state.get("told", ()):
        tell(message)


def follow_address() -> bool:
    """Take settings from the address on arrival, or from a tour's link. True on arrival."""
    query = st.query_params.to_dict()
    arriving = "query" not in st.session_state
    if arriving or (FOLLOW in query and query != st.session_state.query):
        if FOLLOW in query:
            clear(f"{query[FOLLOW]}.")
        _adopt(query)
    st.session_state.query = query
    return arriving


def _adopt(query: Mapping[str, str]) -> None:
    for key, text in query.items():
        name, _, record_id = key.partition(".")
        if name == _RECIPE:
            try:
                library().set_recipe([record_id], Recipe.from_slug(text))
            except InputError as error:
                tell(f"A correction in this link was left out: {error}.")
        elif _SETTING.fullmatch(key):
            put(key, text)


def query() -> str:
    """Every setting of every page that is not at its default."""
    recipes = {
        _RECIPE if key == ALL_RECORDS else f"{_RECIPE}.{key}": recipe.slug
        for key, recipe in library().recipes.items()
    }
    return urlencode(sorted((view() | recipes).items()), safe=",:")
