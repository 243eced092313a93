"""Small results that are costly to work out, one a record: kept, and made in the background."""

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

# The results of these are rows, which the ledger can keep.
_ROWS = (measures.ground_measures, measures.kept_measures, measures.spectral_measures)
_LEAST_ROOM = 5000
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
        """Its key in the ledger."""
        return digest([self.function.__name__, self.motion, self.recipe.slug, self.args])

    @property
    def samples(self) -> int:
        """Of all its components, and some more for what even a short record costs."""
        return self.motion.samples * len(self.motion.components) + 10_000


@dataclass(frozen=True)
class _Mishap:
    """A failure that is not the record's own, so that it is tried again later."""

    error: InputError
    until_s: float = 0.0


class MeasureQueue:
    """A result is what its function returned, or the InputError that it raised.

    They are kept apart from the cache, where a few waveforms would push a thousand of them out.
    """

    def __init__(self, workers: Workers, measure_cache: MeasureCache | None = None) -> None:
        # How many jobs have been worked out, here or in a worker.
        self.done = 0
        self._workers, self._measure_cache = workers, measure_cache
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._room = _LEAST_ROOM
        self._queues: OrderedDict[Hashable, deque[Job]] = OrderedDict()
        self._in_hand: set[Hashable] = set()
        self._drivers = 0
        self._lock = threading.Lock()

    def recall(self, jobs: Sequence[Job]) -> list[Any]:
        """Each job's result, from memory or from the ledger, or None if it has yet to be done."""
        with self._lock:
            self._room = max(self._room, 4 * len(jobs))
            found = [self._held(job.key) for job in jobs]
        lacking = [k for k, one in enumerate(found) if one is None and jobs[k].function in _ROWS]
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
            found = self._held(job.key)
        return self._keep([job], [_result(job)])[0] if found is None else found

    def ask(self, asker: Hashable, jobs: Sequence[Job]) -> None:
        """Have the workers do these, in place of what this asker wanted before.

        Askers take turns, so that a thousand records do not hold up someone else's twenty.
        """
        with self._lock:
            self._queues[asker] = deque(jobs)
            # One more than the workers, so that none waits while a result is being kept.
            while jobs and self._drivers <= self._workers.count:
                self._drivers += 1
                threading.Thread(target=self._drive, name="measure_queue", daemon=True).start()

    def expects(self, jobs: Sequence[Job]) -> bool:
        """Whether the workers have been asked for any of these."""
        with self._lock:
            asked = self._in_hand.union(job.key for queue in self._queues.values() for job in queue)
        return any(job.key in asked for job in jobs)

    def retry(self) -> None:
        """Forget the failures that were not a record's own, such as a sample since mended."""
        with self._lock:
            for key in [key for key, found in self._results.items() if isinstance(found, _Mishap)]:
                del self._results[key]

    def _held(self, key: Hashable) -> Any:
        found = self._results.get(key)
        if isinstance(found, _Mishap):
            return found.error if time.monotonic() < found.until_s else None
        if found is not None:
            self._results.move_to_end(key)
        return found

    def _drive(self) -> None:
        while jobs := self._next_task():
            self._keep(jobs, self._from_a_worker(jobs))

    def _next_task(self) -> list[Job]:
        jobs: list[Job] = []
        with self._lock:
            while self._queues and not jobs:
                asker, queue = self._queues.popitem(last=False)
                while queue and sum(job.samples for job in jobs) < _SAMPLES_A_TASK:
                    job = queue.popleft()
                    if job.key not in self._in_hand and self._held(job.key) is None:
                        self._in_hand.add(job.key)
                        jobs.append(job)
                if queue:
                    self._queues[asker] = queue
            self._drivers -= not jobs
        return jobs

    def _from_a_worker(self, jobs: list[Job]) -> list[Any]:
        try:
            return self._workers.submit(_results, jobs).result()
        except Exception:
            if len(jobs) > 1:  # so that one record does not take the others with it
                return [self._from_a_worker([job])[0] for job in jobs]
            logging.getLogger("yure").exception("%s could not be measured", jobs[0].motion.id)
            return [_Mishap(InputError(_FAILED))]

    def _keep(self, jobs: list[Job], results: list[Any]) -> list[Any]:
        rows = {}
        for index, (job, result) in enumerate(zip(jobs, results, strict=True)):
            if isinstance(result, _Mishap):
                results[index] = replace(result, until_s=time.monotonic() + _RETRY_S)
            elif job.function in _ROWS and isinstance(result, dict):
                # A row from a worker would otherwise hold its own copy of every column's name.
                results[index] = {sys.intern(name): value for name, value in result.items()}
                rows[job.name] = result
        if rows and self._measure_cache:
            self._measure_cache.write(rows)
        with self._lock:
            self._results.update(zip((job.key for job in jobs), results, strict=True))
            self._in_hand.difference_update(job.key for job in jobs)
            while len(self._results) > self._room:
                self._results.popitem(last=False)
            self.done += len(jobs)
        return [one.error if isinstance(one, _Mishap) else one for one in results]


def _results(jobs: list[Job]) -> list[Any]:
    keep_memory_at_hand()
    return [_result(job) for job in jobs]


def _result(job: Job) -> Any:
    try:
        motion = _with_samples(job.motion)
    except InputError as error:
        return _Mishap(InputError(str(error)))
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
