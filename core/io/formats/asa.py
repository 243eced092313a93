"""Mexico's standard acceleration file, ASA 2.0: a header in Spanish, then a column a channel."""

import re
from datetime import datetime, timedelta

from ... import units
from ...errors import InputError
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import DOWN, Orientation, numbered, orientation
from ...model.station import Station
from .. import header, values
from ..sheets.dialect import sniff
from ..sheets.grid import Sheet
from ..source import Source
from ..trace import Trace, peak_warning

NAME = "ASA"


def recognise(source: Source) -> bool:
    return bool(re.search(r"ARCHIVO EST.NDAR DE ACELERACI.N", source.head, re.I))


def parse(source: Source) -> list[Trace]:
    lines = source.lines
    rules = [k for k, line in enumerate(lines[:400]) if line.lstrip().startswith("---------+")]
    if len(rules) < 2 or not "".join(lines[rules[1] + 1 : rules[1] + 2]).strip():
        raise header.cut_short(1)
    fields = header.Fields(lines[: rules[0]])
    names = _by_channel(fields, "ORIENTACION")
    sheet = Sheet(lines, sniff(lines[rules[1] + 1 :]), rules[1] + 2)
    if len(names) != sheet.width:
        raise InputError(
            msg(
                "its header names {named} channels, and its rows hold {found}",
                named=len(names),
                found=sheet.width,
            )
        )
    columns, notes = sheet.numbers(range(len(names)), timed=True)
    steps_s, counts, peaks_gal = (
        [values.number_or_none(cell) for cell in (*_by_channel(fields, key), *[""] * len(names))]
        for key in ("INTERVALO DE MUESTREO", "NUM. TOTAL DE MUESTRAS", "ACEL. MAX.(Gal)")
    )
    gal_per_unit = units.gal_per(fields.text("UNIDADES").partition("(")[0])
    station, event = _station(fields), _event(fields)
    start_time = _start(fields, event.origin_time)
    # Nothing in the header says where a second or third sensor stands.
    elsewhere = msg("its file holds several sensors, and does not say where each is")
    traces = []
    for k, column in enumerate(columns):
        if not (dt_s := steps_s[k]):
            raise InputError(msg("its header states no time step"))
        count = int(counts[k] or column.size)
        values.check_count(count, min(count, column.size))
        samples = column[:count] * gal_per_unit
        sensor = f"C{k // 3 * 3 + 1}-C{k // 3 * 3 + 3}" if len(names) > 3 else ""
        traces.append(
            Trace(
                group=f"{station.code}|{start_time or source.digest}|{sensor}",
                name=f"{station.code} {station.name} {sensor}".strip() or source.path.stem,
                samples=samples,
                dt_s=dt_s,
                orientation=_orientation(names[k]) or numbered(f"C{k + 1}"),
                station=station,
                event=event,
                start_time=start_time,
                notes=notes + values.stray_note(column.size - count),
                warnings=peak_warning(samples, peaks_gal[k], 0.011)
                + ((elsewhere,) if sensor else ()),
            )
        )
    return traces


def _by_channel(fields: header.Fields, key: str) -> list[str]:
    """What the lines for channels 1 to 6 and 7 to 12 list between their slashes."""
    return [cell.strip() for line in fields.texts(key) for cell in line.split("/") if cell.strip()]


def _orientation(text: str) -> Orientation | None:
    """A bearing, which may be followed by the sensor's own axis: `N90E;+T`."""
    found = (
        DOWN if part.strip().upper() == "-V" else orientation(part) for part in text.split(";")
    )
    return next(filter(None, found), None)


def _place(text: str) -> tuple[float | None, float | None]:
    found = re.search(r"(\d+\.?\d*) *LAT\.? *([NS]).*?(\d+\.?\d*) *LONG?\.? *([EWO])", text.upper())
    if not found:
        return None, None
    north, east = (1 if found[k] in "NE" else -1 for k in (2, 4))
    return header.position(north * float(found[1]), east * float(found[3]))


def _station(fields: header.Fields) -> Station:
    name = header.tidy(fields.text("NOMBRE DE LA ESTACION"))
    on_structure = re.search("ESTRUCTURA", fields.text("TIPO DE SUELO"), re.I)
    return Station(
        fields.text("CLAVE DE LA ESTACION"),
        name,
        *_place(fields.text("COORDENADAS DE LA ESTACION")),
        stated_placement=header.placement(name) or ("structure" if on_structure else None),
    )


def _event(fields: header.Fields) -> Event:
    magnitude, scale = header.magnitude(fields.text("MAGNITUD"))
    return Event(
        "",
        magnitude,
        *_place(fields.text("COORDENADAS DEL EPICENTRO")),
        header.within(fields.number("PROFUNDIDAD FOCAL"), 0, 800),
        header.clock(f"{fields.text('FECHA DEL SISMO')} {fields.text('HORA EPICENTRO')}"),
        scale,
    )


def _start(fields: header.Fields, origin_time: datetime | None) -> datetime | None:
    """Only the time of day is given, and midnight may lie between it and the earthquake."""
    start = header.clock(f"{fields.text('FECHA DEL SISMO')} {fields.text('HORA DE LA PRIMERA')}")
    if start and origin_time:
        start += timedelta(days=round((origin_time - start) / timedelta(days=1)))
    return start
