"""Choosing a spectrum to compare with or match to: a design code's, a law's, or an upload."""

import numpy as np

from core.attenuation.kawashima import scenario_spectrum_gal
from core.design_spectra import (
    DESIGN_SPECTRA,
    GROUND_TYPES,
    ROAD_BRIDGE_MOTIONS,
    Target,
    design_target,
    target_from_table,
)
from core.direction import PAPER_PERIODS_S
from core.model.message import msg
from pages.common import controls, tables

KINDS = {
    **ROAD_BRIDGE_MOTIONS,
    "rare": DESIGN_SPECTRA["1461-rare"].title,
    "very-rare": DESIGN_SPECTRA["1461-very-rare"].title,
    "law": msg("A law's spectrum for a scenario"),
    "table": msg("An uploaded spectrum"),
}


def choose(page: str, default: str = "none") -> Target | None:
    """A menu of every kind of target, then the chosen one's own settings."""
    options = {"none": msg("None"), **KINDS}
    kind = controls.choice(f"{page}.design", msg("Design spectrum"), options, default)
    return None if kind == "none" else of_kind(page, kind)


def of_kind(page: str, kind: str) -> Target:
    """The settings of one of `KINDS`. An upload that is not ready raises InputError."""
    if kind == "law":
        return _of_law(page)
    if kind == "table":
        target = _uploaded(f"{page}.target")
    elif kind in ROAD_BRIDGE_MOTIONS:
        ground = controls.choice(
            f"{page}.ground",
            msg("Ground type"),
            GROUND_TYPES,
            "g2",
            kind="buttons",
            help=msg("By the ground's natural period: I below 0.2 s, II below 0.6 s, III beyond."),
        )
        target = design_target(f"{kind}-{ground}")
    else:
        target = design_target(f"1461-{kind}")
    return target.times(controls.number(f"{page}.zone", msg("Zone factor"), 1, 0.1, 5, 0.05))


def _of_law(page: str) -> Target:
    magnitude = controls.slider(f"{page}.m", msg("Magnitude"), 6.5, 4, 9, 0.1)
    distance_km = controls.number(f"{page}.km", msg("Epicentral distance (km)"), 20, 1, 1000, 5)
    sa_gal = scenario_spectrum_gal(magnitude, distance_km, "larger")
    return Target(
        f"Kawashima 1982, M {magnitude:g} at {distance_km:g} km", np.array(PAPER_PERIODS_S), sa_gal
    )


def _uploaded(key: str) -> Target:
    table = tables.choose_table(
        key,
        msg("a target spectrum"),
        lambda one: one.has("period", "sa"),
        msg("It needs columns of period in s and 5 % SA."),
    )
    (period,) = tables.choose_columns(key, table, {"period": msg("Period (s)")})
    return target_from_table(table, period, *tables.choose_acceleration(key, "SA", table, "sa"))
