import json
from base64 import b64decode

import numpy as np
import pandas as pd
import pytest

from core.attenuation.law import Law
from core.attenuation.laws import LAWS
from core.io.faults import read_fault
from core.io.source import Source
from core.model.measure import PGA, sa
from core.model.message import msg
from core.project import events
from pages.server import cache
from tests import writers
from tests.conftest import DATA
from tests.pages.session import address, charts, check, control, loaded, visit, words

PEAKS = "Event,M,Repi,PGA (g),Max acc (gal),0.2,1.0\n" + "".join(
    f"E{m},{m},{km},{m / km / 9.80665},{100 * m / km},{300 * m / km},{m / km**0.5}\n"
    for m in (6, 7)
    for km in (10, 30, 90)
)
PLAIN = PEAKS.replace("Repi", "Distance")
TABLE = {"att.data": "table", "demo": "0"}


def figure(app):
    return json.loads(charts(app)[0])


def legend(app):
    return [trace["name"] for trace in figure(app)["data"] if trace["showlegend"]]


def chosen(app, key, value):
    return check(control(app, key).set_value(value).run())


def at(app, **settings):
    """The same session, with these `att.` settings changed."""
    app.session_state["view"].update({f"att.{key}": text for key, text in settings.items()})
    return check(app.run())


def test_a_registered_law_is_in_every_menu_and_view(monkeypatch):
    toy = Law(
        slug="toy",
        name=msg("Toy"),
        source=msg("Nobody."),
        measures=(PGA, sa(0.25), sa(20)),
        component="rotd50",
        magnitude_scale="Mw",
        distance="joyner_boore",
        needs=("vs30_m_s",),
        magnitudes=(5, 8),
        distances_km=(1, 200),
        formula=lambda _, at: np.log10(100 * at.magnitude / at.distance_km * 400 / at.vs30_m_s),
    )
    monkeypatch.setitem(LAWS, toy.slug, toy)
    app = visit("att", TABLE | {"att.laws": "toy,kanno"}, loaded(toy=PEAKS))
    assert "Toy 14.0 gal" in words(app) and "SA 20 s" in control(app, "att.measure").options
    lines = {one["name"]: one["line"]["color"] for one in figure(app)["data"] if "line" in one}
    assert lines["Toy"] != lines["Kanno et al. 2006"]
    for view in ("magnitude", "spectrum"):
        assert "Toy" in legend(at(app, tab=view))
    assert "M 8 16.0 gal" in words(at(app, tab="classes", law="toy"))
    assert "Toy fits best" in words(at(app, tab="residuals"))
    row = at(app, tab="scenario", vs30="800").dataframe[0].value.iloc[-1]
    assert (row["Law"], row["PGA (gal)"]) == ("Toy", pytest.approx(7))
    assert row["Responds to the ground"] and "Nobody." in words(app)


def test_a_tables_own_distance_is_on_the_axis_and_its_law_comes_first():
    library = loaded(DATA / "cases" / "tables" / "rupture.csv")
    app = visit("att", TABLE, library)
    assert figure(app)["layout"]["xaxis"]["title"]["text"] == "Distance to the fault (km)"
    ranking = at(app, tab="residuals").dataframe[0].value
    assert ranking.iloc[0, :4].tolist() == ["Si and Midorikawa 1999", 0, 0, 0]
    assert "Your own fit" in ranking.iloc[:, 0].tolist()
    assert "distance to the fault stands in for the epicentral" in words(at(app, law="larger"))


