import csv
import json
from dataclasses import astuple
from datetime import UTC, datetime

import numpy as np
import pytest

from core import InputError, read_records
from core.geo import geodesy
from core.io import faults
from core.io.source import Source
from core.model import distances
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from core.model.station import Station
from tests.conftest import DATA

FAULTS = DATA / "cases" / "faults"
DIPPING = Rectangle(37, 137, 2, 50, 40, 80, 20)
TABLE = ",".join(faults.COLUMNS) + "\n37,137,2,50,40,80,20\n"
RING = [[135, 35, 1], [135.2, 35, 1], [135.2, 34.9, 12], [135, 34.9, 12], [135, 35, 1]]


def read(text, name="fault.csv"):
    return faults.read_fault(Source(name, text.encode()))


def rupture(*rings):
    geometry = {"type": "MultiPolygon", "coordinates": [list(rings)]}
    return json.dumps({"type": "FeatureCollection", "features": [{"geometry": geometry}]})


def test_distances_match_hazardlib():
    with (DATA / "expected" / "fault_distances.csv").open() as file:
        rows = [list(map(float, row[1:])) for row in list(csv.reader(file))[1:]]
    assert len(rows) == 12
    for row in rows:
        found = Fault.of([Rectangle(*row[:7])]).distances_km(*row[7:9])
        assert found == pytest.approx(row[9:], abs=0.3, rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_distances_match_a_mesh_of_points(seed):
    """Anywhere on the globe, the date line included, and for two planes."""
    rng = np.random.default_rng(seed)
    place = rng.uniform(-60, 60), 179.9 if seed % 2 else rng.uniform(-180, 180)
    low, high = (0, 0, 10, 5, 5), (10, 360, 90, 60, 25)
    planes = [Rectangle(*place, *rng.uniform(low, high)) for _ in range(2)]
    site = np.ravel(geodesy.destination(*place, rng.uniform(0, 360), rng.uniform(0, 50)))
    flat, slant = [], []
    for one in planes:
        along, down = (
            a.ravel() for a in np.mgrid[0 : one.length_km : 150j, 0 : one.width_km : 80j]
        )
        across = down * np.cos(np.radians(one.dip_deg))
        azimuth = one.strike_deg + np.degrees(np.arctan2(across, along))
        points = geodesy.destination(*place, azimuth, np.hypot(along, across))
        flat.append(geodesy.distance_azimuth(*site, *points)[0])
        slant.append(np.hypot(flat[-1], one.top_km + down * np.sin(np.radians(one.dip_deg))))
    found = Fault.of(planes).distances_km(*site)
    assert found == pytest.approx((np.min(slant), np.min(flat)), abs=0.25)


def test_a_station_on_the_line_of_a_vertical_fault_is_not_above_it():
    fault = Fault.of([Rectangle(0, 0, 0, 90, 90, 10, 10)])
    assert fault.distances_km(0, 1) == pytest.approx((101.32, 101.32), abs=0.01)


def test_the_strike_is_the_mean_line_whichever_way_each_plane_runs():
    planes = [Rectangle(35, 135, 0, 350, 80, 30, 10), Rectangle(35, 135, 0, 190, 80, 29.99, 10)]
    assert (Fault.of(planes).strike_deg + 1) % 360 == pytest.approx(1, abs=0.01)
    assert Fault.of([DIPPING]).strike_deg == 50


def test_one_site_and_many_get_the_same_distances():
    event = Event("", 7, 37.1, 137.2, 10, fault=Fault.of([DIPPING]))
    many = distances.to_sites(event, np.array([37.3, np.nan]), np.array([137.1, 137.0]))
    one = distances.between(event, Station("", "", 37.3, 137.1), many["epicentral"][0])
    assert [many[kind][0] for kind in many] == pytest.approx([one.km(kind) for kind in many])
    assert one.rupture_km == pytest.approx(19.98, abs=0.1)
    assert np.isnan([column[1] for column in many.values()]).all()


def test_usgs_rupture_of_kumamoto(shared):
    path = shared / "awkward" / "kumamoto_2016_rupture_usgs.json"
    source = Source("k.json", path.read_bytes())
    fault = faults.read_fault(source)
    assert faults.recognise(source) and fault.origin_time.isoformat()[:16] == "2016-04-15T16:25"
    assert fault.distances_km(32.9029, 131.02) == pytest.approx((0.5, 0), abs=0.01)
    assert fault.strike_deg == pytest.approx(235.5, abs=0.5)


def test_a_bent_ring_is_a_plane_a_segment():
    top, bottom = (
        [[135, 35, 0], [135.2, 35, 0], [135.3, 35.2, 0]],
        [[135.3, 35.2, 9], [135.2, 35, 9], [135, 35, 9]],
    )
    fault = read(rupture([*top, *bottom, top[0]]))
    assert len(fault.planes) == 2
    assert fault.distances_km(35.1, 135.25)[0] < 0.02 < 7 < fault.distances_km(35.1, 135.15)[0]


def test_every_way_of_writing_a_fault_reads_back():
    fault = read(TABLE)
    assert fault.rectangles == (DIPPING,)
    assert (
        read("走向,傾斜,長さ(km),幅(km),緯度,経度,上端深さ\n50,40,80,20,37,137,2\n").planes
        == fault.planes
    )
    from_json = read(faults.as_geojson(fault, Event()))
    assert from_json.planes == fault.planes
    for one in (fault, from_json):
        assert faults.from_plain(json.loads(json.dumps(faults.as_plain(one)))) == one


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE.replace(",40,", ",95,"), "plane 1: dip"),
        (TABLE.replace(",40,", ",0,"), "dip"),
        (TABLE + "37,137,2,50,40,-3,20\n", "plane 2: length"),
        (TABLE.replace(",2,", ",-4,"), "top edge"),
        (TABLE.replace("37,137", "137,37"), "latitude 137"),
        (TABLE + "37,137,2,50,40,80,\n", "width_km is not a number"),
        (TABLE.replace("dip_deg", "rake"), "dip_deg"),
        (rupture([RING[k] for k in (0, 1, 3, 2, 0)]), "cross"),
        (rupture([[x, y, 5] for x, y, _ in RING]), "not deeper"),
        (rupture([corner[:2] for corner in RING]), "depth in km"),
        (rupture([[x, y, 1000 * z] for x, y, z in RING]), "depth"),
        (rupture(RING).replace("34.9", "NaN"), "latitude"),
        (rupture(RING)[:-9], "JSON"),
        ("<nrml><singlePlaneRupture>", "XML"),
        ("% STRK = 10\n35 135 0 0 2\n", "each plane in full"),
        (
            '{"features": [{"geometry": {"type": "Point", "coordinates": [1, 2, 3]}}]}',
            "point source",
        ),
    ],
)
def test_impossible_geometry_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_only_faults_are_taken_for_faults(shared):
    assert faults.recognise(Source("f.csv", TABLE.encode()))
    others = [
        path for path in shared.rglob("*") if path.suffix in (".csv", ".json", ".txt", ".xlsx")
    ]
    taken = {one.name for one in others if faults.recognise(Source(one.name, one.read_bytes()))}
    assert taken == {
        *("kumamoto_2016_rupture_usgs.json", "fault_distances.csv"),
        *("ring_starts_at_bottom.json", "outline_of_uneven_edges.json"),
        "two_planes_fault.txt",
    }


