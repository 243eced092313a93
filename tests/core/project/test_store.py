import dataclasses
import errno
import itertools
import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from core import InputError, Recipe
from core.digest import digest
from core.model.record import Component, Record
from core.project.storage import schema
from core.project.storage.backup import back_up
from core.project.storage.blobs import BlobFolder
from core.project.storage.store import DATABASE, Store
from scripts.browser import ROOT
from tests import writers
from tests.core.project.helpers import ROWS, STATIONS, Server, add, everything, files_in, make_busy


def noise(seed, samples=2000):
    acc_gal = np.random.default_rng(seed).normal(size=samples)
    return Record(f"r{seed}", f"R{seed}", 0.01, Component(acc_gal))


def test_a_restart_keeps_everything_with_its_history_and_its_undo(tmp_path):
    before, after = make_busy(Server(tmp_path).library()), Server(tmp_path).library()
    assert everything(after) == everything(before) and len(after.uploads) == 3
    assert after.history() == before.history()
    assert after.history()[0].what.template == "Removed {names}"
    after.undo()
    assert after.hidden == set()
    assert not Server(tmp_path, "ben").library().uploads


def test_components_that_come_after_a_restart_complete_their_record(tmp_path):
    library = Server(tmp_path).library()
    (half,) = add(library, ns=writers.knet(ROWS[0]))
    library.edit([half], {"event.magnitude": 7.0})
    library.set_recipe([half.id], Recipe("zero-line"))
    add(Server(tmp_path).library(), ew=writers.knet(ROWS[1], "E-W"))
    add(Server(tmp_path).library(), ud=writers.knet(ROWS[2], "U-D"))
    library = Server(tmp_path).library()
    assert add(library, again=writers.knet(ROWS[1], "E-W")) == []
    (whole,) = library.records().values()
    assert (len(whole.components), whole.event.magnitude) == (3, 7)
    assert library.current_id(half.id) == whole.id
    assert library.recipe(whole.id).preset == "zero-line"
    assert library.size_bytes == whole.size_bytes


def test_stored_records_hold_no_samples_and_no_files(tmp_path):
    Server(tmp_path).library().add_records([noise(seed, 200_000) for seed in range(10)])
    library = Server(tmp_path).library()
    open_files = len(os.listdir("/dev/fd"))  # noqa: PTH208
    tracemalloc.start()
    library.edit(library.records().values(), {"h1.azimuth_deg": 30.0})
    digests = {one.motion_only.digest for one in library.records().values()}
    assert len(digests) == 10 and tracemalloc.get_traced_memory()[1] < 1e6
    assert all(one.series("h1").size == 200_000 for one in library.records().values())
    assert tracemalloc.get_traced_memory()[0] < 1e6
    tracemalloc.stop()
    assert len(os.listdir("/dev/fd")) <= open_files  # noqa: PTH208
    record = library.records()["r0"]
    assert len(sent := pickle.dumps(record)) < 5000
    assert np.array_equal(pickle.loads(sent).series("h1"), noise(0, 200_000).series("h1"))
    assert dataclasses.replace(record.h1, acc_gal=np.ones(2)).acc_gal.tolist() == [1, 1]
    assert np.array_equal(record.h1.scaled(2).acc_gal, 2 * record.series("h1"))
    assert record.h1.scaled(2).digest != record.h1.digest


@pytest.mark.parametrize("who", ["aiko", "ben"])
@pytest.mark.parametrize("damage", [lambda data: data[:-8], lambda data: data[::-1]])
def test_a_damaged_sample_gives_no_number_until_an_upload_mends_it(tmp_path, damage, who):
    server = Server(tmp_path)
    (record,) = add(library := server.library(), a=writers.jma(ROWS))
    good = record.series("h1").copy()
    for path in files_in(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=f"{record.name} are damaged"):
        record.series("h1")
    server.who = who
    add(server.library(), a=writers.jma(ROWS))
    assert np.array_equal(library.uploads[record.id].series("h1"), good)


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")])
def test_samples_without_their_database_are_left_alone(tmp_path, lose):
    server = Server(tmp_path)
    server.library().add_records([noise(1)])
    server.stop()
    lose(tmp_path / DATABASE)
    with pytest.raises(InputError, match="database is empty or missing"):
        Store(tmp_path)
    assert len(files_in(tmp_path)) == 1


