"""Describing the structure that yields."""

from core.measures.yielding import Structure
from core.model.message import msg
from pages.ui import controls


def choose(page: str) -> Structure:
    """The controls of a structure, as settings of a page."""
    period_s = controls.number(f"{page}.natural", msg("Natural period (s)"), 0.7, 0.05, 10, 0.1)
    strength = controls.number(
        f"{page}.yield",
        msg("Yield coefficient"),
        0.3,
        0.001,
        5,
        0.05,
        help=msg("The force at which the structure yields, over its weight"),
    )
    return Structure(period_s, strength, choose_hardening(page))


def choose_hardening(page: str) -> float:
    return controls.number(
        f"{page}.hardening",
        msg("Hardening ratio"),
        0,
        0,
        0.9,
        0.05,
        help=msg("The stiffness after yielding, over the initial stiffness"),
    )
