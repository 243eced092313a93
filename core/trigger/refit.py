"""Yoshimi's method, repeated on other events."""

from dataclasses import dataclass

import numpy as np

from ..attenuation.points import Points
from ..errors import InputError
from ..model.magnitude import in_scale
from ..model.message import msg
from ..processing.series import Floats
from .lines import LimitLine


@dataclass(frozen=True, eq=False)
class Refit:
    """Each event's farthest station at a threshold, and the two lines through them."""

    general: LimitLine
    limit: LimitLine
    events: tuple[str, ...]
    magnitudes: Floats
    farthest_km: Floats
    simulated: np.typing.NDArray[np.bool_]
    notes: tuple[str, ...]

    @property
    def lines(self) -> dict[str, LimitLine]:
        return {"own-limit": self.limit, "own-general": self.general}


def refit(points: Points, threshold_gal: float) -> Refit:
    """All events give the general line, and the farthest at each magnitude gives the limit."""
    reached = points.take(points.value >= threshold_gal)
    _, first, event_of = np.unique(
        reached.events.astype(str), return_index=True, return_inverse=True
    )
    events = reached.events[first]
    magnitudes = in_scale("Mj", reached.magnitude, reached.magnitude_scales)[first]
    steps, step_of = np.unique(magnitudes.round(1), return_inverse=True)
    if steps.size < 3 or np.ptp(steps) < 0.5:
        raise InputError(
            msg(
                "A refit needs events of 3 magnitudes, half a unit apart in all, that reached "
                "{threshold:g} gal. These data have {count} such events.",
                threshold=threshold_gal,
                count=events.size,
            )
        )
    farthest_km, limits_km = np.zeros(events.size), np.zeros(steps.size)
    np.maximum.at(farthest_km, event_of, reached.distance_km)
    np.maximum.at(limits_km, step_of, farthest_km)
    simulated = np.bincount(event_of, reached.simulated) > 0

    def line(name: str, x: Floats, distances_km: Floats) -> LimitLine:
        a, b = np.polyfit(x, np.log10(distances_km), 1).tolist()
        made_up = bool(simulated.any())
        return LimitLine(
            msg("{name} (simulated)", name=name) if made_up else name,
            msg("Refitted to {count} events", count=events.size),
            a,
            b,
            threshold_gal,
            magnitudes=(float(steps[0]), float(steps[-1])),
            simulated=made_up,
        )

    general = line(msg("{gal:g} gal, refitted general", gal=threshold_gal), magnitudes, farthest_km)
    limit = line(msg("{gal:g} gal, refitted limit", gal=threshold_gal), steps, limits_km)
    notes: list[str] = []
    if simulated.any():
        notes.append(
            msg(
                "{made} of the {count} events behind the refitted lines are simulated, so the "
                "lines say nothing of a real network.",
                made=simulated.sum(),
                count=events.size,
            )
        )
    reach_km = dict(zip(events, farthest_km.tolist(), strict=True))
    if open_ended := _open_ended(points, threshold_gal, reach_km):
        notes.append(
            msg(
                "In {some} of {count} events the farthest station of all reached the threshold, "
                "so the line may show the network's edge, not the shaking's.",
                some=open_ended,
                count=events.size,
            )
        )
    notes += points.notes
    notes += [msg("Note: {notes}.", notes=clause) for clause in points.stand_ins()]
    if limit.a <= 0:
        notes.append(
            msg("The limit does not grow with magnitude: these events do not constrain it.")
        )
    return Refit(general, limit, tuple(events), magnitudes, farthest_km, simulated, tuple(notes))


def _open_ended(points: Points, threshold_gal: float, reach_km: dict[str, float]) -> int:
    """How many events have no weaker station beyond their farthest one at the threshold."""
    weaker = points.take(points.value < threshold_gal)
    stations = zip(weaker.events, weaker.distance_km, strict=True)
    bounded = {event for event, km in stations if km > reach_km.get(event, np.inf)}
    return len(reach_km) - len(bounded)
