"""Which records may be pooled in one statistic."""

from collections.abc import Sequence

from ..model.record import Record


def without_copies(records: Sequence[Record]) -> list[Record]:
    """The records in their order, less each that is a processed copy of another in the list.

    A copy is from the same sensor and earthquake, and has been exported or corrected further: a
    download that was loaded again, or an agency's corrected version beside its raw one.
    """
    by_sensor: dict[object, list[Record]] = {}
    for record in records:
        station = record.station
        place = station.code, record.name, station.placement, station.sensor_depth_m or 0
        event = record.event.id or record.event.label
        by_sensor.setdefault((*place, event, record.origin), []).append(record)
    copies = {
        record
        for versions in by_sensor.values()
        for record in versions
        if record.origin != "synthetic" and any(_is_copy(record, other) for other in versions)
    }
    return [record for record in records if record not in copies]


def _is_copy(record: Record, other: Record) -> bool:
    if record.start_time and other.start_time:
        delay_s = (record.start_time - other.start_time).total_seconds()
        if not -record.duration_s < delay_s < other.duration_s:
            return False
    if record.is_export and other.is_export:
        return (len(record.history), record.id) > (len(other.history), other.id)
    return (record.is_export, record.corrected) > (other.is_export, other.corrected)