def test_a_copy_without_its_log_loses_no_samples(tmp_path):
    live, copy = tmp_path / "live", tmp_path / "copy"
    library = Server(live).library()
    library.add_records([noise(1), noise(2)])
    shutil.copytree(live, copy, ignore=shutil.ignore_patterns("*-wal", "*-shm"))
    server = Server(copy)
    server.store.sweep()
    server.registry.delete(server.registry.create().id)
    assert len(files_in(copy)) == len(server.store.unlisted()) == 2


def test_a_backup_of_a_busy_store_is_whole(tmp_path):
    library, done = make_busy(Server(tmp_path / "live").library()), threading.Event()

    def churn():
        for seed in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
            library.add_records([noise(seed)])
            library.remove([f"r{seed - 1}"])
            library.delete_removed()

    (thread := threading.Thread(target=churn)).start()
    damaged = [back_up(tmp_path / "live", tmp_path / name) for name in "abc"]
    done.set()
    thread.join()
    for name in "abc":
        copy = everything(Server(tmp_path / name).library())
        assert copy["samples"][:3] == everything(library)["samples"][:3] and not any(damaged)
    with pytest.raises(InputError, match="already holds"):
        back_up(tmp_path / "live", tmp_path / "a")


def test_lost_files_of_tables_and_parts_leave_the_project_usable(tmp_path):
    make_busy(Server(tmp_path).library())
    shutil.rmtree(tmp_path / "blobs")
    library = Server(tmp_path).library()
    assert not library.tables and len(add(library, new=writers.jma(ROWS, site="XYZ"))) == 1
    assert {"list", "bare", "ew"} <= {problem.file for problem in library.assembler.problems}
    assert not add(library, list=STATIONS) and len(library.tables) == 1


def test_deleting_for_good_frees_only_what_nobody_holds(tmp_path):
    server = Server(tmp_path)
    mine = server.library()
    mine.add_records([noise(1), noise(2), noise(3)])
    server.who = "ben"
    theirs = server.library()
    theirs.add_records([noise(2)])
    server.who = "aiko"
    mine.remove(["r1", "r2"])
    assert (len(files_in(tmp_path)), mine.removed_bytes) == (3, 32_000)
    mine.delete_removed()
    assert (len(files_in(tmp_path)), mine.removed_bytes) == (2, 0)
    assert [change.can_undo for change in mine.history()] == [False, False, True]
    assert theirs.uploads["r2"].series("h1").size == 2000
    server.registry.delete(server.registry.own().id)
    assert len(files_in(tmp_path)) == 1
    assert b"R3" not in b"".join(path.read_bytes() for path in tmp_path.glob(f"{DATABASE}*"))
    with pytest.raises(InputError, match="deleted"):
        mine.remove(["r3"])


def test_a_store_at_its_limit_refuses_more_and_still_takes_edits(tmp_path):
    library = Server(tmp_path, limit_bytes=40_000).library()
    library.add_records([noise(1)])
    with pytest.raises(InputError, match=r"limit of 0\.04 MB"):
        library.add_records([noise(2), noise(3)])
    assert list(library.uploads) == ["r1"] and len(files_in(tmp_path)) == 1
    over = Server(tmp_path, limit_bytes=100).library()
    over.edit(over.uploads.values(), {"event.magnitude": 6.0})
    library.remove(["r1"])
    library.delete_removed()
    library.add_records([noise(2), noise(3)])


def test_a_disk_too_full_for_samples_loses_nothing(tmp_path, monkeypatch):
    library = make_busy(Server(tmp_path).library())
    before, files, new = everything(library), files_in(tmp_path), writers.jma(2 * ROWS, site="XYZ")
    room = iter([True])

    def sync(_):
        if not next(room, False):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        assert add(library, new=new) == []
    assert "disk is full" in library.assembler.problems[0].message
    assert (everything(library), files_in(tmp_path)) == (before, files)
    assert len(add(library, new=new)) == 1


def test_samples_leave_room_on_the_disk_to_delete_them(tmp_path, monkeypatch):
    library, disk = Server(tmp_path).library(), shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: disk._replace(free=10**6))
    with pytest.raises(InputError, match="disk is full"):
        library.add_records([noise(1)])


