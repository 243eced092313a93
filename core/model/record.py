"""A strong-motion record: up to three components, where and when, and what was done to it."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import limits
from ..digest import Digested, digest
from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from ..processing.series import Floats, as_series, check_step, integrate
from .band import CORNER_MARGIN, UsableBand
from .distances import Distances, between
from .event import Event
from .message import joined, msg
from .station import Station

Slot: TypeAlias = Literal["h1", "h2", "ud"]
SLOTS: tuple[Slot, ...] = ("h1", "h2", "ud")
Motion: TypeAlias = Literal["acc", "vel", "disp"]
MOTIONS: tuple[Motion, ...] = ("acc", "vel", "disp")
Origin: TypeAlias = Literal["recorded", "simulated", "synthetic"]

# Two horizontals closer together than this do not determine the motion across them.
LEAST_SPREAD_DEG = 30.0
# More than a file may hold, to leave room for a filter's pads.
_MOST_SAMPLES = 2 * limits.COMPONENT_SAMPLES
# The line that a record's history gains when one of Yure's own exports is read.
READ_BACK = msg("Exported from Yure and loaded again")
_DOT = msg(" · ")
_SLOT_LABELS = {"h1": msg("H1"), "h2": msg("H2"), "ud": msg("UD")}
_AXIS_LABELS = {0.0: msg("NS"), 90.0: msg("EW")}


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
        self._freeze("acc_gal", as_series(self.acc_gal, msg("the acceleration")))
        if self.acc_gal.size > _MOST_SAMPLES:
            limits.check_samples(self.acc_gal.size)
        self._set_azimuth(self.azimuth_deg)
        if self.published is not None:
            if np.shape(self.published) != (2, self.acc_gal.size):
                raise InputError(
                    msg("velocity and displacement differ in length from acceleration")
                )
            as_series(np.ravel(self.published), msg("the velocity and displacement"))
            self._freeze("published", self.published)

    def _freeze(self, name: str, values: Floats) -> None:
        if values.flags.writeable or values.base is not None:
            values = values.copy()
            values.flags.writeable = False
        object.__setattr__(self, name, values)

    def _set_azimuth(self, azimuth_deg: float | None) -> None:
        check_range(msg("azimuth"), azimuth_deg, -360, 360)
        bearing = None if azimuth_deg is None else float(azimuth_deg % 360)
        object.__setattr__(self, "azimuth_deg", bearing)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows (three with `published`, else one) and samples."""
        return 1 if self.published is None else 3, self.acc_gal.size

    def as_bytes(self) -> bytes:
        """Every row in turn, as little-endian doubles."""
        rows = self.acc_gal if self.published is None else np.vstack([self.acc_gal, self.published])
        return rows.astype("<f8", copy=False).tobytes()

    @cached_property
    def content(self) -> str:
        """The SHA-256 of `as_bytes`, which names the samples in a store."""
        return hashlib.sha256(self.as_bytes()).hexdigest()

    @cached_property
    def digest(self) -> str:
        return digest([self.content, self.shape, self.azimuth_deg])

    def facing(self, azimuth_deg: float | None) -> "Component":
        """The same samples under another azimuth. Unlike `replace`, it reads no stored ones."""
        return replace(self, azimuth_deg=azimuth_deg)

    def scaled(self, factor: float) -> "Component":
        """Every row times a factor. Stored samples stay unread."""
        published = None if self.published is None else self.published * factor
        return Component(self.acc_gal * factor, self.azimuth_deg, published)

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
    # What it was called while it had fewer components, each with the slot that its h1 has now.
    former_ids: Mapping[str, Slot] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        check_step(self.dt_s)
        check_range(msg("epicentral distance (km)"), self.stated_distance_km, 0, 20_040)
        check_range(msg("time offset (s)"), self.offset_s, -1e9, 1e9)
        lengths = {component.shape[1] for component in self.components.values()}
        if len(lengths) != 1:
            raise InputError(
                msg(
                    "a record needs components of one length, not {lengths}",
                    lengths=sorted(lengths),
                )
            )
        if self.h2 is not None and self.h1 is None:
            raise InputError(msg("a record's only horizontal component must be h1"))

    @property
    def components(self) -> dict[Slot, Component]:
        return {slot: getattr(self, slot) for slot in SLOTS if getattr(self, slot) is not None}

    @property
    def samples(self) -> int:
        return next(iter(self.components.values())).shape[1]

    @property
    def duration_s(self) -> float:
        return (self.samples - 1) * self.dt_s

    @property
    def times_s(self) -> Floats:
        return self.offset_s + np.arange(self.samples, dtype=float) * self.dt_s

    @property
    def usable_periods_s(self) -> tuple[float, float | None]:
        """The shortest and longest periods that its sampling and its filters leave usable.

        The longest is None where no high-pass is known.
        """
        band, sampled_s = self.usable_band, 2 * CORNER_MARGIN * self.dt_s
        return max(sampled_s, band.shortest_period_s or 0), band.longest_period_s

    def is_usable(self, periods_s: ArrayLike) -> NDArray[np.bool_]:
        """Which of these periods lie within `usable_periods_s`, its ends included."""
        periods, slack = np.asarray(periods_s, dtype=float), 1 + 1e-6
        shortest_s, longest_s = self.usable_periods_s
        return (periods * slack >= shortest_s) & (periods <= (longest_s or np.inf) * slack)

    @property
    def size_bytes(self) -> int:
        return 8 * sum(math.prod(part.shape) for part in self.components.values())

    @cached_property
    def title(self) -> str:
        """The name with its event, and a label if it is not an original recording."""
        title = joined((self.name, self.event.label), _DOT)
        if self.origin == "simulated":
            return msg("{title} (simulated)", title=title)
        if self.origin == "synthetic":
            return msg("{title} (synthetic)", title=title)
        return msg("{title} (export)", title=title) if self.is_export else title

    @property
    def is_export(self) -> bool:
        """Whether it was read from one of Yure's own exports."""
        return READ_BACK in self.history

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
            return _SLOT_LABELS[slot]
        return _AXIS_LABELS.get(azimuth) or msg("N{azimuth:03g}°E", azimuth=azimuth)

    def series(self, slot: Slot, motion: Motion = "acc") -> Floats:
        return self.components[slot].series(motion, self.dt_s)

    @property
    def horizontals(self) -> list[Slot]:
        return [slot for slot in self.components if slot != "ud"]

    @property
    def stronger_horizontal(self) -> Slot:
        """The one with more energy, whose Arias intensity and duration are the record's."""
        return max(self.horizontals, key=lambda slot: float(self.series(slot) @ self.series(slot)))

    def require_unit(self) -> None:
        if not self.calibrated:
            raise InputError(
                msg("This record has no known unit. Add its StationXML, or set its unit.")
            )

    @property
    def spread_deg(self) -> float:
        """The angle clockwise from h1 to h2; a right angle where either azimuth is unknown."""
        if self.h1 is None or self.h2 is None:
            raise InputError(msg("This needs two horizontal components, and the record has fewer."))
        if self.h1.azimuth_deg is None or self.h2.azimuth_deg is None:
            return 90.0
        return (self.h2.azimuth_deg - self.h1.azimuth_deg) % 360

    def horizontal_pair(self, motion: Motion = "acc") -> Floats:
        """Two rows at right angles: along h1, and 90° clockwise from it."""
        spread = math.radians(self.spread_deg)
        if abs(math.sin(spread)) < math.sin(math.radians(LEAST_SPREAD_DEG)) - 1e-9:
            raise InputError(
                msg(
                    "The horizontals {first} and {second} are within {angle:g}° of parallel. "
                    "Check their azimuths.",
                    first=self.label("h1"),
                    second=self.label("h2"),
                    angle=LEAST_SPREAD_DEG,
                )
            )
        first, second = self.series("h1", motion), self.series("h2", motion)
        cosine = round(math.cos(spread), 15)
        return np.stack([first, (second - first * cosine) / math.sin(spread)])
