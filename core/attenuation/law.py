"""What a law declares, and all that follows from its declaration."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.distances import DistanceKind
from ..model.event import Scale
from ..model.measure import Horizontal, IntensityMeasure, from_slug, sa
from ..model.message import SEMICOLON, joined, msg
from ..processing.series import Floats
from .scenario import Need, Scenario, route

# Of a measure that the law lists, in a scenario whose distance is the law's own. The result is
# log₁₀ of gal, cm/s or cm, or the intensity itself.
Formula: TypeAlias = Callable[[IntensityMeasure, Scenario], Floats | float]
Along: TypeAlias = Literal["distance_km", "magnitude"]
_SEARCHED_KM = np.geomspace(2000, 0.1, 2000)


@dataclass(frozen=True, eq=False)
class Curve:
    """A law's median along one axis, and one sigma below and above it if the law has one."""

    x: Floats
    median: Floats
    in_range: NDArray[np.bool_]
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Law:
    """An attenuation law (GMPE). Outside `magnitudes` and `distances_km` it extrapolates."""

    # For links and exported columns, so it never changes.
    slug: str
    name: str
    source: str
    # SA between the periods listed is interpolated in log-log.
    measures: tuple[IntensityMeasure, ...]
    component: Horizontal
    magnitude_scale: Scale
    distance: DistanceKind
    needs: tuple[Need, ...] = ()
    magnitudes: tuple[float, float]
    distances_km: tuple[float, float]
    # Where, inside those ranges, the law has no data either.
    gap: Callable[[Scenario], NDArray[np.bool_]] | None = None
    formula: Formula
    sigma: Formula | None = None
    remark: str = ""
    # What must be said wherever one of these measures is shown.
    warnings: Mapping[IntensityMeasure, str] = field(default_factory=dict)

    @cached_property
    def periods_s(self) -> tuple[float, ...]:
        return tuple(sorted(held.period_s for held in self.measures if held.kind == "sa"))

    @property
    def responds_to_ground(self) -> bool:
        return "vs30_m_s" in self.needs or "z1400_m" in self.needs

    def gives(self, measure: IntensityMeasure) -> bool:
        if measure.kind == "sa" and self.periods_s and measure.bare == sa(measure.period_s):
            return self.periods_s[0] <= measure.period_s <= self.periods_s[-1]
        return measure.bare in self.measures

    def median(self, measure: IntensityMeasure, at: Scenario) -> Floats:
        """The value in the measure's unit; NaN where there is none, as Δ^c has none at 0 km."""
        return measure.unscaled(self._evaluated(self.formula, measure, at))

    def standard_deviation(self, measure: IntensityMeasure, at: Scenario) -> Floats | None:
        """Sigma in log₁₀, or in units of intensity; None if the authors give none."""
        return self._evaluated(self.sigma, measure, at) if self.sigma else None

    def _in_own_terms(self, at: Scenario) -> Scenario:
        """The scenario with the law's own magnitude scale and kind of distance."""
        km = route(at.distance, self.distance).km(at.distance_km, at.depth_km)
        return at.at(at.magnitude_in(self.magnitude_scale), km, self.distance)

    def _evaluated(self, formula: Formula, measure: IntensityMeasure, at: Scenario) -> Floats:
        if not self.gives(measure):
            raise InputError(msg("{law} has no {measure}.", law=self.name, measure=measure.name))
        own = self._in_own_terms(at)
        with np.errstate(divide="ignore", invalid="ignore"):
            if measure.kind != "sa" or measure.period_s in self.periods_s:
                values = formula(measure.bare, own)
            else:
                above = int(np.searchsorted(self.periods_s, measure.period_s))
                short, long = self.periods_s[above - 1 : above + 1]
                share = np.log(measure.period_s / short) / np.log(long / short)
                values = (1 - share) * formula(sa(short), own) + share * formula(sa(long), own)
        return np.where(np.isfinite(values), values, np.nan)

    def covers(self, at: Scenario) -> NDArray[np.bool_]:
        """Whether a scenario lies within the law's data."""
        own = self._in_own_terms(at)
        (least, most), (nearest, farthest) = self.magnitudes, self.distances_km
        magnitude, km = np.asarray(own.magnitude), own.distance_km
        inside = (least <= magnitude) & (magnitude <= most) & (nearest <= km) & (km <= farthest)
        return inside & ~self.gap(own) if self.gap else inside

    def reach_km(self, measure: IntensityMeasure, value: float, at: Scenario) -> float | None:
        """The distance, of the scenario's kind, at which the median falls to a value.

        None if it does not within 2,000 km.
        """
        medians = measure.scaled(self.median(measure, replace(at, distance_km=_SEARCHED_KM)))
        known, level = ~np.isnan(medians), float(measure.scaled(value))
        medians, logs = medians[known], np.log(_SEARCHED_KM[known])
        if not (medians.size and medians[0] <= level <= medians[-1]):
            return None
        return float(np.exp(np.interp(level, medians, logs)))

    def curve(self, measure: IntensityMeasure, at: Scenario, along: Along, x: Floats) -> Curve:
        """The law as the scenario's field `along` takes the values `x`."""
        at = replace(at, magnitude=x) if along == "magnitude" else replace(at, distance_km=x)
        median = np.broadcast_to(self.median(measure, at), x.shape)
        return _banded(measure, x, median, self.covers(at), self.standard_deviation(measure, at))

    def spectrum(self, at: Scenario) -> Curve:
        """5 % SA in gal against the law's own periods, for one scenario."""
        if not self.periods_s:
            raise InputError(msg("{law} gives no spectrum.", law=self.name))
        measures = [sa(period_s) for period_s in self.periods_s]
        median = np.array([self.median(measure, at) for measure in measures])
        sigma = np.array(
            [self.standard_deviation(measure, at) for measure in measures], dtype=float
        )
        covered = np.full(median.size, self.covers(at))
        periods_s = np.array(self.periods_s)
        return _banded(measures[0], periods_s, median, covered, sigma if self.sigma else None)

    @property
    def range_words(self) -> str:
        (least, most), (nearest, farthest) = self.magnitudes, self.distances_km
        return msg(
            "M {least:g} to {most:g}, {nearest:g} to {farthest:g} km",
            least=least,
            most=most,
            nearest=nearest,
            farthest=farthest,
        )

    def stand_in(self, at: Scenario) -> str:
        """A clause if the scenario's distance only stands in for the law's, or else ""."""
        return route(at.distance, self.distance).stand_in(self.distance)

    def extrapolation(self, at: Scenario) -> str:
        """A clause if one scenario lies outside the law's data, or else ""."""
        if self.covers(at):
            return ""
        return msg(
            "this lies outside its data ({range}), so it is extrapolated", range=self.range_words
        )

    def notes(self, at: Scenario) -> tuple[str, ...]:
        """Sentences on one scenario: a distance that stands in, and any extrapolation."""
        return sentences([(self, self.stand_in(at)), (self, self.extrapolation(at))])


