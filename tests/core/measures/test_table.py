from dataclasses import FrozenInstanceError

import numpy as np
import pytest

from core import InputError, Recipe, directional_ratios, read_records, rotated_spectra
from core.measures import table as measures
from core.measures.table import measure_record
from core.model.event import Event
from core.model.making import make_record
from core.model.record import Component, Record
from core.model.station import Station
from core.processing import intensity, quality
from core.processing.series import envelope_indices, taper
from core.processing.spectra import ResponseSolver, response_spectra
from pages.server.background import demo_records
from scripts.reference import brute_force_spectra
from tests.core.processing.test_spectra import sine
from tests.writers import shaking


def record_of(*rows, **fields):
    return Record("r", "r", 0.01, *map(Component, rows), **fields)


def test_jma_intensity_of_a_sine():
    wave = sine(1, 0.01)
    row = measure_record(record_of(wave, 0 * wave, 0 * wave), Recipe("smac-band"))
    assert row["jma_intensity_unrounded"] == pytest.approx(4.937, abs=1e-3)
    assert (row["jma_intensity"], row["jma_class"]) == (4.9, "5-lower")


@pytest.mark.parametrize(
    ("value", "shown", "named"),
    [
        (4.494, 4.4, "4"),
        (4.496, 4.5, "5-lower"),
        (0.49, 0.4, "0"),
        (4.995, 5.0, "5-upper"),
        (5.5, 5.5, "6-lower"),
        (6.0, 6.0, "6-upper"),
        (6.5, 6.5, "7"),
    ],
)
def test_jma_rounding_and_classes(value, shown, named):
    assert (intensity.jma_reported(value), intensity.jma_class(value)) == (shown, named)


def test_si_of_a_steady_sine_has_a_closed_form():
    periods = np.linspace(0.1, 2.5, 2000)
    omega, drive = 2 * np.pi / periods, 2 * np.pi
    sv = 100 * drive / np.hypot(omega**2 - drive**2, 0.4 * omega * drive)
    wave = sine(1, 0.01)
    expected = np.trapezoid(sv, periods) / 2.4
    assert intensity.spectrum_intensity_cm_s(ResponseSolver(wave[None], 0.01)) == pytest.approx(
        expected, rel=3e-3
    )
    assert intensity.spectrum_intensity_cm_s(
        ResponseSolver(np.array([0.6 * wave, 0.8 * wave]), 0.01)
    ) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("azimuths", [(0, 90), (67, 337), (10, 70), (0, 10)])
def test_each_components_sa_is_its_own_whatever_the_angle_between_them(azimuths):
    rows = shaking()[:2]
    record = Record("r", "r", 0.01, *map(Component, rows, azimuths), corrected=True)
    found = measure_record(record, Recipe(), [0.25])
    expected = response_spectra(rows, 0.01, [0.25]).ravel()
    assert [found[f"sa_{slot}_0.25s_gal"] for slot in ("h1", "h2")] == pytest.approx(expected)
    assert bool(found["sa_composed_0.25s_gal"]) == ("parallel" not in found["flags"])


def test_psi_is_of_the_horizontal_whose_velocity_has_more_energy():
    # Their velocities are 100/2π and 60/π cm/s high, for 20 s.
    turns = 2 * np.pi * np.arange(2001) * 0.01
    record = make_record(0.01, 100 * np.cos(turns), 60 * np.cos(turns / 2), corrected=True)
    assert measure_record(record)["psi_cm_per_sqrt_s"] == pytest.approx(60 / np.pi * 10**0.5, 1e-3)


def test_arias_and_duration_of_a_sine():
    wave = 100 * np.sin(2 * np.pi * np.arange(2001) * 0.01)
    assert intensity.arias_intensity_cm_s(wave, 0.01) == pytest.approx(
        np.pi / (2 * 980.665) * 100**2 / 2 * 20
    )
    assert intensity.significant_duration_s(wave, 0.01) == pytest.approx(18, abs=0.1)


def test_what_cannot_be_known_is_absent():
    row = measure_record(record_of(shaking()[0]), Recipe())
    assert row["pga_h1_gal"] > 0 and row["sa_h1_1s_gal"] > 0
    unknown = (
        "pga_h2_gal",
        "pga_composed_gal",
        "r_a",
        "jma_intensity",
        "magnitude",
        "epicentral_km",
    )
    assert [row.get(name) for name in unknown] == [None] * len(unknown)
    assert row.keys() <= set(measures.columns())


def test_the_recorded_peak_is_the_files_own_whatever_the_recipe():
    rows = shaking()
    for record, peak in (
        (record_of(*rows), abs(rows[:2]).max()),
        (record_of(rows[1]), abs(rows[1]).max()),
    ):
        row = measure_record(record, Recipe("smac-band", end_s=2))
        assert row["pga_recorded_gal"] == peak != row["pga_h1_gal"]
    vertical = Record("r", "r", 0.01, ud=Component(rows[2]))
    assert measure_record(vertical, Recipe())["pga_recorded_gal"] is None


def test_composed_larger_and_si_are_those_of_all_180_angles():
    record, periods = demo_records()["el-centro"], np.array([0.1, 0.5, 3])
    row = measure_record(record, Recipe(), periods)
    pair, si_periods = record.horizontal_pair(), np.linspace(0.1, 2.5, 25)
    sa = brute_force_spectra(pair, record.dt_s, periods)
    assert [row[measures.column(t, "composed")] for t in periods] == pytest.approx(
        sa.max(axis=1), rel=4e-3
    )
    ratios = directional_ratios(*pair, record.dt_s, periods)
    assert [row[measures.column(t, "larger")] for t in periods] == pytest.approx(
        ratios.sa_larger_gal
    )
    sv = rotated_spectra(*pair, record.dt_s, si_periods, 0.2, "sv")
    assert row["si_cm_s"] == pytest.approx(np.trapezoid(sv.T, si_periods).max() / 2.4, rel=1e-10)


