"""Figures of the trigger map page. The map is plain lines in Mercator, so it needs no network."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.geo import mercator
from core.geo.geodesy import near_longitude
from core.processing.series import Floats
from core.trigger import lines
from core.trigger.stations import Earthquake, Ring, Survey
from pages.common.chart import (
    BLUE,
    DISTANCE,
    GREEN,
    GREY,
    MAGNITUDE,
    ORANGE,
    PINK,
    RED,
    SKY,
    VIOLET,
    Axis,
    Chart,
    compact,
    faint,
    safe,
)

# Levels that the paper finds to match share a hue.
STYLE = {
    "trigger": (BLUE, "solid"), "25gal": (ORANGE, "solid"), "80gal": (RED, "solid"),
    "III": (SKY, "dash"), "IV": (ORANGE, "dash"), "V": (RED, "dash"),
    "liquefaction": (VIOLET, "dashdot"), "general": (BLUE, "dot"),
    "25gal-mean": (ORANGE, "dot"), "80gal-mean": (RED, "dot"),
    "own-limit": (GREEN, "solid"), "own-general": (PINK, "solid"),
}  # fmt: skip
MOST_STATIONS = 2000
_MOST_MARKERS = 700
_TICK_STEPS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30])
_LABEL_AZIMUTHS = (136, 316, 176, 350, 46, 226, 110, 290, 20, 200, 76, 256)


def _graticule(view: mercator.View) -> tuple[dict[str, Any], dict[str, Any]]:
    step = _TICK_STEPS[np.abs(np.log(_TICK_STEPS * 5 / view.height_deg)).argmin()]
    east = (np.arange(-20, 21) + round(view.longitude_deg / step)) * step
    north = (np.arange(-12, 13) + round(view.latitude_deg / step)) * step
    north = north[np.abs(north) <= mercator.HIGHEST_LATITUDE]
    meridians = [f"{abs(x):g}°{'W' if x < 0 else 'E'}" for x in near_longitude(east, 0).round(4)]
    parallels = [f"{abs(y):g}°{'S' if y < 0 else 'N'}" for y in north.round(4)]
    return dict(tickvals=east.tolist(), ticktext=meridians), dict(
        tickvals=mercator.northing(north).tolist(), ticktext=parallels
    )


def _triangles(chart: Chart, x: Floats, y: Floats, size: float, colour: str, name: str) -> None:
    """Stations as one filled outline. The browser takes a second to draw 2,000 markers."""
    across, up = size * np.array([[-1, 0, 1, np.nan], [-0.6, 1.1, -0.6, np.nan]])
    outline = dict(x=compact(x[:, None] + across).ravel(), y=compact(y[:, None] + up).ravel())
    style = dict(mode="none", fill="toself", fillcolor=colour, hoverinfo="skip")
    chart.add(outline | style, name=name)


def range_map(
    land: Floats,
    view: mercator.View,
    quake: Earthquake,
    rings: Sequence[Ring],
    found: Survey,
    names: Mapping[str, str],
) -> go.Figure:
    chart = Chart(height=440)
    chart.line(
        land[0],
        land[1],
        GREY,
        width=0.7,
        fill="toself",
        fillcolor=faint(GREY, 0.2),
        hoverinfo="skip",
        hovertemplate=None,
    )
    centre_x = float(near_longitude(quake.longitude_deg, view.longitude_deg))
    centre_y, half = float(mercator.northing(view.latitude_deg)), view.height_deg / 2
    drawn = np.arange(found.level.size) < MOST_STATIONS
    x, y = (
        near_longitude(found.stations.longitude_deg, centre_x),
        mercator.northing(found.stations.latitude_deg),
    )
    for level in ("", *names):
        rows = drawn & (found.level == level)
        if rows.any():
            hover: dict[str, Any] = dict(
                text=[safe(name[:20]) for name in found.stations.names[rows]],
                customdata=compact(found.distance_km[rows]),
                hovertemplate="%{text}, %{customdata:.0f} km<extra></extra>",
            )
            label = f"{names.get(level, 'Outside')}: {(found.level == level).sum():,}"
            colour = STYLE[level][0] if level else GREY
            if found.level.size > _MOST_MARKERS:
                _triangles(chart, x[rows], y[rows], view.height_deg / 150, colour, label)
                hover |= dict(mode="none", hoverlabel=dict(bordercolor=colour))
            chart.points(x[rows], y[rows], colour, label, size=5 if level else 4, **hover)
    missed = drawn & found.missed(rings)
    chart.points(
        x[missed],
        y[missed],
        VIOLET,
        "Reached a level from outside its ring",
        symbol="square-open",
        size=12,
        hoverinfo="skip",
        hovertemplate=None,
    )
    for ring, azimuth in zip(rings, _LABEL_AZIMUTHS, strict=False):
        colour, dash = STYLE[ring.slug]
        ring_x, ring_y = (
            ring.longitude_deg + centre_x - quake.longitude_deg,
            mercator.northing(ring.latitude_deg),
        )
        chart.line(ring_x, ring_y, colour, dash=dash, hoverinfo="skip", hovertemplate=None)
        # The first point clockwise from the label's own azimuth that the view shows.
        in_view = np.abs(ring_y - centre_y) < 0.85 * half
        in_view &= np.abs(ring_x - view.longitude_deg) < 1.5 * half
        at = (azimuth // 2 + int(np.roll(in_view, -azimuth // 2).argmax())) % in_view.size
        azimuth = 2 * at
        tag = dict(
            text=f"{ring.line.name}, {ring.radius_km:,.0f} km",
            font=dict(color="white", size=12),
            bgcolor=faint(colour, 0.92),
        )
        anchors = dict(
            xanchor="left" if azimuth < 180 else "right",
            yanchor="top" if 90 < azimuth < 270 else "bottom",
        )
        chart.layout["annotations"].append(
            dict(x=float(ring_x[at]), y=float(ring_y[at]), showarrow=False) | tag | anchors
        )
    star = dict(symbol="star", size=16, color=RED, line=dict(color="white", width=1))
    chart.points(
        [centre_x],
        [mercator.northing(quake.latitude_deg)],
        RED,
        "Epicentre",
        marker=star,
        hoverinfo="skip",
        hovertemplate=None,
    )
    meridians, parallels = _graticule(view)
    # The x range is narrow on purpose: Plotly widens it to keep the scales equal.
    chart.axes(
        Axis(
            range=(view.longitude_deg - half / 4, view.longitude_deg + half / 4),
            extra=meridians | dict(scaleanchor="y", automargin=False, tickangle=0),
        ),
        Axis(range=(centre_y - half, centre_y + half), extra=parallels | dict(automargin=False)),
    )
    return chart.figure(dragmode="pan", margin=dict(l=52, r=4, t=39, b=24))


def limit_lines(
    drawn: Mapping[str, lines.Line], magnitude: float, refit: lines.Refit | None = None
) -> go.Figure:
    chart, magnitudes = Chart(height=400), np.linspace(4, 9.5, 56).round(1)
    for slug, line in drawn.items():
        colour, dash = STYLE[slug]
        distances = line.distance_km(magnitudes)
        low, high = (
            (refit.magnitudes.min(), refit.magnitudes.max())
            if refit and slug.startswith("own")
            else lines.MAGNITUDES
        )
        chart.line(
            magnitudes,
            np.where((magnitudes >= low - 0.05) & (magnitudes <= high + 0.05), distances, np.nan),
            colour,
            line.name,
            dash=dash,
            width=2.5,
        )
        chart.line(magnitudes, distances, colour, line.name, dash="dot", width=1, opacity=0.6)
    if refit:
        chart.points(
            refit.magnitudes[:1500],
            refit.farthest_km[:1500],
            GREY,
            "Each event's farthest station",
            labels=refit.events[:1500],
        )
    chart.mark(magnitude)
    chart.axes(MAGNITUDE, Axis(DISTANCE.title, log=True, range=(1, 3000)))
    return chart.figure()


def observed_peaks(found: Survey, rings: Sequence[Ring]) -> go.Figure:
    chart, peaks = Chart(height=300), found.stations.pga_gal
    seen = (peaks > 0) & (np.cumsum(peaks > 0) <= MOST_STATIONS)
    distances, missed = np.maximum(found.distance_km, 0.1), found.missed(rings)
    for name, rows, colour in (
        ("Inside the ring for its level", seen & ~missed, GREY),
        ("Outside it", seen & missed, VIOLET),
    ):
        chart.points(
            distances[rows], peaks[rows], colour, name, labels=found.stations.names[rows].tolist()
        )
    if seen.any():
        for ring in rings:
            if ring.line.pga_gal is not None:
                level, top = (
                    ring.line.pga_gal or peaks[seen].min() / 1.5,
                    max(peaks[seen].max(), ring.line.pga_gal) * 1.5,
                )
                corner_x = [
                    min(distances[seen].min(), ring.radius_km) / 1.2,
                    ring.radius_km,
                    ring.radius_km,
                ]
                chart.line(
                    corner_x,
                    [level, level, top],
                    STYLE[ring.slug][0],
                    ring.line.name,
                    dash=STYLE[ring.slug][1],
                )
    chart.axes(DISTANCE, Axis("Observed PGA, larger (gal)", log=True))
    return chart.figure()
