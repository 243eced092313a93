"""Records from what a notebook has: arrays, and lists of records."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..digest import digest, identifier
from ..errors import InputError
from ..processing.arguments import check_number
from ..processing.series import as_series
from .message import msg
from .record import Component, Record
from .station import Station


def as_records(records: Record | Iterable[Record]) -> tuple[Record, ...]:
    """One record or several, as a tuple. Anything else is refused."""
    found = tuple(records) if isinstance(records, Iterable) else (records,)
    if not found or not all(isinstance(record, Record) for record in found):
        raise InputError(
            msg("a record is needed here: take it from make_record, or from read_records().records")
        )
    return found


def make_record(
    dt_s: float,
    h1_gal: ArrayLike,
    h2_gal: ArrayLike | None = None,
    ud_gal: ArrayLike | None = None,
    *,
    name: str = "Record",
    h1_azimuth_deg: float | None = None,
    sensor_depth_m: float | None = None,
    corrected: bool = False,
) -> Record:
    """A record from arrays of acceleration, for any call that takes one.

    Args:
        dt_s: The time step.
        h1_gal, h2_gal, ud_gal: The horizontals, with h2 lying 90° clockwise from h1, and the
            vertical. Shorter ones are padded with zeros, which `notes` says.
        name: What tables and files call it.
        h1_azimuth_deg: Where h1 points, clockwise from north, if that is known.
        sensor_depth_m: How far below the ground its sensor was.
        corrected: Whether it has been corrected already, so that `Recipe()` leaves it alone.

    >>> make_record(0.01, [0, 5, -5, 0], [0, 1, -1, 0], h1_azimuth_deg=0).label("h2")
    'EW'
    """
    check_number("dt_s", dt_s, 1e-6, 10)
    rows = {"h1": as_series(h1_gal, "h1_gal")}
    for slot, values in (("h2", h2_gal), ("ud", ud_gal)):
        if values is not None:
            rows[slot] = as_series(values, f"{slot}_gal")
    azimuths_deg = {}
    if h1_azimuth_deg is not None:
        check_number("h1_azimuth_deg", h1_azimuth_deg, -360, 360)
        azimuths_deg = {"h1": h1_azimuth_deg, "h2": (h1_azimuth_deg + 90) % 360}
    if sensor_depth_m is not None:
        check_number("sensor_depth_m", sensor_depth_m, -1000, 20_000)
    lengths = {row.size for row in rows.values()}
    components = {
        slot: Component(np.pad(row, (0, max(lengths) - row.size)), azimuths_deg.get(slot))
        for slot, row in rows.items()
    }
    return Record(
        identifier(str(name), digest([dt_s, components]).encode()),
        str(name),
        float(dt_s),
        components["h1"],
        components.get("h2"),
        components.get("ud"),
        Station(sensor_depth_m=sensor_depth_m),
        corrected=corrected,
        notes=(msg("shorter components were padded with zeros"),) if len(lengths) > 1 else (),
    )
