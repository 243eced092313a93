"""What an engineer takes from the coherence page: the model by hand, and input for a pipeline."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from core.coherence import depth, estimate, supports
from core.coherence.model import ESTIMATORS, FARTHEST_M, CoherenceModel, ModelFit
from core.coherence.windows import S_WINDOW_S
from core.errors import InputError
from core.io.formats import exported
from core.model.message import joined, msg
from core.model.record import Record
from core.processing.series import Floats
from core.provenance import with_facts
from pages.coherence import fluctuation_figures as figures
from pages.coherence.arrays import Study, choose_depth
from pages.coherence.depth_steps import choose_estimator
from pages.coherence.figures import DRAWN_HZ
from pages.pickers import library
from pages.server.cache import cached
from pages.ui import controls, show
from pages.ui.charts import waveforms

# Each parameter's label, and the range and step of its slider.
_SLIDERS = {
    "c0_s": (msg("Growth of the local part, c₀ (s)"), 0, 0.5, 0.005),
    "c1_km_s": (msg("Reach of the wide part, c₁ (km/s)"), 1, 100, 1),
    "c2_km_s": (msg("Reach of the local part, c₂ (km/s)"), 0.02, 0.5, 0.01),
    "c3_hz": (msg("Corner of the wide part, c₃ (Hz)"), 0.5, 20, 0.5),
    "c4": (msg("Radial over transverse decay, c₄"), 0.3, 3, 0.1),
}
_SEPARATIONS_M = np.linspace(2, FARTHEST_M, 150)
_SHOWN_SUPPORTS = 3
_UNSAFE = msg(
    "The smooth model misses the dips at the site's own frequencies, so this errs on the unsafe "
    "side."
)


def choose_model() -> CoherenceModel:
    with st.sidebar, st.container(gap=None):
        values = {
            name: controls.slider(f"coh.{name[:2]}", label, getattr(CoherenceModel(), name), *steps)
            for name, (label, *steps) in _SLIDERS.items()
        }
    return CoherenceModel(**values)


def explore(model: CoherenceModel) -> None:
    with st.sidebar, st.container(gap=None):
        own = depth.DepthModel(
            controls.slider("coh.ca", msg("Variation at the surface, c_α"), 0.25, 0, 0.5, 0.01),
            controls.slider("coh.za", msg("Its depth scale, z_α (m)"), 40, 5, 200, 5),
        )
    show.numbers(
        *(
            (
                msg("Coherence at {frequency:g} Hz", frequency=hz),
                f"{float(model.at_45_degrees(100, hz)):.2f}",
                msg("100 m apart"),
            )
            for hz in DRAWN_HZ
        )
    )
    floor = cached(estimate.noise_floor, S_WINDOW_S, estimate.PAPER_BANDWIDTH_HZ)
    show.chart(figures.explored(model, floor, depth.PAPER, own), "explore")
    show.caption(
        msg(
            "Averaged over events, Nakamura's c₁ was 7.0 to 74.5 km/s, c₂ 0.08 to 0.20 km/s, and "
            "c₄ near 1. Neither c₀ nor c₃ is given."
        )
    )


@dataclass(frozen=True)
class BuriedLine:
    """The coherence along a buried line, and the motion whose spectrum and envelope it shares."""

    model: CoherenceModel
    model_source: str
    acc_gal: Floats
    dt_s: float
    motion_source: str
    notes: tuple[str, ...] = ()
    # None for a model that was set by hand.
    fit: ModelFit | None = None

    @property
    def origin(self) -> tuple[str, ...]:
        motion = msg("The spectrum and envelope are those of {name}.", name=self.motion_source)
        return motion, self.model_source, *self.notes, _UNSAFE


def _library_motion() -> tuple[Floats, float, str]:
    record = library.choose_record(with_unit=True)
    corrected, slot = library.corrected(record), next(iter(record.components))
    library.cite(record)
    name = msg("{name}, {component}", name=record.title, component=record.label(slot))
    words = msg("{name} ({correction})", name=name, correction=library.correction_words(record))
    return corrected.series(slot), record.dt_s, words


def line_by_hand(model: CoherenceModel) -> BuriedLine:
    with st.sidebar:
        return BuriedLine(model, msg("The coherence model was set by hand."), *_library_motion())


def fitted_line(study: Study) -> BuriedLine:
    plane = study.analysis.planes[choose_depth(study.analysis.planes)]
    estimator, window = choose_estimator(), study.window
    if estimator not in plane.fits:
        raise InputError(
            msg(
                "{reason} Choose “None” as the array to set a model by hand.", reason=plane.notes[0]
            )
        )
    source = msg(
        "The coherence model ({estimator}) was fitted to {title}, at {depth:g} m deep, from "
        "{start:g} to {end:g} s.",
        estimator=ESTIMATORS[estimator],
        title=study.title,
        depth=plane.depth_m,
        start=window.start_s,
        end=window.start_s + window.duration_s,
    )
    options = {"array": msg("This event, at this depth")} if study.event.calibrated else {}
    with st.sidebar:
        options["record"] = msg("A record of the library")
        if controls.choice("coh.motion", msg("Ground motion"), options) == "record":
            motion = _library_motion()
        else:
            sensor, acc_gal = study.event.motion_at(study.component, plane.depth_m)
            name = msg("{title}, at sensor {sensor}", title=study.title, sensor=sensor)
            motion = acc_gal, study.event.dt_s, name
    fit = plane.fits[estimator]
    return BuriedLine(fit.model, source, *motion, study.notes, fit)


def buried_line(view: str, line: BuriedLine) -> None:
    with st.sidebar:
        left, right = st.columns(2, gap="xsmall")
    with left:
        velocity_m_s = controls.number(
            "coh.velocity", msg("Apparent velocity (m/s)"), 1000, 50, 10_000, 100
        )
    with right:
        spacing_m = controls.number(
            "coh.spacing", msg("Support spacing (m)"), 50, 1, FARTHEST_M, 10
        )
    with left:
        count = int(controls.number("coh.supports", msg("Supports"), 6, 2, 30, 1))
    with right:
        seed = int(controls.number("coh.seed", msg("Seed"), 1, 0, 1e6, 1))
    if line.fit:
        line = replace(line, notes=(*line.fit.warnings((count - 1) * spacing_m), *line.notes))
    settings = line.model, count, spacing_m, velocity_m_s, seed, line.origin

    def motions() -> list[Record]:
        return cached(supports.support_motions, line.acc_gal, line.dt_s, *settings)

    if view == "supports":
        _supports(motions(), line, spacing_m / velocity_m_s)
    else:
        _relative(line, spacing_m, velocity_m_s)
    with st.container(horizontal=True):
        show.download(
            msg("All {count} support motions as CSV", count=count),
            "supports.csv",
            lambda: exported.suite_csv(motions()),
        )
        show.download(msg("As AT2 files"), "supports-at2.zip", lambda: exported.at2_zip(motions()))
        show.download_table(
            msg("Relative displacement"),
            "relative-displacement",
            lambda: _relative_table(line, velocity_m_s),
        )


def _relative(line: BuriedLine, spacing_m: float, velocity_m_s: float) -> None:
    variance = cached(supports.displacement_variance, line.acc_gal, line.dt_s)
    found = cached(supports.relative_motion, *variance, line.model, _SEPARATIONS_M, velocity_m_s)
    spaced = supports.relative_motion(*variance, line.model, np.array([spacing_m]), velocity_m_s)
    (apart_cm,), (strain,) = spaced.total_cm, spaced.strain(spaced.total_cm)
    apart = msg("rms, {spacing:g} m apart", spacing=spacing_m)
    show.numbers(
        (msg("Relative displacement"), show.significant(apart_cm, "cm"), apart),
        (msg("Strain"), show.significant(1e6 * strain, "× 10⁻⁶"), apart),
        (msg("The ground moves"), show.significant(found.ground_cm, "cm"), msg("rms")),
    )
    show.sentence(line.origin[0])
    show.caveat(_UNSAFE, *line.notes)
    show.chart(figures.relative(found, line.fit.farthest_m if line.fit else FARTHEST_M), "relative")
    how = msg(
        "The line runs along the radial direction. Periods over {period:g} s are left out, and "
        "the two parts add in squares.",
        period=1 / supports.LOWEST_HZ,
    )
    show.caption(joined([line.model_source, how], " "))


def _relative_table(line: BuriedLine, velocity_m_s: float) -> dict[str, object]:
    variance = supports.displacement_variance(line.acc_gal, line.dt_s)
    found = supports.relative_motion(*variance, line.model, _SEPARATIONS_M, velocity_m_s)
    columns = {
        "separation_m": found.separations_m,
        "total_cm": found.total_cm,
        "passage_cm": found.passage_cm,
        "incoherence_cm": found.incoherence_cm,
        "strain": found.strain(found.total_cm),
    }
    facts = {
        "statistic": f"rms, from {supports.LOWEST_HZ:g} Hz",
        "apparent_velocity_m_s": velocity_m_s,
        "model": supports.describe(line.model),
        "notes": " ".join(line.origin),
    }
    return with_facts(columns, facts)


def _supports(motions: list[Record], line: BuriedLine, delay_s: float) -> None:
    shown = motions[:_SHOWN_SUPPORTS]
    show.numbers(
        (msg("Supports"), f"{len(motions)}", msg("the first {count} are drawn", count=len(shown))),
        (msg("Delay from one to the next"), show.significant(delay_s, "s", 2), ""),
        (msg("Length"), show.significant(motions[0].duration_s, "s"), ""),
    )
    show.sentence(line.origin[0])
    show.caveat(_UNSAFE, *line.notes)
    show.chart(waveforms.three_motions(shown, 390), "supports")
    show.caption(line.model_source)
