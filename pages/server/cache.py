"""The one cache between pages and core: bounded in bytes, and keyed on whole content.

Results are shared between visitors without copying. That is safe because they are frozen, and
because only someone who holds the same input can ask for one.
"""

import dataclasses
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, ParamSpec, TypeVar

import numpy as np

from core.digest import digest
from core.project.storage.blobs import StoredComponent

P = ParamSpec("P")
T = TypeVar("T")

BUDGET_BYTES = 96 * 10**6


class Cache:
    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.size_bytes = 0
        self.misses = 0
        # What to show while something is being computed.
        self.busy: Callable[[], AbstractContextManager[object]] = nullcontext
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._working: dict[str, threading.Lock] = {}
        self._lock = threading.Lock()

    def __call__(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """`function(*args, **kwargs)`, computed once. It must depend on its arguments alone."""
        if "<" in getattr(function, "__qualname__", "<"):
            raise TypeError(f"{function!r} has no name of its own, so another could share its key")
        owner = getattr(function, "__self__", None)
        key = digest([function.__module__, function.__qualname__, owner, args, kwargs])
        if (entry := self._recall(key)) is not None:
            return entry[0]
        with self._lock:
            turn = self._working.setdefault(key, threading.Lock())
        try:
            # Whoever asks for the same thing meanwhile waits, and does not compute it again.
            with self.busy(), turn:
                if (entry := self._recall(key)) is not None:
                    return entry[0]
                self.misses += 1
                result = function(*args, **kwargs)
                self._keep(key, result)
                return result
        finally:
            self._working.pop(key, None)

    def _recall(self, key: str) -> tuple[Any, int] | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def _keep(self, key: str, result: object) -> None:
        size = _size_bytes(result) + 200
        with self._lock:
            self.size_bytes += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = result, size
            # The newest stays even if it is over the budget alone, or its page would never rest.
            while self.size_bytes > self.budget_bytes and len(self._entries) > 1:
                self.size_bytes -= self._entries.popitem(last=False)[1][1]


def _size_bytes(value: object) -> int:
    if isinstance(value, np.ndarray):
        whole = value.base if isinstance(value.base, np.ndarray) else value
        return max(whole.nbytes, value.nbytes) * (8 if value.dtype == object else 1)
    if isinstance(value, Mapping):
        return sys.getsizeof(value) + sum(map(_size_bytes, value.values()))
    if isinstance(value, list | tuple):
        return sys.getsizeof(value) + sum(map(_size_bytes, value))
    if dataclasses.is_dataclass(value) and not isinstance(value, StoredComponent):
        return sum(_size_bytes(getattr(value, spec.name)) for spec in dataclasses.fields(value))
    return sys.getsizeof(value)


cached = Cache(BUDGET_BYTES)
