"""An invented Japanese catalogue at real places, by the stochastic point-source method.

Windowed noise is given the spectrum of an ω² source, spread and damped along its path and
amplified by one soil layer. No attenuation law of Yure's goes into it.
"""

from functools import cache

import numpy as np
from scipy import fft

from ..geo import geodesy
from ..model.event import Event
from ..model.message import msg
from ..model.record import Component, Record
from ..model.station import Station
from ..processing import fourier
from ..processing.series import Floats, along
from .places import cities

_EVENTS = {
    "nagano": Event(msg("Nagano M5.0"), 5.0, 36.58, 138.14, 8, magnitude_scale="Mj"),
    "wakayama": Event(msg("Wakayama M5.4"), 5.4, 34.25, 135.27, 9, magnitude_scale="Mj"),
    "chiba": Event(msg("Chiba deep M5.7"), 5.7, 35.66, 140.06, 70, magnitude_scale="Mj"),
    "tokyo": Event(msg("Tokyo deep M6.0"), 6.0, 35.72, 139.68, 55, magnitude_scale="Mj"),
    "shizuoka": Event(msg("Shizuoka M6.3"), 6.3, 35.02, 138.45, 18, magnitude_scale="Mj"),
    "kumamoto": Event(msg("Kumamoto M6.6"), 6.6, 32.78, 130.80, 12, magnitude_scale="Mj"),
    "niigata": Event(msg("Niigata M6.9"), 6.9, 37.32, 138.88, 14, magnitude_scale="Mj"),
    "hyuga": Event(msg("Hyuga-nada M7.2"), 7.2, 32.10, 132.20, 30, magnitude_scale="Mj"),
    "miyagi": Event(msg("Miyagi-oki M7.5"), 7.5, 38.20, 142.00, 40, magnitude_scale="Mj"),
}
# Each event is recorded at the places nearest to three fixed distances, and to five more that
# reach further for larger events.
_NEAR_KM = (6, 12, 17)
_FAR_KM_AT_M5 = 70
_SEED = 1982
_DT_S = 0.01
_LEAD_S = 4.0
SHEAR_KM_S, COMPRESSION_KM_S, _DENSITY_G_CM3 = 3.5, 6.0, 2.7
_NOISE_GAL = 0.003


def fourier_amplitude_gal_s(
    f: Floats, magnitude: float, stress_bar: float, hypocentral_km: float, size_km: float = 0.0
) -> tuple[Floats, float]:
    """One horizontal's amplitude on rock, and the source's corner frequency."""
    moment_dyne_cm = 10 ** (1.5 * magnitude + 16.05)
    corner_hz = 4.9e6 * SHEAR_KM_S * (stress_bar / moment_dyne_cm) ** (1 / 3)
    # Radiation pattern, free surface and the split into two horizontals.
    constant = 0.55 * 2 * 0.707 / (4 * np.pi * _DENSITY_G_CM3 * SHEAR_KM_S**3) * 1e-20
    source = constant * moment_dyne_cm * (2 * np.pi * f) ** 2 / (1 + (f / corner_hz) ** 2)
    # A fault has a size, which keeps the nearest motions finite.
    path_km = np.hypot(hypocentral_km, size_km or 10 ** (0.43 * magnitude - 1.72))
    spreading = 1 / path_km if path_km < 80 else 1 / np.sqrt(80 * path_km)
    damping = np.exp(-np.pi * f**0.3 * path_km / (150 * SHEAR_KM_S) - np.pi * 0.035 * f)
    crust = 1 + 1.5 * f / (f + 1)
    return source * spreading * damping * crust, corner_hz


def soil_gain(f: Floats, period_s: float) -> Floats:
    """One damped layer over stiffer rock."""
    phase = np.pi / 2 * f * period_s / (1 + 0.04j)
    return np.abs(1 / (np.cos(phase) + 0.35j * np.sin(phase)))


def burst_envelope(times_s: Floats, start_s: float, duration_s: float) -> Floats:
    """Saragoni and Hart's shape: a peak at 0.4 durations, and 5 % of it left after two."""
    x = np.maximum(times_s - start_s, 0) / (0.4 * duration_s)
    return (x * np.exp(1 - x)) ** 1.25


