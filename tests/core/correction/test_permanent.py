"""Permanent displacement, against offsets and shifts that the tests put into real records."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from core import InputError, Recipe, correct, read_records, remove_zero_line_shifts
from core.correction import permanent, trial
from core.correction.permanent import permanent_displacement
from core.demo.bundled import real_records
from core.processing.series import integrate
from scripts.measure_permanent import cases, with_offset, with_quiet_ends

DT_S = 0.01
TIMES_S = np.arange(30_000) * DT_S


@pytest.fixture(scope="module")
def still():
    """300 s, of which the first 100 are quiet, and no offset."""
    pacoima = real_records()["pacoima"].series("h1") / 2
    return with_quiet_ends(pacoima, DT_S, 100, 200)[: TIMES_S.size]


@pytest.fixture(scope="module")
def moved(still):
    return with_offset(still, DT_S, 80, 4)


@pytest.fixture(scope="module")
def small_event(shared):
    return read_records(shared / "miniseed").records


def shifted(acc_gal, *shifts):
    spoilt = acc_gal + sum(height * (at <= TIMES_S) for at, height in shifts)
    return spoilt - spoilt.mean()


@pytest.mark.parametrize(
    "shifts", [[], [(106, 1.5)], [(104, -0.4), (180, 0.3)], [(104, 0.5), (108, 0.3)]]
)
def test_an_offset_is_found_in_300_s_with_a_long_quiet_start(moved, shifts):
    found = permanent_displacement(shifted(moved, *shifts), DT_S)
    assert not found.refusal and found.cm == pytest.approx(80, abs=4)
    assert 50 < found.low_cm < 80 < found.high_cm < 110
    displacement = integrate(integrate(found.removal.acc_gal, DT_S), DT_S)
    assert np.abs(displacement[TIMES_S < 99]).max() < 1
    assert displacement[TIMES_S > 140] == pytest.approx(found.cm, abs=2)


def test_the_estimate_follows_the_sign_and_the_unit(moved):
    spoilt = shifted(moved, (106, 1.5))
    one, other = (permanent_displacement(factor * spoilt, DT_S) for factor in (1, -0.01))
    assert (other.cm, other.high_cm) == pytest.approx(
        (-0.01 * one.cm, -0.01 * one.low_cm), rel=0.01
    )


@pytest.mark.parametrize("shifts", [[], [(105, 2)], [(104, 1), (112, -0.6)]])
def test_no_offset_is_given_where_there_is_none(still, shifts):
    found = permanent_displacement(shifted(still, *shifts), DT_S)
    assert found.refusal and found.low_cm <= 0 <= found.high_cm


def test_a_small_earthquakes_raw_records_are_given_none(small_event):
    found = [permanent_displacement(one.series("h1"), one.dt_s) for one in small_event]
    assert len(found) == 11
    assert all(one.low_cm < 0 < one.high_cm and abs(one.cm) < 1 for one in found)


@pytest.mark.slow
def test_the_range_holds_the_truth_on_real_records(small_event):
    found = list(
        cases(
            [*small_event[::2], real_records()["el-centro"], real_records()["corralitos"]], seed=5
        )
    )
    moved = [one for one in found if one.true_cm]
    assert np.mean([one.holds for one in found]) >= 0.95
    assert np.mean([not one.found.refusal for one in moved]) >= 0.8
    errors = [abs(one.found.cm / one.true_cm - 1) for one in moved]
    assert np.median(np.nan_to_num(errors, nan=np.inf)) < 0.02
    assert all(one.found.refusal for one in found if not one.true_cm)


def test_it_cannot_be_had_without_a_quiet_start_or_a_still_end(moved):
    late, early = (permanent_displacement(part, DT_S) for part in (moved[10_200:], moved[:10_900]))
    assert (late.refusal, early.refusal) == (permanent.NO_QUIET_START, permanent.NO_REST)
    assert np.isnan([late.cm, early.cm]).all()


@pytest.mark.parametrize("corner_hz", [0.02, 0.1])
def test_it_cannot_be_had_after_a_high_pass(moved, corner_hz):
    causal = signal.sosfilt(signal.butter(2, corner_hz, "high", fs=100, output="sos"), moved)
    filtered = correct(trial.as_record(moved, DT_S), Recipe("band-pass", high_pass_hz=corner_hz))
    for acc_gal in (causal, filtered.series("h1")):
        assert permanent_displacement(acc_gal, DT_S).refusal == permanent.HIGH_PASSED
    assert permanent.of_component(filtered, "h1", Recipe()).refusal == permanent.FILTERED


@pytest.mark.parametrize("poles", [2, 4])
@pytest.mark.parametrize("corner_hz", [0.03, 0.05, 0.1])
def test_a_real_offset_filtered_both_ways_gets_no_range(corner_hz, poles):
    """Raw, this component moves by over 1 m."""
    record = real_records()["ridgecrest-clc"]
    high_pass = signal.butter(poles, corner_hz, "high", fs=1 / record.dt_s, output="sos")
    found = permanent_displacement(signal.sosfiltfilt(high_pass, record.series("h1")), record.dt_s)
    assert found.refusal == permanent.PRECURSOR
    assert np.isnan(found.cm) and (found.low_cm, found.high_cm) == (-np.inf, np.inf)


def test_a_corrected_record_is_not_said_to_have_stayed_put(still):
    raw = trial.as_record(shifted(still, (105, 2)), DT_S)
    assert permanent.of_component(raw, "h1", Recipe()).refusal == permanent.HOLDS_ZERO
    found = permanent.of_component(replace(raw, corrected=True), "h1", Recipe())
    assert found.refusal == permanent.PROCESSED and np.isnan(found.cm)


def test_break_times_can_be_given_on_the_records_own_axis(moved):
    record = replace(trial.as_record(shifted(moved, (104, 2), (110, -1)), DT_S), offset_s=-50)
    right = permanent.of_component(record, "h1", Recipe(break1_h1_s=54, break2_h1_s=60))
    assert right.removal.heights_gal[1:] == pytest.approx([2, -1], abs=0.02)
    assert right.cm == pytest.approx(80, abs=2) and not right.warnings
    wrong = permanent.of_component(record, "h1", Recipe(break1_h1_s=70))
    assert wrong.warnings == (permanent.POOR_BREAKS,) and wrong.low_cm < 80 < wrong.high_cm
    with pytest.raises(InputError, match="inside the record"):
        permanent.of_component(record, "h1", Recipe(break1_h1_s=-60))


def test_the_history_claims_only_what_was_found(still, moved):
    plain, offset = (
        correct(trial.as_record(one, DT_S), Recipe("zero-line")) for one in (still, moved)
    )
    assert "no shift found; no permanent displacement can be had" in plain.history[1]
    assert "removed" not in " ".join(plain.history) and "no measure" in plain.notes[0]
    assert "; permanent displacement " in offset.history[1] and not offset.notes


@pytest.mark.parametrize("acc_gal", [np.zeros(500), np.ones(2), np.arange(30.0), np.eye(900)[600]])
@pytest.mark.parametrize("dt_s", [1e-4, 0.01, 5])
def test_degenerate_records_are_refused_and_stay_finite(acc_gal, dt_s):
    assert permanent_displacement(acc_gal, dt_s).refusal
    assert np.isfinite(remove_zero_line_shifts(acc_gal, dt_s).acc_gal).all()
