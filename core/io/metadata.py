"""A record's description as flat, plain values: what exports and project files store."""

from dataclasses import fields
from datetime import datetime
from typing import Any, get_args

from ..correction.usable import band_from_history
from ..errors import InputError
from ..model.band import UsableBand
from ..model.event import Event
from ..model.message import as_plain, from_plain, msg
from ..model.record import Origin, Record
from ..model.station import Station

TEXTS = (
    *("name", "origin", "station.code", "station.name", "station.stated_placement"),
    *("event.name", "event.magnitude_scale", "event.stated_source_type", "station.announced_class"),
)
TIMES = ("start_time", "event.origin_time")
FLAGS = ("corrected", "calibrated")
LISTS = ("history", "notes", "warnings")
NUMBERS = (
    *("dt_s", "offset_s", "stated_distance_km"),
    *("station.latitude_deg", "station.longitude_deg", "station.sensor_depth_m"),
    *("event.magnitude", "event.latitude_deg", "event.longitude_deg", "event.depth_km"),
    *("usable_band.low_hz", "usable_band.high_hz", "event.moment_magnitude", "station.vs30_m_s"),
)
_PARTS: dict[str, type] = {"station": Station, "event": Event, "usable_band": UsableBand}


def describe(record: Record) -> dict[str, Any]:
    """What an export says of a record, in English."""
    flat = {spec.name: getattr(record, spec.name) for spec in fields(record)}
    for owner in _PARTS:
        flat |= {f"{owner}.{name}": value for name, value in vars(flat[owner]).items()}
    flat |= {key: flat[key] and flat[key].isoformat() for key in TIMES}
    return {key: flat[key] for key in (*TEXTS, *TIMES, *FLAGS, *NUMBERS, *LISTS)}


def stored(record: Record) -> dict[str, Any]:
    """All that a store or a project keeps, as JSON values, with its messages translatable."""
    lists = {key: as_plain(list(getattr(record, key))) for key in LISTS}
    return describe(record) | lists | {"read_as_unit": record.read_as_unit}


def restore(flat: dict[str, Any]) -> dict[str, Any]:
    """Checked arguments for a Record or a Trace, from what `describe` or `stored` gave."""
    found: dict[str, Any] = {}
    try:
        found |= {key: _of_type(flat.get(key) or "", str) for key in (*TEXTS, "read_as_unit")}
        found |= {key: _of_type(flat[key], bool) for key in FLAGS}
        found |= {key: None if flat.get(key) is None else float(flat[key]) for key in NUMBERS}
        found |= {
            key: tuple(_of_type(from_plain(line), str) for line in flat.get(key, ()))
            for key in LISTS
        }
        found |= {key: _moment(flat[key]) if flat.get(key) else None for key in TIMES}
        if found["origin"] not in get_args(Origin) or None in (found["dt_s"], found["offset_s"]):
            raise ValueError(msg("its origin, time step or time offset is missing"))
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            msg("the record's description is damaged: {cause}", cause=error)
        ) from error
    found["station.stated_placement"] = found["station.stated_placement"] or None
    for owner, kind in _PARTS.items():
        own = [key for key in found if key.startswith(f"{owner}.")]
        found[owner] = kind(**{key.partition(".")[2]: found.pop(key) for key in own})
    if found["usable_band"] == UsableBand() and found["dt_s"] > 0:  # version 1 did not state it
        found["usable_band"] = band_from_history(found["history"], found["dt_s"])
    return found


def _of_type(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(msg("{value} is not {kind}", value=repr(value), kind=kind.__name__))
    return value


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None or not 1000 <= moment.year <= 2200:
        raise ValueError(msg("{text!r} is not a plausible time with a zone", text=text))
    return moment
