"""An event's stations against distance, over one law."""

import streamlit as st

from core.attenuation.residuals import Residuals
from core.model.distances import DISTANCE_NAMES
from core.model.message import msg, plural
from core.project.events import Earthquake
from pages.earthquake import about, figures, quantities
from pages.pickers import observed
from pages.ui import show


def draw(quake: Earthquake) -> None:
    with st.sidebar:
        found = quantities.choose_residuals(observed.choose_event_data(quake))
        about.page_links(quake)
    quantity, points, law = quantities.of_residuals(found), found.points, found.law
    about.require_values(quantity.stations)
    if found.count:
        _headline(quake, found, quantity)
    else:
        show.numbers(observed.event_number(quake))
        show.sentence(quantities.none_in_range(found))
    kinds = set(points.distance_given)
    axis = DISTANCE_NAMES[kinds.pop() if len(kinds) == 1 else law.distance]
    show.chart(figures.against_distance(found, axis), "distance")
    about.footer(quake, quantity)


def _headline(quake: Earthquake, found: Residuals, quantity: quantities.Quantity) -> None:
    measure = found.points.measure
    bias = float(measure.unscaled(found.bias))
    typical = f"× {bias:.2f}" if measure.is_amplitude else f"{bias:+.1f}"
    show.numbers(
        observed.event_number(quake),
        (quantity.heading, typical, msg("on average")),
        (msg("Furthest above the law"), quantity.words(0), quantity.stations.names[0]),
    )
    show.sentence(
        plural(
            "{above} of {count} station in range is above the median of {law}.",
            "{above:,} of {count:,} stations in range are above the median of {law}.",
            found.count,
            above=(found.values[found.judged] > 0).sum(),
            law=found.law.name,
        )
    )
