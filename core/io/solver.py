"""One component as the plain text that finite-element programs read."""

from collections.abc import Sequence

import numpy as np

from ..model.message import msg
from ..processing.series import Floats, peak
from ..units import ACCELERATION
from .writing import ascii_line

LAYOUTS = {
    "column": msg("One column"),
    "time": msg("Time and value"),
    "fixed": msg("Fortran fixed width"),
}
UNITS = {"gal": "gal", "m/s2": "m/s²", "g": "g"}
_FIELDS, _WIDTH = 8, 10


def solver_text(
    acc_gal: Floats, dt_s: float, layout: str, unit: str, remarks: Sequence[str]
) -> bytes:
    """The samples in one of `LAYOUTS` and one of `UNITS`, and then the remarks, in pure ASCII.

    Remarks come last, each after a `#`, because OpenSees and its like stop at the first word that
    is not a number: above the samples they would leave no motion at all. Fixed width starts with a
    title, and a line that gives the count and the step as (I10,F10.6).
    """
    values = acc_gal / ACCELERATION[unit]
    if layout == "fixed":
        lines = _fixed_width(values, dt_s, unit, remarks[0])
    elif layout == "time":
        rows = zip((np.arange(values.size) * dt_s).tolist(), values.tolist(), strict=True)
        lines = [f"{time_s:.10g} {value:.8e}" for time_s, value in rows]
    else:
        lines = [f"{value:.8e}" for value in values.tolist()]
    facts = f"NPTS= {values.size}, DT= {dt_s:.10g} s, unit: {unit}"
    lines += [f"# {ascii_line(text)}" for text in (facts, *remarks)]
    return "\n".join([*lines, ""]).encode("ascii")


def _fixed_width(values: Floats, dt_s: float, unit: str, title: str) -> list[str]:
    # As many decimals as leave room for a blank, the sign and the point.
    decimals = max(_WIDTH - 3 - len(f"{peak(values):.0f}"), 0)
    fields = [f"{value:#{_WIDTH}.{decimals}f}" for value in values.tolist()]
    step = f"{dt_s:{_WIDTH}.6f}" if round(dt_s, 6) == dt_s else f"{dt_s:.8f}"
    return [
        ascii_line(title),
        f"{values.size:{_WIDTH}d}{step}  {unit}  ({_FIELDS}F{_WIDTH}.{decimals})",
        *("".join(fields[start : start + _FIELDS]) for start in range(0, len(fields), _FIELDS)),
    ]
