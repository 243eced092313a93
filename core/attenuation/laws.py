"""The register of laws. A law listed here is in every menu, tab and ranking."""

from ..model.measure import IntensityMeasure
from . import fukushima_tanaka, kanno, kawashima, morikawa_fujiwara, si_midorikawa
from .law import Law
from .scenario import Scenario as Scenario

# A law's colour follows from its place, so new ones go last.
_REGISTERED = (
    kawashima.LARGER,
    kawashima.COMPOSED,
    kawashima.LAW_1983,
    si_midorikawa.LAW,
    fukushima_tanaka.LAW,
    kanno.LAW,
    morikawa_fujiwara.LAW,
)
LAWS = {law.slug: law for law in _REGISTERED}


def giving(measure: IntensityMeasure) -> dict[str, Law]:
    return {slug: law for slug, law in LAWS.items() if law.gives(measure)}


def with_spectra() -> dict[str, Law]:
    return {slug: law for slug, law in LAWS.items() if law.periods_s}


def measures() -> set[IntensityMeasure]:
    """Every measure that some law lists."""
    return {measure for law in LAWS.values() for measure in law.measures}
