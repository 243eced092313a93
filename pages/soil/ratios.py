"""One station's surface over borehole ratio or H/V, over all the events that it recorded."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from core.errors import InputError
from core.model.message import joined, msg, plural
from core.model.record import Record
from core.provenance import with_facts
from core.site import site_ratios
from core.site.site_ratios import Sensors, SiteRatio, site_ratio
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


def _stations(view: str) -> dict[str, list[Sensors]]:
    """The ticked stations come first, and then the user's own."""
    ticked = {record.id for record in library.selection()}
    ordered = sorted(
        library.records().values(),
        key=lambda record: (record.id not in ticked, library.is_demo(record)),
    )
    return site_ratios.by_station(ordered, boreholes=view == "borehole")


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
    columns = zip(*events[:_MOST_EVENTS], strict=True)
    ratio = cached(site_ratio, *columns, bandwidth_hz=width_hz, strong_only=window == "strong")
    used = [events[place] for place in ratio.curves]
    library.cite(*(record for sensors in used for record in sensors))
    _headline(ratio, used[0][0])
    names = [sensors[0].event.label or sensors[0].name for sensors in used]
    show.chart(figures.site_ratio(names, ratio, VIEWS[view]), "site")
    cut = msg(
        "Only the first {most} of {count:,} events are used.", most=_MOST_EVENTS, count=len(events)
    )
    warnings = [*ratio.warnings, cut if len(events) > _MOST_EVENTS else ""]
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
            "The records are used as they were loaded, where they are three times their noise. "
            "Strong shaking softens the soil, and lowers the peak's frequency."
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
        "frequency_hz": ratio.frequencies_hz,
        "geometric_mean": ratio.values,
        "sigma_factor": ratio.spread,
    }
    curves |= {
        f"{name} ({' / '.join(record.id for record in sensors)})": values
        for name, sensors, values in zip(names, used, ratio.curves.values(), strict=True)
    }
    show.download_table(
        msg("Download the ratios"),
        f"{view}-{events[0][0].id}",
        lambda: with_facts(curves, about),
    )


def _headline(ratio: SiteRatio, station: Record) -> None:
    simulated = "" if station.origin == "recorded" else msg("simulated")
    count = msg("Events"), str(len(ratio.curves)), simulated
    if (peak := ratio.peak_index) is None or ratio.peak_hz is None:
        show.numbers(count)
        show.sentence(
            msg("The ratio at {station} has no clear peak above 2.", station=_site(station))
        )
        return
    hz, height, spread = ratio.peak_hz, ratio.values[peak], ratio.spread[peak]
    show.numbers(
        (msg("Lowest clear peak"), show.significant(hz, "Hz"), show.significant(1 / hz, "s")),
        (msg("Its height"), f"× {height:.1f}", "" if np.isnan(spread) else f"×/÷ {spread:.2f}"),
        count,
    )
    said = {"station": _site(station), "period": 1 / hz}
    if ratio.vs_m_s:
        sentence = msg(
            "The ground at {station} resonates at {period:.2g} s, as would one layer of Vs "
            "{vs:.0f} m/s down to the sensor at {depth:g} m.",
            **said,
            vs=ratio.vs_m_s,
            depth=ratio.depth_m,
        )
    elif ratio.depth_m:
        sentence = msg(
            "The ratio at {station} peaks at {period:.2g} s. That may not be the fundamental of "
            "all {depth:g} m of ground, so no Vs is given.",
            **said,
            depth=ratio.depth_m,
        )
    else:
        sentence = msg("The ratio at {station} first peaks at a period of {period:.2g} s.", **said)
    show.sentence(sentence)
