"""The table of measures: one row a record, the same on the Records page and from a terminal."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..correction import Recipe, correct
from ..correction.recipe import as_recipe
from ..errors import InputError
from ..model.making import as_records
from ..model.message import SEMICOLON, joined, msg
from ..model.record import SLOTS, Component, Motion, Record
from ..processing import intensity, quality
from ..processing.long_period import long_period_motion
from ..processing.series import Floats, integrate, peak
from ..processing.spectra import ResponseSolver, as_periods
from .direction import AREA_PERIODS_S, PAPER_PERIODS_S, ground_peaks, kawashimas_larger

# What cannot be known is absent or None, never zero.
Row: TypeAlias = dict[str, float | str | None]

PEAKS: dict[Motion, tuple[str, str, str]] = {
    "acc": ("pga", "gal", "r_a"),
    "vel": ("pgv", "cm_s", "r_v"),
    "disp": ("pgd", "cm", "r_d"),
}
# The dashboard keeps SA at these periods for every record, so that choosing one costs nothing.
KEPT_PERIODS_S = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0)
PENDING = msg("its measures are still to come")
_SPECTRAL_PARTS = ("h1", "h2", "larger", "composed")


def column(measure: str | float, part: str) -> str:
    """The column of a peak ("pga", "pgv", "pgd"), or of SA at a period in s.

    >>> column("pgv", "larger"), column(0.5, "composed")
    ('pgv_larger_cm_s', 'sa_composed_0.5s_gal')
    """
    if isinstance(measure, str):
        unit = next(unit for name, unit, _ in PEAKS.values() if name == measure)
        return f"{measure}_{part}_{unit}"
    return f"sa_{part}_{measure:g}s_gal"


def columns(periods_s: Sequence[float] = PAPER_PERIODS_S) -> list[str]:
    """The exported columns in their order. A new one goes last, since scripts may count them."""
    parts = (*SLOTS, "larger", "composed")
    return [
        *("record", "station", "sensor_depth_m", "event", "magnitude", "epicentral_km", "dt_s"),
        *(column(name, part) for name, _, _ in PEAKS.values() for part in parts),
        *("r_a", "r_v", "r_d", "jma_intensity", "jma_intensity_unrounded", "jma_class"),
        *("si_cm_s", "arias_cm_s", "significant_duration_s"),
        *(column(period, part) for part in _SPECTRAL_PARTS for period in periods_s),
        *("station_name", "station_latitude_deg", "station_longitude_deg"),
        *("event_latitude_deg", "event_longitude_deg", "focal_depth_km", "azimuth_deg"),
        *("h1_azimuth_deg", "h2_azimuth_deg", "samples", "origin", "correction", "notes", "flags"),
        *("event_id", "magnitude_scale", "placement"),
        *("hypocentral_km", "rupture_km", "joyner_boore_km"),
        *("pga_recorded_gal", "long_period_class", "sva_max_cm_s", "usable_from_s", "usable_to_s"),
        "psi_cm_per_sqrt_s",
    ]


def is_pending(row: Row) -> bool:
    """Whether a row holds only its record's description so far."""
    return row.get("notes") is PENDING


def measure_record(
    record: Record, recipe: Recipe | str = "auto", periods_s: ArrayLike = PAPER_PERIODS_S
) -> Row:
    """A record's row of the table of measures, as the Records page and `yure-measure` give it.

    Args:
        record: From `read_records` or `make_record`.
        recipe: Its correction, or the name of a preset. JMA's intensity and long-period class are
            always of the record as it came.
        periods_s: The periods at which 5 % SA is wanted.

    Returns:
        A dict with the table's columns as its keys. What cannot be known is None: the intensity
        needs three components, so give zeros for any that did not move. Where a step fails,
        `flags` says why.

    >>> from ..model.making import make_record
    >>> sine = 100 * np.sin(2 * np.pi * np.arange(6000) * 0.01)
    >>> measure_record(make_record(0.01, sine, 0 * sine, 0 * sine))["jma_class"]
    '5-lower'
    """
    (record,), periods = as_records([record]), as_periods(periods_s).tolist()
    row = describe(record) | _of_motion(record, as_recipe(recipe), periods, periods)
    return dict.fromkeys(columns(periods)) | row


def describe(record: Record) -> Row:
    """The columns that do not depend on the samples."""
    station, event = record.station, record.event
    return {
        "record": record.id,
        "station": station.code or station.name or record.name,
        "station_name": station.name,
        "sensor_depth_m": station.sensor_depth_m,
        "station_latitude_deg": station.latitude_deg,
        "station_longitude_deg": station.longitude_deg,
        "event": event.label,
        "magnitude": event.magnitude,
        "event_latitude_deg": event.latitude_deg,
        "event_longitude_deg": event.longitude_deg,
        "focal_depth_km": event.depth_km,
        **vars(record.distances),
        # From the epicentre to a station that stands on it there is no bearing.
        "azimuth_deg": record.azimuth_deg if record.epicentral_km else None,
        "h1_azimuth_deg": record.h1.azimuth_deg if record.h1 else None,
        "h2_azimuth_deg": record.h2.azimuth_deg if record.h2 else None,
        "dt_s": record.dt_s,
        "samples": record.samples,
        "origin": record.origin,
        "event_id": event.id,
        "magnitude_scale": event.magnitude_scale,
        "placement": station.placement,
    }


def ground_measures(record: Record, recipe: Recipe) -> Row:
    """The quick columns, which need no oscillators."""
    return _of_motion(record, recipe, PAPER_PERIODS_S, None)


def kept_measures(record: Record, recipe: Recipe) -> Row:
    """Every column that depends on the samples, with SA at `KEPT_PERIODS_S`."""
    return _of_motion(record, recipe, PAPER_PERIODS_S, KEPT_PERIODS_S)


