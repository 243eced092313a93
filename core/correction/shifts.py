"""Find when, and by how much, a record's zero line shifted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..processing.series import Floats
from .drift import DriftModel, Noise

# What a shift, or any wander, must gain in twice the log-likelihood to be believed.
_COST_PER_SHIFT, _COST_OF_WANDER = 20.0, 6.0
# Two breaks closer than this would fit a jump in velocity, which is no shift.
LEAST_GAP_S = 1.5
_LATEST_SHARE = 0.95


@dataclass(frozen=True, eq=False)
class Fit:
    """Shifts at given break times, fitted against one kind of noise."""

    model: DriftModel
    noise: Noise
    breaks_s: Floats
    # The model's column for each break, which fits against other noises share.
    parabolas: Floats

    @cached_property
    def target(self) -> Floats:
        return self.noise.whitener @ self.model.increments_cm

    def columns(self, breaks_s: Floats) -> Floats:
        return self.noise.whitener @ self.model.parabolas(breaks_s)

    def sliding_columns(self, breaks_s: Floats) -> Floats:
        """With a further column for each break, by which it can move a little."""
        both = np.hstack([self.model.parabolas(breaks_s), self.model.slides(breaks_s)])
        return self.noise.whitener @ both

    @cached_property
    def _solution(self) -> tuple[Floats, Floats]:
        columns = self.noise.whitener @ self.parabolas
        heights = np.asarray(np.linalg.lstsq(columns, self.target)[0], dtype=float)
        return heights, self.target - columns @ heights

    @property
    def heights_gal(self) -> Floats:
        return self._solution[0]

    @property
    def residual(self) -> Floats:
        return self._solution[1]

    @cached_property
    def cost(self) -> float:
        """Minus twice the log-likelihood, with a price on each shift and on wander."""
        misfit = float(self.residual @ self.residual) + self.noise.log_determinant
        wanders = self.noise is not self.model.noises[0]
        return misfit + _COST_PER_SHIFT * self.breaks_s.size + _COST_OF_WANDER * wanders

    def at(self, breaks_s: Floats) -> "Fit":
        return Fit(self.model, self.noise, breaks_s, self.model.parabolas(breaks_s))


def without(columns: Floats, values: Floats) -> Floats:
    """What is left of `values` once the columns have explained all that they can."""
    basis = np.linalg.qr(columns)[0]
    return values - basis @ (basis.T @ values)


def search(model: DriftModel, most_shifts: int, given_s: Floats) -> list[Fit]:
    """The best breaks for each count of them, against every noise, with the best fit first.

    Breaks that are given stay where they are, and further ones are sought only after them and
    after the shaking.
    """
    edges, shaking = model.edges_s, model.shaking
    candidates = np.interp(np.arange(3 * edges.size - 2) / 3, np.arange(edges.size), edges)
    earliest_s = max(shaking.end_s, given_s.max()) if given_s.size else shaking.start_s
    candidates = candidates[(candidates >= earliest_s) & (candidates <= _LATEST_SHARE * edges[-1])]
    fits = _against_every_noise(model, given_s)
    latest = fits[0]
    for _ in range(most_shifts - given_s.size if candidates.size else 0):
        grown = _Finder(latest, candidates, given_s.size).with_one_more()
        # Two shifts can hide each other, but after two that were no use the search is over.
        if grown is None or grown.breaks_s.size > fits[0].breaks_s.size + 2:
            break
        latest = _against_every_noise(model, grown.breaks_s)[0]
        latest = _Finder(latest, candidates, given_s.size).settled(latest)
        fits = sorted(fits + _against_every_noise(model, latest.breaks_s), key=lambda fit: fit.cost)
    return fits


def _against_every_noise(model: DriftModel, breaks_s: Floats) -> list[Fit]:
    parabolas = model.parabolas(breaks_s)
    fits = (Fit(model, noise, breaks_s, parabolas) for noise in model.noises)
    return sorted(fits, key=lambda fit: fit.cost)


class _Finder:
    """Moves the breaks of a fit, all but the first `fixed`, among candidate times and between."""

    def __init__(self, fit: Fit, candidates_s: Floats, fixed: int) -> None:
        self.fit, self.candidates_s, self.fixed = fit, candidates_s, fixed
        self.columns = fit.columns(candidates_s)

    def with_one_more(self, breaks_s: Floats | None = None) -> Fit | None:
        """With the further break that lowers the misfit most, if there is room for one."""
        breaks_s = self.fit.breaks_s if breaks_s is None else breaks_s
        apart = (np.abs(self.candidates_s[:, None] - breaks_s) >= LEAST_GAP_S).all(axis=1)
        if not apart.any():
            return None
        fresh = without(self.fit.columns(breaks_s), self.columns)
        size = (fresh**2).sum(axis=0) + 1e-16 * (self.columns**2).sum(axis=0) + 1e-300
        gain = np.where(apart, (self.fit.target @ fresh) ** 2 / size, -1)
        return self._polished(self.fit.at(np.append(breaks_s, self.candidates_s[gain.argmax()])))

    def settled(self, fit: Fit) -> Fit:
        """Each break in turn is taken out, and put back wherever it does best."""
        fit = self._polished(fit)
        for _ in range(2 * (fit.breaks_s.size - self.fixed)):
            moved = self.with_one_more(np.delete(fit.breaks_s, self.fixed))
            kept = np.r_[np.delete(fit.breaks_s, self.fixed), fit.breaks_s[self.fixed]]
            fit = moved if moved and moved.cost < fit.cost else fit.at(kept)
        return fit

    def _polished(self, fit: Fit) -> Fit:
        """Gauss-Newton steps in the break times, for as long as they help."""
        for _ in range(8):
            free = fit.breaks_s[self.fixed :]
            columns = np.hstack(
                [fit.columns(fit.breaks_s[: self.fixed]), fit.sliding_columns(free)]
            )
            heights, slid = np.split(np.linalg.lstsq(columns, fit.target)[0][self.fixed :], 2)
            moved = np.clip(
                free + slid / np.where(heights, heights, 1), *self.candidates_s[[0, -1]]
            )
            trial = fit.at(np.r_[fit.breaks_s[: self.fixed], moved])
            gaps = np.diff(np.sort(trial.breaks_s[max(self.fixed - 1, 0) :]))
            if (gaps < LEAST_GAP_S).any() or trial.cost > fit.cost - 1e-3:
                break
            fit = trial
        return fit
