import csv
import json
import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import core
from core.io import faults
from core.io.source import Source
from core.model.fault import Fault, Rectangle
from core.project import events
from core.project.library import Library
from pages.ui.charts.shaking import JMA_INTENSITY
from tests import writers
from tests.pages.session import charts, check, loaded, visit, words

PEAKS = "name,lat,lon,pga (g)\nNear,35.1,135.0,0.5\nFar,36.0,135.0,0.02\nLost,NA,NA,0.1\n"


def station(code, peak, latitude=35.4):
    text = writers.jma(writers.shaking(1200, peak=peak), site=code)
    return text.replace("35.4000", f"{latitude:.4f}")


@pytest.fixture
def library():
    return loaded(a=station("AA1", 30), b=station("BB1", 700, 35.2), c=station("CC1", 120, 35.6))


def quakes(library):
    return list(events.catalogue(library).earthquakes.values())


def traces(app):
    return {trace["name"]: trace for trace in json.loads(charts(app)[0])["data"]}


def send(app, button, **fields):
    for label, value in fields.items():
        widgets = [*app.number_input, *app.text_input, *app.multiselect]
        next(one for one in widgets if one.label.startswith(label)).set_value(value)
    return check(next(one for one in app.button if one.label == button).click().run())


def test_it_opens_on_the_users_event_ranked_and_in_jmas_colours(library):
    app = visit("eqk", {}, library)
    table = app.main.dataframe[0].value
    assert list(table["Station"]) == ["BB1", "CC1", "AA1"]
    assert "The highest is BB1" in words(app) and "simulated" not in words(app)
    classes = [*"01234", "5-lower", "5-upper", "6-lower", "6-upper", "7"]
    for name in table["Intensity"].str.removesuffix(" *"):
        assert traces(app)[name]["marker"]["color"] == JMA_INTENSITY[classes.index(name)]
    assert app.session_state["view"]["eqk.event"] == quakes(library)[0].id


def test_the_large_event_is_only_where_it_is_asked_for():
    assert "Nobi plain M7.4 (simulated)" in words(visit("eqk", {"eqk.tab": "fault"}))
    offered = [option for menu in visit("dir").selectbox for option in menu.options]
    assert any("Pacoima" in one for one in offered) and not any("Nobi" in one for one in offered)


def test_a_typed_fault_gives_distances_and_a_bad_one_is_refused(library):
    app = visit("eqk", {"eqk.tab": "fault"}, library)
    plane = {"Corner (°N)": 35.2, "Corner (°E)": 139.1, "Top": 3, "Strike": 90, "Length": 60}
    assert "Fill in" in words(send(app, "Save the plane", **plane))
    assert "dip (°) 120 is not between" in words(send(app, "Save the plane", Dip=120, Width=10))
    assert quakes(library)[0].event.fault is None
    assert "BB1, is 3.0 km from the fault" in words(send(app, "Save the plane", Dip=90))
    assert "Fault" in traces(app)
    residuals = visit("eqk", {"eqk.colour": "residual"}, library)
    assert "hypocentral distance stands in" not in words(residuals)
    assert "Fault (km)" in residuals.main.dataframe[0].value


def test_a_stand_in_distance_and_a_stray_fault_are_named(library):
    assert "hypocentral distance stands in" in words(visit("eqk", {"eqk.tab": "distance"}, library))
    events.set_fault(library, quakes(library)[0], Fault.of([Rectangle(40, 140, 0, 0, 90, 9, 9)]))
    assert "seems to be another earthquake's" in words(visit("eqk", {}, library))


@pytest.mark.parametrize(("time", "warned"), [("20:06:09", False), ("20:14:09", True)])
def test_an_aftershocks_fault_is_told_by_its_time(library, time, warned):
    origin = datetime.fromisoformat("2021-03-04T05:06:00+09:00")
    events.edit(library, quakes(library)[0], {"origin_time": origin})
    fault = Fault.of([Rectangle(35.1, 139.1, 0, 90, 90, 20, 10)])
    stated = datetime.fromisoformat(f"2021-03-03T{time}Z")
    events.set_fault(library, quakes(library)[0], replace(fault, origin_time=stated))
    assert ("origin time, 2021-03-04 05:" in words(visit("eqk", {}, library))) == warned


def test_a_kiknet_station_is_named_as_a_site(shared):
    library = Library(core.read_records(shared / "layouts" / "20200401120000.kik.tar").records)
    assert "ZZZH01" in list(visit("eqk", {}, library).main.dataframe[0].value["Station"])
    events.set_fault(library, quakes(library)[0], Fault.of([Rectangle(35, 139, 0, 0, 90, 9, 9)]))
    assert "The nearest station, ZZZH01, is" in words(visit("eqk", {"eqk.tab": "fault"}, library))


def test_a_fault_among_the_records_is_offered(library):
    table = ",".join(faults.COLUMNS) + "\n35.2,139.1,3,90,90,60,10\n"
    list(library.load([Source("fault.csv", table.encode())]))
    app = visit("eqk", {"eqk.tab": "fault"}, library)
    assert "1 loaded fault has no event" in words(app)
    assert "loaded fault" not in words(send(app, "Use fault.csv"))
    assert quakes(library)[0].event.fault.length_km == pytest.approx(60)


