"""The view of a component's permanent displacement."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from core.correction import Recipe, permanent
from core.correction.recipe import break_fields
from core.model.message import joined, msg
from core.model.record import Component, Record, Slot
from core.provenance import with_source
from pages.correction import figures, motion
from pages.pickers import corrections, library
from pages.server.cache import cached
from pages.ui import controls, show
from pages.ui.charts.chart import COMPONENT
from pages.ui.language import say


def draw(record: Record, slot: Slot, recipe: Recipe) -> None:
    library.cite(record)
    raw = motion.window(record, recipe)
    found = cached(permanent.of_component, raw, slot, recipe)
    _headline(found)
    _verdict(raw, slot, found)
    fixed = Component(found.removal.acc_gal)

    def move_breaks(*times_s: float | None) -> None:
        breaks: dict[str, Any] = dict(zip(break_fields(slot), times_s, strict=True))
        corrections.apply(record, replace(recipe, **breaks))

    figure = figures.permanent(raw, fixed, found, COMPONENT[slot])
    show.chart(figure, "offset", **controls.on_time_selection("offset", move_breaks))
    st.caption(
        say(
            "Drag across a waveform to put the two break times at the ends of the box, or type "
            "them."
        )
    )
    with st.container(horizontal=True):
        if recipe.preset != "zero-line":
            st.button(
                say("Correct this record by the zero-line method"),
                on_click=corrections.apply,
                args=(record, replace(recipe, preset="zero-line")),
            )
        if recipe.breaks_s(slot):
            st.button(say("Back to the best break times"), on_click=move_breaks, args=(None, None))
        show.download_table(
            msg("Download the motion and the estimate"),
            f"{record.id}-{slot}-permanent",
            lambda: _columns(raw, slot, fixed, found),
        )


def _headline(found: permanent.PermanentDisplacement) -> None:
    estimate = msg("Cannot be had") if found.refusal else f"{found.cm:+.1f} cm"
    span = "–"
    if math.isfinite(found.cm):
        span = msg("{low:z.1f} to {high:z.1f} cm", low=found.low_cm, high=found.high_cm)
    removal = found.removal
    show.numbers(
        (msg("Permanent displacement"), estimate, ""),
        (msg("Range that fits"), span, ""),
        (msg("Shifts of the zero line"), str((removal.times_s > 0).sum()), ""),
        (msg("Quiet start"), f"{removal.quiet_s:.1f} s" if removal.quiet_s else msg("none"), ""),
    )


def _verdict(raw: Record, slot: Slot, found: permanent.PermanentDisplacement) -> None:
    words = {
        "title": raw.title,
        "component": raw.label(slot),
        "found": found.removal.describe(raw.offset_s),
    }
    show.sentence(msg("{title}, {component}: {found}.", **words))
    refused = [msg("A permanent displacement cannot be had from this record."), found.refusal]
    show.caveat(*(refused if found.refusal else ()), *found.warnings)


def _columns(
    raw: Record, slot: Slot, fixed: Component, found: permanent.PermanentDisplacement
) -> dict[str, Any]:
    motions = {
        "time_s": raw.times_s,
        "acc_gal": fixed.acc_gal,
        "vel_cm_s": fixed.series("vel", raw.dt_s),
        "disp_cm": fixed.series("disp", raw.dt_s),
    }
    return with_source(
        motions,
        raw,
        component=raw.label(slot),
        zero_line=found.removal.describe(raw.offset_s),
        permanent_cm=None if found.refusal else found.cm,
        low_cm=found.low_cm,
        high_cm=found.high_cm,
        caveats=joined([found.refusal, *found.warnings], " "),
    )
