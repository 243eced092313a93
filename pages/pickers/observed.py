"""Choosing the observations that laws are set against, and the conditions that a law needs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from core.attenuation import flatfile, mapping, observations
from core.attenuation.law import Law
from core.attenuation.mapping import NONE
from core.attenuation.scenario import Conditions
from core.errors import InputError
from core.io.tables import Table
from core.measures.pooling import without_copies
from core.model.distances import DISTANCE_NAMES
from core.model.event import SCALES
from core.model.magnitude import SOURCE_TYPES
from core.model.measure import HORIZONTALS, PGA, IntensityMeasure, from_slug
from core.model.message import joined, msg
from core.model.record import Record
from core.model.sites import Sites, pooled
from core.model.station import VS30_RANGE_M_S
from core.project.events import Earthquake
from core.site.site_ratios import site_name
from pages.pickers import events, library, tables
from pages.server import measured
from pages.server.cache import cached
from pages.ui import controls, show

SOURCES = {
    "library": msg("The library's records"),
    "events": msg("All your events, with their tables"),
    "jb": msg("Joyner and Boore 1981"),
    "table": msg("An uploaded table"),
}
_SITES_REMEMBERED = 3


@dataclass(frozen=True)
class EventData:
    """What was observed of one earthquake: one of its tables, or else its records."""

    quake: Earthquake
    table: Table | None = None

    @property
    def table_measures(self) -> list[IntensityMeasure]:
        return tables.Picker(events.TABLE_KEY, self.table).mapping.measures if self.table else []

    def sites(self, measure: IntensityMeasure, periods_s: Sequence[float] = ()) -> Sites:
        """The stations with this measure, and records with their SA at `periods_s` too.

        For a table this draws the fold "Columns and units".
        """
        if self.table is None:
            return of_records(without_copies(self.quake.records), measure, periods_s)
        library.cite_table(self.table)
        return table_sites(events.TABLE_KEY, self.table, measure)

    def peaks(self) -> Sites:
        """The stations with their PGA, or with the first measure of a table that lacks it."""
        held = self.table_measures
        return self.sites(PGA if PGA in held or not held else held[0])

    def stations(self) -> Sites:
        """Names, positions and distances only, which need no measuring and no controls."""
        if self.table is None:
            return observations.from_records(without_copies(self.quake.records))
        picker = tables.Picker(events.TABLE_KEY, self.table)
        return cached(flatfile.from_table, picker.mapping, self.quake.event)


def named_as_sites(found: Sites) -> Sites:
    """Records under their stations' names, which a map's reader knows better than their codes."""
    if not any(found.records):
        return found
    records = library.records()
    return replace(found, names=np.array([site_name(records[k]) for k in found.records], object))


def event_number(quake: Earthquake) -> tuple[str, str, str]:
    event = quake.event
    depth = "" if event.depth_km is None else msg("{km:g} km deep", km=event.depth_km)
    mw = event.stated_mw
    beside = "" if mw is None or event.size == f"Mw {round(mw, 2)}" else f"Mw {mw:g}"
    return quake.title, event.size or "–", joined([beside, depth])


def tables_of(quake: Earthquake) -> list[Table]:
    return list(filter(None, map(tables.tables().get, quake.table_ids)))


def tables_without_event() -> dict[str, str]:
    """The names of the tables that could be of one earthquake, and have none."""
    return {
        key: table.name
        for key, table in tables.tables().items()
        if not library.catalogue().of_table(key)
        and cached(tables.kept_mapping(table).is_peaks_of_one_event)
    }


def has_data(quake: Earthquake | None) -> bool:
    return bool(quake and (quake.records or tables_of(quake)))


def choose_event_data(quake: Earthquake) -> EventData:
    """An event's data, with a menu if it has several. The choice holds on every page."""
    options: dict[str, str] = {"records": msg("Its records")} if quake.records else {}
    options |= {table.id: table.name for table in tables_of(quake)}
    if not options:
        raise InputError(msg("This event has no data. Add some under “Edit the event”."))
    chosen = next(iter(options))
    if len(options) > 1:
        chosen = controls.choice("eqk.data", msg("Data"), options)
    return EventData(quake, tables.tables().get(chosen))


