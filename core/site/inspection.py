"""How hard each facility was shaken, and which to inspect first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..attenuation.flatfile import from_table
from ..attenuation.mapping import TableMapping
from ..attenuation.prediction import as_measure
from ..errors import InputError
from ..frames import as_table, as_whole_table
from ..model.event import Event
from ..model.measure import IntensityMeasure, Kind
from ..model.message import joined, listed, msg
from ..model.sites import Indices, Mask, Sites
from ..processing.series import Floats
from ..provenance import with_facts
from .arguments import FaultLike, TableLike, given_event, require_unit, with_positions
from .estimate import Estimate, ShakingField, fit_field, measures_of
from .facilities import OWN_SA, Facilities, read_facilities

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS: dict[Kind, str] = {
    "jma": "jma_intensity{}", "pga": "pga{}_gal", "pgv": "pgv{}_cm_s", "si": "si{}_cm_s",
    "sa": "sa{}_gal",
}  # fmt: skip
_MOST_NAMES = 5


def measures_needed(
    facilities: Facilities, available: Sequence[IntensityMeasure], kinds: Iterable[str]
) -> list[IntensityMeasure]:
    """The available measures of some kinds. Of SA, those either side of each site's period."""
    kinds, spectral = set(kinds), [held for held in available if held.kind == "sa"]
    found = [held for held in available if held.kind in kinds - {"sa"}]
    if "sa" in kinds and spectral:
        weights = _period_weights(spectral, facilities.period_s)
        found += [held for held, weight in zip(spectral, weights, strict=True) if weight.any()]
    return found


def _period_weights(spectral: Sequence[IntensityMeasure], periods_s: Floats) -> Floats:
    """A row for each SA: its weight at each period, straight in log, and 0 beyond the ends."""
    known = np.log([held.period_s for held in spectral])
    wanted = np.log(np.nan_to_num(periods_s, nan=np.inf))
    return np.array([np.interp(wanted, known, row, left=0, right=0) for row in np.eye(known.size)])


def _at_own_periods(fields: Sequence[ShakingField], sites: Sites, periods_s: Floats) -> Estimate:
    weights = _period_weights([field.measure for field in fields], periods_s)
    total = np.zeros((3, len(sites)))
    for field, weight in zip(fields, weights, strict=True):
        part, rows = field.at(sites.take(weight > 0)), weight > 0
        total[:, rows] += weight[rows] * np.array([part.centre, part.sigma, part.support])
    measure = OWN_SA.of(fields[0].measure.component)
    return Estimate(measure, *np.where(weights.any(axis=0), total, np.nan))


@dataclass(frozen=True, eq=False)
class Inspection:
    """Every array is in the list's own order, and `order` has its rows by urgency."""

    facilities: Facilities
    # The facilities' places, with their distances from the earthquake.
    sites: Sites
    estimates: dict[Kind, Estimate]
    # That the design level was exceeded, which is no chance of damage.
    chance: Floats
    order: Indices
    # The nearest station's name, the km to it, and what it recorded of the leading measure.
    nearest: dict[str, Any]

    @property
    def leading(self) -> Estimate:
        """The measure that ranks the sites which have no design level."""
        return next(iter(self.estimates.values()))

    @property
    def probably_exceeded(self) -> Mask:
        return self.chance > 0.5

    @property
    def warnings(self) -> list[str]:
        medians = [estimate.centre for estimate in self.estimates.values()]
        is_blank, judged = np.isnan(medians).all(axis=0), ~np.isnan(self.chance)
        unjudged = ~is_blank & ~judged & (judged.any() | ~np.isnan(self.facilities.design))
        outside, unranked = (
            listed([*self.sites.names[rows]], _MOST_NAMES)
            for rows in (is_blank & self.sites.placed, unjudged)
        )
        return [
            *self.facilities.problems,
            outside and msg("Outside the law's range, so given no number: {names}.", names=outside),
            unranked
            and msg(
                "With no design level that the data can test, so listed last, by {measure}: "
                "{names}.",
                measure=self.leading.measure.name,
                names=unranked,
            ),
        ]

    def columns(self, event: Event, notes: str) -> dict[str, Any]:
        """The download, most urgent first. The list's other columns follow Yure's own."""
        sites, facilities = self.sites, self.facilities
        found: dict[str, Any] = {
            "name": sites.names,
            "latitude_deg": sites.latitude_deg,
            "longitude_deg": sites.longitude_deg,
            "chance_design_exceeded": self.chance.round(4),
            "design_measure": facilities.design_kinds,
            "design_level": facilities.design,
            "period_s": facilities.period_s,
            "vs30_m_s": sites.vs30_m_s,
        }
        for kind, estimate in self.estimates.items():
            ends = {"": estimate.median, "_low": estimate.low, "_high": estimate.high}
            found |= {_COLUMNS[kind].format(end): values.round(3) for end, values in ends.items()}
        found |= self.nearest | {"nearest_station_measure": self.leading.measure.kind}
        found |= {f"{kind}_km": sites.km(kind).round(2) for kind in ("rupture", "epicentral")}
        found |= {"site_simulated": sites.simulated}
        facts = {"event": event.label, "mw": event.magnitude_in("Mw"), "notes": notes}
        taken = {"rank", *found, *facts}
        found |= {f"{k}_listed" if k in taken else k: v for k, v in facilities.others.items()}
        ranked = {k: np.broadcast_to(cells, len(sites))[self.order] for k, cells in found.items()}
        return with_facts({"rank": np.arange(1, len(sites) + 1), **ranked}, facts)


