import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from shapely.geometry import Polygon, shape

from core import InputError, limit_distance_km
from core.attenuation import observations
from core.attenuation.points import points_of
from core.attenuation.prediction import predict
from core.demo import places
from core.geo import geodesy, mercator
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from core.model.measure import JMA, PGA
from core.model.record import Component, Record
from core.model.sites import Sites
from core.model.station import Station
from core.trigger import lines, stations, survey
from core.trigger.geojson import geojson
from core.trigger.lines import LINES
from core.trigger.refit import refit
from core.trigger.source import KNOWN_EARTHQUAKES, RingSource

PAPER = {
    "trigger": [90, 180, 360, 720],
    "25gal": [40, 100, 240, 570],
    "80gal": [10, 30, 110, 380],
    "III": [100, 200, 380, 730],
    "IV": [30, 80, 220, 620],
    "V": [10, 20, 80, 260],
}


@pytest.mark.parametrize("level", PAPER)
def test_the_papers_tables(level):
    assert limit_distance_km(level, [5, 6, 7, 8]).round(-1).tolist() == PAPER[level]


def test_the_other_lines():
    assert LINES["general"].distance_km([5, 8]) == pytest.approx([71.94, 707.9], rel=1e-3)
    assert limit_distance_km("liquefaction", 7) == pytest.approx(10**1.79)
    assert [LINES[slug].distance_km(7) for slug in ("25gal-mean", "80gal-mean")] == pytest.approx(
        [344, 110], abs=0.5
    )
    with pytest.raises(InputError, match="level"):
        limit_distance_km("VI", 7)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (RingSource(35, 135, 4.9), "outside Yoshimi's M 5 to 8"),
        (RingSource(35, 135, 8.1), "outside Yoshimi's M 5 to 8"),
        (RingSource(35, 135, 7, 61), "below Yoshimi's 60 km"),
        (RingSource(35, 135, 7.45), "“Liquefaction” lies outside that for “Intensity V”"),
        (RingSource(35, 135, 8.44), "“Intensity IV” lies outside that for “Intensity III”"),
        (KNOWN_EARTHQUAKES["tohoku"][1], "Moment magnitude 9 stands in for the JMA magnitude"),
    ],
)
def test_notices(source, words):
    assert words in " ".join(lines.notices(source, LINES))
    assert lines.notices(RingSource(35, 135, 7.43, 60), LINES) == []


def walked(latitude, longitude, azimuth, distance_km):
    """The end of a geodesic, by integrating its differential equations on WGS 84."""
    a, e2 = 6378.137, 0.00669437999014

    def slope(_, state):
        phi, _, alpha = state
        w = np.sqrt(1 - e2 * np.sin(phi) ** 2)
        return (
            np.cos(alpha) * w**3 / (a * (1 - e2)),
            np.sin(alpha) * w / (a * np.cos(phi)),
            np.sin(alpha) * np.tan(phi) * w / a,
        )

    start = np.radians([latitude, longitude, azimuth])
    return np.degrees(solve_ivp(slope, (0, distance_km), start, rtol=1e-10, atol=1e-12).y[:2, -1])


@given(st.floats(-70, 70), st.floats(-180, 180), st.floats(5, 8), st.integers(0, 179))
def test_rings_are_geodesic(latitude, longitude, magnitude, index):
    source = RingSource(latitude, longitude, magnitude)
    (ring,) = survey.survey(Sites.named([]), source, {"trigger": LINES["trigger"]}).rings
    expected = walked(
        latitude, longitude, 2 * index, float(limit_distance_km("trigger", magnitude))
    )
    assert [ring.latitude_deg[index], ring.longitude_deg[index]] == pytest.approx(
        expected, abs=1e-5
    )


def at(names, north, east, values):
    return Sites.named(names, latitude_deg=north, longitude_deg=east, values=values)


def around(source, distances_km, pga_gal=np.nan):
    places = np.array(
        [
            walked(source.latitude_deg, source.longitude_deg, 50 * k, km)
            for k, km in enumerate(distances_km)
        ]
    )
    names = np.array([f"S{k}" for k in range(len(places))], dtype=object)
    return at(names, *places.T, {PGA: np.full(len(names), pga_gal)})


def test_stations_at_each_rings_edge_get_their_level_and_rank():
    source = RingSource(36, 140, 7)
    edges = [
        share * float(limit_distance_km(level, 7))
        for level in ("trigger", "25gal", "80gal")
        for share in (1.001, 0.999)
    ]
    found = survey.survey(around(source, edges), source)
    assert found.stations.names.tolist() == ["S5", "S4", "S3", "S2", "S1", "S0"]
    assert found.level.tolist() == ["80gal", "25gal", "25gal", "trigger", "trigger", ""]
    assert found.azimuth_deg[:2] == pytest.approx([250, 200])


