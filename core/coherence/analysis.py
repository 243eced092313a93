"""Nakamura's chain, from an event's windows to the fluctuation scale against depth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import pdist

from ..digest import Digested
from ..errors import InputError
from ..model.message import msg, plural
from ..processing.series import Floats, spread
from . import estimate
from .array import ArrayEvent, Window
from .depth import DepthModel, fit_depth_model
from .estimate import Coherence
from .layout import SAME_HOLE_M, sensor_names
from .model import ESTIMATORS, FARTHEST_M, HIGHEST_HZ, LOWEST_HZ, ModelFit, fit_model
from .windows import disturbed_sensors

_MOST_VALUES = 20_000_000


@dataclass(frozen=True)
class Settings:
    bandwidth_hz: float = estimate.PAPER_BANDWIDTH_HZ
    align: bool = True


@dataclass(frozen=True, eq=False)
class Plane(Digested):
    """One component at one depth. Its models are fitted when they are first asked for."""

    depth_m: float
    pair_names: tuple[str, ...]
    sensor_pairs: NDArray[np.intp]  # a row a pair: its sensors' places in the event
    separations_m: Floats  # a row a pair: radial, transverse
    coherence: Coherence
    band_hz: Floats
    band_power: Floats
    bias_atanh: float
    side_m: float

    @property
    def fits(self) -> Mapping[str, ModelFit]:
        """Each estimator's fit. One that failed is missing, and `notes` says why."""
        return self._fitted[0]

    @property
    def notes(self) -> tuple[str, ...]:
        return self._fitted[1]

    @cached_property
    def _fitted(self) -> tuple[Mapping[str, ModelFit], tuple[str, ...]]:
        fits, notes = {}, []
        for estimator in ESTIMATORS:
            try:
                fits[estimator] = fit_model(
                    self.coherence, self.separations_m, estimator, self.bias_atanh, self.side_m
                )
            except InputError as error:
                notes.append(str(error))
        if fits and (far := int((self.distances_m > FARTHEST_M + 1).sum())):
            notes.append(
                plural(
                    "{count} pair over 300 m apart is left out of the fit.",
                    "{count:,} pairs over 300 m apart are left out of the fit.",
                    far,
                )
            )
        return fits, tuple(dict.fromkeys(notes))

    @property
    def distances_m(self) -> Floats:
        return np.hypot(*self.separations_m.T)

    def mean_over(self, low_hz: float, high_hz: float) -> Floats:
        """Each pair's mean coherence over a band, or its value nearest to a narrow one."""
        frequencies = self.coherence.frequencies_hz
        band = (frequencies >= low_hz - 1e-9) & (frequencies <= high_hz + 1e-9)
        band[np.abs(frequencies - (low_hz + high_hz) / 2).argmin()] = True
        return self.coherence.values[:, band].mean(axis=1)

    def surface(self, bins: int = 16) -> tuple[Floats, Floats]:
        """Coherence at even separations by frequency, interpolated between the pairs'."""
        distances = self.distances_m
        edges = np.geomspace(max(distances.min(), 0.1), max(distances.max(), 0.1) * 1.001, bins + 1)
        groups = np.unique(np.digitize(distances, edges), return_inverse=True)[1]
        weights = np.eye(groups.max() + 1)[groups].T
        weights /= weights.sum(axis=1, keepdims=True)
        even_m = np.linspace(distances.min(), distances.max() + 1e-3, 60)
        means = weights @ self.coherence.values
        return even_m, np.array(
            [np.interp(even_m, weights @ distances, column) for column in means.T]
        ).T

    def fluctuation_scale(self, estimator: str, side_m: float) -> float:
        return self.fits[estimator].model.fluctuation_scale(self.band_hz, self.band_power, side_m)


