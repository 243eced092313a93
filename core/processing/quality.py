"""What is suspect about a record, in words. A flag never drops a record."""

from collections.abc import Iterable

import numpy as np

from ..model.message import msg
from ..model.record import Record, Slot
from ..units import G_GAL
from .series import Floats, arrival_index, peak

# The largest ever recorded is about 4 g.
_PLAUSIBLE_PEAK_G = 4.5
_DEAD_SHARE = 1e-4
_CLIPPED_SAMPLES = 5
# Noise on a clipped top stays within this share of the peak.
_TOP_SHARE = 0.01
_SPIKE_RATIO = 5.0
_DRIFT_SHARE = 0.8
# The zero line is the median of about this many samples.
_LEVEL_SAMPLES = 500


def recording_flags(record: Record) -> list[str]:
    """Faults of the recording, judged before any correction."""
    flags = list(record.warnings)
    if not record.calibrated:
        flags.append(msg("no unit: add its StationXML, or give a unit"))
    centred = {record.label(slot): _centred(record.series(slot)) for slot in record.components}
    peaks = {label: peak(motion) for label, motion in centred.items()}
    strongest = max(peaks.values())
    if record.calibrated and strongest > _PLAUSIBLE_PEAK_G * G_GAL:
        flags.append(
            msg("implausible peak of {peak:.3g} g: check the unit", peak=strongest / G_GAL)
        )
    for label, series in centred.items():
        if peaks[label] <= _DEAD_SHARE * strongest:
            flags.append(msg("{component} is a dead channel", component=label))
            continue
        strong = np.flatnonzero(np.abs(series) > 0.25 * peaks[label])
        if any(_is_clipped(sign * series[strong] / peaks[label], strong) for sign in (1, -1)):
            flags.append(msg("{component} is clipped", component=label))
        elif _has_spike(series, int(strong[np.abs(series[strong]).argmax()])):
            flags.append(msg("{component} has a lone spike", component=label))
    return flags


def _centred(series: Floats) -> Floats:
    some = np.sort(series[:: max(series.size // _LEVEL_SAMPLES, 1)])
    return series - (some[some.size // 2] + some[(some.size - 1) // 2]) / 2


def _is_clipped(heights: Floats, where: np.typing.NDArray[np.intp]) -> bool:
    """Whether strong samples, as shares of the peak, pile up at the very top."""
    top = heights.max()
    near = heights > top - _TOP_SHARE
    if top <= 0.25 or np.count_nonzero(near) < _CLIPPED_SAMPLES:
        return False
    # In sound motion the next level down is as common as the highest.
    counts = np.unique(heights[heights > 0].round(9), return_counts=True)[1]
    if counts.size > 1 and counts[-1] >= max(_CLIPPED_SAMPLES, 2 * counts[-2] + 1):
        runs = _runs(where[heights > top - 1e-9])
        # A steady sine meets its crest with one sample every time, or with two every time.
        if runs.max() > 2 or np.ptp(runs):
            return True
    # Under noise the top is a thin layer. Rounded crests have more samples in the layer below it,
    # five times as thick, than in it; flat ones have far fewer.
    below = np.count_nonzero(heights > top - 6 * _TOP_SHARE) - np.count_nonzero(near)
    flats = _runs(where[near])
    coarse = counts.size < 10
    return bool(
        not coarse
        and np.count_nonzero(flats > 2) > 1
        and np.count_nonzero(near) > max(10, 2 * int(below))
    )


def _runs(indices: np.typing.NDArray[np.intp]) -> np.typing.NDArray[np.intp]:
    """The lengths of the unbroken runs among rising indices."""
    return np.diff(np.flatnonzero(np.r_[True, np.diff(indices) > 1, True]))


def _has_spike(series: Floats, index: int) -> bool:
    """The peak towers over everything for twenty samples around, its own neighbours aside."""
    before, after = series[max(index - 20, 0) : max(index - 1, 0)], series[index + 2 : index + 21]
    around = np.concatenate([before, after])
    return around.size >= 15 and bool(abs(series[index]) > _SPIKE_RATIO * peak(around))


def drifts(record: Record, slots: Iterable[Slot] = ()) -> bool:
    """Whether a displacement is still growing when the record ends, as no ground's does."""
    for slot in slots or record.components:
        displacement = record.series(slot, "disp")
        largest = peak(displacement)
        if abs(displacement[-1]) > _DRIFT_SHARE * largest:
            shaken = arrival_index(record.series(slot), 0.9) + 1
            if largest > 1.5 * peak(displacement[:shaken]):
                return True
    return False
