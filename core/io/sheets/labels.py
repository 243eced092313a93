"""What the names of columns and of files say: time, direction, sensor and unit."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from ... import units
from ...model.orientation import Orientation, orientation

_TIME = re.compile(
    r"t|secs?|seconds?|m?s|msec|(relative |elapsed |rel )?(times?|tiempo|tempo|zeit)|elapsed"
    r"|time ?stamp|date ?time|relativetime|(経過)?時間|時刻|日時|秒"
)
_INDEX = re.compile(r"no\.?|#|i|index|sample|step|row|id|番号")
_OTHER_MOTION = re.compile(r"\bv(el|eloc|elocity)\b|\bd(isp?l?|isplacement)\b|(?<!加)速度|変位")
_FILLER = re.compile(r"ac[ce]\w*|加速度|comp\w*|dir\w*|axis|a|deg|sec2?|s2")
# In a file's name, the surer words first.
_IN_FILE_NAME = (
    r"(?:n-?s|e-?w|u-?d)[12]?|up|vt|[ns]\d+[ew]|we|dwn|down|north|east|south|west|vert(?:ical)?"
    r"|[beh][gln][nez]|南北|東西|上下",
    r"h[12]|[xyz]",
    r"[nesuvw]",
)


@dataclass(frozen=True)
class Label:
    text: str = ""
    unit: str | None = None
    direction: Orientation | None = None
    # What is left of it without direction and unit: "S1" of "S1_NS (gal)".
    sensor: str = ""

    @property
    def _bare(self) -> str:
        return " ".join(_words(self.text)).lower()

    @property
    def is_time(self) -> bool:
        return self.unit in units.TIME or bool(_TIME.fullmatch(self._bare))

    @property
    def is_spectral(self) -> bool:
        return bool(re.match(r"period|freq|周期|周波数|振動数", self._bare))

    @property
    def is_period(self) -> bool:
        """Such as a structure's natural period, which is in seconds and yet no time."""
        return bool(re.search("period|周期", self._bare))

    @property
    def is_index(self) -> bool:
        return bool(_INDEX.fullmatch(self._bare))

    @property
    def is_other_motion(self) -> bool:
        return bool(_OTHER_MOTION.search(self._bare))


def _words(text: str) -> list[str]:
    """Without what is in brackets, and without a unit at the end."""
    bare = re.sub(r"[(\[].*?[)\]]", " ", text)
    words = [word for word in re.split(r"[\s_.]+|(?<=加速度)|(?=加速度)", bare) if word]
    for count in (3, 2, 1):
        if len(words) > count and units.canonical("/".join(words[-count:])) and bare == text:
            return words[:-count]
    return words


def label(text: str) -> Label:
    """Read a column's name.

    >>> found = label("S1_EW (cm/s2)")
    >>> found.sensor, found.direction.azimuth_deg, found.unit
    ('S1', 90.0, 'gal')
    """
    # A lone S is south, and no unit.
    unit = None if text.strip() == "S" else units.in_heading(text)
    every = _words(text)
    words = [word for word in every if not _FILLER.fullmatch(word.lower())]
    whole = re.sub(r"^(acc[a-z]*?|a)-?(?=[xyzne]$|ns$|ew$|ud$)", "", "".join(words).lower())
    # A small number counts channels; it is no azimuth.
    if not re.fullmatch(r"[1-9]", whole) and (direction := orientation(whole)):
        sensor = whole[2:] if re.fullmatch(r"(ns|ew|ud)[12]", whole) else ""
        return Label(
            text, unit, direction, sensor or "".join(word for word in every if word == "A")
        )
    # In brackets, V is volts.
    parts = [*re.findall(r"[(\[](?!V[)\]])(.*?)[)\]]", text), *reversed(words)]
    parts += [piece for word in words for piece in word.split("-") if len(piece) > 1]
    named = [part for part in parts if not (part.isdigit() or units.canonical(part))]
    for part in sorted(named, key=lambda part: len(part) == 1):
        if direction := orientation(part):
            rest = (re.sub(rf"(^|-){re.escape(part)}($|-)", "", word) for word in words)
            sensor = " ".join(filter(None, rest))
            # CH1 (NS) and CH2 (EW) are channels of one sensor.
            return Label(text, unit, direction, re.sub(r"(?i)^(ch\w* ?\d*|[xyz])$", "", sensor))
    return Label(text, unit, None, " ".join(every))


def in_file_name(path: PurePosixPath) -> tuple[str, Orientation | None]:
    """The name that a record's files share, and this file's direction.

    >>> name, direction = in_file_name(PurePosixPath("site_EW_Y.txt"))
    >>> name, direction.azimuth_deg
    ('site', 90.0)
    """
    # A sensor's number may run into the direction: .00N, .00E and .00U.
    if numbered := re.fullmatch(r"\.(\d+)([nezuv])", path.suffix, re.I):
        sensor = f" {numbered[1]}" if int(numbered[1]) else ""
        return path.stem + sensor, orientation(numbered[2])
    in_suffix = len(path.suffix) < 4 or re.fullmatch(_IN_FILE_NAME[0], path.suffix[1:], re.I)
    stem = path.name if in_suffix else path.stem
    axis = r"(?:[-_. ](?:h[12]|[xyz]))?"
    for words in _IN_FILE_NAME:
        start = "(?:^|[-_. ])" if words is _IN_FILE_NAME[0] else "[-_. ]"
        found = list(re.finditer(rf"{start}({words}){axis}(?=$|[-_. ])", stem, re.I))
        if found and (direction := orientation((token := found[-1])[1])):
            # KiK-net's two sensors differ only in the digit.
            sensor = re.sub(r"^[A-Za-z-]{2,3}([12])$|.*", r"\1", token[1])
            name = f"{stem[: token.start()]} {sensor}".rstrip() + stem[token.end() :]
            return name.lstrip("-_. ") or path.parent.name or path.stem, direction
    return path.stem, None
