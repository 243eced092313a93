"""Plain files as engineers have them. Each is written from known samples, which must come back."""

import io

import numpy as np
import openpyxl
import pytest

from core import InputError
from core.io.sheets.dialect import sniff
from core.io.sheets.workbook import read_sheets
from core.io.source import Source
from core.processing.series import integrate
from tests.writers import shaking, wrapped

ROWS = shaking(400)
NS, EW, UD = ROWS
TIMES = np.arange(400) * 0.005


def listing(*columns, form="%12.4f", between=""):
    return "\n".join(between.join(form % value for value in row) for row in np.array(columns).T)


def across(values, form="%10.3f", per_line=8):
    return "\n".join(wrapped(values, form, per_line))


def holds(record, dt_s=0.005, **expected):
    found = {record.label(slot): record.series(slot) for slot in record.components}
    assert (record.dt_s, found.keys()) == (pytest.approx(dt_s), expected.keys())
    assert all(found[name] == pytest.approx(expected[name], abs=1e-3) for name in expected)
    return True


@pytest.mark.parametrize(
    "heading",
    [
        "DT=0.005",
        "dt = 5 ms",
        "DT(msec): 5",
        "dt_ms,5",
        "Time step: 1/200 s",
        "Time Increment (s) : 0.005",
        "Sampling interval is 5 milliseconds",
        "EQUALLY SPACED INTERVALS OF:  0.005  SEC",
        "values at 0.005 sec intervals",
        "Sample period [s] 5.0E-3",
        "#SampleRate(Hz): 200",
        "Sampling Freq 200Hz",
        "200 samples per second",
        "sampled at 200 Hz, low-passed at 30 Hz",
        "時間間隔 0.005秒",
        "サンプリング周波数：２００Ｈｚ",
        "Time step\n0.005\nacceleration",
        "400 0.005",
        "0.005 400",
        "a title\n400\n0.005",
        "400 .0050 NPTS, DT",
    ],
)
def test_a_stated_step_is_not_overridden(load, heading):
    record = load(f"{heading}\n{listing(NS)}", unit="gal", dt_s=0.02)
    assert holds(record, H1=NS) and "not the 0.02 s given" in record.notes[-1]


@pytest.mark.parametrize(
    "heading",
    [
        "LAT. N : 99",
        "35.2 LAT. N\n: 99.18 LONG. W",
        "N=35.25 E=139.5",
        "N = 12",
        "Step 2 of the test",
        "Fs = 2 g",
        "Sensor spacing 0.1 m",
        "Peak velocity (cm/s): 12.3",
        "Full scale (g): 2",
        "2011 Tohoku earthquake",
        "Depth in m: 20",
        "Samples: 2021/03/04",
    ],
)
def test_other_figures_in_a_heading_state_nothing(load, heading):
    assert holds(load(f"{heading}\n{listing(NS)}", unit="gal", dt_s=0.005), H1=NS)


@pytest.mark.parametrize(
    ("heading", "gal"),
    [
        ("UNIDADES : Gal", 1),
        ("Units are m/s/s", 100),
        ("単位：gal", 1),
        ("PGA (g): 0.122\nUnit: cm/s2", 1),
        ("Acceleration time history in g.", 980.665),
        (f"Peak acceleration = {np.abs(NS).max():.2f} mm/s2", 0.1),
    ],
)
def test_a_stated_unit(load, heading, gal):
    record = load(f"{heading}\nrecord\n{listing(NS)}", dt_s=0.005)
    assert record.series("h1") == pytest.approx(NS * gal) and record.read_as_unit


@pytest.mark.parametrize(
    ("heading", "flagged"),
    [
        ("Unit: 0.01 gal", True),
        ("Scale factor = 0.25", True),
        ("CH1 (V)", True),
        ("acc (counts)", True),
        ("Scale factor = 1.0", False),
        ("El Centro (341.7 gal)", False),
    ],
)
def test_a_factor_that_was_not_applied_is_flagged(load, heading, flagged):
    record = load(f"{heading}\n{listing(NS)}", unit="gal", dt_s=0.005)
    assert holds(record, H1=NS) and bool(record.warnings) == flagged


def test_a_spectrum_is_no_record_and_a_loggers_position_is_no_table(load, refusal):
    assert "spectrum" in refusal(f"Freq,amplitude\n{listing(TIMES, NS, between=',')}", unit="gal")
    rows = listing(TIMES, NS, 35 + 0 * NS, 139 + 0 * NS, between=",")
    assert holds(load(f"time,NS (gal),latitude,longitude\n{rows}"), NS=NS)


def test_a_stated_peak_is_checked(load):
    assert "differs" in load(f"PGA = 500 gal\nUnit: gal dt=0.005\n{listing(NS)}").warnings[0]


