"""What the server does unasked: follow the team's folder, and compute the demo when idle."""

import threading
from collections.abc import Iterator

from pages.common import turns


def warm_up() -> None:
    turns.serving.set()
    # Imported here, so that the server starts listening before NumPy and SciPy have loaded.
    from pages.common import server

    if server.TEAM:
        threading.Thread(target=server.follow_team, args=[server.TEAM], daemon=True).start()
    for _ in _steps():
        turns.wait_for_quiet()


def _steps() -> Iterator[object]:
    import pandas  # noqa: F401 - the first table would otherwise wait for it

    from core import direction, measures
    from core.coherence import analysis, windows
    from core.correction import Recipe
    from core.demo import array
    from core.project.backlog import Job
    from pages.common import server
    from pages.common.cache import cached

    motions = [record.motion_only for record in server.demo_records().values()]
    jobs = [Job(measures.kept_measures, motion, Recipe()) for motion in motions]
    server.backlog().recall(jobs)
    yield from map(server.backlog().do, jobs)
    for index in range(array.EVENTS):
        event = cached(array.simulate_event, index)
        window = cached(windows.propose, event, "radial")
        yield cached(analysis.analyse, event, "radial", window, analysis.Settings())
    for motion in motions:
        yield server.backlog().do(Job(direction.corrected_ratios, motion, Recipe(), (False,)))
