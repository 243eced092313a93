"""Where an array's sensors stand, from a table or from their records."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from scipy.spatial import KDTree

from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..io.source import plain
from ..io.tables import Table
from ..model.message import listed, msg
from ..model.record import Record
from ..processing.series import Floats
from ..units import LENGTH, in_heading
from .model import FARTHEST_M

Vertical: TypeAlias = Literal["depth", "elevation"]

# Sensors this close in plan share a borehole.
SAME_HOLE_M = 1.0
# Sensors whose depths round to the same multiple of this lie in one plane.
_PLANE_M = 0.5
# No array is narrower than this in metres, or wider in degrees.
_LEAST_SPAN = 0.5
_MOST_NAMES = 12


@dataclass(frozen=True)
class Sensor:
    name: str
    east_m: float
    north_m: float
    depth_m: float = 0.0
    latitude_deg: float | None = None
    longitude_deg: float | None = None


@dataclass(frozen=True, eq=False)
class ArrayLayout(Digested):
    """An array's sensors. `notes` say what was assumed in reading their positions."""

    sensors: tuple[Sensor, ...]
    notes: tuple[str, ...] = ()


def sensor_names(names: Sequence[str]) -> str:
    return listed(list(dict.fromkeys(names)), _MOST_NAMES)


def degrees_under_x_and_y(table: Table) -> tuple[int, int] | None:
    """The columns of longitude and latitude, if that is what those headed x and y must hold."""
    columns = table.find("x"), table.find("y")
    if columns[0] is None or columns[1] is None:
        return None
    x, y = (values[np.isfinite(values)] for values in map(table.numbers, columns))
    if not (x.size and y.size) or not 0 < max(np.ptp(x), np.ptp(y)) < _LEAST_SPAN:
        return None
    sizes = np.abs(x).max(), np.abs(y).max()
    if not 1 < max(sizes) <= 360 or min(sizes) > 90:
        return None
    # Japanese surveys call north X.
    return (columns[1], columns[0]) if sizes[1] > 90 else (columns[0], columns[1])


def stated_vertical(table: Table, column: int) -> Vertical | None:
    """What a vertical column's heading says it is. A bare z does not say."""
    heading = plain(table.headings[column]).lower()
    if re.search("elev|height|alt|標高|高さ", heading):
        return "elevation"
    is_depth = re.search("depth|深", heading) or not np.nan_to_num(table.numbers(column)).any()
    return "depth" if is_depth else None


def is_geographic(table: Table) -> bool:
    """Whether a layout's positions seem to be in degrees."""
    return bool(degrees_under_x_and_y(table)) or (not table.has("x", "y") and table.has("latitude"))


def guessed_columns(table: Table, geographic: bool) -> dict[str, int | None]:
    """By role, the columns of a layout's names, its two coordinates and its depths."""
    place = ("longitude", "latitude") if geographic else ("x", "y")
    columns = {role: table.find(role) for role in ("name", *place, "sensor_depth")}
    if geographic and (degrees := degrees_under_x_and_y(table)):
        columns |= zip(place, degrees, strict=True)
    return columns


def layout_by_headings(table: Table) -> ArrayLayout:
    """The layout in a table whose headings leave nothing to ask."""
    geographic = is_geographic(table)
    name, first, second, third = guessed_columns(table, geographic).values()
    vertical = "depth" if third is None else stated_vertical(table, third)
    if None in (name, first, second, vertical):
        raise InputError(
            msg(
                "the layout needs columns headed name, x and y or latitude and longitude, and for "
                "boreholes depth or elevation; it has {headings}",
                headings=sensor_names(table.headings),
            )
        )
    return read_layout(table, name, first, second, third, geographic, vertical)


def read_layout(
    table: Table,
    name: int | None,
    first: int | None,
    second: int | None,
    third: int | None,
    geographic: bool,
    vertical: Vertical | None = "depth",
) -> ArrayLayout:
    """`first` and `second` are the columns of x (east) and y, or of longitude and latitude.

    `vertical` says what the `third` column holds.
    """
    if name is None or first is None or second is None:
        raise InputError(
            msg("Choose the layout's columns of sensor names and of their two coordinates.")
        )
    names = table.text(name)
    if geographic:
        y, x = table.positions(second, first)
    else:
        x, y = _metres(table, first), _metres(table, second)
    if (unplaced := np.isnan(x + y)).any():
        raise InputError(
            msg(
                "The layout gives no position for {names}.",
                names=sensor_names(names[unplaced].tolist()),
            )
        )
    if geographic:
        sensors = _from_degrees(names.tolist(), y, x)
        note = msg(
            "“{first}” is taken as longitude and “{second}” as latitude, in degrees.",
            first=table.headings[first],
            second=table.headings[second],
        )
        notes: list[str] = [] if first == table.find("longitude") else [note]
    elif 0 < (span_m := max(np.ptp(x), np.ptp(y))) < _LEAST_SPAN:
        raise InputError(
            msg(
                "In metres the layout would be only {span:.2g} m across. If it is in degrees, "
                "turn on “Latitude and longitude”; otherwise put its unit in the headings.",
                span=span_m,
            )
        )
    else:
        sensors, notes = list(map(Sensor, names, x.tolist(), y.tolist())), []
    if third is not None:
        depths_m, remarks = _depths_m(table, third, vertical, sensors)
        sensors = [
            at_depth(sensor, z) for sensor, z in zip(sensors, depths_m.tolist(), strict=True)
        ]
        notes += remarks
    counts = Counter((name_key(sensor.name), sensor.depth_m) for sensor in dict.fromkeys(sensors))
    if twice := [
        sensor.name for sensor in sensors if counts[name_key(sensor.name), sensor.depth_m] > 1
    ]:
        raise InputError(msg("The layout puts {names} in two places.", names=sensor_names(twice)))
    return ArrayLayout(tuple(dict.fromkeys(sensors)), tuple(notes))


