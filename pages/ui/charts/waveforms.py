"""Motions against time."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from core.model.message import msg
from core.model.record import MOTIONS, Record, Slot
from pages.ui.charts.chart import COMPONENT, CYCLE, GREY, MOTION, NARROW_POINTS, TIME, Axis, Chart

# Dragging picks a span of time, and the axes stay as the server drew them.
# Streamlit would otherwise set this `clickmode` itself, and draw the chart a second time for it.
SELECT_TIME = dict(dragmode="select", selectdirection="h", clickmode="event")
# Plotly reports a box only if it can select points in it, which lines alone do not have.
SELECTABLE: dict[str, Any] = dict(
    mode="lines+markers", marker=dict(opacity=0, size=1, maxdisplayed=1)
)

_SHORT_NAMES = {"acc": msg("Acc."), "vel": msg("Vel."), "disp": msg("Disp.")}


def motion_axis(motion: str, *, short: bool = False) -> Axis:
    name, unit = MOTION[motion]
    return Axis(msg("{name} ({unit})", name=_SHORT_NAMES[motion] if short else name, unit=unit))


def components(record: Record, height: int) -> go.Figure:
    chart = Chart(len(record.components), height=height, gap=0.06)
    for panel, slot in enumerate(record.components):
        chart.waveform(
            record.times_s, record.series(slot), COMPONENT[slot], panel=panel, points=NARROW_POINTS
        )
        axis = motion_axis("acc", short=True) if record.calibrated else Axis(msg("Acc. (counts)"))
        chart.axes(TIME, Axis() if panel else axis, panel, record.label(slot))
    return chart.figure()


def before_and_after(
    before: Record, after: Record, slot: Slot, span_s: tuple[float, float]
) -> go.Figure:
    """Each side has its own scale, since a drift would flatten the corrected motion."""
    chart = Chart(2, 3)
    time = Axis(TIME.title, range=span_s)
    for column, (record, colour, title) in enumerate(
        ((before, GREY, msg("As recorded")), (after, COMPONENT[slot], msg("Corrected")))
    ):
        times = record.times_s
        inside = (times >= span_s[0] - record.dt_s) & (times <= span_s[1] + record.dt_s)
        for row, motion in enumerate(MOTIONS):
            panel = 2 * row + column
            chart.waveform(
                times[inside],
                record.series(slot, motion)[inside],
                colour,
                panel=panel,
                points=NARROW_POINTS,
                **SELECTABLE,
            )
            chart.axes(time, motion_axis(motion, short=True), panel, "" if row else title)
    return chart.figure(**SELECT_TIME)


def three_motions(records: Sequence[Record], height: int = 380) -> go.Figure:
    """The first horizontal of each record, overlaid."""
    chart = Chart(rows=3, height=height)
    for panel, motion in enumerate(MOTIONS):
        for record, colour in zip(records, CYCLE, strict=False):
            chart.waveform(
                record.times_s,
                record.series("h1", motion),
                colour,
                record.title,
                panel,
                points=4000 // (len(records) + 1),
            )
        chart.axes(TIME, motion_axis(motion, short=True), panel)
    return chart.figure()