@pytest.mark.parametrize("path", sorted(FAULTS.glob("*_*")), ids=lambda path: path.name)
def test_every_kind_of_file_gives_the_same_distance(path):
    (record,) = read_records(FAULTS / "station.csv").records
    source = Source("renamed" + path.suffix, path.read_bytes())
    found = faults.read_fault(source).distances_km(*astuple(record.station)[2:4])
    assert faults.recognise(source) and found[0] == pytest.approx(18.11, rel=0.01)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("start", range(4))
def test_a_ring_may_start_anywhere_and_run_either_way(start, way):
    corners = np.roll(RING[:4], start, axis=0)[::way].tolist()
    assert read(rupture([*corners, corners[0]])).planes == read(rupture(RING)).planes


def test_edges_with_different_numbers_of_corners():
    top, bottom = [[135, 35, 0], [135.1, 35.05, 0], [135.2, 35, 0]], RING[2:4]
    fault = read(rupture([*top, *bottom]))
    assert len(fault.planes) == 2 and fault.distances_km(35.05, 135.1)[0] < 0.02


def test_shakemaps_text_in_either_order_of_columns():
    def text(ring):
        return "".join("{} {} {}\n".format(*corner) for corner in ring)

    older = read(text([y, x, z] for x, y, z in RING))
    assert older.planes == read(text(RING)).planes == read(rupture(RING)).planes
    italy = read(text([y + 7, x - 122, z] for x, y, z in RING))
    assert italy.nearest_reading((42, 13.1)).distances_km(41.95, 13.1)[1] == 0
    assert italy.nearest_reading((13.1, 42)) is italy
    assert not faults.recognise(Source("wave.txt", b"0 0 0\n1 2 3\n2 1 4\n3 1 1\n0 0 0\n"))


