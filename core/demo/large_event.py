"""An invented M 7.4 inland earthquake with a fault, 60 stations and a borehole.

Each patch of the fault sends a burst of noise as the rupture reaches it, and the sum is given the
spectrum of `catalogue`'s source at the patches' mean distance. No attenuation law goes into it.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..geo import geodesy
from ..model.event import Event
from ..model.fault import Fault, Rectangle
from ..model.message import msg
from ..model.record import Component, Record
from ..model.station import Station
from ..processing.series import Floats
from . import catalogue
from .places import cities

NAME = "Nobi plain M7.4"
PREFIX = EVENT_ID = "sim-large"
# The borehole's sensor lies at the foot of one uniform layer, whose first peak is Vs/4H.
LAYER_M, LAYER_VS_M_S = 60.0, 300.0
_LAYER_DAMPING = 0.05
_MAGNITUDE, _STRESS_BAR = 7.4, 110.0
_PLANE = Rectangle(35.78, 136.42, 1.0, 143.0, 70.0, 72.0, 17.0)
_PATCHES_ALONG, _PATCHES_DOWN, _FIRST_PATCH = 12, 2, 13
_RUPTURE_KM_S = 2.7
_STATIONS, _BOREHOLE_STATION = 60, 3
_DT_S, _SAMPLES, _LEAD_S = 0.01, 9000, 4.0
_SEED = 1891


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
    middle = fault.corners[0, :, :2].mean(axis=0)
    reach_km = geodesy.distance_azimuth(*middle, places.latitude_deg, places.longitude_deg)[0]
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


def _on_rock(site: Station, patches: Floats, rng: np.random.Generator) -> NDArray[np.complex128]:
    """The spectra of north, east and up on an outcrop."""
    paths_km = _apart_km(patches, site.latitude_deg or 0, site.longitude_deg or 0, 0)
    broken_s = _apart_km(patches, *patches[_FIRST_PATCH]) / _RUPTURE_KM_S
    first_s = paths_km[_FIRST_PATCH] / catalogue.COMPRESSION_KM_S - _LEAD_S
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
    rock, _ = catalogue.fourier_amplitude_gal_s(f, _MAGNITUDE, _STRESS_BAR, mean_km, size_km=6.0)
    return noise * rock * np.array([[1], [1], [0.45]]) * np.exp(rng.normal(0, 0.2))


def _layer(period_s: float) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """What one layer makes of an outcrop's three components: at its surface, and at its foot."""
    periods_s = period_s * np.array([[1], [1], [1 / 4]])
    phase = np.pi / 2 * fft.rfftfreq(_SAMPLES, _DT_S) * periods_s / (1 + 1j * _LAYER_DAMPING)
    surface = 1 / (np.cos(phase) + 0.3j * np.sin(phase))
    return surface, surface * np.cos(phase)


def _record(
    key: str, name: str, spectra: NDArray[np.complex128], site: Station, event: Event
) -> Record:
    north, east, up = fft.irfft(spectra, _SAMPLES) / _DT_S
    return Record(
        f"{PREFIX}-{key}",
        name,
        _DT_S,
        Component(north, 0),
        Component(east, 90),
        Component(up),
        site,
        event,
        origin="simulated",
        history=(msg("Simulated: an invented event, by bursts of noise from a spreading rupture"),),
    )


@cache
def records() -> tuple[Record, ...]:
    """The stations from the fault outwards, and last the one borehole sensor."""
    fault, patches = Fault.of([_PLANE], msg("simulated")), _patches()
    latitude, longitude, depth_km = patches[_FIRST_PATCH].round(2).tolist()
    event = Event(
        NAME, _MAGNITUDE, latitude, longitude, round(depth_km), None, "Mw", EVENT_ID, fault
    )
    found, below = [], []
    for number, site in enumerate(_sites(fault), 1):
        rng = np.random.default_rng([_SEED, number])
        rock, period_s = _on_rock(site, patches, rng), float(np.exp(rng.uniform(-1.9, 0.3)))
        has_borehole = number == _BOREHOLE_STATION
        surface, foot = _layer(4 * LAYER_M / LAYER_VS_M_S if has_borehole else period_s)
        found.append(_record(str(number), site.name, rock * surface, site, event))
        if has_borehole:
            sensor = Station(site.code, site.name, site.latitude_deg, site.longitude_deg, LAYER_M)
            name = f"{site.name} borehole"
            below.append(_record(f"{number}-borehole", name, rock * foot, sensor, event))
    return (*found, *below)
