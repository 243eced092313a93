"""An array: sensors with their places, and events recorded on one clock."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..digest import Digested
from ..direction import zero_azimuth_deg
from ..errors import InputError
from ..geo import geodesy
from ..io.assemble import shifted
from ..io.source import plain
from ..io.tables import Table
from ..model.record import Record
from ..processing.series import Floats, along, arrival_index

COMPONENTS = ("radial", "transverse", "vertical")
S_WINDOW_S, P_WINDOW_S = 10.0, 7.5
# Sensors whose depths round to the same multiple of this lie in one plane.
_PLANE_M = 0.5


@dataclass(frozen=True)
class Sensor:
    name: str
    east_m: float
    north_m: float
    depth_m: float = 0.0
    latitude_deg: float | None = None
    longitude_deg: float | None = None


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
    def duration_s(self) -> float:
        return next(iter(self.motions.values())).shape[1] * self.dt_s

    @property
    def depths_m(self) -> list[float]:
        return sorted({sensor.depth_m for sensor in self.sensors})

    def component_name(self, component: str) -> str:
        unrotated = {"radial": "North", "transverse": "East"}
        known = self.radial_azimuth_deg is not None
        return component.capitalize() if known else unrotated.get(component, "Vertical")

    def positions_m(self) -> Floats:
        """A row a sensor: its distance along the radial direction, and across it."""
        north_east = np.array([(sensor.north_m, sensor.east_m) for sensor in self.sensors]).T
        azimuth = self.radial_azimuth_deg or 0.0
        return np.column_stack([along(north_east, azimuth), along(north_east, azimuth + 90)])

    def motion_at(self, component: str, depth_m: float) -> Floats:
        """That of the first sensor at a depth that moves."""
        rows = zip(self.sensors, self.motions[component], strict=True)
        return next(row for sensor, row in rows if sensor.depth_m == depth_m and np.ptp(row) > 0)

    def cut(self, component: str, window: Window) -> Floats:
        """A window of every sensor, moved back if it would run past the end."""
        rows = self.motions[component]
        count = min(round(window.duration_s / self.dt_s), rows.shape[1])
        first = min(max(round(window.start_s / self.dt_s), 0), rows.shape[1] - count)
        return rows[:, first : first + count]

    def propose_window(self, component: str) -> Window:
        """The strongest 10 s of the horizontals, or 7.5 s from the vertical's onset before them."""
        horizontals = [name for name in COMPONENTS[:2] if name in self.motions]
        power = self._power(horizontals or [component])
        count = min(round(S_WINDOW_S / self.dt_s), power.size)
        energy = np.cumsum(np.append(0, power))
        s_start_s = float((energy[count:] - energy[:-count]).argmax() * self.dt_s)
        if component != "vertical":
            return Window(round(s_start_s, 1), S_WINDOW_S)
        before = np.sqrt(self._power([component])[: round(s_start_s / self.dt_s) + count // 4])
        onset_s = arrival_index(before, 0.02) * self.dt_s
        # Steady noise has no onset; there the vertical keeps close to the horizontals.
        return Window(round(onset_s if s_start_s - onset_s < 60 else s_start_s, 1), P_WINDOW_S)

    def _power(self, components: list[str]) -> Floats:
        rows = np.nan_to_num(np.concatenate([self.motions[name] for name in components]))
        return ((rows - rows.mean(axis=1, keepdims=True)) ** 2).sum(axis=0)


def read_layout(
    table: Table,
    name: int | None,
    first: int | None,
    second: int | None,
    depth: int | None,
    geographic: bool,
) -> tuple[Sensor, ...]:
    """`first` and `second` are the columns of x (east) and y in m, or of longitude and latitude."""
    if name is None or first is None or second is None:
        raise InputError(
            "Choose the layout's columns of sensor names and of their two coordinates."
        )
    x, y, names = table.numbers(first), table.numbers(second), table.text(name)
    depths = np.abs(np.nan_to_num(table.numbers(depth)))
    if (unplaced := np.isnan(x + y)).any():
        raise InputError(f"The layout gives no position for {names[unplaced.argmax()]}.")
    depths = (depths / _PLANE_M).round() * _PLANE_M
    if not geographic:
        return tuple(map(Sensor, names, x.tolist(), y.tolist(), depths.tolist()))
    for latitude, longitude in zip(y, x, strict=True):
        geodesy.check_position(latitude, longitude)
    distance_km, azimuth_deg = geodesy.distance_azimuth(y[0], x[0], y, x)
    east, north = (
        1000
        * distance_km
        * np.array([np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))])
    )
    return tuple(
        map(Sensor, names, east.tolist(), north.tolist(), depths.tolist(), y.tolist(), x.tolist())
    )


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", plain(name)).upper()


