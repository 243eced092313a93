"""What a site does to the motion: surface over borehole, and horizontal over vertical."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..correction.corners import LEAST_RATIO, noise_samples
from ..errors import InputError
from ..measures.pooling import without_copies
from ..model.making import as_records
from ..model.message import SEMICOLON, listed, msg, plural
from ..model.record import Record
from ..processing.arguments import check_number
from ..processing.intensity import significant_span
from ..processing.series import Floats, along, taper
from ..processing.smoothing import smoothed_amplitude

FREQUENCIES_HZ = np.geomspace(0.1, 25, 300)
FREQUENCIES_HZ.flags.writeable = False
_TAPER_SHARE = 0.05
# A window must hold so many cycles of a frequency for its ratio to be given.
_LEAST_CYCLES = 3
_SHORTEST_S = 2.0
# A clear peak reaches this ratio, and falls by this factor on both sides, which a ripple does not.
_LEAST_PEAK, _LEAST_FALL = 2.0, 1.4
# At a third of its fundamental a layer amplifies by 1.15. A second mode has the first one there.
_MOST_AT_A_THIRD = 1.5
# From peat to hard rock.
_PLAUSIBLE_VS_M_S = (50.0, 3000.0)
# Two sensors of one station start within this of each other in one earthquake.
_SAME_TRIGGER_S = 30.0
_MOST_REFUSALS = 3

# A record, and for the ratio to a borehole the one below it.
Sensors = tuple[Record, ...]


@dataclass(frozen=True, eq=False)
class SiteRatio:
    """A station's spectral ratio. It is NaN at frequencies that no record can give.

    `curves` has each earthquake's own, by its place in the list of records. `depth_m` is the
    distance between the two sensors, where it is known.
    """

    curves: Mapping[int, Floats]
    depth_m: float | None = None
    warnings: tuple[str, ...] = ()
    frequencies_hz: Floats = field(default_factory=lambda: FREQUENCIES_HZ)

    @cached_property
    def _logs(self) -> np.ma.MaskedArray:
        return np.ma.MaskedArray(np.ma.masked_invalid(np.log([*self.curves.values()])))

    @cached_property
    def values(self) -> Floats:
        """The geometric mean over the earthquakes that reach each frequency."""
        return np.exp(self._logs.mean(axis=0).filled(np.nan))

    @cached_property
    def spread(self) -> Floats:
        """The factor of one standard deviation; NaN with one earthquake."""
        squares = ((self._logs - self._logs.mean(axis=0)) ** 2).sum(axis=0)
        return np.exp(np.ma.sqrt(squares / (self._logs.count(axis=0) - 1)).filled(np.nan))

    @cached_property
    def peak_index(self) -> int | None:
        """Where the clear peak of lowest frequency lies in `values`."""
        values = np.nan_to_num(self.values, nan=np.inf)  # so that an edge is no fall
        for index in np.flatnonzero(self.values >= _LEAST_PEAK).tolist():
            if _falls_away(values[index:]) and _falls_away(values[index::-1]):
                return index
        return None

    @property
    def peak_hz(self) -> float | None:
        return None if self.peak_index is None else float(self.frequencies_hz[self.peak_index])

    @property
    def vs_m_s(self) -> float | None:
        """Vs = 4Hf of one uniform layer, if the peak can be that layer's fundamental."""
        if self.peak_hz is None or not self.depth_m:
            return None
        below = self.values[self.frequencies_hz <= self.peak_hz / 3]
        if not (below.size and below[-1] < _MOST_AT_A_THIRD) or (below >= _LEAST_PEAK).any():
            return None
        vs_m_s, (low, high) = 4 * self.depth_m * self.peak_hz, _PLAUSIBLE_VS_M_S
        return vs_m_s if low <= vs_m_s <= high else None


def _falls_away(values: Floats) -> bool:
    """Whether a curve drops clearly below its first value before it rises above it."""
    beyond = np.flatnonzero((values > values[0]) | (values <= values[0] / _LEAST_FALL))
    return bool(beyond.size) and values[beyond[0]] < values[0]


