import sys

import pytest

from pages.registry import PAGES
from scripts.browser import Visitor, free_port, serve
from tests import writers
from tests.browser.helpers import plot_area, query

WITH_SLOW_CALLBACKS = """
import time, dashboard
from pages.state import view
touch = view.touch
view.touch = lambda: (time.sleep(2), touch())
dashboard.main()
"""
WITH_A_PAUSE_AFTER_A_CHANGE = """
import time, dashboard
from pages.state import view
change = view.set_recipe
view.set_recipe = lambda *given: (change(*given), time.sleep(2))
dashboard.main()
"""


def test_a_download_is_what_was_typed_without_enter(server, arrive, tmp_path):
    visitor = arrive(server, "direction?dir.tab=axis&record=pacoima")
    for period_s in ("1.25", "2.5"):
        visitor.page.get_by_label("The structure's period (s)", exact=True).fill(period_s)
        assert f"At {period_s} s" in visitor.download("Report", tmp_path).read_text()
    visitor.slider("Axis").press("ArrowRight")
    assert "N1°E" in visitor.download("Report", tmp_path).read_text()


@pytest.mark.slow
def test_a_typed_value_is_kept_when_the_next_click_comes_during_its_callback(arrive, tmp_path):
    with serve([sys.executable, "-c", WITH_SLOW_CALLBACKS]) as server:
        visitor = arrive(server, "direction?dir.tab=axis&record=pacoima")
        field = visitor.page.get_by_label("The structure's period (s)", exact=True)
        field.fill("1.25")
        field.press("Enter")
        visitor.page.wait_for_timeout(200)
        assert "At 1.25 s" in visitor.download("Report", tmp_path).read_text()
        assert field.input_value() == "1.25"


@pytest.mark.slow
def test_a_visitors_own_change_does_not_wake_their_page(arrive):
    with serve([sys.executable, "-c", WITH_A_PAUSE_AFTER_A_CHANGE]) as server:
        visitor, wakes = arrive(server), []

        def listen(socket):
            if "/_yure/live/" in socket.url:
                socket.on("framereceived", lambda run: wakes.append(run))

        visitor.page.on("websocket", listen)
        visitor.open("correction?fix=band-pass").fill("High-pass corner (Hz)", 0.13)
        assert "0.13" in visitor.text
        assert wakes == []


@pytest.mark.slow
def test_a_chart_grows_on_a_tall_screen_and_stacks_on_a_narrow_one(server, arrive):
    visitor, panels = arrive(server, "direction?dir.tab=envelope&dir.damping=x"), []
    for width, height in ((1366, 768), (1920, 1080), (820, 1180)):
        visitor.page.set_viewport_size({"width": width, "height": height})
        panels.append([plot_area(visitor.settle(), "envelope", index) for index in (0, 1)])
    assert "does not fit" in visitor.text
    (left, right), (tall, _), (upper, lower) = panels
    assert left["y"] == right["y"] and tall["height"] > 1.5 * left["height"]
    assert upper["x"] == lower["x"] and upper["y"] + upper["height"] + 60 < lower["y"]


@pytest.mark.slow
def test_the_language_is_the_browsers_then_the_switchs_then_the_links(server, browser):
    visitor = Visitor.arrive(browser, server.url, locale="ja-JP").open("records")
    uploader = visitor.page.locator("[data-testid=stFileUploaderDropzone]").first
    assert "アップロード" in uploader.inner_text() and "per file" not in uploader.inner_text()
    assert visitor.page.locator("[data-testid=stTopNavLink]:visible").count() == len(PAGES)

    assert "What is loaded" in visitor.press("English").text and "Upload" in uploader.inner_text()
    assert visitor.page.locator("[data-testid=stTopNavLink]:visible").count() == len(PAGES)
    visitor.page.locator("[data-testid=stDataFrame]").hover()
    unsafe = visitor.page.locator("button[aria-label='Download as CSV']")
    assert unsafe.count() == 1 and not unsafe.is_visible()
    assert "lang" not in query(visitor) and "Yure 揺れ: explore" in visitor.open("").text
    assert query(visitor.open("?lang=ja").go("ブリーフィング"))["lang"] == "ja"
    visitor.page.context.close()


@pytest.mark.slow
def test_users_text_stays_text_and_keeps_its_look(server, arrive, tmp_path):
    name = "![x](http://example.invalid/y) <b>b</b> :red[z] $x$ 16:10 a@b.jp :+1: -> :material/add:"
    path = tmp_path / "a.csv"
    path.write_text(writers.jma(writers.shaking(1500), site=f"AB1 {name}"), encoding="utf-8")
    visitor = arrive(server, "records").upload("records", [path])
    visitor.page.wait_for_url("**record=ab1-*")
    assert name in " ".join(visitor.settle().go("Direction").text.split())
    assert not visitor.page.locator("[data-testid=stMarkdown] :is(code, a, img, b)").count()
    visitor.page.goto(visitor.download("Report", tmp_path).as_uri())
    assert name in visitor.page.inner_text("body") and visitor.page.locator("img").count() == 0


@pytest.mark.slow
def test_a_page_that_outlives_its_server_keeps_its_view(arrive):
    port = free_port()
    with serve(port=port) as first:
        visitor = arrive(first, "direction?record=pacoima").choose("Record", "Corralitos")
        session = visitor.page.evaluate("yureAddress.data.session")
    with serve(port=port):
        visitor.page.wait_for_function("old => yureAddress.data.session !== old", arg=session)
        assert "Corralitos" in visitor.settle().text and query(visitor)["record"] == "corralitos"
