"""The stations to be visited, from a list or from the library, with what they observed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import measures
from ..attenuation.observations import Texts, unfit_reason
from ..digest import Digested
from ..errors import InputError
from ..io.tables import Table
from ..processing.series import Floats
from ..units import ACCELERATION


@dataclass(frozen=True, eq=False)
class Stations(Digested):
    """Peaks and intensities are NaN where nothing was observed."""

    names: Texts
    latitude_deg: Floats
    longitude_deg: Floats
    pga_gal: Floats
    intensity: Floats
    left_out: int = 0


def _placed(names: Texts, *columns: Floats) -> Stations:
    latitude, longitude = columns[:2]
    known = (np.abs(latitude) <= 90) & (longitude >= -180) & (longitude <= 360)
    latitude, longitude, pga_gal, intensity = (column[known] for column in columns)
    return Stations(names[known], latitude, longitude, pga_gal, intensity, int((~known).sum()))


def from_table(
    table: Table,
    name: int | None,
    latitude: int | None,
    longitude: int | None,
    pga: int | None = None,
    unit: str | None = None,
) -> Stations:
    if latitude is None or longitude is None:
        raise InputError("Choose the table's columns of latitude and longitude.")
    names = np.array([f"row {k + 1}" for k in range(len(table))], dtype=object)
    pga_gal = table.numbers(pga) * ACCELERATION[unit] if unit else table.numbers(None)
    columns = table.numbers(latitude), table.numbers(longitude), pga_gal
    return _placed(
        names if name is None else table.text(name),
        *columns,
        table.numbers(table.find("intensity")),
    )


def from_measures(rows: Sequence[measures.Row], event: str | None) -> Stations:
    """The library's surface stations, each once, with what they observed in one event."""
    best: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for row in rows:
        place = row["station"], row["station_latitude_deg"], row["station_longitude_deg"]
        if unfit_reason(row):
            continue
        if row["event"] == event:
            best[place] = (
                row.get("pga_larger_gal") or row.get("pga_h1_gal"),
                row.get("jma_intensity"),
            )
        else:
            best.setdefault(place, (None, None))
    table = np.array([(*place[1:], *seen) for place, seen in best.items()], dtype=float).reshape(
        -1, 4
    )
    return _placed(np.array([place[0] for place in best], dtype=object), *table.T)
