"""The store and the project file as each release wrote them. Their samples never change."""

import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest

from core import Recipe
from core.project import briefing, events
from tests import writers
from tests.core.project.helpers import Server, add, open_project
from tests.test_promises import RECIPE, SAVED, assert_is_the_sample


def assert_is_whole(library):
    assert_is_the_sample(library.uploads["sample-1"])
    edited = events.catalogue(library).records["sample-1"]
    assert (edited.event.magnitude, edited.event.depth_km, edited.h1.azimuth_deg) == (6.4, 15, 12)
    assert edited.event.fault.strike_deg == pytest.approx(30, abs=0.2)
    assert edited.series("h1", "disp").size == edited.samples
    assert (library.recipe("sample-1"), library.recipe("any")) == (RECIPE, Recipe("zero-line"))
    assert library.hidden == {"pacoima", "el-centro"}
    assert library.tables["list-5d0da0c0"].numbers(1).tolist() == [35, 36]
    assert library.facts("table") == {"list-5d0da0c0/latitude": "2"}
    slide = briefing.slides(library)[0]
    assert (slide.page, slide.title, slide.settings) == ("dir", "強震", {"record": "sample-1"})
    assert [source.name for source in library.assembler.unconfirmed] == ["bare.txt"]
    (completed,) = add(library, ew=writers.knet(np.tile([2.0, -2.0], 50), "E-W"))
    assert len(completed.components) == len(library.uploads) == 2


def test_a_project_of_version_2():
    library, settings, page = open_project((SAVED / "project-2.yure").read_bytes())
    assert (settings, page) == ({"map.m": "6.5"}, "map")
    assert_is_whole(library)


def test_a_store_of_version_1(tmp_path):
    with zipfile.ZipFile(SAVED / "store-1.zip") as archive:
        archive.extractall(tmp_path)
    server = Server(tmp_path, "owner")
    library, own = server.library(), server.registry.own()
    assert (own.name, server.registry.linked(own.link), server.registry.person) == (
        "能登",
        own,
        "Aiko",
    )
    last = library.history()[0]
    assert (last.name, last.what, last.what.template) == (
        "Aiko",
        "Removed el-centro",
        "Removed {names}",
    )
    assert_is_whole(library)
    library.undo(last.id)
    assert library.hidden == {"pacoima"}


def test_a_link_shared_from_a_store_of_version_1_still_edits(tmp_path):
    with zipfile.ZipFile(SAVED / "store-1.zip") as archive:
        archive.extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "yure.sqlite3")) as database:
        (link,) = database.execute("SELECT link FROM projects").fetchone()
    registry = Server(tmp_path, "colleague").registry
    project = registry.linked(link)
    registry.enter(project, link)
    assert registry.role(project) == "editor" and project.link not in (link, None)


def assert_is_whole_with_sites_and_soil(library):
    record = events.catalogue(library).records["sample-1"]
    assert (record.station.vs30_m_s, record.station.announced_class) == (320, "7")
    assert record.event.stated_mw == 6.2
    _, sites, soil = library.tables.values()
    assert sites.numbers(3).tolist() == [250] and soil.numbers(2).tolist() == [150, 400]
    slides = [(slide.page, slide.version) for slide in briefing.slides(library)]
    assert slides == [("dir", 2), ("sit", 3)]
    assert_is_whole(library)


def test_a_project_of_version_3():
    library, settings, page = open_project((SAVED / "project-3.yure").read_bytes())
    assert (settings, page) == ({"map.m": "6.5"}, "map")
    assert_is_whole_with_sites_and_soil(library)


def test_a_store_of_version_2(tmp_path):
    with zipfile.ZipFile(SAVED / "store-2.zip") as archive:
        archive.extractall(tmp_path)
    server = Server(tmp_path, "owner")
    assert_is_whole_with_sites_and_soil(server.library())
    own = server.registry.own()
    for role in ("owner", "editor", "viewer"):
        server.who = role
        assert server.registry.role(own) == role
