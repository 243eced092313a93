"""Observed peaks and spectral values with their magnitudes and distances, from any source."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .. import measures, units
from ..digest import Digested
from ..errors import InputError
from ..formats.source import plain
from ..formats.tables import Table
from ..series import Floats
from .fit import AttenuationFit, fit_attenuation
from .kawashima import COMPONENTS, MEASURES, Measure
from .laws import LAWS, Curve, Scenario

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
        columns = (
            "names",
            "records",
            "events",
            "magnitude",
            "distance_km",
            "depth_km",
            "simulated",
            "value",
        )
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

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
    return "a borehole sensor" if float(row["sensor_depth_m"] or 0) > 5 else ""


@dataclass(frozen=True)
class TableMapping:
    """Which column of a table holds what, and the unit and component of its values."""

    magnitude: int | None
    distance: int | None
    event: int | None
    focal_depth: int | None
    name: int | None
    # Measure, component, column and unit.
    values: tuple[tuple[Measure, str, int, str | None], ...]


def value_units(measure: Measure) -> dict[str, float]:
    return (
        units.VELOCITY
        if measure == "pgv"
        else units.LENGTH
        if measure == "pgd"
        else units.ACCELERATION
    )


def guess_mapping(table: Table) -> TableMapping:
    """From the headings: Yure's own, NGA-West2's, and the usual English and Japanese names."""
    headings = [plain(heading).lower() for heading in table.headings]
    is_nga = any(heading.startswith("rotd percentile") for heading in headings)
    found: list[tuple[Measure, str, int, str | None]] = []
    for measure in MEASURES:
        own = [(part, measures.column(measure, part)) for part in COMPONENTS]
        columns = [(part, headings.index(name)) for part, name in own if name in headings]
        column = (
            table.find(measure) if isinstance(measure, str) else _period_column(headings, measure)
        )
        if not columns and column is not None:
            columns = [("rotd50" if is_nga else "other", column)]
        for component, column in columns:
            # NGA-West2 states no unit for its spectral columns, which are in g.
            unit = units.in_heading(headings[column]) or ("g" if is_nga else None)
            found.append(
                (measure, component, column, unit if unit in value_units(measure) else None)
            )
    roles = ("magnitude", "distance", "event", "focal_depth", "name")
    magnitude, distance, event, focal_depth, name = map(table.find, roles)
    return TableMapping(magnitude, distance, event, focal_depth, name, tuple(found))


def _period_column(headings: list[str], period_s: float) -> int | None:
    matches = (
        re.match(r"(?:t|p?sa)[ _(]*(?:t ?= ?)?(\d+\.?\d*) ?s?(?![\d.a-z])", heading)
        for heading in headings
    )
    return next(
        (k for k, match in enumerate(matches) if match and float(match[1]) == period_s), None
    )


def from_table(table: Table, mapping: TableMapping) -> Observations:
    if mapping.magnitude is None or mapping.distance is None:
        raise InputError("Choose the table's columns of magnitude and distance.")
    magnitude = table.numbers(mapping.magnitude)
    row_names = np.array([f"row {k + 1}" for k in range(len(table))], dtype=object)
    depth_km = table.numbers(mapping.focal_depth)
    described = Points(
        row_names if mapping.name is None else table.text(mapping.name),
        np.full(len(table), "", dtype=object),
        # Without a column of events, rows of one magnitude are the best guess at them.
        table.text(mapping.magnitude if mapping.event is None else mapping.event),
        magnitude,
        table.numbers(mapping.distance),
        np.where((depth_km >= -10) & (depth_km <= 800), depth_km, np.nan),
        np.zeros(len(table), dtype=bool),
        magnitude,
    )
    values = {
        (measure, component): table.numbers(column) * value_units(measure)[unit]
        for measure, component, column, unit in mapping.values
        if unit
    }
    return Observations(described, values)


@dataclass(frozen=True, eq=False)
class Residuals:
    """log₁₀ of observed over predicted. `matched` is whether the components agree."""

    law: str
    points: Points
    values: Floats
    matched: bool
    extrapolated: NDArray[np.bool_]

    @property
    def bias(self) -> float:
        return float(self.values.mean())

    @property
    def spread(self) -> float:
        return float(self.values.std(ddof=min(1, self.values.size - 1)))

    @property
    def rms(self) -> float:
        return float(np.sqrt((self.values**2).mean()))


def ranked_residuals(data: Observations, measure: Measure, assumed: Scenario) -> list[Residuals]:
    """Every law that has this measure, best first. `assumed` fills what the rows do not say."""
    ranked = []
    for slug, law in LAWS.items():
        points = data.points(measure, law.component)
        if measure in law.measures and len(points):
            depth_km = np.where(np.isnan(points.depth_km), assumed.depth_km, points.depth_km)
            at = replace(
                assumed,
                magnitude=points.magnitude,
                epicentral_km=points.distance_km,
                depth_km=depth_km,
            )
            logs = np.log10(points.value) - np.log10(law.median(measure, at))
            ranked.append(
                Residuals(slug, points, logs, points.component == law.component, ~law.covers(at))
            )
    return sorted(ranked, key=lambda residuals: residuals.rms)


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
