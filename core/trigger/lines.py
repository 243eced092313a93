"""Yoshimi et al.: the farthest distance at which each level was seen, log Δ = aM + b."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..attenuation.kawashima import checked_magnitude, distance_1983_km
from ..attenuation.observations import Points
from ..errors import InputError
from ..processing.series import Floats

MAGNITUDES = (5.0, 8.0)
DEEPEST_KM = 60.0
# Beyond this a ring would wrap around the globe.
FARTHEST_KM = 9000.0


@dataclass(frozen=True)
class Line:
    """`pga_gal` or `intensity` is what a station must reach to count at this level."""

    name: str
    source: str
    a: float = 0.0
    b: float = 0.0
    pga_gal: float | None = None
    intensity: float | None = None
    # The 1983 law's mean distance, which is no straight line and no limit.
    from_1983_law: bool = False

    def distance_km(self, magnitude: ArrayLike) -> Floats:
        magnitudes = checked_magnitude(magnitude)
        if self.from_1983_law:
            return distance_1983_km(self.pga_gal or 0, magnitudes)
        return 10 ** np.minimum(self.a * magnitudes + self.b, 30)


LINES = {
    "trigger": Line("Trigger", "eq. 2", 0.303, 0.436, pga_gal=0),
    "25gal": Line("25 gal", "eq. 3", 0.375, -0.243, pga_gal=25),
    "80gal": Line("80 gal", "eq. 4", 0.538, -1.728, pga_gal=80),
    "III": Line("Intensity III", "eq. 5", 0.282, 0.607, intensity=2.5),
    "IV": Line("Intensity IV", "eq. 6", 0.451, -0.817, intensity=3.5),
    "V": Line("Intensity V", "eq. 7", 0.522, -1.754, intensity=4.5),
    "liquefaction": Line("Liquefaction", "eq. 10, Kuribayashi and Tatsuoka", 0.77, -3.6),
    "general": Line("Trigger, general", "eq. 1", 0.331, 0.202, pga_gal=0),
    "25gal-mean": Line("25 gal, 1983 mean", "eq. 8", pga_gal=25, from_1983_law=True),
    "80gal-mean": Line("80 gal, 1983 mean", "eq. 9", pga_gal=80, from_1983_law=True),
}
# From weak to strong, so each should lie inside the one before.
PGA_LEVELS = ("trigger", "25gal", "80gal")
INTENSITY_LEVELS = ("III", "IV", "V")


def limit_distance_km(level: str, magnitude: ArrayLike) -> Floats:
    """The paper's farthest epicentral distance for a level; it covers M 5 to 8, to 60 km deep.

    `level` is "trigger", "25gal", "80gal", "III", "IV", "V" or "liquefaction".

    >>> round(float(limit_distance_km("trigger", 7)), -1)
    360.0
    """
    levels = (*PGA_LEVELS, *INTENSITY_LEVELS, "liquefaction")
    if level not in levels:
        raise InputError(f"the level must be one of {', '.join(levels)}, not {level!r}")
    return LINES[level].distance_km(magnitude)


def crossing_magnitude(first: str, second: str) -> float:
    return (LINES[second].b - LINES[first].b) / (LINES[first].a - LINES[second].a)


def notices(magnitude: float, depth_km: float) -> list[str]:
    """Where the lines are used beyond the paper's data, or contradict one another."""
    found = []
    if not MAGNITUDES[0] <= magnitude <= MAGNITUDES[1]:
        found.append(
            f"M {magnitude:g} is outside the paper's M 5 to 8, so the rings are extrapolated."
        )
    if depth_km > DEEPEST_KM:
        found.append(
            f"A focus {depth_km:g} km deep is below the paper's 60 km: the rings may not hold."
        )
    crossed = [
        f"{LINES[strong].name} passes {LINES[weak].name} at M "
        f"{crossing_magnitude(weak, strong):.2f}"
        for weak, strong in (
            *pairwise(PGA_LEVELS),
            *pairwise(INTENSITY_LEVELS),
            ("V", "liquefaction"),
        )
        if LINES[strong].distance_km(magnitude) > LINES[weak].distance_km(magnitude)
    ]
    return [*found, f"Lines have crossed: {'; '.join(crossed)}."] if crossed else found


@dataclass(frozen=True, eq=False)
class Refit:
    """Each event's farthest station at a threshold, and the two lines through them."""

    general: Line
    limit: Line
    events: tuple[str, ...]
    magnitudes: Floats
    farthest_km: Floats
    notes: tuple[str, ...]


def refit(points: Points, threshold_gal: float) -> Refit:
    """The paper's method: all events give the general line, each magnitude's farthest the limit."""
    reached = points.take(points.value >= threshold_gal)
    events, first, event_of = np.unique(
        reached.events.astype(str), return_index=True, return_inverse=True
    )
    magnitudes, farthest_km = reached.magnitude[first], np.zeros(events.size)
    np.maximum.at(farthest_km, event_of, reached.distance_km)
    steps, step_of = np.unique(magnitudes.round(1), return_inverse=True)
    if steps.size < 3 or np.ptp(steps) < 0.5:
        raise InputError(
            f"A refit needs events of 3 magnitudes, half a unit apart in all, that reached "
            f"{threshold_gal:g} gal. These data have {events.size} such events."
        )
    limits_km = np.zeros(steps.size)
    np.maximum.at(limits_km, step_of, farthest_km)

    def line(kind: str, x: Floats, distances_km: Floats) -> Line:
        a, b = np.polyfit(x, np.log10(distances_km), 1)
        return Line(
            f"{threshold_gal:g} gal, own {kind}", "refitted", float(a), float(b), threshold_gal
        )

    beyond = points.take(points.value < threshold_gal)
    reach = dict(zip(events, farthest_km, strict=True))
    bounded = {
        e
        for e, km in zip(beyond.events, beyond.distance_km, strict=True)
        if km > reach.get(e, np.inf)
    }
    notes = []
    if open_ended := events.size - len(bounded):
        notes.append(
            f"In {open_ended} of {events.size} events the farthest station of all reached the "
            "threshold, so the line may show the network's edge, not the shaking's."
        )
    general, limit = line("general", magnitudes, farthest_km), line("limit", steps, limits_km)
    if limit.a <= 0:
        notes.append("The limit does not grow with magnitude: these events do not constrain it.")
    return Refit(general, limit, tuple(events), magnitudes, farthest_km, tuple(notes))
