"""Cities and coastlines. `data/CREDITS.md` says whose they are."""

from functools import cache

import numpy as np

from ..geo import mercator
from ..model.message import msg
from ..model.sites import Sites
from ..processing.series import Floats
from .bundled import DATA, bundled_table


@cache
def cities() -> Sites:
    """Japanese places, largest first."""
    table = bundled_table("cities.csv")
    names = [
        msg("{romanised}", romanised=romanised, japanese=japanese)
        for romanised, japanese in zip(table.text(0), table.text(3), strict=True)
    ]
    return Sites.named(names, latitude_deg=table.numbers(1), longitude_deg=table.numbers(2))


@cache
def land_outlines() -> Floats:
    """Rows of longitude and latitude, with a NaN after each ring."""
    with np.load(DATA / "land.npz") as packed:
        points = np.cumsum(packed["steps"], axis=1) / 1000
        return np.insert(points, np.cumsum(packed["sizes"]), np.nan, axis=1)


def land_in(view: mercator.View) -> Floats:
    return mercator.land(land_outlines(), view)
