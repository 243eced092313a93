"""The controls that say which response spectrum is shown."""

from typing import NamedTuple

from core.processing.spectra import QUANTITIES
from pages.common import controls

_NAMES = {"sa": "SA", "psa": "PSA", "sv": "Sv", "sd": "Sd"}
_MEANINGS = {
    "sa": "absolute acceleration",
    "psa": "pseudo-acceleration",
    "sv": "relative velocity",
    "sd": "displacement",
}


class Kind(NamedTuple):
    """In the order that the core's spectra take them."""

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
        return f"{self.name} at {100 * self.damping:g} % ({self.unit})"

    def column(self, part: str) -> str:
        return f"{self.quantity}_{part}_{self.unit.replace('/', '_')}"


def choose(page: str, quantity: str | None = None) -> Kind:
    """With `quantity`, that one is not the user's to choose."""
    options = {slug: f"{name}, {_MEANINGS[slug]}" for slug, name in _NAMES.items()}
    quantity = quantity or controls.choice(f"{page}.quantity", "Spectrum", options)
    percent = controls.number(f"{page}.damping", "Damping (%)", 5, 0, 100, 1)
    between = {"band-limited": "Band-limited (ours)", "linear": "Linear"}
    return Kind(
        percent / 100, quantity, controls.choice(f"{page}.between", "Between samples", between)
    )
