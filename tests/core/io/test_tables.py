import numpy as np
import pytest

from core import InputError
from core.io.source import Source
from core.io.tables import read_table
from core.io.writing import csv_bytes
from tests import writers
from tests.conftest import DATA


def table(content):
    return read_table(
        Source("table.csv", content.encode() if isinstance(content, str) else content)
    )


@pytest.mark.parametrize(
    "content",
    [
        "name,lat,lon\nA,35.5,139.25\nB,NA,-999\n",
        "観測点名,緯度,経度\nA,35.5,139.25\nB,,\n".encode("cp932"),
        "Our network\n\nStation;Latitude (deg);Longitude (deg)\n;-;-\nA;35,5;139,25\n\nB;x;#N/A\n",
        "# site latitude longitude\nA 35.5 139.25\nB nan -9999\n",
        "A,AKITA,35.5,139.25,42,NA,\nB,ODATE,NA,NA,20,107.5,KEN,,N.B,2000/08/14\n",
        writers.workbook("Longitude,Latitude,Code\n139.25,35.5,A\n-999,-999,B"),
    ],
)
def test_station_lists_however_they_are_saved(content):
    found = table(content)
    assert found.text(found.find("name")).tolist() == ["A", "B"]
    places = [found.numbers(found.find(role)) for role in ("latitude", "longitude")]
    assert np.array_equal(places, [[35.5, np.nan], [139.25, np.nan]], equal_nan=True)


def test_an_incomplete_first_row_is_still_a_row():
    found = table("name,lat,lon\nA,,139\nB,35,139\nC,36,140\n")
    assert (len(found), found.find("latitude")) == (3, 1)


def test_a_layout_without_a_header():
    found = table("UT_STN15\t0\t0\nUT_STN16\t-18.2\t7.05\n")
    assert found.numbers(found.find("x")).tolist() == [0, -18.2]


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="500,000"):
        table("m,r\n" + "6.5,10\n" * 500_001)


def test_exported_text_is_inert_and_numbers_are_not():
    written = csv_bytes(
        {
            "=name": ["=1+1", "-A", "@b", "<b>", "地震"],
            "value": [-1.5, None, np.nan, np.float64(2), 3],
        }
    )
    assert written.decode("utf-8-sig").split() == [
        "'=name,value",
        "'=1+1,-1.5",
        "'-A,",
        "'@b,",
        "<b>,2",
        "地震,3",
    ]
    assert written.startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize("name", ["compass_letters.csv", "degrees_minutes_seconds.csv"])
def test_positions_with_letters_and_minutes(name):
    found = table((DATA / "cases" / "tables" / name).read_bytes())
    north, east = found.positions(found.find("latitude"), found.find("longitude"))
    assert (north.tolist(), east.tolist()) == ([34.69, 34.7], [135.19, 135.5])


@pytest.mark.parametrize(
    ("cells", "position"),
    [
        ("33 27 0 S,70 39 W", (-33.45, -70.65)),
        ("北緯34度41分24秒,東経135度11.4分", (34.69, 135.19)),
        ("N34.69,E 135.19°", (34.69, 135.19)),
        ("-0°30′00″,78:30:00W", (-0.5, -78.5)),
        ("34°75'N,135E", (np.nan, np.nan)),
        ("344124,1351124", (np.nan, np.nan)),
    ],
)
def test_a_position_is_read_rightly_or_not_at_all(cells, position):
    found = table(f"name,lat,lon\nA,35.5,139.5\nB,{cells}\nC,35.5,139.5\n")
    assert np.array_equal(np.array(found.positions(1, 2))[:, 1], position, equal_nan=True)


@pytest.mark.parametrize("rows", ["A,135.2,34.7\nB,135.5,34.6", "A,13.2E,42.7N\nB,13.3E,42.6N"])
def test_swapped_positions_are_named_as_such(rows):
    with pytest.raises(InputError, match="swapped"):
        table(f"name,lat,lon\n{rows}\n").positions(1, 2)


def test_periods_as_headings_over_a_row_of_units():
    found = table(
        "Event,M,Rhyp,PGA,0.1,1.0\n,,km,gal,g,g\nA,6,20,98,0.2,0.05\nA,6,40,49,0.1,0.02\n"
    )
    read = [(column.measure.slug, found.unit(column.column)) for column in found.measure_columns]
    assert (len(found), read) == (2, [("pga", "gal"), ("0.1", "g"), ("1", "g")])


def test_a_quoted_name_may_run_over_two_lines():
    found = table('"Station\nname",lat,lon\n"Kobe\noffice",34.7,135.2\n"Osaka\r\ndam",34.6,135.5\n')
    assert found.text(found.find("name")).tolist() == ["Kobe office", "Osaka dam"]
    assert found.is_recognised


@pytest.mark.parametrize(
    ("heading", "read_as"),
    [
        ("Max. Acc. (cm/s2)", ("pga", "other", "gal")),
        ("pgv_composed_cm_s", ("pgv", "composed", "cm/s")),
        ("最大加速度（ｇａｌ）", ("pga", "other", "gal")),
        ("最大速度 水平合成 (kine)", ("pgv", "composed", "cm/s")),
        ("sa_larger_0.5s_gal", ("0.5", "larger", "gal")),
        ("SA(T=1.5 s) [g]", ("1.5", "other", "g")),
        ("PSA 0.3 s", ("0.3", "other", None)),
        ("sa_0p3", ("0.3", "other", None)),
        ("psa03", ("0.3", "other", None)),
        ("計測震度", ("jma", "other", None)),
        ("pga_cms2", ("pga", "other", None)),
        ("pga_ud_gal", None),
        ("PGA_V", None),
        ("PGA_LN_SIGMA", None),
        ("Sd 1.0 s (cm)", None),
        ("T90", None),
        ("2016", None),
    ],
)
def test_headings_of_measures(heading, read_as):
    found = table(f"M,Repi,{heading}\n6,10,3\n7,20,4\n")
    read = [
        (column.measure.slug, column.measure.component, found.unit(column.column))
        for column in found.measure_columns
    ]
    assert read == ([read_as] if read_as else [])


@pytest.mark.parametrize("names", [("#1 pier", "#2 pier"), ("#1 pier", "Quay"), ("Quay", "#2")])
def test_a_name_may_begin_like_a_comment(names):
    text = "# Our sites\nname,lat,lon\n{},35.1,135.2\n{},35.3,135.4\n".format(*names)
    assert read_table(Source("sites.csv", text.encode())).numbers(1).tolist() == [35.1, 35.3]
