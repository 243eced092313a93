"""A queue that measures records in worker processes, and remembers the results."""

import logging
import sys
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..correction import Recipe
from ..digest import digest
from ..errors import InputError
from ..measures import table as measures
from ..model.message import msg
from ..model.record import Component, Record
from .measure_cache import MeasureCache
from .workers import Workers, keep_memory_at_hand

# The results of these are rows, which the cache on disk can keep.
_ROWS = (measures.ground_measures, measures.kept_measures, measures.spectral_measures)
_LEAST_CAPACITY = 5000
_SAMPLES_A_TASK = 400_000
_RETRY_S = 30.0
_FAILED = msg("it could not be measured, perhaps for want of memory")


class Job(NamedTuple):
    """`function(motion, recipe, *args)`, which must depend on those alone."""

    function: Callable[..., Any]
    motion: Record
    recipe: Recipe
    args: tuple[Hashable, ...] = ()

    @property
    def key(self) -> Hashable:
        return self.function, self.motion.digest, self.recipe, self.args

    @property
    def name(self) -> str:
        """Its key in the cache on disk."""
        return digest([self.function.__name__, self.motion, self.recipe.slug, self.args])

    @property
    def samples(self) -> int:
        """Of all its components, and some more for what even a short record costs."""
        return self.motion.samples * len(self.motion.components) + 10_000


@dataclass(frozen=True)
class _TransientFailure:
    """A failure such as a dead worker or a missing sample file, tried again after `until_s`."""

    error: InputError
    until_s: float = 0.0


class MeasureQueue:
    """A job's result is what its function returned, or the InputError that it raised.

    Results are kept apart from the pages' cache, where a few waveforms would evict a thousand.
    """

    def __init__(self, workers: Workers, measure_cache: MeasureCache | None = None) -> None:
        # How many jobs have been worked out, here or in a worker.
        self.done = 0
        self._workers, self._measure_cache = workers, measure_cache
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._capacity = _LEAST_CAPACITY
        self._queues: OrderedDict[Hashable, deque[Job]] = OrderedDict()
        self._running: set[Hashable] = set()
        self._threads = 0
        self._lock = threading.Lock()

    def recall(self, jobs: Sequence[Job]) -> list[Any]:
        """Each job's result, from memory or from disk, or None if it has yet to be done."""
        with self._lock:
            self._capacity = max(self._capacity, 4 * len(jobs))
            found = [self._remembered(job.key) for job in jobs]
        lacking = [
            k for k, result in enumerate(found) if result is None and jobs[k].function in _ROWS
        ]
        if lacking and self._measure_cache:
            names = {index: jobs[index].name for index in lacking}
            rows = self._measure_cache.read(list(names.values()))
            with self._lock:
                for index, name in names.items():
                    if name in rows:
                        found[index] = self._results[jobs[index].key] = rows[name]
        return found

    def do(self, job: Job) -> Any:
        """Work one job out on this thread, unless another has just done so."""
        with self._lock:
            found = self._remembered(job.key)
        return self._keep([job], [_result(job)])[0] if found is None else found

    def ask(self, asker: Hashable, jobs: Sequence[Job]) -> None:
        """Have the workers do these, in place of what this asker wanted before.

        Askers take turns, so that a thousand records do not hold up someone else's twenty.
        """
        with self._lock:
            self._queues[asker] = deque(jobs)
            # One more than the workers, so that none waits while a result is being kept.
            while jobs and self._threads <= self._workers.count:
                self._threads += 1
                threading.Thread(target=self._run_tasks, name="measure_queue", daemon=True).start()

    def expects(self, jobs: Sequence[Job]) -> bool:
        """Whether the workers have been asked for any of these."""
        with self._lock:
            asked = self._running.union(job.key for queue in self._queues.values() for job in queue)
        return any(job.key in asked for job in jobs)

    def retry(self) -> None:
        """Forget the failures that were not a record's own, such as a sample since mended."""
        with self._lock:
            for key in [
                key for key, found in self._results.items() if isinstance(found, _TransientFailure)
            ]:
                del self._results[key]

    def _remembered(self, key: Hashable) -> Any:
        found = self._results.get(key)
        if isinstance(found, _TransientFailure):
            return found.error if time.monotonic() < found.until_s else None
        if found is not None:
            self._results.move_to_end(key)
        return found

    def _run_tasks(self) -> None:
        while jobs := self._next_task():
            self._keep(jobs, self._from_a_worker(jobs))

    def _next_task(self) -> list[Job]:
        jobs: list[Job] = []
        with self._lock:
            while self._queues and not jobs:
                asker, queue = self._queues.popitem(last=False)
                while queue and sum(job.samples for job in jobs) < _SAMPLES_A_TASK:
                    job = queue.popleft()
                    if job.key not in self._running and self._remembered(job.key) is None:
                        self._running.add(job.key)
                        jobs.append(job)
                if queue:
                    self._queues[asker] = queue
            self._threads -= not jobs
        return jobs

    def _from_a_worker(self, jobs: list[Job]) -> list[Any]:
        try:
            return self._workers.submit(_results, jobs).result()
        except Exception:
            if len(jobs) > 1:  # so that one record does not take the others with it
                return [self._from_a_worker([job])[0] for job in jobs]
            logging.getLogger("yure").exception("%s could not be measured", jobs[0].motion.id)
            return [_TransientFailure(InputError(_FAILED))]

    def _keep(self, jobs: list[Job], results: list[Any]) -> list[Any]:
        rows = {}
        for index, (job, result) in enumerate(zip(jobs, results, strict=True)):
            if isinstance(result, _TransientFailure):
                results[index] = replace(result, until_s=time.monotonic() + _RETRY_S)
            elif job.function in _ROWS and isinstance(result, dict):
                # A row from a worker would otherwise hold its own copy of every column's name.
                results[index] = {sys.intern(name): value for name, value in result.items()}
                rows[job.name] = result
        if rows and self._measure_cache:
            self._measure_cache.write(rows)
        with self._lock:
            self._results.update(zip((job.key for job in jobs), results, strict=True))
            self._running.difference_update(job.key for job in jobs)
            while len(self._results) > self._capacity:
                self._results.popitem(last=False)
            self.done += len(jobs)
        return [
            result.error if isinstance(result, _TransientFailure) else result for result in results
        ]


def _results(jobs: list[Job]) -> list[Any]:
    keep_memory_at_hand()
    return [_result(job) for job in jobs]


def _result(job: Job) -> Any:
    try:
        motion = _with_samples(job.motion)
    except InputError as error:
        return _TransientFailure(InputError(str(error)))
    try:
        return job.function(motion, job.recipe, *job.args)
    except InputError as error:
        return InputError(str(error))  # without its traceback, which holds the samples


def _with_samples(record: Record) -> Record:
    """A stored record reads its files at every use, so they are read once here."""
    parts: dict[str, Any] = {
        slot: Component(part.acc_gal, part.azimuth_deg, part.published)
        for slot, part in record.components.items()
    }
    return replace(record, **parts)