def test_a_station_that_shook_from_outside_its_ring_is_a_miss():
    source = RingSource(36, 140, 7)
    listed = around(source, [50, 150, 200, 300], [200, 90, 30, np.nan])
    found = survey.survey(listed, source, {slug: LINES[slug] for slug in lines.PGA_LEVELS})
    assert found.missed.tolist() == [False, True, False, False]
    tallies = [(tally.reached, tally.held, tally.outside) for tally in found.tallies]
    assert tallies == [(3, 3, ()), (3, 3, ()), (2, 1, ("S1",))]


def test_an_observed_intensity_counts_from_the_start_of_jmas_class():
    intensity = np.array([2.4, 2.5, 3.4, 3.5, 4.4, 4.5])
    listed = at("abcdef", np.full(6, 36.0), np.full(6, 140.1), {JMA: intensity})
    found = survey.survey(listed, RingSource(36, 140, 7))
    assert [found.reached(LINES[slug]).sum() for slug in ("III", "IV", "V")] == [5, 3, 1]


def test_geojson_is_cut_at_the_date_line():
    source = RingSource(-18, 179, 7)
    found = survey.survey(around(source, [10, 20, 300]), source, {"trigger": LINES["trigger"]})
    features = json.loads(geojson(found))["features"]
    parts = [np.array(part) for part in features[1]["geometry"]["coordinates"]]
    assert len(parts) == 3 and all(np.abs(np.diff(part[:, 0])).max() < 1 for part in parts)
    assert geodesy.distance_azimuth(-18, 179, *np.concatenate(parts).T[::-1])[0] == pytest.approx(
        360.6, rel=1e-3
    )
    assert (
        features[-1]["geometry"]["coordinates"][0] < 0
        and features[-1]["properties"]["observed_pga_gal"] is None
    )


def test_a_gis_library_finds_the_listed_stations_inside_each_ring():
    source, drawn = RingSource(36, 140, 7), {slug: LINES[slug] for slug in lines.PGA_LEVELS}
    found = survey.survey(places.cities(), source, drawn)
    features = json.loads(geojson(found))["features"]
    cities = [shape(one["geometry"]) for one in features[4:]]
    for ring, line in zip(features[1:4], drawn.values(), strict=True):
        (outline,) = shape(ring["geometry"]).geoms
        area = Polygon(outline)
        assert area.is_valid and area.contains(shape(features[0]["geometry"]))
        assert sum(map(area.contains, cities)) == found.columns(line)["station"].size > 100


def test_a_station_inside_any_drawn_ring_is_not_outside():
    source, own = RingSource(36, 140, 7), lines.LimitLine("own", "", 0, 1, 25)
    drawn = {"own-limit": own, "III": LINES["III"], "trigger": LINES["trigger"]}
    found = survey.survey(around(source, [5, 300, 370, 400]), source, drawn)
    assert found.level.tolist() == ["own-limit", "trigger", "III", ""]


def test_with_a_fault_the_station_above_it_comes_first():
    source, fault = RingSource(36, 140, 7.6), Fault.of([Rectangle(36, 140, 2, 50, 90, 100, 15)])
    found = survey.survey(around(source, [20, 80]), replace(source, fault=fault)).columns()
    assert found["station"].tolist() == ["S1", "S0"]
    assert found["rupture_km"] == pytest.approx(
        [2, np.hypot(20 * np.sin(np.radians(50)), 2)], abs=0.1
    )


def row(code, event_id, pga_gal, km=1.0, magnitude=7.0, origin="recorded", **station):
    record = Record(
        code,
        code,
        1,
        Component(np.zeros(2)),
        origin=origin,
        stated_distance_km=km,
        station=Station(code, **station),
        event=Event(event_id, magnitude, magnitude_scale="Mj", id=event_id),
    )
    return record, {"pga_larger_gal": pga_gal}


def sites(rows):
    return observations.from_records(*zip(*rows, strict=True))


def test_only_ground_motion_of_the_event_meets_a_ring():
    at = {"latitude_deg": 35, "longitude_deg": 135}
    rows = [row("A", "main", 90, **at), row("A", "main", 30, **at), row("B", "other", 50, **at)]
    rows += [row("A", "main", 900, stated_placement=one, **at) for one in ("borehole", "structure")]
    found = stations.network(sites(rows[:2] + rows[3:]), sites(rows))
    assert found.column(stations.LARGER_PGA) == pytest.approx([90, np.nan], nan_ok=True)
    assert found.left_out_reasons == "1 with a borehole sensor, 1 with a sensor on a structure"


