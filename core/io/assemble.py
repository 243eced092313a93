"""Traces of one instrument into a record: ordered, aligned by clock time, and of one length."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
import scipy

from .. import limits
from ..digest import identifier
from ..model.band import UsableBand
from ..model.message import joined, msg
from ..model.orientation import UP
from ..model.record import Component, Record, Slot
from ..processing.series import Floats
from .trace import Trace

# Clocks that differ by less than this share of a step are taken to agree.
SAME_INSTANT = 0.02


def fits(trace: Trace, others: Sequence[Trace]) -> bool:
    """Whether a trace can be a further component of the record that the others began."""
    if not others:
        return True
    directions = [member.orientation for member in (*others, trace)]
    if len(directions) > 3 or len({direction.axis for direction in directions}) < len(directions):
        return False
    if sum(not (direction.vertical or direction.unknown) for direction in directions) > 2:
        return False
    first = others[0]
    if abs(trace.dt_s / first.dt_s - 1) > 1e-6:
        return False
    delay_s = _delay_s(trace, first)
    return -trace.samples.size * trace.dt_s < delay_s < first.samples.size * first.dt_s


def instruments(traces: Sequence[Trace]) -> list[list[Trace]]:
    """Traces in sets that each make a record. StationXML can show three to be all horizontal."""
    sets: list[list[Trace]] = []
    for trace in traces:
        found = next((others for others in sets if fits(trace, others)), None)
        if found is None:
            sets.append(found := [])
        found.append(trace)
    return sets


def _delay_s(trace: Trace, first: Trace) -> float:
    if trace.start_time and first.start_time:
        return (trace.start_time - first.start_time).total_seconds()
    return trace.offset_s - first.offset_s


def _with_vertical(traces: Sequence[Trace]) -> list[Trace]:
    """If no channel is stated to be vertical, guess which one is, and warn of the guess."""
    unknown = [trace for trace in traces if trace.orientation.unknown]
    if not unknown or any(trace.orientation.vertical for trace in traces):
        return list(traces)
    if len(traces) < 3:
        guess = unknown[0]
        names = joined(sorted(trace.orientation.name for trace in unknown))
        flag = msg("{channels}: no direction is stated, so taken as horizontal", channels=names)
        guessed = replace(guess, warnings=(*guess.warnings, flag))
    else:
        guess = min(unknown, key=lambda trace: (trace.samples.std(), trace.orientation.name))
        flag = msg(
            "no channel is stated to be the vertical; {channel} was taken for it, as the weakest",
            channel=guess.orientation.name,
        )
        guessed = replace(guess, orientation=UP, warnings=(*guess.warnings, flag))
    return [guessed if trace is guess else trace for trace in traces]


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
    slots = _slots(_with_vertical(traces))
    ordered = list(slots.values())
    first, dt_s = ordered[0], ordered[0].dt_s
    delays = np.array([_delay_s(trace, first) / dt_s for trace in ordered])
    earliest = float(delays.min()) if np.ptp(delays) > SAME_INSTANT else 0.0
    delays -= earliest
    sizes = [trace.samples.size for trace in ordered]
    length = max(round(delay) + size for delay, size in zip(delays, sizes, strict=True))
    if length > max(sizes):
        limits.check_samples(length)

    files = joined(dict.fromkeys(trace.file for trace in ordered))
    history = [msg("Read from {files}", files=files), *(s for t in ordered for s in t.history)]
    if any(trace.orientation.down for trace in ordered):
        history.append(msg("Vertical turned over, so that up is positive"))
    notes = [note for trace in ordered for note in trace.notes]
    notes += _alignment_notes(float(delays.max()), dt_s, sizes, length)
    components: dict[str, Any] = {
        slot: _placed(trace, float(delay), length)
        for (slot, trace), delay in zip(slots.items(), delays, strict=True)
    }
    one_unit = len({trace.read_as_unit for trace in ordered}) == 1
    return Record(
        id=_identifier(ordered),
        former_ids=_former_ids(slots),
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
        read_as_unit=first.read_as_unit if one_unit else "",
        usable_band=reduce(UsableBand.within, (trace.usable_band for trace in ordered)),
        **components,
    )


def _identifier(ordered: Sequence[Trace]) -> str:
    fingerprints = "".join(sorted({trace.fingerprint for trace in ordered}))
    return identifier(ordered[0].name, f"{fingerprints}{ordered[0].part}".encode())


def _former_ids(slots: dict[Slot, Trace]) -> dict[str, Slot]:
    """The ids that it would have with fewer of its files, each with the slot of that one's h1."""
    if len({trace.fingerprint for trace in slots.values()}) == 1:
        return {}
    subsets = (some for size in range(1, len(slots)) for some in combinations(slots, size))
    former: dict[str, Slot] = {
        _identifier([slots[slot] for slot in some]): "h2" if some[0] == "h2" else "h1"
        for some in subsets
    }
    former.pop(_identifier(list(slots.values())), None)
    return former


def _alignment_notes(delay_samples: float, dt_s: float, sizes: list[int], length: int) -> list[str]:
    notes: list[str] = []
    if delay_samples > SAME_INSTANT:
        notes.append(
            msg(
                "components start up to {seconds:.3g} s apart; aligned by time",
                seconds=delay_samples * dt_s,
            )
        )
    if len(set(sizes)) > 1:
        notes.append(
            msg(
                "components of {sizes} samples were padded to {length}",
                sizes=joined(map(str, sizes)),
                length=length,
            )
        )
    return notes


def _placed(trace: Trace, delay_samples: float, length: int) -> Component:
    """With up as positive, and padded to its place on the record's clock."""
    samples, published = trace.samples, trace.published
    if trace.orientation.down:
        samples, published = -samples, None if published is None else -published
    before = round(delay_samples)
    samples = shifted(samples, delay_samples - before)
    if any(pads := (before, length - before - samples.size)):
        # A raw trace may sit off zero, and padding it with zeros would add a step.
        samples = np.pad(samples, pads, constant_values=0 if trace.corrected else samples.mean())
        published = None if published is None else np.pad(published, ((0, 0), pads), mode="edge")
    return Component(samples, trace.orientation.azimuth_deg, published)


def shifted(samples: Floats, fraction: float) -> Floats:
    """Samples delayed by a part of a step, unless it is too small to matter."""
    if abs(fraction) <= SAME_INSTANT:
        return samples
    return scipy.ndimage.shift(samples, fraction, order=5, mode="nearest")
