"""Shaking where there is no instrument: a law gives the shape, and the stations correct it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtr, ndtri

from ..attenuation.morikawa_fujiwara import LAW
from ..attenuation.points import points_of
from ..attenuation.residuals import scenario_of
from ..attenuation.scenario import Conditions
from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..model.event import Event
from ..model.measure import JMA, PGA, PGV, SI, IntensityMeasure
from ..model.message import listed, msg
from ..model.sites import Indices, Mask, Sites
from ..processing.series import Floats
from .kriging import LEAST_FITTED, Kriging, fit_covariance, krige

ASSUMED = Conditions(vs30_m_s=300.0)
MOST_STATIONS = 2000
_SAME_PLACE_KM = 0.05
_HALF_RANGE = float(ndtri(0.95))
_MOST_NAMES = 8
_THINNED = msg("enough neighbours")


@dataclass(frozen=True, eq=False)
class Estimate:
    """One measure at some places, NaN where there is none.

    `centre` and `sigma` are in log₁₀, or in units of intensity.
    """

    measure: IntensityMeasure
    centre: Floats
    sigma: Floats
    # From 0 where it is only the law, to 1 at a station.
    support: Floats

    @property
    def median(self) -> Floats:
        return self.measure.unscaled(self.centre)

    @property
    def low(self) -> Floats:
        """With `high`, the 90 % range."""
        return self.measure.unscaled(self.centre - _HALF_RANGE * self.sigma)

    @property
    def high(self) -> Floats:
        return self.measure.unscaled(self.centre + _HALF_RANGE * self.sigma)

    def chance_above(self, levels: Floats) -> Floats:
        return ndtr((self.centre - self.measure.scaled(levels)) / np.maximum(self.sigma, 1e-12))


@dataclass(frozen=True, eq=False)
class Skill:
    """Each station as it recorded, as the others estimate it, and as the law alone does."""

    observed: Floats
    estimate: Estimate
    by_law: Floats

    def error_of(self, values: Floats) -> float:
        """The rms, in log₁₀ or in units of intensity."""
        scaled = self.estimate.measure.scaled
        return float(np.sqrt(np.mean((scaled(self.observed) - scaled(values)) ** 2)))

    @property
    def inside(self) -> Mask:
        return (self.estimate.low <= self.observed) & (self.observed <= self.estimate.high)


@dataclass(frozen=True, eq=False)
class ShakingField(Digested):
    """One measure of one earthquake, anywhere in the law's range. Make one with `fit_field`."""

    event: Event
    measure: IntensityMeasure
    # Those that are used, with the rest counted in their `left_out`.
    stations: Sites
    # The names of those far below their neighbours, which are left out, and far above.
    too_low: tuple[str, ...]
    too_high: tuple[str, ...]
    kriging: Kriging = field(compare=False)

    def at(self, sites: Sites) -> Estimate:
        """The estimate at some sites, which have been through `Sites.of_event` for distances.

        A site within 50 m of a station takes that station's value.
        """
        centre = _law(sites, self.measure, len(self.stations))
        sigma, support = np.full((2, len(sites)), np.nan)
        rows, unit = np.flatnonzero(~np.isnan(centre)), _per_log(self.measure)
        residual, spread, support[rows] = self.kriging.at(_places_km(sites)[rows])
        centre[rows] += unit * residual
        sigma[rows] = unit * spread
        station, km = self.nearest(sites)
        same = km <= _SAME_PLACE_KM
        centre[same] = self.measure.scaled(self.observed[station[same]])
        sigma[same], support[same] = 0, 1
        return Estimate(self.measure, centre, sigma, support)

    @property
    def observed(self) -> Floats:
        return self.stations.column(self.measure)

    def nearest(self, sites: Sites) -> tuple[Indices, Floats]:
        """Each site's nearest station and the km to it, or −1 and NaN."""
        station, km = np.full(len(sites), -1), np.full(len(sites), np.nan)
        if len(self.stations):
            tree, rows = KDTree(self.kriging.places_km), sites.placed
            km[rows], station[rows] = tree.query(_places_km(sites)[rows])
        return station, geodesy.arc_km(km)

    @cached_property
    def skill(self) -> Skill:
        errors, sigma = (_per_log(self.measure) * part for part in self.kriging.leave_one_out())
        centre = self.measure.scaled(self.observed) - errors
        by_law = self.measure.unscaled(_law(self.stations, self.measure, len(self.stations)))
        estimate = Estimate(self.measure, centre, sigma, np.ones_like(sigma))
        return Skill(self.observed, estimate, by_law)

    @property
    def warnings(self) -> list[str]:
        """What could change a decision."""
        count, found = len(self.stations), list[str]()
        if not count:
            found.append(msg("This is a scenario: the law alone, corrected by no station."))
        elif count < LEAST_FITTED:
            found.append(msg("There are too few stations to fit the scatter, so it is assumed."))
        if self.too_high:
            names = listed(self.too_high, _MOST_NAMES)
            found.append(msg("Far above their neighbours, and kept: {names}.", names=names))
        if any(reason == _THINNED for reason, _ in self.stations.left_out):
            found.append(msg("The stations are thinned to {count:,}.", count=count))
        if self.event.fault is None and (self.event.magnitude_in("Mw") or 0) >= 6.5:
            found.append(msg("The event has no fault, so sites near it may be underestimated."))
        return found

    @property
    def too_low_words(self) -> str:
        names = listed(self.too_low, _MOST_NAMES)
        return names and msg("Far below their neighbours, and left out: {names}.", names=names)

    @property
    def notes(self) -> list[str]:
        """What else was assumed or left out."""
        found: list[str] = [
            msg(
                "The law is {law} ({range}). Ground of unknown Vs30 is taken as {speed:g} m/s.",
                law=LAW.name,
                range=LAW.range_words,
                speed=ASSUMED.vs30_m_s,
            )
        ]
        mw = self.event.magnitude_in("Mw") or 0
        if self.event.stated_mw is None:
            found.append(msg("Mw is taken as {mw:.1f}, from {size}.", mw=mw, size=self.event.size))
        if len(self.stations) and not LAW.magnitudes[0] <= mw <= LAW.magnitudes[1]:
            found.append(msg("The magnitude is outside that range, so the stations set the level."))
        return [*found, self.too_low_words, self.stations.left_out_note]


