import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace

import pytest

from core import InputError, Recipe
from core.jobs import measure_cache
from core.jobs import measure_queue as queue_module
from core.jobs.measure_cache import MeasureCache
from core.jobs.measure_queue import Job, MeasureQueue
from core.jobs.workers import Workers
from core.measures import table as measures
from core.model.message import Message
from core.model.record import Component, Record
from core.project.storage.blobs import BlobFolder, keep_record, stored_record
from scripts.browser import ROOT
from tests.writers import shaking


def job(seed, recipe=None):
    record = Record(f"r{seed}", "", 0.01, *map(Component, 8 * shaking(seed=seed)))
    return Job(measures.kept_measures, record, recipe or Recipe())


def finish_background():
    for thread in threading.enumerate():
        if thread.name == "measure_queue":
            thread.join()


class Hands:
    """In place of workers: one task at a time, once it is let go, and never record 13."""

    count = 0

    def __init__(self):
        self.begun, self.go, self.order = threading.Event(), threading.Event(), []

    def submit(self, function, jobs):
        self.begun.set()
        self.go.wait()
        self.order += [queued.motion.id for queued in jobs]
        if any(queued.motion.id == "r13" for queued in jobs):
            raise BrokenExecutor
        (done := Future()).set_result(function(jobs))
        return done


def test_rows_outlast_a_restart_with_their_messages(tmp_path):
    row = MeasureQueue(Hands(), MeasureCache(tmp_path)).do(job(1))
    again = MeasureQueue(Hands(), MeasureCache(tmp_path))
    kept, other_samples, other_recipe = again.recall([job(1), job(2), job(1, Recipe("band-pass"))])
    assert (kept, other_samples, other_recipe, again.done) == (row, None, None, 0)
    assert isinstance(kept["jma_class"], Message)
    assert kept["correction"].template == row["correction"].template


def test_another_version_of_the_methods_keeps_its_own_rows(tmp_path, monkeypatch):
    MeasureCache(tmp_path).write({"key": {"si_cm_s": 1.0}})
    monkeypatch.setattr(measure_cache, "method_version", lambda: "other")
    assert MeasureCache(tmp_path).read(["key"]) == {}


def test_a_damaged_cache_starts_anew_and_stays_bounded(tmp_path, monkeypatch):
    (tmp_path / measure_cache.FILE_NAME).write_bytes(b"junk" * 1000)
    monkeypatch.setattr(measure_cache, "_MOST_ROWS", 2)
    kept = MeasureCache(tmp_path)
    assert kept.read(["a"]) == {}
    kept.write({key: {"r_a": 1.0} for key in "abc"})
    assert sorted(kept.read([*"abc"])) == ["b", "c"]
    MeasureCache(tmp_path / "absent").write({"a": {}})


def test_askers_take_turns_and_a_new_wish_replaces_the_old(monkeypatch):
    monkeypatch.setattr(queue_module, "_SAMPLES_A_TASK", 1)
    measure_queue = MeasureQueue(hands := Hands())
    measure_queue.ask("team", [job(k) for k in range(5)])
    hands.begun.wait()
    measure_queue.ask("visitor", [job(8), job(9)])
    measure_queue.ask("visitor", [job(0), job(6), job(7)])
    assert measure_queue.expects([job(0)]) and measure_queue.expects([job(7), job(8)])
    assert not measure_queue.expects([job(8)])
    hands.go.set()
    finish_background()
    assert hands.order == ["r0", "r1", "r6", "r2", "r7", "r3", "r4"]


def test_a_record_that_kills_its_worker_costs_no_other_and_is_tried_later(monkeypatch):
    measure_queue, jobs = MeasureQueue(hands := Hands()), [job(k) for k in (12, 13, 14)]
    hands.go.set()
    measure_queue.ask("visitor", jobs)
    finish_background()
    assert [type(result) for result in measure_queue.recall(jobs)] == [dict, InputError, dict]
    monkeypatch.setattr(queue_module.time, "monotonic", lambda: float("inf"))
    assert measure_queue.recall(jobs)[1] is None


def test_lost_samples_are_not_kept_as_the_records_result(tmp_path):
    blobs, whole = BlobFolder(tmp_path / "blobs"), job(1)
    stored = whole._replace(motion=stored_record(keep_record(whole.motion, blobs), blobs))
    blobs.delete(whole.motion.ud.content)
    assert "damaged or missing" in str(MeasureQueue(Hands(), MeasureCache(tmp_path)).do(stored))
    assert MeasureQueue(Hands(), MeasureCache(tmp_path)).recall([whole]) == [None]


def test_real_workers_are_nice_give_the_same_rows_and_come_back_from_a_death():
    workers = Workers(1)
    try:
        with pytest.raises(BrokenExecutor):
            workers.submit(os._exit, 1).result()
        assert workers.submit(os.nice, 0).result() == min(os.nice(0) + 10, 19)
        measure_queue, asked = MeasureQueue(workers), job(1)
        refused = Job(measures.correct, replace(asked.motion, calibrated=False), Recipe())
        measure_queue.ask("visitor", [asked, refused])
        finish_background()
    finally:
        workers.stop()
    row, refusal = measure_queue.recall([asked, refused])
    assert row == pytest.approx(measures.kept_measures(asked.motion, Recipe()))
    assert isinstance(str(refusal), Message) and "no known unit" in str(refusal)


_PARENT = """
import time
from core.jobs.workers import Workers
workers = Workers(1)
print(workers.submit(abs, 1).result(), flush=True)
workers.submit(time.sleep, 600).result()
"""


def test_workers_end_when_their_parent_is_killed():
    with subprocess.Popen(
        [sys.executable, "-c", _PARENT], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as parent:
        assert parent.stdout.readline() == b"1\n"
        parent.send_signal(signal.SIGKILL)
        # The pipes close only once every process that holds them has ended.
        assert parent.communicate(timeout=60)[0] == b""


_LEAVING = """
import time
from core.jobs.measure_queue import MeasureQueue
from core.jobs.workers import Workers
from tests.core.jobs.test_measure_queue import job
queue = MeasureQueue(Workers(1))
queue.ask("team", [job(seed) for seed in range(1000)])
while not queue.done:
    time.sleep(0.01)
"""


@pytest.mark.slow
def test_python_exits_in_silence_with_work_in_hand():
    ended = subprocess.run(
        [sys.executable, "-c", _LEAVING], cwd=ROOT, capture_output=True, check=True
    )
    assert ended.stderr == b""
