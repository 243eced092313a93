"""Figures of what follows from the coherence model: over events, by depth and along a line."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from core.coherence.analysis import Scatter, Summary
from core.coherence.array import COMPONENT_NAMES
from core.coherence.depth import DepthModel
from core.coherence.estimate import NoiseFloor
from core.coherence.model import ESTIMATORS, CoherenceModel
from core.coherence.supports import RelativeMotion
from core.model.message import msg
from core.processing.series import Floats
from pages.coherence.figures import (
    COHERENCE,
    DRAWN_HZ,
    ESTIMATOR,
    FREQUENCY,
    SEPARATION,
    depth_style,
    draw_floor,
)
from pages.ui.charts.chart import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PAPER,
    RED,
    SKY,
    TRUTH,
    VIOLET,
    Axis,
    Chart,
    compact,
)

_FROM_ZERO = dict(rangemode="tozero")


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
    chart.axes(x_axis, y_axis, 0, msg("Mean over events"))
    chart.axes(x_axis, Axis(extra=_FROM_ZERO), 1, msg("Coefficient of variation"))


def area(summary: Summary, depths_m: Sequence[float]) -> go.Figure:
    chart = Chart(2, height=400)
    axis = Axis(msg("Correlation area (km²)"), log=True)
    _by_depth(chart, summary.frequencies_hz, summary.area_km2, depths_m, FREQUENCY, axis)
    return chart.figure()


def correlation(summary: Summary, depths_m: Sequence[float]) -> go.Figure:
    models, apart_m = summary.correlation_by_depth, summary.separations_m
    chart = Chart(4 if models else 2, height=400, gap=0.07)
    axis = Axis(msg("Correlation coefficient η"))
    _by_depth(chart, apart_m, summary.correlation, depths_m, SEPARATION, axis)
    if models:
        chart.line(apart_m, [model.c for model in models], VIOLET, panel=2)
        chart.axes(SEPARATION, Axis("c_η"), 2, msg("Variation at the surface"))
        scales_m = [model.z_m if model.grows_with_depth else np.nan for model in models]
        chart.line(apart_m, scales_m, VIOLET, panel=3)
        chart.axes(SEPARATION, Axis("z_η (m)", extra=_FROM_ZERO), 3, msg("Its depth scale"))
    return chart.figure()


def _depth_axes(chart: Chart, deepest_m: float, panel: int = 0) -> None:
    chart.axes(
        Axis(msg("Uniformity (normalised fluctuation scale α₀)")),
        Axis(msg("Depth (m)"), range=(deepest_m, -0.03 * deepest_m)),
        panel,
    )


def scale(
    summaries: Mapping[str, Summary], paper: DepthModel, truth: Mapping[float, float]
) -> go.Figure:
    chart = Chart(height=400)
    deepest_m = max(
        25.0, *(1.25 * depth for summary in summaries.values() for depth in summary.scale)
    )
    depths = np.linspace(0, deepest_m, 40)
    chart.line(paper.at(depths), depths, PAPER, msg("Nakamura's Chiba array"), width=3)
    for order, (estimator, summary) in enumerate(summaries.items()):
        colour, dash = ESTIMATOR[estimator]
        means, covs = np.array(
            [(scatter.mean, scatter.cov) for scatter in summary.scale.values()]
        ).T
        spread = dict(array=compact(means * covs), color=colour, thickness=1.2)
        # Set a little apart, or the two estimators' bars would hide each other.
        at = np.array(list(summary.scale)) + (order - 0.5) * 0.012 * deepest_m
        chart.points(
            means,
            at,
            colour,
            msg("{name} ± s.d.", name=ESTIMATORS[estimator]),
            size=9,
            error_x=spread,
        )
        if summary.scale_by_depth:
            chart.line(summary.scale_by_depth.at(depths), depths, colour, dash=dash, width=1.5)
    chart.points(list(truth.values()), list(truth), TRUTH, msg("Truth"), symbol="x", size=12)
    _depth_axes(chart, deepest_m)
    return chart.figure()


def explored(
    model: CoherenceModel, floor: NoiseFloor, paper: Mapping[str, DepthModel], own: DepthModel
) -> go.Figure:
    chart, separations = Chart(2, height=400), np.linspace(0, 300, 151)
    draw_floor(chart, floor, (0, 300))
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
        chart.line(curve.at(depths), depths, colour, COMPONENT_NAMES[name], 1)
    chart.line(own.at(depths), depths, GREY, msg("Your curve"), 1, dash="dash")
    _depth_axes(chart, 60, 1)
    return chart.figure()


def relative(found: RelativeMotion, fitted_to_m: float) -> go.Figure:
    """Dashed at separations beyond `fitted_to_m`, where the model is extrapolated."""
    chart = Chart(2, height=390)
    x_m = found.separations_m
    fitted = max(int(np.searchsorted(x_m, fitted_to_m + 1)), 1)
    for name, values, colour in (
        (msg("Total"), found.total_cm, RED),
        (msg("Wave passage"), found.passage_cm, SKY),
        (msg("Incoherence"), found.incoherence_cm, VIOLET),
    ):
        for panel, curve in enumerate((values, 1e6 * found.strain(values))):
            chart.line(x_m[:fitted], curve[:fitted], colour, name, panel)
            if fitted < x_m.size:
                chart.line(x_m[fitted - 1 :], curve[fitted - 1 :], colour, name, panel, dash="dash")
    if fitted < x_m.size:
        chart.line([np.nan], [np.nan], GREY, msg("Beyond the array"), dash="dash")
    chart.axes(SEPARATION, Axis(msg("Relative displacement, rms (cm)")))
    chart.axes(SEPARATION, Axis(msg("Strain, rms (10⁻⁶)")), 1)
    return chart.figure()
