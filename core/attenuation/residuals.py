"""How well a law predicts some observations, and what stood in for what it asks."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.distances import DistanceKind
from ..model.magnitude import SOURCE_TYPES, usual_source_type
from ..model.measure import HORIZONTALS, IntensityMeasure
from ..model.message import joined, msg
from ..model.sites import Mask, Sites
from ..processing.series import Floats
from .law import Law, sentences
from .points import Points, best_km, points_of
from .scenario import Conditions, Scenario


@dataclass(frozen=True, eq=False)
class Residuals:
    """`values` are log₁₀ of observed over predicted; for the intensity, observed less predicted.

    The statistics are of the `judged` rows, which are never extrapolated. With none they are NaN.
    """

    law: Law
    points: Points
    assumed: Conditions
    predicted: Floats
    values: Floats
    extrapolated: Mask
    judged: Mask

    @property
    def count(self) -> int:
        return int(self.judged.sum())

    @property
    def bias(self) -> float:
        return float(self.values[self.judged].mean()) if self.count else np.nan

    @property
    def spread(self) -> float:
        values = self.values[self.judged]
        return float(values.std(ddof=min(1, self.count - 1))) if self.count else np.nan

    @property
    def rms(self) -> float:
        return float(np.sqrt((self.values[self.judged] ** 2).mean())) if self.count else np.nan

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

    def of_event(self, event_id: str) -> "Residuals":
        """Judged on one event's rows alone."""
        return replace(self, judged=self.judged & (self.points.event_ids == event_id))

    def columns(self) -> dict[str, Any]:
        """A download, in which every row says what was compared with what."""
        law, points, measure = self.law, self.points, self.points.measure
        at = scenario_of(points, self.assumed)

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
            "notes": every(" ".join([*self.notes, *points.notes, points.basis])),
            "law_magnitude": at.magnitude_in(law.magnitude_scale),
            "judged": self.judged,
        }


def residuals_of(
    data: Sites, measure: IntensityMeasure, law: Law, assumed: Conditions
) -> Residuals:
    """One law against the data, each row at the law's own distance and component if it has them.

    `assumed` fills what the rows do not say.
    """
    points = points_of(data, measure.of(law.component), law.distance, assumed.depth_km)
    at = scenario_of(points, assumed)
    predicted, in_range = law.median(measure, at), law.covers(at)
    values = measure.scaled(points.value) - measure.scaled(predicted)
    return Residuals(law, points, assumed, predicted, values, ~in_range, in_range)


def scenario_of(
    sites: Sites, assumed: Conditions, distance: DistanceKind | None = None
) -> Scenario:
    """Each row as a law is asked about it. An `assumed` source type overrides the rows' own."""
    distance = distance or sites.distance
    depth_km = np.nan_to_num(sites.depth_km, nan=assumed.depth_km)
    usual = usual_source_type(depth_km, sites.magnitude)
    own_types = np.where(sites.source_types == "", usual, sites.source_types)
    return replace(
        assumed,
        depth_km=depth_km,
        source_type=assumed.source_type or own_types,
        vs30_m_s=np.nan_to_num(sites.vs30_m_s, nan=assumed.vs30_m_s),
        magnitude_scale=sites.magnitude_scales,
        mw_less_magnitude=sites.mw - sites.magnitude,
    ).at(sites.magnitude, best_km(sites, distance, assumed.depth_km)[0], distance)


def _data_stand_ins(law: Law, points: Points) -> list[str]:
    """Clauses for a magnitude scale or a component that is not the law's."""
    scales = points.magnitude_scales
    if law.magnitude_scale != "Mj":
        scales = np.where(np.isnan(points.mw) | (scales == law.magnitude_scale), scales, "Mw")
    counts: Counter[str] = Counter()
    for scale, count in Counter(scales).items():
        counts[_scale_stand_in(scale, law.magnitude_scale)] += count
    if points.measure.is_amplitude and points.measure.component != law.component:
        used, wanted = HORIZONTALS[points.measure.component], HORIZONTALS[law.component]
        counts[msg("the {used} stands in for the {wanted}", used=used, wanted=wanted)] = len(points)
    return points.counted(counts)


def _scale_stand_in(scale: str, wanted: str) -> str:
    if wanted in (scale, ""):
        return ""
    if (scale, wanted) == ("Mj", "Mw"):
        return msg("Mw is taken as Mj − 0.171")
    if (scale, wanted) == ("Mw", "Mj"):
        return msg("Mj is taken as Mw + 0.171")
    used = {"": msg("a magnitude of unstated scale"), "Mj": "Mj − 0.171"}.get(scale, scale)
    return msg("{used} stands in for {wanted}", used=used, wanted=wanted)


def _assumptions(law: Law, points: Points, assumed: Conditions) -> list[str]:
    uses_depth = points.depth_added | ("depth_km" in law.needs)
    lacking: dict[str, int] = {
        msg("the focal depth is taken as {km:g} km", km=assumed.depth_km): int(
            (np.isnan(points.depth_km) & uses_depth).sum()
        ),
        msg("Vs30 is taken as {speed:g} m/s", speed=assumed.vs30_m_s): int(
            np.isnan(points.vs30_m_s).sum() * ("vs30_m_s" in law.needs)
        ),
        msg("the depth to Vs 1,400 m/s is taken as {metres:g} m", metres=assumed.z1400_m): (
            len(points) * ("z1400_m" in law.needs)
        ),
    }
    if "source_type" in law.needs:
        types = np.broadcast_to(scenario_of(points, assumed).source_type, len(points))
        for name, count in Counter(types[types != points.source_types]).items():
            lacking[msg("the source type is taken as “{kind}”", kind=SOURCE_TYPES[name])] = count
    return points.counted(lacking)
