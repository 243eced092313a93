"""An event as an array recorded it, on one clock and turned towards the source."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from .. import limits
from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..io.assemble import shifted
from ..measures.direction import zero_azimuth_deg
from ..model.message import msg
from ..model.record import Record
from ..processing.series import Floats, along
from .layout import Sensor, sensor_names

COMPONENTS = ("radial", "transverse", "vertical")
COMPONENT_NAMES = {
    "radial": msg("Radial"),
    "transverse": msg("Transverse"),
    "vertical": msg("Vertical"),
}
_UNROTATED = {"radial": msg("North"), "transverse": msg("East")}


@dataclass(frozen=True)
class Window:
    start_s: float
    duration_s: float


@dataclass(frozen=True, eq=False)
class ArrayEvent(Digested):
    """`motions` has a row a sensor for each component, all NaN where a sensor lacks it.

    `radial_azimuth_deg` is None where the source is unknown: north and east then stand in for
    radial and transverse.
    """

    name: str
    dt_s: float
    sensors: tuple[Sensor, ...]
    motions: Mapping[str, Floats]
    radial_azimuth_deg: float | None
    calibrated: bool = True
    notes: tuple[str, ...] = ()

    @property
    def samples(self) -> int:
        return next(iter(self.motions.values())).shape[1]

    @property
    def duration_s(self) -> float:
        return self.samples * self.dt_s

    @property
    def depths_m(self) -> list[float]:
        return sorted({sensor.depth_m for sensor in self.sensors})

    def component_name(self, component: str) -> str:
        is_rotated = self.radial_azimuth_deg is not None
        return (COMPONENT_NAMES if is_rotated else COMPONENT_NAMES | _UNROTATED)[component]

    def positions_m(self) -> Floats:
        """A row a sensor: its distance along the radial direction, and across it."""
        north_east = np.array([(sensor.north_m, sensor.east_m) for sensor in self.sensors]).T
        azimuth = self.radial_azimuth_deg or 0.0
        return np.column_stack([along(north_east, azimuth), along(north_east, azimuth + 90)])

    def motion_at(self, component: str, depth_m: float) -> tuple[str, Floats]:
        """The name and the motion of the first sensor at a depth that moves."""
        rows = zip(self.sensors, self.motions[component], strict=True)
        return next(
            (sensor.name, row)
            for sensor, row in rows
            if sensor.depth_m == depth_m and np.ptp(row) > 0
        )

    def span(self, window: Window) -> tuple[int, int]:
        """A window's first sample and its number of samples."""
        first, count = round(window.start_s / self.dt_s), round(window.duration_s / self.dt_s)
        # A record of n samples is commonly said to last n steps, and the shared span is n − 1.
        if not 0 <= first < first + count <= self.samples + 2:
            raise InputError(
                msg(
                    "The window, {start:g} to {end:g} s, is not inside the {length:.6g} s that "
                    "these records share. Move it or shorten it.",
                    start=window.start_s,
                    end=window.start_s + window.duration_s,
                    length=self.duration_s,
                )
            )
        return first, min(count, self.samples - first)

    def cut(self, component: str, window: Window) -> Floats:
        first, count = self.span(window)
        return self.motions[component][:, first : first + count]


def event_name(members: Sequence[tuple[Sensor, Record]]) -> str:
    first = members[0][1]
    return first.event.label or (
        f"{first.start_time:%Y-%m-%d %H:%M}" if first.start_time else first.name
    )