@dataclass(frozen=True, eq=False)
class Analysis(Digested):
    """One component of one event, at every depth that has a pair of sensors."""

    planes: Mapping[float, Plane]
    duration_s: float
    # The side of the square that α₀ is the mean over: 300 m, or a smaller array's own size.
    side_m: float
    # Upper over lower amplitude, averaged over the boreholes that have both depths.
    frequencies_hz: Floats
    site_ratios: Mapping[tuple[float, float], Floats]
    # Which sensors were left out, and which are disturbed.
    notes: tuple[str, ...]


def analyse(event: ArrayEvent, component: str, window: Window, settings: Settings) -> Analysis:
    rows = event.cut(component, window)
    live = np.flatnonzero(np.nan_to_num(np.ptp(rows, axis=1)) > 0)
    depths = np.array([sensor.depth_m for sensor in event.sensors])
    members = {depth: live[depths[live] == depth] for depth in event.depths_m}
    if not (planes := {depth: at for depth, at in members.items() if at.size > 1}):
        raise InputError(msg("No depth has two sensors that move in this window."))
    duration_s = rows.shape[1] * event.dt_s
    if max(at.size for at in planes.values()) ** 2 / 2 * duration_s * HIGHEST_HZ > _MOST_VALUES:
        raise InputError(msg("This window is too long for so many sensors: shorten it."))
    positions = event.positions_m()
    side_m = min(FARTHEST_M, max(float(pdist(positions[at]).max()) for at in planes.values()))
    found = {depth: _plane(event, rows, at, side_m, settings) for depth, at in planes.items()}
    frequencies, power = estimate.power_spectra(
        np.nan_to_num(rows), event.dt_s, settings.bandwidth_hz, HIGHEST_HZ
    )
    ratios = _site_ratios(event, members, power)
    notes = _sensor_notes(event, members, disturbed_sensors(event, component, window))
    return Analysis(found, duration_s, side_m, frequencies, ratios, notes)


def _sensor_notes(
    event: ArrayEvent, members: Mapping[float, NDArray[np.intp]], disturbed: Sequence[int]
) -> tuple[str, ...]:
    def named(places: Iterable[int]) -> str:
        return sensor_names([event.sensors[k].name for k in sorted(places)])

    notes = []
    if disturbed:
        notes.append(
            msg(
                "In this window {names} moves over ten times as much as the other sensors "
                "suggest, which is a disturbance and not the ground.",
                names=named(disturbed),
            )
        )
    if still := set(range(len(event.sensors))).difference(*members.values()):
        notes.append(
            msg(
                "Left out, with no such component or no motion in this window: {names}.",
                names=named(still),
            )
        )
    if alone := [at[0] for at in members.values() if at.size == 1]:
        notes.append(msg("In no pair, being alone at its depth: {names}.", names=named(alone)))
    return tuple(notes)


def _plane(
    event: ArrayEvent, rows: Floats, at: NDArray[np.intp], side_m: float, settings: Settings
) -> Plane:
    pairs = np.column_stack(np.triu_indices(at.size, 1))
    positions = event.positions_m()[at]
    separations = np.abs(positions[pairs[:, 1]] - positions[pairs[:, 0]])
    order = np.argsort(np.hypot(*separations.T).round(6), kind="stable")
    pairs, separations = pairs[order], separations[order]
    found = estimate.coherences(
        rows[at], pairs, event.dt_s, settings.bandwidth_hz, settings.align, HIGHEST_HZ
    )
    frequencies, power = estimate.power_spectra(
        rows[at], event.dt_s, settings.bandwidth_hz, HIGHEST_HZ
    )
    band = frequencies >= LOWEST_HZ - 1e-9
    # Each sensor counts equally, whatever its gain.
    shapes = power[:, band] / np.maximum(power[:, band].sum(axis=1, keepdims=True), 1e-300)
    names = tuple(" – ".join(event.sensors[at[k]].name for k in pair) for pair in pairs)
    return Plane(
        event.sensors[at[0]].depth_m,
        names,
        at[pairs],
        separations,
        found,
        frequencies[band],
        shapes.mean(axis=0),
        estimate.bias_atanh(settings.bandwidth_hz, rows.shape[1] * event.dt_s),
        side_m,
    )


