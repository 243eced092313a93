"""The pages as a person uses them, in Chromium, with the network blocked."""

import csv
import json
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from core import limit_distance_km, read_records
from core.geo import mercator
from scripts.browser import serve
from tests import writers
from tests.core.trigger.test_trigger import walked

TITLES = (
    "Home",
    "Records",
    "Correction",
    "Direction",
    "Attenuation",
    "Coherence",
    "Synthetic waves",
    "Trigger map",
)


def query(visitor):
    return {
        key: values[0]
        for key, values in parse_qs(urlsplit(visitor.page.evaluate("location.href")).query).items()
    }


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def plot_area(visitor, key, index=0):
    return visitor.page.locator(f".st-key-{key} .nsewdrag").nth(index).bounding_box()


def drag(visitor, box, start, end):
    mouse, y = visitor.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + start * box["width"], y)
    mouse.down()
    mouse.move(box["x"] + end * box["width"], y, steps=8)
    mouse.up()
    visitor.page.wait_for_timeout(400)
    visitor.settle()


@pytest.mark.parametrize(
    ("address", "chart", "move"),
    [
        ("records", "preview", lambda v: v.fill("Find", "Pacoima")),
        ("correction", "waves", lambda v: v.choose("Correction of this record", "Zero-line")),
        ("direction", "turn", lambda v: v.choose("Record", "Corralitos")),
        ("attenuation", "curves", lambda v: v.slider("Magnitude").press("ArrowLeft")),
        ("coherence", "pair", lambda v: v.choose("Component", "Vertical")),
        ("synthetic", "overview", lambda v: v.fill("Seed", 2)),
        ("trigger-map", "map", lambda v: v.slider("JMA magnitude").press("ArrowLeft")),
    ],
)
def test_a_deep_link_to_a_cold_server_draws_and_responds(arrive, address, chart, move):
    with serve() as cold:
        visitor = arrive(cold, address)
        before = visitor.traces(chart)
        assert max(len(trace["y"]) for trace in before) > 50
        move(visitor)
        assert json.dumps(visitor.settle().traces(chart)) != json.dumps(before)


def test_an_upload_stays_through_every_page(server, arrive, shared):
    visitor = arrive(server, "records").upload("records", sorted((shared / "peer").glob("RSN763*")))
    assert "r_a\n\n1.247" in visitor.go("Direction").text
    for title in TITLES:
        assert "could not draw" not in visitor.go(title).text
    assert "r_a\n\n1.247" in visitor.go("Direction").text and "Gilroy" in visitor.text


def test_the_chart_turns_while_the_slider_is_still_held(server, arrive):
    visitor = arrive(server, "direction?record=pacoima")
    north, east = (np.array(trace["y"]) for trace in visitor.traces("turn")[:2])
    track, mouse = visitor.page.locator(".st-key-axis").bounding_box(), visitor.page.mouse
    thumb = visitor.slider("Axis").bounding_box()
    mouse.move(thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2)
    mouse.down()
    mouse.move(track["x"] + track["width"] * 0.3, thumb["y"], steps=12)
    visitor.settle()
    angle = np.radians(float(visitor.slider("Axis").input_value()))
    along, _, orbit = visitor.traces("turn")[:3]
    assert angle > 0.5 and "dir.axis" not in query(visitor)
    assert (
        along["y"]
        == orbit["y"]
        == pytest.approx(north * np.cos(angle) + east * np.sin(angle), abs=0.01)
    )
    mouse.up()
    assert visitor.settle().traces("turn")[0]["y"] == pytest.approx(along["y"], abs=0.01)
    assert float(query(visitor)["dir.axis"]) == pytest.approx(np.degrees(angle))


def test_a_box_zooms_a_waveform_to_full_resolution(server, arrive):
    visitor = arrive(server, "correction")
    assert np.diff(visitor.traces("waves")[0]["x"]).max() > 0.05
    drag(visitor, plot_area(visitor, "waves"), 0.2, 0.3)
    times = visitor.traces("waves")[0]["x"]
    assert (times[0], times[-1]) == pytest.approx((18, 27), abs=0.5) and np.diff(
        times
    ).max() < 0.0101
    assert visitor.press("Show the whole record").traces("waves")[0]["x"][0] == 0


