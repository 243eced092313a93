"""The steps of the coherence page that pool every event."""

from collections.abc import Mapping, Sequence

import streamlit as st

from core.coherence import depth
from core.coherence.analysis import Summary
from core.coherence.depth import DepthModel
from core.coherence.model import ESTIMATORS, FARTHEST_M, SYMBOLS
from core.demo import array as demo
from core.model.message import msg, plural
from core.provenance import with_facts
from pages.coherence import fluctuation_figures as figures
from pages.coherence.arrays import Study
from pages.server.cache import cached
from pages.ui import controls, show

_NEEDS_TWO_DEPTHS = msg("The depth model needs sensors at two depths.")
_NUMBERED_DEPTHS = 4
_AREA_HZ = 3.0


def choose_estimator() -> str:
    with st.sidebar:
        return controls.choice("coh.estimator", msg("Estimator"), ESTIMATORS, "corrected")


def _title(study: Study, summary: Summary) -> str:
    events = (
        plural("{count} simulated event", "{count} simulated events", summary.events)
        if study.is_demo
        else plural("{count} event", "{count} events", summary.events)
    )
    return msg(
        "{name}, {component}", name=events, component=study.event.component_name(study.component)
    )


def _by_depth(label: str, values: Mapping[float, str]) -> None:
    show.numbers(
        *(
            (label, values[depth_m], msg("{depth:g} m deep", depth=depth_m))
            for depth_m in list(values)[:_NUMBERED_DEPTHS]
        )
    )


def _facts(study: Study, notes: Sequence[str], **settings: object) -> dict[str, object]:
    return study.facts(pooled=True) | {"notes": " ".join(notes).strip()} | settings


def _area_words(mean_km2: float, cov: float) -> str:
    """With its scatter over events, which is often larger than the mean."""
    mean = show.significant(mean_km2, digits=2)
    return f"{mean} ± {show.significant(mean_km2 * cov, digits=2)} km²" if cov else f"{mean} km²"


def area(study: Study) -> None:
    pooled, estimator = study.every_event(), choose_estimator()
    summary = cached(pooled.summary, estimator)
    at = abs(summary.frequencies_hz - _AREA_HZ).argmin()
    _by_depth(
        msg("Area that moves together at 3 Hz"),
        {
            z: _area_words(scatter.mean[at], scatter.cov[at])
            for z, scatter in summary.area_km2.items()
        },
    )
    show.sentence(
        msg(
            "{title}. The area extrapolates the model far past the array, and Nakamura and "
            "Yamazaki distrust it themselves.",
            title=_title(study, summary),
        )
    )
    show.caveat(*pooled.warnings)
    show.chart(figures.area(summary, study.event.depths_m), "area")
    columns: dict[str, object] = {msg("Depth (m)"): list(summary.parameters)}
    for index, symbol in enumerate(SYMBOLS.values()):
        columns[msg("{symbol}, mean (COV)", symbol=symbol)] = [
            f"{show.significant(scatter.mean[index])} ({scatter.cov[index]:.2f})"
            for scatter in summary.parameters.values()
        ]
    export = with_facts(columns, _facts(study, pooled.warnings, estimator=estimator))
    show.table(columns, "parameters", export=export, row_height=28)


def correlation(study: Study) -> None:
    pooled, estimator = study.every_event(), choose_estimator()
    summary = cached(pooled.summary, estimator)
    _by_depth(
        msg("Correlation {side:.0f} m apart", side=summary.side_m),
        {z: f"{scatter.mean[-1]:.2f}" for z, scatter in summary.correlation.items()},
    )
    show.sentence(
        msg(
            "{title}. The correlation of two places on a line at 45° to the source.",
            title=_title(study, summary),
        )
    )
    show.caveat(*pooled.warnings)
    show.chart(figures.correlation(summary, study.event.depths_m), "correlation")
    show.caption(
        msg(
            "η = 1 − c_η exp(−z/z_η) is solved from the top and bottom depths; z_η is left out "
            "where η does not grow with depth."
        )
        if summary.correlation_by_depth
        else _NEEDS_TWO_DEPTHS
    )
    columns = {"separation_m": summary.separations_m}
    columns |= {f"eta_{z:g}m": scatter.mean for z, scatter in summary.correlation.items()}
    export = with_facts(columns, _facts(study, pooled.warnings, estimator=estimator))
    show.download_table(msg("Download the table"), "correlation", lambda: export)


def scale(study: Study) -> None:
    pooled, printed = study.every_event(), depth.PAPER[study.component]
    summaries = {slug: cached(pooled.summary, slug) for slug in ESTIMATORS}
    summary = summaries["corrected"]
    means = summary.uniformity
    _by_depth(
        msg("Uniformity across {side:.0f} m (α₀)", side=summary.side_m),
        {z: f"{alpha:.2f}" for z, alpha in means.items()},
    )
    varies = [
        msg("{share:.0f} % at {depth:g} m deep", share=100 * (1 - means[z]), depth=z)
        for z in dict.fromkeys((min(means), max(means)))
    ]
    show.sentence(
        msg(
            "{title}. Across {side:.0f} m the motion varies by {shares}.",
            title=_title(study, summary),
            side=summary.side_m,
            shares=show.names(varies),
        )
    )
    notes = [*pooled.warnings, *_scale_notes(summary)]
    show.caveat(*notes)
    truth = {z: demo.mean_true_scale(study.component, z) for z in means if study.is_demo}
    show.chart(figures.scale(summaries, printed, truth), "scale")
    columns = _scale_table(summaries, printed)
    export = with_facts(columns, {"side_m": summary.side_m} | _facts(study, notes))
    show.table(columns, "fluctuation-scale", export=export, row_height=28)


def _scale_notes(summary: Summary) -> list[str]:
    notes: list[str] = []
    if summary.scale_by_depth is None:
        notes.append(_NEEDS_TWO_DEPTHS)
    elif not summary.scale_by_depth.grows_with_depth:
        notes.append(
            msg("Uniformity does not grow with depth here, so its depth scale is at a bound.")
        )
    if summary.side_m < FARTHEST_M - 1:
        notes.append(
            msg(
                "Uniformity is over this array's own {side:.0f} m, and Nakamura's over 300 m.",
                side=summary.side_m,
            )
        )
    return notes


def _scale_table(summaries: Mapping[str, Summary], printed: DepthModel) -> dict[str, object]:
    summary = summaries["corrected"]
    names = [*map(ESTIMATORS.__getitem__, summaries), msg("Nakamura's table 3")]
    models = [*(fitted.scale_by_depth for fitted in summaries.values()), printed]
    columns: dict[str, object] = {
        plural("Over {count} event", "Over {count} events", summary.events): names
    }
    for z in summary.scale:
        own = [fitted.uniformity.get(z) for fitted in summaries.values()]
        columns[msg("α₀ at {depth:g} m", depth=z)] = [*own, float(printed.at(z))]
    return columns | {
        "c_α": [model and model.c for model in models],
        "z_α (m)": [model and model.z_m for model in models],
        "R²": [model and model.r_squared for model in models],
        msg("Variation left at 20 m"): [model and model.variation_left(20) for model in models],
    }
