"""The source that rings are drawn around."""

from dataclasses import dataclass

from ..model.event import SCALES, Event, Scale
from ..model.fault import Fault
from ..model.message import msg


@dataclass(frozen=True)
class Focus:
    latitude_deg: float
    longitude_deg: float
    magnitude: float
    depth_km: float = 10.0
    magnitude_scale: Scale = "Mj"
    fault: Fault | None = None

    @classmethod
    def of(cls, event: Event) -> "Focus | None":
        """None for an event with no place or no magnitude. An unknown depth is the surface."""
        if event.epicentre is None or event.magnitude is None:
            return None
        depth_km = max(event.depth_km or 0, 0)
        return cls(*event.epicentre, event.magnitude, depth_km, event.magnitude_scale, event.fault)

    @property
    def scale_notice(self) -> str:
        if self.magnitude_scale == "Mj":
            return ""
        if not self.magnitude_scale:
            return msg("The magnitude's scale is not stated, and is taken to be JMA's.")
        return msg(
            "{scale} {magnitude:g} stands in for the JMA magnitude, which Yoshimi's lines take.",
            scale=SCALES[self.magnitude_scale],
            magnitude=self.magnitude,
        )


# JMA's epicentres and magnitudes, rounded.
KNOWN_EARTHQUAKES = {
    "kanto": (msg("Kanto 1923"), Focus(35.33, 139.14, 7.9, 23)),
    "niigata": (msg("Niigata 1964"), Focus(38.37, 139.21, 7.5, 34)),
    "miyagi": (msg("Miyagi-oki 1978"), Focus(38.15, 142.17, 7.4, 40)),
    "kobe": (msg("Kobe 1995"), Focus(34.60, 135.04, 7.3, 16)),
    "tohoku": (msg("Tohoku 2011 (Mw 9.0)"), Focus(38.10, 142.86, 9.0, 24, "Mw")),
    "kumamoto": (msg("Kumamoto 2016"), Focus(32.75, 130.76, 7.3, 12)),
    "iburi": (msg("Iburi 2018"), Focus(42.69, 142.01, 6.7, 37)),
    "noto": (msg("Noto 2024"), Focus(37.50, 137.27, 7.6, 16)),
}
