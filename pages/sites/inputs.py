"""The sidebar: the earthquake or the scenario, the measure, and the list of facilities."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import streamlit as st

from core.attenuation.mapping import NONE, TableMapping, value_units
from core.demo import facilities as demo_facilities
from core.demo import large_event
from core.errors import InputError
from core.io import faults
from core.io.source import Source, plain
from core.io.tables import Table, read_table
from core.measures.table import KEPT_PERIODS_S
from core.model.event import Event
from core.model.fault import DEEPEST_KM, WIDEST_KM, Fault, Rectangle
from core.model.magnitude import SOURCE_TYPES
from core.model.measure import SI, IntensityMeasure
from core.model.message import joined, msg
from core.model.sites import Sites
from core.project.events import Earthquake
from core.site import facilities, scenario
from core.site.estimate import ShakingField, can_be_estimated, fit_field, measures_of
from core.site.facilities import MEASURES, Facilities
from pages.pickers import events, library, new_events, observed, tables
from pages.server import measured
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

VIEW = "sit.view"
_LIST, _ADDED, _SOURCE, _FAULT = "sit.list", "sit.added", "sit.source", "sit.fault"
_MOST_ADDED = 10
_KOBE = 34.69, 135.19
_ROLES = {
    "name": msg("Name"),
    "latitude": msg("Latitude"),
    "longitude": msg("Longitude"),
    "ground": msg("Ground type"),
    "vs30": msg("Vs30 (m/s)"),
    "period": msg("Period (s)"),
}
KIND_NAMES = {kind: measure.name for kind, measure in MEASURES.items()} | {"sa": msg("SA")}


@dataclass(frozen=True)
class Shaking:
    """An earthquake and its stations. A scenario has none."""

    event: Event
    stations: Sites | None
    # Its headline number.
    heading: tuple[str, str, str]

    @property
    def measures(self) -> list[IntensityMeasure]:
        return measures_of(self.stations)

    def field(self, measure: IntensityMeasure) -> ShakingField:
        return cached(fit_field, self.stations, self.event, measure)


def choose_shaking(own: Facilities | None) -> Shaking:
    """It opens on a scenario where there is no earthquake, or only the demo's for a real list."""
    has_list = any(map(facilities.is_list, tables.tables().values()))
    first = None if has_list else next(iter(events.earthquakes().values()), None)
    quake = events.followed() or first
    usual = "event" if quake else "scenario"
    options = {"event": msg("Observed"), "scenario": msg("Scenario")}
    source = controls.choice(
        _SOURCE,
        msg("Shaking"),
        options,
        usual,
        kind="buttons",
        then=partial(view.put, VIEW, None),
        label_visibility="collapsed",
    )
    is_offered = new_events.offer()
    if not (is_offered or events.followed()) and (waiting := observed.tables_without_event()):
        show.caveat(
            msg(
                "To use {tables}, give it an event on the Earthquake page.",
                tables=joined(waiting.values()),
            )
        )
    if source == "scenario":
        return _scenario(quake, own)
    if (quake := events.choose()) is None:
        raise InputError(msg("There is no earthquake yet. Load its files, or choose “Scenario”."))
    if not can_be_estimated(quake.event):
        raise InputError(
            msg("Give this event a magnitude and an epicentre, on the Earthquake page.")
        )
    stations = None
    if observed.has_data(quake):
        data = observed.choose_event_data(quake)
        stations = data.peaks() if data.table else data.sites(SI, KEPT_PERIODS_S)
        stations = observed.named_as_sites(stations)
        if not measures_of(stations):
            raise InputError(measured.caveat() or msg("No station of this event has this measure."))
    return Shaking(quake.event, stations, observed.event_number(quake))


def _scenario(quake: Earthquake | None, own: Facilities | None) -> Shaking:
    known = dict(library.catalogue().loose_faults)
    names = {key: fault.source or msg("the typed fault") for key, fault in known.items()}
    for key, other in events.earthquakes().items():
        if other.event.fault:
            known[key], names[key] = other.event.fault, other.title
    usual = quake.id if quake and quake.id in known else "typed"
    names["typed"] = msg("A rectangle")
    chosen = controls.choice(_FAULT, msg("Fault"), names, usual, then=partial(view.put, VIEW, None))
    if view.get(_FAULT) not in (None, *names):
        library.missing(msg("fault {name}", name=view.get(_FAULT)), "")
    fault = known.get(chosen)
    usual_mw = float(np.clip(fault.mw, 5.5, 9)) if fault and fault.mw else 7.3
    mw = controls.slider("sit.m", msg("Moment magnitude"), usual_mw, 5.5, 9, 0.1)
    if fault is None:
        place = (quake and quake.event.epicentre) or _KOBE
        if own and (rows := np.flatnonzero(own.sites.placed)).size:
            place = own.sites.latitude_deg[rows[0]], own.sites.longitude_deg[rows[0]]
        fault = _rectangle(mw, *place)
    event = scenario.on_fault(mw, fault)
    source_type = controls.choice("sit.type", msg("Source type"), SOURCE_TYPES, event.source_type)
    event = replace(event, stated_source_type=source_type)
    length = msg("on a fault of {km:.0f} km", km=fault.length_km)
    return Shaking(event, None, (msg("Scenario"), event.size, length))


