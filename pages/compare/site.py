"""One station's surface over borehole ratio or H/V, over all the events that it recorded."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from core.errors import InputError
from core.model.message import SEMICOLON, joined, msg, plural
from core.model.record import Record
from core.provenance import with_facts
from core.site import site_ratios
from core.site.site_ratios import FREQUENCIES_HZ, MeanRatio, SiteRatio
from pages.compare import figures
from pages.compare.chosen import short_title
from pages.pickers import library
from pages.server.cache import cached
from pages.ui import controls, show

VIEWS = {"borehole": msg("Surface over borehole"), "hv": msg("Horizontal over vertical (H/V)")}
_NEEDS = {
    "borehole": msg(
        "This needs a station's surface and borehole records of one earthquake, such as KiK-net's "
        "six files."
    ),
    "hv": msg("H/V needs a record of three components."),
}
_WINDOWS = {"whole": msg("The whole record"), "strong": msg("5 to 95 % of the energy")}
_BANDWIDTHS_HZ = (0.05, 0.1, 0.2, 0.4, 0.8)
_MOST_EVENTS = 40

# A record, and for the ratio to a borehole the one below it.
Sensors = tuple[Record, ...]


def _stations(view: str) -> dict[str, list[Sensors]]:
    """What each station offers: the ticked ones first, and then the user's own."""
    ticked = {one.id for one in library.selection()}
    ordered = sorted(
        library.records().values(), key=lambda one: (one.id not in ticked, library.is_demo(one))
    )
    held: defaultdict[str, list[Record]] = defaultdict(list)
    for record in ordered:
        held[site_ratios.station_key(record, by_depth=view == "hv")].append(record)
    offered: dict[str, list[Sensors]] = {
        key: [*site_ratios.borehole_pairs(records)]
        if view == "borehole"
        else [(one,) for one in records if len(one.components) == 3]
        for key, records in held.items()
    }
    return {key: sensors for key, sensors in offered.items() if sensors}


def _site(record: Record) -> str:
    return short_title(replace(record, name=site_ratios.site_name(record)))


def _title(events: Sequence[Sensors]) -> str:
    name = _site(events[0][0])
    return plural(
        "{station}: {count} event", "{station}: {count:,} events", len(events), station=name
    )


def draw(view: str) -> None:
    stations = _stations(view)
    if not stations:
        raise InputError(_NEEDS[view])
    with st.sidebar:
        titles = {key: _title(events) for key, events in stations.items()}
        events = stations[controls.choice("cmp.station", msg("Station"), titles)]
        window = controls.choice("cmp.window", msg("Window"), _WINDOWS)
        width_hz = controls.steps(
            "cmp.bandwidth", msg("Parzen smoothing (Hz)"), 0.4, _BANDWIDTHS_HZ
        )
    ratios, refusals = _ratios(events[:_MOST_EVENTS], width_hz, window == "strong")
    left_out = msg("Left out: {reasons}.", reasons=show.names(refusals, 3, SEMICOLON))
    if not ratios:
        raise InputError(left_out)
    library.cite(*(record for sensors in ratios for record in sensors))
    mean = site_ratios.mean_ratio(list(ratios.values()))
    _headline(view, mean, list(ratios))
    names = [sensors[0].event.label or sensors[0].name for sensors in ratios]
    show.chart(
        figures.site_ratio(names, [one.values for one in ratios.values()], mean, VIEWS[view]),
        "site",
    )
    cut = msg(
        "Only the first {most} of {count:,} events are used.", most=_MOST_EVENTS, count=len(events)
    )
    warnings = [left_out if refusals else "", cut if len(events) > _MOST_EVENTS else ""]
    if view == "borehole":
        warnings.append(
            msg(
                "The borehole also records the wave coming down, so this is not the amplification "
                "over an outcrop."
            )
        )
    show.caveat(*warnings)
    show.caption(
        msg(
            "The records are used as they were loaded, less their mean. Strong shaking softens "
            "the soil, and lowers the peak's frequency."
        )
    )
    about = {
        "ratio": VIEWS[view],
        "station": site_ratios.site_name(events[0][0]),
        "origin": events[0][0].origin,
        "parzen_hz": width_hz,
        "window": _WINDOWS[window],
        "notes": joined(warnings, " "),
    }
    curves = {
        "frequency_hz": FREQUENCIES_HZ,
        "geometric_mean": mean.values,
        "sigma_factor": mean.spread,
    }
    curves |= {
        f"{name} ({' / '.join(one.id for one in sensors)})": ratio.values
        for name, (sensors, ratio) in zip(names, ratios.items(), strict=True)
    }
    show.download_table(
        msg("Download the ratios"),
        f"{view}-{events[0][0].id}",
        lambda: with_facts(curves, about),
    )


def _ratios(
    events: Sequence[Sensors], width_hz: float, strong_only: bool
) -> tuple[dict[Sensors, SiteRatio], list[str]]:
    ratios: dict[Sensors, SiteRatio] = {}
    refusals: list[str] = []
    for sensors in events:
        first, *below = (one.motion_only for one in sensors)
        try:
            ratios[sensors] = (
                cached(site_ratios.surface_over_borehole, first, below[0], width_hz, strong_only)
                if below
                else cached(site_ratios.horizontal_over_vertical, first, width_hz, strong_only)
            )
        except InputError as error:
            refusals.append(msg("{name} ({detail})", name=sensors[0].title, detail=str(error)))
    return ratios, refusals


def _headline(view: str, mean: MeanRatio, events: Sequence[Sensors]) -> None:
    peak, station = mean.first_peak, events[0][0]
    count = (
        msg("Events"),
        str(len(events)),
        "" if station.origin == "recorded" else msg("simulated"),
    )
    if peak is None:
        show.numbers(count)
        show.sentence(
            msg("The ratio at {station} has no clear peak above 2.", station=_site(station))
        )
        return
    hz, spread = float(FREQUENCIES_HZ[peak]), mean.spread[peak]
    show.numbers(
        (msg("First peak"), show.significant(hz, "Hz"), show.significant(1 / hz, "s")),
        (
            msg("Its height"),
            f"× {mean.values[peak]:.1f}",
            "" if np.isnan(spread) else f"×/÷ {spread:.2f}",
        ),
        count,
    )
    said = {"station": _site(station), "period": 1 / hz}
    depth_m = events[0][-1].station.sensor_depth_m
    if view == "borehole" and depth_m:
        vs = site_ratios.layer_velocity_m_s(depth_m, hz)
        show.sentence(
            msg(
                "The ground at {station} resonates at {period:.2g} s, as would one layer of Vs "
                "{vs:.0f} m/s down to the sensor at {depth:g} m.",
                **said,
                vs=vs,
                depth=depth_m,
            )
        )
    else:
        show.sentence(
            msg("The ratio at {station} first peaks at a period of {period:.2g} s.", **said)
        )
