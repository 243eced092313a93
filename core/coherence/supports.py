"""For a pipeline or tunnel: relative displacement, and motions at a line of supports."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from ..correction import filters
from ..correction.recipe import Recipe
from ..errors import InputError
from ..model.message import msg
from ..model.record import Component, Record
from ..processing import fourier
from ..processing.series import Floats, arrival_index, integrate
from ..synthesis.rest import brought_to_rest
from .model import CoherenceModel

# Displacement is all long periods, so it is taken from this corner up.
LOWEST_HZ = 0.2
_HIGHEST_HZ = 25.0
_ENVELOPE_S = 1.0
_LONGEST_S = 300.0


def coherent_spectra(
    model: CoherenceModel,
    positions_m: Floats,
    frequencies_hz: Floats,
    noise: NDArray[np.complex128],
) -> NDArray[np.complex128]:
    """Mix independent noise, a row a point, so that it has the model's coherence and unit power."""
    offsets = positions_m[:, None] - positions_m
    matrices = model.coherence(offsets[..., 0], offsets[..., 1], frequencies_hz[:, None, None])
    factors = np.linalg.cholesky(matrices + 1e-9 * np.eye(len(positions_m)))
    return np.einsum("fij,jf->if", factors, noise)


def complex_noise(
    rng: np.random.Generator, points: int, frequencies: int
) -> NDArray[np.complex128]:
    return rng.standard_normal((points, 2 * frequencies)).view(complex) / np.sqrt(2)


@dataclass(frozen=True, eq=False)
class RelativeMotion:
    """Root-mean-square values over the strong shaking. The two parts add in squares."""

    separations_m: Floats
    passage_cm: Floats
    incoherence_cm: Floats
    ground_cm: float

    @property
    def total_cm(self) -> Floats:
        return np.hypot(self.passage_cm, self.incoherence_cm)

    def strain(self, relative_cm: Floats) -> Floats:
        return relative_cm / (100 * self.separations_m)


def relative_motion(
    frequencies_hz: Floats,
    variance_cm2: Floats,
    model: CoherenceModel,
    separations_m: Floats,
    velocity_m_s: float,
) -> RelativeMotion:
    """Sum 2·S·[1 − γ cos(2πfξ/V)] = 2·S·(1 − γ) + 2·S·γ·[1 − cos(2πfξ/V)] along the radial."""
    coherence = model.coherence(separations_m[:, None], 0, frequencies_hz)
    phase = 2 * np.pi * frequencies_hz * separations_m[:, None] / velocity_m_s
    passage = 2 * (coherence * (1 - np.cos(phase))) @ variance_cm2
    incoherence = 2 * np.maximum(1 - coherence, 0) @ variance_cm2
    return RelativeMotion(
        separations_m, np.sqrt(passage), np.sqrt(incoherence), float(np.sqrt(variance_cm2.sum()))
    )


def _in_band(acc_gal: Floats, dt_s: float) -> Floats:
    if not np.ptp(acc_gal):
        raise InputError(msg("The ground motion chosen does not move."))
    band = Recipe("band-pass", high_pass_hz=LOWEST_HZ, low_pass_hz=None, poles=4)
    return filters.filter_to_rest(
        acc_gal, dt_s, lambda f: filters.butterworth_gain(f, band), LOWEST_HZ
    )


def displacement_variance(acc_gal: Floats, dt_s: float) -> tuple[Floats, Floats]:
    """Frequencies, and each one's share of the displacement's mean square over its 5–95 % span."""
    displacement = integrate(integrate(_in_band(acc_gal, dt_s), dt_s), dt_s)
    strong = displacement[arrival_index(displacement, 0.05) : arrival_index(displacement, 0.95) + 1]
    frequencies, transform = fourier.transform(
        displacement, dt_s, fourier.padded_length(displacement.size)
    )
    band = frequencies <= _HIGHEST_HZ
    power = np.abs(transform[band]) ** 2
    return frequencies[band], power / power.sum() * np.mean(strong**2)


def describe(model: CoherenceModel) -> str:
    parameters = ", ".join(f"{name} {value:.4g}" for name, value in vars(model).items())
    return msg("Coherence by Nakamura and Yamazaki's eq. 12: {parameters}", parameters=parameters)


def support_motions(
    acc_gal: Floats,
    dt_s: float,
    model: CoherenceModel,
    count: int,
    spacing_m: float,
    velocity_m_s: float,
    seed: int,
    origin: tuple[str, ...] = (),
) -> list[Record]:
    """Random motions with a record's spectrum and envelope, the model's coherence, and a delay.

    `origin` names the record and the model's source, for the motions' history.
    """
    reference = _in_band(acc_gal, dt_s)
    last = arrival_index(reference, 0.9999) + 1
    first = max(arrival_index(reference, 1e-5) - round(1 / dt_s), 0)
    reference = reference[first : max(last, first + 64)][: round(_LONGEST_S / dt_s)]
    delays_s = np.arange(count) * spacing_m / velocity_m_s
    size = reference.size + int(np.ceil(delays_s[-1] / dt_s))
    length = fourier.padded_length(size)
    frequencies, transform = fourier.transform(reference, dt_s, length)
    band = frequencies <= _HIGHEST_HZ
    f = frequencies[band]
    amplitude = np.sqrt(np.abs(fourier.boxcar(f, np.abs(transform[band]) ** 2, 0.2 * f)))
    positions = np.column_stack([np.arange(count) * spacing_m, np.zeros(count)])
    noise = complex_noise(np.random.default_rng(seed), count, f.size)
    spectra = coherent_spectra(model, positions, f, noise) * amplitude
    steady = (
        fft.irfft(spectra * np.exp(-2j * np.pi * f * delays_s[:, None]), length)[:, :size] / dt_s
    )

    envelope = np.sqrt(gaussian_filter1d(reference**2, _ENVELOPE_S / dt_s / 2, mode="constant"))
    envelope *= np.sqrt(length / (envelope**2).sum())  # keeps the record's energy, on average
    times = np.arange(size) * dt_s
    envelopes = np.array(
        [np.interp(times - delay, times[: envelope.size], envelope, 0, 0) for delay in delays_s]
    )
    history = (
        msg(
            "Simulated support motions: {count} supports {spacing:g} m apart, apparent velocity "
            "{velocity:g} m/s, seed {seed}",
            count=count,
            spacing=spacing_m,
            velocity=velocity_m_s,
            seed=seed,
        ),
        describe(model),
        *origin,
        msg(
            "Only {low:g} to {high:g} Hz, and {length:.4g} s from the record's first motion, are "
            "used",
            low=LOWEST_HZ,
            high=min(_HIGHEST_HZ, 0.5 / dt_s),
            length=reference.size * dt_s,
        ),
    )
    return [
        Record(
            f"support-{index + 1:02d}",
            msg("Support at {place:g} m", place=index * spacing_m),
            dt_s,
            Component(brought_to_rest(row * shape, shape, dt_s, LOWEST_HZ)),
            origin="synthetic",
            corrected=True,
            history=history,
        )
        for index, (row, shape) in enumerate(zip(steady, envelopes, strict=True))
    ]
