import numpy as np
import pytest

from scripts.samples import knet_event
from tests import writers
from tests.browser.helpers import STATIONS, rows_of


@pytest.mark.slow
def test_each_kind_of_file_is_asked_about_and_uploading_again_mends(server, arrive, tmp_path):
    files = [tmp_path / name for name in ("a.txt", "b.txt", "c.txt", "junk.txt")]
    for seed, heading in enumerate(("unit: g", "", "")):
        gal = writers.shaking(seed=seed, peak=1)[0]
        np.savetxt(files[seed], gal / np.abs(gal).max(), "%.4f", header=heading)
    files[3].write_text("words")

    def peaks_and_steps():
        rows = rows_of(visitor.download("Download the table", tmp_path))
        return {row["station"]: (float(row["pga_recorded_gal"]), row["dt_s"]) for row in rows}

    visitor = arrive(server, "records?demo=0").upload("records", files)
    assert "junk.txt" in visitor.text and "2 other files" in visitor.text
    visitor.fill("Time step (s)", 0.01).press("Load")
    assert "1 more file laid out alike: c.txt" in visitor.text
    visitor.choose("Unit", "m/s2").fill("Time step (s)", 0.02)
    assert "peaks at 100 gal" in visitor.text
    visitor.press("Load").upload("records", files[2:3])
    visitor.choose("Unit", "gal").fill("Time step (s)", 0.005).press("Load")
    assert peaks_and_steps() == {
        "a": (pytest.approx(980.665, rel=0.02), "0.01"),
        "b": (pytest.approx(100, rel=0.02), "0.02"),
        "c": (pytest.approx(1, rel=0.02), "0.005"),
    }


@pytest.mark.slow
def test_a_long_upload_goes_on_through_clicks_another_page_and_a_reload(server, arrive, tmp_path):
    (archive := tmp_path / "event.tar").write_bytes(knet_event(100))
    visitor = arrive(server, "records?demo=0")
    page = visitor.page
    page.locator("[class*=st-key-upload-records-] input").set_input_files(archive)
    page.get_by_text("An upload is still being read").first.wait_for()
    page.get_by_text("Flagged records only").click()
    page.goto(f"{server.url}/earthquake?demo=0")
    page.locator(STATIONS, has_text="100").wait_for()
    page.locator(".st-key-reading").wait_for(state="detached")
    assert "still being read" not in visitor.text
