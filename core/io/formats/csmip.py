"""California's CSMIP volumes: V1 as recorded or digitised, V2 corrected. Channels follow on."""

import re

import numpy as np

from ... import limits, units
from ...errors import InputError
from ...model.band import UsableBand
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import numbered, orientation
from ...model.station import Station
from ...processing.series import Floats
from .. import header, values
from ..sheets import timeline
from ..source import NotARecord, Source, plain
from ..trace import Trace, peak_warning

NAME = "CSMIP"

_FIRST = r"^(?:(?:UN)?CORRECTED ACCELEROGRAM|RESPONSE AND FOURIER AMPLITUDE SPECTRA)"
_SERIES = re.compile(r"\s*(\d+) +(?:POINTS OF (ACCEL|VELOC|DISPL) DATA|ACCELEROGRAM POINTS)", re.I)
# A film record has 13 lines of text, 7 of integers and 7 of reals before its pairs.
_FILM_HEADER_LINES = 27
_FILM_WIDTH = 7


def recognise(source: Source) -> bool:
    # Other agencies begin with the same words, but do not go on to number their channels.
    numbers_channels = (
        re.search(r"\bCHAN +\d+:", source.head[:3000], re.I) or len(source.data) < 800
    )
    return bool(numbers_channels and re.search(_FIRST, source.head[:400], re.I | re.M))


def parse(source: Source) -> list[Trace]:
    if re.search(r"^RESPONSE AND FOURIER", source.head[:400], re.I | re.M):
        raise NotARecord(msg("it holds spectra (V3), not acceleration"))
    traces, start = [], None
    for index, line in enumerate([*source.lines, "/&"]):
        if start is None and re.match(_FIRST, line, re.I):
            start = index
        elif start is not None and line.startswith("/&"):
            traces.append(_channel(source.lines[start:index], start + 1, source))
            start = None
        elif start is None and re.search(r"\d\.\d", line) and traces:
            raise InputError(msg("line {line} lies outside any channel", line=index + 1))
    return traces


def _channel(lines: list[str], first_line: int, source: Source) -> Trace:
    corrected = not lines[0].upper().startswith("UN")
    rows = [line for line in map(plain, lines[:50]) if line.strip()][corrected:]
    text = "\n".join(rows[:21])
    channel = re.search(r"^CHAN +(\d+): *(\S+)(.*)", text, re.I | re.M)
    if not channel or len(rows) < 13:
        raise header.cut_short(first_line)
    samples, dt_s, published, history, notes = _samples(lines, first_line, text, corrected)
    if corrected:
        stated, slack = header.find_number(r"PEAK ACCELERATION *= *#", text), 0.002
    else:
        stated = header.find_number(r"MAX *= *# *G", text)
        stated = stated and stated * units.G_GAL
        slack = 0.00051 * units.G_GAL + 0.03 * abs(stated or 0) * bool(history)
    code = re.search(r"STATION (?:NO|ID)\.? +(\S+)", text, re.I)
    stamp = re.search(r"(?:START|TRIGGER) TIME:(.*?)(?:UTC|GMT)", text, re.I)
    # A building's channels name where they are; each place is a record of its own.
    location = re.search(r"LOCATION: *(.*)", channel[3], re.I)
    place = header.tidy(location[1]) if location else ""
    name = header.tidy(rows[5][:40])
    station = Station(
        code[1] if code else "", name, *_place(rows[4]), None, header.placement(name, place)
    )
    triple = "" if place else (int(channel[1][:6]) - 1) // 3
    return Trace(
        group=f"{rows[3][:34].split()}|{station.code}|{corrected}|{place}|{triple}".lower(),
        name=f"{station.name} {place}".strip() or source.path.stem,
        samples=samples,
        dt_s=dt_s,
        orientation=orientation(channel[2]) or numbered(channel[1]),
        station=station,
        event=_event(rows, text),
        start_time=header.clock(stamp[1], month_first=True) if stamp else None,
        corrected=corrected,
        published=published,
        history=history,
        notes=notes,
        warnings=peak_warning(samples, stated, slack),
        usable_band=_band(text) if corrected else UsableBand(),
    )


