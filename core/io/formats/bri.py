"""The Building Research Institute's AC: one line for the file, then a block of gal a channel."""

import re

from ... import limits
from ...model.orientation import numbered, orientation
from ...model.station import Station
from .. import header, values
from ..source import Source
from ..trace import Trace, peak_warning

NAME = "BRI AC"

_FIRST = re.compile(
    r"\s*(\d{4}/\d\d/\d\d +\d\d:\d\d:\d\d) +(\d{1,3}) +([1-9]\d{0,3}) +(\d{1,9}) +(\w+) *:(.*)",
    re.ASCII,
)
_WIDTH, _PER_LINE = 10, 8


def recognise(source: Source) -> bool:
    return bool(_FIRST.match(source.head))


def parse(source: Source) -> list[Trace]:
    lines = source.lines
    at = next(k for k, line in enumerate(lines) if line.strip())
    found = _FIRST.match(lines[at])
    if not found or not int(found[2]):
        raise header.cut_short(at + 1)
    count, code, name = int(found[4]), found[5], header.tidy(found[6])
    limits.check_samples(count)
    traces = []
    for channel in range(int(found[2])):
        head = at + 1 + channel * (1 + -(-count // _PER_LINE))
        samples = values.fixed_values(lines[head + 1 :], head + 2, _WIDTH, count)
        # A label such as 090-GL or UP-08F: the direction, then where the sensor is.
        label, stated, *_ = [*"".join(lines[head : head + 1]).split(), "", ""]
        direction, _, place = label.upper().partition("-")
        on_ground = place in ("", "GL")
        traces.append(
            Trace(
                group=f"{code}|{found[1]}|{place}",
                name=f"{code} {name} {place}".strip(),
                samples=samples,
                dt_s=1 / int(found[3]),
                orientation=orientation(direction) or numbered(label),
                station=Station(code, name, stated_placement=None if on_ground else "structure"),
                start_time=header.clock(found[1], header.JST),
                warnings=peak_warning(samples, values.number_or_none(stated), 0.002),
            )
        )
    return traces
