"""Choosing a spectrum to compare with or match to: a design code's, a law's, or an upload."""

from core.attenuation import laws
from core.attenuation.law import Law
from core.attenuation.scenario import SOURCE_TYPES, Scenario
from core.design_spectra import (
    DESIGN_SPECTRA,
    GROUND_TYPES,
    ROAD_BRIDGE_MOTIONS,
    Target,
    design_target,
    target_from_table,
)
from core.model.measure import HORIZONTALS
from core.model.message import SEMICOLON, joined, msg
from pages.pickers import observed, tables
from pages.ui import controls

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


def choose_scenario(page: str) -> tuple[float, float]:
    """A magnitude and an epicentral distance in km."""
    return (
        controls.slider(f"{page}.m", msg("Magnitude"), 6.5, 4, 9, 0.1),
        controls.number(f"{page}.km", msg("Epicentral distance (km)"), 20, 1, 1000, 5),
    )


def scenario_name(law: Law, at: Scenario) -> str:
    return msg(
        "{law}, M {magnitude:g} at {distance:g} km",
        law=law.name,
        magnitude=at.magnitude,
        distance=at.distance_km,
    )


def _of_law(page: str) -> Target:
    offered = laws.with_spectra()
    names = {slug: one.name for slug, one in offered.items()}
    law = offered[controls.choice(f"{page}.law", msg("Law"), names)]
    scenario = choose_scenario(page)
    at = observed.choose_conditions(page, [law]).at(*scenario)
    curve = law.spectrum(at)
    assumed = {
        "depth_km": msg("a focal depth of {depth:g} km", depth=at.depth_km),
        "source_type": SOURCE_TYPES[at.source_type],
        "vs30_m_s": msg("Vs30 of {speed:g} m/s", speed=at.vs30_m_s),
        "z1400_m": msg("{depth:g} m to Vs 1,400 m/s", depth=at.z1400_m),
    }
    facts = joined([HORIZONTALS[law.component], *(assumed[need] for need in law.needs)], SEMICOLON)
    note = msg("The target is the law's median ({facts}).", facts=facts)
    return Target(
        scenario_name(law, at), curve.x, curve.median, notes=(note,), warnings=law.notes(at)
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
