"""Figures of many records' directional ratios."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from core.measures import direction
from core.measures.direction import (
    PAPER_STATISTICS,
    DirectionalRatios,
)
from core.model.message import msg
from core.model.record import Record
from pages.direction.figures import RATIO_NAMES, paper_band
from pages.ui.charts.chart import (
    COMPOSED,
    DISTANCE,
    MAGNITUDE,
    PAPER,
    Axis,
    Chart,
    compact,
)


def histograms(ratios: Sequence[DirectionalRatios]) -> go.Figure:
    chart = Chart(5, height=400, gap=0.04)
    for panel, (name, label) in enumerate(RATIO_NAMES.items()):
        samples = direction.ratio_samples(ratios, name).ravel()
        edges = np.linspace(1, max(direction.PAPER_LARGEST.get(name, 1.42), samples.max()), 15)
        counts = np.histogram(np.maximum(samples, 1), edges)[0]
        bars = dict(
            type="bar",
            x=compact((edges[1:] + edges[:-1]) / 2),
            y=compact(100 * counts / samples.size),
            marker=dict(color=COMPOSED),
        )
        chart.add(bars, panel, msg("These records"))
        top = 100 * counts.max() / samples.size * 1.08
        mean, deviation = PAPER_STATISTICS[name]
        theirs = msg("Kawashima: mean, with ± s.d. shaded")
        chart.line([mean] * 2, [0, top], PAPER, theirs, panel, dash="dash")
        chart.mark(mean - deviation, panel, until=mean + deviation, colour=PAPER)
        chart.axes(Axis(label), Axis("" if panel else msg("Share (%)"), range=(0, top)), panel)
    return chart.figure(bargap=0.08)


def against_source(
    records: Sequence[Record], ratios: Sequence[DirectionalRatios], name: str
) -> go.Figure:
    chart, values = Chart(2, height=400), direction.ratio_samples(ratios, name).mean(axis=1)
    titles = np.array([record.title for record in records], dtype=object)
    real = np.array([record.origin == "recorded" for record in records])
    places = np.array(
        [(record.event.magnitude, record.epicentral_km) for record in records], dtype=float
    )
    for panel, (x, axis) in enumerate(zip(places.T, (MAGNITUDE, DISTANCE), strict=True)):
        known = x > 0
        paper_band(
            chart,
            name,
            np.array([x[known].min(), x[known].max()] if known.any() else [5.0, 8.0]),
            panel,
        )
        for label, rows, symbol in (
            (msg("Recorded"), real & known, "circle"),
            (msg("Simulated"), ~real & known, "circle-open"),
        ):
            chart.points(
                x[rows],
                values[rows],
                COMPOSED,
                label,
                panel,
                labels=titles[rows].tolist(),
                symbol=symbol,
            )
        chart.axes(axis, Axis(RATIO_NAMES[name]), panel)
    return chart.figure()
