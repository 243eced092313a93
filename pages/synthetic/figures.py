"""Figures of the synthetic waves page."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from core.model.message import msg
from core.model.record import MOTIONS
from core.processing.series import Floats, energy_fraction, integrate
from core.synthesis.likeness import PERIODS_S, Character, MeanCurve
from core.synthesis.misfit import LEAST_RATIO, TOLERANCE
from core.synthesis.motion import InputMotion
from core.synthesis.spectrum import Excerpt, PhysicalSpectrum
from pages.ui.charts.chart import (
    BLUE,
    FREQUENCY,
    GREEN,
    GREY,
    NARROW_POINTS,
    ORANGE,
    PERIOD,
    RED,
    TIME,
    VIOLET,
    Axis,
    Chart,
)
from pages.ui.charts.waveforms import motion_axis

RECORDS, WAVES = ORANGE, BLUE
BEFORE, AFTER, TARGET = msg("Before fitting"), msg("After fitting"), msg("Target")
SA = Axis(msg("SA at 5 % (gal)"), log=True)
UNIT_PEAK_SA = Axis(msg("SA at 5 %, at unit peak"), log=True)
_DRAWN_SINGLY = 8
_SHOWN_WAVES = 3


def _heat_map(
    chart: Chart,
    spectrum: PhysicalSpectrum,
    highest_hz: float,
    panel: int,
    title: str,
    *,
    bar: bool = True,
) -> None:
    """The square root, so that weak parts show beside the peak."""
    times, frequencies = np.linspace(0, spectrum.times_s[-1], 80), np.linspace(0, highest_hz, 100)
    density = spectrum.at(times, frequencies)
    shares = np.sqrt(density / max(density.max(), 1e-300))
    chart.heat(
        times,
        frequencies,
        shares.T,
        msg("Strength, 1 at its peak"),
        panel,
        bar=bar,
        zmin=0,
        zmax=1,
        zsmooth="fast",
    )
    chart.axes(
        Axis(TIME.title, range=(0, times[-1])),
        Axis(FREQUENCY.title, range=(0, highest_hz)),
        panel,
        title,
    )


def overview(
    spectrum: PhysicalSpectrum, highest_hz: float, motions: Sequence[InputMotion]
) -> go.Figure:
    """The waves are drawn as velocity if they have a pulse, which acceleration would hide."""
    shown = [row for motion in motions for row in motion.acc_gal][:_SHOWN_WAVES]
    dt_s, has_pulse = motions[0].dt_s, motions[0].source.pulse is not None
    times_s = np.arange(shown[0].size, dtype=float) * dt_s
    chart = Chart((1, 1.15), len(shown), gap=0.15)
    chart.domains[0][1][0] = 0.0
    _heat_map(chart, spectrum, highest_hz, 0, msg("The records' mean physical spectrum"))
    for row, acc_gal in enumerate(shown):
        wave, unit = (integrate(acc_gal, dt_s), "cm/s") if has_pulse else (acc_gal, "gal")
        panel, title = 2 * row + 1, "" if row else msg("Synthetic waves drawn from it")
        chart.waveform(times_s, wave, WAVES, panel=panel, points=NARROW_POINTS)
        chart.axes(TIME, Axis(unit), panel, title)
    return chart.figure()


def _spread(
    chart: Chart, band: MeanCurve, colour: str, name: str, panel: int = 0, *, floor: float = 0.2
) -> None:
    low = np.maximum(band.mean - band.deviation, floor * band.mean)
    chart.band(band.x, low, band.mean + band.deviation, colour, panel=panel)
    chart.line(band.x, band.mean, colour, msg("{name}: mean ± s.d.", name=name), panel)


def compared(recorded: Character, synthetic: Character) -> go.Figure:
    chart = Chart(2, height=400)
    for name, colour, character in (
        (msg("Records"), RECORDS, recorded),
        (msg("Synthetic waves"), WAVES, synthetic),
    ):
        _spread(chart, character.spectra, colour, name)
        _spread(chart, character.energy, colour, name, 1, floor=0)
    chart.axes(PERIOD, UNIT_PEAK_SA)
    chart.axes(TIME, Axis(msg("Share of the energy arrived"), range=(0, 1.03)), 1)
    return chart.figure()


def side_by_side(
    spectra: Mapping[str, PhysicalSpectrum],
    highest_hz: float,
    responses: Mapping[str, tuple[Character, Character]],
) -> go.Figure:
    """A panel a spectrum, then one for the groups' `responses`: their records' and their waves'."""
    chart = Chart(len(spectra) + bool(responses), height=400, gap=0.07)
    for panel, (title, spectrum) in enumerate(spectra.items()):
        has_bar = not responses and panel == len(spectra) - 1
        _heat_map(chart, spectrum, highest_hz, panel, title, bar=has_bar)
    last = len(spectra)
    for (group, characters), colour in zip(responses.items(), (RED, VIOLET), strict=False):
        names = msg("{group}, records", group=group), msg("{group}, synthetic", group=group)
        for character, name, dash in zip(characters, names, ("solid", "dash"), strict=True):
            chart.line(PERIODS_S, character.spectra.mean, colour, name, last, dash=dash)
        chart.axes(PERIOD, UNIT_PEAK_SA, last)
    return chart.figure()


