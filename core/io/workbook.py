"""An Excel workbook as tab-separated text, so that the text readers serve it too."""

import csv
import io
import warnings
import zipfile
from typing import Any

from .. import limits
from ..errors import InputError


def sheet_text(data: bytes) -> str:
    """The sheet that holds the most numbers, a line a row."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as parts:
            if sum(part.file_size for part in parts.infolist()) > limits.FILE_BYTES:
                raise InputError(
                    f"the workbook unpacks to over {limits.size_words(limits.FILE_BYTES)}, the "
                    "limit for one file"
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return max(map(_read_sheet, book.worksheets), key=lambda sheet: sheet[0])[1]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip parsers raise
        raise InputError(f"the workbook is damaged: {error}") from error


def _read_sheet(sheet: Any) -> tuple[int, str]:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    numbers = cells = 0
    sheet.reset_dimensions()
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        cells += len(row)
        if cells > limits.TABLE_CELLS or count > limits.COMPONENT_SAMPLES:
            raise InputError(f"the sheet is over the limit of {limits.TABLE_CELLS:,} cells")
        numbers += sum(isinstance(cell, int | float) for cell in row)
        if any(cell is not None for cell in row):
            writer.writerow("" if cell is None else str(cell).replace("\n", " ") for cell in row)
        else:
            text.write("\n")
    return numbers, text.getvalue().rstrip("\t\n")
