"""Laws and data against distance and magnitude."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from core.attenuation import kawashima, own, residuals, selection
from core.attenuation.law import Along, Curve, Law, sentences
from core.attenuation.laws import LAWS
from core.attenuation.points import Points
from core.attenuation.residuals import Residuals
from core.attenuation.scenario import Conditions
from core.errors import InputError
from core.model.measure import IntensityMeasure
from core.model.message import joined, msg, plural
from core.model.sites import Sites
from core.provenance import with_facts
from pages.attenuation import figures, words
from pages.attenuation.figures import PointGroup
from pages.attenuation.sidebar import AttenuationView
from pages.server.cache import cached
from pages.ui import show

AXES = {
    "distance_km": np.union1d(np.geomspace(1, 1000, 90), [10, 300, 500]),
    "magnitude": np.linspace(4, 9, 51).round(1),
}


def against(chosen: AttenuationView, along: Along) -> None:
    measure, at = chosen.measure, chosen.at
    laws = [law for law in chosen.laws if law.gives(measure)]
    points, troubles = _points(chosen, laws)
    if points and chosen.draws_fit:
        try:
            laws.append(own.as_law(points, cached(own.fit, points, chosen.form)))
        except InputError as error:
            troubles.append(str(error))
    if not laws and not points:
        raise InputError(msg("Choose a law that has {measure}, or data.", measure=measure.name))
    curves = {law: law.curve(measure, at, along, AXES[along]) for law in laws}
    lacking = (law for law in chosen.laws if law not in laws)
    warnings = [
        *(msg("{law} has no {measure}.", law=law.name, measure=measure.name) for law in lacking),
        *sentences((law, law.extrapolation(at)) for law in laws),
        *(law.warnings.get(measure, "") for law in laws),
        *troubles,
    ]
    notes = _notes(chosen, laws, points)
    if laws:
        _headline(chosen, laws, along)
        show.sentence((points and _of_highlight(chosen, laws[0])) or _meaning(chosen, laws))
    show.caveat(*warnings)
    groups = _groups(chosen, points, along) if points else []
    show.chart(figures.against(along, measure, at, curves, points, groups), "curves")
    show.small_print(*notes)
    by_slug = {law.slug: curve for law, curve in curves.items()}
    columns = partial(_columns, chosen, along, by_slug, [*warnings, *notes])
    show.download_table(msg("Download the curves"), "attenuation", columns)


def _points(chosen: AttenuationView, laws: Sequence[Law]) -> tuple[Points | None, list[str]]:
    """The data in the first law's component, and what must be said of them."""
    if chosen.data is None:
        return None, [chosen.trouble]
    try:
        points = chosen.points(chosen.measure.of(laws[0].component if laws else "larger"))
    except InputError as error:
        return None, [str(error)]
    return points, [*points.notes, "" if points else points.basis]


def _notes(chosen: AttenuationView, laws: Sequence[Law], points: Points | None) -> tuple[str, str]:
    """What is said of the laws, and of the data."""
    of_data = [words.drawn(points, laws), points.basis] if points else []
    of_laws = [words.LEGEND, *words.of_laws(laws, chosen.at, points)]
    return joined(of_laws, " "), joined(of_data, " ")


def _headline(chosen: AttenuationView, laws: Sequence[Law], along: Along) -> None:
    measure, at = chosen.measure, chosen.at
    where = msg("at M {magnitude:g}, {km:g} km", magnitude=at.magnitude, km=at.distance_km)
    items: list[tuple[str, str, str]] = [
        (law.name, words.amount(measure, law.median(measure, at)), where) for law in laws[:3]
    ]
    if along == "distance_km":
        level = f"{chosen.level:g} {measure.unit}".strip()
        reach = show.significant(laws[0].reach_km(measure, chosen.level, at), "km")
        items.append((msg("Falls to {level} at", level=level), reach, laws[0].name))
    show.numbers(*items)


def _meaning(chosen: AttenuationView, laws: Sequence[Law]) -> str:
    measure, at = chosen.measure, chosen.at
    values = {law.slug: float(law.median(measure, at)) for law in laws}
    known = [value for value in values.values() if np.isfinite(value)]
    if not known:
        return msg("No site is this near a focus {km:g} km deep.", km=at.depth_km)
    if set(values) == set(kawashima.COMPONENTS):
        return msg(
            "By Kawashima, the worst direction's {measure} is {ratio:.3f} times the larger "
            "recorded component's here.",
            measure=measure.name,
            ratio=values["composed"] / values["larger"],
        )
    low, high = (words.amount(measure, value) for value in (min(known), max(known)))
    if len(known) == 1:
        return msg("The median {measure} here is {value}.", measure=measure.name, value=low)
    return msg(
        "The laws put {measure} here between {low} and {high}.",
        measure=measure.name,
        low=low,
        high=high,
    )


