"""Figures of the synthetic waves page."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.synthesis.matching import TOLERANCE
from core.synthesis.spectrum import Excerpt, PhysicalSpectrum
from core.synthesis.suite import Band, Misfit
from core.synthesis.waves import Waves
from pages.common.chart import (
    BLUE,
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

RECORDS, WAVES = ORANGE, BLUE
UNIT_PEAK_SA = Axis("SA at 5 %, at unit peak", log=True)
_SHOWN_WAVES = 3


def _picture(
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
        "√(S / its peak)",
        panel,
        bar=bar,
        zmin=0,
        zmax=1,
        zsmooth="fast",
    )
    chart.axes(
        Axis(TIME.title, range=(0, times[-1])),
        Axis("Frequency (Hz)", range=(0, highest_hz)),
        panel,
        title,
    )


def overview(spectrum: PhysicalSpectrum, highest_hz: float, waves: Waves) -> go.Figure:
    shown = waves.acc_gal[:_SHOWN_WAVES]
    chart = Chart((1, 1.15), len(shown), gap=0.15)
    chart.domains[0][1][0] = 0.0
    _picture(chart, spectrum, highest_hz, 0, "Mean physical spectrum")
    for row, wave in enumerate(shown):
        chart.waveform(
            np.arange(wave.size, dtype=float) * waves.dt_s,
            wave,
            WAVES,
            panel=2 * row + 1,
            points=NARROW_POINTS,
        )
        chart.axes(
            TIME,
            Axis(f"Wave {row + 1} (gal)"),
            2 * row + 1,
            "" if row else "Synthetic waves drawn from it",
        )
    return chart.figure()


def _spread(
    chart: Chart, band: Band, colour: str, name: str, panel: int = 0, *, floor: float = 0.2
) -> None:
    low = np.maximum(band.mean - band.deviation, floor * band.mean)
    chart.band(band.x, low, band.mean + band.deviation, colour, panel=panel)
    chart.line(band.x, band.mean, colour, f"{name}: mean ± s.d.", panel)


def compared(spectra: tuple[Band, Band], energies: tuple[Band, Band]) -> go.Figure:
    chart = Chart(2, height=400)
    for name, colour, spectrum, energy in zip(
        ("Records", "Synthetic waves"), (RECORDS, WAVES), spectra, energies, strict=True
    ):
        _spread(chart, spectrum, colour, name)
        _spread(chart, energy, colour, name, 1, floor=0)
    chart.axes(PERIOD, UNIT_PEAK_SA)
    chart.axes(TIME, Axis("Share of the energy arrived", range=(0, 1.03)), 1)
    return chart.figure()


def side_by_side(
    spectra: Mapping[str, PhysicalSpectrum],
    highest_hz: float,
    responses: Mapping[str, tuple[Band, Band]] | None = None,
) -> go.Figure:
    chart = Chart(len(spectra) + bool(responses), height=400, gap=0.07)
    for panel, (title, spectrum) in enumerate(spectra.items()):
        _picture(
            chart,
            spectrum,
            highest_hz,
            panel,
            title,
            bar=not responses and panel == len(spectra) - 1,
        )
    for (name, (recorded, synthetic)), colour in zip(
        (responses or {}).items(), (RED, VIOLET), strict=False
    ):
        chart.line(recorded.x, recorded.mean, colour, f"{name}, records", len(spectra))
        chart.line(
            synthetic.x, synthetic.mean, colour, f"{name}, synthetic", len(spectra), dash="dash"
        )
        chart.axes(PERIOD, UNIT_PEAK_SA, len(spectra))
    return chart.figure()


def one_record(part: Excerpt, spectrum: PhysicalSpectrum, highest_hz: float) -> go.Figure:
    chart = Chart(rows=2, height=380)
    chart.domains[0][1][0], chart.domains[1][1][1] = 0.72, 0.68
    chart.waveform(np.arange(part.acc_gal.size, dtype=float) * part.dt_s, part.acc_gal, RECORDS)
    chart.axes(TIME, Axis("gal"))
    _picture(chart, spectrum, highest_hz, 1, "")
    return chart.figure()


def matched(misfit: Misfit, name: str) -> go.Figure:
    chart, periods = Chart(2, height=380), misfit.periods_s
    chart.band(periods, misfit.sa_gal.min(axis=0), misfit.sa_gal.max(axis=0), WAVES, "All waves")
    chart.line(periods, misfit.sa_gal.mean(axis=0), WAVES, "Their mean")
    chart.line(periods, misfit.target_gal, RED, name, dash="dash")
    chart.axes(PERIOD, Axis("SA at 5 % (gal)", log=True))
    errors = 100 * misfit.errors
    chart.band(periods, errors.min(axis=0), errors.max(axis=0), WAVES, "All waves", 1)
    chart.line(periods, errors.mean(axis=0), WAVES, "Their mean", 1)
    for sign in (-100, 100):
        chart.line(periods[[0, -1]], [sign * TOLERANCE] * 2, GREY, "± 10 %", 1, dash="dot")
    chart.axes(PERIOD, Axis("Misfit (%)"), 1)
    return chart.figure()
