"""Time a whole earthquake through `yure-measure`, a long export, and the fits and simulations."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import io
import resource
import sys
import tarfile
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

import numpy as np
from scipy.signal import resample_poly

from core import design_spectrum, match_spectrum, physical_spectrum, synthesize
from core.__main__ import main as yure_measure
from core.attenuation import flatfile, own
from core.attenuation.mapping import TableMapping
from core.coherence import analysis, windows
from core.demo import array
from core.demo.bundled import real_records
from core.io.formats.exported import record_csv
from core.io.source import Source
from core.io.tables import read_table
from core.measures.pulse import find_pulse
from core.model.fault import Fault, Rectangle
from core.model.record import Component, Record
from core.project.library import Library
from core.project.storage.journal import Journal
from core.project.storage.store import Store
from scripts.samples import knet_event, knet_stations

T = TypeVar("T")
_FLOOR_STATIONS = 100


def alone(work: Callable[..., T], *args: object) -> T:
    """In a new process, so that its time and memory are its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *args).result()


def largest_mb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def write_event(archive: Path, stations: int) -> None:
    archive.write_bytes(knet_event(stations))


def floor_s(archive: Path) -> float:
    """CPU a station, to unpack the archive and parse its numbers with NumPy, and nothing else."""
    started, count = time.process_time(), 0
    with tarfile.open(archive) as outer:
        for count, station in enumerate(outer, 1):
            packed = io.BytesIO(outer.extractfile(station).read())  # type: ignore[union-attr]
            with tarfile.open(fileobj=packed, mode="r|gz") as inner:
                for member in inner:
                    text = inner.extractfile(member).read()  # type: ignore[union-attr]
                    np.fromstring(text.split(b"\n", 17)[-1], np.int64, sep=" ")
            if count == _FLOOR_STATIONS:
                break
    return (time.process_time() - started) / count


def measured(archive: Path) -> tuple[float, float, float, float]:
    """The wall time, the CPU of the main process and of its workers, and the most memory."""
    started, own_s = time.perf_counter(), time.process_time()
    if yure_measure([str(archive), "--out", str(archive.with_suffix(".csv"))]):
        raise RuntimeError("yure-measure failed")
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    largest = max(largest_mb(), largest_mb(resource.RUSAGE_CHILDREN))
    own_s, workers_s = time.process_time() - own_s, workers.ru_utime + workers.ru_stime
    return time.perf_counter() - started, own_s, workers_s, largest


def measure_event(stations: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "event.tar")
        alone(write_event, archive, stations)
        before_s = alone(floor_s, archive)
        wall_s, own_s, workers_s, largest = alone(measured, archive)
        least_s = (before_s + alone(floor_s, archive)) / 2
    each_s = (own_s + workers_s) / stations
    print(f"yure-measure, {stations:,} stations: {wall_s:.1f} s, largest process {largest:.0f} MB")
    print(
        f"  CPU a station: {1000 * each_s:.1f} ms, {each_s / least_s:.1f} times the "
        f"{1000 * least_s:.1f} ms of unpacking and parsing"
    )
    print(f"  The main process's share: {own_s / (own_s + workers_s):.1%}")


def loading_s(count: int) -> float:
    """CPU to load records of 4 s into a project on disk."""
    sources = [Source(*file) for files in knet_stations(count, 4) for file in files.items()]
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        library, started = Library(journal=Journal(store, store.new_project())), time.process_time()
        list(library.load(sources))
        return time.process_time() - started


def export_a_long_record(samples: int) -> str:
    rows = np.random.default_rng(0).standard_normal((3, samples))
    h1, h2, ud = map(Component, rows)
    record, before_mb = Record("r", "r", 0.01, h1, h2, ud), largest_mb()
    started = time.process_time()
    size_mb = len(record_csv(record)) / 1e6
    export_s, more_mb = time.process_time() - started, largest_mb() - before_mb
    started = time.process_time()
    np.savetxt(os.devnull, np.tile(rows[:, : samples // 10], (4, 1))[:10].T, "%.8g", ",")
    return (
        f"A record of {samples:,} samples as {size_mb:.0f} MB of CSV: {export_s:.1f} s and "
        f"{more_mb:.0f} MB more; numpy.savetxt at that rate: "
        f"{10 * (time.process_time() - started):.1f} s"
    )


def report(name: str, work: Callable[[], object]) -> None:
    times_s = timeit.repeat(work, timer=time.process_time, number=1, repeat=5)
    print(f"{name}: {np.median(times_s):.3f} s")


def fit_a_table() -> Callable[[], object]:
    rng = np.random.default_rng(0)
    event = rng.integers(500, size=50_000)
    rows = zip(
        event,
        rng.uniform(5, 8, 500).round(1)[event],
        *rng.uniform(5, 300, (2, 50_000)),
        strict=True,
    )
    text = "event,magnitude,repi,pga_gal\n" + "".join(
        "{},{},{:.1f},{:.2f}\n".format(*row) for row in rows
    )

    def work() -> object:
        table = read_table(Source("table.csv", text.encode()))
        return own.fit_every_measure(
            flatfile.from_table(TableMapping(table, {})), own.FitForm(30, True), 10
        )

    return work


def reach_a_fault() -> Callable[[], object]:
    """Narrow planes along a curved trace, so that many of them could be a site's nearest."""
    north, east = 34 + np.linspace(0, 3, 500), 135 + np.linspace(0, 2, 500) ** 2
    fault = Fault.of(Rectangle(y, x, 1, 45, 60, 1, 18) for y, x in zip(north, east, strict=True))
    sites = np.random.default_rng(0).uniform((31, 131), (40, 142), (10_000, 2)).T
    return lambda: fault.distances_to_km(*sites)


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

    def work() -> object:
        found = (
            analysis.analyse(event, name, windows.propose(event, name), analysis.Settings())
            for name in motions
        )
        return [plane.fits for one in found for plane in one.planes.values()]

    return work


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1000)
    stations = parser.parse_args().stations
    measure_event(stations)
    few_s, many_s = alone(loading_s, 200), alone(loading_s, 2000)
    print(f"Loading 2,000 small records: {many_s:.1f} s, {many_s / few_s:.1f} times 200")
    print(alone(export_a_long_record, min(2000 * stations, 2_000_000)))
    report("A table of 50,000 rows read, and fitted with an event term", fit_a_table())
    report("Distances from 10,000 sites to a fault of 500 planes", reach_a_fault())
    report("An array event, three depths and components, both fits", analyse_an_event())
    record = real_records()["el-centro"]
    spectrum = physical_spectrum(record.series("h1")[: round(12 / record.dt_s)], record.dt_s)
    report("100 waves of 12 s", lambda: synthesize(spectrum, 100, 1))
    wave, periods_s = (
        real_records()["ridgecrest-ccc"].series("h1")[:6000],
        np.geomspace(0.1, 10, 100),
    )
    target_gal = design_spectrum("jra-l2-type2-g2", periods_s)
    report(
        "A 60 s wave matched to a design spectrum",
        lambda: match_spectrum(wave, 0.01, periods_s, target_gal),
    )
    # With no pulse, all five candidates are tried.
    pair = np.pad(record.horizontal_pair(), ((0, 0), (0, 30_000 - record.samples)))
    report("A pair of 300 s searched for a pulse", lambda: find_pulse(pair[0], pair[1], 0.01))


if __name__ == "__main__":
    main()
