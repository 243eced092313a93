"""The frequencies that a correction has left sound."""

from dataclasses import dataclass

from ..limits import check_range
from .message import msg


@dataclass(frozen=True)
class UsableBand:
    """None where nothing is known to have been removed on that side."""

    low_hz: float | None = None
    high_hz: float | None = None

    def __post_init__(self) -> None:
        for edge_hz in (self.low_hz, self.high_hz):
            check_range(msg("edge of the usable band (Hz)"), edge_hz, 1e-6, 1e6)

    @property
    def longest_period_s(self) -> float | None:
        return self.low_hz and 1 / self.low_hz

    @property
    def shortest_period_s(self) -> float | None:
        return self.high_hz and 1 / self.high_hz

    def within(self, other: "UsableBand") -> "UsableBand":
        """What is left after both corrections."""
        return UsableBand(
            max(filter(None, (self.low_hz, other.low_hz)), default=None),
            min(filter(None, (self.high_hz, other.high_hz)), default=None),
        )
