import re
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from core import Recipe, directional_ratios
from core.demo.bundled import real_records
from core.io.source import Source
from core.project.workspace import Workspace
from pages.common import report, show, state, tour
from pages.common.cache import Cache, cached
from pages.registry import PAGES
from tests import writers
from tests.pages.session import charts, check, control, visit, words


def loaded(*paths, **texts):
    workspace = Workspace()
    sources = [Source(path.name, path.read_bytes()) for path in paths]
    list(workspace.load(sources + [Source(name, text.encode()) for name, text in texts.items()]))
    return workspace


def address(app, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state, "workspace", lambda: app.session_state["workspace"])
        return dict(parse_qsl(state.query(), keep_blank_values=True))


@pytest.mark.parametrize("page", [page for page in PAGES if page != "home"])
def test_a_page_opens_on_a_result_and_computes_it_once(page):
    app = visit(page)
    assert charts(app) and len(app.metric) >= 3
    misses = cached.misses
    assert charts(visit(page)) == charts(app.run())
    assert cached.misses == misses


def test_a_link_carries_every_kind_of_control_of_every_page(monkeypatch):
    app = visit("cor")
    control(app, "record").set_value("pacoima").run()
    control(app, "fix.preset").set_value("band-pass").run()
    control(app, "fix.low_pass_hz").set_value(None).run()
    control(app, "fix.high_pass_hz").set_value(0.35).run()
    control(app, "cor.component").set_value("ud").run()
    assert "already been corrected" in words(app)
    views = {"cor": charts(app)}
    app.switch_page("attenuation/page.py").run()
    control(app, "att.m").set_value(5.5).run()
    control(app, "att.km").set_value(200.0).run()
    control(app, "att.laws").set_value(["kanno"]).run()
    views["att"] = charts(control(app, "att.fit").set_value(True).run())
    link = address(app, monkeypatch)
    assert link == {
        "record": "pacoima",
        "fix.pacoima": "band-pass~hp_0.35~lp_",
        "cor.component": "ud",
        "att.m": "5.5",
        "att.km": "200",
        "att.laws": "kanno",
        "att.fit": "1",
    }
    assert {page: charts(visit(page, link)) for page in views} == views


def test_a_link_to_what_the_visitor_lacks_says_so():
    assert "record gone-12345678, which you do not have" in words(
        visit("dir", {"record": "gone-12345678"})
    )
    assert "table gone, which you do not have" in words(
        visit("att", {"att.data": "table", "att.table": "gone"})
    )


def test_a_garbled_link_still_opens():
    app = visit(
        "map", {"map.m": "99", "map.view": "1,2", "map.tab": "?", "fix": "auto~x_1", "other": "1"}
    )
    assert control(app, "map.m").value == 7.3 and charts(app)


def test_each_record_has_its_own_correction_and_later_pages_say_which():
    app = visit("cor", {"record": "sim-smac", "fix.sim-smac": "smac-long-period"})
    assert "Toki" in words(app.switch_page("direction/page.py").run())
    assert "Toki's SMAC" not in words(control(app, "record").set_value("corralitos").run())
    app.switch_page("correction/page.py").run()
    control(app, "record").set_value("sim-smac").run()
    next(button for button in app.button if "Reset" in button.label).click().run()
    assert app.session_state["workspace"].recipes == {}


def test_one_component_is_corrected_but_not_rotated():
    workspace = loaded(one=writers.at2(writers.shaking()[0]))
    assert charts(visit("cor", {"cor.tab": "response"}, workspace))
    assert "two horizontal components" in words(visit("dir", workspace=workspace))
    assert (
        "two horizontal"
        in visit("dir", {"dir.tab": "library"}, workspace).dataframe[0].value.Why[0]
    )


def test_calibration_against_an_uploaded_jma_record():
    from core.demo import smac

    text = "time,NS\n" + "".join(
        f"{k * 0.01:.2f},{10 * cm:.5f}\n" for k, cm in enumerate(smac.jma_displacement_cm("h2"))
    )
    settings = {"record": "sim-smac", "cor.component": "h2", "cor.tab": "level"}
    built_in = re.search(r"level is [\d.]+ gal", words(visit("cor", settings)))[0]
    app = visit("cor", settings)
    next(box for box in app.file_uploader if "JMA" in box.label).upload(
        "jma.csv", text.encode()
    ).run()
    assert "does not state its unit" in words(app)
    assert f"Against the JMA 1× record the {built_in}" in words(
        control(app, "cor.jma.unit").set_value("mm").run()
    )


