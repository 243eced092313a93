import gzip
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from core import limits, read_records
from core.io.writing import zip_bytes
from scripts.browser import ROOT
from scripts.samples import tar_bytes
from tests import writers

AT2 = writers.write("at2", writers.shaking())


def nested(levels):
    data = AT2
    for level in range(levels):
        data = (
            tar_bytes([("inner", data)], gzipped=True)
            if level % 2
            else zip_bytes([("inner", data)])
        )
    return data


def test_nieds_archive_of_archives(read):
    def station(code):
        rows = zip(writers.shaking(), ("N-S", "E-W", "U-D"), strict=True)
        members = [(f"./{code}.{d}", writers.knet(gal, d, code=code).encode()) for gal, d in rows]
        return tar_bytes([*members, (f"./{code}.wave.ps.gz", gzip.compress(b"%!PS"))], gzipped=True)

    found = read(
        {"event.tar": tar_bytes([(f"./{code}.tar.gz", station(code)) for code in ("A", "B")])}
    )
    assert [(record.name, len(record.components)) for record in found.records] == [
        ("A", 3),
        ("B", 3),
    ]
    assert found.problems == found.skipped == ()


def test_four_levels_open_and_five_do_not(load, refusal):
    assert load(nested(4)).samples == 600
    assert "more than 4 deep" in refusal(nested(5))


def test_members_are_never_written_out(read, tmp_path):
    found = read({"a.zip": zip_bytes([("../escaped.AT2", AT2), ("broken.txt", b"words")])})
    assert len(found.records) == 1 and found.problems[0].file.endswith("a.zip/broken.txt")
    assert not list(tmp_path.parent.rglob("escaped.AT2"))


@pytest.mark.parametrize("kept", [11_000, 10_240 + 20])
def test_a_cut_archive_keeps_its_whole_members_and_says_it_is_cut(read, kept):
    whole = tar_bytes(
        [("a", AT2), ("b", writers.at2(writers.shaking()[1], station="Other").encode())]
    )
    found = read({"cut.tar": whole[:kept]})
    assert len(found.records) == 1 and "cut short" in found.problems[0].message


def test_cp932_member_names(read):
    data = zip_bytes([("XXXX.txt", b"words")]).replace(b"XXXX", "地震".encode("cp932"))
    assert read({"a.zip": data}).problems[0].file.endswith("地震.txt")


def test_subfolders_that_are_not_read_are_listed(tmp_path, monkeypatch):
    for name in ("locked", "open"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.AT2").write_bytes(AT2)
    (tmp_path / "linked").symlink_to(tmp_path / "open")
    (tmp_path / "broken").symlink_to(tmp_path / "gone")
    scandir = os.scandir

    def guarded(folder):  # permissions do not bind whoever runs as root
        if folder.name == "locked":
            raise PermissionError(13, "Permission denied")
        return scandir(folder)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", guarded)
        found = read_records(tmp_path)
    assert len(found.records) == 1
    assert [Path(problem.file).name for problem in found.problems] == ["broken", "linked", "locked"]


def zeros_zip(path, members, size):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for index in range(members):
            with archive.open(f"{index}.txt", "w") as member:
                for _ in range(size // 10**7):
                    member.write(bytes(10**7))


def sparse(path):
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)


def huge_workbook(path):
    packed = io.BytesIO(writers.workbook("1,2"))
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/x", "w") as member,
    ):
        for _ in range(51):
            member.write(bytes(10**7))
    path.write_bytes(packed.getvalue())


OVERSIZED = {
    "file": (sparse, "over 500 MB"),
    "gzip": (
        lambda path: path.write_bytes(gzip.compress(bytes(10**7)) * 300),
        "hardly any numbers",
    ),
    "gzip of numbers": (
        lambda path: path.write_bytes(gzip.compress(b"0.125\n" * 10**6) * 80),
        "2,000,000",
    ),
    "gzip of rows": (
        lambda path: path.write_bytes(gzip.compress((b"0.125," * 40 + b"\n") * 10**4) * 190),
        "values",
    ),
    "gzip of prose": (
        lambda path: path.write_bytes(gzip.compress((b"word" * 60 + b"\n") * 10**4) * 190),
        "hardly any",
    ),
    "gzip of one number": (
        lambda path: path.write_bytes(gzip.compress(b"1" * 10**7) * 45),
        "hardly any",
    ),
    "unpacked": (lambda path: zeros_zip(path, 21, 10**8), "over 2 GB"),
    "members": (lambda path: zeros_zip(path, 20_001, 0), "over 20,000 members"),
    "workbook": (huge_workbook, "over 500 MB"),
    "rows": (lambda path: path.write_bytes(b"1.5\n" * 30_000_000), "2,000,000"),
    "just over": (
        lambda path: path.write_bytes(b"DT=0.01 UNIT=gal\n" + b"1.5\n" * 2_000_001),
        "2,000,000",
    ),
    "one line": (lambda path: path.write_bytes(b"1 " * 60_000_000), "limit"),
    "declared": (lambda path: path.write_text(writers.at2([1, 2], count=10**12)), "2,000,000"),
    "undeclared": (
        lambda path: path.write_text(writers.at2([1, 2]) + "1 2 3 4 5\n" * 10**6),
        "2,000,000",
    ),
    "sparse times": (
        lambda path: path.write_text("t,a (g)\n0,1\n0.001,1\n0.002,1\n1e7,1\n"),
        "2,000,000",
    ),
}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_each_limit_refuses_under_a_memory_cap(tmp_path):
    for name, (make, _) in OVERSIZED.items():
        make(tmp_path / name)
    # The cap is on what reading adds to the interpreter and its libraries.
    script = (
        "import resource, sys\nfrom core import read_records\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 10**6,) * 2)\n"
        "print(*read_records(sys.argv[1]).problems, sep='\\n')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    messages = dict(
        line.removeprefix(f"{tmp_path}/").split(": ", 1) for line in done.stdout.splitlines()
    )
    assert {
        name: cause in messages[name] for name, (_, cause) in OVERSIZED.items()
    } == dict.fromkeys(OVERSIZED, True)
