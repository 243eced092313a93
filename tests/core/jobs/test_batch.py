import csv
import io
import os
import shutil
import signal
import subprocess
import sys
from functools import partial

import joblib
import pytest

from core import Recipe, limits, measure_files, read_records
from core.__main__ import main
from core.io import archives, assembler, dispatch, file_batches
from core.measures import table as measures
from scripts.browser import ROOT
from scripts.samples import knet_event, tar_bytes
from tests import writers
from tests.conftest import DATA


@pytest.fixture
def event(tmp_path):
    """Fourteen stations, each component in a folder of its own, so that records close last."""
    for station in range(14):
        for gal, direction in zip(
            writers.shaking(seed=station), ("N-S", "E-W", "U-D"), strict=True
        ):
            path = tmp_path / "event" / direction / f"S{station:02d}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(writers.knet(gal, direction, code=f"S{station:02d}"))
    return tmp_path / "event"


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    printed = capsys.readouterr()
    return status, list(csv.DictReader(io.StringIO(printed.out))), printed.err


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(dispatch, "_BATCH_ITEMS", 2)
    monkeypatch.setattr(dispatch, "_ITEM_BYTES", 20_000)


def station_files(number):
    code, directions = f"S{number:02d}", ("N-S", "E-W", "U-D")
    return [
        (f"{code}.{direction}", writers.knet(gal, direction, code=code).encode())
        for gal, direction in zip(writers.shaking(seed=number), directions, strict=True)
    ]


def nied_archive(path, stations):
    packed = ((f"S{k}.tar.gz", tar_bytes(station_files(k), gzipped=True)) for k in stations)
    path.write_bytes(tar_bytes(packed))
    return path


def test_workers_give_the_pages_numbers_and_the_same_table_as_one_process(event, small_batches):
    paths = [event, nied_archive(event.parent / "more.tar", range(12, 18))]
    rows = list(measure_files(paths, jobs=2))
    assert rows == list(measure_files(paths, jobs=1))
    by_id = {row["record"]: row for row in rows}
    records = read_records(paths).records
    assert len(rows) == len(by_id) == len(records) == 18
    for record in records:
        row = by_id[record.id]
        wanted = measures.describe(record) | measures.kept_measures(record, Recipe())
        numbers = [name for name, value in row.items() if isinstance(value, float)]
        assert [row[name] for name in numbers] == pytest.approx(
            [wanted[name] for name in numbers], rel=1e-9
        )
    assert {row["event_id"] for row in rows} == {"20210303-2006-35n139e"}


def test_a_few_files_give_their_rows_in_the_order_of_read_records(tmp_path):
    for name, data in [station_files(0)[0], *station_files(1), *station_files(2)]:
        (tmp_path / name).write_bytes(data)
    order = [record.station.code for record in read_records(tmp_path).records]
    assert [row["station"] for row in measure_files(tmp_path)] == order == ["S01", "S02", "S00"]


def found_by_batches(paths):
    files = list(archives.listed(map(str, paths)))
    executor = partial(map, file_batches.FileBatch.read)
    file_groups = list(dispatch.Dispatch(files, lambda record: record.digest, executor))
    return (
        sorted(result for file_group in file_groups for result in file_group.found.items()),
        sorted(str(problem) for file_group in file_groups for problem in file_group.problems),
    )


@pytest.mark.parametrize("items", [1, 5])
def test_batches_find_what_one_assembler_finds_however_they_are_cut(shared, monkeypatch, items):
    monkeypatch.setattr(dispatch, "_BATCH_ITEMS", items / 4)
    monkeypatch.setattr(dispatch, "_ITEM_BYTES", 20_000)
    names = ("layouts", "peer", "awkward/vertical_is_channel_1", "cases/records", "layouts")
    paths = [shared / name for name in names]
    whole = read_records(paths)
    assert found_by_batches(paths) == (
        sorted((record.id, record.digest) for record in whole.records),
        sorted(set(map(str, whole.problems))),
    )


