"""Shear waves that travel vertically through linear layers, solved in frequency as SHAKE does.

At any depth there is a wave going up, E, and one going down, F. The motion within the ground is
E + F. On an outcrop, where the ground above is taken away, it is 2E.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model.message import msg
from ..processing.oscillators import Complexes
from ..processing.series import Floats
from .soil_profile import Profile

Kind = Literal["outcrop", "within"]
SYMBOLS = {"outcrop": "2E", "within": "E + F"}


class Place(NamedTuple):
    """Where a motion is, and of which kind. At the surface the two kinds are the same."""

    depth_m: float = 0.0
    kind: Kind = "within"

    @property
    def label(self) -> str:
        where = msg("{kind} at {depth:g} m", kind=SYMBOLS[self.kind], depth=self.depth_m)
        return where if self.depth_m else msg("Surface")

    @property
    def title(self) -> str:
        if not self.depth_m:
            return msg("surface motion")
        if self.kind == "outcrop":
            return msg("outcrop motion (2E) at {depth:g} m", depth=self.depth_m)
        return msg("motion within the ground (E + F) at {depth:g} m", depth=self.depth_m)


SURFACE = Place()


@dataclass(frozen=True, eq=False)
class SoilColumn:
    """A profile at fixed strains: G/G₀ and the damping of each layer, then the half-space."""

    profile: Profile
    modulus_ratios: Floats
    dampings: Floats

    @classmethod
    def strained(cls, profile: Profile, strains: ArrayLike = 0.0) -> "SoilColumn":
        pairs = zip(profile.layers, np.broadcast_to(strains, len(profile.layers)), strict=True)
        values = [*(layer.at(float(strain)) for layer, strain in pairs), profile.base.at(0)]
        return cls(profile, *np.array(values).T)

    @cached_property
    def vs_m_s(self) -> Floats:
        layers = *self.profile.layers, self.profile.base
        return np.sqrt(self.modulus_ratios) * [layer.vs_m_s for layer in layers]

    @cached_property
    def complex_vs_m_s(self) -> Complexes:
        """√(G*/ρ), where G* = G(1 − 2h² + 2ih√(1 − h²))."""
        return self.vs_m_s * (np.sqrt(1 - self.dampings**2) + 1j * self.dampings)

    def locate(self, depths_m: ArrayLike) -> tuple[np.ndarray, Complexes, Complexes]:
        """Each depth's layer, and the complex travel times to its top and on from there."""
        tops_m, depths = self.profile.tops_m, np.atleast_1d(np.asarray(depths_m, dtype=float))
        layers = np.searchsorted(tops_m, depths + 1e-7) - 1
        to_tops_s = np.append(0, np.cumsum(np.diff(tops_m) / self.complex_vs_m_s[:-1]))
        return layers, to_tops_s[layers], (depths - tops_m[layers]) / self.complex_vs_m_s[layers]

    def travel_s(self, depth_m: float) -> complex:
        """The real part is the time from the surface, and the imaginary part the loss."""
        _, to_top_s, onward_s = self.locate(depth_m)
        return complex(to_top_s[0] + onward_s[0])

    def waves(
        self, given: Place, depths_m: ArrayLike, step_hz: float, count: int, dtype: type = complex
    ) -> tuple[Complexes, Complexes]:
        """E and F by depth and frequency, from 0 Hz, under a motion of 1 at `given`."""
        layers = *self.profile.layers, self.profile.base
        impedances = self.complex_vs_m_s * [layer.density_t_m3 for layer in layers]
        crossings_s = np.diff(self.profile.tops_m) / self.complex_vs_m_s[:-1]
        reflections = ((1 - impedances[:-1] / impedances[1:]) / 2).tolist()
        delays = partial(_delays, step_hz=step_hz, count=count, dtype=dtype)
        # These leave out the growth exp(iωτ) from the surface, which could overflow.
        both: Complexes = np.ones((2, len(layers), count), dtype=dtype)
        up, down = both
        for k, there_and_back in enumerate(delays(2 * crossings_s)):
            returned = down[k] * there_and_back
            reflected = (up[k] - returned) * reflections[k]
            np.subtract(up[k], reflected, out=up[k + 1])
            np.add(returned, reflected, out=down[k + 1])
        rows, to_tops_s, onward_s = self.locate(np.append(given.depth_m, depths_m))
        ahead_s = to_tops_s[0] + onward_s[0] - to_tops_s
        up = up[rows] * delays(ahead_s - onward_s)
        down = down[rows] * delays(ahead_s + onward_s)
        scale = 1 / motion(up[0], down[0], given.kind)
        return up[1:] * scale, down[1:] * scale

    def transfer(self, given: Place, wanted: Place, step_hz: float, count: int) -> Complexes:
        """The motion at `wanted` over that at `given`, at so many frequencies from 0 Hz."""
        return motion(*self.waves(given, wanted.depth_m, step_hz, count), wanted.kind)[0]

    def amplification(self, given: Place, wanted: Place) -> tuple[Floats, Floats]:
        """Frequencies from 0.1 to 25 Hz, and the size of `transfer` at them."""
        step_hz, count = 0.01, 2501
        gains = np.abs(self.transfer(given, wanted, step_hz, count))
        return np.arange(10, count, dtype=float) * step_hz, gains[10:]

    def period_s(self, below: Place) -> float:
        """The first peak of the surface's motion over one below it; without a peak, 4ΣH/Vs."""
        quarter_wave_s = 4 * self.travel_s(below.depth_m).real
        step_hz = 1 / (1000 * quarter_wave_s)
        gains = np.abs(self.transfer(below, SURFACE, step_hz, 5000))
        peaks = np.flatnonzero((gains[1:-1] > gains[:-2]) & (gains[1:-1] >= gains[2:])) + 1
        peaks = peaks[gains[peaks] > 1.01]
        return float(1 / (peaks[0] * step_hz)) if peaks.size else quarter_wave_s


def motion(up: Complexes, down: Complexes, kind: Kind) -> Complexes:
    return 2 * up if kind == "outcrop" else up + down


def _delays(times_s: Complexes, step_hz: float, count: int, dtype: type) -> Complexes:
    """exp(−iωτ) by time and frequency, as products of two short tables: exp itself is slow."""
    side = int(count**0.5) + 1
    exponents = -2j * np.pi * step_hz * times_s[:, None] * np.arange(side)
    coarse, fine = np.exp([exponents * side, exponents]).astype(dtype)
    return (coarse[:, :, None] * fine[:, None, :]).reshape(times_s.size, -1)[:, :count]
