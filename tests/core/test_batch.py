import csv
import io
import subprocess
import sys

import joblib
import pytest

from core import Recipe, measure_files, measures, read_records
from core.__main__ import main
from core.io import intake
from scripts.browser import ROOT
from tests import writers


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


def test_workers_give_the_pages_numbers(event):
    done = subprocess.run(
        [sys.executable, "-m", "core", event, "--jobs", "2"],
        cwd=ROOT,
        capture_output=True,
        check=True,
    )
    rows = list(csv.DictReader(io.StringIO(done.stdout.decode())))
    expected = [
        measures.describe(record) | measures.kept_measures(record, Recipe())
        for record in read_records(event).records
    ]
    assert len(rows) == 14 and done.stderr == b""
    for row, wanted in zip(rows, expected, strict=True):
        numbers = {
            name: value
            for name, value in wanted.items()
            if isinstance(value, float) and name in row
        }
        assert {name: float(row[name]) for name in numbers} == pytest.approx(numbers, rel=1e-8)
        assert {name for name, text in row.items() if text} <= wanted.keys()


def test_components_parked_on_disk_make_the_same_records(event, monkeypatch):
    in_memory = [record.digest for record in read_records(event).records]
    monkeypatch.setattr(intake, "_WAITING_BYTES", 10_000)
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
    assert any("measure" in task["key"] for task in stream.data)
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
    ],
)
def test_bad_flags_stop_it_before_any_reading(flags, event, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([str(event), *flags])
    assert capsys.readouterr().out == ""


def test_out_never_overwrites_an_input(event):
    file = event / "N-S" / "S00"
    before = file.read_bytes()
    with pytest.raises(SystemExit):
        main([str(file), "--out", str(file)])
    assert file.read_bytes() == before
