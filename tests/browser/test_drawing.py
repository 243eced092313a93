"""A chart in a real window."""

import pytest

from tests.browser.helpers import plot_area

WIDTHS = """chart => [chart._fullLayout.width, chart.closest(".stPlotlyChart").offsetWidth]"""


@pytest.mark.slow
def test_a_chart_follows_the_window_the_whole_screen_and_the_theme(server, arrive):
    visitor = arrive(server, "attenuation?att.tab=distance")
    page, chart = visitor.page, visitor.page.locator(".js-plotly-plot").first
    usual, around = chart.evaluate(WIDTHS)
    assert usual == pytest.approx(around, abs=1)

    page.set_viewport_size({"width": 1200, "height": 768})
    visitor.settle()
    assert chart.evaluate(WIDTHS) == pytest.approx([usual - 166] * 2, abs=1)

    chart.hover()
    page.get_by_role("button", name="Fullscreen").first.click()
    assert plot_area(visitor.settle(), "curves")["width"] > usual - 166
    page.keyboard.press("Escape")

    paper = "chart => chart._fullLayout.paper_bgcolor"
    light = chart.evaluate(paper)
    page.emulate_media(color_scheme="dark")
    visitor.settle()
    assert chart.evaluate(paper) != light
