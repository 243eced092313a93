"""What a soil column does to a motion, by the equivalent-linear method."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from ..errors import InputError
from ..frames import as_table
from ..model.message import msg
from ..processing.arguments import check_choice, check_number
from ..processing.fourier import padded_length
from ..processing.oscillators import Complexes
from ..processing.series import Floats, as_series, check_step
from .soil_profile import Profile
from .soil_tables import make_profile, profile_rows, read_curves
from .soil_waves import SURFACE, SYMBOLS, Kind, Place, SoilColumn, motion

MOST_STRAIN = 0.01
# The iteration has converged once G and h change by under 1 %. It goes on to a fifth of that,
# since small steps can still add up.
_CONVERGED, _SETTLED, _MOST_ITERATIONS = 0.01, 0.002, 60
# Going down undoes the damping. Frequencies that this would raise more are faded out by a quarter
# above the first of them.
_MOST_GAIN, _FADE = 5.0, 1.25
_LONGEST_PAD_S, _MOST_VALUES = 120.0, 8_000_000


@dataclass(frozen=True, eq=False)
class _ShakenColumn:
    """A linear column under a motion, whose padded transform is `spectrum`."""

    column: SoilColumn
    given: Place
    spectrum: Complexes
    length: int
    dt_s: float

    def cut_hz(self, depth_m: float) -> float:
        """Where frequencies begin to fade, for results down to a depth. It may be infinite."""
        loss_s = (self.column.travel_s(self.given.depth_m) - self.column.travel_s(depth_m)).imag
        return float(np.log(_MOST_GAIN) / (2 * np.pi * loss_s)) if loss_s > 0 else np.inf

    def waves(
        self, depths_m: ArrayLike, dtype: type = complex
    ) -> tuple[Complexes, Complexes, Complexes, Floats]:
        """E and F at some depths, the spectrum that they multiply, and its ω (infinite for 0)."""
        cut_hz = self.cut_hz(max(self.column.profile.depth_m, np.max(depths_m)))
        hz = fft.rfftfreq(self.length, self.dt_s)
        hz = hz[hz < _FADE * cut_hz]
        faded = np.cos(np.pi / 2 * np.maximum(hz / cut_hz - 1, 0) / (_FADE - 1)) ** 2
        step_hz = 1 / (self.length * self.dt_s)
        up, down = self.column.waves(self.given, depths_m, step_hz, hz.size, dtype)
        return up, down, self.spectrum[: hz.size] * faded, np.append(np.inf, 2 * np.pi * hz[1:])

    def peaks(self, spectra: Complexes) -> Floats:
        series = fft.irfft(spectra, self.length)
        return np.maximum(series.max(axis=1), -series.min(axis=1)).astype(float)

    def peak_strains(self) -> Floats:
        """At the middle of each layer. The strain is ik*(E − F) of the displacement."""
        tops_m = self.column.profile.tops_m
        # Single precision halves the time of each iteration, and is ample for a strain.
        up, down, spectrum, omega = self.waves((tops_m[1:] + tops_m[:-1]) / 2, np.complex64)
        up -= down
        up *= (spectrum / omega).astype(up.dtype)
        up *= (-0.01j / self.column.complex_vs_m_s[:-1, None]).astype(up.dtype)
        return self.peaks(up)


@dataclass(frozen=True, eq=False)
class SoilResponse:
    """A column at the strains that a motion brings about.

    Thick layers are computed in slices. `slice_strains` and `depths_m` are by slice, and
    `max_strain` and `modulus_ratio` by the profile's own layers.
    """

    profile: Profile
    slice_strains: Floats
    converged: bool
    samples: int
    _shaken: _ShakenColumn

    @property
    def column(self) -> SoilColumn:
        return self._shaken.column

    def motion_gal(self, depth_m: float = 0.0, kind: Kind = "within") -> Floats:
        """The acceleration at a depth: "within" the ground (E + F) or on an "outcrop" (2E)."""
        check_number("depth_m", depth_m, 0, 20_000)
        check_choice("kind", kind, SYMBOLS)
        up, down, spectrum, _ = self._shaken.waves(depth_m)
        padded = fft.irfft(motion(up, down, kind)[0] * spectrum, self._shaken.length)
        return padded[: self.samples]

    @property
    def surface_gal(self) -> Floats:
        return self.motion_gal()

    @property
    def outcrop_gal(self) -> Floats:
        """2E on the half-space."""
        return self.motion_gal(self.profile.depth_m, "outcrop")

    @property
    def _first_slices(self) -> Any:
        return np.cumsum([0, *(layer.slice_count for layer in self.profile.layers[:-1])])

    @property
    def max_strain(self) -> Floats:
        return np.maximum.reduceat(self.slice_strains, self._first_slices)

    @property
    def modulus_ratio(self) -> Floats:
        return np.minimum.reduceat(self.column.modulus_ratios[:-1], self._first_slices)

    @property
    def depths_m(self) -> Floats:
        """The top of each slice, and of the half-space."""
        return self.column.profile.tops_m

    @cached_property
    def _peaks(self) -> tuple[Floats, Floats]:
        up, down, spectrum, omega = self._shaken.waves(self.depths_m)
        within = (up + down) * spectrum
        return self._shaken.peaks(within), self._shaken.peaks((within - within[-1]) / omega**2)

    @property
    def max_acc_gal(self) -> Floats:
        """Within the ground, at `depths_m`."""
        return self._peaks[0]

    @property
    def max_displacement_cm(self) -> Floats:
        """Relative to the top of the half-space, at `depths_m`."""
        return self._peaks[1]

    def cut_hz(self, depth_m: float = 0.0) -> float | None:
        """Where high frequencies are cut on the way down, if they are, for a motion at a depth."""
        cut_hz = self._shaken.cut_hz(max(depth_m, self.profile.depth_m))
        return cut_hz if cut_hz < 0.5 / self._shaken.dt_s else None

    @property
    def failure(self) -> str:
        """Why this is no result to design with, or nothing if it is one."""
        if self.max_strain.max() > MOST_STRAIN:
            return msg(
                "The strain in layer {number} passes 1 %, where the equivalent-linear method no "
                "longer holds.",
                number=self.max_strain.argmax() + 1,
            )
        return "" if self.converged else msg("The soil's stiffness and damping do not converge.")

    @property
    def warnings(self) -> tuple[str, ...]:
        cut = cut_words(hz) if (hz := self.cut_hz()) else ""
        return tuple(filter(None, (self.failure, cut, *self.profile.assumed)))


def cut_words(cut_hz: float) -> str:
    return msg("On the way down, frequencies above {hz:.3g} Hz are cut.", hz=cut_hz)


def soil_response(
    acc_gal: ArrayLike,
    dt_s: float,
    profile: Any,
    *,
    curves: Any = None,
    given: Literal["outcrop", "within", "surface"] = "outcrop",
    depth_m: float | None = None,
    strain_ratio: float = 0.65,
) -> SoilResponse:
    """The equivalent-linear response of a soil column to one horizontal motion, as in SHAKE.

    Args:
        acc_gal, dt_s: The motion, and its time step.
        profile: A DataFrame or a path, with a row a layer from the top: `thickness_m`, `vs_m_s`
            or `n_value`, `density_t_m3`, `min_damping`, and either `soil` or `reference_strain`
            and `max_damping`. The last row, with no thickness, is the elastic half-space.
        curves: A table of `soil`, `strain`, `modulus_ratio` and `damping`, for the soils that it
            names. Without it, "clay" and "sand" have nominal curves.
        given: What the motion is: an "outcrop" motion (2E), as a design wave on bedrock is; one
            "within" the ground (E + F), as a borehole's record is; or that of the "surface".
        depth_m: Where an outcrop or within motion is. By default, the top of the half-space.
        strain_ratio: The share of a layer's peak strain at which its curves are read.

    Returns:
        `.surface_gal`, `.outcrop_gal` on the half-space, and `.motion_gal(depth_m, kind)`;
        `.max_strain` and `.modulus_ratio` a layer; and `.warnings`. `.failure` is empty unless
        the column passed 1 % strain or did not converge, when nothing should be designed with it.

    A layer of 20 m at 200 m/s resonates at 2.5 Hz:

    >>> import pandas as pd
    >>> layers = pd.DataFrame({"thickness_m": [20, None], "vs_m_s": [200, 800], "soil": "clay"})
    >>> sine = np.sin(2 * np.pi * 2.5 * np.arange(2000) * 0.01)
    >>> round(float(soil_response(sine, 0.01, layers).surface_gal.max()))
    4
    """
    acc = as_series(acc_gal, msg("the acceleration"))
    check_step(dt_s)
    check_choice("given", given, (*SYMBOLS, "surface"))
    check_number("strain_ratio", strain_ratio, 0.1, 1)
    if not isinstance(profile, Profile):
        table, own = as_table(profile), None if curves is None else read_curves(as_table(curves))
        profile = make_profile(table.name, profile_rows(table), own)
    depth_m = profile.depth_m if depth_m is None else depth_m
    check_number("depth_m", depth_m, 0, 20_000)
    place = SURFACE if given == "surface" else Place(depth_m, given)
    column = SoilColumn.strained(profile.sliced())
    length = padded_length(acc.size + _ringing_s(column, place) / dt_s)
    if length * len(column.profile.layers) > _MOST_VALUES:
        raise InputError(msg("The record is too long for so many layers: trim it."))
    shaken = _ShakenColumn(column, place, fft.rfft(acc, length), length, dt_s)
    for _ in range(_MOST_ITERATIONS):
        strains = shaken.peak_strains()
        before = shaken.column
        after = SoilColumn.strained(
            before.profile, strain_ratio * np.minimum(strains, 10 * MOST_STRAIN)
        )
        change = max(
            np.abs(after.modulus_ratios / before.modulus_ratios - 1).max(),
            (np.abs(after.dampings - before.dampings) / np.maximum(before.dampings, 1e-4)).max(),
        )
        if change < _SETTLED:
            break
        shaken = replace(shaken, column=after)
    return SoilResponse(profile, strains, bool(change < _CONVERGED), acc.size, shaken)


def _ringing_s(column: SoilColumn, given: Place) -> float:
    """How long its first mode takes to fall to a hundredth, which is the padding that it needs."""
    travel_s = column.travel_s(max(column.profile.depth_m, given.depth_m))
    damping = max(-travel_s.imag / travel_s.real, 1e-6)
    decay_s = np.log(100) * 4 * travel_s.real / (2 * np.pi * damping)
    return float(min(decay_s, _LONGEST_PAD_S) + 8 * travel_s.real)