def build_event(members: Sequence[tuple[Sensor, Record]]) -> ArrayEvent:
    """The span that all the records share, at the coarsest step, rotated if the source is known."""
    sensors, records = [sensor for sensor, _ in members], [record for _, record in members]
    if (most := max(Counter(sensor.depth_m for sensor in sensors).values())) > limits.PLANE_SENSORS:
        raise InputError(
            msg(
                "{count} sensors in one plane is over the limit of {limit}.",
                count=most,
                limit=limits.PLANE_SENSORS,
            )
        )
    dt_s = max(record.dt_s for record in records)
    skips_s, count, notes = _shared_span(records, dt_s)
    azimuth_deg = _radial_azimuth_deg(members)
    if azimuth_deg is None:
        notes.append(
            msg("The source or the array's position is unknown, so north and east are not rotated.")
        )
    if unoriented := [
        sensor.name for sensor, record in members if record.h1 and not record.is_oriented
    ]:
        notes.append(
            msg(
                "The first horizontal is taken to point north at {names}, where its azimuth is "
                "unknown.",
                names=sensor_names(unoriented),
            )
        )
    motions = {name: np.full((len(records), count), np.nan) for name in COMPONENTS}
    for index, record in enumerate(records):
        for name, row in _components(record, azimuth_deg).items():
            motions[name][index] = _on_grid(row, record.dt_s, skips_s[index], dt_s, count)
    motions = {name: rows for name, rows in motions.items() if np.isfinite(rows[:, 0]).sum() > 1}
    if not motions:
        raise InputError(msg("No two sensors of this event share a component."))
    calibrated = all(record.calibrated for record in records)
    return ArrayEvent(
        event_name(members), dt_s, tuple(sensors), motions, azimuth_deg, calibrated, tuple(notes)
    )


def _shared_span(records: Sequence[Record], dt_s: float) -> tuple[Floats, int, list[str]]:
    """How much of each record comes before the span, its samples, and what was assumed or cut."""
    notes: list[str] = []
    clocks = [record.start_time for record in records if record.start_time]
    if len(clocks) == len(records):
        starts_s = np.array([(clock - clocks[0]).total_seconds() for clock in clocks])
    else:
        starts_s = np.array([record.offset_s for record in records])
        notes.append(
            msg("Some records have no clock time, so their own time axes are taken to agree.")
        )
    lengths_s = np.array([record.duration_s for record in records])
    count = int(((starts_s + lengths_s).min() - starts_s.max()) / dt_s + 0.01)
    if count < 16:
        raise InputError(msg("The records of this event share no span of time."))
    if count * dt_s < 0.9 * lengths_s.max():
        notes.append(
            msg(
                "The records are cut to the {shared:.4g} s that they share, of up to "
                "{longest:.4g} s.",
                shared=count * dt_s,
                longest=lengths_s.max(),
            )
        )
    if min(record.dt_s for record in records) < dt_s * (1 - 1e-6):
        notes.append(msg("Faster records are resampled to {rate:g} Hz.", rate=1 / dt_s))
    return starts_s.max() - starts_s, count, notes


def _components(record: Record, radial_azimuth_deg: float | None) -> dict[str, Floats]:
    rows = {"vertical": record.series("ud")} if record.ud else {}
    try:
        pair = record.horizontal_pair()
    except InputError:
        # A lone horizontal cannot be rotated, but serves as it is if nothing else is either.
        if record.h1 and not record.h2 and radial_azimuth_deg is None:
            quarters, off_axis_deg = divmod(round(zero_azimuth_deg(record)), 90)
            if not off_axis_deg:
                rows[COMPONENTS[quarters % 2]] = record.series("h1") * (
                    1 if quarters % 4 < 2 else -1
                )
        return rows
    turn_deg = (radial_azimuth_deg or 0.0) - zero_azimuth_deg(record)
    return rows | {"radial": along(pair, turn_deg), "transverse": along(pair, turn_deg + 90)}


def _on_grid(series: Floats, own_dt_s: float, skip_s: float, dt_s: float, count: int) -> Floats:
    skip = skip_s / own_dt_s
    series = shifted(series, round(skip) - skip)[round(skip) :]
    if abs(own_dt_s / dt_s - 1) > 1e-6:
        series = scipy.signal.resample_poly(
            series, round(1000 / dt_s), round(1000 / own_dt_s), padtype="line"
        )
    return np.pad(series[:count], (0, max(count - series.size, 0)), mode="edge")


def _radial_azimuth_deg(members: Sequence[tuple[Sensor, Record]]) -> float | None:
    """The direction, at the array, that leads away from the source."""
    places = [
        (site.latitude_deg, site.longitude_deg)
        for sensor, record in members
        for site in (sensor, record.station)
    ]
    sources = [(record.event.latitude_deg, record.event.longitude_deg) for _, record in members]
    ends = [next((place for place in side if None not in place), ()) for side in (places, sources)]
    known = [value for end in ends for value in end if value is not None]
    return float(geodesy.distance_azimuth(*known)[1][0] + 180) % 360 if len(known) == 4 else None
