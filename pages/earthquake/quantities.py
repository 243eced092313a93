"""What the stations are coloured and ranked by: its controls, and its values for one event."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.attenuation import laws, observations, residuals
from core.attenuation.observations import Observations
from core.attenuation.residuals import Residuals
from core.attenuation.scenario import Conditions
from core.errors import InputError
from core.measures import table as measures
from core.model.measure import HORIZONTALS, JMA, PGA, PGV, Horizontal, IntensityMeasure, sa
from core.model.message import joined, msg, plural
from core.processing import intensity
from core.processing.series import Floats
from core.project.events import Earthquake
from core.site import shaking
from core.site.shaking import Shaking, Steps
from core.site.site_ratios import site_name
from pages.earthquake import figures
from pages.pickers import library, observed, tables
from pages.server import measured
from pages.ui import controls, show

_MEASURES = {
    "jma": msg("JMA intensity"),
    "pga": msg("Peak acceleration (PGA)"),
    "pgv": msg("Peak velocity (PGV)"),
    "sa": msg("Response spectrum (SA)"),
}
_OF_WAVEFORMS = {"si": msg("SI value"), "long": msg("Long-period class")}
_RESIDUAL = {"residual": msg("Residual from a law")}
_USUAL_LAWS = ("sm99", "mf13")


@dataclass(frozen=True, eq=False)
class Quantity:
    """The ranked stations, and how their values are named, written, coloured and exported."""

    shaking: Shaking
    name: str
    heading: str
    steps: Steps
    colours: Sequence[str]
    # A station's value as it is said, from its rank.
    words: Callable[[int], str]
    shown: Floats
    exported: dict[str, Any]
    # What the steps are called, if they are classes.
    classes: str = ""
    remark: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Data:
    """An event's records, or one of its tables."""

    quake: Earthquake
    table_id: str = ""

    @property
    def table_measures(self) -> list[IntensityMeasure]:
        columns = tables.tables()[self.table_id].measure_columns
        return sorted({one.measure.bare for one in columns}, key=lambda one: one.order)

    def observations(self, measure: IntensityMeasure) -> Observations:
        if self.table_id:
            table = tables.tables()[self.table_id]
            library.cite_table(table)
            return observed.table_observations("eqk.table", table, measure)
        found = observed.of_records(self.quake.records, [measure.period_s] * (measure.kind == "sa"))
        records = library.records()
        names = [site_name(records[key]) for key in found.records]
        return replace(found, names=np.array(names, object))

    def column(self, name: str) -> tuple[Observations, Floats]:
        """The records, and a column of their measures that no law gives."""
        found = self.observations(sa(1.0))
        rows = {row["record"]: row for row in measured.rows(self.quake.records, response=True)}
        return found, np.array([rows[key].get(name) for key in found.records], dtype=float)


def choose_data(quake: Earthquake) -> Data:
    held = tables.tables()
    options: dict[str, str] = {"records": msg("Its records")} if quake.records else {}
    options |= {key: held[key].name for key in quake.table_ids if key in held}
    if not options:
        raise InputError(msg("This event has no data left. Add some under “Edit the event”."))
    chosen = next(iter(options))
    if len(options) > 1:
        chosen = controls.choice("eqk.data", msg("Data"), options)
    return Data(quake, "" if chosen == "records" else chosen)


def _usual_kind(data: Data) -> str:
    """The intensity, unless the data cannot give it."""
    if data.table_id:
        return next(
            (kind for kind in _MEASURES for one in data.table_measures if one.kind == kind), "pga"
        )
    return "jma" if any(len(one.components) == 3 for one in data.quake.records) else "pga"


def _measure(kind: str, data: Data) -> IntensityMeasure:
    if kind != "sa":
        return {"jma": JMA, "pga": PGA, "pgv": PGV}[kind]
    periods_s: Sequence[float] = measures.KEPT_PERIODS_S
    if data.table_id:
        periods_s = [one.period_s for one in data.table_measures if one.kind == "sa"] or periods_s
    options = {f"{period_s:g}": f"{period_s:g}" for period_s in periods_s}
    return sa(
        float(controls.choice("eqk.period", msg("Period (s)"), options, "1" * ("1" in options)))
    )


def choose(data: Data) -> Quantity:
    """The control of the map's colours, and then those that the choice needs."""
    options = _MEASURES | ({} if data.table_id else _OF_WAVEFORMS) | _RESIDUAL
    kind = controls.choice("eqk.colour", msg("Colour by"), options, _usual_kind(data))
    if kind == "residual":
        return of_residuals(*choose_residuals(data))
    if kind == "long":
        return long_period(data)
    if kind == "si":
        found, values = data.column("si_cm_s")
        return _of_amplitudes(found, values, _OF_WAVEFORMS["si"], "cm/s", "composed")
    measure = _measure(kind, data)
    if not measure.is_amplitude:
        return _of_intensities(data.observations(measure))
    component: Horizontal = "larger"
    if not data.table_id:
        parts = {"larger": msg("Larger horizontal"), "composed": msg("Worst direction")}
        if controls.choice("eqk.part", msg("Component"), parts) == "composed":
            component = "composed"
    found = data.observations(measure)
    held = found.nearest(measure.of(component))
    return _of_amplitudes(found, found.values[held], held.name, held.unit, held.component)


