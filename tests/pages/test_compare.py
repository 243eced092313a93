import csv
from dataclasses import replace

import numpy as np
import pytest

import core
from core.demo import large_event
from core.demo.bundled import real_records
from core.measures.comparison import STRENGTH_PERIODS_S
from core.measures.table import measure_record
from core.measures.yielding import ductility_spectrum, yielding_response
from core.model.event import Event
from core.model.making import make_record
from core.model.station import Station
from core.processing.series import along, taper
from core.project.library import Library
from pages.compare import export
from pages.ui.show import significant
from tests import writers
from tests.pages.session import charts, control, loaded, visit, words

SINE = np.sin(2 * np.pi * np.arange(6000) * 0.01) * taper(6000, 1500, 1500)


@pytest.fixture(scope="module")
def library():
    """1 Hz sines of 100 and 10 gal, whose SA at 1 s is 1005 and 100.5 gal."""
    return loaded(
        a=writers.jma(np.outer([100, 0, 1], SINE), "AA1", "2021 03 04 05 06 07"),
        b=writers.jma(np.outer([0, 10, 1], SINE), "BB1", "2021 03 04 05 06 17"),
    )


def test_one_sentence_says_who_exceeds_what_and_where(library):
    settings = {"cmp.tab": "spectra", "cmp.design": "very-rare"}
    text = words(visit("cmp", settings, library))
    assert "Notification 1461, very rare is exceeded by AA1 at 0.9" in text and "BB1 at" not in text
    assert f"Largest ratio to the target {1005 / 512:.2f}" in text
    assert "No record exceeds" in words(visit("cmp", settings | {"cmp.zone": "2"}, library))
    damped = words(visit("cmp", settings | {"cmp.damping": "20"}, library))
    assert f"{1005 / 512:.2f}" in damped and "are at 5 % damping" in damped


def test_one_file_holds_every_curve(library, monkeypatch):
    saved = {}
    monkeypatch.setattr(
        "pages.ui.show.download", lambda _, name, made, **k: saved.update({name: made})
    )
    visit("cmp", {"cmp.design": "rare", "cmp.law": "mf13"}, library)
    rows = list(csv.DictReader(saved["comparison-larger.csv"]().decode("utf-8-sig").splitlines()))
    first, second = library.uploads
    at_one_second = next(row for row in rows if row["period_s"] == "1")
    assert float(at_one_second[f"sa_gal {first}"]) == pytest.approx(1005, rel=0.005)
    assert float(at_one_second[f"sd_cm {second}"]) == pytest.approx(2.533, rel=0.005)
    assert float(at_one_second["sa_gal Notification 1461, rare"]) == pytest.approx(102.4)
    assert float(rows[0][f"time_s {second}"]) - float(rows[0][f"time_s {first}"]) == pytest.approx(
        10
    )
    kinds = {name.split()[0] for name in rows[0]}
    assert {"sv_cm_s", "psv_cm_s", "fourier_gal_s", "husid", "acc_gal", "disp_cm"} <= kinds
    about = " ".join(row["about"] for row in rows)
    assert all(word in about for word in ("Morikawa", "high-pass", "5 %", "secondary sources"))

    monkeypatch.setattr(export, "_MOST_SAMPLES", 1000)
    text = saved["comparison-larger.csv"]().decode("utf-8-sig")
    assert "too long for this file" in text and "acc_gal" not in text and "husid" in text


def test_what_cannot_be_compared_is_named():
    library = loaded(**{"one.AT2": writers.at2(writers.shaking()[0])})
    ticked = ",".join([*library.uploads, "el-centro", "gone-12345678"])
    app = visit("cmp", {"rec.selected": ticked, "cmp.part": "ud"}, library)
    assert "no vertical component" in words(app) and "gone-12345678" in words(app) and charts(app)
    assert "share no clock" in words(visit("cmp", {"rec.selected": "el-centro,pacoima"}))


