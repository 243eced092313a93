"""Which column of a user's table holds what: their own choices, or else what the headings say."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import units
from ..io import headings
from ..io.tables import Table
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import SCALES, Scale
from ..model.measure import HORIZONTALS, IntensityMeasure, from_slug

NONE = "none"
BLANK_CELLS = ("", "NA", "N/A", "#N/A", "nan", "-999", "-", "〃", "同上")


class ValueColumn(NamedTuple):
    """`unit` is None until it is known. `recorded` is 1 or 2 for one recorded horizontal."""

    column: int
    measure: IntensityMeasure
    unit: str | None
    recorded: int


def value_units(measure: IntensityMeasure) -> Mapping[str, float]:
    by_unit = {"gal": units.ACCELERATION, "cm/s": units.VELOCITY, "cm": units.LENGTH}
    return by_unit.get(measure.unit, {"": 1.0})


def choice_name(measure: IntensityMeasure) -> str:
    """What a measure is called among the choices, and so in links: "pga", "0.1" or "1.0"."""
    return str(measure.period_s or measure.kind)


@dataclass(frozen=True)
class TableMapping:
    """A table and the user's `choices`, which are texts as links write them.

    A role ("magnitude", "pga", "0.1") names a column from 1, or "none". "pga.unit",
    "pga.component", "distance.kind", "magnitude.scale" and "event.blank" say more about one.
    "periods.unit", "periods.component" and "distance.unstated" serve where a heading is silent.
    """

    table: Table
    choices: Mapping[str, str]

    def column(self, role: str) -> int | None:
        return self.chosen(role, self.table.find(role))

    def chosen(self, name: str, guess: int | None) -> int | None:
        """The column that the user chose for a role, or else the `guess`."""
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
        said = (text, stated, self.choices.get("distance.unstated"))
        return next((kind for answer in said for kind in DISTANCE_NAMES if kind == answer), None)

    @property
    def event_count(self) -> int:
        """How many events its column of events names."""
        return len(set(self.table.text(self.column("event"))) - set(BLANK_CELLS))

    def is_peaks_of_one_event(self) -> bool:
        """Whether it has positions and a measure, and nothing shows it to be of several events."""
        if None in (self.column("latitude"), self.column("longitude")) or not self.measures:
            return False
        magnitudes = self.table.numbers(self.column("magnitude"))
        return (self.event_count or np.unique(magnitudes[~np.isnan(magnitudes)]).size) <= 1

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
        found = {held.measure.bare for held in self.table.measure_columns}
        for name in self.choices:
            try:
                measure = from_slug(name)
            except ValueError:
                continue  # it is another role's
            if measure.kind != "sa" or 0 < measure.period_s < 100:
                found.add(measure)
        return sorted(found, key=lambda held: held.order)

    def value_columns(self, measure: IntensityMeasure) -> list[ValueColumn]:
        """A measure's columns, the one that the user chooses first.

        Other components that the headings name come with it, unless the user chose another.
        """
        name = choice_name(measure)
        named = [held for held in self.table.measure_columns if held.measure.bare == measure.bare]
        column = self.chosen(name, named[0].column if named else None)
        if column is None:
            return []
        if not named or column != named[0].column:
            own = [held for held in self.table.measure_columns if held.column == column]
            component = own[0].measure.component if own else "other"
            recorded = own[0].recorded if own else 0
            named = [headings.MeasureColumn(column, measure.of(component), recorded)]
        first, *others = (self._described(held) for held in named)
        text = self.choices.get(f"{name}.component")
        component = next((part for part in HORIZONTALS if part == text), first.measure.component)
        text = self.choices.get(f"{name}.unit", "")
        usual_unit = None if text == NONE else first.unit
        unit = text if text and text in value_units(measure) else usual_unit
        return [
            first._replace(measure=measure.of(component), unit=unit),
            *(held._replace(unit=held.unit or unit) for held in others),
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
            shared = (part for part in HORIZONTALS if part == self.choices.get("periods.component"))
            component = next(shared, component) if component == "other" else component
        known = unit if unit in offered else None
        return ValueColumn(found.column, measure.of(component), known, found.recorded)