def sources() -> dict[str, str]:
    """`SOURCES`, less the pool of events while no table has an event."""
    has_tables = any(quake.table_ids for quake in events.earthquakes().values())
    return {slug: name for slug, name in SOURCES.items() if slug != "events" or has_tables}


def of_own_events(measure: IntensityMeasure, periods_s: Sequence[float] = ()) -> Sites:
    """Each of the user's events once: by its records if it has any, or else by its first table."""
    quakes = list(filter(events.is_own, events.earthquakes().values()))
    records = without_copies([record for quake in quakes for record in quake.records])
    parts = [of_records(records, measure, periods_s)] if records else []
    for quake in quakes:
        for table in [] if quake.records else tables_of(quake)[:1]:
            library.cite_table(table)
            try:
                found = cached(flatfile.from_table, tables.kept_mapping(table), quake.event)
                found.nearest(measure)
                parts.append(_with_listed_vs30(found))
            except InputError as error:
                note = msg("{file}: {cause}", file=table.name, cause=error)
                parts.append(Sites.named([], notes=(note,)))
    return cached(pooled, parts or [Sites.named([])])


def of_records(
    members: Sequence[Record],
    measure: IntensityMeasure,
    periods_s: Sequence[float] = (),
    *,
    off_ground: bool = False,
) -> Sites:
    """Records as sites, with their peaks and intensity, this measure, and SA at `periods_s`.

    The result stays the same object while the rows do, so its digest is not worked out again.
    """
    periods_s = sorted({*periods_s, measure.period_s} - {0})
    rows = measured.rows(members, response=measure.needs_oscillators, periods_s=periods_s)
    basis = tuple(members), rows, periods_s, off_ground, library.describe_set(members)
    remembered = st.session_state.setdefault("observations", [])
    found = next((sites for made_from, sites in remembered if made_from == basis), None)
    if found is None:
        found = observations.from_records(members, rows, periods_s, off_ground=off_ground)
        found = replace(found, remark=basis[-1])
        remembered[:] = [(basis, found), *remembered][:_SITES_REMEMBERED]
    return _with_listed_vs30(found)


def _with_listed_vs30(sites: Sites) -> Sites:
    """Any list of stations with a column of Vs30 gives it to those that have none."""
    for table in tables.tables().values():
        if table.has("name", "vs30") and not table.has("magnitude"):
            with suppress(InputError):  # its own page says what is wrong with it
                listed = cached(flatfile.from_list, tables.kept_mapping(table))
                sites = cached(sites.with_vs30_of, listed, table.name)
    return sites


def choose_table(key: str) -> Table:
    return tables.choose_table(
        key,
        msg("a table of measures"),
        lambda table: table.has("magnitude", "distance") or events.of_table(table.id) is not None,
        msg("It needs a row a record, with magnitude, distance and a peak or SA."),
    )


def table_sites(key: str, table: Table, measure: IntensityMeasure) -> Sites:
    """A table's rows, with the fold in which to say what its columns are."""
    picker, event = tables.Picker(key, table), events.of_table(table.id)
    chosen, found, trouble = picker.mapping, None, ""
    columns = chosen.value_columns(measure)
    if not columns or columns[0].unit is None:
        trouble = msg(
            "Choose the table's column of {name}, and its unit, under “Columns and units”.",
            name=measure.name,
        )
    try:
        found = cached(flatfile.from_table, chosen, event)
    except InputError as error:
        trouble = str(error)
    # A fold that opened to ask stays open, or it would shut while the user is answering.
    asked = st.session_state.setdefault("tables asked about", set())
    if trouble or not (event or chosen.distance_kind):
        asked.add(table.id)
    with controls.fold(msg("Columns and units"), expanded=table.id in asked):
        _distance_menus(picker)
        _value_menus(picker, measure)
        _source_menus(picker, has_event=event is not None)
    if trouble or found is None:
        raise InputError(trouble)
    if table.notes:
        show.caption(joined(table.notes, " "))
    return _with_listed_vs30(found)


