"""A structure that yields: its response to a motion, and the strength that a ductility needs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.message import msg
from ..processing import bilinear
from ..processing.arguments import check_number
from ..processing.series import Floats, as_series, check_step, peak
from ..processing.spectra import as_periods, response_spectra
from ..units import G_GAL

_PERIOD_RANGE_S = (0.01, 100)
_MOST_STEPS = 4_000_000
# The search for a strength first tries this many, down to the elastic one over `_FIRST_SPAN` times
# the ductility. Then it cuts each bracket up until the ductilities at its ends are this close.
_FIRST_TRIALS, _FIRST_SPAN, _LATER_TRIALS, _CLOSE, _MOST_ROUNDS = 64, 3, 16, 1.02, 12


@dataclass(frozen=True, eq=False)
class YieldingResponse:
    """The arrays are the corners of the hysteresis loop, whose force is over the weight."""

    peak_cm: float
    ductility: float
    residual_cm: float
    displacement_cm: Floats
    force_coefficient: Floats


@dataclass(frozen=True)
class Structure:
    """A bilinear oscillator. The fields are those of `yielding_response`."""

    period_s: float
    yield_coefficient: float
    hardening: float = 0.0
    damping: float = 0.05

    def __post_init__(self) -> None:
        check_number("period_s", self.period_s, *_PERIOD_RANGE_S)
        check_number("yield_coefficient", self.yield_coefficient, 1e-12, 1e12)
        _check_ratios(self.hardening, self.damping)

    @property
    def yield_cm(self) -> float:
        return self.yield_coefficient * G_GAL * (self.period_s / (2 * np.pi)) ** 2

    @property
    def title(self) -> str:
        return msg(
            "period {period:g} s, yield coefficient {strength:g}, hardening {hardening:g}, "
            "damping {damping:g} %",
            period=self.period_s,
            strength=self.yield_coefficient,
            hardening=self.hardening,
            damping=100 * self.damping,
        )

    def response(self, acc_gal: ArrayLike, dt_s: float) -> YieldingResponse:
        ground = as_series(acc_gal, msg("the acceleration"))
        _check_motion(ground, dt_s, np.array([self.period_s]))
        u, z, residual_cm = bilinear.history(
            ground, dt_s, self.period_s, self.yield_cm, self.hardening, self.damping
        )
        peak_cm, (u, z) = peak(u), bilinear.corners(u, z, self.yield_cm)
        force = (z + self.hardening * (u - z)) * (self.yield_coefficient / self.yield_cm)
        return YieldingResponse(peak_cm, peak_cm / self.yield_cm, residual_cm, u, force)

    def ductility_all_round(self, pair_gal: Floats, dt_s: float) -> Floats:
        """The ductility at 0° to 179°, from a pair's first row towards its second."""
        periods_s = np.full(180, float(self.period_s))
        _check_motion(pair_gal, dt_s, periods_s)
        numbers, vector = np.arange(float(pair_gal.shape[1])), pair_gal[0] + 1j * pair_gal[1]
        turns = np.exp(-1j * np.radians(np.arange(180)))[:, None]

        def ground_gal(places: Floats) -> Floats:
            return (np.interp(places[0], numbers, vector) * turns).real

        yields_cm = np.full((180, 1), self.yield_cm)
        peaks_cm = bilinear.peaks_cm(
            ground_gal, numbers.size, dt_s, periods_s, yields_cm, self.hardening, self.damping
        )
        return peaks_cm[:, 0] / self.yield_cm


def yielding_response(
    acc_gal: ArrayLike,
    dt_s: float,
    period_s: float,
    yield_coefficient: float,
    *,
    hardening: float = 0.0,
    damping: float = 0.05,
) -> YieldingResponse:
    """The response of a bilinear oscillator with kinematic hardening.

    Args:
        acc_gal: The ground's acceleration, taken to be linear between samples.
        dt_s: Its time step.
        period_s: The natural period before yielding.
        yield_coefficient: The yield force over the weight.
        hardening: The stiffness after yielding over the initial one.
        damping: Viscous, as a fraction of critical on the initial stiffness.

    Returns:
        `.peak_cm` during the record; `.ductility`, that peak over the yield displacement;
        `.residual_cm`, signed, where it comes to rest; and the hysteresis loop as
        `.displacement_cm` and `.force_coefficient`.

    A sudden, steady push of three quarters of the strength gives a ductility of 2:

    >>> push = np.full(100, 0.75 * 0.2 * 980.665)
    >>> round(yielding_response(push, 0.01, 0.5, 0.2, damping=0).ductility, 1)
    2.0
    """
    return Structure(period_s, yield_coefficient, hardening, damping).response(acc_gal, dt_s)


@dataclass(frozen=True, eq=False)
class DuctilitySpectrum:
    """`yield_coefficient` has a value a period, and a row a ductility if several were asked for."""

    periods_s: Floats
    yield_coefficient: Floats


