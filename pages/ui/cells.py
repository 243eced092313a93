"""How a table's cells are written, the same on a page and in a report."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.model.message import msg

# Fewer rows than this may be the same by chance.
_FEWEST_ALIKE = 4


def decimals(values: ArrayLike) -> int:
    """Three figures for a smallish value of a column, and no more than its values have."""
    sizes = np.abs(np.asarray(values, dtype=float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not sizes.size:
        return 0
    held = next((k for k in range(4) if np.abs(sizes.round(k) - sizes).max() < 1e-9), 4)
    typical = np.quantile(sizes, 0.2)
    return min(max(2 - math.floor(math.log10(typical)), 1), held)


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | np.number) and not isinstance(cell, bool)


def holds_numbers(column: Sequence[Any]) -> bool:
    return all(cell is None or _is_number(cell) for cell in column)


def texts(column: Sequence[Any]) -> list[str]:
    """Each cell as a reader sees it: what is unknown is empty."""
    places = decimals([cell for cell in column if _is_number(cell)])

    def text(cell: Any) -> str:
        if isinstance(cell, bool | np.bool_):
            return msg("yes") if cell else msg("no")
        if _is_number(cell):
            return f"{cell:.{places}f}" if math.isfinite(cell) else ""
        return "" if cell is None else str(cell)

    return [text(cell) for cell in column]


def row_count(columns: Mapping[str, Sequence[object]]) -> int:
    return max(map(len, columns.values()), default=0)


def alike_columns(columns: Mapping[str, Sequence[Any]]) -> dict[str, str]:
    """The columns after the first whose rows are all the same, each with that one cell's text."""
    if row_count(columns) < _FEWEST_ALIKE:
        return {}
    found = {}
    for name, column in list(columns.items())[1:]:
        first = next(iter(column))
        # NaN is not equal to itself.
        if all(cell == first or (cell != cell and first != first) for cell in column):
            found[name] = texts([first])[0]
    return found if len(found) < len(columns) - 1 else {}