def site_ratio(
    surface: Record | Sequence[Record],
    borehole: Record | Sequence[Record] | None = None,
    *,
    bandwidth_hz: float = 0.4,
    strong_only: bool = False,
) -> SiteRatio:
    """Surface over borehole, or without a borehole H/V, as a ratio of Fourier amplitudes.

    Only frequencies at which both amplitudes are three times the noise before the event are used.

    Args:
        surface: A record as it was loaded, or one station's records of several earthquakes.
        borehole: The record made below each at the same time. Its azimuth does not matter.
        bandwidth_hz: Of the Parzen window that smooths the amplitudes.
        strong_only: Whether to use only the time from 5 to 95 % of the surface's energy.

    Returns:
        `.values` at `.frequencies_hz`, the geometric mean with its `.spread`; `.peak_hz`, the
        lowest clear peak; `.vs_m_s` of one layer down to the sensor; and `.warnings`. The peak
        and Vs are None where the records do not show them.

    >>> from ..model.making import make_record
    >>> up = np.random.default_rng(0).standard_normal(3000)
    >>> float(site_ratio(make_record(0.01, 3 * up, 3 * up, up)).values[150].round(6))
    3.0
    """
    check_number("bandwidth_hz", bandwidth_hz, 0.01, 10)
    surfaces = as_records(surface)
    boreholes = (None,) * len(surfaces) if borehole is None else as_records(borehole)
    if len(boreholes) != len(surfaces):
        raise InputError(msg("each surface record needs one borehole record"))
    curves, depths_m, refusals, untested = {}, set(), [], 0
    for place, (above, below) in enumerate(zip(surfaces, boreholes, strict=True)):
        try:
            curves[place], is_tested = _curve(above, below, bandwidth_hz, strong_only)
        except InputError as error:
            refusals.append(msg("{name} ({detail})", name=above.title, detail=str(error)))
            continue
        untested += not is_tested
        depth_m = below.station.sensor_depth_m if below else None
        depths_m.add(depth_m and depth_m - (above.station.sensor_depth_m or 0))
    warnings: list[str] = []
    if refusals:
        reasons = listed(refusals, _MOST_REFUSALS, SEMICOLON)
        warnings.append(msg("Left out: {reasons}.", reasons=reasons))
    if not curves:
        raise InputError(warnings[0])
    if untested:
        warnings.append(
            plural(
                "{count} event has no noise recorded before it, so its ratio may be that of noise.",
                "{count:,} events have no noise recorded before them, so their ratios may be those "
                "of noise.",
                untested,
            )
        )
    return SiteRatio(curves, depths_m.pop() if len(depths_m) == 1 else None, tuple(warnings))


def _curve(
    surface: Record, borehole: Record | None, bandwidth_hz: float, strong_only: bool
) -> tuple[Floats, bool]:
    """One earthquake's ratio, and whether both of its amplitudes were tested against noise."""
    if borehole is None and len(surface.components) < 3:
        raise InputError(msg("H/V needs all three components."))
    upper, start_s, end_s, late_s = surface.horizontal_pair(), 0.0, surface.duration_s, 0.0
    if strong_only:
        stronger = upper[upper.var(axis=1).argmax()]
        start_s, end_s = (k * surface.dt_s for k in significant_span(stronger - stronger.mean()))
    if borehole is None:
        upper, lower = upper / np.sqrt(2), surface.series("ud")[None]
    else:
        surface.require_unit()
        borehole.require_unit()
        lower = borehole.horizontal_pair()
        if surface.start_time and borehole.start_time:
            late_s = (borehole.start_time - surface.start_time).total_seconds()
        start_s, end_s = max(start_s, late_s), min(end_s, late_s + borehole.duration_s)
    above, first_tested = _amplitude(surface, upper, start_s, end_s, bandwidth_hz)
    below, second_tested = _amplitude(
        borehole or surface, lower, start_s - late_s, end_s - late_s, bandwidth_hz
    )
    if np.isnan(ratio := above / below).all():
        raise InputError(msg("The signal is nowhere {ratio:g} times the noise.", ratio=LEAST_RATIO))
    return ratio, first_tested and second_tested


