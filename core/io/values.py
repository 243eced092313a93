"""Numbers out of text. Whatever is not a finite number is reported with its line."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError
from ..model.message import msg
from ..processing.series import LARGEST_SAMPLE, Floats
from .source import plain

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_WHOLE_NUMBER = re.compile(NUMBER, re.ASCII)
# A minus sign that follows a digit starts the next number, where fixed-width fields touch.
_TOUCHING = re.compile(r"(?<=[\d.])(?=-[\d.])")
# Old Fortran wrote 0.12E 01 for 0.12E+01.
_BLANK_EXPONENT = re.compile(r"(?<=\d[Ee]) (?=\d\d)")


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
    if value is not None:
        return value
    if shown := text.strip()[:40]:
        raise InputError(msg("line {line}: {text!r} is not a number", line=line, text=shown))
    raise InputError(msg("line {line}: an empty cell is not a number", line=line))


def count_and_step(cells: Iterable[str]) -> tuple[int | None, float | None]:
    """The count of samples and the time step, if these cells can be those of a heading.

    >>> count_and_step(["800", ".01"]), count_and_step(["800"]), count_and_step(["800", "1.5"])
    ((800, 0.01), (800, None), (None, None))
    """
    given = list(cells)
    counts = [int(cell) for cell in given if re.fullmatch(r"[1-9]\d{1,8}", cell, re.ASCII)]
    steps_s = [value for value in map(number_or_none, given) if value and 0 < value <= 0.1]
    if len(counts) != 1 or len(steps_s) > 1 or len(given) != 1 + len(steps_s):
        return None, None
    return counts[0], steps_s[0] if steps_s else None


def split_free(line: str) -> list[str]:
    return _TOUCHING.sub(" ", _BLANK_EXPONENT.sub("+", plain(line))).split()


def split_fixed(line: str, width: int) -> list[str]:
    line = line.rstrip("\x00 \t")
    return [line[start : start + width] for start in range(0, len(line), width)]


def _carefully(rows: Iterable[list[str]], first_line: int) -> Floats:
    values = (number(cell, line) for line, row in enumerate(rows, first_line) for cell in row)
    return np.fromiter(values, dtype=float)


def _if_finite(values: NDArray[Any]) -> Floats | None:
    # NumPy reads an integer that overflows as the largest there is.
    largest = LARGEST_SAMPLE if values.dtype == float else 1e18
    finite = values.size and -largest < values.min() and values.max() < largest
    return values.astype(float, copy=False) if finite else None


def _in_one_call(text: str) -> Floats | None:
    """The numbers, parsed quickly by NumPy. None if the text needs the careful parser."""
    whole = "." not in text
    if whole:  # NumPy would join a lone sign to the next integer, or read it as 0
        codes = np.frombuffer(f"{text} ".encode(errors="replace"), np.uint8)
        if ((codes[:-1] - np.uint8(43) < 3) & (codes[1:] < 48)).any():
            return None
    try:
        return _if_finite(np.fromstring(text, np.int64 if whole else float, sep=" "))
    except ValueError:
        return None


def free_values(text: str, first_line: int) -> Floats:
    """Every number in a text where blanks and line ends separate them."""
    if not text or text.isspace():
        return np.empty(0)
    values = _in_one_call(text)
    if values is None:
        values = _in_one_call(_TOUCHING.sub(" ", text))
    if values is None:
        values = _carefully(map(split_free, text.split("\n")), first_line)
    limits.check_samples(values.size, padded=True)
    return values


def fixed_values(lines: Sequence[str], first_line: int, width: int, count: int) -> Floats:
    """The first `count` fields of a fixed width; what follows them is not looked at."""
    rows: list[str] = []
    wanted = count * width
    for line in lines:
        if wanted <= 0:
            break
        rows.append(row := line.rstrip("\x00 \t")[:wanted])
        wanted -= len(row)
        if left := len(row) % width:
            raise InputError(
                msg(
                    "line {line}: {text!r} does not fill its {width}-character field, after "
                    "{found:,} of the {declared:,} values declared",
                    line=first_line + len(rows) - 1,
                    text=row[-left:].strip(),
                    width=width,
                    found=(count * width - wanted) // width,
                    declared=count,
                )
            )
    check_count(count, count - wanted // width)
    text = "".join(rows)
    values = None
    if "_" not in text:  # Python would read 1_0 as 10
        with suppress(ValueError):
            values = _if_finite(np.frombuffer(text.encode("ascii"), f"S{width}").astype(float))
    if values is None:
        cells = (split_fixed(_BLANK_EXPONENT.sub("+", row), width) for row in rows)
        return _carefully(cells, first_line)
    return values


def check_count(declared: int, found: int) -> None:
    if found < declared:
        raise InputError(
            msg(
                "the header declares {declared:,} values, but it holds {found:,}: the file may be "
                "cut short",
                declared=declared,
                found=found,
            )
        )
    if found > declared:
        raise InputError(
            msg(
                "the header declares {declared:,} values, but it holds {found:,}",
                declared=declared,
                found=found,
            )
        )


def fields_in(lines: Sequence[str], width: int) -> int:
    return sum(-(-len(line.rstrip("\x00 \t")) // width) for line in lines)


def stray_note(extra: int) -> tuple[str, ...]:
    """A note of values past the declared count, which digitisers left behind."""
    note = msg("{count} stray values past the declared count were left out", count=extra)
    return (note,) if extra > 0 else ()
