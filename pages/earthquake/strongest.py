"""The map of an event's stations, with its ranked table."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from core.geo.mercator import View
from core.model.message import msg, plural
from core.project.events import Earthquake
from core.site.shaking import RankedSites
from pages.earthquake import about, editing, figures, quantities
from pages.earthquake.about import VIEW
from pages.earthquake.quantities import Quantity
from pages.pickers import library, observed
from pages.state import view
from pages.ui import controls, mapview, show
from pages.ui.language import tr

_CLICKS = {"open": msg("Open its record"), "tick": msg("Tick it to compare")}
_SHORT_DISTANCES = {
    "rupture": msg("Fault (km)"),
    "epicentral": msg("Epicentre (km)"),
    "hypocentral": msg("Focus (km)"),
    "joyner_boore": msg("Projection (km)"),
}
_COMPARED_UNASKED, _ROWS_IN_VIEW = 3, 10


def draw(quake: Earthquake) -> None:
    with st.sidebar:
        data = observed.choose_event_data(quake)
        quantity = quantities.choose(data)
        found = quantity.shaking
        about.require_values(found)
        click = "" if data.table else _choose_click(found)
        about.onward(quake)
        if "announced_class" in quantity.exported and not data.table:
            editing.announced_intensity(quake, dict(zip(found.records, found.names, strict=True)))
    top, kind = quantity.words(0), found.nearest_kind
    show.numbers(
        about.event_number(quake),
        (quantity.name, top, found.names[0]),
        (msg("Stations"), f"{len(found):,}", _top_step_words(quantity)),
    )
    show.sentence(_where(quantity))
    show.caveat(quantity.doubt)
    left, right = st.columns([4, 3], gap="xsmall")
    with left:
        _map(quake, quantity, click)
    columns: dict[str, Any] = {"#": np.arange(1, len(found) + 1), msg("Station"): found.names}
    if quantity.classes:
        steps = quantity.steps
        columns[quantity.classes] = quantity.cells or [steps.labels[k] for k in steps.indices]
    columns[quantity.heading] = quantity.shown
    if kind:
        columns[_SHORT_DISTANCES[kind]] = found.distances_km[kind].round(1)
    with right:
        show.table(
            columns, None, height=figures.MAP_HEIGHT if len(found) > _ROWS_IN_VIEW else "auto"
        )
    about.footer(quake, quantity)


def _top_step_words(quantity: Quantity) -> str:
    steps = quantity.steps
    step = quantity.words(0) if quantity.classes else steps.labels[steps.indices[0]]
    count = int((steps.indices == steps.indices[0]).sum())
    return msg("{count:,} at {step}", count=count, step=step)


def _where(quantity: Quantity) -> str:
    found = quantity.shaking
    km = {kind: column[0] for kind, column in found.distances_km.items() if np.isfinite(column[0])}
    said = {"station": found.names[0], "value": quantity.words(0)}
    if {"rupture", "epicentral"} <= km.keys():
        return msg(
            "The highest is {station} ({value}), {fault:.0f} km from the fault and {km:.0f} km "
            "from the epicentre.",
            **said,
            fault=km["rupture"],
            km=km["epicentral"],
        )
    if "epicentral" in km:
        return msg(
            "The highest is {station} ({value}), {km:.0f} km from the epicentre.",
            **said,
            km=km["epicentral"],
        )
    return msg("The highest is {station} ({value}).", **said)


def _choose_click(found: RankedSites) -> str:
    click = controls.choice("eqk.click", msg("A click on a station"), _CLICKS)
    ticked = len(library.selection())

    def compare() -> None:
        if not ticked:
            library.select(found.records[:_COMPARED_UNASKED])
        view.go_to("cmp")

    label = plural(
        "Compare the {count} ticked record", "Compare the {count:,} ticked records", ticked
    )
    with st.container(gap=None):
        about.link(label if ticked else msg("Compare the highest three"), "compare_arrows", compare)
        if ticked:
            about.link(msg("Untick all"), "close", partial(library.select, []))
    return click


def _map(quake: Earthquake, quantity: Quantity, click: str) -> None:
    found = quantity.shaking
    # Of all its records, so that the view holds still while their measures come in.
    sites = about.places(quake) if click else (found.latitude_deg, found.longitude_deg)
    whole = figures.covering(quake.event, *sites)
    if whole is None:
        show.caption(about.NO_MAP)
        return
    chart = mapview.base(mapview.stored(VIEW) or whole, height=figures.MAP_HEIGHT)
    ticked = np.isin(found.records, [record.id for record in library.selection()])
    hovers = [f"{tr(name)}: {tr(quantity.words(rank))}" for rank, name in enumerate(found.names)]
    figure = figures.shaking_map(
        chart,
        quake.event,
        found,
        quantity.steps,
        quantity.colours,
        hovers,
        ticked,
        quantity.classes or quantity.heading,
    )

    def clicked(shown: View, place: tuple[float, float]) -> None:
        rank = shown.picked(place, found.latitude_deg, found.longitude_deg)
        if rank is None or not click:
            return
        if click == "open":
            view.put("record", found.records[rank])
            view.put("cor.tab", None)
            view.go_to("cor")
            return
        chosen, key = [record.id for record in library.selection()], found.records[rank]
        library.select(
            [other for other in chosen if other != key] if key in chosen else [*chosen, key]
        )

    mapview.draw(figure, VIEW, clicked)
    if view.get(VIEW):
        with st.sidebar:
            about.link(msg("Show all stations"), "fit_screen", partial(view.put, VIEW, None))