def sentences(clauses: Iterable[tuple[Law, str]]) -> tuple[str, ...]:
    """Clauses about laws as sentences. Each clause is said once, after the laws it is true of."""
    names: dict[str, list[str]] = {}
    for law, clause in clauses:
        if clause:
            names.setdefault(clause, []).append(law.name)
    said: dict[str, list[str]] = {}
    for clause, laws in names.items():
        said.setdefault(joined(laws, msg(" / ")), []).append(clause)
    return tuple(
        msg("{laws}: {clauses}.", laws=laws, clauses=joined(parts, SEMICOLON))
        for laws, parts in said.items()
    )


def _banded(
    measure: IntensityMeasure,
    x: Floats,
    median: Floats,
    in_range: NDArray[np.bool_],
    sigma: Floats | None,
) -> Curve:
    if sigma is None:
        return Curve(x, median, in_range)
    low, high = (measure.unscaled(measure.scaled(median) + sign * sigma) for sign in (-1, 1))
    return Curve(x, median, in_range, low, high)


def coefficients(printed: str) -> dict[IntensityMeasure, dict[str, float]]:
    """A table as it is printed: a row of names, then a row for each measure.

    >>> coefficients("measure a b \\n 0.5 1.5 -2")[sa(0.5)]
    {'a': 1.5, 'b': -2.0}
    """
    (_, *names), *rows = (line.split() for line in printed.strip().splitlines())
    return {
        from_slug(slug): dict(zip(names, map(float, values), strict=True)) for slug, *values in rows
    }
