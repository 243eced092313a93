"""Print how well each correction recovers real records from known noise."""

import numpy as np

from core import Recipe, correct
from core.correction import toki, trial
from core.demo.bundled import real_records
from core.model.record import Component, Record
from core.processing import fourier
from core.processing.series import Floats, arrival_index

PERMANENT_CM, FLING_S = 20.0, 3.0
SEEDS = 8


def kept_share(truth_gal: Floats, dt_s: float, recipe: Recipe, seed: int) -> float:
    """How much of a 20 cm fling survives the correction of a 3 gal shift."""
    since_s = (np.arange(truth_gal.size) - arrival_index(truth_gal, 0.2)) * dt_s
    fling = (
        2 * np.pi * PERMANENT_CM / FLING_S**2 * np.sin(2 * np.pi * np.clip(since_s / FLING_S, 0, 1))
    )
    noise = trial.pen_noise(truth_gal, "one", 3, np.random.default_rng(seed))
    fixed = correct(Record("", "", dt_s, Component(truth_gal + fling + noise)), recipe)
    end = round(-fixed.offset_s / dt_s) + truth_gal.size
    return float(fixed.series("h1", "disp")[end - round(2 / dt_s) : end].mean() / PERMANENT_CM)


def calibrated_share(
    truth_gal: Floats, dt_s: float, level_gal: float, shift_seed: int | None = None
) -> float:
    """The level that a perfect JMA record finds, over the level put in.

    The noise is the paper's own, a/ω added to each amplitude, or with a seed one shift.
    """
    if shift_seed is None:
        # Room on both sides for the noise, which spreads beyond the shaking.
        truth_gal = np.pad(truth_gal, round(30 / dt_s))
        frequencies, transform = fourier.transform(truth_gal, dt_s, truth_gal.size)
        amplitude = np.append(0, toki.noise_line_gal_s(frequencies[1:], level_gal)) / dt_s
        noise = np.fft.irfft(amplitude * np.exp(1j * np.angle(transform)), truth_gal.size)
    else:
        noise = trial.pen_noise(truth_gal, "one", level_gal, np.random.default_rng(shift_seed))
    written_cm = trial.through_jma(truth_gal, dt_s, 6)
    return toki.calibrate(truth_gal + noise, dt_s, written_cm, dt_s, 6).level_gal / level_gal


def main() -> None:
    records = [record for record in real_records().values() if record.corrected]
    clean = [
        (trial.scaled_to(one.series(slot), 150), one.dt_s)
        for one in records
        for slot in ("h1", "h2")
    ]
    cases = [
        (*pair, seed * len(clean) + k) for seed in range(SEEDS) for k, pair in enumerate(clean)
    ]
    print("Median (90th percentile) error of Sd over 5 to 10 s:", *trial.METHODS, sep=" | ")
    for kind in ("none", *trial.NOISES):
        sizes = np.random.default_rng(0).uniform(2, 5, len(cases)) * (kind != "none")
        trials = [
            trial.run_trial(truth, dt_s, kind.replace("none", "one"), size, seed, smac=False)
            for (truth, dt_s, seed), size in zip(cases, sizes, strict=True)
        ]
        errors = np.array(
            [[one.sd_error_ln for one in result.outcomes.values()] for result in trials]
        )
        print(
            kind,
            *(f"{m:.2f} ({p:.2f})" for m, p in np.percentile(errors, [50, 90], axis=0).T),
            sep=" | ",
        )
    for method, recipe in trial.METHODS.items():
        low, median, high = np.percentile(
            [kept_share(a, dt, recipe, seed) for a, dt, seed in cases], [10, 50, 90]
        )
        print(f"Permanent displacement kept, {method}: {median:.2f} ({low:.2f} to {high:.2f})")
    for name, shift in (("the paper's noise", False), ("one shift", True)):
        shares = np.array(
            [
                calibrated_share(a, dt, 2 + seed % 4, seed if shift else None)
                for a, dt, seed in cases[:24]
            ]
        )
        print(
            f"Calibrated over true level, {name}: median {np.median(shares):.2f}, "
            f"{shares.min():.2f} to {shares.max():.2f}, {(np.abs(shares - 1) <= 0.3).sum()} of "
            f"{shares.size} within 30 %"
        )


if __name__ == "__main__":
    main()
