"""Choosing the stations that the rings are drawn over, and the events that lines are fitted to."""

from core.attenuation import observations
from core.demo import places
from core.measures import table as measures
from core.model.measure import PGA
from core.model.message import joined, msg
from core.trigger import stations
from core.trigger.refit import Refit, refit
from core.trigger.stations import Stations
from pages.pickers import library, observed, tables
from pages.server import measured
from pages.server.cache import cached
from pages.trigger_map.epicentre import Choice
from pages.ui import controls

_SOURCES = {
    "cities": msg("Japanese cities"),
    "library": msg("The library's stations"),
    "table": msg("An uploaded list"),
}


def choose_stations(choice: Choice) -> Stations:
    default = "library" if choice.following else "cities"
    source = controls.choice("map.stations", msg("Stations"), _SOURCES, default)
    if source == "table":
        found = _from_list()
    else:
        found = places.cities() if source == "cities" else _from_library(choice.event_id)
    return cached(found.measured_from, choice.focus.fault) if choice.focus.fault else found


def _from_library(event_id: str | None) -> Stations:
    everything = list(library.records().values())
    members = [one for one in everything if one.event.id == event_id]
    # A real network and the demo's are never visited together.
    is_demo = all(map(library.is_demo, members or everything))
    others = [
        one for one in everything if one.event.id != event_id and library.is_demo(one) == is_demo
    ]
    if is_demo and members:
        others = []
    library.cite(*members)
    return stations.from_measures(
        [*measured.rows(members), *map(measures.describe, others)], event_id
    )


def _from_list() -> Stations:
    table = tables.choose_table(
        "map.list",
        msg("a station list"),
        lambda one: one.has("latitude", "longitude"),
        msg("It needs names, latitudes and longitudes, and may have observed peaks."),
    )
    roles = {"name": msg("Station"), "latitude": msg("Latitude"), "longitude": msg("Longitude")}
    with controls.fold(msg("Columns and units"), expanded=not table.has("latitude", "longitude")):
        name, latitude, longitude = tables.choose_columns("map.list", table, roles)
        pga, unit = tables.choose_acceleration("map.list", msg("observed PGA"), table, "pga")
    return cached(stations.from_table, table, name, latitude, longitude, pga, unit)


def choose_refit() -> tuple[Refit, str]:
    """The user's own lines, and what they were fitted to."""
    threshold_gal = controls.number("map.threshold", msg("Threshold (gal)"), 25, 0.01, 2000, 5)
    data = observed.choose("map", controls.choice("map.data", msg("Events"), observed.SOURCES), PGA)
    points = data.points(PGA.of("larger"), "epicentral")
    basis = joined([observations.left_out_words(points), data.remark], " ")
    return cached(refit, points, threshold_gal), basis
