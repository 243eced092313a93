"""Drives a page through its controls, as their own callbacks would."""

import re

import numpy as np
import streamlit as st

from core import Recipe
from core.io.source import Source
from core.project.library import ALL_RECORDS, Library
from pages.ui import controls
from tests import writers
from tests.pages.session import check, visit

_OPTIONS_TRIED = 12
# These menus are one control under many names, which is tried in full as that of PGA.
_A_MEASURES_COLUMN = re.compile(r"\.table\.(pg[vd]|jma|[\d.]+)(\.|$)")
# Each change of a target matches every wave afresh.
_LIGHTER = {
    "soi": {"syn.count": "2"},
    "syn": {"syn.count": "2", "syn.duration": "12", "syn.scale": "unit", "syn.fit": "scale"},
}
KINDS = {
    "demo": {},
    "empty": {"demo": "0"},
    "one component": {"demo": "0"},
    "own files": {
        "demo": "0",
        "coh.array": "own",
        "att.data": "table",
        "map.stations": "table",
        "syn.near": "100",
    },
}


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


def library_of(kind):
    library = Library()
    if kind == "one component":
        list(library.load([Source("one.AT2", writers.write("at2", writers.shaking(1500)))]))
    if kind == "own files":
        list(library.load(own_files()))
    return library


def views_of(options):
    """The slugs of a page's views, however they are grouped into tabs."""
    return [view for slug, one in options.items() for view in getattr(one, "views", [slug])]


def _some(options):
    slugs = list(options)
    spread = np.linspace(0, len(slugs) - 1, _OPTIONS_TRIED).round().astype(int)
    return [slugs[k] for k in np.unique(spread)] if slugs else []


# For each kind of control, the texts at its extremes.
_EXTREMES = {
    "tabs": lambda options, *a, **k: views_of(options),
    "choice": lambda _, options, *a, **k: _some(options),
    "choices": lambda _, options, *a, **k: ["", ",".join(_some(options))],
    "toggle": lambda *a, **k: ["0", "1"],
    "text": lambda *a, **k: ["(", "a"],
    "steps": lambda _, default, options, **k: [str(options[0]), str(options[-1])],
    "slider": lambda _, default, low, high, *a, **k: [str(low), str(high)],
    "optional_number": lambda _, default, low, high, *a, **k: (
        [str(low), str(high)] + [""] * k.get("blank", True)
    ),
}


class Walk:
    """`offered` is each control on screen: its binding, its extremes and all its options.

    `also` names, for a control, slugs to try besides its extremes.
    """

    def __init__(self, page, kind, monkeypatch, inspect=lambda app: None, also=None, start=None):
        self.offered, self.met, self.inspect = {}, {}, inspect
        self.tab_count, self._page = 0, page
        self._pending, self._also = [], also or {}
        for name in _EXTREMES:
            self._spy(name, monkeypatch)
        self._store_before_each_run(monkeypatch)
        self.library = library_of(kind)
        self.app = visit(page, KINDS[kind] | _LIGHTER.get(page, {}) | (start or {}), self.library)
        inspect(self.app)

    def _spy(self, name, monkeypatch):
        original = getattr(controls, name)

        def recording(key, *args, **kwargs):
            result = original(key, *args, **kwargs)
            binding = controls._binding(key)
            if self._page == "soi" and binding.key.startswith("syn."):  # walked on their own page
                return result
            options = next((arg for arg in args[:2] if isinstance(arg, dict)), {})
            texts = _EXTREMES[name](*args, **kwargs)
            if (
                name == "choice"
                and len(also := self._also.get(binding.key, "").split()) <= 2 * _OPTIONS_TRIED
            ):
                texts = list(dict.fromkeys([*texts, *(slug for slug in also if slug in options)]))
            if _A_MEASURES_COLUMN.search(binding.key):
                texts = [texts[0], texts[-1]]
            self.offered[binding.key] = binding, texts
            self.tab_count = max(self.tab_count, len(options) * (name == "tabs"))
            self.met.setdefault(binding.key, set()).update(views_of(options))
            return result

        monkeypatch.setattr(controls, name, recording)

    def _store_before_each_run(self, monkeypatch):
        original = st.navigation

        def navigation(*args, **kwargs):
            while self._pending:
                self._pending.pop()()
            return original(*args, **kwargs)

        monkeypatch.setattr(st, "navigation", navigation)

    def set(self, binding, text):
        self._pending.append(lambda: binding.store(text))
        self.offered.clear()
        self.inspect(check(self.app.run(), validate=binding.key.endswith(".tab")))

    def explore(self, tried, *, again=False):
        """Each new control to each extreme, and then whatever that brings into view.

        With `again`, a control is walked under every setting that shows it, and not just the first.
        """
        fresh = {key: entry for key, entry in self.offered.items() if key not in tried}
        tried = set(tried) if again else tried
        tried.update(fresh)
        before = dict(self.app.session_state["view"]), dict(self.library.recipes)
        for binding, texts in fresh.values():
            for text in texts:
                self._restore(*before)
                self.set(binding, text)
                self.explore(tried, again=again)
        self._restore(*before)

    def _restore(self, view, recipes):
        self.app.session_state["view"] = dict(view)
        if self.library.recipes != recipes:
            self.library.set_recipe_for_all(recipes.get(ALL_RECORDS, Recipe()))
            for record_id in self.library.recipes.keys() | recipes.keys():
                self.library.set_recipe(
                    [record_id], recipes.get(record_id, recipes.get(ALL_RECORDS, Recipe()))
                )
