"""An earthquake."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from typing import Literal, TypeAlias

from ..errors import InputError
from ..geo import geodesy
from ..limits import check_range
from .fault import Fault
from .magnitude import LARGEST_JMA_MAGNITUDE, SOURCE_TYPES, SourceType, in_scale, usual_source_type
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
# Fields that are known together or not at all.
_KNOWN_TOGETHER = (
    *(("name",), ("origin_time",), ("depth_km",), ("fault",)),
    *(("moment_magnitude",), ("stated_source_type",)),
    *(("magnitude", "magnitude_scale"), ("latitude_deg", "longitude_deg")),
)


def jma_scale(magnitude: float | None) -> Scale:
    """The scale of a magnitude in a file of JMA's or NIED's.

    >>> jma_scale(7.6), jma_scale(9.0), jma_scale(None)
    ('Mj', 'Mw', '')
    """
    return "" if magnitude is None else "Mw" if magnitude > LARGEST_JMA_MAGNITUDE else "Mj"


def origin_from_text(text: str, zone: tzinfo) -> datetime | None:
    """A typed date and time, in `zone` unless it has an offset. None for no text."""
    plain = unicodedata.normalize("NFKC", text).strip().replace("/", "-")
    if not plain:
        return None
    padded = re.sub(r"(?<![\d.])\d(?!\d)", r"0\g<0>", plain)
    try:
        moment = datetime.fromisoformat(padded)
    except ValueError:
        moment = None
    if moment is None or ":" not in plain or not 1000 <= moment.year <= 2200:
        raise InputError(msg("{text!r} is not a time like 2024-01-01 16:10:22+09:00", text=text))
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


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
    fault: Fault | None = None
    # Mw, where it is known beside a magnitude of another scale.
    moment_magnitude: float | None = None
    stated_source_type: SourceType | Literal[""] = ""

    def __post_init__(self) -> None:
        geodesy.check_position(self.latitude_deg, self.longitude_deg)
        check_range(msg("magnitude"), self.magnitude, -3, 10)
        check_range(msg("magnitude"), self.moment_magnitude, -3, 10)
        check_range(msg("focal depth (km)"), self.depth_km, -10, 800)
        if self.magnitude_scale not in SCALES:
            raise InputError(msg("{text!r} is not a magnitude scale", text=self.magnitude_scale))
        if self.stated_source_type not in ("", *SOURCE_TYPES):
            raise InputError(msg("{text!r} is not a source type", text=self.stated_source_type))

    @classmethod
    def of_fault(cls, fault: Fault) -> "Event":
        """What a fault's file says of its earthquake."""
        north, east, depth_km = fault.hypocentre or (None, None, None)
        scale: Scale = "" if fault.mw is None else "Mw"
        return cls(fault.event_name, fault.mw, north, east, depth_km, fault.origin_time, scale)

    def filled_from(self, others: Iterable["Event"]) -> "Event":
        """With its blanks filled from the first of the others that states them."""
        event = self
        for other in others:
            blanks = (names for names in _KNOWN_TOGETHER if getattr(event, names[0]) in (None, ""))
            event = replace(event, **{n: getattr(other, n) for names in blanks for n in names})
        return event

    @property
    def stated_mw(self) -> float | None:
        """As the user, its files or its fault's file give it."""
        own = self.magnitude if self.magnitude_scale == "Mw" else None
        known = (self.moment_magnitude, own, self.fault.mw if self.fault else None)
        return next((mw for mw in known if mw is not None), None)

    def magnitude_in(self, scale: Scale) -> float | None:
        """The magnitude for a law in this scale: as given, or else converted.

        >>> Event(magnitude=7.3, magnitude_scale="Mj").magnitude_in("Mw")
        7.129
        """
        own, mw = (math.nan if m is None else m for m in (self.magnitude, self.stated_mw))
        found = float(in_scale(scale, own, self.magnitude_scale, mw))
        return None if math.isnan(found) else found

    @property
    def source_type(self) -> SourceType:
        """As stated, or else as is usual at its depth and magnitude."""
        magnitude = self.magnitude or self.stated_mw or 0
        return self.stated_source_type or usual_source_type(self.depth_km or 0, magnitude)

    @property
    def epicentre(self) -> tuple[float, float] | None:
        """Latitude and longitude, if both are known."""
        if self.latitude_deg is None or self.longitude_deg is None:
            return None
        return self.latitude_deg, self.longitude_deg

    @property
    def size(self) -> str:
        """The magnitude with its scale, such as "Mw 9.0". A bare M is of unstated scale."""
        if self.magnitude is None:
            return ""
        return f"{self.magnitude_scale or 'M'} {round(float(self.magnitude), 2)}"

    @property
    def label(self) -> str:
        """The name, or failing that whatever tells this event from others."""
        if self.name:
            return self.name
        scale = "Mw" if self.magnitude_scale == "Mw" else "M"
        size = "" if self.magnitude is None else f"{scale}{self.magnitude:g}"
        if self.origin_time:
            return f"{self.origin_time:%Y-%m-%d %H:%M} {size}".strip()
        if self.epicentre is None:
            return size
        place = f"{self.latitude_deg:.2f}, {self.longitude_deg:.2f}"
        if size:
            return msg("{size} at {place}", size=size, place=place)
        return msg("at {place}", place=place)
