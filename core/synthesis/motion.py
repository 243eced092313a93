"""One input motion, and the checks that a reviewer asks of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from ..model.message import msg
from ..model.record import Component
from ..processing.intensity import significant_duration_s
from ..processing.series import Floats, integrate, peak
from .fitting import Fitted
from .misfit import Misfit
from .sources import SourceMotion

_PHASE_BAND_HZ = (0.2, 10.0)


@dataclass(frozen=True)
class Check:
    """What a reviewer asks of one component. Those of the target are None without one."""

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
    """A source motion, and the result of bringing it to its target."""

    source: SourceMotion
    fitted: Fitted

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
    def labels(self) -> list[str]:
        first_deg, rows = self.source.azimuth_deg, range(len(self.fitted.rows_gal))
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

    def components(self) -> list[Component]:
        first_deg = self.source.azimuth_deg
        return [
            Component(row, None if first_deg is None else (first_deg + 90 * k) % 360)
            for k, row in enumerate(self.fitted.rows_gal)
        ]

    def check(self, row: int, *, is_scaled: bool) -> Check:
        acc_gal, dt_s = self.fitted.rows_gal[row], self.source.dt_s
        velocity = integrate(acc_gal, dt_s)
        displacement = integrate(velocity, dt_s)
        found = self.misfit_of(row)
        return Check(
            self.source.name,
            self.labels[row],
            self.source.duration_s,
            dt_s,
            peak(acc_gal),
            peak(velocity),
            peak(displacement),
            significant_duration_s(acc_gal, dt_s),
            float(velocity[-1]),
            float(displacement[-1]),
            correlation(self.fitted.rows_gal),
            self.fitted.factors[row] if is_scaled else None,
            **(_against_target(found) if found else {}),
        )


def _against_target(found: Misfit) -> dict[str, Any]:
    return {
        "band_from_s": float(found.periods_s[0]),
        "band_to_s": float(found.periods_s[-1]),
        "within_10_percent": 100 * found.share_within,
        "least_ratio": float(found.ratios.min()),
        "largest_ratio": float(found.ratios.max()),
        "meets_target": found.passes,
    }
