"""Records side by side: one component of each, on one clock, and against a design spectrum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeAlias

import numpy as np

from ..errors import InputError
from ..model.message import msg
from ..model.record import Motion, Record
from ..processing.intensity import significant_duration_s
from ..processing.series import Floats, along, arrival_index, energy_fraction
from ..processing.smoothing import smoothed_amplitude
from ..processing.spectra import ResponseSolver
from .axes import FAULT_AXES, bearing, in_fault_axes
from .direction import zero_azimuth_deg
from .yielding import Structure, YieldingResponse, ductility_spectrum

Part: TypeAlias = Literal["larger", "composed", "ns", "ew", "normal", "parallel", "ud"]
Alignment: TypeAlias = Literal["clock", "arrival", "start"]

# Close steps, with the periods that people quote among them.
PERIODS_S = np.union1d(np.geomspace(0.05, 10, 130).round(3), [0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5])
STRENGTH_PERIODS_S = np.geomspace(0.1, 5, 40).round(3)
FREQUENCIES_HZ = np.geomspace(0.05, 50, 400)
_ARRIVAL_SHARE = 0.01
# Records that start further apart than this do not share a clock.
_ONE_CLOCK_S = 900.0


@dataclass(frozen=True)
class Clock:
    """Each record's first sample on the common axis. `zero` is the moment of 0 s, if it has one."""

    alignment: Alignment
    starts_s: tuple[float, ...]
    zero: datetime | None = None
    from_origin: bool = False


def rows(record: Record, part: Part, motion: Motion = "acc") -> Floats:
    """One row; for "larger" each recorded horizontal, and for "composed" a pair at right angles.

    Without azimuths, H1 stands for NS and H2 for EW.
    """
    record.require_unit()
    if part == "ud":
        if record.ud is None:
            raise InputError(msg("it has no vertical component"))
        return record.series("ud", motion)[None]
    if record.h1 is None:
        raise InputError(msg("it has no horizontal component"))
    if part in FAULT_AXES:
        return in_fault_axes(record, part).series("h1", motion)[None]
    if part == "larger":
        return np.array([record.series(slot, motion) for slot in record.horizontals])
    turn_deg = (90 if part == "ew" else 0) - zero_azimuth_deg(record)
    if record.h2 is not None:
        pair = record.horizontal_pair(motion)
        return pair if part == "composed" else along(pair, turn_deg)[None]
    if part != "composed" and turn_deg % 180:
        raise InputError(msg("its only horizontal is {name}", name=record.label("h1")))
    return record.series("h1", motion)[None] * (-1 if part != "composed" and turn_deg % 360 else 1)


def stand_in(record: Record, part: Part) -> str:
    """The recorded component that is used in place of `part`, or nothing."""
    if part == "ud" or record.h1 is None:
        return ""
    if part in ("larger", "composed"):
        return record.label("h1") if record.h2 is None else ""
    return "" if record.is_oriented else "H2" if part == "ew" else "H1"


@dataclass(frozen=True, eq=False)
class Waveform:
    """`direction` names the component, or the bearing, that holds a pair's largest peak."""

    values: Floats
    direction: str = ""


def waveform(record: Record, part: Part, motion: Motion) -> Waveform:
    found = rows(record, part, motion)
    if len(found) == 1:
        return Waveform(found[0], stand_in(record, part))
    if part == "larger":
        row = int(np.abs(found).max(axis=1).argmax())
        return Waveform(found[row], record.label(record.horizontals[row]))
    first, second = found[:, (found**2).sum(axis=0).argmax()]
    zero_deg = zero_azimuth_deg(record)
    azimuth_deg = (float(np.degrees(np.arctan2(second, first))) + zero_deg) % 180
    name = f"N{azimuth_deg:.0f}°E" if record.is_oriented else f"H1+{azimuth_deg:.0f}°"
    return Waveform(along(found, azimuth_deg - zero_deg), name)


def clock(records: Sequence[Record], part: Part, alignment: Alignment) -> Clock:
    """Real time where the records share one; failing that they meet where shaking arrives."""
    starts = [record.start_time for record in records if record.start_time]
    together = len(starts) == len(records) and _apart_s(max(starts), min(starts)) <= _ONE_CLOCK_S
    if alignment == "clock" and together:
        origins = [record.event.origin_time for record in records if record.event.origin_time]
        # A time on the whole minute is NIED's, which says nothing of the seconds.
        exact = {origin for origin in origins if origin.second or origin.microsecond}
        one_event = len({record.event.id for record in records}) == 1 and len(exact) == 1
        from_origin = one_event and _apart_s(min(exact), min(starts)) <= _ONE_CLOCK_S
        zero = min(exact) if from_origin else min(starts)
        return Clock(
            "clock", tuple((start - zero).total_seconds() for start in starts), zero, from_origin
        )
    if alignment == "start":
        return Clock("start", tuple(record.offset_s for record in records))
    sizes = (np.linalg.norm(rows(record, part), axis=0) for record in records)
    arrivals = (arrival_index(size, _ARRIVAL_SHARE) for size in sizes)
    return Clock(
        "arrival", tuple(-k * record.dt_s for k, record in zip(arrivals, records, strict=True))
    )


def shaking_span_s(times_s: Sequence[Floats], series: Sequence[Floats]) -> tuple[float, float]:
    """The time that holds all but a thousandth of every series' energy, with a margin."""
    pairs = list(zip(times_s, series, strict=True))
    start_s = min(times[arrival_index(values, 0.0002)] for times, values in pairs)
    end_s = max(times[arrival_index(values, 0.9992)] for times, values in pairs)
    margin_s = max(0.2 * (end_s - start_s), 2)
    first_s, last_s = min(times[0] for times in times_s), max(times[-1] for times in times_s)
    return float(max(start_s - margin_s, first_s)), float(min(end_s + margin_s, last_s))


