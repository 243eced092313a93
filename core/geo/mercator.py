"""A Mercator view of the globe, and land outlines cut down to what that view can show."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..processing.series import Floats
from .geodesy import near_longitude

HIGHEST_LATITUDE = 85.0
_KM_PER_DEGREE = 111.3
# Land is drawn this many view heights around the centre, so that a pan finds it in place.
_MARGIN_X, _MARGIN_Y = 2.2, 0.9
_STEPS_PER_HEIGHT = 300
_MOST_POINTS = 9000
# Most rings are islets of a few pixels, which cost time and show as dirt.
_LEAST_RING_STEPS = 3
# A click this near a point, as a share of the view's height, is on it.
_PICK_SHARE = 0.03


def northing(latitude_deg: ArrayLike) -> Floats:
    """Mercator's y, in degrees of longitude."""
    latitude = np.radians(np.clip(latitude_deg, -HIGHEST_LATITUDE, HIGHEST_LATITUDE))
    return np.degrees(np.arcsinh(np.tan(latitude)))


def latitude(northing_deg: ArrayLike) -> Floats:
    return np.degrees(np.arctan(np.sinh(np.radians(np.clip(northing_deg, -400, 400)))))


@dataclass(frozen=True)
class View:
    """A centre, and the height of the view in Mercator's degrees.

    A map that is too narrow to show `least_width_deg` at that height zooms out.
    """

    latitude_deg: float
    longitude_deg: float
    height_deg: float
    least_width_deg: float = 0.0

    @classmethod
    def around(cls, latitude_deg: float, longitude_deg: float, radius_km: float) -> "View":
        stretch = 1 / np.cos(np.radians(min(abs(latitude_deg), HIGHEST_LATITUDE)))
        height = np.clip(2.5 * radius_km / _KM_PER_DEGREE * stretch, 0.5, 200)
        return cls(latitude_deg, longitude_deg, round(float(height), 2))

    @classmethod
    def covering(
        cls, latitude_deg: ArrayLike, longitude_deg: ArrayLike, aspect: float = 1.5
    ) -> "View":
        """The closest view of some points, on a map `aspect` times as wide as it is high."""
        x, y = np.ravel(longitude_deg), np.ravel(northing(latitude_deg))
        x = near_longitude(x, x[0])
        height = np.clip(1.25 * max(np.ptp(y), np.ptp(x) / aspect), 0.2, 200)
        centre = latitude((y.min() + y.max()) / 2), near_longitude((x.min() + x.max()) / 2, 0)
        return cls(*(round(float(value), 3) for value in (*centre, height, 1.2 * np.ptp(x))))

    @property
    def km_per_deg(self) -> float:
        """At the centre."""
        return _KM_PER_DEGREE * float(np.cos(np.radians(self.latitude_deg)))

    def project(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> tuple[Floats, Floats]:
        """The chart's x and y, on this view's side of the date line."""
        return near_longitude(longitude_deg, self.longitude_deg), northing(latitude_deg)

    def picked(
        self, click: tuple[float, float], latitude_deg: ArrayLike, longitude_deg: ArrayLike
    ) -> int | None:
        """Which point a click at a latitude and longitude was on, if any."""
        (x, y), (at_x, at_y) = self.project(latitude_deg, longitude_deg), self.project(*click)
        apart = np.hypot(x - at_x, y - at_y)
        near = apart <= _PICK_SHARE * self.height_deg
        return int(np.nanargmin(apart)) if near.any() else None

    def holds(self, latitude_deg: float, longitude_deg: float) -> bool:
        across = abs((longitude_deg - self.longitude_deg + 180) % 360 - 180)
        up = abs(northing(latitude_deg) - northing(self.latitude_deg))
        return bool(across <= self.height_deg and up <= self.height_deg / 2)


def lines(points: Floats, view: View) -> Floats:
    """Rows of x and y, from rows of longitude and latitude, with NaN for the parts out of reach."""
    found = np.array(view.project(points[1], points[0]))
    centre = np.array(view.project([view.latitude_deg], [view.longitude_deg]))
    near = (np.abs(found - centre) < view.height_deg * np.array([[_MARGIN_X], [_MARGIN_Y]])).all(0)
    found = np.where(near, found, np.nan)[:, near | np.roll(near, 1)]
    cells = (found * _STEPS_PER_HEIGHT / view.height_deg / 2).round()
    # Of the points in one cell only the first is kept. A NaN equals nothing, so breaks stay.
    return found[:, (np.diff(cells, prepend=np.nan) != 0).any(axis=0)]


def land(outlines: Floats, view: View) -> Floats:
    """Rows of x and y for filling. `outlines` has longitude and latitude, a NaN after each ring."""
    x, y = outlines[0], northing(outlines[1])
    ring = np.cumsum(np.isnan(x))
    known = ~np.isnan(x)
    centre = np.array([[view.longitude_deg], [northing(view.latitude_deg)]])
    reach = view.height_deg * np.array([[_MARGIN_X], [_MARGIN_Y]])
    turns = [
        turn for turn in (-720, -360, 0, 360, 720) if abs(turn - centre[0, 0]) < reach[0, 0] + 200
    ]
    points = np.hstack([np.array([x[known] + turn, y[known]]) for turn in turns])
    rings = np.concatenate([ring[known] + index * ring.size for index in range(len(turns))])
    # Clamping to a box keeps each ring's inside where it was, which cutting it would not.
    points = np.clip(points, centre - reach, centre + reach)
    step = view.height_deg / _STEPS_PER_HEIGHT
    while (kept := _simplified((points / step).round(), rings)).size > _MOST_POINTS:
        step *= 1.4
    breaks = np.flatnonzero(np.diff(rings[kept])) + 1
    return np.insert(points[:, kept], breaks, np.nan, axis=1)


def _simplified(cells: Floats, rings: np.typing.NDArray[np.int_]) -> np.typing.NDArray[np.intp]:
    """Drop points that repeat a grid cell or run straight on, and rings that shrink to specks."""
    moved = np.r_[True, (np.diff(cells) != 0).any(axis=0) | (np.diff(rings) != 0)]
    kept = np.flatnonzero(moved)
    flat = np.diff(cells[:, kept]) == 0
    within = np.diff(rings[kept]) == 0
    straight = (flat[:, 1:] & flat[:, :-1]).any(axis=0) & within[1:] & within[:-1]
    kept = kept[np.r_[True, ~straight, True][: kept.size]]
    _, firsts, where = np.unique(rings[kept], return_index=True, return_inverse=True)
    corners = cells[:, kept]
    sizes = np.maximum.reduceat(corners, firsts, 1) - np.minimum.reduceat(corners, firsts, 1)
    is_seen = (sizes.min(axis=0) > 0) & (sizes.max(axis=0) >= _LEAST_RING_STEPS)
    return kept[is_seen[where]]
