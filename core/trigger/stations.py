"""The stations to be visited, from a list or from the library, with what they observed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..digest import Digested
from ..errors import InputError
from ..io.tables import Table
from ..measures import table as measures
from ..model.distances import to_sites
from ..model.event import Event
from ..model.fault import Fault
from ..model.message import msg, plural
from ..processing.series import Floats
from ..units import ACCELERATION

Texts: TypeAlias = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Stations(Digested):
    """Peaks, intensities and distances are NaN where unknown. `notes` say what was left out."""

    names: Texts
    latitude_deg: Floats
    longitude_deg: Floats
    pga_gal: Floats
    intensity: Floats
    simulated: NDArray[np.bool_]
    rupture_km: Floats
    notes: tuple[str, ...] = ()

    def take(self, rows: NDArray[Any]) -> "Stations":
        arrays: dict[str, Any] = {
            name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)

    def measured_from(self, fault: Fault) -> "Stations":
        to_fault = to_sites(Event(fault=fault), self.latitude_deg, self.longitude_deg)
        return replace(self, rupture_km=to_fault["rupture"])


def placed(
    names: Sequence[str] | Texts,
    latitude_deg: Floats,
    longitude_deg: Floats,
    pga_gal: Floats | float = np.nan,
    intensity: Floats | float = np.nan,
    simulated: Floats | bool = False,
) -> Stations:
    """Those of some stations that have a position."""
    known = (np.abs(latitude_deg) <= 90) & (longitude_deg >= -180) & (longitude_deg <= 360)
    everywhere = np.ones(known.size)
    unplaced = plural(
        "{count} station has no position, and is left out.",
        "{count:,} stations have no position, and are left out.",
        int((~known).sum()),
    )
    return Stations(
        np.array(names, dtype=object),
        latitude_deg,
        longitude_deg,
        everywhere * pga_gal,
        everywhere * intensity,
        everywhere * simulated > 0,
        everywhere * np.nan,
        () if known.all() else (unplaced,),
    ).take(known)


def from_table(
    table: Table,
    name: int | None,
    latitude: int | None,
    longitude: int | None,
    pga: int | None = None,
    unit: str | None = None,
) -> Stations:
    if latitude is None or longitude is None:
        raise InputError(msg("Choose the table's columns of latitude and longitude."))
    latitude_deg, longitude_deg = table.positions(latitude, longitude)
    rows = (msg("row {number}", number=k + 1) for k in range(len(table)))
    return placed(
        list(rows) if name is None else table.text(name),
        latitude_deg,
        longitude_deg,
        # Some agencies give a peak its sign.
        np.abs(table.numbers(pga)) * ACCELERATION[unit] if unit else np.nan,
        table.numbers(table.find("intensity")),
    )


def from_measures(rows: Sequence[measures.Row], event_id: str | None) -> Stations:
    """The library's stations on the ground, each once, with their strongest record of an event."""
    recorded = [row for row in rows if row["origin"] != "synthetic"]
    on_ground = [row for row in recorded if row["placement"] == "ground"]
    seen: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for row in on_ground:
        place = row["station"], row["station_latitude_deg"], row["station_longitude_deg"]
        pga_gal = row.get("pga_larger_gal") or row.get("pga_h1_gal")
        made_up = row["origin"] == "simulated"
        before = seen.setdefault(place, (None, None, made_up))
        if row["event_id"] == event_id and float(pga_gal or 0) >= (before[0] or 0):
            seen[place] = pga_gal, row.get("jma_intensity"), made_up
    table = np.array([(*place[1:], *one) for place, one in seen.items()], dtype=float)
    found = placed([place[0] for place in seen], *table.reshape(-1, 5).T)
    if len(on_ground) == len(recorded):
        return found
    others = plural(
        "{count} record from a borehole or a structure is left out.",
        "{count:,} records from boreholes or structures are left out.",
        len(recorded) - len(on_ground),
    )
    return replace(found, notes=(*found.notes, others))
