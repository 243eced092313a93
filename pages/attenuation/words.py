"""Wording that several views of the attenuation page share."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from core.attenuation import own
from core.attenuation.law import Law, sentences
from core.attenuation.points import Points
from core.attenuation.residuals import Residuals
from core.attenuation.scenario import Scenario
from core.attenuation.selection import Highlight
from core.model.measure import HORIZONTALS, IntensityMeasure
from core.model.message import SEMICOLON, joined, msg, plural
from pages.attenuation.figures import MOST_POINTS
from pages.ui import show

LEGEND = msg("Dotted curves are extrapolated, and any band is ± one sigma.")


def amount(measure: IntensityMeasure, value: Any) -> str:
    if measure.is_amplitude or not np.isfinite(value):
        return show.significant(float(value), measure.unit)
    return f"{float(value):.1f}"


def scale(measure: IntensityMeasure) -> str:
    """What sigmas and residuals are in."""
    return msg("log₁₀") if measure.is_amplitude else msg("units of intensity")


def ground(laws: Sequence[Law], at: Scenario) -> str:
    """Which of these laws respond to the ground."""
    names = [law.name for law in laws if law.responds_to_ground]
    if not names:
        return msg("No law here responds to the ground.")
    return msg(
        "Responding to the ground, here at Vs30 {speed:g} m/s: {laws}.",
        speed=at.vs30_m_s,
        laws=joined(names, msg(" / ")),
    )


def magnitude_scales(laws: Sequence[Law], at: Scenario, points: Points | None = None) -> str:
    """Which magnitude each law is given."""
    scales = list(dict.fromkeys(law.magnitude_scale for law in laws if law.magnitude_scale))
    given = {scale: float(at.magnitude_in(scale)) for scale in scales}
    if any(magnitude != at.magnitude for magnitude in given.values()):
        return msg(
            "For {scale} {magnitude:g}, the laws take {given}.",
            scale=at.magnitude_scale or "M",
            magnitude=at.magnitude,
            given=joined(f"{scale} {magnitude:.3g}" for scale, magnitude in given.items()),
        )
    if not scales or len({*scales, *(points.scales if points else [])}) < 2:
        return ""
    return msg("One number serves as every law's magnitude ({scales}).", scales=joined(scales))


def of_laws(laws: Sequence[Law], at: Scenario, points: Points | None = None) -> list[str]:
    """What stands in for the laws' distance and magnitude, and what they make of the ground."""
    stand_ins = sentences((law, law.stand_in(at)) for law in laws)
    return [*stand_ins, magnitude_scales(laws, at, points), ground(laws, at)]


def _component(points: Points, laws: Sequence[Law]) -> str:
    if not points.measure.is_amplitude:
        return ""
    component = HORIZONTALS[points.measure.component]
    if others := [law.name for law in laws if law.component != points.measure.component]:
        return msg(
            "Component of the data: {component}, which does not match {laws}.",
            component=component,
            laws=joined(others, msg(" / ")),
        )
    return msg("Component of the data: {component}.", component=component)


def drawn(points: Points, laws: Sequence[Law] = ()) -> str:
    """What the points of a chart are, with any distance that stands in on its axis."""
    stand_ins = joined(points.stand_ins(), SEMICOLON)
    among = stand_ins and msg("Among the data, {clauses}.", clauses=stand_ins)
    return joined([_component(points, laws), among, sampled(points)], " ")


def sampled(points: Points) -> str:
    if len(points) <= MOST_POINTS:
        return ""
    return msg("At most {count:,} points of a kind are drawn, evenly sampled.", count=MOST_POINTS)


def of_event(found: Residuals, highlight: Highlight | None) -> str:
    """How the highlighted event's stations stand to a published law, within its range."""
    if highlight is None or found.law.slug == own.SLUG:
        return ""
    found, measure = found.of_event(highlight.event.id), found.points.measure
    names = {"event": highlight.title, "law": found.law.name}
    if not found.count:
        return ""
    if measure.is_amplitude:
        return plural(
            "The {count} station of {event} in range is at {ratio:.2f} times {law}.",
            "The {count:,} stations of {event} in range average {ratio:.2f} times {law}.",
            found.count,
            ratio=measure.unscaled(found.bias).item(),
            **names,
        )
    return plural(
        "The intensity at the {count} station of {event} in range differs by {bias:+.2f} from "
        "{law}.",
        "The intensity at the {count:,} stations of {event} in range differs on average by "
        "{bias:+.2f} from {law}.",
        found.count,
        bias=found.bias,
        **names,
    )


def settings(at: Scenario, notes: Iterable[str]) -> dict[str, object]:
    """The facts by which a download names its scenario and what was assumed."""
    return {
        "magnitude": at.magnitude,
        f"{at.distance}_km": at.distance_km,
        "focal_depth_km": at.depth_km,
        "source_type": at.source_type,
        "vs30_m_s": at.vs30_m_s,
        "z1400_m": at.z1400_m,
        "notes": " ".join(filter(None, notes)),
        "magnitude_scale": at.magnitude_scale,
    }
