"""The sidebar's settings: how waves are made, and what they are brought to."""

from typing import Any

import streamlit as st

from core.attenuation.laws import LAWS
from core.design_spectra import scenario_name
from core.model.measure import PGA
from core.model.message import msg
from core.synthesis import misfit, paper
from core.synthesis.design import PAPER_DESIGN
from core.synthesis.fitting import PeakTarget, ScalingTarget, SpectrumTarget
from core.synthesis.making import COMPONENTS, MOST_MOTIONS
from core.synthesis.pool import LONGEST_S
from core.synthesis.spectrum import NORMALISATIONS, PAPER_WINDOW_S
from pages.pickers import targets
from pages.ui import controls, show

_PEAKS = {"unit": msg("Unit peak"), "pga": msg("A PGA"), "scenario": msg("A scenario's PGA")}
_STEPS_S = ("0.005", "0.01", "0.02", "0.04")
_SETS, _WAVES = 3, 20


def choose_components(*, paired: bool) -> str:
    default = "each" if paired else "single"
    return controls.choice("syn.pair", msg("Components"), COMPONENTS, default)


def choose_polarised() -> bool:
    options = {"unrelated": msg("Unrelated"), "records": msg("As in the records")}
    return (
        controls.choice("syn.polar", msg("The two of a pair"), options, kind="buttons")
        != "unrelated"
    )


def choose_scaling(*, recorded: bool) -> ScalingTarget:
    default = "jra-l2-type2" if recorded else "unit"
    kind = controls.choice("syn.scale", msg("Scale to"), _PEAKS | targets.KINDS, default)
    if kind == "unit":
        return PeakTarget(1.0)
    if kind == "pga":
        return PeakTarget(controls.number("syn.pga", msg("PGA (gal)"), 300, 0.1, 5000, 50))
    if kind == "scenario":
        law = LAWS["larger"]
        at = targets.choose_scenario("syn", law)
        return PeakTarget(float(law.median(PGA, at)), scenario_name(law, at), tuple(law.notes(at)))
    target = targets.of_kind("syn", kind)
    ways = {"match": msg("Match"), "scale": msg("Scale only")}
    way = controls.choice("syn.fit", msg("Way of fitting"), ways, kind="buttons")
    left, right = st.columns(2, gap="xsmall")
    low_s, high_s = misfit.usual_band_s(target)
    with left:
        low_s = controls.number("syn.from", msg("From period (s)"), low_s, 0.01, 20, 0.05)
    with right:
        high_s = controls.number("syn.to", msg("To period (s)"), high_s, 0.01, 20, 1)
    return SpectrumTarget(target, (low_s, high_s), way == "match")


def choose_length() -> float | None:
    return controls.optional_number(
        "syn.duration", msg("Length (s)"), None, 6, LONGEST_S, 2, placeholder=msg("As the records")
    )


def choose_waves(scaling: ScalingTarget) -> dict[str, Any]:
    """The arguments of `make_suite` that apply to synthetic waves alone."""
    left, right = st.columns(2, gap="xsmall")
    with controls.fold(msg("Length, step and window")):
        presets = {"solver": msg("For a solver"), "paper": msg("Hoshiya's own")}
        preset = controls.choice("syn.preset", msg("Preset"), presets, kind="buttons")
        settings: dict[str, Any] = {"preset": preset}
        if preset == "paper":
            show.caption(
                msg(
                    "{design}. These waves echo themselves after 10 s, and drift.",
                    design=PAPER_DESIGN.describe(),
                )
            )
        else:
            settings["duration_s"] = choose_length()
            steps = {step: step for step in _STEPS_S}
            settings["dt_s"] = float(controls.choice("syn.dt", msg("Time step (s)"), steps, "0.01"))
            settings["window_s"] = controls.slider(
                "syn.window", msg("Window length (s)"), PAPER_WINDOW_S, 0.5, 8, 0.5
            )
        settings["normalisation"] = controls.choice(
            "syn.norm", msg("Records count with"), NORMALISATIONS
        )
    usual = _SETS if isinstance(scaling, SpectrumTarget) else _WAVES
    usual = paper.WAVES if preset == "paper" else usual
    with left:
        count = controls.number("syn.count", msg("How many"), usual, 1, MOST_MOTIONS, 1)
    with right:
        seed = controls.number("syn.seed", msg("Seed"), 1, 0, 1e6, 1)
    return settings | {"count": int(count), "seed": int(seed)}
