from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from core import InputError, read_records
from core.coherence import analysis, array, layout, recordings, windows
from core.coherence.array import Window
from core.coherence.layout import ArrayLayout, Sensor
from core.coherence.study import array_coherence
from core.demo import array as demo
from core.io.source import Source
from core.io.tables import read_table
from core.model.event import Event
from core.model.making import make_record
from core.model.record import Component, Record
from core.model.station import Station


def table_of(text):
    return read_table(Source("layout.csv", text.encode()))


def events_of(records, placed):
    return [
        array.build_event([(sensor, records[place]) for sensor, place in one.members])
        for one in recordings.match_events(records, placed)
    ]


@pytest.fixture(scope="module")
def real(shared):
    """The nine sensors' records, their layout, and the event that they make."""
    records = read_records(shared / "array").records
    table = table_of((shared / "array" / "nz_wghs_c50.txt").read_text())
    placed = layout.read_layout(table, 0, 1, 2, None, geographic=False)
    return records, placed, *events_of(records, placed)


def test_the_real_array(real, shared):
    records, _, event = real
    window = {"start_s": 600, "duration_s": 60, "align": False}
    path = shared / "array" / "nz_wghs_c50.txt"
    found = array_coherence(records, path, component="vertical", **window)
    means = pd.DataFrame(found.pairs(2, 3)).set_index("pair").mean_coherence
    values = [means[f"UT_STN{a} – UT_STN{b}"] for a, b in ((19, 20), (15, 19), (11, 15))]
    assert values == pytest.approx([0.98, 0.76, 0.45], abs=0.05)
    assert not event.calibrated and event.radial_azimuth_deg is None and not found.events[0].notes


def test_arrays_and_a_data_frame_give_the_coherence_of_a_known_mix():
    """A common part with three quarters of each record's power gives γ = 0.75."""
    common, *own = np.random.default_rng(0).standard_normal((4, 20_000))
    records = [make_record(0.01, 3**0.5 * common + row, name=f"S{k}") for k, row in enumerate(own)]
    table = pd.DataFrame({"name": ["S0", "S1", "S2"], "x": [0, 30, 0], "y": [0, 0, 40]})
    pairs = array_coherence(records, table, start_s=0, duration_s=190).pairs(1, 9)
    assert pairs["separation_m"] == pytest.approx([30, 40, 50])
    assert pairs["mean_coherence"] == pytest.approx([0.75] * 3, abs=0.02)
    for arguments, settings, cause in (
        ([records], {}, "give a layout"),
        ([records, table.assign(z=[1, 2, 3])], {}, "depth or elevation"),
        ([records, table], {"component": "ns"}, "component must be one of"),
        ([records, table], {"component": "vertical"}, "lacks this component"),
        ([records, table], {"start_s": 500}, "not inside"),
    ):
        with pytest.raises(InputError, match=cause):
            array_coherence(*arguments, **settings)


@pytest.mark.parametrize("component", array.COMPONENTS)
def test_the_proposed_window_is_no_start_up_transient_and_one_that_is_says_so(real, component):
    *_, event = real
    proposed = windows.propose(event, component)
    assert proposed.start_s > 60 and not windows.disturbed_sensors(event, component, proposed)
    for start_s, name in ((0, "UT_STN18"), (40, "UT_STN14")):
        found = analysis.analyse(event, component, Window(start_s, 10), analysis.Settings())
        assert name in found.notes[0] and "UT_STN19" not in found.notes[0]


def test_the_windows_are_nakamuras_s_and_p_waves_whatever_one_sensor_does():
    event = demo.simulate_event(0)
    spiked = {name: rows.copy() for name, rows in event.motions.items()}
    for rows in spiked.values():
        rows[3, -50] = 1e6
        rows[5] *= 1000
    for one in (event, replace(event, motions=spiked)):
        s_waves = windows.propose(one, "radial")
        assert (s_waves.start_s, s_waves.duration_s) == (pytest.approx(11, abs=0.7), 10)
    p_waves = windows.propose(event, "vertical")
    assert (p_waves.start_s, p_waves.duration_s) == (pytest.approx(2, abs=0.4), 7.5)


@pytest.mark.parametrize("window", [Window(25, 10), Window(500, 5), Window(-1, 5), Window(0, 31)])
def test_a_window_past_the_end_is_refused(window):
    with pytest.raises(InputError, match="not inside the 30 s"):
        analysis.analyse(demo.simulate_event(0), "radial", window, analysis.Settings())


def test_sensors_and_records_without_a_partner_are_named(real):
    records, placed, _ = real
    renamed = replace(placed.sensors[0], name="CENTRE")
    (found,) = recordings.match_events(records, ArrayLayout((renamed, *placed.sensors[1:])))
    assert len(found.members) == 8
    assert [one.split(": ")[-1] for one in found.notes] == ["CENTRE.", "UT.STN15."]
    assert not recordings.match_events(records, placed)[0].notes


def test_a_dead_sensor_and_one_alone_at_its_depth_are_named():
    event = demo.simulate_event(0)
    rows = event.motions["radial"].copy()
    rows[1] = 0
    sensors = (replace(event.sensors[0], depth_m=3.0), *event.sensors[1:])
    event = replace(event, sensors=sensors, motions={"radial": rows})
    notes = analysis.analyse(event, "radial", Window(11, 10), analysis.Settings()).notes
    assert [one.split(": ")[-1] for one in notes] == ["C1.", "C0."]


