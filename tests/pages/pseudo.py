"""A language of full-width letters, in which any plain English has bypassed the catalogue."""

import json
import re
from functools import cache
from gettext import NullTranslations

from core.demo import large_event, places
from pages.server import background
from pages.ui import language
from tests.pages.session import unescaped

_WIDE = {code: code + 0xFEE0 for code in [*range(65, 91), *range(97, 123)]}
_SHOWN_FIELDS = [
    "label",
    "body",
    "help",
    "placeholder",
    "options",
    "content",
    "text",
    "delta_description",
]
_SHOWN_IN_CHARTS = {"text", "name", "hovertemplate", "hovertext", "ticktext", "label", "title"}
_MARKUP = re.compile(r":material/\w+:|:[\w-]+\[|%\{[^}]*\}|</?\w+[^<>]*>|&#?\w+;")
# File names, identifiers, slugs and exported columns, which are the same in every language.
_NAMES = re.compile(
    r"[\w-]+\.(csv|AT2|json|yure)\b|[\w-]*-[0-9a-f]{8}\b"
    r"|[\w-]+(~[\w.-]+)+|\w+_\w+|zero-line|smac-band|smac-long-period|band-pass"
)
# Units and the field's symbols, and what the walks' own files hold.
_SAME_EVERYWHERE = {
    *("gal", "log", "Yure", "English", "pSv", "Sva", "RotD", "KiK", "net", "rms"),
    *("name", "lat", "lon", "distance", "pga", "depth", "period", "layout", "peaks", "target"),
    "counts",
}


class Pseudo(NullTranslations):
    def gettext(self, template):
        # The mark makes even a template with no letters differ from its English.
        return "\u2060" + re.sub(
            r"(\{[^{}]*\}|:material/\w+:)|[^{]", lambda m: m[1] or m[0].translate(_WIDE), template
        )

    def ngettext(self, one, many, count):
        return self.gettext(many)


def speak(monkeypatch):
    monkeypatch.setattr(language, "catalogue", lambda code: Pseudo())


def _strings(value, shown=False):
    if isinstance(value, dict):
        for key, inner in value.items():
            if key != "template":
                yield from _strings(inner, key in _SHOWN_IN_CHARTS)
    elif isinstance(value, list):
        for inner in value:
            yield from _strings(inner, shown)
    elif shown and isinstance(value, str):
        yield value


def _fields(proto):
    for field, value in proto.ListFields():
        for one in value if field.is_repeated else [value]:
            if field.name in _SHOWN_FIELDS and isinstance(one, str):
                yield one
            elif hasattr(one, "ListFields"):
                yield from _fields(one)


def _texts(app):
    for node in (*app.main, *app.sidebar):
        if node.type == "plotly_chart":
            yield from _strings(json.loads(node.proto.spec))
        elif node.type == "dataframe":
            yield from map(str, node.value.columns)
            yield from (cell for cell in node.value.to_numpy().ravel() if isinstance(cell, str))
        elif getattr(node, "proto", None) is not None and node.type not in ("html", "code"):
            yield from _fields(node.proto)


@cache
def _names_in(uploads):
    """The names in the data, longest first."""
    names = {
        name
        for one in (*background.demo_records().values(), *large_event.records(), *uploads)
        for name in (one.id, one.name, one.station.code, one.station.name, one.event.name)
    }
    ordered = sorted(filter(None, {*names, *places.towns().names}), key=len, reverse=True)
    return re.compile("|".join(map(re.escape, ordered)))


@cache
def _has_english(text, names):
    rest = _NAMES.sub(" ", names.sub(" ", _MARKUP.sub(" ", unescaped(text))))
    words = re.findall(r"[A-Za-z]*(?:[a-z]{3}|[A-Z][a-z]{2})[A-Za-z]*", rest)
    return bool(set(words) - _SAME_EVERYWHERE)


def bypasses(app):
    """Each text on screen that has English words in it."""
    names = _names_in(tuple(app.session_state["library"].uploads.values()))
    return {text for text in _texts(app) if _has_english(text, names)}
