"""A soil profile: layers on an elastic half-space, and how each softens with strain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..processing.series import Floats

# No layer is computed thicker than a quarter of the wavelength at this frequency.
_RESOLVED_HZ = 15.0
# The road-bridge specifications' T_G counts the layers above ground that stays stiffer than this.
_STIFF_M_S = 300.0


@dataclass(frozen=True)
class HardinDrnevich:
    reference_strain: float
    max_damping: float

    def at(self, strain: float) -> tuple[float, float]:
        """G/G₀ and the damping."""
        ratio = 1 / (1 + strain / self.reference_strain)
        return ratio, self.max_damping * (1 - ratio)


@dataclass(frozen=True, eq=False)
class TabulatedCurve:
    """Straight between its points in log strain, and level beyond them."""

    strains: Floats
    modulus_ratios: Floats
    dampings: Floats

    def at(self, strain: float) -> tuple[float, float]:
        """G/G₀ and the damping."""
        where = math.log(max(strain, self.strains[0])), np.log(self.strains)
        return float(np.interp(*where, self.modulus_ratios)), float(
            np.interp(*where, self.dampings)
        )


NOMINAL_CURVES = {"clay": HardinDrnevich(0.0018, 0.17), "sand": HardinDrnevich(0.0010, 0.21)}


@dataclass(frozen=True)
class Layer:
    """The half-space is infinitely thick. A layer without a `curve` stays linear."""

    thickness_m: float
    vs_m_s: float
    density_t_m3: float
    min_damping: float
    curve: HardinDrnevich | TabulatedCurve | None = None
    soil: str = ""

    def at(self, strain: float) -> tuple[float, float]:
        """G/G₀ and the damping."""
        ratio, damping = self.curve.at(strain) if self.curve else (1.0, 0.0)
        return ratio, max(damping, self.min_damping)

    @property
    def slice_count(self) -> int:
        return max(math.ceil(self.thickness_m * 4 * _RESOLVED_HZ / self.vs_m_s - 1e-9), 1)


@dataclass(frozen=True)
class Profile:
    """Layers from the top, and the half-space under them. `assumed` is what its table left open."""

    name: str
    layers: tuple[Layer, ...]
    base: Layer
    assumed: tuple[str, ...] = ()

    @property
    def tops_m(self) -> Floats:
        """The depth of each layer's top, and last of the half-space's."""
        return np.cumsum([0.0, *(layer.thickness_m for layer in self.layers)]).round(9)

    @property
    def depth_m(self) -> float:
        return float(self.tops_m[-1])

    @property
    def vs30_m_s(self) -> float:
        within_m = np.diff(np.minimum(self.tops_m, 30), append=30)
        return float(30 / (within_m / [layer.vs_m_s for layer in (*self.layers, self.base)]).sum())

    @property
    def _soft_layers(self) -> tuple[Layer, ...]:
        soft = [k + 1 for k, layer in enumerate(self.layers) if layer.vs_m_s <= _STIFF_M_S]
        return self.layers[: max(soft, default=0)]

    @property
    def soft_depth_m(self) -> float:
        """How far down `ground_period_s` counts."""
        return float(self.tops_m[len(self._soft_layers)])

    @property
    def ground_period_s(self) -> float:
        """The road-bridge specifications' T_G = 4 Σ H/Vs."""
        return 4 * sum(layer.thickness_m / layer.vs_m_s for layer in self._soft_layers)

    @property
    def ground_type(self) -> str:
        period_s = round(self.ground_period_s, 9)
        return "I" if period_s < 0.2 else "II" if period_s < 0.6 else "III"

    def sliced(self) -> "Profile":
        """With each thick layer cut into equal ones, which take strains of their own."""
        slices = (
            replace(layer, thickness_m=layer.thickness_m / layer.slice_count)
            for layer in self.layers
            for _ in range(layer.slice_count)
        )
        return replace(self, layers=tuple(slices))
