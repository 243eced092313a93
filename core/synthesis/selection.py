"""Which records are near an earthquake, and by which distance."""

import math
from collections.abc import Sequence

from ..model.message import msg
from ..model.record import Record


def distance_km(record: Record) -> float | None:
    """To the fault where there is one, and otherwise to the epicentre, as Hoshiya's was."""
    rupture_km = record.distances.rupture_km
    return record.epicentral_km if rupture_km is None else rupture_km


def has_horizontal(record: Record) -> bool:
    return record.calibrated and record.h1 is not None


def near_field(records: Sequence[Record], within_km: float) -> list[Record]:
    known = ((one, distance_km(one)) for one in filter(has_horizontal, records))
    return [one for one, km in known if km is not None and km <= within_km]


def focus_between(records: Sequence[Record], top_km: float, bottom_km: float) -> list[Record]:
    known = ((one, one.event.depth_km) for one in records)
    return [one for one, km in known if km is not None and top_km <= max(km, 0) <= bottom_km]


def nearest(records: Sequence[Record], count: int) -> list[Record]:
    """Records of unknown distance come last."""

    def farness(record: Record) -> float:
        return math.inf if (km := distance_km(record)) is None else km

    return sorted(filter(has_horizontal, records), key=farness)[:count]


def distance_note(records: Sequence[Record]) -> str:
    """Which distance these records were chosen by."""
    with_fault = sum(one.distances.rupture_km is not None for one in records)
    if with_fault == len(records):
        return msg("They are chosen by their distance to the fault.")
    if with_fault:
        return msg(
            "{fault:,} of them are chosen by their distance to the fault, and {others:,}, which "
            "have no fault, by their epicentral distance.",
            fault=with_fault,
            others=len(records) - with_fault,
        )
    if all(one.epicentral_km is None for one in records):
        return msg("Their distances are unknown, so they are the first in the library.")
    return msg("They are chosen by their epicentral distance, since no fault is given.")