def _metres(table: Table, column: int) -> Floats:
    return table.numbers(column) * (LENGTH.get(in_heading(table.headings[column]) or "", 100) / 100)


def at_depth(sensor: Sensor, depth_m: float) -> Sensor:
    return replace(sensor, depth_m=round(depth_m / _PLANE_M) * _PLANE_M)


def _depths_m(
    table: Table, column: int, vertical: Vertical | None, sensors: Sequence[Sensor]
) -> tuple[Floats, list[str]]:
    heading, values = table.headings[column], _metres(table, column)
    blank, known = np.isnan(values), np.nan_to_num(values)
    if vertical is None:
        raise InputError(
            msg(
                "Say in the sidebar whether the layout's “{column}” holds depths or elevations.",
                column=heading,
            )
        )
    notes: list[str] = []
    if blank.any() and not blank.all():
        names = sensor_names([sensors[k].name for k in np.flatnonzero(blank).tolist()])
        notes.append(msg("The layout gives no depth for {names}: it is taken as 0 m.", names=names))
    if vertical == "elevation":
        plan = KDTree([(sensor.east_m, sensor.north_m) for sensor in sensors])
        holes = plan.query_ball_point(plan.data, SAME_HOLE_M)
        tops = np.array([np.fmax.reduce(values[hole]) for hole in holes])
        notes.append(
            msg(
                "“{column}” is taken as elevation, with the top sensor of each hole on the ground.",
                column=heading,
            )
        )
        return np.nan_to_num(tops - values), notes
    if known.min() < -_PLANE_M and known.max() > _PLANE_M:
        raise InputError(
            msg("The layout's “{column}” has both signs, so it cannot hold depths.", column=heading)
        )
    if known.any() and len(set(np.abs(known).round())) > len(sensors) / 2:
        notes.append(
            msg(
                "“{column}” is taken as depth, though few sensors share one. It may hold "
                "elevations.",
                column=heading,
            )
        )
    return np.abs(known), notes


def _from_degrees(names: Sequence[str], latitudes: Floats, longitudes: Floats) -> list[Sensor]:
    km, azimuths_deg = geodesy.distance_azimuth(latitudes[0], longitudes[0], latitudes, longitudes)
    places = 1000 * km * np.exp(1j * np.radians(azimuths_deg))
    rows = zip(names, places.tolist(), latitudes.tolist(), longitudes.tolist(), strict=True)
    return [Sensor(name, at.imag, at.real, 0.0, *degrees) for name, at, *degrees in rows]


def own_layout(records: Sequence[Record]) -> ArrayLayout:
    """The stations of the records that carry their own position, as StationXML gives it."""
    placed = [record for record in records if record.station.latitude_deg is not None]
    if not placed:
        return ArrayLayout(())
    degrees = np.array(
        [(record.station.latitude_deg, record.station.longitude_deg) for record in placed]
    )
    # Sensors of one station that stand apart are told apart by their records' names.
    sites = {
        (record.station.code, *at) for record, at in zip(placed, degrees.tolist(), strict=True)
    }
    spots = Counter(code for code, *_ in sites)
    names = [
        (spots[record.station.code] == 1 and record.station.code) or record.name
        for record in placed
    ]
    sensors = _from_degrees(names, *degrees.T)
    depths_m = (record.station.sensor_depth_m or 0 for record in placed)
    return ArrayLayout(tuple(dict.fromkeys(map(at_depth, sensors, depths_m))))


def is_dense(layout: ArrayLayout) -> bool:
    """Whether it has enough holes near one another to be meant as an array."""
    holes = {(round(sensor.east_m), round(sensor.north_m)) for sensor in layout.sensors}
    return len(holes) > 2 and len(KDTree(list(holes)).query_pairs(FARTHEST_M)) > 2


def name_key(name: str) -> str:
    return re.sub(r"[\W_]", "", plain(name)).upper()
