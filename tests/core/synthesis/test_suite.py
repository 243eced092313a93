import io
import re
import time
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import InputError, Recipe
from core.demo.bundled import real_records
from core.design_spectra import design_spectrum, design_target
from core.io import solver
from core.model.making import make_record
from core.synthesis import misfit, pool, sources
from core.synthesis.fitting import PeakTarget, SpectrumTarget
from core.synthesis.hoshiya import Design, synthetic_sources
from core.synthesis.making import make_suite
from core.synthesis.motion import InputMotion
from core.synthesis.suite import SHEET, Suite
from tests.conftest import unavailable
from tests.core.synthesis import oracle

TYPE_II = design_target("jra-l2-type2-g2")
GAL_PER = {"gal": 1, "m/s2": 100, "g": 980.665}


def suite_of(*names, **settings):
    return make_suite([real_records()[name] for name in names], **settings)


@pytest.fixture(scope="module")
def suite():
    return suite_of("el-centro", "pacoima", target="jra-l2-type2-g2")


def members(packed):
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}


def test_each_of_a_pair_is_matched_and_checked(suite):
    checks, rows = suite.checks(), suite.motions[1].fitted.rows_gal
    assert [one.meets_target for one in checks] == [True] * 4
    periods_s = np.geomspace(0.1, 10, 100)
    ratios = oracle.sa_gal(rows[1], 0.01, periods_s) / design_spectrum("jra-l2-type2-g2", periods_s)
    found = checks[3].least_ratio, checks[3].largest_ratio, checks[3].correlation
    cosine = rows[0] @ rows[1] / np.linalg.norm(rows, axis=1).prod()
    assert found == pytest.approx((ratios.min(), ratios.max(), cosine), abs=0.01)


@pytest.mark.parametrize("together", [False, True])
def test_scaling_changes_only_the_amplitude_and_admits_its_misses(together):
    found = suite_of(
        "el-centro",
        target=TYPE_II,
        band_s=[0.2, 2],
        match=False,
        components="rotd100" if together else "each",
    )
    (motion,) = found.motions
    factors = np.array(motion.fitted.factors)
    assert motion.fitted.rows_gal == pytest.approx(motion.source.rows_gal * factors[:, None])
    assert (factors[0] == factors[1]) == together
    rows, periods_s = motion.fitted.rows_gal[: 1 + together], np.geomspace(0.2, 2, 100)
    logs = np.log(oracle.sa_gal(rows, 0.01, periods_s) / TYPE_II.at(periods_s))
    assert logs.mean() == pytest.approx(0, abs=0.005)
    assert any("misses the target" in one for one in found.warnings())


def test_waves_from_an_array_are_matched_to_a_spectrum_given_as_lists():
    record = make_record(0.01, real_records()["el-centro"].series("h1").tolist())
    target = [0.1, 0.5, 2], [400, 400, 100]
    found = make_suite(record, target, zone_factor=2, source="synthetic", count=1, duration_s=20)
    (motion,) = found.motions
    sa_gal = oracle.sa_gal(motion.acc_gal[0], motion.dt_s, np.array([0.3, 1]))
    assert sa_gal == pytest.approx([800, 400], rel=0.1)
    assert pd.DataFrame(found.checks()).meets_target.tolist() == [True]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "one of target, pga_gal and pgv_cm_s"),
        ({"target": "level-2"}, "target must be one of 1461-rare"),
        ({"target": 300}, "target must be one of"),
        ({"target": ([1, 2], [100, -1])}, "one positive SA"),
        ({"target": "1461-rare", "band_s": 3}, "band_s must be one row"),
        ({"pgv_cm_s": 50, "pulse_mw": 7}, "neither to real records"),
        ({"pgv_cm_s": 50, "axis": "normal"}, "has no fault"),
        ({"pga_gal": -1}, "pga_gal must be a number"),
        ({"pga_gal": 1, "components": "pairs"}, "components must be one of"),
        ({"pga_gal": 1, "source": "synthetic", "count": 2.5}, "count must be a whole number"),
        ({"pga_gal": 1, "recipe": [Recipe()] * 2}, "one for each record"),
    ],
)
def test_bad_arguments_are_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        suite_of("el-centro", **settings)


def test_a_band_past_the_target_is_refused():
    with pytest.raises(InputError, match="within the target's"):
        SpectrumTarget(TYPE_II, (0.1, 30))


def test_a_cut_record_ends_at_rest_and_says_what_it_lost():
    found = suite_of("el-centro", pga_gal=300, components="single", duration_s=10)
    whole = real_records()["el-centro"].series("h1")
    assert found.kept()[0] == pytest.approx((whole[:1001] ** 2).sum() / (whole**2).sum(), abs=0.01)
    (row,) = found.motions[0].fitted.rows_gal
    assert np.abs(row).max() == pytest.approx(300) and oracle.unrest(row, 0.01) < 1e-3
    assert "cuts the shaking short" in found.warnings()[0]


def test_a_record_that_drifts_says_so():
    source = sources.SourceMotion("Drifting", np.ones((1, 500)), 0.01)
    found = Suite((InputMotion(source, PeakTarget(1).fit(source), PeakTarget(1)),))
    assert "does not end at rest" in found.warnings()[0]


