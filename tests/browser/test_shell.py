from tests import writers
from tests.browser.helpers import plot_area


def test_a_chart_saves_as_svg_and_a_table_only_as_inert_csv(server, arrive, tmp_path):
    visitor = arrive(server, "records")
    visitor.page.locator("[data-testid=stDataFrame]").hover()
    unsafe = visitor.page.locator("button[aria-label='Download as CSV']")
    assert unsafe.count() == 1 and not unsafe.is_visible()
    visitor.page.locator(".st-key-preview").hover()
    assert visitor.download("Download plot", tmp_path).read_bytes().startswith(b"<svg")


def test_a_chart_grows_on_a_tall_screen_and_stacks_on_a_narrow_one(server, arrive):
    visitor, panels = arrive(server, "direction?dir.tab=envelope&dir.damping=x"), []
    for width, height in ((1366, 768), (1920, 1080), (820, 1180)):
        visitor.page.set_viewport_size({"width": width, "height": height})
        visitor.page.wait_for_timeout(1000)
        panels.append([plot_area(visitor.settle(), "envelope", index) for index in (0, 1)])
    assert "does not fit" in visitor.text
    (left, right), (tall, _), (upper, lower) = panels
    assert left["y"] == right["y"] and tall["height"] > 1.5 * left["height"]
    assert upper["x"] == lower["x"] and upper["y"] + upper["height"] + 60 < lower["y"]


def test_hostile_names_stay_text_on_pages_in_charts_and_in_reports(server, arrive, tmp_path):
    name = "![x](http://example.invalid/y) <b>bold</b> :red[z] $x$"
    (tmp_path / "a.csv").write_text(
        writers.jma(writers.shaking(1500), site=f"AB1 {name}"), encoding="utf-8"
    )
    visitor = arrive(server, "records?coh.array=none&coh.tab=pipeline").upload(
        "records", [tmp_path / "a.csv"]
    )
    visitor.tab("Edit and remove").fill("Station code", "<b>=1+1</b>").press(
        "Apply the changes"
    ).tab("Library")
    for title in ("Records", "Correction", "Direction", "Coherence"):
        assert name in " ".join(visitor.go(title).text.split())
    visitor.go("Trigger map").choose("Earthquake", "M6.2 at 35.10")
    point = visitor.page.locator(".st-key-map .points .point").first.bounding_box()
    visitor.page.mouse.move(point["x"] + 2, point["y"] + 2, steps=3)
    assert visitor.page.locator(".hovertext").text_content().startswith("<b>=1+1</b>")
    visitor.page.goto(visitor.go("Correction").download("Report", tmp_path).as_uri())
    assert name in visitor.page.inner_text("body") and visitor.page.locator("img").count() == 0
