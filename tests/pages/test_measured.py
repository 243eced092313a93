import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from core import Recipe
from core.jobs.measure_queue import MeasureQueue
from core.measures import table as measures
from core.model.event import Event
from core.model.record import Component, Record
from core.project.loading import Loading
from pages.server import background, measured
from pages.state import session, view
from tests.core.jobs.test_measure_queue import Hands, finish_background, job
from tests.writers import shaking

RECORDS = [job(seed).motion for seed in range(4)]


def page():
    import streamlit as st

    from pages.reports import report
    from pages.server import measured

    shown, given = report.begin(""), st.session_state
    given.rows = measured.rows(given.members, **given.options)
    given.unfinished = shown.unfinished
    measured.show_progress()


def run(members, **options):
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state.members, app.session_state.options = members, options
    assert not app.run().exception
    return app


@pytest.fixture
def hands():
    return Hands()


@pytest.fixture(autouse=True)
def measure_queue(hands, monkeypatch):
    own = MeasureQueue(hands)
    measured._known.clear()
    monkeypatch.setattr(background, "measure_queue", lambda: own)
    monkeypatch.setattr(measured, "_SAMPLES_ON_THE_SPOT", 2 * job(0).samples)
    return own


def test_sa_at_any_period_is_the_terminals():
    (row,) = run(RECORDS[:1], periods_s=[0.27, 1]).session_state.rows
    wanted = measures.measure_record(RECORDS[0], Recipe(), [0.27, 1])
    assert {name: row.get(name) for name in wanted} == pytest.approx(wanted)


def test_nothing_is_measured_twice_and_an_edited_event_measures_nothing(measure_queue):
    first = run(RECORDS, response=True).session_state.rows
    assert run(RECORDS).session_state.rows[0] is first[0]
    (row,) = run([replace(RECORDS[0], event=Event("", 7.0))], periods_s=[2]).session_state.rows
    assert (row["magnitude"], row["si_cm_s"], measure_queue.done) == (7, first[0]["si_cm_s"], 4)


def test_another_recipe_gives_another_row(monkeypatch):
    (before,) = run(RECORDS[:1]).session_state.rows
    monkeypatch.setattr(view, "recipes", lambda: {"r0": Recipe("as-recorded")})
    (row,) = run(RECORDS[:1]).session_state.rows
    assert row["pga_larger_gal"] == row["pga_recorded_gal"] != before["pga_larger_gal"]


def test_a_server_leaves_much_work_to_its_workers_and_says_so(measure_queue, hands, monkeypatch):
    monkeypatch.setattr(session, "serving", serving := threading.Event())
    serving.set()
    run(RECORDS[:1], response=True)
    app = run(RECORDS)
    assert [*map(measures.is_pending, app.session_state.rows)] == [False, True, True, True]
    assert "pga_h1_gal" not in app.session_state.rows[1] and measure_queue.done == 1
    assert "3 of 4" in app.session_state.unfinished
    assert "3 of 4" in app.get("progress")[0].proto.text
    assert app.session_state.live.stale_run() is None

    hands.go.set()
    finish_background()
    assert app.session_state.live.watches["measures"].read() is not True
    app.run()
    assert all(row["si_cm_s"] > 0 for row in app.session_state.rows)
    assert not app.session_state.unfinished and not app.get("progress")
    assert hands.order == ["r1", "r2", "r3"]


def test_results_say_that_an_upload_is_still_being_read(monkeypatch):
    monkeypatch.setattr(Loading, "into", lambda _: [SimpleNamespace(share_read=0.4)])
    assert "upload is still being read (40%)" in run(RECORDS[:2]).session_state.unfinished


def test_a_record_without_a_unit_is_flagged_and_not_pending():
    counts = Record("c", "", 0.01, Component(shaking()[0]), calibrated=False)
    (row,) = run([counts], periods_s=[0.27]).session_state.rows
    assert "no unit" in row["flags"] and not measures.is_pending(row)
