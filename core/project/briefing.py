"""The views chosen for a meeting, in order. Each is one fact of the library."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import InputError
from ..model.message import msg
from .library import Library

LONGEST_TITLE, LONGEST_NOTE = 120, 1000
MOST_SLIDES = 100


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


def slides(library: Library) -> list[Slide]:
    """The library's slides, in order. A damaged one, which only a file can bring, is left out."""
    found = (_read(key, fact) for key, fact in library.facts("briefing").items())
    return sorted(filter(None, found), key=lambda slide: (slide.position, slide.id))


def _read(key: str, fact: Any) -> Slide | None:
    try:
        slide = Slide(key, **fact)
        texts = slide.page, slide.title, slide.note, slide.fingerprint, *slide.settings.values()
    except (TypeError, AttributeError):
        return None
    sound = all(isinstance(text, str) for text in texts) and isinstance(slide.position, int | float)
    return slide if sound else None


def _fact(slide: Slide) -> dict[str, Any]:
    return {
        "page": slide.page,
        "title": slide.title[:LONGEST_TITLE],
        "note": slide.note[:LONGEST_NOTE],
        "settings": dict(slide.settings),
        "fingerprint": slide.fingerprint,
        "position": slide.position,
    }


def add(library: Library, slide: Slide) -> Slide:
    """Put a slide at the end, and return it with its new identifier."""
    before = slides(library)
    if len(before) >= MOST_SLIDES:
        raise InputError(msg("A briefing holds {most} views. Remove one first.", most=MOST_SLIDES))
    position = before[-1].position + 1 if before else 1
    slide = replace(slide, id=secrets.token_hex(3), position=position)
    what = msg("Added “{title}” to the briefing", title=slide.title)
    library.set_facts("briefing", {slide.id: _fact(slide)}, what)
    return slide


def reword(library: Library, slide_id: str, **words: str) -> None:
    """Change the `title` or `note` of a slide, if it is still there."""
    for slide in slides(library):
        if slide.id == slide_id:
            changed = replace(
                slide, title=words.get("title") or slide.title, note=words.get("note", slide.note)
            )
            what = msg("Reworded “{title}” in the briefing", title=changed.title)
            library.set_facts("briefing", {slide.id: _fact(changed)}, what)


def move(library: Library, slide_id: str, places: int) -> None:
    """Move a slide later by so many places, or earlier if they are negative."""
    order = slides(library)
    index = next((k for k, slide in enumerate(order) if slide.id == slide_id), None)
    if index is None or not 0 <= index + places < len(order):
        return
    moved = order.pop(index)
    order.insert(index + places, moved)
    changes = {
        slide.id: _fact(replace(slide, position=position))
        for position, slide in enumerate(order, 1)
        if slide.position != position
    }
    library.set_facts(
        "briefing", changes, msg("Moved “{title}” in the briefing", title=moved.title)
    )


def remove(library: Library, slide_id: str) -> None:
    """Take a slide out, if it is still there."""
    for slide in slides(library):
        if slide.id == slide_id:
            what = msg("Removed “{title}” from the briefing", title=slide.title)
            library.set_facts("briefing", {slide.id: None}, what)
