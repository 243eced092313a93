from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe, correct, physical_spectrum, synthesize
from core.correction.filters import end_state
from core.demo.bundled import real_records
from core.demo.catalogue import simulated_records
from core.processing.series import arrival_index, energy_fraction
from core.processing.spectra import response_spectra
from core.synthesis import matching, paper, spectrum, suite
from core.synthesis.suite import PAPER_DESIGN, Design
from tests.writers import shaking


def excerpts(records, duration_s=20.0):
    return [
        part
        for record in records
        for part in suite.corrected_excerpts(record, Recipe(), duration_s)
    ]


@pytest.fixture(scope="module")
def mean():
    return Design().spectrum(excerpts(real_records().values()))


@given(st.integers(0, 10**6), st.floats(0.5, 5), st.sampled_from([0.005, 0.02]))
def test_the_volume_is_the_energy(seed, window_s, dt_s):
    wave = np.pad(shaking(400, seed)[0], round(1.5 * window_s / dt_s))
    assert physical_spectrum(wave, dt_s, window_s).volume == pytest.approx(
        (wave**2).sum() * dt_s, rel=0.01
    )


def test_a_sine_has_its_closed_form_spectrum():
    # |∫ W(u) (A/2) e^(−iΔωu) du|²/2π = A²√2·T/(8π) · exp(−(ΔωT)²/2π)
    found = physical_spectrum(10 * np.sin(2 * np.pi * 2 * np.arange(3000) * 0.01), 0.01)
    expected = (
        100
        * np.sqrt(2)
        * 3.5
        / (8 * np.pi)
        * np.exp(-((2 * np.pi * (found.frequencies_hz - 2) * 3.5) ** 2) / (2 * np.pi))
    )
    assert found.density[len(found.times_s) // 2] == pytest.approx(expected, abs=0.01)


def test_a_wave_is_the_papers_sum(mean):
    found = synthesize(
        mean, 1, 9, dt_s=0.04, band_hz=(0.01, 10), harmonics=100, at_rest=False
    ).acc_gal[0]
    step_hz = 9.99 / 100
    frequencies, times = 0.01 + (np.arange(1, 101) - 0.5) * step_hz, np.arange(found.size) * 0.04
    amplitudes = np.sqrt(4 * mean.at(times, frequencies) * 2 * np.pi * step_hz)
    phases = np.random.default_rng([9, 0]).uniform(0, 2 * np.pi, 100)
    expected = (amplitudes * np.cos(2 * np.pi * np.outer(times, frequencies) + phases)).sum(axis=1)
    assert found == pytest.approx(expected, abs=0.01 * np.abs(expected).max())


@pytest.mark.parametrize("slot", ["h1", "h2"])
@pytest.mark.parametrize("name", real_records())
def test_sixty_waves_keep_a_real_records_energy_and_response(name, slot, request):
    record = correct(real_records()[name], Recipe())
    wave, periods = record.series(slot), np.geomspace(0.1, 3, 30)
    waves = synthesize(physical_spectrum(wave, record.dt_s), 60, 1)
    frequencies = np.fft.rfftfreq(wave.size, record.dt_s)
    in_band = (frequencies >= 0.1) & (frequencies <= 25)
    powers = np.abs(np.fft.rfft([wave, *waves.acc_gal])[:, in_band]) ** 2
    assert powers[1:].sum(axis=1).mean() == pytest.approx(powers[0].sum(), rel=0.1)
    if (name, slot) == ("corralitos", "h1"):
        reason = "the paper's 3.5 s window smears this record's pulse: 0.895"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    recorded = response_spectra(wave, record.dt_s, periods)
    ratios = response_spectra(waves.acc_gal, waves.dt_s, periods).mean(axis=0) / recorded
    assert np.median(ratios) == pytest.approx(1, abs=0.1)


def test_a_seed_gives_the_same_wave_whatever_the_count(mean):
    many = synthesize(mean, 100, 5).acc_gal
    assert all(
        np.array_equal(synthesize(mean, count, 5).acc_gal, many[:count]) for count in (1, 7, 41)
    )
    assert abs(np.corrcoef(many[0], synthesize(mean, 1, 6).acc_gal[0])[0, 1]) < 0.3


def test_waves_start_and_end_at_rest(mean):
    waves = Design(dt_s=0.005).waves(mean, 20, 1, peak_gal=300)
    assert np.abs(waves.acc_gal).max(axis=1) == pytest.approx(300)
    assert np.abs([*end_state(waves.acc_gal, 0.005), *waves.acc_gal[:, [0, -1]].T]).max() < 1e-8


def echo(design, duration_s):
    """The highest correlation, at any phase, of a steady wave with itself over 2 s later."""
    steady = spectrum.PhysicalSpectrum(
        np.array([0, duration_s]), np.array([0, 25.0]), np.ones((2, 2)), 0.01, 3.5
    )
    wave = design.waves(steady, 1, 0).acc_gal[0]
    power = np.abs(np.fft.rfft(wave, 2 * wave.size)) ** 2
    overlap = wave.size - np.arange(wave.size)
    correlation = np.abs(np.fft.ifft(power, 2 * wave.size))[: wave.size] / overlap
    lags = slice(round(2 / design.dt_s), wave.size - round(1.5 / design.dt_s))
    return correlation[lags].max() / correlation[0]


def test_only_the_papers_preset_repeats_itself():
    assert echo(PAPER_DESIGN, 12) > 0.7
    assert max(echo(Design(), duration_s) for duration_s in (12, 60)) < 0.4


def test_normalisations_and_alignment():
    parts = excerpts([real_records()["el-centro"], real_records()["pacoima"]], 60)
    assert [arrival_index(part.acc_gal, 0.01) * part.dt_s for part in parts] == pytest.approx(
        [2] * 4, abs=0.05
    )
    assert spectrum.mean_spectrum(parts, 3.5, "energy", 50).volume == pytest.approx(1, rel=0.01)
    at_unit_peak = np.mean(
        [(part.acc_gal**2).sum() * part.dt_s / (part.acc_gal**2).max() for part in parts]
    )
    assert spectrum.mean_spectrum(parts, 3.5, "peak", 50).volume == pytest.approx(
        at_unit_peak, rel=0.01
    )


def test_notification_1461():
    periods = np.array([0.1, 0.16, 0.4, 0.64, 2])
    assert matching.notification_1461(very_rare=False).at(periods) == pytest.approx(
        [124, 160, 160, 160, 51.2], rel=1e-3
    )
    assert matching.notification_1461(very_rare=True).at(periods)[2] == pytest.approx(800)


@pytest.mark.parametrize(
    "target", [matching.notification_1461(very_rare=True), matching.scenario_target(7, 30)]
)
def test_matched_waves_meet_the_target_and_keep_their_character(mean, target):
    waves = Design().waves(mean, 10, 2)
    rows = np.array(
        [matching.matched_wave(row, waves.envelope, 0.01, target) for row in waves.acc_gal]
    )
    periods = np.geomspace(0.1, 3, 100)
    assert (np.abs(response_spectra(rows, 0.01, periods) / target.at(periods) - 1) <= 0.1).mean(
        axis=1
    ).min() >= 0.9
    assert suite.misfit(replace(waves, acc_gal=rows), target).share_within.min() >= 0.9
    assert (
        np.abs(
            energy_fraction(rows).mean(axis=0) - energy_fraction(waves.acc_gal).mean(axis=0)
        ).max()
        < 0.1
    )
    assert min(np.corrcoef(pair)[0, 1] for pair in zip(rows, waves.acc_gal, strict=True)) > 0.7
    assert np.abs(end_state(rows, 0.01)).max() < 1e-6


def test_the_papers_table_has_its_two_groups():
    depths = [row[6] for row in paper.RECORDS]
    assert (sum(depth <= 20 for depth in depths), sum(depth >= 50 for depth in depths)) == (13, 8)


def test_the_demo_catalogue_has_what_the_pages_need():
    records = simulated_records()
    magnitudes = {record.event.magnitude for record in records}
    assert (
        len(records) >= 60
        and len(magnitudes) >= 8
        and (min(magnitudes), max(magnitudes)) == (5, 7.5)
    )
    assert all("(simulated)" in record.title and len(record.components) == 3 for record in records)
    assert min(len(suite.near_field(records, 20, depths)) for depths in ((0, 20), (50, 800))) >= 4


@pytest.mark.parametrize("change", [{"count": 0}, {"seed": -1}, {"dt_s": 5}, {"band_hz": (30, 40)}])
def test_impossible_suites_are_refused(mean, change):
    with pytest.raises(InputError):
        synthesize(mean, **{"count": 1, "seed": 0} | change)
