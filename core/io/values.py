"""Numbers out of text. Whatever is not a finite number is reported with its line."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .. import limits
from ..errors import InputError
from ..processing.series import LARGEST_SAMPLE, Floats
from .source import plain

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_WHOLE_NUMBER = re.compile(NUMBER, re.ASCII)
# A minus sign that follows a digit starts the next number, where fixed-width fields touch.
_TOUCHING = re.compile(r"(?<=[\d.])(?=-[\d.])")


def number_or_none(text: str) -> float | None:
    """The value of a Fortran-style number.

    >>> number_or_none("-.64D-02"), number_or_none("nan"), number_or_none("1_0")
    (-0.0064, None, None)
    """
    text = plain(text).strip()
    if not _WHOLE_NUMBER.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if abs(value) < LARGEST_SAMPLE else None


def number(text: str, line: int) -> float:
    value = number_or_none(text)
    if value is None:
        shown = text.strip()[:40]
        raise InputError(
            f"line {line}: {repr(shown) if shown else 'an empty cell'} is not a number"
        )
    return value


def split_free(line: str) -> list[str]:
    return _TOUCHING.sub(" ", plain(line)).split()


def split_fixed(line: str, width: int) -> list[str]:
    line = line.rstrip("\x00 \t")
    return [line[start : start + width] for start in range(0, len(line), width)]


def _quickly(tokens: Sequence[str], text: str) -> Floats | None:
    """Convert in one call; None if anything needs a closer look."""
    if "_" in text:  # Python would read 1_0 as 10
        return None
    try:
        values = np.array(tokens, dtype=float)
    except ValueError:
        return None
    return values if (np.abs(values) < LARGEST_SAMPLE).all() else None


def _carefully(rows: Iterable[list[str]], first_line: int) -> Floats:
    values = (number(cell, line) for line, row in enumerate(rows, first_line) for cell in row)
    return np.fromiter(values, dtype=float)


def free_values(lines: Sequence[str], first_line: int) -> Floats:
    """Every number on lines where blanks separate them."""
    text = " ".join(lines)
    tokens = text.split(maxsplit=limits.COMPONENT_SAMPLES)
    if len(tokens) > limits.COMPONENT_SAMPLES:
        raise InputError(f"it is over the limit of {limits.COMPONENT_SAMPLES:,} samples")
    values = _quickly(tokens, text)
    return _carefully(map(split_free, lines), first_line) if values is None else values


def fixed_values(lines: Sequence[str], first_line: int, width: int, count: int) -> Floats:
    """The first `count` fields of a fixed width; what follows them is not looked at."""
    rows: list[list[str]] = []
    wanted = count
    for line in lines:
        if wanted <= 0:
            break
        rows.append(split_fixed(line, width)[:wanted])
        wanted -= len(rows[-1])
        if rows[-1] and len(rows[-1][-1]) != width:
            raise InputError(
                f"line {first_line + len(rows) - 1}: {rows[-1][-1].strip()!r} does not fill its "
                f"{width}-character field, after {count - wanted - 1:,} of the {count:,} values "
                "declared"
            )
    check_count(count, count - wanted)
    tokens = [cell for row in rows for cell in row]
    values = _quickly(tokens, "".join(tokens))
    return _carefully(rows, first_line) if values is None else values


def check_count(declared: int, found: int) -> None:
    if found != declared:
        cause = ": the file may be cut short" if found < declared else ""
        raise InputError(f"the header declares {declared:,} values, but it holds {found:,}{cause}")


def stray_note(lines: Sequence[str], width: int, declared: int) -> tuple[str, ...]:
    """A note of fixed-width fields past the declared count, which digitisers left behind."""
    extra = sum(len(split_fixed(line, width)) for line in lines) - declared
    return (f"{extra} stray values past the declared count were left out",) if extra > 0 else ()
