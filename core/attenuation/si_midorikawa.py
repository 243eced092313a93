"""Si and Midorikawa 1999: log value = aMw + hD + d + e − log(X + c·10^(0.5Mw)) − kX."""

import numpy as np

from ..model.magnitude import SOURCE_TYPES
from ..model.measure import IntensityMeasure
from ..model.message import msg
from ..processing.series import Floats
from .law import Law, coefficients
from .scenario import Scenario

# d is under the name of the source type.
_ROWS = coefficients("""
measure a    h      e     c      k     crustal interplate intraplate sigma
pga     0.50 0.0043  0.61 0.0055 0.003 0        0.01      0.22       0.27
pgv     0.58 0.0038 -1.29 0.0028 0.002 0       -0.02      0.12       0.23
""")
_LARGEST_MW = 8.3


def _formula(measure: IntensityMeasure, at: Scenario) -> Floats:
    row, m, x = _ROWS[measure], np.minimum(at.magnitude, _LARGEST_MW), at.distance_km
    source = row["a"] * m + row["h"] * at.depth_km + row["e"]
    source = source + at.by_source({name: row[name] for name in SOURCE_TYPES})
    return source - np.log10(x + row["c"] * 10 ** (0.5 * m)) - row["k"] * x


LAW = Law(
    slug="sm99",
    name=msg("Si and Midorikawa 1999"),
    source=msg("Si and Midorikawa 1999: coefficients as in hazardlib, and sigmas as in PySGM."),
    measures=tuple(_ROWS),
    component="larger",
    magnitude_scale="Mw",
    distance="rupture",
    needs=("depth_km", "source_type"),
    magnitudes=(5.5, _LARGEST_MW),
    distances_km=(0, 300),
    formula=_formula,
    sigma=lambda measure, _: _ROWS[measure]["sigma"],
    remark=msg("Its PGV is for Vs 600 m/s, whatever the ground. Mw is capped at 8.3."),
)
