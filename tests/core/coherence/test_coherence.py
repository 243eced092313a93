from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, signal

from core import InputError, pair_coherence
from core.coherence import analysis, array, depth, estimate, supports, windows
from core.coherence.array import Window
from core.coherence.model import CoherenceModel, fit_model
from core.correction.filters import end_state
from core.demo import array as demo
from core.demo.bundled import real_records
from tests.writers import shaking

MODEL = CoherenceModel(0.08, 6, 0.12, 3, 1.3)


@pytest.mark.parametrize(("seconds", "mean", "high"), [(10, 0.44, 0.76), (7.5, 0.52, 0.84)])
@pytest.mark.parametrize("align", [False, True])
def test_the_noise_floor(seconds, mean, high, align):
    noise = np.random.default_rng(8).standard_normal((30, 2, round(seconds * 200)))
    values = [pair_coherence(*pair, 0.005, align=align).values for pair in noise]
    assert (np.mean(values), np.percentile(values, 95)) == pytest.approx((mean, high), abs=0.03)
    assert astuple(estimate.noise_floor(seconds, 0.4)) == pytest.approx((mean, high), abs=0.03)


def test_the_smoothing_is_parzens_lag_window():
    first, second = (
        row - row.mean()
        for row in shaking(1000)[:2] + np.random.default_rng(0).normal(0, 9, (2, 1000))
    )
    second = first + second
    found, window = (
        pair_coherence(first, second, 0.01, align=False),
        signal.windows.tukey(1000, 0.1),
    )
    lags_s = np.arange(-999, 1000) * 0.01
    x = np.abs(lags_s) / (280 / (151 * 0.4))
    parzen = np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * np.maximum(1 - x, 0) ** 3)
    transform = np.exp(-2j * np.pi * np.outer(found.frequencies_hz, lags_s)) * parzen
    g12, g11, g22 = (
        transform @ np.correlate(a * window, b * window, "full")
        for a, b in ((first, second), (first, first), (second, second))
    )
    assert found.values == pytest.approx(np.abs(g12) / np.sqrt((g11 * g22).real), abs=0.01)


@pytest.mark.parametrize("delay", [-120, 7, 60])
def test_a_delayed_copy_is_coherent_once_aligned(delay):
    wave = real_records()["el-centro"].series("h1")
    pair = wave[200:1200], wave[200 + delay : 1200 + delay]
    assert pair_coherence(*pair, 0.01).values.min() > 0.97
    assert abs(delay) < 50 or pair_coherence(*pair, 0.01, align=False).values.mean() < 0.9


@given(st.integers(0, 10**6), st.floats(1e-3, 1e6))
def test_coherence_is_symmetric_bounded_and_blind_to_gain(seed, gain):
    first, second = np.random.default_rng(seed).standard_normal((2, 500))
    values = pair_coherence(first, first + second, 0.02).values
    assert values == pytest.approx(
        pair_coherence(gain * (first + second) + 5, first, 0.02).values, abs=1e-6
    )
    assert values.min() >= 0 and values.max() <= 1


def test_what_cannot_be_estimated_says_why():
    with pytest.raises(InputError, match="too short"):
        pair_coherence(*shaking(200)[:2], 0.01)
    with pytest.raises(InputError, match="never changes"):
        pair_coherence(shaking()[0], np.ones(600), 0.01)


@pytest.mark.parametrize("frequency_hz", [0.7, 4.0])
def test_the_correlation_area_is_the_models_integral(frequency_hz):
    axis_m = np.append(0, np.geomspace(0.01, 30_000, 1500))
    quadrant = integrate.simpson(
        integrate.simpson(MODEL.coherence(axis_m[:, None], axis_m, frequency_hz), x=axis_m),
        x=axis_m,
    )
    assert MODEL.correlation_area_km2(frequency_hz) == pytest.approx(4 * quadrant / 1e6, rel=1e-6)


def test_the_model_is_eq_12():
    # At 2 Hz, 30 m radial and 40 m transverse: ξ² = (1.3 · 0.03)² + 0.04² km².
    squared, weight = 0.039**2 + 0.04**2, np.exp(-0.16)
    expected = weight * np.exp(-13 * squared / 36) + (1 - weight) * np.exp(-4 * squared / 0.0144)
    assert MODEL.coherence(30, 40, 2) == pytest.approx(expected)


