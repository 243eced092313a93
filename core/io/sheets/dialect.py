"""Text as rows of cells, however it was saved: any separator, decimal commas, quotes, widths."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise

from ...errors import InputError
from ...model.message import msg
from .. import values
from ..source import plain

HEADING_LINES = 300
_SEPARATORS = "\t;|,"
_LONGEST_LINE = 100_000
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_STAMP = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?[ T]\d\d?:\d\d")
# A quote opens a cell only at its start: 34°41'24"N holds a mark for seconds.
_QUOTED = re.compile(r'(?:^|(?<=[\t;|, ]))"((?:[^"]|""){0,2000})"(?= *(?:[\t;|,]|$)| )', re.M)
_FRACTION = re.compile(r"\.\d*(?:[EeDd][-+ ]\d\d)?")


@dataclass(frozen=True)
class Dialect:
    """`separator` is None where blanks separate cells. `ends` are those of fixed fields."""

    separator: str | None = None
    ends: tuple[int, ...] = ()
    decimal_comma: bool = False

    def cells(self, line: str) -> list[str]:
        if self.separator is None:
            if self.ends and re.search(r"\.\d*([EeDd][-+]\d+)?\.", line):  # the fields touch
                cut = (line[start:end] for start, end in pairwise((0, *self.ends, len(line))))
                return [cell.strip() for cell in cut if cell.strip()]
            return [cell.strip('"') for cell in values.split_free(line)]
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        try:
            row = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            row = line.split(self.separator)
        return [cell.strip() for cell in row]

    def digits(self, cell: str) -> str:
        """A cell with a decimal point, and with nothing between its thousands."""
        cell = re.sub(r"(?<=\d) (?=\d{3}(\D|$))", "", plain(cell))
        if self.decimal_comma:
            grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+,\d*", cell)
            return (cell.replace(".", "") if grouped else cell).replace(",", ".")
        return cell.replace(",", "") if _GROUPED.fullmatch(cell) else cell

    def value(self, cell: str) -> float | None:
        return values.number_or_none(self.digits(cell))


def whole_rows(lines: Sequence[str]) -> list[str]:
    """Join each row that a quoted cell breaks over lines. Empty lines keep the numbering.

    >>> whole_rows(['"time', '(s)",acc', '0,1'])
    ['', '"time (s)",acc', '0,1']
    """
    text = "\n".join(lines)
    if '"' not in text:
        return list(lines)
    rows = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\r"), text).split("\n")
    return [line for row in rows for line in (*[""] * row.count("\r"), row.replace("\r", " "))]


def sniff(lines: Sequence[str]) -> Dialect:
    """The dialect of the data, judged from lines in the file's second half."""
    sample = _sample(lines)
    unquoted = [_QUOTED.sub("", line) for line in sample]

    def common(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in unquoted) > len(unquoted) / 2

    separator = next((mark for mark in _SEPARATORS if common(re.escape(mark))), None)
    if separator == ",":
        # Commas between digits only, with blanks between the numbers, are decimal commas.
        comma_number = r"[-+]?(\d+(,\d+)?|,\d+)([Ee][-+]?\d+)?"
        if common(rf"^\s*{comma_number}((\s+|(?=-)){comma_number})+\s*$"):
            separator = None
        elif common(r"^\s*[-+]?\d+,\d+([Ee][-+]?\d+)?\s*$"):
            separator = _one_column_or_two(lines)
    dialect = Dialect(separator, () if separator else _field_ends(sample))
    cells = [cell for line in sample for cell in dialect.cells(line)]
    return Dialect(separator, dialect.ends, _has_decimal_commas(cells))


def _sample(lines: Sequence[str]) -> list[str]:
    middle = len(lines) // 2
    spread = lines[middle :: max(1, len(lines) // 400)]
    if any(len(line) > _LONGEST_LINE for line in [*lines[:HEADING_LINES], *spread]):
        raise InputError(
            msg(
                "a line is over {limit:,} characters long; write the values in a column",
                limit=_LONGEST_LINE,
            )
        )
    if any('"' in line for line in spread):
        # Where a quoted cell ends can be told only by reading from the start.
        rows = [row for row in whole_rows(lines[: 2 * HEADING_LINES]) if row.strip()]
        spread = rows[len(rows) // 2 :]
    filled = [line for line in spread if line.strip()] or lines[:HEADING_LINES]
    return [plain(line) for line in filled if line.strip()]


def _has_decimal_commas(cells: list[str]) -> bool:
    commas = [cell for cell in cells if re.fullmatch(r"[-+]?[\d. ]*,\d+([Ee][-+]?\d+)?", cell)]
    if not all(_GROUPED.fullmatch(cell) for cell in commas):
        return True
    if commas and not any(re.fullmatch(r"[-+]?[\d,]*\.\d+", cell) for cell in cells):
        raise InputError(
            msg(
                "{text!r} may have a decimal comma or a thousands comma; save the file with "
                "decimal points",
                text=commas[0],
            )
        )
    return False


def _one_column_or_two(lines: Sequence[str]) -> str | None:
    """Rows like `1,5` are one number or two: a header or a leading zero tells which."""
    first = next(k for k, line in enumerate(lines) if re.match(r"\s*[-+]?\d+,\d", plain(line)))
    if any(re.search(r",0\d", line) for line in lines[first : first + 2000]):
        return None
    if first and lines[first - 1].strip():
        return "," if "," in lines[first - 1] else None
    raise InputError(
        msg(
            "line {line}: {text!r} may be one number with a decimal comma, or two; add a header "
            "row",
            line=first + 1,
            text=lines[first].strip(),
        )
    )


def _field_ends(sample: list[str]) -> tuple[int, ...]:
    """Where fixed fields end, if the decimal points of most lines are one under another."""
    rows: dict[tuple[int, ...], list[list[int]]] = {}
    for line in sample:
        fractions = list(_FRACTION.finditer(line))
        points = tuple(found.start() for found in fractions)
        rows.setdefault(points, []).append([len(found[0]) for found in fractions])
    points = max(rows, key=lambda points: len(rows[points]), default=())
    if len(points) < 2 or 2 * len(rows[points]) < len(sample):
        return ()
    # A fraction that runs on into the next field looks longer than it is. The last cannot.
    tails = [min(column) for column in zip(*rows[points], strict=True)]
    if len({after - before for before, after in pairwise(points)}) == 1 and tails[-1] == min(tails):
        tails = [tails[-1]] * len(points)
    return tuple(point + tail for point, tail in zip(points, tails, strict=True))


def is_comment(row: list[str]) -> bool:
    """A spreadsheet's #N/A or #DIV/0! is a damaged value, and no comment."""
    return row[0].startswith(("#", "```")) and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|##+)", row[0])


def timestamp_s(cell: str) -> float | None:
    """A date and time as seconds since 1970, UTC unless it says otherwise; or a time of day."""
    if clock := re.fullmatch(r"(\d\d?):(\d\d):(\d\d(?:\.\d+)?)", cell, re.ASCII):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    if not _STAMP.match(cell):
        return None
    try:
        moment = datetime.fromisoformat(
            re.sub(r"(?<=[-/ T])(?=\d[-/ T:])", "0", cell).replace("/", "-")
        )
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