def inspect(facilities: Facilities, fields: Sequence[ShakingField]) -> Inspection:
    """Rank facilities by one earthquake's fields. The first ranks those with no design level."""
    first = fields[0]
    sites = facilities.sites.of_event(first.event)
    spectral = [field for field in fields if field.measure.kind == "sa"]
    estimates = {field.measure.kind: field.at(sites) for field in fields if field not in spectral}
    if spectral:
        estimates["sa"] = _at_own_periods(spectral, sites, facilities.period_s)
    chance = np.full(len(sites), np.nan)
    for kind, estimate in estimates.items():
        rows = facilities.design_kinds == kind
        chance[rows] = estimate.chance_above(facilities.design)[rows]
    strength = next(iter(estimates.values())).centre
    order = np.lexsort([-strength, -np.nan_to_num(chance, nan=-1)])
    return Inspection(facilities, sites, estimates, chance, order, _nearest(first, sites))


def _nearest(field: ShakingField, sites: Sites) -> dict[str, Any]:
    station, km = field.nearest(sites)
    # The index −1, for no station, takes the blank at the end.
    return {
        "nearest_station": np.r_[field.stations.names, [""]][station],
        "nearest_station_km": km.round(2),
        "nearest_station_recorded": np.r_[field.observed, np.nan][station],
    }


def estimate_shaking(
    stations: "TableLike | None",
    sites: TableLike,
    *,
    mw: float | None = None,
    latitude_deg: float | None = None,
    longitude_deg: float | None = None,
    depth_km: float | None = None,
    fault: FaultLike = None,
    measure: str | float = "pga",
) -> "pd.DataFrame":
    """The shaking at sites that have no instrument, from a law corrected by the stations.

    Args:
        stations: A DataFrame or a path, with latitudes, longitudes, the measure with its unit in
            the heading, and any Vs30. With None or no rows, the result is a scenario.
        sites: Likewise, with latitudes and longitudes, and any ground type or Vs30, period and
            design level.
        mw: The moment magnitude.
        latitude_deg: Of the epicentre.
        longitude_deg: Of the epicentre.
        depth_km: The focal depth.
        fault: The path of a fault, whose file may give all of the above.
        measure: "pga", "pgv", "jma", "si", a period in s for 5 % SA, or "sa" for each site's own.

    Returns:
        A row a site, in their order: `name`, the `median` in gal, cm/s or units of intensity, and
        `low` and `high` of a 90 % range. They are NaN outside the law's range. Then
        `chance_design_exceeded` where the design level is of this measure, the nearest station,
        `rupture_km` and `notes`.

    >>> import pandas as pd
    >>> stations = pd.DataFrame({"lat": [35.1], "lon": [135.0], "PGA (gal)": [400]})
    >>> sites = pd.DataFrame({"lat": [35.1, 35.3], "lon": 135.0})
    >>> event = dict(mw=7, latitude_deg=35, longitude_deg=135, depth_km=10)
    >>> estimate_shaking(stations, sites, **event)["median"].round().tolist()
    [400.0, 260.0]
    """
    import pandas as pd

    event = given_event(None, mw, latitude_deg, longitude_deg, depth_km, fault)
    facilities = read_facilities(with_positions(as_whole_table(sites)))
    wanted = OWN_SA if measure == "sa" else as_measure(measure)
    observed = _stations(stations, event, wanted)
    needed = [wanted]
    if wanted == OWN_SA:
        needed = measures_needed(facilities, measures_of(observed), ["sa"])
        if not needed:
            raise InputError(msg("No site has a period at which the stations have SA."))
    elif wanted.kind == "sa":
        facilities = facilities.at_period(wanted.period_s)
    fields = [fit_field(observed, event, held) for held in needed]
    found = inspect(facilities, fields)
    estimate = found.leading
    columns = {
        "name": found.sites.names,
        "median": estimate.median,
        "low": estimate.low,
        "high": estimate.high,
        "chance_design_exceeded": found.chance,
        **found.nearest,
        "rupture_km": found.sites.km("rupture"),
        "notes": str(joined([*fields[0].warnings, *found.warnings, *fields[0].notes], " ")),
    }
    index = sites.index if isinstance(sites, pd.DataFrame) else None
    return pd.DataFrame(columns, index=index).infer_objects()


def _stations(table: "TableLike | None", event: Event, wanted: IntensityMeasure) -> Sites | None:
    if table is None or getattr(table, "empty", False):
        return None
    mapping = TableMapping(as_table(table), {})
    require_unit(mapping, wanted)
    return from_table(mapping, event)