def test_stations_whose_files_lie_together_are_read_once(tmp_path, small_batches, monkeypatch):
    for name, data in (file for number in range(5) for file in station_files(number)):
        (tmp_path / name).write_bytes(data)
    nied_archive(tmp_path / "more.tar", range(5, 10))
    parsed, parse = [], file_batches.parse_file
    monkeypatch.setattr(
        file_batches,
        "parse_file",
        lambda file, *a, **k: parsed.append(file.name) or parse(file, *a, **k),
    )
    assert len(found_by_batches([tmp_path])[0]) == 10
    assert len(parsed) == len(set(parsed)) == 30


def test_an_archives_limit_counts_what_every_worker_unpacked(tmp_path, small_batches, monkeypatch):
    archive = nied_archive(tmp_path / "event.tar", range(12))
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 20)
    found, (problem,) = found_by_batches([archive])
    assert len(found) == 6 and "event.tar: it has over 20 members" in problem


def test_workers_that_cannot_see_the_files_are_sent_them(event, small_batches, monkeypatch):
    expected = list(measure_files(event, jobs=1))
    opened = []
    monkeypatch.setattr(file_batches.FileBatch, "files_are_reachable", False)
    monkeypatch.setattr(archives.File, "unpack", lambda *args, **_: opened.append(args))
    with joblib.parallel_config(backend="threading"):
        assert list(measure_files(event, jobs=2)) == expected
    assert not opened


def test_components_parked_on_disk_make_the_same_records(event, monkeypatch):
    in_memory = [record.digest for record in read_records(event).records]
    monkeypatch.setattr(assembler, "_WAITING_BYTES", 10_000)
    assert [record.digest for record in read_records(event).records] == in_memory


def test_a_dask_cluster_does_the_measuring(event):
    from distributed import Client, get_task_stream

    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "n_workers": 1,
        "threads_per_worker": 2,
    }
    with Client(**options), get_task_stream() as stream, joblib.parallel_config(backend="dask"):
        rows = list(measure_files(event))
    assert any("read_if_reachable" in task["key"] for task in stream.data)
    local = list(measure_files(event, jobs=1))
    assert [row["sa_composed_1s_gal"] for row in rows] == pytest.approx(
        [row["sa_composed_1s_gal"] for row in local]
    )


def test_a_bad_file_is_reported_and_the_rest_are_measured(event, capsys):
    (event / "junk.txt").write_text("nothing to see")
    status, rows, errors = run(capsys, event, event / "absent", "--jobs", 1, "--periods", "0.25,4")
    assert (status, len(rows)) == (1, 14)
    assert "junk.txt" in errors and "absent: it cannot be opened" in errors
    assert float(rows[0]["sa_composed_0.25s_gal"]) > float(rows[0]["sa_composed_4s_gal"])


def test_unit_step_recipe_and_out(tmp_path, capsys):
    bare, recipe, out = tmp_path / "=1+1.txt", tmp_path / "recipe.json", tmp_path / "out.csv"
    bare.write_text("0\n0.1\n-0.05\n0\n" * 10)
    recipe.write_text(Recipe("as-recorded", end_s=0.5).to_json())
    status, _, errors = run(capsys, bare)
    assert status == 1 and "--unit and --dt" in errors
    assert run(capsys, bare, "--unit", "g", "--dt", 0.02, "--recipe", recipe, "--out", out)[0] == 0
    assert out.read_bytes().startswith(b"\xef\xbb\xbf")
    (row,) = csv.DictReader(io.StringIO(out.read_text("utf-8-sig")))
    assert (row["pga_h1_gal"], row["pga_h2_gal"], row["station"]) == ("98.0665", "", "'=1+1")
    assert row["correction"] == "as recorded, up to 0.5 s"


def test_an_earlier_table_in_the_folder_is_passed_over(event, capsys):
    for _ in range(2):
        assert run(capsys, event, "--jobs", 1, "--out", event / "table.csv")[0] == 0


