"""What the words above a file's numbers state: unit, step, count, direction and peak."""

import re
from contextlib import suppress
from dataclasses import dataclass

from ... import units
from ...errors import InputError
from ...model.message import msg
from ...model.orientation import Orientation, orientation
from .. import values
from ..values import NUMBER

# With no unit, a longer step may well be in milliseconds.
LONGEST_PLAIN_STEP_S = 0.2

_GAP = r"(?:[\s=:,;/]|\b(?:of|is|at)\b)*"
_NUMBER = rf"(?<![\d.])({NUMBER})(?![\d.])"
_WHOLE = r"(?<![\d.])(\d{1,9})(?![.,]?\d|[-/:]\d)"
_TIME_UNIT = r"(?:milli|micro|[mμu])?(?:seconds?|secs?|s)|ミリ秒|秒"


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.I | re.M)


def _maybe_in(unit: str) -> str:
    return rf"(?:[_ ]*[(\[]?(?:in )?({unit})(?![a-z])\.?[)\]]?)?"


_STEP_WORDS = (
    r"(?<![a-z])(?:dt|delta[ _]?t?|(?:time[ _]?)?step(?: size)?|increment|spac(?:ed|ing)|every"
    r"|interval[so]?(?: de muestreo)?|sampl\w*[ _]?(?:period|time|interval))"
    r"|[Δ⊿]t|刻み幅?|間隔|サンプリング周期"
)
_STEP = _any_of(
    rf"(?:{_STEP_WORDS}){_maybe_in(_TIME_UNIT)}{_GAP}{_NUMBER}(?:/(\d+)(?![.\d]))?"
    rf"(?! *(?:hz|[cmk]?m|g|gal|v)\b| *%){_maybe_in(_TIME_UNIT)}"
)
_STEP_BEFORE_LABEL = _any_of(
    rf"{_NUMBER} *({_TIME_UNIT})\.? *(?:(?:time )?(?:intervals?|steps?)\b|刻み|間隔)"
)
_RATE_WORDS = r"sampl\w*[ _]?(?:rate|freq\w*)|(?<![a-z])(?:fs|sps)|サンプリング(?:周波数|レート)"
_SAMPLING = r"(?:sampl\w*|(?<![a-z])rate|サンプリング)"
_RATE = _any_of(
    rf"(?:{_RATE_WORDS}){_maybe_in('hz|sps')}{_GAP}{_NUMBER}(?! *(?:m?s|sec|g|v)\b)",
    rf"{_SAMPLING} ?\(hz\){_GAP}{_NUMBER}",
    rf"{_SAMPLING}{_GAP}{_NUMBER} *(?:hz|sps)",
    rf"{_NUMBER} *(?:sps\b|hz ?{_SAMPLING}|(?:samples|pts|points) ?(?:/|per) ?s)",
)
_COUNT_WORDS = (
    r"\b(?:npts|ndata)|\b(?:number|no\.?|num\.?) of (?:data(?: points)?|points|samples|values)"
    r"|(?:^|[,;]|  ) *(?:total )?(?:points|samples)(?= *[=:])|データ[個点]?数"
)
_COUNT = _any_of(rf"(?:{_COUNT_WORDS})[ \t=:,;]*\n?{_WHOLE}")
_COUNT_BEFORE_LABEL = _any_of(rf"^ *{_WHOLE}[ ,\t]+{_NUMBER}[ ,\t]+NPTS")
# N is also north, a blow count and a channel.
_MAYBE_COUNT = _any_of(
    rf"\bN *[=:][ \t,;]*{_WHOLE}",
    rf"{_WHOLE} +(?:data )?(?:points|samples|values)\b(?! ?(?:/|per))",
)
_PEAK_WORDS = r"\bpga|\bamax|\b(?:peak|max\w*\.?) acc\w*\.?|最大加速度"
_PEAK = _any_of(rf"(?:{_PEAK_WORDS}) *(?:[(\[]([^)\]]*)[)\]])?[ =:,;\t]*{_NUMBER} *\(?([^\s,;()]*)")
# Their units are those of one figure, and need not be the samples'.
_OF_ONE_FIGURE = _any_of(
    r"(?:\b(?:pg[avd]|amax|peak|max|range|full.?scale|sensitiv|trigger|threshold|scaled to)|最大)"
    rf"[^\d\n]{{0,24}}{NUMBER}[ (]*(?:[^\s,;=:]*(?![^\s,;]))?"
)
_DIRECTION = _any_of(
    r"(?:\bcomp(?:onent)?|\borientation|\bdirection|成分|方向)[ .=:,;\t]+(?![1-9]\b)([\w-]+)"
)
# What says that the numbers are not yet in a unit of motion.
_TENFOLD = r"(?:0?\.0*1|10+|1(?:\.0*)?e-?\d+|10\^-?\d|1/10+)"
_UNSCALED = _any_of(
    r"^.*(?:scal(?:e|ing)[ _]?factor|multipl\w*(?: by)?|倍率)[ =:,]*"
    r"(?!1(?:\.0*)?(?![\d.e/]))[-\d.].*",
    rf"^.*(?:(?:units?|単位)(?: of|[ =:,])+|[(\[])(?:(?:counts?|digits?|mV|volts?)\b|(?-i:V)[)\]]"
    rf"|[x×*]? ?{_TENFOLD} ?[x×*]? ?(?:gal|g\b|[cm]?m/s)).*",
)
_UNIT = r"([^\s,;()\[\]]+)"
_OTHER_MOTION = r"velocity|displacement|(?<!加)速度|変位"


