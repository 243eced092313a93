from tests.browser.helpers import query


def test_the_tour_runs_from_the_home_page_and_back_works(server, arrive):
    visitor = arrive(server, "?cor.tab=fourier")
    visitor.page.get_by_role("link", name="A hidden drift").click()
    assert "zero-line shifts removed" in visitor.settle().text and visitor.traces("waves")
    for _ in range(7):
        visitor.page.get_by_role("link", name="Next:").click()
        visitor.settle()
    assert "179 km" in visitor.text
    visitor.slider("JMA magnitude").press("ArrowRight")
    assert query(visitor.settle())["map.m"] == "6.1"
    visitor.page.go_back()
    assert "another near-field earthquake" in visitor.settle().text
