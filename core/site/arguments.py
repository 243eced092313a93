"""The earthquakes and tables that public calls are given."""

import os
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from ..attenuation.mapping import TableMapping
from ..errors import InputError
from ..frames import as_source
from ..io.faults import read_fault
from ..io.tables import Table
from ..model.event import Event, Scale
from ..model.fault import Fault
from ..model.measure import IntensityMeasure
from ..model.message import msg
from ..project.identity import stray_fault_note

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "pd.DataFrame | str | os.PathLike[str]"
FaultLike: TypeAlias = Fault | str | os.PathLike[str] | None


def given_event(
    mj: float | None,
    mw: float | None,
    latitude_deg: float | None,
    longitude_deg: float | None,
    depth_km: float | None,
    fault: FaultLike,
) -> Event:
    """The earthquake of a call's arguments. Its fault's file fills the blanks, if it is its own."""
    magnitude, place = mw if mj is None else mj, (latitude_deg, longitude_deg, depth_km)
    scale: Scale = "Mw" if mj is None else "Mj"
    event = Event("", magnitude, *place, magnitude_scale=scale, moment_magnitude=mw)
    if fault is None:
        return event
    fault = fault if isinstance(fault, Fault) else read_fault(as_source(fault))
    fault = fault.nearest_reading(event.epicentre)
    if doubt := stray_fault_note(fault, event):
        raise InputError(doubt)
    return replace(event, fault=fault).filled_from([Event.of_fault(fault)])


def require_unit(mapping: TableMapping, measure: IntensityMeasure) -> None:
    if any(column.unit is None for column in mapping.value_columns(measure)[:1]):
        raise InputError(msg("The table does not state the unit of {name}.", name=measure.name))


def with_positions(table: Table) -> TableMapping:
    if not table.has("latitude", "longitude"):
        raise InputError(msg("The table has no columns of latitude and longitude."))
    return TableMapping(table, {})