def test_nga_west2_fits_unedited_and_says_what_it_left_out(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    app = visit("att", TABLE | {"att.tab": "fit"}, loaded(path))
    missing = (pd.read_csv(path)["PGA (g)"] == -999).sum()
    assert f"{missing} left out: {missing} with no value" in words(app) and "RotD50" in words(app)
    assert len(app.dataframe[0].value) == 25
    assert "does not match" in words(at(app, tab="distance"))
    assert "no Vs30 inside the filter" in words(chosen(app, "att.only.vs30.from", 500))


def test_choices_stay_with_their_table_and_travel_in_a_link():
    library = loaded(first=PLAIN, second=PLAIN.replace("E6", "F6"))
    first, second = library.tables
    app = visit("att", TABLE, library)
    assert "Which distance is “Distance”?" in words(app)
    chosen(chosen(app, "att.table.distance.kind", "rupture"), "att.table.pga", "5")
    assert control(app, "att.table.pga.unit").value == "gal"
    assert control(chosen(app, "att.table", second), "att.table.pga").value == "4"
    assert control(chosen(app, "att.table", first), "att.table.pga").value == "5"

    theirs = loaded(first=PLAIN)
    colleague = visit("att", address(app), theirs)
    assert charts(colleague) == charts(app) and "Which distance is “Distance”?" not in words(app)
    assert not theirs.facts("table")

    library.set_facts("table", {f"{first}/pga": None}, msg("Undone by a colleague"))
    assert control(check(app.run()), "att.table.pga").value == "4"


def test_a_links_column_does_not_inherit_what_was_said_of_another():
    library = loaded(peaks=PEAKS)
    (table_id,) = library.tables
    library.set_facts("table", {f"{table_id}/pga.unit": "m/s2"}, msg("Said of column 4"))
    app = visit("att", TABLE | {"att.table": table_id, "att.table.pga": "5"}, library)
    assert control(check(app.run()), "att.table.pga.unit").value == "gal"


def test_the_unit_of_the_periods_is_asked_once():
    app = visit("att", TABLE | {"att.measure": "0.2"}, loaded(peaks=PEAKS))
    assert "and its unit" in words(app)
    chosen(app, "att.table.0.2.unit", "gal")
    assert "All 6 rows are used" in words(chosen(app, "att.measure", "1"))


def test_blank_events_are_asked_about_before_anything_is_fitted():
    blanks = PEAKS.replace("E6,6,30", ",6,30")
    app = visit("att", TABLE | {"att.tab": "fit"}, loaded(peaks=blanks))
    assert "1 row has no event" in words(app) and not charts(app)
    assert "of the event above it" in words(chosen(app, "att.table.event.blank", "above"))


def test_it_opens_on_the_users_event_and_names_it():
    files = {f"{k}.csv": writers.jma(writers.shaking(1500, k), site=f"S0{k}") for k in range(2)}
    library = loaded(**files)
    (magnitude,) = {record.event.magnitude for record in library.uploads.values()}
    app = visit("att", None, library)
    assert control(app, "att.m").value == magnitude != 7
    assert f"{magnitude:g}" in legend(app)[-1] and "The 2 stations of" in words(app)


def test_a_table_given_an_event_opens_on_it_at_the_faults_distances():
    library = loaded(stations="Station,Lat,Lon,PGA (gal)\nA,35.4,135.1,500\nB,35.4,135.5,90\n")
    fields = dict(name="Ours", magnitude=7.3, latitude_deg=35, longitude_deg=135, depth_km=12)
    event_id = events.create(library, fields, table_ids=list(library.tables))
    fault = "corner_latitude_deg,corner_longitude_deg,top_km,strike_deg,dip_deg,length_km,width_km"
    source = Source("fault.csv", f"{fault}\n35,135,0,0,90,60,15\n".encode())
    events.set_fault(library, events.catalogue(library).find(event_id), read_fault(source))
    app = visit("att", {"demo": "0"}, library)
    assert control(app, "att.m").value == 7.3 and legend(app)[-1] == "Ours, M 7.3"
    km = np.frombuffer(b64decode(figure(app)["data"][-1]["x"]["bdata"]), "f4")
    assert km == pytest.approx([9.08, 45.4], abs=0.2)  # 0.1° and 0.5° of longitude at 35.4° N


def test_the_doubtful_row_and_extrapolation_are_noted():
    text = words(visit("att", {"att.measure": "pgd", "att.m": "9", "att.data": "none"}))
    assert "probably misprinted" in text and "so it is extrapolated" in text


def test_with_all_laws_on_the_axis_stops_near_one_gal():
    app = visit("att", {"att.laws": ",".join(LAWS), "att.data": "none"})
    assert 0.5 < 10 ** figure(app)["layout"]["yaxis"]["range"][0] < 2


def test_a_slider_computes_nothing_again():
    app = visit(
        "att",
        TABLE | {"att.fit": "1", "att.only.events": "E7"},
        loaded(peaks=PEAKS),
    )
    misses = cache.cached.misses
    chosen(chosen(app, "att.m", 6.2), "att.km", 100)
    assert cache.cached.misses == misses and "The 3 stations of E7" in words(app)


def test_big_tables_keep_figures_light():
    rng = np.random.default_rng(0)
    columns = {
        "station": [f"A rather long station name {k}" for k in range(20_000)],
        "lat": rng.uniform(31, 39, 20_000),
        "lon": rng.uniform(130, 142, 20_000),
        "M": rng.uniform(5, 8, 20_000).round(1),
        "repi": rng.uniform(5, 300, 20_000),
        "pga_gal": rng.uniform(1, 300, 20_000),
    }
    library = loaded(big=pd.DataFrame(columns).to_csv(index=False))
    app = visit("att", TABLE, library)
    for view in ("distance", "classes", "residuals"):
        assert charts(at(app, tab=view)) and "evenly sampled" in words(app)
    settings = {"map.stations": "table", "map.data": "table", "demo": "0"}
    for view in ("map", "observed", "refit"):
        assert charts(visit("map", settings | {"map.tab": view}, library))


def test_the_fit_is_drawn_at_the_magnitudes_of_its_data():
    table = PEAKS.replace(",6,", ",6.1,").replace(",7,", ",7.6,")
    app = visit("att", TABLE | {"att.tab": "fit"}, loaded(**{"peaks.csv": table}))
    assert legend(app)[:2] == ["M 6.1", "M 7.6"]
