"""Wording that several views of the attenuation page share."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from core.attenuation.law import Law
from core.attenuation.observations import Points
from core.attenuation.scenario import Scenario
from core.model.measure import HORIZONTALS, IntensityMeasure
from core.model.message import SEMICOLON, joined, msg
from pages.attenuation.figures import MOST_POINTS
from pages.common import show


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
        laws=joined(names),
    )


def magnitude_scales(laws: Sequence[Law]) -> str:
    scales = list(dict.fromkeys(law.magnitude_scale for law in laws if law.magnitude_scale))
    if len(scales) < 2:
        return ""
    return msg("One number serves as every law's magnitude ({scales}).", scales=joined(scales))


def drawn(points: Points) -> str:
    """What the points of a chart are, with any distance that stands in on its axis."""
    component = HORIZONTALS[points.measure.component]
    stand_ins = joined(points.stand_ins(), SEMICOLON)
    said = [
        msg("The data are the {component}.", component=component)
        if points.measure.is_amplitude
        else "",
        stand_ins and msg("Among the data, {clauses}.", clauses=stand_ins),
    ]
    return joined([*said, sampled(points)], " ")


def sampled(points: Points) -> str:
    if len(points) <= MOST_POINTS:
        return ""
    return msg("At most {count:,} points of a kind are drawn, evenly sampled.", count=MOST_POINTS)


def settings(at: Scenario, notes: Iterable[str], rows: int) -> dict[str, list[object]]:
    """The columns by which a download names its scenario and what was assumed."""
    stated = {
        "magnitude": at.magnitude,
        f"{at.distance}_km": at.distance_km,
        "focal_depth_km": at.depth_km,
        "source_type": at.source_type,
        "vs30_m_s": at.vs30_m_s,
        "z1400_m": at.z1400_m,
        "notes": " ".join(filter(None, notes)),
    }
    return {name: [value] * rows for name, value in stated.items()}


def after(first: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    """The columns of `first`, and then those of `more` that it lacks."""
    return first | {name: column for name, column in more.items() if name not in first}
