"""Time a server with a great earthquake in its team folder, beside one with the demo alone."""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from playwright.sync_api import Browser

from scripts.benchmark_clicks import (
    CLICKS,
    Timing,
    compile_as_installed,
    cpu_s,
    in_turn,
    median,
    memory_mb,
    visit,
    wait_until_quiet,
)
from scripts.browser import Server, Visitor, chromium, serve
from scripts.samples import knet_event, knet_stations

_WARM = ("Records", "Direction", "Attenuation")
_BROWSED = 130
_UPLOADED = 100
_LAUNCHES = 5
_HEAVY = {
    "uploads the archive": "",
    "averages every record into waves": "synthetic?syn.group=near&syn.near=1000",
    "has every record's directions worked out": "direction?dir.tab=library&dir.band=1",
}
# The map of SI needs every record's slowest measures.
_EVERY_MEASURE = "earthquake?eqk.colour=si"
_COMPLETE = """() => document.querySelector(".js-plotly-plot")?._fullData
    && document.querySelector("[data-testid=stApp]").dataset.testScriptState === "notRunning"
    && !document.querySelector("[data-testid=stProgress]")"""


@contextmanager
def launched(
    browser: Browser, env: Mapping[str, str], address: str
) -> Iterator[tuple[Server, Visitor, float]]:
    """A new server, a visitor who is on the way to an address, and when it was launched."""
    with visit(browser) as visitor:
        started = time.perf_counter()
        with serve(env=env) as server:
            visitor.url = server.url
            visitor.page.goto(f"{server.url}/{address}", wait_until="commit")
            yield server, visitor, started


def wait_for_every_measure(visitor: Visitor, server: Server) -> float:
    """Gives the most memory that the server and its workers held meanwhile."""
    most_mb = 0.0
    while not visitor.page.evaluate(_COMPLETE):
        most_mb = max(most_mb, memory_mb(server))
        visitor.page.wait_for_timeout(100)
    return most_mb


def launches_s(browser: Browser, address: str, *envs: Mapping[str, str]) -> list[float]:
    """Medians from launch to Home, or to a map's every measure, with each setting in turn."""

    def once_s(env: Mapping[str, str]) -> float:
        with launched(browser, env, address) as (server, visitor, started):
            if address:
                wait_for_every_measure(visitor, server)
            else:
                visitor.page.get_by_role("button", name="日本語").wait_for()  # drawn last
            return time.perf_counter() - started

    found = [[once_s(env) for env in envs] for _ in range(_LAUNCHES)]
    return [statistics.median(timings) for timings in zip(*found, strict=True)]


def beside_the_demo(
    browser: Browser, server: Server, visitor: Visitor, archive: Path, turns: int
) -> None:
    with serve() as demo, visit(browser, demo.url) as other:
        other.open("")
        wait_until_quiet(demo)
        for name in _WARM:
            sides = [(CLICKS[name], visitor, server), (CLICKS[name], other, demo)]
            found, alone = in_turn(sides, turns)
            print(f"A warm click on {name}, over the demo alone: {found.over(alone)}", flush=True)
        other.open("records")
        started = time.perf_counter()
        other.upload("records", [archive]).open(_EVERY_MEASURE)
        wait_for_every_measure(other, demo)
        print(f"An archive, from upload to every measure: {time.perf_counter() - started:.1f} s")


def touch_a_file(server: Server, folder: Path, store: Path) -> None:
    (index,) = store.glob("team/*/index.json")
    written, before_s, before_mb = (
        index.stat().st_mtime_ns,
        cpu_s(server),
        memory_mb(server, workers=False),
    )
    started = time.perf_counter()
    os.utime(folder / "T00001.EW")
    while index.stat().st_mtime_ns == written:
        time.sleep(0.05)
    print(
        f"One file touched: read again within {time.perf_counter() - started:.1f} s, for "
        f"{cpu_s(server) - before_s:.1f} s of CPU and "
        f"{memory_mb(server, workers=False) - before_mb:.0f} MB more"
    )


