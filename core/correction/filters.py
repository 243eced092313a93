"""Zero-phase filters whose output starts and ends at rest, so that it integrates without drift."""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..processing import fourier
from ..processing.series import Floats, integrate, taper
from .recipe import Recipe

_TAPER_S = 0.5
_TAPER_SHARE = 0.02
# Lengths in periods of the low corner: of the zeros that stop wrap-around, and of the pads kept.
_ZEROS_CYCLES = 3.0
_KEPT_CYCLES = 0.5
_LONGEST_PAD_SAMPLES = 2_000_000


def butterworth_gain(frequencies_hz: Floats, recipe: Recipe) -> Floats:
    """Of a Butterworth band-pass run forwards and backwards: one half at each corner."""
    order = 2 * recipe.poles
    rising = (frequencies_hz / recipe.high_pass_hz) ** order
    gain = rising / (1 + rising)
    if recipe.low_pass_hz is not None:
        if recipe.low_pass_hz <= recipe.high_pass_hz:
            raise InputError("The low-pass corner must lie above the high-pass corner.")
        gain /= 1 + (frequencies_hz / recipe.low_pass_hz) ** order
    return gain


def smac_response(frequencies_hz: Floats, recipe: Recipe) -> NDArray[np.complex128]:
    """H = 1/(1 − r² + 2ihr). The damper's air as a spring makes h into h/(1 + if/f_air)."""
    stiffening = 1j * frequencies_hz / recipe.air_spring_hz if recipe.air_spring_hz else 0
    damping = recipe.instrument_damping / (1 + stiffening)
    return 1 / fourier.pendulum(frequencies_hz, recipe.instrument_period_s, damping)


def band_corners_hz(recipe: Recipe, dt_s: float) -> list[float]:
    """f_ll, f_lu, f_ul and f_uu, the upper two held below the Nyquist frequency."""
    if not recipe.f_ll_hz < recipe.f_lu_hz < recipe.f_ul_hz < recipe.f_uu_hz:
        raise InputError("The band's corners must rise: f_ll < f_lu < f_ul < f_uu.")
    nyquist_hz = 0.5 / dt_s
    f_ul_hz, f_uu_hz = min(recipe.f_ul_hz, 0.8 * nyquist_hz), min(recipe.f_uu_hz, 0.98 * nyquist_hz)
    if f_ul_hz <= recipe.f_lu_hz:
        raise InputError(f"A record sampled at {1 / dt_s:g} Hz holds nothing in this band.")
    return [recipe.f_ll_hz, recipe.f_lu_hz, f_ul_hz, f_uu_hz]


def kawashima_gain(frequencies_hz: Floats, recipe: Recipe, dt_s: float) -> NDArray[np.complex128]:
    """Eq. 16: a trapezoid over the instrument's response."""
    band = np.interp(frequencies_hz, band_corners_hz(recipe, dt_s), [0, 1, 1, 0])
    return band / smac_response(frequencies_hz, recipe)


def pad_samples(corner_hz: float, dt_s: float) -> int:
    """How many samples a filtered record gains at each end."""
    if _ZEROS_CYCLES / corner_hz / dt_s > _LONGEST_PAD_SAMPLES:
        raise InputError(f"A corner of {corner_hz:g} Hz is too low for a step of {dt_s:g} s.")
    return max(8, round(_KEPT_CYCLES / corner_hz / dt_s))


def filter_to_rest(acc_gal: Floats, dt_s: float, gain: fourier.Gain, corner_hz: float) -> Floats:
    """Remove the offset, taper, pad with zeros and filter. A short pad stays at each end."""
    pad = pad_samples(corner_hz, dt_s)
    edge = int(min(_TAPER_S / dt_s, _TAPER_SHARE * acc_gal.size))
    window = taper(acc_gal.size, edge, edge)
    tapered = (acc_gal - np.average(acc_gal, weights=window)) * window
    length = fourier.padded_length(acc_gal.size + 2 * pad * _ZEROS_CYCLES / _KEPT_CYCLES)
    return with_pads(fourier.filtered(tapered, dt_s, gain, length), acc_gal.size, pad, dt_s)


def with_pads(periodic_gal: Floats, count: int, pad: int, dt_s: float) -> Floats:
    """Cut the first `count` samples, and `pad` more on each side, out of a circular transform.

    A zero-phase filter moves the ground before the record starts. Cutting that off would leave
    a velocity that integrates to a drift. So each pad takes a small pulse: the first brings the
    ground from rest to the transform's own velocity and displacement, and the last back to rest.
    """
    looped = np.roll(periodic_gal, pad)
    velocity = integrate(looped, dt_s)
    velocity -= velocity.mean()
    displacement = integrate(velocity, dt_s)
    displacement -= displacement.mean()
    kept = looped[: count + 2 * pad].copy()
    kept[:pad] *= taper(pad, pad // 2, 0)
    kept[-pad:] *= taper(pad, 0, pad // 2)
    _steer(kept[: pad + 1], pad, dt_s, (velocity[pad], displacement[pad]))
    _steer(kept, pad, dt_s, (0.0, 0.0))
    return kept


def end_state(acc_gal: Floats, dt_s: float) -> Floats:
    """The last velocity and displacement of each row, from rest, along a new first axis."""
    velocity = integrate(acc_gal, dt_s)
    return np.array([velocity[..., -1], np.trapezoid(velocity, dx=dt_s)])


def _steer(acc_gal: Floats, span: int, dt_s: float, target: tuple[float, float]) -> None:
    """Add a smooth pulse to the last `span` samples so that the motion ends in a given state."""
    phase = np.linspace(0, np.pi, span)
    pulses = np.sin(phase) ** 2 * np.array([np.ones(span), np.cos(phase)])
    shortfall = np.array(target) - end_state(acc_gal, dt_s)
    acc_gal[-span:] += np.linalg.solve(end_state(pulses, dt_s), shortfall) @ pulses
