import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import cumulative_trapezoid

from core import Recipe, correct, read_records
from core.demo.bundled import real_records
from core.demo.smac import smac_record
from core.io import metadata, packing, solver
from core.io.formats import exported
from core.model.band import UsableBand
from core.model.record import MOTIONS, READ_BACK, Component, Record
from core.model.station import Station
from core.project.storage.blobs import BlobMemory, keep_record
from tests import writers
from tests.test_promises import ACC_GAL, SAVED


def corrected():
    record = replace(
        real_records()["ridgecrest-ccc"],
        name="=1+1",
        station=Station("-A", '![x](y), "<b>" 地震', 35.5, -117.4),
    )
    return correct(record, Recipe("band-pass", 15, 60))


@pytest.mark.parametrize("export", [exported.record_csv, lambda record: exported.at2_zip([record])])
@pytest.mark.parametrize("make", [corrected, lambda: correct(smac_record(), Recipe("zero-line"))])
def test_an_export_reads_back_the_same(load, export, make):
    record = make()
    back = load(export(record))
    for name in (
        "name",
        "dt_s",
        "station",
        "event",
        "start_time",
        "offset_s",
        "origin",
        "corrected",
        "usable_band",
    ):
        assert getattr(back, name) == getattr(record, name), name
    assert back.history[1:] == (READ_BACK, *record.history)
    for slot, part in record.components.items():
        assert back.components[slot].azimuth_deg == part.azimuth_deg
        assert back.series(slot) == pytest.approx(part.acc_gal, rel=1e-8)
    assert correct(back, Recipe()) is back


def test_the_exported_acceleration_integrates_to_the_exported_displacement():
    table = pd.read_csv(
        io.BytesIO(exported.record_csv(corrected())), comment="#", encoding="utf-8-sig"
    )
    velocity = cumulative_trapezoid(table.h1_acc_gal, table.time_s, initial=0)
    assert cumulative_trapezoid(velocity, table.time_s, initial=0) == pytest.approx(
        table.h1_disp_cm.to_numpy(), abs=1e-5
    )


def test_no_cell_of_an_export_is_a_formula():
    text = exported.record_csv(corrected()).decode()
    assert "# name,'=1+1" in text and "# station.code,'-A" in text


def test_an_agencys_own_displacement_survives_a_csv(shared, load):
    (record,) = read_records(shared / "csmip" / "ce36456p_CE36456.V2").records
    back = load(exported.record_csv(record))
    assert all(
        np.array_equal(back.series("h2", motion), record.series("h2", motion)) for motion in MOTIONS
    )


def test_a_suite_reads_back_as_synthetic_records(read):
    waves = [
        Record(
            f"w{k}",
            f"Wave {k}",
            0.02,
            Component(np.arange(9.0) * k),
            origin="synthetic",
            history=("seed 7",),
        )
        for k in (1, 2)
    ]
    back = read({"suite.csv": exported.suite_csv(waves)}).records
    assert [(record.title, record.series("h1")[-1], record.history[-1]) for record in back] == [
        ("Wave 1 (synthetic)", 8, "seed 7"),
        ("Wave 2 (synthetic)", 16, "seed 7"),
    ]


def test_a_newer_export_is_refused(refusal):
    assert "format 3" in refusal(exported.record_csv(corrected()).replace(b"format 2", b"format 3"))


@pytest.mark.parametrize("name", ["record-1.csv", "record-1-at2.zip"])
def test_version_1_gets_its_band_from_its_history(name):
    (record,) = read_records(SAVED / name).records
    assert record.usable_band == UsableBand(0.375, 20)


@pytest.mark.parametrize("name", ["record-2.csv", "record-2-at2.zip", "suite-2.csv"])
def test_an_export_of_version_2(name):
    (record,) = read_records(SAVED / name).records
    assert record.series("h1") == pytest.approx(ACC_GAL[0])
    assert (record.station.placement, record.event.magnitude_scale) == ("borehole", "Mw")
    assert record.usable_band == UsableBand(0.5, 10)


def test_a_store_keeps_messages_and_the_unit_that_was_assumed():
    record = replace(corrected(), read_as_unit="g")
    back = metadata.restore(json.loads(json.dumps(metadata.stored(record))))
    assert (back["read_as_unit"], back["history"]) == ("g", record.history)
    assert "at each end" in back["history"][-1].template
    assert b"read_as_unit" not in exported.record_csv(record)


@pytest.mark.parametrize("export", [exported.record_csv, lambda record: exported.at2_zip([record])])
def test_a_raw_export_is_still_corrected_by_default_and_is_told_from_its_original(load, export):
    raw = real_records()["ridgecrest-ccc"]
    back = load(export(correct(raw, Recipe("as-recorded"))))
    ours, theirs = (correct(record, Recipe()).series("h1", "disp") for record in (raw, back))
    assert theirs == pytest.approx(ours, abs=1e-4)
    assert back.title == f"{raw.title} (export)"


def test_at2_and_solver_files_are_ascii_and_the_name_survives(load):
    record = replace(corrected(), name="益城 – Düzce")
    assert (at2 := exported.component_at2(record, "h1")).isascii()
    assert load(at2).name == record.name
    for layout in solver.LAYOUTS:
        remarks = (record.name, *record.history)
        assert solver.solver_text(record.series("h1"), 0.01, layout, "g", remarks).isascii()


def test_a_record_saved_with_we_as_west_is_mended_and_keeps_its_identifier(load):
    ns, we, _ = writers.shaking()
    fresh = load({"n": writers.itaca(ns), "e": writers.itaca(we).replace(": NS", ": WE")})
    assert fresh.h2.azimuth_deg == 90
    note = "WE was taken as positive to the west; if it means from west to east, set its azimuth"
    saved = replace(fresh, h2=fresh.h2.facing(270), notes=(note,))
    packed = keep_record(saved, blobs := BlobMemory())
    opened = packing.unpack_record(json.loads(json.dumps(packed)), blobs.get)
    assert (opened.id, opened.digest) == (fresh.id, fresh.digest)
    assert load(exported.record_csv(saved)).h2.azimuth_deg == 90
    assert load(exported.record_csv(replace(saved, notes=()))).h2.azimuth_deg == 270
