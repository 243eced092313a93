"""A project file: a visitor's whole workspace as a zip of JSON and raw samples, and no code."""

import io
import json
import zipfile
import zlib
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
from .library import Workspace

FORMAT = "yure-project"
VERSION = 1

_INDEX = "project.json"
_INDEX_BYTES = 100 * 10**6
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError,
    KeyError, TypeError, ValueError, AttributeError, OverflowError,
)  # fmt: skip


def save_project(workspace: Workspace, page: str = "") -> bytes:
    records, blocks = pack_records(list(workspace.uploads.values()))
    tables = {f"tables/{index}": table for index, table in enumerate(workspace.tables.values())}
    index = {
        "format": FORMAT,
        "version": VERSION,
        "page": page,
        "settings": workspace.settings,
        "recipes": {key: asdict(recipe) for key, recipe in workspace.recipes.items()},
        "edits": workspace.edits,
        "hidden": sorted(workspace.hidden),
        "records": records,
        "tables": [{"name": table.name, "file": member} for member, table in tables.items()],
    }
    files = [(member, table.data) for member, table in tables.items()]
    return zip_bytes([(_INDEX, json.dumps(index, indent=1).encode()), *blocks, *files])


def open_project(data: bytes) -> tuple[Workspace, str]:
    """A new workspace, and the page that was open. It is whole or it is refused."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            index = _read_index(archive)
            Workspace().check_room(sum(member.file_size for member in archive.infolist()))
            return _workspace(index, archive), str(index["page"])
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


def _workspace(index: dict[str, Any], archive: zipfile.ZipFile) -> Workspace:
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
    return Workspace(
        {record.id: record for record in records},
        {table.id: table for table in tables},
        index["edits"],
        set(index["hidden"]),
        {key: Recipe(**fields) for key, fields in index["recipes"].items()},
        index["settings"],
    )
