"""Slides and pictures, as they arrive in a client's own documents."""

import io

import numpy as np
import pytest
from PIL import Image
from pptx import Presentation

from tests.browser.test_tour import add

pytestmark = pytest.mark.slow


def texts(slide):
    return " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)


def pictures(slide):
    return [Image.open(io.BytesIO(s.image.blob)) for s in slide.shapes if hasattr(s, "image")]


def test_a_view_and_a_briefing_download_for_powerpoint(server, arrive, tmp_path):
    visitor = arrive(server, "direction?record=pacoima")
    (slide,) = Presentation(visitor.download("PowerPoint", tmp_path)).slides
    assert (
        "26 % stronger" in texts(slide) and "Kawashima" in slide.notes_slide.notes_text_frame.text
    )

    add(add(visitor, "<b>ダム</b> & =1+1", "Mind the 26 %").go("Records"), "Loaded")
    visitor.open("briefing")  # a page that has not loaded Plotly
    first, second = Presentation(visitor.download("Download for PowerPoint", tmp_path)).slides
    assert first.shapes.title.text == "<b>ダム</b> & =1+1"
    assert first.notes_slide.notes_text_frame.text.startswith("Mind the 26 %")
    (picture,) = pictures(first)
    assert picture.width > 2500 and np.asarray(picture.convert("L")).std() > 5
    (table,) = (shape.table for shape in second.shapes if shape.has_table)
    assert table.cell(0, 0).text == "Record" and "rows." in texts(second)

    visitor.page.get_by_text("With its appendix").click()
    page = visitor.settle().download("Download as one HTML file", tmp_path).read_text("utf-8")
    assert "Mind the 26 %" in page and "<h2>Appendix" not in page


def test_a_chart_is_copied_or_saved_at_a_size_and_in_grey(server, arrive, tmp_path):
    visitor = arrive(server, "direction?record=pacoima")
    page = visitor.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def dialog():
        page.locator(".js-plotly-plot").hover()
        page.get_by_role("button", name="Copy or save as a picture").click()
        return visitor

    saved = dialog().download("Save as SVG", tmp_path)
    assert saved.name.startswith("Direction - ") and "Pacoima" in saved.name
    assert saved.read_text("utf-8").startswith("<svg")
    dialog().page.locator("[name=size]").select_option("column")
    page.locator("[name=colour]").select_option("grey")
    pixels = np.asarray(Image.open(visitor.download("Save as PNG", tmp_path)).convert("RGB"))
    assert pixels.shape == (1520, 1840, 3) and pixels.std() > 5 and not np.ptp(pixels, axis=2).any()
    dialog().press("Copy").page.locator("dialog").wait_for(state="detached")
    assert page.evaluate("navigator.clipboard.read().then(([item]) => item.types)") == ["image/png"]
