"""The map of an event's stations, with its ranked table."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from core.geo.mercator import View
from core.measures import axes, pulse
from core.model.message import msg, plural
from core.processing.series import Floats
from core.project.events import Earthquake
from core.site.estimate import ShakingField, can_be_estimated, fit_field, measures_of
from core.site.shaking import RankedSites
from pages.earthquake import about, editing, figures, quantities
from pages.earthquake.about import VIEW
from pages.earthquake.quantities import Quantity
from pages.pickers import library, observed
from pages.server import measured
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, mapview, show
from pages.ui.charts.shaking import MAP_HEIGHT, NAMED, covering, shade
from pages.ui.language import tr

_CLICKS = {"open": msg("Open its record"), "tick": msg("Tick it to compare")}
_SHORT_DISTANCES = {
    "rupture": msg("Fault (km)"),
    "epicentral": msg("Epicentre (km)"),
    "hypocentral": msg("Focus (km)"),
    "joyner_boore": msg("Projection (km)"),
}
_COMPARED_UNASKED, _ROWS_IN_VIEW = 3, 10
# The map opens on so many stations nearest to the source, or with `_ALL` as its view, on all.
_NEAR_STATIONS, _ALL = 30, "all"


class _Pulses(NamedTuple):
    """Of each ranked station, and NaN where it has no pulse or no orientation."""

    periods_s: Floats
    azimuths_deg: Floats
    words: str


def draw(quake: Earthquake) -> None:
    with st.sidebar:
        data = observed.choose_event_data(quake)
        quantity = quantities.choose(data)
        found = quantity.stations
        about.require_values(found)
        field = _choose_shading(quake, quantity)
        pulses = None if data.table else _choose_pulses(found)
        click = "" if data.table else _choose_click(found)
        about.page_links(quake)
        if "announced_class" in quantity.exported and not data.table:
            editing.announced_intensity(quake, dict(zip(found.records, found.names, strict=True)))
    top, kind = quantity.words(0), found.nearest_kind
    show.numbers(
        observed.event_number(quake),
        (quantity.name, top, found.names[0]),
        (msg("Stations"), f"{len(found):,}", _top_step_words(quantity)),
    )
    show.sentence(_where(quantity))
    if pulses:
        show.sentence(pulses.words)
    show.caveat(quantity.doubt, *(field.warnings if field else ()))
    left, right = mapview.beside_table()
    with left:
        _map(quake, quantity, click, field, pulses)
    columns: dict[str, Any] = {"#": np.arange(1, len(found) + 1), msg("Station"): found.names}
    if quantity.classes:
        steps = quantity.steps
        columns[quantity.classes] = quantity.cells or [steps.labels[k] for k in steps.indices]
    columns[quantity.heading] = quantity.shown
    if kind:
        columns[_SHORT_DISTANCES[kind]] = found.distances_km[kind].round(1)
    if pulses:
        columns[msg("Pulse")] = list(map(_pulse_words, pulses.periods_s, pulses.azimuths_deg))
        if quantity.classes:  # to make room
            del columns[quantity.heading]
        added = {"pulse_period_s": pulses.periods_s, "pulse_azimuth_deg": pulses.azimuths_deg}
        quantity = replace(quantity, exported=quantity.exported | added)
    with right:
        show.table(columns, None, height=MAP_HEIGHT if len(found) > _ROWS_IN_VIEW else "auto")
    about.footer(quake, quantity)


def _choose_shading(quake: Earthquake, quantity: Quantity) -> ShakingField | None:
    measure, event = quantity.measure, quake.event
    if not (measure and can_be_estimated(event) and measure.bare in measures_of(quantity.stations)):
        return None
    if not controls.toggle("eqk.shade", msg("Shade between the stations")):
        return None
    return cached(fit_field, quantity.stations, event, measure)


def _choose_pulses(found: RankedSites) -> _Pulses | None:
    if not controls.toggle("eqk.pulses", msg("Mark velocity pulses")):
        return None
    records = [library.records()[key] for key in found.records]
    values, judged = np.full((2, len(records)), np.nan), 0
    for row, result in enumerate(measured.each(pulse.record_pulse, records)):
        if isinstance(result, pulse.Pulse):
            judged += 1
            if result.is_pulse:
                azimuth_deg = axes.azimuths_deg(records[row], np.array(result.angle_deg))
                values[:, row] = result.period_s, azimuth_deg
    count = np.isfinite(values[0]).sum()
    words = msg(
        "Stations with a velocity pulse: {count:,} of {total:,}.", count=count, total=judged
    )
    return _Pulses(values[0], values[1], words)


def _pulse_words(period_s: float, azimuth_deg: float) -> str:
    bearing = "" if np.isnan(azimuth_deg) else f", {azimuth_deg:.0f}°"
    return "" if np.isnan(period_s) else f"{period_s:.1f} s{bearing}"


def _top_step_words(quantity: Quantity) -> str:
    steps = quantity.steps
    step = quantity.words(0) if quantity.classes else steps.labels[steps.indices[0]]
    count = int((steps.indices == steps.indices[0]).sum())
    return msg("{count:,} at {step}", count=count, step=step)


def _where(quantity: Quantity) -> str:
    found = quantity.stations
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
        show.link(label if ticked else msg("Compare the highest three"), "compare_arrows", compare)
        if ticked:
            show.link(msg("Untick all"), "close", library.select, [])
    return click


def _opening_view(quake: Earthquake, found: RankedSites) -> View | None:
    """On the stations nearest to the source, and the named ones wherever they are."""
    rows = np.arange(len(found))
    if found.nearest_kind and view.get(VIEW) != _ALL:
        rows = np.r_[rows[:NAMED], np.argsort(found.km(found.nearest_kind))[:_NEAR_STATIONS]]
    return covering(quake.event, found.latitude_deg[rows], found.longitude_deg[rows])


def _map(
    quake: Earthquake,
    quantity: Quantity,
    click: str,
    field: ShakingField | None,
    pulses: _Pulses | None,
) -> None:
    found = quantity.stations
    whole = _opening_view(quake, found)
    if whole is None:
        show.caption(about.NO_MAP)
        return
    chart = mapview.base(mapview.stored(VIEW) or whole, is_beside_table=True, height=MAP_HEIGHT)
    if field:
        shade(chart, field)
    if pulses:
        rows = np.isfinite(pulses.periods_s)
        figures.pulse_marks(chart, found.take(rows), pulses.azimuths_deg[rows])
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
        chosen, key = [record.id for record in library.selection()], found.records[rank]
        if click == "open":
            library.open_record(key)
        elif key in chosen:
            library.select([other for other in chosen if other != key])
        else:
            library.select([*chosen, key])

    mapview.draw(figure, VIEW, clicked)
    with st.sidebar:
        if view.get(VIEW):
            show.link(msg("Back to the strong shaking"), "fit_screen", view.put, VIEW, None)
        elif len(found) > _NEAR_STATIONS:
            show.link(msg("Show all stations"), "fit_screen", view.put, VIEW, _ALL)
