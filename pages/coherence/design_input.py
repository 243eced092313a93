"""What an engineer takes from the coherence page: the model by hand, and input for a pipeline."""

import numpy as np
import streamlit as st

from core.coherence import depth, estimate, supports
from core.coherence.array import S_WINDOW_S
from core.coherence.model import FARTHEST_M, SYMBOLS, CoherenceModel
from core.errors import InputError
from core.io.formats import exported
from core.processing.series import Floats
from pages.coherence import fluctuation_figures as figures
from pages.coherence.arrays import Study, choose_depth
from pages.coherence.depth_steps import choose_estimator
from pages.common import controls, library, show, waveforms
from pages.common.cache import cached

# The range and step of each parameter's slider.
_SLIDERS = {
    "c0_s": (0, 0.5, 0.005),
    "c1_km_s": (1, 100, 1),
    "c2_km_s": (0.02, 0.5, 0.01),
    "c3_hz": (0.5, 20, 0.5),
    "c4": (0.3, 3, 0.1),
}
_SEPARATIONS_M = np.linspace(2, FARTHEST_M, 150)


def choose_model() -> CoherenceModel:
    with st.sidebar, st.container(gap=None):
        values = {
            name: controls.slider(
                f"coh.{name[:2]}", SYMBOLS[name], getattr(CoherenceModel(), name), *bounds
            )
            for name, bounds in _SLIDERS.items()
        }
    return CoherenceModel(**values)


def explore(model: CoherenceModel) -> None:
    with st.sidebar, st.container(gap=None):
        own = depth.DepthModel(
            controls.slider("coh.ca", "c_α, the variation at the surface", 0.25, 0, 0.5, 0.01),
            controls.slider("coh.za", "z_α (m), its depth scale", 40, 5, 200, 5),
        )
    floor = cached(estimate.noise_floor, S_WINDOW_S, estimate.PAPER_BANDWIDTH_HZ)
    show.chart(figures.explored(model, floor, depth.PAPER, own), "explore")
    show.caption(
        "Over its events the paper's mean c₁ was 7.0 to 74.5 km/s, c₂ 0.08 to 0.20 km/s, and c₄ "
        "near 1. It gives no c₀ or c₃."
    )


def _ground_motion(study: Study | None, depth_m: float) -> tuple[Floats, float, str]:
    """The acceleration whose spectrum and envelope the line of supports shares."""
    options = {"array": "This event, at this depth"} if study and study.event.calibrated else {}
    with st.sidebar:
        source = controls.choice(
            "coh.motion", "Ground motion", options | {"record": "A record of the library"}
        )
        if source == "record" or study is None:
            record = library.choose_record()
            corrected = library.corrected(record)
            library.cite(corrected)
            slot = next(iter(record.components))
            return (
                corrected.series(slot),
                record.dt_s,
                f"{record.title}, {record.label(slot)} ({library.correction_words(record)})",
            )
    return study.event.motion_at(study.component, depth_m), study.event.dt_s, study.event.name


def pipeline(study: Study | None, model: CoherenceModel | None = None) -> None:
    depth_m = 0.0
    if study:
        plane = study.analysed().planes[choose_depth(study.analysed())]
        estimator, depth_m = choose_estimator(), plane.depth_m
        if estimator not in plane.fits:
            raise InputError(f"{plane.notes[0]} Choose “None” as the array to set a model by hand.")
        model = plane.fits[estimator].model
    assert model
    acc_gal, dt_s, source = _ground_motion(study, depth_m)
    with st.container(horizontal=True):
        velocity_m_s = controls.number(
            "coh.velocity", "Apparent velocity (m/s)", 1000, 50, 10_000, 100, width=190
        )
        spacing_m = controls.number(
            "coh.spacing", "Support spacing (m)", 50, 1, FARTHEST_M, 10, width=170
        )
        count = int(controls.number("coh.supports", "Supports", 6, 2, 30, 1, width=140))
        seed = int(controls.number("coh.seed", "Seed", 1, 0, 1e6, 1, width=140))
    variance = cached(supports.displacement_variance, acc_gal, dt_s)
    found = cached(supports.relative_motion, *variance, model, _SEPARATIONS_M, velocity_m_s)
    spaced = supports.relative_motion(*variance, model, np.array([spacing_m]), velocity_m_s)
    show.chart(figures.relative(found), "relative")
    (apart_cm,), (strain,) = spaced.total_cm, spaced.strain(spaced.total_cm)
    show.sentence(
        f"Under {source}, points {spacing_m:g} m apart differ by "
        f"{show.significant(apart_cm, 'cm')} rms, a strain of "
        f"{show.significant(1e6 * strain)} × 10⁻⁶, while the ground moves "
        f"{show.significant(found.ground_cm, 'cm')}."
    )
    show.caveat(
        "The smooth model misses the dips at the site's own frequencies, so this errs on the "
        "unsafe side."
    )
    show.caption(
        f"The line runs along the radial direction. Periods over {1 / supports.LOWEST_HZ:g} s are "
        "left out, and the two parts add in squares."
    )
    motions = cached(
        supports.support_motions, acc_gal, dt_s, model, count, spacing_m, velocity_m_s, seed
    )
    show.chart(waveforms.three_motions(motions[:3], 330), "supports")
    with st.container(horizontal=True):
        show.download(
            f"All {count} support motions as CSV",
            "supports.csv",
            lambda: exported.suite_csv(motions),
        )
        show.download("As AT2 files", "supports-at2.zip", lambda: exported.at2_zip(motions))
        columns = {
            "separation_m": found.separations_m,
            "total_cm": found.total_cm,
            "passage_cm": found.passage_cm,
            "incoherence_cm": found.incoherence_cm,
        }
        show.download_table(
            "Relative displacement",
            "relative-displacement",
            lambda: columns | {"strain": found.strain(found.total_cm)},
        )