def match_events(
    records: Sequence[Record], layout: Sequence[Sensor]
) -> list[list[tuple[Sensor, Record]]]:
    """Records that the layout names, in sets that were recorded together."""
    by_name: dict[str, list[Sensor]] = {}
    for sensor in layout:
        by_name.setdefault(_key(sensor.name), []).append(sensor)
    events: list[list[tuple[Sensor, Record]]] = []
    for record in records:
        code = record.station.code
        names = (
            record.name,
            code,
            code.rpartition(".")[2],
            record.station.name,
            re.split(r"[_ ]", record.name)[0],
        )
        candidates = next(
            (by_name[key] for key in map(_key, names) if key and key in by_name), None
        )
        if not candidates:
            continue
        # A borehole may be listed once for each of its depths.
        depth_m = record.station.sensor_depth_m or 0
        sensor = min(candidates, key=lambda candidate: abs(candidate.depth_m - depth_m))
        if len(candidates) == 1 and not sensor.depth_m:
            sensor = replace(sensor, depth_m=round(depth_m / _PLANE_M) * _PLANE_M)
        for event in events:
            if _together(record, event[0][1]) and sensor not in (other for other, _ in event):
                event.append((sensor, record))
                break
        else:
            events.append([(sensor, record)])
    if not (events := [event for event in events if len(event) > 1]):
        listed = ", ".join(sensor.name for sensor in layout[:3])
        raise InputError(
            f"No two simultaneous records in the library carry this layout's names ({listed}, …). "
            "Load them on the Records page."
        )
    return events


def _together(record: Record, other: Record) -> bool:
    if record.start_time and other.start_time:
        delay_s = (record.start_time - other.start_time).total_seconds()
        return -record.duration_s < delay_s < other.duration_s
    return record.event.label == other.event.label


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
            f"{most} sensors in one plane is over the limit of {limits.PLANE_SENSORS}."
        )
    notes = []
    dt_s = max(record.dt_s for record in records)
    clocks = [record.start_time for record in records if record.start_time]
    if len(clocks) == len(records):
        starts_s = np.array([(clock - clocks[0]).total_seconds() for clock in clocks])
    else:
        starts_s = np.array([record.offset_s for record in records])
        notes.append("Some records have no clock time, so their own time axes are taken to agree.")
    end_s = min(start + record.duration_s for start, record in zip(starts_s, records, strict=True))
    count = int((end_s - starts_s.max()) / dt_s + 0.01)
    if count < 16:
        raise InputError("The records of this event share no span of time.")
    azimuth_deg = _radial_azimuth_deg(members)
    if azimuth_deg is None:
        notes.append(
            "The source or the array's position is unknown, so north and east are not rotated."
        )
    motions = {name: np.full((len(records), count), np.nan) for name in COMPONENTS}
    for index, record in enumerate(records):
        rows = {"vertical": record.series("ud")} if record.ud else {}
        try:
            pair, turn_deg = (
                record.horizontal_pair(),
                (azimuth_deg or 0.0) - zero_azimuth_deg(record),
            )
            rows |= {"radial": along(pair, turn_deg), "transverse": along(pair, turn_deg + 90)}
        except InputError:
            # A lone horizontal cannot be rotated, but serves where nothing else is either.
            if record.h1 and not record.h2 and azimuth_deg is None:
                rows["transverse" if record.h1.azimuth_deg == 90 else "radial"] = record.series(
                    "h1"
                )
        for name, row in rows.items():
            motions[name][index] = _on_grid(
                row, record.dt_s, starts_s.max() - starts_s[index], dt_s, count
            )
    motions = {name: rows for name, rows in motions.items() if np.isfinite(rows[:, 0]).sum() > 1}
    if not motions:
        raise InputError("No two sensors of this event share a component.")
    calibrated = all(record.calibrated for record in records)
    return ArrayEvent(
        event_name(members), dt_s, tuple(sensors), motions, azimuth_deg, calibrated, tuple(notes)
    )


def _on_grid(series: Floats, own_dt_s: float, skip_s: float, dt_s: float, count: int) -> Floats:
    skip = skip_s / own_dt_s
    series = shifted(series, round(skip) - skip)[round(skip) :]
    if abs(own_dt_s / dt_s - 1) > 1e-6:
        from scipy.signal import resample_poly  # slow to import, and seldom needed

        series = resample_poly(series, round(1000 / dt_s), round(1000 / own_dt_s), padtype="line")
    return np.pad(series[:count], (0, max(count - series.size, 0)), mode="edge")


def _radial_azimuth_deg(members: Sequence[tuple[Sensor, Record]]) -> float | None:
    """The direction, at the array, that leads away from the source."""
    places = [
        (one.latitude_deg, one.longitude_deg)
        for sensor, record in members
        for one in (sensor, record.station)
    ]
    sources = [(record.event.latitude_deg, record.event.longitude_deg) for _, record in members]
    ends = [next((place for place in side if None not in place), ()) for side in (places, sources)]
    known = [value for end in ends for value in end if value is not None]
    return float(geodesy.distance_azimuth(*known)[1][0] + 180) % 360 if len(known) == 4 else None
