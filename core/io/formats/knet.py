"""NIED's K-NET and KiK-net ASCII: a header, then counts, one component a file."""

import re
from datetime import timedelta

from ... import limits
from ...errors import InputError
from ...model.message import msg
from ...model.orientation import EAST, NORTH, UP
from ...model.station import Station, sensor_name
from .. import header, values
from ..source import Source, plain
from ..trace import Trace, peak_warning, shortfall_warning

NAME = "K-NET ASCII"

_LABELS = {
    "origin": r"origin time",
    "latitude": r"lat\.?",
    "longitude": r"long?\.?",
    "depth": r"depth\.? ?\(km\)",
    "magnitude": r"mag\.?",
    "code": r"station code",
    "station latitude": r"station lat\.?",
    "station longitude": r"station long?\.?",
    "height": r"station height ?\(m\)",
    "record time": r"record time",
    "Sampling Freq": r"sampling freq ?\(hz\)",
    "Duration Time": r"duration time ?\(s\)",
    "Dir.": r"dir\.?",
    "Scale Factor": r"scale factor",
    "peak": r"max\.? acc\.? ?\(gal\)",
    "correction": r"last correction",
    "memo": r"memo\.?",
}
_LINE = re.compile(rf"\s*(?:{'|'.join(f'({label})' for label in _LABELS.values())})(.*)", re.I)
# Each with the name of its sensor, where a station has two.
DIRECTIONS = {
    "N-S": (NORTH, ""), "E-W": (EAST, ""), "U-D": (UP, ""),
    "1": (NORTH, "borehole"), "2": (EAST, "borehole"), "3": (UP, "borehole"),
    "4": (NORTH, "surface"), "5": (EAST, "surface"), "6": (UP, "surface"),
}  # fmt: skip
_PRE_TRIGGER = timedelta(seconds=15)


def recognise(source: Source) -> bool:
    # India's PESMOS starts alike, but has none of the later lines, and holds gal and not counts.
    starts = re.search(r"^\s*origin time\s.*\n\s*lat\b", source.head, re.I | re.M)
    return bool(starts and re.search(r"sampling\s+freq|scale\s+factor|\bmag\.", source.head, re.I))


def parse(source: Source) -> list[Trace]:
    fields, body = _header(source.first_lines(60))
    for name in ("Sampling Freq", "Duration Time", "Dir.", "Scale Factor", "memo"):
        if name not in fields:
            raise InputError(msg("the header has no {name} line", name=name.capitalize()))

    def value(name: str) -> float | None:
        return header.find_number(r"^#\s*(?:hz)?$", fields.get(name, ""))

    rate_hz, duration_s = value("Sampling Freq"), value("Duration Time")
    if not rate_hz or rate_hz < 0 or duration_s is None:
        raise InputError(
            msg("the header's Sampling Freq or Duration Time is not a positive number")
        )
    if fields["Dir."].upper() not in DIRECTIONS:
        raise InputError(msg("Dir. {text!r} is not N-S, E-W, U-D or 1 to 6", text=fields["Dir."]))
    direction, sensor = DIRECTIONS[fields["Dir."].upper()]
    limits.check_samples(rate_hz * duration_s)
    counts = values.free_values(source.after(body), body + 1)
    # The duration is given in whole seconds.
    if abs(counts.size - rate_hz * duration_s) >= rate_hz or counts.size < 2:
        values.check_count(max(round(rate_hz * duration_s), 2), counts.size)
    samples_gal = (counts - counts.mean()) * _gal_per_count(fields["Scale Factor"])

    warnings = peak_warning(samples_gal, value("peak"), 0.0011)
    warnings += shortfall_warning(counts.size, rate_hz * duration_s)
    triggered = header.clock(fields.get("record time", ""), header.JST)
    code = fields.get("code", "")
    site = f"{code}|{fields.get('origin')}|{fields.get('record time')}"
    station_at = header.position(value("station latitude"), value("station longitude"))
    event = header.japanese_event(
        *map(value, ("latitude", "longitude", "depth", "magnitude")),
        origin_time=header.clock(fields.get("origin", ""), header.JST),
    )
    below = sensor == "borehole"
    return [
        Trace(
            group=f"{site}|{sensor}",
            name=sensor_name(code or source.path.stem, sensor),
            samples=samples_gal,
            dt_s=1 / rate_hz,
            orientation=direction,
            station=Station(
                code, "", *station_at, None if below else 0.0, "borehole" if below else None
            ),
            event=event,
            start_time=triggered and triggered - _PRE_TRIGGER,
            borehole=site if sensor else "",
            height_m=header.within(value("height"), -9000, 9000),
            history=(msg("Counts less their mean, times the header's scale factor"),),
            notes=header.scale_note(event),
            warnings=warnings + (() if triggered else (header.GARBLED_START,)),
        )
    ]


def _header(lines: list[str]) -> tuple[dict[str, str], int]:
    """The header's fields, and the index of the line after it."""
    fields: dict[str, str] = {}
    for index, line in enumerate(lines):
        if found := _LINE.match(" ".join(plain(line).split())):
            name = next(name for name, hit in zip(_LABELS, found.groups(), strict=False) if hit)
            fields[name] = found.groups()[-1].strip()
            if name == "memo":
                return fields, index + 1
    return fields, 0


def _gal_per_count(text: str) -> float:
    found = re.fullmatch(rf"({values.NUMBER}) ?\(gal\) ?/ ?({values.NUMBER})", text, re.I)
    gal, counts = map(values.number_or_none, found.groups()) if found else (None, None)
    if not gal or not counts or not 1e-12 < gal / counts < 1e6:
        raise InputError(msg("Scale Factor {text!r} is not like 3920(gal)/6182761", text=text))
    return gal / counts
