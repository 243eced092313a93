import json
import zipfile

import numpy as np
import pytest

from core import InputError, Recipe, limits
from core.demo.bundled import real_records
from core.io.layout import Options
from core.io.source import Source
from core.io.writing import zip_bytes
from core.project import file as project
from core.project.library import Library
from core.project.team import TeamFolder
from tests import writers

ROWS = writers.shaking()
VIEW = {"map.m": "6.5", "demo": "0"}
STATIONS = "name,lat,lon\nA,35,139\nB,36,140\n"


def add(library, answers=None, **files):
    sources = [
        Source(name, text.encode() if isinstance(text, str) else text)
        for name, text in files.items()
    ]
    return list(library.load(sources, answers))


def test_a_later_component_completes_its_record_and_keeps_its_edits():
    library = Library()
    (half,) = add(library, ns=writers.knet(ROWS[0]))
    library.edit([half], {"event.magnitude": 7.0})
    library.set_recipe([half.id], Recipe("zero-line"))
    add(library, ew=writers.knet(ROWS[1], "E-W"), again=writers.knet(ROWS[0]))
    (whole,) = library.records().values()
    assert (len(whole.components), whole.event.magnitude, library.recipe(whole.id).preset) == (
        2,
        7,
        "zero-line",
    )


def test_stationxml_that_comes_later_calibrates_the_counts(shared):
    folder, library = shared / "miniseed" / "pleasant_hill_2019", Library()
    (counts,) = add(
        library, **{path.name: path.read_bytes() for path in folder.glob("CE.58360.*.mseed")}
    )
    add(library, xml=(folder / "CE.58360.xml").read_bytes())
    (record,) = library.records().values()
    assert (counts.calibrated, record.calibrated, record.id) == (False, True, counts.id)


def test_columns_wait_for_answers():
    library, text = Library(), "\n".join(f"{a} {b}" for a, b in ROWS[:2].T)
    assert add(library, bare=text) == [] and len(library.intake.unconfirmed) == 1
    (record,) = add(library, Options("m/s2", 0.02, ("ud", "ew")), bare=text)
    assert (record.dt_s, record.h1.azimuth_deg) == (0.02, 90)
    assert np.array_equal(record.series("ud"), 100 * ROWS[0])


def test_a_unit_can_be_given_later_and_corrected():
    library = Library()
    (counts,) = add(library, sac=writers.write("sac", ROWS))
    for unit, gal in (("g", 980.665), ("m/s2", 100)):
        library.edit(library.records().values(), {"unit": unit})
        assert library.records()[counts.id].series("h1") == pytest.approx(gal * counts.series("h1"))


def test_a_bad_edit_changes_nothing():
    library = Library()
    with pytest.raises(InputError, match="latitude 139"):
        library.edit(real_records().values(), {"event.magnitude": 5.0, "event.latitude_deg": 139.0})
    assert library.edits == {}


def test_a_removed_record_can_be_loaded_again():
    library = Library()
    (record,) = add(library, a=writers.jma(ROWS))
    library.remove([record.id, "pacoima"])
    assert len(library.records(real_records().values())) == 5 and library.size_bytes == 0
    assert [one.id for one in add(library, a=writers.jma(ROWS))] == [record.id]


def test_a_recipe_belongs_to_one_record_unless_it_is_spread():
    library = Library()
    library.set_recipe(["a"], Recipe("smac-band"))
    assert library.recipe("b") == Recipe()
    library.set_recipe_for_all(Recipe("band-pass"))
    library.set_recipe(["a"], Recipe())
    assert (library.recipe("a"), library.recipe("b")) == (Recipe(), Recipe("band-pass"))


def test_memory_limits_keep_what_was_loaded(monkeypatch):
    first, second = Library(), Library()
    monkeypatch.setattr(limits, "VISITOR_BYTES", 20_000)
    add(first, a=writers.jma(ROWS), b=writers.jma(ROWS, site="XYZ"))
    assert len(first.uploads) == 1 and "a visitor may hold" in first.intake.problems[0].message
    monkeypatch.setattr(Library, "server_bytes", 20_000)
    assert add(second, a=writers.jma(ROWS)) == [] and "server" in second.intake.problems[0].message


def busy_library():
    library = Library()
    jma, counts = add(
        library, a=writers.jma(ROWS), b=writers.write("miniseed", ROWS), list=STATIONS
    )
    library.edit([counts], {"unit": "gal", "event.name": "地震", "h1.azimuth_deg": 12.0})
    library.set_recipe([jma.id], Recipe("smac-band", air_spring_hz=30))
    library.remove(["pacoima"])
    return library


def test_a_project_restores_everything_exactly():
    before = busy_library()
    after, settings, page = project.open_project(project.save_project(before, VIEW, "map"))
    for shown in (lambda one: one.records(real_records().values()), lambda one: one.tables):
        assert {key: item.digest for key, item in shown(after).items()} == {
            key: item.digest for key, item in shown(before).items()
        }
    assert (page, settings, after.recipes, after.edits) == (
        "map",
        VIEW,
        before.recipes,
        before.edits,
    )
    assert add(after, a=writers.jma(ROWS)) == []


def rewritten(change):
    with zipfile.ZipFile("tests/saved/project-1.yure") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(members["project.json"])
    change(index)
    return zip_bytes((members | {"project.json": json.dumps(index).encode()}).items())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda index: index.update(version=3), "version 3"),
        (lambda index: index.pop("recipes"), "damaged"),
        (lambda index: index["records"][0].update(dt_s=-1), "time step"),
        (lambda index: index["records"].append(index["records"][0]), "damaged"),
        (lambda index: index["edits"].update(x={"id": "y"}), "cannot be set"),
        (lambda index: index["settings"].update(x=[1]), "settings"),
    ],
)
def test_a_damaged_or_newer_project_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        project.open_project(rewritten(change))


def test_a_cut_or_flipped_project_is_refused():
    data = project.save_project(busy_library(), VIEW)
    for damaged in (b"", data[:-30], data[:3000] + bytes(8) + data[3008:]):
        with pytest.raises(InputError, match="not opened"):
            project.open_project(damaged)


def test_a_team_folder_has_stable_identifiers_and_reads_only_what_is_new(tmp_path):
    (tmp_path / "a.csv").write_text(writers.jma(ROWS), encoding="utf-8")
    (tmp_path / "stations.csv").write_text(STATIONS)
    (tmp_path / "bare.txt").write_text("1.5\n2.5\n")
    team = TeamFolder(tmp_path)
    team.refresh()
    (first,) = team.contents.records
    (tmp_path / "b.AT2").write_text(writers.at2(ROWS[0]))
    team.refresh()
    assert len(team.contents.records) == 2 and first in team.contents.records
    assert len(team.contents.tables) == 1 and [
        problem.file for problem in team.contents.problems
    ] == ["bare.txt"]

    (tmp_path / "a.csv").rename(tmp_path / "moved.csv")
    (tmp_path / "b.AT2").unlink()
    for folder in (team, TeamFolder(tmp_path)):
        folder.refresh()
        assert [record.id for record in folder.contents.records] == [first.id]