@pytest.mark.parametrize(
    "heading",
    [
        "time UD NS EW",
        "t[s]  HNZ  HNN  HNE",
        "Time (s)  Acc U-D (gal)  Acc N-S (gal)  Acc E-W (gal)",
        "sec CH1(UD) CH2(NS) CH3(EW)",
        "時間 上下 南北 東西",
        "time V N00E N90E",
        "time UP 360 90",
        "# Columns: time, U, N, E\n# written by the logger today",
        "Column 2: UD\nColumn 3: NS\nColumn 4: EW",
    ],
)
def test_a_vertical_in_the_first_column(load, heading):
    record = load(f"{heading}\n{listing(TIMES, UD, NS, EW)}", unit="gal")
    assert holds(record, NS=NS, EW=EW, UD=UD) and not record.warnings


@pytest.mark.parametrize(("name", "azimuth"), [("W", 270), ("WE", 90), ("S", 180), ("South", 180)])
def test_west_and_south_are_bearings(load, name, azimuth):
    by_column = load(f"time,{name}\n{listing(TIMES, NS, between=',')}", unit="gal")
    by_file = load({f"site_{name}.txt": listing(TIMES, NS)}, unit="gal")
    assert by_column.h1.azimuth_deg == by_file.h1.azimuth_deg == azimuth


def test_unnamed_columns_are_flagged_until_their_roles_are_given(load):
    text = listing(TIMES, UD, NS, EW)
    assert "taken in order" in load(text, unit="gal").warnings[0]
    record = load(text, unit="gal", columns=["time", "ud", "ns", "ew"])
    assert holds(record, NS=NS, EW=EW, UD=UD) and not record.warnings


def test_a_batchs_roles_do_not_overrule_a_files_names(load):
    text = f"time NS EW UD\n{listing(TIMES, NS, EW, UD)}"
    record = load(text, unit="gal", columns=["time", "ud", "ns", "ew"], wrapped=True)
    assert holds(record, NS=NS, EW=EW, UD=UD)


def test_velocity_and_displacement_are_no_further_components(load):
    velocity = integrate(NS, 0.005)
    text = listing(TIMES, NS, velocity, integrate(velocity, 0.005), form="%16.8f")
    record = load(text, unit="gal")
    assert holds(record, H1=NS) and "left out" in record.notes[0]


@pytest.mark.parametrize("name", ["time (ms)", "Time[msec]", "t_ms", "時間(ミリ秒)"])
def test_milliseconds(load, name):
    assert holds(load(f"{name},acc (gal)\n{listing(TIMES * 1000, NS, between=',')}"), H1=NS)


@pytest.mark.parametrize(("name", "step"), [("time", 5), ("time", 1), ("time (s)", 1), ("", 5)])
def test_times_that_are_hardly_seconds_are_a_question(load, refusal, name, step):
    text = f"{name},acc (gal)\n{listing(np.arange(400) * step, NS, between=',')}"
    assert "--dt" in refusal(text)
    record = load(text, dt_s=0.005)
    assert holds(record, H1=NS) and not record.warnings


def test_a_given_step_that_contradicts_the_times_is_flagged(load):
    text = f"time,acc (gal)\n{listing(TIMES * 1000, NS, between=',')}"
    assert "disagrees" in load(text, dt_s=0.02).warnings[0]


def test_a_date_and_a_time_of_day_between_blanks(load):
    rows = (f"2021/03/04 05:06:{time + 7:06.3f} {gal}" for time, gal in zip(TIMES, NS, strict=True))
    assert holds(load("\n".join(rows), unit="gal"), H1=NS)


CARDS = [f"{row}{k:7d}" for k, row in enumerate(wrapped(NS, "%9.3f", 8), 1)]
WRAPPED = {
    "full last row": across(NS),
    "two a row": across(NS, per_line=2),
    "short last row": across(NS, per_line=7),
    "commas": "\n".join(",".join(map(str, row)) for row in NS.reshape(-1, 5)),
    "touching exponents": across(NS, "%14.7E", 5),
    "old exponents": across(NS, "%15.7E", 5).replace("E+", "E "),
    "card numbers": "\n".join(CARDS),
    "a time a row": listing(TIMES[::5], *NS.reshape(-1, 5).T),
    "pairs": across(np.column_stack([TIMES, NS]).ravel()),
    "a count and a step": f"400 0.005\n{across(NS)}",
    "zeros fill the row": f"NPTS=400\n{across(np.r_[NS, 0, 0, 0, 0, 0, 0], per_line=7)}",
    "a title of five words": f"Ground time history at site\n{across(NS, per_line=5)}",
    "a closing line": f"{across(NS)}\nEND OF DATA",
}