def test_a_coherence_window_can_be_dragged(server, arrive):
    visitor = arrive(server, "coherence?coh.tab=window")
    drag(visitor, plot_area(visitor, "window"), 0.3, 0.8)
    assert float(query(visitor)["coh.for.1.s"]) == pytest.approx(15, abs=0.3)


def test_columns_are_confirmed_once_for_a_batch(server, arrive, tmp_path):
    for name, seed in (("a.txt", 1), ("b.txt", 2)):
        np.savetxt(tmp_path / name, writers.shaking(seed=seed, peak=2).T, "%.3f")
    (tmp_path / "junk.txt").write_text("words")
    visitor = arrive(server, "records?demo=0").upload("records", sorted(tmp_path.iterdir()))
    assert "a.txt, and 1 more" in visitor.text and "junk.txt" in visitor.text
    visitor.choose("Unit", "m/s2").fill("Time step (s)", 0.02).press("Load")
    rows = rows_of(visitor.download("Download the table", tmp_path))
    assert [row["dt_s"] for row in rows] == ["0.02"] * 2
    assert max(float(rows[0][f"pga_{slot}_gal"]) for slot in ("h1", "h2", "ud")) == pytest.approx(
        200, rel=0.02
    )


def test_a_folder_is_uploaded_and_its_rows_select(server, arrive, shared):
    visitor = arrive(server, "records?demo=0")
    visitor.page.get_by_text("Choose a whole folder").click()
    visitor.settle().upload("records", [shared / "layouts"])
    assert "Records\n\n6" in visitor.text
    first, table = (
        query(visitor)["record"],
        visitor.page.locator("[data-testid=stDataFrame]").bounding_box(),
    )
    visitor.page.mouse.click(table["x"] + 16, table["y"] + 35 + 28 * 2.5)
    assert query(visitor.settle())["record"] == query(visitor)["rec.selected"] != first
    visitor.tab("Edit and remove").press("Remove 1 from").press("Remove")
    assert "Records\n\n5" in visitor.text


def test_an_event_goes_from_upload_to_residuals_and_a_collection_list(
    server, arrive, shared, tmp_path
):
    visitor = arrive(server, "records").upload(
        "records", sorted((shared / "miniseed" / "pleasant_hill_2019").iterdir())
    )
    visitor.tab("Edit and remove")
    source = {
        "Event name": "Pleasant Hill",
        "Magnitude": 4.46,
        "Epicentre latitude (°)": 37.938,
        "Epicentre longitude (°)": -122.057,
        "Focal depth (km)": 14,
    }
    for label, value in source.items():
        visitor.fill(label, value)
    visitor.press("Apply the changes").go("Attenuation")
    assert "cannot give b" in visitor.tab("Fit").text
    assert "All 11 rows are used" in visitor.tab("Residuals").text
    point = visitor.page.locator(".st-key-residuals .points .point").first.bounding_box()
    visitor.page.mouse.click(
        point["x"] + point["width"] / 2, point["y"] + point["height"] / 2, delay=100
    )
    assert "BK.BRIB, Pleasant Hill" in visitor.settle().text
    assert "BK.BRIB.01 · Pleasant Hill" in visitor.press(
        "Open its waveform"
    ).text and visitor.traces("waves")

    visitor.go("Trigger map").choose("Earthquake", "Pleasant Hill")
    assert "outside the paper's M 5 to 8" in visitor.text
    listed = rows_of(visitor.tab("Collection list").download("Download the table", tmp_path))
    distances = [float(row["epicentral_km"]) for row in listed]
    assert len(listed) == 11 and distances == sorted(distances)
    assert listed[0]["station"] == "NP.1691" and float(
        listed[0]["observed_pga_gal"]
    ) == pytest.approx(142, abs=1)
    assert visitor.tab("What was observed").traces("observed")


