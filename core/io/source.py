"""One file's bytes, and its text whatever the encoding and line ends."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np

from .. import limits
from ..digest import digest
from ..errors import InputError
from ..model.message import msg
from .options import Options

_HEAD_BYTES = 8192
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DASHES = dict.fromkeys(map(ord, "−–‐"), "-")
_IS_GAP = np.isin(np.arange(256), list(b" \t\r\n,;|"))
_SCAN_BYTES = 1 << 23


@dataclass(frozen=True)
class Problem:
    """A file that did not load, and why."""

    file: str
    message: str

    def __str__(self) -> str:
        return msg("{file}: {cause}", file=self.file, cause=self.message)


class NotARecord(InputError):
    """A file that is sound, but holds something else. Beside records it is passed over."""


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
    def head(self) -> str:
        """The first lines, enough to recognise a format by."""
        if self.is_workbook:
            return self.text[:_HEAD_BYTES]
        return plain(_decode(self.data[:_HEAD_BYTES], whole=False))

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data)

    @property
    def is_binary(self) -> bool:
        controls = re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", self.head[:512])
        return len(controls) > 4

    @cached_property
    def text(self) -> str:
        if self.is_workbook:
            from .workbook import sheet_text

            return sheet_text(self.data)
        _check_size(self.data)
        return _decode(self.data, whole=True).rstrip("\x00\x1a \t\n")

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")


def is_workbook(data: bytes) -> bool:
    """A zip whose directory, at its end, lists an Excel workbook's main part."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data[-65_536:]


def plain(text: str) -> str:
    """Full-width forms, no-break spaces and typographic minus signs as their ASCII twins."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)


def _decode(data: bytes, *, whole: bool) -> str:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and (zeros := data[:200].count(0)) > 0.4 * len(data[:200]):
        if data[1:200:2].count(0) == zeros:
            encodings = ["utf-16-le"]
        elif data[:200:2].count(0) == zeros:
            encodings = ["utf-16-be"]
    for encoding in encodings or ("utf-8", "euc-jp", "cp932"):
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(data, final=whole)
        except UnicodeError:
            continue
        # A Western accent or superscript can pass for CP932, but only as a lone character.
        if encoding not in ("cp932", "euc-jp") or re.search(r"[^\x00-\x7f]{2}|[秒年日分時]", text):
            break
    else:
        text = data.decode("cp1252", errors="replace")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    return text


def _check_size(data: bytes) -> None:
    """Refuse text too long for any record or table while it is still compact bytes."""
    if len(data) < 2 * limits.COMPONENT_SAMPLES:
        return
    rows = max(data.count(b"\n"), data.count(b"\r"))
    if rows > limits.COMPONENT_SAMPLES + 1000:
        raise InputError(
            f"{rows:,} lines is over the limit of {limits.COMPONENT_SAMPLES:,} samples for a "
            f"component and {limits.TABLE_ROWS:,} rows for a table"
        )
    cells = 0
    for start in range(0, len(data), _SCAN_BYTES):
        chunk = np.frombuffer(data, np.uint8, min(_SCAN_BYTES, len(data) - start), start)
        gap = _IS_GAP[chunk]
        cells += int(np.count_nonzero(gap[1:] & (~gap[:-1] | (chunk[1:] > 32))))
        if cells > limits.TABLE_CELLS:
            raise InputError(
                f"it holds over {limits.TABLE_CELLS:,} values, the limit for one file "
                f"({limits.COMPONENT_SAMPLES:,} for a component)"
            )
