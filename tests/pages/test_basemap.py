import itertools

import numpy as np
import pytest

from core.demo import places
from core.geo import geodesy
from core.geo.mercator import View
from pages.ui.charts.basemap import Map
from pages.ui.charts.chart import text_width_px


def test_no_callouts_line_runs_under_another_name():
    """Five close stations at the tip of a peninsula, on a map of the whole region."""
    north = np.array([37.50, 37.39, 37.44, 37.392, 37.447])
    east = np.array([137.18, 136.91, 137.29, 136.895, 137.357])
    chart = Map(np.zeros((2, 0)), View(37, 137.8, 3.7), height=480)
    chart.epicentre(37.495, 137.27)
    chart.callouts(north, east, ["ISK001", "ISK003", "ISK002", "E10 輪島市鳳至町", "珠洲市三崎町"])
    labels = chart.layout["annotations"]
    assert len(labels) == 5

    def line_px(label):
        start = np.array([label["x"], -label["y"]]) * (480 - 63) / 3.7
        return start + np.outer(np.linspace(0, 1, 100), [label["xshift"], -label["yshift"]])

    for one, other in itertools.permutations(labels, 2):
        half_px = text_width_px(other["text"]) / 2, 9
        assert not (np.abs(line_px(one) - line_px(other)[-1]) < half_px).all(axis=1).any()


def test_a_place_just_out_of_view_gets_no_line_since_plotly_would_hide_its_name():
    chart = Map(np.zeros((2, 0)), View(0, 135, 2))
    chart.callouts(np.array([1.05, 0.9]), np.array([135, 134.5]), ["Out", "In"])
    assert [label["text"] for label in chart.layout["annotations"]] == ["In"]
    assert len(chart.layout["shapes"]) == 1


def test_the_scale_bar_is_true_and_towns_are_named_without_crowding():
    view = View(37, 137, 1.5)
    figure = Map(np.zeros((2, 0)), view, towns=places.towns()).figure().to_dict()
    (bar,) = figure["layout"]["shapes"]
    km = geodesy.distance_azimuth(37, bar["x0"], 37, bar["x1"])[0].item()
    assert bar["label"]["text"] == "20 km" and km == pytest.approx(20, rel=0.005)
    names = figure["data"][-1]["text"]
    assert {"Kanazawa", "Wajima"} < set(names) and "Nonoichi" not in names


def test_a_view_of_far_apart_places_asks_for_their_whole_width():
    view = View.covering([35, 35.1], [135, 137])
    west, east = Map(np.zeros((2, 0)), view).figure().to_dict()["layout"]["xaxis"]["range"]
    assert west < 135 and east > 137


def test_crowded_stations_are_one_shape_with_a_triangle_on_each():
    view, north, east = View(0, 135, 4), np.array([-1, 0.5, np.nan]), np.array([134, 136.25, 135])
    chart = Map(np.zeros((2, 0)), view)
    chart.stations(north, east, "#000000", "Stations", ["a", "b", "c"], many=True)
    outline, _ = chart.figure().to_dict()["layout"]["shapes"]
    triangles = [
        np.array([corner.split(",") for corner in piece.split("L")[:3]], dtype=float)
        for piece in outline["path"].split("M")[1:]
    ]
    centres = np.mean(triangles, axis=1)
    assert centres == pytest.approx(np.array([[134, -1], [136.25, 0.5]]), abs=0.005)
    assert outline["legendgroup"] == chart.traces[0]["legendgroup"] == "Stations"
