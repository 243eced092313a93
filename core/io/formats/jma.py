"""JMA's CSV: seven header lines, then NS, EW and UD."""

import re
from datetime import datetime, timedelta

from ... import units
from ...errors import InputError
from ...model.message import msg
from ...model.orientation import orientation
from ...model.station import Station
from .. import header
from ..sheets import grid
from ..source import Source, plain
from ..trace import Trace
from ..values import number_or_none

NAME = "JMA CSV"

# Day 0 of a spreadsheet's serial dates.
_EPOCH = datetime(1899, 12, 30, tzinfo=header.JST)


def recognise(source: Source) -> bool:
    return bool(re.search(r"SITE CODE *=", source.head[:1000], re.I))


def parse(source: Source) -> list[Trace]:
    sheet = grid.read_sheet(source)
    rows = sheet.heading
    # The station's name stays as it was typed; everything else is matched in plain form.
    site = next((row for row in rows if re.search(r"SITE CODE *=", plain(row[0]), re.I)), [""])
    text = "\n".join(plain(" ".join(row)) for row in rows)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    rate_hz = header.find_number(r"SAMPLING (?:RATE|FREQ)[^=\n]*= *#", text)
    if not rate_hz or rate_hz < 0:
        raise InputError(msg("the header has no {name}", name="SAMPLING RATE"))
    unit = re.search(r"UNIT *= *([^\s(]+)", text, re.I)
    if not unit:
        raise InputError(msg("the header has no {name}", name="UNIT"))
    gal_per_unit = units.gal_per(unit[1])
    directions = [orientation(plain(name)) for name in sheet.names]
    named = [(column, found) for column, found in enumerate(directions) if found]
    if len({found.key for _, found in named}) != 3:
        raise header.unnamed_columns(sheet.first_line - 1)

    code, name = _code_and_name(re.split("[=＝]", site[0], maxsplit=1)[-1])
    *hypocentre, serial_day = (
        number_or_none(cell.replace(",", ".")) for cell in [*site, *[""] * 5][1:6]
    )
    station_at = header.position(
        *(header.find_number(rf"{key}\.? *= *#", text) for key in ("LAT", "LON"))
    )
    stamp = re.search(r"INITIAL TIME *=(.*)", text, re.I)
    start_time = header.clock(stamp[1], header.JST) if stamp else None
    event = header.japanese_event(*hypocentre, origin_time=_origin_time(serial_day, start_time))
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
            notes=notes + header.scale_note(event),
            warnings=() if start_time else (header.GARBLED_START,),
        )
        for (_, found), samples in zip(named, columns, strict=True)
    ]


def _origin_time(serial_day: float | None, start_time: datetime | None) -> datetime | None:
    """None unless it lies near the record's start: a spreadsheet may have rounded it.

    >>> f"{_origin_time(45292.6738723, None):%Y-%m-%d %H:%M:%S.%f}"[:-5]
    '2024-01-01 16:10:22.6'
    """
    if not (day := header.within(serial_day, 10_000, 100_000)):
        return None
    origin_time = _EPOCH + timedelta(seconds=round(day * 86_400, 1))
    return (
        None
        if start_time and abs(origin_time - start_time) > timedelta(minutes=15)
        else origin_time
    )


def _code_and_name(site: str) -> tuple[str, str]:
    """The code runs straight into the name.

    >>> _code_and_name(" ZZ1架空市本町  ")
    ('ZZ1', '架空市本町')
    """
    site = site.strip()
    code = re.match(r"\d{5}|[0-9A-Za-z]{3,6}(?![0-9A-Za-z])|[0-9A-Z]{3}|", site, re.ASCII)
    end = code.end() if code else 0
    return site[:end], site[end:].strip()
