"""JMA's CSV: seven header lines, then NS, EW and UD."""

import re

from ... import units
from ...errors import InputError
from ...model.event import Event
from ...model.orientation import orientation
from ...model.station import Station
from .. import grid, header
from ..source import Source, plain
from ..trace import Trace
from ..values import number_or_none

NAME = "JMA CSV"


def recognise(source: Source) -> bool:
    return bool(re.search(r"SITE CODE *=", source.head[:1000], re.I))


def parse(source: Source) -> list[Trace]:
    sheet = grid.read_sheet(source)
    rows = sheet.heading
    # The station's name stays as it was typed; everything else is matched in plain form.
    site = next((row for row in rows if re.search(r"SITE CODE *=", plain(row[0]), re.I)), [""])
    text = "\n".join(plain(" ".join(row)) for row in rows)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    rate_hz = header.find_number(r"SAMPLING RATE *= *#", text)
    if not rate_hz or rate_hz < 0:
        raise InputError("the header has no SAMPLING RATE")
    unit = re.search(r"UNIT *= *([^\s(]+)", text, re.I)
    if not unit:
        raise InputError("the header has no UNIT")
    gal_per_unit = units.gal_per(unit[1])
    directions = [orientation(plain(name)) for name in sheet.names]
    named = [(column, found) for column, found in enumerate(directions) if found]
    if len({found.key for _, found in named}) != 3:
        raise InputError(f"line {sheet.first_line - 1} should name the columns NS, EW and UD")

    code, name = _code_and_name(re.split("[=＝]", site[0], maxsplit=1)[-1])
    source_values = [number_or_none(cell.replace(",", ".")) for cell in [*site, *[""] * 4][1:5]]
    latitude, longitude, depth_km, magnitude = source_values
    event = Event(
        "",
        header.within(magnitude, 0.1, 9.8),
        *header.position(latitude, longitude),
        header.within(depth_km, 0, 800) if latitude else None,
    )
    station_at = header.position(
        *(header.find_number(rf"{key}\.? *= *#", text) for key in ("LAT", "LON"))
    )
    stamp = re.search(r"INITIAL TIME *=(.*)", text, re.I)
    start_time = header.clock(stamp[1], header.JST) if stamp else None
    columns, notes = sheet.numbers([column for column, _ in named])
    return [
        Trace(
            group=f"{code}|{name}|{stamp[1].split() if stamp else source.digest}",
            name=f"{code} {name}".strip() or source.path.stem,
            samples=samples * gal_per_unit,
            dt_s=1 / rate_hz,
            orientation=found,
            station=Station(code, name, *station_at),
            event=event,
            start_time=start_time,
            notes=notes,
            warnings=() if start_time else (header.GARBLED_START,),
        )
        for (_, found), samples in zip(named, columns, strict=True)
    ]


def _code_and_name(site: str) -> tuple[str, str]:
    """The code runs straight into the name.

    >>> _code_and_name(" ZZ1架空市本町  ")
    ('ZZ1', '架空市本町')
    """
    site = site.strip()
    code = re.match(r"\d{5}|[0-9A-Za-z]{3,6}(?![0-9A-Za-z])|[0-9A-Z]{3}|", site, re.ASCII)
    end = code.end() if code else 0
    return site[:end], site[end:].strip()