def _apart_s(first: datetime, other: datetime) -> float:
    return abs((first - other).total_seconds())


@dataclass(frozen=True, eq=False)
class Husid:
    """One component's acceleration, and the time from 5 to 95 % of its energy."""

    acc_gal: Floats
    duration_s: float

    @property
    def shares(self) -> Floats:
        """The share of the energy that has arrived by each sample."""
        return energy_fraction(self.acc_gal)


def husid(record: Record, part: Part) -> Husid:
    """Of a pair it is the stronger horizontal's, as in the table of measures."""
    found = rows(record, part)
    acc_gal = found[0] if len(found) == 1 else record.series(record.stronger_horizontal)
    return Husid(acc_gal, significant_duration_s(acc_gal, record.dt_s))


def fourier_gal_s(record: Record, part: Part, bandwidth_hz: float) -> Floats:
    """Smoothed amplitude at `FREQUENCIES_HZ`, and NaN past the Nyquist frequency.

    "larger" takes the larger horizontal at each frequency, and "composed" √(H1² + H2²).
    """
    found = rows(record, part)
    groups = found[:, None] if part == "larger" else found[None]
    amplitudes = [
        smoothed_amplitude(group, record.dt_s, bandwidth_hz, FREQUENCIES_HZ) for group in groups
    ]
    return np.asarray(np.max(amplitudes, axis=0))


def response(record: Record, part: Part, damping: float, quantity: str) -> Floats:
    """One of "sa" in gal, "sv" or "psv" in cm/s, or "sd" in cm, at `PERIODS_S`.

    "larger" takes the larger horizontal at each period, and "composed" the worst direction.
    """
    if quantity == "psv":
        return response(record, part, damping, "sd") * 2 * np.pi / PERIODS_S
    solver = ResponseSolver(rows(record, part), record.dt_s)
    is_pair = part == "composed" and record.h2 is not None
    peaks = solver.pair_peaks if is_pair else solver.peaks
    return peaks(PERIODS_S, damping, quantity).max(axis=0)


def yielding(record: Record, part: Part, structure: Structure) -> tuple[YieldingResponse, str]:
    """A structure's response, and its direction: of a pair, that of the greatest ductility."""
    found, dt_s = rows(record, part), record.dt_s
    if len(found) == 1:
        return structure.response(found[0], dt_s), stand_in(record, part)
    if part == "composed":
        angle_deg = int(structure.ductility_all_round(found, dt_s).argmax())
        return structure.response(along(found, angle_deg), dt_s), bearing(record, angle_deg)
    responses = [
        (structure.response(found[row], dt_s), record.label(record.horizontals[row]))
        for row in _moving(found)
    ]
    return max(responses, key=lambda named: named[0].ductility)


def strengths(record: Record, part: Part, ductility: float, hardening: float) -> Floats:
    """The yield coefficient for a ductility at `STRENGTH_PERIODS_S`: of a pair, the larger."""
    found = rows(record, part)
    spectra = (
        ductility_spectrum(
            found[row], record.dt_s, STRENGTH_PERIODS_S, ductility, hardening=hardening
        )
        for row in _moving(found)
    )
    return np.max([spectrum.yield_coefficient for spectrum in spectra], axis=0)


def _moving(found: Floats) -> list[int]:
    """The rows that are not dead, or else the first, which is then refused as silent."""
    return np.flatnonzero(found.any(axis=1)).tolist() or [0]


def from_sa(sa_gal: Floats, periods_s: Floats, quantity: str) -> Floats:
    """A design spectrum or a law as another quantity, taking its SA for ω²·Sd.

    >>> from_sa(np.array([628.3]), np.array([1.0]), "psv").round().tolist()
    [100.0]
    """
    return sa_gal * (periods_s / (2 * np.pi)) ** {"sa": 0, "sv": 1, "psv": 1, "sd": 2}[quantity]


@dataclass(frozen=True)
class Excess:
    """A spectrum over a target: the spans of period where it is above, and its largest ratio."""

    spans_s: tuple[tuple[float, float], ...]
    ratio: float
    period_s: float


def excess(record: Record, sa_gal: Floats, target_gal: Floats) -> Excess | None:
    """Both are at `PERIODS_S`. Only usable periods count; None if the target covers none."""
    ratios = np.where(record.is_usable(PERIODS_S), sa_gal / target_gal, np.nan)
    if np.isnan(ratios).all():
        return None
    edges = np.flatnonzero(np.diff(ratios > 1, prepend=False, append=False)).reshape(-1, 2)
    spans_s = tuple((float(PERIODS_S[first]), float(PERIODS_S[end - 1])) for first, end in edges)
    worst = np.nanargmax(ratios)
    return Excess(spans_s, float(ratios[worst]), float(PERIODS_S[worst]))


def excesses(
    records: Mapping[str, Record], spectra_gal: Sequence[Floats], target_gal: Floats
) -> dict[str, Excess]:
    """By name and with the worst first, each record that the target's periods can judge."""
    pairs = zip(records.items(), spectra_gal, strict=True)
    judged = ((name, excess(record, sa_gal, target_gal)) for (name, record), sa_gal in pairs)
    known = [(name, found) for name, found in judged if found]
    return dict(sorted(known, key=lambda item: -item[1].ratio))
