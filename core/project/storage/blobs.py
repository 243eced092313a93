"""Bytes named by their content, on disk or in memory, and components that read them when needed."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...digest import digest
from ...errors import InputError
from ...io.packing import pack_record, rebuild_record
from ...model.message import msg
from ...model.record import Component, Record
from ...processing.series import Floats


class DamagedError(InputError):
    """Stored bytes are missing, or are not the ones that their name stands for."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text or msg("its stored copy is damaged or missing: upload it again"))


@dataclass(frozen=True)
class BlobFolder:
    """Each file is whole or absent, so any number of processes may share the folder."""

    folder: Path

    def _path(self, name: str) -> Path:
        return self.folder / name[:2] / name

    def put(self, name: str, data: bytes) -> None:
        """Write a blob, or mend one that is damaged."""
        path = self._path(name)

        def is_there() -> bool:
            return path.is_file() and path.read_bytes() == data

        if is_there():
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, part = tempfile.mkstemp(".part", name, path.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                if file.write(data):
                    file.flush()
                    os.fsync(handle)
            Path(part).replace(path)
        except PermissionError:
            # Windows does not replace an open file, which another process may just have written.
            if not is_there():
                raise
        finally:
            Path(part).unlink(missing_ok=True)

    def has(self, name: str) -> bool:
        return self._path(name).is_file()

    def get(self, name: str) -> bytes:
        with suppress(OSError):
            if digest(data := self._path(name).read_bytes()) == name:
                return data
        raise DamagedError

    def delete(self, name: str) -> None:
        """Delete a blob, and any half-written copy that a crash left."""
        for path in self._path(name).parent.glob(f"{name}*"):
            path.unlink(missing_ok=True)

    def names(self) -> Iterator[str]:
        """Every file's name, including those that a crash left half written."""
        return (path.name for path in self.folder.glob("??/*"))


@dataclass(frozen=True, eq=False)
class BlobMemory:
    held: dict[str, bytes] = field(default_factory=dict)

    def put(self, name: str, data: bytes) -> None:
        self.held.setdefault(name, data)

    def has(self, name: str) -> bool:
        return name in self.held

    def get(self, name: str) -> bytes:
        if name not in self.held:
            raise DamagedError
        return self.held[name]

    def delete(self, name: str) -> None:
        self.held.pop(name, None)

    def names(self) -> Iterator[str]:
        return iter(list(self.held))


Blobs: TypeAlias = BlobFolder | BlobMemory


class StoredComponent(Component):
    """Holds no samples and no open file. Its shape and digest are known without reading."""

    _blobs: Blobs
    _name: str
    _record_name: str
    _shape: tuple[int, int]
    _factor: float

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        # `dataclasses.replace` passes samples, and so gets a component that holds them.
        return Component(*args, **kwargs) if args or kwargs else super().__new__(cls)

    @classmethod
    def of(cls, blobs: Blobs, packed: dict[str, Any], record_name: str) -> Component:
        component = cls.__new__(cls)
        shape = 3 if packed["published"] else 1, packed["count"]
        vars(component).update(_blobs=blobs, _name=packed["samples"], _shape=shape, _factor=1.0)
        vars(component).update(_record_name=record_name)
        component._set_azimuth(packed["azimuth_deg"])
        return component

    def __reduce_ex__(self, protocol: Any) -> Any:
        # A worker gets these samples, and not all that are held.
        if isinstance(self._blobs, BlobMemory):
            return Component, (self.acc_gal, self.azimuth_deg, self.published)
        return super().__reduce_ex__(protocol)

    def _rows(self) -> Floats:
        try:
            data = self._blobs.get(self._name)
        except DamagedError:
            text = msg(
                "the stored samples of {record} are damaged or missing: upload its files again",
                record=self._record_name,
            )
            raise DamagedError(text) from None
        rows = np.frombuffer(data, "<f8").reshape(self._shape)
        if self._factor != 1:
            rows = rows * self._factor
            rows.flags.writeable = False
        return rows

    @property
    def acc_gal(self) -> Floats:
        return self._rows()[0]

    @property
    def published(self) -> Floats | None:
        return self._rows()[1:] if self._shape[0] > 1 else None

    @property
    def shape(self) -> tuple[int, int]:
        return self._shape

    @property
    def content(self) -> str:
        return self._name if self._factor == 1 else digest(self.as_bytes())

    @property
    def digest(self) -> str:
        content = self._name if self._factor == 1 else [self._name, self._factor]
        return digest([content, self._shape, self.azimuth_deg])

    def _twin(self, **changes: Any) -> Component:
        twin = StoredComponent.__new__(StoredComponent)
        vars(twin).update(vars(self), **changes)
        return twin

    def facing(self, azimuth_deg: float | None) -> Component:
        twin = self._twin()
        twin._set_azimuth(azimuth_deg)
        return twin

    def scaled(self, factor: float) -> Component:
        return self._twin(_factor=self._factor * factor)


def keep_record(record: Record, blobs: Blobs) -> dict[str, Any]:
    """Write a record's samples, and give the JSON value from which `stored_record` rebuilds it."""
    for part in record.components.values():
        blobs.put(part.content, part.as_bytes())
    return pack_record(record)


def stored_record(packed: dict[str, Any], blobs: Blobs) -> Record:
    """A record that reads its samples only when they are asked for."""
    return rebuild_record(packed, lambda part: StoredComponent.of(blobs, part, packed["name"]))
