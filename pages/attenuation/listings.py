"""The laws as tables: each measure's value in a scenario, and Kawashima's coefficients."""

from typing import Any

import numpy as np

from core.attenuation import kawashima
from core.errors import InputError
from core.model.distances import DISTANCE_NAMES
from core.model.measure import HORIZONTALS
from core.model.message import joined, msg
from core.provenance import with_facts
from pages.attenuation import words
from pages.attenuation.sidebar import AttenuationView
from pages.ui import show

_PRINTED = {"a": "g", "b": ".3f", "c": ".3f", "R": ".2f"}


def every_law(chosen: AttenuationView) -> None:
    measure, at, laws = chosen.measure, chosen.at, chosen.laws
    if not laws:
        raise InputError(msg("No law has {measure}.", measure=measure.name))
    values = np.array([law.median(measure, at) for law in laws])
    if np.isfinite(values).any():
        ends = {msg("Lowest"): np.nanargmin(values), msg("Highest"): np.nanargmax(values)}
        show.numbers(
            *((label, words.amount(measure, values[k]), laws[k].name) for label, k in ends.items())
        )
    show.sentence(
        msg(
            "Each law's median {measure} for M {magnitude:g} at {km:g} km.",
            measure=measure.name,
            magnitude=at.magnitude,
            km=at.distance_km,
        )
    )
    warnings = [law.warnings.get(measure, "") for law in laws]
    show.caveat(*warnings)
    sigmas = [law.standard_deviation(measure, at) for law in laws]
    level = f"{chosen.level:g} {measure.unit}".strip()
    columns: dict[str, Any] = {
        msg("Law"): [law.name for law in laws],
        measure.label: values,
        msg("σ ({scale})", scale=words.scale(measure)): [
            None if sigma is None else float(sigma) for sigma in sigmas
        ],
        msg("{level} at (km)", level=level): [
            law.reach_km(measure, chosen.level, at) for law in laws
        ],
        msg("Extrapolated"): [not law.covers(at) for law in laws],
        msg("Component"): [HORIZONTALS[law.component] for law in laws],
        msg("Magnitude"): [law.magnitude_scale for law in laws],
        msg("Distance"): [DISTANCE_NAMES[law.distance] for law in laws],
        msg("Responds to the ground"): [law.responds_to_ground for law in laws],
    }
    notes = words.of_laws(laws, at)
    export = with_facts(columns, words.settings(at, [*warnings, *notes]))
    show.table(columns, "scenario", export=export)
    remarks = [
        msg("{law}: {remark}", law=law.name, remark=law.remark) for law in laws if law.remark
    ]
    show.small_print(joined(notes, " "), joined(remarks, " "))


def coefficients(_: AttenuationView) -> None:
    show.sentence(
        msg(
            "Kawashima's law is value = a · 10^(bM) · Δ^c. R is the multiple correlation "
            "coefficient."
        )
    )
    columns: dict[str, Any] = {msg("Measure"): [measure.label for measure in kawashima.MEASURES]}
    for component in kawashima.COMPONENTS:
        for index, (name, form) in enumerate(_PRINTED.items()):
            label = (
                msg("Larger: {name}", name=name)
                if component == "larger"
                else msg("Composed: {name}", name=name)
            )
            rows = (kawashima.TABLE[measure.of(component)] for measure in kawashima.MEASURES)
            columns[label] = [f"{row[index]:{form}}" for row in rows]
    notes = [kawashima.PGD_NOTE if measure.kind == "pgd" else "" for measure in kawashima.MEASURES]
    show.table(columns, "kawashima-1982", export=columns | {"notes": notes}, height="content")
    show.caption(kawashima.PGD_NOTE)
