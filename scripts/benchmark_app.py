"""Time the dashboard in a real browser, and watch the server's memory. Needs a quiet machine."""

import compileall
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser

from scripts.browser import ROOT, Server, Visitor, chromium, serve
from scripts.samples import knet_event

# Streamlit replaces a chart's element when its figure changes. This resolves with the time from
# the key press to the first frame after the new one is drawn.
_WATCH = """key => {
    const find = () => document.querySelector(`.st-key-${key} .js-plotly-plot`);
    const old = find();
    window.redrawn = new Promise((resolve) => {
        const poll = (started) => {
            const chart = find();
            if (chart !== old && chart?.querySelector(".scatterlayer .trace")) {
                requestAnimationFrame(() => resolve(performance.now() - started));
            } else {
                setTimeout(poll, 10, started);
            }
        };
        const options = { capture: true, once: true };
        document.addEventListener("keydown", () => poll(performance.now()), options);
    });
}"""
# The least that Streamlit and Plotly can take on the machine at hand.
_BARE_APP = """
import plotly.graph_objects as go, streamlit as st
st.subheader("Bare")
st.plotly_chart(go.Figure(go.Scatter(y=[0, st.number_input("Value"), 0])), key="bare")
"""
_DRAWN = "document.querySelector('.js-plotly-plot')?._fullData"
Move = Callable[[Visitor, int], Callable[[], None]]
Serving = AbstractContextManager[Server]


def arrive(browser: Browser, url: str) -> Visitor:
    """With nothing cached, and without the tests' watch on requests, which slows each of them."""
    return Visitor(browser.new_context(viewport={"width": 1366, "height": 768}).new_page(), url)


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
    while psutil.Process(server.pid).cpu_percent(4) > 3:
        pass


def time_page(
    browser: Browser, name: str, page: tuple[str, str, Move], start: Callable[[], Serving] = serve
) -> None:
    address, chart, move = page
    first, started = arrive(browser, ""), time.perf_counter()
    with start() as server:
        first.url = server.url
        first_chart(first, address.partition("?")[0])
        launch_s = time.perf_counter() - started
        first.page.context.close()
        wait_until_quiet(server)
        visits_s = []
        for _ in range(3):
            visitor, started = arrive(browser, server.url), time.perf_counter()
            first_chart(visitor, address.partition("?")[0])
            visits_s.append(time.perf_counter() - started)
            visitor.page.context.close()
        visitor = arrive(browser, server.url).open(address)
        control_s = median_response_s(visitor, chart, move)
        print(f"{name} | {launch_s:.1f} | {statistics.median(visits_s):.1f} | {control_s:.2f}")
        visitor.page.context.close()


def time_pages(browser: Browser) -> None:
    print("Page | launch to chart (s) | first visit, median of 3 | control to chart, median of 9")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dashboard.py").write_text(_BARE_APP)
        bare = "", "bare", typed("Value", lambda turn: turn + 1)
        time_page(browser, "bare Streamlit", bare, lambda: serve(cwd=Path(folder)))
    for name, page in PAGES.items():
        time_page(browser, name, page)


def time_large_inputs(browser: Browser, server: Server) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive, listing = Path(folder, "event.tar"), Path(folder, "stations.csv")
        archive.write_bytes(knet_event(100))
        places = np.random.default_rng(0).uniform((31, 130), (39, 142), (2000, 2))
        listing.write_text(
            "name,lat,lon\n"
            + "".join(f"STN{k},{y:.4f},{x:.4f}\n" for k, (y, x) in enumerate(places))
        )
        visitor = arrive(browser, server.url).open("records")
        started = time.perf_counter()
        visitor.upload("records", [archive]).page.get_by_text("T00000").first.wait_for(
            state="attached"
        )
        print(
            f"A 100-station archive, upload to all spectra: {time.perf_counter() - started:.1f} s"
        )
        visitor.open("trigger-map?map.stations=table").upload("map-list", [listing])
        control_s = median_response_s(visitor, *PAGES["trigger-map"][1:])
        print(f"The map with 2,000 stations: {control_s:.2f} s")
        visitor.page.context.close()


def watch_memory(browser: Browser, server: Server) -> None:
    process, pages = psutil.Process(server.pid), (list(PAGES.values()) * 2)[:10]
    visitors = [arrive(browser, server.url).open(address) for address, _, _ in pages]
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
    for folder in ("core", "pages"):  # as an installation has it
        compileall.compile_dir(ROOT / folder, quiet=1)
    with chromium() as browser:
        time_pages(browser)
        for part in (time_large_inputs, watch_memory):
            with serve() as server:
                wait_until_quiet(server)
                part(browser, server)


if __name__ == "__main__":
    main()
