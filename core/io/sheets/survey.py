"""How to read a file of columns: what it states, what the user said, and what to ask."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from ... import units
from ...errors import InputError
from ...model.message import msg
from ..options import Options
from ..source import Source
from . import labels
from .dialect import timestamp_s
from .grid import Sheet, read_sheet
from .layout import Column, SheetLayout, infer
from .statements import LONGEST_PLAIN_STEP_S

_CLOCK_ROWS = 20
_TIME_WORD = re.compile(r"(?i:time)|時[間刻]|^t\b")
# Files whose numbers differ in size by more than this may well be in different units.
_ALIKE_PEAKS = 8.0


class QuestionKind(NamedTuple):
    """What decides whether one answer may serve two files."""

    # The columns, the heading's keys, and the unit and step as far as the file states them.
    layout: str
    # The largest number as printed, where the unit is asked for; otherwise 0.
    peak: float = 0.0

    def matches(self, other: "QuestionKind") -> bool:
        low, high = sorted((self.peak, other.peak))
        return self.layout == other.layout and high <= _ALIKE_PEAKS * low


class Question(InputError):
    """The file is valid, but only the user can say what its numbers mean."""

    def __init__(self, cause: str, remedy: str, kind: QuestionKind) -> None:
        super().__init__(msg("{cause}: {remedy}", cause=cause, remedy=remedy))
        self.cause, self.kind = cause, kind


@dataclass(frozen=True, eq=False)
class ColumnReading:
    """A file's layout, with whatever the user has said of its columns."""

    sheet: Sheet
    layout: SheetLayout
    wanted: dict[str, float]

    @property
    def series(self) -> dict[int, Column]:
        if self.layout.across is not None:
            return {0: Column(labels.Label(), "h1")}
        return {k: column for k, column in enumerate(self.layout.columns) if column.is_series}

    @property
    def clock(self) -> int | None:
        if self.layout.across is not None:
            return 0 if self.layout.seen.holds_pairs else None
        return self.layout.roles.index("time") if "time" in self.layout.roles else None

    @property
    def clock_step(self) -> float:
        """As printed, in whatever unit."""
        seen = self.layout.seen
        rows = 1 if self.layout.across is None else 2 / seen.width
        return 0.0 if self.clock is None else seen.step(self.clock) * rows

    @property
    def clock_unit_s(self) -> float | None:
        """None where the times may be milliseconds, or may only count the rows."""
        if self.clock is None:
            return None
        unit_s = units.TIME.get(self.layout.columns[self.clock].label.unit or "")
        longest = 0.99 / unit_s if unit_s else LONGEST_PLAIN_STEP_S
        coarse = self.clock_step == 0 and self.layout.seen.rises(self.clock)
        return (unit_s or 1.0) if coarse or 0 < self.clock_step <= longest else None

    @property
    def names_time(self) -> bool:
        """Whether a column is called time in so many words. A capital T may be a period."""
        names = (column.label for column in self.layout.columns if column.role == "time")
        return any(_TIME_WORD.search(name.text) and not name.is_period for name in names)

    def unit(self, column: int) -> str | None:
        """As the file states it: for this column, for the whole, or for all the others."""
        stated = {
            k: column.label.unit
            for k, column in self.series.items()
            if column.label.unit in self.wanted
        }
        shared = set(stated.values())
        return (
            stated.get(column)
            or self.layout.stated.unit
            or (shared.pop() if len(shared) == 1 else None)
        )

    @property
    def states_unit(self) -> bool:
        return bool(self.series) and all(map(self.unit, self.series))

    @property
    def states_step(self) -> bool:
        return bool(self.clock_unit_s or self.layout.stated.dt_s)

    def question(self, cause: str, remedy: str, peak: float = 0.0) -> Question:
        layout = self.layout
        named = [
            (column.role, column.label.unit, column.label.text and column.sensor)
            for column in layout.columns
        ]
        heading = self.sheet.lines[: self.sheet.first_line - 1]
        keys = [re.findall(r"^(\D*?)[:=]", line.lower()) for line in heading if line.strip()]
        steps = f"{self.clock_step:.3g}", layout.stated.dt_s
        alike = named, layout.across, keys, [self.unit(k) for k in self.series], steps
        return Question(cause, remedy, QuestionKind(repr(alike), 0.0 if self.states_unit else peak))


def survey(
    source: Source, options: Options, wanted: dict[str, float] = units.ACCELERATION
) -> ColumnReading:
    """Look a file over. `wanted` holds the units of the series sought."""
    return survey_sheet(read_sheet(source), options, wanted, own=source.answers is not None)


def survey_sheet(
    sheet: Sheet,
    options: Options,
    wanted: dict[str, float] = units.ACCELERATION,
    *,
    own: bool = True,
) -> ColumnReading:
    """`own` means that `options` were given for this file, and so overrule its column names."""
    layout, roles = infer(sheet, wanted, options.wrapped), options.roles
    if roles is None or options.wrapped or (roles == layout.roles and not layout.doubts):
        return ColumnReading(sheet, layout, wanted)
    if len(roles) == len(layout.roles) and (own or not layout.is_named):
        columns = infer(sheet, wanted, wrapped=False) if layout.across else layout
        return ColumnReading(sheet, columns.with_roles(roles), wanted)
    note = msg("the roles given for the columns do not suit this file, and were not used")
    return ColumnReading(sheet, replace(layout, notes=(*layout.notes, note)), wanted)


def has_clock(source: Source) -> bool:
    """Whether the first rows have a column that is plainly time, and ticks as a recorder's does."""
    try:
        found = survey(Source("", source.head.rpartition("\n")[0].encode()), Options())
    except InputError:
        return False
    if found.clock is None or not found.clock_unit_s or found.sheet.row_count < _CLOCK_ROWS:
        return False
    stamped = any(timestamp_s(cell) is not None for cell in next(found.sheet.rows())[1])
    name = found.layout.columns[found.clock].label
    named = name.is_time and not name.is_period
    return (named or stamped) and found.clock_step > 0 and found.layout.seen.rises(found.clock)
