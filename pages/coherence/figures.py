"""Figures of one event at an array. A depth keeps its colour, and an estimator its dash."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.coherence.analysis import Analysis, Plane
from core.coherence.array import ArrayEvent, Window
from core.coherence.estimate import Coherence, NoiseFloor
from core.coherence.model import ESTIMATORS, HIGHEST_HZ, CoherenceModel
from core.model.message import msg
from core.processing.series import envelope_indices, even_indices
from pages.ui.charts.chart import (
    BLUE,
    CYCLE,
    GREY,
    ORANGE,
    RED,
    SKY,
    TIME,
    TRUTH,
    VIOLET,
    Axis,
    Chart,
    safe,
)
from pages.ui.charts.waveforms import SELECT_TIME, SELECTABLE

COHERENCE = Axis(msg("Coherence γ"), range=(0, 1.03))
FREQUENCY = Axis(msg("Frequency (Hz)"), range=(0, HIGHEST_HZ))
SEPARATION = Axis(msg("Separation (m)"))
EAST, NORTH = Axis(msg("East (m)")), Axis(msg("North (m)"), extra=dict(scaleanchor="x"))
ESTIMATOR = {"envelope": (RED, "dash"), "corrected": (VIOLET, "solid")}
DRAWN_HZ = (1.0, 3.0, 6.0, 9.0)
_MOST_PAIRS = 1000
MOST_DEPTHS = 4
_TRACE_POINTS = 16_000


def depth_style(depths_m: Sequence[float], depth_m: float) -> tuple[str, str]:
    """A depth's colour and name."""
    return CYCLE[list(depths_m).index(depth_m) % len(CYCLE)], msg("{depth:g} m deep", depth=depth_m)


def draw_floor(chart: Chart, floor: NoiseFloor, ends: Sequence[float], panel: int = 0) -> None:
    chart.band(np.array(ends), 0, floor.percentile_95, GREY, msg("95 % of noise"), panel)
    chart.line(ends, [floor.mean] * 2, GREY, msg("Noise floor"), panel, dash="dot", width=1.5)


def layout(event: ArrayEvent, analysis: Analysis) -> go.Figure:
    chart = Chart(2, height=400)
    for order, depth_m in enumerate(event.depths_m):
        colour, name = depth_style(event.depths_m, depth_m)
        sensors = [sensor for sensor in event.sensors if sensor.depth_m == depth_m]
        style: dict[str, Any] = dict(
            symbol="circle-open" if order else "circle", size=6 + 4 * min(order, 3)
        )
        east_m, north_m = np.array([(sensor.east_m, sensor.north_m) for sensor in sensors]).T
        labels = [sensor.name for sensor in sensors]
        chart.points(east_m, north_m, colour, name, labels=labels, **style)
        if plane := analysis.planes.get(depth_m):
            kept = even_indices(len(plane.pair_names), _MOST_PAIRS)
            radial_m, transverse_m = plane.separations_m[kept].T
            chart.points(radial_m, transverse_m, colour, name, 1, **style)
    chart.axes(EAST, NORTH, 0, msg("Sensors"))
    along, across = (
        msg("{name} (m)", name=event.component_name(name)) for name in ("radial", "transverse")
    )
    square = dict(scaleanchor="x2")
    chart.axes(Axis(along), Axis(across, extra=square), 1, msg("Separations of their pairs"))
    return chart.figure()


