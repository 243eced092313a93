"""The steps of the coherence page that pool every event."""

import streamlit as st

from core.coherence import analysis, depth
from core.coherence.analysis import Summary
from core.coherence.model import ESTIMATORS, FARTHEST_M, SYMBOLS
from core.demo import array as demo
from pages.coherence import fluctuation_figures as figures
from pages.coherence.arrays import Study
from pages.common import controls, show
from pages.common.cache import cached


def choose_estimator() -> str:
    with st.sidebar:
        return controls.choice("coh.estimator", "Estimator", ESTIMATORS, "corrected")


def _summary(study: Study) -> Summary:
    return cached(analysis.summarise, study.every_event(), choose_estimator())


def area(study: Study) -> None:
    summary = _summary(study)
    show.chart(figures.area(summary, study.event.depths_m), "area")
    show.caveat(
        "The area extrapolates the model far past the array, and the paper itself distrusts it."
    )
    columns: dict[str, object] = {"Depth (m)": list(summary.parameters)}
    for index, symbol in enumerate(SYMBOLS.values()):
        columns[f"{symbol}, mean (COV)"] = [
            f"{show.significant(one.mean[index])} ({one.cov[index]:.2f})"
            for one in summary.parameters.values()
        ]
    show.table(columns, "parameters", row_height=28)


def correlation(study: Study) -> None:
    summary = _summary(study)
    show.chart(figures.correlation(summary, study.event.depths_m), "correlation")
    show.caption(
        "Along 45°. η = 1 − c_η exp(−z/z_η) is solved from the top and bottom depths; z_η is left "
        "out where η does not grow with depth."
        if summary.correlation_by_depth
        else "Along 45°. The depth model needs sensors at two depths."
    )
    show.download_table(
        "Download η",
        "correlation",
        lambda: (
            {"separation_m": summary.separations_m}
            | {f"eta_{z:g}m": one.mean for z, one in summary.correlation.items()}
        ),
    )


def scale(study: Study) -> None:
    analyses, paper = study.every_event(), depth.PAPER[study.component]
    summaries = {
        estimator: cached(analysis.summarise, analyses, estimator) for estimator in ESTIMATORS
    }
    summary = summaries["corrected"]
    truth = {z: demo.mean_true_scale(study.component, z) for z in summary.scale if study.is_demo}
    show.chart(figures.scale(summaries, paper, truth), "scale")
    models = {ESTIMATORS[slug]: one.scale_by_depth for slug, one in summaries.items()} | {
        "The paper's table 3": paper
    }
    scales = [
        {z: float(value.mean) for z, value in one.scale.items()} for one in summaries.values()
    ]
    scales.append({z: float(paper.at(z)) for z in summary.scale})
    columns: dict[str, object] = {
        f"Over {summary.events} event{'s' * (summary.events > 1)}": list(models)
    }
    columns |= {f"α₀ at {z:g} m": [one.get(z) for one in scales] for z in summary.scale}
    columns |= {
        "c_α": [one and one.c for one in models.values()],
        "z_α (m)": [one and one.z_m for one in models.values()],
        "R²": [one and one.r_squared for one in models.values()],
        "Variation left at 20 m": [one and one.variation_left(20) for one in models.values()],
    }
    show.table(columns, "fluctuation-scale", row_height=28)
    model = summary.scale_by_depth
    show.caveat(
        "The depth model needs sensors at two depths." if model is None else "",
        "α₀ does not grow with depth here, so z_α is at its bound."
        if model and not model.grows_with_depth
        else "",
        f"α₀ is over this array's own {summary.side_m:.0f} m, not the paper's 300 m."
        * (summary.side_m < FARTHEST_M - 1),
    )
