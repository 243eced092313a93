"""A schematic of the Chiba array, and 12 simulated events whose truth follows Nakamura's table."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from ..coherence import depth
from ..coherence.array import COMPONENTS, ArrayEvent
from ..coherence.layout import Sensor
from ..coherence.model import HIGHEST_HZ, LOWEST_HZ, CoherenceModel
from ..coherence.supports import coherent_spectra, complex_noise
from ..model.message import msg
from ..processing.series import Floats, taper
from .catalogue import soil_gain

EVENTS = 12
DEPTHS_M = (1.0, 10.0, 20.0)
_SEED = 1995
_DT_S, _SAMPLES = 0.02, 1500
_P_START_S, _S_START_S = 2.0, 11.0
_APPARENT_M_S = 2500.0
# The time that a shear wave takes from each depth to the surface; P waves take a third of it.
_TRAVEL_S = {1.0: 0.006, 10.0: 0.05, 20.0: 0.0625}
_BAND_HZ = np.linspace(LOWEST_HZ, HIGHEST_HZ, 96)


@cache
def sensors() -> tuple[Sensor, ...]:
    """A hole at the centre, four at 5 m, four at 15 m, and six out to a triangle of 300 m sides."""
    polar = {"C0": (0.0, 0)}
    polar |= {f"C{k + 1}": (5.0, 90 * k) for k in range(4)}
    polar |= {f"P{k + 1}": (15.0, 45 + 90 * k) for k in range(4)}
    polar |= {f"P{k + 5}": (300 / np.sqrt(12), 60 + 120 * k) for k in range(3)}
    polar |= {f"P{(k + 8) % 10}": (300 / np.sqrt(3), 120 * k) for k in range(3)}
    holes = {
        1.0: list(polar),
        10.0: list(polar)[:12],
        20.0: [name for name in polar if name == "C0" or name.startswith("P")],
    }
    places = {
        name: (r * np.sin(np.radians(a)), r * np.cos(np.radians(a)))
        for name, (r, a) in polar.items()
    }
    return tuple(
        Sensor(name, *places[name], depth_m) for depth_m, names in holes.items() for name in names
    )


def event_name(index: int) -> str:
    return msg("Simulated event {number}", number=index + 1)


@cache
def _draws() -> Floats:
    """For each event: its azimuth, high-frequency decay in s, size, and share of the variation."""
    rng = np.random.default_rng(_SEED)
    shares = np.exp(rng.normal(0, 0.25, EVENTS))
    columns = (
        rng.uniform(0, 360, EVENTS),
        rng.uniform(0.05, 0.1, EVENTS),
        rng.uniform(12, 35, EVENTS),
    )
    return np.column_stack([*columns, shares / shares.mean()])


def _amplitude(f: Floats, index: int, component: str, depth_m: float) -> Floats:
    """The surface's spectrum, less what a standing wave in the soil cancels at this depth.

    It is tilted back to the surface's mean frequency, so that α₀ grows with depth because the
    coherence does, as Nakamura found, and not because the weights have moved.
    """
    slowness = 1 / 3 if component == "vertical" else 1.0

    def at(frequencies_hz: Floats, travel_s: float, tilt_s: float) -> Floats:
        source = frequencies_hz**2 / (frequencies_hz**2 + 0.5**2)
        decay = np.exp((tilt_s - np.pi * _draws()[index, 1]) * frequencies_hz)
        standing = np.cos(2 * np.pi * frequencies_hz * travel_s * slowness / (1 + 0.15j))
        return source * decay * soil_gain(frequencies_hz, 0.25 * slowness) * np.abs(standing)

    def mean_hz(travel_s: float, tilt_s: float) -> float:
        return float(np.average(_BAND_HZ, weights=at(_BAND_HZ, travel_s, tilt_s) ** 2))

    travel_s = _TRAVEL_S[depth_m]
    tilt_s = brentq(lambda tilt: mean_hz(travel_s, tilt) - mean_hz(0, 0), -1, 1)
    beyond_hz = np.maximum(f - HIGHEST_HZ, 0)
    return at(np.minimum(f, HIGHEST_HZ), travel_s, tilt_s) * np.exp(-0.4 * beyond_hz)


def true_scale(index: int, component: str, depth_m: float) -> float:
    """The event's α₀. Its mean over the events is Nakamura's table 3."""
    return float(1 - _draws()[index, 3] * (1 - depth.PAPER[component].at(depth_m)))


def mean_true_scale(component: str, depth_m: float) -> float:
    return float(np.mean([true_scale(index, component, depth_m) for index in range(EVENTS)]))


@cache
def true_model(index: int, component: str, depth_m: float) -> CoherenceModel:
    power = _amplitude(_BAND_HZ, index, component, depth_m) ** 2
    wanted = true_scale(index, component, depth_m)

    def excess(c0_s: float) -> float:
        return CoherenceModel(c0_s).fluctuation_scale(_BAND_HZ, power) - wanted

    return CoherenceModel(c0_s=brentq(excess, 1e-5, 3))


def simulate_event(index: int) -> ArrayEvent:
    azimuth_deg, _, rms_gal, _ = _draws()[index].tolist()
    rng = np.random.default_rng([_SEED, index])
    event = ArrayEvent(event_name(index), _DT_S, sensors(), {}, azimuth_deg)
    positions, f = event.positions_m(), fft.rfftfreq(_SAMPLES, _DT_S)
    holes = list(dict.fromkeys(sensor.name for sensor in sensors()))
    passage = np.exp(-2j * np.pi * f * positions[:, :1] / _APPARENT_M_S)
    motions = {}
    for component in COMPONENTS:
        # Sensors in one hole draw on the same noise, as they stand in the same waves.
        noise = complex_noise(rng, len(holes), f.size)
        spectra = np.empty((len(positions), f.size), dtype=complex)
        for depth_m in DEPTHS_M:
            at = [k for k, sensor in enumerate(sensors()) if sensor.depth_m == depth_m]
            own = noise[[holes.index(sensors()[k].name) for k in at]]
            mixed = coherent_spectra(true_model(index, component, depth_m), positions[at], f, own)
            spectra[at] = mixed * _amplitude(f, index, component, depth_m)
        steady = fft.irfft(spectra * passage, _SAMPLES)
        motions[component] = steady * _envelope(component) * rms_gal / steady[0].std()
    return replace(event, motions=motions)


def _envelope(component: str) -> Floats:
    """Level through each of Nakamura's windows, so that the motion there is steady."""
    times = np.arange(_SAMPLES) * _DT_S
    p_level, s_level = (0.45, 0.4) if component == "vertical" else (0.2, 1.0)
    corners = [_P_START_S - 0.4, _P_START_S, _S_START_S - 0.8, _S_START_S, _S_START_S + 10]
    levels = np.interp(times, corners, [0.003, p_level, p_level, s_level, s_level])
    return levels * np.exp(-np.maximum(times - corners[-1], 0) / 2.5) * taper(_SAMPLES, 0, 50)
