"""Words for people: an English sentence that still knows its template, so it can be translated."""

from collections.abc import Iterable, Mapping, Sequence
from gettext import NullTranslations
from typing import Any

import numpy as np


class Message(str):
    """The English text, with the template and values that it was made from.

    Make one with `msg`, `plural` or `joined`. Gluing or slicing one gives a plain `str`, which is
    taken for users' own text and is never translated.
    """

    template: str
    # The template for any count but one, in a message that counts.
    many: str | None
    values: Mapping[str, Any]

    def __new__(
        cls,
        text: str,
        template: str | None = None,
        many: str | None = None,
        values: Mapping[str, Any] | None = None,
    ) -> "Message":
        message = super().__new__(cls, text)
        message.template = text if template is None else template
        message.many, message.values = many, values or {}
        return message

    def __str__(self) -> str:
        return self  # so that `str(error)` is still a message


def msg(template: str, /, **values: object) -> Message:
    """A message from a literal template, whose values are numbers, texts or other messages.

    >>> found = msg("line {line}: {value:g} is too large", line=20, value=1e3)
    >>> found, found.values["line"]
    ('line 20: 1000 is too large', 20)
    """
    held = {name: _held(value) for name, value in values.items()}
    return Message(template.format(**held) if held else template, template, None, held)


def plural(one: str, many: str, count: int, /, **values: object) -> Message:
    """A message that counts. Its templates call the number `count`.

    >>> plural("{count} station", "{count:,} stations", 1749)
    '1,749 stations'
    """
    held = {name: _held(value) for name, value in (values | {"count": count}).items()}
    return Message((one if count == 1 else many).format(**held), one, many, held)


COMMA, SEMICOLON = msg(", "), msg("; ")


def joined(parts: Iterable[str], separator: str = COMMA) -> Message:
    """A list of names, clauses or whole sentences, each still its own. Empty ones are left out."""
    kept = [part for part in parts if part]
    return Message(separator.join(kept), "", None, {"parts": kept, "separator": separator})


def listed(names: Sequence[str], most: int, separator: str = COMMA) -> Message:
    """The first `most` of some names, and how many more there are."""
    shown = joined(names[:most], separator)
    if len(names) <= most:
        return shown
    return msg("{names} and {count:,} more", names=shown, count=len(names) - most)


def _held(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    return value if value is None or isinstance(value, str | int | float) else str(value)


def translated(text: str, catalogue: NullTranslations) -> str:
    """A message in a catalogue's language. Any other text is returned as it is."""
    if not isinstance(text, Message):
        return text
    values = text.values
    if not text.template:
        parts = (translated(part, catalogue) for part in values.get("parts", ()))
        return translated(values.get("separator", ""), catalogue).join(parts)
    if text.many is None:
        template = catalogue.gettext(text.template)
    else:
        template = catalogue.ngettext(text.template, text.many, values["count"])
    # A template that the catalogue lacks comes back itself. It may be a file's: never format it.
    if template is text.template or template is text.many:
        return text[:]
    inner = {name: translated(value, catalogue) for name, value in values.items()}
    try:
        return template.format(**inner) if inner else template
    except (KeyError, ValueError, TypeError):  # values from a file that do not suit the template
        return text[:]


def as_plain(value: Any) -> Any:
    """A message as JSON can hold it. Any other text stays a string."""
    if isinstance(value, list):
        return [as_plain(part) for part in value]
    if not isinstance(value, Message):
        return value
    values = {name: as_plain(inner) for name, inner in value.values.items()}
    return {"text": value[:], "template": value.template, "many": value.many, "values": values}


def from_plain(value: Any) -> Any:
    """The inverse of `as_plain`. Damage raises KeyError, TypeError or AttributeError."""
    if isinstance(value, list):
        return [from_plain(part) for part in value]
    if not isinstance(value, dict):
        return value
    values = {name: from_plain(inner) for name, inner in value["values"].items()}
    text, template, many = value["text"], value["template"], value["many"]
    if not template:
        return joined(values["parts"], values["separator"]) if text else Message("")
    texts = (text, template, many or "")
    if not all(isinstance(one, str) for one in texts) or (
        many and type(values["count"]) is not int
    ):
        raise TypeError(f"{text!r} is not a message")
    return Message(text, template, many, values)
