import numpy as np
import pytest

from core import InputError, Recipe, correct, physical_spectrum, read_records, synthesize
from core.demo.bundled import real_records
from core.design_spectra import DESIGN_SPECTRA, design_spectrum, design_target
from core.processing.series import arrival_index, integrate
from core.synthesis import misfit
from core.synthesis.matching import match_spectrum, matched_periods_s, matched_rows
from core.synthesis.misfit import Misfit
from core.synthesis.motion import phase_kept
from tests.core.synthesis import oracle
from tests.writers import shaking

GIVEN_S = np.geomspace(0.1, 10, 300)
# Neither those that are matched nor those that Yure judges at.
CHECKED_S = np.geomspace(0.101, 9.9, 100)
NAMES = list(DESIGN_SPECTRA)


def assert_meets(acc_gal, dt_s, target_gal, periods_s=CHECKED_S):
    ratios = oracle.sa_gal(acc_gal, dt_s, periods_s) / target_gal
    assert (np.abs(ratios - 1) <= 0.1).mean() >= 0.95 and ratios.min() >= 0.85
    assert max(oracle.unrest(row, dt_s) for row in np.atleast_2d(acc_gal)) < 1e-3


def assert_matches(acc_gal, dt_s, name, least_phase):
    found = match_spectrum(acc_gal, dt_s, GIVEN_S, design_spectrum(name, GIVEN_S))
    assert_meets(found.acc_gal, dt_s, design_spectrum(name, CHECKED_S))
    assert found.misfit.passes and found.acc_gal.shape == acc_gal.shape and found.dt_s == dt_s
    assert phase_kept(acc_gal, found.acc_gal, dt_s) > least_phase
    displacement = np.abs(integrate(integrate(found.acc_gal, dt_s), dt_s))
    assert displacement[: arrival_index(acc_gal, 0.01)].max(initial=0) < 0.25 * displacement.max()
    return found


@pytest.mark.parametrize("name", NAMES)
def test_a_real_record_meets_each_design_spectrum_and_keeps_its_phase(name, real_components):
    acc_gal, dt_s = real_components[NAMES.index(name) % 4]
    assert not assert_matches(acc_gal, dt_s, name, 0.8).warnings


@pytest.mark.slow
def test_every_agencys_records_meet_the_design_spectra(shared):
    folders = [shared / one for one in ("peer", "csmip", "smc", "esm", "miniseed")]
    records = [one for one in read_records(folders).records if one.h1 and one.samples < 20_000]
    components = [
        (corrected.series(slot), corrected.dt_s, corrected.id)
        for corrected in (correct(one, Recipe()) for one in records)
        for slot in corrected.components
        if slot != "ud"
    ]
    assert len(components) >= 2 * len(NAMES)
    lost_phase = []
    for index, (acc_gal, dt_s, record_id) in enumerate(components):
        name = NAMES[index % len(NAMES)]
        if phase_kept(acc_gal, assert_matches(acc_gal, dt_s, name, 0).acc_gal, dt_s) <= 0.6:
            lost_phase.append((record_id[:6], name))
    # A known failure: 5 s of high frequencies, brought to the spectrum of the softest ground.
    assert lost_phase == [("rsn763", "jra-l2-type2-g3")]


def test_the_ground_waits_for_a_shaking_that_starts_late():
    record = correct(real_records()["ridgecrest-tow2"], Recipe())
    assert_matches(record.series("h1"), record.dt_s, "1461-very-rare", 0.9)


def test_pacoimas_pulse_stays_where_it_is():
    record = real_records()["pacoima"]
    before = record.series("h1")
    after = assert_matches(before, record.dt_s, "jra-l2-type2-g2", 0.8).acc_gal
    first_6_s = [integrate(one, record.dt_s)[:600] for one in (before, after)]
    assert np.corrcoef(first_6_s)[0, 1] > 0.85
    assert abs(np.abs(first_6_s[0]).argmax() - np.abs(first_6_s[1]).argmax()) < 20


def test_a_raw_record_with_an_offset_and_a_long_quiet_start_stays_quiet():
    record = real_records()["el-centro"]
    acc_gal = np.pad(record.series("h1"), (6000, 2000)) + 30
    found = match_spectrum(acc_gal, 0.01, GIVEN_S, design_spectrum("1461-rare", GIVEN_S))
    assert_meets(found.acc_gal, 0.01, design_spectrum("1461-rare", CHECKED_S))
    assert not found.acc_gal[:5400].any()
    assert 60 < arrival_index(found.acc_gal, 0.01) * 0.01 < 62


