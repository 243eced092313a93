"""The attenuation page's controls. A view has only those that change it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import streamlit as st

from core.attenuation import laws, mapping, own, selection
from core.attenuation.amplification import Ratio
from core.attenuation.law import Law
from core.attenuation.observations import Observations, Points, left_out_words
from core.attenuation.scenario import Conditions, Scenario
from core.attenuation.selection import Filters, Focus, Span
from core.errors import InputError
from core.io.tables import Table
from core.measures import table as measures
from core.measures.direction import PAPER_PERIODS_S
from core.model.distances import DISTANCE_NAMES, DistanceKind
from core.model.measure import PGA, IntensityMeasure, sa
from core.model.message import joined, msg
from core.model.record import Record
from pages.pickers import events, observed, tables
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

DISTANCES_KM = (1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
_CURVES = ("distance", "magnitude")
_ONE_SCENARIO = (*_CURVES, "spectrum", "scenario")
_ONE_PERIOD = ("beta", "ratios")
_USUAL_LEVELS = {"pgv": 10, "pgd": 2, "jma": 4.5}


@dataclass
class Chosen:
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
    data: Observations | None = None
    # The records behind the data, where they are the library's.
    records: list[Record] = field(default_factory=list)
    trouble: str = ""
    focus: Focus | None = None
    form: own.Form = field(default_factory=own.Form)
    draws_fit: bool = False
    ratio: Ratio = "r_sa"
    in_band: bool = False

    @property
    def at(self) -> Scenario:
        return self.conditions.at(self.magnitude, self.distance_km, self.distance)

    def needed_data(self) -> Observations:
        if self.data is None:
            raise InputError(self.trouble or msg("Choose some data in the sidebar."))
        return self.data

    def points(self, measure: IntensityMeasure) -> Points:
        return cached(self.needed_data().points, measure, None, self.conditions.depth_km)

    def basis(self, points: Points) -> str:
        """Which rows are used, and whose they are."""
        return joined([left_out_words(points), self.needed_data().remark], " ")


def choose(tab: str) -> Chosen:
    chosen = Chosen()
    if tab == "paper":
        return chosen
    # The scenario stands above the data, but opens on their event.
    measure_place, scenario_place = st.container(gap="xsmall"), st.container(gap="xsmall")
    source, table = _choose_source(chosen)
    with measure_place:
        chosen.measure = _choose_measure(tab, table)
    try:
        _load(chosen, tab, source, table)
    except InputError as error:
        chosen.trouble = str(error)
    filters = _choose_filters(chosen.data) if chosen.data else Filters()
    _find_focus(chosen, filters)
    with scenario_place:
        _choose_scenario(chosen, tab)
    if tab in (*_CURVES, "residuals", "fit"):
        with controls.fold(msg("Your own fit"), expanded=tab == "fit"):
            chosen.draws_fit = tab in _CURVES and controls.toggle(
                "att.fit", msg("Draw the fitted law")
            )
            chosen.form = _choose_form()
    _choose_conditions(chosen, tab)
    if chosen.data is not None:
        depth_km = chosen.conditions.depth_km
        chosen.data = cached(selection.filtered, chosen.data, filters, chosen.distance, depth_km)
    return chosen


def _choose_source(chosen: Chosen) -> tuple[str, Table | None]:
    quake = events.followed()
    usual = "table" if quake and quake.table_ids and not quake.records else "library"
    source = controls.choice(
        "att.data", msg("Data"), observed.SOURCES | {"none": msg("None")}, usual
    )
    try:
        return source, observed.choose_table("att.table") if source == "table" else None
    except InputError as error:
        chosen.trouble = str(error)
        return source, None


def _choose_measure(tab: str, table: Table | None) -> IntensityMeasure:
    if tab in _ONE_PERIOD:
        periods = {sa(period_s).slug: sa(period_s) for period_s in PAPER_PERIODS_S}
        labels = {slug: msg("{period:g} s", period=one.period_s) for slug, one in periods.items()}
        return periods[controls.choice("att.period", msg("Period"), labels, "1")]
    held = (
        mapping.TableMapping(table, tables.Picker("att.table", table).choices).measures
        if table
        else []
    )
    if tab == "spectrum":  # a table is asked about one period, which answers for all
        return next((one for one in held if one.kind == "sa"), held[0] if held else PGA)
    # Records' SA is at hand at the kept periods; a link may name any other.
    linked_s = controls.stored_numbers("att.measure", 1) or ()
    of_laws = laws.measures([*measures.KEPT_PERIODS_S, *linked_s])
    offered = {one.slug: one for one in sorted({*of_laws, *held}, key=lambda one: one.order)}
    names = {slug: one.name for slug, one in offered.items()}
    usual = held[0] if held else PGA
    return offered[controls.choice("att.measure", msg("Measure"), names, usual.slug)]


def _load(chosen: Chosen, tab: str, source: str, table: Table | None) -> None:
    if table:
        chosen.data = observed.table_observations("att.table", table, chosen.measure)
    elif source == "library":
        periods_s = {*measures.KEPT_PERIODS_S} if tab in ("fit", "spectrum") else set()
        if chosen.measure.kind == "sa" and tab not in _ONE_PERIOD:
            periods_s.add(chosen.measure.period_s)
        chosen.records, chosen.data = observed.choose_records("att.set", sorted(periods_s))
    elif source == "jb":
        chosen.data = observed.choose("att", source, chosen.measure)


def _choose_filters(data: Observations) -> Filters:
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


def _find_focus(chosen: Chosen, filters: Filters) -> None:
    if chosen.data is None:
        return
    quake = events.followed()
    wanted = quake.id if quake else None
    if filters.event_ids and wanted not in filters.event_ids:
        wanted = filters.event_ids[0] if len(filters.event_ids) == 1 else None
    chosen.focus = cached(selection.focus, chosen.data, wanted)
    has_fault = bool(chosen.records and chosen.focus and chosen.focus.has_fault)
    chosen.distance = "rupture" if has_fault else chosen.data.distance


def _choose_scenario(chosen: Chosen, tab: str) -> None:
    if tab in _ONE_PERIOD:
        _choose_ratio(chosen, tab)
        return
    if tab in _ONE_SCENARIO:
        usual = chosen.focus.magnitude if chosen.focus else chosen.magnitude
        span = min(4, usual // 1), max(9, usual)
        chosen.magnitude = controls.slider("att.m", msg("Magnitude"), usual, *span, 0.1)
    kinds = {str(kind): name for kind, name in DISTANCE_NAMES.items()}
    slug = controls.choice("att.distance", msg("Kind of distance"), kinds, chosen.distance)
    chosen.distance = next(kind for kind in DISTANCE_NAMES if kind == slug)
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
        names |= {own.SLUG: msg("Your own fit")} if tab == "residuals" else {}
        usual_slug = next(iter(_usual_laws(able, chosen.distance)), None)
        chosen.law_slug = controls.choice("att.law", msg("Law"), names, usual_slug) if names else ""


def _choose_ratio(chosen: Chosen, tab: str) -> None:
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


def _choose_form() -> own.Form:
    forms = {"0": msg("As it is"), "30": msg("Plus 30 km")}
    offset = controls.choice("att.offset", msg("Distance term"), forms, kind="buttons")
    why = msg("Records of one event share an error")
    return own.Form(float(offset), controls.toggle("att.event", msg("Event term"), help=why))


def _choose_conditions(chosen: Chosen, tab: str) -> None:
    if chosen.focus and chosen.focus.depth_km is not None:
        chosen.conditions = replace(chosen.conditions, depth_km=chosen.focus.depth_km)
    with controls.fold(msg("Earthquake and ground")):
        in_use = [] if tab == "fit" else chosen.laws
        chosen.conditions = observed.choose_conditions("att", in_use, chosen.conditions, depth=True)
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
