"""Figures of the trigger map page."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from core.trigger import lines
from core.trigger.focus import Focus
from core.trigger.survey import Ring, Survey
from pages.common.basemap import MOST_MARKERS, NO_HOVER, Map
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
_LABEL_AZIMUTHS = (136, 316, 176, 350, 46, 226, 110, 290, 20, 200, 76, 256)


def range_map(
    chart: Map, focus: Focus, rings: Sequence[Ring], found: Survey, names: Mapping[str, str]
) -> go.Figure:
    places, drawn = found.stations, np.arange(found.level.size) < MOST_STATIONS
    for level in ("", *names):
        rows = drawn & (found.level == level)
        named = zip(places.names[rows], found.distance_km[rows], strict=True)
        chart.stations(
            places.latitude_deg[rows],
            places.longitude_deg[rows],
            STYLE[level][0] if level else GREY,
            f"{names.get(level, 'Outside')}: {(found.level == level).sum():,}",
            [f"{name[:20]}, {km:.0f} km" for name, km in named],
            size_px=5 if level else 4,
            many=found.level.size > MOST_MARKERS,
        )
    missed = drawn & found.missed(rings)
    x, y = chart.view.project(places.latitude_deg[missed], places.longitude_deg[missed])
    name = "Reached a level from outside its ring"
    chart.points(x, y, VIOLET, name, symbol="square-open", size=12, **NO_HOVER)
    for ring, azimuth in zip(rings, _LABEL_AZIMUTHS, strict=False):
        colour, dash = STYLE[ring.slug]
        chart.path(ring.latitude_deg, ring.longitude_deg, colour, dash=dash)
        clockwise = np.roll([ring.latitude_deg, ring.longitude_deg], -azimuth // 2, axis=1)
        chart.tag(clockwise[0], clockwise[1], f"{ring.line.name}, {ring.radius_km:,.0f} km", colour)
    chart.epicentre(focus.latitude_deg, focus.longitude_deg)
    return chart.figure()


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
