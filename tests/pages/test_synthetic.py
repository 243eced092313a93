import pytest

from core.demo.bundled import real_records
from core.synthesis.making import make_suite
from pages.server.cache import cached
from tests import writers
from tests.pages.session import check, control, loaded, visit, words

# Three samples of the second wave, as the first release drew it for each of these links.
RELEASED = {
    "duration=20&seed=3&count=2&scale=unit": (-0.237549714, -0.366659781, 0.0969408253),
    "preset=paper&seed=7": (0.0117054209, -0.117343658, -0.277196323),
    "group=hand&records=el-centro,pacoima&duration=14&seed=5&count=2&scale=pga&norm=peak&window=2"
    "&dt=0.02": (58.7529201, 82.2097972, 82.6177046),
    "group=near&near=60&duration=40&seed=2&count=2&scale=scenario": (
        -66.5919287,
        -49.9010794,
        -3.50252001,
    ),
}


def opened(link, library=None):
    settings = dict(f"syn.{one}".split("=") for one in link.split("&"))
    return visit("syn", settings, library)


def added(app):
    next(button for button in app.button if "library" in button.label).click().run()
    return sorted(app.session_state["library"].uploads.values(), key=lambda one: one.name)


@pytest.mark.parametrize("link", RELEASED)
def test_a_released_link_gives_the_released_waves(link):
    wave = added(opened(link))[1].series("h1")
    found = wave[[wave.size // 8, wave.size // 4, wave.size // 2]]
    assert found == pytest.approx(RELEASED[link], rel=1e-7)


def test_a_suite_joins_the_library_labelled_synthetic():
    app = opened("count=2&duration=10")
    titles = [one.title for one in added(app)]
    assert "2 synthetic waves from seed 1" in words(app)
    assert titles == [f"Wave 00{k} · Suite of seed 1 (synthetic)" for k in (1, 2)]


def test_own_records_take_over_from_the_demo_and_a_mix_is_named():
    own = loaded(**{"mine.AT2": writers.write("at2", writers.shaking(1500)).decode()})
    (record,) = own.uploads.values()
    for link in ("count=1", "source=record&scale=unit"):
        app = opened(link, own)
        assert record.name in words(app) and "demo's" not in words(app)
    mixed = {"demo": "1", "syn.set": "all", "syn.count": "1", "syn.duration": "20"}
    assert "the demo's, and not yours" in words(visit("syn", mixed, own))


def test_the_page_states_the_band_the_misfit_and_what_falls_short():
    text = words(opened("scale=very-rare&count=1&duration=20"))
    for part in ("from 0.1 to 10 s", "Periods within 10 %", "60 s", "too short", "energy"):
        assert part in text


def test_a_designers_pairs_are_matched_once_whatever_is_then_shown():
    app = opened("source=record&records=el-centro,pacoima")
    assert "2 recorded pairs, matched to Road bridge, Level 2 Type II" in words(app)
    before = cached.misses
    check(control(app, "syn.unit").set_value("g").run())
    app.session_state["view"]["syn.tab"] = "waves"
    assert "Phase kept" in words(check(app.run())) and cached.misses == before


@pytest.mark.parametrize("source", ["record", "synthetic"])
def test_the_headline_and_the_waves_are_the_public_calls(source):
    settings = {"source": source, "duration_s": 20, "count": 1, "match": False}
    suite = make_suite(real_records()["pacoima"], "1461-rare", **settings)
    link = "group=hand&records=pacoima&scale=rare&fit=scale&duration=20&count=1"
    app = opened(f"source={source}&{link}")
    assert app.metric[1].value == f"{min(check.least_ratio for check in suite.checks()):.2f}"
    assert (added(app)[0].series("h1") == suite.motions[0].acc_gal[0]).all()


def test_shallow_and_deep_groups_are_set_side_by_side():
    assert len(opened("tab=groups&duration=16&count=1").metric) == 2


def test_it_opens_on_waves_to_design_with_and_hides_idle_controls():
    assert "with a peak velocity of 50.0 cm/s, made to shake like" in words(opened("count=2"))
    assert not opened("tab=paper").sidebar.selectbox


def test_records_open_on_the_strongest_and_follow_the_ticks_on_every_visit():
    app = opened("source=record&scale=pgv")
    assert control(app, "syn.records").value == ["pacoima", "ridgecrest-ccc", "corralitos"]
    for ticked in ("el-centro", "corralitos"):
        app.session_state["view"]["rec.selected"] = ticked
        assert control(check(app.run()), "syn.records").value == [ticked]


def test_a_buildings_set_is_one_choice():
    app = opened("source=building&tab=checks")
    table = app.dataframe[0].value
    assert table["Meets the target"].tolist()[:3] == ["yes"] * 3 and "60 s" not in words(app)
    assert table["PGV (cm/s)"].tolist()[3:] == [50] * 3