def test_a_disk_too_full_for_the_database_loses_nothing(tmp_path):
    server = Server(tmp_path)
    library = make_busy(server.library())
    before = everything(library)
    server.store.rows("PRAGMA max_page_count = 1")
    with pytest.raises(InputError, match="disk is full"):
        library.set_facts("briefing", {"long": "x" * 100_000}, "")
    assert everything(library) == before == everything(Server(tmp_path).library())


def test_a_newer_store_is_refused_and_left_untouched(tmp_path):
    server = Server(tmp_path)
    library = server.library()
    newer = sqlite3.connect(tmp_path / DATABASE, isolation_level=None)
    newer.execute("PRAGMA user_version = 99")
    newer.close()
    with pytest.raises(InputError, match="version 99"):
        library.remove(["pacoima"])
    server.stop()
    data = (tmp_path / DATABASE).read_bytes()
    with pytest.raises(InputError, match="version 99"):
        Store(tmp_path)
    assert (tmp_path / DATABASE).read_bytes() == data


def test_a_damaged_store_is_refused_and_left_untouched(tmp_path):
    (tmp_path / DATABASE).write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="could not be read"):
        Store(tmp_path)
    assert (tmp_path / DATABASE).read_bytes() == b"not a database" * 100


def test_a_migration_is_whole_or_not_at_all(tmp_path, monkeypatch):
    before, released = everything(make_busy(Server(tmp_path).library())), schema.MIGRATIONS
    step = "ALTER TABLE projects ADD colour TEXT"
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, f"{step}; nonsense"])
    with pytest.raises(InputError):
        Store(tmp_path)
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, step])
    server = Server(tmp_path)
    assert server.store.value("PRAGMA user_version") == len(released) + 1
    assert everything(server.library()) == before


def test_two_servers_share_one_store(tmp_path):
    libraries = [Server(tmp_path).library() for _ in range(2)]

    def work(library, seeds):
        for seed in seeds:
            library.add_records([noise(seed)])
            library.remove([f"r{seed}"] * (seed % 2))
            library.delete_removed()

    threads = [
        threading.Thread(target=work, args=(library, range(start, start + 8)))
        for library, start in zip(libraries, (0, 8), strict=True)
    ]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    for library in libraries:
        library.refresh()
        found = {key: one.series("h1")[0] for key, one in library.uploads.items()}
        assert found == {f"r{seed}": noise(seed).series("h1")[0] for seed in range(0, 16, 2)}
    assert len(files_in(tmp_path)) == 8


WRITER = """
import itertools, pathlib, sys
from tests.core.project.test_store import Server, noise
library = Server(pathlib.Path(sys.argv[1])).library()
for seed in itertools.count(len(library.uploads), 2):
    library.add_records([noise(seed), noise(seed + 1)])
    library.edit(library.uploads.values(), {"event.name": str(seed)})
    print(seed, flush=True)
"""


@pytest.mark.parametrize("kills", [1, pytest.param(12, marks=pytest.mark.slow)])
def test_a_kill_in_the_middle_of_writes_loses_nothing_that_was_done(tmp_path, kills):
    for kill in range(kills):
        command = [sys.executable, "-c", WRITER, tmp_path]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as writer:
            done = [int(writer.stdout.readline()) for _ in range(3)][-1]
            threading.Event().wait(0.003 * kill)  # to fall on another moment of a write
            writer.kill()
        server = Server(tmp_path)
        library = server.library()
        assert server.store.value("PRAGMA integrity_check") == "ok"
        assert len(library.uploads) >= done + 2 and len(library.uploads) % 2 == 0
        assert len({edits["event.name"] for edits in library.edits.values()}) == 1
        server.store.sweep()
        assert len(files_in(tmp_path)) == len(library.uploads)
        for seed, record in enumerate(library.uploads.values()):
            assert np.array_equal(record.series("h1"), noise(seed).series("h1"))


def test_a_blob_that_another_process_wrote_and_holds_open_is_no_failure(tmp_path, monkeypatch):
    def overtaken(part, target):
        target.write_bytes(b"same")
        raise PermissionError

    monkeypatch.setattr(Path, "replace", overtaken)
    blobs = BlobFolder(tmp_path)
    blobs.put(digest(b"same"), b"same")
    assert blobs.get(digest(b"same")) == b"same"
    with pytest.raises(PermissionError):
        blobs.put(digest(b"other"), b"other")
