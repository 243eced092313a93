"""What headers say of direction, placement and magnitude, and formats that are refused by name."""

import re

import numpy as np
import pytest

from core.io import header
from tests import writers
from tests.conftest import DATA

ROWS = writers.shaking()


def test_a_borehole_without_its_surface(load):
    station = load({f"k{k}": writers.knet(ROWS[k - 1], str(k)) for k in (1, 2, 3)}).station
    assert (station.placement, station.sensor_depth_m) == ("borehole", None)


def test_kiknets_csv_holds_two_sensors(read):
    below, above = read({"a.csv": writers.nied_csv(np.vstack([ROWS / 2, ROWS]))}).records
    assert (below.station.sensor_depth_m, above.station.placement) == (100, "ground")
    assert above.series("ud") == pytest.approx(2 * below.series("ud"), abs=2e-3)


@pytest.mark.parametrize(
    ("name", "location", "expected"),
    [
        ("Lexington Dam - Right Crest", "", "structure"),
        ("Hospital, 6th floor", "", "structure"),
        ("庁舎 8階", "", "structure"),
        ("Office", "Ground Floor: Center", "structure"),
        ("Geotechnical Array", "Depth 30 m", "borehole"),
        ("Treasure Island downhole", "", "borehole"),
        ("Office", "Free Field", "ground"),
        ("Ridgecrest - Fire Station 2", "", None),
        ("Pacoima Dam (upper left abut)", "", None),
        ("Level 2 Type II", "", None),
        ("Downhole Array", "Surface", "ground"),
        ("Hollywood Storage Bldg", "", None),
    ],
)
def test_placement_from_words(name, location, expected):
    assert header.placement(name, location) == expected


@pytest.mark.parametrize(
    "text",
    [
        writers.at2(ROWS[0], station="Test Dam - crest"),
        writers.csmip(ROWS)
        .replace("Deg", "Deg  Location: Roof")
        .replace(" Up", " Up  Location: Roof"),
        writers.cosmos(ROWS, "Basement"),
        writers.smc(ROWS[0], {19: 3}),
        writers.bri(ROWS, "08F"),
    ],
    ids=["at2", "csmip", "cosmos", "smc", "bri"],
)
def test_a_structure_in_each_format_that_can_say_so(load, text):
    assert load(text).station.placement == "structure"


@pytest.mark.parametrize(("magnitude", "scale"), [(7.6, "Mj"), (9.0, "Mw")])
def test_tohokus_magnitude_is_not_jmas(load, magnitude, scale):
    texts = writers.jma(ROWS).replace(",6.2,", f",{magnitude},"), writers.nied_csv(ROWS, magnitude)
    knet = re.sub(r"(?m)^(Mag\. +)\S+", rf"\g<1>{magnitude}", writers.knet(ROWS[0]))
    for record in map(load, (*texts, knet)):
        assert (record.event.magnitude_scale, bool(record.notes)) == (scale, scale == "Mw")


def test_jmas_origin_time(load):
    text = writers.jma(ROWS, start="2024 01 01 16 10 10")
    event = load(text.replace("44259.2", "45292.6738723")).event
    assert event.origin_time.isoformat() == "2024-01-01T16:10:22.600000+09:00"
    assert load(text.replace("44259.2", "45293")).event.origin_time is None


@pytest.mark.parametrize(
    ("name", "label"),
    [("HNZ", "UD"), ("U", "UD"), ("UD1", "UD"), ("WE", "EW"), ("SOUTH", "N180°E")],
)
def test_components_of_an_at2(load, name, label):
    record = load(writers.at2(ROWS[0], name))
    assert [record.label(slot) for slot in record.components] == [label]


def test_a_component_of_no_known_direction_is_flagged(load):
    assert "no direction is stated" in load(writers.at2(ROWS[0], "CH7")).warnings[0]


def test_a_cosmos_v2_keeps_its_velocity_and_displacement(load):
    assert load(writers.cosmos(ROWS)).series("ud", "disp") == pytest.approx(ROWS[2] / 100)


def test_asas_downward_vertical_and_named_axes(load):
    record = load(writers.asa(ROWS, "/-V/S00E;+L/N90W;+T"))
    assert (record.h1.azimuth_deg, record.h2.azimuth_deg) == (180, 270)
    assert np.array_equal(record.series("ud"), -ROWS[2])


