"""The view of a record's velocity pulse."""

import numpy as np
import plotly.graph_objects as go

from core.measures import axes
from core.measures.pulse import Pulse, in_record
from core.model.message import joined, msg
from core.model.record import Record
from core.processing.series import Floats, along, arrival_index
from pages.direction.figures import ACROSS, ALONG
from pages.direction.pair import Pair
from pages.pickers import corrections, library
from pages.server.cache import cached
from pages.ui import show
from pages.ui.charts.chart import COMPOSED, TIME, Axis, Chart
from pages.ui.charts.waveforms import motion_axis


def view(pair: Pair) -> None:
    record = pair.record
    pulse = cached(in_record, record)
    bearing = axes.bearing(record, pulse.angle_deg)
    off_normal_deg = axes.off_normal_deg(record, pulse.angle_deg)
    beside = (
        ""
        if off_normal_deg is None
        else msg("{angle:.0f}° from the fault's normal", angle=off_normal_deg)
    )
    numbers: list[tuple[str, str, str]] = [
        (msg("Velocity pulse"), msg("found") if pulse.is_pulse else msg("none"), "")
    ]
    if pulse.is_pulse:
        numbers += [
            (msg("Its period"), show.significant(pulse.period_s, "s", 2), ""),
            (msg("Its bearing"), bearing, beside),
        ]
    show.numbers(
        *numbers, (msg("Peak velocity"), show.significant(pulse.pgv_cm_s, "cm/s"), bearing)
    )
    if not pair.in_band:
        corrections.offer_lower_corner(library.records()[record.id])
    velocities = record.horizontal_pair("vel")
    motion, across = (along(velocities, pulse.angle_deg + turn) for turn in (0, 90))
    alone = pulse.velocity_cm_s(record.times_s - record.offset_s)
    pair.draw(
        _figure(record, pulse, np.array([motion, across, alone])),
        "pulse",
        _finding(pulse, joined([bearing, beside])),
        msg("Kawashima's band removes pulses longer than 3 s.") if pair.in_band else "",
        msg("Shahi and Baker's indicator is {value:.1f}.", value=pulse.indicator),
    )
    columns = {
        "time_s": record.times_s,
        "velocity_cm_s": motion,
        "velocity_across_cm_s": across,
        "pulse_cm_s": alone,
    }
    pair.download(
        msg("Download the velocity and its pulse"),
        "pulse",
        columns,
        is_pulse=pulse.is_pulse,
        period_s=pulse.period_s,
        angle_from_h1_deg=pulse.angle_deg,
    )


def _finding(pulse: Pulse, bearing: str) -> str:
    if pulse.is_pulse:
        return msg(
            "The ground gives one large swing of {period:.2g} s along {bearing}. Such a pulse "
            "leaves a structure little time to dissipate energy.",
            period=pulse.period_s,
            bearing=bearing,
        )
    if pulse.indicator > 0:
        return msg("There is no pulse: the largest swing comes too late to be from the rupture.")
    return msg("There is no pulse: no one swing is both strong and clear of the rest.")


def _figure(record: Record, pulse: Pulse, rows_cm_s: Floats) -> go.Figure:
    """The rows are the velocity along the pulse and across it, and the pulse alone."""
    chart, times_s = Chart(rows=2, height=390), record.times_s
    first, last = (arrival_index(rows_cm_s[0], share) for share in (0.001, 0.99))
    span_s = max(times_s[first] - 3, times_s[0]), min(times_s[last] + 3, times_s[-1])
    reach = 1.1 * np.abs(rows_cm_s).max()
    for panel, colour in enumerate((ALONG, ACROSS)):
        name = axes.bearing(record, pulse.angle_deg + 90 * panel)
        chart.waveform(times_s, rows_cm_s[panel], colour, name, panel)
        velocity = Axis(motion_axis("vel").title, range=(-reach, reach))
        chart.axes(Axis(TIME.title, range=span_s), velocity, panel)
    name = msg("The pulse") if pulse.is_pulse else msg("The largest swing")
    dash = "solid" if pulse.is_pulse else "dot"
    chart.waveform(times_s, rows_cm_s[2], COMPOSED, name, width=2.5, dash=dash)
    return chart.figure()
