"""Figures of the correction page."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.correction import PRESETS, corners, toki, trial
from core.processing.series import Floats
from pages.common.chart import (
    BLUE,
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
)

LOG_FREQUENCY = Axis("Frequency (Hz)", log=True)
METHOD = {
    "as-recorded": VIOLET,
    "band-pass": BLUE,
    "smac-band": ORANGE,
    "smac-long-period": PINK,
    "zero-line": GREEN,
}
SHORT_NAMES = PRESETS | {
    "smac-band": "Kawashima's band",
    "smac-long-period": "Toki",
    "zero-line": "Zero line",
}


def _log_spaced(frequencies_hz: Floats, points: int = 1500) -> np.typing.NDArray[np.intp]:
    first = max(int(np.searchsorted(frequencies_hz, 0.01)), 1)
    last = frequencies_hz.size - 1
    return np.unique(np.geomspace(min(first, last), last, points).round().astype(np.intp))


def fourier(
    before: toki.NoiseSpectrum, after: toki.NoiseSpectrum, level_gal: float, colour: str
) -> go.Figure:
    chart = Chart()
    at, after_at = _log_spaced(before.frequencies_hz), _log_spaced(after.frequencies_hz, 400)
    f = before.frequencies_hz[at]
    chart.line(f, before.amplitude_gal_s[at], GREY, "As recorded", width=0.7, opacity=0.6)
    chart.line(f, before.smoothed_gal_s[at], GREY, "As recorded, smoothed", width=2.5)
    chart.line(
        after.frequencies_hz[after_at],
        after.smoothed_gal_s[after_at],
        colour,
        "Corrected, smoothed",
    )
    chart.line(
        f, toki.noise_line_gal_s(f, level_gal), RED, f"a/ω for a = {level_gal:.3g} gal", dash="dash"
    )
    top = max(float(before.amplitude_gal_s[at].max()), 1e-12) * 2
    chart.axes(LOG_FREQUENCY, Axis("Fourier amplitude (gal·s)", log=True, range=(top * 1e-5, top)))
    return chart.figure()


def response(
    periods_s: Floats,
    before: Floats,
    after: Floats,
    title: str,
    colour: str,
    usable_s: tuple[float, float | None],
) -> go.Figure:
    chart = Chart()
    chart.line(periods_s, before, GREY, "As recorded")
    chart.line(periods_s, after, colour, "Corrected")
    for start, end in ((periods_s[0], usable_s[0]), (usable_s[1] or np.inf, periods_s[-1])):
        if start < end:
            chart.mark(start, until=end)
    chart.axes(PERIOD, Axis(title, log=True))
    return chart.figure()


def gain(
    frequencies_hz: Floats, gains: Mapping[str, Floats], suggested: corners.Corners | None
) -> go.Figure:
    chart = Chart(2 if suggested else 1, height=380)
    for (name, values), colour in zip(gains.items(), (BLUE, GREY), strict=False):
        chart.line(frequencies_hz, values, colour, name, dash="dash" if colour == GREY else "solid")
    top = min(max(float(values.max()) for values in gains.values()), 8.0)
    chart.axes(LOG_FREQUENCY, Axis("Gain", range=(0, top * 1.08)))
    if suggested:
        f = suggested.frequencies_hz
        chart.line(f, suggested.ratio, GREEN, "Signal over noise, worst component", 1)
        chart.line(
            f[[0, -1]],
            [corners.LEAST_RATIO] * 2,
            RED,
            f"A ratio of {corners.LEAST_RATIO:g}",
            1,
            dash="dash",
        )
        chart.axes(LOG_FREQUENCY, Axis("Signal over noise", log=True), 1)
    return chart.figure()


def calibration(found: toki.Calibration, colour: str) -> go.Figure:
    chart = Chart(2, height=340)
    chart.line(found.tried_levels_gal, found.misfits_cm2, RED, "Misfit", mode="lines+markers")
    chart.mark(found.level_gal)
    chart.axes(Axis("Noise level a (gal)"), Axis("Misfit over 5 to 10 s (cm²)", log=True))
    chart.line(found.periods_s, found.sd_uncorrected_cm, GREY, "SMAC as recorded", 1)
    chart.line(found.periods_s, found.sd_corrected_cm, colour, "SMAC at the calibrated level", 1)
    chart.line(found.periods_s, found.sd_jma_cm, PINK, "JMA 1×", 1, dash="dash")
    chart.mark(5, 1, until=10)
    chart.axes(PERIOD, Axis("Sd at 5 % (cm)", log=True), 1)
    return chart.figure()


def known_answer(result: trial.Trial) -> go.Figure:
    chart = Chart(3, 2, height=390, gap=0.06, stacked=False)
    times = np.arange(result.true_displacement_cm.size, dtype=float) * result.dt_s
    for panel, (method, outcome) in enumerate(result.outcomes.items()):
        chart.waveform(
            times,
            result.true_displacement_cm,
            TRUTH,
            "Truth",
            panel,
            points=600,
            width=3.5,
            opacity=0.55,
        )
        chart.waveform(
            times, outcome.displacement_cm, METHOD[method], panel=panel, points=600, width=1.5
        )
        chart.axes(
            TIME if panel > 2 else Axis(),
            Axis("" if panel % 3 else "Disp. (cm)"),
            panel,
            SHORT_NAMES[method],
        )
    errors = [round(outcome.sd_error_ln, 3) for outcome in result.outcomes.values()]
    names = [SHORT_NAMES[method] for method in result.outcomes]
    bars = dict(
        type="bar",
        orientation="h",
        x=errors,
        y=names,
        marker=dict(color=list(METHOD.values())),
        text=[f"{name} {error:.2f}" for name, error in zip(names, errors, strict=True)],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    chart.add(bars, 5)
    chart.axes(
        Axis("Mean |ln ratio|", range=(0, max(*errors, 0.01) * 2)),
        Axis(extra=dict(showticklabels=False, showgrid=False, autorange="reversed")),
        5,
        "Error of Sd over 5 to 10 s",
    )
    return chart.figure()
