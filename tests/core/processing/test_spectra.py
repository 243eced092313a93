import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, read_records, rotated_spectra
from core.demo.bundled import real_records
from core.processing.orbit import directional_peaks, largest_weighted_peak, peak_floor, thinned
from core.processing.series import taper
from core.processing.spectra import ResponseSolver, response_spectra
from scripts.reference import DIRECTIONS, brute_force_spectra, every_response


def sine(frequency_hz, dt_s, phase=0.0, seconds=160):
    count = round(seconds / dt_s)
    wave = 100 * np.sin(2 * np.pi * frequency_hz * np.arange(count) * dt_s + phase)
    return wave * taper(count, count // 4, count // 4)


@pytest.mark.parametrize(
    ("damping", "quantity", "expected"),
    [
        (0.05, "sd", 25.33),
        (0.05, "psa", 1000),
        (0.05, "sa", 1005),
        (0.05, "sv", 159.15),
        (0.2, "psa", 250),
        (0.2, "sa", 269.3),
        (1.0, "psa", 50),
    ],
)
def test_resonance_has_its_closed_form(damping, quantity, expected):
    wave = sine(1, 0.01)
    assert rotated_spectra(wave, 0 * wave, 0.01, [1.0], damping, quantity)[0, 0] == pytest.approx(
        expected, rel=1e-3
    )


def test_coarse_sampling_loses_nothing_unless_linear_is_asked_for():
    wave = sine(5, 0.05, np.pi / 4)
    assert response_spectra(wave, 0.05, [0.2], quantity="psa") == pytest.approx(1000, rel=5e-3)
    assert response_spectra(wave, 0.05, [0.2], 0.05, "psa", "linear") == pytest.approx(574, abs=1)


def test_undamped_step_doubles_the_static_response():
    assert response_spectra(np.full(500, 10.0), 0.01, [1.0], 0, "psa", "linear") == pytest.approx(
        20
    )


@pytest.mark.parametrize(
    ("quantity", "damping"), [("sa", 0.05), ("psa", 0.02), ("sv", 0.2), ("sd", 0.0)]
)
@pytest.mark.parametrize("name", ["el-centro", "pacoima"])
def test_within_half_a_percent_of_brute_force_from_five_steps_up(name, quantity, damping):
    record = real_records()[name]
    pair, periods = record.horizontal_pair()[:, :2500], np.geomspace(5 * record.dt_s, 10, 14)
    ours = rotated_spectra(*pair, record.dt_s, periods, damping, quantity)
    reference = brute_force_spectra(pair, record.dt_s, periods, damping, quantity)
    for statistic in (np.median, np.max):
        assert statistic(ours, axis=1) == pytest.approx(statistic(reference, axis=1), rel=5e-3)


def test_a_rigid_oscillator_follows_the_ground():
    record = real_records()["corralitos"]
    pair = record.horizontal_pair()
    short = rotated_spectra(*pair, record.dt_s, [0, 1e-4, 0.002]).max(axis=1)
    assert short == pytest.approx(np.hypot(*pair).max(), rel=5e-3)


def test_linear_gives_peers_published_rotd50(shared):
    (record,) = read_records(sorted((shared / "peer").glob("RSN8883*"))).records
    published = pd.read_csv(shared / "expected" / "peer_rsn8883_spectra.csv").query(
        "period_s >= 0.05"
    )
    for damping, column in ((0.05, "psa_rotd50_5pc_g"), (0.02, "psa_rotd50_2pc_g")):
        psa = rotated_spectra(
            *record.horizontal_pair(), record.dt_s, published.period_s, damping, "psa", "linear"
        )
        assert np.median(psa, axis=1) / 980.665 == pytest.approx(
            published[column].to_numpy(), rel=1e-3
        )


def orbits(seed):
    x, y = np.random.default_rng(seed).standard_normal((2, 5000))
    turns = np.linspace(0, 40, 5000)
    return [
        [x, y],
        [x, -2 * x],
        [x + 0.01 * y, x - 0.01 * y],
        [np.cos(turns), np.sin(turns)],
        [0 * x, 0 * y],
        [0 * x, y],
    ]


@given(st.integers(0, 10**6))
def test_the_hull_sieve_is_exact(seed):
    for orbit in map(np.array, orbits(seed)):
        assert directional_peaks(orbit) == pytest.approx(
            np.abs(DIRECTIONS @ orbit).max(axis=1), abs=1e-11
        )


@given(
    st.integers(0, 10**6),
    st.integers(2, 400),
    st.integers(0, 179),
    st.sampled_from(["sa", "sv", "sd"]),
)
def test_each_angle_is_the_spectrum_of_the_rotated_motion(seed, count, angle, quantity):
    for orbit in orbits(seed):
        pair, periods = np.array(orbit)[:, :count], [0.03, 0.3, 3]
        turned = response_spectra(DIRECTIONS[angle] @ pair, 0.01, periods, 0.05, quantity)
        assert rotated_spectra(*pair, 0.01, periods, 0.05, quantity)[:, angle] == pytest.approx(
            turned, abs=1e-9
        )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"damping": 5}, "5 % is 0.05"),
        ({"quantity": "psv"}, "quantity"),
        ({"interpolation": "cubic"}, "interpolation"),
        ({"periods_s": [-1]}, "periods"),
        ({"dt_s": 0}, "time step"),
        ({"h1_gal": [0, np.nan, 1]}, "nan at sample 2"),
    ],
)
def test_bad_arguments_name_their_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        rotated_spectra(
            **{"h1_gal": [0, 1, 0], "h2_gal": [0, 1], "dt_s": 0.01, "periods_s": [1]} | change
        )


