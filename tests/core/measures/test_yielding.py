import numpy as np
import pandas as pd
import pytest

import core
from core.errors import InputError
from core.measures.yielding import Structure, ductility_spectrum, yielding_response
from core.processing.series import along
from core.processing.spectra import response_spectra
from core.units import G_GAL
from tests.conftest import DATA


@pytest.fixture(scope="module")
def motion(real_components):
    acc_gal, dt_s = real_components[0]
    return acc_gal[: round(15 / dt_s)], dt_s


def test_agrees_with_opensees(shared):
    for name, cases in pd.read_csv(DATA / "expected/yielding.csv").groupby("file"):
        (record,) = core.read_records([shared / "peer" / name]).records
        for case in cases.itertuples():
            structure = Structure(case.period_s, case.yield_coefficient, case.hardening)
            found = structure.response(record.series("h1"), record.dt_s)
            assert (found.peak_cm, found.ductility) == pytest.approx(
                (case.peak_cm, case.ductility), rel=0.01
            )


@pytest.mark.parametrize("damping", [0.02, 0.05, 0.2])
def test_is_the_elastic_spectrum_when_nothing_yields(motion, damping):
    periods_s = np.geomspace(0.05, 10, 15)
    found = [yielding_response(*motion, period_s, 50, damping=damping) for period_s in periods_s]
    acc_gal, dt_s = motion
    # Cut finer, since that spectrum looks for its peak only at the samples.
    finer = np.interp(np.arange(8 * acc_gal.size - 7) / 8, np.arange(acc_gal.size), acc_gal)
    elastic_cm = response_spectra(finer, dt_s / 8, periods_s, damping, "sd", "linear")
    assert [response.peak_cm for response in found] == pytest.approx(elastic_cm, rel=0.01)
    assert [response.residual_cm for response in found] == pytest.approx([0] * 15, abs=1e-9)


@pytest.mark.parametrize("share", [0.6, 0.75, 0.9])
def test_a_sudden_steady_push_gives_the_ductility_of_the_energy_balance(share):
    found = yielding_response(np.full(1500, share * 0.2 * G_GAL), 0.002, 0.5, 0.2, damping=0)
    assert found.ductility == pytest.approx(1 / (2 * (1 - share)), rel=0.002)
    # The loop rises to the strength, and runs level from there to the peak.
    yield_cm, corners = found.peak_cm / found.ductility, -found.displacement_cm
    level = corners[np.isclose(found.force_coefficient, -0.2)]
    assert (level.min(), level.max()) == pytest.approx((yield_cm, found.peak_cm))


def test_a_blow_as_the_record_ends_leaves_the_offset_of_the_energy_balance():
    structure, acc_gal, speed_cm_s = Structure(1.0, 0.1, damping=0), np.zeros(2000), 50
    acc_gal[-3] = -speed_cm_s / 0.001
    slip_cm = speed_cm_s**2 / (2 * 0.1 * G_GAL) - structure.yield_cm / 2
    assert structure.response(acc_gal, 0.001).residual_cm == pytest.approx(slip_cm, rel=0.002)


@pytest.mark.parametrize("hardening", [0, 0.1])
def test_a_spectrums_strength_gives_its_ductility_back(motion, hardening):
    periods_s, wanted = [3, 0.05, 0.3, 1, 0.3], [1, 2, 8]
    found = ductility_spectrum(*motion, periods_s, wanted, hardening=hardening)
    for ductility, strengths in zip(wanted, found.yield_coefficient, strict=True):
        for period_s, strength in zip(periods_s, strengths, strict=True):
            back = yielding_response(*motion, period_s, strength, hardening=hardening)
            assert back.ductility == pytest.approx(ductility, rel=0.02)


def test_no_greater_strength_reaches_the_ductility(motion):
    periods_s = np.geomspace(0.3, 3, 8)
    found = ductility_spectrum(*motion, periods_s, 2).yield_coefficient
    for period_s, strength in zip(periods_s, found, strict=True):
        greater = strength * np.geomspace(1.02, 3, 40)
        assert max(yielding_response(*motion, period_s, k).ductility for k in greater) < 2.02


def test_all_round_is_each_bearing_taken_alone():
    pair = 200 * np.random.default_rng(0).standard_normal((2, 700))
    structure = Structure(0.3, 0.1, 0.05)
    found = structure.ductility_all_round(pair, 0.01)
    for angle in (0, 37, 90, 179):
        assert found[angle] == pytest.approx(structure.response(along(pair, angle), 0.01).ductility)


@pytest.mark.parametrize(
    ("acc_gal", "arguments", "words"),
    [
        (np.zeros(500), (1, 0.2), "silent"),
        (np.ones(20), (1, 0.2), "too short"),
        (np.ones(500), (0, 0.2), "periods?_s"),
        (np.ones(500), (1, -1), "yield_coefficient|ductility"),
        ([1, np.nan], (1, 0.2), "sample 2"),
    ],
)
def test_what_cannot_be_answered_is_refused_in_a_sentence(acc_gal, arguments, words):
    with pytest.raises(InputError, match=words):
        yielding_response(acc_gal, 0.01, *arguments)
    with pytest.raises(InputError, match=words):
        ductility_spectrum(acc_gal, 0.01, arguments[0], 10 * arguments[1])
