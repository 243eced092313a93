"""Toki's method and the zero-line method, against noise that the tests put in."""

import numpy as np
import pytest
from scipy import signal

from core import Recipe, correct, remove_smac_noise, remove_zero_line_shifts
from core.correction import predictors, toki, trial
from core.demo import smac
from core.processing.series import arrival_index, integrate
from core.processing.spectra import response_spectra
from scripts.measure_corrections import calibrated_share


def sd_error(acc_gal, truth_gal, dt_s):
    found, true = response_spectra(
        np.array([acc_gal, truth_gal]), dt_s, np.linspace(5, 10, 11), quantity="sd"
    )
    return np.abs(np.log(found / true)).mean()


@pytest.fixture(scope="module")
def clean(real_components):
    return [(trial.scaled_to(acc_gal, 150), dt_s) for acc_gal, dt_s in real_components]


def test_one_step_in_real_records(clean):
    rng, errors, levels = np.random.default_rng(4), [], []
    for truth, dt_s in clean * 4:
        height = rng.uniform(2, 5) * rng.choice([-1, 1])
        spoilt = truth + height * (
            np.arange(truth.size)
            >= rng.integers(arrival_index(truth, 0.05), arrival_index(truth, 0.95))
        )
        by_toki = remove_smac_noise(spoilt, dt_s)
        results = spoilt, by_toki.acc_gal, remove_zero_line_shifts(spoilt, dt_s).acc_gal
        errors.append([sd_error(result, truth, dt_s) for result in results])
        levels.append(by_toki.level_gal / abs(height))
    uncorrected, by_toki, by_zero_line = np.median(errors, axis=0)
    assert by_toki < 0.75 * uncorrected and by_zero_line < 0.15
    assert 0.6 <= np.median(levels) <= 1.0


@pytest.mark.parametrize("method", [remove_smac_noise, remove_zero_line_shifts])
def test_a_clean_record_is_left_nearly_alone(clean, method):
    assert (
        np.median([sd_error(method(truth, dt_s).acc_gal, truth, dt_s) for truth, dt_s in clean])
        < 0.06
    )


def test_the_level_does_not_depend_on_the_transforms_length(monkeypatch):
    record, levels = smac.smac_record(), []
    for times in (4, 5, 7, 16):
        monkeypatch.setattr(toki, "_PADDED_TIMES", times)
        levels.append(remove_smac_noise(record.series("h1"), record.dt_s).level_gal)
    assert np.ptp(levels) < 0.03 * np.mean(levels)


def test_subtraction_keeps_the_phase_and_stops_at_zero():
    spectrum = toki.noise_spectrum(smac.smac_record().series("h1"), 0.01)
    after = np.fft.rfft(spectrum.without_noise(2.0)) * 0.01
    expected = np.maximum(
        spectrum.amplitude_gal_s[1:] - 2 / (2 * np.pi * spectrum.frequencies_hz[1:]), 0
    )
    assert after[1:] == pytest.approx(
        expected * np.exp(1j * np.angle(spectrum.transform_gal_s[1:])), abs=1e-9
    )
    assert abs(after[0]) < 1e-9


def test_the_predictors_of_an_impulse():
    # A unit impulse has |F| = 1, so the least of |F|·ω lies at the longest period searched.
    impulse = np.zeros(60_000)
    impulse[30_000] = 100
    spectrum = toki.noise_spectrum(impulse, 0.01)
    found = spectrum.amplitude_at_30_s, spectrum.mean_amplitude, spectrum.level_gal
    assert found == pytest.approx((1, 1, 2 * np.pi / 30), rel=0.02)


def test_a_given_level_overrides_the_estimate_for_its_component_only():
    fixed = correct(smac.smac_record(), Recipe("smac-long-period", level_h1_gal=0))
    assert fixed.series("h1") == pytest.approx(
        smac.smac_record().series("h1") - smac.smac_record().series("h1").mean()
    )
    assert "given" in fixed.history[-3] and "estimated" in fixed.history[-2]


def test_the_shifts_themselves_are_found():
    for slot, (time_s, height_gal) in smac.SHIFTS.items():
        found = remove_zero_line_shifts(smac.smac_record().series(slot), 0.01)
        assert (found.times_s.tolist(), found.heights_gal.tolist()) == (
            [pytest.approx(time_s, abs=0.1)],
            [pytest.approx(height_gal, rel=0.01)],
        )


def test_an_offset_and_two_separate_shifts(clean):
    truth, dt_s = clean[0]
    times = np.arange(truth.size) * dt_s
    found = remove_zero_line_shifts(truth + 1.5 + 3 * (times > 14) - 4 * (times > 35), dt_s)
    assert found.heights_gal == pytest.approx([1.5, 3, -4], abs=0.1)
    assert integrate(found.acc_gal, dt_s)[-1] == pytest.approx(0, abs=0.5)


def test_the_seismographs_response_is_removed(clean):
    truth, dt_s = clean[0]
    omega = 2 * np.pi / 6
    written = signal.lsim(
        ([1], [1, 2 * 0.552 * omega, omega**2]), truth, np.arange(truth.size) * dt_s
    )[1]
    assert sd_error(toki.jma_ground_gal(written, dt_s, 6), truth, dt_s) < 0.03


