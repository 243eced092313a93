"""Where a table's headings and data lie among its rows, and what must be left out of them."""

import csv
import io
import re
from collections import Counter
from itertools import pairwise, takewhile, zip_longest

from ..errors import InputError
from ..model.message import msg
from ..units import canonical, in_heading
from . import degrees
from . import headings as naming
from .sheets.dialect import Dialect, is_comment, timestamp_s
from .source import plain

TITLE_ROWS = 30
# PEER's search results hold several tables. This line heads that of the records.
PEER_RECORDS = re.compile(r"-- Summary of Metadata of Selected Records --.*\n", re.I)
_SUMMARY = re.compile(
    r"(grand )?total|sum|mean|average|median|max(imum)?|min(imum)?"
    r"|[合総小]?計|平均値?|最[大小]値?",
    re.I,
)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d\s.,].*)")


def peer_records(text: str) -> list[str]:
    """The lines of the table of records in PEER's search results."""
    lines = PEER_RECORDS.split(text, maxsplit=1)[1].split("\n")
    return list(takewhile(lambda line: re.match(r"[\s\"]*\w", line), lines))


def cell_rows(lines: list[str], dialect: Dialect) -> list[list[str]]:
    if dialect.separator is None:
        return [dialect.cells(line) for line in lines]
    try:
        reader = csv.reader(
            io.StringIO("\n".join(lines)), delimiter=dialect.separator, skipinitialspace=True
        )
        return [[cell.strip().replace("\n", " ") for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(msg("line {line}: {cause}", line=reader.line_num, cause=error)) from error


def split(rows: list[list[str]], dialect: Dialect) -> tuple[list[str], list[list[str]]]:
    """The headings, joined with any row of units, and the rows of data. Titles are dropped."""
    usual = Counter(sum(map(bool, row)) for row in rows[:1000]).most_common(1)[0][0]

    def has_numbers(row: list[str]) -> bool:
        return any(_is_number(cell, dialect) for cell in row)

    def is_wide(row: list[str]) -> bool:
        return sum(map(bool, row)) > 0.67 * usual

    top = rows[:TITLE_ROWS]
    full = (k for k, row in enumerate(top) if has_numbers(row) and is_wide(row))
    # Names such as "#1 pier" make every row look like a comment.
    first = min(full, key=lambda k: is_comment(top[k]), default=None)
    if first is None:
        return rows[0], []
    names: list[str] = []
    worded = [
        k
        for k in range(first)
        if not has_numbers(rows[k]) and is_wide(rows[k]) and not _only_units(rows[k])
    ]
    below = next((row for row in rows[first + 1 : first + 3] if not _only_units(row)), [])
    if _names_its_periods(rows[first], below, dialect):
        worded = [first]
    if worded:
        names, first = rows[worded[-1]], worded[-1] + 1
        names = names[1:] if names[0] == "#" and not dialect.separator else names
        if _only_units(rows[first]):
            stated = [cell.strip("()[]-") for cell in rows[first]] + [""] * len(names)
            names = [
                f"{name} ({unit})" if unit else name
                for name, unit in zip(names, stated, strict=False)
            ]
            first += 1
    return names, [
        row for row in rows[first:] if not is_comment(row) or (is_wide(row) and has_numbers(row))
    ]


def _is_number(cell: str, dialect: Dialect) -> bool:
    return dialect.value(cell) is not None or degrees.is_marked(dialect.digits(cell))


def _names_its_periods(row: list[str], below: list[str], dialect: Dialect) -> bool:
    """Whether a row with numbers in it is the headings: it names a column of numbers below it."""
    keys = [
        naming.key(cell)
        for cell, under in zip(row, below, strict=False)
        if _is_number(under, dialect) and not _is_number(cell, dialect)
    ]
    return any(
        naming.find(keys, role) is not None for role in ("magnitude", "distance", "latitude")
    )


def _only_units(row: list[str]) -> bool:
    cells = [cell.strip("()[]-") for cell in row]
    return all(cell in ("", "deg", "°", "度") or canonical(cell) for cell in cells)


def usual_headings(row: list[str], dialect: Dialect) -> list[str]:
    """Names for two kinds of table that come without any: NIED's station list, and a layout."""
    numeric = [_is_number(cell, dialect) for cell in row if cell]
    if numeric[:4] == [False, False, True, True]:
        return ["Station code", "Station name", "Latitude", "Longitude"]
    if numeric in ([False, True, True], [False, True, True, True]) and not timestamp_s(row[0]):
        return ["Sensor", "x (m)", "y (m)", "Depth (m)"]
    return []


def with_one_heading_row(rows: list[list[str]], dialect: Dialect) -> list[list[str]]:
    """The rows, with any two that head the columns together as one: H1 above PGA and PGV."""
    for k, (upper, lower) in enumerate(pairwise(rows[:TITLE_ROWS])):
        if lower[0] and any(_is_number(cell, dialect) for cell in lower):
            continue
        both = _joined(upper, lower)
        if not _only_units(lower) and _recognised(both) > max(map(_recognised, (upper, lower))):
            return [*rows[:k], both, *rows[k + 2 :]]
    return rows


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A heading above spans the columns up to the next one."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        alone = not below or below == above or naming.is_role(below)
        names.append((below or above) if alone else f"{group} {below}".strip())
    return names


def _recognised(names: list[str]) -> int:
    """How many different things some headings name."""
    measures = {(found.measure, found.recorded) for found in naming.measure_columns(names)}
    return len(measures) + len({name for name in names if naming.is_role(name)})


def drop_summary(body: list[list[str]]) -> tuple[str, ...]:
    """Take totals and means off the end, in place. Returns a note for each."""
    notes: tuple[str, ...] = ()
    while len(body) > 1:
        # In a column that says "mean" in its first row too, the word is data.
        pairs = zip_longest(body[-1], body[0], fillvalue="")
        labels = (last for last, first in pairs if not _SUMMARY.fullmatch(first))
        if not (label := next(filter(_SUMMARY.fullmatch, labels), "")):
            break
        notes = (msg("the row {text!r} is left out", text=label), *notes)
        body.pop()
    return notes


def unit_into_heading(heading: str, cells: list[str]) -> tuple[str, list[str]]:
    """A column whose cells all name one unit, with that unit in its heading instead.

    >>> unit_into_heading("Repi", ["12.5 km", "", "61km"])
    ('Repi (km)', ['12.5', '', '61'])
    """
    first = _WITH_UNIT.fullmatch(plain(next(filter(None, cells), "")))
    # In 34.5S the letter is south, and not seconds.
    if not first or first[2] == "S" or not (unit := canonical(first[2])):
        return heading, cells
    found = [_WITH_UNIT.fullmatch(plain(cell)) for cell in cells]
    stated = in_heading(heading)
    if {canonical(match[2]) for match in found if match} - {None} != {stated or unit}:
        return heading, cells
    bare = [
        match[1] if match and canonical(match[2]) else cell
        for match, cell in zip(found, cells, strict=True)
    ]
    return heading if stated else f"{heading} ({first[2]})", bare