def _simulate(
    event: Event, epicentral_km: float, stress_bar: float, rng: np.random.Generator
) -> Floats:
    """North, east and up in gal."""
    assert event.magnitude is not None and event.depth_km is not None
    hypocentral_km = float(np.hypot(epicentral_km, event.depth_km))
    _, corner_hz = fourier_amplitude_gal_s(np.ones(1), event.magnitude, stress_bar, hypocentral_km)
    duration_s = 1 / corner_hz + 0.05 * hypocentral_km + 1.5
    s_start_s = _LEAD_S + hypocentral_km * (1 / SHEAR_KM_S - 1 / COMPRESSION_KM_S)
    count = fourier.padded_length((s_start_s + 2.2 * duration_s + 4) / _DT_S)
    times, f = np.arange(count, dtype=float) * _DT_S, fft.rfftfreq(count, _DT_S)
    rock, _ = fourier_amplitude_gal_s(f, event.magnitude, stress_bar, hypocentral_km)
    # Deep events here lie under the soft Kanto plain.
    site_period_s = rng.uniform(0.55, 0.9) if event.depth_km >= 50 else rng.uniform(0.12, 0.5)
    site = [soil_gain(f, period) for period in (site_period_s, site_period_s, site_period_s / 3)]
    s_wave = burst_envelope(times, s_start_s, duration_s)
    p_wave = burst_envelope(times, _LEAD_S, 0.5 * (duration_s + s_start_s - _LEAD_S))
    windows = np.array([s_wave + 0.12 * p_wave, s_wave + 0.12 * p_wave, s_wave + 0.6 * p_wave])
    noise = fft.rfft(rng.standard_normal((3, count)) * windows)
    noise /= np.sqrt((np.abs(noise) ** 2).mean(axis=1, keepdims=True))
    polarity = rng.uniform(1.0, 1.25)
    shares = np.array([[polarity], [1 / polarity], [0.45]]) * np.exp(rng.normal(0, 0.25))
    major, minor, up = fft.irfft(noise * rock * site * shares, count) / _DT_S
    turn_deg, pair = rng.uniform(0, 180), np.array([major, minor])
    motion = np.array([along(pair, turn_deg), along(pair, turn_deg + 90), up])
    return motion + rng.normal(0, _NOISE_GAL, motion.shape)


@cache
def simulated_records() -> tuple[Record, ...]:
    places, records = cities(), []
    for number, (slug, event) in enumerate(_EVENTS.items()):
        rng = np.random.default_rng([_SEED, number])
        stress_bar = (200 if (event.depth_km or 0) >= 30 else 80) * np.exp(rng.normal(0, 0.25))
        ends = (
            event.latitude_deg or 0,
            event.longitude_deg or 0,
            places.latitude_deg,
            places.longitude_deg,
        )
        distances_km = geodesy.distance_azimuth(*ends)[0]
        chosen: list[int] = []
        farthest_km = _FAR_KM_AT_M5 * 1.85 ** ((event.magnitude or 5) - 5)
        for wanted_km in (*_NEAR_KM, *np.geomspace(28, farthest_km, 5)):
            # Offshore there is nothing near, so the stations spread outwards from the coast.
            wanted_km = max(wanted_km, distances_km.min() * (1 + 0.2 * len(chosen)))
            gaps = np.abs(distances_km - wanted_km)
            gaps[chosen] = np.inf
            chosen.append(int(gaps.argmin()))
        for order, place in enumerate(chosen):
            north, east, up = _simulate(event, distances_km[place], stress_bar, rng)
            name = places.names[place]
            station = Station(
                "", name, float(places.latitude_deg[place]), float(places.longitude_deg[place]), 0.0
            )
            records.append(
                Record(
                    f"sim-{slug}-{order + 1}",
                    name,
                    _DT_S,
                    Component(north, 0),
                    Component(east, 90),
                    Component(up),
                    station,
                    event,
                    origin="simulated",
                    history=(
                        msg(
                            "Simulated: an invented event, by a stochastic point source of "
                            "{stress:.0f} bar",
                            stress=stress_bar,
                        ),
                    ),
                )
            )
    return tuple(records)
