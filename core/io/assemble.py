"""Traces of one instrument into a record: ordered, aligned by clock time, and of one length."""

from collections.abc import Sequence
from datetime import timedelta
from functools import reduce
from typing import Any

import numpy as np
from scipy.ndimage import shift

from .. import limits
from ..digest import identifier
from ..model.band import UsableBand
from ..model.orientation import DOWN
from ..model.record import Component, Record, Slot
from ..processing.series import Floats
from .trace import Trace

# Clocks that differ by less than this share of a step are taken to agree.
SAME_INSTANT = 0.02


def fits(trace: Trace, others: Sequence[Trace]) -> bool:
    """Whether a trace can be a further component of the record that the others began."""
    directions = [other.orientation for other in others]
    if trace.orientation.key in {direction.key for direction in directions}:
        return False
    if not trace.orientation.vertical and sum(not one.vertical for one in directions) >= 2:
        return False
    first = others[0]
    if abs(trace.dt_s / first.dt_s - 1) > 1e-6:
        return False
    delay_s = _delay_s(trace, first)
    return -trace.samples.size * trace.dt_s < delay_s < first.samples.size * first.dt_s


def _delay_s(trace: Trace, first: Trace) -> float:
    if trace.start_time and first.start_time:
        return (trace.start_time - first.start_time).total_seconds()
    return trace.offset_s - first.offset_s


def _slots(traces: Sequence[Trace]) -> dict[Slot, Trace]:
    """North-south first, and otherwise the smaller azimuth, whatever order the files came in."""
    horizontals = sorted(
        (trace for trace in traces if not trace.orientation.vertical),
        key=lambda trace: (
            trace.rank,
            trace.orientation.azimuth_deg not in (0, 180, 360),
            trace.orientation.key,
        ),
    )
    names: tuple[Slot, ...] = ("h1", "h2")
    slots = dict(zip(names, horizontals, strict=False))
    if vertical := next((trace for trace in traces if trace.orientation.vertical), None):
        slots["ud"] = vertical
    return slots


def assemble(traces: Sequence[Trace]) -> Record:
    slots = _slots(traces)
    ordered = list(slots.values())
    first, dt_s = ordered[0], ordered[0].dt_s
    delays = np.array([_delay_s(trace, first) / dt_s for trace in ordered])
    earliest = float(delays.min()) if np.ptp(delays) > SAME_INSTANT else 0.0
    delays -= earliest
    sizes = [trace.samples.size for trace in ordered]
    length = max(round(delay) + size for delay, size in zip(delays, sizes, strict=True))
    limits.check_samples(length)

    history = [f"Read from {', '.join(dict.fromkeys(trace.file for trace in ordered))}"]
    history += [step for trace in ordered for step in trace.history]
    notes = [note for trace in ordered for note in trace.notes]
    if any(trace.orientation == DOWN for trace in ordered):
        history.append("Vertical turned over, so that up is positive")
    if delays.max() > SAME_INSTANT:
        notes.append(f"components start up to {delays.max() * dt_s:.3g} s apart; aligned by time")
    if len(set(sizes)) > 1:
        notes.append(f"components of {', '.join(map(str, sizes))} samples were padded to {length}")
    components: dict[str, Any] = {
        slot: _placed(trace, float(delay), length)
        for (slot, trace), delay in zip(slots.items(), delays, strict=True)
    }
    fingerprints = "".join(sorted({trace.fingerprint for trace in ordered}))
    return Record(
        id=identifier(first.name, f"{fingerprints}{first.part}".encode()),
        name=first.name,
        dt_s=dt_s,
        station=first.station,
        event=first.event,
        start_time=first.start_time and first.start_time + timedelta(seconds=earliest * dt_s),
        offset_s=first.offset_s + (0.0 if first.start_time else earliest * dt_s),
        stated_distance_km=first.stated_distance_km,
        origin=first.origin,
        corrected=all(trace.corrected for trace in ordered),
        calibrated=all(trace.calibrated for trace in ordered),
        history=tuple(dict.fromkeys(history)),
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys(warning for trace in ordered for warning in trace.warnings)),
        read_as_unit=first.read_as_unit,
        usable_band=reduce(UsableBand.within, (trace.usable_band for trace in ordered)),
        **components,
    )


def _placed(trace: Trace, delay_samples: float, length: int) -> Component:
    component = trace.component()
    before = round(delay_samples)
    pads = before, length - before - trace.samples.size
    samples = shifted(component.acc_gal, delay_samples - before)
    # A raw trace may sit off zero, and padding it with zeros would add a step.
    level = 0.0 if trace.corrected else float(samples.mean())
    published = component.published
    if published is not None:
        published = np.pad(published, ((0, 0), pads), mode="edge")
    return Component(np.pad(samples, pads, constant_values=level), component.azimuth_deg, published)


def shifted(samples: Floats, fraction: float) -> Floats:
    """Samples delayed by a part of a step, unless it is too small to matter."""
    return (
        shift(samples, fraction, order=5, mode="nearest")
        if abs(fraction) > SAME_INSTANT
        else samples
    )