def _samples(
    lines: list[str], first_line: int, text: str, corrected: bool
) -> tuple[Floats, float, Floats | None, tuple[str, ...], tuple[str, ...]]:
    """Acceleration in gal, its step, a V2's velocity and displacement, history and notes."""
    starts = [(index, found) for index, line in enumerate(lines) if (found := _SERIES.match(line))]
    if not starts and not corrected:
        return _film(lines, first_line, text)
    if len(starts) != (3 if corrected else 1):
        raise InputError(
            msg(
                "the channel that starts on line {line} has {found} of its {expected} series: the "
                "file may be cut short",
                line=first_line,
                found=len(starts),
                expected=3 if corrected else 1,
            )
        )
    series = []
    for (index, found), end in zip(starts, [*(k for k, _ in starts[1:]), len(lines)], strict=True):
        limits.check_samples(values.number(found[1], first_line + index))
        body = lines[index + 1 : end]
        width = header.find_number(r"\(\d+F(\d\d?)\.\d+\)", lines[index]) or _width(body)
        series.append(values.fixed_values(body, first_line + index + 1, int(width), int(found[1])))
    described = lines[starts[0][0]]
    rate_hz = header.find_number(r"AT +# +PTS/SEC", described)
    dt_s = 1 / rate_hz if rate_hz else header.find_number(r"SPACED AT +#", described)
    unit = re.search(r"(?:UNITS OF|UNITS:|SEC, IN) +([A-Z0-9/]+)", described, re.I)
    if not dt_s or not unit:
        raise InputError(
            msg("line {line} lacks the time step or the unit", line=first_line + starts[0][0])
        )
    whole = corrected and len({row.size for row in series}) == 1
    return series[0] * units.gal_per(unit[1]), dt_s, np.array(series[1:]) if whole else None, (), ()


def _width(body: list[str]) -> int:
    """Of fields whose format is not stated: the spacing of the first row's decimal points."""
    spacings = set(
        np.diff([found.start() for found in re.finditer(r"\.", "".join(body[:1]))]).tolist()
    )
    return spacings.pop() if len(spacings) == 1 else 10


def _band(text: str) -> UsableBand:
    line = "".join(re.findall(r"BANDPASS FILTERED.*", text, re.I))
    if "RAMPS" in line.upper():
        return header.ramps(line)
    return header.band(
        header.find_number(r" AT +# +AND", line), header.find_number(r" AND +# +(?:CYC|HZ)", line)
    )


def _film(
    lines: list[str], first_line: int, text: str
) -> tuple[Floats, float, None, tuple[str, ...], tuple[str, ...]]:
    count = header.find_number(r"NO\. OF POINTS *= *(\d+)", text)
    unit = re.search(r"ARE SEC AND +([A-Z0-9/]+)", text, re.I)
    if not count or not unit:
        raise InputError(
            msg(
                "the header that starts on line {line} lacks the count or the unit", line=first_line
            )
        )
    limits.check_samples(count)
    body = [index for index, line in enumerate(lines) if line.strip()][_FILM_HEADER_LINES:]
    start = body[0] if body else len(lines)
    pairs = values.fixed_values(lines[start:], first_line + start, _FILM_WIDTH, 2 * int(count))
    even, dt_s, history = timeline.from_film(pairs)
    notes = values.stray_note(values.fields_in(lines[start:], _FILM_WIDTH) - pairs.size)
    return even * units.gal_per(unit[1]), dt_s, None, history, notes


def _place(text: str) -> tuple[float | None, float | None]:
    found = re.search(r"(\d+\.\d+) *([NS]), *(\d+\.\d+) *([EW])", text.upper())
    if not found:
        return None, None
    north, east = (1 if found[k] in "NE" else -1 for k in (2, 4))
    return header.position(north * float(found[1]), east * float(found[3]))


def _event(rows: list[str], text: str) -> Event:
    source = next((row for row in rows if row.upper().startswith("HYPOCENTER")), "")
    magnitude, scale = header.magnitude(source)
    origin = re.search(r"\(ORIGIN[^:]*:(.*?)(?:UTC|GMT)", text, re.I)
    origin_time = header.clock(origin[1], month_first=True) if origin else None
    name = header.tidy(rows[1][:50]) if "EARTHQUAKE" in rows[1].upper() else ""
    return Event(
        f"{name} {origin_time:%Y-%m-%d}" if name and origin_time else name,
        magnitude,
        *_place(source),
        header.within(header.find_number(r"H *= *# *KM", source), 0, 800),
        origin_time,
        scale,
    )
