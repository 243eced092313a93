"""The frequencies that a correction has left usable."""

from dataclasses import dataclass

from ..limits import check_range
from .message import msg

# A zero-phase Butterworth filter is within about 3 dB of one from this far inside its corner.
CORNER_MARGIN = 1.25


@dataclass(frozen=True)
class UsableBand:
    """None where nothing is known to have been removed on that side."""

    low_hz: float | None = None
    high_hz: float | None = None

    def __post_init__(self) -> None:
        for edge_hz in (self.low_hz, self.high_hz):
            check_range(msg("edge of the usable band (Hz)"), edge_hz, 1e-6, 1e6)

    @classmethod
    def of_corners(cls, high_pass_hz: float | None, low_pass_hz: float | None) -> "UsableBand":
        """What a Butterworth filter leaves. A corner of None or 0 is no filter on that side."""
        return cls(
            high_pass_hz * CORNER_MARGIN if high_pass_hz else None,
            low_pass_hz / CORNER_MARGIN if low_pass_hz else None,
        )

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
