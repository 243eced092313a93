"""One input motion, and the checks that a reviewer asks of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import fft

from ..measures.yielding import Structure
from ..model.message import msg
from ..model.record import Component
from ..processing.intensity import significant_duration_s, velocity_psi
from ..processing.series import Floats, along, integrate, peak
from .fitting import Fitted, ScalingTarget, SpectrumTarget
from .hoshiya import HoshiyaModel
from .misfit import Misfit
from .sources import SourceMotion

_PHASE_BAND_HZ = (0.2, 10.0)
# A pulse is the same one if its period has moved by less than this share.
_SAME_PULSE = 0.25


@dataclass(frozen=True)
class Check:
    """What a reviewer asks of one component. Fields that do not apply are None."""

    wave: str
    component: str
    duration_s: float
    dt_s: float
    pga_gal: float
    pgv_cm_s: float
    pgd_cm: float
    duration_5_95_s: float
    end_velocity_cm_s: float
    end_displacement_cm: float
    correlation: float | None
    scale_factor: float | None
    band_from_s: float | None = None
    band_to_s: float | None = None
    within_10_percent: float | None = None
    least_ratio: float | None = None
    largest_ratio: float | None = None
    meets_target: bool | None = None
    psi_cm_per_sqrt_s: float | None = None
    pulse_period_s: float | None = None
    pulse_before_cm_s: float | None = None
    pulse_after_cm_s: float | None = None
    pulse_found_after: bool | None = None
    ductility: float | None = None
    residual_cm: float | None = None


def correlation(rows_gal: Floats) -> float | None:
    """The correlation between a pair's two components, or None for a single one."""
    return float(np.ravel(np.corrcoef(rows_gal))[1]) if len(rows_gal) == 2 else None


def phase_kept(before_gal: Floats, after_gal: Floats, dt_s: float) -> float:
    """The mean cosine of the change of phase over 0.2 to 10 Hz: 1 if none, 0 if it is lost."""
    frequencies_hz = fft.rfftfreq(before_gal.shape[-1], dt_s)
    band = (frequencies_hz >= _PHASE_BAND_HZ[0]) & (frequencies_hz <= _PHASE_BAND_HZ[1])
    turns = np.angle(fft.rfft(after_gal) * fft.rfft(before_gal).conj())
    return float(np.cos(turns[..., band]).mean()) if band.any() else 1.0


@dataclass(frozen=True, eq=False)
class InputMotion:
    """A source motion, and the result of bringing it to its target.

    `seed` is None for a real record. Only Hoshiya's waves have a `model`.
    """

    source: SourceMotion
    fitted: Fitted
    scaling: ScalingTarget
    seed: int | None = None
    model: HoshiyaModel | None = None

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def acc_gal(self) -> Floats:
        """A row a component."""
        return self.fitted.rows_gal

    @property
    def dt_s(self) -> float:
        return self.source.dt_s

    @property
    def duration_s(self) -> float:
        return (self.acc_gal.shape[1] - 1) * self.dt_s

    @property
    def is_matched(self) -> bool:
        return isinstance(self.scaling, SpectrumTarget) and self.scaling.matches

    @property
    def is_paired(self) -> bool:
        return len(self.acc_gal) == 2

    @property
    def labels(self) -> list[str]:
        first_deg, rows = self.source.azimuth_deg, range(len(self.acc_gal))
        if first_deg is None:
            return [f"H{row + 1}" for row in rows]
        return [f"H{row + 1} N{(first_deg + 90 * row) % 360:03g}°E" for row in rows]

    def component_name(self, row: int) -> str:
        if len(self.labels) == 1:
            return self.source.name
        return msg("{name}, {component}", name=self.source.name, component=self.labels[row])

    def misfit_of(self, row: int) -> Misfit | None:
        misfits = self.fitted.misfits
        return misfits[min(row, len(misfits) - 1)] if misfits else None

    def named_misfits(self) -> list[tuple[str, Misfit]]:
        misfits = self.fitted.misfits
        if len(misfits) == 1:
            return [(self.name, misfits[0])]
        return [(self.component_name(row), found) for row, found in enumerate(misfits)]

    def renamed(self, name: str) -> "InputMotion":
        return replace(self, source=replace(self.source, name=name))

    def components(self) -> list[Component]:
        first_deg = self.source.azimuth_deg
        return [
            Component(row, None if first_deg is None else (first_deg + 90 * k) % 360)
            for k, row in enumerate(self.acc_gal)
        ]

    def check(self, row: int, structure: Structure | None = None) -> Check:
        acc_gal, dt_s = self.acc_gal[row], self.dt_s
        velocity = integrate(acc_gal, dt_s)
        displacement = integrate(velocity, dt_s)
        more: dict[str, Any] = {}
        if misfit := self.misfit_of(row):
            more["band_from_s"], more["band_to_s"] = misfit.periods_s[[0, -1]].tolist()
            more["least_ratio"], more["largest_ratio"] = misfit.least_ratio, misfit.largest_ratio
            more["within_10_percent"] = 100 * misfit.share_within
            more["meets_target"] = misfit.passes
        if self.source.pulse:
            more["pulse_period_s"] = self.source.pulse.period_s
            more["pulse_before_cm_s"], more["pulse_after_cm_s"] = self.pulse_heights_cm_s()
            more["pulse_found_after"] = self.pulse_stands_out
        if structure:
            response = structure.response(acc_gal, dt_s)
            more["ductility"], more["residual_cm"] = response.ductility, response.residual_cm
        return Check(
            self.name,
            self.labels[row],
            self.duration_s,
            dt_s,
            peak(acc_gal),
            peak(velocity),
            peak(displacement),
            significant_duration_s(acc_gal, dt_s),
            float(velocity[-1]),
            float(displacement[-1]),
            correlation(self.acc_gal),
            # A made wave has no size of its own, so its factor would mean nothing.
            self.fitted.factors[row] if self.source.kind == "record" else None,
            psi_cm_per_sqrt_s=velocity_psi(velocity, dt_s),
            **more,
        )

    def pulse_heights_cm_s(self) -> tuple[float, float]:
        """The peak of the source's pulse, and of as much of that shape as the motion now holds."""
        pulse = self.source.pulse
        assert pulse
        shape = pulse.velocity_cm_s(np.arange(self.acc_gal.shape[1], dtype=float) * self.dt_s)
        direction = along(np.eye(2), pulse.angle_deg)[: len(self.acc_gal)]
        before, after = (
            float(integrate(direction @ rows, self.dt_s) @ shape)
            for rows in (self.source.rows_gal, self.acc_gal)
        )
        return peak(shape), peak(shape) * after / before

    @property
    def pulse_stands_out(self) -> bool:
        """Whether Shahi and Baker's test still finds the source's pulse."""
        if not (before := self.source.pulse):
            return False
        after = self.fitted.pulse
        return after.is_pulse and abs(after.period_s / before.period_s - 1) < _SAME_PULSE
