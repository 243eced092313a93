"""The attenuation page's controls. A view has only those that change it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core.attenuation import laws, mapping, own, selection
from core.attenuation.amplification import Ratio
from core.attenuation.law import Law
from core.attenuation.points import Points, points_of
from core.attenuation.scenario import Conditions, Scenario
from core.attenuation.selection import Filters, Highlight, Span
from core.demo import bundled
from core.errors import InputError
from core.io.tables import Table
from core.measures import table as measures
from core.measures.direction import PAPER_PERIODS_S
from core.model.distances import DISTANCE_NAMES, DistanceKind
from core.model.measure import PGA, IntensityMeasure, sa
from core.model.message import msg
from core.model.record import Record
from core.model.sites import Sites, pooled
from pages.pickers import events, library, observed, tables
from pages.pickers.observed import EventData
from pages.server.cache import cached
from pages.state import demo, view
from pages.ui import controls, show

DISTANCES_KM = (1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
_CURVES = ("distance", "magnitude")
_ONE_SCENARIO = (*_CURVES, "spectrum", "scenario")
_ONE_PERIOD = ("beta", "ratios")
_USUAL_LEVELS = {"pgv": 10, "pgd": 2, "jma": 4.5}


@dataclass
class AttenuationView:
    """What the sidebar says. `trouble` is why there are no `data`, if some were asked for."""

    measure: IntensityMeasure = PGA
    laws: list[Law] = field(default_factory=list)
    # The one law of a view that shows one.
    law_slug: str = ""
    conditions: Conditions = field(default_factory=Conditions)
    magnitude: float = 7
    distance_km: float = 50
    distance: DistanceKind = "epicentral"
    level: float = 100
    data: Sites | None = None
    # The records behind the data, where they are the library's.
    records: list[Record] = field(default_factory=list)
    trouble: str = ""
    highlight: Highlight | None = None
    # The highlighted event's own magnitude scale, Mw and source type, for the curves.
    event_conditions: Conditions = field(default_factory=Conditions)
    form: own.FitForm = field(default_factory=own.FitForm)
    draws_fit: bool = False
    ratio: Ratio = "r_sa"
    in_band: bool = False

    @property
    def at(self) -> Scenario:
        return self.scenario(self.magnitude, self.distance_km)

    def scenario(self, magnitude: float, distance_km: Any) -> Scenario:
        return replace(
            self.conditions,
            source_type=self.conditions.source_type or self.event_conditions.source_type,
            magnitude_scale=self.event_conditions.magnitude_scale,
            mw_less_magnitude=self.event_conditions.mw_less_magnitude,
        ).at(magnitude, distance_km, self.distance)

    def needed_data(self) -> Sites:
        if self.data is None:
            raise InputError(self.trouble or msg("Choose some data in the sidebar."))
        return self.data

    def points(self, measure: IntensityMeasure) -> Points:
        return cached(points_of, self.needed_data(), measure, None, self.conditions.depth_km)


def choose(tab: str) -> AttenuationView:
    chosen = AttenuationView()
    if tab == "paper":
        return chosen
    # The scenario stands above the data, but opens on their event.
    measure_place, scenario_place = st.container(gap="xsmall"), st.container(gap="xsmall")
    source, origin = _choose_source(chosen, tab)
    with measure_place:
        chosen.measure = _choose_measure(tab, _table_measures(origin))
    try:
        _load(chosen, tab, source, origin)
    except InputError as error:
        chosen.trouble = str(error)
    filters = _choose_filters(chosen.data) if chosen.data else Filters()
    _find_highlight(chosen, filters, by_fault=source != "table")
    with scenario_place:
        _choose_scenario(chosen, tab, source)
    if tab in (*_CURVES, "residuals", "fit") or chosen.law_slug == own.SLUG:
        with controls.fold(msg("Your own fit"), expanded=tab == "fit"):
            chosen.draws_fit = tab in _CURVES and controls.toggle(
                "att.fit", msg("Draw the fitted law")
            )
            chosen.form = _choose_form("30" if tab == "classes" else "0")
    _choose_conditions(chosen, tab)
    if chosen.data is not None:
        depth_km = chosen.conditions.depth_km
        chosen.data = cached(selection.filtered, chosen.data, filters, chosen.distance, depth_km)
    return chosen


def usual_tab() -> str:
    """All magnitudes together, unless there is an event to show or a link sets a scenario."""
    has_scenario = any(map(view.get, ("att.m", "att.laws", "att.fit")))
    return "distance" if has_scenario or _has_own_data() else "classes"


def _has_own_data() -> bool:
    return bool(demo.has_own_data() or events.followed() or tables.tables())


def _choose_source(chosen: AttenuationView, tab: str) -> tuple[str, EventData | Table | None]:
    """It opens on the followed event alone if that is a table, and else among the records.

    The demo's records are mostly simulated, so Joyner and Boore's real peaks serve where they can.
    """
    quake = events.followed() and events.choose()
    options, usual = observed.sources() | {"none": msg("None")}, "library"
    if quake:
        options = {"event": msg("The followed event")} | options
        usual = "event" if not quake.records or view.get("eqk.data") in quake.table_ids else usual
    elif not (_has_own_data() or view.get("att.measure") or tab in ("spectrum", *_ONE_PERIOD)):
        usual = "jb"
    source = controls.choice("att.data", msg("Data"), options, usual)
    try:
        if source == "event" and quake:
            return source, observed.choose_event_data(quake)
        return source, observed.choose_table("att.table") if source == "table" else None
    except InputError as error:
        chosen.trouble = str(error)
        return "none", None


def _table_measures(origin: EventData | Table | None) -> list[IntensityMeasure]:
    if isinstance(origin, Table):
        return tables.Picker("att.table", origin).mapping.measures
    return origin.table_measures if origin else []


def _choose_measure(tab: str, held: list[IntensityMeasure]) -> IntensityMeasure:
    if tab in _ONE_PERIOD:
        periods = {sa(period_s).slug: sa(period_s) for period_s in PAPER_PERIODS_S}
        labels = {slug: msg("{period:g} s", period=held.period_s) for slug, held in periods.items()}
        return periods[controls.choice("att.period", msg("Period"), labels, "1")]
    if tab == "spectrum":  # a table is asked about one period, which answers for all
        return next((measure for measure in held if measure.kind == "sa"), held[0] if held else PGA)
    # Records' SA is at hand at the kept periods; a link may name any other.
    linked_s = controls.stored_numbers("att.measure", 1) or ()
    of_laws = laws.measures([*measures.KEPT_PERIODS_S, *linked_s])
    offered = {m.slug: m for m in sorted({*of_laws, *held}, key=lambda measure: measure.order)}
    names = {slug: measure.name for slug, measure in offered.items()}
    usual = held[0] if held else PGA
    return offered[controls.choice("att.measure", msg("Measure"), names, usual.slug)]


def _load(chosen: AttenuationView, tab: str, source: str, origin: EventData | Table | None) -> None:
    periods_s = measures.KEPT_PERIODS_S if tab in ("fit", "spectrum") else ()
    # The views of one period measure records themselves.
    of_records = PGA if tab in _ONE_PERIOD else chosen.measure
    if isinstance(origin, EventData):
        chosen.records = [] if origin.table else list(origin.quake.records)
        chosen.data = origin.sites(chosen.measure if origin.table else of_records, periods_s)
    elif source == "library":
        chosen.records = library.choose_set("att.set")
        chosen.data = observed.of_records(chosen.records, of_records, periods_s, off_ground=True)
    elif source == "events":
        chosen.data = observed.of_own_events(chosen.measure, periods_s)
    elif source != "none":
        chosen.data = flatfile = (
            observed.table_sites("att.table", origin, chosen.measure)
            if origin
            else bundled.joyner_boore()
        )
        quake = events.followed()
        if quake and quake.id not in flatfile.event_labels:
            label = msg("With the stations of {event}", event=quake.title)
            if controls.toggle("att.over", label):
                stations = observed.choose_event_data(quake).sites(chosen.measure, periods_s)
                chosen.data = cached(pooled, [flatfile, stations])


def _choose_filters(data: Sites) -> Filters:
    narrowed = any(key.startswith("att.only.") for key in view.settings())
    with controls.fold(msg("Filter the data"), expanded=narrowed):
        ids = {_slug(event_id): event_id for event_id in data.event_labels if event_id}
        names = {slug: data.event_labels[event_id] for slug, event_id in ids.items()}
        slugs = controls.choices(
            "att.only.events", msg("Events"), names, (), placeholder=msg("All")
        )
        if set((view.get("att.only.events") or "").split(",")) - {"", *ids}:
            show.caption(msg("The filter names an event that these data lack, which is ignored."))
        return Filters(
            tuple(ids[slug] for slug in slugs),
            _choose_span("m", msg("M from"), msg("M to"), 10, 0.5),
            _choose_span("km", msg("From (km)"), msg("To (km)"), 20_000, 10),
            _choose_span("vs30", msg("Vs30 from"), msg("Vs30 to"), 5000, 50)
            if data.has_vs30
            else selection.OPEN,
        )


def _slug(event_id: str) -> str:
    """A table's events are named by users, and a link's list is split at commas."""
    return event_id.replace("%", "%25").replace(",", "%2C")


def _choose_span(name: str, first: str, second: str, most: float, step: float) -> Span:
    with st.container(horizontal=True, gap="xsmall"):
        low, high = (
            controls.optional_number(f"att.only.{name}.{end}", label, None, 0, most, step, width=92)
            for end, label in (("from", first), ("to", second))
        )
    return low, high


def _find_highlight(chosen: AttenuationView, filters: Filters, *, by_fault: bool) -> None:
    if chosen.data is None:
        return
    quake = events.followed()
    wanted = quake.id if quake else None
    if filters.event_ids and wanted not in filters.event_ids:
        wanted = filters.event_ids[0] if len(filters.event_ids) == 1 else None
    found = chosen.highlight = cached(selection.highlight, chosen.data, wanted)
    if found:
        chosen.event_conditions = Conditions.of_event(found.event)
    elif len(chosen.data.scales) == 1:
        chosen.event_conditions = Conditions(magnitude_scale=chosen.data.scales[0])
    chosen.distance = "rupture" if by_fault and found and found.has_fault else chosen.data.distance


def _choose_scenario(chosen: AttenuationView, tab: str, source: str) -> None:
    if tab in _ONE_PERIOD:
        _choose_ratio(chosen, tab)
        return
    if tab in _ONE_SCENARIO:
        usual = (chosen.highlight and chosen.highlight.event.magnitude) or chosen.magnitude
        scale = chosen.event_conditions.magnitude_scale
        label = (
            msg("{name} ({unit})", name=msg("Magnitude"), unit=scale) if scale else msg("Magnitude")
        )
        span = min(4, usual // 1), max(9, usual)
        chosen.magnitude = controls.slider("att.m", label, usual, *span, 0.1)
    label = msg("Kind of distance")
    chosen.distance = controls.choice("att.distance", label, DISTANCE_NAMES, chosen.distance)
    if tab in (*_ONE_SCENARIO, "classes"):
        chosen.distance_km = controls.steps("att.km", msg("Distance (km)"), 50, DISTANCES_KM)
    able = laws.with_spectra() if tab == "spectrum" else laws.giving(chosen.measure)
    chosen.laws = list(able.values())
    if tab in (*_CURVES, "spectrum"):
        names = {slug: law.name for slug, law in laws.LAWS.items()}
        slugs = controls.choices("att.laws", msg("Laws"), names, _usual_laws(able, chosen.distance))
        chosen.laws = [laws.LAWS[slug] for slug in slugs]
    elif tab in ("classes", "residuals"):
        names = {slug: law.name for slug, law in able.items()}
        names[own.SLUG] = msg("Your own fit")
        usual_slug = next(iter(_usual_laws(able, chosen.distance)), None)
        if (tab, source) == ("classes", "jb"):  # no Japanese law was made for California's peaks
            usual_slug = own.SLUG
        chosen.law_slug = controls.choice("att.law", msg("Law"), names, usual_slug)


def _choose_ratio(chosen: AttenuationView, tab: str) -> None:
    chosen.distance = "epicentral"
    if tab == "ratios":
        names = {"sa": msg("Response"), "beta": msg("Amplification")}
        slug = controls.choice("att.ratio", msg("Ratio of"), names, kind="buttons")
        chosen.ratio = "r_sa" if slug == "sa" else "r_beta"
    if chosen.records:
        why = msg("Kawashima's records were filtered to 1/3 to 12 Hz, which changes the ratios")
        chosen.in_band = controls.toggle("att.band", msg("In Kawashima's band"), help=why)


def _usual_laws(able: Mapping[str, Law], distance: DistanceKind) -> list[str]:
    """The first two of one magnitude scale, among those made for this distance if any are."""
    level = ("epicentral", "joyner_boore")
    alike = [law for law in able.values() if (law.distance in level) == (distance in level)]
    suited = alike or list(able.values())
    return [law.slug for law in suited if law.magnitude_scale == suited[0].magnitude_scale][:2]


def _choose_form(usual_offset: str) -> own.FitForm:
    forms = {"0": msg("As it is"), "30": msg("Plus 30 km")}
    offset = controls.choice(
        "att.offset", msg("Distance term"), forms, usual_offset, kind="buttons"
    )
    why = msg("Records of one event share an error")
    return own.FitForm(float(offset), controls.toggle("att.event", msg("Event term"), help=why))


def _choose_conditions(chosen: AttenuationView, tab: str) -> None:
    chosen.conditions = Conditions(depth_km=chosen.event_conditions.depth_km)
    with controls.fold(msg("Earthquake and ground")):
        in_use = [] if tab == "fit" else chosen.laws
        chosen.conditions = observed.choose_conditions("att", in_use, chosen.conditions, depth=True)
        if tab in (*_ONE_SCENARIO, "classes") and not controls.toggle(
            "att.convert", msg("Convert the curves' magnitude to each law's scale"), True
        ):
            chosen.event_conditions = Conditions(source_type=chosen.event_conditions.source_type)
        if tab in ("distance", "scenario"):
            measure = chosen.measure
            usual = _USUAL_LEVELS.get(measure.kind, 100)
            chosen.level = controls.number(
                f"att.level.{mapping.choice_name(measure)}",
                msg("Find the distance to this {measure}", measure=measure.label),
                usual,
                0.001,
                10_000,
                usual / 10 if measure.is_amplitude else 0.5,
            )
