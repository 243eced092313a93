"""A file of columns: its heading, its rows of numbers, and any closing lines."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import limits
from ...errors import InputError
from ...model.message import msg
from ...processing.series import LARGEST_SAMPLE, Floats
from .. import values
from ..source import Source, plain
from .dialect import HEADING_LINES, Dialect, is_comment, sniff, timestamp_s, whole_rows

_CLOSING_LINES = 20
# A number, a date, or what damage leaves in the place of one.
_NUMBER_LIKE = re.compile(
    r"[-+]?(nan|inf\w*|n/?a|null|#.*[!?A]|[.,]?\d(?!.*hz)(\S*|[-+\d\s:/.,Z]*))|\*{5,12}|\(\d*\.\d+\)",
    re.I,
)


@dataclass(frozen=True)
class Sheet:
    """A heading, then rows of numbers. Lines count from 1, as an editor shows them."""

    lines: list[str]
    dialect: Dialect
    first_line: int
    notes: tuple[str, ...] = ()

    @property
    def heading(self) -> list[list[str]]:
        return [self.dialect.cells(line) or [""] for line in self.lines[: self.first_line - 1]]

    @property
    def names(self) -> list[str]:
        """The last row of the heading that holds anything."""
        return next((row for row in reversed(self.heading) if any(row)), [])

    @property
    def row_count(self) -> int:
        return len(self.lines) - self.first_line + 1

    def rows(self, start: int = 0, step: int = 1) -> Iterator[tuple[int, list[str]]]:
        """Each row with its line, without the empty cells at its end. Comments are left out."""
        for line in range(self.first_line + start, len(self.lines) + 1, step):
            row = _trimmed(self.dialect.cells(self.lines[line - 1]))
            if not (row and is_comment(row)):
                yield line, row

    @cached_property
    def width(self) -> int:
        return len(next(self.rows())[1])

    def value(self, cell: str) -> float | None:
        value = self.dialect.value(cell)
        return timestamp_s(cell) if value is None else value

    def number(self, cell: str, line: int) -> float:
        value = self.value(cell)
        return values.number(cell, line) if value is None else value

    def numbers(
        self, columns: Sequence[int], *, timed: bool = False
    ) -> tuple[list[Floats], tuple[str, ...]]:
        """Each column down to its last value, and notes. A hole in a column is an error."""
        table = self._clean_table(len(self.lines))
        if table is not None and max(columns) < table.shape[1]:
            return [table[:, column].copy() for column in columns], self.notes
        found = [array("d") for _ in columns]
        hole: dict[int, int] = {}
        blank_line, notes, widest = 0, self.notes, max(self.width, len(self.names))
        for line, row in self.rows():
            if not row:
                if not (blank_line or timed):
                    if len(columns) == 1:
                        values.number("", line)
                    notes += (msg("blank rows were skipped, the first on line {line}", line=line),)
                blank_line = line
                continue
            # Where blanks separate cells, a short row does not say which value it lacks.
            short = len(row) < self.width and not self.dialect.separator and line < len(self.lines)
            if short or len(row) > widest:
                raise self._ragged(line, len(row))
            for index, column in enumerate(columns):
                cell = row[column] if column < len(row) else ""
                if not cell:
                    hole.setdefault(index, line)
                elif index in hole:
                    values.number("", hole[index])
                else:
                    found[index].append(self.number(cell, line))
        return [np.array(column) for column in found], notes

    def wrapped(self, cells: slice = slice(None)) -> Floats:
        """One series that runs along these cells of each row, and on to the next."""
        limits.check_samples((self.row_count - 1) * len(range(self.width)[cells]))
        table = self._clean_table(len(self.lines) - 1)
        clean = np.empty(0) if table is None else table[:, cells].ravel()
        found, short = array("d"), None
        for line, row in self.rows(0 if table is None else len(table)):
            if row and (short or len(row) > self.width):
                raise short or self._ragged(line, len(row))
            if 0 < len(row) < self.width:
                short = self._ragged(line, len(row))
            found.extend(self.number(cell, line) for cell in row[cells])
        return np.concatenate([clean, found])

    def _ragged(self, line: int, count: int) -> InputError:
        return InputError(
            msg(
                "line {line} has {count} values where others have {width}",
                line=line,
                count=count,
                width=self.width,
            )
        )

    def _clean_table(self, last_line: int) -> Floats | None:
        """The rows in one call, if every one is whole and plain."""
        body = self.lines[self.first_line - 1 : last_line]
        separator = self.dialect.separator
        if self.dialect.decimal_comma and separator != ",":
            body = [line.replace(",", ".") for line in body]
        if separator and body and body[0].rstrip(" ").endswith(separator):
            body = [line.rstrip(f" {separator}") for line in body]
        if not (body and body[0].strip()):
            return None
        try:
            table = np.loadtxt(body, delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None
        return table if len(table) == len(body) and np.abs(table).max() < LARGEST_SAMPLE else None


def _trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def read_sheet(source: Source) -> Sheet:
    """Find where the numbers start and end."""
    lines = source.lines
    lines = [*whole_rows(lines[:HEADING_LINES]), *lines[HEADING_LINES:]]
    dialect = sniff(lines)
    rows = [_trimmed(dialect.cells(line)) for line in lines[:HEADING_LINES]]
    first, usual = _first_row(rows, dialect)
    notes = _drop_closing_lines(lines, dialect, usual)
    first += _count_lines(rows[first:], len(lines) - first, dialect)
    return Sheet(lines, dialect, first + 1, notes)


def _shape(row: list[str], dialect: Dialect) -> frozenset[int]:
    """Which cells of a row hold numbers."""
    cells = enumerate(row if row and not is_comment(row) else [])
    return frozenset(
        k for k, cell in cells if dialect.value(cell) is not None or timestamp_s(cell) is not None
    )


def _is_word(cell: str) -> bool:
    return bool(cell) and not _NUMBER_LIKE.fullmatch(plain(cell))


def _first_row(rows: list[list[str]], dialect: Dialect) -> tuple[int, frozenset[int]]:
    """The first row that is shaped like most of those that follow, and that shape."""
    shapes = [_shape(row, dialect) for row in rows]
    counts = Counter(filter(None, shapes[len(shapes) // 2 :])) or Counter(filter(None, shapes))
    if not counts:
        raise InputError(msg("it holds no rows of numbers, and is in no format that Yure reads"))
    usual = counts.most_common(1)[0][0]
    last = max(k for k, shape in enumerate(shapes) if shape == usual)

    def is_text(k: int) -> bool:
        """Words where the data have numbers, or past their end."""
        worded = [column for column, cell in enumerate(rows[k]) if _is_word(cell)]
        if worded and (worded[-1] >= len(rows[last]) or re.match(r"(?i)t(ime)?\b|時", rows[k][0])):
            return not (shapes[k] >= usual and len(usual) > 1 and rows[k][len(usual) :][:1] == [""])
        return len(usual.intersection(worded)) > (len(usual) > 2)

    def starts_data(k: int) -> bool:
        # One row of numbers between two of text is a heading's values, under their labels.
        alone = 0 < k < last - 2 and is_text(k - 1) and is_text(k + 1)
        return k == last or (shapes[k] >= usual and not is_text(k) and not alone)

    first = next(filter(starts_data, range(last + 1)))
    # A damaged first row is data, to be reported, and not a part of the heading.
    while first and len(above := rows[first - 1]) > max(usual) - (len(usual) > 2):
        if not above or is_text(first - 1) or is_comment(above):
            break
        first -= 1
    return first, usual


def _drop_closing_lines(
    lines: list[str], dialect: Dialect, usual: frozenset[int]
) -> tuple[str, ...]:
    """Take "END", or rows of maxima, off the end. A damaged last value stays, to be reported."""
    notes: tuple[str, ...] = ()
    for _ in range(_CLOSING_LINES):
        row = _trimmed(dialect.cells(lines[-1]))
        labels = [cell for cell in row[: min(usual) + 1] if _is_word(cell)]
        if row and not (
            labels and (_is_word("".join(row[min(usual) :][:1])) or len(row) <= min(usual))
        ):
            break
        if row:
            text = lines[-1].strip()[:40]
            notes = (
                msg(
                    "the text from line {line} on was left out: {text!r}",
                    line=len(lines),
                    text=text,
                ),
            )
        lines.pop()
    return notes


def _count_lines(rows: list[list[str]], row_count: int, dialect: Dialect) -> int:
    """How many of the first rows only give the number of samples, and perhaps their step."""
    later = [cell for row in rows[2:] for cell in row]
    largest = max((abs(dialect.value(cell) or 0) for cell in later), default=0)
    for lines in (1, 2) if len(rows) > 8 else ():
        cells = [cell for row in rows[:lines] for cell in row]
        count, dt_s = values.count_and_step(map(dialect.digits, cells))
        if not count or (not dt_s and any(row[:1] and row[0].isdigit() for row in rows[2:8])):
            continue
        left, width = row_count - lines, len(rows[2])
        holds = count == left or (left - 1) * width < count <= left * width
        # A count that disagrees must still not become a sample: the mismatch is reported.
        if (holds and (dt_s or lines == 1)) or (dt_s and count > max(100, 3 * largest)):
            return lines
    return 0
