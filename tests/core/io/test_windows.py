"""What differs on Windows, simulated: separators, code pages, locked files and early dates."""

import io
import os
import tarfile
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest

from core import read_records
from core.__main__ import main
from core.io import archives
from core.io.source import Source
from core.io.writing import zip_bytes
from tests import writers
from tests.conftest import DATA

AT2 = writers.write("at2", writers.shaking())
# In CP932 the second byte of 表 and of 能 is a backslash.
NAMES = ["能登/地表_南北.csv", "能登/地中_上下.csv"]


def member_names(data):
    return [source.name for source in archives.unpack("a", io.BytesIO(data))]


@pytest.fixture(params=["/", "\\"])
def separator(request, monkeypatch):
    """zipfile turns this into a slash in every name, even inside a character."""

    def opened(*args):
        with monkeypatch.context() as patch:
            patch.setattr(os, "sep", request.param)
            return really_open(*args)

    really_open = zipfile.ZipFile
    return lambda: monkeypatch.setattr(archives.zipfile, "ZipFile", opened)


@pytest.mark.parametrize("encoding", ["cp932", "euc-jp", "utf-8"])
def test_japanese_names_in_a_zip_and_a_tar(separator, encoding):
    raw = [name.encode(encoding) for name in NAMES]
    stand_ins = [letter * len(name) for letter, name in zip("QW", raw, strict=True)]
    zipped = zip_bytes((name, b"1") for name in stand_ins)
    for stand_in, name in zip(stand_ins, raw, strict=True):
        zipped = zipped.replace(stand_in.encode(), name)
    tarred = io.BytesIO()
    with tarfile.open(None, "w", tarred, format=tarfile.GNU_FORMAT, encoding=encoding) as archive:
        for name in NAMES:
            archive.addfile(tarfile.TarInfo(name))
    separator()
    for data in (zipped, tarred.getvalue()):
        assert set(member_names(data)) == {f"a/{name}" for name in NAMES}


@pytest.mark.parametrize("name", ["1階.csv", "表.csv", "北.txt", "a_東.csv", "上.txt"])
def test_a_name_of_one_kanji(name):
    tarred = io.BytesIO()
    with tarfile.open(None, "w", tarred, format=tarfile.GNU_FORMAT, encoding="cp932") as archive:
        archive.addfile(tarfile.TarInfo(name))
    assert member_names(tarred.getvalue()) == [f"a/{name}"]


@pytest.mark.parametrize("name", ["cp932_names.tar.gz", "cp932_names_with_unicode_field.zip"])
def test_components_are_grouped_by_their_japanese_names(separator, name):
    separator()
    (record,) = read_records(DATA / "cases" / "records" / name).records
    assert (record.name, len(record.components)) == ("地表", 3)


def test_powershells_backslashes_in_a_zip_are_folders():
    assert member_names(zip_bytes([("x\\y.txt", b"1"), ("x\\", b"")])) == ["a/x/y.txt"]


def test_what_windows_and_excel_leave_behind_is_never_opened(tmp_path, monkeypatch):
    clutter = ["Thumbs.db", "desktop.ini", "~$book.xlsx"]
    for name in clutter:
        (tmp_path / name).write_bytes(b"\xd0\xcf\x11\xe0")
    (tmp_path / "a.zip").write_bytes(zip_bytes([("a", AT2), *((f"x\\{n}", b"?") for n in clutter)]))
    really_open = Path.open

    def locking(path, *args, **options):
        if path.name in clutter:
            raise PermissionError(13, "Permission denied")
        return really_open(path, *args, **options)

    monkeypatch.setattr(Path, "open", locking)
    for paths in (tmp_path, sorted(tmp_path.iterdir())):
        found = read_records(paths)
        assert (len(found.records), found.problems, found.skipped) == (1, (), ())


def test_a_path_with_backslashes_gives_the_same_name():
    assert Source("C:\\data\\site_NS.txt", b"").path.name == "site_NS.txt"


def test_the_command_expands_wildcards_itself(tmp_path, capsys):
    (folder := tmp_path / "[2024]").mkdir()
    for code, gal in zip("AB", writers.shaking(), strict=False):
        (folder / f"{code}.NS").write_text(writers.knet(gal, code=code))
    (folder / "other.txt").write_text("words")
    assert main([str(folder / "*.NS")]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 3
    assert main([str(folder / "*.EW")]) == 1
    assert "*.EW: it cannot be opened" in capsys.readouterr().err


def test_a_record_from_before_1970(load):
    rows = enumerate(writers.shaking()[0])
    text = "time,NS (gal)\n" + "".join(f"1968-05-16 00:49:{k / 100:05.2f},{a}\n" for k, a in rows)
    record = load(text)
    assert (record.start_time, record.dt_s) == (datetime(1968, 5, 16, 0, 49, tzinfo=UTC), 0.01)


def test_no_records_time_goes_through_fromtimestamp():
    """On Windows it raises before 1970. Only the store's own clock may use it."""
    core = Path(archives.__file__).parents[1]
    users = [path for path in core.rglob("*.py") if b".fromtimestamp(" in path.read_bytes()]
    assert [path.name for path in users if "storage" not in path.parts] == []
