"""Figures of the direction page. Angles are drawn as azimuths wherever those are known."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from core.measures import direction
from core.measures.direction import (
    PAPER_STATISTICS,
    DirectionalRatios,
    DirectionalSpectra,
    Orbit,
    Rose,
)
from core.model.message import msg
from core.model.record import SLOTS, Motion, Record
from core.processing.series import Floats, along, spread
from pages.ui import band
from pages.ui.charts.chart import (
    BLUE,
    COMPONENT,
    COMPOSED,
    GREEN,
    GREY,
    MOTION,
    PAPER,
    PERIOD,
    SKY,
    TIME,
    VIOLET,
    Axis,
    Chart,
    compact,
    safe,
)

RATIO_NAMES = {
    "r_a": msg("Acceleration ratio (r_a)"),
    "r_v": msg("Velocity ratio (r_v)"),
    "r_d": msg("Displacement ratio (r_d)"),
    "r_sa": msg("Response ratio (r_SA)"),
    "r_beta": msg("Amplification ratio (r_β)"),
}
ALONG, ACROSS = VIOLET, SKY
WORST = msg("Worst direction")


def _recorded(record: Record) -> list[tuple[str, str, int]]:
    """The name, colour and angle of each recorded horizontal."""
    angles = zip(record.horizontals, direction.recorded_angles_deg(record), strict=True)
    return [(record.label(slot), COMPONENT[slot], angle) for slot, angle in angles]


def turning(
    record: Record, orbit: Orbit, motion: Motion, azimuth_deg: float, names: tuple[str, str]
) -> go.Figure:
    """The order of the traces, and `meta`, are what the browser turns while the slider is held."""
    zero_deg, times, worst = direction.zero_azimuth_deg(record), orbit.times_s, orbit.farthest
    forward, sideways = (along(orbit.thinned, azimuth_deg - zero_deg + turn) for turn in (0, 90))
    reach = max(float(np.hypot(*worst)), 1e-12) * 1.12
    unit = MOTION[motion][1]
    ahead, aside = msg("Along ({unit})", unit=unit), msg("Across ({unit})", unit=unit)

    chart = Chart((1.75, 1), 2)
    chart.domains[1][1][0] = 0.0
    chart.line(times, forward, ALONG, names[0], 0, width=1.2)
    chart.line(times, sideways, ACROSS, names[1], 2, width=1.2)
    chart.line(sideways, forward, GREY, msg("Particle orbit"), 1, width=0.9)
    ends: dict[str, tuple[str, Floats]] = {WORST: (COMPOSED, np.outer(worst, [-1, 1]))}
    for slot, angle in zip(SLOTS[:2], (0.0, np.radians(record.spread_deg)), strict=True):
        tip = 0.95 * reach * np.array([np.cos(angle), np.sin(angle)])
        ends[record.label(slot)] = COMPONENT[slot], np.outer(tip, [0, 1])
    for name, (colour, line) in ends.items():
        y, x = (along(line, azimuth_deg - zero_deg + turn) for turn in (0, 90))
        chart.line(x, y, colour, name, 1, dash="solid" if colour == COMPOSED else "dash")
    limits = (-reach, reach)
    time = Axis(TIME.title, range=(float(times[0]), float(times[-1])))
    chart.axes(time, Axis(ahead, range=limits), 0)
    chart.axes(time, Axis(aside, range=limits), 2)
    square = dict(constrain="domain", zeroline=True)
    chart.axes(
        Axis(aside, range=limits, extra=square),
        Axis(ahead, range=limits, extra=square | dict(scaleanchor="x2")),
        1,
    )
    return chart.figure(meta={"angle": azimuth_deg})


def roses(record: Record, found: Mapping[str, Rose]) -> go.Figure:
    """A panel a rose, under its title."""
    chart, zero_deg = Chart(len(found), height=400, gap=0.07), direction.zero_azimuth_deg(record)
    points = (
        (msg("N"), msg("E"), msg("S"), msg("W"))
        if record.is_oriented
        else ("H1", "90°", "180°", "270°")
    )
    compass = dict(tickvals=[0, 90, 180, 270], ticktext=[safe(point) for point in points])
    for panel, (title, rose) in enumerate(found.items()):
        subplot = f"polar{panel + 1 if panel else ''}"
        all_round = np.arange(361.0), np.r_[rose.peaks, rose.peaks, rose.peaks[0]]
        curves: list[tuple[str, str, Floats, Floats]] = [
            (msg("Peak in each direction"), GREY, *all_round)
        ]
        for name, colour, angle in (*_recorded(record), (WORST, COMPOSED, rose.worst_angle_deg)):
            ends = np.array([angle, angle + 180.0])
            curves.append((name, colour, ends, rose.peaks[[angle, angle]]))
        for name, colour, angles, radii in curves:
            trace = dict(
                type="scatterpolar",
                subplot=subplot,
                theta=compact((angles + zero_deg) % 360),
                r=compact(radii),
                mode="lines",
                line=dict(color=colour, width=2.5),
                hovertemplate="%{theta:.0f}: %{r:.4g}",
            )
            chart.add(trace, name=name)
        chart.layout[subplot] = dict(
            domain=dict(x=chart.domains[panel][0], y=[0.04, 1]),
            bgcolor="rgba(0,0,0,0)",
            angularaxis=dict(rotation=90, direction="clockwise", **compass),
            radialaxis=dict(
                range=[0, rose.composed * 1.08],
                nticks=4,
                angle=90,
                tickangle=90,
                showline=False,
                exponentformat="none",
            ),
        )
        chart.title(title, panel, 22)
    return chart.figure(margin=dict(l=30, r=30, t=84, b=24))


def envelopes(
    record: Record, spectra: DirectionalSpectra, title: str, beta: DirectionalSpectra
) -> go.Figure:
    chart, periods_s = Chart(2), spectra.periods_s
    panels = {title: spectra.values, msg("Amplification β = SA / PGA"): beta.amplification}
    for panel, (name, values) in enumerate(panels.items()):
        least, most = values.min(axis=1), values.max(axis=1)
        chart.band(periods_s, least, most, COMPOSED, msg("All directions"), panel)
        chart.line(periods_s, most, COMPOSED, WORST, panel)
        for label, colour, angle in _recorded(record):
            chart.line(periods_s, values[:, angle], colour, label, panel, width=1.5)
        band.shade(chart, record, periods_s, panel)
        chart.axes(PERIOD, Axis(name, log=True), panel)
    return chart.figure()


def paper_band(chart: Chart, name: str, x: Floats, panel: int) -> None:
    mean, deviation = PAPER_STATISTICS[name]
    chart.band(x, mean - deviation, mean + deviation, PAPER, msg("Kawashima: ± s.d."), panel)
    chart.line(x, [mean] * len(x), PAPER, msg("Kawashima: mean of 103 records"), panel, dash="dash")


def spectral_ratios(ratios: Sequence[DirectionalRatios], record: Record | None = None) -> go.Figure:
    """One record's r_SA and r_β, or the mean and spread of several."""
    chart, periods = Chart(2, height=400), ratios[0].periods_s
    for panel, name in enumerate(("r_sa", "r_beta")):
        paper_band(chart, name, np.array([0.1, 3.0]), panel)
        mean, deviation = spread(direction.ratio_samples(ratios, name))
        if len(ratios) > 1:
            chart.band(
                periods,
                mean - deviation,
                mean + deviation,
                COMPOSED,
                msg("These records: ± s.d."),
                panel,
            )
        chart.line(
            periods,
            mean,
            COMPOSED,
            msg("These records: mean") if len(ratios) > 1 else msg("This record"),
            panel,
        )
        if record:
            band.shade(chart, record, periods, panel)
        chart.axes(PERIOD, Axis(RATIO_NAMES[name]), panel)
    return chart.figure()


