"""Suites that mix sources and targets, and what a suite says of its sources."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from core import InputError, make_record, make_suite
from core.demo.bundled import real_records
from core.design_spectra import design_spectrum
from core.measures.pulse import find_pulse
from core.measures.yielding import Structure
from core.model.fault import Fault, Rectangle
from core.processing.series import along
from core.synthesis.suite import SHEET
from tests.core.synthesis import oracle
from tests.core.synthesis.test_suite import members, suite_of

PERIODS_S = np.geomspace(0.11, 9, 25)


def velocity(motion):
    return cumulative_trapezoid(motion.acc_gal, dx=motion.dt_s, initial=0)


def said(suite):
    return " ".join(suite.warnings())


def pulse_of(motion):
    return find_pulse(motion.acc_gal[0], 0 * motion.acc_gal[0], motion.dt_s)


def test_a_buildings_six_waves_are_one_zip_at_one_step_with_one_sheet():
    phases = [real_records()[name] for name in ("ridgecrest-tow2", "ridgecrest-ccc")]
    suite = suite_of("el-centro", "pacoima", "corralitos", target="building-l1", phases=phases)
    assert [motion.dt_s for motion in suite.motions] == [0.01] * 6 and not suite.warnings()
    for motion in suite.motions[:3]:
        sa_gal = oracle.sa_gal(motion.acc_gal, 0.01, PERIODS_S)
        assert sa_gal == pytest.approx(design_spectrum("1461-rare", PERIODS_S), rel=0.11)
    for motion, check in zip(suite.motions[3:], suite.checks()[3:], strict=True):
        assert np.abs(velocity(motion)).max() == pytest.approx(25)
        assert check.psi_cm_per_sqrt_s == pytest.approx(np.linalg.norm(velocity(motion)) / 10, 1e-3)
    assert suite.checks()[4].component == "H1 N164°E"  # the larger PGV, though the smaller PGA
    sheet, *waves = members(suite.to_zip("column")).values()
    assert len(waves) == 6 and all(motion.name in sheet for motion in suite.motions)
    assert "Jennings" in waves[2] and "25 cm/s" in waves[3] and "Notification" not in waves[3]


def test_added_suites_keep_the_warning_of_the_one_that_was_cut_short():
    settings = {"source": "synthetic", "pga_gal": 100, "count": 1}
    whole, cut = (suite_of("el-centro", duration_s=length_s, **settings) for length_s in (60, 8))
    assert not said(whole) and "cuts the shaking short" in said(cut)
    for both, expected in ((whole + cut, [False, True]), (cut + whole, [True, False])):
        assert said(both) == said(cut)
        assert [bool(record.warnings) for record in both.records()] == expected


def test_resampling_keeps_the_response():
    own, coarser = (suite_of("corralitos", pga_gal=500, dt_s=dt_s) for dt_s in (None, 0.01))
    spectra = [
        oracle.sa_gal(motion.acc_gal / motion.fitted.factors[0], motion.dt_s, PERIODS_S)
        for motion in (*own.motions, *coarser.motions)
    ]
    assert own.motions[0].dt_s == 0.005 and spectra[1] == pytest.approx(spectra[0], rel=0.003)
    with pytest.raises(InputError, match="one dt_s"):
        own + coarser


@pytest.mark.parametrize(
    ("envelope", "flat_s", "decay", "length_s"), [("l1", 25, 0.066, 60), ("l2", 35, 0.027, 120)]
)
def test_random_waves_follow_jenningss_envelope(envelope, flat_s, decay, length_s):
    suite = make_suite(source="random", pga_gal=100, envelope=envelope, count=40)
    assert suite.motions[0].duration_s == length_s
    rms = np.sqrt((suite.rows_gal()[:, :-1] ** 2).reshape(40, length_s, 100).mean(axis=(0, 2)))
    found = rms[[2, 10, flat_s + 20]] / rms[6:flat_s].mean()
    assert found == pytest.approx([0.26, 1, np.exp(-20.5 * decay)], rel=0.1)


def test_padding_does_not_count_towards_the_notifications_60_s():
    acc_gal = real_records()["el-centro"].series("h1")
    settings = {"target": "1461-rare", "match": False}
    for suite in (
        make_suite(make_record(0.01, acc_gal), **settings),  # a filter's pads
        make_suite(make_record(0.01, acc_gal, corrected=True), duration_s=70, **settings),
        make_suite(make_record(0.01, np.pad(acc_gal, 900), corrected=True), **settings),
    ):
        assert suite.motions[0].duration_s > 60 and "lasts 53.7 s" in said(suite)
    assert "padding" not in said(suite_of("ridgecrest-tow2", **settings))


def test_a_weak_record_and_a_correlated_pair_are_named():
    pair = real_records()["el-centro"].horizontal_pair()
    alike = make_record(0.01, pair[0] / 50, along(pair, 30) / 50, corrected=True)
    suite = make_suite(alike, "1461-very-rare", band_s=(0.2, 1))
    assert "Raised over 5 times" in said(suite) and "correlated by over 0.3" in said(suite)
    assert 40 < suite.checks()[0].scale_factor < 80
    assert not said(suite_of("el-centro", target="jra-l1-g1", band_s=(0.2, 1)))


def test_a_further_step_leaves_through_the_same_files():
    given = suite_of("el-centro", target="1461-rare", match=False)
    doubled = given.with_samples([2 * given.motions[0].acc_gal], "Doubled.", ["Take care."])
    assert doubled.checks()[0].pga_gal == 2 * given.checks()[0].pga_gal
    assert doubled.checks()[0].meets_target is None
    for text in members(doubled.to_zip("at2")).values():
        assert "Doubled." in text and "Take care." in text and "Of the input: El Centro" in text


def test_a_further_step_may_lengthen_a_motion_with_a_pulse():
    given = suite_of("pacoima", pgv_cm_s=50)
    longer = given.with_samples([np.pad(given.motions[0].acc_gal, ((0, 0), (0, 100)))], "Padded.")
    assert longer.checks()[0].duration_s == pytest.approx(given.checks()[0].duration_s + 1)


def test_the_fault_normal_component_is_a_source():
    record = real_records()["pacoima"]
    fault = Fault.of([Rectangle(34, -118, 1, record.h1.azimuth_deg + 120, 50, 20, 15)])
    record = replace(record, event=replace(record.event, fault=fault))
    (motion,) = make_suite(record, pgv_cm_s=50, axis="normal", components="single").motions
    normal = along(record.horizontal_pair(), 30)
    assert abs(np.corrcoef(motion.acc_gal[0], normal)[0, 1]) == pytest.approx(1)


def test_matching_says_what_it_did_to_a_pulse_and_can_leave_it_alone():
    settings = {"target": "1461-very-rare", "components": "each"}
    cut, kept = (suite_of("pacoima", keep_pulse=keeps, **settings) for keeps in (False, True))
    around_s = np.geomspace(0.9, 2.2, 8)
    recorded = oracle.sa_gal(real_records()["pacoima"].series("h1"), 0.01, around_s)
    spectra = [oracle.sa_gal(s.motions[0].acc_gal[0], 0.01, around_s) for s in (cut, kept)]
    assert (spectra[0] < 0.8 * recorded).all() and spectra[1] == pytest.approx(recorded, rel=0.07)
    assert "weakens the pulse" in said(cut) and "weakens" not in said(kept)
    check = kept.checks()[0]
    assert check.meets_target and check.pulse_after_cm_s == pytest.approx(
        check.pulse_before_cm_s, 0.1
    )
    assert "is neither matched nor judged" in members(kept.to_zip())[SHEET]


@pytest.mark.parametrize(
    ("settings", "mw", "period_s"),
    [
        ({"source": "synthetic", "pgv_cm_s": 50}, 6, 1.26),
        ({"source": "random", "pgv_cm_s": 25, "envelope": "l1"}, 7.4, 6.31),
        ({"source": "synthetic", "target": "jra-l2-type2-g2", "count": 1}, 7, 3.98),
    ],
)
def test_the_pulse_that_was_put_in_is_found_and_none_without_it(settings, mw, period_s):
    plain, pulsed = (suite_of("el-centro", pulse_mw=given, **settings) for given in (None, mw))
    assert not any(pulse_of(motion).is_pulse for motion in plain.motions)
    for motion in pulsed.motions:
        found = pulse_of(motion)
        assert found.is_pulse and found.period_s == pytest.approx(period_s, rel=0.1)
        assert oracle.unrest(motion.acc_gal[0], motion.dt_s) < 1e-3


def test_the_checks_can_hold_a_structures_response():
    suite = suite_of("el-centro", pgv_cm_s=50, structure=Structure(0.5, 5))
    sd_cm = oracle.sa_gal(suite.motions[0].acc_gal[1], 0.01, [0.5])[0] / (4 * np.pi) ** 2
    yield_cm = 5 * 980.665 / (4 * np.pi) ** 2
    assert suite.checks()[1].ductility == pytest.approx(sd_cm / yield_cm, rel=0.02)
    assert "Ductility" in members(suite.to_zip())[SHEET]
