"""The soil page's charts. Each result stands beside a drawing of where its motions are."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.measures.comparison import shaking_span_s
from core.model.message import msg
from core.processing.series import Floats, peak
from core.site.site_ratios import SiteRatio
from core.site.soil import MOST_STRAIN, SoilResponse
from core.site.soil_suite import SoilAnalysis
from core.site.soil_tables import soil_kind
from core.site.soil_waves import SYMBOLS, SoilColumn
from pages.ui import spectral
from pages.ui.charts.chart import (
    BLUE,
    CYCLE,
    FREQUENCY,
    GREEN,
    GREY,
    ORANGE,
    PERIOD,
    RED,
    SKY,
    TIME,
    Axis,
    Chart,
    faint,
    safe,
)
from pages.ui.charts.waveforms import motion_axis

_COLOURS = {"in": BLUE, "out": RED, "recorded": GREEN}
_SOIL_COLOURS = {"clay": SKY, "sand": ORANGE}
_SMALL, _STRAINED = msg("At small strain"), msg("Softened by the shaking")
_LOG_FREQUENCY = Axis(FREQUENCY.title, log=True)
_HEIGHT, _NAMED_EVENTS = 400, 6


def _sketched(
    analysis: SoilAnalysis, columns: Sequence[float], rows: int = 1
) -> tuple[Chart, float]:
    """A chart whose first panel has the site beside an outcrop, and the depth of its foot."""
    chart = Chart(columns, rows, height=_HEIGHT, gap=0.03 if len(columns) > 2 else 0.09)
    chart.domains[0] = chart.domains[0][0], [0, 1]
    profile, places = analysis.profile, {"in": analysis.given, "out": analysis.wanted}
    foot_m = 1.25 * max(profile.depth_m, *(place.depth_m for place in places.values()))
    bare_m = [place.depth_m for place in places.values() if place.kind == "outcrop"]
    edges_m = [*profile.tops_m.tolist(), foot_m]
    tints = [_SOIL_COLOURS.get(soil_kind(layer.soil), GREY) for layer in profile.layers]
    for tint, top_m, end_m in zip([*tints, GREY], edges_m, edges_m[1:], strict=False):
        look = dict(fillcolor=faint(tint, 0.3), line=dict(width=0.5, color=faint(GREY, 0.5)))
        for left, cut_m in ((0, 0), (1.1, min(bare_m, default=profile.depth_m))):
            box = dict(x0=left, x1=left + 1, y0=max(top_m, cut_m), y1=end_m, xref="x", yref="y")
            if end_m > cut_m:
                chart.layout["shapes"].append(dict(type="rect", layer="below") | box | look)
    for name, place in places.items():
        words = safe(msg("In") if name == "in" else msg("Out"))
        symbol = SYMBOLS[place.kind] if place.depth_m else safe(place.label)
        label: dict[str, Any] = dict(
            mode="markers+text",
            text=[f"<b>{words}<br>{symbol}</b>"],
            textposition="top center",
            textfont=dict(color=_COLOURS[name], size=14),
            hovertemplate=f"{safe(place.title)}<extra></extra>",
        )
        x = 1.6 if place.kind == "outcrop" else 0.5
        chart.points([x], [place.depth_m], _COLOURS[name], size=13, **label)
    sides = dict(tickvals=[0.5, 1.6], ticktext=[safe(msg("Site")), safe(msg("Outcrop"))])
    across = Axis(range=(0, 2.1), extra=sides | dict(showgrid=False, fixedrange=True))
    chart.axes(across, _depth_axis(foot_m, msg("Depth (m)"), showgrid=False))
    return chart, foot_m


def _depth_axis(foot_m: float, title: str = "", **extra: Any) -> Axis:
    """With room above the ground for a label, but no ticks there."""
    steps_m = np.outer(10.0 ** np.arange(-3, 5), [1, 2, 5]).ravel()
    ticks_m = np.arange(0, foot_m, steps_m[steps_m > foot_m / 8][0]).round(3).tolist()
    return Axis(title, range=(foot_m, -0.22 * foot_m), extra=extra | dict(tickvals=ticks_m))


def column(analysis: SoilAnalysis, response: SoilResponse) -> go.Figure:
    """Of a column that has failed, only the strains are drawn: they show where."""
    chart, foot_m = _sketched(analysis, [1.15, 1, 1] if response.failure else [1.15, 1, 1, 1, 1])
    depths_m, strained = response.depths_m, response.column
    steps_m = np.append(depths_m, foot_m).repeat(2)[1:-1]
    chart.line(SoilColumn.strained(strained.profile).vs_m_s.repeat(2), steps_m, GREY, _SMALL, 1)
    chart.line(100 * response.slice_strains.repeat(2), steps_m[:-2], RED, panel=2)
    titles = [msg("Vs (m/s)"), msg("Peak strain (%)")]
    if response.failure:
        chart.mark(100 * MOST_STRAIN, 2)
    else:
        chart.line(strained.vs_m_s.repeat(2), steps_m, RED, _STRAINED, 1)
        chart.line(response.max_acc_gal, depths_m, RED, panel=3)
        chart.line(response.max_displacement_cm, depths_m, RED, panel=4)
        titles += [msg("Peak of E + F (gal)"), msg("Peak sway (cm)")]
    shared = _depth_axis(foot_m, matches="y", showticklabels=False)
    for panel, title in enumerate(titles, 1):
        chart.axes(Axis(title, extra=dict(rangemode="tozero")), shared, panel)
    return chart.figure()


def _names(analysis: SoilAnalysis) -> dict[str, str]:
    return {
        "in": msg("In: {place}", place=analysis.given.title),
        "out": msg("Out: {place}", place=analysis.wanted.title),
        "recorded": msg("Recorded at the surface"),
    }


def waves(analysis: SoilAnalysis, times_s: Floats, motions: Mapping[str, Floats]) -> go.Figure:
    """On one scale, with the shallower motion above."""
    chart, _ = _sketched(analysis, [1, 3.4], rows=2)
    goes_up = analysis.given.depth_m >= analysis.wanted.depth_m
    for name, values in motions.items():
        panel = 3 if (name == "in") == goes_up else 1
        chart.waveform(times_s, values, _COLOURS[name], _names(analysis)[name], panel)
    top = 1.05 * max(map(peak, motions.values()))
    span_s = shaking_span_s([times_s] * len(motions), list(motions.values()))
    for panel in (1, 3):
        size = Axis(motion_axis("acc", short=True).title, range=(-top, top))
        chart.axes(Axis(TIME.title, range=span_s), size, panel)
    return chart.figure()


def spectra(analysis: SoilAnalysis, periods_s: Floats, curves: Mapping[str, Floats]) -> go.Figure:
    chart, _ = _sketched(analysis, [1, 3.4])
    for name, values in curves.items():
        chart.line(periods_s, values, _COLOURS[name], _names(analysis)[name], 1)
    chart.axes(PERIOD, Axis(spectral.title("SA", 0.05, "gal"), log=True), 1)
    return chart.figure()


def transfer(analysis: SoilAnalysis, hz: Floats, small: Floats, strained: Floats) -> go.Figure:
    chart, _ = _sketched(analysis, [1, 3.4])
    chart.line(hz, small, GREY, _SMALL, 1)
    chart.line(hz, strained, RED, _STRAINED, 1)
    title = msg("{out} over {into}", out=analysis.wanted.label, into=analysis.given.label)
    chart.axes(_LOG_FREQUENCY, Axis(title, extra=dict(rangemode="tozero")), 1)
    return chart.figure()


def site_ratio(
    names: Sequence[str], ratio: SiteRatio, title: str, computed: tuple[Floats, Floats] | None
) -> go.Figure:
    """`computed` holds a profile's frequencies and its ratios."""
    chart, f, curves = Chart(), ratio.frequencies_hz, list(ratio.curves.values())
    if len(curves) > 1:
        known = np.isfinite(ratio.spread)
        middle, factor = ratio.values[known], ratio.spread[known]
        chart.band(
            f[known], middle / factor, middle * factor, BLUE, msg("± one standard deviation")
        )
        for index, (name, values) in enumerate(zip(names, curves, strict=True)):
            named = len(curves) <= _NAMED_EVENTS
            colour = CYCLE[index + 1] if named else faint(GREY, 0.5)
            chart.line(f, values, colour, name if named else msg("Each event"), width=1)
    if computed:
        chart.line(*computed, GREY, msg("Computed from the profile"), width=3, dash="dash")
    chart.line(
        f, ratio.values, BLUE, msg("Geometric mean") if len(curves) > 1 else names[0], width=3
    )
    if ratio.peak_hz:
        chart.mark(ratio.peak_hz)
    shown = np.concatenate([*curves, [0.8, 2], computed[1].clip(0.8, 50) if computed else []])
    chart.axes(
        _LOG_FREQUENCY,
        Axis(title, log=True, range=(np.nanmin(shown) / 1.3, np.nanmax(shown) * 1.3)),
    )
    return chart.figure()
