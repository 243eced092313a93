"""Judging a motion against a target, by another solver and at other periods than matched it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..design_spectra import Target
from ..errors import InputError
from ..model.message import msg
from ..processing.series import Floats
from ..processing.spectra import ResponseSolver, response_spectra

BAND_S = (0.1, 10.0)
JUDGED_PERIODS = 100
TOLERANCE = 0.1
LEAST_SHARE_WITHIN = 0.95
LEAST_RATIO = 0.85
# A motion must last this many cycles of its longest period.
LEAST_CYCLES = 3


def usual_band_s(target: Target) -> tuple[float, float]:
    """The part of 0.1 to 10 s that the target covers, or all of a target that lies outside it."""
    first_s, last_s = target.periods_s[[0, -1]].tolist()
    low_s, high_s = max(BAND_S[0], first_s), min(BAND_S[1], last_s)
    return (low_s, high_s) if low_s < high_s else (first_s, last_s)


def check_band(target: Target, band_s: tuple[float, float]) -> None:
    (first_s, last_s), (low_s, high_s) = target.periods_s[[0, -1]], band_s
    if not first_s * (1 - 1e-9) <= low_s < high_s <= last_s * (1 + 1e-9):
        raise InputError(
            msg(
                "The band, {low:g} to {high:g} s, must rise and lie within the target's "
                "{first:.3g} to {last:.3g} s.",
                low=low_s,
                high=high_s,
                first=first_s,
                last=last_s,
            )
        )


def sa_gal(rows_gal: Floats, dt_s: float, periods_s: Floats) -> Floats:
    """5 % SA of one row, or in the worst direction of two (RotD100)."""
    if len(rows_gal) == 1:
        return response_spectra(rows_gal[0], dt_s, periods_s)
    return ResponseSolver(rows_gal, dt_s).pair_peaks(periods_s)[0]


@dataclass(frozen=True, eq=False)
class Misfit:
    """One spectrum against the target, at periods evenly spread in log over the band.

    Periods within `spared_s` were left alone for a pulse, and are not judged.
    """

    periods_s: Floats
    target_gal: Floats
    sa_gal: Floats
    spared_s: tuple[float, float] | None = None

    @property
    def ratios(self) -> Floats:
        return self.sa_gal / self.target_gal

    @property
    def is_judged(self) -> NDArray[np.bool_]:
        low_s, high_s = self.spared_s or (0, 0)
        return (self.periods_s < low_s) | (self.periods_s > high_s)

    @property
    def least_ratio(self) -> float:
        return float(self.ratios[self.is_judged].min())

    @property
    def largest_ratio(self) -> float:
        return float(self.ratios[self.is_judged].max())

    @property
    def share_within(self) -> float:
        """The share of periods within 10 % of the target."""
        return float((np.abs(self.ratios[self.is_judged] - 1) <= TOLERANCE).mean())

    @property
    def passes(self) -> bool:
        return self.share_within >= LEAST_SHARE_WITHIN and self.least_ratio >= LEAST_RATIO

    @property
    def best_factor(self) -> float:
        """What the motion must be multiplied by for the least squared misfit in logs."""
        return float(np.exp(-np.log(self.ratios).mean()))

    def times(self, factor: float) -> "Misfit":
        return replace(self, sa_gal=self.sa_gal * factor)


def judge(rows_gal: Floats, dt_s: float, target: Target, band_s: tuple[float, float]) -> Misfit:
    periods_s = np.geomspace(*band_s, JUDGED_PERIODS)
    return Misfit(periods_s, target.at(periods_s), sa_gal(rows_gal, dt_s, periods_s))


def statement(misfits: Sequence[Misfit]) -> str:
    """The band, and the worst of one or more misfits over it."""
    words = msg(
        "From {low:.3g} to {high:.3g} s, SA is {least:.2f} to {most:.2f} of the target, and "
        "within 10 % at {share:.0f} of 100 periods.",
        low=misfits[0].periods_s[0],
        high=misfits[0].periods_s[-1],
        least=min(fit.least_ratio for fit in misfits),
        most=max(fit.largest_ratio for fit in misfits),
        share=100 * min(fit.share_within for fit in misfits),
    )
    if any(fit.spared_s for fit in misfits):
        words = msg("Apart from the periods around a pulse: {statement}", statement=words)
    if len(misfits) == 1:
        return words
    return msg("{statement} That is the worst of {count}.", statement=words, count=len(misfits))


def miss_warning(name: str, misfit: Misfit) -> str:
    """A sentence on how a motion misses its target, or nothing if it passes."""
    if misfit.passes:
        return ""
    return msg(
        "{name} misses the target: {share:.0f} % of periods are within 10 % (95 % are needed), "
        "and the lowest is {least:.2f} of it, at {period:.3g} s (0.85 is needed).",
        name=name,
        share=100 * misfit.share_within,
        least=misfit.least_ratio,
        period=misfit.periods_s[np.argmax(misfit.ratios == misfit.least_ratio)],
    )


def cycles_warning(duration_s: float, longest_s: float) -> Iterator[str]:
    if duration_s < LEAST_CYCLES * longest_s:
        yield msg(
            "A wave of {duration:.3g} s is too short for a period of {longest:g} s, which "
            "needs {needed:g} s.",
            duration=duration_s,
            longest=longest_s,
            needed=LEAST_CYCLES * longest_s,
        )


def length_warning(name: str, unpadded_s: float, target: Target) -> Iterator[str]:
    # A record of n samples is commonly said to last n steps, and not n − 1.
    if unpadded_s < target.least_duration_s - 0.05:
        yield msg(
            "{name} lasts {duration:.3g} s without padding, and the notification asks for "
            "{needed:g} s.",
            name=name,
            duration=unpadded_s,
            needed=target.least_duration_s,
        )
