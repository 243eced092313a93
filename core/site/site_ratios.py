"""What a site does to the motion: surface over borehole, and horizontal over vertical."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..model.message import msg
from ..model.record import Record
from ..processing.series import Floats, arrival_index, taper
from ..processing.smoothing import smoothed_amplitude

FREQUENCIES_HZ = np.geomspace(0.1, 25, 300)
FREQUENCIES_HZ.flags.writeable = False
_TAPER_SHARE = 0.05
# A window must hold so many cycles of a frequency for its ratio to be given.
_LEAST_CYCLES = 3
_SHORTEST_S = 2.0
# A first peak is the lowest in frequency that reaches this share of the highest, and this ratio.
_PEAK_SHARE, _LEAST_PEAK = 0.5, 2.0
# On both sides it falls by this factor, which a ripple does not.
_LEAST_FALL = 1.4
# Two sensors of one station start within this of each other in one earthquake.
_SAME_TRIGGER_S = 30.0


@dataclass(frozen=True, eq=False)
class SiteRatio:
    """At `FREQUENCIES_HZ`; NaN outside what the window and the records can give."""

    values: Floats
    start_s: float
    end_s: float


def station_key(record: Record, *, by_depth: bool = False) -> str:
    """The same for every record of one station, or `by_depth` of one of its sensors.

    Made-up records never share a key with real ones.
    """
    station = record.station
    parts = [station.code or station.name or record.name]
    if record.origin != "recorded":
        parts.append(record.origin)
    if by_depth and station.placement != "ground":
        parts.append(f"{station.placement}{round(station.sensor_depth_m or 0)}")
    return "-".join(parts)


def site_name(record: Record) -> str:
    """Its name without the word by which a KiK-net station's surface sensor is told apart."""
    bare = record.name.removesuffix(" surface")
    # Cutting a message makes plain text of it, so the whole name is preferred where it will do.
    return next((name for name in (record.name, record.station.name) if name == bare), bare)


def layer_velocity_m_s(thickness_m: float, first_peak_hz: float) -> float:
    """The shear velocity of one uniform layer with this first peak: Vs = 4Hf."""
    return 4 * thickness_m * first_peak_hz


def borehole_pairs(records: Iterable[Record]) -> list[tuple[Record, Record]]:
    """Each surface record of one station with the deepest that was made below it at the time."""
    usable = [one for one in records if one.h2 is not None]
    below = [one for one in usable if one.station.placement == "borehole"]
    below.sort(key=lambda one: -(one.station.sensor_depth_m or 0))
    pairs = []
    for surface in (one for one in usable if one.station.placement == "ground"):
        if borehole := next((one for one in below if _simultaneous(surface, one)), None):
            pairs.append((surface, borehole))
    return pairs


def _simultaneous(one: Record, other: Record) -> bool:
    if one.start_time and other.start_time:
        return abs((one.start_time - other.start_time).total_seconds()) <= _SAME_TRIGGER_S
    return bool(one.event.id) and one.event.id == other.event.id


def surface_over_borehole(
    surface: Record, borehole: Record, bandwidth_hz: float = 0.4, strong_only: bool = False
) -> SiteRatio:
    """The ratio of √(NS² + EW²), which needs no azimuth for the borehole's sensor."""
    surface.require_unit()
    borehole.require_unit()
    late_s = 0.0
    if surface.start_time and borehole.start_time:
        late_s = (borehole.start_time - surface.start_time).total_seconds()
    start_s, end_s = _window_s(surface, strong_only)
    start_s, end_s = max(start_s, late_s), min(end_s, late_s + borehole.duration_s)
    above = _amplitude(surface, surface.horizontal_pair(), start_s, end_s, bandwidth_hz)
    below = _amplitude(
        borehole, borehole.horizontal_pair(), start_s - late_s, end_s - late_s, bandwidth_hz
    )
    return SiteRatio(_over(above, below), start_s, end_s)


def horizontal_over_vertical(
    record: Record, bandwidth_hz: float = 0.4, strong_only: bool = False
) -> SiteRatio:
    """√((NS² + EW²)/2) over UD."""
    if len(record.components) < 3:
        raise InputError(msg("H/V needs all three components."))
    start_s, end_s = _window_s(record, strong_only)
    across, up = (
        _amplitude(record, rows, start_s, end_s, bandwidth_hz)
        for rows in (record.horizontal_pair(), record.series("ud")[None])
    )
    return SiteRatio(_over(across / np.sqrt(2), up), start_s, end_s)


def _window_s(record: Record, strong_only: bool) -> tuple[float, float]:
    """From the first sample: the whole record, or 5 to 95 % of its horizontals' energy."""
    if not strong_only:
        return 0.0, record.duration_s
    pair = record.horizontal_pair()
    size = np.hypot(*(pair - pair.mean(axis=1, keepdims=True)))
    return arrival_index(size, 0.05) * record.dt_s, arrival_index(size, 0.95) * record.dt_s


def _amplitude(
    record: Record, rows: Floats, start_s: float, end_s: float, bandwidth_hz: float
) -> Floats:
    cut = rows[:, round(start_s / record.dt_s) : max(round(end_s / record.dt_s) + 1, 0)]
    if end_s - start_s < _SHORTEST_S or cut.shape[1] < 16:
        raise InputError(msg("The window is too short for a spectral ratio."))
    if not np.ptp(cut, axis=1).all():
        raise InputError(msg("A component never moves, so there is no ratio."))
    edge = round(_TAPER_SHARE * cut.shape[1])
    cut = (cut - cut.mean(axis=1, keepdims=True)) * taper(cut.shape[1], edge, edge)
    found = smoothed_amplitude(cut, record.dt_s, bandwidth_hz, FREQUENCIES_HZ)
    shortest_s, longest_s = record.usable_periods_s
    longest_s = min(longest_s or np.inf, (end_s - start_s) / _LEAST_CYCLES)
    sound = (FREQUENCIES_HZ * longest_s >= 1) & (FREQUENCIES_HZ * shortest_s <= 1)
    return np.where(sound, found, np.nan)


def _over(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.full_like(above, np.nan), where=(below > 0) & (above > 0))


@dataclass(frozen=True, eq=False)
class MeanRatio:
    """The geometric mean over events, and the factor of one standard deviation; NaN with one."""

    values: Floats
    spread: Floats

    @property
    def first_peak(self) -> int | None:
        """The index of the lowest clear peak, which for one layer lies at Vs/4H."""
        values = np.nan_to_num(self.values, nan=np.inf)  # so that an edge is no fall
        least = max(_PEAK_SHARE * values.max(where=np.isfinite(values), initial=0), _LEAST_PEAK)
        for index in np.flatnonzero((values >= least) & np.isfinite(values)).tolist():
            if _falls_away(values[index:]) and _falls_away(values[index::-1]):
                return index
        return None


def _falls_away(values: Floats) -> bool:
    """Whether a curve drops clearly below its first value before it rises above it."""
    beyond = np.flatnonzero((values > values[0]) | (values <= values[0] / _LEAST_FALL))
    return bool(beyond.size) and values[beyond[0]] < values[0]


def mean_ratio(ratios: Sequence[SiteRatio]) -> MeanRatio:
    """At each frequency, over the events that reach it."""
    logs = np.ma.masked_invalid(np.log([one.values for one in ratios]))
    deviation = np.ma.sqrt(((logs - logs.mean(axis=0)) ** 2).sum(axis=0) / (logs.count(axis=0) - 1))
    return MeanRatio(np.exp(logs.mean(axis=0).filled(np.nan)), np.exp(deviation.filled(np.nan)))