def test_stations_at_the_rings_edges_get_their_level_and_rank(server, arrive, tmp_path):
    edges = [
        (f"{level} {side}", share * float(limit_distance_km(level, 7)))
        for level in ("trigger", "25gal", "80gal")
        for side, share in (("out", 1.002), ("in", 0.998))
    ]
    places = [(name, *walked(36, 140, 65 * k, km)) for k, (name, km) in enumerate(edges)]
    (tmp_path / "list.csv").write_text(
        "name,lat,lon\n" + "".join("{},{},{}\n".format(*place) for place in places)
    )
    visitor = arrive(
        server, "trigger-map?map.lat=36&map.lon=140&map.m=7&map.stations=table"
    ).upload("map-list", [tmp_path / "list.csv"])
    assert (
        len(json.loads(visitor.download("GeoJSON", tmp_path).read_bytes())["features"]) == 1 + 4 + 6
    )
    listed = rows_of(visitor.tab("Collection list").download("Download the table", tmp_path))
    assert [(row["rank"], row["station"], row["level"]) for row in listed] == [
        ("1", "80gal in", "80gal"),
        ("2", "80gal out", "25gal"),
        ("3", "25gal in", "25gal"),
        ("4", "25gal out", "trigger"),
        ("5", "trigger in", "trigger"),
        ("6", "trigger out", ""),
    ]


def test_each_of_a_thousand_stations_still_names_itself(server, arrive, tmp_path):
    rows = [f"S{k},{33 + k // 40 * 0.2:.1f},{132 + k % 40 * 0.2:.1f}\n" for k in range(1000)]
    (tmp_path / "list.csv").write_text("name,lat,lon\n" + "".join(rows))
    visitor = arrive(server, "trigger-map?map.stations=table&map.view=35,136,12")
    box = plot_area(visitor.upload("map-list", [tmp_path / "list.csv"]), "map")
    visitor.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    assert visitor.settle().page.locator(".hovertext").text_content().startswith("S420, 98 km")


def test_a_click_moves_the_epicentre_and_the_view_keeps_its_zoom(server, arrive):
    visitor = arrive(server, "trigger-map")

    def ranges():
        script = "chart => [...chart._fullLayout.xaxis.range, ...chart._fullLayout.yaxis.range]"
        return visitor.page.locator(".st-key-map .js-plotly-plot").evaluate(script)

    whole, box = ranges(), plot_area(visitor, "map")
    visitor.page.mouse.move(box["x"] + 300, box["y"] + 200)
    visitor.page.mouse.wheel(0, -300)
    visitor.page.wait_for_url("**map.view**")
    drag(visitor.settle(), box, 0.5, 0.4)
    west, east, south, north = zoomed = ranges()
    assert north - south < 0.95 * (whole[3] - whole[2]) and "map.lat" not in query(visitor)
    visitor.slider("JMA magnitude").press("ArrowLeft")
    assert query(visitor.settle())["map.m"] == "7.2" and ranges() == pytest.approx(zoomed, abs=0.01)

    box = plot_area(visitor, "map")
    visitor.page.mouse.click(box["x"] + 0.8 * box["width"], box["y"] + 0.75 * box["height"])
    clicked = float(mercator.latitude(south + 0.25 * (north - south))), west + 0.8 * (east - west)
    assert (
        float(query(visitor.settle())["map.lat"]),
        float(query(visitor)["map.lon"]),
    ) == pytest.approx(clicked, abs=0.05)
    assert visitor.traces("map")[-1]["x"][0] == pytest.approx(clicked[1], abs=0.05)


def test_the_real_array_through_the_page(server, arrive, shared):
    visitor = (
        arrive(server, "records")
        .upload("records", sorted((shared / "array").iterdir()))
        .go("Coherence")
    )
    visitor.choose("Array", "My records").choose("Component", "Vertical").fill(
        "Window from (s)", 600
    ).fill("Lasting (s)", 60)
    visitor.unfold("Smoothing and alignment").page.get_by_text("Align each pair first").click()
    for pair, expected in (
        ("STN19 – UT_STN20", 0.98),
        ("STN15 – UT_STN19", 0.76),
        ("STN11 – UT_STN15", 0.45),
    ):
        text = visitor.settle().choose("Pair", pair).text
        assert float(text.split("2 to 3 Hz is ")[1][:4]) == pytest.approx(expected, abs=0.05)


