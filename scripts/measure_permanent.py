"""Print how often the range of a permanent displacement holds an offset that was put in.

    python -m scripts.measure_permanent [PATH ...]

The demo's corrected records are always used. Raw records among the paths must be of events too
small or too far to have left an offset of their own.
"""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import signal

from core import read_records
from core.correction.permanent import PermanentDisplacement, permanent_displacement
from core.demo.bundled import real_records
from core.model.record import Record
from core.processing.series import Floats, arrival_index, peak

NOISE_GAL = 0.02


@dataclass(frozen=True)
class Case:
    shifts: int
    true_cm: float
    found: PermanentDisplacement

    @property
    def holds(self) -> bool:
        return self.found.low_cm <= self.true_cm <= self.found.high_cm


def with_quiet_ends(acc_gal: Floats, dt_s: float, before_s: float, after_s: float) -> Floats:
    padded = np.pad(acc_gal, (round(before_s / dt_s), round(after_s / dt_s)))
    return padded + NOISE_GAL * np.random.default_rng(padded.size).standard_normal(padded.size)


def with_offset(acc_gal: Floats, dt_s: float, offset_cm: float, rise_s: float) -> Floats:
    """One cycle of a sine, early in the strong shaking, moves the ground for good."""
    since_s = (np.arange(acc_gal.size) - arrival_index(acc_gal - acc_gal.mean(), 0.15)) * dt_s
    phase = 2 * np.pi * np.clip(since_s / rise_s, 0, 1)
    return acc_gal + 2 * np.pi * offset_cm / rise_s**2 * np.sin(phase)


def with_shifts(acc_gal: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Up to two in the strong shaking, and any more later. Then the mean goes, as from counts."""
    first, last = (arrival_index(acc_gal - acc_gal.mean(), share) for share in (0.05, 0.95))
    shifted = acc_gal.copy()
    for number in range(count):
        at = rng.integers(first, last + 1 if number < 2 else round(0.9 * acc_gal.size))
        shifted[at:] += rng.choice([-1, 1]) * np.exp(rng.uniform(*np.log([0.05, 3])))
    return shifted - shifted.mean()


def grounds(records: Iterable[Record], rng: np.random.Generator) -> Iterator[tuple[Floats, float]]:
    """Horizontals with no offset: raw ones as they are, and corrected ones made strong and long."""
    for record in records:
        for slot in record.horizontals:
            acc_gal = record.series(slot)
            if record.corrected:
                # Forwards only: a filter run both ways moves the ground before the first arrival,
                # and such a record is refused.
                high_pass = signal.butter(4, 0.1, "high", fs=1 / record.dt_s, output="sos")
                acc_gal = signal.sosfilt(high_pass, np.pad(acc_gal, (0, round(40 / record.dt_s))))
                quiet_s = (10, 30) if rng.random() < 0.5 else (100, 150)
                strong = acc_gal * rng.uniform(200, 700) / peak(acc_gal)
                acc_gal = with_quiet_ends(strong, record.dt_s, *quiet_s)
            yield acc_gal, record.dt_s


def cases(records: Iterable[Record], seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    for ground_gal, dt_s in grounds(records, rng):
        for shifts in range(4):
            for true_cm in (0.0, rng.choice([-1, 1]) * rng.uniform(20, 150)):
                moved = with_offset(ground_gal, dt_s, true_cm, rng.uniform(2, 7))
                yield Case(
                    shifts, true_cm, permanent_displacement(with_shifts(moved, shifts, rng), dt_s)
                )


def main(paths: list[str]) -> None:
    records = [record for record in real_records().values() if record.corrected]
    records += [record for record in read_records(paths).records if record.calibrated]
    found = list(cases(records, seed=2024))
    print(f"{len(records)} records, {len(found)} cases")
    print(
        "Shifts | Offsets | Given | Range holds it | Error (cm) | Width (cm) | No offset | Given "
        "one"
    )
    for shifts in range(4):
        moved = [trial for trial in found if trial.shifts == shifts and trial.true_cm]
        still = [trial for trial in found if trial.shifts == shifts and not trial.true_cm]
        given = [trial for trial in moved if not trial.found.refusal]
        sizes = [
            (abs(trial.found.cm - trial.true_cm), trial.found.high_cm - trial.found.low_cm)
            for trial in given
        ]
        spreads = (f"{m:.1f} ({p:.0f})" for m, p in np.percentile(sizes, [50, 90], axis=0).T)
        counts = len(moved), len(given), sum(trial.holds for trial in given)
        print(
            shifts,
            *counts,
            *spreads,
            len(still),
            sum(not trial.found.refusal for trial in still),
            sep=" | ",
        )


if __name__ == "__main__":
    main(sys.argv[1:])