@pytest.mark.parametrize("part", ["larger", "composed"])
@pytest.mark.parametrize("tab", ["waves", "husid"])
def test_the_headline_is_the_table_of_measures(tab, part):
    row = measure_record(real_records()["corralitos"])
    app = visit("cmp", {"rec.selected": "corralitos", "cmp.tab": tab, "cmp.part": part})
    expected = {
        "waves": significant(row[f"pga_{part}_gal"], "gal"),
        "husid": significant(row["significant_duration_s"], "s"),
    }
    assert app.metric[0].value == expected[tab]


def test_a_design_spectrum_judges_the_larger_recorded_component_and_names_all_who_exceed():
    """A sine of 45 gal on both horizontals has an SA of 452 gal, and 640 at 45°, against 512."""
    sizes = {"AA": 45, "BB": 60, "CC": 70, "DD": 80, "EE": 90, "FF": 100}
    library = Library([make_record(0.01, a * SINE, a * SINE, name=k) for k, a in sizes.items()])
    settings = {"cmp.tab": "spectra", "cmp.design": "very-rare"}
    settings["rec.selected"] = ",".join(library.uploads)
    text = words(visit("cmp", settings, library))
    assert "exceeded by FF (× 1.96); EE (× 1.77); DD (× 1.57); CC (× 1.37); BB (× 1.18)." in text
    assert "exceed it 6 / 6" in words(visit("cmp", settings | {"cmp.part": "composed"}, library))


def test_a_laws_spectrum_opens_on_the_first_record_in_the_laws_own_terms():
    event, station = Event("E", 7.3, depth_km=57, magnitude_scale="Mj"), Station(vs30_m_s=250)
    record = replace(make_record(0.01, SINE, SINE), event=event, station=station)
    settings = {"rec.selected": record.id, "cmp.tab": "spectra", "cmp.law": "mf13"}
    app = visit("cmp", settings, Library([record]))
    assert control(app, "cmp.m").value == 7.13  # Mw = Mj − 0.171
    assert control(app, "cmp.vs30").value == 250
    assert control(app, "cmp.type").value == "interplate"


def test_the_yielding_headlines_are_the_public_calls_and_a_silent_record_is_named():
    library = Library(
        [make_record(0.01, a * SINE[::4], name=f"A{a}", corrected=True) for a in (0, 900)]
    )
    settings = {"rec.selected": ",".join(library.uploads), "cmp.natural": "0.3"}
    app = visit("cmp", settings | {"cmp.tab": "loop"}, library)
    found = yielding_response(900 * SINE[::4], 0.01, 0.3, 0.3)
    assert app.metric[0].value == f"{found.ductility:.2f}" and "A0 (The record is silent" in words(
        app
    )
    app = visit("cmp", settings | {"cmp.tab": "strength", "cmp.mu": "3"}, library)
    needed = ductility_spectrum(900 * SINE[::4], 0.01, STRENGTH_PERIODS_S, 3).yield_coefficient
    assert app.metric[0].value == significant(needed.max(), digits=2)
    design = core.design_spectrum("jra-l2-type2-g2", STRENGTH_PERIODS_S) / 980.665 / 5**0.5
    assert float(app.metric[1].value) == pytest.approx((needed / design).max(), abs=0.01)


def test_the_faults_axes_are_offered_where_there_is_a_fault():
    record = large_event.records()[0]
    pair, strike_deg = (
        core.correct(record, core.Recipe()).horizontal_pair(),
        round(record.event.fault.strike_deg),
    )
    for part, azimuth_deg in (("normal", strike_deg + 90), ("parallel", strike_deg)):
        app = visit("cmp", {"rec.selected": record.id, "cmp.part": part})
        assert app.metric[0].value == significant(np.abs(along(pair, azimuth_deg)).max(), "gal")
    without = visit("cmp", {}, Library([make_record(0.01, SINE, SINE)]))
    assert "Fault-normal" not in control(without, "cmp.part").options
