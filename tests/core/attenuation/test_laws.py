"""Each later law against hazardlib, and what every law declares."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import InputError
from core.attenuation import laws
from core.attenuation.laws import LAWS
from core.attenuation.scenario import Scenario
from core.model.measure import JMA, PGA, PGD, PGV, from_slug, sa
from tests.conftest import DATA


def test_peaks_match_hazardlib():
    table = pd.read_csv(DATA / "expected" / "attenuation_models.csv")
    assert len(table) == 162
    for row in table.itertuples():
        law = LAWS[{"S": "sm99", "F": "ft90", "K": "kanno"}[row.model[0]]]
        kinds = {"SiMidorikawa1999SInter": "interplate", "SiMidorikawa1999SSlab": "intraplate"}
        at = Scenario(
            row.mag,
            row.rrup_km,
            "rupture",
            depth_km=60 if "Deep" in row.model else np.nan_to_num(row.hypo_depth_km, nan=10),
            source_type=kinds.get(row.model, "crustal"),
            vs30_m_s=row.vs30_m_s,
        )
        assert law.median(from_slug(row.imt.lower()), at) == pytest.approx(row.median, rel=1e-3)


@pytest.mark.parametrize(
    ("slug", "model"), [("kanno", "kanno_2006"), ("mf13", "morikawa_fujiwara_2013")]
)
def test_spectra_and_their_sigmas_match_hazardlib(slug, model):
    table = pd.read_csv(DATA / "expected" / "attenuation_spectra.csv", dtype={"measure": str})
    rows = table[table.model == model].fillna({"kind": "crustal", "z1400_m": 300})
    assert len(rows) > 40
    for row in rows.itertuples():
        ground = dict(vs30_m_s=row.vs30, z1400_m=row.z1400_m)
        at = Scenario(
            row.mw, row.rupture_km, "rupture", depth_km=row.depth_km, source_type=row.kind, **ground
        )
        measure = from_slug(row.measure)
        assert LAWS[slug].median(measure, at) == pytest.approx(row.median, rel=1e-4), row
        assert LAWS[slug].standard_deviation(measure, at) == pytest.approx(row.sigma, rel=1e-4)


def published(name):
    table = pd.read_csv(DATA / "coefficients" / f"{name}.csv", dtype={"measure": str})
    return {from_slug(row.measure): row for row in table.itertuples()}


def test_every_row_of_kanno_is_the_published_one():
    rows, law = published("kanno_2006"), LAWS["kanno"]
    assert law.measures == tuple(rows)
    for measure, row in rows.items():
        for depth_km, kind in ((30, "shallow"), (30.1, "deep")):
            a, b, c, d, sigma = (getattr(row, f"{one}_{kind}") for one in (*"abcd", "epsilon"))
            log = a * 6 + b * 40 - np.log10(40 + d * 1000) + c + row.p * 3 + row.q
            at = Scenario(6, 40, "rupture", depth_km=depth_km, vs30_m_s=1000)
            assert law.median(measure, at) == pytest.approx(10**log)
            assert law.standard_deviation(measure, at) == sigma


def test_every_row_of_morikawa_and_fujiwara_is_the_published_one():
    rows, law = published("morikawa_fujiwara_2013"), LAWS["mf13"]
    assert law.measures == tuple(rows)
    for measure, row in rows.items():
        # On the hardest ground and the thinnest sediments, both site terms are at their limits.
        site = row.pd * np.log10(row.Dlmin / 300) + row.ps * np.log10(row.Vsmax / row.V0)
        for k, kind in enumerate(("crustal", "interplate", "intraplate"), 1):
            path = getattr(row, f"b{k}") * 40 - np.log10(40 + row.d * 1000)
            log = row.a * 100 + path + getattr(row, f"c{k}") + site
            at = Scenario(6, 40, "rupture", source_type=kind, vs30_m_s=3000, z1400_m=0)
            assert law.median(measure, at) == pytest.approx(2 * log if measure == JMA else 10**log)
        assert law.standard_deviation(measure, at) == row.sigma * (2 if measure == JMA else 1)


@pytest.mark.parametrize(
    ("slug", "measure", "sigma"),
    [
        ("sm99", PGA, 0.27),
        ("sm99", PGV, 0.23),
        ("ft90", PGA, 0.21),
        ("kanno", PGA, 0.366),
        ("mf13", PGV, 0.3399),
    ],
)
def test_a_band_is_one_published_sigma_each_way(slug, measure, sigma):
    curve = LAWS[slug].curve(measure, Scenario(7, 50), "distance_km", np.array([20.0, 90]))
    assert np.log10([curve.median / curve.low, curve.high / curve.median]) == pytest.approx(sigma)


def test_the_intensitys_band_is_added_and_kawashima_has_none():
    x = np.array([20.0])
    curve = LAWS["mf13"].curve(JMA, Scenario(7, 50), "distance_km", x)
    assert curve.high - curve.median == pytest.approx(0.6986)
    for slug in ("larger", "composed", "k83"):
        assert LAWS[slug].curve(PGA, Scenario(7, 50), "distance_km", x).low is None


DECLARED = {
    "larger": ("larger", "Mj", "epicentral", 5, 8, 10, 500),
    "composed": ("composed", "Mj", "epicentral", 5, 8, 10, 500),
    "k83": ("larger", "Mj", "epicentral", 5, 8, 10, 500),
    "sm99": ("larger", "Mw", "rupture", 5.5, 8.3, 0, 300),
    "ft90": ("mean", "Ms", "rupture", 5.5, 8.3, 0, 300),
    "kanno": ("composed", "Mw", "rupture", 5.5, 8.3, 0, 300),
    "mf13": ("composed", "Mw", "rupture", 5.5, 9, 0, 300),
}


@pytest.mark.parametrize("slug", DECLARED)
def test_extrapolation_begins_just_past_each_end(slug):
    law, (component, scale, distance, least, most, nearest, farthest) = LAWS[slug], DECLARED[slug]
    assert (law.component, law.magnitude_scale, law.distance) == (component, scale, distance)
    at, nudges = Scenario(7, 50, distance), np.array([-0.01, 0, 0, 0.01])
    for along, ends in (("magnitude", (least, most)), ("distance_km", (nearest, farthest))):
        curve = law.curve(PGA, at, along, np.repeat(ends, 2) + nudges)
        assert curve.in_range.tolist() == [False, True, True, False]


def test_kanno_leaves_out_great_events_nearby():
    at = Scenario(np.array([8, 8.1, 8.1]), np.array([19, 19, 20]), "rupture")
    assert LAWS["kanno"].covers(at).tolist() == [True, False, True]


@pytest.mark.parametrize(("slug", "cap"), [("sm99", 8.3), ("mf13", 8.2)])
def test_magnitude_saturates_at_its_cap(slug, cap):
    below, at_cap, beyond = LAWS[slug].median(PGV, Scenario(np.array([cap - 0.01, cap, 9]), 80))
    assert below < at_cap == beyond


@pytest.mark.parametrize("slug", LAWS)
def test_a_law_depends_on_just_what_it_says_it_needs(slug):
    law, changes = (
        LAWS[slug],
        dict(depth_km=50, source_type="intraplate", vs30_m_s=200, z1400_m=900),
    )
    at = Scenario(7, 60, law.distance, source_type="crustal")
    usual = law.median(PGA, at)
    felt = {
        name
        for name, value in changes.items()
        if law.median(PGA, replace(at, **{name: value})) != usual
    }
    assert felt == set(law.needs)
    assert law.responds_to_ground == bool(felt & {"vs30_m_s", "z1400_m"})


@pytest.mark.parametrize("slug", LAWS)
@pytest.mark.parametrize("distance", ["epicentral", "hypocentral", "rupture", "joyner_boore"])
def test_the_distance_to_a_value_inverts_each_law(slug, distance):
    law, at = LAWS[slug], Scenario(6.5, 73.0, distance)
    assert law.reach_km(PGA, float(law.median(PGA, at)), at) == pytest.approx(73, rel=1e-3)
    assert law.reach_km(PGA, 1e9, at) is None


def test_a_distance_of_another_kind_is_converted_or_named():
    law, at = LAWS["sm99"], Scenario(7, 40, depth_km=30)
    to_fault = Scenario(7, 50, "rupture", depth_km=30)
    assert law.median(PGA, at) == law.median(PGA, to_fault)
    assert law.notes(to_fault) == ()
    assert "the hypocentral distance stands in for the distance to the fault" in law.notes(at)[0]
    slant = Scenario(7, 50, "hypocentral", depth_km=30)
    assert LAWS["larger"].median(PGA, slant) == LAWS["larger"].median(PGA, at)
    assert LAWS["larger"].notes(slant) == ()


def test_where_a_law_has_no_value_it_gives_no_infinity():
    assert np.isnan(LAWS["larger"].median(PGA, Scenario(7, 0)))
    assert np.isnan(LAWS["larger"].median(PGA, Scenario(7, 5, "hypocentral", depth_km=30)))
    assert np.isnan(LAWS["kanno"].median(PGA, Scenario(7, 0, "rupture", depth_km=60)))


def test_spectra_run_over_each_laws_own_periods_and_no_further():
    ends = {
        slug: (law.periods_s[0], law.periods_s[-1]) for slug, law in laws.with_spectra().items()
    }
    assert ends.items() >= {"larger": (0.1, 3), "kanno": (0.05, 5), "mf13": (0.05, 10)}.items()
    law, at = LAWS["kanno"], Scenario(7, 30)
    spectrum = law.spectrum(at)
    assert law.median(sa(4.75), at) == pytest.approx(
        np.exp(np.interp(np.log(4.75), np.log(spectrum.x), np.log(spectrum.median)))
    )
    assert np.log10(spectrum.high / spectrum.median)[-1] == pytest.approx(0.377)
    for measure in (sa(5.1), sa(0.04), PGD):
        with pytest.raises(InputError, match="has no"):
            law.median(measure, at)
