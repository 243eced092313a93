"""From a record as written to the ground's motion."""

from .apply import correct
from .recipe import PRESETS, Recipe

__all__ = ["PRESETS", "Recipe", "correct"]
