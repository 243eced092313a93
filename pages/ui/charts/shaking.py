"""What the maps of one earthquake share: their colours, their view, and the shaded estimate."""

import io
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go
from PIL import Image, ImageColor, ImageDraw, ImageFilter

from core.demo import places
from core.geo import mercator
from core.geo.geodesy import near_longitude
from core.geo.mercator import View
from core.model.event import Event
from core.model.sites import Sites
from core.processing.series import Floats
from core.site.estimate import ShakingField
from core.site.shaking import amplitude_steps, intensity_steps
from pages.server.cache import cached
from pages.ui.charts.basemap import NO_HOVER, Map
from pages.ui.charts.chart import GREEN, safe, text_width_px
from pages.ui.language import tr

# JMA's own, from class 0 to 7; it gives none to class 0.
JMA_INTENSITY = (
    *("#C8CCD2", "#F2F2FF", "#00AAFF", "#0041FF", "#FAE696"),
    *("#FFE600", "#FF9900", "#FF2800", "#A50021", "#B40068"),
)
# ColorBrewer's, which keep their order for the colour-blind.
AMPLITUDE = ("#FFFFCC", "#FFEDA0", "#FED976", "#FEB24C", "#FD8D3C", "#FC4E2A", "#E31A1C", "#B10026")
MAP_HEIGHT = 480
NAMED, _LONGEST_NAME = 5, 20
# With nothing else to go by, a map reaches this far around the epicentre or the fault.
_LEAST_HEIGHT_DEG = 0.8
# The estimate is worked out in cells, 40 to the view's height, and smoothed over their pixels.
_CELLS, _CELLS_PER_HEIGHT, _CELL_PX = (104, 60), 40, 9
_FAINTEST, _BOLDEST, _SCENARIO_OPACITY = 0.12, 0.8, 0.55


def covering(event: Event, latitude_deg: Floats, longitude_deg: Floats) -> View | None:
    """The view of some places, the epicentre and the fault; None if none has a position."""
    points = [np.c_[latitude_deg, longitude_deg], np.reshape(event.epicentre or (), (-1, 2))]
    if event.fault:
        points.append(event.fault.corners[..., :2].reshape(-1, 2))
    known = np.vstack(points)
    known = known[np.isfinite(known).all(axis=1)]
    if not known.size:
        return None
    view = View.covering(known[:, 0], known[:, 1], aspect=1.05)
    return replace(
        view, height_deg=max(view.height_deg, _LEAST_HEIGHT_DEG * (not latitude_deg.size))
    )


def finished(chart: Map, event: Event, ranked: Sites | None = None, title: str = "") -> go.Figure:
    """With the epicentre, the names of the first `ranked` places, and the legend down the side."""
    if event.epicentre:
        chart.epicentre(*event.epicentre, colour=GREEN)  # red is an intensity here
    if ranked:
        placed = np.flatnonzero(ranked.placed)
        names = [f"#{k + 1} {tr(ranked.names[k])[:_LONGEST_NAME]}" for k in placed[:NAMED]]
        chart.callouts(ranked.latitude_deg[placed], ranked.longitude_deg[placed], names)
    legend = dict(
        x=1.01,
        y=1,
        traceorder="reversed",
        font=dict(size=13),
        title=dict(text=safe(title)),
    )
    widest_px = max(map(text_width_px, [tr(title), *(trace["name"] for trace in chart.traces)]))
    return chart.figure(legend=legend, margin=chart.margin(right_px=58 + widest_px))


class _Picture(NamedTuple):
    png: bytes
    # The label and the colour of each step that it shows, weakest first.
    legend: Sequence[tuple[str, str]]


def shade(chart: Map, field: ShakingField) -> None:
    """Colour the land by the estimate, which fades where it is little more than the law."""
    picture = cached(_picture, field, chart.view)
    west, north, cell_deg = _corner(chart.view)
    size = dict(sizex=_CELLS[0] * cell_deg, sizey=_CELLS[1] * cell_deg, sizing="stretch")
    source = f"data:image/png;base64,{b64encode(picture.png).decode()}"
    place = dict(x=west, y=north, xref="x", yref="y", layer="below")
    chart.layout["images"] = [dict(source=source) | place | size]
    for label, colour in picture.legend:
        chart.points([np.nan], [np.nan], colour, label, symbol="square", **NO_HOVER)


def _corner(view: View) -> tuple[float, float, float]:
    """The picture's west and north in the chart's units, and the size of a cell."""
    cell_deg, middle = view.height_deg / _CELLS_PER_HEIGHT, mercator.northing(view.latitude_deg)
    half_width, half_height = np.multiply(_CELLS, cell_deg / 2).tolist()
    return view.longitude_deg - half_width, float(middle) + half_height, cell_deg


def _land_mask(view: View) -> Image.Image:
    west, north, cell_deg = _corner(view)
    x, y = cached(places.land_in, view)
    pixels = np.c_[x - west, north - y] * _CELL_PX / cell_deg
    mask = Image.new("L", (_CELLS[0] * _CELL_PX, _CELLS[1] * _CELL_PX))
    for ring in np.split(pixels, np.flatnonzero(np.isnan(x))):
        if corners := ring[~np.isnan(ring[:, 0])].ravel().tolist():
            ImageDraw.Draw(mask).polygon(corners, fill=255)
    return mask


def _picture(field: ShakingField, view: View) -> _Picture:
    (west, north, cell_deg), land = _corner(view), _land_mask(view)
    # Smoothing reads the cells next to the coast too.
    wanted = np.array(land.reduce(_CELL_PX).filter(ImageFilter.MaxFilter(3))) > 0
    down, across = (np.array(np.nonzero(wanted)) + 0.5) * cell_deg
    cells = Sites.named(
        [""] * down.size,
        latitude_deg=mercator.latitude(north - down),
        longitude_deg=near_longitude(west + across, 0),
    )
    estimate = field.at(cells.of_event(field.event))

    def smoothed(values: Floats) -> Floats:
        grid = np.full(wanted.shape, np.nan, dtype=np.float32)
        grid[wanted] = values
        return np.array(Image.fromarray(grid).resize(land.size, Image.Resampling.BILINEAR))

    centre, support = smoothed(estimate.centre), smoothed(estimate.support)
    shown = (np.array(land) > 0) & ~np.isnan(centre)
    levels, level = np.unique(centre[shown].round(3), return_inverse=True)
    values = field.measure.unscaled(levels)
    colours: Sequence[str] = AMPLITUDE
    steps = amplitude_steps(values, field.observed.max(initial=0))
    if not field.measure.is_amplitude:
        steps, colours = intensity_steps(values), JMA_INTENSITY
    opacity = _FAINTEST + (_BOLDEST - _FAINTEST) * np.sqrt(support[shown].clip(0))
    pixels = np.zeros((*shown.shape, 4), dtype=np.uint8)
    pixels[shown, :3] = np.array(list(map(ImageColor.getrgb, colours)))[steps.indices[level]]
    # Few shades of opacity keep the file small.
    pixels[shown, 3] = 255 * (opacity if len(field.stations) else _SCENARIO_OPACITY) // 8 * 8
    Image.fromarray(pixels).save(file := io.BytesIO(), "png")
    used = np.unique(steps.indices).tolist()
    return _Picture(file.getvalue(), [(steps.labels[k], colours[k]) for k in used])
