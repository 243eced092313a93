"""Tables as CSV that opens in Japanese Excel, with users' text kept from running as a formula."""

import csv
import io
import math
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_IN_ASCII = str.maketrans(
    dict.fromkeys("−–—‐·", "-")
    | {"°": "", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "’": "'", "“": '"', "”": '"'}
)


def ascii_line(text: str) -> str:
    r"""Text on one line of ASCII, which a solver reads alike under any Windows code page.

    >>> print(ascii_line("Düzce – N067°E,\n 2 m/s² 地"))
    Duzce - N067E, 2 m/s2 \u5730
    """
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    line = " ".join(unicodedata.normalize("NFC", unaccented).translate(_IN_ASCII).split())
    return line.encode("ascii", "backslashreplace").decode()


def inert(text: str) -> str:
    """Text with an apostrophe in front if a spreadsheet would calculate it.

    >>> inert("=1+1"), restored(inert("=1+1")), restored(inert("'=1"))
    ("'=1+1", '=1+1', "'=1")
    """
    return f"'{text}" if text.lstrip("' ").startswith(_FORMULA_STARTS) else text


def restored(text: str) -> str:
    return text[1:] if text.startswith("'") and inert(text[1:]) == text else text


def cell(value: Any) -> str:
    """What is unknown is empty."""
    if isinstance(value, str):
        return inert(value)
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()


def csv_bytes(columns: Mapping[str, Iterable[Any]]) -> bytes:
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return csv_text(rows).encode("utf-8-sig", errors="replace")


def zip_bytes(members: Iterable[tuple[str, bytes]]) -> bytes:
    """Its members carry no clock time, so that the same content gives the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in members:
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()
