"""Which records are near an earthquake, and by which distance."""

import math
from collections.abc import Sequence

from ..model.message import msg
from ..model.record import Record


def distance_km(record: Record) -> float | None:
    """The distance to the fault if there is one, or else to the epicentre, as in Hoshiya."""
    rupture_km = record.distances.rupture_km
    return record.epicentral_km if rupture_km is None else rupture_km


def has_horizontal(record: Record) -> bool:
    return record.calibrated and record.h1 is not None


def near_field(records: Sequence[Record], within_km: float) -> list[Record]:
    known = ((record, distance_km(record)) for record in filter(has_horizontal, records))
    return [record for record, km in known if km is not None and km <= within_km]


def focus_between(records: Sequence[Record], top_km: float, bottom_km: float) -> list[Record]:
    known = ((record, record.event.depth_km) for record in records)
    return [record for record, km in known if km is not None and top_km <= max(km, 0) <= bottom_km]


def nearest(records: Sequence[Record], count: int) -> list[Record]:
    """The `count` nearest records with a horizontal. Those of unknown distance come last."""

    def farness(record: Record) -> float:
        return math.inf if (km := distance_km(record)) is None else km

    return sorted(filter(has_horizontal, records), key=farness)[:count]


def distance_note(records: Sequence[Record]) -> str:
    """Which distance these records were chosen by."""
    with_fault = sum(record.distances.rupture_km is not None for record in records)
    if with_fault == len(records):
        return msg("They are chosen by their distance to the fault.")
    if with_fault:
        return msg(
            "{fault:,} of them are chosen by their distance to the fault, and {others:,}, which "
            "have no fault, by their epicentral distance.",
            fault=with_fault,
            others=len(records) - with_fault,
        )
    if all(record.epicentral_km is None for record in records):
        return msg("Their distances are unknown, so they are the first in the library.")
    return msg("They are chosen by their epicentral distance, since no fault is given.")
