"""The USGS's SMC: 11 lines of text, 48 integers, 50 reals, comments, then one component."""

import re
from dataclasses import replace

from ... import limits
from ...errors import InputError
from ...geo import geodesy
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import DOWN, UP, Orientation, numbered, orientation
from ...model.station import Station
from .. import header, values
from ..sheets import timeline
from ..source import NotARecord, Source, plain
from ..trace import Trace, peak_warning

NAME = "USGS SMC"

_KIND = re.compile(r"\s*[0-5] +(UNKNOWN|(?:UN)?CORRECTED ACC|VELOCITY|DISPLACEMENT|RESPONSE)", re.I)
_HEADER_LINES = 27
_WIDTH = 10
_STRUCTURES = (1, 2, 3, 4)  # a building, a bridge, a dam, any other


def recognise(source: Source) -> bool:
    return bool(_KIND.match(source.head))


def parse(source: Source) -> list[Trace]:
    lines = source.lines
    kind = source.head.split()[1].lower()
    if "corrected" not in kind:
        raise NotARecord(msg("it holds {kind} data, not acceleration", kind=kind))
    if len(lines) <= _HEADER_LINES:
        raise InputError(
            msg(
                "the header has {found} of its {expected} lines",
                found=len(lines),
                expected=_HEADER_LINES,
            )
        )
    integers = values.fixed_values(lines[11:17], 12, 10, 48)
    # An unknown real is written as 1.7E+38, which is no number here.
    reals = [
        values.number_or_none(cell) for row in lines[17:27] for cell in values.split_fixed(row, 15)
    ]
    if len(reals) != 50:
        raise InputError(msg("lines 18 to 27 hold {count} values, not 50", count=len(reals)))
    body, count = _HEADER_LINES + max(int(integers[15]), 0), int(integers[16])
    if count < 2:
        raise InputError(msg("line 14 declares {count} values", count=count))
    limits.check_samples(count)
    samples = values.fixed_values(lines[body:], body + 1, _WIDTH, count)
    notes = values.stray_note(values.fields_in(lines[body:], _WIDTH) - count)
    stated = header.find_number(r"pk(?: acc)? *= *#", plain(lines[6]))
    history: tuple[str, ...] = ()
    if rate_hz := reals[1]:
        dt_s, slack = 1 / rate_hz, 0.051
    else:
        samples, dt_s, history = timeline.from_film(samples)
        slack = 0.051 + 0.03 * abs(stated or 0)

    named = re.match(r"\s*station *=(.*?)component *=(.*)", lines[5], re.I)
    name, component = (" ".join(part.split()) for part in named.groups()) if named else ("", "")
    code = f"{integers[29]:.0f}" if integers[29] > 0 else ""
    placement = header.placement(name) or ("structure" if integers[18] in _STRUCTURES else None)
    title = lines[3].split()
    # A structure's channels are numbered; they come in threes.
    triple = max(int(integers[8]) - 1, 0) // 3
    trace = Trace(
        group=f"{code}|{name}|{title}|{kind}|{triple}".lower(),
        name=name or source.path.stem,
        samples=samples,
        dt_s=dt_s,
        orientation=_orientation(integers[12], integers[13], component),
        station=Station(code, name, *header.position(reals[10], reals[11]), None, placement),
        event=_event(title, reals),
        stated_distance_km=header.within(reals[16], 0, 20_000),
        corrected=kind == "corrected",
        history=history,
        notes=notes,
        warnings=peak_warning(samples, stated, slack)
        + ((header.MARKED_FAULTY,) if integers[17] > 0 else ()),
        usable_band=header.band(reals[32] if kind == "corrected" else None, None),
    )
    return [_with_distance_checked(trace)]


def _event(title: list[str], reals: list[float | None]) -> Event:
    magnitude, scale = header.best_magnitude({"Mw": reals[5], "Ms": reals[6], "ML": reals[7]})
    clock = re.sub(r"^(\d\d)(\d\d)$", r"\1 \2", "".join(title[3:4]))
    return Event(
        f"{' '.join(title[4:])} {'-'.join(title[:3])}".strip(),
        magnitude,
        *header.position(reals[2], reals[3]),
        header.within(reals[4], 0, 800),
        header.clock(f"{' '.join(title[:3])} {clock} 0"),
        scale,
    )


def _with_distance_checked(trace: Trace) -> Trace:
    """Some headers lack the minus of a western longitude, which their own distance gives away."""
    station, event, stated_km = trace.station, trace.event, trace.stated_distance_km
    ends = event.latitude_deg, event.longitude_deg, station.latitude_deg, station.longitude_deg
    known = [value for value in ends if value is not None]
    if len(known) < 4 or not stated_km:
        return trace

    def agrees(*path: float) -> bool:
        return abs(geodesy.distance_azimuth(*path)[0][0] - stated_km) < 20 + 0.3 * stated_km

    if agrees(*known):
        return trace
    flag = msg(
        "its positions disagree with its header's distance of {distance:g} km", distance=stated_km
    )
    if agrees(known[0], -abs(known[1]), known[2], -abs(known[3])):
        flag = msg("a positive longitude was taken as western, to agree with its header's distance")
        station = replace(station, longitude_deg=-abs(known[3]))
        event = replace(event, longitude_deg=-abs(known[1]))
    return replace(trace, station=station, event=event, warnings=(*trace.warnings, flag))


def _orientation(from_up_deg: float, azimuth_deg: float, name: str) -> Orientation:
    if from_up_deg in (0, 180):
        return DOWN if from_up_deg else UP
    if 0 <= azimuth_deg <= 360:
        return Orientation(azimuth_deg=float(azimuth_deg))
    return orientation(name) or numbered(name)
