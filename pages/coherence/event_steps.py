"""The steps of the coherence page that look at one event."""

from dataclasses import astuple

import streamlit as st

from core.coherence import estimate
from core.coherence.model import ESTIMATORS, HIGHEST_HZ, SYMBOLS
from core.errors import InputError
from pages.coherence import figures
from pages.coherence.arrays import Study, choose_depth
from pages.common import controls, show
from pages.common.cache import cached

_TYPICAL_M = 60


def layout(study: Study) -> None:
    event = study.event
    show.chart(figures.layout(event, study.analysed()), "layout")
    show.caption(
        "A schematic: the paper does not give the Chiba array's coordinates."
        if study.is_demo
        else "Sensors are matched to records by name, and aligned by clock time."
    )
    columns = {"sensor": "name", "east_m": "east_m", "north_m": "north_m", "depth_m": "depth_m"}
    show.download_table(
        "Download the layout",
        "layout",
        lambda: {
            label: [getattr(one, name) for one in event.sensors] for label, name in columns.items()
        },
    )


def window(study: Study) -> None:
    def store(start_s: float, end_s: float) -> None:
        start_key, duration_key = study.window_keys(study.slug)
        controls.store_numbers(start_key, round(max(start_s, 0), 1))
        controls.store_numbers(duration_key, round(max(end_s - max(start_s, 0), 1), 1))

    show.chart(
        figures.windowed(study.event, study.component, study.window(study.slug)),
        "window",
        **controls.on_time_selection("window", store),
    )
    show.caption(
        "Drag across a trace, or type in the sidebar, to move the window. Times count from when "
        "all sensors were recording."
    )


def pairs(study: Study) -> None:
    found = study.analysed()
    distances = {
        name: float(metres)
        for plane in found.planes.values()
        for name, metres in zip(plane.pair_names, plane.distances_m, strict=True)
    }
    slugs = {
        name.replace(" – ", "~"): name for name in sorted(distances, key=distances.__getitem__)
    }
    everywhere = [
        slug
        for slug, name in slugs.items()
        if all(name in plane.pair_names for plane in found.planes.values())
    ]
    typical = min(everywhere or slugs, key=lambda slug: abs(distances[slugs[slug]] - _TYPICAL_M))
    with st.sidebar, st.container(gap="xsmall"):
        name = slugs[
            controls.choice(
                "coh.pair",
                "Pair",
                {slug: f"{name}, {distances[name]:.0f} m apart" for slug, name in slugs.items()},
                typical,
            )
        ]
        left, right = st.columns(2, gap="xsmall")
        with left:
            low_hz = controls.number("coh.low", "Mean from (Hz)", 2, 0, HIGHEST_HZ, 0.5)
        with right:
            high_hz = controls.number("coh.high", "To (Hz)", 3, 0, HIGHEST_HZ, 0.5)
    low_hz, high_hz = sorted((low_hz, high_hz))
    means = {depth_m: plane.mean_over(low_hz, high_hz) for depth_m, plane in found.planes.items()}
    own = [
        f"{means[depth_m][plane.pair_names.index(name)]:.2f} at {depth_m:g} m"
        for depth_m, plane in found.planes.items()
        if name in plane.pair_names
    ]
    show.sentence(
        f"{name}, {distances[name]:.0f} m apart: the mean coherence over {low_hz:g} to {high_hz:g} "
        f"Hz is {', '.join(own)}."
    )
    show.chart(figures.pair(study.event, found, name, study.floor(), (low_hz, high_hz)), "pair")
    planes = found.planes.values()
    show.download_table(
        "Download every pair's mean",
        "pairs",
        lambda: {
            "pair": [one for plane in planes for one in plane.pair_names],
            "depth_m": [plane.depth_m for plane in planes for _ in plane.pair_names],
            "separation_m": [one for plane in planes for one in plane.distances_m],
            "mean_coherence": [one for values in means.values() for one in values],
        },
    )


def distance(study: Study) -> None:
    show.chart(figures.surfaces(list(study.analysed().planes.values()), study.floor()), "surfaces")
    show.caption("Pairs of like separation are averaged, and joined linearly, as in the paper.")


def model(study: Study) -> None:
    found = study.analysed()
    plane = found.planes[choose_depth(found)]
    truth = study.true_model(plane.depth_m)
    show.chart(
        figures.fitted(
            plane, figures.depth_style(study.event.depths_m, plane.depth_m)[0], study.floor(), truth
        ),
        "fitted",
    )
    show.caveat(*plane.notes)
    models = {ESTIMATORS[slug]: (fit.model, fit.at_bounds) for slug, fit in plane.fits.items()}
    if truth:
        models["Truth (simulated)"] = truth, ()
    if models:
        values = zip(*(astuple(one) for one, _ in models.values()), strict=True)
        columns: dict[str, object] = {
            "Fit": list(models),
            **dict(zip(SYMBOLS.values(), values, strict=True)),
        }
        columns["At a bound"] = [
            ", ".join(SYMBOLS[name].split()[0] for name in bounded)
            for _, bounded in models.values()
        ]
        show.table(columns, "model", row_height=28)


def site(study: Study) -> None:
    found = study.analysed()
    if not found.site_ratios:
        raise InputError(
            "A spectral ratio needs sensors at two depths in one borehole, and this array has none."
        )
    show.chart(figures.site(found, study.event.depths_m, study.floor()), "site")
    peaks = [
        f"{found.frequencies_hz[ratio.argmax()]:.1f} Hz against {depth_m:g} m"
        for (_, depth_m), ratio in found.site_ratios.items()
    ]
    show.caption(
        f"The ratio peaks at {' and '.join(peaks)}. Real coherence dips at such frequencies, which "
        "the smooth model misses."
        + " The simulation has the resonance but no dips."
        * study.is_demo
    )


def noise_floor(duration_s: float, bandwidth_hz: float) -> None:
    floor = cached(estimate.noise_floor, duration_s, bandwidth_hz)
    show.sentence(
        f"Over {duration_s:g} s at a bandwidth of {bandwidth_hz:g} Hz, two records that have "
        f"nothing in common come out {100 * floor.mean:.0f} % coherent on average, and one value "
        f"in twenty exceeds {floor.percentile_95:.2f}."
    )
    show.chart(
        figures.unrelated(cached(estimate.unrelated_pairs, duration_s, bandwidth_hz, 2), floor),
        "floor",
    )
