"""An upload that is read on a background thread, with its files parsed by worker processes."""

import logging
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import IO, ClassVar, NamedTuple

from ..errors import InputError
from ..io import archives
from ..io.options import Options
from ..io.parsing import Parsed, parse_file
from ..io.source import Problem, Source
from ..jobs.workers import BYTES_WITHOUT_WORKERS, Workers
from ..model.message import msg
from .library import Library

_FAILED = msg("The rest was not read: Yure failed on it, perhaps for want of memory")


class UploadedStream(NamedTuple):
    """A file or an archive as it came from the browser."""

    name: str
    file: IO[bytes]
    size_bytes: int


class Counts(NamedTuple):
    problems: int = 0
    repeated: int = 0
    tables: int = 0
    faults: int = 0


class Loading:
    """Records reach the library as they are read. Uploads into one library take turns.

    `acting` is entered on the thread, so that the changes are noted as the visitor's.
    """

    _running: ClassVar[list["Loading"]] = []
    _lock: ClassVar = threading.Lock()

    def __init__(
        self,
        library: Library,
        files: Sequence[UploadedStream | Source],
        answers: Options | None = None,
        workers: Workers | None = None,
        acting: AbstractContextManager[object] | None = None,
    ) -> None:
        self.library, self.share_read = library, 0.0
        # What came of it, once it is done.
        self.added: list[str] = []
        self.counts = Counts()
        self.first_problem: Problem | None = None
        self._answers, self._workers = answers, workers
        self._done = threading.Event()
        with self._lock:
            earlier = self.into(library)
            self._running.append(self)
        arguments = files, earlier, acting or nullcontext()
        threading.Thread(target=self._run, args=arguments, name="upload", daemon=True).start()

    @classmethod
    def into(cls, library: Library) -> list["Loading"]:
        """The uploads into a library that are running or queued, whoever began them."""
        return [loading for loading in list(cls._running) if loading.library is library]

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it is done."""
        return self._done.wait(seconds)

    def _run(
        self,
        files: Sequence[UploadedStream | Source],
        earlier: list["Loading"],
        acting: AbstractContextManager[object],
    ) -> None:
        try:
            for loading in earlier:
                loading.wait()
            with acting:
                self._load(files)
        finally:
            self._running.remove(self)
            self._done.set()

    def _load(self, files: Sequence[UploadedStream | Source]) -> None:
        before = self._counts()
        try:
            for record in self.library.load(self._parsed(self._sources(files)), self._answers):
                self.added.append(record.id)
        except InputError as error:
            self.first_problem = Problem(msg("The upload"), str(error))
            return
        except Exception:
            logging.getLogger("yure").exception("An upload failed")
            self.library.problems.append(Problem(msg("The upload"), _FAILED))
        after = self._counts()
        self.counts = Counts(*(now - then for now, then in zip(after, before, strict=True)))
        self.first_problem = next(iter(self.library.problems[before.problems :]), None)

    def _counts(self) -> Counts:
        held = self.library
        repeated = held.assembler.duplicates
        return Counts(len(held.problems), repeated, len(held.tables), len(held.facts("event")))

    def _sources(self, files: Sequence[UploadedStream | Source]) -> Iterator[Source | Problem]:
        sizes = [len(file.data) if isinstance(file, Source) else file.size_bytes for file in files]
        done_bytes, all_bytes = 0, sum(sizes) or 1
        for file, size_bytes in zip(files, sizes, strict=True):
            self.share_read = done_bytes / all_bytes
            if isinstance(file, Source):
                yield file
            else:
                for source in archives.unpack(file.name, file.file, chosen="/" not in file.name):
                    self.share_read = (done_bytes + file.file.tell()) / all_bytes
                    yield source
            done_bytes += size_bytes

    def _parsed(self, sources: Iterable[Source | Problem]) -> Iterator[Source | Parsed | Problem]:
        """The files parsed by workers; or as they are, if the upload is too small for that."""
        batches = _batches(sources)
        first = next(batches, [])
        if self._workers is None or _size_bytes(first) < BYTES_WITHOUT_WORKERS:
            yield from chain(first, chain.from_iterable(batches))
            return
        parse = partial(_parse, self._answers)
        yield from chain.from_iterable(self._workers.map(parse, chain([first], batches)))


def _batches(sources: Iterable[Source | Problem]) -> Iterator[list[Source | Problem]]:
    """The files in batches that are each worth sending to a worker, except the last."""
    batch: list[Source | Problem] = []
    size_bytes = 0
    for source in sources:
        batch.append(source)
        if (size_bytes := size_bytes + _size_bytes([source])) >= BYTES_WITHOUT_WORKERS:
            yield batch
            batch, size_bytes = [], 0
    if batch:
        yield batch


def _size_bytes(batch: Iterable[Source | Problem]) -> int:
    return sum(len(source.data) for source in batch if isinstance(source, Source))


def _parse(answers: Options | None, batch: list[Source | Problem]) -> list[Parsed | Problem]:
    found: list[Parsed | Problem] = []
    for source in batch:
        if isinstance(source, Problem):
            found.append(source)
        else:
            answered = replace(source, answers=answers) if answers else source
            found += parse_file(answered, Options(), interactive=True)
    return found
