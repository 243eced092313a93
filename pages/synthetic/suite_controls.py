"""The sidebar's settings: how waves are made, and what they are brought to."""

from dataclasses import replace

import streamlit as st

from core.attenuation.laws import LAWS
from core.attenuation.scenario import Scenario
from core.model.measure import PGA
from core.model.message import msg
from core.synthesis import misfit, paper
from core.synthesis.design import PAPER_DESIGN, Design
from core.synthesis.fitting import PeakTarget, ScalingTarget, SpectrumTarget
from core.synthesis.pool import LONGEST_S
from core.synthesis.spectrum import NORMALISATIONS, PAPER_WINDOW_S
from pages.pickers import targets
from pages.ui import controls, show

_PEAKS = {"unit": msg("Unit peak"), "pga": msg("A PGA"), "scenario": msg("A scenario's PGA")}
_COMPONENTS = {
    "single": msg("Single components"),
    "each": msg("Pairs, each to the target"),
    "rotd100": msg("Pairs, worst direction (RotD100)"),
}
_STEPS_S = ("0.005", "0.01", "0.02", "0.04")
_SETS, _WAVES, _MOST = 3, 20, 100


def choose_components(*, paired: bool) -> str:
    default = "each" if paired else "single"
    return controls.choice("syn.pair", msg("Components"), _COMPONENTS, default)


def choose_polarised() -> bool:
    options = {"unrelated": msg("Unrelated"), "records": msg("As in the records")}
    return (
        controls.choice("syn.polar", msg("The two of a pair"), options, kind="buttons")
        != "unrelated"
    )


def choose_scaling(components: str, *, recorded: bool) -> ScalingTarget:
    default = "jra-l2-type2" if recorded else "unit"
    kind = controls.choice("syn.scale", msg("Scale to"), _PEAKS | targets.KINDS, default)
    if kind == "unit":
        return PeakTarget(1.0)
    if kind == "pga":
        return PeakTarget(controls.number("syn.pga", msg("PGA (gal)"), 300, 0.1, 5000, 50))
    if kind == "scenario":
        law = LAWS["larger"]
        at = Scenario(*targets.choose_scenario("syn"))
        return PeakTarget(
            float(law.median(PGA, at)), targets.scenario_name(law, at), tuple(law.notes(at))
        )
    target = targets.of_kind("syn", kind)
    ways = {"match": msg("Match"), "scale": msg("Scale only")}
    way = controls.choice("syn.fit", msg("Way of fitting"), ways, kind="buttons")
    left, right = st.columns(2, gap="xsmall")
    low_s, high_s = misfit.usual_band_s(target)
    with left:
        low_s = controls.number("syn.from", msg("From period (s)"), low_s, 0.01, 20, 0.05)
    with right:
        high_s = controls.number("syn.to", msg("To period (s)"), high_s, 0.01, 20, 1)
    return SpectrumTarget(target, (low_s, high_s), way == "match", components == "rotd100")


def choose_length() -> float | None:
    return controls.optional_number(
        "syn.duration", msg("Length (s)"), None, 6, LONGEST_S, 2, placeholder=msg("As the records")
    )


def choose_design(scaling: ScalingTarget, own_length_s: float) -> tuple[Design, int, int]:
    """The design, the number of waves and the seed."""
    left, right = st.columns(2, gap="xsmall")
    with controls.fold(msg("Length, step and window")):
        presets = {"solver": msg("For a solver"), "paper": msg("Hoshiya's own")}
        as_printed = (
            controls.choice("syn.preset", msg("Preset"), presets, kind="buttons") == "paper"
        )
        design = _printed_design() if as_printed else _own_design(own_length_s)
        normalisation = controls.choice("syn.norm", msg("Records count with"), NORMALISATIONS)
    usual = paper.WAVES if as_printed else _SETS if isinstance(scaling, SpectrumTarget) else _WAVES
    with left:
        count = int(controls.number("syn.count", msg("How many"), usual, 1, _MOST, 1))
    with right:
        seed = int(controls.number("syn.seed", msg("Seed"), 1, 0, 1e6, 1))
    return replace(design, normalisation=normalisation), count, seed


def _printed_design() -> Design:
    show.caption(
        msg(
            "{design}. These waves echo themselves after 10 s, and drift.",
            design=PAPER_DESIGN.describe(),
        )
    )
    return PAPER_DESIGN


def _own_design(own_length_s: float) -> Design:
    duration_s = choose_length() or own_length_s
    dt_s = controls.choice("syn.dt", msg("Time step (s)"), {one: one for one in _STEPS_S}, "0.01")
    window_s = controls.slider("syn.window", msg("Window length (s)"), PAPER_WINDOW_S, 0.5, 8, 0.5)
    return Design(duration_s, window_s=window_s, dt_s=float(dt_s))
