"""A map as plain lines in Mercator, so that it needs no network and no WebGL."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

from core.geo import mercator
from core.geo.geodesy import near_longitude
from core.model.fault import Fault
from core.model.message import msg
from core.processing.series import Floats
from pages.common.charts.chart import (
    GREY,
    HEIGHT,
    RED,
    VIOLET,
    Axis,
    Chart,
    compact,
    faint,
    safe,
    text_width_px,
)
from pages.common.language import tr

# The browser takes a second to draw 2,000 markers, so more than this are drawn as one outline.
MOST_MARKERS = 700
NO_HOVER: dict[str, Any] = dict(hoverinfo="skip", hovertemplate=None)
_MARGIN_PX = dict(l=52, r=4, t=39, b=24)
_TICK_STEPS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30])
_TAG_HEIGHT_PX, _TAG_GAP_PX, _STAR_PX = 20, 5, 16
_CALLOUT, _CALLOUT_LEADS_PX = "#3A3F47", (16, 40, 70, 100)
_TRIANGLE = np.array([[-1, 0, 1, np.nan], [-0.6, 1.1, -0.6, np.nan]])
_CALLOUT_TURNS = np.radians(np.arange(0, 360, 30))
# A line that runs under another's label seems to be that label's.
_ALONG_A_LEAD, _CROSSING_COST = np.linspace(0.1, 1, 19), 15


class Map(Chart):
    """Land and a graticule, to which places are added by latitude and longitude."""

    def __init__(self, land: Floats, view: mercator.View, *, height: int = HEIGHT) -> None:
        super().__init__(height=height)
        self.view = view
        self._px_per_deg = (height - _MARGIN_PX["t"] - _MARGIN_PX["b"]) / view.height_deg
        # The centre and half width of each tag so far, in pixels from the map's centre.
        self._tags: list[tuple[float, float, float]] = []
        fill: dict[str, Any] = dict(fill="toself", fillcolor=faint(GREY, 0.2))
        self.line(land[0], land[1], GREY, width=0.7, **fill, **NO_HOVER)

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
        **extra: Any,
    ) -> None:
        """Stations of one colour, `edged` so that a pale one shows.

        Pass `many` where the map has over `MOST_MARKERS` in all.
        """
        edge = dict(color=GREY, width=0.5 if many else 0.8)
        x, y = self.view.project(latitude_deg, longitude_deg)
        style: dict[str, Any] = dict(
            text=list(map(safe, hovers)), hovertemplate="%{text}<extra></extra>"
        )
        if edged and not many:
            style["marker"] = dict(color=colour, size=size_px, line=edge)
        if many and x.size:
            corners = _TRIANGLE[:, [0, 1, 2, 0, 3]] if edged else _TRIANGLE
            if edged:  # the legend shows a name's first trace, and an edged outline as a grey bar
                self.points([np.nan], [np.nan], colour, name, symbol="triangle-up", **NO_HOVER)
            across, up = corners * size_px / 2 / self._px_per_deg
            outline = dict(
                x=compact(x[:, None] + across).ravel(), y=compact(y[:, None] + up).ravel()
            )
            filled = dict(mode="none", fill="toself", fillcolor=colour, hoverinfo="skip")
            self.add(outline | filled | (dict(mode="lines", line=edge) if edged else {}), name=name)
            extra = dict(mode="none", hoverlabel=dict(bordercolor=colour))
        self.points(x, y, colour, name, size=size_px, **style | extra)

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
    ) -> bool:
        """A label beside the first of some points where it is in view and covers no other.

        It is left out, and the answer is False, if there is no such place.
        """
        x, y = self.view.project(np.atleast_1d(latitude_deg), np.atleast_1d(longitude_deg))
        offsets_px = self._from_centre_px(np.atleast_1d(latitude_deg), np.atleast_1d(longitude_deg))
        half_px, reach_px = (
            text_width_px(tr(text)) / 2 + 5,
            self._px_per_deg * self.view.height_deg / 2,
        )
        for at_x, at_y, across, up in np.vstack([x, y, offsets_px]).T.tolist():
            # Away from the centre first, where there is least to cover.
            right, above = (1 if across >= 0 else -1), (1 if up >= 0 else -1)
            for side, lift in ((right, above), (right, -above), (-right, above), (-right, -above)):
                shift = side * (half_px + _TAG_GAP_PX), lift * (_TAG_HEIGHT_PX / 2 + 1)
                box = float(across + shift[0]), float(up + shift[1]), half_px
                if self._is_free(*box, reach_px):
                    self._tags.append(box)
                    place = dict(x=at_x, y=at_y, xshift=shift[0], yshift=shift[1], showarrow=False)
                    look = dict(font=dict(color="white", size=12), bgcolor=faint(colour, 0.92))
                    self.layout["annotations"].append(dict(text=safe(text)) | place | look)
                    return True
        return False

    def callouts(self, latitude_deg: Floats, longitude_deg: Floats, names: Sequence[str]) -> None:
        """Name the first of some places, each at the end of a line, hiding few of the others."""
        x, y = self.view.project(latitude_deg, longitude_deg)
        across, up = self._from_centre_px(latitude_deg, longitude_deg)
        reach_px = self._px_per_deg * self.view.height_deg / 2
        leads = np.zeros((2, 0))  # points along the lines so far
        for index, name in enumerate(names):
            start = np.array([[across[index]], [up[index]]])
            half_px, places = text_width_px(tr(name)) / 2 + 5, []
            for turn, lead_px in itertools.product(_CALLOUT_TURNS, _CALLOUT_LEADS_PX):
                shift = np.cos(turn) * (lead_px + half_px), np.sin(turn) * (lead_px + 8)
                box = float(across[index] + shift[0]), float(up[index] + shift[1]), half_px
                if self._is_free(*box, reach_px) and abs(box[0]) + half_px < 1.1 * reach_px:
                    hidden = _under(np.array([across, up]), *box, spare_px=7)
                    lead = start + np.outer(shift, _ALONG_A_LEAD)
                    crossings = sum(bool(_under(lead, *tag).any()) for tag in self._tags)
                    crossings += bool(_under(leads, *box).any())
                    # Hiding a strong station, which comes early, costs more.
                    cost = (1 + 20 / (1 + np.flatnonzero(hidden))).sum() + lead_px / 40
                    places.append((cost + _CROSSING_COST * crossings, box, shift))
            if places and max(abs(up[index]), abs(across[index])) < 1.1 * reach_px:
                _, box, shift = min(places)
                self._tags.append(box)
                leads = np.hstack([leads, start + np.outer(shift, _ALONG_A_LEAD)])
                line = dict(ax=shift[0], ay=-shift[1], arrowcolor=GREY, arrowwidth=1.2, standoff=5)
                look = dict(font=dict(color="white", size=12), bgcolor=_CALLOUT)
                self.layout["annotations"].append(
                    dict(text=safe(name), x=x[index], y=y[index]) | line | look
                )

    def _is_free(self, across: float, up: float, half_px: float, reach_px: float) -> bool:
        in_view = abs(up) + _TAG_HEIGHT_PX / 2 < reach_px and abs(across) + half_px < 1.6 * reach_px
        return in_view and not any(
            abs(across - x) < half_px + half and abs(up - y) < _TAG_HEIGHT_PX
            for x, y, half in self._tags
        )

    @staticmethod
    def margin(right_px: int) -> dict[str, int]:
        """The usual margins, with room for a legend on the right."""
        return _MARGIN_PX | {"r": right_px}

    def figure(self, **layout: Any) -> go.Figure:
        view, half = self.view, self.view.height_deg / 2
        centre_y = float(mercator.northing(view.latitude_deg))
        meridians, parallels = _graticule(view)
        # The x range is narrow on purpose: Plotly widens it to keep the scales equal.
        self.axes(
            Axis(
                range=(view.longitude_deg - half / 4, view.longitude_deg + half / 4),
                extra=meridians | dict(scaleanchor="y", automargin=False, tickangle=0),
            ),
            Axis(
                range=(centre_y - half, centre_y + half), extra=parallels | dict(automargin=False)
            ),
        )
        return super().figure(**dict(dragmode="pan", margin=_MARGIN_PX) | layout)


def _under(
    points_px: Floats, across: float, up: float, half_px: float, spare_px: float = 0
) -> NDArray[np.bool_]:
    """Which points, given as a row across and a row up, a label would cover."""
    reach_px = np.array([[half_px], [_TAG_HEIGHT_PX / 2]]) + spare_px
    return (np.abs(points_px - [[across], [up]]) < reach_px).all(axis=0)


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
