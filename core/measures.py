"""The table of measures: one row a record, the same on the Records page and from a terminal."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from . import direction
from .correction import Recipe, correct
from .errors import InputError
from .model.message import SEMICOLON, joined, msg
from .model.record import SLOTS, Motion, Record, Slot
from .processing import intensity, quality
from .processing.series import Floats, peak
from .processing.spectra import response_spectra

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


def columns(periods_s: Sequence[float] = direction.PAPER_PERIODS_S) -> list[str]:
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
        *("pga_recorded_gal", "long_period_class", "sva_max_cm_s"),
    ]


def is_pending(row: Row) -> bool:
    """Whether a row holds only its record's description so far."""
    return row.get("notes") is PENDING


def measure(
    record: Record, recipe: Recipe, periods_s: Sequence[float] = direction.PAPER_PERIODS_S
) -> Row:
    ground, corrected = _ground(record, recipe)
    return describe(record) | ground | (_response(corrected, periods_s) if corrected else {})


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
    """The quick columns. A step that fails leaves its columns empty and says why in `flags`."""
    return _ground(record, recipe)[0]


def response_measures(
    record: Record, recipe: Recipe, periods_s: Sequence[float] = KEPT_PERIODS_S
) -> Row:
    """The slow columns, which need oscillators: SA and SI."""
    with suppress(InputError):  # `flags` has the cause
        return _response(correct(record, recipe), periods_s)
    return {}


def _ground(record: Record, recipe: Recipe) -> tuple[Row, Record | None]:
    flags, notes = quality.recording_flags(record), list(record.notes)
    row: Row = {}
    corrected = None
    if record.calibrated:
        row |= _jma(record)
        row["pga_recorded_gal"] = max(map(peak, _horizontals(record).values()), default=None)
        try:
            corrected = correct(record, recipe)
            row["correction"] = recipe.describe(record)
            if quality.drifts(corrected):
                notes.append(msg("the displacement drifts, so PGV and PGD need a correction"))
            row |= _each_component(corrected)
            if corrected.h2 is not None:
                row |= _composed(corrected)
        except InputError as error:
            flags.append(str(error))
    return row | {"notes": joined(notes, SEMICOLON), "flags": joined(flags, SEMICOLON)}, corrected


def _jma(record: Record) -> Row:
    if len(record.components) < 3:
        return {}
    try:
        rows = np.vstack([record.horizontal_pair(), record.series("ud")])
    except InputError:
        return {}  # the composed measures report the same cause
    value = intensity.jma_intensity(rows, record.dt_s)
    if value is None:
        return {}
    return {
        "jma_intensity": intensity.jma_reported(value),
        "jma_intensity_unrounded": value,
        "jma_class": intensity.jma_class(value),
    }


def _horizontals(record: Record) -> dict[Slot, Floats]:
    return {slot: record.series(slot) for slot in record.components if slot != "ud"}


def _each_component(record: Record) -> Row:
    row: Row = {}
    for motion, (name, _, _) in PEAKS.items():
        peaks = {slot: peak(record.series(slot, motion)) for slot in record.components}
        row |= {column(name, slot): value for slot, value in peaks.items()}
        if record.h2 is not None:
            row[column(name, "larger")] = max(peaks["h1"], peaks["h2"])
    if record.h1 is not None:
        stronger = max(_horizontals(record).values(), key=lambda series: series @ series)
        row["arias_cm_s"] = intensity.arias_intensity_cm_s(stronger, record.dt_s)
        if stronger.any():
            row["significant_duration_s"] = intensity.significant_duration_s(stronger, record.dt_s)
    return row


def _composed(record: Record) -> Row:
    row: Row = {}
    for motion, (name, _, ratio) in PEAKS.items():
        found = direction.ground_peaks(record, motion)
        row |= {column(name, "composed"): found.composed, ratio: found.ratio}
    return row


def _response(record: Record, periods_s: Sequence[float]) -> Row:
    row: Row = {}
    try:
        spectra = direction.sa_by_part(record, np.array(periods_s, dtype=float))
        row["si_cm_s"] = intensity.spectrum_intensity_cm_s(record.horizontal_pair(), record.dt_s)
    except InputError:  # no pair that can be rotated
        horizontals = _horizontals(record)
        spectra = {
            slot: response_spectra(acc, record.dt_s, periods_s) for slot, acc in horizontals.items()
        }
        if len(horizontals) == 1:
            row["si_cm_s"] = intensity.spectrum_intensity_cm_s(horizontals["h1"][None], record.dt_s)
    for part, sa in spectra.items():
        row |= {column(t, part): float(value) for t, value in zip(periods_s, sa, strict=True)}
    return row
