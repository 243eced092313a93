"""Time every page in a real browser, beside a bare Streamlit page. Needs a quiet machine."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from scripts.benchmark_clicks import (
    CLICKS,
    Click,
    Timing,
    chosen,
    compile_as_installed,
    in_turn,
    memory_mb,
    slid,
    typed,
    visit,
    wait_until_quiet,
)
from scripts.browser import Server, chromium, serve

# The least that Streamlit and Plotly can take on the machine at hand.
_BARE_APP = """
import plotly.graph_objects as go, streamlit as st
st.subheader("Bare")
word = st.selectbox("Menu", ["one", "three"])
values = [len(word), st.number_input("Value"), st.slider("Slider")]
st.plotly_chart(go.Figure(go.Scatter(y=values)), key="bare")
"""
_BARE_CLICKS = {
    "input": Click("", typed("Value", lambda turn: turn + 1)),
    "slider": Click("", slid("Slider")),
    "menu": Click("", chosen("Menu", ["three", "one"])),
}


def first_chart_s(browser: Browser, server: Server, address: str) -> float:
    with visit(browser) as visitor:
        started = time.perf_counter()
        visitor.page.goto(f"{server.url}/{address.partition('?')[0]}", wait_until="commit")
        visitor.page.wait_for_function("document.querySelector('.js-plotly-plot')?._fullData")
        return time.perf_counter() - started


@contextmanager
def bare_server(browser: Browser) -> Iterator[Server]:
    """Streamlit as it comes, except that it sends no statistics."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dashboard.py").write_text(_BARE_APP)
        started = time.perf_counter()
        with serve(cwd=Path(folder), env={"STREAMLIT_BROWSER_GATHER_USAGE_STATS": "0"}) as server:
            first_chart_s(browser, server, "")
            launch_s = time.perf_counter() - started
            visit_s = first_chart_s(browser, server, "")
            print(f"Bare Streamlit: launch to chart {launch_s:.1f} s, first visit {visit_s:.1f} s")
            yield server


def time_many_stations(browser: Browser, server: Server, bare: Server, turns: int) -> None:
    with tempfile.TemporaryDirectory() as folder, visit(browser, server.url) as visitor:
        places = np.random.default_rng(0).uniform((31, 130), (39, 142), (2000, 2))
        lines = (f"STN{k},{north:.4f},{east:.4f}\n" for k, (north, east) in enumerate(places))
        (listing := Path(folder, "stations.csv")).write_text("name,lat,lon\n" + "".join(lines))
        visitor.open("trigger-map?map.stations=table").upload("map-list", [listing])
        click = Click(visitor.page.url, CLICKS["Trigger map"].move)
        with visit(browser, bare.url) as other:
            sides = (click, visitor, server), (_BARE_CLICKS["slider"], other, bare)
            print(f"Trigger map, 2,000 stations: {Timing.over(*in_turn(sides, turns))}")


def watch_memory(browser: Browser, server: Server) -> None:
    with ExitStack() as stack:
        for click in CLICKS.values():
            stack.enter_context(visit(browser, server.url)).open(click.address)
        print(f"The server, with {len(CLICKS)} visitors: {memory_mb(server):.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=19, help="moves of each control")
    parser.add_argument("--pages", nargs="+", choices=CLICKS, help="only these")
    args = parser.parse_args()
    compile_as_installed()
    with chromium() as browser, bare_server(browser) as bare:
        started = time.perf_counter()
        with serve() as server:
            first_chart_s(browser, server, "direction")
            print(f"Yure: launch to Direction's chart {time.perf_counter() - started:.1f} s")
            wait_until_quiet(server)
            for name in args.pages or CLICKS:
                click = CLICKS[name]
                visit_s = first_chart_s(browser, server, click.address)
                with visit(browser, server.url) as visitor, visit(browser, bare.url) as other:
                    sides = (click, visitor, server), (_BARE_CLICKS[click.control], other, bare)
                    found = Timing.over(*in_turn(sides, args.turns))
                print(f"{name}: first visit {visit_s:.1f} s; control to chart {found}", flush=True)
            if not args.pages:
                time_many_stations(browser, server, bare, args.turns)
                watch_memory(browser, server)


if __name__ == "__main__":
    main()
