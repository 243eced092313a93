"""Provenance: the columns in which a downloaded table says where its numbers came from."""

from collections.abc import Mapping
from typing import Any

from .model.message import SEMICOLON, joined
from .model.record import Record

_SHORT_TABLE_ROWS = 500


def with_facts(columns: Mapping[str, Any], facts: Mapping[str, object]) -> dict[str, Any]:
    """A table, then a column for each fact: in every row, or in the first alone of a long table.

    >>> with_facts({"period_s": [1, 2]}, {"damping": 0.05})
    {'period_s': [1, 2], 'damping': [0.05, 0.05]}
    """
    count = len(next(iter(columns.values())))
    filled = count if count <= _SHORT_TABLE_ROWS else 1
    blank = [None] * (count - filled)
    return {**columns, **{name: [value] * filled + blank for name, value in facts.items()}}


def with_source(columns: Mapping[str, Any], record: Record, **settings: object) -> dict[str, Any]:
    """A table of one record's results, then columns that name the record and the settings."""
    source = {
        "record": record.id,
        "station": record.station.code or record.station.name or record.name,
        "event": record.event.label,
        "origin": record.origin,
        "history": joined(record.history, SEMICOLON),
        "notes": joined((*record.notes, *record.warnings), SEMICOLON),
    }
    return with_facts(columns, source | settings)
