from dataclasses import replace

import numpy as np
import pytest

from core import InputError
from core.model.record import Component, Record
from core.model.station import Station
from core.project.edits import edited, in_words, keeping_right_angles
from tests import writers

NORTH, EAST, _ = writers.shaking()
RECORD = Record("a", "A", 0.01, Component(NORTH, 0), Component(EAST, 90))


@pytest.mark.parametrize(
    ("typed", "azimuths"),
    [
        ({"h1.azimuth_deg": 40.0}, (40, 130)),
        ({"h2.azimuth_deg": 20.0}, (290, 20)),
        ({"h2.azimuth_deg": 270.0}, (0, 270)),
        ({"h1.azimuth_deg": None}, (None, None)),
    ],
)
def test_one_azimuth_turns_the_whole_sensor(typed, azimuths):
    turned = edited(RECORD, keeping_right_angles([RECORD], typed))
    assert (turned.h1.azimuth_deg, turned.h2.azimuth_deg) == azimuths and not turned.warnings
    assert np.hypot(*turned.horizontal_pair()) == pytest.approx(np.hypot(NORTH, EAST))


def test_a_pair_skewed_on_purpose_is_flagged():
    typed = {"h1.azimuth_deg": 40.0, "h2.azimuth_deg": 90.0}
    assert "50° apart" in edited(RECORD, keeping_right_angles([RECORD], typed)).warnings[0]


def test_pairs_of_both_hands_need_both_azimuths():
    mirrored = replace(RECORD, h2=Component(EAST, 270))
    with pytest.raises(InputError, match="both azimuths"):
        keeping_right_angles([RECORD, mirrored], {"h1.azimuth_deg": 10.0})


@pytest.mark.parametrize(
    ("name", "station", "renamed"),
    [
        ("ABCH01 borehole", Station("ABCH01"), "Wajima borehole"),
        ("ABCH01 surface", Station("ABCH01"), "Wajima surface"),
        ("ZZ1 架空市", Station("ZZ1", "架空市"), "Wajima"),
        ("columns", Station(), "Wajima"),
    ],
)
def test_a_renamed_station_keeps_its_sensors_apart(name, station, renamed):
    record = replace(RECORD, name=name, station=station)
    assert edited(record, {"station.name": "Wajima"}).name == renamed


def test_a_wrong_unit_and_step_are_mended_only_in_plain_numbers():
    mended = edited(replace(RECORD, read_as_unit="g"), {"unit": "m/s2", "dt_s": 0.005})
    assert mended.series("h1") == pytest.approx(NORTH / 9.80665) and mended.dt_s == 0.005
    assert mended.history == ("Unit given as m/s2", "Time step changed from 0.01 to 0.005 s")
    assert edited(RECORD, {"unit": "g", "dt_s": 0.005}).digest == RECORD.digest


@pytest.mark.parametrize(
    "edits", [{"station.stated_placement": "attic"}, {"event.magnitude_scale": "M"}, {"id": "b"}]
)
def test_an_impossible_edit_is_refused(edits):
    with pytest.raises(InputError):
        edited(RECORD, edits)


def test_edits_in_words():
    assert in_words({"event.magnitude": 7.0, "station.stated_placement": "structure"}) == [
        "Magnitude set by hand to 7",
        "Placement set by hand to On a structure",
    ]
