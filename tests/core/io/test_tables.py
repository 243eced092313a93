import numpy as np
import pytest

from core import InputError
from core.io.source import Source
from core.io.tables import read_table
from core.io.writing import csv_bytes
from tests import writers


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
