"""Worker processes that give way to everything else, and never outlive their parent."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any, TypeVar

import numpy as np

S = TypeVar("S")
T = TypeVar("T")

# Yure's matrices are small: more BLAS threads only fight over the cores.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
# So little is read sooner than a worker starts.
BYTES_WITHOUT_WORKERS = 2 * 10**6
_NICENESS = 10
_IDLE_S = 10
_MOST_WORKERS = 8


class Workers:
    """They start when there is work, and end, with their memory, soon after there is none."""

    def __init__(self, count: int | None = None, niceness: int = _NICENESS) -> None:
        self.count = count or _spare_cores()
        self._niceness = niceness
        self._pool: Any = None
        self._lock = threading.Lock()

    def submit(self, function: Callable[[S], T], argument: S) -> "Future[T]":
        """If a worker dies, the work then in hand raises BrokenExecutor, and new workers start."""
        with self._lock:
            try:
                self._pool = self._pool or self._start()
                return self._pool.submit(function, argument)
            except BrokenExecutor:
                self._pool = self._start()
                return self._pool.submit(function, argument)
            except RuntimeError as error:
                if "shutdown" in str(error):  # Python is exiting, so this thread ends quietly
                    raise SystemExit from None
                raise

    def map(self, function: Callable[[S], T], arguments: Iterable[S]) -> Iterator[T]:
        """In order, taking arguments only as fast as the results are taken."""
        coming: deque[Future[T]] = deque()
        for argument in arguments:
            coming.append(self.submit(function, argument))
            if len(coming) > 2 * self.count:
                yield coming.popleft().result()
        while coming:
            yield coming.popleft().result()

    def stop(self) -> None:
        with self._lock:
            if self._pool:
                self._pool.shutdown(kill_workers=True)
            self._pool = None

    def _start(self) -> Any:
        # Unlike the standard library's pool, loky's does not run `__main__` again in each worker,
        # which under Streamlit is a page.
        from loky import ProcessPoolExecutor

        niceness = self._niceness

        # Nested, so that it is sent by value and runs before the worker spends time on imports.
        def set_up(parent: Any) -> None:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
            if hasattr(os, "nice"):
                os.nice(niceness)

            def end_with_parent() -> None:
                with suppress(EOFError, OSError):
                    parent.recv_bytes()
                os._exit(1)

            threading.Thread(target=end_with_parent, daemon=True).start()

        # Nothing is ever sent. The system closes the pipe when this process ends, however it ends;
        # a worker's parent id would not tell, since on Windows it never changes.
        reader, self._kept_open = Pipe(duplex=False)
        return ProcessPoolExecutor(
            self.count, timeout=_IDLE_S, initializer=set_up, initargs=(reader,), env=_ENVIRONMENT
        )


def keep_memory_at_hand() -> None:
    """Once it has freed a block this large, glibc stops handing smaller ones back to the system.

    Asking for them again, a page at a time, is otherwise a quarter of the time of measuring.
    """
    np.empty(30 * 10**6, np.uint8)


def _spare_cores() -> int:
    """All but one, which is left for the pages. A container's limit counts."""
    from loky import cpu_count

    return min(max(cpu_count() - 1, 1), _MOST_WORKERS)
