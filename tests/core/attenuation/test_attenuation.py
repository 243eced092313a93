from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core import InputError, fit_attenuation, kawashima_1982
from core.attenuation import kawashima, laws, mapping, residuals
from core.attenuation.laws import LAWS, Scenario
from core.demo.bundled import joyner_boore
from core.io.source import Source
from core.io.tables import read_table


def test_the_worked_values():
    assert kawashima_1982("pga", 7, 100, "larger") == pytest.approx(87.8, abs=0.05)
    assert kawashima_1982("pga", 7, 100) == pytest.approx(94.1, abs=0.05)


def test_the_tables_are_the_printed_ones(shared):
    text = (shared.parent / "methods.md").read_text(encoding="utf-8").replace("−", "-")
    rows = [
        line.split("|")[2:10]
        for line in text.splitlines()
        if line.startswith(("| PG", "| SA ")) and line.count("|") == 10
    ]
    assert len(rows) == 11
    for measure, row in zip(kawashima.MEASURES, np.array(rows, dtype=float), strict=True):
        for component, (a, b, c, r) in zip(kawashima.COMPONENTS, row.reshape(2, 4), strict=True):
            assert kawashima_1982(measure, 6.3, 47, component) == pytest.approx(
                a * 10 ** (6.3 * b) * 47**c
            )
            assert kawashima.TABLE[measure, component].r == r


def test_periods_between_the_tables_are_straight_in_log_log():
    ends = [kawashima_1982(period, 6, 30) for period in (1, 2)]
    assert kawashima_1982(2**0.5, 6, 30) == pytest.approx(np.sqrt(np.prod(ends)))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("pga", 7, 0), "above 0 km"),
        ((5.0, 7, 50), "no value at 5 s"),
        (("pgx", 7, 50), "measure"),
        (("pga", 70, 50), "magnitude"),
        (("pga", 7, 50, "mean"), "component"),
    ],
)
def test_no_infinity_and_no_value_off_the_table(arguments, cause):
    with pytest.raises(InputError, match=cause):
        kawashima_1982(*arguments)


def test_extrapolation_is_marked():
    assert laws.curve(
        "larger", "pga", Scenario(7, 50), "epicentral_km", [5, 10, 500, 600]
    ).in_range.tolist() == [False, True, True, False]
    beyond = laws.curve("larger", "pga", Scenario(7, 50), "magnitude", [8, 9])
    assert beyond.in_range.tolist() == [True, False] and np.isfinite(beyond.median).all()


def test_later_laws_match_hazardlib(shared):
    table = pd.read_csv(shared / "expected" / "attenuation_models.csv")
    assert len(table) == 162
    for row in table.itertuples():
        slug = {"S": "sm99", "F": "ft90", "K": "kanno"}[row.model[0]]
        kind = (
            "interplate"
            if "Inter" in row.model
            else "intraplate"
            if "Slab" in row.model
            else "crustal"
        )
        depth_km = 60 if "Deep" in row.model else np.nan_to_num(row.hypo_depth_km, nan=10)
        # The table has distances to the fault that are shorter than any hypocentral one.
        at = SimpleNamespace(
            magnitude=row.mag,
            fault_km=row.rrup_km,
            depth_km=depth_km,
            source_type=kind,
            vs30_m_s=row.vs30_m_s,
        )
        assert LAWS[slug].median(row.imt.lower(), at) == pytest.approx(row.median, rel=1e-3), row


@pytest.mark.parametrize("slug", LAWS)
def test_the_distance_to_a_value_inverts_each_law(slug):
    law, at = LAWS[slug], Scenario(6.5, 73.0)
    assert law.distance_km("pga", float(law.median("pga", at)), at) == pytest.approx(73, rel=1e-3)
    assert law.distance_km("pga", 1e6, at) is None


@pytest.mark.parametrize(
    ("form", "printed"),
    [
        (
            (0, False),
            {"a": "188.6", "b": "0.1490", "c": "-0.9047", "r": "0.825", "sigma_log10": "0.3017"},
        ),
        (
            (30, False),
            {"a": "19147", "b": "0.2642", "c": "-2.2019", "r": "0.884", "sigma_log10": "0.2495"},
        ),
        (
            (30, True),
            {
                "a": "17953",
                "b": "0.3075",
                "c": "-2.3627",
                "sigma_between_log10": "0.148",
                "sigma_within_log10": "0.223",
            },
        ),
    ],
)
def test_joyner_and_boores_table_gives_the_reference_fits(form, printed):
    fit = joyner_boore().points("pga", "larger").fit(*form)
    assert {
        name: f"{getattr(fit, name):.{len(text.partition('.')[2])}f}"
        for name, text in printed.items()
    } == printed


