import pytest

from tests import writers
from tests.browser.helpers import query
from tests.browser.test_tour import back, record_named


@pytest.mark.slow
def test_a_link_shows_another_browser_the_same_view(server, arrive):
    sender = arrive(server, "correction?record=sim-smac")
    sender.choose("Correction of this record", "Zero").go("Direction")
    sender.slider("Axis").press("ArrowRight")
    receiver = arrive(server, sender.settle().page.evaluate("location.href"))
    assert receiver.traces("turn") == sender.traces("turn")
    assert "link's corrections are in use" in receiver.text and "may not show" not in receiver.text
    assert receiver.press("Keep them").text == sender.text


@pytest.mark.slow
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


@pytest.mark.slow
def test_files_dropped_on_home_complete_a_link_and_keep_its_record(server, arrive, tmp_path):
    files = [tmp_path / f"{k}.csv" for k in range(2)]
    for k, path in enumerate(files):
        path.write_text(writers.jma(writers.shaking(1500, k), site=f"S0{k}Town{k}"), "utf-8")
    sender = arrive(server).upload("home", files)
    sender.page.wait_for_url("**/records?*")
    sender.settle().go("Direction").choose("Record", "Town1")
    receiver = arrive(server, sender.page.evaluate("location.href"))
    assert "which you do not have" in receiver.text
    assert not receiver.go("Home").page.locator("[data-testid=stSidebar]").count()
    receiver.upload("home", files).page.wait_for_url("**/records?*")
    assert receiver.settle().go("Direction").text == sender.text
