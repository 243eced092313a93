"""A law of one's own: Kawashima's form fitted to observations, and used like a published law."""

from typing import NamedTuple

import numpy as np

from ..model.measure import IntensityMeasure
from ..model.message import msg
from ..model.sites import Sites
from .fit import LEAST_ROWS, AttenuationFit, fit_attenuation
from .law import Law
from .points import Points, points_of
from .selection import nearest_class

SLUG = "own"


class FitForm(NamedTuple):
    """What is added to the distance, and whether each event has a random term of its own."""

    offset_km: float = 0.0
    event_term: bool = False


def fit(points: Points, form: FitForm) -> AttenuationFit:
    """The intensity is a logarithm already, so its fit is I = log a + bM + c log(distance)."""
    return fit_attenuation(
        points.magnitude,
        points.distance_km,
        points.value if points.measure.is_amplitude else 10**points.value,
        distance_offset_km=form.offset_km,
        event=points.events if form.event_term else None,
    )


def fit_every_measure(
    data: Sites, form: FitForm, depth_km: float
) -> dict[IntensityMeasure, AttenuationFit]:
    """A table like Kawashima's, of the larger and the composed or what there is in their place.

    Columns with too few rows are absent.
    """
    wanted = (measure.of(part) for measure in data.measures for part in ("larger", "composed"))
    held = dict.fromkeys(map(data.nearest, wanted))
    every = (points_of(data, measure, None, depth_km) for measure in held)
    return {points.measure: fit(points, form) for points in every if len(points) >= LEAST_ROWS}


def magnitudes_to_draw(points: Points, fitted: AttenuationFit) -> list[float]:
    """The mean of the data in each class. A fit without b holds only for the mean of them all."""
    classes = np.zeros(len(points)) if np.isnan(fitted.b) else nearest_class(points.magnitude)
    means = (points.magnitude[classes == size].mean() for size in np.unique(classes))
    return [round(float(mean), 1) for mean in means]


def as_law(points: Points, fitted: AttenuationFit) -> Law:
    """A fit as a law, whose range is that of the points that it was fitted to."""
    scales = set(points.magnitude_scales)
    return Law(
        slug=SLUG,
        name=msg("Your own fit"),
        source="",
        measures=(points.measure.bare,),
        component=points.measure.component,
        magnitude_scale=scales.pop() if len(scales) == 1 else "",
        distance=points.distance,
        magnitudes=(points.magnitude.min() - 0.05, points.magnitude.max() + 0.05),
        distances_km=(points.distance_km.min(), points.distance_km.max()),
        formula=lambda _, at: np.log10(fitted.predict(at.magnitude, at.distance_km)),
        sigma=lambda *_: fitted.sigma_log10,
    )
