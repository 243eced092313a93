"""A column of times, as an even step."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from ...errors import InputError
from ...model.message import msg
from ...processing.series import Floats, check_step
from .. import values
from ..trace import resampled

_GAP_STEPS = 1.5
_FILM_STEP_S = 0.005


@dataclass(frozen=True, eq=False)
class Series:
    """Columns on one even time step."""

    samples: dict[int, Floats]
    dt_s: float
    first_s: float = 0.0
    history: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def resolution(cells: Iterable[str]) -> float:
    """The value of the last place to which numbers, or times of day, are printed."""

    def last_digit(cell: str) -> float:
        if values.number_or_none(cell) is None:
            return 10.0 ** -len("".join(re.findall(r":\d\d\.(\d+)", cell)))
        exponent = Decimal(cell.lower().replace("d", "e")).as_tuple().exponent
        return 10.0 ** max(min(int(exponent), 0), -15)

    return min(map(last_digit, cells), default=0.0)


def on_even_steps(samples: dict[int, Floats], times_s: Floats, resolution_s: float) -> Series:
    """As they are if their times are even but for rounding in print; otherwise resampled."""
    if max(column.size for column in samples.values()) > times_s.size:
        raise InputError(msg("the time column ends before the values do"))
    first_s = float(times_s[0])
    times_s = times_s - first_s
    steps = np.diff(times_s)
    typical_s = float(np.median(steps))
    # One odd step among equal ones is a row lost or repeated, however coarse the print.
    gapped = 0 < np.mean(np.abs(steps - typical_s) > 0.5 * typical_s) < 0.05
    if not gapped and (dt_s := _even_step_s(times_s, resolution_s)):
        check_step(dt_s)
        return Series(samples, dt_s, first_s)
    _, dt_s, step = resampled(times_s, times_s)
    evened = {
        k: resampled(times_s[: column.size], column, dt_s)[0] for k, column in samples.items()
    }
    series = Series(evened, dt_s, first_s, [step])
    if gapped and (long := steps > _GAP_STEPS * typical_s).any():
        after_s = first_s + times_s[long.argmax()]
        series.warnings.append(
            msg("rows are missing after {time:g} s, bridged by a line", time=after_s)
        )
    return series


def from_film(pairs: Floats) -> tuple[Floats, float, tuple[str, ...]]:
    """A digitiser's pairs of time and value as samples, their step, and any line of history."""
    times_s, samples = pairs[: pairs.size // 2 * 2].reshape(-1, 2).T
    if times_s.size > 1 and (dt_s := _even_step_s(times_s - times_s[0], 0.0)):
        return samples, dt_s, ()
    even, dt_s, step = resampled(times_s, samples, _FILM_STEP_S)
    return even, dt_s, (step,)


def _even_step_s(times_s: Floats, resolution_s: float) -> float | None:
    centred = np.arange(times_s.size) - (times_s.size - 1) / 2
    slope = float(centred @ times_s / (centred @ centred))
    # Rounding in print shifts a time by half its last digit; single precision, by a bit more.
    slack_s = max(
        0.75 * resolution_s, 0.01 * abs(slope), 6e-6 * times_s[-1] * (resolution_s < 1e-4)
    )
    if slope <= 0 or np.abs(times_s - times_s.mean() - slope * centred).max() > slack_s:
        return None
    nice = (1 / max(round(1 / slope), 1), float(f"{slope:.3g}"), float(f"{slope:.9g}"))
    return next((step for step in nice if abs(step - slope) * (times_s.size - 1) <= slack_s), slope)
