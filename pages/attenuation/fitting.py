"""Two tabs of the attenuation page: a law of one's own, and the residuals of published ones."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from core.attenuation import observations, residuals
from core.attenuation.fit import AttenuationFit
from core.attenuation.kawashima import Measure, measure_name, measure_unit
from core.attenuation.laws import COMPONENT_NAMES, LAWS, Scenario
from core.attenuation.observations import Observations
from core.errors import InputError
from pages.attenuation import figures
from pages.common import controls, library, show
from pages.common.cache import cached


class Form(NamedTuple):
    offset_km: float
    event_term: bool


def choose_form() -> Form:
    offset = controls.choice(
        "att.offset", "Distance term", {"0": "Δ", "30": "Δ + 30 km"}, kind="buttons"
    )
    return Form(
        float(offset),
        controls.toggle("att.event", "Event term", help="Records of one event share an error"),
    )


def _formula(fit: AttenuationFit) -> str:
    distance = f"(Δ + {fit.distance_offset_km:g})" if fit.distance_offset_km else "Δ"
    terms = {
        "a": show.significant(fit.a, digits=4),
        "b": f"10^({fit.b:.4f} M)",
        "c": f"{distance}^({fit.c:.4f})",
    }
    return " · ".join(terms[name] for name in fit.intervals).replace("-", "−")


def fit_tab(data: Observations, measure: Measure, form: Form) -> None:
    points = data.points(measure, "larger")
    with show.guard():
        fit = cached(points.fit, *form)
        show.sentence(
            f"{measure_name(measure)} ({measure_unit(measure)}, "
            f"{COMPONENT_NAMES[points.component]}) = {_formula(fit)}, with R {fit.r:.3f} and σ "
            f"{fit.sigma_log10:.4f} in log₁₀."
        )
        show.caveat(*fit.notes)
    fits = cached(observations.fit_every_measure, data, *form)
    columns: dict[str, list[object]] = {
        "Measure": [f"{measure_name(one)} ({measure_unit(one)})" for one, _ in fits],
        "Component": [COMPONENT_NAMES[component].split()[0] for _, component in fits],
    }
    for name in "abc":
        columns[name] = [getattr(one, name) for one in fits.values()]
        spans = [one.intervals.get(name) for one in fits.values()]
        columns[f"{name}, 95 %"] = [
            " to ".join(show.significant(end) for end in span) if span else "" for span in spans
        ]
    columns |= {
        "R": [one.r for one in fits.values()],
        "σ": [one.sigma_log10 for one in fits.values()],
    }
    if form.event_term:
        columns["σ between"] = [one.sigma_between_log10 for one in fits.values()]
        columns["σ within"] = [one.sigma_within_log10 for one in fits.values()]
    columns["Rows"] = [one.count for one in fits.values()]
    if fits:
        shown = columns | {"a": [show.significant(one.a) for one in fits.values()]}
        show.table(
            shown, "fit", export=columns, height=min(330, 38 + 28 * len(fits)), row_height=28
        )
    show.caption(f"{observations.left_out_words(points)} {data.remark}")


def residuals_tab(data: Observations, measure: Measure, at: Scenario) -> None:
    # The scenario's own magnitude and distance play no part, so they must not spoil the cache.
    ranked = cached(
        residuals.ranked_residuals, data, measure, replace(at, magnitude=0, epicentral_km=0)
    )
    if not ranked:
        raise InputError(
            f"{observations.left_out_words(data.points(measure, 'larger'))} Give the records their "
            "event on the Records page."
        )
    by_law = {one.law: one for one in ranked}
    with st.container(horizontal=True, vertical_alignment="center"):
        options = {slug: law.name for slug, law in LAWS.items() if slug in by_law}
        found = by_law[
            controls.choice(
                "att.law", "Residuals of", options, label_visibility="collapsed", width=250
            )
        ]
        picked = st.container(horizontal=True, vertical_alignment="center")
    show.chart(figures.residuals(found), "residuals", on_select="rerun", selection_mode="points")
    points = found.points
    clicked = [
        point.get("customdata") for point in st.session_state["residuals"]["selection"]["points"]
    ]
    rows = [
        row
        for row in (value[0] if isinstance(value, list) else value for value in clicked)
        if isinstance(row, int) and row < len(points)
    ]
    with picked:
        if not rows:
            show.sentence(
                f"The data are {10**found.bias:.2f} times this law, give or take a factor of "
                f"{10**found.spread:.2f}. Click a point to name it."
            )
        for row in rows[:1]:
            show.sentence(
                f"{points.names[row]}, {points.events[row]}: "
                f"{show.significant(points.value[row], measure_unit(measure))} at "
                f"{show.significant(points.distance_km[row], 'km')}."
            )
            if points.records[row] and st.button("Open its waveform", icon=":material/ssid_chart:"):
                library.open_record(points.records[row])
    if not found.matched:
        show.caveat(
            f"The data are the {COMPONENT_NAMES[points.component]}, and this law is for the "
            f"{COMPONENT_NAMES[LAWS[found.law].component]}."
        )
    ranking = {
        "Law, best first": [LAWS[one.law].name for one in ranked],
        "Bias (log₁₀)": [one.bias for one in ranked],
        "Spread (log₁₀)": [one.spread for one in ranked],
        "Rms (log₁₀)": [one.rms for one in ranked],
        "Rows": [len(one.points) for one in ranked],
        "Extrapolated rows": [int(one.extrapolated.sum()) for one in ranked],
        "Component matches": [one.matched for one in ranked],
    }
    show.table(ranking, "ranking", row_height=28)
    show.caption(f"{observations.left_out_words(points)} {data.remark}")
    show.download_table(
        "Download the residuals",
        "residuals",
        lambda: {
            "station": points.names,
            "event": points.events,
            "magnitude": points.magnitude,
            "epicentral_km": points.distance_km,
            "residual_log10": found.values,
        },
    )
