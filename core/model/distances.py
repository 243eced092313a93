"""The four distances from an earthquake to a site, each known or not."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..geo import geodesy
from ..processing.series import Floats
from .event import Event
from .message import msg
from .station import Station

DistanceKind: TypeAlias = Literal["epicentral", "hypocentral", "rupture", "joyner_boore"]
DISTANCE_NAMES: dict[DistanceKind, str] = {
    "epicentral": msg("Epicentral distance"),
    "hypocentral": msg("Hypocentral distance"),
    "rupture": msg("Distance to the fault"),
    "joyner_boore": msg("Distance to the fault's surface projection"),
}


@dataclass(frozen=True)
class Distances:
    """None is unknown. One kind is never filled in with another."""

    epicentral_km: float | None = None
    hypocentral_km: float | None = None
    rupture_km: float | None = None
    joyner_boore_km: float | None = None

    def km(self, kind: DistanceKind) -> float | None:
        return getattr(self, f"{kind}_km")


def between(event: Event, station: Station, epicentral_km: float | None) -> Distances:
    """Every distance that follows from what is known of an event and a station."""
    hypocentral_km = None
    if epicentral_km is not None and event.depth_km is not None:
        hypocentral_km = math.hypot(epicentral_km, event.depth_km)
    if event.fault is None or station.latitude_deg is None or station.longitude_deg is None:
        return Distances(epicentral_km, hypocentral_km)
    to_fault_km = event.fault.distances_km(station.latitude_deg, station.longitude_deg)
    return Distances(epicentral_km, hypocentral_km, *to_fault_km)


def to_sites(
    event: Event, latitude_deg: Floats, longitude_deg: Floats
) -> dict[DistanceKind, Floats]:
    """Each kind of distance in km to many sites. NaN where it cannot be known."""
    found = {kind: np.full(latitude_deg.shape, np.nan) for kind in DISTANCE_NAMES}
    placed = np.isfinite(latitude_deg + longitude_deg)
    sites = latitude_deg[placed], longitude_deg[placed]
    if event.epicentre and placed.any():
        found["epicentral"][placed] = geodesy.distance_azimuth(*event.epicentre, *sites)[0]
        if event.depth_km is not None:
            found["hypocentral"] = np.hypot(found["epicentral"], event.depth_km)
    if event.fault and placed.any():
        to_fault_km = event.fault.distances_to_km(*sites)
        found["rupture"][placed], found["joyner_boore"][placed] = to_fault_km
    return found