def ductility_spectrum(
    acc_gal: ArrayLike,
    dt_s: float,
    periods_s: ArrayLike,
    ductility: ArrayLike,
    *,
    hardening: float = 0.0,
    damping: float = 0.05,
) -> DuctilitySpectrum:
    """The strength at which an oscillator of each period reaches a ductility.

    Where several strengths give it, the greatest is taken.

    Args:
        acc_gal, dt_s, hardening, damping: As in `yielding_response`.
        periods_s: Natural periods, from 0.01 to 100 s.
        ductility: One from 1 to 100, or a list of them, which is quicker than a call for each.

    Returns:
        `.yield_coefficient` at `.periods_s`, with a row for each ductility of a list.

    >>> push = np.full(100, 0.75 * 0.2 * 980.665)
    >>> ductility_spectrum(push, 0.01, [0.5], 2, damping=0).yield_coefficient.round(2).tolist()
    [0.2]
    """
    ground, asked_s = as_series(acc_gal, msg("the acceleration")), as_periods(periods_s)
    for value in np.ravel(ductility).tolist() or [None]:
        check_number("ductility", value, 1, 100)
    for value in asked_s.tolist() or [None]:
        check_number("periods_s", value, *_PERIOD_RANGE_S)
    _check_ratios(hardening, damping)
    _check_motion(ground, dt_s, asked_s)
    rising_s, places = np.unique(asked_s, return_inverse=True)
    wanted = np.ravel(ductility).astype(float)
    yields_cm = _yields_cm(ground, dt_s, rising_s, wanted, hardening, damping)
    strengths = (yields_cm.T * (2 * np.pi / rising_s) ** 2 / G_GAL)[:, places]
    return DuctilitySpectrum(asked_s, strengths if np.ndim(ductility) else strengths[0])


def _yields_cm(
    ground: Floats, dt_s: float, periods_s: Floats, wanted: Floats, hardening: float, damping: float
) -> Floats:
    """By period and ductility, the greatest yield displacement that gives it."""
    at: Callable[..., Any] = partial(np.interp, xp=np.arange(float(ground.size)), fp=ground)

    def ductilities(rows_s: Floats, trials_cm: Floats) -> Floats:
        peaks_cm = bilinear.peaks_cm(at, ground.size, dt_s, rows_s, trials_cm, hardening, damping)
        return peaks_cm / trials_cm

    # Begin safely above the elastic peak, where the ductility is under 1.
    top_cm = 1.25 * response_spectra(ground, dt_s, periods_s, damping, "sd", "linear")
    trials = np.geomspace(top_cm, top_cm / (_FIRST_SPAN * wanted.max()), _FIRST_TRIALS, axis=1)
    reached = ductilities(periods_s, trials)
    # From here on there is a row for each period and ductility.
    trials, reached, rows_s = (np.repeat(a, wanted.size, 0) for a in (trials, reached, periods_s))
    targets, open_rows = np.tile(wanted, periods_s.size), np.arange(rows_s.size)
    found = np.full(rows_s.size, np.nan)
    for _ in range(_MOST_ROUNDS):
        target = targets[open_rows]
        enough = reached >= target[:, None]
        inside, ends = enough.any(axis=1), enough.argmax(axis=1).clip(1)[:, None] + [-1, 0]
        strong, weak = np.take_along_axis(trials, ends, 1).T
        under, over = np.take_along_axis(reached, ends, 1).T
        share = (target - under) / (over - under)
        found[open_rows] = np.where(inside, strong + share * (weak - strong), np.nan)
        # Where even the weakest trial was too strong, go on below it.
        strong, weak = np.where(inside, [strong, weak], [trials[:, -1], trials[:, -1] / 3])
        again = ~inside | (over > _CLOSE * under)
        if not (open_rows := open_rows[again]).size:
            break
        trials = np.geomspace(strong[again], weak[again], _LATER_TRIALS, axis=1)
        reached = ductilities(rows_s[open_rows], trials)
    return found.reshape(periods_s.size, -1)


def reduced_coefficient(sa_gal: Floats, ductility: float) -> Floats:
    """An elastic spectrum as a yield coefficient, over √(2μ − 1) as for road bridges."""
    return sa_gal / G_GAL / np.sqrt(2 * ductility - 1)


def _check_ratios(hardening: float, damping: float) -> None:
    check_number("hardening", hardening, 0, 1)
    check_number("damping", damping, 0, 1)


def _check_motion(acc_gal: Floats, dt_s: float, periods_s: Floats) -> None:
    check_step(dt_s)
    steps = acc_gal.shape[-1] - 1
    if peak(acc_gal) < 1e-30:
        raise InputError(msg("The record is silent, so nothing responds to it."))
    if steps * dt_s < periods_s.max():
        raise InputError(
            msg(
                "The record lasts {duration:g} s, which is too short for a period of {period:g} s.",
                duration=steps * dt_s,
                period=periods_s.max(),
            )
        )
    if steps * bilinear.substeps(dt_s, periods_s.min()) > _MOST_STEPS:
        raise InputError(
            msg(
                "The record is too long for a period of {period:g} s: trim it.",
                period=periods_s.min(),
            )
        )