def one_record(part: Excerpt, spectrum: PhysicalSpectrum, highest_hz: float) -> go.Figure:
    chart = Chart(rows=2, height=400)
    chart.domains[0][1][0], chart.domains[1][1][1] = 0.72, 0.68
    chart.waveform(np.arange(part.acc_gal.size, dtype=float) * part.dt_s, part.acc_gal, RECORDS)
    chart.axes(TIME, Axis("gal"))
    _heat_map(chart, spectrum, highest_hz, 1, "")
    return chart.figure()


def _all_waves(
    chart: Chart, x: Floats, rows: Floats, colour: str, name: str, panel: int = 0
) -> None:
    """Each of a few, or the range of many with their mean."""
    if len(rows) > _DRAWN_SINGLY:
        chart.band(x, rows.min(axis=0), rows.max(axis=0), colour, msg("Range of the waves"), panel)
        rows, name = rows.mean(axis=0, keepdims=True), msg("{name}, mean", name=name)
    for row in rows:
        chart.line(x, row, colour, name, panel, width=1.3)


def unmatched(sa_gal: Floats) -> go.Figure:
    chart = Chart()
    _all_waves(chart, PERIODS_S, sa_gal, WAVES, msg("Waves"))
    chart.axes(PERIOD, SA)
    return chart.figure()


def matched(motions: Sequence[InputMotion], scaled_sa_gal: Floats) -> go.Figure:
    """`scaled_sa_gal` holds the spectra of those components that have no target spectrum."""
    misfits = [found for motion in motions for found in motion.fitted.misfits]
    chart, periods_s = Chart(2, height=400), misfits[0].periods_s
    recorded = (motion for motion in motions if motion.source.kind == "record")
    if before := [found.sa_gal for motion in recorded for found in motion.fitted.misfits_before]:
        _all_waves(chart, periods_s, np.array(before), GREY, BEFORE)
    _all_waves(chart, PERIODS_S, scaled_sa_gal, RECORDS, msg("Scaled to the PGV"))
    together = motions[0].is_paired and len(motions[0].fitted.misfits) == 1
    name = msg("Worst direction of each pair") if together else msg("Waves")
    _all_waves(chart, periods_s, np.array([fit.sa_gal for fit in misfits]), WAVES, name)
    for low_s, high_s in {fit.spared_s for fit in misfits if fit.spared_s}:
        chart.mark(max(low_s, periods_s[0]), 1, until=min(high_s, periods_s[-1]))
    chart.line(periods_s, misfits[0].target_gal, RED, TARGET, dash="dash")
    chart.axes(PERIOD, SA)
    ratios = np.array([fit.ratios for fit in misfits])
    chart.band(periods_s[[0, -1]], 1 - TOLERANCE, 1 + TOLERANCE, GREEN, "± 10 %", 1)
    chart.line(periods_s[[0, -1]], [LEAST_RATIO] * 2, RED, msg("Lower limit"), 1, dash="dot")
    _all_waves(chart, periods_s, ratios, WAVES, name, 1)
    limits = min(0.8, 0.95 * ratios.min()), max(1.2, 1.05 * ratios.max())
    chart.axes(PERIOD, Axis(msg("Ratio to the target"), range=limits), 1)
    return chart.figure()


class Stage(NamedTuple):
    """One component before or after it was fitted."""

    acc_gal: Floats
    sa_gal: Floats


def before_and_after(
    before: Stage | None, after: Stage, dt_s: float, periods_s: Floats, target_gal: Floats | None
) -> go.Figure:
    """Three motions and the Husid curve down the left, and the spectrum beside them."""
    times_s = np.arange(after.acc_gal.size, dtype=float) * dt_s
    chart = Chart((1.9, 1), 4, height=470)
    chart.domains[1][1][0] = 0.0
    for stage, colour, name in ((before, GREY, BEFORE), (after, WAVES, AFTER if before else "")):
        if stage is None:
            continue
        velocity = integrate(stage.acc_gal, dt_s)
        curves = stage.acc_gal, velocity, integrate(velocity, dt_s), energy_fraction(stage.acc_gal)
        for row, curve in enumerate(curves):
            chart.waveform(times_s, curve, colour, name, 2 * row, points=NARROW_POINTS)
        chart.line(periods_s, stage.sa_gal, colour, name, 1)
    if target_gal is not None:
        chart.line(periods_s, target_gal, RED, TARGET, 1, dash="dash")
    axes = [*(motion_axis(motion, short=True) for motion in MOTIONS), Axis(msg("Energy"))]
    for row, axis in enumerate(axes):
        chart.axes(TIME, axis, 2 * row)
    chart.axes(PERIOD, SA, 1)
    return chart.figure()
