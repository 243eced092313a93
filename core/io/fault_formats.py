"""Other programs' fault files: ShakeMap's GeoJSON and text, SRCMOD's `.fsp`, OpenQuake's XML."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import groupby, pairwise
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ..errors import InputError
from ..geo import geodesy
from ..model.fault import Fault, Plane, Rectangle, as_plane, planes_between, planes_of_ring
from ..model.message import msg
from ..processing.series import Floats

_NUMBER = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"


def from_geojson(text: str) -> Fault:
    """ShakeMap's `rupture.json`, whose metadata describe the earthquake."""
    document = json.loads(text)
    geometries = [part.get("geometry", part) for part in document.get("features", [document])]
    rings = (
        [(y, x, z) for x, y, z in ring]
        for geometry in geometries
        if geometry["type"] in ("Polygon", "MultiPolygon")
        for polygon in (
            geometry["coordinates"]
            if geometry["type"] == "MultiPolygon"
            else [geometry["coordinates"]]
        )
        for ring in polygon
    )
    about = document.get("metadata") or {}
    return _fault(
        [plane for ring in rings for plane in planes_of_ring(ring)],
        [about.get(name) for name in ("lat", "lon", "depth")],
        about.get("mag"),
        event_name=str(about.get("locstring") or ""),
        origin_time=utc_time(about.get("time")),
    )


