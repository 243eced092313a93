"""Tables: station lists, array layouts, measures and target spectra, with their columns named."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..digest import Digested, identifier
from ..errors import InputError
from ..processing.series import LARGEST_SAMPLE, Floats
from ..units import canonical
from . import grid
from .source import Source, plain

# For each role, patterns for a heading in lower case with only letters and digits; best first.
HEADINGS = {
    "name": (
        "stationcode|code|sensor(id|name)?|観測点コード|station|sta|観測点",
        "station(name|id)|site|name|record|id|観測点名|地点名?|名称|センサー?",
    ),
    "latitude": (
        "(station|site|sta|観測点)(lat|latitude|緯度)(deg)?",
        "(lat|latitude|緯度|北緯)(deg|度|n)?",
    ),
    "longitude": (
        "(station|site|sta|観測点)(lon|long|lng|longitude|経度)(deg)?",
        "(lon|long|lng|longitude|経度|東経)(deg|度|e)?",
    ),
    "x": ("(x|east|easting|x座標)m?",),
    "y": ("(y|north|northing|y座標)m?",),
    "sensor_depth": ("(sensordepth|設置深さ|設置深度)m?", "(depth|z|深さ|深度)m?"),
    "event": ("eqid|eventid", "event|earthquake(name)?|eventname|地震名?"),
    "magnitude": ("(earthquake)?magnitude|mag|mw|mj|mjma|m|マグニチュード|規模",),
    "distance": (
        "(epid|epicentral(distance)?|repi|震央距離|δ)(km)?",
        "(distance|dist|r|rjb|rrup|rhypo?|距離|震源距離)(km)?",
    ),
    "focal_depth": (
        "(focaldepth|hypocent(er|re)depth|hypodepth|eventdepth|震源深さ)(km)?|depthkm",
    ),
    "pga": (
        "pgalargergal",
        "(pga|amax|accel|maxacc|peakacc\\w*|最大加速度)(g|gal|cms2|cmsec2|ms2)?",
    ),
    "pgv": ("pgvlargercms", "(pgv|vmax|最大速度)(cms|cmsec|kine|ms)?"),
    "pgd": ("pgdlargercm", "(pgd|dmax|最大変位)(cm|m|mm)?"),
    "intensity": ("jmaintensity|計測震度",),
    "period": ("(period|t|周期)(s|sec|秒)?",),
    "sa": ("(p?sa|spectralacceleration|target|加速度応答\\w*)(g|gal|cms2|ms2)?",),
}
_MISSING = (-999.0, -9999.0, -99999.0)
_TITLE_ROWS = 30


@dataclass(frozen=True, eq=False)
class Table(Digested):
    """Cells as text, a column at a time. Its digest is that of the file, which it keeps."""

    id: str
    name: str
    data: bytes
    headings: tuple[str, ...] = field(compare=False)
    cells: tuple[NDArray[np.object_], ...] = field(compare=False)
    dialect: grid.Dialect = field(compare=False)

    def __len__(self) -> int:
        return len(self.cells[0])

    @property
    def size_bytes(self) -> int:
        """Roughly: each cell is a Python string."""
        return 2 * len(self.data) + 57 * len(self) * len(self.cells)

    def text(self, column: int) -> NDArray[np.object_]:
        return self.cells[column]

    def numbers(self, column: int | None) -> Floats:
        """NaN where a cell is empty, NA, −999 or anything else but a number."""
        if column is None:
            return np.full(len(self), np.nan)
        cells = self.cells[column]
        try:
            found = cells.astype(float)
        except ValueError:
            known = {cell: self.dialect.value(cell) for cell in set(cells)}
            found = np.array([known[cell] for cell in cells], dtype=float)
        return np.where(np.isin(found, _MISSING) | ~(np.abs(found) < LARGEST_SAMPLE), np.nan, found)

    def find(self, role: str) -> int | None:
        """The column that a role's usual names point to."""
        # A unit given twice, in the name and in a row of units, counts once.
        single = [
            re.sub(r"_(\w+) \(\1\)$", r"_\1", plain(heading).lower()) for heading in self.headings
        ]
        keys = [re.sub(r"[\W_]", "", heading) for heading in single]
        hits = (
            k
            for pattern in HEADINGS[role]
            for k, key in enumerate(keys)
            if re.fullmatch(pattern, key)
        )
        return next(hits, None)

    def has(self, *roles: str) -> bool:
        return all(self.find(role) is not None for role in roles)

    @property
    def is_recognised(self) -> bool:
        """Whether its headings show it to be a table, and not a record."""
        kinds = (
            ("latitude", "longitude"),
            ("name", "x", "y"),
            ("magnitude", "distance"),
            ("period", "sa"),
        )
        return any(self.has(*roles) for roles in kinds)


