"""The ASCII of ESM, and of ITACA before it: `KEY: value` lines, then one component."""

import re
from string import digits

from ... import limits, units
from ...errors import InputError
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import numbered, orientation
from ...model.station import Station
from .. import header, values
from ..source import NotARecord, Source, plain
from ..trace import Trace, peak_warning

NAME = "ESM ASCII"

_FIELD = re.compile(r"\s*([A-Za-z][\w/^]*):(.*)")


def recognise(source: Source) -> bool:
    return bool(re.search(r"^\s*EVENT_NAME:.*\n\s*EVENT_(ID|DATE\w*):", source.head, re.I | re.M))


def parse(source: Source) -> list[Trace]:
    fields, body = {}, 0
    for index, line in enumerate(source.first_lines(200)):
        if found := _FIELD.match(line.replace("\xa0", " ")):
            fields[found[1].upper()], body = found[2].strip(), index + 1

    def text(key: str) -> str:
        return plain(fields.get(key, ""))

    def value(key: str) -> float | None:
        return values.number_or_none(text(key))

    def stamp(packed: str) -> str:
        return re.sub(r"^(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)", r"\1 \2 \3 \4 \5 ", packed)

    kind = text("DATA_TYPE").lower()
    if kind and not kind.endswith("acceleration"):
        raise NotARecord(msg("it holds {kind}, not acceleration", kind=kind))
    dt_s, count = value("SAMPLING_INTERVAL_S"), value("NDATA")
    if not dt_s or not count:
        raise InputError(msg("the header lacks SAMPLING_INTERVAL_S or NDATA"))
    limits.check_samples(count)
    samples = values.free_values(source.after(body), body + 1)
    values.check_count(int(count), samples.size)
    samples = samples * units.gal_per(text("UNITS"))

    code, stream = f"{text('NETWORK')}.{text('STATION_CODE')}".strip("."), text("STREAM").upper()
    origin_time = header.clock(stamp(f"{text('EVENT_DATE_YYYYMMDD')}_{text('EVENT_TIME_HHMMSS')}"))
    name = header.tidy(fields.get("EVENT_NAME", "").replace("_", " "))
    corners_hz = value("LOW_CUT_FREQUENCY_HZ"), value("HIGH_CUT_FREQUENCY_HZ")
    corrected = bool(corners_hz[0]) or text("FILTER_TYPE").lower() not in ("", "none")
    magnitude, scale = header.best_magnitude(
        {"Mw": value("MAGNITUDE_W"), "ML": value("MAGNITUDE_L"), "Ms": value("MAGNITUDE_S")}
    )
    depth_m = header.within(value("SENSOR_DEPTH_M"), 0, 9000)
    quake, component = text("EVENT_ID") or origin_time, stream or text("COMPONENT")
    return [
        Trace(
            group=f"{quake}|{code}|{text('LOCATION')}|{stream[:-1]}|{corrected}".lower(),
            name=code or source.path.stem,
            samples=samples,
            dt_s=dt_s,
            orientation=orientation(component)
            or orientation(stream[-1:].strip(digits))
            or numbered(component),
            station=Station(
                code,
                fields.get("STATION_NAME", ""),
                *header.position(
                    *(value(f"STATION_{k}_DEGREE") for k in ("LATITUDE", "LONGITUDE"))
                ),
                depth_m,
                header.placement(text("STATION_NAME"), depth_m=depth_m),
            ),
            event=Event(
                f"{name} {origin_time:%Y-%m-%d %H:%M}" if name and origin_time else name,
                magnitude,
                *header.position(*(value(f"EVENT_{k}_DEGREE") for k in ("LATITUDE", "LONGITUDE"))),
                header.within(value("EVENT_DEPTH_KM"), -10, 800),
                origin_time,
                scale,
            ),
            start_time=header.clock(stamp(text("DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS"))),
            stated_distance_km=header.within(value("EPICENTRAL_DISTANCE_KM"), 0, 20_000),
            corrected=corrected,
            usable_band=header.band(*corners_hz),
            warnings=peak_warning(samples, value("PGA_CM/S^2"), 0.001),
        )
    ]
