"""Real files give what their owners say of them."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core import Recipe, read_records
from core.measures.table import measure_record
from core.processing.series import peak
from tests.conftest import DATA


def peaks(record, motion="acc"):
    return {record.label(slot): peak(record.series(slot, motion)) for slot in record.components}


def only(paths, **options):
    found = read_records(paths, **options)
    assert not found.problems
    (record,) = found.records
    assert not record.warnings
    return record


G = 980.665


@pytest.mark.parametrize(
    ("pattern", "expected", "absolute", "relative"),
    [
        ("peer/RSN763*", {"N067°E": 351.6, "N337°E": 320.3}, 0.05, 0),
        ("peer/IELC180.AT2", {"N180°E": 306.8}, 0.05, 0),
        ("peer/NIS090.AT2", {"EW": 493.0}, 0.05, 0),
        ("csmip/CE89146.V1", {"NS": 0.079 * G, "EW": 0.045 * G, "UD": 0.021 * G}, 0.0005 * G, 0),
        ("csmip/CE89146.V2", {"NS": 77.280, "EW": 44.200, "UD": 20.529}, 0.0005, 0),
        ("csmip/LA116TH.RAW", {"NS": 0.143 * G, "EW": 0.200 * G, "UD": 0.060 * G}, 0, 0.03),
        ("csmip/ce36456*", {"NS": 256.231, "EW": 267.957, "UD": 94.805}, 0.0005, 0),
        ("smc/*_a.smc", {"N043°E": 272.3, "N133°E": 222.5, "UD": 84.5}, 0.05, 0),
        ("smc/*_u.smc", {"N043°E": 290.9, "N133°E": 228.4, "UD": 119.8}, 0, 0.03),
        ("esm/*", {"NS": 0.359017, "EW": 0.300022, "UD": 0.202093}, 5e-7, 0),
        ("awkward/ce2*", {"N180°E": 0.091 * G, "EW": 0.058 * G, "UD": 0.042 * G}, 0.0005 * G, 0),
        ("cosmos/Cosmos12*", {"N340°E": 161.962}, 0.0005, 0),
        ("cosmos/*.V2c", {"UD": 6.852}, 0.0005, 0),
        # The header's peak and mean in counts, its µV a count, and its V for 1 g.
        ("cosmos/*.V0c", {"EW": (1033406 - 160916.8) * 0.298024e-6 / 1.2553 * G}, 0.005, 0),
        ("geonet/*.V1A", {"NS": 48.46, "EW": 39.97, "UD": 24.91}, 0.005, 0),
        ("geonet/*.V2A", {"N196°E": 4.16, "N106°E": 19.40, "UD": 2.73}, 0.005, 0),
        ("cwa/*", {"NS": 2.931, "EW": 2.811, "UD": 1.196}, 0.0005, 0),
        ("asa/*", {"NS": 1.22, "EW": 1.19, "UD": 0.47}, 0.005, 0),
        ("itaca/*", {"NS": 506.93293, "EW": 467.564, "UD": 258.50007}, 0.001, 0),
        ("layouts/fixed*", {"N133°E": 221.61}, 0.005, 0),
    ],
)
def test_peaks(shared, pattern, expected, absolute, relative):
    assert peaks(only(sorted(shared.glob(pattern)))) == pytest.approx(
        expected, abs=absolute, rel=relative
    )


@pytest.mark.parametrize(
    ("pattern", "identifier", "magnitude", "origin", "distance_km", "placement", "band_hz"),
    [
        # Identifiers are those of the first release, where it read the file.
        (
            "csmip/ce36456*",
            "parkfield-fault-zone-68eae7f4",
            "ML 6.5",
            "23:42:38",
            41,
            "ground",
            (0.1, 23),
        ),
        (
            "csmip/LA116*",
            "los-angeles-116th-st-cac71da1",
            "Mw 6.7",
            "12:30:55",
            41,
            "ground",
            (None, None),
        ),
        (
            "smc/*_a.smc",
            "apeel-array-2-redwoo-077a5432",
            "Mw 7.1",
            "00:04:00",
            63,
            "ground",
            (0.3125, None),
        ),
        ("esm/*", "hi-ars1-445b183c", "ML 4.6", "16:09:08", 88, "ground", (0.125, 24)),
        ("layouts/jma_ZZ1*", "zz1-124ca8f8", "Mj 6.9", "12:00:00", 63, "ground", (None, None)),
        ("layouts/ZZZ001*", "zzz001-7cbff3a0", "Mj 6.9", "12:00:00", 88, "ground", (None, None)),
        (
            "cosmos/*.V0c",
            "np-8040-ak-anchorage-598d6b26",
            "Mw 7",
            "17:29:29",
            15,
            "structure",
            (None, None),
        ),
        (
            "geonet/*.V2A",
            "wpws-waipawa-distric-cdea9c0c",
            " 4.17",
            "21:15:54",
            13,
            "ground",
            (0.25, 24.5),
        ),
        ("cwa/*", "ecu-chulu-51c54d8c", "ML 6", "23:50:42", 154, "ground", (None, None)),
        ("asa/*", "cup5-idei-patio-5-88a42c6b", "Ms 5.8", "23:58:02", 322, "ground", (None, None)),
    ],
)
def test_what_headers_say(
    shared, pattern, identifier, magnitude, origin, distance_km, placement, band_hz
):
    record = only(sorted(shared.glob(pattern)))
    event, band = record.event, record.usable_band
    assert (record.id, f"{event.magnitude_scale} {event.magnitude:g}") == (identifier, magnitude)
    assert (f"{event.origin_time:%H:%M:%S}", round(record.epicentral_km)) == (origin, distance_km)
    assert (record.station.placement, (band.low_hz, band.high_hz)) == (
        placement,
        pytest.approx(band_hz),
    )


@pytest.mark.parametrize(
    ("pattern", "identifier"),
    [
        ("peer/RSN763*", "rsn763-gilroy-gavila-1e1f1891"),
        ("sac/*", "cj-t001230-f5be3779"),
        ("layouts/fixed*", "fixed-width-10f7-2-ffa2ab14"),
        ("cases/records/peak_near_end.csv", "peak-near-end-ff6c3635"),
    ],
)
def test_released_identifiers_are_kept(shared, pattern, identifier):
    assert only(sorted(shared.glob(pattern))).id == identifier


def test_clocks_that_a_header_gives_in_pieces(shared):
    geonet, asa = only(sorted(shared.glob("geonet/*.V2A"))), only(shared / "asa")
    # The header has the peak 43.68 s after the recording began, at 21:15:17.
    peak_s = np.abs(geonet.series("h2")).argmax() * geonet.dt_s
    assert f"{geonet.start_time + timedelta(seconds=peak_s - 43.68 + 1e-3):%T}" == "21:15:17"
    assert f"{asa.start_time:%F %T}" == "2004-01-02 00:00:01"


def test_a_v2_keeps_its_agencys_velocity_and_displacement(shared):
    record = only(shared / "csmip" / "ce36456p_CE36456.V2")
    assert (peaks(record, "vel")["EW"], peaks(record, "disp")["EW"]) == (28.253, 5.449)
    assert (record.event.magnitude, record.event.depth_km, record.station.longitude_deg) == (
        6.5,
        9,
        -120.458,
    )


def test_a_zip_gives_its_record_and_passes_over_its_spectra(shared):
    found = read_records(shared / "csmip" / "sylmar_1987.zip")
    assert peaks(found.records[0])["EW"] == 50.298
    assert not found.problems and "V3" in found.skipped[0].message


def test_a_displacement_is_refused(shared):
    found = read_records(sorted((shared / "peer").glob("IELC180.*")))
    (problem,) = found.problems
    assert problem.file.endswith("IELC180.DT2") and "displacement" in problem.message
    assert len(found.records) == 1


def test_film_records_say_what_was_done_to_them(shared):
    record = only(sorted(shared.glob("smc/*_u.smc")))
    assert not record.corrected and "Resampled" in record.history[1]
    assert any("stray values past the declared count" in note for note in record.notes)


def test_japanese_layouts(shared):
    found = read_records(shared / "layouts")
    assert not found.problems
    for expected in pd.read_csv(DATA / "expected" / "layouts.csv").itertuples():
        (record,) = [
            record
            for record in found.records
            if expected.record in (record.name, record.station.code)
        ]
        row = measure_record(record, Recipe("as-recorded"))
        names = (
            "dt_s",
            "samples",
            "pga_h1_gal",
            "pga_h2_gal",
            "pga_ud_gal",
            "pga_composed_gal",
            "jma_intensity_unrounded",
        )
        assert [row[name] for name in names] == pytest.approx(expected[2:], abs=1e-3)
    by_name = {record.name: record for record in found.records}
    assert by_name["ZZZH01 borehole"].station.sensor_depth_m == 107.5
    assert by_name["ZZZ001"].start_time.isoformat() == "2020-04-01T12:00:16+09:00"
    assert by_name["ZZ1 架空市本町"].station.latitude_deg == 35.5
    assert by_name["ZZ1 架空市本町"].event.latitude_deg == 36
    assert (
        next(record for record in found.records if record.station.code == "99001").epicentral_km
        is None
    )


def test_a_real_knet_file_matches_its_header():
    import obspy

    record = only(Path(obspy.__file__).parent / "io" / "nied" / "tests" / "data" / "test.knet")
    assert peaks(record) == pytest.approx({"EW": 4.383}, abs=1e-3)


def test_miniseed_through_stationxml_agrees_with_obspys_own_calibration(shared):
    import obspy

    folder = shared / "miniseed" / "pleasant_hill_2019"
    found = read_records(folder)
    assert len(found.records) == 11 and not found.problems
    for record in found.records:
        stream = obspy.read(folder / f"{record.station.code}.*.mseed", format="MSEED").detrend(
            "demean"
        )
        stream.remove_sensitivity(
            obspy.read_inventory(folder / f"{record.station.code}.xml", format="STATIONXML")
        )
        assert sorted(peaks(record).values()) == pytest.approx(sorted(100 * np.abs(stream.max())))
    assert found.records[0].h1.azimuth_deg == 15


def test_sac_waits_for_a_unit_and_loses_gravity(shared):
    assert not only(shared / "sac").calibrated
    assert peaks(only(shared / "sac", unit="g")) == pytest.approx(
        {"NS": 18.793, "EW": 20.674, "UD": 9.296}, abs=1e-3
    )


def test_array_counts_load_without_a_unit(shared):
    found = read_records(shared / "array")
    assert [record.calibrated for record in found.records] == [False] * 9
    assert measure_record(found.records[0], Recipe()).get("pga_h1_gal") is None
