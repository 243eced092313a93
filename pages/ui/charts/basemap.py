"""A map as plain lines in Mercator, so that it needs no network and no WebGL."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

from core.geo import mercator
from core.geo.geodesy import near_longitude
from core.model.fault import Fault
from core.model.message import msg
from core.model.sites import Sites
from core.processing.series import Floats
from pages.ui.charts.chart import (
    GREY,
    HEIGHT,
    RED,
    VIOLET,
    Axis,
    Chart,
    faint,
    safe,
    text_width_px,
)
from pages.ui.language import tr

# The browser takes a second to draw 2,000 markers, so more than this are drawn as one outline.
MOST_MARKERS = 500
# Aspects: of a map across the page, and of one beside a table.
WIDE, SQUARE = 2.8, 1.3
NO_HOVER: dict[str, Any] = dict(hoverinfo="skip", hovertemplate=None)
_MARGIN_PX = dict(l=52, r=4, t=39, b=24)
_TICK_STEPS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30])
_SCALE_STEPS_KM = [first * 10.0**power for power in range(-1, 4) for first in (1, 2, 5)]
_TAG_HEIGHT_PX, _TAG_GAP_PX, _STAR_PX = 20, 5, 16
_CALLOUT = "#3A3F47"
# With it, a town's name reads on white, on near-black and on any shading.
_HALO = ", ".join(f"{x}px {y}px 0 #FFFFFF" for x in (-1, 1) for y in (-1, 1))
_TOWNS_APART_PX, _MOST_TOWNS = 75, 60
_TRIANGLE = np.array([[-0.5, 0, 0.5, -0.5, np.nan], [-0.3, 0.55, -0.3, -0.3, np.nan]])
# Where a callout may go: twelve ways, and four distances along each.
_CALLOUT_TURNS = np.radians(np.arange(0, 360, 30)).repeat(4)
_CALLOUT_WAYS = np.array([np.cos(_CALLOUT_TURNS), np.sin(_CALLOUT_TURNS)])
_CALLOUT_LEADS_PX = np.tile([16, 40, 70, 100], 12)
# A line that runs under another's label seems to be that label's.
_ALONG_A_LEAD, _CROSSING_COST = np.linspace(0.1, 1, 19), 15


class Map(Chart):
    """Land, a graticule and a scale bar, to which places are added by latitude and longitude.

    Of the `towns`, as many are named as leave room, from the first. `aspect` is the most that the
    map's width may be, in heights.
    """

    def __init__(
        self,
        land: Floats,
        view: mercator.View,
        *,
        towns: Sites | None = None,
        height: int = HEIGHT,
        aspect: float = WIDE,
    ) -> None:
        super().__init__(height=height)
        self.view, self._towns, self._aspect = view, towns, aspect
        self._reach_px = (height - _MARGIN_PX["t"] - _MARGIN_PX["b"]) / 2
        self._px_per_deg = 2 * self._reach_px / view.height_deg
        # The centre and half width of each tag so far, in pixels from the map's centre.
        self._tags = [(0.0, 14 - self._reach_px, 35.0)]  # the scale bar
        self._outline(land, line=dict(color=GREY, width=0.7), fillcolor=faint(GREY, 0.2))

    def _outline(self, points: Floats, **look: Any) -> None:
        """Rows of x and y, broken by NaNs. Plotly draws a trace piece by piece, and this as one."""
        known = ~np.isnan(points[0] + points[1])
        digits = int(np.log10(self._px_per_deg) + 1.7)  # to a fifth of a pixel
        corner = f"%.{digits}f,%.{digits}f"
        steps = np.where(np.append(False, known[:-1]), f"L{corner}", f"M{corner}")[known]
        if path := "".join(steps.tolist()) % tuple(points.T[known].ravel().tolist()):
            self.layout["shapes"].append(dict(type="path", path=path) | look)

    def borders(self, lines: Floats) -> None:
        self._outline(lines, line=dict(color=faint(GREY, 0.7), width=0.7))

    def path(
        self,
        latitude_deg: ArrayLike,
        longitude_deg: ArrayLike,
        colour: str,
        name: str = "",
        **extra: Any,
    ) -> None:
        """A line, such as a ring or a fault's outline. A NaN breaks it."""
        x, y = self.view.project(latitude_deg, longitude_deg)
        known = np.isfinite(x)
        x[known] = np.unwrap(x[known], period=360)
        self.line(x, y, colour, name, **NO_HOVER | extra)

    def stations(
        self,
        latitude_deg: ArrayLike,
        longitude_deg: ArrayLike,
        colour: str,
        name: str,
        hovers: Sequence[str],
        *,
        size_px: float = 7,
        many: bool = False,
        edged: bool = False,
    ) -> None:
        """Stations of one colour, `edged` so that a pale one shows.

        Pass `many` where the map has over `MOST_MARKERS` in all.
        """
        edge = dict(color=_CALLOUT if "images" in self.layout else GREY, width=0.5 if many else 0.8)
        edge = edge if edged else dict(width=0)
        x, y = self.view.project(latitude_deg, longitude_deg)
        marker = dict(color=colour, size=size_px, line=edge)
        if many:
            corners = np.array([x, y])[..., None] + _TRIANGLE[:, None] * size_px / self._px_per_deg
            look = dict(fillcolor=colour, fillrule="nonzero", line=edge, legendgroup=safe(name))
            self._outline(corners.reshape(2, -1), **look)
            marker |= dict(symbol="triangle-up", maxdisplayed=1)  # for the legend
        text, template = list(map(safe, hovers)), "%{text}<extra></extra>"
        self.points(x, y, colour, name, marker=marker, text=text, hovertemplate=template)

    def fault(self, fault: Fault) -> None:
        """Its surface projection, with the top edge drawn heavier."""
        fill: dict[str, Any] = dict(fill="toself", fillcolor=faint(VIOLET, 0.18))
        self.path(*fault.outline(), VIOLET, msg("Fault"), width=1, **fill)
        self.path(*fault.outline(top_only=True), VIOLET, msg("Fault"), width=3)

    def epicentre(self, latitude_deg: float, longitude_deg: float, colour: str = RED) -> None:
        star = dict(symbol="star", size=_STAR_PX, color=colour, line=dict(color="white", width=1))
        x, y = self.view.project([latitude_deg], [longitude_deg])
        self.points(x, y, colour, msg("Epicentre"), marker=star, **NO_HOVER)
        across, up = self._from_centre_px(latitude_deg, longitude_deg)
        self._tags.append((float(across), float(up), _STAR_PX / 2))

    def _from_centre_px(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> Floats:
        x, y = self.view.project(latitude_deg, longitude_deg)
        centre_x, centre_y = self.view.project(self.view.latitude_deg, self.view.longitude_deg)
        return np.array([x - centre_x, y - centre_y]) * self._px_per_deg

    def tag(
        self, latitude_deg: ArrayLike, longitude_deg: ArrayLike, text: str, colour: str
    ) -> None:
        """A label beside the first of some points where it is in view and covers no other."""
        points = np.atleast_1d(latitude_deg), np.atleast_1d(longitude_deg)
        (x, y), places = self.view.project(*points), self._from_centre_px(*points)[..., None]
        half_px = text_width_px(tr(text)) / 2 + 5
        # Away from the centre first, where there is least to cover.
        sides = np.where(places >= 0, 1, -1) * np.array([[[1, 1, -1, -1]], [[1, -1, 1, -1]]])
        shifts = sides * np.array([half_px + _TAG_GAP_PX, _TAG_HEIGHT_PX / 2 + 1])[:, None, None]
        centres, shifts = (places + shifts).reshape(2, -1), shifts.reshape(2, -1)
        for first in np.flatnonzero(self._is_free(centres, half_px))[:1]:
            self._tags.append((centres[0, first], centres[1, first], half_px))
            self._label(text, x[first // 4], y[first // 4], shifts[:, first], faint(colour, 0.92))

    def _label(self, text: str, x: float, y: float, shift_px: Floats, colour: str) -> None:
        place = dict(x=x, y=y, xshift=shift_px[0], yshift=shift_px[1], showarrow=False)
        look = dict(font=dict(color="white", size=12), bgcolor=colour)
        self.layout["annotations"].append(dict(text=safe(text)) | place | look)

    def callouts(self, latitude_deg: Floats, longitude_deg: Floats, names: Sequence[str]) -> None:
        """Name the first of some places, each at the end of a line, hiding few of the others."""
        x, y = self.view.project(latitude_deg, longitude_deg)
        places = self._from_centre_px(latitude_deg, longitude_deg)
        # Hiding a strong station, which comes early, costs more.
        worth = 1 + 20 / (1 + np.arange(places.shape[1]))
        leads = np.zeros((2, 0))  # points along the lines so far
        for index, name in enumerate(names):
            start, half_px = places[:, [index]], text_width_px(tr(name)) / 2 + 5
            shifts = _CALLOUT_WAYS * (_CALLOUT_LEADS_PX + np.array([[half_px], [8]]))
            centres, tags = start + shifts, np.reshape(self._tags, (-1, 3)).T
            lines = start[..., None] + shifts[..., None] * _ALONG_A_LEAD
            crossings = _under(lines, tags[:2], tags[2]).any(axis=1).sum(axis=1)
            crossings += _under(leads, centres, half_px).any(axis=0)
            cost = worth @ _under(places, centres, half_px, spare_px=7) + _CALLOUT_LEADS_PX / 40
            cost += _CROSSING_COST * crossings
            free = self._is_free(centres, half_px)
            free &= np.abs(centres[0]) + half_px < self._reach_px
            if free.any() and np.abs(start).max() < self._reach_px:
                best = np.lexsort([*centres[::-1], cost, ~free])[0]
                self._tags.append((centres[0, best], centres[1, best], half_px))
                leads = np.hstack([leads, lines[:, best]])
                self._label(name, x[index], y[index], shifts[:, best], _CALLOUT)
                self._lead(x[index], y[index], shifts[:, best])

    def _lead(self, x: float, y: float, shift_px: Floats) -> None:
        """A line from a marker's edge to its label. Plotly is slow to draw a label's own arrow."""
        (x0, y0), (x1, y1) = shift_px * _TAG_GAP_PX / np.hypot(*shift_px), shift_px
        origin = dict(xanchor=x, yanchor=y, xsizemode="pixel", ysizemode="pixel")
        line = dict(type="line", x0=x0, y0=y0, x1=x1, y1=y1, line=dict(color=GREY, width=1.2))
        self.layout["shapes"].append(line | origin)

    def _is_free(self, centres_px: Floats, half_px: float) -> NDArray[np.bool_]:
        """At which of these centres a label is in view, and clear of those so far."""
        across, up = np.abs(centres_px)
        in_view = up + _TAG_HEIGHT_PX / 2 < self._reach_px
        in_view &= across + half_px < 1.6 * self._reach_px
        tags = np.reshape(self._tags, (-1, 3)).T
        # Two labels meet where one, grown by the other's size, covers the other's centre.
        grown_px = tags[2] + half_px - _TAG_HEIGHT_PX / 2
        return in_view & ~_under(centres_px, tags[:2], grown_px, _TAG_HEIGHT_PX / 2).any(axis=1)

    def _name_towns(self, towns: Sites) -> None:
        places = self._from_centre_px(towns.latitude_deg, towns.longitude_deg)
        tags = np.reshape(self._tags, (-1, 3)).T
        free = (np.abs(places) < self._reach_px * np.array([[self._aspect], [1]])).all(axis=0)
        free &= ~_under(places, tags[:2], tags[2] + 15, spare_px=12).any(axis=1)
        named: list[int] = []
        while free.any() and len(named) < _MOST_TOWNS:
            named.append(int(free.argmax()))
            free &= np.hypot(*(places - places[:, named[-1:]])) > _TOWNS_APART_PX
        x, y = self.view.project(towns.latitude_deg[named], towns.longitude_deg[named])
        font = dict(size=11, color=_CALLOUT, shadow=_HALO)
        words = dict(text=list(map(safe, towns.names[named])), textposition="top center")
        look: dict[str, Any] = dict(mode="markers+text", textfont=font) | words | NO_HOVER
        self.points(x, y, GREY, symbol="square", size=3, **look)
        if named:  # first, so that they hide no marker
            self.traces.insert(0, self.traces.pop())

    def _scale_bar(self) -> None:
        """In the map's own units and at its middle, so that it is true and in sight at any size."""
        view = self.view
        wanted_km = view.height_deg * view.km_per_deg / 4
        km = max(step for step in _SCALE_STEPS_KM if step <= max(wanted_km, _SCALE_STEPS_KM[0]))
        half_deg = km / view.km_per_deg / 2
        ends = dict(x0=view.longitude_deg - half_deg, x1=view.longitude_deg + half_deg)
        bar = dict(type="line", yref="y domain", y0=0.02, y1=0.02, line=dict(color=GREY, width=3))
        label = dict(text=f"{km:,g} km", yanchor="bottom", font=dict(size=12))
        self.layout["shapes"].append(bar | ends | dict(label=label))

    @staticmethod
    def margin(right_px: int) -> dict[str, int]:
        """The usual margins, with room for a legend on the right."""
        return _MARGIN_PX | {"r": right_px}

    def figure(self, **layout: Any) -> go.Figure:
        view, half = self.view, self.view.height_deg / 2
        centre_y = float(mercator.northing(view.latitude_deg))
        meridians, parallels = _graticule(view, self._aspect)
        if self._towns:
            self._name_towns(self._towns)
        self._scale_bar()
        # Only "between" is over the shading, but a click on the legend cannot hide a shape there.
        for shape in self.layout["shapes"]:
            if shape["type"] == "path":
                shape["layer"] = "between" if "images" in self.layout else "below"
        # Plotly widens one range to keep the scales equal, so these are the least that is shown.
        half_width = max(half / 4, view.least_width_deg / 2)
        self.axes(
            Axis(
                range=(view.longitude_deg - half_width, view.longitude_deg + half_width),
                extra=meridians | dict(scaleanchor="y", automargin=False, tickangle=0),
            ),
            Axis(
                range=(centre_y - half, centre_y + half), extra=parallels | dict(automargin=False)
            ),
        )
        figure = super().figure(**dict(dragmode="pan", margin=_MARGIN_PX) | layout)
        return figure.update_layout(legend_itemsizing="constant")


def _under(
    points_px: Floats, centres_px: Floats, half_px: float | Floats, spare_px: float = 0
) -> NDArray[np.bool_]:
    """Whether labels would cover points, each a row across and a row up. Labels come last."""
    across, up = (np.abs(points_px[k][..., None] - centres_px[k]) for k in (0, 1))
    return (across < half_px + spare_px) & (up < _TAG_HEIGHT_PX / 2 + spare_px)


def _graticule(view: mercator.View, aspect: float) -> tuple[dict[str, Any], dict[str, Any]]:
    step = _TICK_STEPS[np.abs(np.log(_TICK_STEPS * 5 / view.height_deg)).argmin()]
    east_step = step * round(aspect / SQUARE)
    east = (np.arange(-10, 11) + round(view.longitude_deg / east_step)) * east_step
    north = (np.arange(-12, 13) + round(view.latitude_deg / step)) * step
    north = north[np.abs(north) <= mercator.HIGHEST_LATITUDE]
    meridians = [f"{abs(x):g}°{'W' if x < 0 else 'E'}" for x in near_longitude(east, 0).round(4)]
    parallels = [f"{abs(y):g}°{'S' if y < 0 else 'N'}" for y in north.round(4)]
    return dict(tickvals=east.tolist(), ticktext=meridians), dict(
        tickvals=mercator.northing(north).tolist(), ticktext=parallels
    )
