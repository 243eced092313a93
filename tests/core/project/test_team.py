import os
import shutil
from pathlib import Path

import pytest

from core import read_records
from core.io import dispatch, file_batches
from core.project import team as team_folder
from core.project import team_index
from core.project.library import Library
from core.project.storage.blobs import BlobFolder, StoredComponent
from core.project.team import TeamFolder
from tests import writers
from tests.core.jobs.test_batch import nied_archive, station_files


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Four stations as files, three in an archive, a table, and a file that says too little."""
    monkeypatch.setattr(dispatch, "_BATCH_ITEMS", 4)
    monkeypatch.setattr(team_folder, "_SETTLED_S", 0)
    (folder := tmp_path / "team").mkdir()
    for name, data in (file for number in range(4) for file in station_files(number)):
        (folder / name).write_bytes(data)
    nied_archive(folder / "more.tar", range(4, 7))
    (folder / "stations.csv").write_text("name,lat,lon\nA,35,139\nB,36,140\n")
    (folder / "bare.txt").write_text("1.5\n2.5\n")
    return folder


def opened(folder, store=True):
    team = TeamFolder(folder, folder.parent / "store" if store else None)
    team.refresh()
    return team


def summary(team):
    found = team.contents
    return [record.digest for record in found.records], [*found.tables], [*map(str, found.problems)]


def files_read_by_refresh(team):
    before = team.files_read
    team.refresh()
    return team.files_read - before


def sample_files(folder):
    return sorted((folder.parent / "store").glob("team/*/??/*"))


def test_a_restart_reads_nothing_and_holds_no_samples(folder):
    first, second = opened(folder), opened(folder)
    assert (first.files_read, second.files_read) == (15, 0)
    assert summary(second) == summary(first) == summary(opened(folder, store=False))
    assert {record.id for record in second.contents.records} == {
        record.id for record in read_records(folder).records
    }
    assert all(isinstance(record.h1, StoredComponent) for record in second.contents.records)
    assert [problem.file for problem in second.contents.problems] == ["bare.txt"]
    assert len(second.contents.tables) == 1
    assert summary(TeamFolder(folder, folder.parent / "store")) == summary(first)


def test_without_a_store_nothing_is_written(folder):
    before = sorted(folder.parent.rglob("*"))
    assert len(opened(folder, store=False).contents.records) == 7
    assert sorted(folder.parent.rglob("*")) == before


def test_a_touched_file_costs_its_station_alone(folder):
    team = opened(folder)
    contents, kept = team.contents, sample_files(folder)
    assert files_read_by_refresh(team) == 0
    os.utime(folder / "S01.E-W", (1, 1))
    assert files_read_by_refresh(team) == 3
    assert team.contents is contents and team.status.changes == 0

    (folder / "S01.E-W").write_text(writers.knet(2 * writers.shaking()[1], "E-W", code="S01"))
    assert files_read_by_refresh(team) == 3
    assert len(set(team.contents.records) - set(contents.records)) == 1
    assert len(sample_files(folder)) == len(kept) and sample_files(folder) != kept


def test_a_late_component_completes_its_record_even_after_a_restart(folder):
    (folder / "S02.U-D").rename(late := folder.parent / "late")
    records, library = opened(folder).contents.records, Library()
    (half,) = (record for record in records if record.ud is None)
    library.edit([half], {"event.magnitude": 7.0})
    team = opened(folder)
    late.rename(folder / "zz")
    assert files_read_by_refresh(team) == 1 + 3
    assert "1 record completed" in team.status.news
    found = library.records(team.contents.records)
    whole = found[library.current_id(half.id)]
    assert (len(found), len(whole.components), whole.event.magnitude) == (7, 3, 7.0)


def test_any_run_of_changes_ends_as_a_fresh_reading_would(folder, shared):
    team, seismic = opened(folder), shared / "awkward" / "vertical_is_channel_1"
    (inventory,) = seismic.glob("*.xml")
    changes = [
        lambda: shutil.copytree(seismic, folder / "seed", ignore=shutil.ignore_patterns("*.xml")),
        lambda: shutil.copy(inventory, folder / "a.xml"),
        lambda: os.utime(next((folder / "seed").iterdir())),
        lambda: (folder / "S04.N-S").write_bytes(station_files(4)[0][1]),
        lambda: (folder / "more.tar").unlink(),
        lambda: (folder / "S00.N-S").rename(folder / "moved"),
        lambda: (folder / "a.xml").unlink(),
    ]
    for change in changes:
        change()
        team.refresh()
        assert summary(team) == summary(opened(folder, store=False)) == summary(opened(folder))


def test_a_folder_that_vanishes_is_said_and_its_records_stay(folder):
    team = opened(folder)
    away = folder.rename(folder.with_name("away"))
    team.refresh()
    assert "cannot be reached" in team.status.trouble
    assert len(team.contents.records) == len(opened(folder).contents.records) == 7
    away.rename(folder)
    assert files_read_by_refresh(team) == 0 and not team.status.trouble


def test_an_empty_mount_point_deletes_no_copies(folder):
    team, kept = opened(folder), sample_files(folder)
    shutil.rmtree(folder)
    folder.mkdir()
    team.refresh()
    for found in (team, opened(folder)):
        assert "not connected" in found.status.trouble and len(found.contents.records) == 7
    assert sample_files(folder) == kept
    (folder / "README.md").write_text("Nothing yet\n")
    team.refresh()
    assert "7 records gone" in team.status.news and not sample_files(folder)


@pytest.mark.parametrize("restart", [False, True])
def test_a_file_is_not_listed_while_it_is_being_copied(folder, monkeypatch, restart):
    def listed_after(seconds):
        clock[0] += seconds
        team.refresh()
        return [record.samples for record in team.contents.records if record.name == "late"]

    team, clock, text = opened(folder), [0.0], writers.columns(writers.shaking()).encode() + b"\n"
    monkeypatch.setattr(team_folder, "_SETTLED_S", 3)
    monkeypatch.setattr(team_folder.time, "monotonic", lambda: clock[0])
    (folder / "late.csv").write_bytes(text[: text.index(b"\n", 2000) - 2])
    team = opened(folder) if restart else team
    assert listed_after(0) == listed_after(30) == []
    (folder / "late.csv").write_bytes(text[: text.index(b"\n", 4000) + 1])
    assert listed_after(0) == listed_after(2) == []
    (folder / "late.csv").write_bytes(text)
    assert (listed_after(2), listed_after(4)) == ([], [600])
    (folder / "late.csv").write_bytes(text[: text.index(b"\n", 2000) - 2])
    assert listed_after(0) == listed_after(30) == [600]


def test_a_link_is_followed_only_within_the_folder(folder):
    (private := folder.parent / "private.csv").write_text("name,lat,lon\nSecret,35,139\n")
    (folder / "out.csv").symlink_to(private)
    (folder / "S00.N-S").rename(folder / ".kept")
    (folder / "S00.N-S").symlink_to(folder / ".kept")
    team = opened(folder)
    assert [table.name for table in team.contents.tables.values()] == ["stations.csv"]
    assert [problem.file for problem in team.contents.problems] == ["bare.txt", "out.csv"]
    assert all(len(record.components) == 3 for record in team.contents.records)


def test_a_file_that_becomes_readable_is_read_and_said(folder, monkeypatch):
    really_open = Path.open

    def refusing(path, *args, **options):
        if path.name == "more.tar":
            raise PermissionError(13, "Permission denied")
        return really_open(path, *args, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refusing)
        team = opened(folder)
    assert "more.tar: it cannot be opened: Permission denied" in summary(team)[2]
    assert files_read_by_refresh(team) == 1
    assert "3 new records" in team.status.news and len(team.contents.problems) == 1


def test_what_the_store_has_lost_or_another_version_wrote_is_read_again(folder, monkeypatch):
    def restarted():
        team = opened(folder)
        return summary(team), team.files_read

    expected = summary(team := opened(folder))
    BlobFolder(sample_files(folder)[0].parents[1]).delete(team.contents.records[0].h1.content)
    assert restarted() == (expected, 3)
    next(folder.parent.glob("store/team/*/index.json")).write_text("{")
    assert restarted() == (expected, 15)
    monkeypatch.setattr(team_index, "method_version", lambda: "other")
    assert restarted() == (expected, 15)


def test_a_full_disk_leaves_the_records_in_memory(folder, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(BlobFolder, "put", full)
        team = opened(folder)
    assert team.contents.records[0].series("h1").any()
    assert summary(team) == summary(opened(folder))


def test_a_store_inside_the_folder_is_not_read(folder):
    team = TeamFolder(folder, folder / "store")
    team.refresh()
    assert files_read_by_refresh(team) == 0


def test_without_a_store_the_memory_limit_holds(folder):
    team = TeamFolder(folder, None, 2.5 * writers.shaking().nbytes)
    team.refresh()
    assert len(team.contents.records) == 2
    assert sum("at its limit" in problem.message for problem in team.contents.problems) == 5


def test_a_file_that_a_parser_fails_on_costs_no_other(folder, monkeypatch):
    parse = file_batches.parse_file
    monkeypatch.setattr(
        file_batches,
        "parse_file",
        lambda source, *a, **k: [].pop() if "bare" in source.name else parse(source, *a, **k),
    )
    records, _, (problem,) = summary(opened(folder))
    assert len(records) == 7 and "bare.txt: Yure failed on it (IndexError" in problem
