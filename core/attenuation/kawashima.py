"""Kawashima, Aizawa and Takahashi, eq. 17 and tables 3 and 4: value = a · 10^(bM) · Δ^c."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..direction import PAPER_PERIODS_S
from ..errors import InputError
from ..processing.series import Floats

# "pga", "pgv", "pgd", or the period of a 5 % SA in s.
Measure: TypeAlias = str | float
COMPONENTS = ("larger", "composed")


class Coefficients(NamedTuple):
    a: float
    b: float
    c: float
    r: float


_ROWS: dict[Measure, tuple[float, ...]] = {
    #       larger: a, b, c, R           composed: a, b, c, R
    "pga": (24.3,  0.268, -0.659, 0.52,  27.7,  0.267, -0.669, 0.53),
    "pgv": (0.49,  0.327, -0.576, 0.48,  0.54,  0.322, -0.564, 0.47),
    "pgd": (0.022, 0.369, -0.512, 0.52,  0.022, 0.364, -0.513, 0.53),
    0.1:   (58.9,  0.291, -0.796, 0.53,  69.3,  0.284, -0.777, 0.53),
    0.2:   (39.6,  0.307, -0.732, 0.49,  46.7,  0.318, -0.781, 0.54),
    0.3:   (38.6,  0.287, -0.687, 0.49,  57.2,  0.264, -0.664, 0.50),
    0.5:   (15.2,  0.313, -0.615, 0.44,  16.3,  0.308, -0.582, 0.43),
    0.7:   (5.09,  0.333, -0.491, 0.44,  5.55,  0.334, -0.485, 0.44),
    1.0:   (1.77,  0.363, -0.441, 0.45,  2.18,  0.358, -0.445, 0.45),
    2.0:   (0.26,  0.425, -0.490, 0.56,  0.26,  0.450, -0.533, 0.61),
    3.0:   (0.10,  0.441, -0.489, 0.60,  0.11,  0.461, -0.543, 0.63),
}  # fmt: skip
MEASURES = tuple(_ROWS)
TABLE = {
    (measure, component): Coefficients(*row[4 * index : 4 * index + 4])
    for measure, row in _ROWS.items()
    for index, component in enumerate(COMPONENTS)
}
PGD_NOTE = (
    "The paper's composed PGD row is probably misprinted: it lies 6 to 9 % below the larger "
    "component, which cannot be, and the text says 8 % above. It is shown as printed."
)


def measure_name(measure: Measure) -> str:
    return measure.upper() if isinstance(measure, str) else f"SA {measure:g} s"


def measure_unit(measure: Measure) -> str:
    return "cm/s" if measure == "pgv" else "cm" if measure == "pgd" else "gal"


def checked_magnitude(magnitude: ArrayLike) -> Floats:
    magnitudes = np.asarray(magnitude, dtype=float)
    if not ((magnitudes >= -3) & (magnitudes <= 10)).all():
        raise InputError("the magnitude must lie between −3 and 10")
    return magnitudes


def kawashima_1982(
    measure: Measure, magnitude: ArrayLike, distance_km: ArrayLike, component: str = "composed"
) -> Floats:
    """The paper's law at JMA magnitudes and epicentral distances, in gal, cm/s or cm.

    `measure` is "pga", "pgv", "pgd", or a period from 0.1 to 3 s for 5 % SA, interpolated in
    log-log between the table's. The data cover M 5 to 8; beyond that it extrapolates.

    >>> round(float(kawashima_1982("pga", 7, 100, "larger")), 1)
    87.8
    """
    if component not in COMPONENTS:
        raise InputError(f"the component must be 'larger' or 'composed', not {component!r}")
    magnitudes, distances = checked_magnitude(magnitude), np.asarray(distance_km, dtype=float)
    if not ((distances > 0) & np.isfinite(distances)).all():
        raise InputError("the distance must be above 0 km: Δ^c has no value at the epicentre")
    if isinstance(measure, str):
        if measure not in _ROWS:
            raise InputError(
                f"the measure must be 'pga', 'pgv', 'pgd' or a period, not {measure!r}"
            )
        a, b, c, _ = TABLE[measure, component]
    else:
        if not PAPER_PERIODS_S[0] - 1e-9 <= measure <= PAPER_PERIODS_S[-1] + 1e-9:
            raise InputError(
                f"the paper's table runs from 0.1 to 3 s, and has no value at {measure:g} s"
            )
        rows = np.array([TABLE[period, component][:3] for period in PAPER_PERIODS_S])
        rows[:, 0] = np.log(rows[:, 0])
        log_a, b, c = (np.interp(np.log(measure), np.log(PAPER_PERIODS_S), row) for row in rows.T)
        a = np.exp(log_a)
    return a * 10 ** (b * magnitudes) * distances**c


def scenario_spectrum_gal(magnitude: float, distance_km: float, component: str) -> Floats:
    """5 % SA at the paper's eight periods."""
    return np.array([kawashima_1982(t, magnitude, distance_km, component) for t in PAPER_PERIODS_S])


def pga_1983_gal(magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
    """The same authors' 1983 law for all ground types, as Yoshimi quotes it."""
    return 365.3 * 10 ** (0.268 * np.asarray(magnitude)) * (np.asarray(distance_km) + 30) ** -1.182


def distance_1983_km(pga_gal: float, magnitude: ArrayLike) -> Floats:
    """That law solved for Δ (Yoshimi, eq. 8 and 9); zero where it never reaches the level."""
    return np.maximum(30 * (pga_1983_gal(magnitude, 0) / pga_gal) ** (1 / 1.182) - 30, 0)