def test_the_fluctuation_scale_is_the_mean_over_the_square():
    frequencies, cells_m = np.linspace(0.5, 10, 40), np.arange(0.5, 300)
    power = np.exp(-frequencies / 3)
    mean = MODEL.coherence(cells_m[:, None, None], cells_m[:, None], frequencies).mean(axis=(0, 1))
    assert MODEL.fluctuation_scale(frequencies, power) == pytest.approx(
        np.trapezoid(mean * power) / np.trapezoid(power), abs=1e-4
    )


def test_a_fit_recovers_exact_parameters_and_reports_a_bound():
    separations, frequencies = (
        np.random.default_rng(0).uniform(0, 210, (60, 2)),
        np.arange(101) / 10,
    )

    def fitted(model):
        exact = estimate.Coherence(
            frequencies, model.coherence(separations[:, :1], separations[:, 1:], frequencies)
        )
        return fit_model(exact, separations, "corrected", 0, np.hypot(*separations.T).max())

    assert astuple(fitted(MODEL).model) == pytest.approx(astuple(MODEL), rel=0.01)
    assert "c1_km_s" in fitted(replace(MODEL, c1_km_s=1e4)).at_bounds


@pytest.mark.parametrize("component", array.COMPONENTS)
def test_twelve_events_give_back_their_truth(component):
    events = [demo.simulate_event(index) for index in range(demo.EVENTS)]
    analyses = [
        analysis.analyse(event, component, windows.propose(event, component), analysis.Settings())
        for event in events
    ]
    truth = depth.PAPER[component].at(demo.DEPTHS_M)
    corrected, envelope = (
        [one.mean for one in analysis.summarise(analyses, name).scale.values()]
        for name in ("corrected", "envelope")
    )
    assert corrected == pytest.approx(truth, abs=0.03)
    assert (envelope > truth + 0.02).all()
    if component == "radial":
        ratios = analyses[0].site_ratios
        assert [
            analyses[0].frequencies_hz[ratio.argmax()] for ratio in ratios.values()
        ] == pytest.approx([5, 4], abs=0.4)


def test_nakamuras_depth_table_is_consistent_and_recoverable():
    assert [model.variation_left(20) for model in depth.PAPER.values()] == pytest.approx(
        [0.78, 0.74, 0.62], abs=0.005
    )
    for depths in (np.array([1.0, 20]), np.array([1.0, 10, 20])):
        found = depth.fit_depth_model(depths, depth.PAPER["radial"].at(depths))
        assert (found.c, found.z_m) == pytest.approx((0.188, 81), rel=1e-4)
    assert not depth.fit_depth_model(np.array([1.0, 20]), np.array([0.9, 0.8])).grows_with_depth


def test_nakamuras_table_3_is_as_printed():
    assert {name: astuple(model) for name, model in depth.PAPER.items()} == {
        "radial": (0.188, 81.0, 0.94),
        "transverse": (0.180, 67.9, 0.69),
        "vertical": (0.117, 41.9, 0.85),
    }


def test_the_correlation_is_the_weighted_mean_along_45_degrees():
    frequencies = np.linspace(0.5, 10, 20)
    power, leg_m = np.exp(-frequencies), 100 * np.cos(np.pi / 4)
    weighted = np.trapezoid(MODEL.coherence(leg_m, leg_m, frequencies) * power)
    found = MODEL.correlation(np.array([100.0]), frequencies, power)
    assert found == pytest.approx(weighted / np.trapezoid(power))


def test_the_bias_is_that_of_a_known_coherence():
    # A signal shared at three times the power of each sensor's own noise has γ = 0.75.
    shared, first, second = np.random.default_rng(3).standard_normal((3, 60, 1000))
    values = [
        pair_coherence(*pair, 0.01, align=False).values
        for pair in zip(3**0.5 * shared + first, 3**0.5 * shared + second, strict=True)
    ]
    excess = np.arctanh(values).mean() - np.arctanh(0.75)
    assert estimate.bias_atanh(0.4, 10) == pytest.approx(1 / 6)
    assert excess == pytest.approx(1 / 6, abs=0.05)


