import numpy as np
import pandas as pd
import pytest

from core import InputError, kawashima_1982
from core.attenuation import kawashima
from core.attenuation.scenario import Scenario
from core.model.measure import PGA
from tests.conftest import DATA


def test_the_worked_values():
    assert kawashima_1982("pga", 7, 100, "larger") == pytest.approx(87.8, abs=0.05)
    assert kawashima_1982("pga", 7, 100) == pytest.approx(94.1, abs=0.05)


def test_the_tables_are_the_printed_ones():
    rows = pd.read_csv(DATA / "coefficients" / "kawashima_1982.csv", index_col="measure")
    for measure, row in zip(kawashima.MEASURES, rows.to_numpy(), strict=True):
        for component, (a, b, c, r) in zip(kawashima.COMPONENTS, row.reshape(2, 4), strict=True):
            assert kawashima_1982(
                measure.period_s or measure.kind, 6.3, 47, component
            ) == pytest.approx(a * 10 ** (6.3 * b) * 47**c)
            assert kawashima.TABLE[measure.of(component)].r == r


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


def test_the_1983_law_reaches_yoshimis_distances():
    at = Scenario(7, 50)
    reach_km = [kawashima.LAW_1983.reach_km(PGA, gal, at) for gal in (25, 80)]
    assert reach_km == pytest.approx([344, 110], abs=0.5)
    assert kawashima.distance_1983_km(80, 7) == pytest.approx(110, abs=0.5)
