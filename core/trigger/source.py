"""The earthquake that rings are drawn around."""

from dataclasses import dataclass

from ..model.event import SCALES, Event, Scale
from ..model.fault import Fault
from ..model.message import msg


@dataclass(frozen=True)
class RingSource:
    latitude_deg: float
    longitude_deg: float
    magnitude: float
    depth_km: float = 10.0
    magnitude_scale: Scale = "Mj"
    fault: Fault | None = None
    # The Mw from which its JMA magnitude was derived, if it was.
    from_mw: float | None = None

    @classmethod
    def of(cls, event: Event) -> "RingSource | None":
        """None for an event with no place or no magnitude. An unknown depth is the surface."""
        mj, scale = event.magnitude_in("Mj"), event.magnitude_scale
        if event.epicentre is None or mj is None:
            return None
        from_mw = None if mj == event.magnitude else event.stated_mw
        depth_km, scale = max(event.depth_km or 0, 0), "Mj" if from_mw else scale
        return cls(*event.epicentre, round(mj, 2), depth_km, scale, event.fault, from_mw)

    @property
    def event(self) -> Event:
        place = self.latitude_deg, self.longitude_deg, self.depth_km
        mw, scale = self.from_mw, self.magnitude_scale
        return Event("", self.magnitude, *place, None, scale, "", self.fault, moment_magnitude=mw)

    @property
    def scale_notice(self) -> str:
        if self.from_mw:
            return msg(
                "Yoshimi's lines take the JMA magnitude: {mj:g} is derived from Mw {mw:g}.",
                mj=self.magnitude,
                mw=self.from_mw,
            )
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
    "kanto": (msg("Kanto 1923"), RingSource(35.33, 139.14, 7.9, 23)),
    "niigata": (msg("Niigata 1964"), RingSource(38.37, 139.21, 7.5, 34)),
    "miyagi": (msg("Miyagi-oki 1978"), RingSource(38.15, 142.17, 7.4, 40)),
    "kobe": (msg("Kobe 1995"), RingSource(34.60, 135.04, 7.3, 16)),
    "tohoku": (msg("Tohoku 2011 (Mw 9.0)"), RingSource(38.10, 142.86, 9.0, 24, "Mw")),
    "kumamoto": (msg("Kumamoto 2016"), RingSource(32.75, 130.76, 7.3, 12)),
    "iburi": (msg("Iburi 2018"), RingSource(42.69, 142.01, 6.7, 37)),
    "noto": (msg("Noto 2024"), RingSource(37.50, 137.27, 7.6, 16)),
}