def test_the_envelope_sees_only_local_maxima_of_pairs_within_300_m():
    separations, frequencies = (
        np.array([[5, 5], [30, 10], [0, 90], [400, 0.0]]),
        np.arange(151) / 10,
    )
    values = MODEL.coherence(separations[:, :1], separations[:, 1:], frequencies)
    values *= np.resize([1, 0.3, 0.6], frequencies.size)
    values[3] = np.resize([0.9, 0.1], frequencies.size)
    found = fit_model(estimate.Coherence(frequencies, values), separations, "envelope", 0, 300)
    assert found.points == 3 * len(np.arange(0.6, 10, 0.3))
    assert found.model.coherence(30, 10, 6) == pytest.approx(MODEL.coherence(30, 10, 6), abs=0.005)


def test_the_depth_models_weigh_by_scatter_and_solve_from_the_top_and_bottom():
    analyses = [
        analysis.analyse(demo.simulate_event(k), "radial", Window(11, 10), analysis.Settings())
        for k in range(3)
    ]
    found = analysis.summarise(analyses, "corrected")
    means, covs = np.array([(one.mean, one.cov) for one in found.scale.values()]).T
    expected, _ = optimize.curve_fit(
        lambda z, c, z_m: 1 - c * np.exp(-z / z_m), demo.DEPTHS_M, means, (0.2, 80), sigma=covs
    )
    assert astuple(found.scale_by_depth)[:2] == pytest.approx(expected, rel=1e-3)
    ends = [found.correlation[z].mean[20] for z in (1, 20)]
    assert found.correlation_by_depth[20].at([1, 20]) == pytest.approx(ends, abs=1e-5)


def test_unrelated_ground_differs_by_root_two_of_its_motion():
    found = supports.relative_motion(
        np.array([5.0]), np.array([4.0]), CoherenceModel(9, 1, 0.01), np.array([300.0]), 500
    )
    assert (found.incoherence_cm[0], found.passage_cm[0]) == pytest.approx(
        (2 * 2**0.5, 0), abs=1e-9
    )


def test_a_coherent_wave_has_the_closed_form_relative_displacement():
    found = supports.relative_motion(
        np.array([1.0]), np.array([4.0]), CoherenceModel(0, 1e9), np.array([50.0]), 500
    )
    assert (found.total_cm[0] / found.ground_cm, found.incoherence_cm[0]) == pytest.approx(
        (0.618, 0), abs=1e-3
    )
    assert found.strain(found.total_cm)[0] == pytest.approx(1.236 / 5000, rel=1e-3)


@pytest.mark.slow
def test_support_motions_have_the_coherence_and_delay_asked_for():
    reference = real_records()["el-centro"].series("h1")
    suites = [
        supports.support_motions(reference, 0.01, MODEL, 4, 40, 500, seed) for seed in range(250)
    ]
    motions = np.array([[record.series("h1") for record in suite] for suite in suites])
    frequencies, transforms = np.fft.rfftfreq(motions.shape[2], 0.01), np.fft.rfft(motions)
    for other, separation_m in ((1, 40), (3, 120)):
        for centre_hz in (1, 3, 6, 9):
            band = np.abs(frequencies - centre_hz) < 0.2
            first, second = (
                transforms[:, 0, band],
                transforms[:, other, band]
                * np.exp(2j * np.pi * frequencies[band] * separation_m / 500),
            )
            measured = (first * second.conj()).sum().real / np.sqrt(
                (np.abs(first) ** 2).sum() * (np.abs(second) ** 2).sum()
            )
            assert measured == pytest.approx(MODEL.coherence(separation_m, 0, centre_hz), abs=0.05)
    assert (motions**2).sum(axis=2).mean() == pytest.approx((reference**2).sum(), rel=0.1)
    assert np.abs(end_state(motions[0], 0.01)).max() < 1e-6
    assert np.array_equal(
        supports.support_motions(reference, 0.01, MODEL, 4, 40, 500, 0)[2].series("h1"),
        motions[0, 2],
    )


def test_support_motions_are_seeded_at_rest_and_name_their_origin():
    reference = real_records()["el-centro"].series("h1")
    first, again, other = (
        supports.support_motions(reference, 0.01, MODEL, 2, 40, 500, seed, ("From El Centro",))[1]
        for seed in (0, 0, 1)
    )
    assert first.digest == again.digest and not np.allclose(first.series("h1"), other.series("h1"))
    assert np.abs(end_state(first.series("h1"), 0.01)).max() < 1e-6
    assert "From El Centro" in first.history
