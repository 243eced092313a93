"""Files out of folders and nested archives, one at a time and never written to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .. import limits
from ..errors import InputError
from .source import Problem, Source, is_workbook

# Plots that NIED packs with its records, and what operating systems leave behind.
_CLUTTER = re.compile(
    r"\.ps(\.gz)?$|(^|/)(__MACOSX/|\.DS_Store$|\._|Thumbs\.db$|desktop\.ini$)", re.I
)
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_DAMAGE = (OSError, EOFError, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
# What zipfile raises for encryption, unknown methods and garbled directories.
_UNREADABLE = (*_DAMAGE, RuntimeError, ValueError, OverflowError)
_CHUNK_BYTES = 1 << 22


class _OverLimit(Exception):
    """Ends the whole archive, where an InputError ends one member of it."""


@dataclass
class _Budget:
    members: int = 0
    size_bytes: int = 0

    def check(self, members: int = 0, size_bytes: int = 0) -> None:
        if self.members + members > limits.ARCHIVE_MEMBERS:
            raise _OverLimit(f"it has over {limits.ARCHIVE_MEMBERS:,} members, the limit")
        if self.size_bytes + size_bytes > limits.ARCHIVE_BYTES:
            raise _OverLimit(
                f"it unpacks to over {limits.size_words(limits.ARCHIVE_BYTES)}, the limit"
            )

    def spend(self, members: int = 0, size_bytes: int = 0) -> None:
        self.check(members, size_bytes)
        self.members += members
        self.size_bytes += size_bytes


def files_under(folder: Path) -> Iterator[Path]:
    """In name order, so that a record's components come together. Hidden files are left out."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))


def walk(paths: Iterable[str | os.PathLike[str]]) -> Iterator[Source | Problem]:
    for path in map(Path, paths):
        if path.is_dir():
            for file in files_under(path):
                yield from open_path(file, str(file), chosen=False)
        else:
            yield from open_path(path, str(path), chosen=True)


def open_path(path: Path, name: str, *, chosen: bool) -> Iterator[Source | Problem]:
    try:
        if not chosen and not path.is_file():
            return
        with path.open("rb") as file:
            yield from unpack(
                name, file if file.seekable() else io.BytesIO(_read(file)), chosen=chosen
            )
    except OSError as error:
        yield Problem(name, f"it cannot be opened: {error.strerror}")
    except InputError as error:
        yield Problem(name, str(error))


def unpack(name: str, file: IO[bytes], *, chosen: bool = True) -> Iterator[Source | Problem]:
    """The file itself, or everything inside it if it is an archive."""
    try:
        yield from _unpack(name, file, chosen, 0, _Budget())
    except _OverLimit as error:
        yield Problem(name, f"{error} for an archive; the rest was not read")


def _unpack(
    name: str, file: IO[bytes], chosen: bool, level: int, budget: _Budget
) -> Iterator[Source | Problem]:
    if _CLUTTER.search(name):
        return
    try:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 65_536, 0))
        tail = file.read()
        file.seek(0)
        start = file.read(512)
        file.seek(0)
        codec = next(
            (module for mark, module in _COMPRESSED.items() if start.startswith(mark)), None
        )
        is_zip = start.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(start + tail)
        if not (codec or is_zip or _is_tar(start)):
            _check_file_size(size)
            yield Source(name, file.read(), chosen)
            return
        if level >= limits.ARCHIVE_LEVELS:
            raise InputError(
                f"archives are nested more than {limits.ARCHIVE_LEVELS} deep, the limit"
            )
        if codec:
            file = codec.open(file)
            start = file.read(512)
            file.seek(0)
        if codec and not _is_tar(start):
            data = io.BytesIO(_read(file, budget))
            yield from _unpack(re.sub(r"\.(gz|bz2|xz)$", "", name), data, chosen, level + 1, budget)
            return
        for member, content in (_zip_members if is_zip else _tar_members)(file, budget):
            inner = f"{name}/{member.removeprefix('./')}"
            if isinstance(content, str):
                yield Problem(inner, content)
            else:
                yield from _unpack(inner, io.BytesIO(content), False, level + 1, budget)
    except InputError as error:
        yield Problem(name, str(error))
    except _UNREADABLE as error:
        yield Problem(name, f"the archive is damaged or cut short: {error}")


def _is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _check_file_size(size_bytes: int) -> None:
    if size_bytes > limits.FILE_BYTES:
        raise InputError(
            f"it is over {limits.size_words(limits.FILE_BYTES)}, the limit for one file"
        )


def _read(file: IO[bytes], budget: _Budget | None = None) -> bytes:
    """All of a stream whose size is unknown, stopping at the limit."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        _check_file_size(content.tell() + len(chunk))
        if budget:
            budget.spend(size_bytes=len(chunk))
        content.write(chunk)
    return content.getvalue()


def _zip_members(file: IO[bytes], budget: _Budget) -> Iterator[tuple[str, bytes | str]]:
    """Each member's name, with its bytes or with why it cannot be read."""
    with zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        budget.spend(members=len(members))
        budget.check(size_bytes=sum(member.file_size for member in members))
        for member in sorted(members, key=lambda member: member.filename):
            name = _zip_name(member)
            if _CLUTTER.search(name):
                continue
            content: bytes | str
            try:
                _check_file_size(member.file_size)
                if member.flag_bits & 1:
                    raise InputError("it is protected by a password")
                with archive.open(member) as stream:
                    content = _read(stream, budget)
            except InputError as error:
                content = str(error)
            except _UNREADABLE as error:
                content = f"it cannot be unpacked: {error}"
            yield name, content


def _zip_name(member: zipfile.ZipInfo) -> str:
    """Japanese Windows writes names in CP932 without saying so."""
    if member.flag_bits & 0x800:
        return member.filename
    raw = member.filename.encode("cp437", errors="replace")
    for encoding in ("utf-8", "cp932"):
        try:
            return raw.decode(encoding)
        except UnicodeError:
            continue
    return member.filename


def _tar_members(file: IO[bytes], budget: _Budget) -> Iterator[tuple[str, bytes | str]]:
    with tarfile.open(fileobj=file, mode="r:", errors="replace") as archive:
        for member in archive:
            # A member that is passed over must still be unpacked to get past it.
            budget.spend(1, member.size)
            stream = archive.extractfile(member) if member.isfile() else None
            if stream is None or _CLUTTER.search(member.name):
                continue
            try:
                _check_file_size(member.size)
            except InputError as error:
                yield member.name, str(error)
            else:
                yield member.name, stream.read()
        # tarfile stops in silence at a header that is cut or garbled.
        file.seek(archive.offset)
        if file.read(512) != bytes(512):
            raise InputError("the archive is damaged or cut short after its last whole member")
