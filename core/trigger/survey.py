"""Stations against the rings: the level expected at each, and a collection list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..attenuation.kawashima import pga_1983_gal
from ..digest import Digested
from ..geo import geodesy
from ..processing.series import Floats
from .focus import Focus
from .lines import FARTHEST_KM, INTENSITY_LEVELS, LINES, OWN_LEVELS, PGA_LEVELS, Line
from .stations import Stations, Texts


@dataclass(frozen=True, eq=False)
class Ring:
    slug: str
    line: Line
    radius_km: float
    latitude_deg: Floats
    longitude_deg: Floats


def rings(focus: Focus, lines: Mapping[str, Line]) -> list[Ring]:
    """A ring for each line that has one at this magnitude."""
    radii_km = {slug: float(line.distance_km(focus.magnitude)) for slug, line in lines.items()}
    return [
        Ring(slug, lines[slug], km, *geodesy.ring(focus.latitude_deg, focus.longitude_deg, km))
        for slug, km in radii_km.items()
        if 0 < km <= FARTHEST_KM
    ]


@dataclass(frozen=True)
class Tally:
    """How many stations were observed at a ring's level, and those of them that lie outside it."""

    ring: Ring
    reached: int
    outside: tuple[str, ...]

    @property
    def held(self) -> int:
        return self.reached - len(self.outside)


@dataclass(frozen=True, eq=False)
class TriggerList(Digested):
    """Stations, nearest first: to the fault where there is one, and else to the epicentre.

    A `level` is a key of `lines`, or "" outside every ring.
    """

    stations: Stations
    focus: Focus
    lines: Mapping[str, Line]
    distance_km: Floats
    azimuth_deg: Floats
    level: Texts
    intensity_level: Texts

    @property
    def expected_pga_gal(self) -> Floats:
        return pga_1983_gal(self.focus.magnitude, self.distance_km)

    def inside(self, line: Line) -> NDArray[np.bool_]:
        return self.distance_km <= line.distance_km(self.focus.magnitude)

    def reached(self, line: Line) -> NDArray[np.bool_]:
        """Which stations were observed at a line's level."""
        if line.intensity is not None:
            return self.stations.intensity >= line.intensity
        return self.stations.pga_gal >= (np.inf if line.pga_gal is None else line.pga_gal)

    def tally(self, ring: Ring) -> Tally:
        reached, inside = self.reached(ring.line), self.inside(ring.line)
        return Tally(ring, int(reached.sum()), tuple(self.stations.names[reached & ~inside]))

    def missed(self, rings: Sequence[Ring]) -> NDArray[np.bool_]:
        """Which stations reached the level of a ring from outside it."""
        outside = [self.reached(ring.line) & ~self.inside(ring.line) for ring in rings]
        return np.any([np.zeros(self.distance_km.size, dtype=bool), *outside], axis=0)

    def columns(self, within: Line | None = None, notes: str = "") -> dict[str, Any]:
        """The collection list, or its rows inside one ring, under its exported names."""
        count, focus = self.distance_km.size, self.focus
        names = {"": ""} | {slug: line.name for slug, line in self.lines.items()}
        columns = {
            "rank": np.arange(1, count + 1),
            "station": self.stations.names,
            "level": self.level,
            "epicentral_km": self.distance_km.round(2),
            "azimuth_deg": self.azimuth_deg.round(1),
            "expected_pga_gal": self.expected_pga_gal.round(1),
            "observed_pga_gal": self.stations.pga_gal.round(2),
            "intensity_level": self.intensity_level,
            "liquefaction_range": self.inside(LINES["liquefaction"]),
            "latitude_deg": self.stations.latitude_deg,
            "longitude_deg": self.stations.longitude_deg,
            "rupture_km": self.stations.rupture_km.round(2),
            "level_name": np.array([names[slug] for slug in self.level], dtype=object),
            "station_simulated": self.stations.simulated,
        }
        shared = {
            "magnitude": focus.magnitude,
            "magnitude_scale": focus.magnitude_scale,
            "event_latitude_deg": focus.latitude_deg,
            "event_longitude_deg": focus.longitude_deg,
            "notes": notes,
        }
        columns |= {name: np.array([value] * count, dtype=object) for name, value in shared.items()}
        rows = self.inside(within) if within else slice(None)
        return {name: column[rows] for name, column in columns.items()}


def survey(
    stations: Stations, focus: Focus, drawn: Mapping[str, Line] | None = None
) -> TriggerList:
    """A station's level is the strongest of Yoshimi's accelerations, or of refitted lines if
    those are `drawn`. Failing that, it is the smallest drawn ring that holds the station."""
    drawn = drawn or {}
    ends = focus.latitude_deg, focus.longitude_deg, stations.latitude_deg, stations.longitude_deg
    distance_km, azimuth_deg = geodesy.distance_azimuth(*ends)
    order = np.lexsort([distance_km, np.nan_to_num(stations.rupture_km)])
    distance_km = distance_km[order]

    def last_inside(levels: Mapping[str, Line]) -> Texts:
        found = np.full(order.size, "", dtype=object)
        for slug, line in levels.items():
            found[distance_km <= line.distance_km(focus.magnitude)] = slug
        return found

    main = {slug: drawn[slug] for slug in OWN_LEVELS if slug in drawn}
    main = main or {slug: LINES[slug] for slug in PGA_LEVELS}
    others = sorted(
        drawn.keys() - main, key=lambda slug: (-drawn[slug].distance_km(focus.magnitude), slug)
    )
    lines = {slug: drawn[slug] for slug in others} | main
    return TriggerList(
        stations.take(order),
        focus,
        lines,
        distance_km,
        # A station on the epicentre has no bearing from it.
        np.where(distance_km > 0, azimuth_deg[order], np.nan),
        last_inside(lines),
        last_inside({slug: LINES[slug] for slug in INTENSITY_LEVELS}),
    )
