"""An invented M 7.4 inland earthquake with a fault, 60 stations and a borehole.

Each patch of the fault sends a burst of noise as the rupture reaches it, and the sum is given the
spectrum of `catalogue`'s source at the patches' mean distance. No attenuation law goes into it.
"""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..geo import geodesy
from ..io.header import JST
from ..model.event import Event
from ..model.fault import Fault, Rectangle
from ..model.message import msg
from ..model.record import Component, Record
from ..model.station import Station
from ..processing.series import Floats
from . import catalogue
from .places import cities

PREFIX = EVENT_ID = "sim-large"
# The borehole's sensor lies at the foot of one uniform layer, whose first peak is Vs/4H.
BOREHOLE_STATION, LAYER_M, LAYER_VS_M_S = "SIM003", 60.0, 300.0
_LAYER_DAMPING = 0.05
_MAGNITUDE, _STRESS_BAR = 7.4, 110.0
NAME = msg("Nobi plain M{magnitude}", magnitude=_MAGNITUDE)
_PLANE = Rectangle(35.78, 136.42, 1.0, 143.0, 70.0, 72.0, 17.0)
_PATCHES_ALONG, _PATCHES_DOWN, _FIRST_PATCH = 12, 2, 13
_RUPTURE_KM_S = 2.7
_STATIONS = 60
_DT_S, _SAMPLES, _LEAD_S = 0.01, 9000, 4.0
_SEED = 1891
_HISTORY = msg("Simulated: an invented event, by bursts of noise from a spreading rupture")
_ORIGIN = datetime(2000, 1, 1, 9, 0, 5, tzinfo=JST)
# The magnitude and patch of each. Only the borehole's station records them.
_AFTERSHOCKS = ((5.8, 17), (5.4, 20), (5.1, 15))


def _patches() -> Floats:
    """Rows of latitude, longitude and depth at the middle of each patch."""
    start, end, below_end, below_start = np.array(_PLANE.plane)
    along = ((np.arange(_PATCHES_ALONG) + 0.5) / _PATCHES_ALONG)[:, None]
    top, bottom = start + along * (end - start), below_start + along * (below_end - below_start)
    downs = (np.arange(_PATCHES_DOWN) + 0.5) / _PATCHES_DOWN
    return np.vstack([top + down * (bottom - top) for down in downs])


def _apart_km(points: Floats, latitude_deg: float, longitude_deg: float, depth_km: float) -> Floats:
    flat_km = geodesy.distance_azimuth(latitude_deg, longitude_deg, points[:, 0], points[:, 1])[0]
    return np.hypot(flat_km, points[:, 2] - depth_km)


def _sites(fault: Fault) -> list[Station]:
    """Real towns, dense near the fault and thinning outwards."""
    places = cities()
    north, east = fault.corners[0, :, :2].mean(axis=0)
    reach_km = geodesy.distance_azimuth(north, east, places.latitude_deg, places.longitude_deg)[0]
    chosen: list[Floats] = []
    sites = []
    for index in np.argsort(reach_km, kind="stable").tolist():
        place = places.latitude_deg[index], places.longitude_deg[index]
        if chosen and _apart_km(np.array(chosen), *place, 0).min() < 4 + 0.09 * reach_km[index]:
            continue
        chosen.append(np.array([*place, 0.0]))
        code = f"SIM{len(chosen):03d}"
        sites.append(Station(code, places.names[index], float(place[0]), float(place[1]), 0.0))
        if len(sites) == _STATIONS:
            break
    return sites


def _paths_km(site: Station, patches: Floats) -> Floats:
    return _apart_km(patches, site.latitude_deg or 0, site.longitude_deg or 0, 0)


def _start_s(site: Station, event: Event) -> float:
    """When a record starts, after the origin: a little before its first P wave."""
    focus = np.array([[event.latitude_deg, event.longitude_deg, event.depth_km]])
    return round(float(_paths_km(site, focus)[0]) / catalogue.COMPRESSION_KM_S - _LEAD_S, 2)


