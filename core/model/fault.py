"""A fault as one or more planes, and the distances from it to a site."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from ..processing.series import Floats
from .message import msg

# Latitude and longitude in degrees, and depth in km.
Corner: TypeAlias = tuple[float, float, float]
# Along the top edge, and back along the bottom edge.
Plane: TypeAlias = tuple[Corner, Corner, Corner, Corner]

MOST_PLANES = 500
LONGEST_KM, WIDEST_KM, DEEPEST_KM = 2000.0, 500.0, 800.0
_SMALLEST_KM = 0.01
# An epicentre further than this from a fault's surface projection is another earthquake's.
FARTHEST_EPICENTRE_KM = 50.0


@dataclass(frozen=True)
class Rectangle:
    """Its strike runs from the upper corner that is given, and it dips to the right of that."""

    corner_latitude_deg: float
    corner_longitude_deg: float
    top_km: float
    strike_deg: float
    dip_deg: float
    length_km: float
    width_km: float

    def __post_init__(self) -> None:
        geodesy.check_position(self.corner_latitude_deg, self.corner_longitude_deg)
        check_range(msg("depth of the top edge (km)"), self.top_km, 0, DEEPEST_KM)
        check_range(msg("strike (°)"), self.strike_deg, -360, 360)
        check_range(msg("dip (°)"), self.dip_deg, 0.1, 90)
        check_range(msg("length (km)"), self.length_km, _SMALLEST_KM, LONGEST_KM)
        check_range(msg("width (km)"), self.width_km, _SMALLEST_KM, WIDEST_KM)

    @property
    def plane(self) -> Plane:
        dip, strike = math.radians(self.dip_deg), self.strike_deg
        along = np.array([0, 1, 1, 0]) * self.length_km
        down = np.array([0, 0, 1, 1]) * self.width_km
        across = down * math.cos(dip)
        latitudes, longitudes = geodesy.destination(
            self.corner_latitude_deg,
            self.corner_longitude_deg,
            strike + np.degrees(np.arctan2(across, along)),
            np.hypot(along, across),
        )
        return as_plane(np.c_[latitudes, longitudes, self.top_km + down * math.sin(dip)])


def as_plane(corners: Iterable[Iterable[float]]) -> Plane:
    """Four rows of latitude, longitude and depth. Any other shape raises ValueError."""
    first, second, third, fourth = ((float(y), float(x), float(z)) for y, x, z in corners)
    return first, second, third, fourth


@dataclass(frozen=True)
class Fault(Digested):
    """`rectangles` are kept where it was given so, for editing. `origin_time` is its file's."""

    planes: tuple[Plane, ...]
    rectangles: tuple[Rectangle, ...] = ()
    source: str = ""
    origin_time: datetime | None = None

    def __post_init__(self) -> None:
        check_range(msg("number of fault planes"), len(self.planes), 1, MOST_PLANES)
        for number, plane in enumerate(self.planes, 1):
            try:
                _check(plane)
            except InputError as error:
                raise InputError(
                    msg("plane {number}: {cause}", number=number, cause=str(error))
                ) from error

    @classmethod
    def of(cls, rectangles: Iterable[Rectangle], source: str = "") -> "Fault":
        kept = tuple(rectangles)
        return cls(tuple(one.plane for one in kept), kept, source)

    @cached_property
    def corners(self) -> Floats:
        """Plane, corner, and then latitude, longitude and depth."""
        return np.array(self.planes)

    @cached_property
    def _top_edges(self) -> tuple[Floats, Floats]:
        start, end = self.corners[:, 0], self.corners[:, 1]
        return geodesy.distance_azimuth(start[:, 0], start[:, 1], end[:, 0], end[:, 1])

    @property
    def length_km(self) -> float:
        """Of all the top edges together."""
        return float(self._top_edges[0].sum())

    @property
    def strike_deg(self) -> float:
        """The mean line of the top edges, weighted by length, in the sense of the longest."""
        lengths_km, azimuths_deg = self._top_edges
        line = np.angle(lengths_km @ np.exp(2j * np.radians(azimuths_deg)), deg=True) / 2
        longest = azimuths_deg[lengths_km.argmax()]
        return round(float(longest + (line - longest + 90) % 180 - 90), 6) % 360

    def outline(self, *, top_only: bool = False) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of each plane's surface projection, with a NaN after each."""
        path = self.corners[:, [0, 1] if top_only else [0, 1, 2, 3, 0], :2]
        latitudes, longitudes = np.pad(path, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).T
        return latitudes.T.ravel(), longitudes.T.ravel()

    def distances_km(self, latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
        """From a site at the surface: the rupture distance, and the Joyner-Boore distance.

        >>> fault = Fault.of([Rectangle(35, 135, 3, 90, 90, 40, 15)])
        >>> [round(km, 1) for km in fault.distances_km(35, 135)]
        [3.0, 0.0]
        """
        points = _seen_from(latitude_deg, longitude_deg, self.corners)
        # Four corners need not lie in one plane, but each half of them does.
        triangles = points[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
        rupture, flat = _reach(np.stack([triangles, triangles * [1, 1, 0]])).min(axis=1).round(6)
        return float(rupture), float(flat)


def _seen_from(latitude_deg: float, longitude_deg: float, corners: Floats) -> Floats:
    """East, north and down in km, with true distances and azimuths from the viewpoint."""
    latitudes, longitudes, depths_km = corners.reshape(-1, 3).T
    km, azimuth_deg = geodesy.distance_azimuth(latitude_deg, longitude_deg, latitudes, longitudes)
    turn = np.radians(azimuth_deg)
    return np.stack([km * np.sin(turn), km * np.cos(turn), depths_km], -1).reshape(corners.shape)


def _reach(triangles: Floats) -> Floats:
    """The least distance from the origin to each triangle, whose last axes are corner and xyz."""
    edges = triangles[..., [1, 2, 0], :] - triangles
    share = -(triangles * edges).sum(-1) / np.maximum((edges**2).sum(-1), 1e-30)
    to_edge = np.linalg.norm(triangles + share.clip(0, 1)[..., None] * edges, axis=-1).min(-1)
    turns = np.cross(triangles, edges)
    normal = turns.sum(-2, keepdims=True)
    size = np.linalg.norm(normal[..., 0, :], axis=-1)
    # The foot of the perpendicular is inside where every edge turns the same way around it.
    inside = ((turns * normal).sum(-1) >= 0).all(-1) & (size > 1e-6)
    to_face = np.abs((triangles * normal).sum(-1)[..., 0]) / np.maximum(size, 1e-30)
    return np.where(inside, to_face, to_edge)


def _check(plane: Plane) -> None:
    for latitude_deg, longitude_deg, depth_km in plane:
        geodesy.check_position(latitude_deg, longitude_deg)
        check_range(msg("depth (km)"), depth_km, -5, DEEPEST_KM)
    start, end, below_end, below_start = _seen_from(*plane[0][:2], np.array(plane))
    top, bottom = end - start, below_end - below_start
    length_km = float(np.hypot(*top[:2]))
    check_range(msg("length (km)"), round(length_km, 6), _SMALLEST_KM, LONGEST_KM)
    if below_start[2] <= start[2] or below_end[2] <= end[2]:
        raise InputError(msg("its bottom edge is not deeper than its top edge"))
    if top @ bottom < 0:
        raise InputError(msg("its edges cross: go along the top edge, then back along the bottom"))
    width_km = max(math.dist(start, below_start), math.dist(end, below_end))
    check_range(msg("width (km)"), round(width_km, 6), _SMALLEST_KM, WIDEST_KM)
