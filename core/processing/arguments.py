"""Checks of the plain arguments that a notebook gives to a public call."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.message import joined, msg


def check_choice(name: str, value: object, known: Collection[str]) -> None:
    if not isinstance(value, str) or value not in known:
        words = msg(
            "{name} must be one of {known}, not {value!r}",
            name=name,
            known=joined(known),
            value=value,
        )
        raise InputError(words)


def check_number(name: str, value: Any, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse anything but a number from `low` to `high`. True and False are not numbers."""
    is_number = isinstance(value, int | float | np.integer | np.floating)
    number = float(value) if is_number and not isinstance(value, bool) else np.nan
    if not low <= number <= high or (whole and not number.is_integer()):
        raise InputError(
            msg(
                "{name} must be {kind} from {low} to {high}, not {value}",
                name=name,
                kind=msg("a whole number") if whole else msg("a number"),
                low=low,
                high=high,
                value=repr(value),
            )
        )