def test_editing_splitting_and_merging(library):
    app = send(visit("eqk", {"eqk.tab": "edit"}, library), "Save the event", Origin="noon")
    assert "is not a time like" in words(app)
    send(app, "Save the event", Name="<b>Izu", Magnitude=6.6, Origin="2021/3/4 5:06:02")
    (quake,) = quakes(library)
    assert {(one.event.name, one.event.magnitude) for one in quake.records} == {("<b>Izu", 6.6)}
    assert quake.event.origin_time.isoformat() == "2021-03-04T05:06:02+09:00"
    app = visit("eqk", {"eqk.tab": "split"}, library)
    send(app, "Split them off", Records=[quake.records[0].id])
    part, whole = quakes(library)
    assert (len(part.records), part.event.magnitude, whole.id) == (1, 6.2, quake.id)
    app = visit("eqk", {"eqk.tab": "merge", "eqk.event": whole.id}, library)
    send(app, "Merge the events", Events=[part.id])
    assert [len(one.records) for one in quakes(library)] == [3]


def test_a_table_of_peaks_is_given_an_event_and_mapped():
    library = loaded(**{"peaks.csv": PEAKS})
    app = visit("eqk", {"eqk.tab": "add"}, library)
    assert "1 table of stations has no event" in words(app)
    send(app, "Make a new event", Name="Mine", Latitude=35, Longitude=135, Magnitude=6.5)
    table = app.main.dataframe[0].value
    assert list(table["Station"]) == ["Near", "Lost", "Far"]
    assert table["PGA (gal)"][0] == pytest.approx(490.33, abs=0.01)
    assert table["Epicentre (km)"][2] == pytest.approx(110.9, abs=0.1)
    assert "1 station has no position" in words(app)
    assert "of 2 stations in range" in words(visit("eqk", {"eqk.tab": "distance"}, library))
    events.set_fault(library, quakes(library)[0], Fault.of([Rectangle(35, 135, 3, 0, 90, 30, 9)]))
    app = visit("eqk", {"eqk.tab": "fault"}, library)
    assert "Near, is 3.0 km from the fault and 11 km" in words(app) and "Stations" in traces(app)


def test_the_download_says_what_was_ranked(library, monkeypatch):
    saved = {}
    monkeypatch.setattr(
        "pages.ui.show.download", lambda _, name, made, **k: saved.update({name: made})
    )
    visit("eqk", {"eqk.colour": "residual", "eqk.measure": "pgv"}, library)
    (content,) = (made() for name, made in saved.items() if name.startswith("stations-"))
    rows = list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
    assert {(one["law"], one["measure"]) for one in rows} == {("Si and Midorikawa 1999", "PGV")}
    for row in rows:
        ratio = float(row["observed"]) / float(row["predicted"])
        assert float(row["observed_over_predicted"]) == pytest.approx(ratio)
    assert "stands in" in rows[0]["notes"] and rows[0]["event_id"] == quakes(library)[0].id


def test_with_no_event_it_says_what_to_do():
    assert "no earthquake yet" in words(visit("eqk", {"demo": "0", "eqk.tab": "map"}, Library()))


def test_only_a_link_to_an_event_never_had_is_warned_of(library):
    assert "which you do not have" in words(visit("eqk", {"eqk.event": "20240101-0710"}, library))
    app = visit("eqk", {"eqk.tab": "edit"}, library)
    library.remove(list(library.uploads))
    assert "which you do not have" not in words(app.run())


def test_the_demos_stations_have_their_japanese_names():
    assert "岐阜" in words(visit("eqk", {"lang": "ja"}))


def test_a_pulse_is_marked_with_its_period_and_bearing():
    times_s = np.arange(3000) * 0.01 - 12
    gal = np.gradient(80 * np.exp(-((times_s / 1.5) ** 2)) * np.sin(np.pi * times_s), 0.01)
    motion = writers.shaking(3000, peak=20) + np.outer(
        [np.cos(np.pi / 3), np.sin(np.pi / 3), 0], gal
    )
    library = loaded(a=writers.jma(motion, site="AA1"), b=station("BB1", 30, 35.2))
    app = visit("eqk", {"eqk.pulses": "1"}, library)
    period_s, bearing = map(float, re.findall(r"[\d.]+", app.dataframe[0].value["Pulse"][0]))
    assert "velocity pulse: 1 of 2" in words(app) and "Pulse" in traces(app)
    assert bearing == pytest.approx(60, abs=3) and 1.8 < period_s < 2.8


def test_the_map_opens_on_the_strong_shaking_and_can_show_every_station():
    def height_deg(settings):
        low, high = json.loads(charts(visit("eqk", settings))[0])["layout"]["yaxis"]["range"]
        return high - low

    assert height_deg({}) < 0.8 * height_deg({"eqk.view": "all"})


def test_an_export_that_is_loaded_again_is_no_second_station(library):
    record = next(iter(library.uploads.values()))
    library.add_records([replace(record, id="again", corrected=True)])
    assert len(visit("eqk", library=library).dataframe[0].value) == 3
