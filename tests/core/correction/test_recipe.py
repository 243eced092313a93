import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe
from core.correction import PRESETS

RECIPES = st.builds(
    Recipe,
    preset=st.sampled_from(list(PRESETS)),
    start_s=st.none() | st.floats(-5, 100),
    low_pass_hz=st.none() | st.floats(1, 50),
    poles=st.integers(1, 8),
    level_ud_gal=st.none() | st.floats(0, 20),
)


@given(RECIPES)
def test_a_recipe_survives_json_and_a_link(recipe):
    assert Recipe.from_json(recipe.to_json()) == recipe == Recipe.from_slug(recipe.slug)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "version 2"),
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
