"""Bring a source to a peak or to a target spectrum, by scaling it or by matching it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..design_spectra import Target
from ..digest import Digested
from ..model.message import msg
from ..processing.series import Floats, integrate, peak
from .matching import matched_rows
from .misfit import BAND_S, Misfit, check_band, judge
from .sources import SourceMotion

# At rest, a motion ends with less than this share of its peak velocity and displacement.
_AT_REST = 0.05


@dataclass(frozen=True, eq=False)
class Fitted(Digested):
    """A motion after scaling or matching, a row a component.

    `misfits` has one for each row, one for a pair's RotD100, or none without a target spectrum.
    `factors` are what each row was scaled by, or would have been had it not been matched.
    """

    rows_gal: Floats
    factors: tuple[float, ...]
    misfits: tuple[Misfit, ...] = ()
    misfits_before: tuple[Misfit, ...] = ()

    @cached_property
    def ends_at_rest(self) -> bool:
        velocity = integrate(self.rows_gal, 1.0)
        return all(
            peak(series[:, -1]) <= _AT_REST * peak(series)
            for series in (velocity, integrate(velocity, 1.0))
        )


@dataclass(frozen=True)
class PeakTarget:
    """Scale the larger component to `pga_gal`. `source` names the law that gave it, if one did."""

    pga_gal: float
    source: str = ""
    warnings: tuple[str, ...] = ()

    def fit(self, source: SourceMotion) -> Fitted:
        factor = self.pga_gal / peak(source.rows_gal)
        return Fitted(source.rows_gal * factor, (factor,) * len(source.rows_gal))

    def describe(self) -> str:
        if self.source:
            return msg("scaled to {pga:.0f} gal ({source})", pga=self.pga_gal, source=self.source)
        return msg("scaled to a peak of {pga:g} gal", pga=self.pga_gal)


@dataclass(frozen=True, eq=False)
class SpectrumTarget(Digested):
    """Match to a target over a band, or only scale to it. `together` fits a pair's RotD100."""

    target: Target
    band_s: tuple[float, float] = BAND_S
    matches: bool = True
    together: bool = False

    def __post_init__(self) -> None:
        check_band(self.target, self.band_s)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.target.warnings

    def fit(self, source: SourceMotion) -> Fitted:
        rows, factors, misfits, before = [], [], [], []
        against = source.dt_s, self.target, self.band_s
        for part in [source.rows_gal] if self.together else source.rows_gal[:, None]:
            before.append(judge(part, *against))
            factor = before[-1].best_factor
            rows.append(matched_rows(part, *against) if self.matches else part * factor)
            misfits.append(judge(rows[-1], *against) if self.matches else before[-1].times(factor))
            factors += [factor] * len(part)
        return Fitted(np.concatenate(rows), tuple(factors), tuple(misfits), tuple(before))

    def describe(self) -> str:
        low_s, high_s = self.band_s
        named = msg(
            "{target} from {low:.3g} to {high:.3g} s",
            target=self.target.name,
            low=low_s,
            high=high_s,
        )
        if self.together:
            named = msg("{target}, in the pair's worst direction (RotD100)", target=named)
        if self.matches:
            return msg("matched to {target}", target=named)
        return msg("scaled in amplitude only, to {target}", target=named)


ScalingTarget = PeakTarget | SpectrumTarget
