import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from core import InputError, limit_distance_km
from core.attenuation.observations import Points
from core.demo import places
from core.geo import geodesy, mercator
from core.trigger import lines, survey
from core.trigger.focus import Focus
from core.trigger.geojson import geojson
from core.trigger.lines import LINES
from core.trigger.stations import Stations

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
    assert limit_distance_km("liquefaction", 7) == pytest.approx(10**1.79)
    assert [LINES[slug].distance_km(7) for slug in ("25gal-mean", "80gal-mean")] == pytest.approx(
        [344, 110], abs=0.5
    )
    with pytest.raises(InputError, match="level"):
        limit_distance_km("VI", 7)


@pytest.mark.parametrize(
    ("magnitude", "depth_km", "words"),
    [
        (4.5, 10, "outside the paper's M 5 to 8"),
        (7, 70, "below the paper's 60 km"),
        (7.5, 10, "Intensity V at M 7.44"),
        (8.5, 10, "Intensity III at M 8.43"),
    ],
)
def test_notices(magnitude, depth_km, words):
    assert words in " ".join(lines.notices(magnitude, depth_km))
    assert lines.notices(7, 60) == []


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
    (ring,) = survey.rings(Focus(latitude, longitude, magnitude), {"trigger": LINES["trigger"]})
    expected = walked(
        latitude, longitude, 2 * index, float(limit_distance_km("trigger", magnitude))
    )
    assert [ring.latitude_deg[index], ring.longitude_deg[index]] == pytest.approx(
        expected, abs=1e-5
    )


def around(focus, distances_km, pga_gal=np.nan):
    places = np.array(
        [
            walked(focus.latitude_deg, focus.longitude_deg, 50 * k, km)
            for k, km in enumerate(distances_km)
        ]
    )
    names = np.array([f"S{k}" for k in range(len(places))], dtype=object)
    return Stations(
        names, *places.T, np.broadcast_to(pga_gal, len(places)), np.full(len(places), np.nan)
    )


def test_stations_at_each_rings_edge_get_their_level_and_rank():
    focus = Focus(36, 140, 7)
    edges = [
        share * float(limit_distance_km(level, 7))
        for level in ("trigger", "25gal", "80gal")
        for share in (1.001, 0.999)
    ]
    found = survey.survey(around(focus, edges), focus)
    assert found.stations.names.tolist() == ["S5", "S4", "S3", "S2", "S1", "S0"]
    assert found.level.tolist() == ["80gal", "25gal", "25gal", "trigger", "trigger", ""]
    assert found.azimuth_deg[:2] == pytest.approx([250, 200])


def test_a_station_that_shook_from_outside_its_ring_is_a_miss():
    focus = Focus(36, 140, 7)
    found = survey.survey(around(focus, [50, 150, 200, 300], [200, 90, 30, np.nan]), focus)
    rings = survey.rings(focus, {slug: LINES[slug] for slug in lines.PGA_LEVELS})
    assert found.missed(rings).tolist() == [False, True, False, False]
    tallies = [(one.reached, one.held, one.outside) for one in map(found.tally, rings)]
    assert tallies == [(3, 3, ()), (3, 3, ()), (2, 1, ("S1",))]


def test_geojson_is_cut_at_the_date_line():
    focus = Focus(-18, 179, 7)
    found = survey.survey(around(focus, [10, 20, 300]), focus)
    features = json.loads(
        geojson(focus, survey.rings(focus, {"trigger": LINES["trigger"]}), found)
    )["features"]
    parts = [np.array(part) for part in features[1]["geometry"]["coordinates"]]
    assert len(parts) == 3 and all(np.abs(np.diff(part[:, 0])).max() < 1 for part in parts)
    assert geodesy.distance_azimuth(-18, 179, *np.concatenate(parts).T[::-1])[0] == pytest.approx(
        360.6, rel=1e-3
    )
    assert (
        features[-1]["geometry"]["coordinates"][0] < 0
        and features[-1]["properties"]["observed_pga_gal"] is None
    )


def events_with(limit_km):
    """At each magnitude, one event that reaches the limit and one that reaches half of it."""
    rows = [
        (f"{m}-{reach}", m, km, 30.0 if km <= reach * limit_km(m) else 5.0)
        for m in (5.0, 5.5, 6.2, 7.0, 7.6)
        for reach in (1, 0.5)
        for km in np.geomspace(1, 2000, 2000)
    ]
    events, *columns = zip(*rows, strict=True)
    magnitude, distance, value = map(np.array, columns)
    names = np.array(events, dtype=object)
    return Points(names, names, names, magnitude, distance, magnitude, value < 0, value)


def test_a_refit_recovers_known_lines():
    points = events_with(lambda m: 10 ** (0.4 * m - 0.3))
    refit = lines.refit(points, 25)
    assert (refit.limit.a, refit.limit.b) == pytest.approx((0.4, -0.3), abs=0.005)
    assert (refit.general.a, refit.general.b) == pytest.approx(
        (0.4, -0.3 + np.log10(0.5) / 2), abs=0.005
    )
    assert refit.notes == () and "network's edge" in lines.refit(points, 1).notes[0]
    with pytest.raises(InputError, match="3 magnitudes"):
        lines.refit(points, 80)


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
