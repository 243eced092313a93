"""Figures of the attenuation page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import plotly.graph_objects as go

from core.attenuation import selection
from core.attenuation.amplification import Ratio
from core.attenuation.law import Along, Curve, Law
from core.attenuation.laws import LAWS
from core.attenuation.points import Points
from core.attenuation.residuals import Residuals
from core.attenuation.scenario import Scenario
from core.attenuation.selection import Highlight, MeanSpectrum
from core.model.distances import DISTANCE_NAMES, DistanceKind
from core.model.measure import IntensityMeasure
from core.model.message import msg, plural
from core.model.sites import Mask
from core.processing.series import Floats, even_indices
from pages.ui.charts import chart as theme
from pages.ui.charts.chart import GREY, MAGNITUDE, PERIOD, Axis, Chart

MOST_POINTS = 1200
_HEIGHT = 410
# By a law's place in the register. Green is kept for the user's own fit, and gold for the data.
_LAW_COLOURS = (
    theme.BLUE, theme.COMPOSED, theme.VIOLET, theme.SKY, theme.ORANGE, theme.PINK,
    "#A0703C", "#8A9A1B", "#17A5B3", "#C2407E",
)  # fmt: skip
_CLASS_COLOURS = dict(
    zip(selection.CLASSES, (theme.BLUE, theme.GREEN, theme.ORANGE, theme.RED), strict=True)
)
_DATA, _OUTLINE = "#F5C518", "#3A3F47"
# A curve may run this many decades below the top of its chart, unless there are data lower still.
_DECADES = 3.3
Weight: TypeAlias = Literal["bold", "grey", "faint"]


class PointGroup(NamedTuple):
    """Some rows, their name in the legend, and how far they stand out."""

    rows: Mask
    name: str
    weight: Weight = "bold"
    colour: str = _DATA


def law_colour(law: Law) -> str:
    if law.slug not in LAWS:
        return theme.FITTED
    return _LAW_COLOURS[list(LAWS).index(law.slug) % len(_LAW_COLOURS)]


def value_axis(measure: IntensityMeasure) -> Axis:
    return Axis(measure.label, log=measure.is_amplitude)


def distance_axis(kind: DistanceKind) -> Axis:
    return Axis(msg("{name} ({unit})", name=DISTANCE_NAMES[kind], unit="km"), log=True)


def highlighted(points: Points, highlight: Highlight | None) -> PointGroup | None:
    """The highlighted event's stations, under its name."""
    if highlight is None or not (rows := points.event_ids == highlight.event.id).any():
        return None
    label, size = highlight.event.label, highlight.event.size
    is_sized = f"{highlight.event.magnitude:g}" in label and "M" in label
    return PointGroup(rows, label if is_sized else msg("{event}, {size}", event=label, size=size))


def _curve(chart: Chart, curve: Curve, colour: str, name: str, *, band: bool = True) -> None:
    if band and curve.low is not None and curve.high is not None:
        known = np.isfinite(curve.median)
        chart.band(curve.x[known], curve.low[known], curve.high[known], colour)
    if curve.in_range.any():
        chart.line(curve.x, np.where(curve.in_range, curve.median, np.nan), colour, name, width=2.5)
    if not curve.in_range.all():
        chart.line(curve.x, curve.median, colour, name, dash="dot", width=1.5)


def _laws(chart: Chart, curves: Mapping[Law, Curve]) -> None:
    """Many bands would hide one another, so then only the first is drawn."""
    banded = [law for law, curve in curves.items() if curve.low is not None]
    for law, curve in curves.items():
        _curve(chart, curve, law_colour(law), law.name, band=len(banded) <= 2 or law is banded[0])


