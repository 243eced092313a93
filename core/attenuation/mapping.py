"""Which column of a user's table holds what: their own choices, or else what the headings say."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .. import units
from ..io import headings
from ..io.tables import Table
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import SCALES, Scale
from ..model.measure import HORIZONTALS, IntensityMeasure, from_slug

NONE = "none"


class ValueColumn(NamedTuple):
    """`unit` is None until it is known. `recorded` is 1 or 2 for one recorded horizontal."""

    column: int
    measure: IntensityMeasure
    unit: str | None
    recorded: int


def value_units(measure: IntensityMeasure) -> Mapping[str, float]:
    others = {"pgv": units.VELOCITY, "pgd": units.LENGTH, "jma": {"": 1.0}}
    return others.get(measure.kind, units.ACCELERATION)


def choice_name(measure: IntensityMeasure) -> str:
    """What a measure is called among the choices, and so in links: "pga", "0.1" or "1.0"."""
    return str(measure.period_s or measure.kind)


def is_peaks(table: Table) -> bool:
    """Whether a table can be mapped: it has positions and a measure."""
    return table.has("latitude", "longitude") and bool(table.measure_columns)


@dataclass(frozen=True)
class TableMapping:
    """A table and the user's `choices`, which are texts as links write them.

    A role ("magnitude", "pga", "0.1") names a column from 1, or "none". "pga.unit",
    "pga.component", "distance.kind", "magnitude.scale" and "event.blank" say more about one.
    """

    table: Table
    choices: Mapping[str, str]

    def column(self, role: str) -> int | None:
        return self._chosen(role, self.table.find(role))

    def _chosen(self, name: str, guess: int | None) -> int | None:
        columns = {str(k + 1): k for k in range(len(self.table.headings))}
        text = self.choices.get(name, "")
        return None if text == NONE else columns.get(text, guess)

    @property
    def distance_kind(self) -> DistanceKind | None:
        """None where neither the user nor the heading says which distance it is."""
        column, text = self.column("distance"), self.choices.get("distance.kind")
        if column is None or text == NONE:
            return None
        stated = headings.distance_kind(self.table.headings[column])
        return next((kind for kind in DISTANCE_NAMES if kind == text), stated)

    @property
    def magnitude_scale(self) -> Scale:
        column, text = self.column("magnitude"), self.choices.get("magnitude.scale")
        if column is None or text == NONE:
            return ""
        stated = headings.magnitude_scale(self.table.headings[column])
        usual = self.table.layout.magnitude_scale if self.table.layout else ""
        return next((scale for scale in SCALES if scale == text), stated or usual)

    @property
    def measures(self) -> list[IntensityMeasure]:
        """Those that the headings name, and those that the user has given a column."""
        found = {one.measure.bare for one in self.table.measure_columns}
        for name in self.choices:
            try:
                measure = from_slug(name)
            except ValueError:
                continue  # it is another role's
            if measure.kind != "sa" or 0 < measure.period_s < 100:
                found.add(measure)
        return sorted(found, key=lambda one: one.order)

    def value_columns(self, measure: IntensityMeasure) -> list[ValueColumn]:
        """A measure's columns, the one that the user chooses first.

        Other components that the headings name come with it, unless the user chose another.
        """
        name = choice_name(measure)
        named = [one for one in self.table.measure_columns if one.measure.bare == measure.bare]
        column = self._chosen(name, named[0].column if named else None)
        if column is None:
            return []
        if not named or column != named[0].column:
            own = [one for one in self.table.measure_columns if one.column == column]
            component, recorded = (
                (own[0].measure.component, own[0].recorded) if own else ("other", 0)
            )
            named = [headings.MeasureColumn(column, measure.of(component), recorded)]
        first, *others = (self._described(one) for one in named)
        text = self.choices.get(f"{name}.component")
        component = next((one for one in HORIZONTALS if one == text), first.measure.component)
        text = self.choices.get(f"{name}.unit", "")
        unit = (
            None if text == NONE else text if text and text in value_units(measure) else first.unit
        )
        return [
            first._replace(measure=measure.of(component), unit=unit),
            *(one._replace(unit=one.unit or unit) for one in others),
        ]

    def _described(self, found: headings.MeasureColumn) -> ValueColumn:
        """What is said of one period's column holds for every period that says nothing itself."""
        measure, offered = found.measure, value_units(found.measure)
        unit = self.table.unit(found.column) if measure.is_amplitude else ""
        component = measure.component
        if component == "other" and self.table.layout and not found.recorded:
            component = self.table.layout.component
        if measure.kind == "sa":
            unit = unit if unit in offered else self.choices.get("periods.unit")
            shared = (one for one in HORIZONTALS if one == self.choices.get("periods.component"))
            component = next(shared, component) if component == "other" else component
        known = unit if unit in offered else None
        return ValueColumn(found.column, measure.of(component), known, found.recorded)
