"""Every control of every tab, at its extremes and in random combinations."""

import json

import numpy as np
import pytest

from core.io.source import Source
from core.project.library import Library
from pages.common import controls
from pages.registry import PAGES
from tests import writers
from tests.pages.session import charts, check, visit
from tests.test_promises import SAVED

ANALYSES = [page for page in PAGES if page not in ("home", "rec")]
_OPTIONS_TRIED = 12
RELEASED = json.loads((SAVED / "link-parameters-1.json").read_text())


def own_files():
    """An event at four sensors, one of them dead and one in counts, and a table of each kind."""
    for number in range(4):
        rows = writers.shaking(2000, number) * (number != 2)
        yield Source(f"{number}.csv", writers.jma(rows, site=f"S0{number}").encode())
    yield Source("counts", writers.seismic(writers.shaking(2000), station="S04"))
    tables = {
        "layout": "name,x,y,depth\nS00,0,0,0\nS01,20,0,0\nS02,0,35,0\nS03,0,0,0\nS04,9,9,5\n",
        "peaks": "name,lat,lon,M,distance,pga (gal)\nA,35,135,6,0,90\nB,35,136,6,30,0\n"
        "C,34,135,7,50,30\nD,NA,NA,5,9,1e9\nE,34,134,8,99,40\n",
        "target": "period,sa (g)\n0,0.3\n0.2,0.8\n4,0.1\n",
    }
    yield from (Source(f"{name}.csv", text.encode()) for name, text in tables.items())


def library(kind):
    library = Library(settings={} if kind == "demo" else {"demo": "0"})
    if kind == "one component":
        list(library.load([Source("one.AT2", writers.write("at2", writers.shaking(1500)))]))
    if kind == "own files":
        list(library.load(own_files()))
        library.settings |= {
            "coh.array": "own",
            "att.data": "table",
            "map.stations": "table",
            "syn.near": "100",
        }
    return library


@pytest.fixture
def offered(monkeypatch):
    """For each control drawn: how to set it, the texts at its extremes, and its options."""
    seen = {}

    def spy(name, texts):
        original = getattr(controls, name)

        def recording(key, *args, **kwargs):
            result = original(key, *args, **kwargs)
            binding = controls._binding(key)
            options = next((arg for arg in args[:2] if isinstance(arg, dict)), {})
            seen[binding.key] = binding, texts(*args, **kwargs), list(options)
            return result

        monkeypatch.setattr(controls, name, recording)

    def some(options):
        slugs = list(options)
        return [
            slugs[k]
            for k in np.unique(np.linspace(0, len(slugs) - 1, _OPTIONS_TRIED).round().astype(int))
        ]

    spy("tabs", lambda options, *_: list(options))
    spy("choice", lambda _, options, *a, **k: some(options))
    spy("choices", lambda _, options, *a, **k: ["", ",".join(some(options))])
    spy("toggle", lambda *a, **k: ["0", "1"])
    spy("text", lambda *a, **k: ["(", "a"])
    spy("steps", lambda _, default, options, **k: [str(options[0]), str(options[-1])])
    spy("slider", lambda _, default, low, high, *a, **k: [str(low), str(high)])
    spy(
        "optional_number",
        lambda _, default, low, high, *a, **k: [str(low), str(high)] + [""] * k.get("blank", True),
    )
    return seen


class Driver:
    def __init__(self, page, kind, offered, monkeypatch):
        self.offered, self.library = offered, library(kind)
        self.app = visit(page, library=self.library)
        self.monkeypatch, self.met = monkeypatch, {}

    def set(self, binding, text):
        """As the control's own callback would, and then run the page again."""
        with self.monkeypatch.context() as patch:
            patch.setattr("pages.common.state.library", lambda: self.library)
            patch.setattr("streamlit.session_state", type("State", (), {})())
            binding.store(text)
        self.offered.clear()
        check(self.app.run(), validate=binding.key.endswith(".tab"))

    def explore(self, tried):
        """Each new control to each extreme, and then whatever that brings into view."""
        fresh = {key: entry for key, entry in self.offered.items() if key not in tried}
        tried |= fresh.keys()
        for binding, texts, options in fresh.values():
            self.met[binding.key] = options
            settings, recipes = dict(self.library.settings), dict(self.library.recipes)
            for text in texts:
                self.library.settings, self.library.recipes = dict(settings), dict(recipes)
                self.set(binding, text)
                self.explore(tried)
            self.library.settings, self.library.recipes = settings, recipes


@pytest.mark.parametrize("kind", ["demo", "empty", "one component", "own files"])
@pytest.mark.parametrize("page", ["rec", *ANALYSES])
def test_extremes_and_random_combinations(page, kind, offered, monkeypatch):
    driver = Driver(page, kind, offered, monkeypatch)
    assert charts(driver.app) or driver.app.info
    driver.explore(set())
    for key, slugs in RELEASED.get(f"{page}, {kind}", {}).items():
        assert set(slugs.split()) <= set(driver.met[key]), f"links that set {key} would break"
    check(driver.app.run())
    rng = np.random.default_rng(7)
    for _ in range(60 if offered else 0):
        entries = list(offered.values())
        tabs = [entry for entry in entries if entry[0].key.endswith(".tab")]
        binding, texts, _ = (
            tabs[0] if tabs and rng.random() < 0.3 else entries[rng.integers(len(entries))]
        )
        driver.set(binding, texts[rng.integers(len(texts))])