@pytest.mark.parametrize(
    "flags",
    [
        ["--unit", "mph"],
        ["--dt", "0"],
        ["--periods", "x"],
        ["--periods", "0"],
        ["--jobs", "0"],
        ["--recipe", "absent.json"],
        ["--fault", "absent.json"],
        ["--columns", "ns,west"],
        ["--out", "absent/table.csv"],
    ],
)
def test_bad_flags_stop_it_before_any_reading(flags, event, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([str(event), *flags])
    assert capsys.readouterr().out == ""


def test_the_flags_say_what_a_plain_file_does_not(tmp_path, capsys):
    wrapped = DATA / "cases" / "records" / "wrapped_full_last_row.txt"
    _, (row,), _ = run(capsys, wrapped, "--wrapped", "--unit", "gal", "--dt", 0.01)
    assert row["samples"] == "800"
    (bare := tmp_path / "bare.txt").write_text("1 2 3\n-1 -2 -3\n" * 20)
    _, (row,), _ = run(capsys, bare, "--columns", "ud,ew,ns", "--unit", "gal", "--dt", 0.01)
    assert (row["pga_recorded_gal"], row["h1_azimuth_deg"]) == ("3", "0")


FAULT = "corner_latitude_deg,corner_longitude_deg,top_km,strike_deg,dip_deg,length_km,width_km\n"


def test_a_fault_gives_distances_to_its_own_earthquake_only(event, capsys):
    fault, station = event.parent / "fault.csv", sorted(event.glob("*/S00"))
    # Upright, and its northern end lies 3 km under the station.
    fault.write_text(FAULT + "35.4,139.6,3,180,90,40,10")
    status, (row,), errors = run(capsys, *station, "--fault", fault)
    assert (status, errors) == (0, "")
    assert [float(row["rupture_km"]), float(row["joyner_boore_km"])] == pytest.approx(
        [3, 0], abs=0.01
    )
    fault.write_text(FAULT + "33,131,3,180,90,40,10")
    _, (row,), errors = run(capsys, *station, "--fault", fault)
    assert row["rupture_km"] == "" and "km from the epicentre" in row["notes"]
    assert "1 of 1 records have no distance" in errors


def test_a_linked_subfolder_is_listed_and_fails_the_run(event, capsys):
    shutil.move(event / "U-D", event.parent / "elsewhere")
    (event / "U-D").symlink_to(event.parent / "elsewhere")
    status, rows, errors = run(capsys, event, "--jobs", 1)
    assert (status, len(rows)) == (1, 14)
    assert "U-D: it is a link to a folder" in errors


@pytest.mark.parametrize(
    ("failure", "status", "words"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (OSError(28, "No space left on device"), 1, "No space left"),
        (MemoryError(), 1, "memory"),
    ],
)
def test_a_run_that_fails_leaves_the_old_table(event, capsys, monkeypatch, failure, status, words):
    (out := event.parent / "out.csv").write_text("good")

    def fail(*_):
        raise failure

    monkeypatch.setattr(measures, "measure_record", fail)
    ended, _, errors = run(capsys, event, "--jobs", 1, "--out", out)
    assert (ended, errors.count("\n"), words in errors) == (status, 1, True)
    assert (out.read_text(), sorted(event.parent.iterdir())) == ("good", [event, out])


def test_no_records_leave_the_old_table(tmp_path, capsys):
    (out := tmp_path / "out.csv").write_text("good")
    assert run(capsys, tmp_path / "absent", "--out", out)[0] == 1
    assert out.read_text() == "good"


@pytest.mark.slow
def test_ctrl_c_ends_the_workers_too_in_one_line(tmp_path):
    archive = tmp_path / "event.tar"
    archive.write_bytes(knet_event(150))
    with subprocess.Popen(
        [sys.executable, "-m", "core", archive, "--jobs", "2"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        for _ in range(20):
            process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        # The pipes close only once every worker has ended.
        assert process.communicate(timeout=60)[1] == b"interrupted\n"
    assert process.returncode == 130


def test_out_never_overwrites_an_input(event):
    file = event / "N-S" / "S00"
    before = file.read_bytes()
    with pytest.raises(SystemExit):
        main([str(file), "--out", str(file)])
    assert file.read_bytes() == before


def test_the_first_record_in_a_new_process_is_measured_on_one_thread(tmp_path):
    (tmp_path / "a.csv").write_bytes(writers.jma(writers.shaking(1000)).encode())
    script = """
import sys, threadpoolctl
from core import measure_files
from core.measures import table
measure = table.measure_record
def spy(*args):
    row = measure(*args)
    print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
    return row
table.measure_record = spy
list(measure_files(sys.argv[1]))
"""
    env = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    command = [sys.executable, "-c", script, tmp_path]
    assert subprocess.check_output(command, cwd=ROOT, env=env, text=True).split() == ["1"]
