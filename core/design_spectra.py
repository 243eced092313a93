"""Design spectra, and the targets that records are set against and waves are matched to."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .attenuation.law import Law
from .attenuation.scenario import Scenario
from .digest import Digested
from .errors import InputError
from .io.tables import Table
from .model.magnitude import SOURCE_TYPES
from .model.measure import HORIZONTALS
from .model.message import SEMICOLON, joined, msg
from .processing.series import Floats
from .units import ACCELERATION

GROUND_TYPES = {"g1": "I", "g2": "II", "g3": "III"}
ROAD_BRIDGE_MOTIONS = {
    "jra-l1": msg("Road bridge, Level 1"),
    "jra-l2-type1": msg("Road bridge, Level 2 Type I"),
    "jra-l2-type2": msg("Road bridge, Level 2 Type II"),
}
# The rising branch's coefficient and its floor, the plateau, the periods in s at which the
# plateau starts and ends, and the falling branch's coefficient. A row a ground type.
_ROAD_BRIDGE = {
    "jra-l1": (
        (431, 160, 200, 0.1, 1.1, 220),
        (427, 200, 250, 0.2, 1.3, 325),
        (430, 240, 300, 0.34, 1.5, 450),
    ),
    "jra-l2-type1": (
        (2579, 0, 1400, 0.16, 0.6, 840),
        (2153, 0, 1300, 0.22, 0.9, 1170),
        (1719, 0, 1200, 0.34, 1.4, 1680),
    ),
    "jra-l2-type2": (
        (4463, 0, 2000, 0.3, 0.7, 1104),
        (3224, 0, 1750, 0.4, 1.2, 2371),
        (2381, 0, 1500, 0.5, 1.5, 2948),
    ),
}
_NOTIFICATION_DURATION_S = 60.0
_DRAWN_S = np.geomspace(0.01, 20, 200)


def _road_bridge(motion: str, row: tuple[float, ...], periods_s: Floats) -> Floats:
    rising, floor, plateau, start_s, end_s, falling = row
    rise, fall = (2 / 3, 5 / 3) if motion == "jra-l2-type2" else (1 / 3, 1)
    short = np.maximum(rising * periods_s**rise, floor)
    long = falling / np.maximum(periods_s, end_s) ** fall
    return np.select([periods_s < start_s, periods_s > end_s], [short, long], plateau)


def _notification_1461(factor: float, periods_s: Floats) -> Floats:
    return factor * np.minimum(64 + 600 * periods_s, 102.4 / np.maximum(periods_s, 0.64))


@dataclass(frozen=True)
class _DesignSpectrum:
    title: str
    sa_gal: Callable[[Floats], Floats]
    corners_s: tuple[float, ...]
    least_duration_s: float = 0.0


DESIGN_SPECTRA = {
    name: _DesignSpectrum(
        title, partial(_notification_1461, factor), (0.16, 0.64), _NOTIFICATION_DURATION_S
    )
    for name, title, factor in (
        ("1461-rare", msg("Notification 1461, rare"), 1),
        ("1461-very-rare", msg("Notification 1461, very rare"), 5),
    )
} | {
    f"{motion}-{ground}": _DesignSpectrum(
        msg("{motion}, ground type {ground}", motion=ROAD_BRIDGE_MOTIONS[motion], ground=numeral),
        partial(_road_bridge, motion, row),
        row[3:5],
    )
    for motion, rows in _ROAD_BRIDGE.items()
    for (ground, numeral), row in zip(GROUND_TYPES.items(), rows, strict=True)
}


def design_spectrum(name: str, periods_s: ArrayLike, zone_factor: float = 1.0) -> Floats:
    """A Japanese design spectrum, as secondary sources give it.

    Args:
        name: "1461-rare" or "1461-very-rare" for the building notification on engineering
            bedrock. For the road-bridge specifications of 2017, "jra-l1-", "jra-l2-type1-" or
            "jra-l2-type2-" and then the ground type, "g1", "g2" or "g3".
        periods_s: Natural periods, from 0 s.
        zone_factor: What the whole spectrum is multiplied by.

    Returns:
        5 % SA in gal, in the shape of `periods_s`.

    >>> design_spectrum("jra-l2-type2-g2", [0.5, 2.0]).round().tolist()
    [1750.0, 747.0]
    """
    if name not in DESIGN_SPECTRA:
        raise InputError(
            msg(
                "{name!r} is not a design spectrum; use one of {names}",
                name=name,
                names=", ".join(DESIGN_SPECTRA),
            )
        )
    periods = np.asarray(periods_s, dtype=float)
    if not (np.isfinite(periods) & (periods >= 0)).all():
        raise InputError(msg("every period must be a number from 0 s up"))
    if not 0 < zone_factor < np.inf:
        raise InputError(msg("the zone factor must be above zero"))
    return zone_factor * DESIGN_SPECTRA[name].sa_gal(periods)


@dataclass(frozen=True, eq=False)
class Target(Digested):
    """A 5 % SA spectrum, straight between its points in log-log.

    `notes` say where it comes from, and `warnings` what was assumed or extrapolated. A code may
    ask that waves last `least_duration_s`, and its spectrum may already hold the soil's effect.
    """

    name: str
    periods_s: Floats
    sa_gal: Floats
    least_duration_s: float = 0.0
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_at_surface: bool = False

    def at(self, periods_s: Floats) -> Floats:
        """SA in gal; NaN at periods that the target does not cover."""
        found = np.exp(np.interp(np.log(periods_s), np.log(self.periods_s), np.log(self.sa_gal)))
        first_s, last_s = self.periods_s[[0, -1]] * (1 - 1e-9, 1 + 1e-9)
        return np.where((periods_s >= first_s) & (periods_s <= last_s), found, np.nan)

    def times(self, factor: float) -> "Target":
        """Multiplied by a zone factor, which its name then shows."""
        if factor == 1:
            return self
        name = msg("{name} × {factor:g}", name=self.name, factor=factor)
        return replace(self, name=name, sa_gal=self.sa_gal * factor)


def design_target(name: str) -> Target:
    code = DESIGN_SPECTRA[name]
    periods = np.union1d(_DRAWN_S, code.corners_s)
    source = msg("The design spectrum is taken from secondary sources: check it against the code.")
    target = Target(code.title, periods, code.sa_gal(periods), code.least_duration_s, (source,))
    return replace(target, is_at_surface=name.startswith(tuple(ROAD_BRIDGE_MOTIONS)))


def scenario_name(law: Law, at: Scenario) -> str:
    return msg(
        "{law}, M {magnitude:g} at {km:g} km",
        law=law.name,
        magnitude=at.magnitude,
        km=at.distance_km,
    )


def law_target(law: Law, at: Scenario) -> Target:
    """A law's median spectrum, with a note of the component and conditions that it is for."""
    assumed = {
        "depth_km": msg("a focal depth of {depth:g} km", depth=at.depth_km),
        "source_type": SOURCE_TYPES[at.source_type],
        "vs30_m_s": msg("Vs30 of {speed:g} m/s", speed=at.vs30_m_s),
        "z1400_m": msg("{depth:g} m to Vs 1,400 m/s", depth=at.z1400_m),
    }
    facts = joined([HORIZONTALS[law.component], *(assumed[need] for need in law.needs)], SEMICOLON)
    note, curve = msg("The target is the law's median ({facts}).", facts=facts), law.spectrum(at)
    return Target(
        scenario_name(law, at), curve.x, curve.median, notes=(note,), warnings=law.notes(at)
    )


