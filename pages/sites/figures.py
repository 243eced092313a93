"""The map of the sites, and the chart of the estimate's skill."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.model.message import msg
from core.model.sites import Mask, Sites
from core.site.estimate import ShakingField
from pages.ui.charts.basemap import MOST_MARKERS, NO_HOVER, Map
from pages.ui.charts.chart import BLUE, GREY, ORANGE, Axis, Chart, safe
from pages.ui.charts.shaking import finished, shade
from pages.ui.language import tr

_INK = "#1B1E23"
# The rest are not named, nor on the map are more stations drawn, so that a figure stays light.
_MOST_NAMES = 600


def sites_map(
    chart: Map, field: ShakingField, ranked: Sites, exceeded: Mask, title: str
) -> go.Figure:
    """Sites are black and white, since every colour is a step of the shading."""
    shade(chart, field)
    if field.event.fault:
        chart.fault(field.event.fault)
    stations = field.stations.take(np.arange(len(field.stations)) < _MOST_NAMES)
    x, y = chart.view.project(stations.latitude_deg, stations.longitude_deg)
    values = zip(stations.names, field.observed, strict=False)
    hovers = [safe(f"{tr(name)[:20]}: {value:.3g}") for name, value in values]
    look: dict[str, Any] = dict(text=hovers, hovertemplate="%{text}<extra></extra>")
    chart.points(x, y, GREY, msg("Stations"), symbol="triangle-up", size=6, **look)
    for chosen, name, fill, edge in (
        (~exceeded, msg("Sites"), "#FFFFFF", _INK),
        (exceeded, msg("Over design"), _INK, "#FFFFFF"),
    ):
        rows = np.flatnonzero(chosen & ranked.placed)
        size = 5 if len(ranked) > MOST_MARKERS else 10
        chart.points(
            *chart.view.project(ranked.latitude_deg[rows], ranked.longitude_deg[rows]),
            fill,
            name,
            labels=[
                f"#{row + 1} {tr(ranked.names[row])[:20]}" for row in rows[rows < _MOST_NAMES // 2]
            ],
            marker=dict(color=fill, size=size, line=dict(color=edge, width=1.5)),
            hovertemplate="%{text}<extra></extra>",
        )
    return finished(chart, field.event, ranked, title)


def skill(field: ShakingField) -> go.Figure:
    chart, found, measure = Chart(2), field.skill, field.measure
    every = measure.scaled([found.observed, found.estimate.median, found.by_law])
    low, high = measure.unscaled([every.min() - 0.15, every.max() + 0.15]).tolist()
    x = Axis(msg("Estimated {measure}", measure=measure.label), measure.is_amplitude, (low, high))
    y = Axis(msg("Recorded {measure}", measure=measure.label), measure.is_amplitude, (low, high))
    names = field.stations.names[:_MOST_NAMES].tolist()
    names += [""] * (len(field.stations) - len(names))
    for rows, colour, name in (
        (found.inside, BLUE, msg("Inside the 90 % range")),
        (~found.inside, ORANGE, msg("Outside the range")),
    ):
        labels = [names[row] for row in np.flatnonzero(rows)]
        chart.points(
            found.estimate.median[rows], found.observed[rows], colour, name, labels=labels, size=6
        )
    chart.points(found.by_law, found.observed, GREY, panel=1, labels=names, size=6)
    for panel, title in enumerate((msg("Each station, from the others"), msg("The law alone"))):
        chart.line([low, high], [low, high], GREY, panel=panel, dash="dot", width=1, **NO_HOVER)
        chart.axes(x, y, panel, title)
    return chart.figure()
