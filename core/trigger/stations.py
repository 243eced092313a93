"""Stations against the rings: the level expected at each, and a collection list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import measures
from ..attenuation.kawashima import pga_1983_gal
from ..attenuation.observations import Texts, unfit_reason
from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..io.tables import Table
from ..processing.series import Floats
from ..units import ACCELERATION
from .lines import FARTHEST_KM, INTENSITY_LEVELS, LINES, PGA_LEVELS, Line


@dataclass(frozen=True)
class Earthquake:
    latitude_deg: float
    longitude_deg: float
    magnitude: float
    depth_km: float = 10.0


# JMA's epicentres and magnitudes, rounded. Tohoku's is its moment magnitude.
KNOWN_EARTHQUAKES = {
    "kanto": ("Kanto 1923", Earthquake(35.33, 139.14, 7.9, 23)),
    "niigata": ("Niigata 1964", Earthquake(38.37, 139.21, 7.5, 34)),
    "miyagi": ("Miyagi-oki 1978", Earthquake(38.15, 142.17, 7.4, 40)),
    "kobe": ("Kobe 1995", Earthquake(34.60, 135.04, 7.3, 16)),
    "tohoku": ("Tohoku 2011", Earthquake(38.10, 142.86, 9.0, 24)),
    "kumamoto": ("Kumamoto 2016", Earthquake(32.75, 130.76, 7.3, 12)),
    "iburi": ("Iburi 2018", Earthquake(42.69, 142.01, 6.7, 37)),
    "noto": ("Noto 2024", Earthquake(37.50, 137.27, 7.6, 16)),
}


@dataclass(frozen=True, eq=False)
class Stations(Digested):
    """Peaks and intensities are NaN where nothing was observed."""

    names: Texts
    latitude_deg: Floats
    longitude_deg: Floats
    pga_gal: Floats
    intensity: Floats
    left_out: int = 0


def _placed(names: Texts, *columns: Floats) -> Stations:
    latitude, longitude = columns[:2]
    known = (np.abs(latitude) <= 90) & (longitude >= -180) & (longitude <= 360)
    latitude, longitude, pga_gal, intensity = (column[known] for column in columns)
    return Stations(names[known], latitude, longitude, pga_gal, intensity, int((~known).sum()))


def from_table(
    table: Table,
    name: int | None,
    latitude: int | None,
    longitude: int | None,
    pga: int | None = None,
    unit: str | None = None,
) -> Stations:
    if latitude is None or longitude is None:
        raise InputError("Choose the table's columns of latitude and longitude.")
    names = np.array([f"row {k + 1}" for k in range(len(table))], dtype=object)
    pga_gal = table.numbers(pga) * ACCELERATION[unit] if unit else table.numbers(None)
    columns = table.numbers(latitude), table.numbers(longitude), pga_gal
    return _placed(
        names if name is None else table.text(name),
        *columns,
        table.numbers(table.find("intensity")),
    )


def from_measures(rows: Sequence[measures.Row], event: str | None) -> Stations:
    """The library's surface stations, each once, with what they observed in one event."""
    best: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for row in rows:
        place = row["station"], row["station_latitude_deg"], row["station_longitude_deg"]
        if unfit_reason(row):
            continue
        if row["event"] == event:
            best[place] = (
                row.get("pga_larger_gal") or row.get("pga_h1_gal"),
                row.get("jma_intensity"),
            )
        else:
            best.setdefault(place, (None, None))
    table = np.array([(*place[1:], *seen) for place, seen in best.items()], dtype=float).reshape(
        -1, 4
    )
    return _placed(np.array([place[0] for place in best], dtype=object), *table.T)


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


def survey(stations: Stations, quake: Earthquake, own: Mapping[str, Line] | None = None) -> Survey:
    """`own` lines take the place of the paper's acceleration levels."""
    ends = quake.latitude_deg, quake.longitude_deg, stations.latitude_deg, stations.longitude_deg
    distance_km, azimuth_deg = geodesy.distance_azimuth(*ends)
    order = np.argsort(distance_km, kind="stable")
    distance_km = distance_km[order]

    def strongest(levels: Mapping[str, Line]) -> Texts:
        found = np.full(order.size, "", dtype=object)
        for slug, line in levels.items():
            found[distance_km <= line.distance_km(quake.magnitude)] = slug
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
        pga_1983_gal(quake.magnitude, distance_km),
        strongest(own or {slug: LINES[slug] for slug in PGA_LEVELS}),
        strongest({slug: LINES[slug] for slug in INTENSITY_LEVELS}),
        distance_km <= LINES["liquefaction"].distance_km(quake.magnitude),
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


def rings(quake: Earthquake, lines: Mapping[str, Line]) -> list[Ring]:
    """A ring for each line that has one at this magnitude."""
    radii_km = {slug: float(line.distance_km(quake.magnitude)) for slug, line in lines.items()}
    return [
        Ring(slug, lines[slug], km, *geodesy.ring(quake.latitude_deg, quake.longitude_deg, km))
        for slug, km in radii_km.items()
        if 0 < km <= FARTHEST_KM
    ]
