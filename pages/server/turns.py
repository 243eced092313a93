"""Who gets the interpreter: a click first, then a long run, and last the demo's warm-up."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Set in a real server. Without one, as under AppTest, a page does all its work itself.
serving = threading.Event()

# After a page has run, the browser needs the processor for about this long to draw it.
_QUIET_S = 3.0
# A run that has taken longer than this is no click.
_CLICK_S = 1.0
# A browser that is opened with the server asks for its page within this long.
_FIRST_PAGE_S = 3.0
_first_page_passed = threading.Event()
_started_s: dict[int, float] = {}
_last_ran_s = 0.0


@contextmanager
def running() -> Iterator[None]:
    """Mark a page's run, from which the warm-up and long runs would take half the interpreter."""
    global _last_ran_s
    _started_s[threading.get_ident()] = time.monotonic()
    try:
        yield
    finally:
        _last_ran_s = time.monotonic()
        del _started_s[threading.get_ident()]
        _first_page_passed.set()


def give_way() -> None:
    """Between two pieces of a long run, wait for the clicks that are being answered."""
    now_s = time.monotonic()
    if now_s - _started_s.get(threading.get_ident(), 0.0) > _CLICK_S:
        # Only those that have begun, so that a stream of clicks cannot stop it for good.
        for thread, since_s in list(_started_s.items()):
            while _started_s.get(thread) == since_s and time.monotonic() < since_s + _CLICK_S:
                time.sleep(0.01)


def let_first_page_pass() -> None:
    """Hold the server's own work back until a page has run, or nobody seems to be coming."""
    _first_page_passed.wait(_FIRST_PAGE_S)
    _first_page_passed.set()


def wait_for_a_run() -> None:
    before_s = _last_ran_s
    while _last_ran_s == before_s:
        time.sleep(1)


def wait_for_quiet() -> None:
    """Until no page is running or being drawn."""
    while _started_s or time.monotonic() < _last_ran_s + _QUIET_S:
        time.sleep(0.2)
