"""Fukushima and Tanaka 1990: log PGA = 0.41M − log(X + 0.032·10^(0.41M)) − 0.0034X + 1.30."""

import numpy as np

from ..model.measure import PGA, IntensityMeasure
from ..model.message import msg
from ..processing.series import Floats
from .law import Law
from .scenario import Scenario


def _formula(_: IntensityMeasure, at: Scenario) -> Floats:
    m, x = np.asarray(at.magnitude), at.distance_km
    return 0.41 * m - np.log10(x + 0.032 * 10 ** (0.41 * m)) - 0.0034 * x + 1.30


LAW = Law(
    slug="ft90",
    name=msg("Fukushima and Tanaka 1990"),
    source=msg("Fukushima and Tanaka 1990: coefficients as in hazardlib."),
    measures=(PGA,),
    component="mean",
    magnitude_scale="Ms",
    distance="rupture",
    magnitudes=(5.5, 8.3),
    distances_km=(0, 300),
    formula=_formula,
    sigma=lambda *_: 0.21,
    remark=msg("Its magnitude is taken to be Ms, which is not confirmed in the original."),
)
