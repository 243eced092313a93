"""Intensity measures: which number sums up a motion, and of which horizontal component."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .message import msg

Kind: TypeAlias = Literal["pga", "pgv", "pgd", "jma", "si", "sva", "sa"]
Horizontal: TypeAlias = Literal["larger", "composed", "mean", "geomean", "rotd50", "other"]
HORIZONTALS: dict[Horizontal, str] = {
    "larger": msg("larger horizontal"),
    "composed": msg("composed (worst direction)"),
    "mean": msg("mean of the two horizontals"),
    "geomean": msg("geometric mean"),
    "rotd50": msg("RotD50"),
    "other": msg("unstated component"),
}


class _Declaration(NamedTuple):
    name: str
    unit: str
    # For a measure that has one component only: that, and its column in the table of measures.
    component: Horizontal = "other"
    column: str = ""
    needs_oscillators: bool = False


_KINDS: dict[Kind, _Declaration] = {
    "pga": _Declaration(msg("PGA"), "gal"),
    "pgv": _Declaration(msg("PGV"), "cm/s"),
    "pgd": _Declaration(msg("PGD"), "cm"),
    "jma": _Declaration(msg("JMA intensity"), "", column="jma_intensity_unrounded"),
    "si": _Declaration(msg("SI value"), "cm/s", "composed", "si_cm_s", True),
    "sva": _Declaration(msg("Sva"), "cm/s", "composed", "sva_max_cm_s", True),
    "sa": _Declaration(msg("SA"), "gal", needs_oscillators=True),
}


@dataclass(frozen=True)
class IntensityMeasure:
    """A peak, JMA's intensity, SI, Sva, or SA at a period. Only SA has a period and a damping.

    >>> sa(0.5).of("larger").label, sa(0.5).slug
    ('SA 0.5 s (gal)', '0.5')
    """

    kind: Kind
    period_s: float = 0.0
    damping: float = 0.05
    component: Horizontal = "other"

    def of(self, component: Horizontal) -> "IntensityMeasure":
        return IntensityMeasure(self.kind, self.period_s, self.damping, component)

    @property
    def bare(self) -> "IntensityMeasure":
        """The same measure, whatever its component."""
        return self if self.component == "other" else self.of("other")

    @property
    def slug(self) -> str:
        return f"{self.period_s:g}" if self.kind == "sa" else self.kind

    @property
    def name(self) -> str:
        if self.kind == "sa":
            return msg("SA {period:g} s", period=self.period_s)
        return _KINDS[self.kind].name

    @property
    def unit(self) -> str:
        return _KINDS[self.kind].unit

    @property
    def needs_oscillators(self) -> bool:
        return _KINDS[self.kind].needs_oscillators

    @property
    def label(self) -> str:
        """The name with its unit, for an axis or a heading."""
        return msg("{name} ({unit})", name=self.name, unit=self.unit) if self.unit else self.name

    @property
    def order(self) -> tuple[int, float]:
        """Sorts the peaks first, and then SA by period."""
        return list(_KINDS).index(self.kind), self.period_s

    @property
    def is_amplitude(self) -> bool:
        """False for the intensity, which is a logarithm already."""
        return self.kind != "jma"

    def scaled(self, values: ArrayLike) -> NDArray[np.float64]:
        """Values on the scale of sigmas and residuals: log₁₀, or the intensity as it is."""
        return np.log10(values) if self.is_amplitude else np.asarray(values, dtype=float)

    def unscaled(self, scaled: ArrayLike) -> NDArray[np.float64]:
        values = np.asarray(scaled, dtype=float)
        return 10**values if self.is_amplitude else values


PGA, PGV, PGD = IntensityMeasure("pga"), IntensityMeasure("pgv"), IntensityMeasure("pgd")
JMA, SI, SVA = IntensityMeasure("jma"), IntensityMeasure("si"), IntensityMeasure("sva")
# The measures of which a record has one value, each with its column in the table of measures.
SINGLE_COLUMNS = {
    IntensityMeasure(kind, component=declared.component): declared.column
    for kind, declared in _KINDS.items()
    if declared.column
}


def sa(period_s: float) -> IntensityMeasure:
    """Spectral acceleration at 5 % damping."""
    return IntensityMeasure("sa", float(period_s))


def from_slug(slug: str) -> IntensityMeasure:
    """The inverse of `IntensityMeasure.slug`. Raises ValueError for anything else."""
    kind = next((kind for kind in _KINDS if kind == slug != "sa"), None)
    return IntensityMeasure(kind) if kind else sa(float(slug))
