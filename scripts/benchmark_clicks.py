"""For the benchmarks: move a control in a real browser, and time it to the redrawn chart."""

import compileall
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import psutil
from playwright.sync_api import Browser

from scripts.browser import ROOT, Server, Visitor

# Resolves with the time from the key press to the first frame after the page's chart is redrawn.
_WATCH = """() => {
    const find = () => document.querySelector("[data-testid=stMain] .js-plotly-plot");
    const old = find()?.data;
    window.redrawn = new Promise((resolve, reject) => {
        const poll = (started) => {
            const chart = find(), took = () => performance.now() - started;
            // Left to itself, Streamlit first draws a chart hidden.
            const isShown = chart?.querySelector(".trace") && chart.style.visibility !== "hidden";
            if (isShown && chart.data !== old) {
                requestAnimationFrame(() => resolve(took()));
            } else if (took() > 120000) {
                reject(new Error("the chart was not redrawn"));
            } else {
                setTimeout(poll, 10, started);
            }
        };
        const options = { capture: true, once: true };
        document.addEventListener("keydown", () => poll(performance.now()), options);
    });
}"""
# Gets a control ready for some turn, and gives the key press that commits it.
Move: TypeAlias = Callable[[Visitor, int], Callable[[], None]]


def typed(label: str, value: Callable[[int], object]) -> Move:
    def prepare(visitor: Visitor, turn: int) -> Callable[[], None]:
        box = visitor.page.get_by_label(label, exact=True)
        box.fill(str(value(turn)))
        return lambda: box.press("Enter")

    return prepare


def slid(label: str) -> Move:
    return lambda visitor, turn: (
        lambda: visitor.slider(label).press("ArrowRight" if turn % 20 < 10 else "ArrowLeft")
    )


def chosen(label: str, options: list[str]) -> Move:
    def prepare(visitor: Visitor, turn: int) -> Callable[[], None]:
        box = visitor.page.get_by_role("combobox", name=label, exact=True)
        box.click()
        box.fill(options[turn % len(options)])
        box.press("ArrowDown")
        return lambda: box.press("Enter")

    return prepare


class Timing(NamedTuple):
    """Medians. The server's CPU is the figure to trust on a busy machine."""

    wall_s: float
    server_s: float

    def over(self, other: "Timing") -> str:
        return f"{self}; {self.wall_s / other.wall_s:.2f} times {other}"

    def __str__(self) -> str:
        return f"{self.wall_s:.2f} s (server {self.server_s:.2f})"


def median(timings: Sequence[Timing]) -> Timing:
    return Timing(*map(statistics.median, zip(*timings, strict=True)))


@dataclass(frozen=True)
class Click:
    """A page, and a move on it that asks for something not yet computed."""

    address: str
    move: Move
    # The bare page's control of this kind is moved beside it.
    control: Literal["input", "slider", "menu"] = "input"

    def once(self, visitor: Visitor, server: Server, turn: int) -> Timing:
        press = self.move(visitor.settle(), turn)
        visitor.page.evaluate(_WATCH)
        before_s = cpu_s(server, workers=False)
        press()
        wall_s = visitor.page.evaluate("window.redrawn") / 1000
        visitor.settle()
        return Timing(wall_s, cpu_s(server, workers=False) - before_s)

    def timed(self, visitor: Visitor, server: Server, turns: int = 9) -> Timing:
        return in_turn([(self, visitor, server)], turns)[0]


def in_turn(sides: Sequence[tuple[Click, Visitor, Server]], turns: int) -> list[Timing]:
    """Each side moves once a turn, so that all meet the same swings in the machine's speed."""
    for click, visitor, _ in sides:
        visitor.open(click.address)
    found = [
        [click.once(who, server, turn) for click, who, server in sides] for turn in range(turns)
    ]
    return [median(side) for side in zip(*found, strict=True)]


_NAMES = ("Pacoima", "Corralitos", "El Centro", "China Lake", "Christmas", "Tower")
CLICKS = {
    "Records": Click("records?record=none&demo=1", typed("Find", lambda turn: _NAMES[turn % 6])),
    "Earthquake": Click(
        "earthquake", chosen("Colour by", ["PGV", "SI value", "PGA", "Long-period"]), "menu"
    ),
    "Sites": Click("sites", chosen("Measure", ["PGV", "SI value", "PGA", "JMA"]), "menu"),
    "Compare": Click("compare?cmp.tab=spectra", typed("Damping (%)", lambda turn: 5.5 + turn / 10)),
    "Correction": Click(
        "correction?fix=band-pass",
        typed("High-pass corner (Hz)", lambda turn: round(0.11 + turn / 500, 3)),
    ),
    "Direction": Click("direction?dir.tab=axis", slid("Axis (° clockwise)"), "slider"),
    "Attenuation": Click("attenuation?att.tab=distance", slid("Magnitude"), "slider"),
    "Coherence": Click("coherence", typed("Window from (s)", lambda turn: 5 + turn / 50)),
    "Synthetic waves": Click("synthetic", typed("Seed", lambda turn: turn + 2)),
    "Trigger map": Click("trigger-map", slid("Magnitude"), "slider"),
    "Soil column": Click("soil", typed("Scale to a peak of (gal)", lambda turn: 200 + turn)),
}


@contextmanager
def visit(browser: Browser, url: str = "") -> Iterator[Visitor]:
    """With nothing cached, and without the tests' watch on requests, which slows each of them."""
    visitor = Visitor.arrive(browser, url, locale="en-US")
    visitor.page.context.unroute_all()
    visitor.page.set_default_timeout(600_000)
    try:
        yield visitor
    finally:
        visitor.page.context.close()


def processes(server: Server, *, workers: bool = True) -> list[psutil.Process]:
    own = psutil.Process(server.pid)
    return [own, *own.children()] if workers else [own]


def cpu_s(server: Server, *, workers: bool = True) -> float:
    total = 0.0
    for process in processes(server, workers=workers):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[: 4 if workers else 2])
    return total


def memory_mb(server: Server, *, workers: bool = True) -> float:
    total = 0
    for process in processes(server, workers=workers):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 1e6


def wait_until_quiet(server: Server) -> None:
    """Until the server and its workers have been idle for some seconds."""
    before_s = -1.0
    while cpu_s(server) - before_s > 0.2:
        before_s = cpu_s(server)
        time.sleep(4)


def compile_as_installed() -> None:
    for folder in ("core", "pages"):
        compileall.compile_dir(ROOT / folder, quiet=1)
