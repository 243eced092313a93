"""Print how well each correction recovers real records from known noise."""

import numpy as np

from core.correction import toki, trial
from core.demo.bundled import real_records
from core.processing import fourier
from core.processing.series import Floats

SEEDS = 8


def calibrated_share(
    truth_gal: Floats, dt_s: float, level_gal: float, shift_seed: int | None = None
) -> float:
    """The level that a perfect JMA record finds, over the level put in.

    The noise is Toki's own, a/ω added to each amplitude, or with a seed one shift.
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
        (trial.scaled_to(record.series(slot), 150), record.dt_s)
        for record in records
        for slot in ("h1", "h2")
    ]
    cases = [
        (*pair, seed * len(clean) + k) for seed in range(SEEDS) for k, pair in enumerate(clean)
    ]
    print("Median (90th percentile) error of Sd over 5 to 10 s:", *trial.METHODS, sep=" | ")
    for kind in ("none", *trial.NOISES):
        sizes = np.random.default_rng(0).uniform(2, 5, len(cases)) * (kind != "none")
        trials = [
            trial.run_trial(
                truth,
                trial.spoilt(truth, dt_s, kind.replace("none", "one"), size, seed, smac=False),
                dt_s,
                smac=False,
            )
            for (truth, dt_s, seed), size in zip(cases, sizes, strict=True)
        ]
        errors = np.array(
            [[outcome.sd_error_ln for outcome in result.outcomes.values()] for result in trials]
        )
        print(
            kind,
            *(f"{m:.2f} ({p:.2f})" for m, p in np.percentile(errors, [50, 90], axis=0).T),
            sep=" | ",
        )
    for name, shift in (("Toki's noise", False), ("one shift", True)):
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
