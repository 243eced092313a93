"""Which column of a sheet is which, weighed from its heading, its names and its numbers."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from ... import units
from ...model.message import joined, msg
from ...model.orientation import EAST, NORTH, UP, Orientation
from ..source import plain
from .dialect import timestamp_s
from .grid import Sheet
from .labels import Label, label
from .patterns import Excerpt, excerpt
from .statements import Statements, read_statements

SLOT_OF = {"ns": "h1", "ew": "h2"}
_ROLE_OF = {NORTH: "ns", EAST: "ew"}


@dataclass(frozen=True)
class Column:
    label: Label
    # One of the roles that a user can give, or "" where only the user can say.
    role: str
    # Columns with the same sensor are components of one record.
    sensor: str = ""

    @property
    def is_series(self) -> bool:
        return self.role not in ("time", "skip")

    @property
    def direction(self) -> Orientation:
        by_role = {"ns": NORTH, "ew": EAST, "ud": UP, "sensor": Orientation(name="h1")}
        return self.label.direction or by_role.get(self.role, Orientation(name=self.role))


@dataclass(frozen=True, eq=False)
class SheetLayout:
    columns: tuple[Column, ...]
    stated: Statements
    seen: Excerpt
    # The cells of each row along which one series runs. None for ordinary columns.
    across: slice | None = None
    notes: tuple[str, ...] = ()
    # Roles that were guessed, in words.
    doubts: tuple[str, ...] = ()

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(column.role for column in self.columns)

    @property
    def is_named(self) -> bool:
        """Whether the file itself says what each series is."""
        return all(
            column.label.direction and column.role for column in self.columns if column.is_series
        )

    @property
    def is_settled(self) -> bool:
        series = [column for column in self.columns if column.is_series]
        slots = {(column.sensor, SLOT_OF.get(column.role, column.role)) for column in series}
        clear = "" not in self.roles and len(slots) == len(series) and self.roles.count("time") < 2
        return clear or self.across is not None

    def with_roles(self, roles: tuple[str, ...]) -> "SheetLayout":
        """With the user's roles. A column whose role has changed loses its name's direction."""
        columns = (
            column
            if role == column.role
            else Column(
                replace(column.label, direction=None),
                role,
                _own_sensor(column.label, k) if role == "sensor" else "",
            )
            for k, (column, role) in enumerate(zip(self.columns, roles, strict=True))
        )
        return replace(self, columns=tuple(columns), across=None, notes=(), doubts=())


def infer(sheet: Sheet, wanted: dict[str, float], wrapped: bool | None = None) -> SheetLayout:
    """Guess the layout. `wanted` has the units sought, and `wrapped` is the user's answer."""
    seen = excerpt(sheet)
    lines = [plain(line).lstrip("#%! ") for line in sheet.lines[: sheet.first_line - 1]]
    lines = [line for line in lines if line.strip(" \t,;|-=+*")]
    names, title = _names(sheet, lines, seen)
    labels = _labels(names, title, seen)
    if sheet.dialect.decimal_comma:
        lines = [re.sub(r"(?<![^\s=\d]),(?=\d)", ".", line) for line in lines]
    # With one column there is no telling a name from a title, so it serves as both.
    stated = read_statements("\n".join(lines[: len(title) + (seen.width == 1)]), wanted)
    directed = sum(name.direction is not None for name in labels)
    if (
        seen.width > 1
        and wrapped is not False
        and (directed < 2 or (wrapped and not _heads(labels)))
    ):
        # Above a wrapped series, what looked like names is one more line of the title.
        whole = read_statements("\n".join(lines), wanted)
        if layout := _wrapped(sheet, seen, whole, bool(wrapped), _heads(labels)):
            return layout
    return _in_columns(sheet, labels, stated, seen, wanted)


def _heads(labels: list[Label]) -> bool:
    """Whether these are truly the names of columns, and not a title with as many words."""
    return all(name.direction or name.unit or re.search(r"\d", name.text) for name in labels[1:])


def _wrapped(
    sheet: Sheet, seen: Excerpt, stated: Statements, told: bool, named: bool
) -> SheetLayout | None:
    """One series that runs across the rows, where the user, a count or the numbers say so."""
    last, cells = seen.width - 1, slice(None)
    # Old listings start each row with its time, or end it with its card's number.
    if seen.rises(0) and not seen.holds_pairs:
        cells = slice(1, None)
    elif seen.counts_rows(last):
        cells = slice(-1)
    width = len(range(seen.width)[cells])
    count = stated.count or stated.likely_count or 0
    counted = width > 1 and (sheet.row_count - 1) * width < count <= sheet.row_count * width
    # A count far over the rows' is still that of a wrapped series, in a file cut short.
    counted |= (stated.count or 0) > 1.5 * sheet.row_count and width == seen.width > 3
    ends_short = 3 < width == seen.width > seen.last_row_cells
    evident = count != sheet.row_count and (ends_short or seen.runs_across(cells))
    counted &= width == seen.width or seen.runs_across(cells)
    if not (told or counted or seen.holds_pairs or (evident and not named)):
        return None
    note = msg("read as one series that runs across the rows, as its numbers suggest")
    columns = tuple(Column(Label(), "") for _ in range(seen.width))
    return SheetLayout(columns, stated, seen, cells, () if told or counted else (note,))


