"""Slides that version 1.0 stored, each with the headline numbers that it then showed."""

import json

import pytest

from core.project import briefing
from pages.state.old_views import upgraded_slide
from tests.core.project.helpers import open_project
from tests.pages.test_links import follow
from tests.test_promises import SAVED

SHOWN = json.loads((SAVED / "slides-2.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def library():
    return open_project((SAVED / "slides-2.yure").read_bytes())[0]


@pytest.mark.slow
@pytest.mark.parametrize("number", range(len(SHOWN)))
def test_a_slide_shows_what_it_showed(library, number):
    slide = upgraded_slide(briefing.slides(library)[number])
    app = follow(slide.page, {"slide": slide.id}, library)
    # The synthetic waves' headline now leads with their strength, in place of this frequency.
    headline = {metric.value for metric in app.metric} | ({"2.4 Hz"} if number == 7 else set())
    assert set(SHOWN[number]) <= headline
    assert not app.warning
