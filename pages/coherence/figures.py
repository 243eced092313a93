"""Figures of one event at an array. A depth keeps its colour, and an estimator its dash."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.coherence.analysis import Analysis, Plane
from core.coherence.array import ArrayEvent, Window
from core.coherence.estimate import Coherence, NoiseFloor
from core.coherence.model import ESTIMATORS, HIGHEST_HZ, CoherenceModel
from core.processing.series import envelope_indices, even_indices
from pages.common.chart import CYCLE, GREY, RED, SKY, TIME, TRUTH, VIOLET, Axis, Chart
from pages.common.waveforms import SELECT_TIME, SELECTABLE

COHERENCE = Axis("Coherence γ", range=(0, 1.03))
FREQUENCY = Axis("Frequency (Hz)", range=(0, HIGHEST_HZ))
SEPARATION = Axis("Separation (m)")
ESTIMATOR = {"envelope": (RED, "dash"), "corrected": (VIOLET, "solid")}
DRAWN_HZ = (1.0, 3.0, 6.0, 9.0)
_MOST_PAIRS = 1000
_MOST_DEPTHS = 4


def depth_style(depths_m: Sequence[float], depth_m: float) -> tuple[str, str]:
    """A depth's colour and name."""
    return CYCLE[list(depths_m).index(depth_m) % len(CYCLE)], f"{depth_m:g} m deep"


def draw_floor(chart: Chart, floor: NoiseFloor, ends: Sequence[float], panel: int = 0) -> None:
    chart.band(np.array(ends), 0, floor.percentile_95, GREY, "95 % of noise", panel)
    chart.line(ends, [floor.mean] * 2, GREY, "Noise floor", panel, dash="dot", width=1.5)


def layout(event: ArrayEvent, analysis: Analysis) -> go.Figure:
    chart = Chart(2, height=400)
    for order, depth_m in enumerate(event.depths_m):
        colour, name = depth_style(event.depths_m, depth_m)
        sensors = [sensor for sensor in event.sensors if sensor.depth_m == depth_m]
        style: dict[str, Any] = dict(
            symbol="circle-open" if order else "circle", size=6 + 4 * min(order, 3)
        )
        chart.points(
            [one.east_m for one in sensors],
            [one.north_m for one in sensors],
            colour,
            name,
            labels=[one.name for one in sensors],
            **style,
        )
        if plane := analysis.planes.get(depth_m):
            radial, transverse = plane.separations_m[
                even_indices(len(plane.pair_names), _MOST_PAIRS)
            ].T
            chart.points(
                radial,
                transverse,
                colour,
                name,
                1,
                **style,
            )
    chart.axes(Axis("East (m)"), Axis("North (m)", extra=dict(scaleanchor="x")), 0, "Sensors")
    across = Axis(f"{event.component_name('transverse')} (m)", extra=dict(scaleanchor="x2"))
    chart.axes(
        Axis(f"{event.component_name('radial')} (m)"), across, 1, "Separations of their pairs"
    )
    return chart.figure()


def windowed(event: ArrayEvent, component: str, window: Window) -> go.Figure:
    """One sensor at each depth, with the window shaded."""
    rows, depths = event.motions[component], event.depths_m[:_MOST_DEPTHS]
    chart, times = (
        Chart(rows=len(depths), height=380),
        np.arange(rows.shape[1], dtype=float) * event.dt_s,
    )
    for panel, depth_m in enumerate(depths):
        live = [
            k
            for k, sensor in enumerate(event.sensors)
            if sensor.depth_m == depth_m and np.isfinite(rows[k, 0])
        ]
        colour, name = depth_style(event.depths_m, depth_m)
        for index in live[:1]:
            chart.waveform(
                times,
                rows[index],
                colour,
                f"{event.sensors[index].name}, {name}",
                panel,
                **SELECTABLE,
            )
        chart.mark(window.start_s, panel, until=window.start_s + window.duration_s, colour=SKY)
        chart.axes(
            Axis(TIME.title, range=(0, event.duration_s)),
            Axis("gal" if event.calibrated else "counts"),
            panel,
        )
    return chart.figure(**SELECT_TIME)


def pair(
    event: ArrayEvent,
    analysis: Analysis,
    name: str,
    floor: NoiseFloor,
    band_hz: tuple[float, float],
) -> go.Figure:
    chart = Chart(height=370)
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
    planes = planes[:_MOST_DEPTHS]
    chart = Chart(len(planes), height=400, gap=0.05)
    reach_m = max(float(plane.distances_m.max()) for plane in planes) + 1e-3
    ticks = dict(
        tickvals=[0, floor.mean, floor.percentile_95, 1],
        ticktext=[
            "0",
            f"{floor.mean:.2f} floor",
            f"{floor.percentile_95:.2f} noise",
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
            "Coherence γ",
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
            f"{plane.depth_m:g} m deep",
        )
    return chart.figure()


def fitted(plane: Plane, colour: str, floor: NoiseFloor, truth: CoherenceModel | None) -> go.Figure:
    chart = Chart(4, height=340, gap=0.03)
    separations = np.linspace(0, plane.distances_m.max(), 120)
    kept = even_indices(len(plane.pair_names), _MOST_PAIRS)
    for panel, frequency_hz in enumerate(DRAWN_HZ):
        draw_floor(chart, floor, separations[[0, -1]].tolist(), panel)
        chart.points(
            plane.distances_m[kept],
            plane.mean_over(frequency_hz, frequency_hz)[kept],
            colour,
            "Pairs",
            panel,
            size=5,
            opacity=0.7,
        )
        if truth:
            chart.line(
                separations,
                truth.at_45_degrees(separations, frequency_hz),
                TRUTH,
                "Truth",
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
    chart = Chart(rows=2, height=390)
    kept = even_indices(analysis.frequencies_hz.size, 600)
    frequencies = analysis.frequencies_hz[kept]
    for (top_m, depth_m), ratio in analysis.site_ratios.items():
        chart.line(
            frequencies,
            ratio[kept],
            depth_style(depths_m, depth_m)[0],
            f"{top_m:g} m over {depth_m:g} m",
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
    chart.axes(FREQUENCY, Axis("Spectral ratio", log=True))
    chart.axes(FREQUENCY, Axis("Mean γ of all pairs", range=COHERENCE.range), 1)
    return chart.figure()


def unrelated(noise: Coherence, floor: NoiseFloor) -> go.Figure:
    chart, kept = Chart(height=390), even_indices(noise.frequencies_hz.size, 1500)
    draw_floor(chart, floor, (0, HIGHEST_HZ))
    for number, (values, colour) in enumerate(zip(noise.values, (VIOLET, SKY), strict=False), 1):
        chart.line(
            noise.frequencies_hz[kept], values[kept], colour, f"Unrelated pair {number} (simulated)"
        )
    chart.axes(FREQUENCY, COHERENCE)
    return chart.figure()
