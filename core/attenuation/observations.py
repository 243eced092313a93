"""Observed peaks and spectral values with their magnitudes and distances, from any source."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import measures
from ..digest import Digested
from ..errors import InputError
from ..model.station import SURFACE_DEPTH_M
from ..processing.series import Floats
from .fit import AttenuationFit, fit_attenuation
from .kawashima import COMPONENTS, MEASURES, Measure
from .laws import Curve, Scenario

Texts = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Points(Digested):
    """One measure of one component. `left_out` counts the rows dropped, by reason."""

    names: Texts
    records: Texts
    events: Texts
    magnitude: Floats
    distance_km: Floats
    depth_km: Floats
    simulated: NDArray[np.bool_]
    value: Floats
    component: str = "other"
    left_out: tuple[tuple[str, int], ...] = ()

    def __len__(self) -> int:
        return self.value.size

    def take(self, rows: NDArray[np.bool_]) -> "Points":
        columns = {spec.name: getattr(self, spec.name) for spec in fields(self)}
        taken: dict[str, Any] = {
            name: column[rows] for name, column in columns.items() if isinstance(column, np.ndarray)
        }
        return replace(self, **taken)

    def near(self, at: Scenario, axis: str) -> NDArray[np.bool_]:
        """The rows that are like a scenario in whichever of magnitude and distance is no `axis`."""
        if axis == "magnitude":
            return np.abs(np.log2(self.distance_km / at.epicentral_km)) <= 1
        return np.abs(self.magnitude - at.magnitude) <= 0.501

    def fit(self, offset_km: float, event_term: bool) -> AttenuationFit:
        event = self.events if event_term else None
        return fit_attenuation(
            self.magnitude, self.distance_km, self.value, distance_offset_km=offset_km, event=event
        )


@dataclass(frozen=True, eq=False)
class Observations(Digested):
    """`rows` describes each row; `values` holds a column for each measure and component."""

    rows: Points
    values: Mapping[tuple[Measure, str], Floats]
    remark: str = ""

    def components(self, measure: Measure) -> list[str]:
        return [component for known, component in self.values if known == measure]

    def points(self, measure: Measure, component: str) -> Points:
        """The usable rows, in the component asked for if there is one, else in what there is."""
        available = self.components(measure)
        if not available:
            raise InputError("The data do not hold this measure.")
        component = component if component in available else available[0]
        points = replace(self.rows, value=self.values[measure, component], component=component)
        faults = {
            "no magnitude": ~((points.magnitude >= -3) & (points.magnitude <= 10)),
            "no distance": np.isnan(points.distance_km),
            "a distance of zero or less": points.distance_km <= 0,
            "a distance over 20,000 km": points.distance_km > 20_040,
            "no value": np.isnan(points.value),
            "a value of zero or less": points.value <= 0,
        }
        dropped, left_out = np.zeros(len(points), dtype=bool), Counter(dict(points.left_out))
        for reason, rows in faults.items():
            left_out[reason] += int((rows & ~dropped).sum())
            dropped |= rows
        return replace(points.take(~dropped), left_out=tuple((+left_out).items()))


def left_out_words(points: Points) -> str:
    if not points.left_out:
        return f"All {len(points):,} rows are used."
    total = sum(count for _, count in points.left_out)
    reasons = ", ".join(f"{count:,} with {reason}" for reason, count in points.left_out)
    return f"{len(points):,} rows are used and {total:,} left out: {reasons}."


def from_measures(rows: Sequence[measures.Row]) -> Observations:
    """From the library's table. Borehole sensors and synthetic waves follow no surface law."""
    reasons = [unfit_reason(row) for row in rows]
    kept = [row for row, reason in zip(rows, reasons, strict=True) if not reason]

    def numbers(name: str) -> Floats:
        return np.array([row.get(name) for row in kept], dtype=float)

    def texts(name: str) -> Texts:
        return np.array([row[name] for row in kept], dtype=object)

    values: dict[tuple[Measure, str], Floats] = {}
    for measure in MEASURES:
        h1, h2, *both = (
            numbers(measures.column(measure, part)) for part in ("h1", "h2", *COMPONENTS)
        )
        values |= {(measure, name): column for name, column in zip(COMPONENTS, both, strict=True)}
        values[measure, "mean"] = (h1 + h2) / 2
    magnitude = numbers("magnitude")
    described = Points(
        texts("station"),
        texts("record"),
        texts("event"),
        magnitude,
        numbers("epicentral_km"),
        numbers("focal_depth_km"),
        texts("origin") != "recorded",
        magnitude,
        left_out=tuple(Counter(filter(None, reasons)).items()),
    )
    return Observations(described, values)


def unfit_reason(row: measures.Row) -> str:
    """Why a record says nothing of the shaking at the surface, or "" if it does."""
    if row["origin"] == "synthetic":
        return "a synthetic wave"
    return "a borehole sensor" if float(row["sensor_depth_m"] or 0) > SURFACE_DEPTH_M else ""


def fit_every_measure(
    data: Observations, offset_km: float, event_term: bool
) -> dict[tuple[Measure, str], AttenuationFit]:
    """A table like the paper's. Columns with too few rows are absent."""
    every = {key: data.points(*key) for key in data.values if key[1] != "mean"}
    return {
        key: points.fit(offset_km, event_term) for key, points in every.items() if len(points) >= 3
    }


def fitted_curve(points: Points, fit: AttenuationFit, at: Scenario, axis: str, x: Floats) -> Curve:
    """A fit along one axis of a scenario. It is in range only where its data are."""
    m, km = (x if axis == name else getattr(at, name) for name in ("magnitude", "epicentral_km"))
    in_range = (points.magnitude.min() - 0.05 <= m) & (m <= points.magnitude.max() + 0.05)
    in_range = in_range & (points.distance_km.min() <= km) & (km <= points.distance_km.max())
    return Curve(x, fit.predict(m, km), in_range, 10**fit.sigma_log10)
