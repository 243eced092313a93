"""How well each law predicts some observations, and what stood in for what it asks."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.measure import HORIZONTALS, IntensityMeasure
from ..model.message import joined, msg
from ..processing.series import Floats
from . import laws, own
from .fit import LEAST_ROWS
from .law import Law, sentences
from .observations import Mask, Observations, Points, left_out_words
from .scenario import SOURCE_TYPES, Conditions


@dataclass(frozen=True, eq=False)
class Residuals:
    """`values` are log₁₀ of observed over predicted; for the intensity, observed less predicted."""

    law: Law
    points: Points
    assumed: Conditions
    predicted: Floats
    values: Floats
    extrapolated: Mask

    @property
    def bias(self) -> float:
        return float(self.values.mean())

    @property
    def spread(self) -> float:
        return float(self.values.std(ddof=min(1, self.values.size - 1)))

    @property
    def rms(self) -> float:
        return float(np.sqrt((self.values**2).mean()))

    @cached_property
    def stand_ins(self) -> list[str]:
        """A clause for each thing that the law asks for and the data do not give."""
        law, points = self.law, self.points
        return [
            *points.stand_ins(),
            *_data_stand_ins(law, points),
            *_assumptions(law, points, self.assumed),
        ]

    @property
    def stand_in_words(self) -> str:
        return joined(sentences((self.law, clause) for clause in self.stand_ins), " ")

    @property
    def notes(self) -> tuple[str, ...]:
        """The stand-ins as a sentence, and any warning about the law itself."""
        warning = self.law.warnings.get(self.points.measure.bare)
        return tuple(filter(None, [self.stand_in_words, warning]))

    def of_event(self, event_id: str) -> tuple[int, float]:
        """How many rows an event has, and their mean residual."""
        values = self.values[self.points.event_ids == event_id]
        return values.size, float(values.sum() / max(values.size, 1))

    def columns(self, remark: str = "") -> dict[str, Any]:
        """A download, in which every row says what was compared with what."""
        law, points, measure = self.law, self.points, self.points.measure
        at = _conditions(points, self.assumed)

        def every(value: object) -> list[object]:
            return [value] * len(points)

        def if_needed(name: str) -> Any:
            used = name in law.needs or (name == "depth_km" and points.depth_added.any())
            return np.broadcast_to(getattr(at, name) if used else "", len(points))

        return {
            "station": points.names,
            "event": points.events,
            "magnitude": points.magnitude,
            "epicentral_km": points.distances_km.get("epicentral", every(None)),
            "residual_log10" if measure.is_amplitude else "residual_intensity": self.values,
            "law": every(law.name),
            "measure": every(measure.name),
            "unit": every(measure.unit),
            "observed": points.value,
            "predicted": self.predicted,
            "distance_km": points.distance_km,
            "distance_kind": points.distance_given,
            "law_distance_kind": every(law.distance),
            "magnitude_scale": points.magnitude_scales,
            "law_magnitude_scale": every(law.magnitude_scale),
            "component": every(measure.component),
            "law_component": every(law.component),
            "focal_depth_km": if_needed("depth_km"),
            **{name: if_needed(name) for name in ("source_type", "vs30_m_s", "z1400_m")},
            "extrapolated": self.extrapolated,
            "simulated": points.simulated,
            "record": points.records,
            "notes": every(
                " ".join([*self.notes, *points.notes, left_out_words(points), remark]).strip()
            ),
        }


def residuals_of(
    data: Observations, measure: IntensityMeasure, law: Law, assumed: Conditions
) -> Residuals:
    """One law against the data, each row at the law's own distance and component if it has them.

    `assumed` fills what the rows do not say.
    """
    points = data.points(measure.of(law.component), law.distance, assumed.depth_km)
    at = _conditions(points, assumed).at(points.magnitude, points.distance_km, law.distance)
    predicted = law.median(measure, at)
    values = measure.scaled(points.value) - measure.scaled(predicted)
    return Residuals(law, points, assumed, predicted, values, ~law.covers(at))


def ranked_residuals(
    data: Observations, measure: IntensityMeasure, assumed: Conditions, form: own.Form | None = None
) -> list[Residuals]:
    """Every law that has this measure, best first. With a `form`, the data's own fit is one."""
    entrants = list(laws.giving(measure).values())
    points = data.points(measure.of("larger"), None, assumed.depth_km)
    if form and len(points) >= LEAST_ROWS:
        entrants.append(own.as_law(points, own.fit(points, form)))
    found = (residuals_of(data, measure, law, assumed) for law in entrants)
    return sorted((one for one in found if len(one.points)), key=lambda one: one.rms)


def _conditions(points: Points, assumed: Conditions) -> Conditions:
    return replace(
        assumed,
        depth_km=np.nan_to_num(points.depth_km, nan=assumed.depth_km),
        vs30_m_s=np.nan_to_num(points.vs30_m_s, nan=assumed.vs30_m_s),
    )


def _data_stand_ins(law: Law, points: Points) -> list[str]:
    """Clauses for a magnitude scale or a component that is not the law's."""
    clauses = [
        points.counted(_scale_stand_in(scale, law), count)
        for scale, count in Counter(points.magnitude_scales).items()
        if law.magnitude_scale not in (scale, "")
    ]
    if points.measure.is_amplitude and points.measure.component != law.component:
        used, wanted = HORIZONTALS[points.measure.component], HORIZONTALS[law.component]
        clauses.append(msg("the {used} stands in for the {wanted}", used=used, wanted=wanted))
    return clauses


def _scale_stand_in(scale: str, law: Law) -> str:
    used = scale or msg("a magnitude of unstated scale")
    return msg("{used} stands in for {wanted}", used=used, wanted=law.magnitude_scale)


def _assumptions(law: Law, points: Points, assumed: Conditions) -> list[str]:
    uses_depth = points.depth_added | ("depth_km" in law.needs)
    lacking = {
        msg("the focal depth is taken as {km:g} km", km=assumed.depth_km): int(
            (np.isnan(points.depth_km) & uses_depth).sum()
        ),
        msg("Vs30 is taken as {speed:g} m/s", speed=assumed.vs30_m_s): int(
            np.isnan(points.vs30_m_s).sum() * ("vs30_m_s" in law.needs)
        ),
        msg("the depth to Vs 1,400 m/s is taken as {metres:g} m", metres=assumed.z1400_m): (
            len(points) * ("z1400_m" in law.needs)
        ),
        msg("the source type is taken as “{kind}”", kind=SOURCE_TYPES[assumed.source_type]): (
            len(points) * ("source_type" in law.needs)
        ),
    }
    return [points.counted(clause, count) for clause, count in lacking.items() if count]
