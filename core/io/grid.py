"""Text as rows of cells, however it was saved: any separator, decimal commas, titles, blanks."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from .. import limits
from ..errors import InputError
from ..processing.series import LARGEST_SAMPLE, Floats
from . import values
from .source import Source, plain

_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 60
_HEADING_LINES = 300
_LONGEST_LINE = 100_000
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_STAMP = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?[ T]\d\d?:\d\d")


@dataclass(frozen=True)
class Dialect:
    """`separator` is None where blanks separate cells, or where they have a fixed `width`."""

    separator: str | None = None
    width: int | None = None
    decimal_comma: bool = False

    def cells(self, line: str) -> list[str]:
        if self.separator is None:
            fixed = self.width and not re.search(r"[^-+\d.EeDd ]", line)
            found = values.split_fixed(line, self.width or 1) if fixed else values.split_free(line)
            return [cell.strip().strip('"') for cell in found]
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


def sniff(lines: Sequence[str]) -> Dialect:
    """The dialect of the data, judged from lines spread through the file's second half."""
    filled = [line for line in lines[len(lines) // 2 :: max(1, len(lines) // 400)] if line.strip()]
    if any(len(line) > _LONGEST_LINE for line in [*lines[:_HEADING_LINES], *filled]):
        raise InputError(
            f"a line is over {_LONGEST_LINE:,} characters long; write the values in a column"
        )
    sample = [plain(line) for line in filled or lines[:_SAMPLE_LINES] if line.strip()]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in sample]

    def common(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in unquoted) > len(unquoted) / 2

    separator = next((mark for mark in _SEPARATORS if common(re.escape(mark))), None)
    if separator == ",":
        # Commas between digits only, with blanks between the numbers, are decimal commas.
        comma_number = r"[-+]?\d+(,\d+)?([Ee][-+]?\d+)?"
        if common(rf"^\s*{comma_number}(\s+{comma_number})+\s*$"):
            separator = None
        elif common(r"^\s*[-+]?\d+,\d+([Ee][-+]?\d+)?\s*$"):
            separator = _one_column_or_two(lines)
    dialect = Dialect(separator, None if separator else _field_width(sample))
    cells = [cell for line in sample for cell in dialect.cells(line)]
    commas = [cell for cell in cells if re.fullmatch(r"[-+]?[\d. ]*,\d+([Ee][-+]?\d+)?", cell)]
    if commas and all(_GROUPED.fullmatch(cell) for cell in commas):
        if not any(re.fullmatch(r"[-+]?[\d,]*\.\d+", cell) for cell in cells):
            raise InputError(
                f"{commas[0]!r} may have a decimal comma or a thousands comma; save the file with "
                "decimal points"
            )
        commas = []
    return Dialect(dialect.separator, dialect.width, bool(commas))


def _one_column_or_two(lines: Sequence[str]) -> str | None:
    """Rows like `1,5` are one number or two: a header or a leading zero tells which."""
    first = next(k for k, line in enumerate(lines) if re.match(r"\s*[-+]?\d+,\d", plain(line)))
    if any(re.search(r",0\d", line) for line in lines[first : first + 2000]):
        return None
    if first and lines[first - 1].strip():
        return "," if "," in lines[first - 1] else None
    raise InputError(
        f"line {first + 1}: {lines[first].strip()!r} may be one number with a decimal comma, or "
        "two; add a header row"
    )


def _field_width(sample: list[str]) -> int | None:
    """The width of fixed fields, if their decimal points line up at one spacing."""
    spacings: Counter[int] = Counter()
    for line in sample:
        points = [found.start() for found in re.finditer(r"\.", line)]
        spacings.update(np.diff(points).tolist())
    if len(spacings) != 1:
        return None
    (width,) = spacings
    aligned = all(len(line.rstrip()) % width == 0 for line in sample[:-1])
    return width if aligned and width > 3 and len(sample) > 1 else None


def is_comment(row: list[str]) -> bool:
    """A spreadsheet's #N/A or #DIV/0! is a damaged value, and no comment."""
    return row[0].startswith(("#", "```")) and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|##+)", row[0])


def timestamp_s(cell: str) -> float | None:
    """A date and time as seconds since 1970, taken as UTC unless it says otherwise."""
    if not _STAMP.match(cell):
        return None
    try:
        moment = datetime.fromisoformat(cell.replace("/", "-"))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


@dataclass(frozen=True)
class Sheet:
    """A heading, then rows of numbers. Lines count from 1, as an editor shows them."""

    lines: list[str]
    dialect: Dialect
    first_line: int

    @property
    def heading(self) -> list[list[str]]:
        return [self.dialect.cells(line) or [""] for line in self.lines[: self.first_line - 1]]

    @property
    def names(self) -> list[str]:
        """The last row of the heading that holds anything."""
        return next((row for row in reversed(self.heading) if any(row)), [])

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for line in range(self.first_line, len(self.lines) + 1):
            yield line, self.dialect.cells(self.lines[line - 1])

    def number(self, cell: str, line: int) -> float:
        value = self.dialect.value(cell)
        if value is None:
            value = timestamp_s(cell)
        return values.number(cell, line) if value is None else value

    def numbers(
        self, columns: Sequence[int], *, timed: bool = False
    ) -> tuple[list[Floats], tuple[str, ...]]:
        """Each column down to its last value, and notes. A hole in a column is an error."""
        if (table := self._clean_table(columns)) is not None:
            return list(table.T.copy()), ()
        found = [array("d") for _ in columns]
        hole: dict[int, int] = {}
        blank_line, notes = 0, set()
        width = _filled(next(self.rows())[1])
        for line, row in self.rows():
            if not any(row) or is_comment(row):
                blank_line = blank_line or (0 if any(row) else line)
                continue
            if blank_line and not timed:
                if len(columns) == 1:
                    values.number("", blank_line)
                notes.add(f"blank rows were skipped, the first on line {blank_line}")
            # Where blanks separate cells, a short row does not say which value it lacks.
            if _filled(row) > max(width, len(self.names)) or (
                len(row) < width and not self.dialect.separator and line < len(self.lines)
            ):
                raise InputError(f"line {line} has {_filled(row)} values where others have {width}")
            for index, column in enumerate(columns):
                cell = row[column] if column < len(row) else ""
                if not cell:
                    hole.setdefault(index, line)
                elif index in hole:
                    values.number("", hole[index])
                else:
                    found[index].append(self.number(cell, line))
        return [np.array(column) for column in found], tuple(sorted(notes))[:1]

    def _clean_table(self, columns: Sequence[int]) -> Floats | None:
        """The columns in one call, if every row is whole and plain."""
        body = self.lines[self.first_line - 1 :]
        if self.dialect.width:
            return None
        if self.dialect.decimal_comma and self.dialect.separator != ",":
            body = [line.replace(",", ".") for line in body]
        try:
            table = np.loadtxt(body, delimiter=self.dialect.separator, comments=None, ndmin=2)
            table = table[:, list(columns)]
        except (ValueError, IndexError):
            return None
        whole = len(table) == len(body) and (np.abs(table) < LARGEST_SAMPLE).all()
        return table if whole else None

    def wrapped(self) -> Floats:
        """One series that runs along each row and on to the next."""
        found = array("d")
        width, short_line = 0, 0
        for line, row in self.rows():
            row = row[: _filled(row)]
            if not row or is_comment(row):
                continue
            width = width or len(row)
            if short_line or len(row) > width:
                raise InputError(
                    f"line {short_line or line} does not have the {width} values of the rest"
                )
            short_line = line if len(row) < width else 0
            found.extend(self.number(cell, line) for cell in row)
            limits.check_samples(len(found))
        return np.array(found)


def _filled(row: list[str]) -> int:
    """How many cells a row has, up to its last that holds anything."""
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell), 0)


