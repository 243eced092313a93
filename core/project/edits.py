"""What a user may change in a record's description."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import units
from ..errors import InputError
from ..model.record import Component, Record

EDITABLE: dict[str, type] = {
    "station.code": str,
    "station.name": str,
    "station.latitude_deg": float,
    "station.longitude_deg": float,
    "station.sensor_depth_m": float,
    "event.name": str,
    "event.magnitude": float,
    "event.latitude_deg": float,
    "event.longitude_deg": float,
    "event.depth_km": float,
    "h1.azimuth_deg": float,
    "h2.azimuth_deg": float,
    "stated_distance_km": float,
    "unit": str,
}


def edited(record: Record, edits: Mapping[str, Any]) -> Record:
    """A record with its description changed. "unit" calibrates one that had none."""
    changes: dict[str, Any] = {}
    for key, value in edits.items():
        kind = EDITABLE.get(key)
        if not (
            isinstance(value, str)
            if kind is str
            else kind and isinstance(value, int | float | None)
        ):
            raise InputError(f"{key} cannot be set to {value!r}")
        owner, _, name = key.rpartition(".")
        if owner and (part := changes.get(owner, getattr(record, owner))):
            changes[owner] = replace(part, **{name: value})
        elif key == "stated_distance_km":
            changes[key] = value
    if "station.name" in edits or "station.code" in edits:
        changes["name"] = changes["station"].name or changes["station"].code or record.name
    record = replace(record, **changes)
    if record.calibrated or not edits.get("unit"):
        return record
    gal = units.gal_per(edits["unit"])
    scaled: dict[str, Any] = {
        slot: Component(part.acc_gal * gal, part.azimuth_deg)
        for slot, part in record.components.items()
    }
    history = (*record.history, f"Unit given as {edits['unit']}")
    return replace(record, calibrated=True, history=history, notes=(), **scaled)


def editable_value(record: Record, key: str) -> Any:
    owner, _, name = key.rpartition(".")
    return getattr(getattr(record, owner) if owner else record, name, None)
