import json

import pytest
from playwright.sync_api import expect

from core import limit_distance_km
from core.geo import mercator
from tests.browser.helpers import drag, plot_area, query, rows_of
from tests.core.trigger.test_trigger import walked


@pytest.mark.slow
def test_an_event_goes_from_upload_to_residuals_and_a_collection_list(
    server, arrive, shared, tmp_path
):
    visitor = arrive(server, "records?rec.target=own").upload(
        "records", sorted((shared / "miniseed" / "pleasant_hill_2019").iterdir())
    )
    targets = visitor.tab("Edit and remove").page.get_by_role("combobox", name="Records to change")
    expect(targets).to_have_value("The 11 loaded, as filtered", timeout=60_000)
    visitor.settle()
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
    assert "cannot give b" in visitor.tab("A law of your own").text
    assert "All 11 rows are used" in visitor.tab("Which law fits").unfold("What was assumed").text
    first = visitor.page.locator(".st-key-residuals .points .point").first
    first.scroll_into_view_if_needed()
    point = first.bounding_box()
    visitor.page.mouse.click(
        point["x"] + point["width"] / 2, point["y"] + point["height"] / 2, delay=100
    )
    assert "BK.BRIB, Pleasant Hill" in visitor.settle().text
    assert "BK.BRIB.01 · Pleasant Hill" in visitor.press(
        "Open its waveform"
    ).text and visitor.traces("waves")

    visitor.go("Trigger map").choose("Earthquake", "Pleasant Hill")
    assert "outside Yoshimi's M 5 to 8" in visitor.text
    listed = rows_of(visitor.tab("Collection list").download("Download the table", tmp_path))
    distances = [float(row["epicentral_km"]) for row in listed]
    assert len(listed) == 11 and distances == sorted(distances)
    assert listed[0]["station"] == "NP.1691" and float(
        listed[0]["observed_pga_gal"]
    ) == pytest.approx(142, abs=1)
    assert visitor.tab("What was observed").traces("observed")


@pytest.mark.slow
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


@pytest.mark.slow
def test_each_of_a_thousand_stations_still_names_itself(server, arrive, tmp_path):
    rows = [f"S{k},{33 + k // 40 * 0.2:.1f},{132 + k % 40 * 0.2:.1f}\n" for k in range(1000)]
    (tmp_path / "list.csv").write_text("name,lat,lon\n" + "".join(rows))
    visitor = arrive(server, "trigger-map?map.stations=table&map.view=35,136,12")
    box = plot_area(visitor.upload("map-list", [tmp_path / "list.csv"]), "map")
    visitor.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    assert visitor.settle().page.locator(".hovertext").text_content().startswith("S420, 98 km")


@pytest.mark.slow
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
    visitor.slider("Magnitude").press("ArrowLeft")
    assert query(visitor.settle())["map.m"] == "7.2" and ranges() == pytest.approx(zoomed, abs=0.01)

    box = plot_area(visitor, "map")
    visitor.page.mouse.click(box["x"] + 0.8 * box["width"], box["y"] + 0.75 * box["height"])
    clicked = float(mercator.latitude(south + 0.25 * (north - south))), west + 0.8 * (east - west)
    assert (
        float(query(visitor.settle())["map.lat"]),
        float(query(visitor)["map.lon"]),
    ) == pytest.approx(clicked, abs=0.05)
    assert visitor.traces("map")[-1]["x"][0] == pytest.approx(clicked[1], abs=0.05)