def measures_of(stations: Sites | None) -> list[IntensityMeasure]:
    """The measures that can be estimated from some stations, or with None by the law alone."""
    spectral = [held for held in LAW.measures if held.kind == "sa"]
    if stations is None:
        return [JMA, PGA, PGV, *spectral]
    spectral = [held for held in stations.measures if held.kind == "sa" and LAW.gives(held)]
    wanted = (JMA, PGA, PGV, SI, *spectral)
    return [measure for measure in wanted if np.isfinite(stations.column(measure)).any()]


def can_be_estimated(event: Event) -> bool:
    """Whether enough is known of an earthquake for the law: its size, and where it was."""
    return event.magnitude_in("Mw") is not None and bool(event.epicentre or event.fault)


def fit_field(stations: Sites | None, event: Event, measure: IntensityMeasure) -> ShakingField:
    """Correct the law by an earthquake's stations. With none, the field is the law alone.

    The field is of the stations' component that is nearest to the measure's, by default the larger.
    """
    if not can_be_estimated(event):
        raise InputError(msg("Give the earthquake's magnitude and epicentre."))
    used, wanted = Sites.named([]), measure.of("larger") if measure == measure.bare else measure
    if stations is not None and len(stations):
        used = _usable(stations.of_event(event), wanted)
    measure = used.nearest(measure) if len(used) else measure.of(LAW.component)
    if measure.kind == "si" and not len(used):
        raise InputError(msg("No law gives {measure}.", measure=measure.name))
    residuals = measure.scaled(used.column(measure)) - _law(used, measure, len(used))
    residuals, places_km = residuals / _per_log(measure), _places_km(used)
    kriging = krige(places_km, residuals, fit_covariance(places_km, residuals))
    strays = kriging.strays()
    if (dead := strays < 0).any():
        places_km, residuals = places_km[~dead], residuals[~dead]
        kriging = krige(places_km, residuals, fit_covariance(places_km, residuals))
    too_low, too_high = tuple(used.names[dead]), tuple(used.names[strays > 0])
    used = used.without({msg("a value far below its neighbours'"): dead})
    return ShakingField(event, measure, used, too_low, too_high, kriging)


def _per_log(measure: IntensityMeasure) -> int:
    """Intensity is twice a logarithm."""
    return 1 if measure.is_amplitude else 2


def _places_km(sites: Sites) -> Floats:
    return geodesy.cartesian_km(sites.latitude_deg, sites.longitude_deg).T


def _law(sites: Sites, measure: IntensityMeasure, station_count: int) -> Floats:
    """The law's median, scaled, and NaN outside its range. SI takes the shape of PGV.

    Enough stations set the level themselves, so the magnitude need not then be in range.
    """
    at = scenario_of(sites, ASSUMED, LAW.distance)
    if station_count >= LEAST_FITTED:
        mw = np.clip(at.magnitude_in("Mw"), *LAW.magnitudes)
        at = replace(at, magnitude=mw, magnitude_scale="Mw", mw_less_magnitude=np.nan)
    median = LAW.median(PGV if measure.kind == "si" else measure.bare, at)
    return np.where(LAW.covers(at), measure.scaled(median), np.nan)


def _usable(stations: Sites, measure: IntensityMeasure) -> Sites:
    """The stations with a value and inside the law's range, one at each place, strongest first."""
    placed = stations.without({msg("no position"): ~stations.placed})
    points = points_of(placed, measure, LAW.distance)
    found = replace(Sites(**points.as_arguments()), values={points.measure: points.value})
    outside = msg("a magnitude or distance outside the law's range")
    found = found.without({outside: np.isnan(_law(found, measure, len(found)))})
    found = found.without({_THINNED: _crowded(_places_km(found))})
    found = found.take(np.argsort(-found.column(measure), kind="stable"))
    weaker = KDTree(_places_km(found)).query_pairs(_SAME_PLACE_KM, output_type="ndarray")[:, 1]
    found = found.without({msg("another within 50 m"): np.isin(np.arange(len(found)), weaker)})
    # Too few may now be left to set the level.
    return found.without({outside: np.isnan(_law(found, measure, len(found)))})


def _crowded(places_km: Floats) -> Mask:
    """All but the first in each cell of the finest grid that leaves `MOST_STATIONS`."""
    kept, cell_km = np.arange(len(places_km)), 0.2
    while kept.size > MOST_STATIONS:
        kept = kept[np.unique(places_km[kept] // cell_km, axis=0, return_index=True)[1]]
        kept, cell_km = np.sort(kept), cell_km * 1.2
    return ~np.isin(np.arange(len(places_km)), kept)
