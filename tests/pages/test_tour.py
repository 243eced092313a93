import pytest

from core import Recipe
from core.project.library import Library
from pages.reports import tour
from tests.pages.session import address, charts, control, words
from tests.pages.test_links import follow

CLAIMS = (
    "was 3,627",
    "misses the true displacement",
    "is 26 % stronger",
    "182",
    "44 % coherent",
    "19 % at 1 m deep, 16 % at 20 m",
    "richer in high",
    "179 km",
    "simulated",
    "exceed",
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
    released = {"record": "sim-smac", "fix.sim-smac": "zero-line", "demo": "1", "go": "cor"}
    app = follow("cor", {"record": "pacoima", "cor.tab": "fourier"}, library)
    app.query_params = released | {"tour": "1"}
    assert control(app.run(), "fix.preset").value == "zero-line"
    control(app, "fix.preset").set_value("band-pass").run()
    assert address(app)["fix.sim-smac"] == "band-pass"
    app.query_params = {}
    app.switch_page("home/page.py").run()
    assert address(app) == {"record": "pacoima", "cor.tab": "fourier", "fix": "smac-band"}
    assert library.revision == revision
