"""One event's sites on the Earthquake, Attenuation and trigger map pages."""

import io
from dataclasses import replace

import pandas as pd
import pytest

from core.attenuation.prediction import predict
from core.attenuation.ranking import rank_laws
from core.io import faults
from core.io.source import Source
from core.measures.table import measure_record
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from core.project import events
from core.trigger.survey import trigger_list
from pages.registry import PAGES
from tests.pages.session import check, control, loaded, visit, words
from tests.pages.test_earthquake import quakes, send, station


def peaks(prefix, north, east, count):
    rows = (
        f"{prefix}{k},{north + 0.2 * k:.1f},{east},{400 / k:.1f}\n" for k in range(1, count + 1)
    )
    return "name,lat,lon,pga (gal)\n" + "".join(rows)


TABLES = {"west": peaks("W", 33, 131, 4), "east": peaks("E", 38, 141, 6)}
WEST = dict(magnitude=7.3, magnitude_scale="Mj", latitude_deg=33, longitude_deg=131, depth_km=12)
EAST = dict(magnitude=6.8, magnitude_scale="Mj", latitude_deg=38, longitude_deg=141, depth_km=57)
WEST_FAULT = Fault.of([Rectangle(33, 131, 2, 0, 90, 30, 12)])


@pytest.fixture
def library():
    library = loaded(a=station("AA1", 30), b=station("BB1", 700, 35.2), **TABLES)
    for table_id, name, fields in zip(library.tables, TABLES, (WEST, EAST), strict=True):
        events.create(library, fields | {"name": name}, table_ids=[table_id])
    return library


def named(library, name):
    return next(quake for quake in quakes(library) if quake.event.name == name)


def go(app, page, **settings):
    app.session_state["view"].update({f"{page}.{key}": text for key, text in settings.items()})
    return check(app.switch_page(PAGES[page].file).run())


def listed(app):
    return go(app, "map", tab="list").main.dataframe[0].value


def test_every_page_turns_to_the_followed_event(library):
    app = visit("eqk", {"demo": "0"}, library)
    expected = {"west": ("W", 4, 7.3), "east": ("E", 6, 6.8), "": ("B", 2, 6.2)}
    for name in ("west", "east", "", "west"):
        letter, count, magnitude = expected[name]
        check(control(go(app, "eqk"), "eqk.event").set_value(named(library, name).id).run())
        assert app.main.dataframe[0].value["Station"][0].startswith(letter)
        send(app, "Its attenuation")
        assert f"The {count} stations of" in words(app) and f"All {count} rows" in words(app)
        assert control(app, "att.m").value == magnitude
        control(app, "att.m").set_value(5.0).run()
        stations = listed(app)
        assert len(stations) == stations["Observed PGA (gal)"].count() == count
        assert control(app, "map.m").value == magnitude
        assert not {"att.table", "att.data", "map.stations"} & app.session_state["view"].keys()


def test_each_headline_is_its_calls(library):
    table = pd.read_csv(io.StringIO(TABLES["east"]))
    origin = {"mj": 6.8, "latitude_deg": 38, "longitude_deg": 141, "depth_km": 57}
    app = visit("att", {"eqk.event": named(library, "east").id, "att.laws": "sm99"}, library)
    median = predict("sm99", "pga", 6.8 - 0.171, (50**2 + 57**2) ** 0.5, depth_km=57).median
    assert f"Si and Midorikawa 1999 {median:.0f} gal" in words(app)

    ranking = rank_laws(table, **origin).set_index("law")
    ratio = f"{10 ** ranking.bias_log10['sm99']:.2f}"
    text = words(go(app, "att", tab="residuals", law="sm99"))
    assert f"Observed over predicted {ratio}" in text and f"{ranking.name.iloc[0]} fits" in text
    assert "“Interplate”" in text
    assert f"Observed / law × {ratio}" in words(go(app, "eqk", tab="distance"))

    called, shown = trigger_list(table, **origin), listed(app)
    assert shown["Level expected"].tolist() == called.level_name.tolist()
    assert shown["Epicentral (km)"].tolist() == called.epicentral_km.tolist()


def test_a_list_stays_and_is_scored_only_with_its_own_earthquakes_peaks(library):
    west, east = named(library, "west"), named(library, "east")
    settings = {"eqk.event": west.id, "map.stations": "table", "map.list": west.table_ids[0]}
    app = visit("map", settings, library)
    assert listed(app)["Observed PGA (gal)"][0] == 400
    for other in (east.id, "kobe"):
        stations = listed(control(app, "map.quake").set_value(other).run())
        assert set(stations["Station"]) == {"W1", "W2", "W3", "W4"}
        assert "Observed PGA (gal)" not in stations and "own peaks are not used" in words(app)


def test_tables_and_records_are_pooled_and_drawn_over_a_flatfile(library):
    app = visit("map", {"map.tab": "refit", "demo": "0"}, library)
    assert "All 12 rows are used" in words(app) and "25 gal, refitted limit" in words(app)
    assert "All 12 rows are used" in words(go(app, "att", data="events", tab="fit"))
    go(app, "eqk", event=named(library, "").id)
    text = words(go(app, "att", data="jb", over="1", tab="distance"))
    assert "All 184 rows are used" in text and "The 2 stations of" in text


