"""The records' waveforms, Fourier spectra and Husid curves."""

from typing import Any

import numpy as np
import streamlit as st

from core.measures import comparison
from core.measures.comparison import Alignment, Clock
from core.model.message import joined, msg
from core.model.record import MOTIONS
from core.processing.series import Floats, peak
from pages.compare import figures
from pages.compare.chosen import Members, short_title
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show
from pages.ui.charts.chart import MOTION, Axis
from pages.ui.language import say

_ALIGNMENTS: dict[Alignment, str] = {
    "clock": msg("By the clock"),
    "arrival": msg("By the arrival of shaking"),
    "start": msg("By each record's start"),
}
_BANDWIDTHS_HZ = (0.05, 0.1, 0.2, 0.4, 0.8)
_USUAL_BANDWIDTH_HZ = 0.2
_SPAN = "cmp.span"


def _unzoom() -> None:
    view.put(_SPAN, None)


def _choose_clock(members: Members) -> Clock:
    controls.choice("cmp.align", msg("Line up"), _ALIGNMENTS, then=_unzoom)
    return chosen_clock(members)


def chosen_clock(members: Members) -> Clock:
    alignment: Alignment = next(
        (name for name in _ALIGNMENTS if name == view.get("cmp.align")), "clock"
    )
    return cached(comparison.clock, members.records, members.part, alignment)


def chosen_bandwidth_hz() -> float:
    (stored,) = controls.stored_numbers("cmp.smooth", 1) or (0,)
    return stored if _BANDWIDTHS_HZ[0] <= stored <= _BANDWIDTHS_HZ[-1] else _USUAL_BANDWIDTH_HZ


def time_title(clock: Clock) -> str:
    if clock.zero is None:
        arrival = msg("Time from the arrival of 1 % of the energy (s)")
        return arrival if clock.alignment == "arrival" else msg("Time from each record's start (s)")
    moment = (
        f"{clock.zero:%Y-%m-%d %H:%M:%S}.{clock.zero.microsecond // 10_000:02d} {clock.zero:%z}"
    )
    if clock.from_origin:
        return msg("Time from the origin, {moment} (s)", moment=moment)
    return msg("Time from {moment} (s)", moment=moment)


def _clock_caveat(clock: Clock, members: Members) -> None:
    if clock.alignment == "arrival" != view.get("cmp.align") and len(members.records) > 1:
        show.caveat(
            msg("These records share no clock, so they are lined up where shaking arrives.")
        )


def times_s(members: Members, clock: Clock) -> list[Floats]:
    pairs = zip(members.records, clock.starts_s, strict=True)
    return [record.times_s - record.offset_s + start_s for record, start_s in pairs]


def _extremes(
    members: Members, values: list[float], unit: str, most: str, least: str
) -> tuple[int, int]:
    """Headline numbers for the largest and the smallest, whose indices it gives."""
    top, bottom = int(np.argmax(values)), int(np.argmin(values))
    ends = [(most, top), (least, bottom)][: len(values)]
    items = [(label, show.significant(values[k], unit), members.names[k]) for label, k in ends]
    if len(values) > 1 and values[bottom] > 0:
        items.append((msg("One over the other"), f"{values[top] / values[bottom]:,.1f} ×", ""))
    show.numbers(*items)
    return top, bottom


def _choose_span(times: list[Floats], series: list[Floats], sidebar: Any) -> tuple[float, float]:
    """A dragged span if it holds any sample, or else the shaking, or else the whole time."""
    first_s, last_s = min(axis_s[0] for axis_s in times), max(axis_s[-1] for axis_s in times)
    start_s, end_s = controls.stored_numbers(_SPAN, 2) or (0, 0)
    with sidebar:
        whole = controls.toggle("cmp.whole", msg("The quiet start and end too"))
    if last_s > start_s < end_s > first_s:
        with sidebar:
            show.link(msg("Zoom out"), "zoom_out", _unzoom)
        return start_s, end_s
    return (first_s, last_s) if whole else comparison.shaking_span_s(times, series)


