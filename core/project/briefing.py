"""The views chosen for a meeting, in order. Each is one fact of the library."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..errors import InputError
from ..model.message import msg
from .library import Library

LONGEST_TITLE, LONGEST_NOTE = 120, 1000
MOST_SLIDES = 100
# Of the settings in a stored view. A slide that states none is of version 2.
VIEW_VERSION = 3


@dataclass(frozen=True)
class Slide:
    """A view with a title and a note. `fingerprint` tells whether its data have since changed."""

    id: str
    page: str
    title: str
    note: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)
    fingerprint: str = ""
    position: float = 0.0
    version: int = VIEW_VERSION


def slides(library: Library) -> list[Slide]:
    """The library's slides, in order. A damaged one, which only a file can bring, is left out."""
    found = (_read(key, fact) for key, fact in library.facts("briefing").items())
    return sorted(filter(None, found), key=lambda slide: (slide.position, slide.id))


def _read(key: str, fact: Any) -> Slide | None:
    try:
        slide = Slide(key, **{"version": 2} | fact)
        texts = slide.page, slide.title, slide.note, slide.fingerprint, *slide.settings.values()
    except (TypeError, AttributeError):
        return None
    has_numbers = all(isinstance(number, int | float) for number in (slide.position, slide.version))
    return slide if has_numbers and all(isinstance(text, str) for text in texts) else None


def _fact(slide: Slide) -> dict[str, Any]:
    """The inverse of `_read`. A slide's identifier is its fact's key."""
    fact = asdict(replace(slide, title=slide.title[:LONGEST_TITLE], note=slide.note[:LONGEST_NOTE]))
    del fact["id"]
    return fact


def _find(order: list[Slide], slide_id: str) -> Slide:
    for slide in order:
        if slide.id == slide_id:
            return slide
    raise InputError(msg("That view has been removed from the briefing."))


def add(library: Library, slide: Slide) -> Slide:
    """Put a slide at the end, and return it with its new identifier."""
    with library.changing():
        before = slides(library)
        if len(before) >= MOST_SLIDES:
            text = msg("A briefing holds {most} views. Remove one first.", most=MOST_SLIDES)
            raise InputError(text)
        position = before[-1].position + 1 if before else 1
        slide = replace(slide, id=secrets.token_hex(3), position=position)
        what = msg("Added “{title}” to the briefing", title=slide.title)
        library.set_facts("briefing", {slide.id: _fact(slide)}, what)
    return slide


def reword(library: Library, slide_id: str, **words: str) -> str:
    """Change the `title` or `note` of a slide, and return the history's words for it."""
    with library.changing():
        slide = _find(slides(library), slide_id)
        title, note = words.get("title") or slide.title, words.get("note", slide.note)
        what = msg("Reworded “{title}” in the briefing", title=title)
        changed = replace(slide, title=title, note=note)
        library.set_facts("briefing", {slide.id: _fact(changed)}, what)
    return what


def move(library: Library, slide_id: str, places: int) -> None:
    """Move a slide later by so many places, or earlier if they are negative."""
    with library.changing():
        order = slides(library)
        index = order.index(moved := _find(order, slide_id))
        order.insert(max(index + places, 0), order.pop(index))
        changes = {
            slide.id: _fact(replace(slide, position=position))
            for position, slide in enumerate(order, 1)
        }
        what = msg("Moved “{title}” in the briefing", title=moved.title)
        library.set_facts("briefing", changes, what)


def remove(library: Library, slide_id: str) -> None:
    """Take a slide out, if it is still there."""
    for slide in slides(library):
        if slide.id == slide_id:
            what = msg("Removed “{title}” from the briefing", title=slide.title)
            library.set_facts("briefing", {slide.id: None}, what)
