import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core import InputError, fit_attenuation
from core.attenuation import own
from core.attenuation.points import points_of
from core.demo.bundled import joyner_boore
from core.model.measure import PGA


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
    fit = own.fit(points_of(joyner_boore(), PGA), own.FitForm(*form))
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
