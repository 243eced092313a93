"""The earthquake page's maps and charts."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from core.attenuation.residuals import Residuals
from core.model.event import Event
from core.model.message import msg
from core.model.sites import Sites
from core.processing.long_period import CLASS_BOUNDS_CM_S, LongPeriodMotion
from core.processing.series import Floats
from core.site.shaking import RankedSites, Steps, law_curve
from pages.ui.charts.basemap import MOST_MARKERS, NO_HOVER, Map
from pages.ui.charts.chart import BLUE, CYCLE, GREEN, GREY, PAPER, Axis, Chart, safe
from pages.ui.charts.shaking import JMA_INTENSITY, finished

LONG_PERIOD = tuple(JMA_INTENSITY[k] for k in (0, 3, 5, 7, 8))
# The first is for stations outside the law's range.
RESIDUAL = ("#9AA0A6", "#2166AC", "#67A9CF", "#D1E5F0", "#F7F7F7", "#FDDBC7", "#EF8A62", "#B2182B")
_CROWD = 200
# Half the length of a pulse's bar, as a share of the map's height.
_BAR_SHARE = 0.055


def shaking_map(
    chart: Map,
    event: Event,
    found: RankedSites,
    steps: Steps,
    colours: Sequence[str],
    hovers: Sequence[str],
    ticked: NDArray[np.bool_],
    title: str,
) -> go.Figure:
    """The weak are drawn first, so that the strong lie on top."""
    if event.fault:
        chart.fault(event.fault)
    size_px = 10 if len(found) > _CROWD else 13
    for step in np.unique(steps.indices).tolist():
        rows = np.flatnonzero((steps.indices == step) & found.placed)
        chart.stations(
            found.latitude_deg[rows],
            found.longitude_deg[rows],
            colours[step],
            steps.labels[step],
            [hovers[row] for row in rows.tolist()],
            size_px=size_px,
            many=len(found) > MOST_MARKERS,
            edged=True,
        )
    x, y = chart.view.project(found.latitude_deg[ticked], found.longitude_deg[ticked])
    ring = dict(symbol="circle-open", size=size_px + 8, color=BLUE, line=dict(width=3))
    chart.points(x, y, BLUE, msg("Ticked"), marker=ring, **NO_HOVER)
    # The shading and the stations may each have steps that the other lacks.
    ranks = {safe(label): rank for rank, label in enumerate(steps.labels, 1)}
    for trace in chart.traces:
        trace["legendrank"] = ranks.get(trace["name"], len(ranks) + 1)
    return finished(chart, event, found, title)


def pulse_marks(chart: Map, stations: Sites, azimuths_deg: Floats) -> None:
    """A ring around each station, and a bar along its pulse's bearing where that is known."""
    x, y = chart.view.project(stations.latitude_deg, stations.longitude_deg)
    turn, ends = np.radians(azimuths_deg)[:, None], np.array([-1, 1, np.nan])
    ends *= _BAR_SHARE * chart.view.height_deg
    bars = (x[:, None] + ends * np.sin(turn)).ravel(), (y[:, None] + ends * np.cos(turn)).ravel()
    name = msg("Pulse")
    if x.size:
        chart.line(*bars, GREEN, name, width=3, zorder=1, **NO_HOVER)
    chart.points(x, y, GREEN, name, symbol="circle-open", size=20, zorder=1, **NO_HOVER)


def fault_map(chart: Map, event: Event, sites: Sites) -> go.Figure:
    if event.fault:
        chart.fault(event.fault)
    names, many = sites.names.tolist(), len(sites) > MOST_MARKERS
    chart.stations(sites.latitude_deg, sites.longitude_deg, BLUE, msg("Stations"), names, many=many)
    return finished(chart, event)


def against_distance(found: Residuals, distance_name: str) -> go.Figure:
    points, measure, law = found.points, found.points.measure, found.law
    curve, chart = law_curve(found), Chart()
    km = curve.x
    if curve.low is not None and curve.high is not None:
        chart.band(km, curve.low, curve.high, PAPER, msg("± one standard deviation"))
    chart.line(km, np.where(curve.in_range, curve.median, np.nan), PAPER, law.name, width=2.5)
    if not curve.in_range.all():
        chart.line(km, curve.median, PAPER, msg("Extrapolated"), dash="dot")
    name = msg("Stations (simulated)") if points.simulated.any() else msg("Stations")
    size = 5 if len(points) > _CROWD else 9
    for rows, colour, label in (
        (~found.judged, GREY, msg("Out of range")),
        (found.judged, BLUE, name),
    ):
        km, labels = points.distance_km[rows], list(points.names[rows])
        chart.points(km, points.value[rows], colour, label, labels=labels, size=size)
    distance = Axis(msg("{name} ({unit})", name=distance_name, unit="km"), log=True)
    # Far beyond its range a law plunges, and would leave the stations no room.
    top = np.nanmax([*points.value, *curve.median])
    span = (points.value.min() / 2, top * 2) if measure.is_amplitude else None
    chart.axes(distance, Axis(measure.label, log=measure.is_amplitude, range=span))
    return chart.figure()


def sva(names: Sequence[str], motions: Sequence[LongPeriodMotion]) -> go.Figure:
    chart = Chart()
    periods_s = motions[0].periods_s
    values = np.array([motion.sva_cm_s for motion in motions])
    limits = max(min(values.min(), 5) / 1.5, 1e-3), max(values.max() * 1.3, 8)
    for level, (low, high) in enumerate(pairwise((*CLASS_BOUNDS_CM_S, 1e6)), 1):
        if low < limits[1]:
            high = min(high, limits[1])
            chart.band(periods_s[[0, -1]], low, high, LONG_PERIOD[level])
            place = dict(x=1, xref="x domain", y=np.log10(low * high) / 2, xanchor="left")
            label = dict(text=safe(msg("class {level}", level=level)), showarrow=False)
            chart.layout["annotations"].append(label | place)
    for name, motion, colour in zip(names, motions, CYCLE, strict=False):
        chart.line(periods_s, motion.sva_cm_s, colour, name, width=2.5)
    title = msg("Absolute velocity response, Sva (cm/s)")
    period = Axis(
        msg("Period (s)"), range=(periods_s[0], periods_s[-1]), extra={"domain": [0, 0.94]}
    )
    chart.axes(period, Axis(title, log=True, range=limits))
    return chart.figure()
