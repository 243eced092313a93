"""Zero-phase filters whose output starts and ends at rest, so that it integrates without drift."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.message import msg
from ..processing import fourier
from ..processing.series import Floats, integrate, peak, ramp, taper
from .recipe import Recipe

_TAPER_S = 0.5
_TAPER_SHARE = 0.02
# An end that reaches this share of the peak is the shaking itself, which a taper would cut.
_LIVE_SHARE = 0.25
# Lengths in periods of the low corner: of the zeros that stop wrap-around, and of the pads kept.
_ZEROS_CYCLES = 3.0
_KEPT_CYCLES = 0.5
_LONGEST_PAD_SAMPLES = 2_000_000


def butterworth_gain(frequencies_hz: Floats, recipe: Recipe) -> Floats:
    """The gain of a Butterworth band-pass run forwards and backwards: 1/2 at each corner."""
    rising = ((frequencies_hz / recipe.high_pass_hz) ** 2) ** recipe.poles
    gain = rising / (1 + rising)
    if recipe.low_pass_hz is not None:
        if recipe.low_pass_hz <= recipe.high_pass_hz:
            raise InputError(msg("The low-pass corner must lie above the high-pass corner."))
        gain /= 1 + ((frequencies_hz / recipe.low_pass_hz) ** 2) ** recipe.poles
    return gain


def smac_response(frequencies_hz: Floats, recipe: Recipe) -> NDArray[np.complex128]:
    """H = 1/(1 − r² + 2ihr). The damper's air as a spring makes h into h/(1 + if/f_air)."""
    stiffening = 1j * frequencies_hz / recipe.air_spring_hz if recipe.air_spring_hz else 0
    damping = recipe.instrument_damping / (1 + stiffening)
    return 1 / fourier.pendulum(frequencies_hz, recipe.instrument_period_s, damping)


def band_corners_hz(recipe: Recipe, dt_s: float) -> list[float]:
    """f_ll, f_lu, f_ul and f_uu, the upper two held below the Nyquist frequency."""
    if not recipe.f_ll_hz < recipe.f_lu_hz < recipe.f_ul_hz < recipe.f_uu_hz:
        raise InputError(msg("The band's corners must rise: f_ll < f_lu < f_ul < f_uu."))
    nyquist_hz = 0.5 / dt_s
    f_ul_hz, f_uu_hz = min(recipe.f_ul_hz, 0.8 * nyquist_hz), min(recipe.f_uu_hz, 0.98 * nyquist_hz)
    if f_ul_hz <= recipe.f_lu_hz:
        raise InputError(
            msg("A record sampled at {rate_hz:g} Hz holds nothing in this band.", rate_hz=1 / dt_s)
        )
    return [recipe.f_ll_hz, recipe.f_lu_hz, f_ul_hz, f_uu_hz]


def kawashima_gain(frequencies_hz: Floats, recipe: Recipe, dt_s: float) -> NDArray[np.complex128]:
    """Eq. 16: a trapezoid over the instrument's response."""
    band = np.interp(frequencies_hz, band_corners_hz(recipe, dt_s), [0, 1, 1, 0])
    return band / smac_response(frequencies_hz, recipe)


def pad_samples(corner_hz: float, dt_s: float) -> int:
    """How many samples a filtered record gains at each end."""
    if _ZEROS_CYCLES / corner_hz / dt_s > _LONGEST_PAD_SAMPLES:
        raise InputError(
            msg(
                "A corner of {corner_hz:g} Hz is too low for a step of {dt_s:g} s.",
                corner_hz=corner_hz,
                dt_s=dt_s,
            )
        )
    return max(8, round(_KEPT_CYCLES / corner_hz / dt_s))


def tapered_samples(acc_gal: Floats, dt_s: float) -> tuple[int, int]:
    """How many samples to taper at the start and at the end: none where the shaking reaches it."""
    edge = max(int(min(_TAPER_S / dt_s, _TAPER_SHARE * acc_gal.size)), 1)
    mean = acc_gal.mean()
    live_gal = _LIVE_SHARE * max(acc_gal.max() - mean, mean - acc_gal.min())
    start, end = (peak(part - mean) > live_gal for part in (acc_gal[:edge], acc_gal[-edge:]))
    return 0 if start else edge, 0 if end else edge


