"""GeoNet's V1A and V2A: for each channel 16 lines of text, 40 integers, 60 reals, then mm/s²."""

import re
from datetime import datetime, timedelta

import numpy as np

from ... import limits
from ...errors import InputError
from ...model.band import UsableBand
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import numbered, orientation
from ...model.station import Station
from ...processing.series import Floats, peak
from .. import header, values
from ..source import Source
from ..trace import Trace, peak_warning

NAME = "GeoNet"

_FIRST = re.compile(r"(?:un)?corrected accelerogram", re.I)
_TEXT_LINES, _HEADER_LINES = 16, 26
_WIDTH, _PER_LINE = 8, 10
_CM_PER_MM = 0.1
# Strong samples are printed to fewer decimals, so the peak may miss the header's by this share.
_PEAK_SLACK = 1e-3
_PLACE = r"(\d\d?) +(\d\d?) +(\d\d?) *([NS]) +(\d{1,3}) +(\d\d?) +(\d\d?) *([EW])"


def recognise(source: Source) -> bool:
    return bool(re.match(rf"\s*{_FIRST.pattern}.*\nSite ", source.head, re.I))


def parse(source: Source) -> list[Trace]:
    lines = source.lines
    starts = [k for k, line in enumerate(lines) if _FIRST.match(line)]
    ends = [*starts[1:], len(lines)]
    return [_channel(lines[start:end], start + 1) for start, end in zip(starts, ends, strict=False)]


def _channel(lines: list[str], first_line: int) -> Trace:
    if len(lines) <= _HEADER_LINES:
        raise header.cut_short(first_line)
    text, corrected = "\n".join(lines[:_TEXT_LINES]), lines[0][0] in "Cc"
    integers = values.fixed_values(lines[_TEXT_LINES:], first_line + _TEXT_LINES, _WIDTH, 40)
    dt_s = header.find_number(r"at (?:intervals of )? *# *s(?:ec)?\b(?: intervals|\s*$)", lines[10])
    if not dt_s:
        raise InputError(msg("its header states no time step"))
    acc_mm, *others_mm = _series(lines, first_line, [int(count) for count in integers[33:36]])
    samples = acc_mm * _CM_PER_MM * (header.find_number(r"in units of +# *mm", text) or 1)
    stated_mm = [header.find_number(r"peak +#", line) for line in lines[13:16]]
    stated_gal = stated_mm[0] and stated_mm[0] * _CM_PER_MM
    code, name = [*lines[1].split(), ""][1], header.tidy(lines[2])
    component = [*lines[12].split(), "", ""][1]
    return Trace(
        group=lines[0].strip().lower(),
        name=f"{code} {name}".strip(),
        samples=samples,
        dt_s=dt_s,
        orientation=orientation(component) or numbered(component or str(first_line)),
        station=Station(code, name, *_place(lines[1]), None, header.placement(name)),
        event=_event(lines, integers),
        start_time=_start(integers, dt_s),
        stated_distance_km=header.within(header.find_number(r"Dist *# *km", lines[8]), 0, 20_000),
        corrected=corrected,
        published=_published(others_mm, stated_mm[1:], samples.size),
        warnings=peak_warning(samples, stated_gal, 0.011 + _PEAK_SLACK * peak(samples)),
        usable_band=header.ramps(lines[11]) if corrected else UsableBand(),
    )


def _series(lines: list[str], first_line: int, counts: list[int]) -> list[Floats]:
    """Acceleration, then velocity and displacement where there are any."""
    found, start = [], _HEADER_LINES
    for count in [max(counts[0], 2), *(count for count in counts[1:] if count > 0)]:
        limits.check_samples(count)
        found.append(values.fixed_values(lines[start:], first_line + start, _WIDTH, count))
        start += -(-count // _PER_LINE)
    return found


def _published(rows_mm: list[Floats], stated_mm: list[float | None], size: int) -> Floats | None:
    """Velocity and displacement, only where their peaks show them to be in the header's units."""
    if [row.size for row in rows_mm] != [size, size]:
        return None
    pairs = zip(rows_mm, stated_mm, strict=True)
    agree = all(np.isclose(peak(row), abs(stated or 0), 0.01, 0.006) for row, stated in pairs)
    return np.array(rows_mm) * _CM_PER_MM if agree else None


def _start(integers: Floats, dt_s: float) -> datetime | None:
    """Of the first sample, which in a V2A is that of the pad before the recording."""
    stamp = " ".join(f"{integers[k]:.0f}" for k in (8, 9, 18, 19, 38))
    began = header.clock(f"{stamp} {integers[39] / 1000:.3f}")
    pad_s = header.within(integers[31] * dt_s, 0, 1000) or 0
    return began and began - timedelta(seconds=pad_s)


def _place(line: str) -> tuple[float | None, float | None]:
    found = re.search(_PLACE, line.upper())
    if not found:
        return None, None
    latitude, longitude = (
        (int(found[k]) + int(found[k + 1]) / 60 + int(found[k + 2]) / 3600)
        * (-1 if found[k + 3] in "SW" else 1)
        for k in (1, 5)
    )
    return header.position(round(latitude, 5), round(longitude, 5))


def _event(lines: list[str], integers: Floats) -> Event:
    stamp = " ".join(f"{value:.0f}" for value in integers[:5])
    origin_time = header.clock(f"{stamp} {integers[5] / 10:.1f}")
    name, (magnitude, scale) = header.tidy(lines[6]), header.magnitude(lines[8])
    return Event(
        f"{name} {origin_time:%Y-%m-%d}" if name and origin_time else name,
        magnitude,
        *_place(lines[8]),
        header.within(header.find_number(r"Depth *# *km", lines[8]), 0, 800),
        origin_time,
        scale,
    )
