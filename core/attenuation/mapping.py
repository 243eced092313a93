"""A user's table as observations: which column holds what, in which unit and component."""

import re
from dataclasses import dataclass

import numpy as np

from .. import measures, units
from ..errors import InputError
from ..io.source import plain
from ..io.tables import Table
from .kawashima import COMPONENTS, MEASURES, Measure
from .observations import Observations, Points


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
    return {"pgv": units.VELOCITY, "pgd": units.LENGTH}.get(str(measure), units.ACCELERATION)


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
