"""The physical spectrum: how a record's energy is spread over time and frequency (eq. 3, 4)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import fft

from ..digest import Digested
from ..errors import InputError
from ..model.message import msg
from ..processing.fourier import padded_length
from ..processing.series import Floats, arrival_index, as_series, check_step, peak

PAPER_WINDOW_S = 3.5
NORMALISATIONS = {"energy": msg("Equal energy (A)"), "peak": msg("Equal peak (B)")}
ALIGNED_AT = 0.01
# In window lengths T: the Gaussian is cut where it is below 0.1 %, and sampled finely enough in
# time and frequency for straight lines between the samples.
_HALF_WIDTH = 1.5
_FRAME_STEP = 1 / 12
_TRANSFORM_LENGTH = 5
_MOST_VALUES = 30_000_000
_FRAMES_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class PhysicalSpectrum(Digested):
    """S(ω, t), two-sided and per rad/s: a row a time, a column a frequency from 0 Hz up.

    `dt_s` is the step of the record that it came from.
    """

    times_s: Floats
    frequencies_hz: Floats
    density: Floats
    dt_s: float
    window_s: float

    @property
    def volume(self) -> float:
        """∫∫ S dω dt over both signs of ω, which is ∫ x² dt."""
        return float(
            4 * np.pi * np.trapezoid(np.trapezoid(self.density, self.frequencies_hz), self.times_s)
        )

    @property
    def peak_frequency_hz(self) -> float:
        return float(self.frequencies_hz[self.density.sum(axis=0).argmax()])

    def at(self, times_s: Floats, frequencies_hz: Floats) -> Floats:
        """The density on another grid; zero outside this one."""
        by_time = _interpolated(self.density, self.times_s, times_s)
        return _interpolated(by_time.T, self.frequencies_hz, frequencies_hz).T


def _interpolated(rows: Floats, known: Floats, wanted: Floats) -> Floats:
    position = np.interp(wanted, known, np.arange(known.size))
    below = np.minimum(position.astype(int), known.size - 2)
    share = (position - below)[:, None]
    inside = (wanted >= known[0] - 1e-9) & (wanted <= known[-1] + 1e-9)
    return (rows[below] * (1 - share) + rows[below + 1] * share) * inside[:, None]


def physical_spectrum(
    acc_gal: ArrayLike, dt_s: float, window_s: float = PAPER_WINDOW_S
) -> PhysicalSpectrum:
    """S(ω, t) = (1/2π) |∫ W(t − u) x(u) e^(−iωu) du|², with W(t) = (√2/T)^½ exp(−πt²/T²).

    It covers the whole record and is not normalised. What the window smears past the record's
    ends is lost, so pad a record that starts or ends in motion.

    Args:
        acc_gal: One component of acceleration.
        dt_s: Its time step.
        window_s: The Gaussian window's length, T. Hoshiya's is 3.5 s.

    Returns:
        `.density`, two-sided in gal²·s/rad, with a row for each of `.times_s` and a column for
        each of `.frequencies_hz`; its `.volume`, which is ∫ x² dt; and `.peak_frequency_hz`.

    >>> pulse = np.pad(np.sin(np.arange(400) * np.pi / 20), 600)
    >>> round(physical_spectrum(pulse, 0.01).volume, 3)
    2.0
    """
    series = as_series(acc_gal, msg("the acceleration"))
    check_step(dt_s)
    if not 4 * dt_s <= window_s <= 1e5 * dt_s:
        raise InputError(
            msg(
                "the window must be 4 to 100,000 time steps long, not {window:g} s", window=window_s
            )
        )
    half = round(_HALF_WIDTH * window_s / dt_s)
    hop = max(1, round(_FRAME_STEP * window_s / dt_s))
    centres = np.unique(np.append(np.arange(0, series.size, hop), series.size - 1))
    length = padded_length(_TRANSFORM_LENGTH * window_s / dt_s)
    if centres.size * length / 2 > _MOST_VALUES:
        raise InputError(
            msg("The record is too long for a physical spectrum: trim it to the shaking.")
        )
    window = np.sqrt(np.sqrt(2) / window_s) * np.exp(
        -np.pi * (np.arange(-half, half + 1) * dt_s / window_s) ** 2
    )
    frames = sliding_window_view(np.pad(series, half), 2 * half + 1)
    chunks = np.array_split(centres, -(-centres.size // _FRAMES_AT_ONCE))
    power = np.concatenate(
        [np.abs(fft.rfft(frames[chunk] * window, length)) ** 2 for chunk in chunks]
    )
    return PhysicalSpectrum(
        centres * dt_s, fft.rfftfreq(length, dt_s), power * dt_s**2 / (2 * np.pi), dt_s, window_s
    )


@dataclass(frozen=True, eq=False)
class Excerpt:
    """One horizontal component, cut to a length, and the share of its energy that this `kept`."""

    acc_gal: Floats
    dt_s: float
    kept: float = 1.0


def excerpt(acc_gal: Floats, dt_s: float, lead_s: float, duration_s: float) -> Excerpt:
    """Placed so that 1 % of its energy has arrived at `lead_s`."""
    lead, count = round(lead_s / dt_s), round(duration_s / dt_s) + 1
    start = arrival_index(acc_gal, ALIGNED_AT)
    cut = np.pad(acc_gal, (lead, count))[start : start + count].copy()
    return Excerpt(cut, dt_s, float(cut @ cut / (acc_gal @ acc_gal)))


@dataclass(frozen=True, eq=False)
class Average:
    """The mean physical spectrum, and the share of each component's energy that went into it."""

    spectrum: PhysicalSpectrum
    kept: Floats


def averaged(
    excerpts: Iterable[Excerpt],
    duration_s: float,
    window_s: float,
    normalisation: str,
    highest_hz: float,
) -> Average:
    """The mean after scaling each to unit volume ("energy") or to unit peak ("peak").

    Only one excerpt is held at a time.
    """
    times = np.linspace(0, duration_s, int(np.ceil(duration_s / (_FRAME_STEP * window_s))) + 1)
    frequencies = np.linspace(0, highest_hz, round(highest_hz * _TRANSFORM_LENGTH * window_s) + 1)
    total, steps_s, kept = np.zeros((times.size, frequencies.size)), [], []
    for part in excerpts:
        spectrum = physical_spectrum(part.acc_gal, part.dt_s, window_s)
        size = spectrum.volume if normalisation == "energy" else peak(part.acc_gal) ** 2
        total += spectrum.at(times, frequencies) / max(size, 1e-300)
        steps_s.append(part.dt_s)
        kept.append(part.kept)
    mean = PhysicalSpectrum(times, frequencies, total / len(kept), min(steps_s), window_s)
    return Average(mean, np.array(kept))
