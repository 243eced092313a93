"""What a release has promised. Add to these lists and to `saved/`; never change what is there."""

import dataclasses
import inspect
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import core
from core import Recipe, read_records
from core.demo.bundled import DATA
from core.model.event import Event
from core.model.station import Station
from core.trigger.survey import trigger_list
from pages.registry import PAGES
from tests.core.project.helpers import open_project

SAVED = Path(__file__).parent / "saved"

ARGUMENTS = {
    "correct": "record recipe",
    "design_spectrum": "name periods_s zone_factor",
    "long_period_motion": "h1_gal h2_gal dt_s",
    "match_spectrum": "acc_gal dt_s periods_s target_gal",
    "permanent_displacement": "acc_gal dt_s most_shifts breaks_s",
    "directional_ratios": "h1_gal h2_gal dt_s periods_s",
    "fit_attenuation": "magnitude distance_km value distance_offset_km event",
    "kawashima_1982": "measure magnitude distance_km component",
    "limit_distance_km": "level magnitude",
    "measure_files": "paths recipe periods_s unit dt_s jobs columns wrapped fault",
    "pair_coherence": "acc1_gal acc2_gal dt_s bandwidth_hz align",
    "physical_spectrum": "acc_gal dt_s window_s",
    "read_records": "paths unit dt_s columns wrapped",
    "remove_smac_noise": "acc_gal dt_s level_gal",
    "remove_zero_line_shifts": "acc_gal dt_s most_shifts breaks_s",
    "rotated_spectra": "h1_gal h2_gal dt_s periods_s damping quantity interpolation",
    "synthesize": "spectrum count seed dt_s band_hz harmonics at_rest",
    "make_record": "dt_s h1_gal h2_gal ud_gal",
    "measure_record": "record",
    "predict": "law measure magnitude distance_km depth_km vs30_m_s source",
    "rank_laws": "table measure",
    "site_ratio": "surface borehole",
    "make_suite": "records target",
    "array_coherence": "records layout",
    "trigger_list": "stations",
    "estimate_shaking": "stations sites mw latitude_deg longitude_deg depth_km fault measure",
    "find_pulse": "h1_gal h2_gal dt_s",
    "yielding_response": "acc_gal dt_s period_s yield_coefficient hardening damping",
    "ductility_spectrum": "acc_gal dt_s periods_s ductility hardening damping",
    "soil_response": "acc_gal dt_s profile curves given",
}
ACC_GAL = [[0, 1.5, -2.25, 3, 0.5, 0], [0, -4, 2, 1, -0.5, 0], [0, 0.25, 0.5, -0.75, 0, 0]]
RECIPE = Recipe(
    "smac-band",
    1.5,
    low_pass_hz=None,
    f_ul_hz=10,
    air_spring_hz=30,
    level_h2_gal=2.5,
    most_shifts=2,
)


def test_the_public_names_and_their_arguments():
    assert set(core.__all__) == {*ARGUMENTS, "InputError", "Recipe", "Structure"}
    for name, released in ARGUMENTS.items():
        now = list(inspect.signature(getattr(core, name)).parameters)
        assert now[: len(released.split())] == released.split()


def test_page_addresses():
    released = "records correction direction attenuation coherence synthetic trigger-map"
    released += " earthquake compare briefing"
    assert {page.address for page in PAGES.values()} >= {"", *released.split()}


def test_exported_columns():
    for listing in SAVED.glob("measures-*.txt"):
        released = listing.read_text().split()
        assert core.measure_files([]).columns[: len(released)] == released
    listed = trigger_list(DATA / "cities.csv", mj=7, latitude_deg=35, longitude_deg=135)
    released = (
        "rank station level epicentral_km azimuth_deg expected_pga_gal observed_pga_gal "
        "intensity_level liquefaction_range latitude_deg longitude_deg"
    )
    assert set(listed) >= set(released.split())


def test_a_files_identifier_in_links():
    assert read_records(SAVED / "record-1.csv").records[0].id == "faac475f"


def test_a_recipe_of_version_1_as_a_file_and_in_a_link():
    assert Recipe.from_json((SAVED / "recipe-1.json").read_bytes()) == RECIPE
    assert Recipe.from_slug("smac-band~from_1.5~lp_~ful_10.0~air_30.0~a2_2.5~shifts_2") == RECIPE
    every_key = "from_1~to_2~hp_3~lp_4~poles_5~fll_1~flu_2~ful_3~fuu_4~t0_1~h_2~air_3~a1_4~a2_5"
    every_key += "~az_6~smooth_1~search_3~longest_20~shifts_3"
    values = [float(part.partition("_")[2]) for part in every_key.split("~")]
    assert list(dataclasses.astuple(Recipe.from_slug(f"auto~{every_key}"))[1:20]) == values


def assert_is_the_sample(record):
    assert [record.series(slot) for slot in ("h1", "h2", "ud")] == pytest.approx(np.array(ACC_GAL))
    assert (record.dt_s, record.offset_s, record.stated_distance_km) == (0.02, -0.5, 49)
    assert (record.h1.azimuth_deg, record.h2.azimuth_deg) == (10, 100)
    assert record.station == Station("=AB1", "架空町", 35.4, 139.6, 2.5)
    origin_time = datetime(2021, 3, 4, 5, 6, tzinfo=UTC)
    assert record.event == Event("Sample event", 6.2, 35.1, 139.2, 12, origin_time)
    assert (record.start_time - origin_time).total_seconds() == 7
    assert (record.origin, record.corrected) == ("simulated", True)
    assert record.history[-2:] == ("Made up", "Recipe band-pass~hp_0.3")
    assert (record.notes, record.warnings) == (("a note",), ("a warning",))


@pytest.mark.parametrize("name", ["record-1.csv", "record-1-at2.zip"])
def test_an_export_of_version_1(name):
    (record,) = read_records(SAVED / name).records
    assert_is_the_sample(record)


def test_a_suite_of_version_1():
    waves = read_records(SAVED / "suite-1.csv").records
    assert [wave.series("h1").tolist() for wave in waves] == ACC_GAL[:2]
    assert waves[1].title == "Wave 002 · Suite of seed 3 (synthetic)"


def test_a_project_of_version_1():
    library, settings, page = open_project((SAVED / "project-1.yure").read_bytes())
    assert_is_the_sample(library.uploads["sample-1"])
    edited = library.records()["sample-1"]
    assert (edited.event.magnitude, edited.h1.azimuth_deg) == (6.4, 12)
    assert edited.series("h1", "disp").tolist() == [value + 2 for value in ACC_GAL[0]]
    assert (library.recipe("sample-1"), library.recipe("any")) == (RECIPE, Recipe("zero-line"))
    assert (page, library.hidden) == ("map", {"pacoima"})
    assert settings == {"map.m": "6.5", "record": "sample-1"}
    assert library.tables["list-5d0da0c0"].numbers(1).tolist() == [35, 36]
