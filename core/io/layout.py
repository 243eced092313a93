"""Which column of a sheet is which, in what unit and at what step, as far as the file says."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

from .. import units
from ..errors import InputError
from ..model.orientation import EAST, NORTH, UP, Orientation, orientation
from . import grid, header
from .options import ROLES as ROLES
from .options import Options as Options
from .source import plain

SLOT_OF = {"ns": "h1", "ew": "h2"}
_TIME = r"t|times?|secs?|seconds?|s|ms|elapsed|timestamp|date ?time|時間|時刻|経過時間|秒"
_INDEX = r"n|no\.?|#|i|index|sample|step|row|id|番号"
_OTHER_MOTION = r"\bv(el|elocity)\b|\bd(isp?|isplacement)\b|(?<!加)速度|変位"
_FILLER = r"acc\w*|加速度|ch(annel)?|comp\w*|a|gal|g|cm|mm|m|s2?|sec2?|in"
_ROWS_SEEN = 200


@dataclass(frozen=True)
class Layout:
    """A role of "" is unknown. `wrapped` is one series that runs across the rows."""

    names: tuple[str, ...]
    roles: tuple[str, ...]
    units: tuple[str | None, ...]
    directions: tuple[Orientation | None, ...]
    unit: str | None
    dt_s: float | None
    count: int | None
    wrapped: bool
    title_direction: Orientation | None
    # False where the order of the columns is all there is to go by.
    named: bool


def infer(sheet: grid.Sheet, wanted: dict[str, float] = units.ACCELERATION) -> Layout:
    """Read the heading and the first rows. `wanted` holds the units of the series sought."""
    rows = [row for _, row in islice(sheet.rows(), _ROWS_SEEN) if any(row)]
    used = [
        k for k, cell in enumerate(rows[0]) if cell or any(row[k : k + 1] > [""] for row in rows)
    ]
    width = used[-1] + 1
    names, title = _names(sheet, width, used)
    text = re.sub(r"(?<=\d),(?=\d)", ".", title) if sheet.dialect.decimal_comma else title
    column_units = [units.in_heading(name) for name in names]
    directions = [_direction(name) for name in names]
    roles = []
    for column, name in enumerate(names):
        cells = [row[column] for row in rows if column < len(row) and row[column]]
        roles.append(_role(sheet, name, cells, column_units[column], wanted, column == used[0]))
    if roles.count("time") > 1 or ("time" in roles and roles.index("time") != used[0]):
        # Only one column can be the time.
        times = [k for k, role in enumerate(roles) if role == "time"]
        clock = next(
            (k for k in times if _rises(sheet, [row[k] for row in rows if k < len(row)])), times[0]
        )
        roles = ["" if role == "time" and k != clock else role for k, role in enumerate(roles)]
    series = [k for k, role in enumerate(roles) if role == ""]
    count = header.find_number(r"\b(?:N|NPTS|NDATA|points|samples)\s*[=:][\s,;]*(\d{1,9})\b", text)
    row_count = len(sheet.lines) - sheet.first_line + 1
    wrapped = not any(names) and "time" not in roles and len(series) > 1
    wrapped = wrapped and (
        count > 1.5 * row_count
        if count
        else len(series) > 3 and len(rows) > 1 and _ends_short(sheet, width)
    )
    directed = [k for k in series if directions[k]]
    stated = [k for k in series if column_units[k] in wanted]
    chosen = directed or stated or series
    if directed and len(stated) > len(directed) and set(directed) <= set(stated):
        chosen = stated
    for column in series:
        if column not in chosen:
            roles[column] = "skip"
    if len(chosen) <= 3:
        _assign(roles, chosen, directions)
    bearing = re.search(r"\b[NS]\d{1,3}[EW]\b|\b(?:N-?S|E-?W|U-?D)\b", text.upper())
    return Layout(
        tuple(names),
        tuple(roles),
        tuple(column_units),
        tuple(directions),
        _title_unit(text, wanted),
        _title_step_s(text),
        int(count) if count else None,
        wrapped,
        orientation(bearing[0]) if bearing else None,
        len(directed) == len(chosen),
    )


def _ends_short(sheet: grid.Sheet, width: int) -> bool:
    return sum(map(bool, sheet.dialect.cells(sheet.lines[-1]))) < width


def _names(sheet: grid.Sheet, width: int, used: list[int]) -> tuple[list[str], str]:
    """Column names, joined with any row of units under them, and the rest of the heading."""
    lines = [plain(line).lstrip("#% ") for line in sheet.lines[: sheet.first_line - 1]]
    lines = [line for line in lines if line.strip(" \t,;|-=")]
    names = [""] * width
    for _ in range(2):
        if not lines or (("=" in lines[-1] or ":" in lines[-1]) and "(" not in lines[-1]):
            break
        row = sheet.dialect.cells(lines[-1])
        if sheet.dialect.separator is None:
            row = re.findall(
                r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", lines[-1].replace('"', "")
            )
            row = [lines[-1].strip()] if width == 1 else row
        row = [*row, *[""] * width][: max(width, len(row))]
        only_units = any(row) and all(
            units.canonical(cell.strip("()[]")) or cell in ("", "-") for cell in row[:width]
        )
        fits = all(row[k] for k in used[1:] or used) and (
            sheet.dialect.separator or not any(row[width:])
        )
        if not (only_units or fits):
            break
        lines.pop()
        if only_units and not any(names):
            names = [f"({cell.strip('()[]')})" if cell else "" for cell in row[:width]]
            continue
        names = [f"{cell} {unit}".strip() for cell, unit in zip(row, names, strict=False)]
        break
    # With one column there is no telling a name from a title, so it serves as both.
    return names, "\n".join([*lines, *names[: width == 1]])


def _bare(name: str) -> str:
    return re.sub(r"[(\[].*?[)\]]", " ", name.lower()).replace("_", " ").strip(" .")


def _direction(name: str) -> Orientation | None:
    words = [word for word in re.split(r"[\s.]+|(?<=加速度)|(?=加速度)", _bare(name)) if word]
    words = [
        word for word in words if not re.fullmatch(_FILLER, word) and not units.canonical(word)
    ]
    word = re.sub(r"^(acc\w*?|a|[hbe][nl])(?=[xyzne]$|ns$|ew$|ud$)", "", "".join(words))
    # A small number counts channels; it is no azimuth.
    return None if re.fullmatch(r"\d", word) else orientation(word)


def _rises(sheet: grid.Sheet, cells: list[str]) -> bool:
    numbers = [sheet.dialect.value(cell) for cell in cells]
    times = [value for value in numbers if value is not None]
    steps = [after - before for before, after in pairwise(times)]
    # A few steps back are faults of a clock, to be reported, and do not make it a series.
    back, on = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    return back <= 0.02 * len(steps) and on > 0.4 * len(steps)


def _role(
    sheet: grid.Sheet,
    name: str,
    cells: list[str],
    unit: str | None,
    wanted: dict[str, float],
    first: bool,
) -> str:
    """Either "time", "skip", or "" for a column that may be a series."""
    bare = re.sub(r" (s|sec|ms|seconds)$", "", _bare(name))
    if cells and grid.timestamp_s(cells[0]):
        return "time"
    numbers = [value for cell in cells if (value := sheet.dialect.value(cell)) is not None]
    # A column that is named as time or a direction keeps its role, so that its faults are told.
    named = cells and (re.fullmatch(_TIME, bare) or _direction(name))
    if not named and (len(numbers) * 2 < len(cells) or not numbers):
        return "skip"
    if re.fullmatch(_TIME, bare) or unit in ("s", "ms"):
        # T is also the transverse component, which never comes first.
        return "time" if bare != "t" or first or _rises(sheet, cells) else ""
    if wanted is units.ACCELERATION and (
        re.search(_OTHER_MOTION, bare) or (unit is not None and unit not in wanted)
    ):
        return "skip"
    counts_rows = len(numbers) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
    several = len(sheet.dialect.cells(sheet.lines[sheet.first_line - 1].strip(" \t,;"))) > 1
    if counts_rows and several and (not name or re.fullmatch(_INDEX, bare) or not _direction(name)):
        return "skip"
    if first and several and unit is None and not _direction(name) and _rises(sheet, cells):
        return "time"
    return ""


def _assign(roles: list[str], chosen: list[int], directions: list[Orientation | None]) -> None:
    """Give up to three series their roles: by name where they have one, else in order."""
    free = ["h1", "h2", "ud"]
    for column in sorted(chosen, key=lambda k: directions[k] is None):
        found = directions[column]
        compass = {NORTH: "ns", EAST: "ew"}.get(found or UP)
        wish = SLOT_OF.get(compass or "") or (found and ("ud" if found.vertical else found.name))
        slot = next((slot for slot in free if slot == wish), free[0])
        if found and (slot == "ud") != found.vertical:
            return
        free.remove(slot)
        roles[column] = compass if compass and slot == wish else slot


def _title_unit(text: str, wanted: dict[str, float]) -> str | None:
    patterns = (
        r"(?:units?|単位)(?: of|[\s=:,;])*([^\s,;()]+)",
        r"[(\[]([^()\[\]]+)[)\]]",
        r"\bin ([^\s,;()]+)",
    )
    found = {
        units.canonical(word) for pattern in patterns for word in re.findall(pattern, text, re.I)
    }
    found |= {"gal"} if re.search(r"\bgal\b", text, re.I) else set()
    candidates = found & wanted.keys()
    stated = re.search(patterns[0], text, re.I)
    other = units.canonical(stated[1]) if stated else None
    if not candidates and other in {*units.ACCELERATION, *units.VELOCITY, *units.LENGTH}:
        raise InputError(f"its unit is {other}, where {next(iter(wanted))} or the like is needed")
    return candidates.pop() if len(candidates) == 1 else None


def _title_step_s(text: str) -> float | None:
    gap = r"(?:\s*\((?:s|sec|hz)\))?[\s=:,;]*"
    step = r"(?:\bdt|Δt|delta[ _]?t|time[ _]?step|interval|時間刻み|刻み)(?:_s)?"
    if milliseconds := header.find_number(rf"{step}[\s=:,;]*#\s*ms", text):
        return milliseconds / 1000
    rate = r"(?:sampl\w*[ _]?(?:rate|freq\w*)?|\bfs|\brate|サンプリング(?:周波数)?)(?:_hz)?"
    rate_hz = header.find_number(rf"{rate}[\s=:,;]*#\s*(?:hz|sps)", text) or header.find_number(
        rf"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs){gap}#", text
    )
    return header.find_number(rf"{step}{gap}#", text) or (1 / rate_hz if rate_hz else None)
