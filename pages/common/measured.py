"""The rows of measures of the library's records."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from core import measures
from core.errors import InputError
from core.model.record import Record
from pages.common import state
from pages.common.cache import cached

T = TypeVar("T")


def rows(
    members: Sequence[Record], *, response: bool = False, periods_s: Sequence[float] = ()
) -> list[measures.Row]:
    """SA and SI take most of the time, so they are there only with `response`."""
    found = []
    periods = tuple(sorted({*periods_s} - {*measures.KEPT_PERIODS_S}))
    function = measures.kept_measures if response or periods_s else measures.ground_measures
    for record in members:
        motion = record.motion_only, state.recipe(record.id)
        found.append(measures.describe(record) | cached(function, *motion))
        if periods:
            found[-1] |= cached(measures.spectral_measures, *motion, periods)
    return found


def each(
    function: Callable[..., T], members: Sequence[Record], *args: object
) -> list[T | InputError | None]:
    """`function(motion, recipe, *args)` of each record, its refusal, or None while to come."""
    found: list[T | InputError | None] = []
    for record in members:
        try:
            found.append(cached(function, record.motion_only, state.recipe(record.id), *args))
        except InputError as error:
            found.append(error)
    return found


def caveat() -> str:
    """What this run's results still lack, or nothing."""
    return ""
