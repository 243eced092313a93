import pytest

from core import directional_ratios
from core.demo.bundled import real_records
from tests.pages.session import visit, words


def test_a_view_that_needs_spectra_gets_them_for_every_record():
    table = visit("rec", {"rec.columns": "sa-composed"}).dataframe[0].value
    expected = directional_ratios(*real_records()["pacoima"].horizontal_pair(), 0.01, [1.0])
    found = table.set_index("Record")["SA 1 s (gal)"]
    assert found["Pacoima Dam"] == pytest.approx(expected.sa_composed_gal[0])
    assert found.notna().all()
    assert visit("rec", {"rec.columns": "intensity"}).dataframe[0].value["SI (cm/s)"].notna().all()
    assert len(visit("att", {"att.tab": "fit"}).dataframe[0].value) == 22
    assert "77 rows are used" in words(visit("att", {"att.measure": "0.5"}))