def _amplitude(
    record: Record, rows: Floats, start_s: float, end_s: float, bandwidth_hz: float
) -> tuple[Floats, bool]:
    """The smoothed amplitude, NaN where it is not usable, and whether there was noise to test."""
    dt_s = record.dt_s

    def smoothed(part: Floats) -> Floats:
        edge = round(_TAPER_SHARE * part.shape[1])
        part = (part - part.mean(axis=1, keepdims=True)) * taper(part.shape[1], edge, edge)
        return smoothed_amplitude(part, dt_s, bandwidth_hz, FREQUENCIES_HZ)

    cut = rows[:, round(start_s / dt_s) : max(round(end_s / dt_s) + 1, 0)]
    if end_s - start_s < _SHORTEST_S or cut.shape[1] < 16:
        raise InputError(msg("The window is too short for a spectral ratio."))
    if not np.ptp(cut, axis=1).all():
        raise InputError(msg("A component never moves, so there is no ratio."))
    signal, floor = smoothed(cut), np.zeros(FREQUENCIES_HZ.size)
    # From all components, since the P waves may show on the vertical alone.
    if quiet := noise_samples(np.array([*map(record.series, record.components)]), dt_s):
        # Steady noise grows with the root of the window's length.
        floor = LEAST_RATIO * smoothed(rows[:, :quiet]) * np.sqrt(cut.shape[1] / quiet)
    usable = record.is_usable(1 / FREQUENCIES_HZ) & (signal > floor)
    usable &= FREQUENCIES_HZ * (end_s - start_s) >= _LEAST_CYCLES
    return np.where(usable, signal, np.nan), bool(quiet)


def by_station(records: Sequence[Record], *, boreholes: bool) -> dict[str, list[Sensors]]:
    """What each station offers for a ratio: surface and borehole pairs, or records for H/V."""
    stations: dict[str, list[Record]] = {}
    for record in without_copies(records):
        stations.setdefault(_station_key(record, by_depth=not boreholes), []).append(record)
    offered: dict[str, list[Sensors]] = {
        key: [*borehole_pairs(members)]
        if boreholes
        else [(record,) for record in members if len(record.components) == 3]
        for key, members in stations.items()
    }
    return {key: sensors for key, sensors in offered.items() if sensors}


def _station_key(record: Record, *, by_depth: bool) -> str:
    """The same for all records of a station, or of one sensor. Simulated ones are kept apart."""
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


def borehole_pairs(records: Iterable[Record]) -> list[tuple[Record, Record]]:
    """Each surface record of one station with the deepest that was made below it at the time."""
    usable = [record for record in records if record.h2 is not None]
    below = [record for record in usable if record.station.placement == "borehole"]
    below.sort(key=lambda record: -(record.station.sensor_depth_m or 0))
    pairs = []
    for surface in (record for record in usable if record.station.placement == "ground"):
        if borehole := next((record for record in below if _simultaneous(surface, record)), None):
            pairs.append((surface, borehole))
    return pairs


def surface_above(borehole: Record, records: Iterable[Record]) -> Record | None:
    """The record that was made at the surface of its station at the same time, if there is one."""
    key = _station_key(borehole, by_depth=False)
    above = [
        record
        for record in records
        if record.station.placement == "ground" and _station_key(record, by_depth=False) == key
    ]
    return next((surface for surface, _ in borehole_pairs([*above, borehole])), None)


def on_the_axes_of(borehole: Record, surface: Record, count: int) -> Floats:
    """The surface's horizontals along the borehole's axes, at so many of its sample times."""
    first_deg, other_deg = (record.components["h1"].azimuth_deg for record in (borehole, surface))
    turn_deg = 0 if first_deg is None or other_deg is None else first_deg - other_deg
    times_s = borehole.offset_s + np.arange(count) * borehole.dt_s
    if borehole.start_time and surface.start_time:
        times_s += (borehole.start_time - surface.start_time).total_seconds()
    rows = (along(surface.horizontal_pair(), turn_deg + across) for across in (0, 90))
    return np.array([np.interp(times_s, surface.times_s, row, 0, 0) for row in rows])


def _simultaneous(first: Record, other: Record) -> bool:
    if first.start_time and other.start_time:
        return abs((first.start_time - other.start_time).total_seconds()) <= _SAME_TRIGGER_S
    return bool(first.event.id) and first.event.id == other.event.id