@pytest.mark.parametrize(("slot", "period_s"), [("h1", 6), ("ud", 5)])
def test_the_jma_pendulum_at_its_own_period(slot, period_s):
    ground = np.sin(2 * np.pi * np.arange(4000) * 0.05 / period_s)
    written = trial.through_jma(ground, 0.05, toki.jma_period_s(slot))
    at_resonance = (period_s / (2 * np.pi)) ** 2 / (2 * 0.552)
    assert written[1500:2500].max() == pytest.approx(at_resonance, rel=0.002)


def test_tokis_window_and_ranges():
    times = np.arange(200_000) * 0.02
    lines = [np.sin(2 * np.pi * hertz * times) * np.hanning(times.size) for hertz in (0.05, 6)]
    spectrum = toki.noise_spectrum(lines[0] + lines[1], 0.02)
    lit = spectrum.frequencies_hz[spectrum.smoothed_gal_s > 0.5 * spectrum.smoothed_gal_s.max()]
    assert np.ptp(lit) == pytest.approx(0.024, abs=0.001)
    # Neither line lies within 0.2 to 5 s.
    assert spectrum.mean_amplitude < 1e-4 and spectrum.predominant_hz == pytest.approx(6, rel=0.11)
    assert (
        toki.noise_spectrum(
            np.sin(2 * np.pi * 0.18 * times) * np.hanning(times.size), 0.02
        ).mean_amplitude
        < 1e-4
    )
    assert toki.CALIBRATION_PERIODS_S[[0, -1]].tolist() == [5, 10]


def test_the_amplitude_at_30_s_of_a_box():
    box = np.pad(np.repeat([1.0, -1.0], 500), 3000)
    omega = 2 * np.pi / 30
    assert toki.noise_spectrum(box, 0.01).amplitude_at_30_s == pytest.approx(
        4 * np.sin(omega * 2.5) ** 2 / omega, rel=0.01
    )


def test_a_low_passed_record_still_has_a_level():
    acc_gal = smac.smac_record().series("h1")
    smooth = correct(trial.as_record(acc_gal, 0.01), Recipe("band-pass", None, None, 0.01, 5, 8))
    assert remove_smac_noise(smooth.series("h1"), 0.01).level_gal > 0.5


def test_each_predictor_is_correlated_in_logs_over_the_plausible_points():
    points = [predictors.Point("h1", a, (3 * a**2, 1 / a, 7, a, a)) for a in (1, 2, 8)]
    thrown_out = predictors.Point("h1", 50, (1, 1, 1, 1, 1), is_plausible=False)
    assert predictors.correlations([*points, thrown_out])[:3] == [
        pytest.approx(1),
        pytest.approx(-1),
        None,
    ]
    assert predictors.correlations(points[:2]) == [None] * 5


def test_a_given_level_is_set_beside_its_own_components_predictors():
    record = smac.smac_record()
    (point,) = predictors.given_points(record, Recipe(level_h2_gal=2.5))
    own_gal = remove_smac_noise(record.series("h2"), record.dt_s).level_gal
    assert (point.slot, point.level_gal, point.predictors[0]) == ("h2", 2.5, own_gal)
    assert point.predictors[3] == np.abs(record.series("h2")).max()


def test_a_recipe_is_scored_over_its_own_window():
    truth, written = smac.true_ground_gal("h1"), smac.smac_record().series("h1")
    before_the_shift = trial.score(truth, written, 0.01, Recipe("as-recorded", end_s=4))
    assert before_the_shift.times_s[-1] == 4 and before_the_shift.rms_error_cm < 1
    assert trial.score(truth, truth, 0.01, Recipe("as-recorded")).sd_error_ln == 0


def test_calibration_finds_a_known_level(clean):
    for truth, dt_s in clean:
        for level_gal in (2, 5):
            assert calibrated_share(truth, dt_s, level_gal) == pytest.approx(1, abs=0.3)


def test_calibration_against_an_unlike_site_warns():
    found = toki.calibrate(
        smac.smac_record().series("h1"), 0.01, 5 * smac.jma_displacement_cm("h1"), 0.01, 6
    )
    assert "too small" in found.warnings[0]
    weak = toki.calibrate(
        smac.smac_record().series("h1"), 0.01, smac.jma_displacement_cm("h1") / 50, 0.01, 6
    )
    assert "too large" in weak.warnings[0] and "still falling" in weak.warnings[-1]
    assert np.diff(weak.tried_levels_gal) == pytest.approx(0.5)


def test_a_trial_shows_good_and_bad_methods(clean):
    truth, dt_s = clean[0]
    result = trial.run_trial(truth, trial.spoilt(truth, dt_s, "one", 3, seed=1), dt_s)
    assert result.best == "zero-line"
    assert (
        result.outcomes["as-recorded"].rms_error_cm
        > 100 * result.outcomes["zero-line"].rms_error_cm
    )
