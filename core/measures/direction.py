"""How much the worst horizontal direction exceeds the recorded ones (Kawashima, eq. 1 to 10)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..correction import correct
from ..correction.recipe import PAPER_BAND, Recipe
from ..correction.usable import band_of
from ..errors import InputError
from ..model.message import msg
from ..model.record import MOTIONS, Component, Motion, Record
from ..processing.orbit import directional_peaks
from ..processing.series import (
    Floats,
    along,
    arrival_index,
    as_pair,
    check_step,
    envelope_indices,
    peak,
    spread,
)
from ..processing.spectra import rotated_spectra
from .yielding import Structure

PAPER_PERIODS_S = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 2.0, 3.0)
# Kawashima picks one recorded component by the area under its spectrum from 0.1 to 3 s.
AREA_PERIODS_S = np.union1d(np.geomspace(0.1, 3, 25).round(2), PAPER_PERIODS_S)
# Close enough together to draw as a curve.
PLOT_PERIODS_S = np.union1d(AREA_PERIODS_S, np.geomspace(0.02, 10, 130).round(3))
RATIO_PERIODS_S = PLOT_PERIODS_S[(PLOT_PERIODS_S >= 0.1) & (PLOT_PERIODS_S <= 3)]
LARGEST_RATIO = 1000.0
_ORBIT_POINTS = 3000


class Statistic(NamedTuple):
    mean: float
    standard_deviation: float


# Of Kawashima's 103 records; r_SA and r_β are averaged over 0.1 to 3 s.
PAPER_STATISTICS = {
    "r_a": Statistic(1.086, 0.079),
    "r_v": Statistic(1.083, 0.089),
    "r_d": Statistic(1.077, 0.075),
    "r_sa": Statistic(1.17, 0.22),
    "r_beta": Statistic(1.27, 0.27),
}
PAPER_LARGEST = {"r_sa": 2.25, "r_beta": 2.75}
# Mean RotD100/RotD50 by period in s, Shahi and Baker 2014.
SHAHI_BAKER = {
    0.01: 1.192, 0.1: 1.188, 0.2: 1.206, 0.3: 1.219, 0.5: 1.229,
    1.0: 1.241, 2.0: 1.244, 3.0: 1.247, 5.0: 1.265, 10.0: 1.294,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class DirectionalRatios:
    """Composed over larger: of the ground's peaks, and of SA and β at each period."""

    r_a: float
    r_v: float
    r_d: float
    periods_s: Floats
    r_sa: Floats
    r_beta: Floats
    sa_composed_gal: Floats
    sa_larger_gal: Floats
    beta_composed: Floats
    is_usable: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class GroundPeaks:
    """The peak in the worst direction, and the larger of the two that were recorded."""

    composed: float
    larger: float

    @property
    def ratio(self) -> float:
        return self.composed / self.larger


@dataclass(frozen=True, eq=False)
class Rose(GroundPeaks):
    """Ground peaks, with the peak in every direction at 1° steps clockwise from h1."""

    peaks: Floats

    @property
    def worst_angle_deg(self) -> int:
        return int(self.peaks.argmax())


@dataclass(frozen=True, eq=False)
class Orbit:
    """A pair at right angles, whole, and thinned to the samples that show its strong part."""

    whole: Floats
    times_s: Floats
    thinned: Floats
    farthest: Floats


@dataclass(frozen=True, eq=False)
class DirectionalSpectra:
    """A response spectrum in every direction: periods by 1° steps clockwise from h1."""

    periods_s: Floats
    values: Floats
    # β: the same over the ground's peak acceleration in each direction.
    amplification: Floats

    @property
    def rotd50(self) -> Floats:
        return np.median(self.values, axis=1)

    @property
    def rotd100(self) -> Floats:
        return self.values.max(axis=1)

    @property
    def worst_angles_deg(self) -> Floats:
        return self.values.argmax(axis=1).astype(float)

    def worst_over(self, angle_deg: int) -> Floats:
        """The worst direction over one direction, capped where that one hardly moves."""
        return self.rotd100 / np.maximum(
            self.values[:, angle_deg], self.rotd100 / LARGEST_RATIO + 1e-300
        )


def directional_ratios(
    h1_gal: ArrayLike, h2_gal: ArrayLike, dt_s: float, periods_s: ArrayLike
) -> DirectionalRatios:
    """Kawashima's r_a, r_v, r_d, r_SA and r_β for two horizontals at right angles.

    The first three are max √(X² + Y²) over the larger recorded peak. r_SA(T) is the largest 5 %
    SA over all angles, divided by the SA of the one component with the larger ∫ SA dT over 0.1
    to 3 s. r_β is the same for β, which is SA over the peak acceleration in that direction.

    Args:
        h1_gal, h2_gal: The accelerations. The shorter is padded with zeros.
        dt_s: Their time step.
        periods_s: The periods at which r_SA and r_β are wanted.

    Returns:
        The numbers `.r_a`, `.r_v` and `.r_d`; and at each of `.periods_s`, `.r_sa`, `.r_beta`,
        `.sa_composed_gal`, `.sa_larger_gal` and `.beta_composed`.

    >>> wave = np.sin(np.arange(1000) * 0.1)
    >>> round(directional_ratios(wave, wave, 0.01, [1.0]).r_a, 3)
    1.414
    """
    check_step(dt_s)
    h1, h2 = (Component(row) for row in as_pair(h1_gal, h2_gal))
    return record_ratios(Record("", "", dt_s, h1, h2), periods_s)


