"""Kawashima, Aizawa and Takahashi, eq. 17 and tables 3 and 4: value = a · 10^(bM) · Δ^c."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.measure import PGA, PGD, Horizontal, IntensityMeasure, from_slug, sa
from ..model.message import msg
from ..processing.arguments import check_choice
from ..processing.series import Floats
from .law import Law
from .scenario import Scenario

COMPONENTS: tuple[Horizontal, ...] = ("larger", "composed")


class Coefficients(NamedTuple):
    a: float
    b: float
    c: float
    r: float


_ROWS: dict[str | float, tuple[float, ...]] = {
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
MEASURES = tuple(from_slug(str(key)) for key in _ROWS)
TABLE = {
    measure.of(component): Coefficients(*row[4 * index : 4 * index + 4])
    for measure, row in zip(MEASURES, _ROWS.values(), strict=True)
    for index, component in enumerate(COMPONENTS)
}
PGD_NOTE = msg(
    "Kawashima's composed PGD row is probably misprinted: it lies 6 to 9 % below the larger "
    "component, which cannot be, and the text says 8 % above. It is shown as printed."
)


def _formula(component: Horizontal, measure: IntensityMeasure, at: Scenario) -> Floats:
    a, b, c, _ = TABLE[measure.of(component)]
    return np.log10(a) + b * np.asarray(at.magnitude) + c * np.log10(at.distance_km)


_law = partial(
    Law, magnitude_scale="Mj", distance="epicentral", magnitudes=(5, 8), distances_km=(10, 500)
)
SOURCE = msg(
    "Kawashima, Aizawa and Takahashi (received 1982), Effects of composition of two horizontal "
    "components on attenuation of maximum earthquake ground motions and response spectra."
)
LARGER = _law(
    slug="larger",
    name=msg("Kawashima, larger"),
    source=SOURCE,
    measures=MEASURES,
    component="larger",
    formula=partial(_formula, "larger"),
)
COMPOSED = _law(
    slug="composed",
    name=msg("Kawashima, composed"),
    source=SOURCE,
    measures=MEASURES,
    component="composed",
    formula=partial(_formula, "composed"),
    warnings={PGD: PGD_NOTE},
)
LAW_1983 = _law(
    slug="k83",
    name=msg("Kawashima 1983"),
    source=msg("Kawashima et al. 1983, as Yoshimi et al. quote it."),
    measures=(PGA,),
    component="larger",
    formula=lambda _, at: np.log10(pga_1983_gal(at.magnitude, at.distance_km)),
    remark=msg("It is for all ground types. Its component is taken to be the larger."),
)


def checked_magnitude(magnitude: ArrayLike) -> Floats:
    magnitudes = np.asarray(magnitude, dtype=float)
    if not ((magnitudes >= -3) & (magnitudes <= 10)).all():
        raise InputError(msg("the magnitude must lie between −3 and 10"))
    return magnitudes


def kawashima_1982(
    measure: str | float, magnitude: ArrayLike, distance_km: ArrayLike, component: str = "composed"
) -> Floats:
    """Kawashima, Aizawa and Takahashi's law. Its data cover M 5 to 8; beyond that it extrapolates.

    Args:
        measure: "pga", "pgv", "pgd", or a period from 0.1 to 3 s for 5 % SA, which is
            interpolated in log-log between those of their table.
        magnitude: JMA magnitudes.
        distance_km: Epicentral distances, above zero.
        component: "composed" for the worst direction, or "larger" of the two recorded.

    Returns:
        The median in gal, cm/s or cm, with `magnitude` and `distance_km` broadcast together.

    >>> round(float(kawashima_1982("pga", 7, 100, "larger")), 1)
    87.8
    """
    check_choice("component", component, COMPONENTS)
    magnitudes, distances = checked_magnitude(magnitude), np.asarray(distance_km, dtype=float)
    if not ((distances > 0) & np.isfinite(distances)).all():
        raise InputError(msg("the distance must be above 0 km: Δ^c has no value at the epicentre"))
    law = LARGER if component == "larger" else COMPOSED
    return law.median(_checked_measure(measure), Scenario(magnitudes, distances))


def _checked_measure(measure: str | float) -> IntensityMeasure:
    if isinstance(measure, str):
        if measure not in _ROWS:
            raise InputError(
                msg(
                    "the measure must be 'pga', 'pgv', 'pgd' or a period, not {text!r}",
                    text=measure,
                )
            )
        return from_slug(measure)
    shortest, *_, longest = LARGER.periods_s
    if not shortest - 1e-9 <= measure <= longest + 1e-9:
        raise InputError(
            msg(
                "Kawashima's table runs from 0.1 to 3 s, and has no value at {period:g} s",
                period=measure,
            )
        )
    return sa(min(max(measure, shortest), longest))


def pga_1983_gal(magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
    """The same authors' 1983 law for all ground types, as Yoshimi quotes it."""
    return 365.3 * 10 ** (0.268 * np.asarray(magnitude)) * (np.asarray(distance_km) + 30) ** -1.182


def distance_1983_km(pga_gal: float, magnitude: ArrayLike) -> Floats:
    """That law solved for Δ (Yoshimi, eq. 8 and 9); zero where it never reaches the level."""
    return np.maximum(30 * (pga_1983_gal(magnitude, 0) / pga_gal) ** (1 / 1.182) - 30, 0)
