"""The visitor's language. Messages are translated here, at the last moment, and nowhere else."""

import io
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

import streamlit as st

from core.model.message import Message, msg, translated
from pages.internals import runtime

# Each in its own language, so that it can be found from the other.
LANGUAGES = {"en": "English", "ja": "日本語"}
LOCALE = Path(__file__).parents[1] / "locale"
# Where the browser keeps what the switch chose.
COOKIE = "yure_language"
# Set at the start of each run, and for a download that is made later.
current: ContextVar[str | None] = ContextVar("language", default=None)


def code() -> str:
    """The visitor's language. Callbacks and fragments run without the shell, so they ask too."""
    if known := current.get():
        return known
    if not runtime.has_session():
        return "en"
    return st.session_state.get("language", "en")


def begin(linked: str | None) -> None:
    """Settle this run's language: the link's, or else the switch's, or else the browser's."""
    if linked is None and "language" not in st.session_state:
        wishes = st.context.cookies.get(COOKIE), (st.context.locale or "")[:2].lower(), "en"
        linked = next(wish for wish in wishes if wish in LANGUAGES)
    if linked:
        st.session_state.language = linked
    current.set(st.session_state.language)


@cache
def catalogue(language: str) -> NullTranslations:
    """Compiled in memory, so that the catalogue's source is the only copy."""
    if language == "en":
        return NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALE / f"{language}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source, language))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


def tr(text: str) -> str:
    """A message in the visitor's language. Users' own text is returned as it is."""
    return translated(text, catalogue(code())) if isinstance(text, Message) else text


def say(template: str, /, **values: object) -> str:
    """`tr(msg(...))`, for the labels of Streamlit's own widgets."""
    return tr(msg(template, **values))
