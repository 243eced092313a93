"""Choosing the observations that a law is drawn against, or that limit lines are refitted to."""

from dataclasses import replace

import streamlit as st

from core.attenuation import mapping, observations
from core.attenuation.kawashima import Measure, measure_name
from core.attenuation.laws import COMPONENT_NAMES
from core.attenuation.observations import Observations
from core.demo import bundled
from core.errors import InputError
from pages.common import controls, library, measured, tables
from pages.common.cache import cached

SOURCES = {
    "library": "The library's records",
    "jb": "Joyner and Boore 1981",
    "table": "An uploaded table",
}
_ROLES = {
    "magnitude": "Magnitude",
    "distance": "Distance (km)",
    "event": "Event",
    "focal_depth": "Focal depth (km)",
    "name": "Station",
}


def choose(
    page: str, source: str, measure: Measure, *, every_measure: bool = False
) -> Observations:
    if source == "jb":
        return bundled.joyner_boore()
    if source == "table":
        return _from_table(f"{page}.table", measure)
    members = library.choose_set(f"{page}.set")
    response = every_measure or not isinstance(measure, str)
    found = observations.from_measures(measured.rows(members, response=response))
    return replace(found, remark=library.describe_set(members))


def _from_table(key: str, measure: Measure) -> Observations:
    hint = "It needs a row a record, with magnitude, distance and a peak or SA."
    table = tables.choose_table(
        key, "a table of measures", lambda one: one.has("magnitude", "distance"), hint
    )
    guess = mapping.guess_mapping(table)
    own = [entry for entry in guess.values if entry[0] == measure]
    _, component, column, unit = own[0] if own else (measure, "other", None, None)
    name, slug = measure_name(measure), f"{key}.{measure}"
    with st.expander(
        "Columns and units", expanded=unit is None or None in (guess.magnitude, guess.distance)
    ):
        magnitude, distance, event, depth, station = tables.choose_columns(key, table, _ROLES)
        column = tables.choose_column(slug, name, table, column)
        unit = tables.choose_unit(
            f"{slug}.unit", f"Unit of {name}", mapping.value_units(measure), unit
        )
        component = controls.choice(
            f"{slug}.component", f"Component of {name}", COMPONENT_NAMES, component
        )
    if column is None or unit is None:
        raise InputError(
            f"Choose the table's column of {name}, and its unit, under “Columns and units”."
        )
    others = [
        entry
        for entry in guess.values
        if entry not in own[:1] and entry[:2] != (measure, component)
    ]
    chosen = mapping.TableMapping(
        magnitude, distance, event, depth, station, ((measure, component, column, unit), *others)
    )
    return cached(mapping.from_table, table, chosen)
