"""Faults that users of similar tools report: each gives the right result, or names its cause."""

import sys

import numpy as np
import pytest

from core import Recipe
from core.measures.table import measure_record
from core.processing.series import peak
from scripts.samples import knet_text
from tests import writers
from tests.writers import shaking

ROWS = shaking()


def test_knet_counts_lose_their_mean(load):
    record = load(knet_text([8000, 18000, -2000, 8000], rate_hz=4))
    assert peak(record.series("h1")) == pytest.approx(6.340, abs=5e-4)


def test_knet_with_the_other_header_spellings(load):
    text = writers.knet(ROWS[0]).replace("Long.", "Lon. ").replace("Max. Acc.", "Max Acc. ")
    assert load(text).station.longitude_deg == 139.6


def test_a_bad_token_is_located_and_other_files_load(read):
    lines = writers.knet(ROWS[0]).split("\n")
    lines[19] = "    12x4" + lines[19][8:]
    found = read({"bad.NS": "\n".join(lines), "good.AT2": writers.at2(ROWS[0])})
    assert len(found.records) == 1
    assert all(part in str(found.problems[0]) for part in ("bad.NS", "K-NET", "line 20", "12x4"))


def test_a_peak_that_contradicts_the_header_is_flagged(load):
    assert (
        "differs from its header"
        in load(writers.knet(ROWS[0]).replace("3920(gal)", "7845(gal)")).warnings[0]
    )


def test_a_short_file_is_reported_with_both_numbers(refusal):
    assert "declares 10 values, but it holds 9" in refusal(writers.at2(ROWS[0, :9], count=10))
    assert "declares 600 values, but it holds 80" in refusal(
        "\n".join(writers.knet(ROWS[0]).split("\n")[:27])
    )
    assert "declares 600 values, but it holds 590" in refusal(writers.fixed_width(ROWS[0])[:-71])


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16", "euc-jp"])
def test_jma_in_any_encoding(load, encoding):
    record = load(writers.jma(ROWS).encode(encoding))
    assert (record.station.code, record.station.name) == ("AB1", "架空町役場")
    assert np.array_equal(record.series("ud"), ROWS[2])


def test_jma_with_a_two_digit_year(load):
    assert load(writers.jma(ROWS, start="95 01 17 05 46 27")).start_time.year == 1995


def test_a_garbled_start_time_costs_only_a_warning(load):
    row = measure_record(load(writers.jma(ROWS, start="2021 ** 04 99")), Recipe())
    assert row["sa_composed_1s_gal"] > 0 and "start time" in row["flags"]


@pytest.mark.parametrize(
    "text",
    [
        "0,00;0,5\n0,01;1,5\n0,02;-2\n",
        "0,00\t0,5\n0,01\t1,5\n0,02\t-2,0\n",
        "0,00 0,5\n0,01 1,5\n0,02 -2\n",
        '"0,00","0,5"\n"0,01","1,5"\n"0,02","-2"\n',
        "acc;t (ms)\n0,5;0\n1,5;10\n-2;20\n",
        "# a note\nTime (s)  Acc (gal)\n0 0.5\n0.01 1.5\n\n0.02 −2\n",
        "no,time,acc,vel (cm/s)\n1,0,0.5,7\n2,0.01,1.5,8\n3,0.02,-2,9\n",
        "時間(秒),加速度(ｇａｌ)\n０,０．５\n0.01,1.5\n0.02,-2\n",
        "time,acc\n2021-03-04 05:06:07.00,0.5\n2021-03-04 05:06:07.01,1.5\n"
        "2021-03-04 05:06:07.02,-2\n",
        "Sampling rate: 100 Hz\nacc\n0,5\n1,5\n-2,0\n",
    ],
)
def test_columns_however_they_are_written(load, text):
    record = load(text, unit="gal")
    assert (record.dt_s, record.series("h1").tolist(), len(record.components)) == (
        0.01,
        [0.5, 1.5, -2],
        1,
    )


