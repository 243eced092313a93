"""An event's fault: on the map, typed as rectangles, or uploaded."""

from contextlib import suppress
from dataclasses import astuple

import pandas as pd
import streamlit as st

from core.attenuation import flatfile
from core.attenuation.mapping import TableMapping
from core.errors import InputError
from core.geo.mercator import View
from core.io import faults
from core.io.source import Source
from core.model.fault import Fault
from core.model.message import msg, plural
from core.project import events as decisions
from core.project.events import Earthquake
from core.site.site_ratios import site_name
from pages.earthquake import figures
from pages.earthquake.about import NO_MAP, VIEW, event_number, stray_words
from pages.earthquake.editing import acted, number_field
from pages.pickers import events, library, tables
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, mapview, show
from pages.ui.language import say, tr

# In the order of `faults.COLUMNS`.
_LABELS = (
    msg("Corner (°N)"),
    msg("Corner (°E)"),
    msg("Top edge (km)"),
    msg("Strike (°)"),
    msg("Dip (°)"),
    msg("Length (km)"),
    msg("Width (km)"),
)
_CORNER = "fault_corner"


def _keep(quake: Earthquake, fault: Fault | None) -> None:
    decisions.set_fault(view.library(), quake, fault)
    st.session_state.pop(_CORNER, None)
    view.put("eqk.plane", None)
    view.put(VIEW, None)
    view.put(events.KEY, quake.id)


def _sites(quake: Earthquake) -> pd.DataFrame:
    """The stations of the event's records that are on the ground, and those of its tables."""
    rows: list[tuple[object, ...]] = [
        (
            site_name(one),
            at.latitude_deg,
            at.longitude_deg,
            one.distances.rupture_km,
            one.epicentral_km,
        )
        for one in quake.records
        if (at := one.station).placement == "ground"
    ]
    for table in filter(None, map(tables.tables().get, quake.table_ids)):
        mapping = TableMapping(table, tables.Picker("eqk.table", table).choices)
        with suppress(InputError):  # the map's own tab says what the table lacks
            found = cached(flatfile.from_table, mapping, quake.event)
            unknown = [None] * len(found)
            km = (found.distances_km.get(kind, unknown) for kind in ("rupture", "epicentral"))
            rows += zip(found.names, found.latitude_deg, found.longitude_deg, *km, strict=True)
    numbers = ["latitude_deg", "longitude_deg", "rupture_km", "epicentral_km"]
    return pd.DataFrame(rows, columns=["station", *numbers]).astype(dict.fromkeys(numbers, float))


def draw(quake: Earthquake) -> None:
    fault, sites = quake.event.fault, _sites(quake)
    with st.sidebar:
        _files(quake)
    library.cite(*quake.records)
    if fault:
        _headline(quake, fault, sites)
    else:
        show.sentence(
            msg(
                "This event has no fault, so the laws take the hypocentral distance. Type a "
                "rectangle, or upload a file."
            )
        )
    left, right = st.columns([3, 2], gap="small")
    with left:
        _map(quake, sites)
    with right:
        _plane_form(quake)
    show.caption(
        msg(
            "A rectangle's strike runs from its upper corner, and it dips to the right. A click "
            "on the map fills in that corner."
        )
    )
    if fault:
        show.download(
            msg("Download the fault"),
            f"rupture-{quake.id}.json",
            lambda: faults.as_geojson(fault, quake.event, simulated=quake.is_simulated),
            mime="application/geo+json",
        )


def _headline(quake: Earthquake, fault: Fault, sites: pd.DataFrame) -> None:
    depths_km = fault.corners[..., 2]
    show.numbers(
        event_number(quake),
        (
            msg("Fault length"),
            show.significant(fault.length_km, "km"),
            plural("{count} plane", "{count:,} planes", len(fault.planes)),
        ),
        (msg("Strike"), f"N{fault.strike_deg:.0f}°E", fault.source),
        (msg("Depth range"), f"{depths_km.min():.3g}–{depths_km.max():.3g} km", ""),
    )
    if len(known := sites.dropna(subset=["rupture_km", "epicentral_km"])):
        nearest = known.sort_values("rupture_km").iloc[0]
        show.sentence(
            msg(
                "The nearest station, {station}, is {fault:.1f} km from the fault and {km:.0f} km "
                "from the epicentre.",
                station=nearest.station,
                fault=nearest.rupture_km,
                km=nearest.epicentral_km,
            )
        )
    show.caveat(stray_words(quake))


