"""Gathering over several batches: what waits, what is asked, and what is read again."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from core.io.assembler import RecordAssembler
from core.io.options import Options
from core.io.parsing import parse_file
from core.io.source import Source
from core.model.message import Message
from tests import writers

ROWS = writers.shaking()


def column(name, gal, heading=""):
    return Source(name, "\n".join([heading, *map(str, gal)]).encode())


def kiknet(*channels):
    texts = {
        k: writers.knet(ROWS[k % 3] * k, str(k), height_m=-80 if k < 4 else 20) for k in channels
    }
    return [Source(f"k{k}", text.encode()) for k, text in texts.items()]


def test_a_fresh_assembler_waits_for_the_same_things():
    first, answers = RecordAssembler(interactive=True), Options("g", 0.01)
    batch = [*kiknet(4, 5, 6, 1), replace(column("a_NS.txt", ROWS[0]), answers=answers)]
    _, *partial = first.read([*batch, column("asked.txt", ROWS[1])])
    second = RecordAssembler(interactive=True)
    assert [record.id for record in second.read(first.awaited())] == [
        record.id for record in partial
    ]
    assert [source.name for source in second.unconfirmed] == ["asked.txt"]
    borehole, plain = second.read([*kiknet(2, 3), column("a_EW.txt", ROWS[1])], answers)
    assert (borehole.station.sensor_depth_m, len(plain.components)) == (100, 2)
    assert second.replaces == {borehole.id: partial[0].id, plain.id: partial[1].id}
    assert partial[0].id in borehole.former_ids


def test_only_files_laid_out_alike_are_asked_about_together():
    assembler = RecordAssembler(interactive=True)
    files = [column("a", ROWS[0], "unit: g"), column("b", ROWS[1]), column("c", ROWS[2])]
    assert not list(assembler.read(files))
    assert [[source.name for source in alike] for alike in assembler.questions()] == [
        ["a"],
        ["b", "c"],
    ]
    (record,) = assembler.read(files[:1], Options(dt_s=0.01))
    assert (record.read_as_unit, assembler.questions()) == ("g", [files[1:]])


@pytest.mark.parametrize("name", ["a.txt", "a_NS.txt"])
def test_reading_again_with_other_answers_mends_the_record(name):
    assembler, file = RecordAssembler(interactive=True), column(name, ROWS[0])
    records = [
        record
        for unit in ("gal", "g", "gal")
        for record in assembler.read([file], Options(unit, 0.01))
    ]
    assert [record.read_as_unit for record in records] == ["gal", "g", "gal"]
    assert len({record.id for record in records}) == 1 and np.array_equal(
        records[2].series("h1"), ROWS[0]
    )


def test_a_table_can_be_called_a_record_and_a_record_a_table():
    assembler = RecordAssembler(interactive=True)
    table = Source("t.csv", b"period,sa\n0.01,1.5\n0.02,2.5\n0.03,-1\n")
    list(assembler.read([table], Options(kind="record")))
    assert assembler.unconfirmed and not assembler.tables
    answers = Options("gal", roles=("time", "ns"), wrapped=False, kind="record")
    assert next(assembler.read([table], answers)).series("h1").tolist() == [1.5, 2.5, -1]
    assert not list(
        assembler.read([Source("r.csv", writers.columns(ROWS).encode())], Options(kind="table"))
    )
    assert len(assembler.tables[0]) == 600


def test_what_is_parsed_elsewhere_gathers_the_same():
    files = [*kiknet(1, 2, 3, 4, 5, 6), Source("bad", b"words")]
    parsed = pickle.loads(
        pickle.dumps([outcome for file in files for outcome in parse_file(file, Options())])
    )
    assert parsed[0].group_keys & parsed[5].group_keys
    here, there = RecordAssembler(), RecordAssembler()
    assert [record.digest for record in there.read(parsed)] == [
        record.digest for record in here.read(files)
    ]
    assert there.problems == here.problems and isinstance(there.problems[0].message, Message)


@pytest.mark.parametrize("name", writers.FORMATS)
def test_all_that_is_said_of_a_file_can_be_translated(name):
    data, assembler = writers.write(name, ROWS), RecordAssembler(Options("gal"))
    records = list(assembler.read([Source("whole", data), Source("cut", data[: len(data) // 40])]))
    said = [
        line for record in records for line in (*record.history, *record.notes, *record.warnings)
    ]
    said += [problem.message for problem in assembler.problems]
    causes = [line.values["cause"] for line in said if "read as" in line]
    assert said and all(isinstance(line, Message) for line in (*said, *causes))


def test_a_table_far_over_the_limit_is_refused_before_it_is_decoded(monkeypatch):
    monkeypatch.setattr("core.limits.TABLE_ROWS", 1000)
    table = Source("t.csv", b"station,latitude,longitude\n" + b"A,35.1,139.2\n" * 5000)
    (parsed,) = parse_file(table, Options(), interactive=True)
    assert "over the limit" in parsed.problem.message and "text" not in vars(table)
