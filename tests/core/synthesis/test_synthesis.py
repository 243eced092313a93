import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe, correct, physical_spectrum, synthesize
from core.correction.filters import end_state
from core.demo.bundled import real_records
from core.demo.catalogue import simulated_records
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from core.model.record import Component, Record
from core.model.station import Station
from core.processing.series import arrival_index
from core.processing.spectra import response_spectra
from core.synthesis import likeness, paper, pool, selection, spectrum
from core.synthesis.hoshiya import PAPER_DESIGN, Design
from core.synthesis.pool import Pool
from tests.writers import shaking


def pool_of(*records):
    return Pool(records, (Recipe(),) * len(records))


def made_up(name, acc_gal, **facts):
    return Record(name, name, 0.01, Component(acc_gal), corrected=True, **facts)


@pytest.fixture(scope="module")
def mean():
    return Design(20).average(pool_of(*real_records().values())).spectrum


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


def test_a_wave_is_hoshiyas_sum(mean):
    assert (PAPER_DESIGN.duration_s, PAPER_DESIGN.window_s, paper.WAVES) == (12, 3.5, 5)
    assert PAPER_DESIGN.normalisation == "energy"
    found = PAPER_DESIGN.waves(mean, 1, 9).acc_gal[0]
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
        reason = "Hoshiya's 3.5 s window smears this record's pulse: 0.895"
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
    waves = Design(20, dt_s=0.005).waves(mean, 20, 1)
    rows = 300 * waves.acc_gal / waves.peaks_gal[:, None]
    assert np.abs([*end_state(rows, 0.005), *rows[:, [0, -1]].T]).max() < 1e-8


def test_a_released_call_gives_the_released_wave():
    found = physical_spectrum(real_records()["el-centro"].series("h1")[:2001], 0.01)
    assert synthesize(found, 2, 4).acc_gal[1, [250, 500, 1000]] == pytest.approx(
        [-128.01175833516206, -311.0189069667712, -36.99333774787523], rel=1e-9
    )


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


def test_only_hoshiyas_preset_repeats_itself():
    assert echo(PAPER_DESIGN, 12) > 0.7
    assert max(echo(Design(duration_s), duration_s) for duration_s in (12, 60)) < 0.4


def test_normalisations_and_alignment():
    parts = list(pool_of(real_records()["el-centro"], real_records()["pacoima"]).excerpts(60))
    assert [arrival_index(part.acc_gal, 0.01) * part.dt_s for part in parts] == pytest.approx(
        [2] * 4, abs=0.05
    )
    volumes = [
        spectrum.averaged(parts, 60, 3.5, way, 50).spectrum.volume for way in ("energy", "peak")
    ]
    at_unit_peak = np.mean(
        [(part.acc_gal**2).sum() * part.dt_s / (part.acc_gal**2).max() for part in parts]
    )
    assert volumes == pytest.approx([1, at_unit_peak], rel=0.01)


def test_the_length_follows_the_longest_record_and_the_energy_kept_is_known():
    steady = np.pad(np.sin(np.arange(10_000) * np.pi / 10), 3000)
    both = pool_of(made_up("long", steady), made_up("dead", 0 * steady), real_records()["pacoima"])
    found = pool.summarise(both)
    assert found.duration_s == 102 and list(found.usable) == [0, 2]
    assert found.left_out == ("dead is left out. It has no horizontal motion.",)
    usable = both.only(found.usable)
    assert Design(found.duration_s).average(usable).kept.min() > 0.99
    # Of 100 s of steady shaking, 20 s holds the first second and the 18 s after it.
    assert Design(20).average(usable).kept[0] == pytest.approx(0.19, abs=0.002)


def test_averaging_holds_one_record_at_a_time():
    def peak_bytes(count):
        records = [made_up(str(k), shaking(3000, k)[0]) for k in range(count)]
        tracemalloc.start()
        Design(30).average(pool_of(*records))
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak_bytes(30) < peak_bytes(3) + 100_000


def test_likeness_is_judged_at_unit_peak_over_hoshiyas_periods():
    sine = np.sin(2 * np.pi * np.arange(6000) * 0.01 / likeness.PERIODS_S[20])
    found = likeness.of_waves(np.array([sine, 7 * sine]), 0.01)
    assert found.spectra.mean[20] == pytest.approx(10.05, rel=0.01)
    assert found.energy.mean[100] == pytest.approx(0.5, abs=0.01)
    periods = likeness.PERIODS_S
    tilted = replace(found.spectra, mean=found.spectra.mean * periods)
    ratio = likeness.median_ratio(replace(found, spectra=tilted), found)
    assert ratio == pytest.approx(np.sqrt(0.1 * 3), rel=0.04)


def test_near_is_by_the_fault_where_there_is_one_and_says_so():
    fault = Fault.of([Rectangle(35, 135, 2, 0, 90, 80, 15)])
    source = Event("Long", 7.5, 35, 135, 12)
    place = {"station": Station("A", "", 35.6, 135)}
    bare = made_up("bare", shaking()[0], event=source, **place)
    faulted = made_up("faulted", shaking()[0], event=replace(source, fault=fault), **place)
    unknown = made_up("unknown", shaking()[0])
    assert selection.near_field([bare, faulted, unknown], paper.NEAR_KM) == [faulted]
    assert selection.nearest([unknown, bare, faulted], 2) == [faulted, bare]
    notes = [
        selection.distance_note(one) for one in ([faulted], [bare], [bare, faulted], [unknown])
    ]
    assert [("to the fault" in one, "epicentral" in one) for one in notes] == [
        (True, False),
        (False, True),
        (True, True),
        (False, False),
    ]
    assert [len(selection.focus_between([bare], *span)) for span in ((0, 12), (13, 99))] == [1, 0]


def test_hoshiyas_table_has_its_two_groups():
    depths = [row[6] for row in paper.RECORDS]
    shallow, deep = np.less_equal(depths, paper.SHALLOW_KM), np.greater_equal(depths, paper.DEEP_KM)
    assert (shallow.sum(), deep.sum()) == (13, 8)
    magnitudes = [row[2] for row in paper.RECORDS if row[2]]
    assert (min(magnitudes), max(magnitudes)) == (4.7, 6.1)
    assert max(row[5] for row in paper.RECORDS) <= paper.NEAR_KM
    assert (paper.NEAR_KM, paper.SHALLOW_KM, paper.DEEP_KM) == (20, 20, 50)


def test_the_demo_catalogue_has_what_the_pages_need():
    records = simulated_records()
    magnitudes = {record.event.magnitude for record in records}
    assert (
        len(records) >= 60
        and len(magnitudes) >= 8
        and (min(magnitudes), max(magnitudes)) == (5, 7.5)
    )
    assert all("(simulated)" in record.title and len(record.components) == 3 for record in records)
    near = selection.near_field(records, 20)
    assert min(len(selection.focus_between(near, *span)) for span in ((0, 20), (50, 800))) >= 4


@pytest.mark.parametrize("change", [{"count": 0}, {"seed": -1}, {"dt_s": 5}, {"band_hz": (30, 40)}])
def test_impossible_suites_are_refused(mean, change):
    with pytest.raises(InputError):
        synthesize(mean, **{"count": 1, "seed": 0} | change)