@pytest.mark.parametrize(
    ("unit", "value"), [("g", 0.1), ("m/s²", 0.980665), ("gal", 98.0665), ("cm/sec^2", 98.0665)]
)
def test_units_give_the_same_result(load, unit, value):
    assert load(f"t,acc ({unit})\n0,0\n0.01,{value}\n", unit="mg").series("h1")[1] == pytest.approx(
        98.0665
    )
    assert load(f"0\n{value}\n", unit=unit, dt_s=0.01).series("h1")[1] == pytest.approx(98.0665)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1.5\n0.01,2.5\n", "does not state its unit"),
        ("acc (gal)\n1.5\n2.5\n", "does not state its time step"),
        ("1,5\n2,5\n3,7\n", "one number with a decimal comma, or two"),
        ("t;a (gal)\n1;1,234\n2;2,345\n", "decimal comma or a thousands comma"),
        ("t,vel (cm/s)\n0,1.5\n0.01,2.5\n", "none of its columns"),
        ("UNIT=cm/s DT=0.01\n1.5 2.5\n0.5 0.1\n", "its unit is cm/s"),
        ("t,a,b,c,d\n0,1,2,3,4\n0.01,4,3,2,1\n", "4 columns of numbers"),
        ("t,a (gal)\n0,1\n0.01,2\n0.02,2\n0.03,2\n0,3\n", "times go back"),
        ("", "empty"),
        ("Dear colleague,\nhere it is.\n", "no format that Yure reads"),
    ],
)
def test_nothing_is_guessed(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("bad", ["NaN", "", "inf", "#N/A", "#DIV/0!", "1_0"])
@pytest.mark.parametrize("line", [2, 3, 100])
@pytest.mark.parametrize("single", [False, True])
def test_a_hole_is_reported_with_its_line(refusal, bad, line, single):
    if single and not bad and line == 2:
        line = 4  # a blank line under the heading is no hole
    lines = ["acc (gal)" if single else "NS (gal),EW (gal)"]
    lines += [f"{value}" if single else f"{value},1.5" for value in ROWS[0]]
    lines[line - 1] = bad if single else f"{bad},1.5"
    assert f"line {line}:" in refusal("\n".join(lines), dt_s=0.01)


def test_a_short_row_between_blanks_is_not_closed_up(refusal):
    assert "line 3" in refusal("1.5 2 3\n2.5 3 1\n1.5 2\n2.5 1 1\n1.5 1 2\n", unit="gal", dt_s=0.01)


def timed(times, form="%.3f"):
    return "t,acc (gal)\n" + "".join(f"{form % t},{5 * t + 1:.6f}\n" for t in times)


def test_uneven_times_are_resampled_and_the_history_says_so(load):
    record = load(timed(np.cumsum([0, *[0.013, 0.007] * 50])))
    assert "Resampled" in record.history[-1]
    assert record.series("h1") == pytest.approx(5 * record.times_s + 1)


@pytest.mark.parametrize(("rate_hz", "form"), [(128, "%.3f"), (60, "%.2f"), (300, "%.4f")])
def test_times_merely_rounded_in_print_count_as_even(load, rate_hz, form):
    record = load(timed(np.arange(900) / rate_hz, form))
    assert (record.dt_s, record.samples, len(record.history)) == (1 / rate_hz, 900, 1)


def test_a_lost_row_is_not_closed_up(load):
    record = load(timed(np.delete(np.arange(200) * 0.01, 120), "%.2f"))
    assert record.samples == 200 and "missing after 1.19 s" in record.warnings[0]


def test_fixed_width_numbers_that_touch(load):
    values = np.tile([1234.56, -999.99, 2345.67, 3456.78], 8)[:31]
    assert load(writers.fixed_width(values)).series("h1").tolist() == values.tolist()


def test_components_of_different_lengths_get_a_note(load):
    wave = shaking(2000)[0]
    record = load({"a.AT2": writers.at2(wave, "0"), "b.AT2": writers.at2(wave[:1998], "90")})
    assert record.samples == 2000 and "2000, 1998" in record.notes[0]


def test_a_microsecond_between_components_is_nothing(load):
    record = load(writers.seismic(ROWS, starts=(0, -1e-6, 0)), unit="gal")
    assert (record.samples, record.notes) == (600, ())


@pytest.mark.parametrize("delay_s", [0.5, 0.504])
def test_components_are_aligned_by_time(load, delay_s):
    def pulse(start_s):
        return 50 * np.exp(-(((start_s + np.arange(600) * 0.01 - 3) / 0.1) ** 2))

    late = f"20210304_050607.{delay_s * 1000:.0f}"
    record = load(
        {"n": writers.esm(pulse(0), "HNN"), "e": writers.esm(pulse(delay_s), "HNE", late)}
    )
    assert record.series("h2") == pytest.approx(record.series("h1"), abs=1e-3)


def test_a_gap_in_miniseed_is_reported(load):
    record = load(writers.seismic([ROWS[0]]) + writers.seismic([ROWS[0]], starts=(7,)), unit="gal")
    assert record.samples == 1300 and "1.00 s in all" in record.warnings[0]


def test_a_downward_vertical_is_turned_up(load):
    assert load(writers.at2(ROWS[0], "DWN")).series("ud") == pytest.approx(-ROWS[0], abs=1e-4)


def test_the_same_record_twice_adds_nothing(load):
    text = writers.jma(ROWS)
    assert len(load({"a.csv": text, "b.csv": text, "c.csv": text.encode("cp932")}).components) == 3


def test_files_of_one_column_group_by_name(read):
    files = {
        f"{site}_{name}.txt": "\n".join(map(str, row + k))
        for k, site in enumerate("AB")
        for name, row in zip(("EW", "NS", "UD"), ROWS, strict=True)
    }
    first, second = read(files, unit="gal", dt_s=0.01).records
    assert (first.name, second.name) == ("A", "B")
    assert np.array_equal(first.series("h1"), ROWS[1]) and first.h2.azimuth_deg == 90


def test_a_borehole_and_its_surface_stay_apart(read):
    files = {
        f"k{k}": writers.knet(ROWS[k % 3] * k, str(k), height_m=-80 if k < 4 else 20)
        for k in (4, 1, 2, 6, 5, 3)
    }
    depths = {
        record.name: (record.station.sensor_depth_m, len(record.components))
        for record in read(files).records
    }
    assert depths == {"TST001 borehole": (100, 3), "TST001 surface": (0, 3)}


def test_an_unknown_height_gives_no_depth(read):
    files = {"a": writers.knet(ROWS[0], "1", height_m=-9999), "b": writers.knet(ROWS[1], "4")}
    assert [record.station.sensor_depth_m for record in read(files).records] == [None, 0]


def test_without_obspy_the_message_says_how_to_add_it(refusal, monkeypatch):
    content = writers.seismic(ROWS)
    monkeypatch.setitem(sys.modules, "obspy", None)
    assert ".[seismo]" in refusal(content)
