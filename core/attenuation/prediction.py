"""Any published law's value, for a notebook."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..limits import check_range
from ..model.magnitude import SOURCE_TYPES
from ..model.measure import IntensityMeasure, from_slug
from ..model.message import msg
from ..model.sites import Mask
from ..model.station import VS30_RANGE_M_S
from ..processing.arguments import check_choice
from ..processing.series import Floats
from .kawashima import checked_magnitude
from .laws import LAWS
from .scenario import Conditions


@dataclass(frozen=True, eq=False)
class Prediction:
    median: Floats
    sigma_log10: Floats | None
    in_range: Mask


def predict(
    law: str,
    measure: str | float,
    magnitude: ArrayLike,
    distance_km: ArrayLike,
    *,
    depth_km: ArrayLike = Conditions.depth_km,
    vs30_m_s: ArrayLike = Conditions.vs30_m_s,
    source: str | None = None,
    z1400_m: ArrayLike = Conditions.z1400_m,
) -> Prediction:
    """A published attenuation law's median and scatter. The numbers may be arrays.

    Args:
        law: "sm99", "ft90", "kanno" or "mf13", or Kawashima's "larger", "composed" or "k83".
        measure: "pga", "pgv", "pgd", "jma", or a period in s for 5 % SA.
        magnitude: In the law's own scale: Mj for Kawashima's, Ms for "ft90", and otherwise Mw.
        distance_km: The law's own: epicentral for Kawashima's, and otherwise to the fault.
        depth_km: The focal depth.
        vs30_m_s: For "kanno" and "mf13".
        source: "crustal", "interplate" or "intraplate". By default it goes by depth and magnitude.
        z1400_m: The depth to Vs 1,400 m/s, for "mf13".

    Returns:
        The `median` in gal, cm/s or cm, and whether it is `in_range` of the law's data.
        `sigma_log10` is None if the authors give none. For "jma" both are in units of intensity.

    >>> found = predict("sm99", "pga", 7, 20, depth_km=10, source="crustal")
    >>> round(float(found.median)), float(found.sigma_log10)
    (331, 0.27)
    """
    check_choice("law", law, LAWS)
    chosen, wanted, km = LAWS[law], as_measure(measure), np.asarray(distance_km, dtype=float)
    check_range(msg("distance (km)"), np.min(km, initial=0), 0, np.inf)
    conditions = checked_conditions(depth_km, vs30_m_s, source, z1400_m)
    at = conditions.at(checked_magnitude(magnitude), km, chosen.distance)
    median, sigma = chosen.median(wanted, at), chosen.standard_deviation(wanted, at)
    return Prediction(
        median[()],
        None if sigma is None else np.broadcast_to(sigma, median.shape)[()],
        np.broadcast_to(chosen.covers(at), median.shape)[()],
    )


def as_measure(measure: str | float) -> IntensityMeasure:
    try:
        return from_slug(str(measure).lower())
    except ValueError as error:
        raise InputError(
            msg("{text!r} is not a measure such as 'pga', nor a period in s", text=measure)
        ) from error


def checked_conditions(
    depth_km: ArrayLike, vs30_m_s: ArrayLike, source: str | None, z1400_m: ArrayLike
) -> Conditions:
    if source:
        check_choice("source", source, SOURCE_TYPES)
    depths, speeds, basins = (np.asarray(x, dtype=float)[()] for x in (depth_km, vs30_m_s, z1400_m))
    for extreme in (np.min, np.max):
        check_range(msg("focal depth (km)"), extreme(depths), -10, 800)
        check_range(msg("Vs30 (m/s)"), extreme(speeds), *VS30_RANGE_M_S)
    return Conditions(depth_km=depths, source_type=source or "", vs30_m_s=speeds, z1400_m=basins)