def test_the_long_period_class_is_of_the_unfiltered_record(shared):
    (record,) = read_records(sorted((shared / "peer").glob("RSN763*"))).records
    row = measure_record(record, Recipe("smac-band"))
    assert (row["long_period_class"], row["sva_max_cm_s"]) == (2, pytest.approx(44.20, abs=0.005))


def test_sa_that_the_filter_has_removed_is_noted():
    row = measure_record(record_of(*shaking()), Recipe(), [1, 9])
    assert "SA at 9 s lies outside the usable band" in row["notes"] and row["usable_to_s"] == 8
    assert "usable" not in measures.kept_measures(record_of(*shaking()), Recipe())["notes"]


def test_there_is_no_bearing_to_a_station_on_the_epicentre():
    record = record_of(shaking()[0], station=Station("", "", 35, 139), event=Event("", 6, 35, 139))
    assert measures.describe(record)["azimuth_deg"] is None


@pytest.mark.slow
def test_a_record_at_the_limit_of_samples_gets_its_measures():
    wave = np.random.default_rng(0).standard_normal(2_000_000) / 100
    wave[-16_000:] += sine(1, 0.01)
    row = measure_record(record_of(wave, np.roll(wave, 25)), Recipe(), [1])
    assert (row["sa_composed_1s_gal"], row["flags"]) == (pytest.approx(1005, rel=2e-3), "")


def test_distance_and_azimuth_follow_the_ellipsoid():
    # One degree of the equator is the semi-major axis times π/180.
    record = record_of(
        shaking()[0], station=Station("", "", 0, -179.5), event=Event("", 6, 0, 179.5)
    )
    assert (record.epicentral_km, record.azimuth_deg) == pytest.approx((111.31949, 90))


def spiked():
    wave = shaking()[0]
    wave[40] = 900
    return wave


@pytest.mark.parametrize(
    ("first", "words"),
    [
        (shaking(peak=20 * 980.665)[0] * 1.5, "implausible peak"),
        (np.full(600, 3.0), "H1 is a dead channel"),
        (np.clip(100 * np.sin(np.arange(600) * 0.0628), -66.7, 66.7), "H1 is clipped"),
        (np.clip(100 * np.sin(np.arange(600) * np.pi / 10), -66.7, 66.7), "H1 is clipped"),
        (np.clip(shaking()[0], -45, 45), "H1 is clipped"),
        (spiked(), "H1 has a lone spike"),
    ],
)
def test_suspect_records_are_flagged_and_still_measured(first, words):
    row = measure_record(record_of(first, *shaking()[1:]), Recipe())
    assert words in row["flags"]
    assert row["pga_h2_gal"] > 0


def test_ordinary_records_are_not_flagged(shared):
    folders = [shared / name for name in ("peer", "csmip", "smc", "esm", "layouts", "miniseed")]
    records = [
        *read_records(folders).records,
        *demo_records().values(),
        record_of(sine(1, 0.01)),
        record_of(sine(5, 0.01, 0.3)),
    ]
    assert {
        record.id: flags for record in records if (flags := quality.recording_flags(record))
    } == {}


def test_a_record_is_frozen_and_valid():
    samples = shaking()[0]
    record = record_of(samples)
    samples[0] = 99
    assert record.series("h1")[0] != 99
    with pytest.raises(FrozenInstanceError):
        record.dt_s = 1
    with pytest.raises(ValueError, match="read-only"):
        record.series("h1")[0] = 1
    with pytest.raises(InputError, match="one length"):
        record_of(samples, samples[1:])
    with pytest.raises(InputError, match="latitude 139"):
        Station("", "", 139, 35)


def test_decimation_keeps_the_extremes():
    series = np.random.default_rng(0).standard_normal(30_001)
    kept = envelope_indices(series, 2000)
    assert kept.size <= 2002
    assert {series.argmax(), series.argmin(), 0, 30_000} <= set(kept)


def test_a_period_that_the_sampling_cannot_give_is_noted():
    row = measure_record(Record("r", "r", 0.05, Component(shaking()[0])), Recipe())
    assert row["usable_from_s"] == 0.125
    assert "SA at 0.1 s lies outside the usable band" in row["notes"]


def test_plain_lists_give_the_intensity_and_every_column():
    sine = 100 * np.sin(2 * np.pi * np.arange(9000) * 0.01) * taper(9000, 1500, 1500)
    record = make_record(0.01, sine.tolist(), [0] * 9000, [0] * 10)
    row = measure_record(record, "as-recorded", 1)
    assert row["jma_intensity_unrounded"] == pytest.approx(4.937, abs=0.002)
    assert row["sa_h1_1s_gal"] == pytest.approx(1005, rel=0.003)
    assert list(row) == measures.columns([1]) and row["rupture_km"] is None
    assert "padded with zeros" in row["notes"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: make_record([0, 1, 2], 0.01), "dt_s must be a number"),
        (lambda: make_record(100, [0, 1, 2]), "dt_s must be a number from"),
        (lambda: make_record(0.01, [0, 1], [0, np.nan]), "h2_gal holds nan at sample 2"),
        (lambda: make_record(0.01, np.ones((3, 9))), "h1_gal must be one row"),
        (lambda: make_record(0.01, [0, 1], h1_azimuth_deg="N"), "h1_azimuth_deg"),
        (lambda: measure_record(np.ones(9)), "a record is needed"),
        (lambda: measure_record(make_record(0.01, [0, 1]), "bandpass"), "preset must be one of"),
        (lambda: measure_record(make_record(0.01, [0, 1]), periods_s=["long"]), "periods must"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