def _points(
    chart: Chart, points: Points, x: Floats, y: Floats, groups: Iterable[PointGroup], panel: int = 0
) -> None:
    """Simulated rows are diamonds, and say so in the legend."""
    for group in groups:
        everything = np.flatnonzero(group.rows)
        drawn = everything[even_indices(everything.size, MOST_POINTS)]
        for simulated in (False, True):
            rows = drawn[points.simulated[drawn] == simulated]
            name = _named(group.name, simulated)
            labels = None if group.weight == "faint" else points.names[rows].tolist()
            marker = _marker(simulated, drawn.size, group.weight, group.colour)
            look: dict[str, Any] = dict(labels=labels, marker=marker, customdata=rows.tolist())
            chart.points(x[rows], y[rows], GREY, name, panel, **look)


def _named(name: str, simulated: bool) -> str:
    return msg("{name} (simulated)", name=name) if simulated else name


def _marker(
    simulated: bool, count: int, weight: Weight = "bold", colour: str = _DATA
) -> dict[str, Any]:
    styles: dict[Weight, dict[str, Any]] = {
        "bold": dict(
            color=colour, size=9 if count < 300 else 6, line=dict(color=_OUTLINE, width=1)
        ),
        "grey": dict(color=GREY, size=7),
        "faint": dict(color=theme.faint(GREY, 0.55), size=5),
    }
    return styles[weight] | dict(symbol="diamond" if simulated else "circle")


def _framed(axis: Axis, curves: Iterable[Curve], values: Floats) -> Axis:
    """The axis over all of the data, but not over the far tails of the curves."""
    everything = np.concatenate([values, *(curve.median for curve in curves)])
    everything = everything[np.isfinite(everything)]
    if not everything.size:
        return axis
    top = everything.max()
    floor = top / 10**_DECADES if axis.log else top - 2 * _DECADES
    bottom = min(max(everything.min(), floor), values.min(initial=np.inf))
    if not axis.log:
        return replace(axis, range=(float(bottom - 0.3), float(top + 0.5)))
    return replace(axis, range=(float(max(bottom, top * 1e-9) / 1.25), float(top * 1.6)))


def against(
    along: Along,
    measure: IntensityMeasure,
    at: Scenario,
    curves: Mapping[Law, Curve],
    points: Points | None,
    groups: Sequence[PointGroup],
) -> go.Figure:
    chart = Chart(height=_HEIGHT)
    _laws(chart, curves)
    if points:
        _points(chart, points, getattr(points, along), points.value, groups)
    chart.mark(getattr(at, along))
    y = _framed(value_axis(measure), curves.values(), points.value if points else np.zeros(0))
    chart.axes(MAGNITUDE if along == "magnitude" else distance_axis(at.distance), y)
    return chart.figure()


def by_class(
    axis: Axis, distance: DistanceKind, curves: Mapping[float, Curve], points: Points | None
) -> go.Figure:
    """A curve for each magnitude against distance, and the data in the colour of the nearest."""
    chart = Chart(height=_HEIGHT)
    for magnitude, curve in curves.items():
        colour = _CLASS_COLOURS[int(selection.nearest_class(magnitude))]
        _curve(chart, curve, colour, msg("M {magnitude:g}", magnitude=magnitude), band=False)
    if points:
        # The legend shows the shapes, in no class's colour.
        for simulated in np.unique(points.simulated):
            marker = _marker(simulated, 1, colour=GREY)
            chart.points([np.nan], [np.nan], GREY, _named(msg("Data"), simulated), marker=marker)
        nearest = selection.nearest_class(points.magnitude)
        groups = [
            PointGroup(nearest == m, msg("Data"), colour=colour)
            for m, colour in _CLASS_COLOURS.items()
        ]
        _points(chart, points, points.distance_km, points.value, groups)
    values = points.value if points else np.zeros(0)
    chart.axes(distance_axis(distance), _framed(axis, curves.values(), values))
    return chart.figure()


def spectra(curves: Mapping[Law, Curve], mean: MeanSpectrum | None) -> go.Figure:
    chart = Chart(height=_HEIGHT)
    _laws(chart, curves)
    if mean:
        counted = plural("Mean of {count} record", "Mean of {count:,} records", mean.rows)
        name = _named(counted, mean.is_simulated)
        marker = _marker(mean.is_simulated, 1)
        chart.points(mean.periods_s, mean.sa_gal, _DATA, name, marker=marker)
    chart.axes(PERIOD, Axis(msg("SA at 5 % (gal)"), log=True))
    return chart.figure()


