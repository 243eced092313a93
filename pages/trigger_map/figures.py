"""Figures of the trigger map page."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.model.message import msg
from core.trigger.lines import LimitLine
from core.trigger.refit import Refit
from core.trigger.survey import TriggerList
from pages.ui.charts.basemap import MOST_MARKERS, NO_HOVER, Map
from pages.ui.charts.chart import (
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
from pages.ui.language import tr

# Levels that Yoshimi finds to match share a hue.
STYLE = {
    "trigger": (BLUE, "solid"), "25gal": (ORANGE, "solid"), "80gal": (RED, "solid"),
    "III": (SKY, "dash"), "IV": (ORANGE, "dash"), "V": (RED, "dash"),
    "liquefaction": (VIOLET, "dashdot"), "general": (BLUE, "dot"),
    "25gal-mean": (ORANGE, "dot"), "80gal-mean": (RED, "dot"),
    "own-limit": (GREEN, "solid"), "own-general": (PINK, "solid"),
}  # fmt: skip
MOST_STATIONS = 2000
_NAME_LETTERS = 24
_LABEL_AZIMUTHS = (136, 316, 176, 350, 46, 226, 110, 290, 20, 200, 76, 256)


def range_map(chart: Map, found: TriggerList) -> go.Figure:
    places, drawn = found.stations, np.arange(found.level.size) < MOST_STATIONS
    if found.source.fault:
        chart.fault(found.source.fault)
    for level in ("", *found.lines):
        rows = drawn & (found.level == level)
        # A ring's count is of all that it holds, its inner rings' stations too.
        inside = found.inside(found.lines[level]) if level else found.level == ""
        name = found.lines[level].name if level else msg("Outside")
        named = zip(places.names[rows], found.distance_km[rows], strict=True)
        chart.stations(
            places.latitude_deg[rows],
            places.longitude_deg[rows],
            STYLE[level][0] if level else GREY,
            msg("{ring}: {count:,}", ring=name, count=inside.sum()),
            [f"{shorten(tr(station))}, {km:.0f} km" for station, km in named],
            size_px=5 if level else 4,
            many=found.level.size > MOST_MARKERS,
        )
    missed = drawn & found.missed
    x, y = chart.view.project(places.latitude_deg[missed], places.longitude_deg[missed])
    name = msg("Reached a level from outside its ring")
    chart.points(
        x, y, VIOLET, name, symbol="square-open", size=12 if x.size < 30 else 6, **NO_HOVER
    )
    for ring, azimuth in zip(found.rings, _LABEL_AZIMUTHS, strict=False):
        colour, dash = STYLE[ring.slug]
        # Extrapolation is drawn thin, as on the chart of the lines.
        width = 2 if ring.line.covers(found.source.magnitude) else 1
        chart.path(ring.latitude_deg, ring.longitude_deg, colour, dash=dash, width=width)
        clockwise = np.roll([ring.latitude_deg, ring.longitude_deg], -azimuth // 2, axis=1)
        label = msg("{ring}, {km:,.0f} km", ring=ring.line.name, km=ring.radius_km)
        chart.tag(clockwise[0, ::3], clockwise[1, ::3], label, colour)
    chart.epicentre(found.source.latitude_deg, found.source.longitude_deg)
    return chart.figure()


def shorten(name: str) -> str:
    return name if len(name) <= _NAME_LETTERS else f"{name[: _NAME_LETTERS - 1]}…"


def limit_lines(
    drawn: Mapping[str, LimitLine], magnitude: float, refit: Refit | None = None
) -> go.Figure:
    chart, magnitudes = Chart(), np.linspace(4, 9.5, 56).round(1)
    for slug, line in drawn.items():
        colour, dash = STYLE[slug]
        distances = line.distance_km(magnitudes)
        covered = np.where(line.covers(magnitudes), distances, np.nan)
        chart.line(magnitudes, covered, colour, line.name, dash=dash, width=2.5)
        chart.line(magnitudes, distances, colour, line.name, dash="dot", width=1, opacity=0.6)
    if refit:
        farthest = np.argsort(-refit.farthest_km)[:MOST_STATIONS]
        name = msg("Each event's farthest station")
        if farthest.size < refit.farthest_km.size:
            name = msg("The {count:,} events that reached farthest", count=farthest.size)
        labels = [refit.events[k] for k in farthest]
        chart.points(
            refit.magnitudes[farthest], refit.farthest_km[farthest], GREY, name, labels=labels
        )
    chart.mark(magnitude)
    chart.axes(MAGNITUDE, Axis(DISTANCE.title, log=True, range=(1, 3000)))
    return chart.figure()


def observed_peaks(found: TriggerList) -> go.Figure:
    chart, peaks = Chart(), found.pga_gal
    seen = (peaks > 0) & (np.cumsum(peaks > 0) <= MOST_STATIONS)
    distances, missed = np.maximum(found.distance_km, 0.1), found.missed
    for name, rows, colour in (
        (msg("Inside the ring for its level"), seen & ~missed, GREY),
        (msg("Outside it"), seen & missed, VIOLET),
    ):
        labels = found.stations.names[rows].tolist()
        chart.points(distances[rows], peaks[rows], colour, name, labels=labels)
    for ring in found.rings if seen.any() else ():
        if ring.line.pga_gal is not None:
            level = ring.line.pga_gal or peaks[seen].min() / 1.5
            top = max(peaks[seen].max(), level) * 1.5
            left = min(distances[seen].min(), ring.radius_km) / 1.2
            colour, dash = STYLE[ring.slug]
            corner = [left, ring.radius_km, ring.radius_km], [level, level, top]
            chart.line(*corner, colour, ring.line.name, dash=dash)
    chart.axes(DISTANCE, Axis(msg("Observed PGA, larger horizontal (gal)"), log=True))
    return chart.figure()
