"""Faults in files: telling their kind, a table of rectangles, and writing them."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from datetime import UTC
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np

from ..digest import identifier
from ..errors import InputError
from ..limits import check_range
from ..model.event import Event
from ..model.fault import MOST_PLANES, Fault, Rectangle, as_plane
from ..model.message import joined, msg
from . import fault_formats
from .source import Source, plain
from .tables import read_table

COLUMNS = tuple(spec.name for spec in fields(Rectangle))
# For each column, a heading in lower case with only letters and digits.
_HEADINGS = (
    "(corner)?(lat|latitude|緯度)(deg|度)?",
    "(corner)?(lon|long|longitude|経度)(deg|度)?",
    "(top|topdepth|ztor|上端(の?深さ)?)(km)?",
    "(strike|走向)(deg|度)?",
    "(dip|傾斜角?)(deg|度)?",
    "(length|長さ)(km)?",
    "(width|幅)(km)?",
)
_LARGEST_BYTES, _LARGEST_OUTLINE_BYTES = 5 * 10**6, 50_000
# In the library's "event" facts, the prefix of a fault that came in among the records.
LOADED = "file:"


def recognise(source: Source) -> bool:
    """Whether a file looks like a fault, by its first lines alone."""
    head = source.head.lower()
    if head.lstrip().startswith("{"):
        return bool(re.search(r'"rupture type"|"productcode"|"locstring"', head)) or (
            bool(re.search("rupture|fault", source.path.name, re.I)) and '"feature' in head
        )
    if _reader(source):
        return True
    rows = (re.split(r"[,;\t ]", line) for line in head.split("\n", 10)[:10])
    # A flatfile has these columns too, among dozens of others.
    return any(
        None not in _find(row)[3:] and sum(map(bool, row)) <= 3 * len(COLUMNS) for row in rows
    )


def _reader(source: Source) -> Callable[[str], Fault] | None:
    head = source.head.lstrip()
    if head.startswith("{"):
        return fault_formats.from_geojson
    if head.startswith("<") and "<nrml" in head and "Rupture" in head:
        return fault_formats.from_openquake
    if head.startswith("%") and re.search(r"STRK\s*=", head):
        return fault_formats.from_fsp
    is_short = len(source.data) < _LARGEST_OUTLINE_BYTES and not source.is_binary
    return fault_formats.from_text if is_short and fault_formats.text_rings(source.text) else None


def read_fault(source: Source) -> Fault:
    """The fault in a file of any kind. Anything wrong with it raises InputError."""
    if len(source.data) > _LARGEST_BYTES:
        raise InputError(msg("it is too large to be a fault"))
    if (reader := _reader(source)) is None:
        return _from_table(source)
    try:
        return replace(reader(source.text), source=source.path.name)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(msg("line {line} is not valid JSON", line=error.lineno)) from error
    except ParseError as error:
        raise InputError(msg("line {line} is not valid XML", line=error.position[0])) from error
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            msg("it does not give each plane in full, by longitude, latitude and depth in km")
        ) from error


def _from_table(source: Source) -> Fault:
    table = read_table(source)
    found = _find(table.headings)
    if missing := [name for name, column in zip(COLUMNS, found, strict=True) if column is None]:
        raise InputError(
            msg("a table of fault planes also needs the columns {names}", names=joined(missing))
        )
    return from_rows(np.array([table.numbers(k) for k in found]).T.tolist(), source.path.name)


def from_rows(rows: Sequence[Sequence[float | None]], source: str = "") -> Fault:
    """A fault from rows of `COLUMNS`. An error names the row."""
    check_range(msg("number of fault planes"), len(rows), 1, MOST_PLANES)
    rectangles = []
    for number, row in enumerate(np.array(rows, dtype=float), 1):
        try:
            if np.isnan(row).any():
                raise InputError(
                    msg("{name} is not a number", name=COLUMNS[np.isnan(row).argmax()])
                )
            rectangles.append(Rectangle(*row.tolist()))
        except InputError as error:
            raise InputError(
                msg("plane {number}: {cause}", number=number, cause=str(error))
            ) from error
    return Fault.of(rectangles, source)


def _find(headings: Iterable[str]) -> list[int | None]:
    keys = [re.sub(r"[\W_]", "", plain(heading).lower()) for heading in headings]
    return [
        next((k for k, key in enumerate(keys) if re.fullmatch(pattern, key)), None)
        for pattern in _HEADINGS
    ]


def as_geojson(fault: Fault, event: Event, **about: Any) -> str:
    """ShakeMap's layout, with the event and whatever else is `about` it as metadata."""
    described = {
        "reference": fault.source or "typed in Yure",
        "locstring": event.label,
        "lat": event.latitude_deg,
        "lon": event.longitude_deg,
        "depth": event.depth_km,
        "mag": event.stated_mw,
        "time": event.origin_time and f"{event.origin_time.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%fZ}",
    }
    about |= {name: value for name, value in described.items() if value is not None}
    rings = [[[x, y, z] for y, x, z in (*plane, plane[0])] for plane in fault.planes]
    feature = {
        "type": "Feature",
        "properties": {"rupture type": "rupture extent"},
        # ShakeMap reads only the first polygon, so that holds every ring.
        "geometry": {"type": "MultiPolygon", "coordinates": [rings]},
    }
    document = {"type": "FeatureCollection", "metadata": about, "features": [feature]}
    return json.dumps(document, ensure_ascii=False)


def as_plain(fault: Fault) -> dict[str, Any]:
    """A fault as JSON can hold it."""
    shape = (
        {"rectangles": list(map(asdict, fault.rectangles))}
        if fault.rectangles
        else {"planes": fault.corners.tolist()}
    )
    time = fault.origin_time and fault.origin_time.isoformat()
    return shape | {
        "source": fault.source,
        "origin_time": time,
        "hypocentre": fault.hypocentre and list(fault.hypocentre),
        "mw": fault.mw,
        "event_name": fault.event_name,
        "may_be_swapped": fault.may_be_swapped,
    }


def from_plain(value: Mapping[str, Any]) -> Fault:
    """The inverse of `as_plain`. Damage raises KeyError, TypeError or ValueError."""
    fault = (
        Fault.of(Rectangle(**sides) for sides in value["rectangles"])
        if "rectangles" in value
        else Fault(tuple(map(as_plane, value["planes"])))
    )
    hypocentre = value.get("hypocentre")
    return replace(
        fault,
        source=str(value["source"]),
        origin_time=fault_formats.utc_time(value["origin_time"]),
        hypocentre=hypocentre and tuple(hypocentre),
        mw=value.get("mw"),
        event_name=str(value.get("event_name", "")),
        may_be_swapped=bool(value.get("may_be_swapped")),
    )


def as_loaded(fault: Fault) -> dict[str, Any]:
    """The "event" fact that keeps a fault which was loaded among records, until it has an event."""
    return {LOADED + identifier(fault.source, fault.digest.encode()): as_plain(fault)}
