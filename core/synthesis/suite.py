"""A suite of waves for a solver: choosing its records, scaling it, and judging it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..correction import Recipe, correct
from ..digest import identifier
from ..errors import InputError
from ..model.event import Event
from ..model.record import Component, Record
from ..model.station import SURFACE_DEPTH_M
from ..processing.series import Floats, energy_fraction, peak, spread
from ..processing.spectra import response_spectra
from .matching import TOLERANCE, Target
from .spectrum import (
    NORMALISATIONS,
    PAPER_WINDOW_S,
    Excerpt,
    PhysicalSpectrum,
    excerpt,
    mean_spectrum,
)
from .waves import BAND_HZ, Waves, synthesize

PERIODS_S = np.geomspace(0.05, 5, 41)
JUDGED = (PERIODS_S >= 0.099) & (PERIODS_S <= 3)
LEAD_S = 2.0


def near_field(
    records: Sequence[Record], within_km: float, depths_km: tuple[float, float]
) -> list[Record]:
    """Surface records of a known source within a distance and a range of focal depths."""
    return [
        record
        for record in records
        if record.epicentral_km is not None
        and record.epicentral_km <= within_km
        and record.event.depth_km is not None
        and depths_km[0] <= max(record.event.depth_km, 0) <= depths_km[1]
        and record.h1 is not None
        and record.calibrated
        and (record.station.sensor_depth_m or 0) <= SURFACE_DEPTH_M
    ]


def corrected_excerpts(record: Record, recipe: Recipe, duration_s: float) -> list[Excerpt]:
    """The record's horizontals that move, each as a single component, as in the paper."""
    record = correct(record, recipe)
    lead_s = min(LEAD_S, duration_s / 8)
    found = [
        excerpt(
            f"{record.title}, {record.label(slot)}", part.acc_gal, record.dt_s, lead_s, duration_s
        )
        for slot, part in record.components.items()
        if slot != "ud" and part.acc_gal.any()
    ]
    if not found:
        raise InputError("It has no horizontal motion.")
    return found


def as_excerpts(waves: Waves) -> list[Excerpt]:
    return [Excerpt(f"Wave {k + 1}", row, waves.dt_s) for k, row in enumerate(waves.acc_gal)]


def _scaled_to_peak(waves: Waves, peak_gal: float) -> Waves:
    peaks = waves.peaks_gal[:, None]
    if not peaks.all():
        raise InputError("The records hold no motion in this band.")
    return replace(waves, acc_gal=waves.acc_gal * (peak_gal / peaks))


@dataclass(frozen=True, eq=False)
class Band:
    """The mean of several curves, and their standard deviation."""

    x: Floats
    mean: Floats
    deviation: Floats


def unit_peak_spectra(parts: Sequence[Excerpt]) -> Band:
    """5 % SA with each series at unit peak, by which the paper judges its waves."""
    rows = []
    for shape in dict.fromkeys((part.dt_s, part.acc_gal.size) for part in parts):
        alike = [
            part.acc_gal / peak(part.acc_gal)
            for part in parts
            if (part.dt_s, part.acc_gal.size) == shape
        ]
        rows.append(response_spectra(np.array(alike), shape[0], PERIODS_S))
    return Band(PERIODS_S, *spread(np.concatenate(rows)))


def unit_peak_wave_spectra(waves: Waves) -> Band:
    return unit_peak_spectra(as_excerpts(waves))


def median_ratio(synthetic: Band, recorded: Band) -> float:
    """Of the mean spectra, over 0.1 to 3 s."""
    return float(np.median((synthetic.mean / recorded.mean)[JUDGED]))


def energy_build_up(parts: Sequence[Excerpt]) -> Band:
    times = np.linspace(0, (parts[0].acc_gal.size - 1) * parts[0].dt_s, 200)
    curves = [
        np.interp(times, np.arange(part.acc_gal.size) * part.dt_s, energy_fraction(part.acc_gal))
        for part in parts
    ]
    return Band(times, *spread(np.array(curves)))


@dataclass(frozen=True, eq=False)
class Misfit:
    """Each wave's SA against a target, on periods other than those it was matched at."""

    periods_s: Floats
    target_gal: Floats
    sa_gal: Floats

    @property
    def errors(self) -> Floats:
        return self.sa_gal / self.target_gal - 1

    @property
    def share_within(self) -> Floats:
        """For each wave, the share of periods within 10 % of the target."""
        return (np.abs(self.errors) <= TOLERANCE).mean(axis=1)


def misfit(waves: Waves, target: Target) -> Misfit:
    periods = target.matched_periods_s(waves.dt_s, per_octave=11)
    return Misfit(periods, target.at(periods), response_spectra(waves.acc_gal, waves.dt_s, periods))


def as_records(waves: Waves, seed: int, history: Sequence[str]) -> list[Record]:
    return [
        Record(
            identifier(f"wave {index + 1:03d}", row.tobytes()),
            f"Wave {index + 1:03d}",
            waves.dt_s,
            Component(row),
            event=Event(f"Suite of seed {seed}"),
            origin="synthetic",
            corrected=True,
            history=tuple(history),
        )
        for index, row in enumerate(waves.acc_gal)
    ]


@dataclass(frozen=True)
class Design:
    """How waves are made from records. The defaults are ours."""

    normalisation: str = "energy"
    window_s: float = PAPER_WINDOW_S
    duration_s: float = 20.0
    dt_s: float = 0.01
    band_hz: tuple[float, float] = BAND_HZ
    harmonics: int | None = None
    at_rest: bool = True

    def spectrum(self, parts: Sequence[Excerpt]) -> PhysicalSpectrum:
        return mean_spectrum(parts, self.window_s, self.normalisation, BAND_HZ[1])

    def waves(
        self, spectrum: PhysicalSpectrum, count: int, seed: int, peak_gal: float = 1.0
    ) -> Waves:
        made = synthesize(
            spectrum,
            count,
            seed,
            dt_s=self.dt_s,
            band_hz=self.band_hz,
            harmonics=self.harmonics,
            at_rest=self.at_rest,
        )
        return _scaled_to_peak(made, peak_gal)

    def describe(self) -> str:
        low_hz, high_hz = self.band_hz
        parts = (
            f"Normalisation {NORMALISATIONS[self.normalisation]}",
            f"window {self.window_s:g} s",
            f"{low_hz:g} to {high_hz:g} Hz",
            f"{self.harmonics or 'enough'} harmonics",
            f"{self.duration_s:g} s at {self.dt_s:g} s",
            "brought to rest" if self.at_rest else "not brought to rest",
        )
        return "; ".join(parts)


PAPER_DESIGN = Design(
    duration_s=12.0, dt_s=0.04, band_hz=(0.01, 10.0), harmonics=100, at_rest=False
)
