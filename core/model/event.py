"""An earthquake."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeAlias

from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from .message import msg

Scale: TypeAlias = Literal["Mj", "Mw", "Ms", "ML", "mb", ""]
SCALES: dict[Scale, str] = {
    "Mj": msg("JMA magnitude"),
    "Mw": msg("Moment magnitude"),
    "Ms": msg("Surface-wave magnitude"),
    "ML": msg("Local magnitude"),
    "mb": msg("Body-wave magnitude"),
    "": msg("Magnitude of unstated scale"),
}


@dataclass(frozen=True)
class Event:
    name: str = ""
    magnitude: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    depth_km: float | None = None
    origin_time: datetime | None = None
    magnitude_scale: Scale = ""
    # The same for every record of one earthquake, whatever its label. Empty until they are joined.
    id: str = ""

    def __post_init__(self) -> None:
        geodesy.check_position(self.latitude_deg, self.longitude_deg)
        check_range(msg("magnitude"), self.magnitude, -3, 10)
        check_range(msg("focal depth (km)"), self.depth_km, -10, 800)
        if self.magnitude_scale not in SCALES:
            raise InputError(msg("{text!r} is not a magnitude scale", text=self.magnitude_scale))

    @property
    def label(self) -> str:
        """The name, or failing that whatever tells this event from others."""
        if self.name:
            return self.name
        parts = [f"{self.origin_time:%Y-%m-%d %H:%M}"] if self.origin_time else []
        if self.magnitude is not None:
            parts.append(f"M{self.magnitude:g}")
        if not self.origin_time and None not in (self.latitude_deg, self.longitude_deg):
            parts.append(f"at {self.latitude_deg:.2f}, {self.longitude_deg:.2f}")
        return " ".join(parts)
