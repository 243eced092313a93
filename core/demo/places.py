"""Towns, coastlines and borders. `data/CREDITS.md` says whose they are."""

from functools import cache

import numpy as np

from ..geo import mercator
from ..model.message import msg
from ..model.sites import Sites, pooled
from ..processing.series import Floats
from .bundled import DATA, bundled_table


@cache
def _places(name: str) -> Sites:
    table = bundled_table(name)
    names = [
        msg("{romanised}", romanised=romanised, japanese=japanese or romanised)
        for romanised, japanese in zip(table.text(0), table.text(3), strict=True)
    ]
    return Sites.named(names, latitude_deg=table.numbers(1), longitude_deg=table.numbers(2))


def cities() -> Sites:
    """Japanese places, largest first."""
    return _places("cities.csv")


@cache
def towns() -> Sites:
    """The places that a map may name: `cities`, and then the rest, largest first."""
    return pooled([cities(), _places("towns.csv")])


@cache
def _lines(name: str) -> Floats:
    """Rows of longitude and latitude, with a NaN after each line or ring."""
    with np.load(DATA / name) as packed:
        points = np.cumsum(packed["steps"], axis=1) / 1000
        return np.insert(points, np.cumsum(packed["sizes"]), np.nan, axis=1)


def land_in(view: mercator.View) -> Floats:
    return mercator.land(_lines("land.npz"), view)


def borders_in(view: mercator.View) -> Floats:
    """Between Japan's prefectures, as rows of x and y."""
    return mercator.lines(_lines("borders.npz"), view)
