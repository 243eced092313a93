"""Rings around an epicentre for each level of shaking, and the stations inside them."""

import numpy as np
import streamlit as st

from core import measures
from core.attenuation import observations
from core.demo import places
from core.errors import InputError
from core.geo import mercator
from core.trigger import lines, stations, survey
from core.trigger.focus import Focus
from core.trigger.geojson import geojson
from core.trigger.lines import INTENSITY_LEVELS, LINES, PGA_LEVELS, Line, Refit
from core.trigger.stations import Stations
from core.trigger.survey import Ring, Survey
from pages.common import controls, library, mapview, measured, observed, show, tables
from pages.common.cache import cached
from pages.trigger_map import epicentre, figures
from pages.trigger_map.method import METHOD

TABS = {
    "map": "Map",
    "list": "Collection list",
    "observed": "What was observed",
    "lines": "Magnitude and distance",
    "paper": "The paper's tables",
    "refit": "Refit the lines",
}
DEFAULT_RINGS = (*PGA_LEVELS, "liquefaction")
UNSAFE = (
    "The paper's lines are not safe limits for today's instruments: refit them to your network."
)


def choose_stations(event: str | None) -> tuple[Stations, str]:
    """The stations, and what they are called."""
    source = controls.choice(
        "map.stations",
        "Stations",
        {"cities": "Japanese cities", "library": "The library's", "table": "An uploaded list"},
    )
    if source == "cities":
        return places.cities(), "cities"
    if source == "library":
        everything = list(library.records().values())
        members = [one for one in everything if one.event.label == event]
        # An event's own network is the one to visit, so the demo's stations stay out of it.
        own = [one for one in everything if not library.is_demo(one)]
        if own and not any(map(library.is_demo, members)):
            everything = own
        rows = measured.rows(members) + [
            measures.describe(one) for one in everything if one.event.label != event
        ]
        library.cite(*members)
        simulated = any(one.origin != "recorded" for one in members or everything)
        called = "stations (some simulated)" if simulated else "stations"
        return stations.from_measures(rows, event), called
    table = tables.choose_table(
        "map.list",
        "a station list",
        lambda one: one.has("latitude", "longitude"),
        "It needs names, latitudes and longitudes, and may have observed peaks.",
    )
    with st.expander("Columns and units", expanded=not table.has("latitude", "longitude")):
        name, latitude, longitude = tables.choose_columns(
            "map.list", table, {"name": "Station", "latitude": "Latitude", "longitude": "Longitude"}
        )
        pga, unit = tables.choose_acceleration("map.list", "observed PGA", table, "pga")
    return cached(stations.from_table, table, name, latitude, longitude, pga, unit), "stations"


def choose_refit() -> tuple[Refit, str]:
    """The user's own lines, and what they were fitted to."""
    threshold_gal = controls.number("map.threshold", "Threshold (gal)", 25, 0.01, 2000, 5)
    data = observed.choose("map", controls.choice("map.data", "Events", observed.SOURCES), "pga")
    points = data.points("pga", "larger")
    basis = f"{observations.left_out_words(points)} {data.remark}"
    return cached(lines.refit, points, threshold_gal), basis


def map_tab(focus: Focus, rings: list[Ring], found: Survey, levels: dict[str, Line]) -> None:
    widest_km = max((ring.radius_km for ring in rings), default=100)
    fitted = mercator.View.around(focus.latitude_deg, focus.longitude_deg, widest_km)
    if st.session_state.pop("fit_map", False):
        mapview.keep("map.view", fitted)
    view = epicentre.view(focus)
    names = {slug: line.name for slug, line in levels.items()}
    figure = figures.range_map(mapview.base(view), focus, rings, found, names)
    mapview.draw(figure, "map.view", epicentre.on_click)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Fit the rings",
            icon=":material/fit_screen:",
            type="tertiary",
            on_click=mapview.keep,
            args=("map.view", fitted),
        )
        show.download(
            "Rings and stations as GeoJSON",
            "trigger-range.geojson",
            lambda: geojson(focus, rings, found),
        )
        nearest = f" The nearest {figures.MOST_STATIONS:,} stations are drawn." * (
            found.level.size > figures.MOST_STATIONS
        )
        st.caption(f"Click to move the epicentre, drag to pan, scroll to zoom.{nearest}")


def list_tab(found: Survey, levels: dict[str, Line]) -> None:
    everything = found.columns()
    shown = {
        "Rank": everything["rank"],
        "Station": everything["station"],
        "Level expected": [levels[slug].name if slug else "Outside" for slug in found.level],
        "Δ (km)": found.distance_km,
        "Azimuth (°)": found.azimuth_deg,
        "Mean PGA, 1983 law (gal)": found.expected_pga_gal,
        "Intensity up to": found.intensity_level,
        "Liquefaction range": found.may_liquefy,
    }
    if np.isfinite(found.stations.pga_gal).any():
        shown["Observed PGA (gal)"] = found.stations.pga_gal
    show.table(shown, "collection-list", export=everything, height=400, row_height=28)


