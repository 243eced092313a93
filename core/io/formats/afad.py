"""The text files of Türkiye's national network (AFAD): `KEY : value` lines, then NS, EW and UD."""

import re
from datetime import datetime

from ... import limits
from ...model.event import Event
from ...model.orientation import EAST, NORTH, UP
from ...model.station import Station
from .. import header, values
from ..sheets import grid
from ..source import Source
from ..trace import Trace, peak_warning

NAME = "AFAD"

_DIRECTIONS = {"N-S": NORTH, "E-W": EAST, "U-D": UP}


def recognise(source: Source) -> bool:
    return bool(re.match(r"\s*STRONG GROUND MOTION RECORDS OF T", source.head, re.I))


def parse(source: Source) -> list[Trace]:
    sheet = grid.read_sheet(source)
    heading = sheet.lines[: sheet.first_line - 1]
    fields = header.Fields(heading)
    names = [name.upper() for name in sheet.names]
    if sorted(names) != sorted(_DIRECTIONS):
        raise header.unnamed_columns(sheet.first_line - 1)
    count = int(fields.positive("NUMBER OF DATA"))
    limits.check_samples(count)
    columns, notes = sheet.numbers(range(3))
    for column in columns:
        values.check_count(count, column.size)

    code, place = fields.text("STATION ID"), header.tidy(fields.text("PLACE"))
    station = Station(
        code, place, *_position(fields.text("STATION COORD")), None, header.placement(place)
    )
    # The scale follows the number: "6.5 Mw".
    stated = re.sub(r"([\d.]+) *(M\w*)?", r"\2 \1 M \1", fields.text("EARTHQUAKE MAGNITUDE"))
    magnitude, scale = header.magnitude(stated)
    event = Event(
        "",
        magnitude,
        *_position(fields.text("EPICENTER COORD")),
        header.within(fields.number("EARTHQUAKE DEPTH"), 0, 800),
        _time(fields.text("EARTHQUAKE DATE")),
        scale,
    )
    return [
        Trace(
            group=source.digest,
            name=source.path.stem,
            samples=samples,
            dt_s=fields.positive("SAMPLING INTERVAL"),
            orientation=_DIRECTIONS[name],
            station=station,
            event=event,
            start_time=_time(fields.text("RECORD TIME")),
            notes=notes,
            warnings=peak_warning(
                samples, header.find_number(rf"\({name}\) *#", fields.text("RAW PGA")), 0.011
            ),
        )
        for name, samples in zip(names, columns, strict=True)
    ]


def _position(text: str) -> tuple[float | None, float | None]:
    """From `36.91980N-27.44350E`, where the dash is no minus sign."""
    return header.position(*(header.find_number(rf"(?<![\d.])(?=\d)# *{k}", text) for k in "NE"))


def _time(text: str) -> datetime | None:
    """In UTC. A date is year, month, day or day, month, year."""
    return header.clock(re.sub(r"^(\d\d?)\D(\d\d?)\D(\d{4})", r"\3 \2 \1", text))
