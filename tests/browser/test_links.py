from tests.browser.helpers import query
from tests.browser.test_tour import back, record_named


def test_a_link_shows_another_browser_the_same_view(server, arrive):
    sender = arrive(server, "correction?record=sim-smac")
    sender.choose("Correction of this record", "Zero").go("Direction")
    sender.slider("Axis").press("ArrowRight")
    receiver = arrive(server, sender.settle().page.evaluate("location.href"))
    assert receiver.traces("turn") == sender.traces("turn")
    assert "link's corrections are in use" in receiver.text and "may not show" not in receiver.text
    assert receiver.press("Keep them").text == sender.text


def test_back_shows_the_record_that_the_menu_names(server, arrive):
    visitor = arrive(server, "correction").choose("Record", "Pacoima")
    plotted = visitor.traces("waves")
    visitor.go("Direction").choose("Record", "Corralitos")
    assert back(visitor).traces("waves") == plotted and "Pacoima" in record_named(visitor)
    visitor.page.go_forward()
    assert "Corralitos" in record_named(visitor.settle()) and "Corralitos" in visitor.text

    with visitor.page.context.expect_page() as opened:
        visitor.page.get_by_role("link", name="Correction").click(button="middle")
    opened.value.wait_for_url("**/correction?*record=corralitos*")
    assert query(visitor)["record"] == "corralitos"
