"""What a click costs the browser, in counts."""

import urllib.request

import pytest

from tests.browser.helpers import plot_area

# Counts Plotly's real drawings, and the tasks in which Streamlit is handed messages.
COUNT = """() => {
    window.counts = {drawn: 0, handed: 0};
    const react = Plotly.react, dispatch = WebSocket.prototype.dispatchEvent;
    Plotly.react = (chart, figure) => {
        const before = chart._fullLayout, done = react(chart, figure);
        counts.drawn += chart._fullLayout !== before;
        return done;
    };
    // However slow this machine is, the run counts as a quick one.
    const later = setTimeout;
    window.setTimeout = (task, ms) => later(task, task.name === "release" ? 60000 : ms);
    let isSameTask = false;
    WebSocket.prototype.dispatchEvent = function (event) {
        counts.handed += !isSameTask;
        isSameTask = true;
        queueMicrotask(() => (isSameTask = false));
        return dispatch.call(this, event);
    };
}"""
# The run outlasts the wait for it, and Streamlit writes no state, as if it got both ends at once.
OUTLAST = """() => {
    const later = setTimeout, app = document.querySelector("[data-testid=stApp]");
    window.setTimeout = (task, ms) => later(task, task.name === "release" ? 0 : ms);
    app.setAttribute = () => {};
}"""
WIDTHS = """chart => [chart._fullLayout.width, chart.closest(".stPlotlyChart").offsetWidth]"""


def test_a_changed_chart_is_drawn_once_and_its_run_is_handed_over_at_once(server, arrive):
    visitor = arrive(server, "correction?fix=band-pass")
    visitor.page.evaluate(COUNT)
    visitor.fill("High-pass corner (Hz)", 0.13)
    assert visitor.page.evaluate("counts") == {"drawn": 1, "handed": 1}
    assert visitor.page.locator(".js-plotly-plot").is_visible()


@pytest.mark.slow
def test_a_run_that_ends_just_after_it_is_handed_over_is_known_to_have_ended(server, arrive):
    visitor = arrive(server, "correction?fix=band-pass")
    visitor.page.evaluate(OUTLAST)
    visitor.fill("High-pass corner (Hz)", 0.14)
    app = visitor.page.locator("[data-testid=stApp]")
    assert app.get_attribute("data-test-script-state") == "notRunning"


@pytest.mark.slow
def test_a_chart_still_follows_the_window_the_whole_screen_and_the_theme(server, arrive):
    visitor = arrive(server, "attenuation")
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


def test_the_large_scripts_are_asked_for_before_the_server_has_answered(server, browser):
    page = browser.new_page()
    page.route_web_socket("**/_stcore/stream", lambda socket: None)
    with page.expect_request("**/PlotlyChart.*.js"), page.expect_request("**/DataFrame.*.js"):
        page.goto(f"{server.url}/direction")
    page.close()


def test_only_streamlits_page_is_given_the_scripts(server):
    def get(path, **headers):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        request = urllib.request.Request(server.url + path, headers=headers)
        with direct.open(request) as answer:
            return answer.read(), answer.headers

    for path in ("/", "/direction"):
        plain, known = get(path)
        # A browser that kept the page of an earlier Yure must not be told that it still holds.
        asked = {"Accept": "text/html", "Accept-Encoding": "gzip", "If-None-Match": known["etag"]}
        page, headers = get(path, **asked)
        assert b"holdRuns" not in plain and b"holdRuns" in page and page.endswith(plain[-100:])
        assert int(headers["content-length"]) == len(page)
    assert get("/favicon.png", Accept="text/html")[0] == get("/favicon.png")[0]
