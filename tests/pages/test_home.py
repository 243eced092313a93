from core import Recipe
from core.demo.bundled import real_records
from tests import writers
from tests.pages.session import loaded, visit


def test_resetting_the_demo_keeps_ones_own_work():
    library = loaded(a=writers.jma(writers.shaking()))
    (own,) = library.uploads
    library.set_recipe_for_all(Recipe("zero-line"))
    library.edit([real_records()["pacoima"], library.uploads[own]], {"event.magnitude": 5.0})
    library.remove(["el-centro"])
    app = visit("home", {"map.m": "5"}, library).button("reset-demo").click().run()
    assert (app.session_state["view"], library.hidden, list(library.edits)) == ({}, set(), [own])
    assert library.recipes == {own: Recipe("zero-line")}
