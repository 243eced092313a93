"""Latitudes and longitudes as people write them."""

import re

from .source import plain

_NUMBER = r"(\d+(?:\.\d+)?)"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]?) *(?P<sign>[-+]?){_NUMBER} *[°O˚度:D]?"
    rf"(?: *(?<![\d.]){_NUMBER} *['′’分:]?(?: *(?<![\d.]){_NUMBER} *(?:[\"”秒]|['′’]{{2}})?)?)?"
    r" *(?P<after>[NSEW]?)"
)
_JAPANESE = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}


def read(cell: str) -> tuple[float, str] | None:
    """Signed degrees and the compass letter, if there is one; None for anything else.

    >>> read("34°41'24\\"N"), read("118.5W"), read("東経135度30分"), read("34°61'")
    ((34.69, 'N'), (-118.5, 'W'), (135.5, 'E'), None)
    """
    text = plain(cell).upper().strip()
    for word, letter in _JAPANESE.items():
        text = text.replace(word, letter)
    found = _ANGLE.fullmatch(text)
    if not found:
        return None
    letter, negative = found["before"] + found["after"], found["sign"] == "-"
    degrees, minutes, seconds = (float(part or 0) for part in found.group(3, 4, 5))
    if len(letter) > 1 or max(minutes, seconds) >= 60 or (negative and letter in ("N", "E")):
        return None
    size = round(degrees + minutes / 60 + seconds / 3600, 10)
    return -size if negative or letter in ("S", "W") else size, letter


def is_marked(cell: str) -> bool:
    """Whether a cell can be nothing but a position: a code such as N12 or S3 is not one."""
    return bool(re.search("[.°º度]", cell)) and read(cell) is not None
