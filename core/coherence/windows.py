"""Which stretch of an event to analyse, and which sensors misbehave in it."""

import numpy as np
from numpy.typing import NDArray

from ..processing.series import Floats, arrival_index
from .array import ArrayEvent, Window

S_WINDOW_S, P_WINDOW_S = 10.0, 7.5
_MOST_STARTS = 20_000
# Both are ratios of a sensor's power to what the rest of the array leads one to expect. Above
# the first it counts for no more in the choice of a window, and above the second it is disturbed.
_COUNTED_UP_TO, _DISTURBED = 4.0, 100.0
_LONGEST_P_TO_S_S = 60.0


def propose(event: ArrayEvent, component: str) -> Window:
    """The strongest 10 s of the horizontals, or 7.5 s from the vertical's onset before them.

    It is the array as a whole that must be strong, and never one sensor's transient.
    """
    horizontals = [name for name in event.motions if name != "vertical"] or [component]
    count = min(round(S_WINDOW_S / event.dt_s), event.samples)
    starts = np.arange(0, event.samples - count + 1, -(-event.samples // _MOST_STARTS))
    strength, disturbed = np.zeros(starts.size), np.zeros(starts.size)
    for name, rows in event.motions.items():
        power, expected = _power_and_expected(rows, starts, count)
        disturbed += (power > _DISTURBED * expected).sum(axis=0)
        if name in horizontals:
            strength += np.minimum(power, _COUNTED_UP_TO * expected).sum(axis=0)
    first = starts[np.where(disturbed == disturbed.min(), strength, -1).argmax()]
    s_start_s = float(first * event.dt_s)
    if component != "vertical":
        return _inside(event, s_start_s, S_WINDOW_S)
    rows = np.nan_to_num(event.motions[component])
    before = (rows - rows.mean(axis=1, keepdims=True))[:, : first + count // 4]
    onset_s = arrival_index(np.linalg.norm(before, axis=0), 0.02) * event.dt_s
    p_waves = _inside(event, onset_s, P_WINDOW_S)
    # Steady noise has no onset; there the vertical keeps to the horizontals' window.
    if s_start_s - onset_s > _LONGEST_P_TO_S_S or disturbed_sensors(event, component, p_waves):
        return _inside(event, s_start_s, P_WINDOW_S)
    return p_waves


def chosen(
    event: ArrayEvent, component: str, start_s: float | None, duration_s: float | None
) -> Window:
    """The window asked for. A start or a length of None is the proposed one."""
    if start_s is not None and duration_s is not None:
        return Window(start_s, duration_s)
    proposed = propose(event, component)
    return Window(
        proposed.start_s if start_s is None else start_s,
        proposed.duration_s if duration_s is None else duration_s,
    )


def _inside(event: ArrayEvent, start_s: float, duration_s: float) -> Window:
    whole_s = float(np.floor(10 * event.duration_s + 1e-6) / 10) or event.duration_s
    duration_s = min(duration_s, whole_s)
    return Window(round(min(start_s, whole_s - duration_s), 1), duration_s)


def _power_and_expected(
    rows: Floats, starts: NDArray[np.intp], count: int
) -> tuple[Floats, Floats]:
    """Each sensor's variance in each window, and the array's median there at that sensor's gain."""
    power = np.zeros((len(rows), starts.size))
    for own, row in zip(power, rows, strict=True):
        if np.isfinite(row[0]):
            centred = row - np.median(row)
            sums = (np.cumsum(np.append(0, moment)) for moment in (centred, centred**2))
            mean, square = ((total[starts + count] - total[starts]) / count for total in sums)
            own[:] = np.maximum(square - mean**2, 0)
    live = power[power.any(axis=1)] if power.any() else power
    typical = np.maximum(np.quantile(live, 0.5, axis=0, method="lower"), 1e-150)
    gains = np.median(power / typical, axis=1, keepdims=True)
    return power, gains * typical


def disturbed_sensors(event: ArrayEvent, component: str, window: Window) -> list[int]:
    """The indices of sensors that move ten times as much in a window as the others suggest."""
    first, count = event.span(window)
    others = np.linspace(0, event.samples - count, 50).astype(np.intp)
    power, expected = _power_and_expected(event.motions[component], np.r_[first, others], count)
    return np.flatnonzero(power[:, 0] > _DISTURBED * expected[:, 0]).tolist()