def heat_map(record: Record, spectra: DirectionalSpectra, name: str) -> go.Figure:
    chart, zero = Chart(), round(direction.zero_azimuth_deg(record))
    usable = record.is_usable(spectra.periods_s)
    shares = np.roll(spectra.values / np.maximum(spectra.rotd100[:, None], 1e-300), zero, axis=1)
    periods_s, title = spectra.periods_s[usable], msg("{name} over its maximum", name=name)
    chart.heat(periods_s, np.arange(180.0), shares[usable].T, title, zsmooth="best")
    chart.points(
        periods_s, (spectra.worst_angles_deg[usable] + zero) % 180, COMPOSED, WORST, size=5
    )
    limits = (periods_s[0], periods_s[-1]) if periods_s.size > 1 else None
    angle = msg("Azimuth (°)") if record.is_oriented else msg("Angle from H1 (°)")
    chart.axes(
        Axis(PERIOD.title, log=True, range=limits),
        Axis(angle, range=(0, 179), extra=dict(dtick=30)),
    )
    return chart.figure()


def rotd(record: Record, spectra: DirectionalSpectra) -> go.Figure:
    chart = Chart(2)
    chart.line(spectra.periods_s, spectra.rotd100, COMPOSED, "RotD100")
    chart.line(spectra.periods_s, spectra.rotd50, GREEN, "RotD50")
    chart.axes(PERIOD, Axis(msg("PSA (gal)"), log=True))
    chart.line(
        spectra.periods_s,
        spectra.rotd100 / np.maximum(spectra.rotd50, 1e-300),
        BLUE,
        msg("Their ratio"),
        1,
    )
    chart.line(
        list(direction.SHAHI_BAKER),
        list(direction.SHAHI_BAKER.values()),
        GREY,
        msg("Shahi and Baker 2014"),
        1,
        dash="dash",
    )
    chart.axes(PERIOD, Axis("RotD100 / RotD50", range=(1, 1.45)), 1)
    for panel in (0, 1):
        band.shade(chart, record, spectra.periods_s, panel)
    return chart.figure()


def axis_spectra(
    record: Record,
    spectra: DirectionalSpectra,
    angle_deg: int,
    names: tuple[str, str],
    title: str,
    period_s: float,
) -> go.Figure:
    chart, values = Chart(2), spectra.values
    for name, colour, angle in (
        (names[0], ALONG, angle_deg),
        (names[1], ACROSS, (angle_deg + 90) % 180),
    ):
        chart.line(spectra.periods_s, values[:, angle], colour, name)
        chart.line(spectra.periods_s, spectra.worst_over(angle), colour, name, 1)
    chart.line(spectra.periods_s, spectra.rotd100, COMPOSED, WORST)
    for panel, axis in enumerate(
        (Axis(title, log=True), Axis(msg("Worst direction over this one")))
    ):
        chart.mark(period_s, panel)
        band.shade(chart, record, spectra.periods_s, panel)
        chart.axes(PERIOD, axis, panel)
    return chart.figure()
