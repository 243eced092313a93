import io
import pickle
import threading
from concurrent.futures import BrokenExecutor

import pytest

from core.io import archives
from core.io.options import Options
from core.io.source import Source
from core.project import loading
from core.project.library import Library
from core.project.loading import Loading, UploadedStream
from scripts.samples import knet_event
from tests import writers

EVENT = knet_event(6, seconds=20)


class Stalling:
    """In place of workers: they stall before their fourth batch, and then go on or die."""

    def __init__(self, dies=False):
        self.stalled, self.go, self.dies = threading.Event(), threading.Event(), dies

    def map(self, function, batches):
        for number, batch in enumerate(batches):
            if number == 3:
                self.stalled.set()
                self.go.wait()
                if self.dies:
                    raise BrokenExecutor
            yield pickle.loads(pickle.dumps(function(batch)))


def opened(name, data):
    return UploadedStream(name, io.BytesIO(data), len(data))


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(loading, "BYTES_WITHOUT_WORKERS", 30_000)


def test_records_come_as_they_are_read_and_are_those_of_a_plain_load():
    plain, library, workers = Library(), Library(), Stalling()
    wanted = [one.digest for one in plain.load(archives.unpack("event.tar", io.BytesIO(EVENT)))]
    first = Loading(library, [opened("event.tar", EVENT), opened("junk.txt", b"x")], None, workers)
    again = Loading(library, [opened("event.tar", EVENT)])
    workers.stalled.wait()
    assert 0 < len(library.uploads) < 6 and 0 < first.share_read < 1 and not first.wait(0)
    assert Loading.into(library) == [first, again] and not Loading.into(plain)

    workers.go.set()
    again.wait()
    assert [library.uploads[key].digest for key in first.added] == wanted
    assert first.first_problem.file == "junk.txt" and first.counts == (1, 0, 0, 0)
    assert (again.added, again.first_problem, again.counts.repeated) == ([], None, 18)
    assert not Loading.into(library) and len(library.history()) == 1


def test_a_workers_death_is_said_and_keeps_what_was_read():
    library, workers = Library(), Stalling(dies=True)
    workers.go.set()
    (failed := Loading(library, [opened("event.tar", EVENT)], None, workers)).wait()
    assert "The rest was not read" in str(failed.first_problem) and 0 < len(failed.added) < 6
    Loading(library, [opened("event.tar", EVENT)]).wait()
    assert len(library.uploads) == 6


def test_the_workers_are_given_the_answers():
    numbers = "\n".join(f"{value:.6f}" for value in writers.shaking(5000)[0]).encode()
    library, answers = Library(), Options("gal", 0.02, ("ns",))
    (done := Loading(library, [Source("a.txt", numbers)], answers, Stalling())).wait()
    assert [library.uploads[key].dt_s for key in done.added] == [0.02]
