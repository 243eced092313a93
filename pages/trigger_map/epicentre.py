"""Where the earthquake is, and which part of the globe the map shows."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import streamlit as st

from core.geo.geodesy import near_longitude
from core.geo.mercator import View
from core.model.message import msg
from core.trigger.focus import KNOWN_EARTHQUAKES, Focus
from pages.pickers import events
from pages.state import view
from pages.ui import controls, mapview

VIEW = "map.view"
_KOBE = KNOWN_EARTHQUAKES["kobe"][1]
_JAPAN = View(35.0, 136.0, 12.0)
_BOUNDS = {"map.lat": (-85, 85), "map.lon": (-180, 180), "map.m": (3, 9.5), "map.depth": (0, 700)}
_SAME_PLACE_DEG = 3e-4


class Choice(NamedTuple):
    focus: Focus
    # The library's event at that place, and whether the page is simply following it.
    event_id: str | None
    following: bool


def _numbers(focus: Focus) -> list[float]:
    """The four settings that describe a focus, within their bounds."""
    longitude_deg = float(near_longitude(focus.longitude_deg, 0))
    values = focus.latitude_deg, longitude_deg, focus.magnitude, focus.depth_km
    bounded = zip(values, _BOUNDS.values(), strict=True)
    return [round(float(np.clip(value, *bounds)), 4) for value, bounds in bounded]


def _pin(focus: Focus) -> None:
    for key, value in zip(_BOUNDS, _numbers(focus), strict=True):
        controls.store_numbers(key, value)


def _loaded() -> dict[str, tuple[str, Focus]]:
    quakes = events.earthquakes().values()
    return {one.id: (one.title, focus) for one in quakes if (focus := Focus.of(one.event))}


def _followed(loaded: dict[str, tuple[str, Focus]], needs_observations: bool) -> str | None:
    """A link that states any of the four numbers takes the others from Kobe, as it always has."""
    if any(view.get(key) is not None for key in _BOUNDS):
        return None
    if (quake := events.followed()) and quake.id in loaded:
        return quake.id
    return next(iter(loaded), None) if needs_observations and not view.get("map.stations") else None


def _typed(base: Focus, following: bool) -> list[float]:
    def binding(key: str) -> controls.Binding:
        def store(text: str | None) -> None:
            if following:
                _leave(base)
            view.put(key, text)
            if key in ("map.lat", "map.lon"):
                _keep_in_view()

        return controls.Binding(key, view.get(key), store)

    latitude, longitude, magnitude, depth_km = (
        (binding(key), label, default, *bounds)
        for (key, bounds), default, label in zip(
            _BOUNDS.items(),
            _numbers(base),
            (
                msg("Latitude (°N)"),
                msg("Longitude (°E)"),
                msg("Magnitude"),
                msg("Focal depth (km)"),
            ),
            strict=True,
        )
    )
    place = []
    for column, arguments in zip(st.columns(2, gap="xsmall"), (latitude, longitude), strict=True):
        with column:
            place.append(controls.number(*arguments, 0.1))
    return [*place, controls.slider(*magnitude, 0.1), controls.number(*depth_km, 5)]


def _leave(followed: Focus) -> None:
    """Stop following an event, keeping all that it had set."""
    _pin(followed)
    view.put("map.stations", view.get("map.stations") or "library")


def choose(*, needs_observations: bool) -> Choice:
    loaded = _loaded()
    offered = {**loaded, **KNOWN_EARTHQUAKES}
    followed = _followed(loaded, needs_observations)
    menu = st.container()
    latitude, longitude, magnitude, depth_km = _typed(
        loaded[followed][1] if followed else _KOBE, bool(followed)
    )

    def pick(slug: str | None) -> None:
        if slug in loaded:
            events.follow(slug)
            view.put("map.stations", None)
        elif slug in offered:
            _pin(offered[slug][1])
            view.put(VIEW, None)

    def gap(slug: str) -> tuple[bool, bool, float]:
        north, east, size, _ = _numbers(offered[slug][1])
        elsewhere = abs(north - latitude) + abs(east - longitude) > _SAME_PLACE_DEG
        return elsewhere, slug != followed, abs(size - magnitude)

    nearest = min(offered, key=gap)
    current = None if gap(nearest)[0] else nearest
    with menu:
        options = {"typed": msg("Clicked or typed"), **{k: one[0] for k, one in offered.items()}}
        controls.choice(controls.Binding("map.quake", current, pick), msg("Earthquake"), options)
    focus = Focus(latitude, longitude, magnitude, depth_km)
    if current:
        known = offered[current][1]
        # A magnitude that the user has moved is the JMA magnitude that the lines ask for.
        scale = known.magnitude_scale if known.magnitude == magnitude else "Mj"
        focus = replace(focus, magnitude_scale=scale, fault=known.fault)
    return Choice(focus, current if current in loaded else None, bool(followed))


def map_view(choice: Choice, fitted: View) -> View:
    place = choice.focus.latitude_deg, choice.focus.longitude_deg
    usual = _JAPAN if _JAPAN.holds(*place) else View.around(*place, 500)
    return mapview.stored(VIEW) or (fitted if choice.event_id else usual)


def move(choice: Choice, _: View, place: tuple[float, float]) -> None:
    if choice.following:
        _leave(choice.focus)
    for key, value in zip(("map.lat", "map.lon"), _numbers(Focus(*place, 0)), strict=False):
        controls.store_numbers(key, value)


def _keep_in_view() -> None:
    """A typed epicentre that falls off the map takes the view with it, at the same zoom."""
    stored = mapview.stored(VIEW)
    (latitude,) = controls.stored_numbers("map.lat", 1) or (_KOBE.latitude_deg,)
    (longitude,) = controls.stored_numbers("map.lon", 1) or (_KOBE.longitude_deg,)
    if stored and not stored.holds(latitude, longitude):
        mapview.keep(VIEW, View(latitude, longitude, stored.height_deg))
