import numpy as np
import pytest

from core import Recipe, read_records
from tests.browser.helpers import drag, plot_area, query, rows_of


@pytest.mark.slow
def test_a_box_zooms_a_waveform_to_full_resolution(server, arrive):
    visitor = arrive(server, "correction")
    assert np.diff(visitor.traces("waves")[0]["x"]).max() > 0.05
    drag(visitor, plot_area(visitor, "waves"), 0.2, 0.3)
    times = visitor.traces("waves")[0]["x"]
    assert (times[0], times[-1]) == pytest.approx((18, 27), abs=0.5) and np.diff(
        times
    ).max() < 0.0101
    assert visitor.press("Show the whole record").traces("waves")[0]["x"][0] == 0


@pytest.mark.slow
def test_a_recipe_and_an_export_leave_and_return(server, arrive, tmp_path):
    visitor = arrive(server, "correction?fix.ridgecrest-tow2=band-pass~hp_0.3&cor.tab=export")
    (record,) = read_records(visitor.download("Corrected record as CSV", tmp_path)).records
    assert "Band-pass 0.3 to 25 Hz, 2 poles each way" in record.history
    recipe = visitor.unfold("Save, load or spread").download("Save as JSON", tmp_path)
    assert (
        "band-pass 0.3 to 25 Hz"
        in visitor.choose("Record", "China Lake").upload("recipe", [recipe]).text
    )
    assert query(visitor.press("Apply to all records"))["fix"] == "band-pass~hp_0.3"


@pytest.mark.slow
def test_a_box_moves_the_break_times(server, arrive, tmp_path):
    visitor = arrive(server, "correction?record=ridgecrest-clc&cor.tab=offset")
    drag(visitor, plot_area(visitor, "offset"), 0.2, 0.3)
    visitor.page.wait_for_url(lambda address: "b1h1" in address)
    recipe = Recipe.from_slug(query(visitor)["fix.ridgecrest-clc"])
    assert recipe.breaks_s("h1") == pytest.approx([18, 27], abs=0.5)
    first = rows_of(visitor.download("Download the motion", tmp_path))[0]
    assert f"gal at {recipe.break1_h1_s:.2f} s" in first["zero_line"]
