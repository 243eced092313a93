"""Make a wave start and end at rest, without lengthening it."""

import numpy as np
from numpy.polynomial.legendre import legvander

from ..correction.filters import end_state
from ..processing.series import Floats, integrate, taper

_EDGE_S = 0.5
_ENVELOPE_S = 2.0
_MOST_TERMS = 24


def edge_taper(count: int, dt_s: float) -> Floats:
    edge = max(2, min(round(_EDGE_S / dt_s), count // 10))
    return taper(count, edge, edge)


def envelope_of(rows_gal: Floats, dt_s: float) -> Floats:
    """The root mean square of some rows over a few seconds around each sample, at unit peak."""
    power = (rows_gal**2).sum(axis=0)
    half = max(round(_ENVELOPE_S / 2 / dt_s), 1)
    for _ in range(2):
        total = np.cumsum(np.pad(power, (half + 1, half)))
        power = total[2 * half + 1 :] - total[: power.size]
    return np.sqrt(power / max(power.max(), 1e-300))


class Baseline:
    """Slow curves, shaped by a wave's envelope, that can take out its drift.

    The mix chosen ends the wave with no velocity or displacement, and leaves the least
    displacement on the way. The curves are all slower than `lowest_hz`, and are zero wherever
    `gate` is.
    """

    def __init__(
        self, envelope: Floats, dt_s: float, lowest_hz: float, gate: Floats | float = 1.0
    ) -> None:
        count = envelope.size
        self._dt_s = dt_s
        self._taper = edge_taper(count, dt_s)
        shape = (envelope / max(envelope.max(), 1e-300) + 0.02) * self._taper * gate
        terms = int(np.clip(2 + lowest_hz * count * dt_s, 2, min(_MOST_TERMS, max(count // 8, 2))))
        self._curves = legvander(np.linspace(-1, 1, count), terms - 1).T * shape
        displacements = self._displacement(self._curves)
        # Two mixes set the end state; the others leave it alone and are free to cut the drift.
        ends = end_state(self._curves, dt_s)
        self._to_end = np.linalg.pinv(ends)
        free = np.linalg.svd(ends)[2][2:]
        self._displacements = displacements
        self._to_least = np.linalg.pinv(free @ displacements) @ free

    def _displacement(self, acc_gal: Floats) -> Floats:
        return integrate(integrate(acc_gal, self._dt_s), self._dt_s)

    def removed(self, acc_gal: Floats) -> Floats:
        """Each row with its ends tapered, and without its drift."""
        waves = acc_gal * self._taper
        mix = (self._to_end @ end_state(waves, self._dt_s)).T
        mix = mix + (self._displacement(waves) - mix @ self._displacements) @ self._to_least
        return waves - mix @ self._curves


def brought_to_rest(acc_gal: Floats, envelope: Floats, dt_s: float, lowest_hz: float) -> Floats:
    return Baseline(envelope, dt_s, lowest_hz).removed(acc_gal)