@pytest.mark.parametrize("name", WRAPPED)
def test_a_wrapped_series(load, name):
    assert holds(load(WRAPPED[name], unit="gal", dt_s=0.005), H1=NS)


def test_wrapped_noise_is_a_question_with_an_answer(load, refusal):
    noise = np.random.default_rng(1).standard_normal(400).round(3)
    assert "--wrapped" in refusal(across(noise), unit="gal", dt_s=0.005)
    assert holds(load(across(noise), unit="gal", dt_s=0.005, wrapped=True), H1=noise)


def test_sensors_that_move_alike_are_not_one_series(refusal):
    delayed = [np.roll(NS, k) for k in range(6)]
    assert "6 columns" in refusal(listing(*delayed), unit="gal", dt_s=0.005)


@pytest.mark.parametrize("heading", ["400 0.005", "Number of points: 400", "N=400 DT=0.005"])
def test_a_file_cut_short_of_its_count(refusal, heading):
    message = refusal(f"{heading}\n{listing(NS[:300])}", unit="gal", dt_s=0.005)
    assert "declares 400 values, but it holds 300" in message


def test_fields_of_two_widths_that_touch(load):
    high = NS + 1000
    rows = (f"{time:6.3f}{gal:8.3f}" for time, gal in zip(TIMES, high, strict=True))
    assert holds(load("\n".join(rows), unit="gal"), H1=high)


def test_rows_of_maxima_are_left_out_with_a_note(load):
    record = load(f"time,NS (gal)\n{listing(TIMES, NS, between=',')}\n\nmax,120\nmin,-120")
    assert holds(record, NS=NS) and "line 403" in record.notes[0]


@pytest.mark.parametrize("last", ["NaN", "12x4", "#N/A", "*********"])
def test_a_damaged_last_value_is_no_closing_line(refusal, last):
    assert "line 401" in refusal(f"{listing(NS)}\n{last}", unit="gal", dt_s=0.005)


def test_columns_of_several_sensors(read):
    names = "time,S1_NS,S1_EW,S1_UD,roof NS,roof EW"
    text = f"{names}\n{listing(TIMES, NS, EW, UD, 2 * NS, 2 * EW, between=',')}"
    ground, roof = read({"a.csv": text}, unit="gal").records
    assert holds(ground, NS=NS, EW=EW, UD=UD) and holds(roof, NS=2 * NS, EW=2 * EW)
    assert (ground.station.code, roof.station.placement) == ("S1", "structure")


def test_a_quoted_name_over_two_lines(load):
    text = f'"time\n(s)","NS\n(gal)"\n{listing(TIMES, NS, between=",")}'
    assert holds(load(text), NS=NS)
    stations = ["name,lat,lon", *['"North', 'Hill, upper",35.1,139.2'] * 30]
    assert sniff(stations).separator == ","


def book(sheets, merge=None):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    made.save(file := io.BytesIO())
    return file.getvalue()


def test_every_sheet_is_read_or_listed(read):
    def sheet(gal):
        rows = np.column_stack([TIMES, gal])
        return [["time (s)", "acc (gal)"], *rows.astype(str if gal is UD else float).tolist()]

    sheets = {"cover": [["Test", 3]], "UD": sheet(UD), "N-S": sheet(NS), "aftershock": sheet(EW)}
    found = read({"a.xlsx": book(sheets)})
    other, whole = sorted(found.records, key=lambda record: len(record.components))
    assert holds(whole, NS=NS, UD=UD) and holds(other, H1=EW)
    assert [problem.file[-14:] for problem in found.skipped] == ["a.xlsx/a cover"]


def test_a_merged_cell_fills_its_range_and_a_blank_one_stays_blank():
    data = book({"s": [["Kobe", 1], [None, 2], [None, 3]]}, merge="A1:A2")
    assert Source("a.xlsx", data).lines == ["Kobe\t1", "Kobe\t2", "\t3"]


def test_a_record_may_be_longer_than_a_table(monkeypatch):
    monkeypatch.setattr("core.io.sheets.workbook._MOST_ROWS", 150)
    swinging = np.sin(np.arange(200)).tolist()
    (sheet,) = read_sheets(book({"s": [["NS (gal)"], *([value] for value in swinging)]}))
    assert sheet.numbers == 200
    with pytest.raises(InputError, match="500,000 rows"):
        read_sheets(book({"s": [["a station", value] for value in swinging]}))


def test_a_long_sheet_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr("core.io.sheets.workbook._MOST_ROWS", 50)
    data = book({"s": [[1.5]] * 51})
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(InputError, match="500,000 rows"):
        read_sheets(data)