def observed_tab(rings: list[Ring], found: Survey) -> None:
    if not np.isfinite(found.stations.pga_gal).any():
        raise InputError(
            "There are no observations. Choose a loaded event as the earthquake, or upload a "
            "station list with peaks."
        )
    show.chart(figures.observed_peaks(found, rings), "observed")
    tallies = [tally for tally in map(found.tally, rings) if tally.reached]
    shares = {
        "Ring": [one.ring.line.name for one in tallies],
        "Radius (km)": [one.ring.radius_km for one in tallies],
        "Stations at its level": [one.reached for one in tallies],
        "Inside": [one.held for one in tallies],
        "Share held (%)": [100 * one.held / one.reached for one in tallies],
        "Outside": [", ".join(one.outside[:30]) for one in tallies],
    }
    show.table(shares, "rings-held", row_height=28)


def paper_tab() -> None:
    magnitudes = np.array([5, 6, 7, 8])
    for column, (name, slugs) in zip(
        st.columns(2), (("acceleration", PGA_LEVELS), ("intensity", INTENSITY_LEVELS)), strict=True
    ):
        with column:
            limits = {
                f"{LINES[slug].name} (km)": LINES[slug].distance_km(magnitudes).round(-1)
                for slug in slugs
            }
            show.table({"M": magnitudes} | limits, f"limits-{name}", row_height=28)
    straight = [line for line in LINES.values() if not line.from_1983_law]
    coefficients = {
        "log Δ = aM + b": [line.name for line in straight],
        "Source": [line.source for line in straight],
    }
    show.table(
        coefficients
        | {"a": [f"{line.a:g}" for line in straight], "b": [f"{line.b:g}" for line in straight]},
        "lines",
        row_height=28,
    )


def refit_tab(refit: Refit, basis: str, magnitude: float) -> None:
    general, limit = (
        f"log Δ = {line.a:.3f} M {'−' if line.b < 0 else '+'} {abs(line.b):.3f}"
        for line in (refit.general, refit.limit)
    )
    show.sentence(
        f"From {len(refit.events)} events, the general line is {general}, and the limit line "
        f"{limit}."
    )
    alike = min(
        PGA_LEVELS, key=lambda slug: abs((LINES[slug].pga_gal or 0) - (refit.limit.pga_gal or 0))
    )
    show.chart(
        figures.limit_lines(
            {alike: LINES[alike], "own-general": refit.general, "own-limit": refit.limit},
            magnitude,
            refit,
        ),
        "refit",
    )
    show.caveat(*refit.notes)
    show.caption(basis)
    show.download_table(
        "Download each event's farthest station",
        "farthest",
        lambda: {
            "event": refit.events,
            "magnitude": refit.magnitudes,
            "epicentral_km": refit.farthest_km,
        },
    )


show.uses(METHOD)
top = st.container(gap="xsmall")
tab, panel = controls.tabs("map.tab", TABS)
refit, basis, troubles = None, "", []
with st.sidebar, st.container(gap="xsmall"):
    focus, event = epicentre.choose()
    try:
        listed, called = choose_stations(event)
    except InputError as error:
        listed, called = stations.from_measures([], None), "stations"
        troubles.append(str(error))
    with st.expander("Rings"):
        chosen = controls.choices(
            "map.rings",
            "The paper's lines",
            {slug: line.name for slug, line in LINES.items()},
            DEFAULT_RINGS,
        )
    with st.expander("Lines of your own", expanded=tab == "refit"):
        use_own = controls.toggle("map.own", "Draw the map with them")
        if use_own or tab == "refit":
            try:
                refit, basis = choose_refit()
            except InputError as error:
                troubles.append(str(error))

own = {"own-limit": refit.limit, "own-general": refit.general} if refit and use_own else {}
levels = own or {slug: LINES[slug] for slug in PGA_LEVELS}
drawn = own | {slug: LINES[slug] for slug in chosen}
found, rings = cached(survey.survey, listed, focus, own), survey.rings(focus, drawn)

with top:
    radii_km = {
        slug: float(line.distance_km(focus.magnitude))
        for slug, line in (levels | {"liquefaction": LINES["liquefaction"]}).items()
    }
    show.numbers(
        *(
            (
                f"{(LINES | own)[slug].name}, out to",
                show.significant(km, "km"),
                f"{found.inside(km).sum():,} inside",
            )
            for slug, km in radii_km.items()
        )
    )
    in_range = f"{(found.level != '').sum():,} of {found.level.size:,} {called}"
    show.sentence(f"At M {focus.magnitude:g}, {in_range} lie within range. {'' if own else UNSAFE}")
    unplaced = f"{listed.left_out} stations have no position." if listed.left_out else ""
    show.caveat(*lines.notices(focus.magnitude, focus.depth_km), *troubles, unplaced)
with panel, st.container(gap="xsmall"), show.guard():
    if tab == "map":
        map_tab(focus, rings, found, levels)
    elif tab == "list":
        list_tab(found, levels)
    elif tab == "observed":
        observed_tab(rings, found)
    elif tab == "lines":
        show.chart(figures.limit_lines(LINES, focus.magnitude), "lines")
        show.caption(
            "Thin dotted parts lie outside the paper's M 5 to 8. The 1983 law gives a mean "
            "distance, not a limit."
        )
    elif tab == "paper":
        paper_tab()
    elif refit:
        refit_tab(refit, basis, focus.magnitude)