def read_sheet(source: Source) -> Sheet:
    """Find where the numbers start: at the first row shaped like most of those that follow."""
    lines = source.lines
    dialect = sniff(lines)
    rows = [dialect.cells(line) for line in lines[:_HEADING_LINES]]

    def numeric(row: list[str]) -> frozenset[int]:
        cells = enumerate(row if row and not is_comment(row) else [])
        return frozenset(
            k for k, cell in cells if dialect.value(cell) is not None or timestamp_s(cell)
        )

    shapes = [numeric(row) for row in rows]
    counts = Counter(filter(None, shapes[len(shapes) // 2 :])) or Counter(filter(None, shapes))
    if not counts:
        raise InputError("it holds no rows of numbers, and is in no format that Yure reads")
    usual = counts.most_common(1)[0][0]
    first = next(k for k, shape in enumerate(shapes) if shape >= usual)
    # A damaged first row is data, to be reported, and not a part of the heading.
    while first and _looks_like_data(rows[first - 1], shapes[first - 1], usual):
        first -= 1
    return Sheet(lines, dialect, first + 1)


def _looks_like_data(row: list[str], numeric: frozenset[int], usual: frozenset[int]) -> bool:
    others = [row[k] if k < len(row) else "" for k in usual - numeric]
    damaged = r"[-+]?(nan|inf\w*|n/?a|null|#.*[!?A]|\.?\d\S*)"
    if not numeric:
        return all(
            re.fullmatch(damaged, cell, re.I) and "hz" not in cell.lower() for cell in others
        )
    if len(others) <= len(numeric) and _filled(row) >= max(usual) and len(usual) > 2:
        return True
    return _filled(row) > max(usual) and all(
        re.fullmatch(f"{damaged}|", cell, re.I) for cell in others
    )
