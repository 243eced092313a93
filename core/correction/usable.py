"""The band of frequencies that a correction leaves sound."""

from collections.abc import Iterable
from contextlib import suppress

from ..errors import InputError
from ..model.band import UsableBand
from ..model.record import Record
from . import filters, toki
from .recipe import Recipe

# A zero-phase Butterworth filter is within about 3 dB of one from this far inside its corner.
_MARGIN = 1.25


def band_of(recipe: Recipe, dt_s: float) -> UsableBand:
    """What a resolved recipe leaves of a record with this step."""
    if recipe.preset == "smac-band":
        return UsableBand(*filters.band_corners_hz(recipe, dt_s)[1:3])
    if recipe.preset == "band-pass":
        low_pass_hz = recipe.low_pass_hz
        return UsableBand(_MARGIN * recipe.high_pass_hz, low_pass_hz and low_pass_hz / _MARGIN)
    if recipe.preset == "smac-long-period":
        cut_hz = _MARGIN / recipe.longest_period_s if recipe.longest_period_s else 0.0
        return UsableBand(max(1 / toki.TRUSTED_PERIOD_S, cut_hz))
    return UsableBand()


def band_from_history(history: Iterable[str], dt_s: float) -> UsableBand:
    """What the recipes that a history names have left, for files that do not state their band."""
    band = UsableBand()
    for step in history:
        if step.startswith("Recipe "):
            with suppress(InputError):  # someone's own words, and no slug
                band = band.within(band_of(Recipe.from_slug(step.removeprefix("Recipe ")), dt_s))
    return band


def usable_periods_s(record: Record) -> tuple[float, float | None]:
    """The shortest and longest sound periods of a corrected record; None for no long limit."""
    band = record.usable_band
    return max(2 * _MARGIN * record.dt_s, band.shortest_period_s or 0), band.longest_period_s
