"""The Italian Accelerometric Archive's short header, then one component. For its long one, ESM."""

import re

from ... import limits, units
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import numbered, orientation
from ...model.station import Station
from .. import header, values
from ..source import NotARecord, Source
from ..trace import Trace, peak_warning

NAME = "ITACA"


def recognise(source: Source) -> bool:
    return bool(re.search(r"^Event Date & Time *:.*\nStation Code", source.head[:400], re.I | re.M))


def parse(source: Source) -> list[Trace]:
    lines = source.first_lines(30)
    # ITACA's own files spell it "Accelaration".
    found = (re.match(r"\s*accel\w* time \w+ in +(\S+)", line, re.I) for line in lines)
    body, unit = next(((k, match[1]) for k, match in enumerate(found, 1) if match), (0, ""))
    if not body and re.search(r"^(veloc|displ|period|.*spectr)", "\n".join(lines), re.I | re.M):
        raise NotARecord(msg("it holds another quantity than acceleration"))
    if not body:
        raise header.cut_short(1)
    fields = header.Fields(lines[: body - 1])
    count = int(fields.positive("Number of Data"))
    limits.check_samples(count)
    samples = values.free_values(source.after(body), body + 1) * units.gal_per(unit)
    values.check_count(count, samples.size)

    code, _, name = (part.strip() for part in fields.text("Station Code").partition("/"))
    corners = [
        values.number_or_none(text) for text in re.findall(r"[\d.]+", fields.text("Filter Cut"))
    ]
    corrected = any(corners)
    stated = fields.number("PGA")
    stated_gal = stated and stated * units.gal_per(units.in_heading(fields.key("PGA")) or unit)
    component = fields.text("Orientation")
    return [
        Trace(
            group=f"{code}|{fields.text('Event Date')}|{corrected}".lower(),
            name=name or code or source.path.stem,
            samples=samples,
            dt_s=fields.positive("Time Increment"),
            orientation=orientation(component) or numbered(component),
            station=Station(code, name, stated_placement=header.placement(name)),
            event=Event(origin_time=header.clock(fields.text("Event Date"))),
            corrected=corrected,
            warnings=peak_warning(samples, stated_gal, 0.001 + 1e-4 * abs(stated_gal or 0)),
            usable_band=header.band(*[*corners, None, None][:2]),
        )
    ]
