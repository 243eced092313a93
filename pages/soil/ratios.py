"""One station's surface over borehole ratio or H/V, over all the events that it recorded."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from core.errors import InputError
from core.model.event import Event
from core.model.message import joined, msg, plural
from core.model.record import Record
from core.processing.series import Floats
from core.provenance import with_facts
from core.site import site_ratios
from core.site.site_ratios import Sensors, SiteRatio, site_ratio
from core.site.soil_profile import Profile
from core.site.soil_waves import SURFACE, Place, SoilColumn
from pages.pickers import library
from pages.server.cache import cached
from pages.soil import figures, profiles
from pages.state import view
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


def _stations(kind: str) -> dict[str, list[Sensors]]:
    """The ticked stations come first, and then the user's own."""
    ticked = {record.id for record in library.selection()}
    ordered = sorted(
        library.records().values(),
        key=lambda record: (record.id not in ticked, library.is_demo(record)),
    )
    return site_ratios.by_station(ordered, boreholes=kind == "borehole")


def _site(record: Record) -> str:
    return replace(record, name=site_ratios.site_name(record), event=Event()).title


def _title(events: Sequence[Sensors]) -> str:
    name = _site(events[0][0])
    return plural(
        "{station}: {count} event", "{station}: {count:,} events", len(events), station=name
    )


def draw(kind: str) -> None:
    stations = _stations(kind)
    if not stations:
        raise InputError(_NEEDS[kind])
    with st.sidebar:
        titles = {key: _title(events) for key, events in stations.items()}
        events = stations[controls.choice("soi.station", msg("Station"), titles)]
        window = controls.choice("soi.window", msg("Window"), _WINDOWS)
        width_hz = controls.steps(
            "soi.bandwidth", msg("Parzen smoothing (Hz)"), 0.4, _BANDWIDTHS_HZ
        )
        profile = _choose_profile(events[0][0]) if kind == "borehole" else None
    columns = zip(*events[:_MOST_EVENTS], strict=True)
    ratio = cached(site_ratio, *columns, bandwidth_hz=width_hz, strong_only=window == "strong")
    used = [events[place] for place in ratio.curves]
    library.cite(*(record for sensors in used for record in sensors))
    _headline(ratio, used[0][0])
    names = [sensors[0].event.label or sensors[0].name for sensors in used]
    computed = _computed(profile, ratio) if profile else None
    show.chart(figures.site_ratio(names, ratio, VIEWS[kind], computed), "site")
    if profile:
        label = msg("Compare the recorded and the computed surface motion")
        show.link(label, "arrow_upward", _send_up, [sensors[1] for sensors in used])
    cut = msg(
        "Only the first {most} of {count:,} events are used.", most=_MOST_EVENTS, count=len(events)
    )
    warnings = [*ratio.warnings, cut if len(events) > _MOST_EVENTS else ""]
    if kind == "borehole":
        warnings.append(
            msg(
                "The borehole also records the wave coming down, so this is not the amplification "
                "over an outcrop."
            )
        )
    show.caveat(*warnings)
    show.small_print(
        msg(
            "The records are used as they were loaded, where they are three times their noise. "
            "Strong shaking softens the soil, and lowers the peak's frequency."
        )
    )
    about = {
        "ratio": VIEWS[kind],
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
    if profile and computed:
        about["profile"] = profile.name
        curves["computed_small_strain"] = np.interp(ratio.frequencies_hz, *computed)
    show.download_table(
        msg("Download the ratios"),
        f"{kind}-{events[0][0].id}",
        lambda: with_facts(curves, about),
    )


def _choose_profile(surface: Record) -> Profile | None:
    """Unasked, the demo's profile is not laid over a real station."""
    usual = library.is_demo(surface) or bool(profiles.own())
    if controls.toggle("soi.overlay", msg("Check a profile against it"), usual):
        with show.guard():
            return profiles.choose().profile()
    return None


def _computed(profile: Profile, ratio: SiteRatio) -> tuple[Floats, Floats] | None:
    """The profile's own ratio at small strain, with a sentence on its peak."""
    if not ratio.depth_m or ratio.depth_m < 0:
        show.caveat(msg("Give the borehole sensor's depth on the Records page to check a profile."))
        return None
    column, sensor = SoilColumn.strained(profile), Place(ratio.depth_m)
    show.sentence(
        msg(
            "The profile “{profile}” puts the first peak at {period:.2g} s.",
            profile=profile.name,
            period=column.period_s(sensor),
        )
    )
    return column.amplification(sensor, SURFACE)


def _send_up(boreholes: list[Record]) -> None:
    """The record of middling strength: the weakest may be noise, and the strongest too strong."""
    boreholes.sort(key=lambda record: float(np.ptp(record.series("h1"))))
    borehole = boreholes[(len(boreholes) - 1) // 2]
    view.touch()
    for name in ("source", "pga", "given", "from", "to"):
        view.put(f"soi.{name}", None)
    view.put("record", borehole.id)
    view.put("soi.tab", "waves")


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
