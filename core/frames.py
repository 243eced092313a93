"""A notebook's table, read as an upload is, so that the same headings are recognised."""

from os import PathLike
from pathlib import Path
from typing import Any

from .errors import InputError
from .io.sheets.dialect import Dialect
from .io.source import Source
from .io.tables import Table, read_table
from .model.message import msg


def as_table(table: Any) -> Table:
    """A DataFrame, or the path of a CSV file or a workbook. A named index becomes a column."""
    if isinstance(table, Table):
        return table
    if hasattr(table, "to_csv"):
        text = table.to_csv(index=any(table.index.names))
        return read_table(Source("table.csv", text.encode()))
    if not isinstance(table, str | PathLike):
        raise InputError(msg("a table must be a DataFrame or the path of a file"))
    return read_table(as_source(table))


def as_source(path: str | PathLike[str]) -> Source:
    try:
        return Source(Path(path).name, Path(path).read_bytes())
    except OSError as error:
        raise InputError(msg("{file}: {cause}", file=path, cause=error.strerror)) from error


def as_whole_table(table: Any) -> Table:
    """As `as_table`, but no row of a DataFrame is passed over as empty, a comment or a total."""
    if not hasattr(table, "to_csv"):
        return as_table(table)
    frame = table.reset_index(drop=not any(table.index.names))
    texts = frame.astype(object).where(frame.notna(), "").map(str).to_numpy(dtype=object)
    headings = tuple(map(str, frame.columns))
    return Table("", "table", frame.to_csv().encode(), headings, tuple(texts.T), Dialect(","))
