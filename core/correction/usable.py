"""The band of frequencies that a correction leaves usable."""

from collections.abc import Iterable
from contextlib import suppress

from ..errors import InputError
from ..model.band import UsableBand
from . import filters, toki
from .recipe import Recipe


def band_of(recipe: Recipe, dt_s: float) -> UsableBand:
    """What a resolved recipe leaves of a record with this step."""
    if recipe.preset == "smac-band":
        return UsableBand(*filters.band_corners_hz(recipe, dt_s)[1:3])
    if recipe.preset == "band-pass":
        return UsableBand.of_corners(recipe.high_pass_hz, recipe.low_pass_hz)
    if recipe.preset == "smac-long-period":
        cut = UsableBand.of_corners(recipe.longest_period_s and 1 / recipe.longest_period_s, None)
        return cut.within(UsableBand(1 / toki.TRUSTED_PERIOD_S))
    return UsableBand()


def band_from_history(history: Iterable[str], dt_s: float) -> UsableBand:
    """The band of a record stored in format 1, whose history names its recipes by slug."""
    band = UsableBand()
    for step in history:
        if step.startswith("Recipe "):
            with suppress(InputError):  # someone's own words, and no slug
                band = band.within(band_of(Recipe.from_slug(step.removeprefix("Recipe ")), dt_s))
    return band
