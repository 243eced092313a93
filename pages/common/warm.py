"""Compute what the demo will ask for, in the background, while the first visitor arrives."""


def warm_up() -> None:
    # Imported here, so that the server starts listening before NumPy and SciPy have loaded.
    import pandas  # noqa: F401 - the first table would otherwise wait for it

    from core import direction, measures
    from core.coherence import analysis
    from core.correction import Recipe
    from core.demo import array
    from pages.common import server
    from pages.common.cache import cached
    from pages.figures.chart import Chart

    Chart().figure().to_json()
    records = server.demo_records().values()
    if server.TEAM:
        server.TEAM.refresh()
    for record in (*records, *(server.TEAM.contents.records if server.TEAM else ())):
        cached(measures.measure_motion, record.motion_only, Recipe())
    for index in range(array.EVENTS):
        event = cached(array.simulate_event, index)
        window = cached(event.propose_window, "radial")
        cached(analysis.analyse, event, "radial", window, analysis.Settings())
    for record in records:
        cached(direction.corrected_ratios, record.motion_only, Recipe(), False)
