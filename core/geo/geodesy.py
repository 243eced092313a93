"""Distances, azimuths and rings on the WGS 84 ellipsoid."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.message import msg
from ..processing.series import Floats

if TYPE_CHECKING:
    from pyproj import Geod

_EQUATOR_KM, _MEAN_RADIUS_KM, _ECCENTRICITY_SQUARED = 6378.137, 6371.0, 0.00669437999014


@cache
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


def check_position(latitude_deg: float | None, longitude_deg: float | None) -> None:
    if latitude_deg is not None and not -90 <= latitude_deg <= 90:
        raise InputError(msg("latitude {value:g} is not between −90 and 90", value=latitude_deg))
    if longitude_deg is not None and not -180 <= longitude_deg <= 360:
        raise InputError(
            msg("longitude {value:g} is not between −180 and 360", value=longitude_deg)
        )


def _columns(*values: ArrayLike) -> list[Any]:
    # Lists, because pyproj takes a one-element array for a scalar.
    return [column.tolist() for column in np.broadcast_arrays(*map(np.atleast_1d, values))]


def distance_azimuth(
    from_latitude: ArrayLike, from_longitude: ArrayLike, latitude: ArrayLike, longitude: ArrayLike
) -> tuple[Floats, Floats]:
    """Geodesic distance in km, and the azimuth at the start in degrees clockwise from north."""
    columns = _columns(from_longitude, from_latitude, longitude, latitude)
    azimuth_deg, _, distance_m = _ellipsoid().inv(*columns)
    return np.array(distance_m) / 1000, np.array(azimuth_deg) % 360


def destination(
    latitude: ArrayLike, longitude: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitudes and longitudes reached along geodesics."""
    columns = _columns(longitude, latitude, azimuth_deg, np.multiply(distance_km, 1000.0))
    longitudes, latitudes, _ = _ellipsoid().fwd(*columns)
    return np.array(latitudes), np.array(longitudes)


def cartesian_km(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Points of the surface from the earth's centre, with x, y and z along a new first axis."""
    north, east = np.radians(latitude), np.radians(longitude)
    radius_km = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    z = (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return radius_km * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), z])


def arc_km(chord_km: Floats) -> Floats:
    """The way along the surface between two such points: within 20 m of a 1,000 km geodesic."""
    return 2 * _MEAN_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * _MEAN_RADIUS_KM), 1))


def near_longitude(longitude: ArrayLike, centre: float) -> Floats:
    """Longitudes moved by whole turns to lie within 180° of a centre.

    >>> near_longitude([-179.0, 170.0], 175.0).tolist()
    [181.0, 170.0]
    """
    return (np.asarray(longitude, dtype=float) - centre + 180) % 360 - 180 + centre


def ring(latitude: float, longitude: float, radius_km: float) -> tuple[Floats, Floats]:
    """A closed geodesic circle, clockwise from north, unbroken across the date line."""
    latitudes, longitudes = destination(latitude, longitude, np.arange(0, 361, 2.0), radius_km)
    return latitudes, np.unwrap(near_longitude(longitudes, longitude), period=360)
