from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from core import InputError
from core.measures import comparison
from core.measures.comparison import FREQUENCIES_HZ, PERIODS_S
from core.model.band import UsableBand
from core.model.event import Event
from core.model.record import Component, Record
from core.processing.series import taper

ORIGIN = datetime(2020, 1, 1, 0, 0, 7, tzinfo=UTC)
SINE = 100 * np.sin(2 * np.pi * np.arange(9000) * 0.01) * taper(9000, 1500, 1500)
ONE_SECOND = list(PERIODS_S).index(1)


def polarised(azimuth_deg, first_deg=0, start_s=0.0):
    """A 1 Hz sine along one bearing, seen by sensors at `first_deg` and 90° on."""
    parts = [
        Component(SINE * np.cos(np.radians(azimuth_deg - sensor)), sensor)
        for sensor in (first_deg, first_deg + 90)
    ]
    event, start = Event(origin_time=ORIGIN, id="e"), ORIGIN + timedelta(seconds=start_s)
    return Record("r", "r", 0.01, *parts, event=event, start_time=start)


@pytest.mark.parametrize("first_deg", [0, 67, 200])
def test_components_follow_the_compass_however_the_sensor_was_turned(first_deg):
    record = polarised(30, first_deg)
    assert comparison.rows(record, "ns")[0] == pytest.approx(SINE * np.sqrt(3) / 2, abs=1e-9)
    assert comparison.rows(record, "ew")[0] == pytest.approx(SINE / 2, abs=1e-9)
    strongest = comparison.waveform(record, "composed", "acc")
    assert strongest.direction == "N30°E" and strongest.values == pytest.approx(SINE, abs=1e-9)


def test_one_horizontal_serves_only_its_own_axis():
    record = Record("r", "r", 0.01, Component(SINE, 180))
    assert comparison.rows(record, "ns")[0] == pytest.approx(-SINE)
    assert comparison.stand_in(record, "composed") == "N180°E"
    for part in ("ew", "ud"):
        with pytest.raises(InputError):
            comparison.rows(record, part)


@pytest.mark.parametrize(
    ("quantity", "value"), [("sa", 1005), ("sd", 25.33), ("psv", 159.2), ("sv", 159.2)]
)
def test_a_resonant_sine_has_its_closed_form_response(quantity, value):
    found = comparison.response(polarised(30), "composed", 0.05, quantity)
    assert found[ONE_SECOND] == pytest.approx(value, rel=0.004)
    converted = comparison.from_sa(np.array([1005.0]), np.array([1.0]), quantity)
    assert converted == pytest.approx(value, rel=0.006)


def test_an_impulse_has_a_flat_fourier_spectrum_up_to_the_nyquist():
    impulse = np.eye(1, 500, 100)[0]
    record = Record("r", "r", 0.02, Component(3 * impulse), Component(4 * impulse))
    found = comparison.fourier_gal_s(record, "composed", 0.2)
    assert found[FREQUENCIES_HZ < 25] == pytest.approx(5 * 0.02)
    assert np.isnan(found[FREQUENCIES_HZ > 25]).all()


def test_a_steady_motion_has_a_straight_husid_curve():
    found = comparison.husid(Record("r", "r", 0.01, Component(np.ones(1000))), "composed")
    assert found.shares[499] == pytest.approx(0.5) and found.duration_s == pytest.approx(
        9, abs=0.02
    )


def test_records_share_a_clock_only_if_they_were_made_together():
    near, far = polarised(0, start_s=-3), polarised(0, start_s=20)
    found = comparison.clock([near, far], "ns", "clock")
    assert (found.starts_s, found.zero, found.from_origin) == ((-3, 20), ORIGIN, True)
    to_the_minute = Event(origin_time=ORIGIN.replace(second=0), id="e")
    found = comparison.clock(
        [replace(one, event=to_the_minute) for one in (near, far)], "ns", "clock"
    )
    assert (found.starts_s, found.from_origin) == ((0, 23), False)
    for other in (polarised(0, start_s=5000), replace(far, start_time=None)):
        assert comparison.clock([near, other], "ns", "clock").alignment == "arrival"


def test_an_excess_counts_only_sound_periods_that_the_target_covers():
    record = replace(polarised(0), usable_band=UsableBand(1 / 5))
    sa_gal = np.where(((PERIODS_S >= 0.2) & (PERIODS_S <= 0.5)) | (PERIODS_S >= 2), 120.0, 100.0)
    sa_gal[PERIODS_S == 3], sa_gal[-1] = 150, 900
    found = comparison.excess(record, sa_gal, np.where(PERIODS_S >= 0.3, 100, np.nan))
    assert found == comparison.Excess(((0.3, 0.5), (2, 5)), 1.5, 3)
    assert comparison.excess(record, sa_gal, np.where(PERIODS_S > 6, 100, np.nan)) is None


def test_the_shaking_span_holds_every_records_shaking():
    times, burst = np.arange(30_000) * 0.01, np.pad(np.ones(2000), (5000, 23_000))
    span_s = comparison.shaking_span_s([times, times + 30], [burst, burst])
    assert span_s == pytest.approx((40, 110), abs=0.05)