def test_the_collection_list_takes_mj_and_expects_the_laws_pga_with_no_observations():
    listed = pd.DataFrame({"name": ["A", "Lost"], "lat": [35.0, None], "lon": 135.1})
    found = survey.trigger_list(listed, mw=7, latitude_deg=35, longitude_deg=135)
    by_law = predict("mf13", "pga", 7, np.hypot(found.epicentral_km[0], 10), vs30_m_s=300).median
    assert found.expected_pga_gal[0] == pytest.approx(by_law, rel=1e-3)
    assert "Expected PGA: This is a scenario" in found.notes[0]
    assert found.magnitude.tolist() == [7.17] and "1 with no position" in found.notes[0]


def events_with(limit_km, origin="recorded"):
    """At each magnitude, one event that reaches the limit and one that reaches half of it."""
    rows = [
        row("S", f"{m}-{reach}", pga_gal, share * reach * limit_km(m), m, origin)
        for m in (5.0, 5.5, 6.2, 7.0, 7.6)
        for reach in (1, 0.5)
        for share, pga_gal in ((0.3, 70.0), (1, 25.0), (1.2, 24.0))
    ]
    return points_of(sites(rows), PGA.of("larger"), "epicentral")


def test_a_refit_recovers_known_lines():
    points = events_with(lambda m: 10 ** (0.4 * m - 0.3))
    found = refit(points, 25)
    assert (found.limit.a, found.limit.b) == pytest.approx((0.4, -0.3))
    assert (found.general.a, found.general.b) == pytest.approx((0.4, -0.3 + np.log10(0.5) / 2))
    assert found.notes == () and "network's edge" in refit(points, 1).notes[0]
    with pytest.raises(InputError, match="3 magnitudes"):
        refit(points, 80)


def test_refitted_rings_say_that_they_are_simulated_extrapolated_and_crossed():
    found, source = (
        refit(events_with(lambda m: 10 ** (0.5 * m), "simulated"), 25),
        RingSource(36, 140, 7.8),
    )
    drawn = found.lines | {"trigger": LINES["trigger"]}
    assert "10 of the 10 events" in found.notes[0]
    extrapolated, crossed = lines.notices(source, drawn)
    assert (
        "M 5 to 7.6" in extrapolated
        and "limit (simulated)” lies outside that for “Trigger" in crossed
    )
    surveyed = survey.survey(around(source, [10]), source, drawn)
    _, ring, *_, station = json.loads(geojson(surveyed))["features"]
    assert ring["properties"]["simulated"] and ring["properties"]["extrapolated"]
    assert "simulated" in station["properties"]["level_name"]


def is_land(view, latitude, longitude):
    """By the even-odd rule, as the browser fills it."""
    x, y = places.land_in(view)
    inside, north = False, mercator.northing(latitude)
    for ring in np.split(np.array([x, y]), np.flatnonzero(np.isnan(x)), axis=1):
        x0, y0 = ring[:, ~np.isnan(ring[0])]
        x1, y1 = np.roll(x0, 1), np.roll(y0, 1)
        spans = (y0 > north) != (y1 > north)
        crossings = x0[spans] + (north - y0[spans]) * (x1 - x0)[spans] / (y1 - y0)[spans]
        inside ^= bool((crossings > longitude).sum() % 2)
    return inside


@pytest.mark.parametrize(
    ("view", "land", "sea"),
    [
        ((35, 137, 12), (36.2, 138), (33, 139)),
        ((38, -122, 1), (37.9, -121.9), (37.7, -123)),
        ((-18, -179, 8), (-17.8, -182), (-20, -179)),
        ((67, 179, 10), (67, 183), (62, 183)),
        ((0, 0, 300), (0, 20), (0, -150)),
        ((47, 100, 0.1), (47, 100), None),
    ],
)
def test_land_is_where_it_should_be_anywhere_in_the_world(view, land, sea):
    assert is_land(mercator.View(*view), *land)
    assert sea is None or not is_land(mercator.View(*view), *sea)


def test_the_list_refuses_peaks_of_unstated_unit_and_names_a_great_mw():
    listed = pd.DataFrame({"name": ["A"], "lat": 35.5, "lon": 135.0, "PGA": 400})
    event = dict(mw=9, latitude_deg=35, longitude_deg=135)
    with pytest.raises(InputError, match="unit of PGA"):
        survey.trigger_list(listed, **event)
    found = survey.trigger_list(listed.rename(columns={"PGA": "PGA (gal)"}), **event)
    assert (found.observed_pga_gal[0], found.magnitude_scale[0]) == (400, "Mw")
