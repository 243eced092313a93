import pytest

from tests.browser.helpers import drag, plot_area, query

_AT = """(chart, [name]) => {
    const trace = chart._fullData.find((one) => one.text?.some?.((text) => text.startsWith(name)));
    const k = trace.text.findIndex((text) => text.startsWith(name));
    return [chart._fullLayout.xaxis.d2p(trace.x[k]), chart._fullLayout.yaxis.d2p(trace.y[k])];
}"""


def click_station(visitor, name):
    box = plot_area(visitor, "map")
    x, y = visitor.page.locator(".st-key-map .js-plotly-plot").evaluate(_AT, [name])
    visitor.page.mouse.click(box["x"] + x, box["y"] + y)
    visitor.settle()


@pytest.mark.slow
def test_stations_are_picked_on_the_map_and_compared(server, arrive):
    visitor = arrive(server, "earthquake?eqk.click=tick")
    visitor.page.get_by_text("The highest is Gifu").wait_for()
    visitor.page.locator("[data-testid=stProgress]").wait_for(state="detached")
    for name in ("Gifu", "Echizen"):
        click_station(visitor.settle(), name)
    visitor.press("Compare the 2 ticked records")
    assert "Gifu (simulated) peaks at" in visitor.text and "Echizen" in visitor.text
    drag(visitor, plot_area(visitor, "stack"), 0.3, 0.5)
    start_s, end_s = map(float, query(visitor)["cmp.span"].split(","))
    assert all(start_s - 0.01 <= x <= end_s + 0.01 for x in visitor.traces("stack")[0]["x"])

    visitor.go("Earthquake").choose("A click on a station", "Open its record")
    click_station(visitor, "Gifu")
    visitor.page.wait_for_url("**/correction*")
    assert query(visitor.settle())["record"] == "sim-large-2"