def _on_rock(
    site: Station, event: Event, patches: Floats, rng: np.random.Generator
) -> NDArray[np.complex128]:
    """The spectra of north, east and up on an outcrop."""
    assert event.epicentre and event.depth_km and event.magnitude
    paths_km, first_s = _paths_km(site, patches), _start_s(site, event)
    broken_s = _apart_km(patches, *event.epicentre, event.depth_km) / _RUPTURE_KM_S
    # Envelopes are smooth, so a tenth of the samples describes them.
    times = np.arange(_SAMPLES, dtype=float) * _DT_S
    coarse = times[::10]

    def envelope(speed_km_s: float) -> Floats:
        starts_s = broken_s + paths_km / speed_km_s - first_s
        bursts = [
            catalogue.burst_envelope(coarse, start_s, 4 + 0.05 * km) / km
            for start_s, km in zip(starts_s, paths_km, strict=True)
        ]
        return np.interp(times, coarse, np.linalg.norm(bursts, axis=0))

    s_wave, p_wave = envelope(catalogue.SHEAR_KM_S), envelope(catalogue.COMPRESSION_KM_S)
    windows = s_wave + np.array([[0.12], [0.12], [0.6]]) * p_wave
    noise = fft.rfft(rng.standard_normal((3, _SAMPLES)) * windows)
    noise /= np.sqrt((np.abs(noise) ** 2).mean(axis=1, keepdims=True))
    mean_km = float(np.mean(paths_km**-2) ** -0.5)
    f = fft.rfftfreq(_SAMPLES, _DT_S)
    rock, _ = catalogue.fourier_amplitude_gal_s(
        f, event.magnitude, _STRESS_BAR, mean_km, size_km=6.0
    )
    return noise * rock * np.array([[1], [1], [0.45]]) * np.exp(rng.normal(0, 0.2))


def _layer(period_s: float) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """What one layer makes of an outcrop's three components: at its surface, and at its foot."""
    periods_s = period_s * np.array([[1], [1], [1 / 4]])
    phase = np.pi / 2 * fft.rfftfreq(_SAMPLES, _DT_S) * periods_s / (1 + 1j * _LAYER_DAMPING)
    surface = 1 / (np.cos(phase) + 0.3j * np.sin(phase))
    return surface, surface * np.cos(phase)


def _recorded(
    key: str, site: Station, event: Event, patches: Floats, rng: np.random.Generator
) -> list[Record]:
    """The record at the surface, and at the borehole's station also the one below it."""
    assert event.origin_time
    rock, period_s = _on_rock(site, event, patches, rng), float(np.exp(rng.uniform(-1.9, 0.3)))
    has_borehole = site.code == BOREHOLE_STATION
    surface, foot = _layer(4 * LAYER_M / LAYER_VS_M_S if has_borehole else period_s)
    sensors = [(key, site.name, site, surface)]
    if has_borehole:
        below = replace(site, sensor_depth_m=LAYER_M)
        # No real site repeats itself exactly from one earthquake to the next.
        knots = np.linspace(0, np.sqrt(foot.shape[1]), 40) ** 2
        foot = foot * np.exp(np.interp(np.arange(foot.shape[1]), knots, rng.normal(0, 0.15, 40)))
        sensors.append(
            (f"{key}-borehole", msg("{station} borehole", station=site.name), below, foot)
        )
    found = []
    for slug, name, station, gain in sensors:
        north, east, up = fft.irfft(rock * gain, _SAMPLES) / _DT_S
        parts = Component(north, 0), Component(east, 90), Component(up)
        start = event.origin_time + timedelta(seconds=_start_s(site, event))
        record = Record(f"{PREFIX}-{slug}", name, _DT_S, *parts, station, event, start)
        found.append(replace(record, origin="simulated", history=(_HISTORY,)))
    return found


def _event(name: str, magnitude: float, patch: Floats, days: int, event_id: str) -> Event:
    latitude, longitude, depth_km = patch.round(2).tolist()
    origin = _ORIGIN + timedelta(days=days)
    return Event(name, magnitude, latitude, longitude, round(depth_km), origin, "Mw", event_id)


@cache
def records() -> tuple[Record, ...]:
    """The main shock's stations from the middle of the fault outwards, then the aftershocks."""
    fault, patches = Fault.of([_PLANE], msg("simulated")), _patches()
    main = replace(_event(NAME, _MAGNITUDE, patches[_FIRST_PATCH], 0, EVENT_ID), fault=fault)
    sites, found = _sites(fault), []
    for number, site in enumerate(sites, 1):
        found += _recorded(str(number), site, main, patches, np.random.default_rng([_SEED, number]))
    site = next(station for station in sites if station.code == BOREHOLE_STATION)
    for day, (magnitude, patch) in enumerate(_AFTERSHOCKS, 1):
        key, rng = f"after-{day}", np.random.default_rng([_SEED, 0, day])
        name = msg("Nobi plain M{magnitude}", magnitude=magnitude)
        event = _event(name, magnitude, patches[patch], day, f"{PREFIX}-{key}")
        found += _recorded(key, site, event, patches[[patch]], rng)
    return tuple(found)