def _site_ratios(
    event: ArrayEvent, members: Mapping[float, NDArray[np.intp]], power: Floats
) -> dict[tuple[float, float], Floats]:
    positions, top_m = event.positions_m(), event.depths_m[0]
    logs, ratios = np.log(np.maximum(power, 1e-300)), {}
    for depth_m in event.depths_m[1:]:
        upper, lower = members[top_m], members[depth_m]
        gaps_m = np.linalg.norm(positions[upper][:, None] - positions[lower], axis=2)
        above, below = np.nonzero(gaps_m < SAME_HOLE_M)
        if above.size:
            ratios[top_m, depth_m] = np.exp(
                (logs[upper[above]] - logs[lower[below]]).mean(axis=0) / 2
            )
    return ratios


@dataclass(frozen=True, eq=False)
class Scatter:
    """The mean over events of a quantity, and its coefficient of variation (0 for one event)."""

    mean: Floats
    cov: Floats

    @classmethod
    def of(cls, samples: Sequence[Floats | float | tuple[float, ...]]) -> "Scatter":
        mean, deviation = spread(np.array(samples, dtype=float))
        return cls(mean, deviation / np.maximum(mean, 1e-300))


@dataclass(frozen=True, eq=False)
class Summary:
    """What one estimator's fits give over all events, each keyed by depth."""

    events: int
    side_m: float
    parameters: Mapping[float, Scatter]
    frequencies_hz: Floats
    area_km2: Mapping[float, Scatter]
    separations_m: Floats
    correlation: Mapping[float, Scatter]
    scale: Mapping[float, Scatter]
    # These need two depths. Eq. 14 is solved at each separation from the top and bottom alone.
    correlation_by_depth: tuple[DepthModel, ...]
    scale_by_depth: DepthModel | None

    @property
    def uniformity(self) -> dict[float, float]:
        """The mean α₀ at each depth."""
        return {depth_m: float(scale.mean) for depth_m, scale in self.scale.items()}


def summarise(analyses: Sequence[Analysis], estimator: str) -> Summary:
    fitted: dict[float, list[Plane]] = {}
    for plane in (plane for analysis in analyses for plane in analysis.planes.values()):
        if estimator in plane.fits:
            fitted.setdefault(plane.depth_m, []).append(plane)
    if not fitted:
        raise InputError(next(iter(analyses[0].planes.values())).notes[0])
    side_m = max(analysis.side_m for analysis in analyses)
    frequencies = np.linspace(LOWEST_HZ, HIGHEST_HZ, 39)
    separations = np.linspace(0, side_m, 61)[1:]
    parameters, area, correlation, scale = {}, {}, {}, {}
    for depth_m, planes in sorted(fitted.items()):
        models = [plane.fits[estimator].model for plane in planes]
        parameters[depth_m] = Scatter.of([tuple(vars(model).values()) for model in models])
        area[depth_m] = Scatter.of([model.correlation_area_km2(frequencies) for model in models])
        correlation[depth_m] = Scatter.of(
            [
                model.correlation(separations, plane.band_hz, plane.band_power)
                for model, plane in zip(models, planes, strict=True)
            ]
        )
        scale[depth_m] = Scatter.of(
            [plane.fluctuation_scale(estimator, side_m) for plane in planes]
        )
    depths = np.array(list(scale))
    by_separation: tuple[DepthModel, ...] = ()
    by_depth = None
    if depths.size > 1:
        ends = np.array([correlation[depth].mean for depth in depths[[0, -1]]])
        by_separation = tuple(fit_depth_model(depths[[0, -1]], pair) for pair in ends.T)
        means, covs = np.array([(scatter.mean, scatter.cov) for scatter in scale.values()]).T
        by_depth = fit_depth_model(depths, means, 1 / covs**2 if covs.min() > 1e-9 else None)
    return Summary(
        sum(any(estimator in plane.fits for plane in event.planes.values()) for event in analyses),
        side_m,
        parameters,
        frequencies,
        area,
        separations,
        correlation,
        scale,
        by_separation,
        by_depth,
    )
