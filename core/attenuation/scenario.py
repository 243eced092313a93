"""What a law is asked about, and how one kind of distance stands in for another."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ..model.distances import DistanceKind
from ..model.event import Event
from ..model.magnitude import SourceType, in_scale, usual_source_type
from ..model.message import msg
from ..processing.series import Floats

# The fields of `Conditions`.
Need: TypeAlias = Literal["depth_km", "source_type", "vs30_m_s", "z1400_m"]
_IN_A_SENTENCE: dict[DistanceKind, str] = {
    "epicentral": msg("the epicentral distance"),
    "hypocentral": msg("the hypocentral distance"),
    "rupture": msg("the distance to the fault"),
    "joyner_boore": msg("the distance to the fault's surface projection"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Conditions:
    """All that a law may need but magnitude and distance. Any of it may be an array."""

    depth_km: Any = 10.0
    # If it is empty, a scenario takes the type that is usual at its depth and magnitude.
    source_type: Any = ""
    vs30_m_s: Any = 400.0
    # The depth at which Vs reaches 1,400 m/s.
    z1400_m: Any = 300.0
    # The scale of a scenario's magnitude. With none, that one number serves every law.
    magnitude_scale: Any = ""
    # For an earthquake whose Mw is known beside that magnitude.
    mw_less_magnitude: Any = np.nan

    @staticmethod
    def of_event(event: Event) -> "Conditions":
        """An event's depth, source type and Mw. A scenario's magnitude is then in its scale."""
        mw, magnitude = event.stated_mw, event.magnitude
        return Conditions(
            depth_km=Conditions.depth_km if event.depth_km is None else max(event.depth_km, 0),
            source_type=event.stated_source_type,
            magnitude_scale=event.magnitude_scale,
            mw_less_magnitude=np.nan if mw is None or magnitude is None else mw - magnitude,
        )

    def at(
        self, magnitude: Any, distance_km: Any, distance: DistanceKind = "epicentral"
    ) -> "Scenario":
        """These conditions at a magnitude, and at a distance of the kind `distance`."""
        given = {spec.name: getattr(self, spec.name) for spec in fields(Conditions)}
        return Scenario(magnitude, distance_km, distance, **given)


@dataclass(frozen=True, eq=False)
class Scenario(Conditions):
    """An earthquake and a site. `distance` says which distance `distance_km` is."""

    magnitude: Any
    distance_km: Any
    distance: DistanceKind = "epicentral"

    def __post_init__(self) -> None:
        if isinstance(self.source_type, str) and not self.source_type:
            usual = usual_source_type(self.depth_km, self.magnitude)
            object.__setattr__(self, "source_type", usual)

    def magnitude_in(self, scale: str) -> Floats:
        mw = np.round(self.magnitude + self.mw_less_magnitude, 6)
        return in_scale(scale, self.magnitude, self.magnitude_scale, mw)

    def by_source(self, terms: Mapping[SourceType, float]) -> Floats:
        """The term of each row's source type."""
        types = np.asarray(self.source_type)
        return np.select([types == name for name in terms], list(terms.values()), np.nan)


class Route(NamedTuple):
    """How a distance is had from a `given` one: the focal depth is added (1) or taken out (−1).

    The result is of the kind `gives`. Unless that is the kind wanted, it is a stand-in.
    """

    given: DistanceKind
    depth_sign: int
    gives: DistanceKind

    def km(self, given_km: Any, depth_km: Any) -> Floats:
        if not self.depth_sign:
            return np.asarray(given_km, dtype=float)
        squares = np.square(given_km, dtype=float) + self.depth_sign * np.square(depth_km)
        return np.sqrt(np.where((squares >= 0) & (np.asarray(given_km) >= 0), squares, np.nan))

    def stand_in(self, wanted: DistanceKind) -> str:
        """A clause that names the stand-in, or "" if this gives the distance wanted."""
        if self.gives == wanted:
            return ""
        used = _IN_A_SENTENCE[self.gives]
        if self.given == self.gives and self.depth_sign:
            used = msg("{distance}, with the focal depth added,", distance=used)
        return msg("{used} stands in for {wanted}", used=used, wanted=_IN_A_SENTENCE[wanted])


_EPICENTRAL = Route("epicentral", 0, "epicentral"), Route("hypocentral", -1, "epicentral")
_HYPOCENTRAL = Route("hypocentral", 0, "hypocentral"), Route("epicentral", 1, "hypocentral")
_RUPTURE, _SURFACE = Route("rupture", 0, "rupture"), Route("joyner_boore", 0, "joyner_boore")
_SLANT = _SURFACE._replace(depth_sign=1)
# Best first.
ROUTES: dict[DistanceKind, tuple[Route, ...]] = {
    "epicentral": (*_EPICENTRAL, _SURFACE, _RUPTURE),
    "hypocentral": (*_HYPOCENTRAL, _RUPTURE, _SLANT),
    "rupture": (_RUPTURE, *_HYPOCENTRAL, _SLANT),
    "joyner_boore": (_SURFACE, *_EPICENTRAL, _RUPTURE),
}


def route(given: DistanceKind, wanted: DistanceKind) -> Route:
    return next(way for way in ROUTES[wanted] if way.given == given)
