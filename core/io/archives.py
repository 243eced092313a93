"""Files out of folders and nested archives, one at a time and never written to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .. import limits
from ..errors import InputError
from ..model.message import msg
from .formats import seismic
from .inventory import is_station_xml
from .source import NAME_ENCODINGS, Problem, Source, TextSize, encoding_of, is_workbook

# Plots that NIED packs with its records, and what operating systems and Excel leave behind.
_CLUTTER = re.compile(
    r"\.ps(\.gz)?$|:Zone\.Identifier$|(^|[/\\])(\._|~\$|\.~lock\.)[^/\\]*$"
    r"|(^|[/\\])(__MACOSX|\.DS_Store|(eh)?thumbs\.db|desktop\.ini|\$RECYCLE\.BIN"
    r"|System Volume Information)($|[/\\])",
    re.I,
)
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_DAMAGE = (OSError, EOFError, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
# What zipfile raises for encryption, unknown methods and garbled directories.
_UNREADABLE = (*_DAMAGE, RuntimeError, ValueError, OverflowError)
_UTF8_FLAG = 0x800
_CHUNK_BYTES = 1 << 22
# What unpacks to more than this is looked through before any more of it is kept.
_TRUSTED_BYTES = 1 << 25


class OverLimit(Exception):
    """Ends the whole archive, where an InputError ends one member of it."""


@dataclass
class Budget:
    """What one archive has unpacked to so far, with all that is nested in it."""

    members: int = 0
    size_bytes: int = 0

    def check(self, members: int = 0, size_bytes: int = 0) -> None:
        if self.members + members > limits.ARCHIVE_MEMBERS:
            raise OverLimit(
                msg(
                    "it has over {limit:,} members, the limit for an archive; the rest was not "
                    "read",
                    limit=limits.ARCHIVE_MEMBERS,
                )
            )
        if self.size_bytes + size_bytes > limits.ARCHIVE_BYTES:
            raise OverLimit(
                msg(
                    "it unpacks to over {limit}, the limit for an archive; the rest was not read",
                    limit=limits.size_words(limits.ARCHIVE_BYTES),
                )
            )

    def spend(self, members: int = 0, size_bytes: int = 0) -> None:
        self.check(members, size_bytes)
        self.members += members
        self.size_bytes += size_bytes


@dataclass(frozen=True)
class File:
    """A file on disk. `name` and `chosen` are as in a `Source`."""

    path: Path
    name: str
    chosen: bool = False

    def unpack(self) -> Iterator[Source | Problem]:
        """The file itself, or everything inside it if it is an archive."""
        return _unpacked(self.unpack_outer(leave_bytes=0))

    def unpack_outer(self, leave_bytes: int) -> Iterator["Source | Packed | Problem"]:
        """As `unpack`, but archives inside it that are under `leave_bytes` stay packed."""
        try:
            # Before it is opened, since Excel keeps its lock file locked.
            if _CLUTTER.search(self.path.name) or not (self.chosen or self.path.is_file()):
                return
            with self.path.open("rb") as file:
                held = file if file.seekable() else io.BytesIO(file.read(limits.FILE_BYTES + 1))
                yield from _Unpacker(Budget(), leave_bytes).unpack(self.name, held, self.chosen)
        except OSError as error:
            yield unopened(self.name, error)


@dataclass(frozen=True)
class Packed:
    """A small archive inside another, left for whoever reads it to unpack."""

    name: str
    data: bytes
    level: int

    def unpack(self, budget: Budget) -> Iterator[Source | Problem]:
        items = _Unpacker(budget, 0).unpack(self.name, io.BytesIO(self.data), False, self.level)
        return _unpacked(items)


def entries_under(folder: Path) -> Iterator[Path | Problem]:
    """In name order, so that a record's components come together. Hidden files are left out.

    A folder that cannot be listed, a link to a folder and a broken link are each a problem.
    """
    try:
        with os.scandir(folder) as listing:
            entries = sorted(
                (entry for entry in listing if not _is_left_out(entry.name)),
                key=lambda entry: (entry.is_dir(follow_symlinks=False), entry.name),
            )
    except OSError as error:
        yield unopened(str(folder), error)
        return
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            yield from entries_under(Path(entry))
        else:
            yield _linked(Path(entry)) if entry.is_symlink() else Path(entry)


def _is_left_out(name: str) -> bool:
    return name.startswith(".") or bool(_CLUTTER.search(name))


def _linked(link: Path) -> Path | Problem:
    try:
        to_folder = stat.S_ISDIR(link.stat().st_mode)
    except OSError as error:
        return unopened(str(link), error)
    why = msg("it is a link to a folder, which is not followed")
    return Problem(str(link), why) if to_folder else link


def listed(paths: Iterable[str]) -> Iterator[File | Problem]:
    """Every file at or under these paths."""
    for path in map(Path, paths):
        if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
            yield File(path.absolute(), str(path), chosen=True)
            continue
        for entry in entries_under(path):
            yield entry if isinstance(entry, Problem) else File(entry.absolute(), str(entry))


def walk(paths: Iterable[str]) -> Iterator[Source | Problem]:
    """Every file at or under these paths, and in the archives among them."""
    for file in listed(paths):
        yield from [file] if isinstance(file, Problem) else file.unpack()


def unpack(name: str, file: IO[bytes], *, chosen: bool = True) -> Iterator[Source | Problem]:
    """An open file itself, or everything inside it if it is an archive."""
    return _unpacked(_Unpacker(Budget(), 0).unpack(name, file, chosen))


def _unpacked(items: Iterable[Source | Packed | Problem]) -> Iterator[Source | Problem]:
    return (item for item in items if not isinstance(item, Packed))


def unopened(name: str, error: OSError) -> Problem:
    return Problem(name, msg("it cannot be opened: {cause}", cause=error.strerror))


@dataclass
class _Unpacker:
    budget: Budget
    leave_bytes: int

    def unpack(
        self, name: str, file: IO[bytes], chosen: bool, level: int = 0
    ) -> Iterator[Source | Packed | Problem]:
        try:
            yield from self._file(name, file, chosen, level)
        except OverLimit as error:
            yield Problem(name, str(error))

    def _file(
        self, name: str, file: IO[bytes], chosen: bool, level: int
    ) -> Iterator[Source | Packed | Problem]:
        if _CLUTTER.search(name):
            return
        try:
            size = file.seek(0, os.SEEK_END)
            file.seek(max(size - 65_536, 0))
            tail = file.read()
            start = _start(file)
            if not _is_archive(start) or is_workbook(start + tail):
                _check_file_size(size)
                yield Source(name, _read(file), chosen)
            elif level >= limits.ARCHIVE_LEVELS:
                raise InputError(
                    msg(
                        "archives are nested more than {limit} deep, the limit",
                        limit=limits.ARCHIVE_LEVELS,
                    )
                )
            elif level and size < self.leave_bytes:
                yield Packed(name, file.read(), level)
            else:
                yield from self._archive(name, file, chosen, level + 1)
        except InputError as error:
            yield Problem(name, str(error))
        except _UNREADABLE as error:
            yield Problem(name, msg("the archive is damaged or cut short: {cause}", cause=error))

    def _archive(
        self, name: str, file: IO[bytes], chosen: bool, level: int
    ) -> Iterator[Source | Packed | Problem]:
        start = _start(file)
        if codec := next(
            (module for mark, module in _COMPRESSED.items() if start.startswith(mark)), None
        ):
            file = codec.open(file)
            if not _is_tar(start := _start(file)):
                data = io.BytesIO(_read(file, self.budget))
                yield from self._file(re.sub(r"\.(gz|bz2|xz)$", "", name), data, chosen, level)
                return
        for member, content in (_tar_members if _is_tar(start) else _zip_members)(
            file, self.budget
        ):
            inner = f"{name}/" + member.replace("\\", "/").removeprefix("./")
            if isinstance(content, str):
                yield Problem(inner, content)
            else:
                yield from self._file(inner, io.BytesIO(content), False, level)


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(512)
    file.seek(0)
    return start


def _is_archive(start: bytes) -> bool:
    return start.startswith((*_COMPRESSED, b"PK\x03\x04", b"PK\x05\x06")) or _is_tar(start)


def _is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _check_file_size(size_bytes: int) -> None:
    if size_bytes > limits.FILE_BYTES:
        raise InputError(
            msg(
                "it is over {limit}, the limit for one file",
                limit=limits.size_words(limits.FILE_BYTES),
            )
        )


def _read(file: IO[bytes], budget: Budget | None = None) -> bytes:
    """A stream's bytes. A long one is checked in chunks first, so a refusal costs no memory."""
    chunk = file.read(_CHUNK_BYTES)
    # Archives, ObsPy's formats and StationXML have limits of their own.
    first = Source("", chunk[:8192])
    is_text = not (_is_archive(chunk) or seismic.recognise(first) or is_station_xml(first))
    kept: list[bytes] = []
    size_bytes, text = 0, TextSize()
    while chunk:
        size_bytes += len(chunk)
        _check_file_size(size_bytes)
        if budget:
            budget.spend(size_bytes=len(chunk))
        if is_text and size_bytes >= _CHUNK_BYTES:
            text.add(chunk)
        kept = [*kept, chunk] if size_bytes <= _TRUSTED_BYTES else []
        chunk = file.read(_CHUNK_BYTES) if len(chunk) == _CHUNK_BYTES else b""
    if size_bytes <= _TRUSTED_BYTES:
        return b"".join(kept)
    file.seek(0)
    return file.read(size_bytes)


