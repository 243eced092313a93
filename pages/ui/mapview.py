"""Shows a map, and keeps its pan and zoom as a setting: a changed figure would reset them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.demo import places
from core.geo import mercator
from core.geo.geodesy import near_longitude
from core.geo.mercator import View
from pages.internals import browser_scripts
from pages.server.cache import cached
from pages.state.view import screen
from pages.ui import controls, show
from pages.ui.charts.basemap import SQUARE, WIDE, Map

_CONFIG = {"scrollZoom": True, "doubleClick": False, "modeBarButtons": [["toImage"]]}
_BORDERS_UNDER_DEG = 20


def stored(key: str) -> View | None:
    numbers = controls.stored_numbers(key, 3)
    sound = (
        numbers and abs(numbers[0]) <= 85 and abs(numbers[1]) <= 180 and 0.02 <= numbers[2] <= 360
    )
    return View(*numbers) if numbers and sound else None


def keep(key: str, view: View) -> None:
    numbers = (
        np.clip(view.latitude_deg, -85, 85),
        near_longitude(view.longitude_deg, 0),
        np.clip(view.height_deg, 0.02, 360),
    )
    controls.store_numbers(key, *(round(float(number), 4) for number in numbers))


def beside_table() -> Sequence[DeltaGenerator]:
    """Places for a map and its table: side by side, or in a narrow window one over the other."""
    if screen() == "narrow":
        return st.container(), st.container()
    return st.columns([4, 3], gap="xsmall")


def base(
    view: View, *, is_crowded: bool = False, is_beside_table: bool = False, **size: int
) -> Map:
    """A crowded map has no borders, which its stations would hide."""
    aspect = SQUARE if is_beside_table and screen() != "narrow" else WIDE
    chart = Map(cached(places.land_in, view), view, towns=places.towns(), aspect=aspect, **size)
    if view.height_deg < _BORDERS_UNDER_DEG and not is_crowded:
        chart.borders(places.borders_in(view))
    return chart


def draw(
    figure: go.Figure, key: str, on_click: Callable[[View, tuple[float, float]], object]
) -> None:
    """`on_click` is given the view, and the latitude and longitude that were clicked."""

    def received(event: dict[str, Any]) -> None:
        west, east, south, north = event["view"]
        view = View(float(mercator.latitude((south + north) / 2)), (west + east) / 2, north - south)
        keep(key, view)
        if event.get("click"):
            x, y = event["click"]
            on_click(view, (float(mercator.latitude(y)), float(near_longitude(x, 0))))

    show.chart(figure, "map", config=_CONFIG)
    browser_scripts.watch_map(received)
