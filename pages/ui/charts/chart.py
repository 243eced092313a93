"""The one theme, and a small builder that gives every figure the same axes, legend and size."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import east_asian_width

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from core.model.message import msg
from core.processing.series import Floats, envelope_indices
from pages.ui.language import code, tr

# Okabe and Ito's colour-blind-safe hues, at a lightness that reads on white and on near-black.
BLUE, ORANGE, GREEN, RED = "#2A84C6", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, GREY, VIOLET = "#CC79A7", "#56B4E9", "#868C96", "#8E6BD0"
CYCLE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, VIOLET, GREY)
COMPONENT = {"h1": BLUE, "h2": ORANGE, "ud": GREEN}
COMPOSED, PAPER, TRUTH, FITTED = RED, PINK, GREY, GREEN
MOTION = {
    "acc": (msg("Acceleration"), "gal"),
    "vel": (msg("Velocity"), "cm/s"),
    "disp": (msg("Displacement"), "cm"),
}
HEAT = "Viridis"
HEIGHT = 420
# About two for each pixel, across a whole chart and across a half or a third of one.
WAVEFORM_POINTS, NARROW_POINTS = 2000, 1000
_LEGEND_WIDTH_PX = 920

SAVE_PICTURE = msg("Copy or save as a picture")
# Plotly's own words, each its own key in Plotly's dictionary.
_PLOTLY_WORDS = (
    msg("Zoom"),
    msg("Pan"),
    msg("Box Select"),
    msg("Reset axes"),
    msg("Double-click to zoom back out"),
    msg("Double-click on legend to isolate one trace"),
    msg("Taking snapshot - this may take a few seconds"),
    msg("Snapshot succeeded"),
)


def toolbar(file_stem: str) -> dict[str, Any]:
    """Plotly's configuration, in the visitor's language."""
    words = {text: tr(text) for text in _PLOTLY_WORDS} | {"Download plot": tr(SAVE_PICTURE)}
    return {
        "displaylogo": False,
        "showSendToCloud": False,
        "toImageButtonOptions": {"format": "svg", "filename": file_stem},
        "modeBarButtonsToRemove": ["lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
        "locale": code(),
        "locales": {code(): {"dictionary": words}},
    }


def safe(text: object) -> str:
    """A message translated, and any text kept from being read as Plotly's HTML or templates."""
    return html.escape(tr(str(text)), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def _clipped(text: str, most: int = 48) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def text_width_px(text: str) -> int:
    """Roughly, in a legend. A Japanese character is twice as wide as a Latin one."""
    return sum(13 if east_asian_width(letter) in "WF" else 6 for letter in text)


def faint(colour: str, opacity: float = 0.16) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def compact(values: ArrayLike) -> np.typing.NDArray[np.float32]:
    """Single precision halves what the browser is sent."""
    return np.clip(np.asarray(values, dtype=float), -1e37, 1e37).astype(np.float32)


@dataclass(frozen=True)
class Axis:
    title: str = ""
    log: bool = False
    range: tuple[float, float] | None = None
    # Anything else that Plotly's axes take.
    extra: dict[str, Any] | None = None


PERIOD = Axis(msg("Period (s)"), log=True)
FREQUENCY = Axis(msg("Frequency (Hz)"))
TIME = Axis(msg("Time (s)"))
MAGNITUDE = Axis(msg("Magnitude"))
DISTANCE = Axis(msg("Epicentral distance (km)"), log=True)


class Chart:
    """Panels on a grid, counted from 0 along each row. A name appears once in the legend."""

    def __init__(
        self,
        columns: int | Sequence[float] = 1,
        rows: int = 1,
        *,
        height: int = HEIGHT,
        gap: float = 0.08,
        stacked: bool = True,
    ) -> None:
        """Rows that are `stacked` share the x axis of the lowest."""
        widths = np.ones(columns) if isinstance(columns, int) else np.array(columns, dtype=float)
        widths *= (1 - gap * (widths.size - 1)) / widths.sum()
        lefts = np.cumsum(widths + gap) - widths - gap
        row_gap = 0.05 if stacked else 0.2
        tall = (1 - row_gap * (rows - 1)) / rows
        self.domains = [
            (
                np.clip([left, left + width], 0, 1).tolist(),
                np.clip([top - tall, top], 0, 1).tolist(),
            )
            for top in 1 - np.arange(rows) * (tall + row_gap)
            for left, width in zip(lefts, widths, strict=True)
        ]
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"height": height, "annotations": [], "shapes": []}
        self._columns, self._stacked = widths.size, stacked
        self._axes: dict[int, tuple[Axis, Axis]] = {}

    @staticmethod
    def _ref(letter: str, panel: int) -> str:
        return f"{letter}{panel + 1 if panel else ''}"

    def axes(self, x: Axis, y: Axis, panel: int = 0, title: str = "") -> None:
        self._axes[panel] = x, y
        if title:
            self.title(title, panel)

    def title(self, text: str, panel: int, lift_px: int = 0) -> None:
        across, up = self.domains[panel]
        self.layout["annotations"].append(
            dict(
                text=f"<b>{safe(text)}</b>",
                x=sum(across) / 2,
                y=up[1],
                xref="paper",
                yref="paper",
                xanchor="center",
                yanchor="bottom",
                yshift=lift_px,
                showarrow=False,
            )
        )

    def add(self, trace: dict[str, Any], panel: int = 0, name: str = "") -> None:
        name = safe(name)
        first = bool(name) and all(other["name"] != name for other in self.traces)
        placed = (
            {}
            if "subplot" in trace
            else {"xaxis": self._ref("x", panel), "yaxis": self._ref("y", panel)}
        )
        self.traces.append(
            {"type": "scatter", "name": name, "legendgroup": name, "showlegend": first}
            | placed
            | trace
        )

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        name: str = "",
        panel: int = 0,
        *,
        dash: str = "solid",
        width: float = 2,
        **extra: Any,
    ) -> None:
        line = dict(color=colour, dash=dash, width=width)
        hover = "%{x:.4g}, %{y:.4g}"
        self.add(
            dict(x=compact(x), y=compact(y), mode="lines", line=line, hovertemplate=hover) | extra,
            panel,
            name,
        )

    def waveform(
        self,
        times_s: Floats,
        series: Floats,
        colour: str,
        name: str = "",
        panel: int = 0,
        *,
        points: int = WAVEFORM_POINTS,
        **extra: Any,
    ) -> None:
        kept = envelope_indices(series, points)
        self.line(
            times_s[kept], series[kept], colour, name, panel, width=extra.pop("width", 1.2), **extra
        )

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        name: str = "",
        panel: int = 0,
        *,
        labels: Sequence[object] | None = None,
        symbol: str = "circle",
        size: float = 7,
        **extra: Any,
    ) -> None:
        trace = dict(
            x=compact(x),
            y=compact(y),
            mode="markers",
            marker=dict(color=colour, symbol=symbol, size=size),
            hovertemplate="%{x:.4g}, %{y:.4g}",
        )
        if labels is not None:
            trace |= dict(
                text=[safe(_clipped(tr(str(label)))) for label in labels],
                hovertemplate="%{text}<br>%{x:.4g}, %{y:.4g}",
            )
        if np.size(x):
            self.add(trace | extra, panel, name)

    def band(
        self,
        x: Floats,
        low: ArrayLike,
        high: ArrayLike,
        colour: str,
        name: str = "",
        panel: int = 0,
    ) -> None:
        outline = np.r_[np.broadcast_to(low, x.shape), np.broadcast_to(high, x.shape)[::-1]]
        trace = dict(
            x=compact(np.r_[x, x[::-1]]),
            y=compact(outline),
            mode="none",
            fill="toself",
            fillcolor=faint(colour),
            hoverinfo="skip",
        )
        self.add(trace, panel, name)

    def heat(
        self,
        x: Floats,
        y: Floats,
        z: Floats,
        title: str,
        panel: int = 0,
        *,
        bar: bool = True,
        **extra: Any,
    ) -> None:
        colorbar = dict(
            title=dict(text=safe(title), side="right", font=dict(size=13)),
            thickness=12,
            x=self.domains[panel][0][1],
            xpad=6,
        )
        hover = "%{x:.3g}, %{y:.3g}: %{z:.3g}<extra></extra>"
        trace = dict(
            type="heatmap",
            x=compact(x),
            y=compact(y),
            z=compact(z),
            colorscale=HEAT,
            colorbar=colorbar,
            showscale=bar,
            hovertemplate=hover,
        )
        self.add(trace | extra, panel)

    def mark(
        self, x: float, panel: int = 0, *, until: float | None = None, colour: str = GREY
    ) -> None:
        """A dotted line at x, or a shaded span from x."""
        style = dict(type="line", line=dict(color=colour, dash="dot", width=1.5))
        if until is not None:
            style = dict(type="rect", fillcolor=faint(colour), line=dict(width=0), layer="below")
        refs = dict(xref=self._ref("x", panel), yref=f"{self._ref('y', panel)} domain")
        self.layout["shapes"].append(
            dict(x0=x, x1=x if until is None else until, y0=0, y1=1, **refs) | style
        )

    def _axis(self, axis: Axis, letter: str, panel: int) -> dict[str, Any]:
        spec: dict[str, Any] = dict(
            title=dict(text=safe(axis.title), standoff=14, font=dict(size=13)),
            tickfont=dict(size=12),
            domain=self.domains[panel][letter == "y"],
            anchor=self._ref("y" if letter == "x" else "x", panel),
            showgrid=True,
            zeroline=False,
            automargin=True,
            exponentformat="none",
            range=axis.range,
        )
        if axis.log:
            own = [
                np.ravel(trace[letter])
                for trace in self.traces
                if trace.get(f"{letter}axis") == self._ref(letter, panel)
            ]
            spec |= _log_scale(np.concatenate([np.ones(0), *own]), axis.range)
        if letter == "x" and self._stacked and panel + self._columns in self._axes:
            spec |= dict(
                title=None, showticklabels=False, matches=self._ref("x", panel + self._columns)
            )
        return spec | (axis.extra or {})

    def figure(self, **layout: Any) -> go.Figure:
        for panel, pair in self._axes.items():
            for letter, axis in zip("xy", pair, strict=True):
                self.layout[self._ref(f"{letter}axis", panel)] = self._axis(axis, letter, panel)
        titles = [note for note in self.layout["annotations"] if note.get("yref") == "paper"]
        lift_px = max((22 + note["yshift"] for note in titles), default=0)
        above = 1 + (lift_px + 4) / (self.layout["height"] - 100)
        legend = dict(
            orientation="h", x=0, y=above, yanchor="bottom", font=dict(size=13), tracegroupgap=0
        )
        names = [trace["name"] for trace in self.traces if trace["showlegend"]]
        legend_rows = -(-sum(48 + text_width_px(name) for name in names) // _LEGEND_WIDTH_PX)
        top_px = lift_px + (27 + 20 * legend_rows if names else 8)
        common = dict(
            legend=legend,
            # Room for the usual labels: where Plotly must widen a margin, it draws all again.
            margin=dict(l=74, r=24, t=top_px, b=68),
            font=dict(size=13),
            hovermode="closest",
        )
        # Checking every property takes longer than the rest of a page; the tests do it instead.
        return go.Figure(
            {"data": self.traces, "layout": common | self.layout | layout}, _validate=False
        )


def _log_scale(values: Floats, limits: tuple[float, float] | None) -> dict[str, Any]:
    """A range that fits the data, with ticks written as plain numbers."""
    positive = values[np.isfinite(values) & (values > 0)]
    if limits is None:
        top = float(positive.max()) if positive.size else 1.0
        bottom = max(float(positive.min()) if positive.size else 0.1, top * 1e-7)
        margin = max((top / bottom) ** 0.03, 1.05)
        limits = bottom / margin, top * margin
    low, high = np.log10(limits)
    factors = (1,) if high - low > 3.4 else (1, 2, 5) if high - low > 0.9 else (1, 1.5, 2, 3, 5, 7)
    ticks = [
        factor * 10.0**power
        for power in range(int(np.floor(low)), int(np.ceil(high)) + 1)
        for factor in factors
    ]
    labels = [
        np.format_float_positional(tick, precision=2, fractional=False, trim="-") for tick in ticks
    ]
    return dict(type="log", range=[float(low), float(high)], tickvals=ticks, ticktext=labels)
