from core import Recipe
from core.demo.bundled import real_records
from tests import writers
from tests.pages.session import loaded, visit


def test_resetting_the_demo_keeps_ones_own_work():
    workspace = loaded(a=writers.jma(writers.shaking()))
    (own,) = workspace.uploads
    workspace.settings["map.m"] = "5"
    workspace.set_recipe_for_all(Recipe("zero-line"))
    workspace.edit([real_records()["pacoima"], workspace.uploads[own]], {"event.magnitude": 5.0})
    workspace.remove(["el-centro"])
    visit("home", workspace=workspace).button[0].click().run()
    assert (workspace.settings, workspace.hidden, list(workspace.edits)) == ({}, set(), [own])
    assert workspace.recipes == {own: Recipe("zero-line")}
