import json

import numpy as np
import pandas as pd
import pytest

from core.geo.geojson import collection, points
from core.project import events
from core.site.inspection import estimate_shaking
from tests.conftest import DATA
from tests.pages.session import charts, check, control, loaded, visit, words

LIST = DATA / "cases" / "tables" / "facilities.csv"
PLACE = dict(latitude_deg=32.75, longitude_deg=130.76, depth_km=12.0)


@pytest.fixture(scope="module")
def stations():
    north, east, scatter = np.random.default_rng(0).uniform([32, 130, 1], [34, 132, 2], (60, 3)).T
    gal = 60 * scatter / (0.1 + np.hypot(north - 32.75, east - 130.76))
    return pd.DataFrame({"station": range(60), "lat": north, "lon": east, "PGA (gal)": gal})


@pytest.fixture(scope="module")
def library(stations):
    library = loaded(LIST, **{"peaks.csv": stations.to_csv(index=False)})
    peaks = [key for key, table in library.tables.items() if table.name == "peaks.csv"]
    events.create(library, PLACE | {"magnitude": 7.0, "magnitude_scale": "Mw"}, (), peaks, "")
    return library


def test_a_dropped_list_is_ranked_with_the_public_calls_numbers(library, stations):
    app = check(visit("sit", library=library), validate=True)
    expected = estimate_shaking(stations, LIST, mw=7, **PLACE)
    expected = expected.sort_values("chance_design_exceeded", ascending=False)
    shown = app.dataframe[0].value
    assert shown["Name"].tolist() == expected.name.tolist()
    assert shown["PGA (gal)"].tolist() == pytest.approx(expected["median"], rel=0.05)
    count, first = (expected.chance_design_exceeded > 0.5).sum(), expected.name.iloc[0]
    assert f"{count} of 12 probably exceeded their design level; start with {first}" in words(app)


def test_the_trigger_list_expects_the_same_pga(library, stations):
    (key,) = (key for key, table in library.tables.items() if table.name == LIST.name)
    app = visit("map", {"map.tab": "list", "map.stations": "table", "map.list": key}, library)
    shown = app.dataframe[0].value.set_index("Station")["Expected PGA (gal)"]
    expected = estimate_shaking(stations, LIST, mw=7, **PLACE).set_index("name")["median"]
    assert shown.to_dict() == pytest.approx(expected.to_dict(), abs=0.51)


def test_the_skill_tab_and_the_earthquake_maps_shading(library):
    assert "of 60 stations fall inside" in words(visit("sit", {"sit.tab": "skill"}, library))
    app = check(visit("eqk", {"eqk.shade": "1"}, library), validate=True)
    assert json.loads(charts(app)[0])["layout"]["images"]


def test_a_list_with_no_earthquake_opens_on_a_scenario_at_its_sites():
    app = visit("sit", {"demo": "0"}, loaded(LIST))
    assert "In this scenario" in words(app) and control(app, "sit.lat").value == 32.67
    before = app.dataframe[0].value["Intensity"].mean()
    control(app, "sit.m").set_value(6.0).run()
    assert app.dataframe[0].value["Intensity"].mean() < before - 0.5


def test_typed_sites_are_added_and_the_bad_and_distant_named():
    app = visit("sit", {"demo": "0", "sit.added": "34.7, 135.2; 43, 141; Kobe"})
    assert "The strongest estimate is at 34.7, 135.2" in words(app)
    assert "given no number: 43, 141" in words(app) and "'Kobe' is not a latitude" in words(app)


def test_the_demo_has_every_measure_at_invented_sites():
    app = visit("sit", {"sit.tab": "list"})
    shown = app.dataframe[0].value
    assert len(shown) == 30 and "invented for the demo" in app.metric[1].proto.delta_description
    assert {"SI value (cm/s)", "SA at its period (gal)", "Nearest station"} < set(shown)


def test_a_site_with_no_position_is_a_feature_with_no_geometry():
    columns = {"latitude_deg": np.array([35, np.nan]), "longitude_deg": np.array([190, np.nan])}
    first, second = json.loads(collection(points(columns)))["features"]
    assert first["geometry"]["coordinates"] == [-170, 35] and second["geometry"] is None


@pytest.mark.parametrize("view", ["10,160,2", "35,135,300", "32.7,130.7,0.02", "85,180,5"])
def test_any_view_is_drawn_even_with_no_land_or_no_estimate_in_it(library, view):
    assert charts(visit("sit", {"sit.view": view}, library))


def test_the_figures_of_many_sites_and_stations_stay_light():
    north, east = np.random.default_rng(1).uniform([31.5, 129.5], [34.5, 132.5], (3000, 2)).T
    sites = pd.DataFrame({"name": "架空" * 10, "lat": north, "lon": east})
    peaks = sites[:700].assign(lat=north[:700] + 0.01, pga_gal=north[:700] * 10 - 300)
    library = loaded(a=sites.to_csv(index=False), b=peaks.to_csv(index=False))
    keys = [key for key, table in library.tables.items() if table.name == "b"]
    events.create(library, PLACE | {"magnitude": 7.0}, (), keys, "")
    assert "The first 2,000 sites are shown" in words(visit("sit", library=library))
    assert charts(visit("sit", {"sit.tab": "skill"}, library))
