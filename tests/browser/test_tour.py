import pytest

from tests.browser.helpers import query


def follow(visitor, name):
    visitor.page.get_by_role("link", name=name).click()
    return visitor.settle()


def back(visitor):
    visitor.page.go_back()
    return visitor.settle()


def add(visitor, title, note=""):
    visitor.press("Add to the briefing")
    visitor.page.get_by_label("Title", exact=True).fill(title)
    visitor.page.get_by_label("Note", exact=True).fill(note)
    visitor.page.get_by_role("button", name="Add", exact=True).click()
    return visitor.settle()


def click_station(visitor):
    point = visitor.page.locator(".st-key-map .scatterlayer .trace:has(.point:nth-child(5))").last
    box = point.locator(".point").last.bounding_box()
    visitor.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def record_named(visitor):
    return visitor.page.get_by_role("combobox", name="Record", exact=True).input_value()


@pytest.mark.slow
def test_back_walks_the_tour_and_the_tour_leaves_ones_own_settings(server, arrive):
    visitor = arrive(server, "?cor.tab=fourier&record=corralitos")
    assert "5 of 10" in follow(visitor, "Can a record be trusted?").text and visitor.traces("waves")
    assert "7 of 10" in follow(follow(visitor, "Next"), "Next").text
    assert "6 of 10" in back(visitor).text and "Pacoima" in record_named(visitor)
    assert "5 of 10" in back(visitor).text and "Tower 2" in record_named(visitor)
    visitor.page.reload()
    assert "5 of 10" in visitor.settle().text
    assert query(follow(visitor, "End")) == {"cor.tab": "fourier", "record": "corralitos"}


@pytest.mark.slow
def test_a_briefing_is_made_ordered_played_and_handed_out(server, arrive, tmp_path):
    visitor = add(arrive(server, "direction?record=pacoima"), "At the dam", "<b>Mind</b> the 26 %")
    add(visitor.choose("Record", "Corralitos").go("Correction"), "Corrected")
    visitor.go("Briefing").press("Earlier")
    assert "1 of 2 Corrected" in " ".join(follow(visitor, "Play from the start").text.split())
    assert "<b>Mind</b> the 26 %" in follow(visitor, "Next").text
    assert "Pacoima" in record_named(visitor) and "have changed" not in visitor.text
    assert query(follow(visitor, "End"))["record"] == "corralitos"

    visitor.page.goto(visitor.download("Download as one HTML file", tmp_path).as_uri())
    assert visitor.page.locator("section .js-plotly-plot").count() == 2
    results, appendix = visitor.page.inner_text("body").split("Appendix")
    assert results.index("1. Corrected") < results.index("2. At the dam") < results.index("<b>Mind")
    assert "26 % stronger" in results and "Settings" in appendix and "Kawashima" in appendix
    assert visitor.page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


@pytest.mark.slow
def test_a_click_on_a_station_stays_in_the_tour_and_back_returns(server, arrive):
    visitor = follow(arrive(server), "Where it was strongest")
    heading = visitor.page.locator("h3").first.inner_text()
    for _ in range(3):
        click_station(visitor)
        visitor.page.wait_for_url("**/correction?*")
        assert heading in visitor.settle().text
        assert heading in back(visitor).text and "/earthquake" in visitor.page.url
