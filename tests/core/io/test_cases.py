"""The reference cases: a small file for each kind of misreading, and the right result."""

import io

import numpy as np
import pandas as pd
import pytest

from core import read_records
from core.__main__ import main
from core.processing.quality import recording_flags
from core.processing.series import peak
from tests.conftest import DATA


@pytest.fixture
def case():
    def records(name, **options):
        found = read_records(DATA / "cases" / "records" / name, **options)
        assert not found.problems
        return found.records

    return records


def peaks(record):
    return [peak(record.series(slot)) for slot in record.components]


@pytest.mark.parametrize(
    "row",
    list(pd.read_csv(DATA / "cases" / "expected.csv", keep_default_na=False).itertuples()),
    ids=lambda row: f"{row.file} {row.flags} {row.column}",
)
def test_the_command_gives_the_expected_measures(row, capsys, monkeypatch):
    monkeypatch.chdir(DATA / "cases")
    assert main([row.file, *row.flags.split()]) == 0
    (found,) = pd.read_csv(io.StringIO(capsys.readouterr().out))[row.column]
    assert found == pytest.approx(row.right_value, rel=0.03 if "peak_near" in row.file else 0.01)


def test_a_wrapped_series_with_a_full_last_row(case):
    assert [record.samples for record in case("wrapped_full_last_row.txt")] == [800]


def test_clipping_under_noise(case):
    assert recording_flags(case("clipped_with_noise.csv")[0]) == ["NS is clipped"]


@pytest.mark.parametrize("real", [False, True])
def test_opposite_channels_on_a_structure_are_no_pair(case, real, request):
    path = request.getfixturevalue("shared") / "awkward" / "building" if real else "smc_roof"
    pair, single = case(path)
    assert (pair.spread_deg, single.h1.azimuth_deg, single.h2) == (90, 225, None)
    assert pair.station.placement == single.station.placement == "structure"


def test_numbered_channels_are_one_record_and_the_guess_is_flagged(case):
    (record,) = case("channels_123.mseed")
    assert np.round(peaks(record)).tolist() == [200, 150, 80] and "HN3" in record.warnings[0]


def test_stationxml_says_that_channel_1_is_the_vertical(case, shared):
    (record,) = case(shared / "awkward" / "vertical_is_channel_1")
    assert (record.h1.azimuth_deg, record.h2.azimuth_deg, record.warnings) == (246, 336, ())
    assert record.ud and record.station.placement == "borehole"


def test_kiknets_channels_in_sac(case):
    found = {
        record.station.placement: peaks(record)
        for record in case("sac_kiknet_channels", unit="gal")
    }
    assert found == {
        "borehole": pytest.approx([50, 37.5, 20], rel=0.01),
        "ground": pytest.approx([200, 150, 80], rel=0.01),
    }


def test_blocks_of_channels(case):
    assert peaks(case("channel_blocks.ac")[0]) == [200, 150, 80]


def test_a_column_a_sensor(case):
    assert [record.station.code for record in case("a_column_a_sensor.csv")] == [
        f"S{k}" for k in range(1, 7)
    ]
