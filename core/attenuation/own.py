"""A law of one's own: Kawashima's form fitted to observations, and used like a published law."""

from typing import NamedTuple

import numpy as np

from ..model.measure import IntensityMeasure
from ..model.message import msg
from .fit import LEAST_ROWS, AttenuationFit, fit_attenuation
from .law import Law
from .observations import Observations, Points
from .selection import nearest_class

SLUG = "own"


class Form(NamedTuple):
    offset_km: float = 0.0
    event_term: bool = False


def fit(points: Points, form: Form) -> AttenuationFit:
    """The intensity is a logarithm already, so its fit is I = log a + bM + c log(distance)."""
    return fit_attenuation(
        points.magnitude,
        points.distance_km,
        points.value if points.measure.is_amplitude else 10**points.value,
        distance_offset_km=form.offset_km,
        event=points.events if form.event_term else None,
    )


def fit_every_measure(
    data: Observations, form: Form, depth_km: float
) -> dict[IntensityMeasure, AttenuationFit]:
    """A table like Kawashima's, of the larger and the composed or what there is in their place.

    Columns with too few rows are absent.
    """
    wanted = (one.of(part) for one in data.measures for part in ("larger", "composed"))
    every = (data.points(one, None, depth_km) for one in dict.fromkeys(map(data.nearest, wanted)))
    return {points.measure: fit(points, form) for points in every if len(points) >= LEAST_ROWS}


def magnitudes_to_draw(points: Points, fitted: AttenuationFit) -> list[float]:
    """The mean of the data in each class. A fit without b holds only for the mean of them all."""
    classes = np.zeros(len(points)) if np.isnan(fitted.b) else nearest_class(points.magnitude)
    means = (points.magnitude[classes == one].mean() for one in np.unique(classes))
    return [round(float(mean), 1) for mean in means]


def as_law(points: Points, fitted: AttenuationFit) -> Law:
    """It is in range only where its data are."""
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