def spectral_measures(record: Record, recipe: Recipe, periods_s: Sequence[float]) -> Row:
    """The SA columns alone. Empty if the record cannot be corrected, which `flags` reports."""
    with suppress(InputError):
        return _response(correct(record, recipe), periods_s, with_si=False)
    return {}


def _of_motion(
    record: Record, recipe: Recipe, tabled_s: Sequence[float], solved_s: Sequence[float] | None
) -> Row:
    """The columns that need the samples, with SA at `solved_s` (None skips all oscillators).

    The notes name those of `tabled_s`, the periods that users see, which are not usable.
    """
    flags, notes = quality.recording_flags(record), list(record.notes)
    row: Row = {}
    if record.calibrated:
        row |= _unfiltered(record, with_response=solved_s is not None)
        try:
            corrected = _integrated(correct(record, recipe))
            notes = _notes(corrected, tabled_s)
            row["correction"] = recipe.describe(record)
            row["usable_from_s"], row["usable_to_s"] = corrected.usable_periods_s
            row |= _each_component(corrected)
            if solved_s is not None:
                row |= _response(corrected, solved_s, with_si=True)
            if corrected.h2 is not None:
                row |= _composed(corrected)
        except InputError as error:
            flags.append(str(error))
    return row | {"notes": joined(notes, SEMICOLON), "flags": joined(flags, SEMICOLON)}


def _integrated(record: Record) -> Record:
    """The record with its velocity and displacement stored, since several measures need each."""
    parts: dict[str, Any] = {}
    for slot, part in record.components.items():
        if part.published is None:
            velocity = part.series("vel", record.dt_s)
            motions = np.stack([velocity, integrate(velocity, record.dt_s)])
            motions.flags.writeable = False
            parts[slot] = Component(part.acc_gal, part.azimuth_deg, motions)
    return replace(record, **parts)


def _notes(corrected: Record, periods_s: Sequence[float]) -> list[str]:
    notes = list(corrected.notes)
    if quality.drifts(corrected):
        notes.append(msg("the displacement drifts, so PGV and PGD need a correction"))
    if outside := [f"{t:g}" for t in periods_s if not corrected.is_usable(t)]:
        notes.append(msg("SA at {periods} s lies outside the usable band", periods=joined(outside)))
    return notes


def _pair(record: Record) -> Floats | None:
    """The horizontals at right angles, or None. `_composed` reports the reason as a flag."""
    with suppress(InputError):
        return record.horizontal_pair()
    return None


def _unfiltered(record: Record, with_response: bool) -> Row:
    """What the agencies work out from the whole record, before any correction."""
    peaks_gal = [peak(record.series(slot)) for slot in record.horizontals]
    row: Row = {"pga_recorded_gal": max(peaks_gal, default=None)}
    if (pair := _pair(record)) is None:
        return row
    if with_response:
        motion = long_period_motion(pair[0], pair[1], record.dt_s)
        row |= {"long_period_class": motion.level, "sva_max_cm_s": motion.largest_cm_s}
    if record.ud is not None:
        value = intensity.jma_intensity(np.vstack([pair, record.series("ud")]), record.dt_s)
        if value is not None:
            row["jma_intensity"] = intensity.jma_reported(value)
            row |= {"jma_intensity_unrounded": value, "jma_class": intensity.jma_class(value)}
    return row


def _each_component(record: Record) -> Row:
    row: Row = {}
    for motion, (name, _, _) in PEAKS.items():
        peaks = {slot: peak(record.series(slot, motion)) for slot in record.components}
        row |= {column(name, slot): value for slot, value in peaks.items()}
        if record.h2 is not None:
            row[column(name, "larger")] = max(peaks["h1"], peaks["h2"])
    if record.h1 is not None:
        stronger = record.series(record.stronger_horizontal)
        row["arias_cm_s"] = intensity.arias_intensity_cm_s(stronger, record.dt_s)
        row["psi_cm_per_sqrt_s"] = max(
            intensity.velocity_psi(record.series(slot, "vel"), record.dt_s)
            for slot in record.horizontals
        )
        if stronger.any():
            row["significant_duration_s"] = intensity.significant_duration_s(stronger, record.dt_s)
    return row


def _composed(record: Record) -> Row:
    row: Row = {}
    for motion, (name, _, ratio) in PEAKS.items():
        found = ground_peaks(record, motion)
        row |= {column(name, "composed"): found.composed, ratio: found.ratio}
    return row


def _response(record: Record, periods_s: Sequence[float], with_si: bool) -> Row:
    pair, slots = _pair(record), record.horizontals
    if not slots:
        return {}
    spectra: dict[str, Floats]
    if pair is None:
        ground = ResponseSolver(np.array([record.series(slot) for slot in slots]), record.dt_s)
        spectra = dict(zip(slots, ground.peaks(periods_s), strict=True))
    else:
        ground, solved_s = ResponseSolver(pair, record.dt_s), np.union1d(periods_s, AREA_PERIODS_S)
        sa = ground.pair_peaks(solved_s, along_deg=(0, record.spread_deg))
        larger, asked = kawashimas_larger(sa[1:], solved_s), np.searchsorted(solved_s, periods_s)
        composed, h1, h2 = sa[:, asked]
        spectra = {"h1": h1, "h2": h2, "larger": larger[asked], "composed": composed}
    row: Row = {
        column(period_s, part): value
        for part, values in spectra.items()
        for period_s, value in zip(periods_s, values.tolist(), strict=True)
    }
    if with_si and (pair is not None or len(slots) == 1):
        row["si_cm_s"] = intensity.spectrum_intensity_cm_s(ground)
    return row
