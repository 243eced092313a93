"""An event's stations against distance, over one law."""

import streamlit as st

from core.model.distances import DISTANCE_NAMES
from core.model.message import msg, plural
from core.project.events import Earthquake
from pages.earthquake import about, figures, quantities
from pages.ui import show


def draw(quake: Earthquake) -> None:
    with st.sidebar:
        found, remark = quantities.choose_residuals(quantities.choose_data(quake))
        about.onward(quake)
    quantity, points, law = quantities.of_residuals(found, remark), found.points, found.law
    about.require_values(quantity.shaking)
    measure = points.measure
    bias = float(measure.unscaled(found.bias))
    typical = f"× {bias:.2f}" if measure.is_amplitude else f"{bias:+.1f}"
    show.numbers(
        about.event_number(quake),
        (quantity.heading, typical, msg("on average")),
        (msg("Furthest above the law"), quantity.words(0), quantity.shaking.names[0]),
    )
    above = int((found.values > 0).sum())
    show.sentence(
        plural(
            "{above} of {count} station is above the median of {law}.",
            "{above:,} of {count:,} stations are above the median of {law}.",
            len(points),
            above=above,
            law=law.name,
        )
    )
    kinds = set(points.distance_given)
    axis = DISTANCE_NAMES[kinds.pop() if len(kinds) == 1 else law.distance]
    show.chart(figures.against_distance(found, axis), "distance")
    about.footer(quake, quantity)
