"""Time a whole earthquake through `yure-measure`, and the fits and simulations."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
from scipy.signal import resample_poly

from core import Recipe, synthesize
from core.attenuation import mapping, observations
from core.coherence import analysis
from core.demo import array
from core.demo.bundled import real_records
from core.io.source import Source
from core.io.tables import read_table
from core.synthesis import matching, suite
from scripts.samples import knet_event


def measure_event(stations: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive, table = Path(folder, "event.tar"), Path(folder, "table.csv")
        archive.write_bytes(knet_event(stations))
        started, largest = time.perf_counter(), 0
        process = subprocess.Popen([sys.executable, "-m", "core", archive, "--out", table])
        parent = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                largest = max(
                    largest, *(one.memory_info().rss for one in (parent, *parent.children()))
                )
            time.sleep(0.2)
        seconds, rows = time.perf_counter() - started, len(table.read_bytes().splitlines()) - 1
    print(f"{rows} K-NET stations: {seconds:.1f} s, largest process {largest / 1e6:.0f} MB")


def report(name: str, work: Callable[[], object]) -> None:
    print(f"{name}: {np.median(timeit.repeat(work, number=1, repeat=5)):.3f} s")


def fit_a_table() -> Callable[[], object]:
    rng = np.random.default_rng(0)
    event = rng.integers(500, size=50_000)
    rows = zip(
        event,
        rng.uniform(5, 8, 500).round(1)[event],
        *rng.uniform(5, 300, (2, 50_000)),
        strict=True,
    )
    text = "event,magnitude,distance,pga_gal\n" + "".join(
        "{},{},{:.1f},{:.2f}\n".format(*row) for row in rows
    )

    def work() -> object:
        table = read_table(Source("table.csv", text.encode()))
        return observations.fit_every_measure(
            mapping.from_table(table, mapping.guess_mapping(table)), 30, True
        )

    return work


def analyse_an_event() -> Callable[[], object]:
    """15 sensors at each of three depths, at the paper's 200 Hz."""
    event = array.simulate_event(0)
    sensors = tuple(
        replace(one, depth_m=depth) for depth in array.DEPTHS_M for one in event.sensors[:15]
    )
    others = [array.simulate_event(k) for k in range(3)]
    motions = {
        name: resample_poly(np.vstack([one.motions[name][:15] for one in others]), 4, 1, axis=1)
        for name in event.motions
    }
    event = replace(event, sensors=sensors, motions=motions, dt_s=0.005)
    return lambda: [
        analysis.analyse(event, name, event.propose_window(name), analysis.Settings())
        for name in motions
    ]


def main() -> None:
    for stations in (1, 100, 1000):
        measure_event(stations)
    report("A table of 50,000 rows read, and fitted with an event term", fit_a_table())
    report("An array event, three depths and components, both fits", analyse_an_event())
    design = suite.Design(duration_s=12)
    spectrum = design.spectrum(suite.corrected_excerpts(real_records()["el-centro"], Recipe(), 12))
    report("100 waves of 12 s at 100 Hz", lambda: synthesize(spectrum, 100, 1))
    waves, target = design.waves(spectrum, 1, 1), matching.notification_1461(very_rare=True)
    report(
        "One of them matched to a spectrum",
        lambda: matching.matched_wave(waves.acc_gal[0], waves.envelope, waves.dt_s, target),
    )


if __name__ == "__main__":
    main()
