"""An Excel workbook's sheets as tab-separated text, so that the text readers serve them too."""

import csv
import io
import posixpath
import re
import warnings
import zipfile
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from ... import limits
from ...errors import InputError
from ...model.message import msg

_CHUNK_BYTES = 1 << 22
_TITLE_ROWS = 100
_MOST_ROWS = limits.TABLE_ROWS + _TITLE_ROWS
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')


@dataclass(frozen=True)
class Worksheet:
    title: str
    text: str
    # How many of its cells hold numbers.
    numbers: int


def read_sheets(data: bytes) -> list[Worksheet]:
    """Every sheet, a line a row. A merged cell's value is repeated down its range."""
    import openpyxl

    try:
        merged = _merged_ranges(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_read(sheet, merged.get(sheet.title, set())) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip parsers raise
        raise InputError(msg("the workbook is damaged: {cause}", cause=error)) from error


def _merged_ranges(data: bytes) -> dict[str, set[bytes]]:
    """Each sheet's merged ranges by its title, which openpyxl's streaming mode does not tell.

    Sizes are checked here too, at a hundredth of the cost of parsing.
    """
    merged: dict[str, set[bytes]] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        if sum(part.file_size for part in parts.infolist()) > limits.FILE_BYTES:
            limit = limits.size_words(limits.FILE_BYTES)
            raise InputError(
                msg("the workbook unpacks to over {limit}, the limit for one file", limit=limit)
            )
        for title, name in _sheet_parts(parts).items():
            rows, tail, is_motion = 0, b"", None
            with parts.open(name) as part:
                while chunk := part.read(_CHUNK_BYTES):
                    # A row that holds only formatting closes itself, and does not count.
                    rows += chunk.count(b"row>") - chunk.count(b"<row>")
                    is_motion = _holds_motion(chunk) if is_motion is None else is_motion
                    _check_size(0 if is_motion else rows, 0)
                    if b"mergeCell" in (chunk := tail + chunk):
                        merged.setdefault(title, set()).update(_MERGED.findall(chunk))
                    tail = chunk[-60:]
    return merged


def _sheet_parts(parts: zipfile.ZipFile) -> dict[str, str]:
    """The member of the zip that holds each sheet, by the sheet's title."""
    relations = ElementTree.fromstring(parts.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    return {
        sheet.attrib["name"]: posixpath.join("/xl", targets[value]).lstrip("/")
        for sheet in ElementTree.fromstring(parts.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id") and value in targets
    }


def _holds_motion(start: bytes) -> bool:
    """Whether a sheet's numbers swing about zero below its titles. A record may be longer than a
    table, and this is all that can be told before the sheet is parsed."""
    rows = b"".join(start.split(b"row>")[_TITLE_ROWS:])
    swings = set(re.findall(rb"<(?:\w+:)?v>(-[^<]+)", rows))
    return len(swings) > 10 and not re.search(rb't="(s|str|inlineStr)"', rows)


def _check_size(rows: int, cells: int) -> None:
    if rows > _MOST_ROWS or cells > limits.TABLE_CELLS:
        raise InputError(
            msg(
                "a sheet is over the limit of {rows:,} rows or {cells:,} cells; save a long "
                "record as CSV",
                rows=limits.TABLE_ROWS,
                cells=limits.TABLE_CELLS,
            )
        )


def _read(sheet: Any, merged: set[bytes]) -> Worksheet:
    from openpyxl.utils import range_boundaries

    starts: dict[int, list[tuple[int, int]]] = {}
    for column, top, _, bottom in (range_boundaries(cell_range.decode()) for cell_range in merged):
        starts.setdefault(top, []).append((column - 1, bottom))
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    numbers = cells = 0
    carried: dict[int, tuple[int, Any]] = {}
    sheet.reset_dimensions()
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        row = list(values)
        cells += len(row)
        _check_size(0, cells)
        numbers += sum(isinstance(cell, int | float) for cell in row)
        carried = {k: held for k, held in carried.items() if held[0] >= line}
        for column, (_, value) in carried.items():
            row += [None] * (column + 1 - len(row))
            row[column] = value
        carried |= {k: (bottom, row[k]) for k, bottom in starts.get(line, ()) if k < len(row)}
        if any(cell is not None for cell in row):
            writer.writerow("" if cell is None else str(cell).replace("\n", " ") for cell in row)
        else:
            text.write("\n")
    return Worksheet(sheet.title, text.getvalue().rstrip("\t\n"), numbers)
