"""Every format round-trips, survives re-saving, and fails only with the reader's own error."""

import io
import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import Recipe
from core.io import archives
from core.io.assembler import RecordAssembler
from core.io.formats import exported
from core.io.options import Options
from core.io.writing import zip_bytes
from core.measures.table import measure_record
from scripts.samples import tar_bytes
from tests import writers
from tests.writers import FORMATS, shaking

TEXT_FORMATS = [name for name in FORMATS if name not in ("xlsx", "miniseed", "sac")]


def read(data, unit="gal"):
    assembler = RecordAssembler(Options(unit))
    return list(assembler.read(archives.unpack("file", io.BytesIO(data)))), assembler.problems


def samples(record):
    return np.array([part.acc_gal for part in record.components.values()])


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), seconds=st.integers(1, 4), peak=st.floats(1, 900))
def test_round_trip(name, seed, seconds, peak):
    _, count, precision = FORMATS[name]
    rows = shaking(100 * seconds, seed, peak)
    (record,), problems = read(writers.write(name, rows))
    expected = rows[:count] - (name in writers.LOSE_THEIR_MEAN) * rows[:count].mean(
        axis=1, keepdims=True
    )
    assert not problems and not record.warnings and record.dt_s == 0.01
    assert samples(record) == pytest.approx(expected, abs=precision)


RESAVED = {
    "crlf": lambda text: re.sub(r"\r?\n", "\r\n", text).encode(),
    "cr": lambda text: re.sub(r"\r?\n", "\r", text).encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines and NULs at the end": lambda text: (text + "\n\n\0\0\x1a").encode(),
    "trailing spaces": lambda text: re.sub(r"(?=\r?\n)(?<!\r)", " ", text).encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
}
RESAVED_TABLES = {
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.", ",", text.replace(",", ";")).encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "trailing commas": lambda text: re.sub(r"(?=\r?\n)(?<!\r)", ",,,", text).encode(),
    "title rows": lambda text: ("Sent by the lab, March 2021\n\n" + text).encode(),
    "a blank row": lambda text: "\n".join(
        [*text.split("\n")[:60], "", *text.split("\n")[60:]]
    ).encode(),
    "xlsx": writers.workbook,
}


@cache
def originals():
    texts = {name: FORMATS[name][0](shaking(200)) for name in TEXT_FORMATS}
    texts["export"] = exported.record_csv(read(texts["jma"].encode())[0][0]).decode("utf-8-sig")
    return texts


@pytest.mark.parametrize(
    ("name", "change"),
    [(name, change) for name in [*TEXT_FORMATS, "export"] for change in RESAVED]
    + [
        (name, change)
        for name in ("jma", "columns", "export", "nied csv")
        for change in RESAVED_TABLES
    ],
)
def test_a_resaved_file_gives_the_clean_result(name, change):
    text = originals()[name]
    (clean,), _ = read(text.encode(), None)
    records, problems = read((RESAVED | RESAVED_TABLES)[change](text), None)
    assert not problems
    assert np.array_equal(samples(records[0]), samples(clean))
    assert (records[0].dt_s, records[0].event.magnitude) == (clean.dt_s, clean.event.magnitude)


def intact(name):
    rows = shaking(100)
    if name in FORMATS:
        return writers.write(name, rows)
    member = [("a.AT2", writers.write("at2", rows))]
    (record,), _ = read(writers.write("jma", rows))
    return {
        "zip": lambda: zip_bytes(member),
        "tar.gz": lambda: tar_bytes(member, gzipped=True),
        "tar": lambda: tar_bytes(member),
        "export": lambda: exported.record_csv(record),
        "export at2": lambda: exported.component_at2(record, "h1"),
    }[name]()


def mutations(data, rng, count):
    tokens = [
        b"",
        b"0",
        b"-1",
        b"9" * 30,
        b"1e999",
        b"1e-300",
        b"nan",
        b"\n",
        b",",
        b'"',
        b"\x00",
        b"\xff",
        b" ",
        b".",
    ]
    for _ in range(count):
        # Headers are where most of the logic is.
        at = int(rng.integers(min(len(data), rng.choice([150, 700, 1800, 10**9]))))
        end, kind = at + int(rng.integers(1, 12)), rng.integers(4)
        number = re.compile(rb"[\d.]+").search(data, at)
        if kind == 0:
            yield data[:at]
        elif kind == 1:
            yield data[:at] + rng.bytes(end - at) + data[end:]
        else:
            at, end = number.span() if kind == 2 and number else (at, end)
            yield data[:at] + tokens[rng.integers(len(tokens))] + data[end:]


@pytest.mark.parametrize("name", [*FORMATS, "zip", "tar", "tar.gz", "export", "export at2"])
@pytest.mark.parametrize("count", [20, pytest.param(300, marks=pytest.mark.slow)])
def test_a_damaged_file_loads_or_is_refused_but_never_raises(name, count):
    refused = 0
    for index, data in enumerate(mutations(intact(name), np.random.default_rng(1), count)):
        records, problems = read(data)
        refused += bool(problems)
        for record in records[: index % 20 == 0]:
            assert "flags" in measure_record(record, Recipe())
    assert refused > count / 15
