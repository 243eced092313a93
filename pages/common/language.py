"""The visitor's language. Messages are translated here, at the last moment, and nowhere else."""

import io
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from core.model.message import msg, translated

# Each in its own language, so that it can be found from the other.
LANGUAGES = {"en": "English", "ja": "日本語"}
LOCALE = Path(__file__).parents[1] / "locale"
# Set at the start of each run. Work on another thread must be given a copy of the context.
current: ContextVar[str] = ContextVar("language", default="en")


@cache
def catalogue(code: str) -> NullTranslations:
    """Compiled in memory, so that the catalogue's source is the only copy."""
    if code == "en":
        return NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALE / f"{code}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source, code))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


def tr(text: str) -> str:
    """A message in the visitor's language. Users' own text is returned as it is."""
    return translated(text, catalogue(current.get()))


def say(template: str, /, **values: object) -> str:
    """`tr(msg(...))`, for the labels of Streamlit's own widgets."""
    return tr(msg(template, **values))