def test_nga_west2_fits_unedited_and_says_what_it_left_out(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    app = visit("att", {"att.data": "table", "att.tab": "fit"}, loaded(path))
    missing = (pd.read_csv(path)["PGA (g)"] == -999).sum()
    assert f"{missing} left out: {missing} with no value" in words(app) and "RotD50" in words(app)
    assert len(app.dataframe[0].value) == 10
    assert "does not match" in words(visit("att", {"att.data": "table"}, loaded(path)))


def test_a_view_that_needs_spectra_gets_them_for_every_record():
    table = visit("rec", {"rec.columns": "sa-composed"}).dataframe[0].value
    expected = directional_ratios(*real_records()["pacoima"].horizontal_pair(), 0.01, [1.0])
    found = table.set_index("Record")["SA 1 s (gal)"]
    assert found["Pacoima Dam"] == pytest.approx(expected.sa_composed_gal[0])
    assert found.notna().all()
    assert visit("rec", {"rec.columns": "intensity"}).dataframe[0].value["SI (cm/s)"].notna().all()
    assert len(visit("att", {"att.tab": "fit"}).dataframe[0].value) == 22
    assert "77 rows are used" in words(visit("att", {"att.measure": "0.5"}))


def test_the_doubtful_row_and_extrapolation_are_noted():
    text = words(visit("att", {"att.measure": "pgd", "att.m": "9"}))
    assert "probably misprinted" in text and "so it is extrapolated" in text


def test_big_tables_keep_figures_light():
    rng = np.random.default_rng(0)
    columns = {
        "station": [f"A rather long station name {k}" for k in range(20_000)],
        "lat": rng.uniform(31, 39, 20_000),
        "lon": rng.uniform(130, 142, 20_000),
    }
    columns |= {
        "M": rng.uniform(5, 8, 20_000).round(1),
        "distance": rng.uniform(5, 300, 20_000),
        "pga_gal": rng.uniform(1, 300, 20_000),
    }
    workspace = loaded(big=pd.DataFrame(columns).to_csv(index=False))
    workspace.settings |= {"att.data": "table", "map.stations": "table", "map.data": "table"}
    for page, tab in (
        ("att", "distance"),
        ("att", "residuals"),
        ("map", "map"),
        ("map", "observed"),
        ("map", "refit"),
    ):
        assert charts(visit(page, {f"{page}.tab": tab}, workspace))


def test_a_suite_joins_the_library_labelled_synthetic():
    app = visit("syn", {"syn.count": "3"})
    next(button for button in app.button if "library" in button.label).click().run()
    names = check(app.switch_page("records/page.py").run()).dataframe[0].value.Record
    assert names[:3].tolist() == [f"Wave 00{k} (synthetic)" for k in (1, 2, 3)]


@pytest.mark.parametrize(
    ("number", "claim"),
    [
        (1, "was 3,627"),
        (2, "“Zero line” comes closest"),
        (3, "is 26 % stronger"),
        (4, "All 182 rows"),
        (5, "44 % coherent"),
        (6, "Simulated event"),
        (7, "richer in high"),
        (8, "out to 179 km"),
    ],
)
def test_each_stop_of_the_tour_makes_its_point(number, claim):
    stop = tour.STOPS[number - 1]
    app = visit(stop.page, stop.settings)
    assert charts(app)
    assert claim in words(app) + " ".join(metric.proto.delta_description for metric in app.metric)


def test_resetting_the_demo_keeps_ones_own_work():
    workspace = loaded(a=writers.jma(writers.shaking()))
    (own,) = workspace.uploads
    workspace.settings["map.m"] = "5"
    workspace.set_recipe_for_all(Recipe("zero-line"))
    workspace.edit([real_records()["pacoima"], workspace.uploads[own]], {"event.magnitude": 5.0})
    workspace.remove(["el-centro"])
    visit("home", workspace=workspace).button[0].click().run()
    assert (workspace.settings, workspace.hidden, list(workspace.edits)) == ({}, set(), [own])
    assert workspace.recipes == {own: Recipe("zero-line")}


def test_the_cache_sees_one_changed_sample_and_stays_bounded():
    cache, samples = Cache(budget_bytes=20 * 10**6), np.zeros(1_000_000)
    for peak in (1, 2, 3, 4):
        samples[777_777] = peak
        assert cache(np.copy, samples).max() == peak
    assert (cache.misses, cache.size_bytes < 20 * 10**6) == (4, True)
    cache(np.copy, samples.copy())
    assert cache.misses == 4


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("a ![x](y) b", "a ` ![x](y) ` b"),
        ("r_a is 5 %", "r_a is 5 %"),
        ("1. x", "1\\. x"),
        ("- x", "\\- x"),
        ("`x` :red[y]", "`` `x` `` ` :red[y] `"),
    ],
)
def test_text_cannot_act_as_markdown(text, markdown):
    assert show.literal(text) == markdown


def test_a_report_escapes_users_text():
    name = "</script><img src=x>"
    workspace = loaded(a=writers.jma(writers.shaking(), site=f"AB1 {name}"))
    page = report.as_html(
        visit("att", {"att.m": "6.2"}, workspace).session_state["transcript"]
    ).decode()
    assert "<img src=x>" not in page and "&lt;img src=x&gt;" in page
    assert all(heading in page for heading in ("Settings", "Data", "Sources", "Range and limits"))
