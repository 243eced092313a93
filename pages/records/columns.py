"""Which columns of the table of measures are shown together, and under what headings."""

from typing import NamedTuple

from core.measures import table as measures
from core.measures.direction import PAPER_PERIODS_S
from core.model.message import msg
from core.model.station import PLACEMENTS


class ColumnSet(NamedTuple):
    label: str
    headings: dict[str, str]
    # Whether it needs oscillators, which take most of the time.
    response: bool = False


_DISTANCE = msg("Epicentral (km)")
_PARTS = {
    "h1": msg("H1"),
    "h2": msg("H2"),
    "ud": msg("UD"),
    "larger": msg("Larger horizontal"),
    "composed": msg("Worst direction"),
}


def _peaks(label: str, name: str, unit: str, ratio: str) -> ColumnSet:
    headings = {
        measures.column(name, part): msg("{part} ({unit})", part=words, unit=unit)
        for part, words in _PARTS.items()
    }
    return ColumnSet(label, {**headings, ratio: msg("Worst over larger")})


def _spectrum(label: str, part: str) -> ColumnSet:
    headings: dict[str, str] = {
        measures.column(period, part): msg("SA {period:g} s (gal)", period=period)
        for period in PAPER_PERIODS_S
    }
    return ColumnSet(label, headings, response=True)


COLUMN_SETS = {
    "summary": ColumnSet(
        msg("Summary, larger horizontal"),
        {
            "jma_class": msg("Computed intensity"),
            "pga_recorded_gal": msg("PGA in the file (gal)"),
            "pga_larger_gal": msg("PGA corrected (gal)"),
            "pgv_larger_cm_s": msg("PGV (cm/s)"),
            "epicentral_km": _DISTANCE,
            "flags": msg("Flags"),
        },
    ),
    "pga": _peaks(msg("Peak acceleration, corrected"), "pga", "gal", "r_a"),
    "pgv": _peaks(msg("Peak velocity"), "pgv", "cm/s", "r_v"),
    "pgd": _peaks(msg("Peak displacement"), "pgd", "cm", "r_d"),
    "intensity": ColumnSet(
        msg("Intensity and duration"),
        {
            "jma_class": msg("Computed intensity"),
            "jma_intensity": msg("JMA intensity"),
            "long_period_class": msg("Long-period class"),
            "sva_max_cm_s": msg("Sva (cm/s)"),
            "si_cm_s": msg("SI (cm/s)"),
            "psi_cm_per_sqrt_s": msg("PSI (cm/s^½)"),
            "arias_cm_s": msg("Arias (cm/s)"),
            "significant_duration_s": msg("Duration, 5–95 % (s)"),
        },
        response=True,
    ),
    "sa-composed": _spectrum(msg("Response spectrum, worst direction"), "composed"),
    "sa-larger": _spectrum(msg("Response spectrum, larger horizontal"), "larger"),
    "place": ColumnSet(
        msg("Place and sensor"),
        {
            "station_latitude_deg": msg("Latitude (°)"),
            "station_longitude_deg": msg("Longitude (°)"),
            "placement": msg("Placement"),
            "sensor_depth_m": msg("Sensor depth (m)"),
            "h1_azimuth_deg": msg("H1 (°)"),
            "h2_azimuth_deg": msg("H2 (°)"),
        },
    ),
    "source": ColumnSet(
        msg("Magnitude and distances"),
        {
            "magnitude": msg("Magnitude"),
            "magnitude_scale": msg("Magnitude scale"),
            "epicentral_km": _DISTANCE,
            "hypocentral_km": msg("Hypocentral (km)"),
            "rupture_km": msg("To the fault (km)"),
            "azimuth_deg": msg("Azimuth (°)"),
        },
    ),
    "quality": ColumnSet(
        msg("Correction and quality"),
        {
            "dt_s": msg("Time step (s)"),
            "correction": msg("Correction"),
            "flags": msg("Flags"),
            "notes": msg("Notes"),
        },
    ),
}


def cell(row: measures.Row, name: str) -> float | str | None:
    """A row's value as it is shown. The only horizontal is also the larger one."""
    value = row.get(name)
    if name == "placement":
        return next(words for slug, words in PLACEMENTS.items() if slug == value)
    return row.get(name.replace("_larger_", "_h1_")) if value is None else value