def utc_time(text: Any) -> datetime | None:
    """An ISO time, in UTC unless it has an offset. None for anything else."""
    try:
        moment = datetime.fromisoformat(text)
    except (TypeError, ValueError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _fault(planes: Sequence[Plane], hypocentre: Sequence[Any], mw: Any, **about: Any) -> Fault:
    if not planes:
        raise InputError(msg("it holds no fault plane; a point source has only a hypocentre"))
    place = None
    # ShakeMap's converter writes zeros for an origin that it does not know.
    if None not in hypocentre and any(map(float, hypocentre[:2])):
        place = float(hypocentre[0]), float(hypocentre[1]), float(hypocentre[2])
    return Fault(tuple(planes), hypocentre=place, mw=float(mw or 0) or None, **about)


def text_rings(text: str) -> list[Floats] | None:
    """The closed rings of ShakeMap's text, in its own order of columns. None if it is not that."""
    rings, ring = [], list[list[float]]()
    for line in text.split("\n"):
        cells = line.partition("#")[0].replace(",", " ").split()
        if not cells or cells[0].startswith(">"):
            continue
        if len(cells) != 3 or not all(re.fullmatch(_NUMBER, cell) for cell in cells):
            return None
        ring.append([float(cell) for cell in cells])
        if len(ring) > 1 and ring[-1] == ring[0]:
            rings.append(np.array(ring))
            ring = []
    # Three columns of samples may also come back to their first row, but not down a deep outline.
    outlines = all(
        len(r) > 3 and r[0, :2].all() and -5 <= r[:, 2].min() < r[:, 2].max() for r in rings
    )
    return rings if rings and outlines and not ring else None


def from_text(text: str) -> Fault:
    """ShakeMap's `_fault.txt`: longitude first from version 4, and latitude first before it."""
    rings = text_rings(text) or []
    first, second = np.abs(np.vstack(rings)[:, :2]).max(axis=0)
    order = [0, 1, 2] if second > 90 else [1, 0, 2]
    planes = tuple(plane for ring in rings for plane in planes_of_ring(ring[:, order]))
    return Fault(planes, may_be_swapped=bool(max(first, second) <= 90))


def from_fsp(text: str) -> Fault:
    """SRCMOD's slip model: a rectangle for each segment, placed by its top row of subfaults."""
    by_centres = bool(re.search(r"given for (the )?cent(er|re)", text, re.I))
    first: dict[str, float] = {}
    latest: dict[str, float] = {}
    planes = []
    lines = filter(None, map(str.strip, text.split("\n")))
    for is_heading, block in groupby(lines, key=lambda line: line.startswith("%")):
        if is_heading:
            for name, value in re.findall(rf"(\w+)\s*=\s*({_NUMBER})", "\n".join(block).upper()):
                latest[name.replace("STRIKE", "STRK")] = float(value)
                first.setdefault(name, float(value))
        else:
            subfaults = np.array([line.split()[:5] for line in block], dtype=float)
            planes.append(_segment(subfaults[:, [0, 1, 4]], latest, by_centres))
    named = re.search(r"^%\s*Eve?nt\s*:\s*(.*?)(\t|  |\s\d+/|$)", text, re.M)
    hypocentre = [first.get(name) for name in ("LAT", "LON", "DEP")]
    return _fault(planes, hypocentre, first.get("MW"), event_name=named[1].strip() if named else "")


def _segment(subfaults: Floats, stated: Mapping[str, float], by_centres: bool) -> Plane:
    strike_deg, dip_deg, length_km, width_km = (stated[k] for k in ("STRK", "DIP", "LEN", "WID"))
    depths_km, dip = subfaults[:, 2].round(2), math.radians(dip_deg)
    top_row = subfaults[depths_km <= depths_km.min() + 0.02]
    top_row[:, 1] = geodesy.near_longitude(top_row[:, 1], top_row[0, 1])
    latitude, longitude, depth_km = top_row.mean(axis=0)
    up_dip_km = by_centres * width_km * len(top_row) / len(subfaults) / 2
    along_km, across_km = -length_km / 2, -up_dip_km * math.cos(dip)
    towards_deg = strike_deg + math.degrees(math.atan2(across_km, along_km))
    (north,), (east,) = geodesy.destination(
        latitude, longitude, towards_deg, math.hypot(along_km, across_km)
    )
    # Meridians converge, so the strike at the corner is not quite that in the middle.
    turn_deg = geodesy.distance_azimuth(north, east, latitude, longitude)[1][0] - towards_deg - 180
    top_km = max(depth_km - up_dip_km * math.sin(dip), 0)
    strike_deg = (strike_deg + turn_deg) % 360
    return Rectangle(north, east, top_km, strike_deg, dip_deg, length_km, width_km).plane


def from_openquake(text: str) -> Fault:
    """OpenQuake's rupture, of planes, a simple fault, or a complex one."""
    root = ElementTree.fromstring(text[text.index("<") :])
    focus = root.find(".//{*}hypocenter")
    return _fault(
        [plane for surface in root.iter() for plane in _surface_planes(surface)],
        [None] if focus is None else _point(focus),
        root.findtext(".//{*}magnitude"),
    )


def _point(element: Any) -> list[float]:
    return [float(element.get(name)) for name in ("lat", "lon", "depth")]


def _surface_planes(surface: ElementTree.Element) -> Iterator[Plane]:
    def lines(width: int) -> list[Floats]:
        texts = (line.text or "" for line in surface.iterfind(".//{*}posList"))
        return [np.array(text.split(), dtype=float).reshape(-1, width) for text in texts]

    kind = surface.tag.rpartition("}")[2]
    if kind == "planarSurface":
        corners = "topLeft", "topRight", "bottomRight", "bottomLeft"
        yield as_plane(_point(surface.find(f"{{*}}{corner}")) for corner in corners)
    elif kind == "complexFaultGeometry":
        for upper, lower in pairwise(edge[:, [1, 0, 2]] for edge in lines(3)):
            yield from planes_between(upper, lower)
    elif kind == "simpleFaultGeometry":
        dip_deg, *depths_km = (
            float(surface.findtext(f"{{*}}{name}", ""))
            for name in ("dip", "upperSeismoDepth", "lowerSeismoDepth")
        )
        east, north = lines(2)[0].T
        # The trace is at the surface, and the whole fault dips to the right of its mean strike.
        strike_deg = geodesy.distance_azimuth(north[0], east[0], north[-1], east[-1])[1]
        slope = math.tan(math.radians(dip_deg))
        upper, lower = (
            np.c_[*geodesy.destination(north, east, strike_deg + 90, km / slope), [km] * len(east)]
            for km in depths_km
        )
        yield from planes_between(upper, lower)