def _zip_members(file: IO[bytes], budget: Budget) -> Iterator[tuple[str, bytes | str]]:
    """Each member's name, with its bytes or with why it cannot be read."""
    with zipfile.ZipFile(file) as archive:
        listed = zip(_zip_names(archive.infolist()), archive.infolist(), strict=True)
        members = [(name, member) for name, member in listed if not name.endswith(("/", "\\"))]
        budget.spend(members=len(members))
        budget.check(size_bytes=sum(member.file_size for _, member in members))
        for name, member in sorted(members, key=lambda named: named[0]):
            if _CLUTTER.search(name):
                continue
            content: bytes | str
            try:
                _check_file_size(member.file_size)
                if member.flag_bits & 1:
                    raise InputError(msg("it is protected by a password"))
                with archive.open(member) as stream:
                    content = _read(stream, budget)
            except InputError as error:
                content = str(error)
            except _UNREADABLE as error:
                content = msg("it cannot be unpacked: {cause}", cause=error)
            yield name, content


def _zip_names(members: list[zipfile.ZipInfo]) -> list[str]:
    """The names, of which Japanese Windows does not state the encoding.

    `filename` will not do: on Windows, zipfile has turned the second byte of 表 into a slash.
    """
    unstated = {
        member: member.orig_filename.encode("cp437")
        for member in members
        if not member.flag_bits & _UTF8_FLAG
    }
    encoding = encoding_of(b"\n".join(unstated.values()), NAME_ENCODINGS)
    return [
        unstated[member].decode(encoding, "replace") if member in unstated else member.orig_filename
        for member in members
    ]


def _tar_members(file: IO[bytes], budget: Budget) -> Iterator[tuple[str, bytes | str]]:
    with tarfile.open(fileobj=file, mode="r:", encoding="utf-8") as archive:
        for member in archive:
            # A member that is passed over must still be unpacked to get past it.
            budget.spend(1, member.size)
            stream = archive.extractfile(member) if member.isfile() else None
            raw_name = member.name.encode("utf-8", "surrogateescape")
            name = raw_name.decode(encoding_of(raw_name, NAME_ENCODINGS), "replace")
            if stream is None or _CLUTTER.search(name):
                continue
            try:
                _check_file_size(member.size)
                content: bytes | str = _read(stream)
            except InputError as error:
                content = str(error)
            yield name, content
        # tarfile stops in silence at a header that is cut or garbled.
        file.seek(archive.offset)
        if file.read(512) != bytes(512):
            raise InputError(msg("the archive is damaged or cut short after its last whole member"))