def _names(sheet: Sheet, lines: list[str], seen: Excerpt) -> tuple[list[str], list[str]]:
    """Column names, joined with any row of units under them, and the lines above them."""
    used = [k for k in range(seen.width) if seen.holds_numbers(k)]
    title, names = list(lines), [""] * seen.width
    for _ in range(2):
        if not title or (re.search("[=:]", title[-1]) and "(" not in title[-1]):
            break
        row = [*_name_cells(sheet, title[-1], seen.width), *[""] * seen.width]
        row, past = row[: seen.width], row[seen.width :]
        only_units = any(row) and all(
            units.canonical(cell.strip("()[]")) or cell in ("", "-") for cell in row
        )
        fits = all(row[k] for k in used[1:] or used) and (sheet.dialect.separator or not any(past))
        is_count = seen.width < 3 and all(sheet.value(cell) is not None for cell in row)
        if is_count or not (only_units or fits):
            break
        title.pop()
        if only_units and not any(names):
            names = [f"({cell.strip('()[]')})" if cell else "" for cell in row]
            continue
        return [f"{cell} {unit}".strip() for cell, unit in zip(row, names, strict=True)], title
    return names, title


def _name_cells(sheet: Sheet, line: str, width: int) -> list[str]:
    if sheet.dialect.separator:
        return sheet.dialect.cells(line)
    if width == 1:
        return [line.strip()]
    apart = re.split(r"\t+| {2,}|, *", line.replace('"', "").strip())
    bracket = r"[(\[][^)\]]*[)\]]"
    words = re.findall(rf"[^\s(\[]+(?:\s*{bracket})?|{bracket}", line.replace('"', ""))
    return apart if len(apart) == width != len(words) else words


def _labels(names: list[str], title: list[str], seen: Excerpt) -> list[Label]:
    labels = [label(name) for name in names]
    if any(re.fullmatch(r"[1-9]", name.sensor) and not name.direction for name in labels):
        # Beside channel 9, 10 is a channel too.
        labels = [
            Label(name.text, name.unit, None, name.text) if name.text[:1].isdigit() else name
            for name in labels
        ]
    if seen.width == 1 and re.search(r"(^|[\s=:])[-+.]?\d", names[0]):
        return [Label()]  # a figure with its own unit, which the statements weigh
    if seen.width == 1 and " " in labels[0].sensor:
        return [replace(labels[0], direction=None)]  # a sentence, whose words are statements
    if seen.width == 1 or any(name.direction for name in labels):
        return labels
    series = [k for k in range(seen.width) if seen.holds_numbers(k) and (k or not seen.rises(0))]
    for order in _stated_orders(title):
        if len(order) == len(series) == len(set(order)) > 1:
            for k, direction in zip(series, order, strict=True):
                labels[k] = Label("", labels[k].unit, direction)
            break
    return labels


def _stated_orders(title: list[str]) -> list[list[Orientation]]:
    """Directions as a line lists them, the last line first; then as "Column 2: UD" lines do."""

    def directions(words: list[str]) -> list[Orientation]:
        found = (
            label(word).direction for word in words if not re.fullmatch(r"[\d.]+|[stST]", word)
        )
        return [direction for direction in found if direction]

    listed = [
        re.split(r"[\s,;/|]+", re.split("[:=]", line, maxsplit=1)[-1]) for line in reversed(title)
    ]
    numbered = re.findall(r"\b(?:col\w*|ch\w*)\.? *(\d) *[:=] *([\w-]+)", "\n".join(title), re.I)
    return [directions(words) for words in (*listed, [word for _, word in sorted(numbered)])]


