"""A strong-motion record: up to three components, where and when, and what was done to it."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from .. import limits
from ..digest import Digested
from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from ..processing.series import Floats, as_series, check_step, integrate
from .band import UsableBand
from .distances import Distances, between
from .event import Event
from .station import Station

Slot: TypeAlias = Literal["h1", "h2", "ud"]
SLOTS: tuple[Slot, ...] = ("h1", "h2", "ud")
Motion: TypeAlias = Literal["acc", "vel", "disp"]
MOTIONS: tuple[Motion, ...] = ("acc", "vel", "disp")
Origin: TypeAlias = Literal["recorded", "simulated", "synthetic"]

# Two horizontals closer together than this do not determine the motion across them.
LEAST_SPREAD_DEG = 30.0


@dataclass(frozen=True, eq=False)
class Component(Digested):
    """One direction of motion. `azimuth_deg` is None for a vertical, and where unknown.

    `published` is an agency's own velocity and displacement, as two rows. They start from values
    that integrating the acceleration cannot know.
    """

    acc_gal: Floats
    azimuth_deg: float | None = None
    published: Floats | None = None

    def __post_init__(self) -> None:
        self._freeze("acc_gal", as_series(self.acc_gal, "the acceleration"))
        limits.check_samples(self.acc_gal.size)
        check_range("azimuth", self.azimuth_deg, -360, 360)
        if self.azimuth_deg is not None:
            object.__setattr__(self, "azimuth_deg", float(self.azimuth_deg % 360))
        if self.published is not None:
            if np.shape(self.published) != (2, self.acc_gal.size):
                raise InputError("velocity and displacement differ in length from acceleration")
            as_series(np.ravel(self.published), "the velocity and displacement")
            self._freeze("published", self.published)

    def _freeze(self, name: str, values: Floats) -> None:
        if values.flags.writeable or values.base is not None:
            values = values.copy()
            values.flags.writeable = False
        object.__setattr__(self, name, values)

    def series(self, motion: Motion, dt_s: float) -> Floats:
        """Acceleration in gal, velocity in cm/s or displacement in cm."""
        if motion == "acc":
            return self.acc_gal
        if self.published is not None:
            return self.published[0 if motion == "vel" else 1]
        velocity = integrate(self.acc_gal, dt_s)
        return velocity if motion == "vel" else integrate(velocity, dt_s)


@dataclass(frozen=True, eq=False)
class Record(Digested):
    """Components of equal length on one clock. Valid once built, and never changed after."""

    id: str
    name: str
    dt_s: float
    h1: Component | None = None
    h2: Component | None = None
    ud: Component | None = None
    station: Station = field(default_factory=Station)
    event: Event = field(default_factory=Event)
    start_time: datetime | None = None
    # Where the first sample lies on the source file's time axis: pads make it negative.
    offset_s: float = 0.0
    stated_distance_km: float | None = None
    origin: Origin = "recorded"
    corrected: bool = False
    # False for counts with no known unit, which serve for coherence only.
    calibrated: bool = True
    # The unit that a file of plain numbers was taken to be in, so that a wrong one can be mended.
    read_as_unit: str = ""
    history: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    usable_band: UsableBand = field(default_factory=UsableBand)

    def __post_init__(self) -> None:
        check_step(self.dt_s)
        check_range("epicentral distance (km)", self.stated_distance_km, 0, 20_040)
        check_range("time offset (s)", self.offset_s, -1e9, 1e9)
        lengths = {component.acc_gal.size for component in self.components.values()}
        if len(lengths) != 1:
            raise InputError(f"a record needs components of one length, not {sorted(lengths)}")
        if self.h2 is not None and self.h1 is None:
            raise InputError("a record's only horizontal component must be h1")

    @property
    def components(self) -> dict[Slot, Component]:
        return {slot: getattr(self, slot) for slot in SLOTS if getattr(self, slot) is not None}

    @property
    def samples(self) -> int:
        return next(iter(self.components.values())).acc_gal.size

    @property
    def duration_s(self) -> float:
        return (self.samples - 1) * self.dt_s

    @property
    def times_s(self) -> Floats:
        return self.offset_s + np.arange(self.samples, dtype=float) * self.dt_s

    @property
    def size_bytes(self) -> int:
        rows = sum(1 if part.published is None else 3 for part in self.components.values())
        return 8 * rows * self.samples

    @property
    def title(self) -> str:
        """The name with its event, and a label wherever the motion was not recorded."""
        title = " · ".join(filter(None, (self.name, self.event.label)))
        return title if self.origin == "recorded" else f"{title} ({self.origin})"

    @cached_property
    def motion_only(self) -> "Record":
        """Without place and event, so that editing those recomputes nothing."""
        return replace(self, name="", station=Station(), event=Event(), stated_distance_km=None)

    @cached_property
    def _path(self) -> tuple[float | None, float | None]:
        event, station = self.event, self.station
        ends = event.latitude_deg, event.longitude_deg, station.latitude_deg, station.longitude_deg
        known = [value for value in ends if value is not None]
        if len(known) < 4:
            return self.stated_distance_km, None
        distance_km, azimuth_deg = geodesy.distance_azimuth(*known)
        return float(distance_km[0]), float(azimuth_deg[0])

    @property
    def epicentral_km(self) -> float | None:
        return self._path[0]

    @cached_property
    def distances(self) -> Distances:
        return between(self.event, self.station, self.epicentral_km)

    @property
    def azimuth_deg(self) -> float | None:
        """Of the station, seen from the epicentre."""
        return self._path[1]

    @property
    def is_oriented(self) -> bool:
        """Whether h1's azimuth is known, so that directions can count from north."""
        return self.h1 is not None and self.h1.azimuth_deg is not None

    def label(self, slot: Slot) -> str:
        """A component's name: NS, EW, UD, N067°E, or H1 and H2 where the azimuth is unknown."""
        azimuth = self.components[slot].azimuth_deg
        if slot == "ud" or azimuth is None:
            return slot.upper()
        return {0: "NS", 90: "EW"}.get(azimuth, f"N{azimuth:03g}°E")  # type: ignore[call-overload]

    def series(self, slot: Slot, motion: Motion = "acc") -> Floats:
        return self.components[slot].series(motion, self.dt_s)

    def require_unit(self) -> None:
        if not self.calibrated:
            raise InputError(
                "This record has no known unit. Add its StationXML, or set its unit on the "
                "Records page."
            )

    @property
    def spread_deg(self) -> float:
        """The angle clockwise from h1 to h2; a right angle where either azimuth is unknown."""
        if self.h1 is None or self.h2 is None:
            raise InputError("This needs two horizontal components, and the record has fewer.")
        if self.h1.azimuth_deg is None or self.h2.azimuth_deg is None:
            return 90.0
        return (self.h2.azimuth_deg - self.h1.azimuth_deg) % 360

    def horizontal_pair(self, motion: Motion = "acc") -> Floats:
        """Two rows at right angles: along h1, and 90° clockwise from it."""
        spread = math.radians(self.spread_deg)
        if abs(math.sin(spread)) < math.sin(math.radians(LEAST_SPREAD_DEG)) - 1e-9:
            raise InputError(
                f"The horizontals {self.label('h1')} and {self.label('h2')} are within "
                f"{LEAST_SPREAD_DEG:g}° of parallel. Check their azimuths on the Records page."
            )
        first, second = self.series("h1", motion), self.series("h2", motion)
        cosine = round(math.cos(spread), 15)
        return np.stack([first, (second - first * cosine) / math.sin(spread)])
