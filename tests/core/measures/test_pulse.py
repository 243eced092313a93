from dataclasses import replace

import numpy as np
import pytest
import pywt
from scipy import signal

from core import InputError, Recipe, read_records
from core.demo.bundled import real_records
from core.measures import axes
from core.measures.pulse import find_pulse, record_pulse
from core.model.fault import Fault, Rectangle
from core.processing.series import along


@pytest.mark.parametrize(
    ("name", "period_s", "angle_deg", "indicator"),
    [("pacoima", 1.61, 26, 7), ("ridgecrest-ccc", 3.68, 40, 10)],
)
def test_the_demos_pulses_are_those_of_a_separate_prototype(name, period_s, angle_deg, indicator):
    found = record_pulse(real_records()[name], Recipe())
    assert found.is_pulse and found.period_s == pytest.approx(period_s, rel=0.05)
    assert (found.angle_deg, found.indicator) == pytest.approx((angle_deg, indicator), abs=2)


@pytest.mark.parametrize("name", ["el-centro", "corralitos", "ridgecrest-tow2", "ridgecrest-clc"])
def test_the_others_have_none(name):
    found = record_pulse(real_records()[name], Recipe())
    assert not found.is_pulse
    assert (found.indicator > 0) == (name == "ridgecrest-clc")  # strong enough, but late


def test_peers_records_are_classed_as_peer_lists_them(shared):
    records = read_records(sorted((shared / "peer").glob("RSN*.AT2"))).records
    found = {record.id.split("-")[0]: record_pulse(record, Recipe()) for record in records}
    assert [name for name in found if found[name].is_pulse] == ["rsn179"] and len(found) == 3
    assert found["rsn179"].period_s == pytest.approx(4.788, rel=0.05)


@pytest.mark.parametrize(
    ("period_s", "angle_deg", "dt_s"), [(0.5, 10, 0.005), (2, 100, 0.02), (11, 155, 0.01)]
)
def test_a_wavelet_hidden_in_noise_is_recovered(period_s, angle_deg, dt_s):
    times_s = np.arange(0, 20 + 8 * period_s, dt_s)
    _, heights, places = pywt.Wavelet("db4").wavefun(level=10)
    pulse = 60 * np.interp((times_s - 3) * 1.4 / period_s, places, heights)
    noise = np.random.default_rng(1).normal(0, 3, (2, times_s.size))
    velocity = np.outer([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))], pulse)
    found = find_pulse(*np.gradient(velocity, dt_s, axis=1) + np.diff(noise, prepend=0), dt_s)
    assert found.is_pulse and found.period_s == pytest.approx(period_s, rel=0.03)
    assert found.angle_deg == pytest.approx(angle_deg, abs=1)
    assert np.corrcoef(found.velocity_cm_s(times_s), pulse)[0, 1] > 0.99


def test_turning_or_resampling_the_sensor_changes_only_the_angle():
    pair = real_records()["pacoima"].horizontal_pair()
    turned = signal.resample_poly([along(pair, 70), along(pair, 160)], 2, 1, axis=1)
    first, second = find_pulse(*pair, 0.01), find_pulse(*turned, 0.005)
    assert second.period_s == first.period_s
    assert second.angle_deg == pytest.approx((first.angle_deg - 70) % 180, abs=0.5)


@pytest.mark.parametrize(
    ("h1_gal", "h2_gal", "dt_s", "cause"),
    [
        (np.ones(50), np.ones(50), 0.01, "too short"),
        (np.zeros(900), np.zeros(900), 0.01, "does not move"),
        (np.ones(900), None, 0.01, "two horizontal"),
        (np.ones(900), np.ones(900), 0, "dt_s must be"),
    ],
)
def test_what_cannot_be_searched_gets_one_sentence(h1_gal, h2_gal, dt_s, cause):
    with pytest.raises(InputError, match=cause):
        find_pulse(h1_gal, h2_gal, dt_s)


def test_a_record_turns_to_its_fault():
    record = real_records()["el-centro"]
    with pytest.raises(InputError, match="no fault"):
        axes.in_fault_axes(record)
    fault = Fault.of([Rectangle(33, -115, 1, record.h1.azimuth_deg, 90, 30, 10)])
    assert axes.off_normal_deg(record, 0) is None
    record = replace(record, event=replace(record.event, fault=fault))
    assert [axes.off_normal_deg(record, angle) for angle in (0, 70, 100)] == [90, 20, 10]
    turned = axes.in_fault_axes(record)
    assert np.abs(turned.series("h1")) == pytest.approx(np.abs(record.series("h2")), abs=1e-6)
