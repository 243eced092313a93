"""Tables: station lists, array layouts, measures and target spectra, with their columns named."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..digest import Digested, identifier
from ..errors import InputError
from ..model.measure import Kind
from ..model.message import msg
from ..processing.series import LARGEST_SAMPLE, Floats
from ..units import in_heading
from . import degrees, shakemap, table_rows
from . import headings as naming
from .sheets.dialect import Dialect, sniff
from .source import Source

_MISSING = (-999.0, -9999.0, -99999.0)
_PEAK_ROLES: dict[str, Kind] = {"pga": "pga", "pgv": "pgv", "pgd": "pgd", "intensity": "jma"}


@dataclass(frozen=True, eq=False)
class Table(Digested):
    """Cells as text, a column at a time. Its digest is that of the file, which it keeps."""

    id: str
    name: str
    data: bytes
    headings: tuple[str, ...] = field(compare=False)
    cells: tuple[NDArray[np.object_], ...] = field(compare=False)
    dialect: Dialect = field(compare=False)
    # What of the file is not in the table.
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __len__(self) -> int:
        return len(self.cells[0])

    @property
    def size_bytes(self) -> int:
        """Roughly: each cell is a Python string."""
        return 2 * len(self.data) + 57 * len(self) * len(self.cells)

    def text(self, column: int | None) -> NDArray[np.object_]:
        return np.full(len(self), "", dtype=object) if column is None else self.cells[column]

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

    def positions(self, latitude: int | None, longitude: int | None) -> tuple[Floats, Floats]:
        """Two columns as degrees north and east, from decimals, 34.69N or 34°41'24"N.

        A row that gives no position on the globe is NaN in both. Swapped columns are an error.
        """
        if latitude is None or longitude is None:
            raise InputError(msg("Choose the table's columns of latitude and longitude."))
        (north, first), (east, second) = self._degrees(latitude), self._degrees(longitude)
        placed = (np.abs(north) <= 90) & (east >= -180) & (east <= 360)
        only_if_swapped = (np.abs(north) > 90) & (np.abs(north) <= 360) & (np.abs(east) <= 90)
        if first & set("EW") or second & set("NS") or only_if_swapped.sum() > placed.sum():
            raise InputError(
                msg(
                    "Latitude and longitude seem to be swapped: “{first}” holds longitudes, and "
                    "“{second}” latitudes. Exchange them under “Columns and units”.",
                    first=self.headings[latitude],
                    second=self.headings[longitude],
                )
            )
        return np.where(placed, north, np.nan), np.where(placed, east, np.nan)

    def _degrees(self, column: int) -> tuple[Floats, set[str]]:
        """The column's angles, and the compass letters among them."""
        found, letters = self.numbers(column), set()
        for row in np.flatnonzero(np.isnan(found)):
            cell = self.dialect.digits(self.cells[column][row])
            if (angle := degrees.read(cell)) and abs(angle[0]) <= 360:
                found[row] = angle[0]
                letters.add(angle[1])
        return found, letters

    @cached_property
    def _keys(self) -> list[str]:
        return [naming.key(heading) for heading in self.headings]

    @cached_property
    def layout(self) -> naming.KnownFlatfile | None:
        return naming.layout(self._keys)

    @cached_property
    def measure_columns(self) -> list[naming.MeasureColumn]:
        return naming.measure_columns(self.headings)

    def find(self, role: str) -> int | None:
        """The column that a role's usual names point to."""
        if role not in _PEAK_ROLES:
            return naming.find(self._keys, role)
        peaks = (found for found in self.measure_columns if found.measure.kind == _PEAK_ROLES[role])
        return next((found.column for found in peaks), None)

    def unit(self, column: int) -> str | None:
        """As the column's heading states it, or else the layout of a well-known flatfile."""
        stated = in_heading(self.headings[column])
        if stated not in (None, "s"):  # seconds are the period of an SA
            return stated
        kinds = (found.measure.kind for found in self.measure_columns if found.column == column)
        return self.layout.units.get(next(kinds, "jma")) if self.layout else None

    def has(self, *roles: str) -> bool:
        return all(self.find(role) is not None for role in roles)

    @property
    def is_recognised(self) -> bool:
        """Whether its headings show it to be a table, and not a record."""
        kinds = (
            ("latitude", "longitude"),
            ("name", "x", "y"),
            ("magnitude", "distance"),
            ("distance", "pga"),
            ("distance", "pgv"),
            ("distance", "intensity"),
            ("period", "sa"),
            ("name", "vs30"),
            *((depth, speed) for depth in ("thickness", "bottom") for speed in ("vs", "n_value")),
            ("strain", "modulus_ratio"),
        )
        return any(self.has(*roles) for roles in kinds)


def read_table(source: Source, rows_at_most: int | None = None) -> Table:
    """With `rows_at_most`, only the start is read: enough to tell what kind of table it is."""
    if source.is_binary:
        raise InputError(msg("it is not text or an Excel workbook"))
    if shakemap.recognise(source):
        (named, *body), notes = shakemap.station_rows(source)
        dialect = Dialect(",")
    else:
        named, body, dialect = _headings_and_body(_lines(source, rows_at_most))
        notes = table_rows.drop_summary(body)
    if not body and rows_at_most:
        body = [[""] * len(named)]  # headings alone can show what it is
    if not body:
        raise InputError(msg("it holds no rows of numbers"))
    width = max(map(len, body))
    if len(body) > limits.TABLE_ROWS or width * len(body) > limits.TABLE_CELLS:
        raise InputError(
            msg(
                "it is over the limit of {rows:,} rows or {cells:,} cells",
                rows=limits.TABLE_ROWS,
                cells=limits.TABLE_CELLS,
            )
        )
    named = named or table_rows.usual_headings(body[0], dialect)
    headings, cells = [], []
    for k in range(width):
        heading, column = table_rows.unit_into_heading(
            (named[k] if k < len(named) else "") or msg("Column {number}", number=k + 1),
            [row[k] if k < len(row) else "" for row in body],
        )
        headings.append(heading)
        cells.append(np.array(column, dtype=object))
    table_id = identifier(source.path.stem, source.digest.encode())
    name = source.path.name
    return Table(table_id, name, source.data, tuple(headings), tuple(cells), dialect, notes)


def too_many_rows(rows: int) -> InputError:
    limit = limits.TABLE_ROWS
    return InputError(
        msg("{rows:,} rows is over the limit of {limit:,} for a table", rows=rows, limit=limit)
    )


def _lines(source: Source, rows_at_most: int | None) -> list[str]:
    if table_rows.PEER_RECORDS.search(source.head):
        return table_rows.peer_records(source.text)
    lines = source.head.split("\n")[:rows_at_most] if rows_at_most else source.lines
    if len(lines) > limits.TABLE_ROWS + table_rows.TITLE_ROWS:
        raise too_many_rows(len(lines))
    return lines[:-1] if rows_at_most and len(lines) > 3 else lines  # the last may be cut


def _headings_and_body(lines: list[str]) -> tuple[list[str], list[list[str]], Dialect]:
    dialect = sniff(lines)
    rows = [row for row in table_rows.cell_rows(lines, dialect) if any(row)]
    if not rows:
        raise InputError(msg("it is empty"))
    return *table_rows.split(table_rows.with_one_heading_row(rows, dialect), dialect), dialect
