"""The controls that say which response spectrum is shown."""

from typing import NamedTuple

from core.model.message import msg
from core.processing.spectra import QUANTITIES
from pages.ui import controls

_NAMES = {"sa": "SA", "psa": "PSA", "sv": "Sv", "sd": "Sd"}
_MEANINGS = {
    "sa": msg("Absolute acceleration (SA)"),
    "psa": msg("Pseudo-acceleration (PSA)"),
    "sv": msg("Relative velocity (Sv)"),
    "sd": msg("Displacement (Sd)"),
}
_BETWEEN = {"band-limited": msg("Band-limited (ours)"), "linear": msg("Linear")}


class SpectrumKind(NamedTuple):
    """Which response spectrum is shown. The fields are in the order that core takes them."""

    damping: float
    quantity: str
    interpolation: str

    @property
    def name(self) -> str:
        return _NAMES[self.quantity]

    @property
    def unit(self) -> str:
        return QUANTITIES[self.quantity]

    @property
    def title(self) -> str:
        return title(self.name, self.damping, self.unit)

    def column(self, part: str) -> str:
        return f"{self.quantity}_{part}_{self.unit.replace('/', '_')}"


def title(name: str, damping: float, unit: str) -> str:
    return msg("{name} at {percent:g} % ({unit})", name=name, percent=100 * damping, unit=unit)


def choose_damping(page: str) -> float:
    return controls.number(f"{page}.damping", msg("Damping (%)"), 5, 0, 100, 1) / 100


def choose(page: str, quantity: str | None = None) -> SpectrumKind:
    """The controls of a spectrum. A `quantity` that is given is fixed, and has no control."""
    quantity = quantity or controls.choice(f"{page}.quantity", msg("Spectrum"), _MEANINGS)
    damping = choose_damping(page)
    return SpectrumKind(
        damping, quantity, controls.choice(f"{page}.between", msg("Between samples"), _BETWEEN)
    )
