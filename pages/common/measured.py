"""The rows of measures of the library's records."""

from collections.abc import Sequence

from core import measures
from core.model.record import Record
from pages.common import show, state
from pages.common.cache import cached


def rows(members: Sequence[Record], *, response: bool = False) -> list[measures.Row]:
    """SA and SI take most of the time, so they are there only with `response`."""
    found = []
    for record in show.each(members, "Computing spectra" if response else "Measuring records"):
        motion = record.motion_only, state.recipe(record.id)
        found.append(measures.describe(record) | cached(measures.ground_measures, *motion))
        if response:
            found[-1] |= cached(measures.response_measures, *motion)
    return found