@pytest.mark.parametrize(("given", "share"), [("top-center", 0), ("center", 0.5)])
def test_a_slip_model_of_two_segments(given, share):
    segments = [Rectangle(37, 137, 2, 50, 40, 80, 20), Rectangle(38, 138, 1, 200, 80, 30, 12)]
    text = "% Event : Made up \t01/02/2020\n% Loc : LAT = 37.1 LON = 137.3 DEP = 9\n"
    text += f"% LEN = 110 km WID = 20 km Mw = 7.4\n% STRK = 1 DIP = 2\n% given for {given} of\n"
    for part in segments:
        text += f"% SEGMENT # 1: STRIKE = {part.strike_deg} deg DIP = {part.dip_deg} deg\n"
        text += f"% LEN = {part.length_km} km WID = {part.width_km} km\n% LAT = 0 LON = 0\n"
        start, end, _, below = np.array(part.plane)
        for along, down in np.ndindex(4, 2):
            y, x, z = (
                start + (end - start) * (along + 0.5) / 4 + (below - start) * (down + share) / 2
            )
            text += f"{y} {x} 0 0 {z} 1.5\n"
    fault = read(text)
    assert fault.corners == pytest.approx(Fault.of(segments).corners, abs=0.006)
    assert Event.of_fault(fault) == Event("Made up", 7.4, 37.1, 137.3, 9, magnitude_scale="Mw")


@pytest.mark.parametrize(
    "geometry",
    [
        "<simpleFaultGeometry><g:LineString><g:posList>0 0 0.2 0</g:posList></g:LineString>"
        "<dip>45</dip><upperSeismoDepth>1</upperSeismoDepth>"
        "<lowerSeismoDepth>11</lowerSeismoDepth></simpleFaultGeometry>",
        "<complexFaultGeometry><faultTopEdge><g:posList>0 -0.009044 1 0.2 -0.009044 1</g:posList>"
        "</faultTopEdge><faultBottomEdge><g:posList>0 -0.09948 11 0.1 -0.09948 11 0.2 -0.09948 11"
        "</g:posList></faultBottomEdge></complexFaultGeometry>",
    ],
)
def test_openquakes_simple_and_complex_faults(geometry):
    fault = read(f'<nrml xmlns="n" xmlns:g="g"><faultRupture>{geometry}</faultRupture></nrml>')
    # 10 km down dip from the trace of a plane that dips at 45°
    assert fault.distances_km(-0.09044, 0.1) == pytest.approx((10 / 2**0.5, 0), abs=0.01)


def test_the_download_is_one_polygon_and_describes_its_event():
    fault = Fault.of([DIPPING, Rectangle(38, 138, 1, 200, 80, 30, 12)])
    event = Event("Noto", 7.5, 37.1, 137.2, 10, datetime(2024, 1, 1, tzinfo=UTC), "Mw")
    text = faults.as_geojson(fault, event)
    (rings,) = json.loads(text)["features"][0]["geometry"]["coordinates"]
    assert len(rings) == 2 and Event.of_fault(read(text)) == event


def test_skipping_far_planes_changes_no_distance():
    rng = np.random.default_rng(0)
    low, high = (35, 135, 0, 0, 10, 1, 1), (37, 137, 40, 360, 90, 80, 30)
    planes = [Rectangle(*rng.uniform(low, high)) for _ in range(40)]
    sites = rng.uniform((30, 130), (42, 142), (700, 2)).T
    each = [Fault.of([plane]).distances_to_km(*sites) for plane in planes]
    assert Fault.of(planes).distances_to_km(*sites) == pytest.approx(np.min(each, axis=0))
