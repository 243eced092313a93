"""Figures of the attenuation page."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from core.attenuation.kawashima import Measure, measure_name, measure_unit
from core.attenuation.laws import COMPONENT_NAMES, LAWS, Curve
from core.attenuation.observations import Points
from core.attenuation.residuals import Residuals
from core.direction import PAPER_PERIODS_S
from core.processing.series import Floats, even_indices
from pages.common.chart import (
    BLUE,
    COMPOSED,
    DISTANCE,
    FITTED,
    GREY,
    MAGNITUDE,
    ORANGE,
    PERIOD,
    PINK,
    SKY,
    VIOLET,
    Axis,
    Chart,
)

LAW = {
    "larger": BLUE,
    "composed": COMPOSED,
    "k83": SKY,
    "sm99": VIOLET,
    "ft90": ORANGE,
    "kanno": PINK,
}
MOST_POINTS = 1200
_COMPONENT = {
    "larger": (BLUE, "circle"),
    "composed": (COMPOSED, "diamond"),
    "mean": (ORANGE, "square"),
}


def value_axis(measure: Measure) -> Axis:
    return Axis(f"{measure_name(measure)} ({measure_unit(measure)})", log=True)


def thinned(count: int) -> NDArray[np.bool_]:
    """Which rows are drawn: an even sample, where all would overload the browser."""
    drawn = np.zeros(count, dtype=bool)
    drawn[even_indices(count, MOST_POINTS)] = True
    return drawn


def _curve(chart: Chart, curve: Curve, colour: str, name: str, panel: int = 0) -> None:
    if curve.sigma_factor:
        chart.band(
            curve.x,
            curve.median / curve.sigma_factor,
            curve.median * curve.sigma_factor,
            colour,
            panel=panel,
        )
    chart.line(
        curve.x, np.where(curve.in_range, curve.median, np.nan), colour, name, panel, width=2.5
    )
    chart.line(curve.x, curve.median, colour, name, panel, dash="dot", width=1.5)


def _points(
    chart: Chart,
    points: Points,
    x: Floats,
    y: Floats,
    near: NDArray[np.bool_],
    style: tuple[str, str],
    name: str,
    panel: int = 0,
) -> None:
    """Simulated rows are hollow, and rows that are not `near` the scenario are small and grey."""
    drawn, (colour, symbol) = thinned(len(points)), style
    for simulated in (False, True):
        kind = drawn & (points.simulated == simulated)
        shape, word = (f"{symbol}-open", "Simulated") if simulated else (symbol, "Real")
        chart.points(
            x[kind & ~near], y[kind & ~near], GREY, "", panel, symbol=shape, size=4, opacity=0.55
        )
        rows = kind & near
        labels = points.names[rows].tolist()
        chart.points(
            x[rows],
            y[rows],
            colour,
            f"{word}{name}",
            panel,
            labels=labels,
            symbol=shape,
            customdata=np.flatnonzero(rows).tolist(),
        )


def against(
    axis: str,
    measure: Measure,
    curves: Mapping[str, Curve],
    data: Sequence[tuple[Points, NDArray[np.bool_]]],
    fitted: Curve | None,
    marked: float,
) -> go.Figure:
    """Laws and data against "epicentral_km" or "magnitude"."""
    chart = Chart(height=410)
    for slug, curve in curves.items():
        _curve(chart, curve, LAW[slug], LAWS[slug].name)
    if fitted:
        _curve(chart, fitted, FITTED, "Fitted to the data")
    for points, near in data:
        x = points.magnitude if axis == "magnitude" else points.distance_km
        style = _COMPONENT.get(points.component, (GREY, "circle"))
        _points(
            chart,
            points,
            x,
            points.value,
            near,
            style,
            f", {COMPONENT_NAMES[points.component].split()[0]}",
        )
    chart.mark(marked)
    chart.axes(MAGNITUDE if axis == "magnitude" else DISTANCE, value_axis(measure))
    return chart.figure()


def spectrum(spectra: Mapping[str, Curve], amplification: Mapping[float, Curve]) -> go.Figure:
    chart = Chart(2, height=410)
    for slug, curve in spectra.items():
        _curve(chart, curve, LAW[slug], LAWS[slug].name)
        chart.points(PAPER_PERIODS_S, curve.median, LAW[slug], size=6)
    chart.axes(PERIOD, Axis("SA at 5 % (gal)", log=True))
    for (period_s, curve), colour in zip(amplification.items(), (SKY, VIOLET, ORANGE), strict=True):
        _curve(chart, curve, colour, f"β at {period_s:g} s", 1)
    chart.axes(DISTANCE, Axis("β = composed SA / PGA", log=True), 1)
    return chart.figure()


def residuals(found: Residuals) -> go.Figure:
    chart, points = Chart(2, height=330), found.points
    everything = np.ones(len(points), dtype=bool)
    for panel, (x, axis) in enumerate(
        ((points.distance_km, DISTANCE), (points.magnitude, MAGNITUDE))
    ):
        ends = np.array([x.min() * 0.98, x.max() * 1.02])
        chart.band(
            ends,
            found.bias - found.spread,
            found.bias + found.spread,
            LAW[found.law],
            "Bias ± spread",
            panel,
        )
        chart.line(ends, [0, 0], GREY, panel=panel, width=1)
        _points(chart, points, x, found.values, everything, (LAW[found.law], "circle"), "", panel)
        outside = found.extrapolated & thinned(len(points))
        chart.points(
            x[outside],
            found.values[outside],
            GREY,
            "Law extrapolated",
            panel,
            symbol="square-open",
            size=12,
            hoverinfo="skip",
            hovertemplate=None,
        )
        chart.axes(axis, Axis("log₁₀ observed / predicted"), panel)
    return chart.figure(clickmode="event+select")