def _of_amplitudes(
    found: Observations, values: Floats, name: str, unit: str, component: Horizontal
) -> Quantity:
    ranked = shaking.ranked(found, np.where(values > 0, values, np.nan))
    return Quantity(
        ranked,
        msg("{name}, {component}", name=name, component=HORIZONTALS[component]),
        msg("{name} ({unit})", name=name, unit=unit),
        shaking.amplitude_steps(ranked.value),
        figures.AMPLITUDE,
        lambda rank: show.significant(ranked.value[rank], unit),
        ranked.value,
        {"measure": name, "value": ranked.value, "unit": unit, "component": component},
        remark=found.remark,
    )


def _of_intensities(found: Observations) -> Quantity:
    values = found.column(JMA)
    ranked = shaking.ranked(found, np.where(np.abs(values) <= 9, values, np.nan))
    steps = shaking.intensity_steps(ranked.value)
    classes = np.array(steps.labels, dtype=object)[steps.indices]
    reported = np.array(list(map(intensity.jma_reported, ranked.value)))
    return Quantity(
        ranked,
        msg("Highest intensity"),
        msg("Instrumental"),
        steps,
        figures.JMA_INTENSITY,
        lambda rank: intensity.class_words(classes[rank]),
        reported,
        {"jma_intensity": reported, "jma_class": classes},
        classes=msg("Intensity"),
        remark=found.remark,
    )


def class_words(level: object) -> str:
    return msg("class {level}", level=level)


def long_period(data: Data) -> Quantity:
    found, values = data.column("sva_max_cm_s")
    ranked = shaking.ranked(found, values)
    steps = shaking.long_period_steps(ranked.value)
    return Quantity(
        ranked,
        _OF_WAVEFORMS["long"],
        msg("{name} ({unit})", name="Sva", unit="cm/s"),
        steps,
        figures.LONG_PERIOD,
        lambda rank: class_words(steps.indices[rank]),
        ranked.value,
        {"long_period_class": steps.indices, "sva_max_cm_s": ranked.value},
        classes=msg("Class"),
        remark=found.remark,
    )


def choose_residuals(data: Data) -> tuple[Residuals, str]:
    """The controls of a measure and a law. Gives the residuals, and whose data they are."""
    usual = "pga"
    if data.table_id and PGA not in data.table_measures:
        usual = _usual_kind(data)
    measure = _measure(controls.choice("eqk.measure", msg("Measure"), _MEASURES, usual), data)
    offered = laws.giving(measure)
    if not offered:
        raise InputError(msg("No law gives {measure}.", measure=measure.name))
    names = {slug: law.name for slug, law in offered.items()}
    first = next((slug for slug in _USUAL_LAWS if slug in offered), None)
    law = offered[controls.choice("eqk.law", msg("Law"), names, first)]
    depth_km = data.quake.event.depth_km
    known = Conditions(depth_km=Conditions.depth_km if depth_km is None else max(depth_km, 0))
    assumed = observed.choose_conditions(
        "eqk", [law], known, depth=None if depth_km is None else False
    )
    found = data.observations(measure)
    return residuals.residuals_of(found, measure, law, assumed), found.remark


def of_residuals(found: Residuals, remark: str) -> Quantity:
    measure, is_ratio = found.points.measure, found.points.measure.is_amplitude
    ranked = shaking.ranked(found.points, measure.unscaled(found.values))
    order = np.argsort(-measure.unscaled(found.values), kind="stable")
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
        shaking.residual_steps(ranked.value, as_ratios=is_ratio),
        figures.RESIDUAL,
        lambda rank: f"× {ranked.value[rank]:.2f}" if is_ratio else f"{ranked.value[rank]:+.1f}",
        ranked.value,
        exported,
        remark=remark,
        warnings=(*found.notes, outside_words(found)),
    )


def outside_words(found: Residuals) -> str:
    count = int(found.extrapolated.sum())
    words = plural(
        "{count} station lies outside the law's data ({range}).",
        "{count:,} stations lie outside the law's data ({range}).",
        count,
        range=found.law.range_words,
    )
    return words if count else ""


def left_out_words(rows: observations.Rows) -> str:
    """Nothing, unless some were."""
    if measured.caveat() or not rows.left_out:
        return ""
    reasons = (
        msg("{count:,} with {reason}", count=count, reason=why) for why, count in rows.left_out
    )
    return msg("Left out: {reasons}.", reasons=joined(reasons))
