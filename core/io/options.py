"""What the user says of files that do not say it themselves."""

from dataclasses import dataclass
from typing import Literal

from .. import units
from ..errors import InputError
from ..model.message import joined, msg
from ..processing.series import check_step

ROLES = {
    "time": msg("Time"),
    "ns": msg("North–south"),
    "ew": msg("East–west"),
    "h1": msg("First horizontal"),
    "h2": msg("Second horizontal"),
    "ud": msg("Up–down"),
    "sensor": msg("A sensor of its own"),
    "skip": msg("Ignore"),
}


@dataclass(frozen=True)
class Options:
    """A file's own unit and step take precedence. Every field is plain JSON."""

    unit: str | None = None
    dt_s: float | None = None
    # One of ROLES for each column.
    roles: tuple[str, ...] | None = None
    # Whether the numbers are one series that runs along each row and on to the next.
    wrapped: bool | None = None
    # What a file of columns is, where its headings would mislead.
    kind: Literal["record", "table"] | None = None

    def __post_init__(self) -> None:
        if self.roles is not None:
            object.__setattr__(self, "roles", tuple(self.roles))


def check_options(options: Options) -> None:
    if options.unit is not None:
        units.gal_per(options.unit)
    if options.dt_s is not None:
        check_step(options.dt_s)
    if unknown := [role for role in options.roles or () if role not in ROLES]:
        raise InputError(
            msg("{text!r} is not a role; use {roles}", text=unknown[0], roles=joined(ROLES))
        )
