"""The compare page's charts. A record keeps its colour in all of them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from core.measures import comparison
from core.measures.yielding import YieldingResponse
from core.model.message import msg
from core.processing.series import Floats, envelope_indices, even_indices, peak
from pages.ui.charts.basemap import NO_HOVER
from pages.ui.charts.chart import (
    CYCLE,
    FREQUENCY,
    GREY,
    PERIOD,
    Axis,
    Chart,
    compact,
    faint,
    safe,
)
from pages.ui.charts.waveforms import SELECT_TIME, SELECTABLE

Masks = Sequence[NDArray[np.bool_]]
# Grey is the targets'.
_COLOURS = CYCLE[:-1]
_POINTS_IN_ALL = 9000
_LOG_FREQUENCY = Axis(FREQUENCY.title, log=True)


def _style(index: int) -> tuple[str, str]:
    """A record's colour and dash."""
    return _COLOURS[index % len(_COLOURS)], "solid" if index < len(_COLOURS) else "dashdot"


def stacked(
    names: Sequence[str],
    labels: Sequence[str],
    times_s: Sequence[Floats],
    waves: Sequence[Floats],
    time: Axis,
) -> go.Figure:
    """A lane each, all on the scale of the largest peak."""
    start_s, end_s = time.range or (-np.inf, np.inf)
    chart, top = Chart(), max(map(peak, waves)) or 1.0
    for lane, (times, wave) in enumerate(zip(times_s, waves, strict=True)):
        inside = np.flatnonzero((times >= start_s) & (times <= end_s))
        kept = inside[envelope_indices(wave[inside], min(2000, _POINTS_IN_ALL // len(waves)))]
        hover: dict[str, Any] = dict(
            customdata=compact(wave[kept]),
            hovertemplate="%{x:.2f} s, %{customdata:.4g}<extra></extra>",
        )
        chart.line(
            times[kept],
            wave[kept] / top - 2 * lane,
            _style(lane)[0],
            width=1.2,
            **SELECTABLE | hover,
        )
    gap = "<br>" if len(waves) <= 8 else "  "
    ticks = dict(
        tickvals=[-2 * lane for lane in range(len(waves))],
        ticktext=[
            f"<b>{safe(name)}</b>{gap}{safe(label)}"
            for name, label in zip(names, labels, strict=True)
        ],
        fixedrange=True,
    )
    lanes = Axis(range=(0.95 - 2 * len(waves), 1.05), extra=ticks)
    chart.axes(time, lanes)
    return chart.figure(**SELECT_TIME)


def _curves(
    chart: Chart, x: Floats, names: Sequence[str], curves: Sequence[Floats], usable: Masks
) -> None:
    """Dotted where the correction or the sampling has left a record unusable."""
    for index, (name, values, inside) in enumerate(zip(names, curves, usable, strict=True)):
        colour, dash = _style(index)
        chart.line(x, np.where(inside, values, np.nan), colour, name, dash=dash)
        outside = np.convolve(~inside, np.ones(3), "same") > 0
        if outside.any():
            chart.line(x, np.where(outside, values, np.nan), colour, name, dash="dot", width=1)
    if not np.all(usable):
        chart.line([np.nan], [np.nan], GREY, msg("Outside the usable band"), dash="dot", width=1)


def _shown_range(curves: Sequence[Floats], decades: float) -> tuple[float, float]:
    values = np.concatenate(curves)
    values = values[values > 0]
    top = float(values.max()) if values.size else 1.0
    return max(float(values.min(initial=top)), top / 10**decades) / 1.3, top * 1.3


def spectra(
    names: Sequence[str],
    curves: Sequence[Floats],
    usable: Masks,
    targets: Mapping[str, Floats],
    is_design: Sequence[bool],
    title: str,
    view: str,
) -> go.Figure:
    chart, periods_s = Chart(), comparison.PERIODS_S
    limits = _shown_range([*curves, *targets.values()], 4)
    if view == "tripartite":
        _diagonals(chart, limits)
    _curves(chart, periods_s, names, curves, usable)
    for (name, values), design in zip(targets.items(), is_design, strict=True):
        chart.line(
            periods_s,
            values,
            GREY,
            name,
            width=4 if design else 3,
            dash="solid" if design else "dash",
        )
    span = Axis(PERIOD.title, log=True, range=(periods_s[0], periods_s[-1]))
    chart.axes(span, Axis(title, log=True, range=limits))
    return chart.figure()


def _diagonals(chart: Chart, limits: tuple[float, float]) -> None:
    """Lines of equal pseudo-acceleration and of equal displacement, each named where it leaves."""
    ends_s = comparison.PERIODS_S[[0, -1]]
    for unit, power in (("gal", 1), ("cm", -1)):
        for level in 10.0 ** np.arange(-6, 7):
            psv = level * (ends_s / (2 * np.pi)) ** power
            if psv.max() < limits[0] * 2 or psv.min() > limits[1] / 2:
                continue
            chart.line(ends_s, psv, faint(GREY, 0.45), width=1, **NO_HOVER)
            y = min(float(psv.max()), limits[1])
            x = 2 * np.pi * (y / level) ** power
            place = dict(x=np.log10(x), y=np.log10(y), xanchor="right" if power > 0 else "left")
            text = f"{np.format_float_positional(level, 1, fractional=False, trim='-')} {unit}"
            look = dict(yanchor="top", showarrow=False, font=dict(size=11, color=GREY))
            chart.layout["annotations"].append(dict(text=text) | place | look)


def fourier(
    names: Sequence[str], curves: Sequence[Floats], usable: Masks, *, is_pair: bool
) -> go.Figure:
    chart = Chart()
    _curves(chart, comparison.FREQUENCIES_HZ, names, curves, usable)
    title = (
        msg("Fourier amplitude of both horizontals (gal·s)")
        if is_pair
        else msg("Fourier amplitude (gal·s)")
    )
    chart.axes(_LOG_FREQUENCY, Axis(title, log=True, range=_shown_range(curves, 4)))
    return chart.figure()


def husid(
    names: Sequence[str], times_s: Sequence[Floats], shares: Sequence[Floats], time: Axis
) -> go.Figure:
    chart = Chart()
    for index, (name, times, share) in enumerate(zip(names, times_s, shares, strict=True)):
        # Even steps in time, and even steps of the rise, which may be over in a second.
        rise = np.searchsorted(share, np.linspace(0, 0.999, 300)).clip(max=share.size - 1)
        kept, (colour, dash) = np.union1d(even_indices(share.size, 300), rise), _style(index)
        chart.line(times[kept], 100 * share[kept], colour, name, dash=dash)
    ticks = dict(tickvals=[0, 5, 25, 50, 75, 95, 100])
    chart.axes(time, Axis(msg("Energy that has arrived (%)"), range=(-2, 102), extra=ticks))
    return chart.figure()


def ductilities(responses: Mapping[str, YieldingResponse]) -> go.Figure:
    chart, rows = Chart(2, gap=0.04), list(range(len(responses)))
    measures = {
        msg("Ductility"): [found.ductility for found in responses.values()],
        msg("Residual displacement (cm)"): [abs(found.residual_cm) for found in responses.values()],
    }
    ticks = dict(tickvals=rows, ticktext=[*map(safe, responses)], autorange="reversed")
    for panel, (title, values) in enumerate(measures.items()):
        bars = dict(type="bar", orientation="h", x=compact(values), y=rows, hoverinfo="skip")
        look = dict(marker=dict(color=[_style(row)[0] for row in rows]), texttemplate="%{x:.2f}")
        chart.add(bars | look | dict(width=0.6), panel)
        names = Axis(extra=ticks | dict(showticklabels=not panel, showgrid=False))
        chart.axes(Axis(title, extra=dict(rangemode="nonnegative")), names, panel)
    chart.mark(1)
    return chart.figure()


def loops(responses: Mapping[str, YieldingResponse]) -> go.Figure:
    chart = Chart()
    for index, (name, response) in enumerate(responses.items()):
        colour, dash = _style(index)
        chart.line(
            response.displacement_cm, response.force_coefficient, colour, name, width=1.3, dash=dash
        )
    chart.axes(Axis(msg("Displacement (cm)")), Axis(msg("Restoring force over weight")))
    return chart.figure()


def strengths(
    curves: Mapping[str, Floats], usable: Masks, design_name: str, design: Floats
) -> go.Figure:
    chart, periods_s = Chart(), comparison.STRENGTH_PERIODS_S
    _curves(chart, periods_s, list(curves), list(curves.values()), usable)
    chart.line(periods_s, design, GREY, design_name, width=4)
    chart.axes(PERIOD, Axis(msg("Yield coefficient"), log=True))
    return chart.figure()
