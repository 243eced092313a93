import numpy as np
import pytest

from core import Recipe, make_record
from core.project.library import Library
from pages.reports import tour
from tests.pages.session import address, charts, control, words
from tests.pages.test_links import follow

CLAIMS = (
    "Mizuho (simulated) peaks at",
    "1 km from the fault and 41 km from the epicentre",
    "of 30 probably exceeded their design level",
    "places lie inside the rings",
    "the ground slides 3.6 m",
    "is 26 % stronger",
    "At 20 m",
    "182",
    "3 new waves",
    "the shaking moves its period",
)


@pytest.mark.parametrize(("stop", "claim"), list(zip(tour.STOPS, CLAIMS, strict=True)))
def test_each_stop_makes_its_point(stop, claim):
    app = follow(stop.page, {"tour": stop.id})
    said = words(app) + " ".join(metric.proto.delta_description for metric in app.metric)
    assert charts(app) and stop.note in said and not app.warning
    assert claim in said.replace(stop.note, "")


def test_playing_changes_neither_settings_nor_recipes():
    library = Library()
    library.set_recipe_for_all(Recipe("smac-band"))
    revision = library.revision
    app = follow("cor", {"record": "pacoima", "cor.tab": "fourier"}, library)
    app.query_params = {"tour": "5", "go": "cor"}
    assert control(app.run(), "fix.preset").value == Recipe().preset
    control(app, "fix.preset").set_value("band-pass").run()
    assert address(app)["fix.ridgecrest-tow2"] == "band-pass"
    app.query_params = {}
    app.switch_page("home/page.py").run()
    assert address(app) == {"record": "pacoima", "cor.tab": "fourier", "fix": "smac-band"}
    assert library.revision == revision


def test_the_tour_shows_the_demo_whatever_is_loaded():
    library = Library()
    library.add_records([make_record(0.01, np.hanning(500), np.hanning(500), name="Mine")])
    own = control(follow("cor", {}, library), "record").options
    toured = control(follow("cor", {"tour": "5"}, library), "record").options
    assert len(own) == 1 and len(toured) > 50 and own[0] not in toured
