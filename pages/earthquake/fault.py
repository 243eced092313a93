"""An event's fault: on the map, typed as rectangles, or uploaded."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple
from typing import Any

import numpy as np
import streamlit as st

from core.errors import InputError
from core.geo.mercator import View
from core.io import faults
from core.io.source import Source
from core.model.fault import Fault
from core.model.message import msg, plural
from core.model.sites import Sites
from core.project import events as decisions
from core.project.events import Earthquake
from core.project.identity import stray_fault_note
from pages.earthquake import figures
from pages.earthquake.about import NO_MAP, VIEW
from pages.earthquake.editing import as_it_is_now
from pages.pickers import events, library, observed, tables
from pages.state import view
from pages.ui import controls, forms, mapview, show
from pages.ui.charts.shaking import MAP_HEIGHT, covering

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
_CORNER, _PLANE = "fault_corner", "eqk.plane"


def _save_fault(quake: Earthquake, fault: Fault | None, *, ask: bool = True) -> str:
    """Give the event a fault, or with None remove its own, and return the confirmation.

    With `ask`, a fault that seems to be another earthquake's is set aside until the user decides.
    """
    quake = as_it_is_now(quake)
    view.put(events.KEY, quake.id)
    is_taken = any(other.event.fault == fault for other in events.earthquakes().values())
    if ask and is_taken and (doubt := stray_fault_note(fault, quake.event)):
        raise InputError(doubt)
    if not (fault and ask):
        decisions.set_fault(view.library(), quake, fault)
    elif decisions.offer_fault(view.library(), quake, fault):
        return msg("The fault is not in use yet: say whether it is this earthquake's.")
    st.session_state.pop(_CORNER, None)
    st.session_state.pop(f"plane-{quake.id}", None)
    view.put(VIEW, None)
    return msg("The fault is saved.") if fault else msg("The fault is removed.")


def draw(quake: Earthquake) -> None:
    fault, sites = quake.event.fault, Sites.named([])
    with st.sidebar:
        with suppress(InputError):  # the map's own tab says what the data lack
            sites = observed.named_as_sites(observed.choose_event_data(quake).stations())
        _files(quake)
    library.cite(*quake.records)
    # One element whatever it holds, so that a colleague's change does not move the form below it.
    with st.container(gap="xsmall"):
        _loose_faults(quake)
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
    with right:
        reopen_form = _plane_form(quake)
    with left:
        _map(quake, sites, reopen_form)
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


def _headline(quake: Earthquake, fault: Fault, sites: Sites) -> None:
    depths_km = fault.corners[..., 2]
    show.numbers(
        observed.event_number(quake),
        (
            msg("Fault length"),
            show.significant(fault.length_km, "km"),
            plural("{count} plane", "{count:,} planes", len(fault.planes)),
        ),
        (msg("Strike"), f"N{fault.strike_deg:.0f}°E", fault.source),
        (msg("Depth range"), f"{depths_km.min():.3g}–{depths_km.max():.3g} km", ""),
    )
    rupture_km, epicentral_km = sites.km("rupture"), sites.km("epicentral")
    if (known := np.flatnonzero(np.isfinite(rupture_km + epicentral_km))).size:
        nearest = known[rupture_km[known].argmin()]
        show.sentence(
            msg(
                "The nearest station, {station}, is {fault:.1f} km from the fault and {km:.0f} km "
                "from the epicentre.",
                station=sites.names[nearest],
                fault=rupture_km[nearest],
                km=epicentral_km[nearest],
            )
        )
    show.caveat(stray_fault_note(fault, quake.event))


def _files(quake: Earthquake) -> None:
    def take(source: Source) -> None:
        view.announce(_save_fault(quake, faults.read_fault(source)))

    hint = msg(
        "ShakeMap's rupture.json or text, SRCMOD's .fsp, OpenQuake's XML, or a table with the "
        "columns {names}.",
        names=", ".join(faults.COLUMNS),
    )
    tables.uploader("fault", msg("Upload a fault"), take, help=hint)
    if quake.event.fault:
        style = {"icon": ":material/delete:", "type": "tertiary"}
        forms.change_button(
            msg("Remove the fault"), "remove-fault", _save_fault, quake, None, **style
        )


def _loose_faults(quake: Earthquake) -> None:
    """Each fault that has no event, with any reason not to give it this one."""

    def use(key: str, fault: Fault) -> str:
        with view.library().together(msg("Set the fault of {event}", event=quake.event.label)):
            confirmation = _save_fault(quake, fault, ask=False)
            decisions.discard_fault(view.library(), key)
        return confirmation

    def discard(key: str) -> str:
        decisions.discard_fault(view.library(), key)
        return msg("The fault is discarded.")

    for key, loose in library.catalogue().loose_faults.items():
        fault = loose.nearest_reading(quake.event.epicentre)
        name = loose.source or msg("the typed fault")
        doubt = stray_fault_note(fault, quake.event)
        with st.container(horizontal=True, vertical_alignment="center"):
            show.caveat(doubt)
            label = msg("Use {file} anyway", file=name) if doubt else msg("Use {file}", file=name)
            forms.change_button(label, f"use-{key}", use, key, fault)
            label = msg("Discard {file}", file=name)
            forms.change_button(label, f"discard-{key}", discard, key, type="tertiary")


def _map(quake: Earthquake, sites: Sites, reopen_form: Callable[[], None]) -> None:
    # The fault is the subject here, however far the stations reach.
    in_view = Sites.named([]) if quake.event.fault else sites
    whole = covering(quake.event, in_view.latitude_deg, in_view.longitude_deg)
    if whole is None:
        show.caption(NO_MAP)
        return

    def clicked(_: View, place: tuple[float, float]) -> None:
        st.session_state[_CORNER] = quake.id, [round(degrees, 3) for degrees in place]
        reopen_form()

    chart = mapview.base(mapview.stored(VIEW) or whole, height=MAP_HEIGHT)
    mapview.draw(figures.fault_map(chart, quake.event, sites), VIEW, clicked)


def _rows(fault: Fault | None) -> list[list[float | None]]:
    return [list(astuple(rectangle)) for rectangle in (fault.rectangles if fault else ())]


def _save_plane(quake: Earthquake, index: int | None, fields: dict[str, Any] | None) -> str:
    """Change some `fields` of a plane as it is now, or with None remove it. No `index` adds one."""
    with view.library().still():
        event = as_it_is_now(quake).event
        rows = _rows(event.fault)
        if index is None:
            index, rows = len(rows), [*rows, [None] * len(_LABELS)]
        if index >= len(rows):
            raise InputError(msg("This plane has been removed."))
        row = list((dict(zip(faults.COLUMNS, rows[index], strict=True)) | (fields or {})).values())
        if None in row:
            raise InputError(msg("Fill in “{label}”.", label=_LABELS[row.index(None)]))
        rows[index : index + 1] = [] if fields is None else [row]
        # A doubtful fault that was accepted is not asked about at each change.
        accepted = stray_fault_note(event.fault, event)
        return _save_fault(quake, faults.from_rows(rows), ask=not accepted)


def _plane_form(quake: Earthquake) -> Callable[[], None]:
    """Draw the form. Returns the function that refreshes its fields, for a click on the map."""
    fault, rows = quake.event.fault, _rows(quake.event.fault)
    options = {str(k + 1): msg("Plane {number}", number=k + 1) for k in range(len(rows))}
    options["new"] = msg("A new plane")
    # The menu stays on the plane that it opened on, even when a colleague saves the first one.
    opened = st.session_state.setdefault(f"plane-{quake.id}", next(iter(options)))
    usual = opened if opened in options else None
    chosen = controls.choice(_PLANE, msg("Plane"), options, usual, label_visibility="collapsed")
    index = None if chosen == "new" else int(chosen) - 1
    shown = dict(
        zip(faults.COLUMNS, [None] * len(_LABELS) if index is None else rows[index], strict=True)
    )
    owner, corner = st.session_state.get(_CORNER, (None, None))
    clicked = dict(zip(faults.COLUMNS, corner, strict=False)) if owner == quake.id else {}

    def save(typed: forms.Typed) -> str:
        fields = typed.values if index is None else clicked | typed.changed
        if not fields:
            raise InputError(msg("Every field is as it was."))
        done = _save_plane(quake, index, fields)
        if index is None:
            view.put(_PLANE, None)
        return done

    with forms.form(f"plane-{quake.id}-{chosen}", clears=index is None, border=False) as form:
        cells = [cell for count in (2, 1, 2, 2) for cell in st.columns(count, gap="xsmall")]
        for cell, label, (name, value) in zip(
            cells, _LABELS, (shown | clicked).items(), strict=True
        ):
            with cell:
                form.number(name, label, value)
        with st.container(horizontal=True):
            replaces = fault is not None and not rows
            label = msg("Replace the fault with this plane") if replaces else msg("Save the plane")
            form.submit(label, save)
            if index is not None and len(rows) > 1:
                label = msg("Remove the plane")
                form.submit(
                    label, lambda _: _save_plane(quake, index, None), key="remove", type="secondary"
                )
    return form.reopen
