"""Stations against the rings: the level expected at each, and a collection list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..frames import as_table
from ..geo import geodesy
from ..model.distances import to_sites
from ..model.event import Event
from ..model.measure import JMA, PGA
from ..model.message import joined, msg
from ..model.sites import Mask, Sites, Texts
from ..processing.series import Floats
from ..site.arguments import FaultLike, TableLike, given_event, require_unit, with_positions
from ..site.estimate import Estimate, ShakingField, fit_field
from ..site.facilities import listed_stations
from .lines import FARTHEST_KM, INTENSITY_LEVELS, LINES, LimitLine, main_lines, notices
from .source import RingSource
from .stations import LARGER_PGA

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Ring:
    slug: str
    line: LimitLine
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


@dataclass(frozen=True, eq=False)
class TriggerList:
    """Stations, nearest first: to the fault where there is one, and else to the epicentre.

    A `level` is a key of `lines`, or "" outside every ring. `rings` are those to be drawn.
    """

    stations: Sites
    source: RingSource
    rings: Sequence[Ring]
    lines: Mapping[str, LimitLine]
    distance_km: Floats
    rupture_km: Floats
    azimuth_deg: Floats
    level: Texts
    intensity_level: Texts
    pga_field: ShakingField

    @cached_property
    def expected_pga(self) -> Estimate:
        return self.pga_field.at(self.stations.of_event(self.pga_field.event))

    @property
    def pga_gal(self) -> Floats:
        """As observed. Some agencies give a peak its sign."""
        return np.abs(self.stations.column(LARGER_PGA))

    @property
    def expected_notes(self) -> list[str]:
        return [msg("Expected PGA: {note}", note=note) for note in self.pga_field.warnings]

    def inside(self, line: LimitLine) -> Mask:
        return self.distance_km <= line.distance_km(self.source.magnitude)

    def reached(self, line: LimitLine) -> Mask:
        """Which stations were observed at a line's level."""
        if line.intensity is not None:
            return self.stations.column(JMA).round(2) >= line.intensity
        return self.pga_gal >= (np.inf if line.pga_gal is None else line.pga_gal)

    @property
    def tallies(self) -> list[Tally]:
        """For each ring whose level was observed at any station."""
        return [
            Tally(ring, int(reached.sum()), tuple(self.stations.names[self._missed_by(ring)]))
            for ring in self.rings
            if (reached := self.reached(ring.line)).any()
        ]

    @property
    def missed(self) -> Mask:
        """Which stations reached the level of a ring from outside it."""
        none = np.zeros(len(self.stations), dtype=bool)
        return np.any([none, *map(self._missed_by, self.rings)], axis=0)

    def _missed_by(self, ring: Ring) -> Mask:
        return self.reached(ring.line) & ~self.inside(ring.line)

    def columns(self, within: LimitLine | None = None, notes: str = "") -> dict[str, Any]:
        """The collection list, or its rows inside one ring, under its exported names."""
        count, source = self.distance_km.size, self.source
        names = {"": ""} | {slug: line.name for slug, line in self.lines.items()}
        columns = {
            "rank": np.arange(1, count + 1),
            "station": self.stations.names,
            "level": self.level,
            "epicentral_km": self.distance_km.round(2),
            "azimuth_deg": self.azimuth_deg.round(1),
            "expected_pga_gal": self.expected_pga.median.round(2),
            "observed_pga_gal": self.pga_gal.round(2),
            "intensity_level": self.intensity_level,
            "liquefaction_range": self.inside(LINES["liquefaction"]),
            "latitude_deg": self.stations.latitude_deg,
            "longitude_deg": self.stations.longitude_deg,
            "rupture_km": self.rupture_km.round(2),
            "level_name": np.array([names[slug] for slug in self.level], dtype=object),
            "station_simulated": self.stations.simulated,
            "expected_pga_low_gal": self.expected_pga.low.round(2),
            "expected_pga_high_gal": self.expected_pga.high.round(2),
        }
        shared = {
            "magnitude": source.magnitude,
            "magnitude_scale": source.magnitude_scale,
            "event_latitude_deg": source.latitude_deg,
            "event_longitude_deg": source.longitude_deg,
            "notes": notes,
        }
        columns |= {name: np.array([value] * count, dtype=object) for name, value in shared.items()}
        rows = self.inside(within) if within else slice(None)
        return {name: column[rows] for name, column in columns.items()}


