import csv
import io
from dataclasses import replace

import pandas as pd

from core import array_coherence
from core.demo.array import simulate_event
from core.project.library import Library
from pages.server.cache import cached
from pages.ui import show
from tests import writers
from tests.pages.session import charts, check, control, loaded, visit, words

PLACES = {"S00": (0, 0), "S01": (20, 0), "S02": (0, 35), "S03": (25, 30)}


def array_with(heading, row):
    files = {
        f"{name}.csv": writers.jma(writers.shaking(2000, k), site=name)
        for k, name in enumerate(PLACES)
    }
    rows = [f"{name},{row(k, *place)}" for k, (name, place) in enumerate(PLACES.items())]
    return loaded(**files, **{"layout.csv": "\n".join([heading, *rows])})


def test_it_opens_on_an_own_array_and_asks_what_z_is():
    app = visit(
        "coh",
        {"coh.tab": "pairs"},
        array_with("name,x,y,z", lambda k, x, y: f"{x},{y},{120 + 2 * k}"),
    )
    assert "depths or elevations" in words(app) and not charts(app)
    check(control(app, "coh.layout.vertical").set_value("elevation").run())
    assert "Coherence at 0 m deep" in words(app) and "taken as elevation" in words(app)


def test_degrees_under_x_and_y_are_said_to_be_degrees():
    own = array_with("name,x,y", lambda k, x, y: f"{140 + x / 111_319:.8f},{y / 110_574:.8f}")
    text = words(visit("coh", {"coh.tab": "layout"}, own))
    assert "taken as longitude" in text and "Closest pair 20.0 m" in text


def test_a_window_past_the_end_is_refused_and_can_be_seen():
    for view, drawn in (("pairs", 0), ("window", 1)):
        app = visit("coh", {"coh.from.10.s": "500", "coh.tab": view})
        assert "not inside the 30 s" in words(app) and len(charts(app)) == drawn


def test_downloads_name_their_source_and_a_new_velocity_analyses_nothing(monkeypatch):
    offered = {}
    monkeypatch.setattr(show, "download", lambda _, name, make, **k: offered.update({name: make}))
    app = visit("coh", {"coh.tab": "pipeline", "coh.motion": "record", "record": "el-centro"})
    for name in ("supports.csv", "relative-displacement.csv"):
        text = offered[name]().decode("utf-8-sig")
        assert "El Centro" in text and "Simulated event 1" in text
    before = cached.misses
    check(control(app, "coh.velocity").set_value(777).run())
    assert cached.misses == before + 1
    visit("coh", {"coh.tab": "pairs"})
    row = next(csv.DictReader(io.StringIO(offered["pairs.csv"]().decode("utf-8-sig"))))
    assert list(row)[:4] == ["pair", "depth_m", "separation_m", "mean_coherence"]
    assert (row["event"], row["component"], row["window_s"]) == (
        "Simulated event 10",
        "Radial",
        "10",
    )


def test_positions_from_stationxml_need_no_layout(shared, tmp_path):
    from obspy.core import inventory

    rows = [line.split() for line in (shared / "array/nz_wghs_c50.txt").read_text().splitlines()]
    stations = [
        inventory.Station(name[3:], float(y) / 110_574, 170 + float(x) / 111_319, 0)
        for name, x, y in rows
    ]
    network = inventory.Inventory([inventory.Network("UT", stations)])
    network.write(tmp_path / "stations.xml", "STATIONXML")
    own = loaded(tmp_path / "stations.xml", *sorted((shared / "array").glob("*1[159].*")))
    text = words(visit("coh", {"coh.tab": "layout"}, own))
    assert "Closest pair 24.3 m" in text and "Farthest pair 48.1 m" in text


def test_support_motions_open_for_an_array_in_counts_and_say_what_is_extrapolated(monkeypatch):
    offered = {}
    monkeypatch.setattr(show, "download", lambda _, name, make, **k: offered.update({name: make}))
    own = array_with("name,x,y", lambda k, x, y: f"{x},{y}")
    in_counts = Library([replace(record, calibrated=False) for record in own.uploads.values()])
    in_counts.add_table(*own.tables.values())
    app = visit("coh", {"coh.tab": "supports"}, in_counts)
    assert charts(app) and "no known unit" not in words(app)
    for text in (words(app), offered["supports.csv"]().decode("utf-8-sig")):
        assert "ended on its bounds" in text
        assert "250 m long, but the model was fitted only to 40 m" in text
    assert "fitted only to" not in words(control(app, "coh.spacing").set_value(5).run())


def test_the_headline_is_the_public_calls():
    own = array_with("name,x,y", lambda k, x, y: f"{x},{y}")
    layout = pd.DataFrame([(name, *xy) for name, xy in PLACES.items()], columns=["name", "x", "y"])
    found = array_coherence(list(own.uploads.values()), layout)
    (uniformity,) = found.summary().uniformity.values()
    assert visit("coh", {"coh.tab": "depth"}, own).metric[0].value == f"{uniformity:.2f}"
    means = dict(zip(found.pairs()["pair"], found.pairs()["mean_coherence"], strict=True))
    app = visit("coh", {"coh.pair": "S00~S01"}, own)
    assert app.metric[0].value == f"{means['S00 – S01']:.2f}"


def test_pooled_views_say_which_sensor_missed_another_event():
    files = {
        f"{name}-{day}.csv": writers.jma(
            writers.shaking(2000, k + day), site=name, start=f"2021 03 0{day} 05 06 07"
        )
        for day, names in ((1, PLACES), (8, list(PLACES)[:3]))
        for k, name in enumerate(names)
    }
    layout = "name,x,y\n" + "\n".join(f"{name},{x},{y}" for name, (x, y) in PLACES.items())
    app = visit("coh", {"coh.tab": "depth"}, loaded(**files, **{"layout.csv": layout}))
    menu = control(app, "coh.event")
    assert len(menu.options) == 2
    for index in (0, 1):
        check(control(app, "coh.event").select_index(index).run())
        assert words(app).count("has no record of this event: S03") == 1


def test_it_opens_on_waves_that_drift_apart_and_less_so_at_depth():
    near, far, deep = (float(metric.value.split()[0]) for metric in visit("coh").metric)
    pairs = pd.DataFrame(array_coherence(simulate_event(9)).pairs(0.5, 10))
    farthest = pairs.query("separation_m > 299").groupby("depth_m").mean_coherence.mean()
    assert near > deep > far + 3 and [far, deep] == (100 * farthest).round().tolist()
