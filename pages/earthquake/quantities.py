"""What the stations are coloured and ranked by: its controls, and its values for one event."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.attenuation import laws, residuals
from core.attenuation.residuals import Residuals
from core.errors import InputError
from core.measures import table as measures
from core.model.measure import (
    HORIZONTALS,
    JMA,
    PGA,
    SI,
    SVA,
    Horizontal,
    IntensityMeasure,
    from_slug,
    sa,
)
from core.model.message import joined, msg, plural
from core.model.sites import Sites
from core.processing import intensity
from core.processing.series import Floats
from core.site import shaking
from core.site.shaking import RankedSites, Steps
from pages.earthquake import figures
from pages.pickers import observed
from pages.pickers.observed import EventData, named_as_sites
from pages.server import measured
from pages.ui import controls, show
from pages.ui.charts.shaking import AMPLITUDE, JMA_INTENSITY

_MEASURES = {
    "jma": msg("JMA intensity"),
    "pga": msg("Peak acceleration (PGA)"),
    "pgv": msg("Peak velocity (PGV)"),
    "sa": msg("Response spectrum (SA)"),
}
_LONG_PERIOD = msg("Long-period class")
_COMPONENTS: dict[Horizontal, str] = {
    "larger": msg("Larger horizontal"),
    "composed": msg("Worst direction"),
}
_USUAL_LAWS = ("sm99", "mf13")


@dataclass(frozen=True, eq=False)
class Quantity:
    """The ranked stations, and how their values are named, written, coloured and exported."""

    stations: RankedSites
    # Of the headline number, and of the table's column of values.
    name: str
    heading: str
    steps: Steps
    colours: Sequence[str]
    # Gives a station's value as text, from its rank.
    words: Callable[[int], str]
    # The table's column of values, and the download's columns.
    shown: Floats
    exported: dict[str, Any]
    # What the steps are called, if they are classes.
    classes: str = ""
    # What was assumed, for the small print.
    remark: str = ""
    warnings: tuple[str, ...] = ()
    # Each station's class as the table writes it, where that says more than its step.
    cells: Sequence[str] = ()
    # A warning about the headline number.
    doubt: str = ""
    # The measure itself, where the map may shade it between the stations.
    measure: IntensityMeasure | None = None


def _usual_kind(data: EventData) -> str:
    """The intensity, unless the data cannot give it."""
    if data.table:
        kinds = {measure.kind for measure in data.table_measures}
        return next((kind for kind in _MEASURES if kind in kinds), "pga")
    return "jma" if any(len(record.components) == 3 for record in data.quake.records) else "pga"


def _measure(kind: str, data: EventData) -> IntensityMeasure:
    if kind != "sa":
        return from_slug(kind)
    held = [measure for measure in data.table_measures if measure.kind == "sa"]
    return observed.choose_period("eqk.period", held or map(sa, measures.KEPT_PERIODS_S))


def choose(data: EventData) -> Quantity:
    """The control of the map's colours, and then those that the choice needs."""
    options: dict[str, str] = dict(_MEASURES)
    for slug, name, measure in (("si", SI.name, SI), ("long", _LONG_PERIOD, SVA)):
        if not data.table or measure in data.table_measures:
            options[slug] = name
    options["residual"] = msg("Residual from a law")
    kind = controls.choice("eqk.colour", msg("Colour by"), options, _usual_kind(data))
    if kind == "residual":
        against = choose_residuals(data)
        if len(against.points) and not against.count:
            raise InputError(none_in_range(against))
        return of_residuals(against)
    if kind == "long":
        return long_period(data)
    measure = _measure(kind, data)
    if not measure.is_amplitude:
        return _of_intensities(data)
    component: Horizontal = "larger"
    if not data.table and measure != SI:
        component = controls.choice("eqk.part", msg("Component"), _COMPONENTS)
    found = named_as_sites(data.sites(measure))
    return _of_amplitudes(found, found.nearest(measure.of(component)))


def _of_amplitudes(found: Sites, measure: IntensityMeasure) -> Quantity:
    values = found.values[measure]
    name, unit, component = measure.name, measure.unit, measure.component
    ranked = shaking.ranked(found, np.where(values > 0, values, np.nan))
    return Quantity(
        ranked,
        msg("{name}, {component}", name=name, component=HORIZONTALS[component]),
        measure.label,
        shaking.amplitude_steps(ranked.value),
        AMPLITUDE,
        lambda rank: show.significant(ranked.value[rank], unit),
        ranked.value,
        {"measure": name, "value": ranked.value, "unit": unit, "component": component},
        measure=measure,
    )


