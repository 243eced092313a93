from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from core import InputError
from core.demo import large_event
from core.model.record import Component, Record
from core.model.station import Station
from core.processing.series import along
from core.processing.smoothing import smoothed_amplitude
from core.site import site_ratios
from core.site.site_ratios import FREQUENCIES_HZ, SiteRatio, mean_ratio
from tests.writers import shaking

START = datetime(2020, 1, 1, tzinfo=UTC)


def record(rows, depth_m=0.0, start_s=0.0):
    start, station = START + timedelta(seconds=start_s), Station("S", sensor_depth_m=depth_m)
    return Record("r", "r", 0.01, *map(Component, rows), station=station, start_time=start)


def first_peak_hz(*ratios):
    return FREQUENCIES_HZ[mean_ratio(ratios).first_peak]


@pytest.mark.parametrize(("thickness_m", "vs_m_s"), [(20, 200), (100, 400)])
def test_a_uniform_layer_peaks_at_a_quarter_wavelength(thickness_m, vs_m_s):
    """At depth, the motion is half the surface's from a little earlier plus half from later."""
    surface, lag = np.pad(shaking(6000, 1), ((0, 0), (300, 300))), round(thickness_m / vs_m_s * 100)
    below = 0.53 * np.roll(surface, -lag, axis=1) + 0.47 * np.roll(surface, lag, axis=1)
    ratio = site_ratios.surface_over_borehole(record(surface), record(below, thickness_m), 0.1)
    assert first_peak_hz(ratio) == pytest.approx(vs_m_s / (4 * thickness_m), rel=0.03)
    phase = 2 * np.pi * FREQUENCIES_HZ * lag * 0.01
    exact = 1 / np.abs(0.53 * np.exp(1j * phase) + 0.47 * np.exp(-1j * phase))
    off_peak = (exact < 1.5) & (FREQUENCIES_HZ < 10)
    assert ratio.values[off_peak] == pytest.approx(exact[off_peak], rel=0.08)


def test_the_borehole_needs_no_azimuth_and_is_aligned_by_time():
    rows = shaking(4000, 2)
    turned = np.array([along(rows, 40), along(rows, 130)])[:, 700:] / 3
    ratio = site_ratios.surface_over_borehole(record(rows), record(turned, 50, 7), 0.8, True)
    assert np.nanmax(np.abs(ratio.values / 3 - 1)) < 1e-9


def test_h_over_v_is_the_root_mean_square_of_the_horizontals():
    up = shaking(1000)[0]
    ratio = site_ratios.horizontal_over_vertical(record([up + 50, 7 * up, up]))
    assert ratio.values[FREQUENCIES_HZ > 0.31] == pytest.approx(5)
    assert np.isnan(ratio.values[FREQUENCIES_HZ < 0.3]).all()  # under three cycles in 10 s
    with pytest.raises(InputError, match="never moves"):
        site_ratios.horizontal_over_vertical(record([up, up, 0 * up]))


def test_several_events_give_a_geometric_mean_and_its_spread():
    ratios = [SiteRatio(np.array([value, value, np.nan]), 0, 1) for value in (1.0, 4.0, 16.0)]
    ratios[0].values[1] = ratios[1].values[1] = np.nan
    found = mean_ratio(ratios)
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
    ratios = [site_ratios.surface_over_borehole(*pair) for pair in site_ratios.borehole_pairs(own)]
    assert len(ratios) == 4
    assert first_peak_hz(*ratios) == pytest.approx(300 / (4 * 60), rel=0.04)


def test_a_ripple_or_an_edge_is_no_peak():
    ripple = 1 + 0.05 * np.sin(np.arange(FREQUENCIES_HZ.size))
    hill = 1 + 5 * np.exp(-(np.log(FREQUENCIES_HZ / 3) ** 2))
    assert first_peak_hz(SiteRatio(hill * ripple, 0, 1)) == pytest.approx(3, rel=0.1)
    for values in (3.3 * ripple, np.where(FREQUENCIES_HZ < 2, hill, np.nan), ripple * np.nan):
        assert mean_ratio([SiteRatio(values, 0, 1)]).first_peak is None