def _rectangle(mw: float, latitude_deg: float, longitude_deg: float) -> Fault:
    first, second = (st.container(horizontal=True, gap="xsmall", wrap=False) for _ in range(2))
    middle = msg("The middle of the top edge. The fault dips to the right of its strike.")
    with first:
        north = controls.number(
            "sit.lat", msg("Latitude (°N)"), round(latitude_deg, 2), -90, 90, 0.1
        )
        east = controls.number(
            "sit.lon", msg("Longitude (°E)"), round(longitude_deg, 2), -180, 360, 0.1, help=middle
        )
    with second:
        strike = controls.number("sit.strike", msg("Strike (°)"), 45, 0, 360, 5)
        usual_km = scenario.usual_length_km(mw)
        length = controls.number("sit.length", msg("Length (km)"), usual_km, 1, 1500, 5)
    with controls.fold(msg("Dip and depth")):
        dip = controls.number("sit.dip", msg("Dip (°)"), 90, 5, 90, 5)
        top = controls.number("sit.top", msg("Top edge (km)"), 2, 0, DEEPEST_KM - WIDEST_KM, 1)
        usual_km = scenario.usual_width_km(length, dip)
        width = controls.number("sit.width", msg("Width (km)"), usual_km, 1, WIDEST_KM, 1)
    return scenario.centred(Rectangle(north, east, top, strike, dip, length, width))


def choose_measure(shaking: Shaking) -> IntensityMeasure:
    available = shaking.measures
    options = {held.kind: KIND_NAMES[held.kind] for held in available}
    kind = controls.choice("sit.measure", msg("Measure"), options)
    if kind != "sa":
        return next(held for held in available if held.kind == kind)
    return observed.choose_period("sit.period", (held for held in available if held.kind == "sa"))


def _take(source: Source) -> None:
    if faults.recognise(source):
        view.put(_FAULT, new_events.load_fault(source))
        view.put(_SOURCE, "scenario")
    else:
        view.library().add_table(table := read_table(source))
        tables.turn_to(_LIST, table)
    view.put(VIEW, None)


def _choose_table() -> Table | None:
    """It opens on the latest list that has design levels, or else on the latest."""
    held, wanted = tables.tables(), tables.wanted(_LIST, NONE)
    lists = [table for table in held.values() if facilities.is_list(table)]
    designed = [table for table in lists if facilities.design_columns(tables.kept_mapping(table))]
    options = {key: table.name for key, table in held.items() if not events.of_table(key)}
    if not options:
        return None
    if wanted is None and lists:  # a link and a slide must name it
        view.put(_LIST, (designed or lists)[-1].id)
    unchosen = controls.Binding(_LIST, view.get(_LIST), lambda slug: view.put(_LIST, slug or NONE))
    chosen = controls.choice(
        unchosen,
        msg("List of sites"),
        {NONE: msg("None")} | options,
        then=partial(view.clear, f"{_LIST}."),
    )
    return held.get(chosen)


def choose_list() -> Facilities | None:
    """The user's own list, with the fold in which to say what its columns are."""
    table = _choose_table()
    hint = msg(
        "It needs names, latitudes and longitudes. It may give a ground type or Vs30, a period, "
        "and a design level: a number, or a road-bridge spectrum such as “Level 2 Type II”."
    )
    label = msg("Upload a list of sites, or a fault")
    tables.uploader("sites", label, _take, help=hint, disabled=not view.may_edit())
    if table is None:
        show.download(msg("An example list"), "sites-example.csv", demo_facilities.as_csv)
        return None
    library.cite_table(table)
    picker = tables.Picker(_LIST, table)
    mapping = picker.mapping
    design = next(iter(facilities.design_columns(mapping)), None)
    is_unsure = not table.has("latitude", "longitude") or any(
        held.unit is None and np.isfinite(table.numbers(held.column)).any()
        for held in facilities.design_columns(TableMapping(table, {}))
    )
    with controls.fold(msg("Columns and units"), expanded=is_unsure):
        for role, name in _ROLES.items():
            picker.column(role, name, facilities.column(mapping, role))
        picker.column("design", msg("Design value"), design.column if design else None)
        if design and np.isfinite(table.numbers(design.column)).any():
            kinds = {NONE: tables.NOT_STATED} | KIND_NAMES
            picker.menu("design.kind", msg("What is the design level of?"), kinds, design.kind)
            if design.kind and design.kind != "jma":
                units = tables.unit_options(value_units(MEASURES[design.kind]))
                label = msg("Unit of {name}", name=KIND_NAMES[design.kind])
                picker.menu("design.unit", label, units, design.unit)
    return cached(facilities.read_facilities, mapping)


def with_added(own: Facilities | None, shaking: Shaking) -> Facilities:
    """The list, or the demo's around its own fault, and then the sites clicked or typed."""
    found = own or Facilities.at(Sites.named([]))
    demo_quake = events.earthquakes().get(large_event.EVENT_ID)
    if own is None and demo_quake and shaking.event.fault == demo_quake.event.fault:
        found = demo_facilities.facilities()
    hint = msg("Click the map, or type 35.2, 136.9")
    typed = controls.text(_ADDED, msg("More sites"), placeholder=hint)
    places, unread = [], []
    for part in filter(str.strip, plain(typed).split(";")):
        numbers = [float(text) for text in re.findall(r"-?\d+(?:\.\d+)?", part)]
        is_plain = not re.search(r"[^\W\d]", part) and len(numbers) == 2
        if is_plain and abs(numbers[0]) <= 90 and -180 <= numbers[1] <= 360:
            places.append(numbers)
        else:
            unread.append(msg("{text!r} is not a latitude and a longitude.", text=part.strip()))
    show.caveat(joined(unread, " "))
    return cached(found.with_places, np.array(places)) if places else found


def add_site(_: object, place: tuple[float, float]) -> None:
    kept = list(filter(None, (view.get(_ADDED) or "").split("; ")))[1 - _MOST_ADDED :]
    view.put(_ADDED, "; ".join([*kept, "{:.3f}, {:.3f}".format(*place)]))
