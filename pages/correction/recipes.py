"""The controls of a record's recipe, and saving, loading and spreading it."""

from dataclasses import fields, replace
from typing import Any

import streamlit as st

from core.correction import PRESETS, Recipe
from core.io.source import Source
from core.model.record import Record, Slot
from pages.common import controls, library, show, state, tables

_FIELDS = {spec.name: spec for spec in fields(Recipe)}


def _binding(record: Record, name: str) -> controls.Binding:
    held, default = state.library(), _FIELDS[name].default

    def store(text: str | None) -> None:
        value: Any = (
            default if text is None else text if name == "preset" else float(text) if text else None
        )
        value = round(value) if _FIELDS[name].type is int else value
        held.set_recipe([record.id], replace(held.recipe(record.id), **{name: value}))

    value = getattr(held.recipe(record.id), name)
    text = None if value == default else value if name == "preset" else controls.number_text(value)
    return controls.Binding(f"fix.{name}", text, store)


def _field(record: Record, name: str, label: str, step: float, **extra: Any) -> None:
    spec = _FIELDS[name]
    default: Any = spec.default
    bounds = spec.metadata["low"], spec.metadata["high"]
    controls.optional_number(
        _binding(record, name), label, default, *bounds, step, blank=spec.metadata["blank"], **extra
    )


def _pair(
    record: Record, step: float, first: tuple[str, str], second: tuple[str, str], **extra: Any
) -> None:
    for column, (name, label) in zip(st.columns(2, gap="xsmall"), (first, second), strict=True):
        with column:
            _field(record, name, label, step, **extra)


def _preset_fields(record: Record, slot: Slot, preset: str) -> None:
    if preset == "band-pass":
        _field(record, "high_pass_hz", "High-pass corner (Hz)", 0.05)
        _field(record, "low_pass_hz", "Low-pass corner (Hz)", 5, placeholder="None")
        _field(record, "poles", "Poles each way", 1)
    elif preset == "smac-band":
        _pair(record, 0.1, ("f_lu_hz", "Flat from (Hz)"), ("f_ul_hz", "Flat to (Hz)"))
        with st.expander("Ramps and instrument (ours)"):
            _pair(record, 0.05, ("f_ll_hz", "Zero below (Hz)"), ("f_uu_hz", "Zero above (Hz)"))
            _field(
                record,
                "instrument_period_s",
                "Pendulum period (s), nominal",
                0.01,
                help="0 leaves the instrument uncorrected",
            )
            _field(record, "instrument_damping", "Pendulum damping, nominal", 0.05)
            _field(record, "air_spring_hz", "Air spring (Hz)", 5, placeholder="Off")
    elif preset == "smac-long-period":
        _field(
            record,
            f"level_{slot}_gal",
            "Noise level of this component (gal)",
            0.5,
            placeholder="Estimated",
        )
        _field(
            record,
            "longest_period_s",
            "Cut periods over (s), ours",
            5,
            placeholder="No cut",
            help="The paper makes no cut; without one the displacement wanders",
        )
        with st.expander("Smoothing and search (ours)"):
            _field(record, "smoothing_ratio", "Window width over frequency", 0.05)
            _field(record, "search_up_to_hz", "Search up to (Hz)", 0.5)
    elif preset == "zero-line":
        _field(record, "most_shifts", "Most shifts to look for", 1)


def choose(record: Record, slot: Slot) -> Recipe:
    preset = controls.choice(_binding(record, "preset"), "Correction of this record", PRESETS)
    # One container whatever the preset, so that the folds below stay as they are.
    with st.container(gap="xsmall"):
        _preset_fields(record, slot, preset)
    with st.expander("Time window"):
        _pair(record, 1, ("start_s", "From (s)"), ("end_s", "To (s)"), placeholder="All")
    recipe = state.recipe(record.id)
    _share(record, recipe)
    st.button(
        "Reset this record",
        icon=":material/restart_alt:",
        type="tertiary",
        on_click=state.library().set_recipe,
        args=([record.id], Recipe()),
    )
    return recipe


def _share(record: Record, recipe: Recipe) -> None:
    held = state.library()

    def load(source: Source) -> None:
        held.set_recipe([record.id], Recipe.from_json(source.data))

    with st.expander("Save, load or spread the recipe"):
        ticked = [one.id for one in library.selection()]
        st.button(
            f"Apply to the {len(ticked)} ticked on Records",
            disabled=not ticked,
            on_click=held.set_recipe,
            args=(ticked, recipe),
            width="stretch",
        )
        st.button(
            "Apply to all records",
            on_click=held.set_recipe_for_all,
            args=(recipe,),
            width="stretch",
        )
        show.download(
            "Save as JSON", "recipe.json", recipe.to_json, type="secondary", width="stretch"
        )
        tables.uploader("recipe", "Load a recipe", load)
