"""Sizes past which input is refused, before the memory is spent."""

from .errors import InputError
from .model.message import msg

FILE_BYTES = 500 * 10**6
ARCHIVE_BYTES = 2 * 10**9
ARCHIVE_MEMBERS = 20_000
ARCHIVE_LEVELS = 4
COMPONENT_SAMPLES = 2_000_000
# A filter's pads take the export of the longest record past that limit.
PADDED_SAMPLES = 2_100_000
TABLE_ROWS = 500_000
TABLE_CELLS = 20_000_000
PLANE_SENSORS = 100
VISITOR_BYTES = 2 * 10**9
SERVER_BYTES = 8 * 10**9


def check_range(name: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(
            msg(
                "{name} {value:g} is not between {low:g} and {high:g}",
                name=name,
                value=value,
                low=low,
                high=high,
            )
        )


def check_samples(count: float, *, padded: bool = False) -> None:
    if count > (PADDED_SAMPLES if padded else COMPONENT_SAMPLES):
        raise InputError(
            msg(
                "{count:,.0f} samples is over the limit of {limit:,} for a component",
                count=count,
                limit=COMPONENT_SAMPLES,
            )
        )


def size_words(size_bytes: float) -> str:
    return f"{size_bytes / 1e9:g} GB" if size_bytes >= 1e9 else f"{size_bytes / 1e6:g} MB"
