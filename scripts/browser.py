"""Start Yure and drive it in headless Chromium: for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any
from urllib.error import HTTPError

from playwright.sync_api import Browser, Locator, Page, Route, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
_QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Notes the last input, traffic and drawing, and whether the server has yet to answer.
_LISTEN = """
    window.stirred = {at: 0, asked: false};
    const stir = (asked) => (window.stirred = {at: performance.now(), asked});
    for (const name of ["keyup", "pointerup", "change"])
        addEventListener(name, () => stir(stirred.asked), true);
    window.drawnAt = 0;
    new MutationObserver(() => (window.drawnAt = performance.now()))
        .observe(document, {childList: true, subtree: true});
    window.WebSocket = class extends WebSocket {
        constructor(...all) {
            super(...all);
            for (const name of ["message", "close"]) this.addEventListener(name, () => stir(false));
        }
        send(data) { stir(true); super.send(data); }
    };
"""
# Some controls hold a change back for a moment, so a shorter calm proves nothing.
_SETTLED = """since => {
    const calm_ms = performance.now() - Math.max(stirred.at, since);
    if (calm_ms < (stirred.asked ? 5000 : 260) || performance.now() - drawnAt < 120) return false;
    const app = document.querySelector("[data-testid=stApp]");
    const charts = [...document.querySelectorAll("[data-testid=stPlotlyChart]")];
    return app?.dataset.testScriptState === "notRunning" && document.querySelector("h3")
        && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")
        && charts.every((chart) => chart.querySelector(".js-plotly-plot")?._fullData);
}"""
_TRACES = """chart => chart._fullData.map(
    ({name, x, y}) => ({name, x: [...(x ?? [])], y: [...(y ?? [])]})
)"""


def find_chromium() -> str | None:
    names = (os.environ.get("YURE_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(
    command: Sequence[str] = (sys.executable, "-m", "streamlit", "run", "dashboard.py"),
    cwd: Path = ROOT,
    env: Mapping[str, str] | None = None,
    log: IO[bytes] | int = subprocess.DEVNULL,
    port: int | None = None,
) -> Iterator[Server]:
    """A server with a store of its own, unless `env` names one. A `port` serves a restart."""
    port = port or free_port()
    store = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    env = {**os.environ, "YURE_STORE": store.name, **(env or {})}
    flags = ["--server.port", str(port), "--server.headless", "true"]
    process = subprocess.Popen([*command, *flags], cwd=cwd, env=env, stdout=log, stderr=log)
    url, direct = (
        f"http://127.0.0.1:{port}",
        urllib.request.build_opener(urllib.request.ProxyHandler({})),
    )
    try:
        for _ in range(1200):
            try:
                direct.open(f"{url}/_stcore/health", timeout=5).close()
                break
            except HTTPError:  # it is up, and wants a passphrase
                break
            except OSError:
                if process.poll() is not None:
                    raise RuntimeError(
                        f"the server ended with status {process.returncode}"
                    ) from None
                time.sleep(0.05)
        yield Server(url, process.pid)
    finally:
        process.kill()
        process.wait()
        store.cleanup()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


@dataclass
class Visitor:
    """A fresh browser profile. Requests to anywhere but the server are blocked and listed."""

    page: Page
    url: str
    outside: list[str] = field(default_factory=list)

    @classmethod
    def arrive(
        cls, browser: Browser, url: str, size: tuple[int, int] = (1366, 768), **options: Any
    ) -> "Visitor":
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        context.set_default_timeout(60_000)
        context.add_init_script(_LISTEN)
        visitor = cls(context.new_page(), url)

        def block(route: Route) -> None:
            visitor.outside.append(route.request.url)
            route.abort()

        context.route(
            lambda address: not address.startswith((url, "file:", "blob:", "data:")), block
        )
        return visitor

    def open(self, address: str) -> "Visitor":
        self.page.goto(address if "://" in address else f"{self.url}/{address}")
        return self.settle()

    def settle(self) -> "Visitor":
        """Wait until the server has answered, its script has stopped and the charts are drawn."""
        self.page.wait_for_function(
            _SETTLED, arg=self.page.evaluate("performance.now()"), polling=30
        )
        return self

    @property
    def text(self) -> str:
        return self.page.locator("[data-testid=stMain]").inner_text()

    def go(self, title: str) -> "Visitor":
        """By the top bar, or by the menu in it."""
        link = self.page.locator("[data-testid=stTopNavLink]:visible", has_text=title)
        if not link.count():
            self.page.locator("[data-testid=stTopNavSection]:visible").first.click()
            link = self.page.locator("[data-testid=stTopNavPopover] a", has_text=title)
        link.last.click()
        return self.settle()

    def tab(self, name: str) -> "Visitor":
        self.page.get_by_role("tab", name=name, exact=True).click()
        return self.settle()

    def press(self, name: str) -> "Visitor":
        self.page.get_by_role("button", name=name).last.click()
        return self.settle()

    def unfold(self, label: str) -> "Visitor":
        self.page.locator("summary", has_text=label).click()
        return self.settle()

    def fill(self, label: str, value: object) -> "Visitor":
        box = self.page.get_by_label(label, exact=True)
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def choose(self, label: str, option: str) -> "Visitor":
        box = self.page.get_by_role("combobox", name=label, exact=True)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def slider(self, label: str) -> Locator:
        return self.page.get_by_role("slider", name=label)

    def upload(self, name: str, files: Sequence[Path]) -> "Visitor":
        """`name` is the uploader's own: "records", "project", "map-list", ..."""
        box = self.page.locator(f"[class*=st-key-upload-{name}-]")
        before = box.get_attribute("class")
        box.locator("input").set_input_files(files)
        # An uploader replaces itself once it has handed its files over.
        self.page.wait_for_function(
            "name => !document.querySelector(`[class='${name}']`)", arg=before
        )
        self.settle().page.locator(".st-key-reading").wait_for(state="detached")
        return self.settle()

    def download(self, name: str, folder: Path) -> Path:
        with self.page.expect_download() as coming:
            self.page.get_by_role("button", name=name).last.click()
        path = folder / coming.value.suggested_filename
        coming.value.save_as(path)
        return path

    def traces(self, key: str) -> list[dict[str, Any]]:
        """What a chart holds now."""
        return self.page.locator(f".st-key-{key} .js-plotly-plot").evaluate(_TRACES)