def opening_records(visitor: Visitor, server: Server) -> Timing:
    visitor.open("attenuation")
    wait_until_quiet(server)
    started, before_s = time.perf_counter(), cpu_s(server)
    visitor.go("Records")
    return Timing(time.perf_counter() - started, cpu_s(server) - before_s)


def after_browsing(browser: Browser, server: Server, visitor: Visitor, stations: int) -> None:
    with visit(browser, server.url) as other:
        before = opening_records(visitor, server)
        other.open("correction")
        for number in range(browsed := min(_BROWSED, stations)):
            other.choose("Record", f"T{number:05d}")
        found = opening_records(visitor, server).over(before)
        print(f"Records, after another visitor has browsed {browsed} records: {found}")


def during_heavy_jobs(
    browser: Browser, server: Server, visitor: Visitor, archive: Path, turns: int
) -> None:
    """The other visitor's tab stays open, and is drawn again as the results come."""
    click, turn = CLICKS["Correction"], count()
    visitor.open(click.address)
    for name, address in _HEAVY.items():
        with visit(browser, server.url) as other:
            other.open("records")
            wait_until_quiet(server)
            alone = [click.once(visitor, server, next(turn)) for _ in range(turns)]
            if address:
                other.page.goto(f"{server.url}/{address}")
            else:
                other.page.locator("[class*=st-key-upload-records-] input").set_input_files(archive)
            (progress := other.page.locator("[data-testid=stProgress]")).first.wait_for()
            busy: list[Timing] = []
            while len(busy) < 3 * turns and progress.count():
                busy.append(click.once(visitor, server, next(turn)))
            progress.first.wait_for(state="detached")
            wait_until_quiet(server)
            alone += [click.once(visitor, server, next(turn)) for _ in range(turns)]
            found = median(busy).over(median(alone))
            print(f"{len(busy)} clicks, while another {name}: {found}", flush=True)


def with_the_folder(browser: Browser, scratch: Path, stations: int, turns: int) -> None:
    folder, store = scratch / "team", scratch / "store"
    env = {"YURE_DATA": str(folder), "YURE_STORE": str(store)}
    home_s, alone_s = launches_s(browser, "", {"YURE_DATA": str(folder)}, {})
    print(f"Launch to Home: {home_s:.1f} s; with no folder {alone_s:.1f} s")
    with launched(browser, env, _EVERY_MEASURE) as (server, visitor, started):
        most_mb = wait_for_every_measure(visitor, server)
        first_s = time.perf_counter() - started
        print(f"Launch to every measure: {first_s:.0f} s, in at most {most_mb:.0f} MB with workers")
        wait_until_quiet(server)
        beside_the_demo(browser, server, visitor, scratch / "event.tar", turns)
        print(
            f"A change of colour on the map: {CLICKS['Earthquake'].timed(visitor, server, turns)}"
        )
        print(f"The server's memory: {memory_mb(server):.0f} MB")
        touch_a_file(server, folder, store)
        after_browsing(browser, server, visitor, stations)
        during_heavy_jobs(browser, server, visitor, scratch / "event.tar", turns)
        print(f"The server's memory after all that: {memory_mb(server, workers=False):.0f} MB")
    again_s, alone_s = launches_s(browser, _EVERY_MEASURE, env, {})
    print(f"Restart to every measure: {again_s:.1f} s; with no folder {alone_s:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1000)
    parser.add_argument("--turns", type=int, default=7, help="moves of each control")
    args = parser.parse_args()
    compile_as_installed()
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        (folder := Path(scratch, "team")).mkdir()
        for files in knet_stations(args.stations):
            for name, data in files.items():
                (folder / name).write_bytes(data)
        Path(scratch, "event.tar").write_bytes(
            knet_event(uploaded := min(_UPLOADED, args.stations))
        )
        print(f"{args.stations:,} stations in the folder, and {uploaded} in the archive")
        with_the_folder(browser, Path(scratch), args.stations, args.turns)


if __name__ == "__main__":
    main()
