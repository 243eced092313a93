"""Results for many records at once: a little is worked out on the spot, and much in the background.

Whatever is still to come is said on the page, in its report and in the names of its downloads.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st

from core.correction import Recipe
from core.errors import InputError
from core.jobs.measure_queue import Job
from core.measures import table as measures
from core.model.message import joined, msg
from core.model.record import Record
from pages.reports import report
from pages.server import background, live
from pages.state import session, view
from pages.ui import show

T = TypeVar("T")

# About a second's work. It holds the whole demo, which must open on a finished result.
_SAMPLES_ON_THE_SPOT = 3_000_000
_LONG_WAIT_RECORDS = 150


class _Known(NamedTuple):
    """A finished row, and what it was made with."""

    row: measures.Row
    recipe: Recipe
    has_response: bool
    other_periods_s: tuple[float, ...]

    def serves(self, recipe: Recipe, response: bool, others: tuple[float, ...]) -> bool:
        return (
            (self.recipe is recipe or self.recipe == recipe)
            and self.has_response >= response
            and others in ((), self.other_periods_s)
        )


# Each record's latest row, so that a click with a thousand of them looks nothing up.
_known: WeakKeyDictionary[Record, _Known] = WeakKeyDictionary()


def rows(
    members: Sequence[Record], *, response: bool = False, periods_s: Sequence[float] = ()
) -> list[measures.Row]:
    """Each record's row of measures, which is shared and must not be changed.

    `response` adds SI, the long-period class and SA at `KEPT_PERIODS_S`, and `periods_s` SA at any
    others too. A row that `measures.is_pending` holds only the record's description.
    """
    others = tuple(sorted(set(map(float, periods_s)) - set(measures.KEPT_PERIODS_S)))
    response = response or len(periods_s) > 0
    recipes = view.recipes_of(record.id for record in members)
    found: dict[Record, measures.Row] = {}
    wanted: dict[Record, Recipe] = {}
    for record, recipe in zip(members, recipes, strict=True):
        if (known := _known.get(record)) and known.serves(recipe, response, others):
            found[record] = known.row
        else:
            wanted[record] = recipe
    jobs = [
        Job(measures.kept_measures, record.motion_only, recipe) for record, recipe in wanted.items()
    ]
    parts = [_results(jobs, len(members), quick=not response)]
    if others:
        jobs = [job._replace(function=measures.spectral_measures, args=(others,)) for job in jobs]
        parts.append(_results(jobs, len(members)))
    for (record, recipe), *results in zip(wanted.items(), *parts, strict=True):
        found[record] = _row(record, results)
        if all(isinstance(result, dict) for result in results):
            _known[record] = _Known(found[record], recipe, response, others)
    return [found[record] for record in members]


def each(
    function: Callable[..., T], members: Sequence[Record], *args: Hashable
) -> list[T | InputError | None]:
    """`function(motion, recipe, *args)` of each record, its refusal, or None while it is to come.

    The function is one of core's, and its results are small.
    """
    pairs = zip(members, view.recipes_of(record.id for record in members), strict=True)
    jobs = [Job(function, record.motion_only, recipe, args) for record, recipe in pairs]
    return _results(jobs, len(members))


def caveat() -> str:
    """A sentence on the records that this run's results still lack, or "" if there are none."""
    return report.current().unfinished


def show_progress() -> None:
    """Draw the bar of records still to be measured. The shell calls it after the page."""
    shown, lacking, count = st.session_state.pop("measuring", (None, 0, 0))
    if shown is report.current():
        st.progress(1 - lacking / count, show.literal(_still_measuring(lacking, count)))


def _results(jobs: list[Job], count: int, *, quick: bool = False) -> list[Any]:
    """With `quick`, rows that must be worked out on the spot do without their oscillators."""
    measure_queue = background.measure_queue()
    done, found = measure_queue.done, measure_queue.recall(jobs)
    lacking = [index for index, result in enumerate(found) if result is None]
    if session.serving.is_set() and _is_much([jobs[index] for index in lacking]):
        # Each redrawing takes the interpreter from other visitors, so a long wait has fewer.
        every_s = background.REDRAW_S * (3 if len(lacking) > _LONG_WAIT_RECORDS else 1)
        # A new object differs from what was seen even if all was done before the watch began.
        live.watch("measures", lambda: measure_queue.done == done or object(), every_s)
        measure_queue.ask((live.tab(), jobs[0].function), [jobs[index] for index in lacking])
        _say_unfinished(len(lacking), count)
        return found
    if lacking:
        function = measures.ground_measures if quick else jobs[0].function
        wanted = [jobs[index]._replace(function=function) for index in lacking]
        for index, job, known in show.each(
            list(zip(lacking, wanted, measure_queue.recall(wanted), strict=True)),
            msg("Measuring records"),
        ):
            found[index] = measure_queue.do(job) if known is None else known
    if count > 1:
        report.current().unfinished = caveat() or background.still_reading()
    return found


def _is_much(jobs: list[Job]) -> bool:
    """Whether to use the workers: the jobs are long, already queued, or more are being read."""
    if sum(job.samples for job in jobs) > _SAMPLES_ON_THE_SPOT:
        return True
    return len(jobs) > 1 and (
        bool(background.still_reading()) or background.measure_queue().expects(jobs)
    )


def _say_unfinished(lacking: int, count: int) -> None:
    shown = report.current()
    before, most, _ = st.session_state.get("measuring", (None, 0, 0))
    if before is not shown or lacking > most:
        st.session_state.measuring = shown, lacking, count
        shown.unfinished = joined(
            [background.still_reading(), _still_measuring(lacking, count)], " "
        )


def _still_measuring(lacking: int, count: int) -> str:
    return msg(
        "Records still to be measured: {lacking:,} of {count:,}. The results do not include them "
        "yet.",
        lacking=lacking,
        count=count,
    )


def _row(record: Record, results: list[Any]) -> measures.Row:
    row = measures.describe(record)
    if any(result is None for result in results):
        return row | {"notes": measures.PENDING, "flags": ""}
    for result in results:
        row |= {"notes": "", "flags": str(result)} if isinstance(result, InputError) else result
    return row
