from math import cos, radians

import pytest

from core import directional_ratios
from core.demo.bundled import real_records
from core.measures.table import measure_record
from pages.records.columns import COLUMN_SETS
from tests import writers
from tests.pages.session import loaded, visit


def test_a_view_that_needs_spectra_gets_them_for_every_record():
    table = visit("rec", {"rec.columns": "sa-composed"}).dataframe[0].value
    expected = directional_ratios(*real_records()["pacoima"].horizontal_pair(), 0.01, [1.0])
    found = table.set_index("Record")["SA 1 s (gal)"]
    # The vector's own peak lies within half a degree of the best of 180 directions.
    assert 1 - 1e-9 <= found["Pacoima Dam"] / expected.sa_composed_gal[0] <= 1 / cos(radians(0.5))
    assert found.notna().all()
    assert visit("rec", {"rec.columns": "intensity"}).dataframe[0].value["SI (cm/s)"].notna().all()


def test_the_files_own_peak_stands_beside_the_corrected_one(shared):
    library = loaded(shared / "csmip" / "CE89146.V1")
    (row,) = visit("rec", {"demo": "0"}, library).dataframe[0].value.to_dict("records")
    (record,) = library.uploads.values()
    assert row["PGA in the file (gal)"] == max(abs(record.series(h)).max() for h in ("h1", "h2"))
    assert row["PGA in the file (gal)"] != row["PGA corrected (gal)"]


def test_a_lone_horizontal_shows_its_own_peaks():
    acc_gal = writers.shaking()[0]
    library = loaded(one=writers.at2(acc_gal))
    (row,) = visit("rec", {"demo": "0"}, library).dataframe[0].value.to_dict("records")
    assert row["PGA corrected (gal)"] == pytest.approx(abs(acc_gal).max()) and row["PGV (cm/s)"] > 0


@pytest.mark.parametrize("name", ["summary", "intensity", "sa-larger"])
def test_a_row_of_the_table_is_the_public_calls(name):
    table = visit("rec", {"rec.columns": name}).dataframe[0].value.set_index("Record")
    row, headings = measure_record(real_records()["pacoima"]), COLUMN_SETS[name].headings
    expected = {heading: row[column] for column, heading in headings.items() if row[column]}
    assert len(expected) > 3
    assert table.loc["Pacoima Dam", list(expected)].to_dict() == pytest.approx(expected)
