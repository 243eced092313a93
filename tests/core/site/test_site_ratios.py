from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from scipy import signal

from core import InputError
from core.demo import large_event
from core.model.record import Component, Record
from core.model.station import Station
from core.processing.series import along
from core.processing.smoothing import smoothed_amplitude
from core.site import site_ratios
from core.site.site_ratios import FREQUENCIES_HZ, SiteRatio, site_ratio
from tests.writers import shaking

START = datetime(2020, 1, 1, tzinfo=UTC)


def record(rows, depth_m=0.0, start_s=0.0):
    start, station = START + timedelta(seconds=start_s), Station("S", sensor_depth_m=depth_m)
    return Record("r", "r", 0.01, *map(Component, rows), station=station, start_time=start)


@pytest.mark.parametrize(("thickness_m", "vs_m_s"), [(20, 200), (100, 400)])
def test_a_uniform_layer_peaks_at_a_quarter_wavelength(thickness_m, vs_m_s):
    """At depth, the motion is half the surface's from a little earlier plus half from later."""
    surface, lag = np.pad(shaking(6000, 1), ((0, 0), (300, 300))), round(thickness_m / vs_m_s * 100)
    below = 0.53 * np.roll(surface, -lag, axis=1) + 0.47 * np.roll(surface, lag, axis=1)
    ratio = site_ratio(record(surface), record(below, thickness_m), bandwidth_hz=0.1)
    assert ratio.peak_hz == pytest.approx(vs_m_s / (4 * thickness_m), rel=0.03)
    assert ratio.vs_m_s == pytest.approx(vs_m_s, rel=0.03)
    phase = 2 * np.pi * FREQUENCIES_HZ * lag * 0.01
    exact = 1 / np.abs(0.53 * np.exp(1j * phase) + 0.47 * np.exp(-1j * phase))
    off_peak = (exact < 1.5) & (FREQUENCIES_HZ < 10)
    assert ratio.values[off_peak] == pytest.approx(exact[off_peak], rel=0.08)


def test_the_borehole_needs_no_azimuth_and_is_aligned_by_time():
    rows = shaking(4000, 2)
    turned = np.array([along(rows, 40), along(rows, 130)])[:, 700:] / 3
    ratio = site_ratio(record(rows), record(turned, 50, 7), bandwidth_hz=0.8, strong_only=True)
    assert np.nanmax(np.abs(ratio.values / 3 - 1)) < 1e-9


def test_h_over_v_is_the_root_mean_square_of_the_horizontals():
    up = shaking(1000)[0]
    ratio = site_ratio(record([up + 50, 7 * up, up]))
    assert ratio.values[FREQUENCIES_HZ > 0.31] == pytest.approx(5)
    assert np.isnan(ratio.values[FREQUENCIES_HZ < 0.3]).all()  # under three cycles in 10 s
    with pytest.raises(InputError, match="never moves"):
        site_ratio(record([up, up, 0 * up]))


def test_several_events_give_a_geometric_mean_and_its_spread():
    curves = np.array([[1, np.nan, np.nan], [4, np.nan, np.nan], [16, 16, np.nan]])
    found = SiteRatio(dict(enumerate(curves)))
    assert found.values == pytest.approx([4, 16, np.nan], nan_ok=True)
    assert found.spread == pytest.approx([4, np.nan, np.nan], nan_ok=True)


def test_only_sensors_that_ran_together_are_paired():
    surface, below = record(shaking()), record(shaking(), 100, 2)
    later = replace(below, start_time=START + timedelta(minutes=2))
    assert site_ratios.borehole_pairs([later, below, surface]) == [(surface, below)]
    assert site_ratios.borehole_pairs([later, surface]) == []


def test_smoothing_is_the_parzen_window():
    series, at_hz = shaking(2000)[0], np.array([0.7, 3.0, 11.0])
    f = np.fft.fftfreq(2**17, 0.01)
    weights = np.sinc(280 / (151 * 0.4) * (f - at_hz[:, None]) / 2) ** 4
    direct = weights @ np.abs(np.fft.fft(series, 2**17)) * 0.01 / weights.sum(axis=1)
    assert smoothed_amplitude(series[None], 0.01, 0.4, at_hz) == pytest.approx(direct, rel=2e-3)


def test_the_demo_borehole_shows_its_layer():
    own = [one for one in large_event.records() if one.station.code == large_event.BOREHOLE_STATION]
    ratio = site_ratio(*zip(*site_ratios.borehole_pairs(own), strict=True))
    assert len(ratio.curves) == 4
    assert (ratio.peak_hz, ratio.vs_m_s) == pytest.approx((300 / (4 * 60), 300), rel=0.04)


def test_a_ripple_or_an_edge_is_no_peak():
    ripple = 1 + 0.05 * np.sin(np.arange(FREQUENCIES_HZ.size))
    hill = 1 + 5 * np.exp(-(np.log(FREQUENCIES_HZ / 3) ** 2))
    assert SiteRatio({0: hill * ripple}).peak_hz == pytest.approx(3, rel=0.1)
    for values in (3.3 * ripple, np.where(FREQUENCIES_HZ < 2, hill, np.nan), ripple * np.nan):
        assert SiteRatio({0: values}).peak_hz is None


def hill(hz, height):
    return (height - 1) * np.exp(-((np.log(FREQUENCIES_HZ / hz) / 0.15) ** 2))


def test_only_a_plausible_fundamental_gives_a_velocity():
    two_modes = 1 + hill(1, 3) + hill(3, 12)
    assert SiteRatio({0: two_modes}, 100).vs_m_s == pytest.approx(400, rel=0.01)
    for lowest_hz in (0.95, 1.5):  # the fundamental is cut by the noise, or lost in it
        ratio = SiteRatio({0: np.where(lowest_hz < FREQUENCIES_HZ, two_modes, np.nan)}, 100)
        assert ratio.peak_hz == pytest.approx(3, rel=0.01) and ratio.vs_m_s is None
    assert SiteRatio({0: two_modes}, 2000).vs_m_s is None


def test_frequencies_at_which_a_sensor_holds_only_noise_are_not_used():
    rng, band = np.random.default_rng(0), signal.butter(4, (2, 8), "bandpass", fs=100, output="sos")
    ground = np.pad(signal.sosfilt(band, shaking(3000, 1)), ((0, 0), (1500, 1500)))
    surface, below = (
        gain * ground + noise_gal * rng.standard_normal(ground.shape)
        for gain, noise_gal in ((1.5, 0.5), (1, 0.02))
    )
    ratio = site_ratio(record(surface), record(below, 100))
    assert np.isnan(ratio.values[(FREQUENCIES_HZ < 0.8) | (FREQUENCIES_HZ > 16)]).all()
    assert ratio.values[(FREQUENCIES_HZ > 2) & (FREQUENCIES_HZ < 8)] == pytest.approx(1.5, rel=0.03)
    assert ratio.peak_hz is None and not ratio.warnings
    late = site_ratio(record(surface[:, 1600:]), record(below[:, 1600:], 100))
    assert "no noise recorded" in late.warnings[0]


def test_bad_arguments_are_named():
    good = record(shaking())
    for arguments, cause in (
        ([shaking()], "a record is needed"),
        ([good, [good] * 2], "needs one"),
    ):
        with pytest.raises(InputError, match=cause):
            site_ratio(*arguments)