def windowed(
    event: ArrayEvent,
    component: str,
    places: Sequence[int],
    disturbed: Sequence[int],
    window: Window,
) -> go.Figure:
    """A trace for each of these sensors, at its own scale, with the window shaded."""
    chart, times = Chart(height=400), np.arange(event.samples, dtype=float) * event.dt_s
    points = min(_TRACE_POINTS // len(places), 2000)
    for order, place in enumerate(places):
        row = event.motions[component][place]
        row = row - np.median(row)
        trace = 0.6 * row / max(np.abs(row).max(), 1e-300) - order
        colour = RED if place in disturbed else BLUE
        chart.waveform(
            times,
            trace,
            colour,
            points=points,
            hovertemplate="%{x:.5g} s<extra></extra>",
            **SELECTABLE,
        )
    chart.mark(window.start_s, until=window.start_s + window.duration_s, colour=ORANGE)
    chart.mark(window.start_s, colour=ORANGE)
    named = even_indices(len(places), 25)
    ticks = dict(
        tickvals=(-named).tolist(),
        ticktext=[safe(event.sensors[places[k]].name) for k in named],
        showgrid=False,
    )
    chart.axes(Axis(TIME.title, range=(0, event.duration_s)), Axis(extra=ticks))
    return chart.figure(**SELECT_TIME)


def pair(
    event: ArrayEvent,
    analysis: Analysis,
    name: str,
    floor: NoiseFloor,
    band_hz: tuple[float, float],
) -> go.Figure:
    chart = Chart(height=400)
    draw_floor(chart, floor, (0, HIGHEST_HZ))
    for depth_m, plane in analysis.planes.items():
        if name in plane.pair_names:
            values = plane.coherence.values[plane.pair_names.index(name)]
            kept = envelope_indices(values, 1500)
            chart.line(
                plane.coherence.frequencies_hz[kept],
                values[kept],
                *depth_style(event.depths_m, depth_m),
            )
    for edge_hz in band_hz:
        chart.mark(edge_hz)
    chart.axes(FREQUENCY, COHERENCE)
    return chart.figure()


def surfaces(planes: Sequence[Plane], floor: NoiseFloor) -> go.Figure:
    planes = planes[:MOST_DEPTHS]
    chart = Chart(len(planes), height=400, gap=0.05)
    reach_m = max(float(plane.distances_m.max()) for plane in planes) + 1e-3
    ticks = dict(
        tickvals=[0, floor.mean, floor.percentile_95, 1],
        ticktext=[
            "0",
            safe(msg("{value:.2f} floor", value=floor.mean)),
            safe(msg("{value:.2f} noise", value=floor.percentile_95)),
            "1",
        ],
    )
    for panel, plane in enumerate(planes):
        separations, values = plane.surface()
        kept = even_indices(values.shape[1], 101)
        chart.heat(
            separations,
            plane.coherence.frequencies_hz[kept],
            values[:, kept].T,
            msg("Coherence γ"),
            panel,
            bar=panel == len(planes) - 1,
            zmin=0,
            zmax=1,
            zsmooth="best",
        )
        chart.traces[-1]["colorbar"] |= ticks
        chart.axes(
            Axis(SEPARATION.title, range=(0, reach_m)),
            Axis("" if panel else FREQUENCY.title, range=FREQUENCY.range),
            panel,
            msg("{depth:g} m deep", depth=plane.depth_m),
        )
    return chart.figure()


def fitted(plane: Plane, colour: str, floor: NoiseFloor, truth: CoherenceModel | None) -> go.Figure:
    chart = Chart(4, height=400, gap=0.03)
    separations = np.linspace(0, plane.distances_m.max(), 120)
    kept = even_indices(len(plane.pair_names), _MOST_PAIRS)
    for panel, frequency_hz in enumerate(DRAWN_HZ):
        draw_floor(chart, floor, separations[[0, -1]].tolist(), panel)
        chart.points(
            plane.distances_m[kept],
            plane.mean_over(frequency_hz, frequency_hz)[kept],
            colour,
            msg("Pairs"),
            panel,
            size=5,
            opacity=0.7,
        )
        if truth:
            chart.line(
                separations,
                truth.at_45_degrees(separations, frequency_hz),
                TRUTH,
                msg("Truth"),
                panel,
                width=5,
                opacity=0.6,
            )
        for estimator, fit in plane.fits.items():
            hue, dash = ESTIMATOR[estimator]
            chart.line(
                separations,
                fit.model.at_45_degrees(separations, frequency_hz),
                hue,
                ESTIMATORS[estimator],
                panel,
                dash=dash,
            )
        chart.axes(
            SEPARATION,
            Axis(
                "" if panel else COHERENCE.title,
                range=COHERENCE.range,
                extra=dict(showticklabels=not panel),
            ),
            panel,
            f"{frequency_hz:g} Hz",
        )
    return chart.figure()


def site(analysis: Analysis, depths_m: Sequence[float], floor: NoiseFloor) -> go.Figure:
    chart = Chart(rows=2, height=400)
    kept = even_indices(analysis.frequencies_hz.size, 600)
    frequencies = analysis.frequencies_hz[kept]
    for (top_m, depth_m), ratio in analysis.site_ratios.items():
        chart.line(
            frequencies,
            ratio[kept],
            depth_style(depths_m, depth_m)[0],
            msg("{top:g} m over {depth:g} m", top=top_m, depth=depth_m),
        )
    draw_floor(chart, floor, (0, HIGHEST_HZ), 1)
    for depth_m, plane in analysis.planes.items():
        chart.line(
            frequencies,
            plane.coherence.values.mean(axis=0)[kept],
            *depth_style(depths_m, depth_m),
            1,
            dash="dash",
        )
    chart.axes(FREQUENCY, Axis(msg("Spectral ratio"), log=True))
    chart.axes(FREQUENCY, Axis(msg("Mean coherence"), range=COHERENCE.range), 1)
    return chart.figure()


def unrelated(noise: Coherence, floor: NoiseFloor) -> go.Figure:
    chart, kept = Chart(height=400), even_indices(noise.frequencies_hz.size, 1500)
    draw_floor(chart, floor, (0, HIGHEST_HZ))
    for number, (values, colour) in enumerate(zip(noise.values, (VIOLET, SKY), strict=False), 1):
        chart.line(
            noise.frequencies_hz[kept],
            values[kept],
            colour,
            msg("Unrelated pair {number} (simulated)", number=number),
        )
    chart.axes(FREQUENCY, COHERENCE)
    return chart.figure()
