"""Time the dashboard in a real browser, and watch the server's memory. Needs a quiet machine."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser

from scripts.browser import Server, Visitor, chromium, serve
from scripts.samples import knet_event

# Resolves when a chart other than the one that was there has been drawn with other data.
_WATCH = """key => {
    const state = () => {
        const chart = document.querySelector(`.st-key-${key} .js-plotly-plot`);
        const drawn = chart?._fullData && chart.querySelector(".main-svg");
        return drawn ? JSON.stringify([chart.data, chart.layout.meta]) : null;
    };
    const before = state();
    window.redrawn = new Promise((resolve) => {
        document.addEventListener("keydown", () => {
            const started = performance.now();
            const finish = () => resolve(performance.now() - started);
            const poll = () =>
                (state() ?? before) === before
                    ? setTimeout(poll, 15)
                    : requestAnimationFrame(finish);
            setTimeout(poll, 60);
        }, { capture: true, once: true });
    });
}"""
_DRAWN = "document.querySelector('.js-plotly-plot')?._fullData"
Move = Callable[[Visitor, int], Callable[[], None]]


def typed(label: str, value: Callable[[int], object]) -> Move:
    def prepare(visitor: Visitor, turn: int) -> Callable[[], None]:
        box = visitor.page.get_by_label(label, exact=True)
        box.fill(str(value(turn)))
        return lambda: box.press("Enter")

    return prepare


def slid(label: str) -> Move:
    return lambda visitor, turn: (
        lambda: visitor.slider(label).press("ArrowLeft" if turn % 20 < 10 else "ArrowRight")
    )


_NAMES = ("Pacoima", "Corralitos", "El Centro", "China Lake", "Christmas", "Tower")
# Each page's address, its chart, and a move that asks for something not yet computed.
PAGES: dict[str, tuple[str, str, Move]] = {
    "records": ("records?record=none", "preview", typed("Find", lambda turn: _NAMES[turn % 6])),
    "correction": (
        "correction?fix=band-pass",
        "waves",
        typed("High-pass corner (Hz)", lambda turn: round(0.11 + turn / 500, 3)),
    ),
    "direction": (
        "direction?dir.tab=envelope",
        "envelope",
        typed("Damping (%)", lambda turn: 5.5 + turn / 10),
    ),
    "attenuation": ("attenuation", "curves", slid("Magnitude")),
    "coherence": ("coherence", "pair", typed("Window from (s)", lambda turn: 5 + turn / 50)),
    "synthetic": ("synthetic", "overview", typed("Seed", lambda turn: turn + 2)),
    "trigger-map": ("trigger-map", "map", slid("JMA magnitude")),
}


def response_s(visitor: Visitor, chart: str, move: Move, turn: int) -> float:
    act = move(visitor, turn)
    visitor.page.evaluate(_WATCH, chart)
    act()
    return visitor.page.evaluate("window.redrawn") / 1000


def median_response_s(visitor: Visitor, chart: str, move: Move) -> float:
    return statistics.median(response_s(visitor.settle(), chart, move, turn) for turn in range(9))


def first_chart(visitor: Visitor, address: str) -> None:
    visitor.page.goto(f"{visitor.url}/{address}", wait_until="commit")
    visitor.page.wait_for_function(_DRAWN)


def wait_until_quiet(server: Server) -> None:
    while psutil.Process(server.pid).cpu_percent(1) > 10:
        pass


def time_pages(browser: Browser) -> None:
    print("Page | launch to first chart (s) | first visit (s) | control to chart, median of 9 (s)")
    for name, (address, chart, move) in PAGES.items():
        started = time.perf_counter()
        with serve() as server:
            first_chart(first := Visitor.arrive(browser, server.url), name)
            launch_s = time.perf_counter() - started
            first.page.context.close()
            wait_until_quiet(server)
            visitor, started = Visitor.arrive(browser, server.url), time.perf_counter()
            first_chart(visitor, name)
            visit_s = time.perf_counter() - started
            control_s = median_response_s(visitor.open(address), chart, move)
            print(f"{name} | {launch_s:.1f} | {visit_s:.1f} | {control_s:.2f}")
            visitor.page.context.close()


def time_large_inputs(browser: Browser, server: Server) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive, listing = Path(folder, "event.tar"), Path(folder, "stations.csv")
        archive.write_bytes(knet_event(100))
        places = np.random.default_rng(0).uniform((31, 130), (39, 142), (2000, 2))
        listing.write_text(
            "name,lat,lon\n"
            + "".join(f"STN{k},{y:.4f},{x:.4f}\n" for k, (y, x) in enumerate(places))
        )
        visitor = Visitor.arrive(browser, server.url).open("records")
        started = time.perf_counter()
        visitor.upload("records", [archive]).page.get_by_text("T00000").first.wait_for(
            state="attached"
        )
        print(f"A 100-station archive, upload to table: {time.perf_counter() - started:.1f} s")
        visitor.open("trigger-map?map.stations=table").upload("map-list", [listing])
        control_s = median_response_s(visitor, *PAGES["trigger-map"][1:])
        print(f"The map with 2,000 stations: {control_s:.2f} s")
        visitor.page.context.close()


def watch_memory(browser: Browser, server: Server) -> None:
    process, pages = psutil.Process(server.pid), (list(PAGES.values()) * 2)[:10]
    visitors = [Visitor.arrive(browser, server.url).open(address) for address, _, _ in pages]
    sizes_mb = [process.memory_info().rss / 1e6]
    for turn in range(40):
        for index, (visitor, (_, chart, move)) in enumerate(zip(visitors, pages, strict=True)):
            response_s(visitor, chart, move, turn + 60 * (index >= len(PAGES)))
        if turn % 5 == 4:
            sizes_mb.append(process.memory_info().rss / 1e6)
    print(
        "Server with ten visitors, then after every 50 interactions (MB):",
        *(f"{mb:.0f}" for mb in sizes_mb),
    )


def main() -> None:
    with chromium() as browser:
        time_pages(browser)
        for part in (time_large_inputs, watch_memory):
            with serve() as server:
                wait_until_quiet(server)
                part(browser, server)


if __name__ == "__main__":
    main()