def _files(quake: Earthquake) -> None:
    def take(source: Source) -> None:
        _keep(quake, faults.read_fault(source))

    hint = msg(
        "ShakeMap's rupture.json, or a table with the columns {names}.",
        names=", ".join(faults.COLUMNS),
    )
    tables.uploader("fault", msg("Upload a fault"), take, help=hint)
    for key, loose in library.catalogue().loose_faults.items():
        label = show.literal(msg("Use {file}", file=loose.source))
        st.button(label, f"use-{key}", on_click=acted, args=(_keep, quake, loose))
        st.button(
            show.literal(msg("Discard {file}", file=loose.source)),
            f"discard-{key}",
            on_click=acted,
            args=(decisions.discard_fault, view.library(), key),
            type="tertiary",
        )
    if quake.event.fault:
        st.button(
            say("Remove the fault"),
            on_click=acted,
            args=(_keep, quake, None),
            icon=":material/delete:",
            type="tertiary",
        )


def _map(quake: Earthquake, sites: pd.DataFrame) -> None:
    latitudes, longitudes = sites.latitude_deg.to_numpy(), sites.longitude_deg.to_numpy()
    # The fault is the subject here, however far the stations reach.
    whole = figures.covering(
        quake.event,
        *((latitudes[:0], longitudes[:0]) if quake.event.fault else (latitudes, longitudes)),
    )
    if whole is None:
        show.caption(NO_MAP)
        return

    def clicked(_: View, place: tuple[float, float]) -> None:
        st.session_state[_CORNER] = quake.id, [round(degrees, 3) for degrees in place]

    chart = mapview.base(mapview.stored(VIEW) or whole, height=figures.MAP_HEIGHT)
    names = sites.station.tolist()
    mapview.draw(figures.fault_map(chart, quake.event, latitudes, longitudes, names), VIEW, clicked)


def _plane_form(quake: Earthquake) -> None:
    fault = quake.event.fault
    rows: list[list[float | None]] = [
        list(astuple(one)) for one in (fault.rectangles if fault else ())
    ]
    options = {str(k + 1): msg("Plane {number}", number=k + 1) for k in range(len(rows))}
    options["new"] = msg("A new plane")
    chosen = controls.choice("eqk.plane", msg("Plane"), options, label_visibility="collapsed")
    index = list(options).index(chosen)
    shown: list[float | None] = [None] * len(_LABELS) if chosen == "new" else list(rows[index])
    owner, corner = st.session_state.get(_CORNER, (None, None))
    if owner == quake.id:
        shown[:2] = corner
    with st.form(f"plane-{quake.id}-{chosen}", border=False):
        cells = [cell for count in (2, 1, 2, 2) for cell in st.columns(count, gap="xsmall")]
        typed = [
            number_field(cell, label, value, f"{quake.id}-{chosen}-{name}")
            for cell, label, value, name in zip(cells, _LABELS, shown, faults.COLUMNS, strict=True)
        ]
        buttons = st.container(horizontal=True)
        replaces = fault is not None and not rows
        label = msg("Replace the fault with this plane") if replaces else msg("Save the plane")
        saved = buttons.form_submit_button(tr(label), type="primary")
        dropped = (
            chosen != "new"
            and len(rows) > 1
            and buttons.form_submit_button(say("Remove the plane"))
        )
    if saved or dropped:
        with show.guard():
            if saved and None in typed:
                raise InputError(msg("Fill in “{label}”.", label=_LABELS[typed.index(None)]))
            rows[index : index + 1] = [typed] * saved
            _keep(quake, faults.from_rows(rows))
            st.rerun()