def test_a_synthetic_wave_holds_the_notification_to_10_s():
    source = physical_spectrum(np.pad(real_records()["el-centro"].series("h1"), (0, 700)), 0.01)
    for wave in synthesize(source, 2, 1).acc_gal:
        found = assert_matches(wave, 0.01, "1461-very-rare", 0.8)
        assert oracle.sa_gal(found.acc_gal, 0.01, [10]) == pytest.approx(51.2, rel=0.1)


def test_a_pairs_worst_direction_is_matched_with_its_polarisation():
    record = real_records()["pacoima"]
    pair = record.horizontal_pair()
    found = matched_rows(pair, record.dt_s, design_target("jra-l2-type2-g2"), (0.1, 10))
    assert_meets(found, record.dt_s, design_spectrum("jra-l2-type2-g2", CHECKED_S))
    assert np.sign(np.corrcoef(found)[0, 1]) == np.sign(np.corrcoef(pair)[0, 1])


@pytest.mark.parametrize("size", [1e-12, 1e12])
def test_a_few_unsorted_periods_and_any_size_will_do(size):
    acc_gal = real_records()["el-centro"].series("h1")[:3000:2] * size
    found = match_spectrum(acc_gal, 0.02, [3, 0, 0.5, 0.15], [100, 250, 600, 600])
    periods_s = np.geomspace(0.021, 2.9, 60)
    logs = np.interp(np.log(periods_s), np.log([0.02, 0.15, 0.5, 3]), np.log([250, 600, 600, 100]))
    ratios = oracle.sa_gal(found.acc_gal, 0.02, periods_s) / np.exp(logs)
    assert np.abs(ratios - 1)[periods_s > 0.07].max() < 0.1
    assert bool(found.warnings) != found.misfit.passes


def test_the_misfit_is_true_and_judged_at_other_periods(real_components):
    acc_gal, dt_s = real_components[0]
    found = misfit.judge(acc_gal[None], dt_s, design_target("jra-l1-g1"), (0.1, 10))
    assert found.sa_gal == pytest.approx(oracle.sa_gal(acc_gal, dt_s, found.periods_s), rel=0.01)
    assert found.periods_s.size == 100
    assert np.abs(np.log(found.periods_s[:, None] / matched_periods_s((0.1, 10)))).min() > 1e-5


@pytest.mark.parametrize(
    ("count", "ratio", "passes"),
    [(5, 1.3, True), (6, 1.11, False), (6, 0.89, False), (1, 0.86, True), (1, 0.84, False)],
)
def test_the_rule_for_passing(count, ratio, passes):
    found = Misfit(CHECKED_S, np.ones(100), np.r_[np.full(count, ratio), np.ones(100 - count)])
    assert found.passes == passes and bool(misfit.miss_warning("It", found)) != passes


def test_a_wave_that_is_too_short_or_misses_says_so():
    found = match_spectrum(shaking(300)[0], 0.01, [0.1, 0.11, 10], [100, 5000, 2000])
    assert "misses the target" in found.warnings[0]
    assert "too short for a period of 10 s" in found.warnings[1]


@pytest.mark.parametrize(
    ("acc_gal", "periods_s", "target_gal", "cause"),
    [
        (np.ones(500), [0.1, 1], [1, 1], "no motion"),
        (np.arange(9), [0.1, 1], [1, 1], "32 samples"),
        (np.arange(99), [0.1, 1], [1, 0], "positive SA"),
        (np.arange(99), [0.1, 1, 2], [1, 1], "each period"),
        (np.arange(99), [-1, 1], [1, 1], "from 0"),
        (np.arange(99), [0.1, np.nan], [1, 1], "nan"),
        (np.arange(200_000) % 7, [0.1, 10], [1, 1], "Shorten it"),
    ],
)
def test_what_cannot_be_matched_says_why(acc_gal, periods_s, target_gal, cause):
    with pytest.raises(InputError, match=cause):
        match_spectrum(acc_gal, 0.01, periods_s, target_gal)
