"""Records to the last bit, as JSON descriptions beside raw little-endian doubles."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.record import SLOTS, Component, Record
from . import metadata


def pack_records(records: Sequence[Record]) -> tuple[list[dict[str, Any]], list[tuple[str, bytes]]]:
    """A description of each record, and the named blocks of samples that they refer to."""
    described, blocks = [], []
    for index, record in enumerate(records):
        components = {}
        for slot, part in record.components.items():
            rows = (
                part.acc_gal
                if part.published is None
                else np.vstack([part.acc_gal, part.published])
            )
            blocks.append((name := f"samples/{index}-{slot}.f64", rows.astype("<f8").tobytes()))
            components[slot] = {
                "azimuth_deg": part.azimuth_deg,
                "published": part.published is not None,
                "samples": name,
            }
        described.append({"id": record.id, **metadata.describe(record), "components": components})
    return described, blocks


def unpack_record(described: dict[str, Any], read: Callable[[str], bytes]) -> Record:
    components: dict[str, Any] = {}
    for slot, part in described["components"].items():
        if slot not in SLOTS:
            raise InputError(f"{slot!r} is not a component")
        rows = np.frombuffer(read(part["samples"]), "<f8").reshape(
            3 if part["published"] else 1, -1
        )
        components[slot] = Component(
            rows[0], part["azimuth_deg"], rows[1:] if part["published"] else None
        )
    return Record(id=str(described["id"]), **metadata.restore(described), **components)
