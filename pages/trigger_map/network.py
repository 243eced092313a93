"""Choosing the stations that the rings are drawn over, and the events that lines are fitted to."""

from dataclasses import replace

from core.attenuation import observations
from core.attenuation.mapping import NONE, TableMapping
from core.attenuation.points import points_of
from core.demo import bundled, places
from core.errors import InputError
from core.model.measure import PGA
from core.model.message import msg
from core.model.sites import Sites
from core.project.events import Earthquake
from core.site.facilities import listed_stations
from core.trigger import stations
from core.trigger.refit import Refit, refit
from pages.pickers import events, library, observed, tables
from pages.server.cache import cached
from pages.trigger_map.epicentre import Epicentre
from pages.ui import controls

_SOURCES = {
    "cities": msg("Japanese cities"),
    "library": msg("The library's stations"),
    "table": msg("An uploaded list"),
}


def choose_stations(choice: Epicentre) -> tuple[Sites, Sites]:
    """The stations, and the observations of the earthquake that the rings are drawn around."""
    default = "library" if observed.has_data(choice.followed) else "cities"
    source = controls.choice("map.stations", msg("Stations"), _SOURCES, default)
    quake = choice.quake or (choice.followed if source == "library" else None)
    own = Sites.named([])
    if quake and observed.has_data(quake):
        own = observed.choose_event_data(quake).peaks()
    if choice.quake is None:
        own = stations.unobserved(own)
    if source == "table":
        listed = _from_list(choice.quake, own)
        return listed, own if own.values else listed
    return places.cities() if source == "cities" else _from_library(quake, own), own


def _from_library(quake: Earthquake | None, own: Sites) -> Sites:
    """The event's stations, and with its records those of the network's other records."""
    everything = list(library.records().values())
    if len(own) and not any(own.records):
        return own
    members = quake.records if quake else ()
    # A real network and the demo's are never visited together.
    is_demo = all(map(library.is_demo, members or everything))
    others = [record for record in everything if library.is_demo(record) == is_demo]
    return stations.network(
        own, observations.from_records(members if is_demo and members else others)
    )


def _from_list(quake: Earthquake | None, own: Sites) -> Sites:
    table = tables.choose_table(
        "map.list",
        msg("a station list"),
        lambda table: table.has("latitude", "longitude"),
        msg("It needs names, latitudes and longitudes, and may have observed peaks."),
    )
    picker = tables.Picker("map.list", table)
    roles = {"name": msg("Station"), "latitude": msg("Latitude"), "longitude": msg("Longitude")}
    with controls.fold(msg("Columns and units"), expanded=not table.has("latitude", "longitude")):
        _, latitude, longitude = picker.columns(roles)
        _, unit = tables.choose_acceleration("map.list", msg("observed PGA"), table, "pga")
    if latitude is None or longitude is None:
        raise InputError(msg("Choose the table's columns of latitude and longitude."))
    listed = cached(
        listed_stations, TableMapping(table, picker.choices | {"pga.unit": unit or NONE})
    )
    owner = events.of_table(table.id)
    if (owner and owner.id) == (quake and quake.id):
        return listed
    note = msg(
        "The list's own peaks are not used, since they are not known to be this earthquake's."
    )
    listed = replace(listed, notes=(note,) if listed.values else ())
    return cached(stations.observed_at, listed, own)


def _refit_data(source: str) -> Sites:
    if source == "jb":
        return bundled.joyner_boore()
    if source == "table":
        return observed.table_sites("map.table", observed.choose_table("map.table"), PGA)
    if source == "events":
        return observed.of_own_events(PGA)
    return observed.of_records(library.choose_set("map.set"), PGA, off_ground=True)


def choose_refit() -> tuple[Refit, str]:
    """The user's own lines, and what they were fitted to."""
    threshold_gal = controls.number("map.threshold", msg("Threshold (gal)"), 25, 0.01, 2000, 5)
    sources = observed.sources()
    usual = "events" if "events" in sources else "library"
    data = _refit_data(controls.choice("map.data", msg("Events"), sources, usual))
    points = points_of(data, stations.LARGER_PGA, "epicentral")
    return cached(refit, points, threshold_gal), points.basis
