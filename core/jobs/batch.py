"""Measure any number of records in steady memory, on every core or on a Dask cluster."""

import os
import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import TypeAlias

from ..correction import Recipe
from ..errors import InputError
from ..io import archives, dispatch
from ..io.assembler import as_paths
from ..io.faults import read_fault
from ..io.file_batches import FileBatch, FileGroup
from ..io.options import Options, check_options
from ..io.source import Problem, Source
from ..measures import table as measures
from ..measures.direction import PAPER_PERIODS_S
from ..measures.table import Row
from ..model.fault import Fault
from ..model.message import SEMICOLON, joined, msg
from ..model.record import Record
from ..project.identity import Joiner, Report, fault_mismatch
from .workers import Workers, keep_memory_at_hand

Measured: TypeAlias = tuple[Row, Report]

# Starting workers takes about a second, which a few batches would not repay.
_FEW_BATCHES = 3
_BATCHES_A_WORKER = 4


@dataclass(frozen=True)
class _Measurer:
    recipe: Recipe
    periods_s: Sequence[float]
    fault: Fault | None

    def __call__(self, record: Record) -> Measured:
        keep_memory_at_hand()
        report, note = Report.of(record), ""
        if self.fault:
            record, note = _on_fault(record, self.fault)
        row = measures.measure_record(record, self.recipe, self.periods_s)
        row["notes"] = joined([str(row["notes"]), note], SEMICOLON)
        return row, report


def _on_fault(record: Record, fault: Fault) -> tuple[Record, str]:
    """The record with the fault, unless its own file is of another earthquake; and a note."""
    event, fault = record.event, fault.nearest_reading(record.event.epicentre)
    if cause := fault_mismatch(fault, event):
        return record, msg("the fault was not used: {cause}", cause=cause)
    is_checked = fault.origin_time and event.origin_time
    note = "" if is_checked else msg("the fault is taken to be this earthquake's")
    return replace(record, event=replace(event, fault=fault)), note


class Batch:
    """Iterate once for a dict a record. `problems` and `skipped` fill as the files are read."""

    def __init__(self, paths: list[str], measurer: _Measurer, options: Options, jobs: int) -> None:
        self._paths, self._measurer, self._options, self._jobs = paths, measurer, options, jobs
        self._workers: Workers | None = None
        self._rows = self._read()
        self.columns: list[str] = measures.columns(measurer.periods_s)
        self.problems: list[Problem] = []
        self.skipped: list[Problem] = []

    def __iter__(self) -> Iterator[Row]:
        return self._rows

    def close(self) -> None:
        """Stop early, and end the workers."""
        self._rows.close()

    def _read(self) -> Generator[Row, None, None]:
        files, joiner = list(archives.listed(self._paths)), Joiner()
        try:
            for file_group in dispatch.Dispatch(files, self._measurer, self._send, self._options):
                self.problems += file_group.problems
                self.skipped += file_group.skipped
                for record_id, (row, report) in file_group.found.items():
                    row["event_id"] = joiner.identify(report, record_id) or None
                    yield {name: row.get(name) for name in self.columns}
        finally:
            if self._workers:
                self._workers.stop()

    def _send(self, batches: Iterator[FileBatch[Measured]]) -> Iterator[list[FileGroup[Measured]]]:
        from loky import cpu_count

        if _has_joblib_backend():
            yield from _on_a_cluster(batches, self._jobs)
            return
        first = list(islice(batches, _FEW_BATCHES))
        count = self._jobs if self._jobs > 0 else max(cpu_count() + 1 + self._jobs, 1)
        if len(first) < _FEW_BATCHES or count == 1:
            yield from map(_read_on_one_core, chain(first, batches))
            return
        self._workers = self._workers or Workers(count, niceness=0)
        yield from self._workers.map(FileBatch.read, chain(first, batches))


def _has_joblib_backend() -> bool:
    """Whether the caller has chosen one. If so, the caller has imported joblib."""
    if (joblib := sys.modules.get("joblib")) is None:
        return False
    with joblib.parallel_config() as config:
        return isinstance(config["backend"], joblib.ParallelBackendBase)


def _read_on_one_core(batch: FileBatch[Measured]) -> list[FileGroup[Measured]]:
    """More BLAS threads would only spin, and their sums could differ from a worker's in a bit."""
    import scipy.linalg  # noqa: F401 - the limit reaches only a BLAS that is already loaded
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return batch.read()


def _on_a_cluster(
    batches: Iterator[FileBatch[Measured]], jobs: int
) -> Iterator[list[FileGroup[Measured]]]:
    """In rounds: other back ends fetch tasks on their own threads, which a disk would stall."""
    from joblib import Parallel, delayed, effective_n_jobs

    with Parallel(jobs, batch_size=1) as parallel:
        while some := list(islice(batches, _BATCHES_A_WORKER * effective_n_jobs(jobs))):
            read = parallel(delayed(_read_if_reachable)(batch) for batch in some)
            unreachable = [batch for batch, found in zip(some, read, strict=True) if found is None]
            resent = iter(
                parallel(
                    delayed(FileBatch.read)(batch.with_file_contents()) for batch in unreachable
                )
            )
            yield from (next(resent) if found is None else found for found in read)


def _read_if_reachable(batch: FileBatch[Measured]) -> list[FileGroup[Measured]] | None:
    return batch.read() if batch.files_are_reachable else None


def _fault_in(path: Path) -> Fault:
    try:
        return read_fault(Source(path.name, path.read_bytes()))
    except (OSError, InputError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error)
        raise InputError(msg("{file}: {cause}", file=path, cause=cause)) from error


def measure_files(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    recipe: Recipe | None = None,
    periods_s: Sequence[float] = PAPER_PERIODS_S,
    unit: str | None = None,
    dt_s: float | None = None,
    jobs: int = -1,
    columns: Sequence[str] | None = None,
    wrapped: bool | None = None,
    fault: str | os.PathLike[str] | None = None,
) -> Batch:
    """The table that `yure-measure` prints, a row at a time. It honours joblib's back end.

    Args:
        paths: Files, folders and archives; one path or several.
        recipe: The correction of every record. The default is the `auto` preset.
        periods_s: The periods of SA, above 0 and up to 100 s.
        unit, dt_s, columns, wrapped: For files that do not say these, as in `read_records`.
        jobs: How many processes read and measure; −1 is one a core. The rows and their order do
            not depend on it.
        fault: A table of rectangles, ShakeMap's `rupture.json` or text, SRCMOD's `.fsp` or
            OpenQuake's XML, for the distances to it. A record of another earthquake does not get
            them, and its `notes` say why.

    Returns:
        An iterable of rows, each a dict with the keys in its `columns`; what cannot be known is
        None. Its `problems` and `skipped` list the files that failed or were passed over, and are
        complete once the last row has been taken.
    """
    if not all(0 < period <= 100 for period in periods_s):
        raise InputError(msg("periods must lie above 0 and up to 100 s"))
    if jobs == 0:
        raise InputError(msg("jobs must be 1 or more, or −1 for every core"))
    options = Options(unit, dt_s, None if columns is None else tuple(columns), wrapped)
    check_options(options)
    periods = tuple({f"{period:g}": float(period) for period in periods_s}.values())
    measurer = _Measurer(recipe or Recipe(), periods, _fault_in(Path(fault)) if fault else None)
    return Batch(as_paths(paths), measurer, options, jobs)
