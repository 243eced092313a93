"""Published attenuation laws on common axes, with data drawn on them and fitted."""

import numpy as np
import streamlit as st

from core.attenuation import kawashima, laws, observations
from core.attenuation.kawashima import Measure, measure_name, measure_unit
from core.attenuation.laws import COMPONENT_NAMES, LAWS, Scenario
from core.attenuation.observations import Observations
from core.errors import InputError
from pages.attenuation import figures, fitting
from pages.attenuation.method import METHOD
from pages.common import controls, observed, show
from pages.common.cache import cached

TABS = {
    "distance": "Against distance",
    "magnitude": "Against magnitude",
    "spectrum": "Spectrum",
    "fit": "Fit",
    "residuals": "Residuals",
    "scenario": "Every law's value",
    "paper": "The paper's tables",
}
MEASURES = {
    str(measure if isinstance(measure, str) else f"{measure:g}"): measure
    for measure in kawashima.MEASURES
}
DISTANCES_KM = (1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
_PRINTED = {"a": "g", "b": ".3f", "c": ".3f", "R": ".2f"}
AXES = {
    "epicentral_km": np.union1d(np.geomspace(1, 1000, 90), [10, 300, 500]),
    "magnitude": np.linspace(4, 9, 51).round(1),
}


def headline(measure: Measure, at: Scenario, level: float) -> None:
    unit = measure_unit(measure)
    larger, composed = (float(LAWS[slug].median(measure, at)) for slug in kawashima.COMPONENTS)
    reach_km = LAWS["composed"].distance_km(measure, level, at)
    show.numbers(
        ("Larger component", show.significant(larger, unit), ""),
        ("Composed", show.significant(composed, unit), ""),
        ("Composed over larger", f"{composed / larger:.3f}", ""),
        (f"Composed falls to {level:g} {unit} at", show.significant(reach_km, "km"), ""),
    )
    excess = composed / larger - 1
    show.sentence(
        f"By the paper, at M {at.magnitude:g} and {at.epicentral_km:g} km the worst direction's "
        f"{measure_name(measure)} is {100 * abs(excess):.0f} % "
        f"{'above' if excess >= 0 else 'below'} the larger recorded component's."
    )
    outside = "This lies outside the paper's M 5 to 8 and 10 to 500 km, so it is extrapolated."
    show.caveat(
        outside * (not LAWS["composed"].covers(at)), kawashima.PGD_NOTE * (measure == "pgd")
    )


def curves_tab(
    axis: str,
    measure: Measure,
    at: Scenario,
    chosen: list[str],
    data: Observations | None,
    fit: fitting.Form | None,
) -> None:
    curves = {
        slug: laws.curve(slug, measure, at, axis, AXES[axis])
        for slug in chosen
        if measure in LAWS[slug].measures
    }
    notes = [
        f"{LAWS[slug].name} has no {measure_name(measure)}."
        for slug in chosen
        if slug not in curves
    ]
    drawn, fitted = {}, None
    if data and data.components(measure):
        for component in [LAWS[slug].component for slug in curves] or ["larger"]:
            points = data.points(measure, component)
            drawn[points.component] = points, points.near(at, axis)
        first = next(iter(drawn.values()))[0]
        if unmatched := [LAWS[slug].name for slug in curves if LAWS[slug].component not in drawn]:
            notes.append(
                f"The data are the {COMPONENT_NAMES[first.component]}, which does not match "
                f"{' or '.join(unmatched)}."
            )
        if fit:
            with show.guard():
                fitted = observations.fitted_curve(
                    first, cached(first.fit, *fit), at, axis, AXES[axis]
                )
    elif data:
        notes.append(f"The data have no {measure_name(measure)}.")
    show.chart(
        figures.against(axis, measure, curves, list(drawn.values()), fitted, getattr(at, axis)),
        "curves",
    )
    show.caveat(*notes)
    words = "Dotted curves are extrapolated, and bands are ± one sigma."
    if data and drawn:
        near = "a factor of 2 of this distance" if axis == "magnitude" else "0.5 of this magnitude"
        words += f" Coloured points lie within {near}."
        words += f" {observations.left_out_words(first)} {data.remark}"
        if len(first) > figures.MOST_POINTS:
            words += f" A sample of {figures.MOST_POINTS:,} is drawn."
    if any(LAWS[slug].distance != "epicentral" for slug in curves):
        words += (
            " The later laws take Mw or Ms, and the hypocentral distance for a focus "
            f"{at.depth_km:g} km deep."
        )
    show.caption(words)
    unit = measure_unit(measure).replace("/", "_")
    show.download_table(
        "Download the curves",
        "attenuation",
        lambda: (
            {axis: AXES[axis]} | {f"{slug}_{unit}": curve.median for slug, curve in curves.items()}
        ),
    )


def spectrum_tab(at: Scenario) -> None:
    spectra = {slug: laws.spectrum_curve(slug, at) for slug in kawashima.COMPONENTS}
    amplification = {
        period_s: laws.amplification_curve(period_s, at, AXES["epicentral_km"])
        for period_s in (0.2, 0.7, 2.0)
    }
    show.chart(figures.spectrum(spectra, amplification), "spectrum")
    show.caption(
        "Only the paper's own law gives spectra. β here is the ratio of its SA to its PGA."
    )
    show.download_table(
        "Download the spectra",
        "scenario-spectrum",
        lambda: (
            {"period_s": spectra["larger"].x}
            | {f"sa_{slug}_gal": curve.median for slug, curve in spectra.items()}
        ),
    )


def scenario_tab(measure: Measure, at: Scenario, level: float) -> None:
    unit, able = measure_unit(measure), [law for law in LAWS.values() if measure in law.measures]
    columns = {
        "Law": [law.name for law in able],
        f"{measure_name(measure)} ({unit})": [float(law.median(measure, at)) for law in able],
        "σ (log₁₀)": [law.sigma_log10(measure, at) if law.sigma_log10 else None for law in able],
        f"{level:g} {unit} at (km)": [law.distance_km(measure, level, at) for law in able],
        "Extrapolated": [not law.covers(at) for law in able],
        "Component": [COMPONENT_NAMES[law.component] for law in able],
        "Magnitude": [law.magnitude_scale for law in able],
        "Distance": [law.distance for law in able],
    }
    show.table(columns, "scenario")
    remarks = " ".join(f"{law.name}: {law.remark}." for law in able if law.remark)
    show.caption(f"The distance to the fault is taken as hypocentral. {remarks}")


def paper_tab() -> None:
    columns: dict[str, list[object]] = {
        "Measure": [f"{measure_name(one)} ({measure_unit(one)})" for one in kawashima.MEASURES]
    }
    for component in kawashima.COMPONENTS:
        for index, name in enumerate(_PRINTED):
            columns[f"{component.capitalize()}: {name}"] = [
                f"{kawashima.TABLE[one, component][index]:{_PRINTED[name]}}"
                for one in kawashima.MEASURES
            ]
    show.table(columns, "kawashima-1982", height=345, row_height=28)
    show.caption(
        "value = a · 10^(bM) · Δ^c, and R is the multiple correlation coefficient. "
        f"{kawashima.PGD_NOTE}"
    )


show.uses(METHOD)
top = st.container(gap="xsmall")
tab, panel = controls.tabs("att.tab", TABS)
data, trouble = None, None
with st.sidebar, st.container(gap="xsmall"):
    measure = MEASURES[
        controls.choice(
            "att.measure", "Measure", {slug: measure_name(one) for slug, one in MEASURES.items()}
        )
    ]
    magnitude = controls.slider("att.m", "Magnitude", 7, 4, 9, 0.1)
    distance_km = controls.steps("att.km", "Epicentral distance (km)", 50, DISTANCES_KM)
    chosen = controls.choices(
        "att.laws", "Laws", {slug: law.name for slug, law in LAWS.items()}, kawashima.COMPONENTS
    )
    source = controls.choice("att.data", "Data", observed.SOURCES | {"none": "None"})
    try:
        if source != "none":
            data = observed.choose("att", source, measure, every_measure=tab == "fit")
    except InputError as error:
        trouble = error
    with st.expander("Fit"):
        draw_fit = controls.toggle("att.fit", "Draw the fitted law")
        form = fitting.choose_form()
    with st.expander("Scenario"):
        usual = {"pgv": 10, "pgd": 2}.get(str(measure), 100)
        level = controls.number(
            f"att.level.{measure}",
            f"Find the distance to ({measure_unit(measure)})",
            usual,
            0.001,
            10_000,
            usual / 10,
        )
        depth_km = controls.number(
            "att.depth",
            "Focal depth (km)",
            10,
            0,
            200,
            5,
            help="For the later laws, and for rows that give none",
        )
        source_type = controls.choice("att.type", "Source type", laws.SOURCE_TYPES)
        vs30_m_s = controls.number("att.vs30", "Vs30 (m/s)", 400, 100, 2000, 50)
at = Scenario(magnitude, distance_km, depth_km, source_type, vs30_m_s)

with top:
    headline(measure, at, level)
with panel, st.container(gap="xsmall"), show.guard():
    if tab in ("distance", "magnitude"):
        curves_tab(
            "magnitude" if tab == "magnitude" else "epicentral_km",
            measure,
            at,
            chosen,
            data,
            form if draw_fit else None,
        )
        show.caveat(str(trouble or ""))
    elif tab == "spectrum":
        spectrum_tab(at)
    elif tab == "scenario":
        scenario_tab(measure, at, level)
    elif tab == "paper":
        paper_tab()
    elif data is None:
        raise trouble or InputError("Choose some data in the sidebar.")
    elif tab == "fit":
        fitting.fit_tab(data, measure, form)
    else:
        fitting.residuals_tab(data, measure, at)
