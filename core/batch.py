"""Measure any number of records in steady memory, on every core or on a Dask cluster."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from .correction import Recipe
from .direction import PAPER_PERIODS_S
from .errors import InputError
from .io import archives
from .io.intake import Intake, as_paths
from .io.layout import Options
from .io.source import Problem
from .measures import Row, columns, measure
from .model.record import Record

# Starting workers takes about a second, which a few records would not repay.
_FEW_RECORDS = 12
_RECORDS_A_ROUND = 64


class Batch:
    """Iterate once for a dict a record. `problems` and `skipped` fill as the files are read."""

    def __init__(
        self,
        paths: list[str],
        recipe: Recipe,
        periods_s: Sequence[float],
        options: Options,
        jobs: int,
    ) -> None:
        self._intake = Intake(options)
        self._records = self._intake.read(archives.walk(paths))
        self._recipe, self._periods_s, self._jobs = recipe, periods_s, jobs
        self.columns: list[str] = columns(periods_s)
        self.problems: list[Problem] = self._intake.problems
        self.skipped: list[Problem] = self._intake.skipped

    def __iter__(self) -> Iterator[Row]:
        for row in self._rows():
            yield {name: row.get(name) for name in self.columns}

    def _rows(self) -> Iterator[Row]:
        from joblib import Parallel, delayed
        from joblib.parallel import get_active_backend

        backend = get_active_backend()[0]
        first = list(islice(self._records, _FEW_RECORDS))

        def tasks(records: Iterable[Record]) -> Iterator[object]:
            return (delayed(measure)(record, self._recipe, self._periods_s) for record in records)

        def everything() -> Iterator[Record]:
            while first:
                yield first.pop(0)
            yield from self._records

        if type(backend).__name__ == "LokyBackend":
            jobs = self._jobs if len(first) == _FEW_RECORDS else 1
            yield from Parallel(jobs, return_as="generator", max_nbytes=None)(tasks(everything()))
            return
        # Other back ends fetch tasks on their own threads, where reading files would stall them.
        records = everything()
        with Parallel(self._jobs) as parallel:
            while chunk := list(islice(records, _RECORDS_A_ROUND)):
                yield from parallel(tasks(chunk))


def measure_files(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    recipe: Recipe | None = None,
    periods_s: Sequence[float] = PAPER_PERIODS_S,
    unit: str | None = None,
    dt_s: float | None = None,
    jobs: int = -1,
) -> Batch:
    """The table that `yure-measure` prints, a row at a time. It honours joblib's back end."""
    if not all(0 < period <= 100 for period in periods_s):
        raise InputError("periods must lie above 0 and up to 100 s")
    if jobs == 0:
        raise InputError("jobs must be 1 or more, or −1 for every core")
    periods = tuple({f"{period:g}": float(period) for period in periods_s}.values())
    return Batch(as_paths(paths), recipe or Recipe(), periods, Options(unit, dt_s), jobs)