def filter_to_rest(acc_gal: Floats, dt_s: float, gain: fourier.Gain, corner_hz: float) -> Floats:
    """Remove the offset, taper quiet ends, pad with zeros and filter. A short pad stays at each.

    `acc_gal` is one series, or several as rows.
    """
    count, pad = acc_gal.shape[-1], pad_samples(corner_hz, dt_s)
    length = fourier.padded_length(count + 2 * pad * _ZEROS_CYCLES / _KEPT_CYCLES)
    tapered = np.array([_centred_and_tapered(row, dt_s) for row in np.atleast_2d(acc_gal)])
    rows = [
        with_pads(row, count, pad, dt_s) for row in fourier.filtered(tapered, dt_s, gain, length)
    ]
    return np.array(rows) if acc_gal.ndim > 1 else rows[0]


def _centred_and_tapered(acc_gal: Floats, dt_s: float) -> Floats:
    window = taper(acc_gal.size, *tapered_samples(acc_gal, dt_s))
    return (acc_gal - (acc_gal * window).sum() / window.sum()) * window


def with_pads(periodic_gal: Floats, count: int, pad: int, dt_s: float) -> Floats:
    """Cut the first `count` samples, and `pad` more on each side, out of a circular transform.

    A zero-phase filter moves the ground before the record starts. Cutting that off would leave
    a velocity that integrates to a drift. So each pad takes a small pulse: the first brings the
    ground from rest to the transform's own velocity and displacement, and the last back to rest.
    """
    kept, half = np.concatenate([periodic_gal[-pad:], periodic_gal[: count + pad]]), pad // 2
    edge = ramp(half)
    kept[:half] *= edge
    kept[-half:] *= edge[::-1]
    first, last = _periodic_states(periodic_gal, dt_s, count - 1)
    _add_pulse(kept[1 : pad + 1], dt_s, first - end_state(kept[: pad + 1], dt_s))
    # Between the pads the motion is the transform's own, so it need not be integrated.
    last[1] += last[0] * pad * dt_s
    _add_pulse(kept[-pad:], dt_s, -last - end_state(kept[-pad - 1 :], dt_s))
    return kept


def _periodic_states(periodic_gal: Floats, dt_s: float, index: int) -> list[Floats]:
    """Velocity and displacement at sample 0 and at another, of a periodic motion with no mean.

    These are the trapezoid rule's sums in closed form, over the samples that follow each.
    """
    ahead = np.arange(periodic_gal.size, dtype=float)
    sawtooth = ahead * (1 / ahead.size)
    weights = sawtooth, ahead * (1 - sawtooth)
    states = []
    for series in (periodic_gal, np.roll(periodic_gal, -index)):
        once, twice = (np.einsum("i,i", series, weight) for weight in weights)
        states.append(
            np.array([(once + series[0] / 2) * dt_s, (twice / 2 + series[0] / 4) * dt_s**2])
        )
    return states


def end_state(acc_gal: Floats, dt_s: float) -> Floats:
    """The last velocity and displacement of each row, from rest, along a new first axis."""
    velocity = integrate(acc_gal, dt_s)
    return np.array([velocity[..., -1], np.trapezoid(velocity, dx=dt_s)])


def _add_pulse(pad_gal: Floats, dt_s: float, change: Floats) -> None:
    """Add a smooth pulse that changes the last velocity and displacement by so much."""
    pad_gal += change @ _unit_pulses(pad_gal.size, dt_s)


@lru_cache(maxsize=4)
def _unit_pulses(count: int, dt_s: float) -> Floats:
    """Two pulses: one adds 1 cm/s to the last velocity alone, and one 1 cm to the displacement."""
    phase = np.linspace(0, np.pi, count)
    pulses = np.sin(phase) ** 2 * np.array([np.ones(count), np.cos(phase)])
    return np.linalg.inv(end_state(pulses, dt_s)).T @ pulses
