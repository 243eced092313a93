"""Where the earthquake is, and which part of the globe the map shows."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

from core.geo.geodesy import near_longitude
from core.geo.mercator import View
from core.model.message import msg
from core.model.sites import Sites
from core.project.events import Earthquake
from core.site.estimate import ShakingField
from core.trigger.source import KNOWN_EARTHQUAKES, RingSource
from core.trigger.survey import pga_field
from pages.pickers import events
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, mapview

VIEW = "map.view"
# Where the page opens for a visitor with no earthquake of their own.
_EXAMPLE = KNOWN_EARTHQUAKES["kobe"][1]
_JAPAN = View(35.0, 136.0, 12.0)
_BOUNDS = {"map.lat": (-85, 85), "map.lon": (-180, 180), "map.m": (3, 9.5), "map.depth": (0, 700)}
_SAME_PLACE_DEG = 3e-4


class Epicentre(NamedTuple):
    source: RingSource
    # The library's event at that place, and the one that the page follows.
    quake: Earthquake | None
    followed: Earthquake | None

    def pga_field(self, observations: Sites) -> ShakingField:
        """The event's PGA, as on the Sites page. With its size or depth changed, the law alone."""
        if self.quake is None:
            return cached(pga_field, observations, self.source.event)
        if self.source == RingSource.of(self.quake.event):
            return cached(pga_field, observations, self.quake.event)
        return cached(pga_field, Sites.named([]), self.source.event)


def _numbers(source: RingSource) -> list[float]:
    """The four settings that describe a source, within their bounds."""
    longitude_deg = float(near_longitude(source.longitude_deg, 0))
    values = source.latitude_deg, longitude_deg, source.magnitude, source.depth_km
    bounded = zip(values, _BOUNDS.values(), strict=True)
    return [round(float(np.clip(value, *bounds)), 4) for value, bounds in bounded]


def _pin(source: RingSource) -> None:
    for key, value in zip(_BOUNDS, _numbers(source), strict=True):
        controls.store_numbers(key, value)


def _followed(loaded: Collection[str], needs_observations: bool) -> Earthquake | None:
    if (quake := events.followed()) and quake.id in loaded:
        return quake
    is_untouched = not any(view.get(key) for key in (*_BOUNDS, "map.stations"))
    first = next(iter(loaded), "") if needs_observations and is_untouched else ""
    return events.earthquakes().get(first)


def _typed(base: RingSource, needs_place: bool) -> list[float]:
    """The controls of latitude, longitude, magnitude and depth, which open on the `base`'s."""
    usual = dict(zip(_BOUNDS, _numbers(base), strict=True))

    def number(key: str, label: str, step: float, then: controls.Callback = None) -> float:
        with controls.hidden(not needs_place):
            return controls.number(key, label, usual[key], *_BOUNDS[key], step, then=then)

    left, right = st.columns(2, gap="xsmall")
    with left:
        north = number("map.lat", msg("Latitude (°N)"), 0.1, partial(_keep_in_view, base))
    with right:
        east = number("map.lon", msg("Longitude (°E)"), 0.1, partial(_keep_in_view, base))
    magnitude = controls.slider("map.m", msg("Magnitude"), usual["map.m"], *_BOUNDS["map.m"], 0.1)
    return [north, east, magnitude, number("map.depth", msg("Focal depth (km)"), 5)]


def choose(*, needs_observations: bool, needs_place: bool) -> Epicentre:
    quakes = events.earthquakes()
    loaded = {
        key: (quake.title, source)
        for key, quake in quakes.items()
        if (source := RingSource.of(quake.event))
    }
    offered, followed = {**loaded, **KNOWN_EARTHQUAKES}, _followed(loaded, needs_observations)
    menu = st.container()
    latitude, longitude, magnitude, depth_km = _typed(
        loaded[followed.id][1] if followed else _EXAMPLE, needs_place
    )

    def pick(slug: str | None) -> None:
        if slug in loaded:
            events.follow(slug)
            if view.get("map.stations") == "cities":
                view.put("map.stations", None)
        elif slug in offered:
            _pin(offered[slug][1])
            view.put(VIEW, None)

    def gap(slug: str) -> tuple[bool, bool, float]:
        north, east, size, _ = _numbers(offered[slug][1])
        elsewhere = abs(north - latitude) + abs(east - longitude) > _SAME_PLACE_DEG
        return elsewhere, quakes.get(slug) is not followed, abs(size - magnitude)

    nearest = min(offered, key=gap)
    current = None if gap(nearest)[0] else nearest
    with menu:
        options = {"typed": msg("Clicked or typed"), **{k: v[0] for k, v in offered.items()}}
        controls.choice(controls.Binding("map.quake", current, pick), msg("Earthquake"), options)
    source = RingSource(latitude, longitude, magnitude, depth_km)
    if current:
        known = offered[current][1]
        # A magnitude that the user has moved is the JMA magnitude that the lines ask for.
        source = replace(
            known if known.magnitude == magnitude else source, depth_km=depth_km, fault=known.fault
        )
    return Epicentre(source, quakes.get(current or ""), followed)


def map_view(choice: Epicentre, fitted: View) -> View:
    place = choice.source.latitude_deg, choice.source.longitude_deg
    usual = _JAPAN if _JAPAN.holds(*place) else View.around(*place, 500)
    return mapview.stored(VIEW) or (fitted if choice.quake else usual)


def move(_: View, place: tuple[float, float]) -> None:
    for key, value in zip(("map.lat", "map.lon"), _numbers(RingSource(*place, 0)), strict=False):
        controls.store_numbers(key, value)


def _keep_in_view(base: RingSource) -> None:
    """A typed epicentre that falls off the map takes the view with it, at the same zoom."""
    stored = mapview.stored(VIEW)
    (latitude,) = controls.stored_numbers("map.lat", 1) or (base.latitude_deg,)
    (longitude,) = controls.stored_numbers("map.lon", 1) or (base.longitude_deg,)
    if stored and not stored.holds(latitude, longitude):
        mapview.keep(VIEW, View(latitude, longitude, stored.height_deg))
