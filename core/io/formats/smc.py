"""The USGS's SMC: 11 lines of text, 48 integers, 50 reals, comments, then one component."""

import re

from ... import limits
from ...errors import InputError
from ...model.event import Event
from ...model.orientation import DOWN, UP, Orientation, orientation
from ...model.station import Station
from .. import header, values
from ..source import NotARecord, Source, plain
from ..trace import Trace, peak_warning, resampled

NAME = "USGS SMC"

_KIND = re.compile(r"\s*[0-5] +(UNKNOWN|(?:UN)?CORRECTED ACC|VELOCITY|DISPLACEMENT|RESPONSE)", re.I)
_HEADER_LINES = 27
_WIDTH = 10
_FILM_STEP_S = 0.005


def recognise(source: Source) -> bool:
    return bool(_KIND.match(source.head))


def parse(source: Source) -> list[Trace]:
    lines = source.lines
    kind = source.head.split()[1].lower()
    if "corrected" not in kind:
        raise NotARecord(f"it holds {kind} data, not acceleration")
    if len(lines) <= _HEADER_LINES:
        raise InputError(f"the header has {len(lines)} of its {_HEADER_LINES} lines")
    integers = values.fixed_values(lines[11:17], 12, 10, 48)
    # An unknown real is written as 1.7E+38, which is no number here.
    reals = [
        values.number_or_none(cell) for row in lines[17:27] for cell in values.split_fixed(row, 15)
    ]
    if len(reals) != 50:
        raise InputError(f"lines 18 to 27 hold {len(reals)} values, not 50")
    body, count = _HEADER_LINES + max(int(integers[15]), 0), int(integers[16])
    if count < 2:
        raise InputError(f"line 14 declares {count} values")
    limits.check_samples(count)
    samples = values.fixed_values(lines[body:], body + 1, _WIDTH, count)
    notes = values.stray_note(lines[body:], _WIDTH, count)
    stated = header.find_number(r"pk(?: acc)? *= *#", plain(lines[6]))
    history: tuple[str, ...] = ()
    if rate_hz := reals[1]:
        dt_s, slack = 1 / rate_hz, 0.051
    else:
        pairs = samples[: count // 2 * 2]
        samples, dt_s, step = resampled(pairs[::2], pairs[1::2], _FILM_STEP_S)
        history, slack = (step,), 0.051 + 0.03 * abs(stated or 0)

    named = re.match(r"\s*station *=(.*?)component *=(.*)", lines[5], re.I)
    name, component = (" ".join(part.split()) for part in named.groups()) if named else ("", "")
    code = f"{integers[29]:.0f}" if integers[29] > 0 else ""
    station = Station(code, name, *header.position(reals[10], reals[11]))
    title = lines[3].split()
    date = "-".join(title[:3])
    magnitude = next((value for value in (reals[5], reals[7], reals[6]) if value), None)
    event = Event(
        f"{' '.join(title[4:])} {date}".strip(),
        header.within(magnitude, 0.1, 9.8),
        *header.position(reals[2], reals[3]),
        header.within(reals[4], 0, 800),
    )
    # A structure's channels are numbered; they come in threes.
    triple = max(int(integers[8]) - 1, 0) // 3
    return [
        Trace(
            group=f"{station.code}|{name}|{title}|{kind}|{triple}".lower(),
            name=name or source.path.stem,
            samples=samples,
            dt_s=dt_s,
            orientation=_orientation(integers[12], integers[13], component),
            station=station,
            event=event,
            stated_distance_km=header.within(reals[16], 0, 20_000),
            corrected=kind == "corrected",
            history=history,
            notes=notes,
            warnings=peak_warning(samples, stated, slack),
        )
    ]


def _orientation(from_up_deg: float, azimuth_deg: float, name: str) -> Orientation:
    if from_up_deg in (0, 180):
        return DOWN if from_up_deg else UP
    if 0 <= azimuth_deg <= 360:
        return Orientation(azimuth_deg=float(azimuth_deg))
    return orientation(name) or Orientation(name=name)
