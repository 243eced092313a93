"""Buttons that change a record's correction, on whichever page the reason shows."""

import streamlit as st

from core.correction import Recipe
from core.correction.lost_velocity import lost_velocity
from core.model.message import msg
from core.model.record import Record
from pages.server.cache import cached
from pages.state import view
from pages.ui import show
from pages.ui.language import say


def apply(record: Record, recipe: Recipe) -> None:
    """A button's callback: give a record a recipe, and confirm it."""
    view.set_recipe([record.id], recipe)
    view.announce(
        msg("{title}: {correction}.", title=record.title, correction=recipe.describe(record))
    )


def offer_lower_corner(record: Record) -> None:
    """Say so where the high-pass takes much off the PGV. `record` is as it was loaded."""
    if not (lost := cached(lost_velocity, record.motion_only, view.recipe(record.id))):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        show.caveat(
            msg(
                "The high-pass takes {percent:.0f} % off the PGV of {component}: {filtered:.1f} "
                "against {unfiltered:.1f} cm/s.",
                percent=100 * (1 - lost.filtered_cm_s / lost.unfiltered_cm_s),
                component=record.label(lost.slot),
                filtered=lost.filtered_cm_s,
                unfiltered=lost.unfiltered_cm_s,
            )
        )
        better = lost.better or Recipe("zero-line").handed_to(view.recipe(record.id))
        label = (
            say("Lower the corner to {corner:g} Hz", corner=better.high_pass_hz)
            if lost.better
            else say("Correct this record by the zero-line method")
        )
        st.button(label, on_click=apply, args=(record, better))
