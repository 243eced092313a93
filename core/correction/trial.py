"""Try every method on a known answer: a clean record, spoilt as a SMAC would spoil it."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..model.message import msg
from ..model.record import Component, Record, Slot
from ..processing import fourier
from ..processing.intensity import significant_span
from ..processing.series import Floats, integrate, peak
from . import filters, toki
from .apply import correct
from .recipe import PAPER_BAND, Recipe

NOISES = {
    "one": msg("One shift"),
    "two": msg("Two shifts"),
    "several": msg("Four shifts"),
    "walk": msg("Random walk"),
}
METHODS = {
    "as-recorded": Recipe("as-recorded"),
    "band-pass": Recipe("band-pass", low_pass_hz=None),
    "smac-band": Recipe("smac-band"),
    "smac-long-period": Recipe("smac-long-period"),
    "zero-line": Recipe("zero-line"),
}
_SHIFT_COUNTS = {"one": 1, "two": 2, "several": 4}


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one method made of the spoilt record, over the time that it kept."""

    times_s: Floats
    displacement_cm: Floats
    # The mean |ln ratio| of Sd to the truth's, over 5 to 10 s.
    sd_error_ln: float
    rms_error_cm: float
    pga_ratio: float


@dataclass(frozen=True, eq=False)
class Trial:
    dt_s: float
    true_displacement_cm: Floats
    outcomes: dict[str, Outcome]

    @property
    def best(self) -> str:
        return min(self.outcomes, key=lambda method: self.outcomes[method].sd_error_ln)


def through_smac(ground_gal: Floats, dt_s: float) -> Floats:
    """What a nominal SMAC-B2 with a perfect pen would write."""
    length = fourier.padded_length(2 * ground_gal.size)
    written = fourier.filtered(
        ground_gal, dt_s, lambda f: filters.smac_response(f, Recipe()), length
    )
    return written[: ground_gal.size]


def through_jma(ground_gal: Floats, dt_s: float, period_s: float) -> Floats:
    """What a JMA 1× displacement seismograph would write, in cm."""

    def gain(frequencies_hz: Floats) -> np.typing.NDArray[np.complex128]:
        response = fourier.pendulum(frequencies_hz, period_s, toki.JMA_DAMPING)
        return (period_s / (2 * np.pi)) ** 2 / response

    length = fourier.padded_length(ground_gal.size + 10 * period_s / dt_s)
    return fourier.filtered(ground_gal, dt_s, gain, length)[: ground_gal.size]


def pen_noise(ground_gal: Floats, kind: str, size_gal: float, rng: np.random.Generator) -> Floats:
    """Shifts of either sign during the shaking, or a random walk that typically ends that far."""
    count = ground_gal.size
    if kind == "walk":
        return size_gal * np.cumsum(rng.standard_normal(count)) / np.sqrt(count)
    first, last = significant_span(ground_gal)
    steps = np.zeros(count)
    for _ in range(_SHIFT_COUNTS[kind]):
        steps[rng.integers(first, last + 1)] += size_gal * rng.choice([-1, 1])
    return np.cumsum(steps)


def scaled_to(acc_gal: Floats, peak_gal: float) -> Floats:
    if not acc_gal.any():
        raise InputError(msg("This component holds no motion."))
    return acc_gal * (peak_gal / peak(acc_gal))


def as_record(acc_gal: Floats, dt_s: float) -> Record:
    return Record("", "", dt_s, Component(acc_gal))


def clean(record: Record, slot: Slot) -> Floats:
    """A component under the default correction, to serve as the ground's true motion."""
    return correct(record, Recipe()).series(slot)


def spoilt(
    ground_gal: Floats, dt_s: float, kind: str, size_gal: float, seed: int, *, smac: bool = True
) -> Floats:
    """The ground's motion with pen noise, and on request through the SMAC's pendulum."""
    written = through_smac(ground_gal, dt_s) if smac else ground_gal
    return written + pen_noise(ground_gal, kind, size_gal, np.random.default_rng(seed))


def score(ground_gal: Floats, written_gal: Floats, dt_s: float, recipe: Recipe) -> Outcome:
    """Correct what was written, and set the result against the ground's true motion."""
    result = correct(as_record(written_gal, dt_s), recipe)
    places = np.rint(result.times_s / dt_s).astype(int)
    kept = (places >= 0) & (places < ground_gal.size)
    displacement = result.series("h1", "disp")[kept]
    error_cm = displacement - _displacement_cm(ground_gal, dt_s)[places[kept]]
    sd, true_sd = (
        toki.sd_cm(acc_gal, dt_s) + 1e-30 for acc_gal in (result.series("h1"), ground_gal)
    )
    return Outcome(
        result.times_s[kept],
        displacement,
        float(np.abs(np.log(sd / true_sd)).mean()),
        float(np.sqrt(np.mean(error_cm**2))),
        peak(result.series("h1")) / peak(ground_gal),
    )


def _displacement_cm(acc_gal: Floats, dt_s: float) -> Floats:
    return integrate(integrate(acc_gal, dt_s), dt_s)


def run_trial(ground_gal: Floats, written_gal: Floats, dt_s: float, *, smac: bool = True) -> Trial:
    """Every method on one spoilt record. Without `smac`, no instrument is corrected for."""
    methods = METHODS if smac else METHODS | {"smac-band": PAPER_BAND}
    outcomes = {
        name: score(ground_gal, written_gal, dt_s, recipe) for name, recipe in methods.items()
    }
    return Trial(dt_s, _displacement_cm(ground_gal, dt_s), outcomes)
