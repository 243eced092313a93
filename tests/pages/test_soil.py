import io
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import core
from core.demo import large_event
from core.demo.bundled import real_records
from core.model.making import make_record
from core.model.station import Station
from core.processing.series import along, peak
from core.project.library import Library
from core.site.site_ratios import by_station, site_ratio
from core.site.soil import soil_response
from pages.soil.editor import edited
from pages.ui.show import significant
from tests.pages.session import charts, loaded, visit, words

PROFILE = "thickness_m,vs_m_s,density_t_m3,soil\n6,150,1.7,clay\n14,250,1.9,sand\n,450,2.0,\n"
FRAME = pd.read_csv(io.StringIO(PROFILE))
EL_CENTRO = {"record": "el-centro", "soi.wave": "1"}


@pytest.fixture
def library():
    return loaded(**{"pier 3.csv": PROFILE})


@pytest.fixture
def files(monkeypatch):
    saved = {}
    monkeypatch.setattr(
        "pages.ui.show.download", lambda _, name, made, **k: saved.update({name: made})
    )
    return saved


def button(app, label):
    return next(button for button in app.button if button.label == label)


@pytest.mark.parametrize("given", ["outcrop", "within", "surface"])
def test_the_headline_is_the_public_calls(library, given):
    record = core.correct(real_records()["el-centro"], core.Recipe())
    found = soil_response(record.series("h1"), record.dt_s, FRAME, given=given)
    app = visit("soi", EL_CENTRO | {"soi.given": given}, library)
    output_gal = found.outcrop_gal if given == "surface" else found.surface_gal
    assert app.metric[1].value == significant(peak(output_gal), "gal")
    assert ("no borehole's record" in words(app)) == (given == "within")
    assert ("Hz are cut" in words(app)) == (given == "surface")


def test_own_curves_are_used_and_named():
    curves = "soil,strain (%),G/G0,h (%)\nclay,1e-4,1,2\nclay,1,1,2\nsand,1e-4,1,2\nsand,1,1,2\n"
    app = visit("soi", EL_CENTRO, loaded(**{"a.csv": PROFILE, "tests.csv": curves}))
    small, strained = words(app).split("its period from ")[1].split(" s.")[0].split(" to ")
    assert small == strained and "a, curves tests" in words(app)


def test_results_leave_under_the_profiles_name_and_say_which_motion_they_are(library, files):
    app = visit("soi", EL_CENTRO | {"soi.to": "8"}, library)
    (name,) = (name for name in files if name.endswith("at2.zip"))
    sheet = zipfile.ZipFile(io.BytesIO(files[name]())).read("checks.html").decode()
    assert all(text in sheet for text in ("“pier 3”", "(2E) at 20 m", "(E + F) at 8 m"))
    button(app, "Add to the library").click().run()
    (added,) = library.uploads.values()
    assert significant(peak(added.series("h1")), "gal") == app.metric[1].value
    assert "(E + F) at 8 m" in added.name and added.origin != "recorded"
    again = visit("soi", {"record": added.id}, library)
    assert "The motion within the ground (E + F) at 8 m was taken to the surface" in words(again)


def test_a_column_past_one_per_cent_gives_nothing_to_design_with(library, files):
    app = visit("soi", EL_CENTRO | {"soi.pga": "3000", "soi.tab": "spectra"}, library)
    assert "no result to design with" in words(app) and "Peak out" not in words(app)
    assert not [name for name in files if not name.startswith("yure-")]


def test_a_suite_for_a_road_bridge_is_a_surface_motion_unless_told_otherwise(library, files):
    suite = {"soi.source": "suite", "syn.source": "random", "syn.scale": "jra-l1"}
    assert "The surface motion was taken to the outcrop" in words(visit("soi", suite, library))
    assert "counts twice" in words(visit("soi", suite | {"soi.given": "outcrop"}, library))
    (name,) = (name for name in files if name.endswith("at2.zip"))
    assert b"counts twice" in zipfile.ZipFile(io.BytesIO(files[name]())).read("checks.html")


def test_an_impossible_layer_is_named_and_can_be_mended():
    library = loaded(**{"a.csv": PROFILE.replace("250", "-250")})
    assert "Layer 2: Vs (m/s) -250" in words(visit("soi", {}, library))
    assert visit("soi", {"soi.tab": "profile"}, library).dataframe[0].value["Vs (m/s)"][1] == -250


def test_a_typed_profile_is_kept_and_opens():
    app = visit("soi", {"soi.tab": "profile"})
    button(app, "Save the profile").click().run()
    library = app.session_state["library"]
    assert [table.name for table in library.tables.values()] == ["My site.csv"]
    mine, demo = visit("soi", {}, library), visit("soi")
    assert "“My site”" in words(mine) and charts(mine) == charts(demo)


def test_edits_are_applied_by_row_and_empty_rows_dropped():
    rows = [{"vs": vs, "soil": "clay"} for vs in (100, 200, 300)]
    changes = {"edited_rows": {2: {"Soil": "Sand"}}, "deleted_rows": [0]}
    changes["added_rows"] = [{}, {"Vs": 400}]
    found = edited(rows, changes, {"Vs": "vs", "Soil": "soil"})
    assert [(row["vs"], row["soil"]) for row in found] == [(200, "clay"), (300, "sand"), (400, "")]


def test_a_borehole_pair_made_by_a_profile_checks_that_profile(library, files):
    """The sensors face different ways, and the surface's record starts a second later."""
    below = real_records()["el-centro"].horizontal_pair() / 100
    above = np.array([soil_response(row, 0.01, FRAME, given="within").surface_gal for row in below])
    start = datetime(2020, 1, 1, tzinfo=UTC)
    turned = (along(above, angle)[100:] for angle in (-30, 60))
    surface = make_record(0.01, *turned, h1_azimuth_deg=0, corrected=True)
    borehole = make_record(0.01, *below, h1_azimuth_deg=30, corrected=True)
    library.add_records(
        [
            replace(surface, station=Station("S"), start_time=start + timedelta(seconds=1)),
            replace(borehole, station=Station("S", sensor_depth_m=20), start_time=start),
        ]
    )
    app = visit("soi", {"soi.tab": "borehole"}, library)
    period = f"{1 / float(app.metric[0].value.split()[0]):.2g} s"
    assert f"resonates at {period}" in words(app) and f"first peak at {period}" in words(app)
    button(app, "Compare the recorded and the computed surface motion").click().run()
    found = pd.read_csv(io.BytesIO(files["soil-waves.csv"]()))[100:3000]
    assert peak(found.out_gal - found.recorded_gal) < 0.01 * peak(found.out_gal)


def test_a_kiknet_archive_needs_no_layout(shared):
    app = visit(
        "soi",
        {"soi.tab": "borehole"},
        Library(core.read_records(shared / "layouts" / "20200401120000.kik.tar").records),
    )
    assert "not the amplification over an outcrop" in words(app) and "ZZZH01" in words(app)
    assert charts(app) and "no clear peak" in words(app)  # its borehole is the surface, scaled


def test_the_site_ratios_headline_is_the_public_calls():
    (pairs,) = by_station(large_event.records(), boreholes=True).values()
    ratio = site_ratio(*zip(*pairs, strict=True))
    app = visit("soi", {"soi.tab": "borehole", "eqk.event": "sim-large"})
    assert app.metric[0].value == significant(ratio.peak_hz, "Hz")
    assert f"Vs {ratio.vs_m_s:.0f} m/s" in words(app)
