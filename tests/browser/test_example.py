"""The manual's worked example, from a table of peaks."""

import zipfile

import pytest
from pptx import Presentation

from core.io import faults
from core.model.event import Event
from tests.browser.helpers import query, rows_of
from tests.browser.test_tour import add
from tests.pages.test_followed_event import TABLES, WEST_FAULT

SITES = """Name,Latitude,Longitude,Ground type,Design PGA (gal)
Far quay,33.7,131.3,III,600
East bridge,33.2,131.02,II,150
"""


@pytest.mark.slow
def test_from_files_to_an_inspection_list_design_input_and_slides(server, arrive, tmp_path):
    quake = Event("West", 7.0, 33, 131, 12, magnitude_scale="Mw")
    files = {"peaks.csv": TABLES["west"], "sites.csv": SITES}
    files["rupture.json"] = faults.as_geojson(WEST_FAULT, quake)
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
    visitor = arrive(server, "records").upload("records", [tmp_path / name for name in files])
    visitor.press("Make an event of").go("Sites")
    assert "1 of 2 probably exceeded their design level; start with East bridge" in visitor.text
    first, second = rows_of(visitor.download("Inspection list as CSV", tmp_path))
    assert (first["name"], second["name"]) == ("East bridge", "Far quay")

    add(visitor, "Inspect these").page.locator(".js-plotly-plot .nsewdrag").click(force=True)
    visitor.page.wait_for_url("**sit.added=*")
    assert query(visitor.settle())["sit.added"].startswith("33.")

    visitor.go("Synthetic waves").choose("Make them from", "Random phases").go("Soil column")
    visitor.page.get_by_text("The suite", exact=True).click()
    with zipfile.ZipFile(visitor.settle().download("As AT2 files", tmp_path)) as archive:
        assert b"Demo: an invented site" in archive.read("checks.html")

    add(visitor, "At the foundation").go("Briefing")
    slides = Presentation(visitor.download("Download for PowerPoint", tmp_path)).slides
    assert [slide.shapes.title.text for slide in slides] == ["Inspect these", "At the foundation"]
