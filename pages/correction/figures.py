"""Figures of the correction page."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from core.correction import PRESETS, corners, toki, trial
from core.correction.permanent import PermanentDisplacement
from core.correction.predictors import PREDICTORS, Point
from core.model.message import msg
from core.model.record import Component, Record
from core.processing.series import Floats
from pages.ui import band
from pages.ui.charts import waveforms
from pages.ui.charts.chart import (
    BLUE,
    FREQUENCY,
    GREEN,
    GREY,
    ORANGE,
    PERIOD,
    PINK,
    RED,
    TIME,
    TRUTH,
    VIOLET,
    Axis,
    Chart,
    faint,
)

LOG_FREQUENCY = Axis(FREQUENCY.title, log=True)
YOURS = "yours"
LEAST_DRAWN_GAL = 0.05
COLOURS = {
    YOURS: RED,
    "as-recorded": VIOLET,
    "band-pass": BLUE,
    "smac-band": ORANGE,
    "smac-long-period": PINK,
    "zero-line": GREEN,
}
SHORT_NAMES = PRESETS | {
    YOURS: msg("Your correction"),
    "smac-band": msg("Kawashima's band"),
    "smac-long-period": msg("Toki"),
    "zero-line": msg("Zero line"),
}
_RECORDED = msg("As recorded")
_LEVEL = msg("Noise level (gal)")


def _log_spaced(frequencies_hz: Floats, points: int = 1500) -> np.typing.NDArray[np.intp]:
    first = max(int(np.searchsorted(frequencies_hz, 0.01)), 1)
    last = frequencies_hz.size - 1
    return np.unique(np.geomspace(min(first, last), last, points).round().astype(np.intp))


def fourier(
    before: toki.NoiseSpectrum,
    after: toki.NoiseSpectrum | None,
    level_gal: float | None,
    colour: str,
) -> go.Figure:
    chart, at = Chart(), _log_spaced(before.frequencies_hz)
    f = before.frequencies_hz[at]
    chart.line(f, before.amplitude_gal_s[at], GREY, _RECORDED, width=0.7, opacity=0.6)
    chart.line(
        f,
        before.smoothed_gal_s[at],
        GREY if after else colour,
        msg("As recorded, smoothed"),
        width=2.5,
    )
    if after:
        kept = _log_spaced(after.frequencies_hz, 400)
        chart.line(
            after.frequencies_hz[kept],
            after.smoothed_gal_s[kept],
            colour,
            msg("Corrected, smoothed"),
        )
    if level_gal is not None:
        name = msg("Pen noise a/ω, for a = {level:.3g} gal", level=level_gal)
        chart.line(f, toki.noise_line_gal_s(f, level_gal), RED, name, dash="dash")
    top = max(float(before.amplitude_gal_s[at].max()), 1e-12) * 2
    chart.axes(
        LOG_FREQUENCY, Axis(msg("Fourier amplitude (gal·s)"), log=True, range=(top * 1e-5, top))
    )
    return chart.figure()


def response(
    periods_s: Floats, before: Floats, after: Floats, title: str, colour: str, record: Record
) -> go.Figure:
    chart = Chart()
    chart.line(periods_s, before, GREY, _RECORDED)
    chart.line(periods_s, after, colour, msg("Corrected"))
    band.shade(chart, record, periods_s)
    chart.axes(PERIOD, Axis(title, log=True))
    return chart.figure()


def gain(
    frequencies_hz: Floats, gains: Mapping[str, Floats], suggested: corners.Corners | None
) -> go.Figure:
    chart = Chart(2 if suggested else 1, height=400)
    for (name, values), colour in zip(gains.items(), (BLUE, GREY), strict=False):
        chart.line(frequencies_hz, values, colour, name, dash="dash" if colour == GREY else "solid")
    top = min(max(float(values.max()) for values in gains.values()), 8.0)
    chart.axes(LOG_FREQUENCY, Axis(msg("Gain"), range=(0, top * 1.08)))
    if suggested:
        f, least = suggested.frequencies_hz, corners.LEAST_RATIO
        chart.line(f, suggested.ratio, GREEN, msg("Signal over noise, worst component"), 1)
        chart.line(
            f[[0, -1]], [least] * 2, RED, msg("A ratio of {ratio:g}", ratio=least), 1, dash="dash"
        )
        chart.axes(LOG_FREQUENCY, Axis(msg("Signal over noise"), log=True), 1)
    return chart.figure()


def permanent(
    raw: Record, fixed: Component, found: PermanentDisplacement, colour: str
) -> go.Figure:
    chart, times = Chart(rows=2), raw.times_s
    time = Axis(TIME.title, range=(float(times[0]), float(times[-1])))
    start_s, end_s = (raw.offset_s + time_s for time_s in found.shaking_s)
    for panel, motion in enumerate(("vel", "disp")):
        series = fixed.series("disp" if panel else "vel", raw.dt_s)
        chart.waveform(
            times,
            series,
            colour,
            msg("With the zero line put right"),
            panel,
            **waveforms.SELECTABLE,
        )
        for time_s in found.removal.times_s[found.removal.times_s > 0]:
            chart.mark(raw.offset_s + float(time_s), panel, colour=RED)
        chart.axes(time, waveforms.motion_axis(motion), panel)
    if (found.removal.times_s > 0).any():
        chart.line([np.nan], [np.nan], RED, msg("Break time"), dash="dot", width=1.5)
    if found.removal.quiet_s:
        chart.line([times[0], start_s], [0, 0], faint(GREEN, 0.5), msg("Quiet start"), 1, width=6)
    if np.isfinite(found.cm):
        after_s = np.array([end_s, times[-1]])
        chart.band(after_s, found.low_cm, found.high_cm, VIOLET, msg("Range that fits"), 1)
        if not found.refusal:
            chart.line(
                after_s, [found.cm] * 2, VIOLET, msg("Permanent displacement"), 1, dash="dash"
            )
    return chart.figure(**waveforms.SELECT_TIME)


def calibration(
    found: toki.Calibration, periods_s: Floats, spectra_cm: Sequence[Floats], colour: str
) -> go.Figure:
    """`spectra_cm` are of the SMAC record, of it corrected, and of the JMA record."""
    chart = Chart(2, height=400)
    chart.line(found.tried_levels_gal, found.misfits_cm2, RED, msg("Misfit"), mode="lines+markers")
    chart.mark(found.level_gal)
    chart.axes(Axis(_LEVEL), Axis(msg("Misfit over 5 to 10 s (cm²)"), log=True))
    recorded, corrected, jma = spectra_cm
    chart.line(periods_s, recorded, GREY, msg("SMAC as recorded"), 1)
    chart.line(periods_s, corrected, colour, msg("SMAC at the calibrated level"), 1)
    chart.line(periods_s, jma, PINK, msg("JMA 1× record"), 1, dash="dash")
    chart.mark(5, 1, until=10)
    chart.axes(PERIOD, Axis(msg("Sd at 5 % (cm)"), log=True), 1)
    return chart.figure()


def predictors(
    points: Sequence[Point],
    labels: Sequence[str],
    correlations: Sequence[float | None],
    *,
    simulated: bool,
) -> go.Figure:
    chart = Chart(len(PREDICTORS), height=400, gap=0.025)
    levels = np.maximum([point.level_gal for point in points], LEAST_DRAWN_GAL)
    plausible = np.array([point.is_plausible for point in points])
    kinds = (
        (
            plausible,
            BLUE,
            msg("Simulated noise") if simulated else msg("Components kept"),
            "circle-open" if simulated else "circle",
        ),
        (~plausible, GREY, msg("Thrown out, as far off the record's own spectrum"), "x"),
    )
    for panel, (title, correlation) in enumerate(
        zip(PREDICTORS.values(), correlations, strict=True)
    ):
        values = np.array([point.predictors[panel] for point in points])
        for rows, colour, name, symbol in kinds:
            named = [labels[k] for k in np.flatnonzero(rows).tolist()]
            chart.points(
                values[rows], levels[rows], colour, name, panel, labels=named, symbol=symbol
            )
        level = Axis("" if panel else _LEVEL, log=True, extra=dict(showticklabels=not panel))
        heading = "" if correlation is None else msg("Correlation {r:.2f}", r=correlation)
        chart.axes(Axis(title, log=True), level, panel, heading)
    return chart.figure()


def known_answer(result: trial.Trial, outcomes: Mapping[str, trial.Outcome]) -> go.Figure:
    chart = Chart(3, 2, height=400, gap=0.06, stacked=False)
    truth = result.true_displacement_cm
    times = np.arange(truth.size, dtype=float) * result.dt_s
    for panel, (method, outcome) in enumerate(outcomes.items()):
        chart.waveform(
            times, truth, TRUTH, msg("Truth"), panel, points=400, width=3.5, opacity=0.55
        )
        chart.waveform(
            outcome.times_s,
            outcome.displacement_cm,
            COLOURS[method],
            panel=panel,
            points=400,
            width=1.5,
        )
        side = Axis() if panel % 3 else waveforms.motion_axis("disp", short=True)
        chart.axes(TIME if panel > 2 else Axis(), side, panel, SHORT_NAMES[method])
    return chart.figure()
