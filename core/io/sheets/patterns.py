"""What a sheet's numbers show of themselves: which column is a clock, and which way they run."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...processing.series import Floats
from .grid import Sheet

_ROWS_SEEN = 200
# Neighbouring samples differ by this much less than those a row apart, or by less still.
_SMOOTHER = 0.75


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Rows from three places, as numbers. NaN is any cell that holds none."""

    first: Floats
    middle: Floats
    spread: Floats
    last_row_cells: int

    @property
    def width(self) -> int:
        return self.first.shape[1]

    def holds_numbers(self, column: int) -> bool:
        return 2 * np.isfinite(self.first[:, column]).sum() >= len(self.first) or bool(
            np.isfinite(self.first[:3, column]).all()
        )

    def step(self, column: int) -> float:
        """The usual rise from one row to the next."""
        steps = _steps(self.first[:, column])
        return float(np.median(steps)) if steps.size else 0.0

    def rises(self, column: int) -> bool:
        return _rises(self.first[:, column]) and _rises(self.spread[:, column])

    def counts_rows(self, column: int) -> bool:
        steps = _steps(self.first[:, column])
        return steps.size > 1 and bool((steps == 1).all())

    @property
    def holds_pairs(self) -> bool:
        """Whether each row has several pairs of time and value, one after another."""
        times = self.first[:, ::2].ravel()
        several = self.width > 2 and self.width % 2 == 0
        return several and _rises(times) and float(np.mean(_steps(times) > 0)) > 0.8

    def runs_across(self, cells: slice) -> bool:
        """Whether the numbers join more smoothly along each row, and on to the next, than down."""
        block = self.middle[:, cells]
        block = block[np.isfinite(block).all(axis=1)]
        if block.shape[0] < 8 or block.shape[1] < 2:
            return False
        along, onward = np.diff(block, axis=1), block[1:, 0] - block[:-1, -1]
        roughest = max(np.abs(along).mean(), np.abs(onward).mean())
        return bool(roughest < _SMOOTHER * np.abs(np.diff(block, axis=0)).mean())

    def integrates(self, column: int, of: int) -> bool:
        """Whether one column is the running integral of another, as velocity is of acceleration."""
        rise, rate = np.diff(self.middle[:, column]), self.middle[1:, of] + self.middle[:-1, of]
        if rise.size < 20 or not (np.ptp(rise) > 0 and np.ptp(rate) > 0):
            return False
        # A steady sine is the integral of its own cosine, which may well be another component.
        swings = np.abs(np.fft.rfft((rate - rate.mean()) * np.hanning(rate.size))) ** 2
        one_tone = np.sort(swings)[-4:].sum() > 0.995 * swings.sum()
        return bool(np.corrcoef(rise, rate)[0, 1] > 0.99 and not one_tone)


def excerpt(sheet: Sheet) -> Excerpt:
    def rows(start: int, step: int = 1) -> list[list[str]]:
        return [row for _, row in islice(sheet.rows(start, step), _ROWS_SEEN) if row]

    first = rows(0)
    width = max(map(len, first))

    def numbers(cells: list[list[str]]) -> Floats:
        padded = ([*row, *[""] * width][:width] for row in cells)
        found = [[sheet.value(cell) if cell else None for cell in row] for row in padded]
        return np.array(found, dtype=float).reshape(-1, width)

    return Excerpt(
        numbers(first),
        numbers(rows(max((sheet.row_count - _ROWS_SEEN) // 2, 0))),
        numbers(rows(0, max(sheet.row_count // 40, 1))),
        sum(map(bool, sheet.dialect.cells(sheet.lines[-1]))),
    )


def _steps(column: Floats) -> Floats:
    return np.diff(column[np.isfinite(column)])


def _rises(column: Floats) -> bool:
    # A few steps back are faults of a clock, to be reported, and do not make it a series.
    steps = _steps(column)
    return bool((steps < 0).sum() <= 0.03 * steps.size and (steps > 0).sum() > 0.4 * steps.size)
