"""The map with its ranked table, and the same stations against distance."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from core.errors import InputError
from core.geo.mercator import View
from core.model.distances import DISTANCE_NAMES
from core.model.fault import FARTHEST_EPICENTRE_KM
from core.model.message import joined, msg, plural
from core.project.events import Earthquake
from core.shaking import Shaking
from pages.common import controls, events, library, mapview, measured, show, state
from pages.common.language import tr
from pages.earthquake import figures, quantities
from pages.earthquake.quantities import Quantity

VIEW = "eqk.view"
_CLICKS = {"open": msg("Open its record"), "tick": msg("Tick it to compare")}
_SHORT_DISTANCES = {
    "rupture": msg("To fault (km)"),
    "epicentral": msg("To epicentre (km)"),
    "hypocentral": msg("To focus (km)"),
    "joyner_boore": msg("To projection (km)"),
}
_COMPARED_UNASKED = 3


def event_number(quake: Earthquake) -> tuple[str, str, str]:
    event = quake.event
    depth = "" if event.depth_km is None else msg("{km:g} km deep", km=event.depth_km)
    return quake.title, event.size or "–", depth


def _require_values(found: Shaking) -> None:
    if not len(found):
        none = msg("No station of this event has this measure.")
        raise InputError(measured.caveat() or joined([none, quantities.left_out_words(found)], " "))


def draw(quake: Earthquake) -> None:
    with st.sidebar:
        data = quantities.choose_data(quake)
        quantity = quantities.choose(data)
        found = quantity.shaking
        _require_values(found)
        click = "" if data.table_id else _choose_click(found)
        _onward(quake)
    top, kind = quantity.words(0), found.nearest_kind
    show.numbers(
        event_number(quake),
        (quantity.name, top, found.names[0]),
        (msg("Stations"), f"{len(found):,}", _top_step_words(quantity)),
    )
    show.sentence(_where(quantity))
    left, right = st.columns([3, 2], gap="xsmall")
    with left:
        _map(quake, quantity, click)
    columns = {"#": np.arange(1, len(found) + 1), msg("Station"): found.names}
    if quantity.classes:
        labels = np.array(quantity.steps.labels, dtype=object)
        columns[quantity.classes] = labels[quantity.steps.indices]
    columns[quantity.heading] = quantity.shown
    if kind:
        columns[_SHORT_DISTANCES[kind]] = found.distances_km[kind].round(1)
    with right:
        show.table(columns, None, height=figures.MAP_HEIGHT)
    _footer(quake, quantity)


def _footer(quake: Earthquake, quantity: Quantity) -> None:
    found = quantity.shaking
    unplaced = int((~found.placed).sum())
    lacking = plural(
        "{count} station has no position, and is only in the table.",
        "{count:,} stations have no position, and are only in the table.",
        unplaced,
    )
    warnings = [
        stray_words(quake),
        *quantity.warnings,
        *found.notes,
        lacking if unplaced else "",
        _flagged(quake, found),
    ]
    notes = joined([quantity.remark, quantities.left_out_words(found), edited_words(quake)], " ")
    show.caveat(*warnings)
    show.caption(notes)
    about = quantity.exported | {"notes": joined([notes, *warnings, measured.caveat()], " ")}
    show.download_table(
        msg("Download the table"), f"stations-{quake.id}", lambda: found.columns(quake.event, about)
    )


def _flagged(quake: Earthquake, found: Shaking) -> str:
    """A spike or a clipped record may well top the list."""
    shown = set(found.records)
    rows = measured.rows(quake.records) if any(shown) else []
    names = [
        one.name
        for one, row in zip(quake.records, rows, strict=False)
        if row.get("flags") and one.id in shown
    ]
    return msg("Flagged on the Records page: {names}.", names=show.names(names, 5)) if names else ""


def stray_words(quake: Earthquake) -> str:
    """A warning if the fault lies far from the epicentre."""
    event = quake.event
    if event.fault is None or event.epicentre is None:
        return ""
    apart_km = event.fault.distances_km(*event.epicentre)[1]
    words = msg(
        "The epicentre is {km:,.0f} km from this fault. Is it another earthquake's?", km=apart_km
    )
    return words if apart_km > FARTHEST_EPICENTRE_KM else ""


def edited_words(quake: Earthquake) -> str:
    edited = quake.edited and quake.stated
    return msg("The event's description was edited by hand.") if edited else ""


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


def _link(label: str, icon: str, action: Callable[[], None]) -> None:
    st.button(tr(label), on_click=action, icon=f":material/{icon}:", type="tertiary")


def _choose_click(found: Shaking) -> str:
    click = controls.choice("eqk.click", msg("A click on a station"), _CLICKS)
    ticked = len(library.selection())

    def compare() -> None:
        state.stop_playing()
        if not ticked:
            library.select(found.records[:_COMPARED_UNASKED])
        state.go_to("cmp")

    label = plural(
        "Compare the {count} ticked record", "Compare the {count:,} ticked records", ticked
    )
    with st.container(gap=None):
        _link(label if ticked else msg("Compare the highest three"), "compare_arrows", compare)
        if ticked:
            _link(msg("Untick all"), "close", partial(library.select, []))
    return click


def _onward(quake: Earthquake) -> None:
    def go_to(page: str) -> None:
        state.stop_playing()
        events.follow(quake.id)
        state.go_to(page)

    with st.container(gap=None):
        _link(msg("Its attenuation"), "trending_down", partial(go_to, "att"))
        _link(msg("Its trigger map"), "radar", partial(go_to, "map"))


def _map(quake: Earthquake, quantity: Quantity, click: str) -> None:
    found = quantity.shaking
    whole = figures.covering(quake.event, found.latitude_deg, found.longitude_deg)
    if whole is None:
        show.caption(msg("There is no map, since neither the event nor a station has a position."))
        return
    chart = mapview.base(mapview.stored(VIEW) or whole, height=figures.MAP_HEIGHT)
    ticked = np.isin(found.records, [one.id for one in library.selection()])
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

    def clicked(view: View, place: tuple[float, float]) -> None:
        rank = view.picked(place, found.latitude_deg, found.longitude_deg)
        if rank is None or not click:
            return
        if click == "open":
            state.stop_playing()
            state.put("record", found.records[rank])
            state.put("cor.tab", None)
            state.go_to("cor")
            return
        chosen, key = [one.id for one in library.selection()], found.records[rank]
        library.select([one for one in chosen if one != key] if key in chosen else [*chosen, key])

    mapview.draw(figure, VIEW, clicked)
    if state.get(VIEW):
        with st.sidebar:
            _link(msg("Show all stations"), "fit_screen", partial(state.put, VIEW, None))


def against_distance(quake: Earthquake) -> None:
    with st.sidebar:
        found, remark = quantities.choose_residuals(quantities.choose_data(quake))
        _onward(quake)
    quantity, points, law = quantities.of_residuals(found, remark), found.points, found.law
    _require_values(quantity.shaking)
    measure = points.measure
    bias = float(measure.unscaled(found.bias))
    typical = f"× {bias:.2f}" if measure.is_amplitude else f"{bias:+.1f}"
    show.numbers(
        event_number(quake),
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
    _footer(quake, quantity)
