"""Faults in files: a table of rectangles, or ShakeMap's `rupture.json`."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from ..digest import identifier
from ..errors import InputError
from ..limits import check_range
from ..model.fault import MOST_PLANES, Fault, Plane, Rectangle, as_plane
from ..model.message import joined, msg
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
_LARGEST_BYTES = 5 * 10**6
# In the library's "event" facts, the prefix of a fault that came in among the records.
LOADED = "file:"


def recognise(source: Source) -> bool:
    """Whether a file looks like a fault, by its first lines alone."""
    head = source.head.lower()
    if head.lstrip().startswith("{"):
        return bool(re.search(r'"rupture type"|"productcode"|"locstring"', head)) or (
            "rupture" in source.path.name.lower() and '"feature' in head
        )
    rows = (re.split(r"[,;\t ]", line) for line in head.split("\n", 10)[:10])
    # A flatfile has these columns too, among dozens of others.
    return any(
        None not in _find(row)[3:] and sum(map(bool, row)) <= 3 * len(COLUMNS) for row in rows
    )


def read_fault(source: Source) -> Fault:
    """The fault in a file of either kind. Anything wrong with it raises InputError."""
    if len(source.data) > _LARGEST_BYTES:
        raise InputError(msg("it is too large to be a fault"))
    if source.head.lstrip().startswith("{"):
        return _from_geojson(source)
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


def _from_geojson(source: Source) -> Fault:
    try:
        document = json.loads(source.text)
        geometries = [one.get("geometry", one) for one in document.get("features", [document])]
        planes = tuple(plane for one in geometries for plane in _planes(one))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(msg("line {line} is not valid JSON", line=error.lineno)) from error
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(
            msg("it is not GeoJSON whose corners are longitude, latitude and depth in km")
        ) from error
    if not planes:
        raise InputError(msg("it holds no fault plane; a point source has only a hypocentre"))
    return Fault(planes, (), source.path.name, _origin_time(document))


def _planes(geometry: Mapping[str, Any]) -> Iterator[Plane]:
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        return
    nested = geometry["coordinates"]
    for polygon in nested if geometry["type"] == "MultiPolygon" else [nested]:
        for ring in polygon:
            corners = [(y, x, z) for x, y, z in ring]
            if len(corners) < 5 or len(corners) % 2 == 0 or corners[0] != corners[-1]:
                raise InputError(
                    msg(
                        "each ring must run along the top edge, back along the bottom edge with "
                        "as many corners, and close"
                    )
                )
            for k in range(len(corners) // 2 - 1):
                yield as_plane([corners[k], corners[k + 1], corners[-k - 3], corners[-k - 2]])


def _origin_time(document: Mapping[str, Any]) -> datetime | None:
    try:
        moment = datetime.fromisoformat(document["metadata"]["time"])
    except (KeyError, TypeError, ValueError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def as_geojson(fault: Fault, about: Mapping[str, Any]) -> str:
    """ShakeMap's layout, which `read_fault` and GIS programs read. `about` is its metadata."""
    rings = [[[x, y, z] for y, x, z in (*plane, plane[0])] for plane in fault.planes]
    feature = {
        "type": "Feature",
        "properties": {"rupture type": "rupture extent"},
        "geometry": {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]},
    }
    document = {"type": "FeatureCollection", "metadata": about, "features": [feature]}
    return json.dumps(document, ensure_ascii=False)


def as_plain(fault: Fault) -> dict[str, Any]:
    """A fault as JSON can hold it."""
    shape = (
        {"rectangles": [asdict(one) for one in fault.rectangles]}
        if fault.rectangles
        else {"planes": fault.corners.tolist()}
    )
    time = fault.origin_time and fault.origin_time.isoformat()
    return shape | {"source": fault.source, "origin_time": time}


def from_plain(value: Mapping[str, Any]) -> Fault:
    """The inverse of `as_plain`. Damage raises KeyError, TypeError or ValueError."""
    fault = (
        Fault.of(Rectangle(**one) for one in value["rectangles"])
        if "rectangles" in value
        else Fault(tuple(map(as_plane, value["planes"])))
    )
    time = _origin_time({"metadata": {"time": value["origin_time"]}})
    return replace(fault, source=str(value["source"]), origin_time=time)


def as_loaded(fault: Fault) -> dict[str, Any]:
    """The "event" fact that keeps a fault which was loaded among records, until it has an event."""
    return {LOADED + identifier(fault.source, fault.digest.encode()): as_plain(fault)}