def ratios(points: Points, which: Ratio, printed_mean: float) -> go.Figure:
    """The ratios against distance and magnitude, and how often each occurs, on one scale."""
    chart = Chart((3, 3, 2), height=_HEIGHT, gap=0.05)
    title = msg("Ratio of SA, r_SA") if which == "r_sa" else msg("Ratio of amplification, r_β")
    edges = np.arange(np.floor(points.value.min() * 20), points.value.max() * 20 + 1) / 20
    edges = edges if edges.size < 200 else np.linspace(edges[0], edges[-1], 200)
    edges = edges if edges.size > 1 else edges[0] + np.array([0, 0.05])
    span = min(edges[0], 1) - 0.05, max(edges[-1], printed_mean) + 0.05
    everything = [PointGroup(np.ones(len(points), dtype=bool), msg("Data"))]
    for panel, (x, axis) in enumerate(_panels(points)):
        name = msg("Kawashima's mean")
        chart.line(_ends(x), [printed_mean] * 2, theme.PAPER, name, panel, dash="dash")
        _points(chart, points, x, points.value, everything, panel)
        chart.axes(axis, Axis("" if panel else title, range=span), panel)
    counts = np.histogram(points.value, edges)[0]
    bars = dict(type="bar", orientation="h", x=counts, y=(edges[1:] + edges[:-1]) / 2)
    chart.add(bars | dict(marker=dict(color=theme.BLUE), hovertemplate="%{y:.3g}: %{x}"), 2)
    chart.axes(Axis(msg("Number of records")), Axis(range=span), 2)
    return chart.figure(bargap=0.1)


def _panels(points: Points) -> list[tuple[Floats, Axis]]:
    return [(points.distance_km, distance_axis(points.distance)), (points.magnitude, MAGNITUDE)]


def _ends(x: Floats) -> Floats:
    return np.array([x.min() * 0.98, x.max() * 1.02])


def residuals(found: Residuals, highlight: Highlight | None) -> go.Figure:
    points, colour = found.points, law_colour(found.law)
    # One event has one magnitude, against which there is nothing to draw.
    panels = _panels(points)[: 2 if np.ptp(points.magnitude) else 1]
    chart = Chart((3, 2)[: len(panels)], height=_HEIGHT, gap=0.05)
    followed = highlighted(points, highlight)
    if followed:
        groups = [PointGroup(~followed.rows, msg("Other events"), "grey"), followed]
    else:
        groups = [PointGroup(np.ones(len(points), dtype=bool), msg("Data"))]
    is_log = points.measure.is_amplitude
    title = msg("log₁₀ observed / predicted") if is_log else msg("Observed less predicted")
    # Never so narrow that rounding looks like scatter.
    low, high = np.nan_to_num([found.bias - found.spread, found.bias + found.spread])
    span = min(found.values.min(), low, -0.2) * 1.1, max(found.values.max(), high, 0.2) * 1.1
    outside = np.flatnonzero(found.extrapolated)
    outside = outside[even_indices(outside.size, MOST_POINTS)]
    for panel, (x, axis) in enumerate(panels):
        if found.count:
            chart.band(_ends(x), low, high, colour, msg("Bias ± spread"), panel)
        chart.line(_ends(x), [0, 0], colour, found.law.name, panel)
        ring: dict[str, Any] = dict(
            symbol="square-open", size=13, hoverinfo="skip", hovertemplate=None
        )
        chart.points(
            x[outside], found.values[outside], GREY, msg("Law extrapolated"), panel, **ring
        )
        _points(chart, points, x, found.values, groups, panel)
        chart.axes(axis, Axis("" if panel else title, range=span), panel)
    return chart.figure(clickmode="event+select")
