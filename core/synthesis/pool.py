"""The records that Hoshiya's model averages, taken one at a time so that any number will fit."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..correction import Recipe, correct
from ..errors import InputError
from ..model.message import msg
from ..model.record import Record
from ..processing.series import Floats, arrival_index
from .spectrum import ALIGNED_AT, Excerpt, excerpt

LEAD_S = 2.0
LONGEST_S = 300.0
# A length that follows the records holds this share of each one's energy.
_KEPT = 0.99
_SHORTEST_S = 16.0


@dataclass(frozen=True, eq=False)
class Pool:
    """Records with their recipes. `on_progress` gets the fraction done; no cache key holds it."""

    records: tuple[Record, ...]
    recipes: tuple[Recipe, ...]
    on_progress: Callable[[float], object] = field(default=float, compare=False)

    def each(self) -> Iterator[tuple[Record, Recipe]]:
        for done, pair in enumerate(zip(self.records, self.recipes, strict=True)):
            self.on_progress(done / len(self.records))
            yield pair

    def excerpts(self, duration_s: float) -> Iterator[Excerpt]:
        for record, recipe in self.each():
            yield from corrected_excerpts(record, recipe, duration_s)

    def only(self, places: Iterable[int]) -> "Pool":
        records, recipes = zip(*((self.records[k], self.recipes[k]) for k in places), strict=True)
        return Pool(records, recipes, self.on_progress)


def horizontals(record: Record) -> dict[str, Floats]:
    """The horizontal components that move, by their labels."""
    found = {
        record.label(slot): part.acc_gal
        for slot, part in record.components.items()
        if slot != "ud" and part.acc_gal.any()
    }
    if not found:
        raise InputError(msg("It has no horizontal motion."))
    return found


def corrected_excerpts(record: Record, recipe: Recipe, duration_s: float) -> list[Excerpt]:
    """The record's horizontals, each as a single component, as Hoshiya takes them."""
    record, lead_s = correct(record, recipe), min(LEAD_S, duration_s / 8)
    return [excerpt(row, record.dt_s, lead_s, duration_s) for row in horizontals(record).values()]


@dataclass(frozen=True, eq=False)
class PoolSummary:
    """What a first pass over a pool finds."""

    # The places in the pool of the records that can be used, and their moving horizontals.
    usable: dict[int, tuple[str, ...]]
    left_out: tuple[str, ...]
    # The length that keeps the shaking of them all.
    duration_s: float
    # For each record with a pair, its title and the covariance of the two, at unit trace.
    polarisations: tuple[tuple[str, Floats], ...]


def summarise(pool: Pool) -> PoolSummary:
    usable, left_out, polarisations, longest_s = {}, [], [], 0.0
    for place, (record, recipe) in enumerate(pool.each()):
        try:
            corrected = correct(record, recipe)
            parts = horizontals(corrected)
        except InputError as error:
            left_out.append(msg("{name} is left out. {reason}", name=record.title, reason=error))
            continue
        usable[place] = tuple(parts)
        for row in parts.values():
            steps = arrival_index(row, _KEPT) - arrival_index(row, ALIGNED_AT)
            longest_s = max(longest_s, steps * record.dt_s)
        if len(parts) == 2 and (covariance := _polarisation(corrected)) is not None:
            polarisations.append((record.title, covariance))
    duration_s = min(max(2 * math.ceil((LEAD_S + longest_s) / 2 + 0.5), _SHORTEST_S), LONGEST_S)
    return PoolSummary(usable, tuple(left_out), float(duration_s), tuple(polarisations))


def _polarisation(record: Record) -> Floats | None:
    try:
        pair = record.horizontal_pair()
    except InputError:  # nearly parallel
        return None
    return pair @ pair.T / np.sum(pair**2)
