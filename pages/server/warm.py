"""What the server does unasked: follow the team's folder and, when idle, compute and tidy."""

import threading
from collections.abc import Iterator
from importlib import import_module

from pages.server import background, memory, turns


def warm_up() -> None:
    if background.TEAM:
        threading.Thread(target=background.follow_team, args=[background.TEAM], daemon=True).start()
    turns.let_first_page_pass()
    turns.wait_for_quiet()
    for _ in _steps():
        turns.wait_for_quiet()
    while True:
        memory.give_back()
        turns.wait_for_a_run()
        turns.wait_for_quiet()


def _steps() -> Iterator[object]:
    # The first table and the first fit would otherwise wait for these.
    yield from map(import_module, ("pandas", "scipy.optimize"))

    from core.coherence import analysis, windows
    from core.correction import Recipe
    from core.demo import array
    from core.jobs.measure_queue import Job
    from core.measures import direction
    from core.measures import table as measures
    from pages.server.cache import cached

    motions = [record.motion_only for record in background.demo_records().values()]
    jobs = [Job(measures.kept_measures, motion, Recipe()) for motion in motions]
    background.measure_queue().recall(jobs)
    yield from map(background.measure_queue().do, jobs)
    for index in range(array.EVENTS):
        event = cached(array.simulate_event, index)
        window = cached(windows.propose, event, "radial")
        yield cached(analysis.analyse, event, "radial", window, analysis.Settings())
    for motion in motions:
        yield background.measure_queue().do(
            Job(direction.corrected_ratios, motion, Recipe(), (False,))
        )
