"""The frequencies that a correction has left sound."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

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

    def holds(self, periods_s: ArrayLike) -> NDArray[np.bool_]:
        """Which of these periods lie in the band, its edges included.

        >>> UsableBand(0.125, 20).holds([0.02, 1, 8, 10]).tolist()
        [False, True, True, False]
        """
        periods, slack = np.asarray(periods_s, dtype=float), 1 + 1e-6
        shortest_s, longest_s = self.shortest_period_s or 0, self.longest_period_s or np.inf
        return (periods * slack >= shortest_s) & (periods <= longest_s * slack)

    def within(self, other: "UsableBand") -> "UsableBand":
        """What is left after both corrections."""
        return UsableBand(
            max(filter(None, (self.low_hz, other.low_hz)), default=None),
            min(filter(None, (self.high_hz, other.high_hz)), default=None),
        )
