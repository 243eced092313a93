"""Every view and every control of every page: on the demo, at extremes, and at random."""

import json
import re

import numpy as np
import pytest

from pages.registry import PAGES
from pages.state import old_views
from tests.pages import pseudo
from tests.pages.session import charts, check
from tests.pages.walk import KINDS, Walk
from tests.test_promises import SAVED

RELEASED, MOVED = {}, ("cmp.station", "cmp.window", "cmp.bandwidth")
for listing in sorted(SAVED.glob("link-parameters-*.json")):
    for walked, settings in json.loads(listing.read_text()).items():
        if "cmp.tab" in settings:  # site ratios have moved, which test_old_views.py follows
            settings["cmp.tab"] = re.sub("borehole|hv", "", settings["cmp.tab"])
            settings = {key: slugs for key, slugs in settings.items() if key not in MOVED}
        known = RELEASED.setdefault(walked, {})
        known |= {key: f"{known.get(key, '')} {slugs}" for key, slugs in settings.items()}
# These list what the user has loaded, and the demo loads nothing.
EMPTY_ON_THE_DEMO = {"rec": ("problems", "tables")}
# Left to the slow tests, whose walk of the demo takes in all of the quick one.
LONG_WALKS = ("syn", "cor", "att", "coh", "cmp", "eqk", "sit", "soi", "dir")


@pytest.mark.parametrize("page", [page for page in PAGES if PAGES[page].is_result])
def test_every_view_draws_its_result_on_the_demo(page, monkeypatch):
    walk = Walk(page, "demo", monkeypatch)
    binding, views = walk.offered.get(f"{page}.tab", (None, [None]))
    for view in views:
        if view:
            walk.set(binding, view)
        if view not in EMPTY_ON_THE_DEMO.get(page, ()):
            assert not [info.value for info in walk.app.info], view
            assert charts(walk.app) or walk.app.dataframe or walk.app.main.get("form"), view
    assert walk.tab_count <= 5


@pytest.mark.parametrize(
    ("page", "kind", "again"),
    [
        *((page, "demo", False) for page in PAGES if page not in LONG_WALKS),
        *(
            pytest.param(page, kind, kind == "demo", marks=pytest.mark.slow)
            for kind in KINDS
            for page in PAGES
        ),
    ],
)
def test_extremes_in_a_pseudo_language(page, kind, again, monkeypatch):
    pseudo.speak(monkeypatch)
    english, released = set(), RELEASED.get(f"{page}, {kind}", {})
    also = RELEASED.get(f"{page}, demo", {}) | released
    # These open elsewhere now, and some released settings are reached only from where they did.
    start = old_views.upgraded(page, {}, 2)[1] if again and page in ("att", "coh") else {}
    walk = Walk(
        page, kind, monkeypatch, lambda app: english.update(pseudo.bypasses(app)), also, start
    )
    walk.explore(set(), again=again)
    for key, slugs in released.items():
        assert key in walk.met and set(slugs.split()) <= walk.met[key], f"links to {key} break"
    assert not english, "These bypass the catalogue:\n" + "\n".join(sorted(english))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("page", PAGES)
def test_random_combinations(page, kind, monkeypatch):
    walk, rng = Walk(page, kind, monkeypatch), np.random.default_rng(7)
    for _ in range(20 if page == "syn" else 60):  # its matching takes seconds a step
        if entries := [entry for entry in walk.offered.values() if entry[1]]:
            tabs = [entry for entry in entries if entry[0].key.endswith(".tab")]
            binding, texts = (
                tabs[0] if tabs and rng.random() < 0.3 else entries[rng.integers(len(entries))]
            )
            walk.set(binding, texts[rng.integers(len(texts))])
    check(walk.app.run())
