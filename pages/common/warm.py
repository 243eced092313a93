"""Compute what the demo will ask for, in the background, whenever no visitor is waiting."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# After a page has run, the browser needs the processor for about this long to draw it.
_QUIET_S = 3.0
_running: set[int] = set()
_last_ran = 0.0


@contextmanager
def held_back() -> Iterator[None]:
    """Pause the warm-up, which would otherwise take half of the interpreter from this page."""
    global _last_ran
    _running.add(threading.get_ident())
    try:
        yield
    finally:
        _last_ran = time.monotonic()
        _running.discard(threading.get_ident())


def warm_up() -> None:
    for _ in _steps():
        while _running or time.monotonic() < _last_ran + _QUIET_S:
            time.sleep(0.2)


def _steps() -> Iterator[object]:
    # Imported here, so that the server starts listening before NumPy and SciPy have loaded.
    import pandas  # noqa: F401 - the first table would otherwise wait for it

    from core import direction, measures
    from core.coherence import analysis
    from core.correction import Recipe
    from core.demo import array
    from pages.common import server
    from pages.common.cache import cached

    records = [*server.demo_records().values()]
    if server.TEAM:
        server.TEAM.refresh()
        records += server.TEAM.contents.records
    for measure in (measures.ground_measures, measures.kept_measures):
        for record in records:
            yield cached(measure, record.motion_only, Recipe())
    for index in range(array.EVENTS):
        event = cached(array.simulate_event, index)
        window = cached(event.propose_window, "radial")
        yield cached(analysis.analyse, event, "radial", window, analysis.Settings())
    for record in server.demo_records().values():
        yield cached(direction.corrected_ratios, record.motion_only, Recipe(), False)
