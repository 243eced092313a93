"""Choosing the observations that laws are set against, and the conditions that a law needs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import streamlit as st

from core.attenuation import flatfile, mapping, observations
from core.attenuation.law import Law
from core.attenuation.mapping import NONE, TableMapping
from core.attenuation.observations import Observations
from core.attenuation.scenario import SOURCE_TYPES, Conditions
from core.demo import bundled
from core.errors import InputError
from core.io.tables import Table
from core.measures import table as measures
from core.model.distances import DISTANCE_NAMES
from core.model.event import SCALES
from core.model.measure import HORIZONTALS, IntensityMeasure
from core.model.message import msg
from core.model.record import Record
from pages.pickers import events, library, tables
from pages.server import measured
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls

SOURCES = {
    "library": msg("The library's records"),
    "jb": msg("Joyner and Boore 1981"),
    "table": msg("An uploaded table"),
}
_POSITION = {"latitude": msg("Latitude"), "longitude": msg("Longitude")}


def choose(page: str, source: str, measure: IntensityMeasure) -> Observations:
    """The data of one of `SOURCES`, with the controls that it needs."""
    if source == "jb":
        return bundled.joyner_boore()
    if source == "table":
        return table_observations(f"{page}.table", choose_table(f"{page}.table"), measure)
    periods_s = [measure.period_s] if measure.kind == "sa" else []
    return choose_records(f"{page}.set", periods_s)[1]


def choose_records(key: str, periods_s: Sequence[float]) -> tuple[list[Record], Observations]:
    """A set of the library's records, with boreholes and structures only if they are asked for."""
    members = library.choose_set(key)
    return members, of_records(members, periods_s, off_ground=True)


def of_records(
    members: Sequence[Record], periods_s: Sequence[float] = (), *, off_ground: bool = False
) -> Observations:
    """Their peaks and intensity, and SA at `periods_s`.

    The result stays the same object while the rows do, so its digest is not worked out again.
    """
    extra = [period_s for period_s in periods_s if period_s not in measures.KEPT_PERIODS_S]
    rows = measured.rows(members, response=bool(periods_s), periods_s=extra)
    basis = rows, tuple(periods_s), off_ground, library.describe_set(members)
    last_basis, found = st.session_state.get("observations", (None, None))
    if basis != last_basis:
        found = observations.from_measures(rows, periods_s, off_ground=off_ground)
        found = replace(found, remark=basis[-1])
        st.session_state.observations = basis, found
    return found


def choose_table(key: str) -> Table:
    """A table of measures. The followed event's own is chosen unasked."""
    if view.get(key) is None and (quake := events.followed()) and quake.table_ids:
        view.put(key, quake.table_ids[0])
    return tables.choose_table(
        key,
        msg("a table of measures"),
        lambda one: one.has("magnitude", "distance") or events.of_table(one.id) is not None,
        msg("It needs a row a record, with magnitude, distance and a peak or SA."),
    )


def table_observations(key: str, table: Table, measure: IntensityMeasure) -> Observations:
    """A table's rows, with the fold in which to say what its columns are."""
    picker, event = tables.Picker(key, table), events.of_table(table.id)
    chosen = TableMapping(table, picker.choices)
    columns = chosen.value_columns(measure)
    trouble, found = None, None
    try:
        found = cached(flatfile.from_table, chosen, event)
    except InputError as error:
        trouble = error
    is_read = bool(columns) and columns[0].unit is not None
    # Once it has opened to ask, it does not shut itself under the hand that answers.
    asked = st.session_state.setdefault("tables asked about", set())
    if found is None or not is_read or not (event or chosen.distance_kind):
        asked.add(table.id)
    with controls.fold(msg("Columns and units"), expanded=table.id in asked):
        _distance_menus(picker, chosen)
        _value_menus(picker, chosen, measure)
        _source_menus(picker, chosen, has_event=event is not None)
    if trouble:
        raise trouble
    if found is None or not is_read:
        raise InputError(
            msg(
                "Choose the table's column of {name}, and its unit, under “Columns and units”.",
                name=measure.name,
            )
        )
    return found


def _distance_menus(picker: tables.Picker, chosen: TableMapping) -> None:
    picker.column("distance", msg("Distance (km)"), chosen.column("distance"))
    if chosen.column("distance") is not None:
        kinds = {NONE: tables.NOT_STATED} | {
            str(slug): name for slug, name in DISTANCE_NAMES.items()
        }
        picker.menu("distance.kind", msg("Which distance is it?"), kinds, chosen.distance_kind)


def _value_menus(picker: tables.Picker, chosen: TableMapping, measure: IntensityMeasure) -> None:
    name, first = mapping.choice_name(measure), next(iter(chosen.value_columns(measure)), None)
    picker.column(name, measure.name, first.column if first else None)
    if not measure.is_amplitude:
        return
    # An answer about one period serves all whose headings are silent too.
    shared = first is not None and measure.kind == "sa"
    unit_is_shared = first is not None and shared and chosen.table.unit(first.column) is None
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
        {str(slug): name for slug, name in HORIZONTALS.items()},
        first.measure.component if first else "other",
        kept_as=[f"{name}.component", "periods.component"] if shared else (),
    )


def _source_menus(picker: tables.Picker, chosen: TableMapping, *, has_event: bool) -> None:
    def column(role: str, label: str) -> None:
        picker.column(role, label, chosen.column(role))

    column("event", msg("Event"))
    if has_event:
        for role, label in _POSITION.items():
            column(role, label)
    else:
        if cached(flatfile.blank_events, chosen):
            answers = {NONE: tables.NOT_STATED} | flatfile.BLANK_EVENTS
            label = msg("What does a blank event mean?")
            picker.menu("event.blank", label, answers, chosen.choices.get("event.blank"))
        column("magnitude", msg("Magnitude"))
        scales = {scale or NONE: name for scale, name in SCALES.items()}
        picker.menu("magnitude.scale", msg("Magnitude scale"), scales, chosen.magnitude_scale)
        column("focal_depth", msg("Focal depth (km)"))
    column("name", msg("Station"))
    column("vs30", msg("Vs30 (m/s)"))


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
        slug = controls.choice(
            f"{prefix}.type",
            msg("Source type"),
            {str(slug): name for slug, name in SOURCE_TYPES.items()},
        )
        found = replace(found, source_type=next(one for one in SOURCE_TYPES if one == slug))
    if "vs30_m_s" in needs:
        label = msg("Vs30 (m/s)")
        speed = controls.number(
            f"{prefix}.vs30", label, found.vs30_m_s, 100, 2000, 50, help=unstated
        )
        found = replace(found, vs30_m_s=speed)
    if "z1400_m" in needs:
        label = msg("Depth to Vs 1,400 m/s (m)")
        metres = controls.number(f"{prefix}.z1400", label, found.z1400_m, 0, 5000, 50)
        found = replace(found, z1400_m=metres)
    return found