def _of_highlight(chosen: AttenuationView, law: Law) -> str:
    """Each station counts at the law's own distance, whatever the axis shows."""
    if chosen.highlight is None or law.slug == own.SLUG:
        return ""
    found = cached(_residuals, chosen.needed_data(), chosen.measure, law.slug, chosen.conditions)
    return words.of_event(found, chosen.highlight)


def _residuals(data: Sites, measure: IntensityMeasure, slug: str, assumed: Conditions) -> Residuals:
    """By the law's slug, since a law's formula cannot be part of a cache key."""
    return residuals.residuals_of(data, measure, LAWS[slug], assumed)


def _groups(chosen: AttenuationView, points: Points, along: Along) -> list[PointGroup]:
    """The followed event stands out, or else the rows that are like the scenario."""
    if followed := figures.highlighted(points, chosen.highlight):
        return [PointGroup(~followed.rows, msg("Other events"), "faint"), followed]
    near, km = selection.alike(points, chosen.at, along), chosen.distance_km
    if along == "magnitude":
        like = msg("Data, {low:g} to {high:g} km", low=km / 2, high=km * 2)
    else:
        like = msg("Data, M {magnitude:g} ± 0.5", magnitude=chosen.magnitude)
    return [PointGroup(~near, msg("Other data"), "faint"), PointGroup(near, like)]


def _columns(
    chosen: AttenuationView, along: Along, curves: Mapping[str, Curve], notes: Sequence[str]
) -> dict[str, Any]:
    x, unit = AXES[along], chosen.measure.unit.replace("/", "_") or "intensity"
    columns: dict[str, Any] = {"magnitude" if along == "magnitude" else f"{chosen.distance}_km": x}
    columns |= {f"{slug}_{unit}": curve.median for slug, curve in curves.items()}
    columns |= {f"{slug}_extrapolated": ~curve.in_range for slug, curve in curves.items()}
    facts = {"measure": chosen.measure.name} | words.settings(chosen.at, notes)
    return with_facts(columns, {name: fact for name, fact in facts.items() if name not in columns})


def by_magnitude_class(chosen: AttenuationView) -> None:
    """Kawashima's figs. 10, 11 and 15, for any law."""
    measure = chosen.measure
    if chosen.law_slug == own.SLUG:
        fitted = chosen.points(measure.of("larger"))
        law = own.as_law(fitted, cached(own.fit, fitted, chosen.form))
        lines = msg("The lines are Kawashima's form of law, fitted to the dots.")
    else:
        law = LAWS[chosen.law_slug]
        lines = msg("The lines are {law}.", law=law.name)
    points, troubles = _points(chosen, [law])
    scenarios = {m: chosen.scenario(m, chosen.distance_km) for m in selection.CLASSES}
    where = msg("at {km:g} km", km=chosen.distance_km)
    medians = {m: words.amount(measure, law.median(measure, at)) for m, at in scenarios.items()}
    show.numbers(*((msg("M {magnitude:g}", magnitude=m), medians[m], where) for m in medians))
    near, far = (law.median(measure, chosen.scenario(7, km)) for km in (20, 200))
    show.sentence(
        msg(
            "At M 7, {measure} falls from {near} at 20 km to {far} at 200 km. At {km:g} km it "
            "grows from {small} at M 5 to {large} at M 8.",
            measure=measure.name,
            km=chosen.distance_km,
            near=words.amount(measure, near),
            far=words.amount(measure, far),
            small=medians[5],
            large=medians[8],
        )
    )
    warnings = [law.warnings.get(measure, ""), *troubles]
    show.caveat(*warnings)
    curves = class_curves(chosen, law, selection.CLASSES)
    show.chart(
        figures.by_class(figures.value_axis(measure), chosen.distance, curves, points), "classes"
    )
    notes = _notes(chosen, [law], points)
    dots = plural(
        "The dot is {count} observation.", "The dots are {count:,} observations.", len(points or ())
    )
    show.caption(joined([lines, dots if points else ""], " "))
    show.small_print(*notes)

    def columns() -> dict[str, Any]:
        named = {f"{law.slug}_m{m}": curve for m, curve in curves.items()}
        found = _columns(chosen, "distance_km", named, [*warnings, *notes])
        return {name: column for name, column in found.items() if name != "magnitude"}

    show.download_table(msg("Download the curves"), "attenuation-by-magnitude", columns)


def class_curves(
    chosen: AttenuationView, law: Law, magnitudes: Sequence[float]
) -> dict[float, Curve]:
    x = AXES["distance_km"]
    return {
        m: law.curve(chosen.measure, chosen.scenario(m, x), "distance_km", x) for m in magnitudes
    }
