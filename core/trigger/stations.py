"""The stations to be visited, with what they observed in one earthquake."""

from dataclasses import replace

import numpy as np

from ..model.measure import JMA, PGA
from ..model.sites import Sites, pooled

LARGER_PGA = PGA.of("larger")


def network(observed: Sites, others: Sites) -> Sites:
    """Every station of either, once: with its strongest observation, or with none."""
    both = pooled([observed, unobserved(others)])
    first: dict[tuple[object, ...], int] = {}
    for row in np.argsort(-both.column(LARGER_PGA), kind="stable").tolist():
        first.setdefault((both.names[row], both.latitude_deg[row], both.longitude_deg[row]), row)
    left_out = tuple((dict(observed.left_out) | dict(others.left_out)).items())
    return replace(both.take(np.array(sorted(first.values()), dtype=int)), left_out=left_out)


def unobserved(stations: Sites) -> Sites:
    return replace(stations, values={}, notes=())


def observed_at(stations: Sites, observed: Sites) -> Sites:
    """A list of stations, with an earthquake's observations in place of any that it has itself."""
    values = {m: stations.looked_up(observed, observed.column(m)) for m in (LARGER_PGA, JMA)}
    return replace(stations, values=values)
