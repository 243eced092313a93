"""Small things that the headers of several formats share."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from ..model.message import msg
from ..model.station import Placement
from .values import NUMBER, number_or_none

JST = timezone(timedelta(hours=9), "JST")
GARBLED_START = msg("its start time cannot be read")
# A station's name often holds "Building" or "Dam" though its sensor stands on the ground nearby.
_ON_STRUCTURE = re.compile(
    r"\broof(top)?\b|penthouse|\bdam\b.*\bcrest\b|\bcrest\b.*\bdam\b|\b(bridge|upper|lower) deck\b"
    r"|\b(?!0?1(st)?\b)\d+ ?(st|nd|rd|th)? (floor|flr|fl)\b|\b(floor|level) (?!0?[01]\b)\d+\b"
    r"|azotea|屋上|天端|塔屋|(?<![\d下])([2-9]|\d\d)階",
    re.I,
)
_IN_BOREHOLE = re.compile(r"down.?hole|bore.?hole|\bpozo\b|地中|孔底", re.I)
_ON_GROUND = re.compile(r"free.?field|surface|\bground\b(?! (floor|level))|\bFF\b|地表", re.I)


def find_number(pattern: str, text: str) -> float | None:
    """The number at `#` in a pattern, whatever the letter case."""
    found = re.search(pattern.replace("#", f"({NUMBER})"), text, re.IGNORECASE)
    return number_or_none(found[1]) if found else None


def clock(text: str, zone: tzinfo = UTC, *, month_first: bool = False) -> datetime | None:
    """Six numbers as a time, or None. Two-digit years run from 1933 to 2032.

    >>> clock("95 01 17 05 46 27", JST).isoformat()
    '1995-01-17T05:46:27+09:00'
    """
    parts = re.findall(r"\d+(?:\.\d+)?", text, re.ASCII)
    try:
        year, month, day, hour, minute = map(int, parts[:5])
        if month_first:
            month, day, year = year, month, day
        if year < 100:
            year += 1900 if year > 32 else 2000
        (seconds,) = map(float, parts[5:])
        if not (1900 <= year <= 2200 and seconds < 61):
            return None
        return datetime(year, month, day, hour, minute, tzinfo=zone) + timedelta(seconds=seconds)
    except (ValueError, OverflowError):
        return None


def position(latitude: float | None, longitude: float | None) -> tuple[float | None, float | None]:
    """Agencies write 0, 0 or a run of nines for a place that they do not know."""
    if latitude is None or longitude is None or latitude == longitude == 0:
        return None, None
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 360 else (None, None)


def within(value: float | None, low: float, high: float) -> float | None:
    """A header's value, or None where it is a filler such as −9999."""
    return value if value is not None and low <= value <= high else None


def tidy(name: str) -> str:
    """A name from a header in capitals, as it would be written in a sentence."""
    name = " ".join(name.split())
    return name.title() if name.isupper() else name


def placement(name: str, location: str = "") -> Placement | None:
    """What a station's name says of where its sensor is, with a header's own field for that.

    Agencies fill in that `location` only where there is something to tell, so any other than the
    free field is on a structure.

    >>> placement("Anderson Dam: Center Crest"), placement("Pacoima Dam"), placement("", "Basement")
    ('structure', None, 'structure')
    """
    both = f"{name}, {location}"
    if _ON_STRUCTURE.search(both):
        return "structure"
    if _ON_GROUND.search(both):
        return "ground"
    if _IN_BOREHOLE.search(both) or re.search(r"\b(depth|deep)\b", location, re.I):
        return "borehole"
    return "structure" if location.strip() else None
