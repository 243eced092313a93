"""Stations against the rings: the level expected at each, and a collection list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..attenuation.kawashima import pga_1983_gal
from ..attenuation.observations import Texts
from ..digest import Digested
from ..geo import geodesy
from ..processing.series import Floats
from .focus import Focus
from .lines import FARTHEST_KM, INTENSITY_LEVELS, LINES, PGA_LEVELS, Line
from .stations import Stations


@dataclass(frozen=True, eq=False)
class Survey(Digested):
    """Stations ranked by expected shaking, nearest first. A level of "" is outside every ring."""

    stations: Stations
    distance_km: Floats
    azimuth_deg: Floats
    expected_pga_gal: Floats
    level: Texts
    intensity_level: Texts
    may_liquefy: NDArray[np.bool_]

    def inside(self, radius_km: float) -> NDArray[np.bool_]:
        return self.distance_km <= radius_km

    def reached(self, line: Line) -> NDArray[np.bool_]:
        """Which stations were observed at a line's level."""
        if line.intensity is not None:
            return self.stations.intensity >= line.intensity
        return self.stations.pga_gal >= (np.inf if line.pga_gal is None else line.pga_gal)

    def tally(self, ring: "Ring") -> "Tally":
        reached, inside = self.reached(ring.line), self.inside(ring.radius_km)
        return Tally(ring, int(reached.sum()), tuple(self.stations.names[reached & ~inside]))

    def missed(self, rings: Sequence["Ring"]) -> NDArray[np.bool_]:
        """Which stations reached the level of a ring from outside it."""
        outside = [self.reached(ring.line) & ~self.inside(ring.radius_km) for ring in rings]
        return np.any([np.zeros(self.distance_km.size, dtype=bool), *outside], axis=0)

    def columns(self) -> dict[str, Any]:
        """The collection list. Downloads and GeoJSON use these names."""
        return {
            "rank": np.arange(1, self.distance_km.size + 1),
            "station": self.stations.names,
            "level": self.level,
            "epicentral_km": self.distance_km.round(2),
            "azimuth_deg": self.azimuth_deg.round(1),
            "expected_pga_gal": self.expected_pga_gal.round(1),
            "observed_pga_gal": self.stations.pga_gal.round(2),
            "intensity_level": self.intensity_level,
            "liquefaction_range": self.may_liquefy,
            "latitude_deg": self.stations.latitude_deg,
            "longitude_deg": self.stations.longitude_deg,
        }


def survey(stations: Stations, focus: Focus, own: Mapping[str, Line] | None = None) -> Survey:
    """`own` lines take the place of the paper's acceleration levels."""
    ends = focus.latitude_deg, focus.longitude_deg, stations.latitude_deg, stations.longitude_deg
    distance_km, azimuth_deg = geodesy.distance_azimuth(*ends)
    order = np.argsort(distance_km, kind="stable")
    distance_km = distance_km[order]

    def strongest(levels: Mapping[str, Line]) -> Texts:
        found = np.full(order.size, "", dtype=object)
        for slug, line in levels.items():
            found[distance_km <= line.distance_km(focus.magnitude)] = slug
        return found

    ranked = Stations(
        stations.names[order],
        stations.latitude_deg[order],
        stations.longitude_deg[order],
        stations.pga_gal[order],
        stations.intensity[order],
        stations.left_out,
    )
    return Survey(
        ranked,
        distance_km,
        azimuth_deg[order],
        pga_1983_gal(focus.magnitude, distance_km),
        strongest(own or {slug: LINES[slug] for slug in PGA_LEVELS}),
        strongest({slug: LINES[slug] for slug in INTENSITY_LEVELS}),
        distance_km <= LINES["liquefaction"].distance_km(focus.magnitude),
    )


@dataclass(frozen=True, eq=False)
class Ring:
    slug: str
    line: Line
    radius_km: float
    latitude_deg: Floats
    longitude_deg: Floats


@dataclass(frozen=True)
class Tally:
    """How many stations were observed at a ring's level, and those of them that lie outside it."""

    ring: Ring
    reached: int
    outside: tuple[str, ...]

    @property
    def held(self) -> int:
        return self.reached - len(self.outside)


def rings(focus: Focus, lines: Mapping[str, Line]) -> list[Ring]:
    """A ring for each line that has one at this magnitude."""
    radii_km = {slug: float(line.distance_km(focus.magnitude)) for slug, line in lines.items()}
    return [
        Ring(slug, lines[slug], km, *geodesy.ring(focus.latitude_deg, focus.longitude_deg, km))
        for slug, km in radii_km.items()
        if 0 < km <= FARTHEST_KM
    ]
