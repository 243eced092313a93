"""Thirty invented bridges and plants around the demo's large event."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..attenuation.mapping import TableMapping
from ..geo import geodesy
from ..io.source import Source
from ..io.tables import read_table
from ..io.writing import csv_bytes
from ..model.message import msg
from ..site.facilities import Facilities, read_facilities
from .places import cities

_COUNT, _SEED, _CENTRE = 30, 1891, (35.42, 136.72)


@cache
def as_csv() -> bytes:
    """The list as a user would write it. Each stands a few km from a town."""
    towns, rng = cities(), np.random.default_rng(_SEED)
    km = geodesy.distance_azimuth(*_CENTRE, towns.latitude_deg, towns.longitude_deg)[0]
    near = towns.take(np.argsort(km, kind="stable")[: 2 * _COUNT : 2])
    north, east = np.array([near.latitude_deg, near.longitude_deg]) + rng.normal(
        0, 0.02, (2, _COUNT)
    )
    is_bridge = np.arange(_COUNT) % 3 < 2
    spectra = rng.choice(["Level 2 Type I", "Level 2 Type II", "Level 1"], _COUNT)
    return csv_bytes(
        {
            "name": [f"{'B' if yes else 'P'}-{k:02d}" for k, yes in enumerate(is_bridge, 1)],
            "latitude": north.round(4),
            "longitude": east.round(4),
            "ground type": rng.choice(["I", "II", "III"], _COUNT),
            "period (s)": np.where(is_bridge, rng.uniform(0.3, 1.5, _COUNT).round(1), np.nan),
            "design spectrum": np.where(is_bridge, spectra, ""),
            "design PGA (gal)": np.where(is_bridge, np.nan, rng.choice([300, 450, 600], _COUNT)),
        }
    )


@cache
def facilities() -> Facilities:
    found = read_facilities(TableMapping(read_table(Source("sites.csv", as_csv())), {}))
    names = [
        msg("Bridge {number}", number=k) if name[0] == "B" else msg("Plant {number}", number=k)
        for k, name in enumerate(found.sites.names, 1)
    ]
    invented: dict[str, Any] = dict(
        names=np.array(names, dtype=object), simulated=np.ones(_COUNT, dtype=bool)
    )
    return replace(found, sites=replace(found.sites, **invented), others={})