def test_a_sac_that_points_down_and_has_its_depth_in_metres(load):
    sac = {"cmpinc": 180.0, "cmpaz": 0.0, "evdp": 12_000.0, "mag": 6.1, "imagtyp": 55}
    record = load(writers.seismic(ROWS[:1], "SAC", letters="Z", sac=sac), unit="gal")
    assert record.series("ud") == pytest.approx(ROWS[0].mean() - ROWS[0], abs=1e-4)
    assert (record.event.depth_km, record.event.magnitude_scale) == (12, "Mw")


def test_an_smc_that_its_agency_has_marked(load):
    assert "problem" in load(writers.smc(ROWS[0], {18: 1})).warnings[0]


@pytest.mark.parametrize(
    ("longitude", "flag"), [(-122.25, ""), (122.25, "taken as western"), (-100.0, "disagree")]
)
def test_an_smcs_positions_are_checked_against_its_distance(load, longitude, flag):
    reals = {3: 37.037, 4: -121.883, 11: 37.52, 12: longitude, 17: 63}
    record = load(writers.smc(ROWS[0], reals_at=reals))
    assert flag in "".join(record.warnings) and bool(flag) == bool(record.warnings)
    assert (round(record.epicentral_km) == 63) == (flag != "disagree")


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xlsx"),
        (b"K\x01" + bytes(14) + b"KMI", "Kinemetrics"),
        (b"000001V 010", "SEED"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"* VOL1DS FILE: 5520/01\n", "BHRC"),
        (b"FILE 1 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:\n", "USC"),
        (b"CORRECTED ACCELEROGRAM IIA001 40.001.0 COMP S00E\n", "Caltech"),
    ],
)
def test_a_known_format_with_no_reader_is_refused_by_name(refusal, start, name):
    message = refusal(start + b" 1.5 2.5\n" * 200)
    assert name in message and "CSMIP" not in message


def sesame(unit="m/s2", channels=("S  N", "S  E", "S  Z"), count=600):
    head = ["SESAME ASCII data format (saf) v. 1", "SAMP_FREQ = 200", f"NDAT = {count:010}"]
    head += [f"UNITS = {unit}", "NORTH_ROT = 20", "# a remark"]
    head += [f"CH{k}_ID = {name}" for k, name in enumerate(channels)]
    return "\n".join([*head, "####---", *(" ".join(map(str, row)) for row in ROWS.T)])


def test_sesame_gives_the_order_the_turn_and_the_unit(load, refusal):
    record = load(sesame())
    assert (record.h1.azimuth_deg, record.h2.azimuth_deg, record.dt_s) == (20, 110, 0.005)
    assert record.series("ud") == pytest.approx(100 * ROWS[2])
    assert load(sesame(channels=())).series("ud") == pytest.approx(100 * ROWS[0])
    assert not load(sesame("counts")).calibrated
    assert load(sesame("counts"), unit="gal").series("h1") == pytest.approx(ROWS[0])
    assert "another quantity" in refusal(sesame("mm/s"))
    assert "cut short" in refusal(sesame(count=700))


@pytest.mark.parametrize("date", ["2020/01/02", "02/01/2020"])
def test_afad_gives_its_station_and_event(load, date):
    text = (DATA / "cases" / "records" / "afad_header.txt").read_text()
    record = load(text.replace("2020/01/02", date))
    event, station = record.event, record.station
    assert (event.size, event.epicentre, event.depth_km) == ("Mw 5.7", (38.1, 30.2), 11)
    assert (station.code, station.longitude_deg, record.warnings) == ("9901", 30.2, ())
    assert f"{event.origin_time:%F %T}" == "2020-01-02 03:04:00"
    assert (record.start_time - event.origin_time).seconds == 5


@pytest.mark.parametrize(("share", "flagged"), [(1.00002, False), (1.01, True)])
def test_geonets_peak_may_differ_by_its_rounding(load, share, flagged):
    text = writers.geonet(writers.shaking(peak=1100))
    text = re.sub(
        r"(?i)(acceleration: +peak +)(\S+)", lambda m: f"{m[1]}{float(m[2]) * share}", text
    )
    assert bool(load(text).warnings) == flagged
