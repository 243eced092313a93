import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe, correct
from core.correction import PRESETS
from core.demo.bundled import real_records
from tests.test_promises import SAVED

RECIPES = st.builds(
    Recipe,
    preset=st.sampled_from(list(PRESETS)),
    start_s=st.none() | st.floats(-5, 100),
    low_pass_hz=st.none() | st.floats(1, 50),
    break2_h1_s=st.none() | st.floats(0, 20),
    poles=st.integers(1, 8),
    level_ud_gal=st.none() | st.floats(0, 20),
)


@given(RECIPES)
def test_a_recipe_survives_json_and_a_link(recipe):
    assert Recipe.from_json(recipe.to_json()) == recipe == Recipe.from_slug(recipe.slug)


def test_a_recipe_of_version_2():
    recipe = Recipe("zero-line", break1_h1_s=12.5, break2_h1_s=20, break1_ud_s=14)
    assert Recipe.from_json((SAVED / "recipe-2.json").read_bytes()) == recipe
    assert Recipe.from_slug("zero-line~b1h1_12.5~b2h1_20.0~b1ud_14.0") == recipe


def test_what_suits_one_record_alone_does_not_travel():
    own = Recipe("band-pass", 5, 9, high_pass_hz=0.3, level_h2_gal=2, break1_ud_s=7)
    assert own.portable() == Recipe("band-pass", high_pass_hz=0.3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 2', '"version": 3', "version 3"),
        ('"poles": 2', '"poles": 2.5', "whole number"),
        ('"poles": 2', '"polse": 2', "unknown settings: polse"),
        ('"high_pass_hz": 0.1', '"high_pass_hz": NaN', "high_pass_hz"),
        ('"high_pass_hz": 0.1', '"high_pass_hz": "0.1"', "high_pass_hz"),
        ('"auto"', '["auto"]', "preset"),
        ("yure-recipe", "other", "not a Yure recipe"),
        ("}", "", "not valid JSON"),
    ],
)
def test_a_bad_recipe_names_its_fault(old, new, cause):
    with pytest.raises(InputError, match=cause):
        Recipe.from_json(Recipe().to_json().replace(old, new))


def test_a_history_gives_the_recipe_in_words():
    recipe = Recipe("smac-band", instrument_period_s=0.2, air_spring_hz=30)
    history = " ".join(correct(real_records()["el-centro"], recipe).history)
    assert "0.1 and 25 Hz, pendulum of 0.2 s and h = 1, air spring at 30 Hz" in history
    assert "~" not in history
