import pytest
from streamlit.testing.v1 import AppTest

from core import Recipe
from core.io.source import Source
from core.project.library import Library
from pages.registry import PAGES
from scripts.browser import ROOT
from tests import writers
from tests.pages.session import address, charts, check, control, loaded, visit, words

FILES = {f"s{k}": writers.jma(writers.shaking(800, k), site=f"S0{k}町役場") for k in range(3)}
WARNED = "may not show the link's numbers"


def follow(page, link, library=None):
    """Arrive at a page itself, as a link does, and not by way of Home."""
    app = AppTest.from_file(ROOT / "pages" / "_shell.py", default_timeout=600)
    app.session_state["library"] = library or Library()
    app.run().switch_page(PAGES[page].file)
    app.session_state["resumed"] = dict(link)
    return check(app.run())


def test_a_link_carries_every_kind_of_control_of_every_page():
    app = visit("cor")
    control(app, "record").set_value("pacoima").run()
    control(app, "fix.preset").set_value("band-pass").run()
    control(app, "fix.low_pass_hz").set_value(None).run()
    control(app, "fix.high_pass_hz").set_value(0.35).run()
    control(app, "cor.component").set_value("ud").run()
    views = {"cor": charts(app)}
    app.switch_page("attenuation/page.py").run()
    next(pills for pills in app.get("button_group") if "att.tab" in pills.key).set_value(
        "distance"
    ).run()
    control(app, "att.m").set_value(5.5).run()
    views["att"] = charts(control(app, "att.laws").set_value(["kanno"]).run())
    link = address(app)
    assert link == {
        "record": "pacoima",
        "fix.pacoima": "band-pass~hp_0.35~lp_",
        "cor.component": "ud",
        "att.tab": "distance",
        "att.m": "5.5",
        "att.laws": "kanno",
        "data": link["data"],
    }
    assert {page: charts(visit(page, link)) for page in views} == views


@pytest.mark.slow
@pytest.mark.parametrize("page", [key for key, page in PAGES.items() if page.is_result])
def test_the_same_data_raise_no_alarm(page):
    link = address(visit(page, library=loaded(**FILES)))
    receiver = follow(page, link, loaded(**FILES))
    assert WARNED not in words(receiver) and address(receiver) == link


def test_a_pooled_link_says_how_many_records_it_had_until_they_are_loaded():
    link = address(visit("dir", {"dir.tab": "library"}, loaded(**FILES)))
    library = loaded(s0=FILES["s0"])
    app = follow("dir", link, library)
    assert "made from 3 records, and here it has 1" in words(app)
    assert WARNED in words(follow("dir", address(app), library)), "a reload must not hide it"
    list(library.load(Source(name, text.encode()) for name, text in FILES.items()))
    assert WARNED not in words(app.run())


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda own, one: own.edit([one], {"h1.azimuth_deg": 10.0}), "has been edited"),
        (lambda own, one: own.edit([one], {"event.magnitude": 5.0}), "has been edited"),
        (lambda own, one: own.set_recipe([one.id], Recipe("band-pass")), "corrected differently"),
    ],
)
def test_a_link_says_what_differs_until_the_visitor_makes_the_view_their_own(change, told):
    link, library = address(visit("dir", library=loaded(a=FILES["s0"]))), loaded(a=FILES["s0"])
    change(library, *library.uploads.values())
    app = follow("dir", link, library)
    assert told in words(app)
    assert WARNED not in words(follow("dir", link | {"dir.axis": "30"}, library)), "edited by hand"
    assert WARNED not in words(control(app, "dir.axis").set_value(30.0).run())


def test_a_links_recipes_are_used_but_saved_only_when_kept():
    library, link = Library(), {"record": "pacoima", "fix.pacoima": "smac-band"}
    library.set_recipe(["pacoima"], Recipe("zero-line"))
    revision, app = library.revision, visit("dir", link, library)
    assert charts(app) == charts(visit("dir", link)) != charts(visit("dir", {"record": "pacoima"}))
    assert library.revision == revision
    next(button for button in app.button if button.label == "Keep them").click().run()
    assert library.recipes == {"pacoima": Recipe("smac-band")}
    assert "link's corrections" not in words(app) and address(app)["fix.pacoima"] == "smac-band"


def test_a_link_to_what_the_visitor_lacks_says_so_and_keeps_naming_it():
    app = visit("dir", {"record": "gone-12345678"})
    assert "record gone-12345678, which you do not have" in words(app)
    assert address(app)["record"] == "gone-12345678"


def test_what_a_link_lacked_is_not_said_once_it_has_come_with_no_click():
    sender = loaded(**FILES)
    link = address(visit("dir", {"record": next(iter(sender.uploads))}, sender))
    app = follow("dir", link, library := Library())
    assert "do not have" in words(app) and WARNED in words(app)
    list(library.load(Source(name, text.encode()) for name, text in FILES.items()))
    app.session_state["messages"] = list(app.session_state["told"])  # as a wake does
    assert "do not have" not in words(app.run()) and WARNED not in words(app)


def test_a_released_go_link_returns_its_page_to_the_defaults():
    app = visit("map", {"map.m": "5", "att.m": "6"})
    app.query_params = {"go": "map", "demo": "1"}
    link = address(app.run())
    assert "map.m" not in link and link["att.m"] == "6"


def test_a_garbled_link_still_opens():
    garbled = {"map.m": "99", "map.view": "1,2", "map.tab": "?", "fix": "auto~x_1", "other": "1"}
    app = follow("map", garbled | {"data": "1-2", "tour": "99", "slide": "", "own": "=&%"})
    assert control(app, "map.m").value == 7.3 and charts(app)
    assert "A correction in this link was left out" in words(app)
