import numpy as np
import pytest
from scipy import signal

import core
from core.processing.long_period import long_period_class, long_period_motion
from tests.writers import shaking

PYSHINDO = {
    "RSN763": [44.20, 32.23, 29.52, 27.23, 21.91, 20.17, 17.27],
    "RSN8883": [15.97, 11.49, 5.13, 2.86, 1.66, 1.09, 0.73],
}


@pytest.mark.parametrize("name", PYSHINDO)
def test_each_band_matches_pyshindo(shared, name):
    (record,) = core.read_records(sorted((shared / "peer").glob(f"{name}_*"))).records
    found = long_period_motion(record.series("h1"), record.series("h2"), record.dt_s)
    assert found.by_band_cm_s == pytest.approx(PYSHINDO[name], abs=0.006, rel=3e-4)
    assert found.level == 2


@pytest.mark.parametrize("dt_s", [0.005, 0.01, 0.02])
def test_it_matches_a_plain_simulation(dt_s):
    pair = shaking(1500, 3)[:2]
    passed = signal.lfilter(*signal.butter(2, 1 / 19.48, "high", fs=1 / dt_s), pair)
    times = np.arange(1500) * dt_s
    found = long_period_motion(*pair, dt_s)
    for index in (0, 13, 31):
        omega = 2 * np.pi / found.periods_s[index]
        absolute = signal.lti([0.1 * omega, omega**2], [1, 0.1 * omega, omega**2, 0])
        velocity = [signal.lsim(absolute, row, times)[1] for row in passed]
        assert found.sva_cm_s[index] == pytest.approx(np.hypot(*velocity).max(), rel=1e-3)


def test_classes_begin_at_their_bounds():
    sva_cm_s = (0, 4.99, 5, 14.99, 15, 49.99, 50, 99.99, 100, 900)
    assert list(map(long_period_class, sva_cm_s)) == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_an_offset_is_no_motion():
    pair = np.pad(shaking(1500)[:2], ((0, 0), (300, 0)))
    level, shifted = (long_period_motion(*(pair + gal), 0.01).sva_cm_s for gal in (0, 20))
    assert shifted == pytest.approx(level, rel=1e-6)
    assert long_period_motion(np.full(500, 9.0), np.zeros(400), 0.01).largest_cm_s < 1e-9
