"""Magnitude scales and source types, as the laws need them."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..processing.series import Floats
from .message import msg

SourceType: TypeAlias = Literal["crustal", "interplate", "intraplate"]
SOURCE_TYPES: dict[SourceType, str] = {
    "crustal": msg("Crustal"),
    "interplate": msg("Interplate"),
    "intraplate": msg("Intraplate"),
}
# JMA's own scale saturates, and has never passed this. Tohoku's 9.0 in its files is Mw.
LARGEST_JMA_MAGNITUDE = 8.4
MJ_LESS_MW = 0.171


def in_scale(wanted: str, magnitude: ArrayLike, scale: Any, mw: ArrayLike = np.nan) -> Floats:
    """Magnitudes of `scale` in the scale that a law wants. `mw` is NaN unless it is known too.

    Only Mj and Mw are converted, by Mw = Mj − 0.171. Mw serves a law in any third scale.

    >>> float(in_scale("Mw", 7.3, "Mj")), float(in_scale("Mw", 7.3, "Mj", mw=7.0))
    (7.129, 7.0)
    >>> in_scale("Mj", [7.0, 9.0, 7.0], ["Mw", "Mw", "ML"]).tolist()
    [7.171, 9.0, 7.0]
    """
    magnitude, scale = np.asarray(magnitude, dtype=float), np.asarray(scale, dtype=object)
    if not wanted:
        return magnitude
    is_mj = (scale == "Mj") & (magnitude <= LARGEST_JMA_MAGNITUDE)
    moment = np.where(np.isnan(mw), (magnitude - MJ_LESS_MW * is_mj).round(6), mw)
    if wanted == "Mw":
        return moment
    if wanted != "Mj":
        return np.where(scale == wanted, magnitude, moment)
    jma = np.minimum(moment + MJ_LESS_MW, np.maximum(moment, LARGEST_JMA_MAGNITUDE)).round(6)
    return np.where((scale == "Mw") | np.isnan(magnitude), jma, magnitude)


def usual_source_type(depth_km: ArrayLike, magnitude: ArrayLike) -> Any:
    """Crustal to 25 km, interplate to 60 km or from M 8, and intraplate below 60 km.

    One earthquake gets a text, and several an array.

    >>> usual_source_type(57, 6), usual_source_type([12, 24, 80], [7.3, 9, 8]).tolist()
    ('interplate', ['crustal', 'interplate', 'intraplate'])
    """
    depth_km, great = np.asarray(depth_km), np.asarray(magnitude) >= 8
    types = np.select(
        [depth_km > 60, (depth_km > 25) | great], ["intraplate", "interplate"], "crustal"
    )
    return types if types.ndim else types.item()
