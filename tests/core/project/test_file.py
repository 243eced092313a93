import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest

from core import InputError
from core.io import archives
from core.io.assembler import RecordAssembler
from core.io.options import Options
from core.io.writing import zip_bytes
from core.model.record import Component, Record
from core.project import file as project
from core.project.library import Library
from scripts.browser import ROOT
from tests import writers
from tests.core.project.helpers import (
    ROWS,
    Server,
    add,
    everything,
    make_busy,
    open_project,
    save_project,
)

VIEW = {"map.m": "6.5", "demo": "0"}


@pytest.fixture(scope="module")
def saved():
    return save_project(make_busy(Library()), VIEW, "map")


def test_a_project_restores_everything_exactly(saved):
    library, settings, page = open_project(saved)
    assert (everything(library), settings, page) == (everything(make_busy(Library())), VIEW, "map")
    assert save_project(library, VIEW, "map") == saved
    assert add(library, a=writers.jma(ROWS)) == []
    assert len(add(library, ns=writers.knet(ROWS[0]))[0].components) == 2
    assert (
        len(add(library, Options("gal", 0.01), **{"bare": library.assembler.unconfirmed[0].data}))
        == 1
    )


def test_records_with_the_same_samples_save_and_open():
    still = Component(np.zeros(100))
    library = Library([Record(name, name, 0.01, still, still) for name in "ab"])
    opened, _, _ = open_project(save_project(library, {}))
    assert list(opened.uploads) == ["a", "b"]


def test_a_project_is_saved_and_opened_a_record_at_a_time(tmp_path):
    library, rows = Server(tmp_path / "one").library(), np.arange(100_000.0)
    for number in range(30):
        library.add_records([Record(f"r{number}", "", 0.01, Component(rows + number))])
    opened = Server(tmp_path / "other").library()
    tracemalloc.start()
    with (tmp_path / "saved").open("w+b") as file:
        file.writelines(project.project_chunks(library, {}))
        project.read_into(opened, file)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < library.size_bytes / 4
    assert [one.digest for one in opened.uploads.values()] == [
        one.digest for one in library.uploads.values()
    ]


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(data, change):
    members = members_of(data)
    index = json.loads(members["project.json"])
    index["records"] = list(map(json.loads, members["records.jsonl"].splitlines()))
    change(index)
    members["records.jsonl"] = "\n".join(map(json.dumps, index.pop("records"))).encode()
    return zip_bytes((members | {"project.json": json.dumps(index).encode()}).items())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda index: index.update(version=4), "version 4"),
        (lambda index: index.pop("recipes"), "damaged"),
        (lambda index: index["records"][-1].update(dt_s=-1), "time step"),
        (lambda index: index["records"].append(index["records"][0]), "twice"),
        (lambda index: index["edits"].update(x={"id": "y"}), "cannot be set"),
        (lambda index: index["settings"].update(x=[1]), "settings"),
        (lambda index: index["awaited"][0].update(answers={"x": 1}), "damaged"),
        (lambda index: index.pop("page"), "damaged"),
    ],
)
def test_a_damaged_or_newer_project_is_refused_whole(saved, change, cause):
    library = Library()
    with pytest.raises(InputError, match=cause):
        project.read_into(library, io.BytesIO(rewritten(saved, change)))
    assert not library.uploads


def test_a_cut_or_flipped_project_is_refused(saved):
    for damaged in (b"", saved[:-30], saved[:5000] + bytes(8) + saved[5008:]):
        with pytest.raises(InputError, match="not opened"):
            open_project(damaged)


@pytest.mark.parametrize(
    ("member", "filler", "megabytes", "cause"),
    [
        ("samples/0-ud.f64", b"\0", 100, "samples is over the limit"),
        ("tables/0", b"1,2\n", 100, "lines"),
        ("project.json", b"[],", 12, "values"),
        ("project.json", b" ", 51, "over 50 MB"),
    ],
)
def test_what_is_too_large_is_refused_before_it_is_unpacked(member, filler, megabytes, cause):
    members = members_of((ROOT / "tests" / "saved" / "project-1.yure").read_bytes())
    assert member in members
    data = zip_bytes((members | {member: filler * (megabytes * 10**6 // len(filler))}).items())
    tracemalloc.start()
    with pytest.raises(InputError, match=cause):
        open_project(data)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 50e6


@pytest.mark.slow
def test_every_real_file_is_the_same_after_a_restart_and_a_trip_through_a_file(shared, tmp_path):
    assembler, library = RecordAssembler(interactive=True), Server(tmp_path).library()
    read = {record.id: record.digest for record in assembler.read(archives.walk([str(shared)]))}
    list(library.load(archives.walk([str(shared)])))
    reopened, _, _ = open_project(save_project(library, {}))
    for kept in (Server(tmp_path).library(), reopened):
        assert {key: one.digest for key, one in kept.uploads.items()} == read
        assert {key: cells(one) for key, one in kept.tables.items()} == {
            one.id: cells(one) for one in assembler.tables
        }
        assert kept.assembler.unconfirmed == assembler.unconfirmed
    assert list(Server(tmp_path).library().load(archives.walk([str(shared)]))) == []


def cells(table):
    return table.name, table.headings, [column.tolist() for column in table.cells]


def test_a_damaged_sample_is_named_and_the_rest_is_saved(tmp_path):
    library, named = make_busy(Server(tmp_path).library()), []
    lost, *rest = library.uploads.values()
    next(tmp_path.rglob(lost.h2.content)).unlink()
    data = b"".join(project.project_chunks(library, {}, on_damage=named.extend))
    opened, _, _ = open_project(data)
    assert named == [lost.name] and list(opened.uploads) == [record.id for record in rest]
    assert (opened.edits, opened.tables.keys()) == (library.edits, library.tables.keys())
