import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe, correct, directional_ratios, read_records
from core.demo.bundled import real_records
from core.io.formats import exported
from core.measures import axes, direction
from core.model.record import Component, Record
from tests.conftest import DATA
from tests.writers import shaking


@pytest.fixture(scope="module")
def gilroy(shared):
    return read_records(sorted((shared / "peer").glob("RSN763*"))).records[0]


@pytest.mark.parametrize("name", ["RSN6", "RSN77", "RSN763"])
def test_ratios_match_a_separate_implementation(name, request):
    bundled = {"RSN6": "el-centro", "RSN77": "pacoima"}
    record = real_records()[bundled[name]] if name in bundled else request.getfixturevalue("gilroy")
    expected = pd.read_csv(DATA / "expected" / "directional.csv").query("record == @name")
    found = directional_ratios(
        record.series("h1"), record.series("h2"), record.dt_s, direction.PAPER_PERIODS_S
    )
    rose = direction.rose(record, "acc")
    ours = vars(found) | {"pga_larger_gal": rose.larger, "pga_composed_gal": rose.composed}
    assert len(expected) == 29
    for quantity, rows in expected.groupby("quantity"):
        assert np.atleast_1d(ours[quantity]) == pytest.approx(rows.value.to_numpy(), rel=0.01), (
            quantity
        )


def test_kawashimas_band_lowers_gilroys_ratio(gilroy):
    assert direction.corrected_ratios(gilroy, Recipe(), in_band=False).r_a == pytest.approx(
        1.247, abs=5e-4
    )
    assert direction.corrected_ratios(gilroy, Recipe(), in_band=True).r_a == pytest.approx(
        1.17, abs=0.01
    )


@given(st.integers(0, 10**6))
def test_ground_ratios_lie_between_one_and_root_two(seed):
    found = directional_ratios(*shaking(300, seed)[:2], 0.01, [0.3])
    assert all(1 <= ratio <= 2**0.5 for ratio in (found.r_a, found.r_v, found.r_d))
    assert found.r_sa[0] >= 1 and found.r_beta[0] >= 1


def test_motion_along_one_line_has_closed_form_ratios():
    wave = shaking()[0]
    found = directional_ratios(wave * np.cos(np.pi / 6), wave * np.sin(np.pi / 6), 0.01, [0.2, 1])
    assert [found.r_a, found.r_d, *found.r_sa] == pytest.approx([1 / np.cos(np.pi / 6)] * 4)
    assert found.r_beta == pytest.approx(1)


def recorded_along(north_east, *azimuths):
    parts = [
        Component(np.cos(np.radians(a)) * north_east[0] + np.sin(np.radians(a)) * north_east[1], a)
        for a in azimuths
    ]
    return Record("r", "r", 0.01, *parts)


@pytest.mark.parametrize("azimuths", [(0, 90), (67, 337), (10, 70), (200, 335)])
def test_horizontals_are_resolved_from_their_azimuths(azimuths):
    ground = shaking()[:2]
    turned = axes.rotated(recorded_along(ground, *azimuths), 0)
    assert np.array([turned.series("h1"), turned.series("h2")]) == pytest.approx(ground, abs=1e-9)


def test_the_worst_direction_is_an_azimuth():
    wave = shaking()[0]
    record = recorded_along(
        np.outer([np.cos(np.radians(36)), np.sin(np.radians(36))], wave), 67, 337
    )
    assert axes.bearing(record, direction.rose(record, "acc").worst_angle_deg) == "N36°E"


def test_kawashimas_statistics_are_as_printed():
    printed = {
        name: (one.mean, one.standard_deviation) for name, one in direction.PAPER_STATISTICS.items()
    }
    assert printed == {
        "r_a": (1.086, 0.079),
        "r_v": (1.083, 0.089),
        "r_d": (1.077, 0.075),
        "r_sa": (1.17, 0.22),
        "r_beta": (1.27, 0.27),
    }
    assert direction.PAPER_LARGEST == {"r_sa": 2.25, "r_beta": 2.75}
    assert direction.AREA_PERIODS_S[[0, -1]].tolist() == [0.1, 3]


def test_rotd50_is_peers_and_stands_beside_shahi_and_bakers_ratios(shared):
    (record,) = read_records(sorted((shared / "peer").glob("RSN8883*"))).records
    peer = pd.read_csv(shared / "expected" / "peer_rsn8883_spectra.csv").query("period_s > 0.05")[
        ::12
    ]
    found = direction.directional_spectra(record, peer.period_s, 0.05, "psa", "linear")
    assert found.rotd50 == pytest.approx(980.665 * peer.psa_rotd50_5pc_g.to_numpy(), rel=0.002)
    published = [1.192, 1.188, 1.206, 1.219, 1.229, 1.241, 1.244, 1.247, 1.265, 1.294]
    assert list(direction.SHAHI_BAKER.values()) == published


def test_a_statistic_is_taken_at_each_period_and_then_averaged():
    found = direction.statistic(np.array([[1.0, 5.0], [3.0, 5.0]]))
    assert (found.mean, found.standard_deviation) == pytest.approx((3.5, 2**0.5 / 2))


def test_the_larger_component_is_one_for_all_periods():
    times = np.arange(4000) * 0.01
    slow, fast = (np.sin(2 * np.pi * times / period) * np.hanning(4000) for period in (2, 0.2))
    # h2 has the higher peak, and h1 the larger area.
    found = directional_ratios(slow, 2 * fast, 0.01, [0.2, 2])
    assert found.r_sa[0] > 10 and found.r_sa[1] == pytest.approx(1, abs=0.05)


def test_a_record_in_kawashimas_band_is_not_filtered_twice():
    record = recorded_along(shaking()[:2], 0, 90)
    once = direction.prepared(record, Recipe(), in_band=True)
    assert direction.prepared(once, Recipe(), in_band=True) is once
    wider = direction.prepared(record, Recipe("smac-band", f_lu_hz=0.2), in_band=True)
    assert wider.usable_band == once.usable_band


def test_what_was_assumed_of_a_pair_is_said():
    square = correct(recorded_along(shaking()[:2], 67, 337), Recipe())
    h1, h2 = (Component(square.series(slot)) for slot in ("h1", "h2"))
    assert not axes.cautions(square)
    assert "not at right angles" in axes.cautions(replace(square, h1=square.h1.facing(30)))[0]
    assert "mirrored" in axes.cautions(replace(square, h2=h2))[0]
    unknown = replace(square, h1=h1, h2=h2)
    assert "orientation is unknown" in axes.rotated(unknown, 30).notes[-1]
    assert np.isnan(axes.azimuths_deg(unknown, np.array([10.0]))).all()
    assert axes.azimuths_deg(square, np.array([150.0])) == [37]


def test_a_rotated_records_files_name_their_angle():
    turned = axes.rotated(recorded_along(shaking()[:2], 0, 90), 35, "normal")
    names = zipfile.ZipFile(io.BytesIO(exported.at2_zip([turned]))).namelist()
    assert names == ["r-fault-normal-35deg_h1.AT2", "r-fault-normal-35deg_h2.AT2"]


def test_records_that_cannot_be_rotated_say_why():
    record = recorded_along(shaking()[:2], 0, 10)
    with pytest.raises(InputError, match="parallel"):
        direction.record_ratios(record, [1])
    with pytest.raises(InputError, match="two horizontal"):
        direction.record_ratios(replace(record, h2=None), [1])
    with pytest.raises(InputError, match="no motion"):
        directional_ratios(np.zeros(9), np.zeros(9), 0.01, [1])
