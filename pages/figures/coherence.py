"""Figures of the coherence page. A depth keeps its colour, and an estimator its dash."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.coherence.analysis import Analysis, Plane, Scatter, Summary
from core.coherence.array import ArrayEvent, Window
from core.coherence.depth import DepthModel
from core.coherence.estimate import Coherence, NoiseFloor
from core.coherence.model import ESTIMATORS, HIGHEST_HZ, CoherenceModel
from core.coherence.supports import RelativeMotion
from core.series import Floats, envelope_indices
from pages.figures.chart import (
    BLUE,
    CYCLE,
    GREEN,
    GREY,
    ORANGE,
    PAPER,
    RED,
    SKY,
    TIME,
    TRUTH,
    VIOLET,
    Axis,
    Chart,
    compact,
)
from pages.figures.waveforms import SELECT_TIME, SELECTABLE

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


def _floor(chart: Chart, floor: NoiseFloor, ends: Sequence[float], panel: int = 0) -> None:
    chart.band(np.array(ends), 0, floor.percentile_95, GREY, "95 % of noise", panel)
    chart.line(ends, [floor.mean] * 2, GREY, "Noise floor", panel, dash="dot", width=1.5)


def _sampled(count: int, most: int) -> np.typing.NDArray[np.intp]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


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
            radial, transverse = plane.separations_m[_sampled(len(plane.pair_names), _MOST_PAIRS)].T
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
    _floor(chart, floor, (0, HIGHEST_HZ))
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
        kept = _sampled(values.shape[1], 101)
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
    kept = _sampled(len(plane.pair_names), _MOST_PAIRS)
    for panel, frequency_hz in enumerate(DRAWN_HZ):
        _floor(chart, floor, separations[[0, -1]].tolist(), panel)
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


def _by_depth(
    chart: Chart,
    x: Floats,
    curves: Mapping[float, Scatter],
    depths_m: Sequence[float],
    x_axis: Axis,
    y_axis: Axis,
) -> None:
    for depth_m, scatter in curves.items():
        chart.line(x, scatter.mean, *depth_style(depths_m, depth_m))
        chart.line(x, scatter.cov, *depth_style(depths_m, depth_m), 1)
    chart.axes(x_axis, y_axis, 0, "Mean over events")
    chart.axes(x_axis, Axis("COV", extra=dict(rangemode="tozero")), 1, "Coefficient of variation")


def area(summary: Summary, depths_m: Sequence[float]) -> go.Figure:
    chart = Chart(2, height=380)
    _by_depth(
        chart,
        summary.frequencies_hz,
        summary.area_km2,
        depths_m,
        FREQUENCY,
        Axis("Correlation area (km²)", log=True),
    )
    return chart.figure()


def correlation(summary: Summary, depths_m: Sequence[float]) -> go.Figure:
    models = summary.correlation_by_depth
    chart = Chart(4 if models else 2, height=380, gap=0.07)
    _by_depth(
        chart,
        summary.separations_m,
        summary.correlation,
        depths_m,
        SEPARATION,
        Axis("Correlation coefficient η"),
    )
    if models:
        chart.line(summary.separations_m, [model.c for model in models], VIOLET, panel=2)
        chart.axes(SEPARATION, Axis("c_η"), 2, "Variation at the surface")
        chart.line(
            summary.separations_m,
            [model.z_m if model.grows_with_depth else np.nan for model in models],
            VIOLET,
            panel=3,
        )
        chart.axes(
            SEPARATION, Axis("z_η (m)", extra=dict(rangemode="tozero")), 3, "Its depth scale"
        )
    return chart.figure()


def _depth_axes(chart: Chart, deepest_m: float, panel: int = 0) -> None:
    chart.axes(
        Axis("Normalised fluctuation scale α₀"),
        Axis("Depth (m)", range=(deepest_m, -0.03 * deepest_m)),
        panel,
    )


def scale(
    summaries: Mapping[str, Summary], paper: DepthModel, truth: Mapping[float, float]
) -> go.Figure:
    chart = Chart(height=340)
    deepest_m = max(
        25.0, *(1.25 * depth for summary in summaries.values() for depth in summary.scale)
    )
    depths = np.linspace(0, deepest_m, 40)
    chart.line(paper.at(depths), depths, PAPER, "The paper's Chiba array", width=3)
    for order, (estimator, summary) in enumerate(summaries.items()):
        colour, dash = ESTIMATOR[estimator]
        means, covs = np.array([(one.mean, one.cov) for one in summary.scale.values()]).T
        spread = dict(array=compact(means * covs), color=colour, thickness=1.2)
        # Set a little apart, or the two estimators' bars would hide each other.
        at = np.array(list(summary.scale)) + (order - 0.5) * 0.012 * deepest_m
        chart.points(means, at, colour, f"{ESTIMATORS[estimator]} ± s.d.", size=9, error_x=spread)
        if summary.scale_by_depth:
            chart.line(summary.scale_by_depth.at(depths), depths, colour, dash=dash, width=1.5)
    chart.points(list(truth.values()), list(truth), TRUTH, "Truth", symbol="x", size=12)
    _depth_axes(chart, deepest_m)
    return chart.figure()


def site(analysis: Analysis, depths_m: Sequence[float], floor: NoiseFloor) -> go.Figure:
    chart = Chart(rows=2, height=390)
    kept = _sampled(analysis.frequencies_hz.size, 600)
    frequencies = analysis.frequencies_hz[kept]
    for (top_m, depth_m), ratio in analysis.site_ratios.items():
        chart.line(
            frequencies,
            ratio[kept],
            depth_style(depths_m, depth_m)[0],
            f"{top_m:g} m over {depth_m:g} m",
        )
    _floor(chart, floor, (0, HIGHEST_HZ), 1)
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
    chart, kept = Chart(height=390), _sampled(noise.frequencies_hz.size, 1500)
    _floor(chart, floor, (0, HIGHEST_HZ))
    for number, (values, colour) in enumerate(zip(noise.values, (VIOLET, SKY), strict=False), 1):
        chart.line(
            noise.frequencies_hz[kept], values[kept], colour, f"Unrelated pair {number} (simulated)"
        )
    chart.axes(FREQUENCY, COHERENCE)
    return chart.figure()


def explored(
    model: CoherenceModel, floor: NoiseFloor, paper: Mapping[str, DepthModel], own: DepthModel
) -> go.Figure:
    chart, separations = Chart(2, height=400), np.linspace(0, 300, 151)
    _floor(chart, floor, (0, 300))
    for frequency_hz, colour in zip(DRAWN_HZ, (SKY, VIOLET, RED, PAPER), strict=True):
        chart.line(
            separations,
            model.at_45_degrees(separations, frequency_hz),
            colour,
            f"{frequency_hz:g} Hz",
        )
    chart.axes(SEPARATION, COHERENCE)
    depths = np.linspace(0, 60, 40)
    for (name, curve), colour in zip(paper.items(), (BLUE, ORANGE, GREEN), strict=True):
        chart.line(curve.at(depths), depths, colour, name.capitalize(), 1)
    chart.line(own.at(depths), depths, GREY, "Yours", 1, dash="dash")
    _depth_axes(chart, 60, 1)
    return chart.figure()


def relative(found: RelativeMotion) -> go.Figure:
    chart = Chart(2, height=330)
    for name, values, colour in (
        ("Total", found.total_cm, RED),
        ("Wave passage", found.passage_cm, SKY),
        ("Incoherence", found.incoherence_cm, VIOLET),
    ):
        chart.line(found.separations_m, values, colour, name)
        chart.line(found.separations_m, 1e6 * found.strain(values), colour, name, 1)
    chart.axes(SEPARATION, Axis("Relative displacement, rms (cm)"))
    chart.axes(SEPARATION, Axis("Strain, rms (10⁻⁶)"), 1)
    return chart.figure()
