"""What the server does unasked: follow the team's folder, tidy the store and compute the demo."""

import threading

from core.coherence import analysis, windows
from core.correction import Recipe
from core.demo import array
from core.jobs.measure_queue import Job
from core.measures import table as measures
from pages.internals import callbacks
from pages.server import background
from pages.server.cache import cached
from pages.state import session


def start() -> None:
    callbacks.let_finish()
    session.serving.set()
    threading.Thread(target=session.keep_tidy, daemon=True).start()
    threading.Thread(target=_compute_demo, daemon=True).start()
    if background.TEAM:
        threading.Thread(target=background.follow_team, args=[background.TEAM], daemon=True).start()


def _compute_demo() -> None:
    """The demo's slowest views, so that a tour need not wait for them."""
    records = background.demo_records().values()
    jobs = [Job(measures.kept_measures, record.motion_only, Recipe()) for record in records]
    for job, known in zip(jobs, background.measure_queue().recall(jobs), strict=True):
        if known is None:
            background.measure_queue().do(job)
    for index in range(array.EVENTS):
        event = cached(array.simulate_event, index)
        window = cached(windows.propose, event, "radial")
        cached(analysis.analyse, event, "radial", window, analysis.Settings())
