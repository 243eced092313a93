"""How each thing in a library is written as an entry of its journal."""

import itertools
import time
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, Literal, TypeAlias, get_args

from ..correction import Recipe
from ..digest import digest
from ..io.options import Options
from ..io.packing import pack_record
from ..io.source import Source
from ..io.tables import Table
from ..model.record import Record
from .storage.journal import Changes, Entry, Journal

RECORD, TABLE, RECIPE, HIDDEN = "record", "table-file", "recipe", "hidden"
# One field of one record, so that two people's edits of different fields both stand.
EDIT = "edit"
# A file that waits for answers, or that a later upload may need to complete a record.
AWAITED = "awaited"
FactKind: TypeAlias = Literal["event", "table", "briefing"]
FACT_KINDS: tuple[FactKind, ...] = get_args(FactKind)
Maker: TypeAlias = Callable[[Journal], Changes]

_ARRIVALS = itertools.count()


def _place() -> list[float]:
    """A sort key by time of loading, so that Undo returns a removed record to its place."""
    return [time.time(), next(_ARRIVALS)]


def record(journal: Journal, added: Record, place: list[float] | None = None) -> Entry:
    parts = added.components.values()
    return {
        "record": pack_record(added),
        "blobs": [journal.keep(part.content, part.as_bytes()) for part in parts],
        "bytes": added.size_bytes,
        "place": place or _place(),
    }


def table(journal: Journal, added: Table) -> Entry:
    blobs = [journal.keep(digest(added.data), added.data)]
    return {"name": added.name, "blobs": blobs, "bytes": added.size_bytes, "place": _place()}


def awaited_key(source: Source) -> str:
    return digest([source.name, source.digest, source.answers])[:32]


def awaited(journal: Journal, source: Source, *, asks: bool) -> Entry:
    return {
        "name": source.name,
        "chosen": source.chosen,
        "answers": source.answers and asdict(source.answers),
        "asks": asks,
        "blobs": [journal.keep(source.digest, source.data)],
        "bytes": len(source.data),
        "place": _place(),
    }


def source(entry: Mapping[str, Any], data: bytes) -> Source:
    """The file of a table's entry or an awaited one."""
    answers = entry.get("answers")
    chosen = bool(entry.get("chosen", True))
    return Source(str(entry["name"]), data, chosen, Options(**answers) if answers else None)


def edit_key(record_id: str, field: str) -> str:
    return f"{record_id}|{field}"


def owner(kind: str, key: str) -> str:
    """The id of the record that an entry belongs to."""
    return key.rpartition("|")[0] if kind == EDIT else key


def edits(by_record: Mapping[str, Mapping[str, Any]]) -> Changes:
    return {
        (EDIT, edit_key(record_id, field)): {"value": value}
        for record_id, changes in by_record.items()
        for field, value in changes.items()
    }


def recipes(by_record: Mapping[str, Recipe | None]) -> Changes:
    return {
        (RECIPE, key): {"value": recipe.slug} if recipe else None
        for key, recipe in by_record.items()
    }


def facts(kind: FactKind, values: Mapping[str, Any]) -> Changes:
    return {(kind, key): None if fact is None else {"value": fact} for key, fact in values.items()}
