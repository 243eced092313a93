"""The controls of a record's recipe, and saving, loading and spreading it."""

from dataclasses import fields, replace
from typing import Any

import streamlit as st

from core.correction import PRESETS, Recipe
from core.correction.recipe import break_fields
from core.io.source import Source
from core.model.message import msg, plural
from core.model.record import Record, Slot
from core.project.library import ALL_RECORDS
from pages.pickers import corrections, library, tables
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import say, tr

_FIELDS = {spec.name: spec for spec in fields(Recipe)}


def _binding(record: Record, name: str) -> controls.Binding:
    default = _FIELDS[name].default

    def store(text: str | None) -> None:
        value: Any = (
            default if text is None else text if name == "preset" else float(text) if text else None
        )
        value = round(value) if _FIELDS[name].type is int else value
        view.set_recipe([record.id], replace(view.recipe(record.id), **{name: value}))

    value = getattr(view.recipe(record.id), name)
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


def _band_pass_fields(record: Record) -> None:
    _field(record, "high_pass_hz", msg("High-pass corner (Hz)"), 0.05)
    _field(record, "low_pass_hz", msg("Low-pass corner (Hz)"), 5, placeholder=msg("None"))
    _field(record, "poles", msg("Poles each way"), 1)


def _kawashima_fields(record: Record) -> None:
    _pair(record, 0.1, ("f_lu_hz", msg("Flat from (Hz)")), ("f_ul_hz", msg("Flat to (Hz)")))
    with controls.fold(msg("Ramps and instrument (ours)")):
        _pair(
            record, 0.05, ("f_ll_hz", msg("Zero below (Hz)")), ("f_uu_hz", msg("Zero above (Hz)"))
        )
        _field(
            record,
            "instrument_period_s",
            msg("Pendulum period (s), nominal"),
            0.01,
            help=msg("0 leaves the instrument uncorrected"),
        )
        _field(record, "instrument_damping", msg("Pendulum damping, nominal"), 0.05)
        _field(record, "air_spring_hz", msg("Air spring (Hz)"), 5, placeholder=msg("None"))


def _toki_fields(record: Record, slot: Slot) -> None:
    _field(
        record,
        f"level_{slot}_gal",
        msg("Noise level of this component (gal)"),
        0.5,
        placeholder=msg("Estimated"),
    )
    _field(
        record,
        "longest_period_s",
        msg("Cut periods over (s), ours"),
        5,
        placeholder=msg("No cut"),
        help=msg("Toki makes no cut; without one the displacement wanders"),
    )
    with controls.fold(msg("Smoothing and search (ours)")):
        _field(record, "smoothing_ratio", msg("Window width over frequency"), 0.05)
        _field(record, "search_up_to_hz", msg("Search up to (Hz)"), 0.5)


def _zero_line_fields(record: Record, slot: Slot) -> None:
    first, second = break_fields(slot)
    _pair(
        record,
        0.5,
        (first, msg("First break (s)")),
        (second, msg("Second break (s)")),
        placeholder=msg("Best fit"),
    )
    _field(record, "most_shifts", msg("Most shifts to look for"), 1)


def choose(record: Record, slot: Slot, *, with_breaks: bool) -> Recipe:
    """`with_breaks` offers the zero-line method's settings whatever the record's correction."""
    preset = controls.choice(_binding(record, "preset"), msg("Correction of this record"), PRESETS)
    # One container whatever the preset, so that the folds below stay as they are.
    with st.container(gap="xsmall"):
        if with_breaks or preset == "zero-line":
            _zero_line_fields(record, slot)
        elif preset == "band-pass":
            _band_pass_fields(record)
        elif preset == "smac-band":
            _kawashima_fields(record)
        elif preset == "smac-long-period":
            _toki_fields(record, slot)
    with controls.fold(msg("Time window")):
        _pair(
            record,
            1,
            ("start_s", msg("From (s)")),
            ("end_s", msg("To (s)")),
            placeholder=msg("All"),
        )
    recipe = view.recipe(record.id)
    with st.expander(say("Save, load or spread the recipe")):
        _spread(record, recipe)
        show.download(
            msg("Save as JSON"), "recipe.json", recipe.to_json, type="secondary", width="stretch"
        )

        def load(source: Source) -> None:
            corrections.apply(record, Recipe.from_json(source.data))

        tables.uploader("recipe", msg("Load a recipe"), load)
    show.link(msg("Reset this record"), "restart_alt", corrections.apply, record, Recipe())
    return recipe


def _spread(record: Record, recipe: Recipe) -> None:
    ticked = [record.id for record in library.selection()]
    st.button(
        say("Apply to the {count:,} ticked on Records", count=len(ticked)),
        disabled=not ticked or view.playing(),
        on_click=_hand_over,
        args=(record.id, recipe, ticked),
        width="stretch",
    )
    known = library.records()
    by_hand = [
        key
        for key, own in view.library().recipes.items()
        if key in known and key != record.id and own.portable() != recipe.portable()
    ]
    label = plural(
        "Also replace the {count} set by hand",
        "Also replace the {count:,} set by hand",
        len(by_hand),
    )
    # The key is new for each list, so that consent given for some records never covers others.
    replacing = by_hand and st.checkbox(tr(label), key=f"replace-{hash(tuple(by_hand))}")
    st.button(
        say("Apply to all records"),
        disabled=view.playing(),
        on_click=_hand_over,
        args=(record.id, recipe, [ALL_RECORDS, *(by_hand if replacing else ())]),
        width="stretch",
    )
    st.caption(
        say(
            "Time windows, noise levels and break times stay with their own records. “All” "
            "includes later uploads, and records that are already corrected."
        )
    )


def _hand_over(source_id: str, recipe: Recipe, record_ids: list[str]) -> None:
    """One change, which can be undone. A record that is left like the rest needs no recipe."""
    held = view.library()
    changed = {
        key: recipe.handed_to(held.recipes.get(key, Recipe()))
        for key in record_ids
        if key != ALL_RECORDS
    }
    changed[source_id] = recipe
    rest = recipe.portable() if ALL_RECORDS in record_ids else held.recipe(ALL_RECORDS)
    stored = {key: None if own == rest else own for key, own in changed.items()}
    what = msg("Applied {recipe} to the ticked records", recipe=recipe.portable().describe())
    if ALL_RECORDS in record_ids:
        stored[ALL_RECORDS] = None if rest == Recipe() else rest
        what = msg("Applied {recipe} to all records", recipe=rest.describe())
    held.set_recipes(stored, what)
    view.drop_link_recipes()
    view.announce(what)
