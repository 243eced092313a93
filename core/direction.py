"""How much the worst horizontal direction exceeds the recorded ones (Kawashima, eq. 1 to 10)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .correction import correct
from .correction.recipe import PAPER_BAND, Recipe
from .errors import InputError
from .model.record import MOTIONS, Component, Motion, Record
from .processing.orbit import directional_peaks
from .processing.series import Floats, along, as_pair, check_step, peak, spread
from .processing.spectra import rotated_spectra

PAPER_PERIODS_S = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 2.0, 3.0)
# The paper picks one recorded component by the area under its spectrum from 0.1 to 3 s.
AREA_PERIODS_S = np.union1d(np.geomspace(0.1, 3, 25).round(2), PAPER_PERIODS_S)
PLOT_PERIODS_S = np.union1d(
    AREA_PERIODS_S, np.r_[np.geomspace(0.02, 0.09, 9), np.geomspace(3.4, 10, 11)].round(3)
)


@dataclass(frozen=True)
class Statistic:
    mean: float
    standard_deviation: float


# Of the paper's 103 records; r_SA and r_β are averaged over 0.1 to 3 s.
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
    """With the peak in every direction, at 1° steps clockwise from h1."""

    peaks: Floats

    @property
    def worst_angle_deg(self) -> int:
        return int(self.peaks.argmax())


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
        """The worst direction over one direction, capped at 1,000 where that one hardly moves."""
        return self.rotd100 / np.maximum(self.values[:, angle_deg], 1e-3 * self.rotd100 + 1e-300)


def directional_ratios(
    h1_gal: ArrayLike, h2_gal: ArrayLike, dt_s: float, periods_s: ArrayLike
) -> DirectionalRatios:
    """The paper's r_a, r_v, r_d, r_SA and r_β for two horizontals at right angles.

    The first three are max √(X² + Y²) over the larger recorded peak. r_SA(T) is the largest 5 %
    SA over all angles, divided by the SA of the one component with the larger ∫ SA dT over 0.1
    to 3 s. r_β is the same for β, which is SA over the peak acceleration in that direction.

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
        raise InputError("The horizontal components hold no motion.")
    return GroundPeaks(float(np.sqrt((x * x + y * y).max())), larger)


def rose(record: Record, motion: Motion) -> Rose:
    found = ground_peaks(record, motion)
    return Rose(found.composed, found.larger, directional_peaks(record.horizontal_pair(motion)))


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


def _by_part(
    spectra: DirectionalSpectra, by_angle: Floats, record: Record, periods_s: Floats
) -> dict[str, Floats]:
    """Values at some of the spectra's periods: h1's, h2's, the larger one's, and composed."""
    asked, in_area = (np.searchsorted(spectra.periods_s, t) for t in (periods_s, AREA_PERIODS_S))
    recorded = by_angle[:, recorded_angles_deg(record)]
    larger = np.trapezoid(recorded[in_area], AREA_PERIODS_S, axis=0).argmax()
    h1, h2 = recorded[asked].T
    return {"h1": h1, "h2": h2, "larger": (h1, h2)[larger], "composed": by_angle[asked].max(axis=1)}


def sa_by_part(record: Record, periods_s: Floats) -> dict[str, Floats]:
    spectra = directional_spectra(record, np.union1d(periods_s, AREA_PERIODS_S))
    return _by_part(spectra, spectra.values, record, periods_s)


def record_ratios(record: Record, periods_s: ArrayLike) -> DirectionalRatios:
    periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
    spectra = directional_spectra(record, np.union1d(periods, AREA_PERIODS_S))
    sa, beta = (
        _by_part(spectra, values, record, periods)
        for values in (spectra.values, spectra.amplification)
    )
    r_a, r_v, r_d = (ground_peaks(record, motion).ratio for motion in MOTIONS)
    r_sa, r_beta = (parts["composed"] / parts["larger"] for parts in (sa, beta))
    return DirectionalRatios(
        r_a, r_v, r_d, periods, r_sa, r_beta, sa["composed"], sa["larger"], beta["composed"]
    )


def prepared(record: Record, recipe: Recipe, in_band: bool) -> Record:
    """Corrected, and on request filtered as the paper's records were."""
    corrected = correct(record, recipe)
    return correct(corrected, PAPER_BAND) if in_band and recipe.preset != "smac-band" else corrected


def corrected_ratios(record: Record, recipe: Recipe, in_band: bool) -> DirectionalRatios:
    return record_ratios(prepared(record, recipe, in_band), AREA_PERIODS_S)


def zero_azimuth_deg(record: Record) -> float:
    """The azimuth of h1. Where it is unknown, directions count from h1 itself."""
    return (record.h1.azimuth_deg if record.h1 else None) or 0.0


def bearing(record: Record, angle_deg: float) -> str:
    """Words for the line that lies an angle clockwise from h1."""
    if not record.is_oriented:
        return f"{angle_deg % 180:.0f}° from H1"
    return f"N{round(zero_azimuth_deg(record) + angle_deg) % 180}°E"


def rotated(record: Record, azimuth_deg: float) -> Record:
    """The record with h1 along a structure's axis and h2 across it."""
    pairs = [record.horizontal_pair(motion) for motion in MOTIONS]
    published = any(part.published is not None for part in record.components.values())

    def component(azimuth: float) -> Component:
        motions = np.array([along(pair, azimuth - zero_azimuth_deg(record)) for pair in pairs])
        return Component(
            motions[0], azimuth if record.is_oriented else None, motions[1:] if published else None
        )

    origin = "north" if record.is_oriented else "H1"
    return replace(
        record,
        h1=component(azimuth_deg),
        h2=component((azimuth_deg + 90) % 360),
        history=(*record.history, f"Rotated to {azimuth_deg:g}° from {origin}, and across that"),
    )


def ratio_samples(ratios: Sequence[DirectionalRatios], name: str) -> Floats:
    """One ratio of many records: a row a record, and a column a period where it has periods."""
    return np.array([np.atleast_1d(getattr(one, name)) for one in ratios])


def statistic(samples: Floats) -> Statistic:
    """The mean and standard deviation at each period, each then averaged, as in the paper."""
    mean, deviation = spread(samples)
    return Statistic(float(mean.mean()), float(deviation.mean()))
