"""One file's bytes, and its text whatever the encoding and line ends."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import chardet
import numpy as np

from .. import limits
from ..digest import digest
from ..errors import InputError
from ..model.message import msg
from .options import Options
from .sheets.workbook import Worksheet, read_sheets

_HEAD_BYTES = 8192
# Without Windows-1252, for which a name as short as 1階.csv would pass.
NAME_ENCODINGS = ("ascii", "utf-8", "euc-jp", "cp932")
_TEXT_ENCODINGS = (*NAME_ENCODINGS, "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
_DETECTED_BYTES = 1 << 20
_DASHES = dict.fromkeys(map(ord, "−–‐"), "-")
_SCAN_BYTES = 1 << 22
_LONG_BYTES = 1 << 24
_MOST_LINES = limits.PADDED_SAMPLES
_MOST_CELLS = limits.TABLE_CELLS * limits.PADDED_SAMPLES // limits.COMPONENT_SAMPLES


@dataclass(frozen=True)
class Problem:
    """A file that did not load, and why."""

    file: str
    message: str

    def __str__(self) -> str:
        return msg("{file}: {cause}", file=self.file, cause=self.message)


class NotARecord(InputError):
    """A valid file that holds something else. Beside records it is passed over."""


@dataclass(frozen=True)
class Source:
    """`name` is the path as the user knows it, through any archives."""

    name: str
    data: bytes
    # Named by the user, rather than met in a folder or an archive.
    chosen: bool = True
    # What the user has said of this very file.
    answers: Options | None = None

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name.replace("\\", "/"))

    @cached_property
    def digest(self) -> str:
        return digest(self.data)

    @cached_property
    def encoding(self) -> str:
        return encoding_of(self.data)

    @cached_property
    def head(self) -> str:
        """The first lines, enough to recognise a format by."""
        if self.is_workbook:
            return self.text[:_HEAD_BYTES]
        return plain(_decode(self.data[:_HEAD_BYTES], self.encoding))

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data)

    @property
    def is_binary(self) -> bool:
        controls = re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", self.head[:512])
        return len(controls) > 4

    @cached_property
    def sheets(self) -> list[Worksheet]:
        return read_sheets(self.data) if self.is_workbook else []

    @cached_property
    def text(self) -> str:
        """For a workbook, that of the sheet with the most numbers."""
        if self.is_workbook:
            return max(self.sheets, key=lambda sheet: sheet.numbers).text if self.sheets else ""
        if len(self.data) > _SCAN_BYTES:
            size = TextSize()
            for start in range(0, len(self.data), _SCAN_BYTES):
                size.add(self.data[start : start + _SCAN_BYTES])
        return _decode(self.data, self.encoding).rstrip("\x00\x1a \t\n")

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def first_lines(self, count: int) -> list[str]:
        return self.text.split("\n", count)[:count]

    def after(self, lines: int) -> str:
        """The text below so many lines, in one piece."""
        return "".join(self.text.split("\n", lines)[lines:])


def is_workbook(data: bytes) -> bool:
    """A zip whose directory, at its end, lists an Excel workbook's main part."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data[-65_536:]


def plain(text: str) -> str:
    """Full-width forms, no-break spaces and typographic minus signs as their ASCII twins."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)


def encoding_of(data: bytes, encodings: tuple[str, ...] = _TEXT_ENCODINGS) -> str:
    """The encoding of a file or of a name in an archive. The last one serves if none fits.

    >>> encoding_of("地表_NS.csv".encode("cp932"))
    'cp932'
    """
    found = chardet.detect(
        data,
        max_bytes=_DETECTED_BYTES,
        compat_names=False,
        include_encodings=encodings,
        no_match_encoding=encodings[-1],
    )["encoding"]
    # None is binary. ASCII was judged from the start alone, and UTF-8 reads it the same.
    return "utf-8" if found in (None, "ascii") else str(found)


def _decode(data: bytes, encoding: str) -> str:
    """With every kind of line end as a line feed."""
    text = data.decode(encoding, errors="replace")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    return text


@dataclass
class TextSize:
    """Counts text as it comes, and refuses what is too long for any record or table."""

    size_bytes: int = 0
    lines: int = 0
    cells: int = 0
    digits: int = 0

    def add(self, chunk: bytes) -> None:
        codes = np.frombuffer(chunk, np.uint8)
        self.size_bytes += codes.size
        self.lines += int(np.count_nonzero(codes == 10) or np.count_nonzero(codes == 13))
        self.digits += int(np.count_nonzero(codes - np.uint8(48) < 10))
        gap = (codes <= 32) | (codes == ord(",")) | (codes == ord(";")) | (codes == ord("|"))
        # A cell ends at a separator, or at the first of several blanks. NULs are UTF-16's.
        ends = gap[1:] & (codes[1:] > 0) & (~gap[:-1] | (codes[:-1] == 0) | (codes[1:] > 32))
        self.cells += int(np.count_nonzero(ends))
        if self.lines > _MOST_LINES:
            raise InputError(
                msg(
                    "it has over {lines:,} lines; the limit is {samples:,} samples for a "
                    "component and {rows:,} rows for a table",
                    lines=_MOST_LINES,
                    samples=limits.COMPONENT_SAMPLES,
                    rows=limits.TABLE_ROWS,
                )
            )
        if self.cells > _MOST_CELLS:
            raise InputError(
                msg(
                    "it holds over {cells:,} values, the limit for one file ({samples:,} for a "
                    "component)",
                    cells=limits.TABLE_CELLS,
                    samples=limits.COMPONENT_SAMPLES,
                )
            )
        sparse = 50 * min(self.digits, 2 * self.cells) < self.size_bytes
        if sparse and self.size_bytes > _LONG_BYTES:
            raise NotARecord(
                msg("it holds hardly any numbers, and is in no format that Yure reads")
            )
