"""Where the earthquake is, and which part of the globe the map shows."""

import numpy as np
import streamlit as st

from core.geo.geodesy import near_longitude
from core.geo.mercator import View
from core.trigger.focus import KNOWN_EARTHQUAKES, Focus
from pages.common import controls, library, mapview, state

_DEFAULT = KNOWN_EARTHQUAKES["kobe"][1]
_JAPAN = View(35.0, 136.0, 12.0)
_BOUNDS = {"map.lat": (-85, 85), "map.lon": (-180, 180), "map.m": (3, 9.5), "map.depth": (0, 700)}


def _place(*values: float) -> None:
    """Set the latitude and longitude, and then the magnitude and depth if they are given."""
    for index, (value, (key, bounds)) in enumerate(zip(values, _BOUNDS.items(), strict=False)):
        wrapped = float(near_longitude(value, 0)) if index == 1 else value
        controls.store_numbers(key, round(float(np.clip(wrapped, *bounds)), 4))


def _loaded_events() -> dict[str, tuple[str, Focus, str]]:
    """The library's events that have a place: a label, the source, and the event's own name."""
    found: dict[str, tuple[str, Focus, str]] = {}
    for record in library.records().values():
        event = record.event
        if event.latitude_deg is None or event.longitude_deg is None or event.magnitude is None:
            continue
        focus = Focus(event.latitude_deg, event.longitude_deg, event.magnitude, event.depth_km or 0)
        label = f"{event.label} ({'loaded' if record.origin == 'recorded' else record.origin})"
        found.setdefault(event.label, (label, focus, event.label))
    return {f"event-{index}": entry for index, entry in enumerate(found.values())}


def choose() -> tuple[Focus, str | None]:
    """The earthquake, and the name of the loaded event that lies at that place, if one does."""
    known = {slug: (label, focus, None) for slug, (label, focus) in KNOWN_EARTHQUAKES.items()}
    offered: dict[str, tuple[str, Focus, str | None]] = {**_loaded_events(), **known}
    menu = st.container()
    left, right = st.columns(2, gap="xsmall")
    with left:
        latitude = controls.number(
            "map.lat",
            "Latitude (°N)",
            _DEFAULT.latitude_deg,
            *_BOUNDS["map.lat"],
            0.1,
            then=_follow,
        )
    with right:
        longitude = controls.number(
            "map.lon",
            "Longitude (°E)",
            _DEFAULT.longitude_deg,
            *_BOUNDS["map.lon"],
            0.1,
            then=_follow,
        )
    magnitude = controls.slider(
        "map.m", "JMA magnitude", _DEFAULT.magnitude, *_BOUNDS["map.m"], 0.1
    )
    depth_km = controls.number(
        "map.depth", "Focal depth (km)", _DEFAULT.depth_km, *_BOUNDS["map.depth"], 5
    )

    def pick(slug: str | None) -> None:
        if slug is not None and slug in offered:
            _, focus, event = offered[slug]
            _place(focus.latitude_deg, focus.longitude_deg, focus.magnitude, focus.depth_km)
            state.put("map.view", None)
            if event is not None:
                state.put("map.stations", "library")
                st.session_state.fit_map = True

    def gap(slug: str) -> tuple[bool, float]:
        focus = offered[slug][1]
        apart = abs(focus.latitude_deg - latitude) + abs(
            float(near_longitude(focus.longitude_deg, longitude)) - longitude
        )
        return apart > 3e-4, abs(focus.magnitude - magnitude)

    nearest = min(offered, key=gap)
    current = None if gap(nearest)[0] else nearest
    with menu:
        options = {"typed": "Clicked or typed"} | {
            slug: entry[0] for slug, entry in offered.items()
        }
        controls.choice(controls.Binding("map.focus", current, pick), "Earthquake", options)
    event = offered[current][2] if current else None
    return Focus(latitude, longitude, magnitude, depth_km), event


def view(focus: Focus) -> View:
    if stored := mapview.stored("map.view"):
        return stored
    place = focus.latitude_deg, focus.longitude_deg
    return _JAPAN if _JAPAN.holds(*place) else View.around(*place, 500)


def on_click(_: View, place: tuple[float, float]) -> None:
    _place(*place)


def _follow() -> None:
    """A typed epicentre that falls off the map takes the view with it, at the same zoom."""
    stored = mapview.stored("map.view")
    (latitude,) = controls.stored_numbers("map.lat", 1) or (_DEFAULT.latitude_deg,)
    (longitude,) = controls.stored_numbers("map.lon", 1) or (_DEFAULT.longitude_deg,)
    if stored and not stored.holds(latitude, longitude):
        mapview.keep("map.view", View(latitude, longitude, stored.height_deg))