def _in_columns(
    sheet: Sheet, labels: list[Label], stated: Statements, seen: Excerpt, wanted: dict[str, float]
) -> SheetLayout:
    clock = _clock(sheet, labels, seen)
    numeric = [
        k for k in range(seen.width) if k != clock and _may_be_series(labels[k], seen, k, sheet)
    ]
    series = [k for k in numeric if labels[k].unit in (None, *wanted)]
    if wanted is units.ACCELERATION:
        series = [k for k in series if not labels[k].is_other_motion]
        if not any(labels[k].text or labels[k].direction for k in series):
            series = [k for k in series if not (k - 1 in series and seen.integrates(k, k - 1))]
    directed = [k for k in series if labels[k].direction]
    in_unit = [k for k in series if labels[k].unit or labels[k].direction]
    if any(labels[k].unit for k in series):
        series = in_unit
    elif 2 * len(directed) >= len(series):
        series = directed
    columns = [Column(name, "time" if k == clock else "skip") for k, name in enumerate(labels)]
    doubts = _assign(columns, series)
    left = [labels[k].text or str(k + 1) for k in numeric if k not in series]
    note = msg("columns left out, as they hold something else: {names}", names=joined(left))
    return SheetLayout(tuple(columns), stated, seen, None, (note,) if left else (), doubts)


def _clock(sheet: Sheet, labels: list[Label], seen: Excerpt) -> int | None:
    """The column of times: one so named, one of dates, or else a first column that rises."""
    row = next(sheet.rows())[1]
    stamps = [k for k, cell in enumerate(row) if timestamp_s(cell) is not None]
    # T is also the transverse component, which never comes first.
    named = [
        k
        for k, name in enumerate(labels)
        if name.is_time and not (k and name.direction and not seen.rises(k))
    ]
    candidates = [k for k in (*stamps, *named) if seen.holds_numbers(k) or k in named]
    if seen.width > 1 and candidates:
        return next((k for k in candidates if seen.step(k) > 0), candidates[0])
    numeric = [k for k in range(seen.width) if seen.holds_numbers(k)]
    first = [k for k in numeric if not (seen.counts_rows(k) and k == numeric[0])]
    if len(first) > 1 and seen.rises(k := first[0]) and not (labels[k].unit or labels[k].direction):
        return k
    return None


def _may_be_series(name: Label, seen: Excerpt, column: int, sheet: Sheet) -> bool:
    if seen.width == 1:
        return True
    row = next(sheet.rows())[1]
    is_stamp = column < len(row) and timestamp_s(row[column]) is not None
    counts = seen.counts_rows(column) and (
        name.text.lower() == "n" or not (name.direction or name.unit)
    )
    if counts or is_stamp or name.is_index or (name.is_time and seen.rises(column)):
        return False
    # A column that is named for a direction keeps its role, so that its faults are told.
    return seen.holds_numbers(column) or (name.direction is not None and column < len(row))


def _assign(columns: list[Column], series: list[int]) -> tuple[str, ...]:
    """Give each series its role and sensor, in place. What was guessed is returned, in words."""
    labels = {k: columns[k].label for k in series}
    directed = [k for k in series if labels[k].direction]
    if len(series) > 3 and not directed and _are_sensors(list(labels.values())):
        for k in series:
            columns[k] = Column(labels[k], "sensor", _own_sensor(labels[k], k))
        return (msg("each column was taken for a sensor of its own, and as horizontal"),)
    for k in series:
        columns[k] = Column(labels[k], "")
    axes = Counter(columns[k].direction.axis for k in directed)
    if len(directed) == len(series) and max(axes.values(), default=0) > 1:
        for sensor in dict.fromkeys(name.sensor for name in labels.values()):
            _fill_slots(columns, [k for k in series if labels[k].sensor == sensor], sensor)
    elif not directed or 2 * len(directed) >= len(series):
        _fill_slots(columns, series, "")
    if len(series) == 1 or len(directed) == len(series):
        return ()
    return (msg("the columns were taken in order as two horizontals and a vertical"),)


def _are_sensors(labels: list[Label]) -> bool:
    names = {name.sensor for name in labels}
    return len(names) == len(labels) and all(
        name.sensor and (name.unit or re.search(r"\d", name.sensor)) for name in labels
    )


def _own_sensor(name: Label, column: int) -> str:
    return name.sensor or name.text or str(column + 1)


def _fill_slots(columns: list[Column], series: list[int], sensor: str) -> None:
    """Up to three series: by name where they have one, else in order. Any clash is left open."""
    free = ["h1", "h2", "ud"] if len(series) <= 3 else []
    for k in sorted(series if free else [], key=lambda k: columns[k].label.direction is None):
        found = columns[k].label.direction
        compass = _ROLE_OF.get(found or UP, "")
        wish = SLOT_OF.get(compass) or (found and ("ud" if found.vertical else found.name))
        slot = next((slot for slot in free if slot == wish), free[0])
        if found and (slot == "ud") != found.vertical:
            return
        free.remove(slot)
        columns[k] = Column(columns[k].label, compass if compass and slot == wish else slot, sensor)
