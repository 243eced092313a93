"""Add a velocity pulse to a wave, as Mavroeidis and Papageorgiou (2003) shape it."""

from dataclasses import replace

import numpy as np
from scipy import fft

from ..errors import InputError
from ..measures.pulse import Pulse, in_rows
from ..model.message import msg
from ..processing.series import Floats, arrival_index, integrate, peak
from .misfit import LEAST_CYCLES
from .rest import brought_to_rest, envelope_of
from .sources import DRIFT_HZ, SourceMotion
from .spectrum import ALIGNED_AT

PERIOD_RANGE_S, MAGNITUDE_RANGE = (0.5, 12.0), (5.2, 7.9)
# The sizes that are tried. At 1, a pulse has at least the wave's own PGV and its ∫v² dt.
SIZES = (0.4, 0.6, 0.85, 1.2, 1.7)
# A pulse is clear if Shahi and Baker's indicator is over this, at about the period put in.
_CLEAR_INDICATOR, _PERIOD_TOLERANCE = 3.0, 0.1
# Its centre comes this many of its periods after the start of the shaking.
_DELAY = 0.75


def period_of_magnitude_s(mw: float) -> float:
    """Their log T = −2.9 + 0.5 Mw.

    >>> round(period_of_magnitude_s(7), 2)
    3.98
    """
    return 10 ** (-2.9 + 0.5 * mw)


def _velocity(times_s: Floats, period_s: float) -> Floats:
    """Their pulse with A = 1, γ = 2 and ν = 90°, which leaves no offset."""
    cycles = np.clip(times_s / period_s, -1, 1)
    return 0.5 * (1 + np.cos(np.pi * cycles)) * np.cos(2 * np.pi * cycles + np.pi / 2)


def with_pulse(
    source: SourceMotion, rows_gal: Floats, period_s: float, size: float
) -> SourceMotion:
    """A source made of `rows_gal`, which are at their design strength, and a pulse in the first."""
    wave, dt_s = rows_gal[0], source.dt_s
    centre_s = max(arrival_index(wave, ALIGNED_AT) * dt_s + _DELAY * period_s, period_s + 2 * dt_s)
    if source.duration_s < (needed_s := max(LEAST_CYCLES * period_s, centre_s + 1.1 * period_s)):
        raise InputError(
            msg(
                "A pulse of {period:.2g} s needs a wave of {needed:.0f} s or more.",
                period=period_s,
                needed=np.ceil(needed_s),
            )
        )
    own, shape = integrate(wave, dt_s), _velocity(np.arange(wave.size) * dt_s - centre_s, period_s)
    size_cm_s = size * max(peak(own) / peak(shape), float(own @ own / (shape @ shape)) ** 0.5)
    pulse = size_cm_s * np.gradient(shape, dt_s)
    # The pulse's amplitude is taken off the wave's, so that no period counts twice.
    of_wave, of_pulse = fft.rfft([wave, pulse], 2 * wave.size)
    of_wave *= np.maximum(1 - np.abs(of_pulse) / np.maximum(np.abs(of_wave), 1e-300), 0)
    rest = fft.irfft(of_wave)[None, : wave.size]
    rest = brought_to_rest(rest, envelope_of(wave[None], dt_s), dt_s, DRIFT_HZ)
    rows = np.concatenate([rest + pulse, rows_gal[1:]])
    step = msg("H1 has a pulse of {period:.3g} s (Mavroeidis and Papageorgiou)", period=period_s)
    known = replace(in_rows(rows, dt_s), period_s=period_s, angle_deg=0)
    return replace(source, rows_gal=rows, history=(*source.history, step), pulse=known)


def is_clear(found: Pulse, period_s: float) -> bool:
    is_near = abs(found.period_s / period_s - 1) < _PERIOD_TOLERANCE
    return found.is_pulse and found.indicator > _CLEAR_INDICATOR and is_near