def test_synthetic_pairs_are_unrelated_or_polarised_as_their_records():
    records = tuple(real_records()[name] for name in ("pacoima", "el-centro"))
    both, design = pool.Pool(records, (Recipe(),) * 2), Design(20)
    mean, polarisations = design.average(both).spectrum, pool.summarise(both).polarisations
    for one in synthetic_sources(design, mean, 2, 1, ()):
        assert np.corrcoef(one.rows_gal)[0, 1] == pytest.approx(0, abs=1e-6)
    made = synthetic_sources(design, mean, 3, 1, polarisations)
    for one, record in zip(made, (*records, records[0]), strict=True):
        own, recorded = np.cov(one.rows_gal), np.cov(record.horizontal_pair())
        assert own / own[0, 0] == pytest.approx(recorded / recorded[0, 0], abs=1e-3)
        assert record.name in one.history[0] and oracle.unrest(one.rows_gal[1], 0.01) < 1e-3
    with pytest.raises(InputError, match="ask for fewer"):
        synthetic_sources(replace(design, duration_s=300), mean, 100, 1, ())


def read_as_fortran(text):
    _, facts, *lines = text.splitlines()
    count, dt_s = int(facts[:10]), float(facts[10:20])
    fields = [line[k : k + 10] for line in lines[: -(-count // 8)] for k in range(0, len(line), 10)]
    assert "(8F10." in facts and len(fields) == count
    return np.array(fields, dtype=float), dt_s


@pytest.mark.parametrize("unit", solver.UNITS)
@pytest.mark.parametrize("layout", solver.LAYOUTS)
def test_a_solvers_file_holds_the_wave(suite, layout, unit):
    text = list(members(suite.to_zip(layout, unit)).values())[-1]
    if layout == "fixed":
        values, dt_s = read_as_fortran(text)
    elif layout == "time":
        times_s, values = np.loadtxt(io.StringIO(text)).T
        dt_s = times_s[-1] / (times_s.size - 1)
    else:
        values, dt_s = np.loadtxt(io.StringIO(text)), float(re.search(r"DT= (\S+)", text)[1])
    assert values * GAL_PER[unit] == pytest.approx(suite.motions[1].fitted.rows_gal[1], abs=1e-3)
    assert dt_s == pytest.approx(0.01) and f"unit: {unit}" in text


@pytest.mark.parametrize("layout", ["at2", "csv", "fixed"])
def test_every_file_states_the_band_and_misfit_and_is_the_same_each_time(
    suite, layout, monkeypatch
):
    packed = suite.to_zip(layout)
    files = members(packed)
    assert len(files) == (3 if layout == "csv" else 5) and SHEET in files
    for text in files.values():
        assert re.search(r"From 0.1 to 10 s, SA is 0\.9\d to 1\.0\d of the target", text)
        assert "Level 2 Type II, ground type II" in text
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert suite.to_zip(layout) == packed


def test_exports_read_back_as_pairs_with_their_azimuths(suite, read):
    found = read({"suite.zip": suite.to_zip("at2")})
    assert not found.problems
    record = next(one for one in found.records if "Pacoima" in one.name)
    assert record.horizontal_pair() == pytest.approx(suite.motions[1].fitted.rows_gal, abs=1e-4)
    assert record.h1.azimuth_deg == real_records()["pacoima"].h1.azimuth_deg
    assert record.origin == "synthetic"


def test_records_of_one_name_keep_a_column_each(read):
    first = sources.SourceMotion("A", np.array([[0, 1.0, -1, 0]]), 0.01)
    made = first, replace(first, rows_gal=-first.rows_gal)
    motions = tuple(InputMotion(one, PeakTarget(1).fit(one), PeakTarget(1)) for one in made)
    content = Suite(motions).to_csv()
    assert sorted(one.name for one in read({"suite.csv": content}).records) == ["A", "A (2)"]


def test_a_name_stays_text_in_the_sheet_and_a_remark_stays_a_remark(suite):
    first = suite.motions[0]
    named = replace(first, source=replace(first.source, name="<b>x</b>\n5"))
    files = members(replace(suite, motions=(named,)).to_zip("column"))
    assert "&lt;b&gt;x" in files[SHEET] and "<b>" not in files[SHEET]
    assert np.loadtxt(io.StringIO(list(files.values())[-1])).size == first.source.rows_gal.shape[1]


@pytest.mark.parametrize("period_s", [0.5, 4.0])
def test_opensees_finds_the_same_peak_in_an_export(suite, period_s, tmp_path):
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        unavailable("openseespy, or the BLAS that it needs, is not installed")
    text = list(members(suite.to_zip("column", "m/s2")).values())[-1]
    (tmp_path / "wave.txt").write_text(text, encoding="utf-8")
    omega, steps = 2 * np.pi / period_s, 2 * int(re.search(r"NPTS= (\d+)", text)[1])
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, omega**2, 0.1 * omega)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", 0.01, "-filePath", str(tmp_path / "wave.txt"))
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.analysis("Transient", "-noWarnings")
    peak_m_s2 = 0.0
    for _ in range(steps):
        ops.analyze(1, 0.005)
        peak_m_s2 = max(peak_m_s2, abs(ops.nodeAccel(2, 1) + ops.getLoadFactor(1)))
    ops.wipe()
    own_gal = misfit.sa_gal(suite.motions[1].fitted.rows_gal[1:], 0.01, np.array([period_s]))
    assert 100 * peak_m_s2 == pytest.approx(own_gal[0], rel=0.01)
    assert 100 * peak_m_s2 == pytest.approx(design_spectrum("jra-l2-type2-g2", period_s), rel=0.1)
