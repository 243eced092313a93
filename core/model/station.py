"""Where a record was made."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from ..processing.intensity import JMA_CLASSES
from .message import joined, msg

Placement: TypeAlias = Literal["ground", "borehole", "structure"]
PLACEMENTS: dict[Placement, str] = {
    "ground": msg("On the ground"),
    "borehole": msg("In a borehole"),
    "structure": msg("On a structure"),
}
# A sensor deeper than this is in a borehole, and does not record the surface's motion.
SURFACE_DEPTH_M = 5.0
VS30_RANGE_M_S = (30, 5000)

_SENSORS = {"borehole": msg("borehole"), "surface": msg("surface")}


def sensor_name(station: str, sensor: str) -> str:
    """A record's name: its station's, and whatever tells its sensor from the station's others."""
    return joined([station, _SENSORS.get(sensor, sensor)], " ") if sensor else station


@dataclass(frozen=True)
class Station:
    code: str = ""
    name: str = ""
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    sensor_depth_m: float | None = None
    # What the file or the user says, which holds even where the depth is unknown.
    stated_placement: Placement | None = None
    vs30_m_s: float | None = None
    # The class of intensity that JMA announced for this record, if the user has entered it.
    announced_class: str = ""

    def __post_init__(self) -> None:
        geodesy.check_position(self.latitude_deg, self.longitude_deg)
        check_range(msg("sensor depth (m)"), self.sensor_depth_m, -1000, 20_000)
        check_range(msg("Vs30 (m/s)"), self.vs30_m_s, *VS30_RANGE_M_S)
        if self.announced_class not in ("", *JMA_CLASSES):
            raise InputError(msg("{text!r} is not a class of intensity", text=self.announced_class))
        if self.stated_placement not in (None, *PLACEMENTS):
            raise InputError(
                msg("{text!r} is not ground, borehole or structure", text=self.stated_placement)
            )

    @property
    def placement(self) -> Placement:
        """As stated, or else as the depth implies. With neither, it is taken to be the ground."""
        depth_m = self.sensor_depth_m or 0
        if self.stated_placement or abs(depth_m) <= SURFACE_DEPTH_M:
            return self.stated_placement or "ground"
        return "borehole" if depth_m > 0 else "structure"
