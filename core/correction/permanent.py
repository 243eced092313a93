"""Permanent displacement: an estimate with a range, or the reason why it cannot be had."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ..model.message import SEMICOLON, Message, joined, msg
from ..model.record import Record, Slot
from ..processing.series import Floats, as_series, integrate, peak
from .onset import LEAST_QUIET_S
from .recipe import Recipe
from .shifts import Fit, without
from .zero_line import ShiftRemoval, fitted

# Of the noise, in standard deviations; and of other fits, in twice the log-likelihood.
_NOISE_SIGMAS = 3.0
_NEARLY_AS_WELL, _CLEARLY_WORSE = 8.0, 40.0
# For what the model leaves out: shares of the estimate, and of the ground's oscillation.
_OFFSET_SHARE, _SWAY_SHARE = 0.03, 0.3
# The least and the most likely of other breaks are this share from either end.
_OTHER_BREAKS_SHARE = 0.05
_BREAK_GRID = 40
_LEAST_REST_S = 5.0
_RETURNED_SHARE = 0.1
# A displacement smaller than this can be noise that wanders back by chance.
_LEAST_RETURN_CM = 1.0
_HOLDS_FOR_S, _HELD_SHARE = 30.0, 0.25
# A precursor is sought in the last of the quiet start, averaged over blocks. Raw records reach 8
# times the displacement of their own white noise there.
_PRECURSOR_S, _BLOCK_S = 15.0, 0.25
_PRECURSOR_OVER_NOISE, _PRECURSOR_OVER_SWAY = 12.0, 5e-4

NO_QUIET_START = msg(
    "The record has under {least_s:g} s of quiet before the shaking, so its zero line is unknown.",
    least_s=LEAST_QUIET_S,
)
NO_REST = msg("The record ends before the shaking has died, so the ground is never seen at rest.")
HIGH_PASSED = msg(
    "The displacement dies away by itself, as it does once a record has been high-passed."
)
PRECURSOR = msg(
    "The ground seems to move before the first wave arrives, as it does once a record has been "
    "high-passed both ways. Load the raw record."
)
HOLDS_ZERO = msg(
    "The range holds zero: the ground did not move measurably, or a filter has removed the offset."
)
FILTERED = msg("The record has been high-passed already, which removes a permanent displacement.")
PROCESSED = msg(
    "The record was corrected before it was loaded, which usually alters a permanent displacement."
)
POOR_BREAKS = msg("The break times that were given fit clearly worse than others do.")


@dataclass(frozen=True, eq=False)
class PermanentDisplacement:
    """How far the ground had moved for good once the strong shaking was over.

    Attributes:
        cm: The estimate, positive along the component. NaN where the record allows none.
        low_cm, high_cm: The range; without limits where there is no estimate.
        refusal: Why it cannot be had from this record, or "" if it can.
        warnings: Whatever else makes it doubtful.
        shaking_s: When the shaking starts, and when it has died and the offset is read.
        removal: The corrected acceleration, and the shifts that were removed.
    """

    cm: float
    low_cm: float
    high_cm: float
    refusal: str
    warnings: tuple[str, ...]
    shaking_s: tuple[float, float]
    removal: ShiftRemoval

    def describe(self, start_s: float = 0.0) -> Message:
        """The shifts and the estimate, on a time axis whose first sample lies at `start_s`."""
        verdict = msg("no permanent displacement can be had")
        if not self.refusal:
            verdict = msg(
                "permanent displacement {cm:.1f} cm ({low:.1f} to {high:.1f})",
                cm=self.cm,
                low=self.low_cm,
                high=self.high_cm,
            )
        return joined([self.removal.describe(start_s), verdict], SEMICOLON)


def permanent_displacement(
    acc_gal: ArrayLike, dt_s: float, *, most_shifts: int = 4, breaks_s: ArrayLike = ()
) -> PermanentDisplacement:
    """Estimate the displacement that an earthquake left, from one raw component.

    The range covers the noise, and every set of break times that fits nearly as well.

    Args:
        acc_gal: One component, unfiltered, with its quiet start.
        dt_s: Its time step.
        most_shifts: How many shifts of the zero line to look for.
        breaks_s: Times from the first sample at which the zero line is to shift, in place of
            those that fit best.

    Returns:
        `.cm`, and the range `.low_cm` to `.high_cm`. Use them only if `.refusal` is empty.
    """
    series = as_series(acc_gal, msg("the acceleration"))
    removal, fits = fitted(series, dt_s, most_shifts, breaks_s)
    unknown = PermanentDisplacement(np.nan, -np.inf, np.inf, NO_QUIET_START, (), (0, 0), removal)
    if not removal.quiet_s:
        return unknown
    best = fits[0]
    shaking = best.model.shaking
    unknown = replace(unknown, shaking_s=(shaking.start_s, shaking.end_s))
    if (series.size - 1) * dt_s - shaking.end_s < _LEAST_REST_S:
        return replace(unknown, refusal=NO_REST)
    if _has_precursor(series[: round(removal.quiet_s / dt_s)], dt_s, shaking.sway_cm.max()):
        return replace(unknown, refusal=PRECURSOR)
    free = fitted(series, dt_s, most_shifts, ())[1] if np.size(breaks_s) else fits
    ends = [*_span_cm(fits), *(() if free is fits else _span_cm(free))]
    refusal = HOLDS_ZERO if min(ends) <= 0 <= max(ends) else ""
    if _comes_back(series, dt_s) or (not refusal and _decays(free[0])):
        return replace(unknown, refusal=HIGH_PASSED)
    is_poor = best.cost > free[0].cost + _CLEARLY_WORSE
    return replace(
        unknown,
        cm=_offset_cm(best, best.residual),
        low_cm=min(ends),
        high_cm=max(ends),
        refusal=refusal,
        warnings=(POOR_BREAKS,) if is_poor else (),
    )


def of_component(record: Record, slot: Slot, recipe: Recipe) -> PermanentDisplacement:
    """One component's estimate, with a recipe's break times. A stated high-pass refuses it."""
    breaks_s = [time_s - record.offset_s for time_s in recipe.breaks_s(slot)]
    found = permanent_displacement(
        record.series(slot), record.dt_s, most_shifts=recipe.most_shifts, breaks_s=breaks_s
    )
    unknown = replace(found, cm=np.nan, low_cm=-np.inf, high_cm=np.inf)
    if record.usable_band.low_hz:
        return replace(unknown, refusal=FILTERED)
    if record.corrected and found.refusal == HOLDS_ZERO:
        return replace(unknown, refusal=PROCESSED)
    return replace(found, warnings=(*found.warnings, PROCESSED)) if record.corrected else found


def _has_precursor(quiet_gal: Floats, dt_s: float, sway_cm: float) -> bool:
    """Whether the quiet start holds slow motion, which a zero-phase filter spreads back in time.

    Its displacement, less the parabola of an unknown zero line, is set against that of its noise.
    """
    width = max(round(_BLOCK_S / dt_s), 1)
    count = min(quiet_gal.size, round(_PRECURSOR_S / dt_s)) // width
    if count < 8:
        return False
    blocks, step_s = quiet_gal[-count * width :].reshape(count, width).mean(axis=1), width * dt_s
    displacement, times = integrate(integrate(blocks, step_s), step_s), np.linspace(-1, 1, count)
    slow_cm = np.std(displacement - np.polyval(np.polyfit(times, displacement, 2), times))
    # Second differences measure the noise without the slow motion. White noise of σ leaves about
    # 0.02·σ·√(step·T³) once the parabola is gone.
    noise_gal = np.diff(blocks, 2).std() / np.sqrt(6)
    noise_cm = 0.02 * noise_gal * np.sqrt(step_s * (count * step_s) ** 3)
    return bool(slow_cm > max(_PRECURSOR_OVER_NOISE * noise_cm, _PRECURSOR_OVER_SWAY * sway_cm))


def _comes_back(acc_gal: Floats, dt_s: float) -> bool:
    """Whether the displacement ends near zero. A raw record's zero line always carries it off."""
    displacement = integrate(integrate(acc_gal, dt_s), dt_s)
    last_cm, largest_cm = abs(displacement[-acc_gal.size // 10 :].mean()), peak(displacement)
    return largest_cm > _LEAST_RETURN_CM and last_cm < _RETURNED_SHARE * largest_cm


def _decays(fit: Fit) -> bool:
    """Whether the step holds only because a smooth wander was taken out, as after a filter."""
    model = fit.model
    unshifted_cm = model.increments_cm - fit.parabolas @ fit.heights_gal
    later_cm = unshifted_cm[model.edges_s[1:-1] <= model.shaking.end_s + _HOLDS_FOR_S].sum()
    offset_cm = _offset_cm(fit, fit.residual)
    return bool(later_cm * offset_cm < _HELD_SHARE * offset_cm**2)


def _offset_weights(fit: Fit) -> Floats:
    """Weights whose product with a whitened residual is the likeliest permanent displacement."""
    return fit.noise.whitener @ fit.model.permanent_cm2


def _offset_cm(fit: Fit, residual: Floats) -> float:
    return float(_offset_weights(fit) @ residual)


def _span_cm(fits: list[Fit]) -> Iterator[float]:
    """The ends of the range of each fit that is nearly as good as the first."""
    for fit in fits:
        if fit.cost <= fits[0].cost + _NEARLY_AS_WELL:
            explained = without(fit.sliding_columns(fit.breaks_s), _offset_weights(fit))
            variance = max(float(fit.model.permanent_cm2.sum() - explained @ explained), 0)
            best_cm = _offset_cm(fit, fit.residual)
            unmodelled_cm = (
                _OFFSET_SHARE * abs(best_cm) + _SWAY_SHARE * fit.model.shaking.sway_cm.max()
            )
            margin_cm = _NOISE_SIGMAS * variance**0.5 + float(unmodelled_cm)
            for offset_cm in (best_cm, *_with_other_breaks_cm(fit)):
                yield from (offset_cm - margin_cm, offset_cm + margin_cm)


def _with_other_breaks_cm(fit: Fit) -> Iterator[float]:
    """Low and high offsets once any one or two breaks in the shaking give way to any two.

    Afterwards the velocity shows only the sum of the shifts and their mean time, not how they
    were spread. Each pair of times counts by how well it fits with shifts of a like size.
    """
    shaking = fit.model.shaking
    inside = np.flatnonzero(fit.breaks_s <= shaking.end_s)
    grid_s = np.linspace(shaking.start_s, shaking.end_s, _BREAK_GRID)
    pairs = np.array(list(combinations(range(_BREAK_GRID), 2)))
    for replaced in map(list, (*combinations(inside, 1), *combinations(inside, 2))):
        others = fit.sliding_columns(np.delete(fit.breaks_s, replaced))
        columns, target = without(others, fit.columns(grid_s)), without(others, fit.target)
        prior = np.eye(2) / (peak(fit.heights_gal[replaced]) ** 2 + 1e-30)
        normal = (columns.T @ columns)[pairs[:, :, None], pairs[:, None]] + prior
        right = (target @ columns)[pairs]
        heights = np.linalg.solve(normal, right[..., None])[..., 0]
        cost = np.linalg.slogdet(normal)[1] - (heights * right).sum(axis=1)
        offsets = _offset_cm(fit, target) - (heights * (_offset_weights(fit) @ columns)[pairs]).sum(
            axis=1
        )
        shares = _OTHER_BREAKS_SHARE, 1 - _OTHER_BREAKS_SHARE
        weights = np.exp((cost.min() - cost) / 2)
        yield from np.quantile(offsets, shares, weights=weights, method="inverted_cdf").tolist()