def read_table(source: Source, rows_at_most: int | None = None) -> Table:
    """With `rows_at_most`, only the start is read: enough to tell what kind of table it is."""
    if source.is_binary:
        raise InputError("it is not text or an Excel workbook")
    lines = source.head.split("\n")[:rows_at_most] if rows_at_most else source.lines
    if rows_at_most and len(lines) > 3:
        lines = lines[:-1]
    if len(lines) > limits.TABLE_ROWS + _TITLE_ROWS:
        raise InputError(
            f"{len(lines):,} rows is over the limit of {limits.TABLE_ROWS:,} for a table"
        )
    dialect = grid.sniff(lines)
    rows = [row for row in _rows(lines, dialect) if any(row)]
    if not rows:
        raise InputError("it is empty")
    named, body = _split(rows, dialect)
    if not body and rows_at_most:
        body = [[""] * len(named)]  # headings alone can show what it is
    if not body:
        raise InputError("it holds no rows of numbers")
    width = max(map(len, body))
    if len(body) > limits.TABLE_ROWS or width * len(body) > limits.TABLE_CELLS:
        raise InputError(
            f"it is over the limit of {limits.TABLE_ROWS:,} rows or {limits.TABLE_CELLS:,} cells"
        )
    cells = tuple(
        np.array([row[k] if k < len(row) else "" for row in body], dtype=object)
        for k in range(width)
    )
    named = named or _usual_headings(body[0], dialect)
    headings = tuple(
        (named[k] if k < len(named) else "") or f"Column {k + 1}" for k in range(width)
    )
    table_id = identifier(source.path.stem, source.digest.encode())
    return Table(table_id, source.path.name, source.data, headings, cells, dialect)


def _rows(lines: list[str], dialect: grid.Dialect) -> list[list[str]]:
    if dialect.separator is None:
        return [dialect.cells(line) for line in lines]
    try:
        reader = csv.reader(
            io.StringIO("\n".join(lines)), delimiter=dialect.separator, skipinitialspace=True
        )
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from error


def _split(rows: list[list[str]], dialect: grid.Dialect) -> tuple[list[str], list[list[str]]]:
    """The headings, joined with any row of units, and the rows of data. Titles are dropped."""
    usual = Counter(sum(map(bool, row)) for row in rows[:1000]).most_common(1)[0][0]

    def has_numbers(row: list[str]) -> bool:
        return any(dialect.value(cell) is not None for cell in row)

    def is_wide(row: list[str]) -> bool:
        return sum(map(bool, row)) > 0.67 * usual

    top = rows[:_TITLE_ROWS]
    full = (
        k
        for k, row in enumerate(top)
        if has_numbers(row) and is_wide(row) and not grid.is_comment(row)
    )
    first = next(full, None)
    if first is None:
        return rows[0], []
    names: list[str] = []
    worded = [
        k
        for k in range(first)
        if not has_numbers(rows[k]) and is_wide(rows[k]) and not _only_units(rows[k])
    ]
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
        row
        for row in rows[first:]
        if not grid.is_comment(row) or (is_wide(row) and has_numbers(row))
    ]


def _only_units(row: list[str]) -> bool:
    cells = [cell.strip("()[]-") for cell in row]
    return all(cell in ("", "deg", "°") or canonical(cell) for cell in cells)


def _usual_headings(row: list[str], dialect: grid.Dialect) -> list[str]:
    """Names for two kinds of table that come without any: NIED's station list, and a layout."""
    numeric = [dialect.value(cell) is not None for cell in row if cell]
    if numeric[:4] == [False, False, True, True]:
        return ["Station code", "Station name", "Latitude", "Longitude"]
    if numeric in ([False, True, True], [False, True, True, True]) and not grid.timestamp_s(row[0]):
        return ["Sensor", "x (m)", "y (m)", "Depth (m)"]
    return []