def simulated(rng, events=30, each=15, between=0.15):
    event = np.repeat(np.arange(events), each)
    magnitude, distance = rng.uniform(5, 8, events)[event], 10 ** rng.uniform(0.7, 2.5, event.size)
    errors = rng.normal(0, between, events)[event] + rng.normal(0, 0.2, event.size)
    return (
        magnitude,
        distance,
        400 * 10 ** (0.3 * magnitude + errors) * (distance + 30) ** -1.4,
        event,
    )


@pytest.mark.parametrize("event_term", [False, True])
def test_intervals_hold_a_known_law_95_times_in_100(event_term):
    rng, held = np.random.default_rng(5), []
    for _ in range(300):
        *columns, event = simulated(rng, 15, 8, 0.15 * event_term)
        fit = fit_attenuation(*columns, distance_offset_km=30, event=event if event_term else None)
        held.append(
            [
                low < true < high
                for (low, high), true in zip(fit.intervals.values(), (400, 0.3, -1.4), strict=True)
            ]
        )
    assert np.mean(held, axis=0) == pytest.approx([0.95] * 3, abs=0.035)


def test_both_sigmas_are_recovered():
    *columns, event = simulated(np.random.default_rng(6), 400)
    fit = fit_attenuation(*columns, distance_offset_km=30, event=event)
    assert (fit.b, fit.c, fit.sigma_between_log10, fit.sigma_within_log10) == pytest.approx(
        (0.3, -1.4, 0.15, 0.2), abs=0.02
    )


def test_one_event_gives_a_reduced_fit():
    magnitude, distance, value, event = simulated(np.random.default_rng(7), events=1)
    fit, line = (
        fit_attenuation(magnitude, distance, value, event=event),
        stats.linregress(np.log10(distance), np.log10(value)),
    )
    assert (
        np.isnan(fit.b)
        and "cannot give b" in fit.notes[0]
        and "plain least squares" in fit.notes[1]
    )
    assert (fit.a, fit.c, fit.r) == pytest.approx((10**line.intercept, line.slope, -line.rvalue))


@given(
    st.lists(
        st.tuples(
            st.sampled_from([5, 5.1, 7]),
            st.sampled_from([0, 10, 11, 90]),
            st.sampled_from([0, 3, 50, np.nan]),
        ),
        min_size=1,
        max_size=12,
    ),
    st.booleans(),
)
def test_poor_data_give_a_finite_fit_or_a_sentence(rows, event_term):
    magnitude, distance, value = np.array(rows, dtype=float).T
    if ((distance > 0) & (value > 0)).sum() < 3:
        with pytest.raises(InputError, match="at least 3"):
            fit_attenuation(magnitude, distance, value)
    else:
        fit = fit_attenuation(magnitude, distance, value, event=magnitude if event_term else None)
        assert np.isfinite(
            [fit.a, fit.r, fit.sigma_log10, *np.ravel(list(fit.intervals.values()))]
        ).all()


def test_nga_west2_maps_itself(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    table, frame = read_table(Source(path.name, path.read_bytes())), pd.read_csv(path)
    data = mapping.from_table(table, mapping.guess_mapping(table))
    for measure, column in (("pga", "PGA (g)"), (1.0, "T1.000S")):
        points, usable = (
            data.points(measure, "larger"),
            frame[(frame[column] > 0) & (frame["EpiD (km)"] > 0)],
        )
        assert points.component == "rotd50"
        assert points.value == pytest.approx(usable[column].to_numpy() * 980.665)
        assert points.distance_km == pytest.approx(usable["EpiD (km)"].to_numpy())
        assert points.left_out == (("no value", len(frame) - len(usable)),)


def test_the_law_that_made_the_data_ranks_first_with_its_bias():
    distances = np.geomspace(10, 200, 12)
    values = 1.1 * LAWS["sm99"].median("pga", Scenario(6.4, distances, 25))
    text = "M,震央距離,震源深さ,pga_larger_gal\n" + "".join(
        f"6.4,{d},25,{v}\n" for d, v in zip(distances, values, strict=True)
    )
    table = read_table(Source("t.csv", text.encode()))
    best, *others = residuals.ranked_residuals(
        mapping.from_table(table, mapping.guess_mapping(table)), "pga", Scenario(0, 0)
    )
    assert (best.law, best.matched) == ("sm99", True)
    assert (best.bias, best.spread) == pytest.approx((np.log10(1.1), 0), abs=1e-9)
    assert not next(one for one in others if one.law == "kanno").matched
