"""The register of laws. A law listed here is in every menu, tab and ranking."""

from collections.abc import Iterable

from ..model.measure import IntensityMeasure, sa
from . import fukushima_tanaka, kanno, kawashima, morikawa_fujiwara, si_midorikawa
from .law import Law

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


def measures(periods_s: Iterable[float]) -> set[IntensityMeasure]:
    """Every law's measures. Its SA is at both ends of its range, and at the `periods_s` between."""
    wanted, found = [sa(period_s) for period_s in periods_s], set[IntensityMeasure]()
    for law in LAWS.values():
        found |= {measure for measure in law.measures if measure.kind != "sa"}
        found |= {*map(sa, law.periods_s[:1] + law.periods_s[-1:]), *filter(law.gives, wanted)}
    return found
