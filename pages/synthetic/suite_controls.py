"""The sidebar of the synthetic waves page: which records, which design, and what scale."""

from dataclasses import dataclass, replace

import streamlit as st

from core.attenuation.kawashima import kawashima_1982
from core.attenuation.laws import LAWS, Scenario
from core.errors import InputError
from core.model.record import Record
from core.synthesis import matching, paper, suite
from core.synthesis.matching import Target
from core.synthesis.spectrum import NORMALISATIONS, Excerpt
from core.synthesis.suite import PAPER_DESIGN, Design
from pages.common import controls, library, show, state, tables
from pages.common.cache import cached

_GROUPS = {
    "shallow": "Near, shallow focus",
    "deep": "Near, deep focus",
    "near": "Near, any depth",
    "hand": "Chosen by hand",
}
_SCALES = {
    "unit": "Unit peak",
    "pga": "A PGA",
    "scenario": "A scenario's PGA",
    "rare": "Match notification 1461, rare",
    "very-rare": "Match notification 1461, very rare",
    "law": "Match a scenario's spectrum",
    "table": "Match an uploaded spectrum",
}
_STEPS_S = ("0.005", "0.01", "0.02", "0.04")


def choose_records() -> tuple[list[Record], dict[str, list[Record]]]:
    """The chosen records, and the shallow and deep groups by their names."""
    group = controls.choice("syn.group", "Average over", _GROUPS)
    picker = st.container()
    with st.expander("Near, shallow and deep"):
        pool = [
            one
            for one in library.choose_set("syn.set", own_first=False)
            if one.origin != "synthetic"
        ]
        within_km = controls.number("syn.near", "Near: within (km)", paper.NEAR_KM, 1, 1000, 5)
        shallow_km = controls.number(
            "syn.shallow", "Shallow: down to (km)", paper.SHALLOW_KM, 0, 700, 5
        )
        deep_km = controls.number("syn.deep", "Deep: from (km)", paper.DEEP_KM, 0, 700, 5)
    depths = {"shallow": (0, shallow_km), "deep": (deep_km, 800), "near": (0, 800)}
    groups = {slug: suite.near_field(pool, within_km, span) for slug, span in depths.items()}
    if group == "hand":
        usable = {key: one for key, one in library.records().items() if one.h1 and one.calibrated}
        if lacking := [
            key for key in (state.get("syn.records") or "").split(",") if key and key not in usable
        ]:
            library.missing(f"record {lacking[0]}", "It is left out.")
        if state.get("syn.records") is None:
            chosen = state.get("record")
            state.put("syn.records", chosen if chosen in usable else next(iter(usable), None))
        with picker:
            keys = controls.choices(
                "syn.records",
                "Records by hand",
                {key: one.title for key, one in usable.items()},
                None,
            )
        groups[group] = [usable[key] for key in keys]
    return groups[group], {
        f"Focus to {shallow_km:g} km": groups["shallow"],
        f"Focus from {deep_km:g} km": groups["deep"],
    }


def excerpts(records: list[Record], design: Design) -> list[Excerpt]:
    found, failed = [], []
    for record in show.each(records, "Aligning records"):
        try:
            found += cached(
                suite.corrected_excerpts,
                record,
                state.recipe(record.id),
                design.duration_s,
            )
        except InputError as error:
            failed.append(f"{record.title} is left out. {error}")
    show.caveat(*failed[:3])
    if not found:
        raise InputError("No record is in this group. Widen “near”, or choose records by hand.")
    return found


def choose_design() -> tuple[Design, int, int]:
    """The design, the number of waves and the seed."""
    as_paper = (
        controls.choice(
            "syn.preset",
            "Preset",
            {"solver": "For a solver", "paper": "The paper's"},
            kind="buttons",
        )
        == "paper"
    )
    left, right = st.columns(2, gap="xsmall")
    with left:
        count = int(
            controls.number("syn.count", "Waves", paper.WAVES if as_paper else 20, 1, 100, 1)
        )
    with right:
        seed = int(controls.number("syn.seed", "Seed", 1, 0, 1e6, 1))
    with st.expander("Window, length and step"):
        normalisation = controls.choice("syn.norm", "Normalisation", NORMALISATIONS)
        if as_paper:
            show.caption(
                f"{PAPER_DESIGN.describe()}. These waves echo themselves after 10 s, and drift."
            )
            return replace(PAPER_DESIGN, normalisation=normalisation), count, seed
        ours = Design()
        window_s = controls.slider("syn.window", "Window T (s)", ours.window_s, 0.5, 8, 0.5)
        duration_s = controls.slider("syn.duration", "Duration (s)", ours.duration_s, 6, 120, 2)
        dt_s = float(
            controls.choice("syn.dt", "Time step (s)", {step: step for step in _STEPS_S}, "0.01")
        )
    return Design(normalisation, window_s, duration_s, dt_s), count, seed


@dataclass(frozen=True)
class Scale:
    """A peak to scale each wave to, or a spectrum to match it to."""

    words: str
    peak_gal: float = 1.0
    target: Target | None = None
    extrapolated: bool = False


def choose_scale() -> Scale:
    kind = controls.choice("syn.scale", "Scale to", _SCALES)
    if kind == "unit":
        return Scale("scaled to unit peak")
    if kind == "pga":
        pga_gal = controls.number("syn.pga", "PGA (gal)", 300, 0.1, 5000, 50)
        return Scale(f"scaled to {pga_gal:g} gal", pga_gal)
    extrapolated = False
    if kind in ("scenario", "law"):
        magnitude = controls.slider("syn.m", "Magnitude", 6.5, 4, 9, 0.1)
        distance_km = controls.number("syn.km", "Epicentral distance (km)", 20, 1, 1000, 5)
        extrapolated = not LAWS["larger"].covers(Scenario(magnitude, distance_km))
        target = matching.scenario_target(magnitude, distance_km)
        if kind == "scenario":
            pga_gal = float(kawashima_1982("pga", magnitude, distance_km, "larger"))
            return Scale(
                f"scaled to {pga_gal:.0f} gal ({target.name})", pga_gal, None, extrapolated
            )
    elif kind == "table":
        table = tables.choose_table(
            "syn.target",
            "a target spectrum",
            lambda one: one.has("period", "sa"),
            "It needs columns of period in s and 5 % SA.",
        )
        (period,) = tables.choose_columns("syn.target", table, {"period": "Period (s)"})
        target = matching.target_from_table(
            table, period, *tables.choose_acceleration("syn.target", "SA", table, "sa")
        )
    else:
        target = matching.notification_1461(very_rare=kind == "very-rare")
    return Scale(f"matched to {target.name}", 1.0, target, extrapolated)