def test_a_depth_is_fitted_once_and_only_when_its_model_is_asked_for(monkeypatch):
    fitted, fit_model = [], analysis.fit_model
    monkeypatch.setattr(
        analysis, "fit_model", lambda *given: fitted.append(given[2]) or fit_model(*given)
    )
    found = analysis.analyse(demo.simulate_event(0), "radial", Window(11, 10), analysis.Settings())
    assert not fitted
    plane = found.planes[min(found.planes)]
    assert plane.fits is plane.fits
    assert sorted(fitted) == ["corrected", "envelope"]


def array_records(day, source):
    """Two sensors that start apart, one turned and at twice the rate, in one eastward wave."""
    records = []
    for name, start_s, dt_s, azimuth in (("A", 0, 0.01, 0), ("B", 1.503, 0.005, 30)):
        times = start_s + np.arange(round(20 / dt_s)) * dt_s
        east = np.sin(2 * np.pi * times) * np.exp(-(((times - 10) / 3) ** 2))
        parts = [Component(east * np.sin(np.radians(a)), a) for a in (azimuth, azimuth + 90)]
        clock = datetime(2021, 3, day, tzinfo=UTC) + timedelta(seconds=start_s)
        records.append(
            Record(
                f"{name}{day}",
                name,
                dt_s,
                *parts,
                station=Station(f"XX.{name}", "", 0, 140),
                event=source,
                start_time=clock,
            )
        )
    return records


def test_own_records_are_grouped_aligned_and_rotated():
    records = array_records(1, Event("West", 6, 0, 139)) + array_records(2, Event())
    known, unknown = events_of(records, ArrayLayout((Sensor("XX_A", 0, 0), Sensor("b", 30, 0))))
    assert "resampled to 100 Hz" in known.notes[0]
    assert known.radial_azimuth_deg == pytest.approx(90)
    assert known.motions["radial"][0] == pytest.approx(known.motions["radial"][1], abs=2e-3)
    assert (
        np.abs(known.motions["radial"]).max()
        > 0.9
        > 1e-6
        > np.abs(known.motions["transverse"]).max()
    )
    assert known.positions_m()[1] == pytest.approx([30, 0], abs=1e-9)
    assert (
        unknown.component_name("transverse") == "East"
        and np.abs(unknown.motions["transverse"]).max() > 0.9
    )
    (plane,) = analysis.analyse(
        known, "radial", windows.propose(known, "radial"), analysis.Settings()
    ).planes.values()
    assert not plane.fits and "needs 3 pairs" in plane.notes[0]


def test_records_that_carry_their_positions_need_no_layout():
    first, second = array_records(1, Event())
    records = [first, replace(second, station=Station("XX.B", "", 0, 140.001, 10.1))]
    placed = layout.own_layout(records)
    (event,) = events_of(records, placed)
    found = [(one.east_m, one.north_m, one.depth_m) for one in event.sensors]
    assert np.array(found) == pytest.approx(np.array([(0, 0, 0), (111.319, 0, 10)]), abs=1e-3)
    assert not layout.is_dense(placed) and layout.is_dense(ArrayLayout(demo.sensors()))


@pytest.mark.parametrize(
    "text",
    ["name,x,y\nA,140,0\nB,140.001,0\n", "name,x,y\nA,0,140\nB,0,140.001\n"],
)
def test_degrees_under_x_and_y_are_never_metres(text):
    table = table_of(text)
    found = layout.read_layout(table, 0, *layout.degrees_under_x_and_y(table), None, True)
    second = found.sensors[1]
    assert (second.east_m, second.north_m) == pytest.approx((111.319, 0), abs=1e-3)
    assert "taken as longitude" in found.notes[0]
    with pytest.raises(InputError, match=r"only 0\.001 m across"):
        layout.read_layout(table, 0, 1, 2, None, False)


def test_metres_and_kilometres_are_not_taken_for_degrees():
    assert not layout.degrees_under_x_and_y(table_of("name,x,y\nA,140,35\nB,145,35\n"))
    table = table_of("name,x (km),y (km)\nA,0,0\nB,0.03,0.04\n")
    second = layout.read_layout(table, 0, 1, 2, None, False).sensors[1]
    assert (second.east_m, second.north_m) == pytest.approx((30, 40))


def test_a_z_column_is_a_question_and_elevations_are_not_depths():
    table = table_of("name,x,y,z\nA,0,0,121.3\nB,20,0,123.9\nC,0,30,119.2\nC2,0,30,109.2\n")
    assert layout.stated_vertical(table, 3) is None
    with pytest.raises(InputError, match="depths or elevations"):
        layout.read_layout(table, 0, 1, 2, 3, False, None)
    found = layout.read_layout(table, 0, 1, 2, 3, False, "elevation")
    assert [one.depth_m for one in found.sensors] == [0, 0, 0, 10]
    assert "may hold elevations" in layout.read_layout(table, 0, 1, 2, 3, False).notes[0]
    depths = table_of("name,x,y,Depth (m)\nA,0,0,-1\nB,9,0,-1.1\nC,0,9,\nD,9,9,-1\n")
    found = layout.read_layout(depths, 0, 1, 2, 3, False, layout.stated_vertical(depths, 3))
    assert [one.depth_m for one in found.sensors] == [1, 1, 0, 1] and "for C" in found.notes[0]


def test_array_limits_and_mismatches():
    record = array_records(1, Event())[0]
    with pytest.raises(InputError, match="limit of 100"):
        array.build_event([(Sensor(str(k), k, 0), record) for k in range(101)])
    with pytest.raises(InputError, match="carry this layout's names"):
        recordings.match_events([record], ArrayLayout((Sensor("Q", 0, 0),)))
    with pytest.raises(InputError, match="puts A in two places"):
        layout.read_layout(table_of("name,x,y\nA,0,0\nA,5,0\n"), 0, 1, 2, None, False)
