"""A fault as one or more planes, and the distances from it to a site."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
# Sites times planes that are worked on at once, which bounds the memory.
_PAIRS_AT_ONCE = 20_000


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


def planes_of_ring(corners: ArrayLike) -> list[Plane]:
    """The planes inside an outline of latitudes, longitudes and depths.

    It may start anywhere and run either way. Its steepest fall and rise are taken for its ends.
    """
    ring = np.array(corners, dtype=float).reshape(-1, 3)
    _check_corners(ring)
    ring = ring[(ring != np.roll(ring, 1, axis=0)).any(axis=1)]
    if len(ring) < 3 or not np.ptp(ring[:, 2]):
        raise InputError(msg("its bottom edge is not deeper than its top edge"))
    points = _seen_from(ring[0, 0], ring[0, 1], ring.T).T
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    cosine = (
        (before * after).sum(1) / np.linalg.norm(before, axis=1) / np.linalg.norm(after, axis=1)
    )
    part_way_down = (cosine > 0.999) & (before[:, 2] * after[:, 2] > 0)
    # An outline that is seen anticlockwise from above would dip to the left of its strike.
    area_km2 = np.cross(points, after)[:, 2].sum() / 2
    ring = ring[~part_way_down][:: -1 if area_km2 > 0.01 * np.ptp(ring[:, 2]) ** 2 else 1]
    ring = np.roll(ring, -np.argmin(ring[:, 2] - np.roll(ring[:, 2], 1)), axis=0)
    top, bottom = np.split(ring, [np.argmax(np.diff(ring[:, 2])) + 1])
    return planes_between(top, bottom[::-1])


def planes_between(top: Floats, bottom: Floats) -> list[Plane]:
    """The planes between two edges that run the same way, with any number of corners each."""
    if len(top) != len(bottom):
        shares = [_shares_along(edge) for edge in (top, bottom)]
        cuts = np.unique(np.concatenate(shares).round(3))
        top, bottom = (
            np.transpose([np.interp(cuts, share, column) for column in _unbroken(edge).T])
            for edge, share in zip((top, bottom), shares, strict=True)
        )
    pairs = zip(pairwise(top), pairwise(bottom), strict=True)
    return [as_plane([*upper, *lower[::-1]]) for upper, lower in pairs]


def _shares_along(edge: Floats) -> Floats:
    steps_km = geodesy.distance_azimuth(*edge[:-1, :2].T, *edge[1:, :2].T)[0]
    return np.r_[0, steps_km.cumsum()] / max(steps_km.sum(), _SMALLEST_KM)


def _unbroken(edge: Floats) -> Floats:
    """With no jump of longitude at the date line."""
    return np.c_[
        edge[:, 0], edge[:, 1] % 360 if np.ptp(edge[:, 1]) > 180 else edge[:, 1], edge[:, 2]
    ]


@dataclass(frozen=True)
class Fault(Digested):
    """`rectangles` are kept where it was given so, for editing. `source` is its file's name."""

    planes: tuple[Plane, ...]
    rectangles: tuple[Rectangle, ...] = ()
    source: str = ""
    # What its file says of the earthquake.
    origin_time: datetime | None = None
    hypocentre: Corner | None = None
    mw: float | None = None
    event_name: str = ""
    # Whether its file leaves open which column is the latitude.
    may_be_swapped: bool = False

    def __post_init__(self) -> None:
        _check_corners([self.hypocentre] if self.hypocentre else [])
        check_range(msg("magnitude"), self.mw, -3, 10)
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
        return cls(tuple(rectangle.plane for rectangle in kept), kept, source)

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

    def nearest_reading(self, epicentre: tuple[float, float] | None) -> "Fault":
        """With latitude and longitude exchanged, if its file allows that and it is then nearer."""
        if not (self.may_be_swapped and epicentre):
            return self
        swapped = replace(self, planes=tuple(map(as_plane, self.corners[..., [1, 0, 2]])))
        return min(self, swapped, key=lambda fault: fault.distances_km(*epicentre))

    def distances_km(self, latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
        """From a site at the surface: the rupture distance, and the Joyner-Boore distance.

        >>> fault = Fault.of([Rectangle(35, 135, 3, 90, 90, 40, 15)])
        >>> [round(km, 1) for km in fault.distances_km(35, 135)]
        [3.0, 0.0]
        """
        rupture, flat = self.distances_to_km(np.array([latitude_deg]), np.array([longitude_deg]))
        return rupture.item(), flat.item()

    def distances_to_km(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        """The same two distances as rows, with a column for each of many sites."""
        found = np.full((2, latitude_deg.size), np.inf)
        step = _PAIRS_AT_ONCE // len(self.planes)
        for start in range(0, latitude_deg.size, step):
            north, east = latitude_deg[start : start + step], longitude_deg[start : start + step]
            sites, planes = self._candidates(north, east)
            x, y = _projected_km(north[sites], east[sites], self._surface[..., planes])
            points = np.stack([x, y, self.corners[planes, :, 2].T])
            # Four corners need not lie in one plane, but each half of them does.
            halves = points[:, [[0, 0], [1, 2], [2, 3]]]
            flattened = halves * np.reshape([1, 1, 0], (3, 1, 1, 1))
            km = _to_triangles(np.stack([halves, flattened], axis=3)).min(axis=0)
            np.minimum.at(found.T, start + sites, km.T)
        return found.round(6)

    @cached_property
    def _surface(self) -> Floats:
        """The points over the corners: xyz, corner, plane."""
        return geodesy.cartesian_km(*self.corners.T[:2])

    @cached_property
    def _spheres(self) -> tuple[Floats, Floats, Floats]:
        """Around each plane: the point over its middle, the middle's depth, and a radius."""
        first, third = self.corners[:, 0].T, self.corners[:, 2].T
        km, azimuth_deg = geodesy.distance_azimuth(*first[:2], *third[:2])
        over = geodesy.cartesian_km(*geodesy.destination(first[0], first[1], azimuth_deg, km / 2))
        depth_km, down = (first[2] + third[2]) / 2, self.corners.T[2]
        flat_km = np.linalg.norm(self._surface - over[:, None], axis=0)
        return over, depth_km, np.hypot(flat_km, down - depth_km).max(axis=0)

    def _candidates(
        self, latitude_deg: Floats, longitude_deg: Floats
    ) -> tuple[NDArray[np.intp], ...]:
        """Pairs of a site and a plane that could be its nearest, by either distance."""
        over, depth_km, radius_km = self._spheres
        sites = geodesy.cartesian_km(latitude_deg, longitude_deg)
        flat_km = geodesy.arc_km(np.sqrt(((sites[..., None] - over[:, None]) ** 2).sum(axis=0)))
        both_km = np.stack([flat_km, np.sqrt(flat_km**2 + depth_km**2)])
        # The margin is for the projection, which stretches far planes a little.
        could = both_km - 1.05 * radius_km <= both_km.min(axis=2, keepdims=True)
        return np.nonzero(could.any(axis=0))


def _projected_km(latitude_deg: ArrayLike, longitude_deg: ArrayLike, surface: Floats) -> Floats:
    """East and north of each viewpoint, at true distances, for corners in `cartesian_km`."""
    north, east = np.radians(latitude_deg), np.radians(longitude_deg)
    x, y, z = surface - geodesy.cartesian_km(latitude_deg, longitude_deg)[:, None]
    outward = x * np.cos(east) + y * np.sin(east)
    level = np.stack(
        [y * np.cos(east) - x * np.sin(east), z * np.cos(north) - outward * np.sin(north)]
    )
    km = geodesy.arc_km(np.sqrt(x * x + y * y + z * z))
    return level * km / np.sqrt(np.maximum((level**2).sum(axis=0), 1e-30))


def _seen_from(latitude_deg: float, longitude_deg: float, corners: Floats) -> Floats:
    """Rows of latitude, longitude and depth as rows of km east, north and down."""
    surface = geodesy.cartesian_km(corners[0], corners[1])
    return np.vstack([_projected_km(latitude_deg, longitude_deg, surface), corners[2]])


def _to_triangles(triangles: Floats) -> Floats:
    """The least distance from the origin to each triangle. The first axes are xyz and corner."""

    def dot(first: Floats, second: Floats) -> Floats:
        return np.einsum("i...,i...->...", first, second)

    def cross(first: Floats, second: Floats) -> Floats:
        return first[[1, 2, 0]] * second[[2, 0, 1]] - first[[2, 0, 1]] * second[[1, 2, 0]]

    edges = triangles[:, [1, 2, 0]] - triangles
    along, lengths = dot(triangles, edges), np.maximum(dot(edges, edges), 1e-30)
    feet = triangles + (-along / lengths).clip(0, 1) * edges
    normal = cross(edges[:, 0], edges[:, 1])
    size = dot(normal, normal)
    # The foot of the perpendicular is inside where every edge turns the same way around it.
    turns = dot(cross(triangles, edges), normal[:, None])
    inside = (turns >= 0).all(axis=0) & (size > 1e-12)
    to_face = dot(triangles[:, 0], normal) ** 2 / np.maximum(size, 1e-30)
    return np.sqrt(np.where(inside, to_face, dot(feet, feet).min(axis=0)))


def _check_corners(corners: Iterable[Iterable[float]]) -> None:
    for latitude_deg, longitude_deg, depth_km in corners:
        geodesy.check_position(latitude_deg, longitude_deg)
        check_range(msg("depth (km)"), depth_km, -5, DEEPEST_KM)


def _check(plane: Plane) -> None:
    _check_corners(plane)
    start, end, below_end, below_start = _seen_from(*plane[0][:2], np.array(plane).T).T
    top, bottom = end - start, below_end - below_start
    length_km = float(np.hypot(*top[:2]))
    check_range(msg("length (km)"), round(length_km, 6), _SMALLEST_KM, LONGEST_KM + 1)
    if below_start[2] <= start[2] or below_end[2] <= end[2]:
        raise InputError(msg("its bottom edge is not deeper than its top edge"))
    if top @ bottom < 0:
        raise InputError(msg("its edges cross: go along the top edge, then back along the bottom"))
    width_km = max(math.dist(start, below_start), math.dist(end, below_end))
    check_range(msg("width (km)"), round(width_km, 6), _SMALLEST_KM, WIDEST_KM + 1)