@dataclass(frozen=True)
class Statements:
    """None where nothing is stated, or where two statements disagree."""

    unit: str | None = None
    dt_s: float | None = None
    # A count that the samples must match, and one that is believed only if they do.
    count: int | None = None
    likely_count: int | None = None
    direction: Orientation | None = None
    # As printed, with its own unit if it has one.
    peak: tuple[str, str | None] | None = None


def read_statements(text: str, wanted: dict[str, float]) -> Statements:
    """Read a heading in plain form. `wanted` holds the units of the series sought."""
    bare_count, bare_dt_s = _bare_numbers(text)
    counted = _COUNT.search(text) or _COUNT_BEFORE_LABEL.search(text)
    count = int(counted[1]) if counted else bare_count if bare_dt_s else None
    likely = bare_count
    for line in text.split("\n"):
        if maybe := _MAYBE_COUNT.search(line):
            likely = int(maybe[1] or maybe[2])
            count = count or (likely if _steps_s(line) else None)
    steps_s = {round(step_s, 9) for step_s in _steps_s(text)}
    agreed = steps_s and max(steps_s) < 1.01 * min(steps_s)
    peaks = [
        (found[2], units.canonical(found[1] or found[3]))
        for found in _PEAK.finditer(text)
        if values.number_or_none(found[2])
    ]
    return Statements(
        _unit(_OF_ONE_FIGURE.sub(" ", text), wanted),
        _steps_s(text)[0] if agreed else None if steps_s else bare_dt_s,
        count or None,
        likely,
        _direction(text),
        peaks[0] if len(peaks) == 1 else None,
    )


def unscaled(text: str) -> tuple[str, ...]:
    """A flag if a heading speaks of counts, volts or a factor, which no reader of columns heeds."""
    found = _UNSCALED.search(text)
    line = found[0].strip()[:60] if found else ""
    return (
        (msg("its numbers were not scaled, though its heading has {text!r}", text=line),)
        if line
        else ()
    )


def _bare_numbers(text: str) -> tuple[int | None, float | None]:
    """A count and a step that stand with no label on the last line or two."""
    rows = [
        re.split(r"[\s,;|]+", line.strip(" \t,;|")) for line in text.split("\n") if line.strip()
    ]
    for lines in (2, 1):
        found = values.count_and_step(cell for row in rows[-lines:] for cell in row)
        if found[0]:
            return found
    return None, None


def _steps_s(text: str) -> list[float]:
    """Every step that is stated, as such or as a rate."""
    rates = (next(filter(None, found.groups()[1:])) for found in _RATE.finditer(text))
    steps_s = [1 / rate for rate in map(values.number_or_none, rates) if rate and rate >= 1]
    stated = [(found[2], found[3], found[4] or found[1]) for found in _STEP.finditer(text)]
    stated += [(found[1], None, found[2]) for found in _STEP_BEFORE_LABEL.finditer(text)]
    stated += [(found[2], None, None) for found in _COUNT_BEFORE_LABEL.finditer(text)]
    for number, divisor, unit in stated:
        with suppress(ZeroDivisionError):
            scale = units.TIME.get(units.canonical(unit or "") or "")
            step_s = (values.number_or_none(number) or 0) / float(divisor or 1) * (scale or 1)
            if 0 < step_s <= (1 if scale else LONGEST_PLAIN_STEP_S):
                steps_s.append(step_s)
    return steps_s


def _unit(text: str, wanted: dict[str, float]) -> str | None:
    def found(pattern: str) -> set[str]:
        return {units.canonical(word) or "" for word in re.findall(pattern, text, re.I)} - {""}

    labelled = found(rf"(?:units?|unidad(?:es)?|単位)(?: of| are| is| in|[\s=:,;(\[])*{_UNIT}")
    mentioned = found(r"[(\[]([^()\[\]]+)[)\]]") | found(r"\bin +([^\s,;()]+)")
    mentioned |= found(r"(?<![a-z/])(gal|[cm]?m/s(?:ec)?(?:\^?2|/s(?:ec)?))(?![a-z/])")
    candidates = labelled & wanted.keys() or mentioned & wanted.keys()
    # "Velocity in cm/s" says what the numbers are; "Velocity (cm/s): 12.3" is one figure.
    if not re.search(r"acc|加速度", text, re.I):
        labelled |= found(rf"(?:{_OTHER_MOTION})[^\n\d=:]*?(?:\bin +|[(\[]){_UNIT}(?![^\n]*\d)")
    if not candidates and (others := labelled - units.TIME.keys()):
        raise InputError(
            msg(
                "its unit is {found}, where {wanted} or the like is needed",
                found=min(others),
                wanted=next(iter(wanted)),
            )
        )
    return candidates.pop() if len(candidates) == 1 else None


def _direction(text: str) -> Orientation | None:
    labelled = {orientation(word) for word in _DIRECTION.findall(text)} - {None}
    words = re.findall(
        r"(?<![A-Z\d])(?:[NS]\d{1,3}[EW]|N-?S|E-?W|U-?D|VERTICAL)(?![A-Z\d])|南北|東西|上下|鉛直",
        text.upper(),
    )
    found = labelled or {orientation(word) for word in words}
    return found.pop() if len(found) == 1 else None
