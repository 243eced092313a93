"""What is suspect about a record, in words. A flag never drops a record."""

from collections.abc import Iterable

import numpy as np

from ..model.record import Record, Slot
from ..units import G_GAL
from .series import Floats, arrival_index, peak

# The largest ever recorded is about 4 g.
_PLAUSIBLE_PEAK_G = 4.5
_DEAD_SHARE = 1e-4
_CLIPPED_SAMPLES = 5
_SPIKE_RATIO = 5.0
_DRIFT_SHARE = 0.8


def recording_flags(record: Record) -> list[str]:
    """Faults of the recording, judged before any correction."""
    flags = list(record.warnings)
    if not record.calibrated:
        flags.append("no unit: add its StationXML, or give a unit")
    centred = {
        record.label(slot): part.acc_gal - np.median(part.acc_gal)
        for slot, part in record.components.items()
    }
    strongest = max(map(peak, centred.values()))
    if record.calibrated and strongest > _PLAUSIBLE_PEAK_G * G_GAL:
        flags.append(f"implausible peak of {strongest / G_GAL:.3g} g: check the unit")
    for label, series in centred.items():
        if peak(series) <= _DEAD_SHARE * strongest:
            flags.append(f"{label} is a dead channel")
        elif _is_clipped(series):
            flags.append(f"{label} is clipped")
        elif _has_spike(series):
            flags.append(f"{label} has a lone spike")
    return flags


def _is_clipped(series: Floats) -> bool:
    """Samples pile up at the very top. In sound motion the next level down is as common."""
    largest = peak(series)
    for signed in (series, -series):
        high = signed[signed > 0.25 * largest]
        counts = np.unique((high / largest).round(9), return_counts=True)[1]
        if counts.size < 2 or counts[-1] < max(_CLIPPED_SAMPLES, 2 * counts[-2] + 1):
            continue
        edges = np.flatnonzero(np.diff(np.r_[0, signed >= high.max() * (1 - 1e-9), 0]))
        runs = edges[1::2] - edges[::2]
        # A steady sine meets its crest with one sample every time, or with two every time.
        if runs.max() > 2 or np.ptp(runs):
            return True
    return False


def _has_spike(series: Floats) -> bool:
    """The peak towers over everything for twenty samples around, its own neighbours aside."""
    index = int(np.abs(series).argmax())
    around = np.r_[series[max(index - 20, 0) : max(index - 1, 0)], series[index + 2 : index + 21]]
    return around.size >= 15 and bool(abs(series[index]) > _SPIKE_RATIO * peak(around))


def drifts(record: Record, slots: Iterable[Slot] = ()) -> bool:
    """Whether a displacement is still growing when the record ends, as no ground's does."""
    for slot in slots or record.components:
        displacement = record.series(slot, "disp")
        shaken = arrival_index(record.series(slot), 0.9) + 1
        at_end, largest = abs(displacement[-1]), peak(displacement)
        if at_end > _DRIFT_SHARE * largest and largest > 1.5 * peak(displacement[:shaken]):
            return True
    return False
