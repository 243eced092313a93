import numpy as np
import pytest

from core import Recipe
from core.model.record import Record
from core.project import events
from pages.reports import report
from pages.ui import cells, show
from tests import writers
from tests.pages.session import control, loaded, unescaped, visit, words
from tests.pages.test_links import FILES


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("a ![x](y) b", "a !\\[x\\](y) b"),
        ("r_a is 5 %", "r_a is 5 %"),
        ("1. x", "1\\. x"),
        ("12) x", "12\\) x"),
        ("- x", "\\- x"),
        ("at 16:10 A&B", "at 16\\:10 A\\&B"),
        ("www.a.jp", "www:red[].a.jp"),
    ],
)
def test_text_cannot_act_as_markdown(text, markdown):
    assert show.literal(text) == markdown and unescaped(markdown) == text


def test_a_list_that_is_cut_says_how_much_is_left():
    assert show.names("ABC", 3) == "A, B, C" and show.names("ABCDE", 3) == "A, B, C and 2 more"


@pytest.mark.parametrize(
    ("column", "written"),
    [
        ([True, np.False_], ["yes", "no"]),
        ([1.123456, 751.23456, None, np.nan], ["1.1", "751.2", "", ""]),
        (np.array([0.012345, 0.02]), ["0.0123", "0.0200"]),
        ([3.0, 40], ["3", "40"]),
    ],
)
def test_cells_are_written_for_people(column, written):
    assert cells.texts(column) == written


def report_of(monkeypatch, *arguments):
    made = []
    monkeypatch.setattr(show, "download", lambda _, __, content, **___: made.append(content))
    return visit(*arguments), made[-1]


def test_a_report_escapes_users_text_and_lists_an_events_edits(monkeypatch):
    name = "</script><img src=x>"
    library = loaded(a=writers.jma(writers.shaking(), site=f"AB1 {name}"))
    events.edit(library, *events.catalogue(library).earthquakes.values(), {"magnitude": 6.6})
    app, made = report_of(monkeypatch, "dir", {}, library)
    app.session_state["page_output"].settings |= {
        "att.m": report.Setting("Magnitude", "6.25", 6.25),
        "att.table.magnitude": report.Setting("Magnitude", "column M", "3"),
    }
    page = made().decode()
    assert "<img src=x>" not in page and "&lt;img src=x&gt;" in page
    assert all(part in page for part in ("6.25", "column M", "Magnitude set by hand to 6.6"))


def test_pooled_sets_leave_out_boreholes_unasked_and_can_be_the_ticked_records():
    library = loaded(**FILES)
    deep, *others = library.uploads.values()
    library.edit([deep], {"station.sensor_depth_m": 100.0})
    app = visit("dir", {"dir.tab": "library", "rec.selected": others[0].id}, library)
    assert "2 records." in words(app) and "1 record from a borehole or structure is left" in words(
        app
    )
    assert "3 records." in words(control(app, "dir.set.placed").set_value(True).run())
    assert "1 record." in words(control(app, "dir.set").set_value("ticked").run())


def test_a_warm_click_does_nothing_for_each_record(monkeypatch):
    app, titled, title = visit("dir", library=loaded(**FILES)), set(), Record.title.func
    monkeypatch.setattr(events, "catalogue", None)
    monkeypatch.setattr(Record, "title", property(lambda one: titled.add(one.id) or title(one)))
    app.session_state.library.set_recipe_for_all(Recipe("band-pass"))
    control(app, "dir.axis").set_value(30.0).run()
    assert not app.error and not app.exception and len(titled) <= 1
