"""Toki's figs. 3 and 4: which property of a SMAC record predicts its calibrated noise level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import resample_poly

from ..model.message import msg
from ..model.record import Record, Slot
from ..processing.series import Floats, peak
from . import toki, trial
from .apply import correct, trimmed
from .recipe import Recipe

# Toki's three new predictors, the one adopted first, and then the two that were customary.
PREDICTORS = {
    "smoothed_minimum_gal": msg("Smoothed minimum (gal)"),
    "amplitude_30s_gal_s": msg("Amplitude at 30 s (gal·s)"),
    "mean_amplitude_gal_s": msg("Mean amplitude (gal·s)"),
    "pga_gal": msg("PGA (gal)"),
    "predominant_hz": msg("Predominant frequency (Hz)"),
}
PEAKS_GAL, SHIFTS_GAL = (50.0, 300.0), (0.5, 8.0)
# Calibration looks at periods of 5 s and more, for which this step is ample.
_COARSE_STEP_S = 0.1


@dataclass(frozen=True)
class Point:
    """One component's noise level, and its predictors in the order of `PREDICTORS`."""

    slot: Slot
    level_gal: float
    predictors: tuple[float, ...]
    # False where Toki would have thrown it out, as far off the record's own spectrum.
    is_plausible: bool = True


def _predictors(acc_gal: Floats, dt_s: float) -> tuple[float, ...]:
    spectrum = toki.noise_spectrum(acc_gal, dt_s)
    amplitudes = spectrum.amplitude_at_30_s, spectrum.mean_amplitude
    return spectrum.level_gal, *amplitudes, peak(acc_gal), spectrum.predominant_hz


def given_levels(record: Record, recipe: Recipe) -> dict[Slot, float]:
    """The levels that a recipe holds, as calibrated against a JMA record or typed in."""
    return {slot: level for slot in record.components if (level := recipe.level_gal(slot))}


def given_points(record: Record, recipe: Recipe) -> list[Point]:
    window = trimmed(record, recipe.start_s, recipe.end_s)
    return [
        Point(slot, level_gal, _predictors(window.series(slot), record.dt_s))
        for slot, level_gal in given_levels(record, recipe).items()
    ]


def simulated_points(record: Record, recipe: Recipe) -> list[Point]:
    """The first component, rescaled and written by a SMAC whose pen slips once, and calibrated.

    The JMA record is a perfect one of the same motion. The slip is drawn whatever the motion is.
    """
    slot, dt_s = next(iter(record.components)), record.dt_s
    rng = np.random.default_rng(list(record.id.encode()))
    peak_gal, size_gal = np.exp(rng.uniform(*np.log([PEAKS_GAL, SHIFTS_GAL]).T))
    ground_gal = trial.scaled_to(correct(record, recipe).series(slot), peak_gal)
    written_gal = trial.spoilt(ground_gal, dt_s, "one", size_gal, int(rng.integers(2**31)))
    period_s = toki.jma_period_s(slot)
    factor = max(min(int(_COARSE_STEP_S / dt_s), written_gal.size // 100), 1)
    smac, jma = resample_poly(
        [written_gal, trial.through_jma(ground_gal, dt_s, period_s)], 1, factor, axis=1
    )
    found = toki.calibrate(smac, dt_s * factor, jma, dt_s * factor, period_s)
    return [Point(slot, found.level_gal, _predictors(written_gal, dt_s), not found.warnings)]


def correlations(points: Sequence[Point]) -> list[float | None]:
    """Of each predictor with the level, in logs, over the plausible points; None under three."""
    kept = [(point.level_gal, *point.predictors) for point in points if point.is_plausible]
    if len(kept) < 3:
        return [None] * len(PREDICTORS)
    level, *others = np.log(np.maximum(kept, 1e-30)).T
    return [
        float(np.corrcoef(level, other)[0, 1]) if np.ptp(level) and np.ptp(other) else None
        for other in others
    ]
