"""SESAME's ASCII format (SAF): `KEY = value` lines, a line of `####`, then three columns."""

import re
from dataclasses import replace

from ... import limits, units
from ...errors import InputError
from ...model.message import msg
from ...model.orientation import Orientation, numbered, orientation
from ...model.station import Station
from .. import header, values
from ..source import NotARecord, Source
from ..trace import Trace

NAME = "SESAME ASCII"

# The order that the format prescribes, for a file that does not name its channels.
_CHANNELS = ("V", "N", "E")


def recognise(source: Source) -> bool:
    return source.head.lstrip().upper().startswith("SESAME ASCII DATA FORMAT")


def parse(source: Source) -> list[Trace]:
    lines = source.first_lines(300)
    body = max((k for k, line in enumerate(lines, 1) if line.lstrip().startswith("##")), default=0)
    if not body:
        raise header.cut_short(1)
    fields = header.Fields(line.replace("=", ":", 1) for line in lines[:body])
    count, unit = int(fields.positive("NDAT")), units.canonical(fields.text("UNITS"))
    if unit and unit not in units.ACCELERATION:
        raise NotARecord(msg("it holds another quantity than acceleration"))
    limits.check_samples(count)
    samples = values.free_values(source.after(body).replace(",", "."), body + 1)
    values.check_count(3 * count, samples.size)
    directions = [
        _direction(fields.text(f"CH{k}_ID") or usual, fields.number("NORTH_ROT") or 0)
        for k, usual in enumerate(_CHANNELS)
    ]
    if len({direction.axis for direction in directions}) < 3:
        raise InputError(msg("two of its channels have the same direction"))
    return [
        Trace(
            group=source.digest,
            name=source.path.stem,
            samples=samples[k::3] * units.ACCELERATION[unit or "gal"],
            dt_s=1 / fields.positive("SAMP_FREQ"),
            orientation=direction,
            station=Station(fields.text("STA_CODE")),
            start_time=header.clock(fields.text("START_TIME")),
            calibrated=unit is not None,
        )
        for k, direction in enumerate(directions)
    ]


def _direction(channel: str, turn_deg: float) -> Orientation:
    """From a name such as `V`, `BHZ` or `S  N`, with the sensor turned clockwise from north."""
    found = orientation(re.split(r"[\s._]+", channel)[-1].lstrip("0123456789")) or numbered(channel)
    if found.azimuth_deg is None:
        return found
    return replace(found, azimuth_deg=(found.azimuth_deg + turn_deg) % 360)
