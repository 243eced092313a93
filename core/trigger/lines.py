"""Yoshimi et al.: the farthest distance at which each level was seen, log Δ = aM + b."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np
from numpy.typing import ArrayLike

from ..attenuation.kawashima import checked_magnitude, distance_1983_km
from ..model.message import msg
from ..processing.arguments import check_choice
from ..processing.series import Floats
from .source import RingSource

MAGNITUDES = (5.0, 8.0)
DEEPEST_KM = 60.0
# Beyond this a ring would wrap around the globe.
FARTHEST_KM = 9000.0


@dataclass(frozen=True)
class LimitLine:
    """`pga_gal` or `intensity` is what a station must reach to count at this level."""

    name: str
    source: str
    a: float = 0.0
    b: float = 0.0
    pga_gal: float | None = None
    intensity: float | None = None
    # The 1983 law's mean distance, which is no straight line and no limit.
    from_1983_law: bool = False
    # Of the events that it was fitted to.
    magnitudes: tuple[float, float] = MAGNITUDES
    simulated: bool = False

    def distance_km(self, magnitude: ArrayLike) -> Floats:
        magnitudes = checked_magnitude(magnitude)
        if self.from_1983_law:
            return distance_1983_km(self.pga_gal or 0, magnitudes)
        return 10 ** np.minimum(self.a * magnitudes + self.b, 30)

    def covers(self, magnitude: ArrayLike) -> np.typing.NDArray[np.bool_]:
        low, high = self.magnitudes
        return (np.asarray(magnitude) >= low - 0.049) & (np.asarray(magnitude) <= high + 0.049)


def _equation(number: int) -> str:
    return msg("Yoshimi, eq. {number}", number=number)


LINES = {
    "trigger": LimitLine(msg("Trigger"), _equation(2), 0.303, 0.436, pga_gal=0),
    "25gal": LimitLine(msg("25 gal"), _equation(3), 0.375, -0.243, pga_gal=25),
    "80gal": LimitLine(msg("80 gal"), _equation(4), 0.538, -1.728, pga_gal=80),
    "III": LimitLine(msg("Intensity III"), _equation(5), 0.282, 0.607, intensity=2.5),
    "IV": LimitLine(msg("Intensity IV"), _equation(6), 0.451, -0.817, intensity=3.5),
    "V": LimitLine(msg("Intensity V"), _equation(7), 0.522, -1.754, intensity=4.5),
    "liquefaction": LimitLine(
        msg("Liquefaction"), msg("Kuribayashi and Tatsuoka, as Yoshimi's eq. 10"), 0.77, -3.6
    ),
    "general": LimitLine(msg("Trigger, general"), _equation(1), 0.331, 0.202, pga_gal=0),
    "25gal-mean": LimitLine(msg("25 gal, 1983 mean"), _equation(8), pga_gal=25, from_1983_law=True),
    "80gal-mean": LimitLine(msg("80 gal, 1983 mean"), _equation(9), pga_gal=80, from_1983_law=True),
}
# From weak to strong, so each should lie inside the one before.
PGA_LEVELS = ("trigger", "25gal", "80gal")
INTENSITY_LEVELS = ("III", "IV", "V")
OWN_LEVELS = ("own-limit", "own-general")


def limit_distance_km(level: str, magnitude: ArrayLike) -> Floats:
    """Yoshimi's farthest epicentral distance for a level of shaking.

    Args:
        level: "trigger", "25gal", "80gal", "III", "IV", "V" or "liquefaction".
        magnitude: JMA magnitudes. His events were of M 5 to 8, and up to 60 km deep.

    Returns:
        A distance in km for each magnitude.

    >>> round(float(limit_distance_km("trigger", 7)), -1)
    360.0
    """
    check_choice("level", level, (*PGA_LEVELS, *INTENSITY_LEVELS, "liquefaction"))
    return LINES[level].distance_km(magnitude)


def main_lines(drawn: Mapping[str, LimitLine]) -> dict[str, LimitLine]:
    """The lines that set a station's level: any refitted ones, or else Yoshimi's accelerations."""
    own = {slug: drawn[slug] for slug in OWN_LEVELS if slug in drawn}
    return own or {slug: LINES[slug] for slug in PGA_LEVELS}


def notices(source: RingSource, used: Mapping[str, LimitLine]) -> list[str]:
    """Where the lines in use go beyond their data, or contradict one another."""
    found, magnitude = [source.scale_notice], source.magnitude
    if used.keys() & LINES and not LINES["trigger"].covers(magnitude):
        found.append(
            msg(
                "M {magnitude:g} is outside Yoshimi's M 5 to 8, so his rings are extrapolated.",
                magnitude=magnitude,
            )
        )
    if (own := used.get("own-limit")) and not own.covers(magnitude):
        low, high = own.magnitudes
        found.append(
            msg(
                "The refitted rings are extrapolated: their events were of M {low:g} to {high:g}.",
                low=low,
                high=high,
            )
        )
    if source.depth_km > DEEPEST_KM:
        found.append(
            msg(
                "A focus {depth:g} km deep is below Yoshimi's 60 km: the rings may not hold.",
                depth=source.depth_km,
            )
        )
    found += [
        msg(
            "The ring for “{strong}” lies outside that for “{weak}”, so one of them is wrong here.",
            strong=used[strong].name,
            weak=used[weak].name,
        )
        for weak, strong in _nested(used)
        if used[strong].distance_km(magnitude) > 1.000001 * used[weak].distance_km(magnitude)
    ]
    return list(filter(None, found))


def _nested(used: Mapping[str, LimitLine]) -> list[tuple[str, str]]:
    """The pairs of lines in use whose second should lie inside their first."""
    chains = PGA_LEVELS, (*INTENSITY_LEVELS, "liquefaction"), OWN_LEVELS
    pairs = [pair for chain in chains for pair in pairwise(slug for slug in chain if slug in used)]
    limits = [slug for slug in (*PGA_LEVELS, "own-limit") if slug in used]
    return pairs + [
        (weak, strong)
        for weak, strong in permutations(limits, 2)
        if "own-limit" in (weak, strong) and (used[weak].pga_gal or 0) < (used[strong].pga_gal or 0)
    ]
