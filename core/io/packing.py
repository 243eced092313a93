"""Records to the last bit, as JSON descriptions that name their blocks of samples."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.message import as_plain, from_plain, msg
from ..model.record import SLOTS, Component, Record
from . import metadata

# Names that may be messages, and then keep their templates.
_NAMES = ("name", "station.name", "event.name")
_TAKEN_AS_WEST = "WE was taken as positive to the west"


def pack_record(record: Record) -> dict[str, Any]:
    """Everything but the samples, which it names by their content."""
    described = metadata.stored(record)
    return described | {
        **{key: as_plain(described[key]) for key in _NAMES},
        "id": record.id,
        "former_ids": dict(record.former_ids),
        "event.id": record.event.id,
        "components": {
            slot: {
                "azimuth_deg": part.azimuth_deg,
                "published": part.shape[0] > 1,
                "count": part.shape[1],
                "samples": part.content,
            }
            for slot, part in record.components.items()
        },
    }


def rebuild_record(
    packed: dict[str, Any], component: Callable[[dict[str, Any]], Component]
) -> Record:
    """The inverse of `pack_record`. `component` makes each one from its description."""
    former_ids = dict(packed.get("former_ids", {}))
    for slot in (*packed["components"], *former_ids.values()):
        if slot not in SLOTS:
            raise InputError(msg("{text!r} is not a component", text=slot))
    facts = metadata.restore(packed | {key: from_plain(packed.get(key, "")) for key in _NAMES})
    facts |= {
        "id": str(packed["id"]),
        "former_ids": former_ids,
        "event": replace(facts["event"], id=str(packed.get("event.id", ""))),
    }
    notes = facts["notes"]
    for slot, part in packed["components"].items():
        azimuth_deg, facts["notes"] = mend_west_east(part["azimuth_deg"], notes)
        facts[slot] = component(part | {"azimuth_deg": azimuth_deg})
    return Record(**facts)


def mend_west_east(
    azimuth_deg: float | None, notes: tuple[str, ...]
) -> tuple[float | None, tuple[str, ...]]:
    """A saved component's azimuth and notes, with ITACA's and ESM's WE turned to the east.

    Yure 1.0 took WE for 270°, and put a note on just those records.
    """
    kept = tuple(note for note in notes if not note.startswith(_TAKEN_AS_WEST))
    if kept == notes or (azimuth_deg or 0) % 90:  # a rotated pair stays mirrored, and says so
        return azimuth_deg, notes
    return 90.0 if azimuth_deg == 270 else azimuth_deg, kept


def unpack_record(packed: dict[str, Any], read: Callable[[str], bytes]) -> Record:
    """A record that holds its samples, every one of them checked. `read` gives a named block."""

    def component(part: dict[str, Any]) -> Component:
        rows = np.frombuffer(read(part["samples"]), "<f8")
        rows = rows.reshape(3 if part["published"] else 1, -1)
        return Component(rows[0], part["azimuth_deg"], rows[1:] if part["published"] else None)

    return rebuild_record(packed, component)
