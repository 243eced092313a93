"""A law of one's own, fitted to the data."""

import math
from collections.abc import Mapping
from typing import Any

from core.attenuation import own
from core.attenuation.fit import AttenuationFit
from core.attenuation.points import Points
from core.model.distances import DISTANCE_NAMES
from core.model.measure import HORIZONTALS, IntensityMeasure
from core.model.message import msg
from pages.attenuation import curves, figures, words
from pages.attenuation.sidebar import AttenuationView
from pages.server.cache import cached
from pages.ui import show


def own_law(chosen: AttenuationView) -> None:
    measure, points = chosen.measure, chosen.points(chosen.measure.of("larger"))
    with show.guard():
        fit = cached(own.fit, points, chosen.form)
        show.numbers(
            (msg("Growth with magnitude"), _coefficient(fit.b), _interval(fit, "b")),
            (msg("Decay with distance"), _coefficient(fit.c), _interval(fit, "c")),
            (
                msg("Scatter"),
                f"{fit.sigma_log10:.4f}",
                msg("σ in {scale}", scale=words.scale(measure)),
            ),
            (msg("Correlation"), f"{fit.r:.3f}", msg("R, of {count:,} rows", count=fit.count)),
        )
        show.sentence(
            msg(
                "{measure} = {formula}, where X is in km: {distance}.",
                measure=measure.label,
                formula=_formula(measure, fit),
                distance=DISTANCE_NAMES[points.distance],
            )
        )
        show.caveat(*fit.notes, *points.notes)
        law = own.as_law(points, fit)
        drawn = curves.class_curves(chosen, law, own.magnitudes_to_draw(points, fit))
        show.chart(
            figures.by_class(figures.value_axis(measure), points.distance, drawn, points), "fit"
        )
    show.small_print(words.drawn(points), points.basis)
    depth_km = chosen.conditions.depth_km
    if fits := cached(own.fit_every_measure, chosen.needed_data(), chosen.form, depth_km):
        _table(chosen, points, fits)


def _coefficient(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:.4f}".replace("-", "−")


def _span(fit: AttenuationFit, name: str) -> str:
    if name not in fit.intervals:
        return ""
    low, high = (show.significant(end).replace("-", "−") for end in fit.intervals[name])
    return msg("{low} to {high}", low=low, high=high)


def _interval(fit: AttenuationFit, name: str) -> str:
    span = _span(fit, name)
    return msg("{name}, 95 %: {span}", name=name, span=span) if span else msg("cannot be fitted")


def _formula(measure: IntensityMeasure, fit: AttenuationFit) -> str:
    x = f"(X + {fit.distance_offset_km:g})" if fit.distance_offset_km else "X"
    if measure.is_amplitude:
        a = show.significant(fit.a, digits=4)
        terms = {"a": a, "b": f" · 10^({fit.b:.4f} M)", "c": f" · {x}^({fit.c:.4f})"}
    else:
        a = f"{math.log10(fit.a):.4f}"
        terms = {"a": a, "b": f" + {fit.b:.4f} M", "c": f" + {fit.c:.4f} log {x}"}
    return "".join(terms[name] for name in fit.intervals).replace("+ -", "- ").replace("-", "−")


def _table(
    chosen: AttenuationView, points: Points, by_measure: Mapping[IntensityMeasure, AttenuationFit]
) -> None:
    fits = list(by_measure.values())
    columns: dict[str, Any] = {
        msg("Measure"): [measure.label for measure in by_measure],
        msg("Component"): [HORIZONTALS[measure.component] for measure in by_measure],
    }
    for name in "abc":
        columns[name] = [getattr(fit, name) for fit in fits]
        columns[f"{name}, 95 %"] = [_span(fit, name) for fit in fits]
    columns |= {"R": [fit.r for fit in fits], "σ": [fit.sigma_log10 for fit in fits]}
    if chosen.form.event_term:
        columns[msg("σ between")] = [fit.sigma_between_log10 for fit in fits]
        columns[msg("σ within")] = [fit.sigma_within_log10 for fit in fits]
    columns[msg("Rows")] = [fit.count for fit in fits]
    basis = [*points.notes, *points.stand_ins(), points.remark]
    export = columns | {
        "Component": [
            measure.component.replace("other", "unstated").replace("rotd", "RotD")
            for measure in by_measure
        ],
        "distance_kind": [points.distance] * len(fits),
        "distance_offset_km": [chosen.form.offset_km] * len(fits),
        "notes": [" ".join(filter(None, [*fit.notes, *basis])) for fit in fits],
    }
    shown = columns | {"a": [show.significant(fit.a) for fit in fits]}
    show.table(shown, "fit", export=export, height=min(330, 38 + 28 * len(fits)), row_height=28)
