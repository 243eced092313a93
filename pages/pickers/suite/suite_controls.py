"""The sidebar's settings: how waves are made, and what they are brought to."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from core.attenuation.laws import LAWS
from core.design_spectra import scenario_name
from core.measures.axes import FAULT_AXES
from core.model.measure import PGA
from core.model.message import msg
from core.model.record import Record
from core.synthesis import misfit, paper, pulses
from core.synthesis.fitting import PeakTarget, ScalingTarget, SpectrumTarget, VelocityTarget
from core.synthesis.hoshiya import PAPER_DESIGN
from core.synthesis.making import COMPONENTS, MOST_MOTIONS
from core.synthesis.pool import LONGEST_S
from core.synthesis.random_phase import ENVELOPES
from core.synthesis.spectrum import NORMALISATIONS, PAPER_WINDOW_S
from pages.pickers import targets
from pages.state import view
from pages.ui import controls, show

_PEAKS = {
    "pgv": msg("A PGV"),
    "pga": msg("A PGA"),
    "unit": msg("Unit peak"),
    "scenario": msg("A scenario's PGA"),
}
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


def choose_scaling(
    default: str, kinds: Mapping[str, str] = _PEAKS | targets.KINDS
) -> ScalingTarget:
    kind = controls.choice("syn.scale", msg("Scale to"), kinds, default)
    if kind == "pgv":
        hint = msg("A building's Level 1 is 25 cm/s, and Level 2 is 50 cm/s")
        return VelocityTarget(
            controls.number("syn.pgv", msg("PGV (cm/s)"), 50, 0.1, 500, 25, help=hint)
        )
    if kind == "unit":
        return PeakTarget(1.0)
    if kind == "pga":
        return PeakTarget(controls.number("syn.pga", msg("PGA (gal)"), 300, 0.1, 5000, 50))
    if kind == "scenario":
        law = LAWS["larger"]
        at = targets.choose_scenario("syn", law)
        return PeakTarget(float(law.median(PGA, at)), scenario_name(law, at), tuple(law.notes(at)))
    return _spectrum(kind)


def _spectrum(kind: str) -> SpectrumTarget:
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


def choose_envelope(default: str) -> str:
    names = {slug: envelope.name for slug, envelope in ENVELOPES.items()}
    return controls.choice("syn.envelope", msg("Jennings's envelope"), names, default)


def choose_pulse() -> dict[str, Any]:
    ways = {"none": msg("None"), "mw": msg("By magnitude"), "period": msg("By period")}
    way = controls.choice("syn.pulse", msg("Velocity pulse"), ways)
    if way == "mw":
        label = msg("{name} ({unit})", name=msg("Magnitude"), unit="Mw")
        return {"pulse_mw": controls.number("syn.mw", label, 6.5, *pulses.MAGNITUDE_RANGE, 0.1)}
    if way == "period":
        label = msg("Period of the pulse (s)")
        return {"pulse_period_s": controls.number("syn.tp", label, 2, *pulses.PERIOD_RANGE_S, 0.5)}
    return {}


def choose_near_fault(records: Sequence[Record], is_matching: bool) -> dict[str, Any]:
    """The fault's axes are offered once a record has a fault."""
    settings: dict[str, Any] = {}
    if view.get("syn.axis") or any(record.event.fault for record in records):
        axes = {"recorded": msg("As recorded"), **FAULT_AXES}
        settings["axis"] = controls.choice("syn.axis", msg("First component"), axes)
    if is_matching:
        settings["keep_pulse"] = controls.toggle(
            "syn.keep",
            msg("Keep pulses"),
            help=msg("Where a record has a pulse, the periods around it are not matched"),
        )
    return settings


def _choose_length() -> float | None:
    return controls.optional_number(
        "syn.duration", msg("Length (s)"), None, 6, LONGEST_S, 2, placeholder=msg("Automatic")
    )


def choose_length_and_step() -> dict[str, Any]:
    with controls.fold(msg("Length and step")):
        duration_s = _choose_length()
        steps = {"auto": msg("Automatic")} | {step: step for step in _STEPS_S}
        hint = msg("The one that the records share, or else 0.01 s")
        step = controls.choice("syn.step", msg("Time step (s)"), steps, help=hint)
    return {"duration_s": duration_s, "dt_s": None if step == "auto" else float(step)}


def choose_design() -> dict[str, Any]:
    """The arguments of `make_suite` that shape Hoshiya's model."""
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
            settings["duration_s"] = _choose_length()
            steps = {step: step for step in _STEPS_S}
            settings["dt_s"] = float(controls.choice("syn.dt", msg("Time step (s)"), steps, "0.01"))
            settings["window_s"] = controls.slider(
                "syn.window", msg("Window length (s)"), PAPER_WINDOW_S, 0.5, 8, 0.5
            )
        settings["normalisation"] = controls.choice(
            "syn.norm", msg("Records count with"), NORMALISATIONS
        )
    return settings


def usual_count(target: ScalingTarget, is_hoshiyas: bool) -> int:
    if is_hoshiyas:
        return paper.WAVES
    return _SETS if isinstance(target, SpectrumTarget) or view.get("syn.pulse") else _WAVES


def choose_count(usual: int) -> tuple[int, int]:
    """How many waves, and their seed."""
    left, right = st.columns(2, gap="xsmall")
    with left:
        count = controls.number("syn.count", msg("How many"), usual, 1, MOST_MOTIONS, 1)
    with right:
        return int(count), choose_seed()


def choose_seed() -> int:
    return int(controls.number("syn.seed", msg("Seed"), 1, 0, 1e6, 1))
