"""Bring a source to a peak or to a target spectrum, by scaling it or by matching it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..design_spectra import Target
from ..digest import Digested
from ..errors import InputError
from ..measures import pulse
from ..model.message import msg
from ..processing.series import Floats, along, integrate, peak
from .matching import matched_rows
from .misfit import BAND_S, Misfit, check_band, judge
from .sources import SourceMotion

# At rest, a motion ends with less than this share of its peak velocity and displacement.
_AT_REST = 0.05
# A component carries the pulse if it lies within 60° of it.
_CARRIES = 0.5
# In periods of the pulse.
_AROUND_A_PULSE = (0.4, 2.0)


@dataclass(frozen=True, eq=False)
class Fitted(Digested):
    """A motion after scaling or matching, a row a component.

    `misfits` has one for each row, one for a pair's RotD100, or none without a target spectrum.
    `factors` are what each row was scaled by, or would have been had it not been matched.
    """

    rows_gal: Floats
    dt_s: float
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

    @cached_property
    def pulse(self) -> pulse.Pulse:
        return pulse.in_rows(self.rows_gal, self.dt_s)


@dataclass(frozen=True)
class PeakTarget:
    """Scale the larger component to `pga_gal`. `source` names the law that gave it, if one did."""

    pga_gal: float
    source: str = ""
    warnings: tuple[str, ...] = ()

    def fit(self, source: SourceMotion) -> Fitted:
        return _scaled(source, self.pga_gal / peak(source.rows_gal))

    def describe(self) -> str:
        if self.source:
            return msg("scaled to {pga:.0f} gal ({source})", pga=self.pga_gal, source=self.source)
        return msg("scaled to a peak of {pga:g} gal", pga=self.pga_gal)


@dataclass(frozen=True)
class VelocityTarget:
    """Scale the component with the larger peak velocity to `pgv_cm_s`."""

    pgv_cm_s: float
    warnings: tuple[str, ...] = ()

    def fit(self, source: SourceMotion) -> Fitted:
        return _scaled(source, self.pgv_cm_s / peak(integrate(source.rows_gal, source.dt_s)))

    def describe(self) -> str:
        return msg("scaled to a PGV of {pgv:g} cm/s", pgv=self.pgv_cm_s)


def _scaled(source: SourceMotion, factor: float) -> Fitted:
    return Fitted(source.rows_gal * factor, source.dt_s, (factor,) * len(source.rows_gal))


@dataclass(frozen=True, eq=False)
class SpectrumTarget(Digested):
    """Match to a target over a band, or only scale to it.

    `together` fits a pair's RotD100. With `keeps_pulse`, matching leaves the periods around a
    source's pulse as they are, though raised with the rest of a source that is too weak.
    """

    target: Target
    band_s: tuple[float, float] = BAND_S
    matches: bool = True
    together: bool = False
    keeps_pulse: bool = False

    def __post_init__(self) -> None:
        check_band(self.target, self.band_s)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.target.warnings

    def fit(self, source: SourceMotion) -> Fitted:
        rows, factors, misfits, before = [], [], [], []
        dt_s, band_s = source.dt_s, self.band_s
        parts = [source.rows_gal] if self.together else source.rows_gal[:, None]
        for index, part in enumerate(parts):
            before.append(judge(part, dt_s, self.target, band_s))
            factor = before[-1].best_factor
            factors += [factor] * len(part)
            if not self.matches:
                rows.append(part * factor)
                misfits.append(before[-1].times(factor))
                continue
            spared_s = self._spared_s(source, index)
            given = part * max(factor, 1) if spared_s else part
            rows.append(matched_rows(given, dt_s, self.target, band_s, spared_s))
            misfits.append(replace(judge(rows[-1], dt_s, self.target, band_s), spared_s=spared_s))
        return Fitted(np.concatenate(rows), dt_s, tuple(factors), tuple(misfits), tuple(before))

    def _spared_s(self, source: SourceMotion, row: int) -> tuple[float, float] | None:
        """The periods around a pulse that is to be kept, if this row carries one."""
        if not (self.keeps_pulse and source.pulse):
            return None
        if not self.together and abs(along(np.eye(2), source.pulse.angle_deg)[row]) < _CARRIES:
            return None
        low_s, high_s = (ratio * source.pulse.period_s for ratio in _AROUND_A_PULSE)
        if low_s <= self.band_s[0] and self.band_s[1] <= high_s:
            raise InputError(msg("The whole band lies around the pulse: widen it."))
        return low_s, high_s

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
        if not self.matches:
            return msg("scaled in amplitude only, to {target}", target=named)
        if self.keeps_pulse:
            return msg("matched to {target}, except around a pulse", target=named)
        return msg("matched to {target}", target=named)


ScalingTarget = PeakTarget | VelocityTarget | SpectrumTarget
