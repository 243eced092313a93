"""Where a record was made."""

from dataclasses import dataclass

from ..geo import geodesy
from ..limits import check_range

# A sensor deeper than this is in a borehole, and does not record the surface's motion.
SURFACE_DEPTH_M = 5.0


@dataclass(frozen=True)
class Station:
    code: str = ""
    name: str = ""
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    sensor_depth_m: float | None = None

    def __post_init__(self) -> None:
        geodesy.check_position(self.latitude_deg, self.longitude_deg)
        check_range("sensor depth (m)", self.sensor_depth_m, -1000, 20_000)