def waveforms(members: Members, sidebar: Any) -> None:
    with sidebar:
        options = {motion: MOTION[motion][0] for motion in MOTIONS}
        motion = controls.choice("cmp.motion", msg("Motion"), options)
        clock = _choose_clock(members)
    waves = [
        cached(comparison.waveform, record, members.part, motion) for record in members.records
    ]
    peaks, unit = [peak(wave.values) for wave in waves], MOTION[motion][1]
    top, bottom = _extremes(members, peaks, unit, msg("Largest peak"), msg("Smallest peak"))
    if top != bottom and peaks[bottom]:
        show.sentence(
            msg(
                "On one scale, {top} peaks at {ratio} times {bottom}.",
                top=members.names[top],
                bottom=members.names[bottom],
                ratio=show.significant(peaks[top] / peaks[bottom], digits=2),
            )
        )
    times, series = times_s(members, clock), [wave.values for wave in waves]
    span_s = _choose_span(times, series, sidebar)
    several = len({record.event.id for record in members.records}) > 1
    labels = [
        joined(
            [record.event.label if several else "", show.significant(value, unit), wave.direction]
        )
        for record, value, wave in zip(members.records, peaks, waves, strict=True)
    ]
    names = [short_title(record) for record in members.records]
    figure = figures.stacked(names, labels, times, series, Axis(time_title(clock), range=span_s))
    show.chart(
        figure,
        "stack",
        **controls.on_time_selection("stack", lambda *span: controls.store_numbers(_SPAN, *span)),
    )
    _clock_caveat(clock, members)
    st.caption(say("Drag across a waveform to see it at full resolution."))


def fourier(members: Members, sidebar: Any) -> None:
    with sidebar:
        width_hz = controls.steps(
            "cmp.smooth", msg("Parzen smoothing (Hz)"), _USUAL_BANDWIDTH_HZ, _BANDWIDTHS_HZ
        )
    f = comparison.FREQUENCIES_HZ
    spectra = [
        cached(comparison.fourier_gal_s, record, members.part, width_hz)
        for record in members.records
    ]
    usable = [record.is_usable(1 / f) for record in members.records]
    tops = [
        int(np.where(inside, values, -1).argmax())
        for values, inside in zip(spectra, usable, strict=True)
    ]
    periods_s = [float(1 / f[k]) for k in tops]
    longest, shortest = _extremes(
        members,
        periods_s,
        "s",
        msg("Longest predominant period"),
        msg("Shortest predominant period"),
    )
    if longest != shortest:
        show.sentence(
            msg(
                "{low} is strongest at {low_hz:.2g} Hz, and {high} at {high_hz:.2g} Hz.",
                low=members.names[longest],
                low_hz=f[tops[longest]],
                high=members.names[shortest],
                high_hz=f[tops[shortest]],
            )
        )
    show.chart(
        figures.fourier(members.names, spectra, usable, is_pair=members.part == "composed"),
        "fourier",
    )


def husid(members: Members, sidebar: Any) -> None:
    with sidebar:
        clock = _choose_clock(members)
    curves = [cached(comparison.husid, record, members.part) for record in members.records]
    durations_s = [curve.duration_s for curve in curves]
    longest, shortest = _extremes(
        members, durations_s, "s", msg("Longest strong shaking"), msg("Shortest strong shaking")
    )
    if longest != shortest:
        show.sentence(
            msg(
                "From 5 to 95 % of the energy takes {long_s:.1f} s at {long}, and {short_s:.1f} s "
                "at {short}.",
                long=members.names[longest],
                long_s=durations_s[longest],
                short=members.names[shortest],
                short_s=durations_s[shortest],
            )
        )
    times, shares = times_s(members, clock), [curve.shares for curve in curves]
    span_s = comparison.shaking_span_s(times, [curve.acc_gal for curve in curves])
    show.chart(
        figures.husid(members.names, times, shares, Axis(time_title(clock), range=span_s)), "husid"
    )
    _clock_caveat(clock, members)
