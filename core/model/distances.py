"""The four distances from an earthquake to a site, each known or not."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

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
    if epicentral_km is None or event.depth_km is None:
        return Distances(epicentral_km)
    return Distances(epicentral_km, math.hypot(epicentral_km, event.depth_km))
