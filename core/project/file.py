"""A project file: a library and a view as a zip of JSON and raw samples, and no code.

Version 2 lists its records a line each, and adds the name, the facts and the awaited files. Version
3 has other defaults for its views. A file is written and read one record at a time.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import IO, Any

import numpy as np

from .. import limits
from ..correction import Recipe
from ..errors import InputError
from ..io.packing import unpack_record
from ..io.source import TextSize
from ..io.tables import read_table
from ..model.message import msg
from ..model.record import Component, Record
from . import entries
from .edits import edited
from .entries import AWAITED, FACT_KINDS, HIDDEN, RECORD, TABLE
from .library import Library
from .storage.blobs import DamagedError
from .storage.journal import Changes, Journal

FORMAT = "yure-project"
VERSION = 3

_INDEX, _RECORDS = "project.json", "records.jsonl"
_INDEX_BYTES = 50 * 10**6
# Each comma or bracket costs up to a hundred bytes once it is parsed.
_INDEX_MARKS = 1_500_000
_RECORD_BYTES = 10**6
_TEXT_BYTES = 250 * 10**6
_CHUNK_BYTES = 1 << 20
# The largest file that a library within its limit can save as, with its descriptions.
LARGEST_BYTES = limits.VISITOR_BYTES + 8 * _INDEX_BYTES
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError,
    KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError,
)  # fmt: skip


class _Pipe(io.RawIOBase):
    """A write-only stream that buffers a zip's output until `drain` takes it."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: Any) -> int:
        self._chunks.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        chunks, self._chunks = self._chunks, []
        return b"".join(chunks)


def project_chunks(
    library: Library,
    settings: Mapping[str, str],
    page: str = "",
    name: str = "",
    on_damage: Callable[[list[str]], object] = lambda _: None,
) -> Iterator[bytes]:
    """The file in chunks, one a component. It holds the library as it was at the first chunk.

    Records and files whose stored copy is damaged are left out, and `on_damage` gets their names.
    """
    with library.still():
        held = {kind: library.in_order(kind) for kind in (RECORD, TABLE, AWAITED)}
        index: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "name": name,
            "page": page,
            "settings": dict(settings),
            "recipes": {key: asdict(recipe) for key, recipe in library.recipes.items()},
            "edits": dict(library.edits),
            "hidden": sorted(library.hidden),
            "facts": {kind: dict(library.facts(kind)) for kind in FACT_KINDS},
        }
    pipe, written, left_out = _Pipe(), set(), []
    with zipfile.ZipFile(pipe, "w") as archive:
        for some in held.values():
            for key, entry in list(some.items()):
                try:
                    for blob in entry["blobs"]:
                        if blob not in written:
                            _write(archive, blob, library.blob(blob))
                            written.add(blob)
                            yield pipe.drain()
                except DamagedError:
                    left_out.append(some.pop(key).get("record", entry)["name"])
        index["tables"] = [_listed(entry) | {"id": key} for key, entry in held[TABLE].items()]
        index["awaited"] = [_listed(entry) for entry in held[AWAITED].values()]
        _write(archive, _INDEX, json.dumps(index).encode())
        lines = "".join(json.dumps(entry["record"]) + "\n" for entry in held[RECORD].values())
        _write(archive, _RECORDS, lines.encode())
    if left_out:
        on_damage(left_out)
    yield pipe.drain()


def _listed(entry: Mapping[str, Any]) -> dict[str, Any]:
    told = {key: entry[key] for key in ("name", "chosen", "answers", "asks") if key in entry}
    return told | {"file": entry["blobs"][0]}


def _write(archive: zipfile.ZipFile, name: str, data: bytes) -> None:
    # A ZipInfo has a fixed date, so that the same project gives the same bytes.
    archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)


@dataclass(frozen=True)
class Saved:
    """What a file holds beside its library."""

    name: str
    settings: dict[str, str]
    page: str
    version: int


