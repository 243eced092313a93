"""Every law as one table: its formula, component, magnitude scale, distance, range and sigma."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..direction import PAPER_PERIODS_S
from ..processing.series import Floats
from . import kawashima
from .kawashima import Measure

SOURCE_TYPES = {"crustal": "Crustal", "interplate": "Interplate", "intraplate": "Intraplate"}
COMPONENT_NAMES = {
    "larger": "larger horizontal",
    "composed": "composed (worst direction)",
    "mean": "mean of the two horizontals",
    "rotd50": "RotD50",
    "other": "unstated component",
}
_NEAREST_KM, _FARTHEST_KM = 0.1, 2000.0


@dataclass(frozen=True, eq=False)
class Scenario:
    """Any of the numbers may be arrays. X, the distance to the fault, is taken as hypocentral."""

    magnitude: Any
    epicentral_km: Any
    depth_km: Any = 10.0
    source_type: str = "crustal"
    vs30_m_s: float = 400.0

    @property
    def fault_km(self) -> Floats:
        return np.maximum(np.hypot(self.epicentral_km, self.depth_km), 1e-3)


def _kawashima_1982(component: str, measure: Measure, at: Scenario) -> Floats:
    return kawashima.kawashima_1982(measure, at.magnitude, at.epicentral_km, component)


def _kawashima_1983(_: Measure, at: Scenario) -> Floats:
    return kawashima.pga_1983_gal(at.magnitude, at.epicentral_km)


def _si_midorikawa(measure: Measure, at: Scenario) -> Floats:
    a, h, e, c, k, by_type = {
        "pga": (0.50, 0.0043, 0.61, 0.0055, 0.003, (0, 0.01, 0.22)),
        "pgv": (0.58, 0.0038, -1.29, 0.0028, 0.002, (0, -0.02, 0.12)),
    }[str(measure)]
    m, x = np.minimum(at.magnitude, 8.3), at.fault_km
    d = by_type[list(SOURCE_TYPES).index(at.source_type)]
    return 10 ** (a * m + h * at.depth_km + d + e - np.log10(x + c * 10 ** (0.5 * m)) - k * x)


def _fukushima_tanaka(_: Measure, at: Scenario) -> Floats:
    m, x = np.asarray(at.magnitude), at.fault_km
    return 10 ** (0.41 * m - np.log10(x + 0.032 * 10 ** (0.41 * m)) - 0.0034 * x + 1.30)


# a, b, c, d, p, q and sigma: for focal depths to 30 km, then deeper.
_KANNO: dict[Measure, tuple[tuple[float, ...], ...]] = {
    "pga": (
        (0.556, -0.00307, 0.256, 0.00547, -0.5514, 1.349, 0.366),
        (0.409, -0.00389, 1.56, 0, -0.5514, 1.349, 0.397),
    ),
    "pgv": (
        (0.702, -0.000925, -1.93, 0.00217, -0.7057, 1.765, 0.321),
        (0.552, -0.00324, -0.571, 0, -0.7057, 1.765, 0.356),
    ),
}


def _kanno_row(measure: Measure, at: Scenario) -> list[Floats]:
    shallow = np.asarray(at.depth_km) <= 30
    return [np.where(shallow, *pair) for pair in zip(*_KANNO[measure], strict=True)]


def _kanno(measure: Measure, at: Scenario) -> Floats:
    a, b, c, d, p, q, _ = _kanno_row(measure, at)
    m, x = np.asarray(at.magnitude), at.fault_km
    site = p * np.log10(at.vs30_m_s) + q
    return 10 ** (a * m + b * x - np.log10(x + d * 10 ** (0.5 * m)) + c + site)


@dataclass(frozen=True)
class Law:
    """Outside `magnitudes` and `distances_km` (epicentral) a value is an extrapolation."""

    name: str
    component: str
    magnitude_scale: str
    distance: str
    measures: tuple[Measure, ...]
    median: Callable[[Measure, Scenario], Floats]
    magnitudes: tuple[float, float] = (5.0, 8.0)
    distances_km: tuple[float, float] = (10.0, 500.0)
    sigma_log10: Callable[[Measure, Scenario], float] | None = None
    remark: str = ""

    def covers(self, at: Scenario) -> NDArray[np.bool_]:
        (m0, m1), (d0, d1) = self.magnitudes, self.distances_km
        magnitude, distance = np.asarray(at.magnitude), np.asarray(at.epicentral_km)
        return (m0 <= magnitude) & (magnitude <= m1) & (d0 <= distance) & (distance <= d1)

    def distance_km(self, measure: Measure, value: float, at: Scenario) -> float | None:
        """Where the median falls to a value; None if it never does within 2,000 km."""
        distances = np.geomspace(_FARTHEST_KM, _NEAREST_KM, 2000)
        medians = self.median(measure, replace(at, epicentral_km=distances))
        if not medians[0] <= value <= medians[-1]:
            return None
        return float(np.exp(np.interp(np.log(value), np.log(medians), np.log(distances))))


_FAULT = "to the fault"
_later = partial(Law, magnitudes=(5.5, 8.3), distances_km=(0.0, 300.0))
LAWS = {
    "larger": Law(
        "Kawashima, larger",
        "larger",
        "JMA",
        "epicentral",
        kawashima.MEASURES,
        partial(_kawashima_1982, "larger"),
    ),
    "composed": Law(
        "Kawashima, composed",
        "composed",
        "JMA",
        "epicentral",
        kawashima.MEASURES,
        partial(_kawashima_1982, "composed"),
    ),
    "k83": Law(
        "Kawashima 1983",
        "larger",
        "JMA",
        "epicentral",
        ("pga",),
        _kawashima_1983,
        remark="All ground types, as Yoshimi quotes it; its component is taken to be the larger",
    ),
    "sm99": _later(
        "Si and Midorikawa 1999",
        "larger",
        "Mw",
        _FAULT,
        ("pga", "pgv"),
        _si_midorikawa,
        sigma_log10=lambda measure, _: 0.27 if measure == "pga" else 0.23,
        remark="PGV is at Vs 600 m/s; Mw is capped at 8.3",
    ),
    "ft90": _later(
        "Fukushima and Tanaka 1990",
        "mean",
        "Ms (unconfirmed)",
        _FAULT,
        ("pga",),
        _fukushima_tanaka,
        sigma_log10=lambda *_: 0.21,
    ),
    "kanno": _later(
        "Kanno et al. 2006",
        "composed",
        "Mw (unconfirmed)",
        _FAULT,
        ("pga", "pgv"),
        _kanno,
        sigma_log10=lambda measure, at: float(np.max(_kanno_row(measure, at)[-1])),
        remark="Uses Vs30; its coefficients change below 30 km depth",
    ),
}


@dataclass(frozen=True, eq=False)
class Curve:
    """A law's median along one axis, with the factor of one sigma if it has one."""

    x: Floats
    median: Floats
    in_range: NDArray[np.bool_]
    sigma_factor: float | None


def curve(slug: str, measure: Measure, at: Scenario, axis: str, x: ArrayLike) -> Curve:
    """`axis` is the field of the scenario that takes the values `x`."""
    law, values = LAWS[slug], np.asarray(x, dtype=float)
    along = replace(at, **{axis: values})  # type: ignore[arg-type]
    factor = 10 ** law.sigma_log10(measure, at) if law.sigma_log10 else None
    return Curve(values, law.median(measure, along), law.covers(along), factor)


def spectrum_curve(component: str, at: Scenario) -> Curve:
    """The paper's 5 % SA against period."""
    sa_gal = kawashima.scenario_spectrum_gal(at.magnitude, at.epicentral_km, component)
    return Curve(
        np.array(PAPER_PERIODS_S), sa_gal, np.full(sa_gal.size, LAWS[component].covers(at)), None
    )


def amplification_curve(period_s: float, at: Scenario, distances_km: Floats) -> Curve:
    """β against distance, as the paper's composed SA over its composed PGA."""
    sa, pga = (
        curve("composed", measure, at, "epicentral_km", distances_km)
        for measure in (period_s, "pga")
    )
    return replace(sa, median=sa.median / pga.median)
