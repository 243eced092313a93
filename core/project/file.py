"""A project file: a library and a view as a zip of JSON and raw samples, and no code."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from .. import limits
from ..correction import Recipe
from ..errors import InputError
from ..io.packing import pack_records, unpack_record
from ..io.source import Source
from ..io.tables import read_table
from ..io.writing import zip_bytes
from ..model.record import Component, Record
from .edits import edited
from .library import Library

FORMAT = "yure-project"
VERSION = 1

_INDEX = "project.json"
_INDEX_BYTES = 100 * 10**6
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError,
    KeyError, TypeError, ValueError, AttributeError, OverflowError,
)  # fmt: skip


def save_project(library: Library, settings: Mapping[str, str], page: str = "") -> bytes:
    records, blocks = pack_records(list(library.uploads.values()))
    tables = {f"tables/{index}": table for index, table in enumerate(library.tables.values())}
    index = {
        "format": FORMAT,
        "version": VERSION,
        "page": page,
        "settings": dict(settings),
        "recipes": {key: asdict(recipe) for key, recipe in library.recipes.items()},
        "edits": dict(library.edits),
        "hidden": sorted(library.hidden),
        "records": records,
        "tables": [{"name": table.name, "file": member} for member, table in tables.items()],
    }
    files = [(member, table.data) for member, table in tables.items()]
    return zip_bytes([(_INDEX, json.dumps(index, indent=1).encode()), *blocks, *files])


def open_project(data: bytes) -> tuple[Library, dict[str, str], str]:
    """A new library, and the settings and page that was open. It is whole or it is refused."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            index = _read_index(archive)
            Library().check_room(sum(member.file_size for member in archive.infolist()))
            return _library(index, archive), index["settings"], str(index["page"])
    except InputError as error:
        raise InputError(f"The project was not opened: {error}.") from error
    except _DAMAGE as error:
        raise InputError(
            f"The project was not opened: it is damaged, or is not a project ({error})."
        ) from error


def _read_index(archive: zipfile.ZipFile) -> dict[str, Any]:
    if archive.getinfo(_INDEX).file_size > _INDEX_BYTES:
        raise InputError(f"its index is over {limits.size_words(_INDEX_BYTES)}")
    index = json.loads(archive.read(_INDEX))
    if index["format"] != FORMAT:
        raise InputError("it is not a Yure project")
    if index["version"] != VERSION:
        raise InputError(
            f"it has version {index['version']}, and this Yure reads {VERSION}; update Yure"
        )
    return index


def _library(index: dict[str, Any], archive: zipfile.ZipFile) -> Library:
    unread = set(archive.namelist())

    def read_once(member: str) -> bytes:
        unread.remove(member)  # so that the sizes checked are the sizes spent
        return archive.read(member)

    records = [unpack_record(one, read_once) for one in index["records"]]
    tables = [
        read_table(Source(str(one["name"]), read_once(one["file"]))) for one in index["tables"]
    ]
    still = Component(np.zeros(2))
    for edits in index["edits"].values():
        edited(Record("", "", 1.0, still, still, calibrated=False), edits)
    if not all(isinstance(text, str) for text in (*index["settings"].values(), *index["hidden"])):
        raise InputError("its settings are damaged")
    return Library(
        records,
        tables,
        index["edits"],
        set(index["hidden"]),
        {key: Recipe(**fields) for key, fields in index["recipes"].items()},
    )