def read_into(library: Library, file: IO[bytes]) -> Saved:
    """Fill an empty library from a file. It takes the whole project, or is left without entries."""
    try:
        with zipfile.ZipFile(file) as archive:
            reader = _Reader(archive)
            library.check_room(reader.size_bytes())
            index = reader.index
            name, page = str(index.get("name", "")), str(index["page"])
            saved = Saved(name, index["settings"], page, index["version"])
            library.fill(reader.entries, msg("Opened a project file"))
            return saved
    except InputError as error:
        text = msg("The project was not opened: {cause}", cause=error)
    except _DAMAGE as error:
        text = msg(
            "The project was not opened: it is damaged, or is not a project ({cause}).", cause=error
        )
    raise InputError(text)


class _Reader:
    """Every size is checked against the zip's directory before any of it is unpacked."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.index = index = json.loads(self._index_text())
        if index["format"] != FORMAT:
            raise InputError(msg("it is not a Yure project"))
        if index["version"] not in range(1, VERSION + 1):
            raise InputError(
                msg(
                    "it has version {version}, and this Yure reads up to {known}; update Yure",
                    version=index["version"],
                    known=VERSION,
                )
            )
        if not all(
            isinstance(text, str) for text in (*index["settings"].values(), *index["hidden"])
        ):
            raise InputError(msg("its settings are damaged"))

    def _size(self, member: str, most_bytes: float = LARGEST_BYTES) -> int:
        if (size := self._archive.getinfo(member).file_size) > most_bytes:
            limit = limits.size_words(most_bytes)
            raise InputError(msg("its part {name} is over {limit}", name=member, limit=limit))
        return size

    def _read(self, member: str) -> bytes:
        # Without a size, a member that unpacks to more than it states would be unpacked whole.
        with self._archive.open(member) as part:
            return part.read(self._size(member) + 1)

    def _text(self, member: str) -> bytes:
        """A table's file. It is streamed once first, to refuse a huge one without holding it."""
        size = TextSize()
        with self._archive.open(member) as part:
            while chunk := part.read(_CHUNK_BYTES):
                size.add(chunk)
        return self._read(member)

    def _index_text(self) -> bytes:
        self._size(_INDEX, _INDEX_BYTES)
        text = self._read(_INDEX)
        if sum(map(text.count, (b",", b"[", b"{"))) > _INDEX_MARKS:
            raise InputError(msg("its index holds over {limit:,} values", limit=_INDEX_MARKS))
        return text

    def _records(self) -> Iterator[dict[str, Any]]:
        if self.index["version"] == 1:
            yield from self.index["records"]
            return
        self._size(_RECORDS, LARGEST_BYTES - limits.VISITOR_BYTES)
        with self._archive.open(_RECORDS) as lines:
            yield from map(json.loads, iter(lambda: lines.readline(_RECORD_BYTES), b""))

    def size_bytes(self) -> int:
        files = (*self.index["tables"], *self.index.get("awaited", ()))
        total, ids = sum(self._size(listed["file"], _TEXT_BYTES) for listed in files), set()
        for packed in self._records():
            if packed["id"] in ids:
                raise ValueError(msg("a record is listed twice"))
            ids.add(packed["id"])
            for part in packed["components"].values():
                total += (size := self._size(part["samples"]))
                limits.check_samples(size // (24 if part["published"] else 8), padded=True)
        return total

    def entries(self, journal: Journal) -> Changes:
        index = self.index
        changes = entries.recipes(
            {key: Recipe(**fields) for key, fields in index["recipes"].items()}
        )
        changes |= entries.edits(_checked(index["edits"]))
        changes |= {(HIDDEN, key): {} for key in index["hidden"]}
        for kind in FACT_KINDS:
            changes |= entries.facts(kind, index.get("facts", {}).get(kind, {}))
        for listed in index["tables"]:
            table = read_table(entries.source(listed, self._text(listed["file"])))
            changes[TABLE, str(listed.get("id", table.id))] = entries.table(journal, table)
        for listed in index.get("awaited", ()):
            source = entries.source(listed, self._read(listed["file"]))
            awaited = entries.awaited(journal, source, asks=bool(listed["asks"]))
            changes[AWAITED, entries.awaited_key(source)] = awaited
        for packed in self._records():
            record = unpack_record(packed, self._read)
            with journal.store.transaction():
                changes[RECORD, record.id] = entries.record(journal, record)
        return changes


def _checked(edits: dict[str, Any]) -> dict[str, Any]:
    still = Component(np.zeros(2))
    for changes in edits.values():
        edited(Record("", "", 1.0, still, still, calibrated=False), changes)
    return edits