def _of_intensities(data: EventData) -> Quantity:
    """A class that the user has entered as announced takes the place of the computed one."""
    found = named_as_sites(data.sites(JMA))
    values = np.where(np.abs(found.column(JMA)) <= 9, found.column(JMA), np.nan)
    entered = {record.id: record.station.announced_class for record in data.quake.records}
    announced = np.array([entered.get(key, "") for key in found.records], dtype=object)
    ranked = shaking.ranked(found, values, shaking.intensity_steps(values, announced).indices)
    announced, names = announced[ranked.order], np.array(intensity.JMA_CLASSES, dtype=object)
    steps = shaking.intensity_steps(ranked.value, announced)
    reported = np.array(list(map(intensity.jma_reported, ranked.value)))
    near_edge = shaking.near_class_edge(ranked.value) & (announced == "") & (data.table is None)
    is_computed = data.table is None and not any(announced[:1])
    cells = [
        msg("{name} (announced)", name=name) if said else joined([name, "*" * int(near)], " ")
        for name, said, near in zip(names[steps.indices], announced, near_edge, strict=True)
    ]
    legend = msg("* marks a value within 0.05 of another class.") if near_edge.any() else ""
    doubt = ""
    if near_edge[:1].any():
        doubt = msg(
            "{station}'s {value:.2f} is within 0.05 of another class, so JMA may have announced "
            "that. Enter it under “Announced intensity”.",
            station=ranked.names[0],
            value=ranked.value[0],
        )
    return Quantity(
        ranked,
        msg("Highest, as computed") if is_computed else msg("Highest class"),
        msg("Instrumental") if data.table else msg("Computed"),
        steps,
        JMA_INTENSITY,
        lambda rank: intensity.class_words(names[steps.indices[rank]]),
        reported,
        {
            "jma_intensity": reported,
            "jma_class": names[shaking.intensity_steps(ranked.value).indices],
            "near_class_edge": near_edge,
            "announced_class": announced,
        },
        classes=msg("Intensity"),
        remark=legend,
        cells=cells,
        doubt=doubt,
        measure=JMA,
    )


def class_words(level: object) -> str:
    return msg("class {level}", level=level)


def long_period(data: EventData) -> Quantity:
    found = named_as_sites(data.sites(SVA))
    ranked = shaking.ranked(found, found.column(SVA))
    steps = shaking.long_period_steps(ranked.value)
    return Quantity(
        ranked,
        _LONG_PERIOD,
        SVA.label,
        steps,
        figures.LONG_PERIOD,
        lambda rank: class_words(steps.indices[rank]),
        ranked.value,
        {"long_period_class": steps.indices, "sva_max_cm_s": ranked.value},
        classes=msg("Class"),
    )


def choose_residuals(data: EventData) -> Residuals:
    """The controls of a measure and a law, and the stations' residuals from that law."""
    usual = "pga"
    if data.table and PGA not in data.table_measures:
        usual = _usual_kind(data)
    measure = _measure(controls.choice("eqk.measure", msg("Measure"), _MEASURES, usual), data)
    offered = laws.giving(measure)
    if not offered:
        raise InputError(msg("No law gives {measure}.", measure=measure.name))
    names = {slug: law.name for slug, law in offered.items()}
    first = next((slug for slug in _USUAL_LAWS if slug in offered), None)
    law = offered[controls.choice("eqk.law", msg("Law"), names, first)]
    depth = None if data.quake.event.depth_km is None else False
    assumed = observed.choose_conditions("eqk", [law], depth=depth)
    return residuals.residuals_of(named_as_sites(data.sites(measure)), measure, law, assumed)


def of_residuals(found: Residuals) -> Quantity:
    measure, is_ratio = found.points.measure, found.points.measure.is_amplitude
    ranked = shaking.ranked(found.points, measure.unscaled(found.values), found.judged)
    order = ranked.order
    exported = {
        "measure": measure.name,
        "observed": found.points.value[order],
        "predicted": found.predicted[order],
        "unit": measure.unit,
        "observed_over_predicted" if is_ratio else "observed_less_predicted": ranked.value,
        "law": found.law.name,
        "component": measure.component,
        "extrapolated": found.extrapolated[order],
    }
    return Quantity(
        ranked,
        msg("{measure} against {law}", measure=measure.name, law=found.law.name),
        msg("Observed / law") if is_ratio else msg("Observed − law"),
        shaking.residual_steps(ranked.value, found.judged[order], as_ratios=is_ratio),
        figures.RESIDUAL,
        lambda rank: f"× {ranked.value[rank]:.2f}" if is_ratio else f"{ranked.value[rank]:+.1f}",
        ranked.value,
        exported,
        remark=joined([found.stand_in_words, _ask_for_mw(found)], " "),
        warnings=(found.law.warnings.get(measure.bare, ""), outside_words(found)),
    )


def _ask_for_mw(found: Residuals) -> str:
    is_derived = found.law.magnitude_scale == "Mw" and np.isnan(found.points.mw).any()
    return msg("If you know Mw, enter it under “Edit the event”.") if is_derived else ""


def none_in_range(found: Residuals) -> str:
    return msg(
        "No station lies within the range of {law} ({range}), so it is not judged.",
        law=found.law.name,
        range=found.law.range_words,
    )


def outside_words(found: Residuals) -> str:
    count = int(found.extrapolated.sum())
    words = plural(
        "{count} station lies outside the law's data ({range}), and is not judged.",
        "{count:,} stations lie outside the law's data ({range}), and are not judged.",
        count,
        range=found.law.range_words,
    )
    return words if count else ""


def left_out_words(rows: Sites) -> str:
    """Nothing while records are still being measured, since those would count as left out."""
    return "" if measured.caveat() else rows.left_out_note
