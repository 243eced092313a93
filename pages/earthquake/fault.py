"""An event's fault: on the map, typed as rectangles, or uploaded."""

from dataclasses import astuple

import streamlit as st

from core.errors import InputError
from core.geo.mercator import View
from core.io import faults
from core.io.source import Source
from core.model.fault import Fault
from core.model.message import msg, plural
from core.project import events as decisions
from core.project.events import Earthquake
from pages.common import controls, events, library, mapview, show, state, tables
from pages.common.language import say, tr
from pages.earthquake import figures
from pages.earthquake.about import NO_MAP, VIEW, event_number, places, stray_words
from pages.earthquake.editing import acted, number_field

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
    decisions.set_fault(state.library(), quake, fault)
    st.session_state.pop(_CORNER, None)
    state.put("eqk.plane", None)
    state.put(VIEW, None)
    state.put(events.KEY, quake.id)


def draw(quake: Earthquake) -> None:
    fault = quake.event.fault
    with st.sidebar:
        _files(quake)
    library.cite(*quake.records)
    if fault:
        _headline(quake, fault)
    else:
        show.sentence(
            msg(
                "This event has no fault, so the laws take the hypocentral distance. Type a "
                "rectangle, or upload a file."
            )
        )
    left, right = st.columns([3, 2], gap="small")
    with left:
        _map(quake)
    with right:
        _plane_form(quake)
    show.caption(
        msg(
            "A rectangle's strike runs from its upper corner, and it dips to the right. A click "
            "on the map fills in that corner."
        )
    )
    if fault:
        about = {"event": quake.event.label, "reference": fault.source or "typed in Yure"}
        show.download(
            msg("Download the fault"),
            f"rupture-{quake.id}.json",
            lambda: faults.as_geojson(fault, about | {"simulated": quake.is_simulated}),
            mime="application/geo+json",
        )


def _headline(quake: Earthquake, fault: Fault) -> None:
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
    pairs = [(one.distances.rupture_km, one.epicentral_km, one.name) for one in quake.records]
    if known := [(near, far, name) for near, far, name in pairs if near is not None and far]:
        near, far, name = min(known)
        show.sentence(
            msg(
                "The nearest station, {station}, is {fault:.1f} km from the fault and {km:.0f} km "
                "from the epicentre.",
                station=name,
                fault=near,
                km=far,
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
            args=(decisions.discard_fault, state.library(), key),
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


def _map(quake: Earthquake) -> None:
    latitudes, longitudes = places(quake)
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
    names = [one.name for one in quake.records]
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
