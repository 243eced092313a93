"""What a parser yields: one component as its file holds it, before it joins a record."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from .. import limits
from ..errors import InputError
from ..model.band import UsableBand
from ..model.event import Event
from ..model.message import msg
from ..model.orientation import Orientation
from ..model.record import Origin
from ..model.station import Station
from ..processing.series import Floats, check_step

_RESAMPLED_RATES_HZ = (50, 100, 200, 250, 500, 1000)


@dataclass(frozen=True, eq=False)
class Trace:
    """Traces with the same `group` that overlap in time are components of one record."""

    group: str
    name: str
    samples: Floats
    dt_s: float
    orientation: Orientation
    station: Station = field(default_factory=Station)
    event: Event = field(default_factory=Event)
    start_time: datetime | None = None
    offset_s: float = 0.0
    stated_distance_km: float | None = None
    origin: Origin = "recorded"
    corrected: bool = False
    # In gal if true; otherwise in counts.
    calibrated: bool = True
    # NET.STA.LOC.CHA, by which StationXML can calibrate it.
    channel_id: str = ""
    # KiK-net gives heights, from which a borehole's depth follows once its surface is known.
    borehole: str = ""
    height_m: float | None = None
    published: Floats | None = None
    # How many components the record has, where the file says so.
    siblings: int = 3
    # Orders the horizontals where the file itself calls them first and second.
    rank: int = 0
    read_as_unit: str = ""
    history: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    usable_band: UsableBand = field(default_factory=UsableBand)
    # Filled in by the reader: the file's name, a digest of its bytes, and which trace of it.
    file: str = ""
    fingerprint: str = ""
    part: int = 0

    def __post_init__(self) -> None:
        check_step(self.dt_s)
        if self.start_time and not 1900 <= self.start_time.year <= 2200:
            raise InputError(msg("the start time {time} is not plausible", time=self.start_time))


def peak_warning(
    samples_gal: Floats, stated_gal: float | None, slack_gal: float
) -> tuple[str, ...]:
    """A warning if the samples contradict the peak that their own header states."""
    found_gal = float(np.abs(samples_gal).max(initial=0))
    if stated_gal is None or abs(found_gal - abs(stated_gal)) <= slack_gal:
        return ()
    return (
        msg(
            "a peak of {found:.3f} gal differs from its header's {stated:.3f}",
            found=found_gal,
            stated=abs(stated_gal),
        ),
    )


def shortfall_warning(found: int, declared: float) -> tuple[str, ...]:
    """A warning if there are fewer samples than a header's duration comes to."""
    if found >= declared - 0.5:
        return ()
    return (
        msg(
            "{found:,} samples where its header declares {declared:,.0f}",
            found=found,
            declared=declared,
        ),
    )


def resampled(
    times_s: Floats, values: Floats, dt_s: float | None = None
) -> tuple[Floats, float, str]:
    """Time-value pairs joined by lines and read at an even step, with a line for the history."""
    steps = np.diff(times_s)
    if not (steps > 0).any():
        raise InputError(msg("its times do not advance"))
    # Digitisers step back by a hair now and then. More than that is a fault.
    typical_s = float(np.median(steps[steps > 0]))
    if (backwards := np.flatnonzero(steps < -2 * typical_s)).size:
        before, after = times_s[backwards[0] : backwards[0] + 2]
        raise InputError(
            msg("its times go back from {before:g} to {after:g} s", before=before, after=after)
        )
    if dt_s is None:
        rates = [rate for rate in _RESAMPLED_RATES_HZ if rate * typical_s > 0.95]
        dt_s = 1 / rates[0] if rates and typical_s < 0.03 else float(f"{typical_s:.2g}")
    span_s = float(times_s.max() - times_s[0])
    limits.check_samples(span_s / dt_s)
    unique_s, where = np.unique(times_s, return_inverse=True)
    means = np.bincount(where, values) / np.bincount(where)
    even = np.interp(times_s[0] + np.arange(int(span_s / dt_s + 1e-6) + 1) * dt_s, unique_s, means)
    if unique_s.size == times_s.size:
        return even, dt_s, msg("Resampled linearly from uneven steps to {dt:g} s", dt=dt_s)
    step = msg(
        "Resampled linearly from uneven steps to {dt:g} s, averaging values at repeated times",
        dt=dt_s,
    )
    return even, dt_s, step