def _distance_menus(picker: tables.Picker) -> None:
    (column,) = picker.columns({"distance": msg("Distance (km)")})
    if column is not None:
        kinds = {NONE: tables.NOT_STATED} | DISTANCE_NAMES
        label = msg("Which distance is it?")
        picker.menu("distance.kind", label, kinds, picker.mapping.distance_kind)


def _value_menus(picker: tables.Picker, measure: IntensityMeasure) -> None:
    name = mapping.choice_name(measure)
    first = next(iter(picker.mapping.value_columns(measure)), None)
    picker.column(name, measure.name, first.column if first else None)
    if not measure.is_amplitude:
        return
    # An answer about one period serves all whose headings are silent too.
    shared = first is not None and measure.kind == "sa"
    unit_is_shared = first is not None and shared and picker.table.unit(first.column) is None
    picker.menu(
        f"{name}.unit",
        msg("Unit of {name}", name=measure.name),
        tables.unit_options(mapping.value_units(measure)),
        first.unit if first else None,
        kept_as=["periods.unit"] if unit_is_shared else (),
    )
    picker.menu(
        f"{name}.component",
        msg("Component of {name}", name=measure.name),
        HORIZONTALS,
        first.measure.component if first else "other",
        kept_as=[f"{name}.component", "periods.component"] if shared else (),
    )


def _source_menus(picker: tables.Picker, *, has_event: bool) -> None:
    picker.columns({"event": msg("Event")})
    if has_event:
        picker.columns({"latitude": msg("Latitude"), "longitude": msg("Longitude")})
    else:
        if cached(flatfile.blank_events, picker.mapping):
            answers = {NONE: tables.NOT_STATED} | flatfile.BLANK_EVENTS
            label = msg("What does a blank event mean?")
            picker.menu("event.blank", label, answers, picker.choices.get("event.blank"))
        picker.columns({"magnitude": msg("Magnitude")})
        scales = {scale or NONE: name for scale, name in SCALES.items()}
        label = msg("Magnitude scale")
        picker.menu("magnitude.scale", label, scales, picker.mapping.magnitude_scale)
        picker.columns({"focal_depth": msg("Focal depth (km)")})
    picker.columns({"name": msg("Station"), "vs30": msg("Vs30 (m/s)")})


def choose_period(key: str, spectral: Iterable[IntensityMeasure]) -> IntensityMeasure:
    """A menu of some SAs by their periods, which opens on 1 s if that is among them."""
    periods = {measure.slug: measure.slug for measure in spectral}
    usual = "1" if "1" in periods else None
    return from_slug(controls.choice(key, msg("Period (s)"), periods, usual))


def choose_conditions(
    prefix: str, laws: Iterable[Law], usual: Conditions | None = None, *, depth: bool | None = None
) -> Conditions:
    """A control for each thing that these laws need, or `usual` where they need none.

    `depth` shows or hides the focal depth's. By default it is there for a law that needs it, or
    whose distance is not epicentral.
    """
    laws, found = list(laws), usual or Conditions()
    needs = {need for law in laws for need in law.needs}
    unstated = msg("Also for rows of data that give none")
    if depth is None:
        depth = "depth_km" in needs or any(law.distance != "epicentral" for law in laws)
    if depth:
        label, deepest_km = msg("Focal depth (km)"), max(200, found.depth_km)
        km = controls.number(
            f"{prefix}.depth", label, found.depth_km, 0, deepest_km, 5, help=unstated
        )
        found = replace(found, depth_km=km)
    if "source_type" in needs:
        options = {"auto": msg("The event's, or by depth")} | SOURCE_TYPES
        slug = controls.choice(f"{prefix}.type", msg("Source type"), options, found.source_type)
        found = replace(found, source_type="" if slug == "auto" else slug)
    if "vs30_m_s" in needs:
        label = msg("Vs30 (m/s)")
        speed = controls.number(
            f"{prefix}.vs30", label, found.vs30_m_s, *VS30_RANGE_M_S, 50, help=unstated
        )
        found = replace(found, vs30_m_s=speed)
    if "z1400_m" in needs:
        label = msg("Depth to Vs 1,400 m/s (m)")
        metres = controls.number(f"{prefix}.z1400", label, found.z1400_m, 0, 5000, 50)
        found = replace(found, z1400_m=metres)
    return found
