"""Small things that the headers of several formats share."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from ..errors import InputError
from ..model.band import UsableBand
from ..model.event import Event, Scale, jma_scale
from ..model.message import msg
from ..model.station import Placement
from .source import plain
from .values import NUMBER, number_or_none

JST = timezone(timedelta(hours=9), "JST")
GARBLED_START = msg("its start time cannot be read")
MARKED_FAULTY = msg("its agency has marked it as having a problem")
_SCALES: tuple[Scale, ...] = ("Mw", "ML", "Ms", "mb", "")
# A station's name often holds "Building" or "Dam" though its sensor stands on the ground nearby.
_ON_STRUCTURE = re.compile(
    r"\b(roof(top)?|penthouse|basement|bsmt|azotea|(bridge|upper|lower) deck)\b"
    r"|\bdam\b.*\bcrest\b|\bcrest\b.*\bdam\b|屋上|天端|塔屋|([2-9]|\d\d|地下1)階"
    r"|\b(?!0?1(st)?\b)\d+ ?(st|nd|rd|th)? (floor|flr)\b|\bfloor (?!0?[01]\b)\d+\b",
    re.I,
)
_IN_BOREHOLE = re.compile(r"down.?hole|bore.?hole|\bpozo\b|地中|孔底", re.I)
_ON_GROUND = re.compile(r"free.?field|surface|\bground\b(?! (floor|level))|\bFF\b|地表", re.I)


class Fields:
    """`Key: value` lines. A key is found by how it starts, whatever its case and blanks."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._pairs: list[tuple[str, str]] = []
        for key, colon, text in (plain(line).lstrip("# ").partition(":") for line in lines):
            if colon and not key.strip() and self._pairs:  # it goes on from the line above
                key, earlier = self._pairs.pop()
                text = f"{earlier} {text.strip()}"
            if colon:
                self._pairs.append((key.strip(), text.strip()))

    def _found(self, start: str) -> list[tuple[str, str]]:
        wanted = start.replace(" ", "").lower()
        return [pair for pair in self._pairs if pair[0].replace(" ", "").lower().startswith(wanted)]

    def key(self, start: str) -> str:
        return next((key for key, _ in self._found(start)), "")

    def texts(self, start: str) -> list[str]:
        return [text for _, text in self._found(start)]

    def text(self, start: str) -> str:
        return next(iter(self.texts(start)), "")

    def number(self, start: str) -> float | None:
        return number_or_none(self.text(start))

    def positive(self, start: str) -> float:
        """A number that the file cannot be read without."""
        value = self.number(start)
        if not value or value < 0:
            raise InputError(msg("the header has no {name}", name=start))
        return value


def cut_short(line: int) -> InputError:
    return InputError(
        msg("the header that starts on line {line} is cut short or damaged", line=line)
    )


def unnamed_columns(line: int) -> InputError:
    return InputError(msg("line {line} should name the columns NS, EW and UD", line=line))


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
    """A position, or Nones where an agency wrote 0, 0 or a run of nines for an unknown one."""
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


def placement(name: str, location: str = "", depth_m: float | None = None) -> Placement | None:
    """What a station's name says of where its sensor is, with a header's own field for that.

    Agencies fill in that `location` only where there is something to tell, so any other than the
    free field is on a structure.

    >>> placement("Anderson Dam: Crest"), placement("Pacoima Dam"), placement("", "North wall")
    ('structure', None, 'structure')
    """
    if _ON_STRUCTURE.search(f"{name}, {location}"):
        return "structure"
    if depth_m is not None:
        return None  # the depth tells the rest, better than the name of a whole array can
    if _ON_GROUND.search(location or name):
        return "ground"
    if _IN_BOREHOLE.search(f"{name}, {location}") or re.search(r"(?i)\b(depth|deep)\b", location):
        return "borehole"
    return "structure" if location.strip() else None


def best_magnitude(stated: Mapping[Scale, float | None]) -> tuple[float | None, Scale]:
    """Of the magnitudes that a header states, the moment magnitude if it is one; with its scale."""
    known = ((within(stated.get(scale), 0.1, 9.8), scale) for scale in _SCALES)
    return next((candidate for candidate in known if candidate[0]), (None, ""))


def magnitude(text: str) -> tuple[float | None, Scale]:
    """The best of the magnitudes in a line.

    >>> magnitude("ML=6.6, MW=6.7(CIT)"), magnitude("/Mb=5.2/Ms=5.8"), magnitude("9km M  4.17")
    ((6.7, 'Mw'), (5.8, 'Ms'), (4.17, ''))
    """
    names = {scale: scale or "M[cde]?" for scale in _SCALES}
    return best_magnitude(
        {scale: find_number(rf"\b{name} *[=:]? *#", text) for scale, name in names.items()}
    )


def japanese_event(*source: float | None, origin_time: datetime | None) -> Event:
    """From the latitude, longitude, depth and magnitude in a header of JMA's or NIED's."""
    latitude, longitude, depth_km, stated = source
    epicentre, size = position(latitude, longitude), within(stated, 0.1, 9.8)
    depth_km = None if None in epicentre else within(depth_km, 0, 800)
    return Event("", size, *epicentre, depth_km, origin_time, jma_scale(size))


def scale_note(event: Event) -> tuple[str, ...]:
    """For a Japanese header, whose magnitude is otherwise JMA's own."""
    if event.magnitude_scale != "Mw":
        return ()
    return (
        msg(
            "its magnitude of {value:.1f} is a moment magnitude: JMA's own scale does not reach "
            "so high",
            value=event.magnitude,
        ),
    )


def band(high_pass_hz: float | None, low_pass_hz: float | None) -> UsableBand:
    """What an agency's filter with these corners has left. Zero or a filler is no filter."""
    return UsableBand.of_corners(*(within(hz, 1e-4, 1e4) for hz in (high_pass_hz, low_pass_hz)))


def ramps(text: str) -> UsableBand:
    """The flat part of a filter that is given as two ramps: `.05-.10 and 23.0-25.0`."""
    found = re.search(r"[\d.]+ *- *([\d.]+) *(?:Hz +)?and +([\d.]+) *- *[\d.]+", text, re.I)
    return UsableBand(
        *(within(number_or_none(hz), 1e-4, 1e4) for hz in (found.groups() if found else ()))
    )
