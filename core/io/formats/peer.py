"""PEER's AT2: four header lines, then one component in g."""

import re

from ... import limits, units
from ...errors import InputError
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import Orientation, numbered, orientation
from ...model.station import Station
from .. import header, values
from ..sheets import labels
from ..source import Source, plain
from ..trace import Trace

NAME = "PEER AT2"

_COUNT_AND_STEP = re.compile(
    rf"^ *(?:NPTS *= *(\d+)[ ,\t]*DT *= *({values.NUMBER})|(\d+)[ ,\t]+({values.NUMBER})\s+NPTS)",
    re.I | re.M,
)
_DATE = r"\d{1,2}/\d{1,2}/\d{2,4}"


def recognise(source: Source) -> bool:
    head = "\n".join(source.head.split("\n")[:12])
    described = re.search(r"TIME (SERIES|HISTORY) IN UNITS|^\s*PEER\b", head, re.I | re.M)
    return bool(described and re.search(r"NPTS", head, re.I))


def parse(source: Source) -> list[Trace]:
    # It may have been saved again where the decimal mark is a comma.
    commas = bool(re.search(r"DT *= *\d*,\d|^ *\d+ +\d*,\d+ +NPTS", source.head, re.I | re.M))
    lines = [(index, line) for index, line in enumerate(source.first_lines(12)) if line.strip()]
    lines = [
        (k, _pointed(line) if commas and "NPTS" in line.upper() else line) for k, line in lines
    ]
    at = next((k for k, (_, line) in enumerate(lines) if _COUNT_AND_STEP.match(plain(line))), 0)
    found = _COUNT_AND_STEP.match(plain(lines[at][1]))
    if not found or at < 2:
        raise InputError(msg("line 4 is not like 'NPTS= 4000, DT= .0100 SEC'"))
    count, step = (group for group in found.groups() if group)
    title, kind, body = lines[at - 2][1], plain(lines[at - 1][1]), lines[at][0] + 1
    if other := re.search(r"VELOCITY|DISPLACEMENT", kind, re.I):
        motion = msg("velocity") if other[0][0] in "Vv" else msg("displacement")
        raise InputError(
            msg("it holds {motion}, not acceleration: load the AT2 file", motion=motion)
        )
    unit = re.search(r"UNITS OF +([^\s.,]+)", kind, re.I)
    if not unit:
        raise InputError(msg("line {line} does not state the unit", line=body - 1))
    limits.check_samples(values.number(count, body), padded=source.head.startswith("Yure"))
    text = source.after(body)
    samples = values.free_values(text if "." in text else text.replace(",", "."), body + 1)
    values.check_count(int(count), samples.size)

    event, date, station, component = _title(title)
    direction = orientation(plain(component)) or labels.in_file_name(source.path)[1]
    corners_hz = (header.find_number(rf"{side} *= *#", _pointed(kind)) for side in ("HP", "LP"))
    # One station can record several events in a day; their files carry different RSNs.
    sequence = re.match(r"RSN\d+|", source.path.name.upper())
    rsn = sequence[0] if sequence else ""
    return [
        Trace(
            group=f"{rsn}|{event}|{date}|{station or source.name}".lower(),
            name=f"{rsn} {header.tidy(station)}".strip() or source.path.stem,
            samples=samples * units.gal_per(unit[1]),
            dt_s=values.number(step, body),
            orientation=direction or (numbered(component) if component else Orientation(name="h1")),
            station=Station(rsn, header.tidy(station), stated_placement=header.placement(station)),
            event=Event(f"{header.tidy(event)} {date}".strip()),
            corrected=True,
            usable_band=header.band(*corners_hz),
        )
    ]


def _pointed(line: str) -> str:
    return re.sub(r",(?=\d)", ".", line)


def _title(line: str) -> tuple[str, str, str, str]:
    """Event, date, station and component from line 2, in its old or new form.

    >>> _title("KOBE 01/16/95 2046, NISHI-AKASHI, 090 (CUE)")
    ('KOBE', '01/16/95 2046', 'NISHI-AKASHI', '090')
    """
    rest, _, component = re.sub(r"\([^()]*\)\s*$", "", line.strip()).rpartition(",")
    if found := re.fullmatch(rf"(.*?)[, ]*({_DATE}[^,]*),(.*)", rest):
        return found[1].strip(), found[2].strip(), found[3].strip(), component.strip()
    event, _, station = rest.rpartition(",")
    return event.strip(), "", station.strip(), component.strip() if rest else ""