def test_vs30_comes_from_an_edit_or_from_a_list(library):
    quake = named(library, "")
    settings = {"eqk.event": quake.id, "eqk.tab": "distance", "eqk.law": "kanno"}
    app = visit("eqk", settings, library)
    library.edit(quake.records[:1], {"station.vs30_m_s": 150})
    assert "Vs30 is taken as 400 m/s (1 row)" in words(app.run())
    list(library.load([Source("ground.csv", b"code,lat,lon,vs30\nBB1,35.2,139.6,700\n")]))
    assert "Vs30 is taken" not in words(app.run()) and "ground.csv: 1." in words(app)


def test_a_far_fault_is_asked_about_and_then_named_on_every_page(library):
    east = named(library, "east")
    app = visit("eqk", {"eqk.event": east.id, "eqk.tab": "fault"}, library)
    plane = {"Corner (°N)": 33, "Corner (°E)": 131, "Top": 3, "Strike": 0, "Length": 30}
    assert "km from the epicentre" in words(send(app, "Save the plane", **plane, Dip=90, Width=9))
    assert named(library, "east").event.fault is None
    send(app, "Use the typed fault anyway")
    assert named(library, "east").event.fault
    for page in ("eqk", "att", "map"):
        assert "seems to be another earthquake's" in words(go(app, page))


def test_a_faults_file_makes_the_event_which_outlives_its_table():
    text = faults.as_geojson(WEST_FAULT, Event("West", 7.0, 33, 131, 12, magnitude_scale="Mw"))
    library = loaded(**{"rupture.json": text, "west.csv": TABLES["west"]})
    app = send(visit("eqk", {"demo": "0"}, library), "Make an event of rupture.json, west.csv")
    assert "West Mw 7.0" in words(app) and "W1 (400 gal), 2 km from the fault" in words(app)
    send(go(app, "eqk", tab="add"), "Take west.csv out of this event")
    assert named(library, "West").event.fault.planes == WEST_FAULT.planes
    assert "The highest is W1" in words(send(app, "Add to West instead"))
    send(go(app, "eqk", tab="add"), "Take west.csv out of this event")
    send(app, "Delete this event and its fault")
    assert not quakes(library)


def test_a_table_of_many_events_is_not_asked_to_take_one():
    flatfile = "event,M,lat,lon,Repi,pga (gal)\nA,6,35,135,9,90\nB,7,35,135,50,80\n"
    assert "has no event" not in words(visit("eqk", {}, loaded(**{"flat.csv": flatfile})))


def test_two_visitors_edits_of_one_plane_and_one_event_both_stand(library):
    west = named(library, "west")
    events.set_fault(library, west, WEST_FAULT)
    apps = [visit("eqk", {"eqk.event": west.id, "eqk.tab": "fault"}, library) for _ in range(2)]
    send(apps[0], "Save the plane", Length=44)
    send(apps[1], "Save the plane", Dip=70)
    for app in apps:
        go(app, "eqk", tab="edit")
    send(apps[0], "Save the event", Mw=7.0)
    send(apps[1], "Save the event", Focal=15)
    event = named(library, "west").event
    assert event.fault.rectangles == (Rectangle(33, 131, 2, 0, 70, 44, 12),)
    assert (event.magnitude, event.stated_mw, event.depth_km) == (7.3, 7.0, 15)
    assert "Nothing was changed" in words(send(go(go(app, "att"), "eqk"), "Save the event"))


def test_an_intensity_on_a_class_edge_is_marked_until_the_announced_one_is_entered():
    (trial,) = loaded(a=station("AA1", 700)).uploads.values()
    gain = 10 ** ((6.477 - measure_record(trial)["jma_intensity_unrounded"]) / 2)
    app = visit("eqk", {}, loaded(a=station("AA1", 700 * gain)))
    assert "Highest, as computed intensity 6-upper" in words(app)
    assert "6.48 is within 0.05" in words(app)
    assert app.main.dataframe[0].value["Intensity"][0] == "6-upper *"
    next(menu for menu in app.selectbox if menu.label == "Intensity").set_value("7")
    text = words(send(app, "Save"))
    assert "Highest class intensity 7" in text and "is within 0.05" not in text
    row = app.main.dataframe[0].value.iloc[0]
    assert (row["Intensity"], row["Computed"]) == ("7 (announced)", 6.4)


@pytest.mark.parametrize("page", ["rec", "sit"])
def test_the_event_is_also_made_where_its_files_were_dropped(page):
    text = faults.as_geojson(WEST_FAULT, Event("West", 7.0, 33, 131, 12, magnitude_scale="Mw"))
    files = {"rupture.json": text, "west.csv": TABLES["west"], "sites.csv": "lat,lon\n33.1,131\n"}
    app = send(visit(page, {}, loaded(**files)), "Make an event of rupture.json, west.csv")
    assert "West Mw 7.0" in words(go(app, "sit")) and "scenario" not in words(app)


def test_records_join_the_event_that_their_fault_made():
    (record,) = loaded(a=station("AA1", 30)).uploads.values()
    origin = replace(record.event, name="Izu", magnitude=6.0, magnitude_scale="Mw")
    origin = replace(origin, origin_time=record.start_time)
    fault = Fault.of([Rectangle(*origin.epicentre, 2, 0, 90, 9, 9)])
    library = loaded(**{"rupture.json": faults.as_geojson(fault, origin)})
    send(visit("eqk", {"demo": "0"}, library), "Make an event of rupture.json")
    assert named(library, "Izu").event.size == "Mw 6.0"
    library.add_records([record])
    (quake,) = quakes(library)
    assert (quake.event.size, quake.records[0].event.stated_mw) == ("Mj 6.2", 6.0)
