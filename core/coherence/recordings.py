"""Which records belong to a layout's sensors, and which were recorded together."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import InputError
from ..model.message import msg, plural
from ..model.record import Record
from .layout import ArrayLayout, Sensor, at_depth, name_key, sensor_names


@dataclass(frozen=True, eq=False)
class Recording:
    """The sensors that recorded one event, each with its record's place in the list given.

    `notes` name the sensors and the records that found no partner.
    """

    members: tuple[tuple[Sensor, int], ...]
    notes: tuple[str, ...]


def match_events(records: Sequence[Record], layout: ArrayLayout) -> list[Recording]:
    """Records that the layout names, in sets that were recorded together."""
    by_name: dict[str, list[Sensor]] = {}
    for sensor in layout.sensors:
        by_name.setdefault(name_key(sensor.name), []).append(sensor)
    events: list[dict[Sensor, int]] = []
    for place, record in enumerate(records):
        if (own := _sensor_of(record, by_name)) is None:
            continue
        for event in events:
            if own not in event and _together(record, records[next(iter(event.values()))]):
                event[own] = place
                break
        else:
            events.append({own: place})
    if not (events := [event for event in events if len(event) > 1]):
        raise InputError(
            msg(
                "No two simultaneous records in the library carry this layout's names ({names}). "
                "Load the array's records.",
                names=sensor_names([sensor.name for sensor in layout.sensors]),
            )
        )
    used = {place for event in events for place in event.values()}
    spare = [record for place, record in enumerate(records) if place not in used]
    return [
        Recording(tuple(event.items()), _unmatched(event, records, spare, layout))
        for event in events
    ]


def _sensor_of(record: Record, by_name: dict[str, list[Sensor]]) -> Sensor | None:
    code, first_word = record.station.code, re.split(r"[_ ]", record.name)[0]
    names = record.name, code, code.rpartition(".")[2], record.station.name, first_word
    candidates = next(
        (by_name[key] for key in map(name_key, names) if key and key in by_name), None
    )
    if not candidates:
        return None
    # A borehole may be listed once for each of its depths.
    depth_m = record.station.sensor_depth_m or 0
    sensor = min(candidates, key=lambda candidate: abs(candidate.depth_m - depth_m))
    return at_depth(sensor, depth_m) if len(candidates) == 1 and not sensor.depth_m else sensor


def _together(record: Record, other: Record) -> bool:
    if record.start_time and other.start_time:
        delay_s = (record.start_time - other.start_time).total_seconds()
        return -record.duration_s < delay_s < other.duration_s
    return record.event.label == other.event.label


def _unmatched(
    event: dict[Sensor, int],
    records: Sequence[Record],
    spare: Sequence[Record],
    layout: ArrayLayout,
) -> tuple[str, ...]:
    first, notes = records[next(iter(event.values()))], []
    at_surface = {replace(sensor, depth_m=0.0) for sensor in event}
    rows = Counter(sensor.name for sensor in layout.sensors)
    silent = [
        sensor.name if rows[sensor.name] == 1 else f"{sensor.name} ({sensor.depth_m:g} m)"
        for sensor in layout.sensors
        if sensor not in event and not (rows[sensor.name] == 1 and sensor in at_surface)
    ]
    if silent:
        notes.append(
            plural(
                "{count} sensor of the layout has no record of this event: {names}.",
                "{count:,} sensors of the layout have no record of this event: {names}.",
                len(silent),
                names=sensor_names(silent),
            )
        )
    if strays := [record.name for record in spare if _together(record, first)]:
        notes.append(
            plural(
                "{count} record of this event has no sensor of its own in the layout, and is left "
                "out: {names}.",
                "{count:,} records of this event have no sensor of their own in the layout, and "
                "are left out: {names}.",
                len(strays),
                names=sensor_names(strays),
            )
        )
    return tuple(notes)
