"""The tables that come with an earthquake, and those that must never be taken for records."""

import json
import math

import numpy as np
import pytest

from core import units
from core.io.options import Options
from core.io.parsing import parse_file
from core.io.source import Source
from tests import writers
from tests.conftest import DATA


def table(content, name="table.csv"):
    """As an upload finds it."""
    data = content.encode() if isinstance(content, str) else content
    (parsed,) = parse_file(Source(name, data), Options(), interactive=True)
    assert parsed.table is not None, parsed
    return parsed.table


def case(name):
    return table((DATA / "cases" / name).read_bytes(), name)


def larger_pga_gal(found):
    columns = [column.column for column in found.measure_columns if column.measure.kind == "pga"]
    return np.fmax.reduce([found.numbers(k) * units.gal_per(found.unit(k)) for k in columns])


@pytest.mark.parametrize(
    "name", ["stationlist.json", "pga_n_e_z.csv", "jma_max.csv", "two_heading_rows.xlsx"]
)
def test_stations_have_their_codes_and_horizontal_peaks(name):
    found = case(f"tables/{name}")
    assert found.text(found.find("name"))[0].endswith("99001")
    assert found.numbers(found.find("latitude"))[0] == 36.1
    assert larger_pga_gal(found) == pytest.approx([120, 70, 30, 12], rel=1e-4)


@pytest.mark.parametrize(
    "heading",
    [
        "Peaks,made up\n,,,NS,,EW,,UD,\nstation,lat,lon,PGA (g),PGV,PGA (g),PGV,PGA (g),PGV",
        "station,Position,,PGA,PGV,PGA,PGV,PGA,PGV\n,lat,lon,N,N,E,E,Z,Z\n,,,g,cm/s,g,cm/s,g,cm/s",
        "Peaks,made up\nstation,lat,lon,PGA N-S (g),a,PGA E-W (g),b,PGA U-D (g),c",
    ],
)
def test_two_rows_of_headings_are_joined_and_a_title_is_not(heading):
    found = table(f"{heading}\nA,35,139,0.1,9,0.2,9,0.9,9\nB,36,140,0.4,9,0.3,9,0.9,9\n")
    assert found.has("name", "latitude", "longitude")
    assert larger_pga_gal(found) / units.G_GAL == pytest.approx([0.2, 0.4])


def test_a_station_list_leaves_out_felt_reports_flagged_peaks_and_seismometers():
    def feature(code, channels, **facts):
        listed = [
            {"name": name, "amplitudes": [{"name": "pga", "flag": "0"} | peak]}
            for name, peak in channels.items()
        ]
        return {
            "geometry": {"coordinates": [139, 35]},
            "properties": {"code": code, "channels": listed, "station_type": "seismic"} | facts,
        }

    features = [
        feature("A", {"--.HN1": {"value": 10}, "--.HNZ": {"value": 90}, "BHE": {"value": 80}}),
        feature("B", {"HNE": {"value": math.log(0.2), "units": "ln(g)"}, "HNN": {"value": "null"}}),
        feature("C", {"HNE": {"value": 99, "flag": "T"}, "HNN": {"value": 1}}),
        feature("D", {}, pga=30, vs30=None),
        feature("felt", {}, pga=5, station_type="macroseismic"),
        feature("felt, version 3", {}, pga=5, station_type=None, network="DYFI"),
    ]
    found = table(json.dumps({"features": features}, indent=1), "stationlist.json")
    assert larger_pga_gal(found) / units.G_GAL == pytest.approx(
        [0.1, 0.2, np.nan, 0.3], nan_ok=True
    )
    assert "2 felt reports" in found.notes[0] and "at 1 station" in found.notes[1]


def test_a_column_of_si():
    found = table("観測点,緯度,経度,SI値(kine),site\nA,35,139,12,1\n")
    assert [
        (column.measure.kind, found.unit(column.column)) for column in found.measure_columns
    ] == [("si", "cm/s")]


def test_peers_search_results_give_their_records_alone():
    found = case("tables/peer_search_results.csv")
    first = [found.numbers(found.find(role))[0] for role in ("magnitude", "distance")]
    assert (len(found), first, found.layout.magnitude_scale) == (8, [6.4, 12.5], "Mw")


def test_units_in_cells_are_read_and_a_total_is_left_out():
    found = case("tables/distance_with_unit.csv")
    assert found.numbers(found.find("distance")).tolist() == [12.5, 34.5, 61, 120]
    assert found.notes == ("the row 'Total' is left out",)
    assert len(table("M,Repi,part\n6,12,mean\n7,9,mean\n")) == 2
    assert np.isnan(table("M,Repi\n6,12 km\n7,900 m\n").numbers(1)).all()


@pytest.mark.parametrize(("name", "rows"), [("facilities", 12), ("facilities_all_filled", 43)])
def test_facilities_are_a_table_though_their_periods_are_in_seconds(name, rows):
    assert len(case(f"tables/{name}.csv")) == rows


def test_a_spectrum_is_never_a_record_whatever_its_headings(refusal):
    assert case("records/spectrum_html_headings.csv").has("period", "sa")
    rows = "".join(f"{k / 50},{min(0.3 + k / 10, 0.75, 20 / (k + 1))}\n" for k in range(200))
    for heading in ("", "T (s),Level 2 (g)\n", "Periodo,Aceleracion (g)\n"):
        assert len(table(heading + rows)) == 200
        assert "spectrum" in refusal(heading + rows, unit="g")


def test_motion_about_an_offset_is_still_a_record(load):
    text = "".join(f"{981 + value}\n" for value in writers.shaking()[0])
    assert load(text, unit="gal", dt_s=0.01).samples == 600
