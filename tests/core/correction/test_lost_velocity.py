import numpy as np
import pytest

from core import Recipe, correct, make_record
from core.correction.lost_velocity import lost_velocity
from core.demo.bundled import real_records
from core.processing.series import integrate, peak


def above_a_rupture(shift_gal):
    """El Centro between quiet ends, with a fling of 3 m and a tilt. Also its true PGV."""
    rows = np.pad(real_records()["el-centro"].horizontal_pair(), ((0, 0), (1500, 13000)))
    times_s = np.arange(rows.shape[1]) * 0.01
    rows[0] += 2 * np.pi * 300 / 7**2 * np.sin(2 * np.pi * np.clip((times_s - 16) / 7, 0, 1))
    noise = np.random.default_rng(0).normal(2, 0.01, rows.shape) + shift_gal * (times_s > 24)
    return make_record(0.01, *(rows + noise)), peak(integrate(rows[0], 0.01))


def test_a_fling_that_the_default_cuts_is_found_and_a_lower_corner_restores_most_of_it():
    record, true_cm_s = above_a_rupture(0.05)
    lost = lost_velocity(record, Recipe())
    assert lost.slot == "h1" and lost.unfiltered_cm_s == pytest.approx(true_cm_s, rel=0.02)
    assert lost.filtered_cm_s < 0.9 * true_cm_s
    restored_cm_s = peak(correct(record, lost.better).series("h1", "vel"))
    assert 0 < true_cm_s - restored_cm_s < (true_cm_s - lost.filtered_cm_s) / 2
    assert lost_velocity(record, lost.better) is None


def test_more_noise_allows_less():
    quiet, tilted = (lost_velocity(above_a_rupture(gal)[0], Recipe()) for gal in (0.05, 1))
    assert quiet.better.high_pass_hz < tilted.better.high_pass_hz


@pytest.mark.parametrize("name", ["pacoima", "ridgecrest-tow2"])
def test_drift_is_not_taken_for_lost_velocity(name):
    assert lost_velocity(real_records()[name], Recipe()) is None
