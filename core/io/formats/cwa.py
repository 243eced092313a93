"""Taiwan's Central Weather Administration: `#Key: value` lines, then time, U, N and E."""

import re
from datetime import datetime, timedelta, timezone

from ... import units
from ...errors import InputError
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import UP, orientation
from ...model.station import Station
from .. import header, values
from ..sheets import grid
from ..source import NotARecord, Source
from ..trace import Trace, peak_warning, shortfall_warning

NAME = "CWA"


def recognise(source: Source) -> bool:
    return all(
        re.search(rf"^# *{key} *:", source.head, re.I | re.M)
        for key in ("StationCode", "DataSequence")
    )


def parse(source: Source) -> list[Trace]:
    sheet = grid.read_sheet(source)
    fields = header.Fields(sheet.lines[: sheet.first_line - 1])
    rate_hz = fields.positive("SampleRate")
    unit = re.split(r"\.? ", fields.text("AmplitudeUnit"))[0]
    if units.canonical(unit) in (*units.VELOCITY, *units.LENGTH):
        raise NotARecord(msg("it holds another quantity than acceleration"))
    gal_per_unit = units.gal_per(unit)
    sequence = re.findall(r"\b([UNEZ]) *\(([-+])\)", fields.text("DataSequence").upper())
    if len(sequence) != sheet.width - 1 or not sequence:
        raise InputError(
            msg(
                "its header names {named} channels, and its rows hold {found}",
                named=len(sequence),
                found=sheet.width - 1,
            )
        )
    columns, notes = sheet.numbers(range(1, sheet.width), timed=True)
    short = shortfall_warning(columns[0].size, (fields.number("RecordLength") or 0) * rate_hz)
    code, name = fields.text("StationCode"), fields.text("StationName")
    station_at = header.position(
        fields.number("StationLatitude"), fields.number("StationLongitude")
    )
    event, start_time = _event(fields), _time(fields, "StartTime")
    traces = []
    for (letter, sign), column in zip(sequence, columns, strict=True):
        samples = column * gal_per_unit * (-1 if sign == "-" else 1)
        extremes = re.findall(values.NUMBER, fields.text(f"AmplitudeMAX. {letter}"))
        stated_gal = max(
            (abs(values.number_or_none(text) or 0) * gal_per_unit for text in extremes),
            default=None,
        )
        traces.append(
            Trace(
                group=f"{code}|{fields.text('InstrumentKind')}|{start_time or source.digest}",
                name=f"{code} {name}".strip() or source.path.stem,
                samples=samples,
                dt_s=1 / rate_hz,
                orientation=orientation(letter) or UP,
                station=Station(code, name, *station_at, None, header.placement(name)),
                event=event,
                start_time=start_time,
                notes=notes,
                warnings=short
                + peak_warning(samples, stated_gal, 0.002 + 0.002 * (stated_gal or 0)),
            )
        )
    return traces


def _time(fields: header.Fields, key: str) -> datetime | None:
    """In the zone that the key names, as in `StartTime(GMT+08)`, or else in UTC."""
    hours = header.within(header.find_number(r"(?:GMT|UTC) *#", fields.key(key)), -12, 14)
    return header.clock(fields.text(key), timezone(timedelta(hours=hours or 0)))


def _event(fields: header.Fields) -> Event:
    named = "".join(re.findall(r"\((\w+)\)", fields.key("Magnitude"))) or "M"
    magnitude, scale = header.magnitude(f"{named}={fields.text('Magnitude')}")
    return Event(
        "",
        magnitude,
        *header.position(fields.number("EpicenterLatitude"), fields.number("EpicenterLongitude")),
        header.within(fields.number("Depth"), 0, 800),
        _time(fields, "Origin Time"),
        scale,
    )
