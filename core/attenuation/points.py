"""The rows of some sites at which one measure can be set against magnitude and distance."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..model.distances import DistanceKind
from ..model.measure import IntensityMeasure
from ..model.message import joined, msg, plural
from ..model.sites import Indices, Mask, Sites, Texts
from ..processing.series import Floats
from .scenario import ROUTES, Conditions

_HALF_THE_GLOBE_KM = 20_040


@dataclass(frozen=True, eq=False, kw_only=True)
class Points(Sites):
    """The usable rows of one measure. `routes` has each one's index in `ROUTES[distance]`."""

    measure: IntensityMeasure
    value: Floats
    distance_km: Floats
    routes: Indices

    @property
    def distance_given(self) -> Texts:
        """The kind that each row's distance really is."""
        return np.array([way.gives for way in ROUTES[self.distance]], dtype=object)[self.routes]

    @property
    def depth_added(self) -> Mask:
        """The rows whose distance depends on the focal depth."""
        return np.array([way.depth_sign != 0 for way in ROUTES[self.distance]])[self.routes]

    @property
    def basis(self) -> str:
        """How many rows are used, why any others are not, and whose the data are."""
        used = plural("{count} row is used.", "All {count:,} rows are used.", len(self))
        if self.left_out:
            used = plural(
                "{count} row is used and {total:,} left out: {reasons}.",
                "{count:,} rows are used and {total:,} left out: {reasons}.",
                len(self),
                total=sum(count for _, count in self.left_out),
                reasons=self.left_out_reasons,
            )
        return joined([used, self.remark], " ")

    def stand_ins(self) -> list[str]:
        """A clause for each distance that stands in for the kind wanted."""
        clauses: Counter[str] = Counter()
        for index, way in enumerate(ROUTES[self.distance]):
            clauses[way.stand_in(self.distance)] += int((self.routes == index).sum())
        return self.counted(clauses)

    def counted(self, counts: dict[str, int]) -> list[str]:
        """The clauses that hold for any row, each with its number of rows unless that is all."""
        return [
            clause
            if count == len(self)
            else plural("{clause} ({count} row)", "{clause} ({count:,} rows)", count, clause=clause)
            for clause, count in counts.items()
            if clause and count
        ]


def best_km(sites: Sites, kind: DistanceKind, depth_km: float) -> tuple[Floats, Indices]:
    """Each row's best distance of a kind, and which of `ROUTES[kind]` gave it.

    `depth_km` serves the rows that give no focal depth. A row with no distance gets NaN and −1.
    """
    depths_km = np.nan_to_num(sites.depth_km, nan=depth_km)
    km, taken = np.full(len(sites), np.nan), np.full(len(sites), -1)
    for index, way in enumerate(ROUTES[kind]):
        given_km = sites.km(way.given)
        rows = (taken < 0) & ~np.isnan(given_km)
        km[rows], taken[rows] = way.km(given_km[rows], depths_km[rows]), index
    return km, taken


def points_of(
    sites: Sites,
    measure: IntensityMeasure,
    distance: DistanceKind | None = None,
    depth_km: float = Conditions.depth_km,
) -> Points:
    """The usable rows of a measure, at a kind of distance (by default the sites' own).

    `depth_km` serves the rows that give no focal depth, where one distance follows from another.
    """
    measure, distance = sites.nearest(measure), distance or sites.distance
    km, routes = best_km(sites, distance, depth_km)
    value, described = sites.values[measure], sites.as_arguments()
    described |= {"distance": distance, "values": {}}
    unusable: dict[str, Mask] = {
        msg("no magnitude"): ~((sites.magnitude >= -3) & (sites.magnitude <= 10)),
        msg("no distance"): routes < 0,
        msg("a distance shorter than the focal depth"): np.isnan(km),
        msg("a distance of zero or less"): km <= 0,
        msg("a distance over 20,000 km"): km > _HALF_THE_GLOBE_KM,
        msg("no value"): np.isnan(value),
    }
    if measure.kind == "sa":
        cut = (measure.period_s < sites.usable_from_s) | (measure.period_s > sites.usable_to_s)
        unusable[msg("this period outside its usable band")] = cut
    if measure.is_amplitude:
        unusable[msg("a value of zero or less")] = value <= 0
    else:
        unusable[msg("an intensity off the scale")] = np.abs(value) > 9
    points = Points(**described, measure=measure, value=value, distance_km=km, routes=routes)
    return points.without(unusable)
