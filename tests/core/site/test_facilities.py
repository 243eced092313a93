import numpy as np
import pytest
from scipy.stats import norm

from core.attenuation.mapping import TableMapping
from core.frames import as_table
from core.io.source import Source
from core.io.tables import read_table
from core.model.event import Event
from core.model.measure import JMA, PGA
from core.site.estimate import fit_field
from core.site.facilities import is_list, read_facilities
from core.site.inspection import inspect
from tests.conftest import DATA

EVENT = Event("", 7.0, 35.0, 135.0, 10.0, None, "Mw")


def listed(text, choices=None):
    return read_facilities(TableMapping(read_table(Source("a.csv", text.encode())), choices or {}))


def test_a_japanese_list_with_a_title_and_gaps():
    table = as_table(DATA / "cases" / "tables" / "facilities.csv")
    found = read_facilities(TableMapping(table, {}))
    assert is_list(table) and len(found.sites) == 12 and not found.problems
    assert found.sites.vs30_m_s[:5] == pytest.approx([250, 150, 250, np.nan, 500], nan_ok=True)
    assert (found.period_s[0], found.design_kinds[0], found.design[0]) == (0.97, "pga", 300)
    assert (found.sites.names[3], found.others["種別"][3]) == ("架空4号岸壁", "岸壁")


def test_a_design_level_is_a_number_in_its_unit_or_a_road_bridge_spectrum():
    found = listed(
        "Bridge,Lat,Lon,Ground type,Period (s),Design PGA (g),Design spectrum,Zone factor\n"
        "A,35,135,II,0.5,0.2,,\nB,35,135,II,0.5,,Level 2 Type II,0.7\nC,35,135,IV,0.5,,L1,\n"
    )
    assert found.design == pytest.approx([196.133, 0.7 * 1750, np.nan], nan_ok=True)
    assert found.design_kinds.tolist() == ["pga", "sa", ""]
    assert [problem[-2] for problem in found.problems] == ["C", "C"]


def test_a_design_levels_unit_is_never_guessed():
    text = "name,lat,lon,design PGA\nA,35,135,0.3\n"
    assert np.isnan(listed(text).design[0]) and "design PGA" in listed(text).problems[0]
    assert listed(text, {"design.unit": "g"}).design[0] == pytest.approx(294.2, abs=0.01)
    assert np.isnan(listed("name,lat,lon,設計震度\nA,35,135,0.2\n").design[0])


def test_the_list_goes_by_chance_and_then_by_intensity():
    sites = listed(
        "name,lat,lon,design PGA (gal),rank\nfar,35.9,135,,a\nstrong,35,135,2000,b\n"
        "near,35.1,135,,c\nweak,35.5,135,50,d\nnowhere,,,50,e\n"
    )
    found = inspect(sites, [fit_field(None, EVENT, measure) for measure in (JMA, PGA)])
    columns = found.columns(EVENT, "")
    assert columns["name"].tolist() == ["weak", "strong", "near", "far", "nowhere"]
    assert "".join(columns["rank_listed"]) == "dbcae"
    chance = norm.cdf(np.log10(columns["pga_gal"][0] / 50) / np.hypot(0.27, 0.15))
    assert columns["chance_design_exceeded"][0] == pytest.approx(chance, abs=1e-4)
