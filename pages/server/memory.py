"""Keep the server as small as what it holds. Only glibc needs the help, or has these calls.

It is imported before the server answers, so it leaves `core` alone.
"""

import ctypes
import gc
import os
import platform

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8


def use_one_heap() -> None:
    """Each run has a thread of its own, and each thread's heap would keep the most it ever took."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    gc.collect()
    if _GLIBC:
        _GLIBC.malloc_trim(0)