def target_from_table(table: Table, period: int | None, sa: int | None, unit: str | None) -> Target:
    """The target in two columns of a table, with periods in s and SA in `unit`."""
    if period is None or sa is None or unit is None:
        raise InputError(msg("Choose the table's columns of period and SA, and the unit of SA."))
    periods, values = table.numbers(period), table.numbers(sa) * ACCELERATION[unit]
    if (bad := ~((periods >= 0) & (values > 0))).any():
        raise InputError(
            msg("Row {row} of the target needs a period and a positive SA.", row=bad.argmax() + 1)
        )
    largest_first = np.lexsort((-values, periods))
    distinct, first = np.unique(periods[largest_first], return_index=True)
    if distinct.size < 2:
        raise InputError(msg("A target needs at least two different periods."))
    warnings = []
    if len(set(zip(periods, values, strict=True))) > distinct.size:
        warnings.append(msg("Where the target lists a period twice, the larger SA is used."))
    if "psa" in table.headings[sa].lower():
        warnings.append(msg("The target's PSA is taken as absolute acceleration, SA."))
    periods, values = distinct, values[largest_first][first]
    if periods[0] == 0:
        # Log-log cannot reach 0 s, and codes rise from there in a straight line.
        filled = np.union1d(periods[1] * np.geomspace(0.01, 1, 30), periods[1:])
        periods, values = filled, np.interp(filled, periods, values)
    return Target(table.name, periods, values, warnings=tuple(warnings))