def test_a_recipe_and_an_export_leave_and_return(server, arrive, tmp_path):
    visitor = arrive(server, "correction?fix.ridgecrest-tow2=band-pass~hp_0.3&cor.tab=export")
    (record,) = read_records(visitor.download("Corrected record as CSV", tmp_path)).records
    assert "Band-pass 0.3 to 25 Hz, 2 poles each way" in record.history
    recipe = visitor.unfold("Save, load or spread").download("Save as JSON", tmp_path)
    assert (
        "band-pass 0.3 to 25 Hz"
        in visitor.choose("Record", "China Lake").upload("recipe", [recipe]).text
    )
    assert query(visitor.press("Apply to all records"))["fix"] == "band-pass~hp_0.3"


def test_a_chart_saves_as_svg_and_a_table_only_as_inert_csv(server, arrive, tmp_path):
    visitor = arrive(server, "records")
    visitor.page.locator("[data-testid=stDataFrame]").hover()
    unsafe = visitor.page.locator("button[aria-label='Download as CSV']")
    assert unsafe.count() == 1 and not unsafe.is_visible()
    visitor.page.locator(".st-key-preview").hover()
    assert visitor.download("Download plot", tmp_path).read_bytes().startswith(b"<svg")


def test_a_chart_grows_on_a_tall_screen_and_stacks_on_a_narrow_one(server, arrive):
    visitor, panels = arrive(server, "direction?dir.tab=envelope&dir.damping=x"), []
    for width, height in ((1366, 768), (1920, 1080), (820, 1180)):
        visitor.page.set_viewport_size({"width": width, "height": height})
        visitor.page.wait_for_timeout(1000)
        panels.append([plot_area(visitor.settle(), "envelope", index) for index in (0, 1)])
    assert "does not fit" in visitor.text
    (left, right), (tall, _), (upper, lower) = panels
    assert left["y"] == right["y"] and tall["height"] > 1.5 * left["height"]
    assert upper["x"] == lower["x"] and upper["y"] + upper["height"] + 60 < lower["y"]


def test_the_tour_runs_from_the_home_page_and_back_works(server, arrive):
    visitor = arrive(server, "?cor.tab=fourier")
    visitor.page.get_by_role("link", name="A hidden drift").click()
    assert "zero-line shifts removed" in visitor.settle().text and visitor.traces("waves")
    for _ in range(7):
        visitor.page.get_by_role("link", name="Next:").click()
        visitor.settle()
    assert "179 km" in visitor.text
    visitor.slider("JMA magnitude").press("ArrowRight")
    assert query(visitor.settle())["map.m"] == "6.1"
    visitor.page.go_back()
    assert "another near-field earthquake" in visitor.settle().text


def test_hostile_names_stay_text_on_pages_in_charts_and_in_reports(server, arrive, tmp_path):
    name = "![x](http://example.invalid/y) <b>bold</b> :red[z] $x$"
    (tmp_path / "a.csv").write_text(
        writers.jma(writers.shaking(1500), site=f"AB1 {name}"), encoding="utf-8"
    )
    visitor = arrive(server, "records?coh.array=none&coh.tab=pipeline").upload(
        "records", [tmp_path / "a.csv"]
    )
    visitor.tab("Edit and remove").fill("Station code", "<b>=1+1</b>").press(
        "Apply the changes"
    ).tab("Library")
    for title in ("Records", "Correction", "Direction", "Coherence"):
        assert name in " ".join(visitor.go(title).text.split())
    visitor.go("Trigger map").choose("Earthquake", "M6.2 at 35.10")
    point = visitor.page.locator(".st-key-map .points .point").first.bounding_box()
    visitor.page.mouse.move(point["x"] + 2, point["y"] + 2, steps=3)
    assert visitor.page.locator(".hovertext").text_content().startswith("<b>=1+1</b>")
    visitor.page.goto(visitor.go("Correction").download("Report", tmp_path).as_uri())
    assert name in visitor.page.inner_text("body") and visitor.page.locator("img").count() == 0