def survey(
    stations: Sites,
    source: RingSource,
    drawn: Mapping[str, LimitLine] | None = None,
    field: ShakingField | None = None,
) -> TriggerList:
    """The stations against the rings of the lines that are `drawn`.

    A station's level is the strongest of Yoshimi's accelerations whose ring holds it, or of the
    refitted lines if those are drawn. Failing that, it is the smallest drawn ring that holds it.
    With no `field` of PGA, the expected PGA is a scenario's.
    """
    field = field or fit_field(None, source.event, PGA)
    drawn, stations = drawn or {}, stations.without({msg("no position"): ~stations.placed})
    ends = source.latitude_deg, source.longitude_deg, stations.latitude_deg, stations.longitude_deg
    distance_km, azimuth_deg = geodesy.distance_azimuth(*ends)
    rupture_km = to_sites(Event(fault=source.fault), *ends[2:])["rupture"]
    order = np.lexsort([distance_km, np.nan_to_num(rupture_km)])
    distance_km = distance_km[order]

    def last_inside(levels: Mapping[str, LimitLine]) -> Texts:
        found = np.full(order.size, "", dtype=object)
        for slug, line in levels.items():
            found[distance_km <= line.distance_km(source.magnitude)] = slug
        return found

    radii_km = {slug: float(line.distance_km(source.magnitude)) for slug, line in drawn.items()}
    rings = [
        Ring(slug, drawn[slug], km, *geodesy.ring(source.latitude_deg, source.longitude_deg, km))
        for slug, km in radii_km.items()
        if 0 < km <= FARTHEST_KM
    ]
    main = main_lines(drawn)
    others = sorted(drawn.keys() - main, key=lambda slug: (-radii_km[slug], slug))
    lines = {slug: drawn[slug] for slug in others} | main
    return TriggerList(
        stations.take(order),
        source,
        rings,
        lines,
        distance_km,
        rupture_km[order],
        # A station on the epicentre has no bearing from it.
        np.where(distance_km > 0, azimuth_deg[order], np.nan),
        last_inside(lines),
        last_inside({slug: LINES[slug] for slug in INTENSITY_LEVELS}),
        field,
    )


def pga_field(observed: Sites, event: Event) -> ShakingField:
    """Corrected by whichever stations have a PGA. Some agencies give a peak its sign."""
    if PGA not in observed.measures:
        return fit_field(None, event, PGA)
    peaks = {observed.nearest(LARGER_PGA): np.abs(observed.column(LARGER_PGA))}
    return fit_field(replace(observed, values=peaks), event, PGA)


def trigger_list(
    stations: TableLike,
    *,
    mj: float | None = None,
    mw: float | None = None,
    latitude_deg: float | None = None,
    longitude_deg: float | None = None,
    depth_km: float | None = None,
    fault: FaultLike = None,
) -> "pd.DataFrame":
    """The trigger map's collection list: which of Yoshimi's rings each station lies in.

    Args:
        stations: A DataFrame or a path, with names, latitudes and longitudes, and any observed PGA.
        mj: The JMA magnitude.
        mw: The moment magnitude, from which `mj` is derived if it is not given.
        latitude_deg: Of the epicentre.
        longitude_deg: Of the epicentre.
        depth_km: The focal depth. Below 60 km it adds a warning to `notes`.
        fault: The path of a fault, whose file may give all of the above.

    Returns:
        A row a station, nearest first, in the columns of the page's download. `level` is "80gal",
        "25gal", "trigger", or empty outside every ring. `expected_pga_gal` is `estimate_shaking`'s.

    >>> import pandas as pd
    >>> stations = pd.DataFrame({"name": ["Far", "Near"], "lat": [38.0, 35.5], "lon": 135.0})
    >>> trigger_list(stations, mj=7, latitude_deg=35, longitude_deg=135).level.tolist()
    ['80gal', 'trigger']
    """
    import pandas as pd

    event = given_event(mj, mw, latitude_deg, longitude_deg, depth_km, fault)
    if (source := RingSource.of(event)) is None:
        raise InputError(msg("Give the earthquake's magnitude and epicentre."))
    mapping = with_positions(as_table(stations))
    require_unit(mapping, PGA)
    listed = listed_stations(mapping)
    found = survey(listed, source, field=pga_field(listed, event))
    said = [*notices(source, found.lines), found.stations.left_out_note, *found.expected_notes]
    return pd.DataFrame(found.columns(notes=joined(said, " "))).infer_objects()
