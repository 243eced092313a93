"""What a user may change in a record's description."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import units
from ..errors import InputError
from ..model.event import SCALES
from ..model.magnitude import SOURCE_TYPES
from ..model.message import msg
from ..model.record import Record
from ..model.station import PLACEMENTS, Station, sensor_name
from ..processing.intensity import JMA_CLASSES

# Horizontals within this of a right angle are not called skewed.
_SQUARE_DEG = 1.0
_AZIMUTHS = "h1.azimuth_deg", "h2.azimuth_deg"
SOURCE_TYPE_OPTIONS: dict[Any, str] = {"": msg("By depth and magnitude"), **SOURCE_TYPES}


@dataclass(frozen=True)
class Field:
    label: str
    kind: type = float
    # The texts that it may take, each with its label, where it is no free text.
    options: Mapping[Any, str] | None = None


EDITABLE = {
    "event.name": Field(msg("Event name"), str),
    "event.magnitude": Field(msg("Magnitude")),
    "event.magnitude_scale": Field(msg("Magnitude scale"), str, SCALES),
    "event.moment_magnitude": Field(msg("Mw, if also known")),
    "event.stated_source_type": Field(msg("Source type"), str, SOURCE_TYPE_OPTIONS),
    "event.latitude_deg": Field(msg("Epicentre latitude (°)")),
    "event.longitude_deg": Field(msg("Epicentre longitude (°)")),
    "event.depth_km": Field(msg("Focal depth (km)")),
    "station.code": Field(msg("Station code"), str),
    "station.name": Field(msg("Station name"), str),
    "station.latitude_deg": Field(msg("Station latitude (°)")),
    "station.longitude_deg": Field(msg("Station longitude (°)")),
    "station.vs30_m_s": Field(msg("Vs30 (m/s)")),
    "station.announced_class": Field(
        msg("Announced intensity"), str, {"": msg("None")} | {name[:]: name for name in JMA_CLASSES}
    ),
    "stated_distance_km": Field(msg("Epicentral distance, if no position (km)")),
    "station.stated_placement": Field(msg("Placement"), str, PLACEMENTS),
    "station.sensor_depth_m": Field(msg("Sensor depth (m)")),
    "h1.azimuth_deg": Field(msg("Azimuth of H1 (°)")),
    "h2.azimuth_deg": Field(msg("Azimuth of H2 (°)")),
    "unit": Field(
        msg("Unit of the file's numbers"), str, {unit: unit for unit in units.ACCELERATION}
    ),
    "dt_s": Field(msg("Time step (s)")),
}


def edited(record: Record, edits: Mapping[str, Any]) -> Record:
    """A record with its description changed.

    "unit" and "dt_s" apply only where a user had to give them, never to an agency's own values.
    """
    changes: dict[str, Any] = {}
    for key, value in edits.items():
        _check(key, value)
        owner, _, name = key.rpartition(".")
        if owner and (part := changes.get(owner, getattr(record, owner))):
            is_component = name == "azimuth_deg"
            changes[owner] = part.facing(value) if is_component else replace(part, **{name: value})
        elif key == "stated_distance_km":
            changes[key] = value
    if "station.name" in edits or "station.code" in edits:
        changes["name"] = _renamed(record, changes["station"])
    record = replace(record, **changes)
    if edits.keys() & _AZIMUTHS and record.h2 and _is_skewed(record.spread_deg):
        skew = msg(
            "as edited, its horizontals are {angle:g}° apart and not at right angles",
            angle=min(record.spread_deg, 360 - record.spread_deg),
        )
        record = replace(record, warnings=(*record.warnings, skew))
    return _with_step(_in_unit(record, edits.get("unit")), edits.get("dt_s"))


def _check(key: str, value: Any) -> None:
    kind = EDITABLE[key].kind if key in EDITABLE else None
    if not (
        isinstance(value, str) if kind is str else kind and isinstance(value, int | float | None)
    ):
        raise InputError(msg("{field} cannot be set to {value!r}", field=key, value=value))


def _renamed(record: Record, station: Station) -> str:
    """The record's name with the station's new name, keeping any suffix such as "borehole"."""
    rest = record.name
    for old in (record.station.code, record.station.name):
        rest = rest.replace(old, "", 1)
    sensor = "" if rest == record.name else rest.strip(" .")
    name = station.name or station.code
    return sensor_name(name, sensor) if name else record.name


def _is_skewed(spread_deg: float) -> bool:
    return abs(spread_deg % 180 - 90) > _SQUARE_DEG


def _in_unit(record: Record, unit: str | None) -> Record:
    if not unit or not takes(record, "unit") or unit == record.read_as_unit:
        return record
    factor = units.gal_per(unit) / units.gal_per(record.read_as_unit or "gal")
    scaled: dict[str, Any] = {slot: part.scaled(factor) for slot, part in record.components.items()}
    history = (*record.history, msg("Unit given as {unit}", unit=unit))
    # The notes of a record in counts say only that.
    notes = record.notes if record.calibrated else ()
    return replace(
        record, calibrated=True, read_as_unit=unit, history=history, notes=notes, **scaled
    )


def _with_step(record: Record, dt_s: float | None) -> Record:
    if dt_s is None or not takes(record, "dt_s") or dt_s == record.dt_s:
        return record
    step = msg("Time step changed from {old:g} to {new:g} s", old=record.dt_s, new=dt_s)
    offset_s = record.offset_s * dt_s / record.dt_s
    return replace(record, dt_s=dt_s, offset_s=offset_s, history=(*record.history, step))


def takes(record: Record, key: str) -> bool:
    """Whether an edit of this field would have any effect on a record."""
    if key in ("unit", "dt_s"):
        return bool(record.read_as_unit) or (key == "unit" and not record.calibrated)
    return key not in _AZIMUTHS or getattr(record, key[:2]) is not None


def editable_value(record: Record, key: str) -> Any:
    shown = {
        "unit": record.read_as_unit or None,
        "station.stated_placement": record.station.placement,
    }
    owner, _, name = key.rpartition(".")
    return shown.get(key, getattr(getattr(record, owner) if owner else record, name, None))


def keeping_right_angles(records: Sequence[Record], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with the other horizontal turned too where one alone would skew the pair."""
    typed = [key for key in _AZIMUTHS if key in changes]
    pairs = [record for record in records if record.h2 is not None]
    if len(typed) != 1 or not pairs:
        return dict(changes)
    (key,), (other,) = typed, set(_AZIMUTHS) - set(typed)
    azimuth_deg, others_deg = changes[key], [editable_value(record, other) for record in pairs]
    if azimuth_deg is None:
        return {**changes, other: None}
    if all(deg is not None and not _is_skewed(deg - azimuth_deg) for deg in others_deg):
        return dict(changes)
    spreads_deg = {record.spread_deg for record in pairs}
    if len(spreads_deg) > 1:
        raise InputError(
            msg("these records' horizontals turn different ways, so type both azimuths")
        )
    turn_deg = spreads_deg.pop() * (1 if key == _AZIMUTHS[0] else -1)
    return {**changes, other: (azimuth_deg + turn_deg) % 360}


def in_words(edits: Mapping[str, Any]) -> list[str]:
    """A line for each edit, for a report or a history."""

    def shown(field: Field, value: Any) -> str:
        if value is None:
            return msg("unknown")
        return (field.options or {}).get(value, value) if field.kind is str else f"{value:g}"

    return [
        msg(
            "{field} set by hand to {value}",
            field=EDITABLE[key].label,
            value=shown(EDITABLE[key], value),
        )
        for key, value in edits.items()
    ]
