"""Time the estimate of shaking at sites, and a change of measure on its page."""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from core.io.source import Source
from core.project import events
from core.project.library import Library
from core.site.inspection import estimate_shaking
from pages.registry import PAGES
from scripts.browser import ROOT

QUAKE: dict[str, Any] = {"latitude_deg": 36.0, "longitude_deg": 138.5, "depth_km": 10.0}


def places(count: int, seed: int) -> pd.DataFrame:
    """Over central Japan."""
    rng = np.random.default_rng(seed)
    north, east = rng.uniform([34.5, 136.5], [37.5, 140.5], (count, 2)).T
    return pd.DataFrame({"name": [f"S{k}" for k in range(count)], "lat": north, "lon": east})


def stations(count: int) -> pd.DataFrame:
    frame = places(count, 0)
    scatter = 0.2 * np.sin(3 * frame.lat) + np.random.default_rng(1).normal(0, 0.2, count)
    gal = 60 * 10**scatter / (0.1 + np.hypot(frame.lat - 36, frame.lon - 138.5))
    return frame.assign(pga_gal=gal, pgv_cm_s=gal / 10)


def seconds(run: Callable[[], object]) -> float:
    start = time.process_time()
    run()
    return time.process_time() - start


def main() -> None:
    for station_count, site_count in ((1000, 10_000), (1000, 50_000), (20_000, 10_000)):
        tables = stations(station_count), places(site_count, 2)
        run = partial(estimate_shaking, *tables, mw=7, **QUAKE)
        taken_s = seconds(run)
        tracemalloc.start()
        run()
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{station_count:,} stations to {site_count:,} sites: {taken_s:.2f} s, {peak_mb:.0f} MB"
        )
    # The stations differ, so that the second run finds nothing in the cache.
    for station_count, site_count in ((1001, 40), (1000, 10_000)):
        library, peaks = Library(), stations(station_count)
        files = {"peaks.csv": peaks, "sites.csv": places(site_count, 2)}
        list(library.load([Source(k, v.to_csv(index=False).encode()) for k, v in files.items()]))
        keys = [key for key, table in library.tables.items() if table.name == "peaks.csv"]
        events.create(library, QUAKE | {"magnitude": 7.0, "magnitude_scale": "Mw"}, (), keys, "")
        app = AppTest.from_file(ROOT / "pages" / "_shell.py", default_timeout=600)
        app.session_state["library"] = library
        app.run().switch_page(PAGES["sit"].file).run()
        (menu,) = (menu for menu in app.selectbox if menu.label == "Measure")
        taken_s = seconds(menu.set_value("pgv").run)
        assert "PGV (cm/s)" in app.dataframe[0].value
        print(
            f"A change of measure, {len(peaks):,} stations, {site_count:,} sites: {taken_s:.2f} s"
        )


if __name__ == "__main__":
    main()