def ground_peaks(record: Record, motion: Motion) -> GroundPeaks:
    x, y = record.horizontal_pair(motion)
    larger = max(peak(x), peak(record.series("h2", motion)))
    if larger < 1e-30:
        raise InputError(msg("The horizontal components hold no motion."))
    return GroundPeaks(float(np.sqrt((x * x + y * y).max())), larger)


def rose(record: Record, motion: Motion) -> Rose:
    found = ground_peaks(record, motion)
    return Rose(found.composed, found.larger, directional_peaks(record.horizontal_pair(motion)))


def ductility_rose(record: Record, structure: Structure) -> Rose:
    """A yielding structure's ductility in every direction, in place of the ground's peak."""
    ductilities = structure.ductility_all_round(record.horizontal_pair(), record.dt_s)
    recorded = ductilities[list(recorded_angles_deg(record))]
    return Rose(float(ductilities.max()), float(recorded.max()), ductilities)


def orbit(record: Record, motion: Motion) -> Orbit:
    pair, size = record.horizontal_pair(motion), np.hypot(*record.horizontal_pair())
    first = max(arrival_index(size, 1e-4) - round(1 / record.dt_s), 0)
    strong = pair[:, first : arrival_index(size, 0.99 if motion == "acc" else 0.9995) + 2]
    kept = np.arange(strong.shape[1])
    if kept.size > _ORBIT_POINTS:
        turned = (along(strong, angle) for angle in (0, 45, 90, 135))
        kept = np.unique(
            np.concatenate([envelope_indices(series, _ORBIT_POINTS // 3) for series in turned])
        )
    farthest = pair[:, np.hypot(*pair).argmax()].copy()
    return Orbit(pair, record.times_s[first + kept], strong[:, kept], farthest)


def recorded_angles_deg(record: Record) -> list[int]:
    """Where h1 and h2 lie among the 180 directions."""
    return [0, round(record.spread_deg) % 180]


def directional_spectra(
    record: Record,
    periods_s: ArrayLike,
    damping: float = 0.05,
    quantity: str = "sa",
    interpolation: str = "band-limited",
) -> DirectionalSpectra:
    ground_gal = rose(record, "acc").peaks
    x, y = record.horizontal_pair()
    values = rotated_spectra(x, y, record.dt_s, periods_s, damping, quantity, interpolation)
    # Across a motion along one line nothing moves, and β would be rounding over rounding.
    worst = int(ground_gal.argmax())
    angles = np.where(ground_gal > 1e-9 * ground_gal[worst], np.arange(180), worst)
    periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
    return DirectionalSpectra(periods, values, values[:, angles] / ground_gal[angles])


def kawashimas_larger(recorded: Floats, periods_s: Floats) -> Floats:
    """Of h1's and h2's spectra, as rows, the one with the larger ∫ SA dT over 0.1 to 3 s.

    `periods_s` must rise, and include `AREA_PERIODS_S`.
    """
    areas = np.trapezoid(recorded[:, np.searchsorted(periods_s, AREA_PERIODS_S)], AREA_PERIODS_S)
    return recorded[areas.argmax()]


def record_ratios(record: Record, periods_s: ArrayLike) -> DirectionalRatios:
    periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
    solved_s = np.union1d(periods, AREA_PERIODS_S)
    spectra, asked = directional_spectra(record, solved_s), np.searchsorted(solved_s, periods)

    def composed_and_larger(by_angle: Floats) -> tuple[Floats, Floats]:
        larger = kawashimas_larger(by_angle.T[recorded_angles_deg(record)], solved_s)
        return by_angle[asked].max(axis=1), larger[asked]

    sa, sa_larger = composed_and_larger(spectra.values)
    beta, beta_larger = composed_and_larger(spectra.amplification)
    r_a, r_v, r_d = (ground_peaks(record, motion).ratio for motion in MOTIONS)
    r_sa, r_beta, is_usable = sa / sa_larger, beta / beta_larger, record.is_usable(periods)
    return DirectionalRatios(r_a, r_v, r_d, periods, r_sa, r_beta, sa, sa_larger, beta, is_usable)


def prepared(record: Record, recipe: Recipe, in_band: bool) -> Record:
    """The corrected record. `in_band` also filters it to Kawashima's 1/3 to 12 Hz, once."""
    corrected = correct(record, recipe)
    if not in_band:
        return corrected
    bands = corrected.usable_band, band_of(PAPER_BAND, record.dt_s)
    own_hz, wanted_hz = ([band.low_hz or 0, band.high_hz or 0] for band in bands)
    return corrected if np.allclose(own_hz, wanted_hz) else correct(corrected, PAPER_BAND)


def corrected_ratios(record: Record, recipe: Recipe, in_band: bool) -> DirectionalRatios:
    return record_ratios(prepared(record, recipe, in_band), AREA_PERIODS_S)


def zero_azimuth_deg(record: Record) -> float:
    """The azimuth of h1. Where it is unknown, directions count from h1 itself."""
    return (record.h1.azimuth_deg if record.h1 else None) or 0.0


def ratio_samples(ratios: Sequence[DirectionalRatios], name: str) -> Floats:
    """One ratio of many records: a row a record, and a column a period where it has periods."""
    return np.array([np.atleast_1d(getattr(of_record, name)) for of_record in ratios])


def statistic(samples: Floats) -> Statistic:
    """The mean and standard deviation at each period, each then averaged, as Kawashima does."""
    mean, deviation = spread(samples)
    return Statistic(float(mean.mean()), float(deviation.mean()))