def bursts(seed, count):
    """Two or three bursts of very different strength and length, anywhere in a quiet record."""
    rng = np.random.default_rng(seed)
    pair = 1e-3 * rng.standard_normal((2, count)) + rng.choice([0, 0.5])
    for _ in range(rng.integers(2, 4)):
        time = np.arange(count) - rng.choice([0, count - 1, rng.integers(count)])
        envelope = 10 ** rng.uniform(0, 2) * np.exp(-((time / 10 ** rng.uniform(0, 2.5)) ** 2))
        pair += envelope * np.cos(time * 10 ** rng.uniform(-2, 0.3) + rng.uniform(0, 6, (2, 1)))
    return pair * [[1], [rng.choice([1, 0.01, 0])]]


@given(
    st.integers(0, 10**6),
    st.sampled_from([2, 255, 256, 257, 3001]),
    st.sampled_from(["sa", "psa", "sv", "sd"]),
    st.sampled_from([0, 0.05, 0.2]),
)
def test_passing_over_quiet_stretches_loses_nothing(seed, count, quantity, damping):
    pair, periods = bursts(seed, count), np.array([0.03, 0.3, 3, 10])
    orbits = np.array([every_response(pair, 0.01, t, damping, quantity) for t in periods])
    by_angle = np.abs(DIRECTIONS @ orbits).max(axis=2)
    vector = np.hypot(*orbits.transpose(1, 0, 2)).max(axis=1)
    ground, same = ResponseSolver(pair, 0.01, "linear"), {"rel": 1e-7, "abs": 1e-12}
    assert ground.pair_peaks(periods, damping, quantity)[0] == pytest.approx(vector, **same)
    assert ground.pair_peaks(periods, damping, quantity, (0, 70)) == pytest.approx(
        np.array([vector, by_angle[:, 0], by_angle[:, 70]]), **same
    )
    assert ground.peaks(periods, damping, quantity) == pytest.approx(
        np.abs(orbits).max(axis=2).T, **same
    )
    assert rotated_spectra(*pair, 0.01, periods, damping, quantity, "linear") == pytest.approx(
        by_angle, **same
    )


def test_a_long_quiet_tail_is_not_solved():
    pair = real_records()["ridgecrest-ccc"].horizontal_pair()
    pair = np.pad(pair - pair.mean(axis=1, keepdims=True), ((0, 0), (0, 100_000)))
    solved = ResponseSolver(pair, 0.01).near_peaks([0.1, 1, 3], 0.05, "sa", peak_floor)
    assert max(orbit.shape[1] for _, orbit in solved) < 10_000


@given(st.integers(0, 10**6))
def test_the_worst_direction_of_a_sum_of_peaks_is_exact(seed):
    rng = np.random.default_rng(seed)
    some = [rng.standard_normal((2, 2)) @ rng.standard_normal((2, n)) for n in (1, 3, 50, 900)]
    some += [np.array(orbits(seed)[seed % 6])]
    weights = rng.uniform(0, 1, len(some))
    expected = (weights @ [np.abs(DIRECTIONS @ orbit).max(axis=1) for orbit in some]).max()
    assert largest_weighted_peak(some, weights) == pytest.approx(expected, rel=1e-12)


def test_a_thinned_orbit_keeps_every_peak():
    turns = np.linspace(0, 7, 30_000)
    ellipse = np.array([3 * np.cos(turns), np.sin(turns + 1)])
    assert thinned(ellipse).shape[1] == 180
    assert directional_peaks(thinned(ellipse)) == pytest.approx(directional_peaks(ellipse))
