"""The views of one record's response spectra in every direction."""

import numpy as np
import streamlit as st

from core.io.formats import exported
from core.measures import axes, direction
from core.measures.direction import (
    AREA_PERIODS_S,
    PLOT_PERIODS_S,
    RATIO_PERIODS_S,
    DirectionalSpectra,
)
from core.model.message import joined, msg
from core.model.record import Record
from pages.direction import figures
from pages.direction.figures import WORST
from pages.direction.pair import Heading, Pair, choose_axis, ratio_numbers
from pages.server.cache import cached
from pages.ui import band, controls, show, spectral


def _chosen(
    record: Record, quantity: str | None = None
) -> tuple[spectral.SpectrumKind, DirectionalSpectra]:
    with st.sidebar, st.container(gap="xsmall"):
        kind = spectral.choose("dir", quantity)
    return kind, cached(direction.directional_spectra, record, PLOT_PERIODS_S, *kind)


def _strongest(record: Record, spectra: DirectionalSpectra) -> int:
    """The row of the usable period at which the worst direction peaks."""
    return int(np.where(record.is_usable(spectra.periods_s), spectra.rotd100, 0).argmax())


def _at_the_peak(record: Record, kind: spectral.SpectrumKind, spectra: DirectionalSpectra) -> str:
    """Show the headline numbers of the spectrum's peak, and give its sentence."""
    row = _strongest(record, spectra)
    values, period = spectra.values[row], show.significant(spectra.periods_s[row], "s", 2)
    worst, least = (axes.bearing(record, int(at)) for at in (values.argmax(), values.argmin()))
    recorded = values[direction.recorded_angles_deg(record)].max()
    show.numbers(
        (msg("Period of the peak"), period, ""),
        (WORST, show.significant(values.max(), kind.unit), worst),
        (msg("Larger recorded component"), show.significant(recorded, kind.unit), ""),
        (msg("Weakest direction"), show.significant(values.min(), kind.unit), least),
    )
    return msg(
        "{name} peaks at {period}, where the worst direction, {bearing}, is {percent:.0f} % "
        "stronger than the larger recorded component.",
        name=kind.name,
        period=period,
        bearing=worst,
        percent=100 * (values.max() / max(recorded, 1e-300) - 1),
    )


def _download(pair: Pair, kind: spectral.SpectrumKind, spectra: DirectionalSpectra) -> None:
    record = pair.record
    h1, h2 = spectra.values[:, direction.recorded_angles_deg(record)].T
    parts = {
        "h1": h1,
        "h2": h2,
        "rotd0": spectra.values.min(axis=1),
        "rotd50": spectra.rotd50,
        "rotd100": spectra.rotd100,
    }
    columns = {
        "period_s": spectra.periods_s,
        **{kind.column(part): values for part, values in parts.items()},
        "worst_azimuth_deg": axes.azimuths_deg(record, spectra.worst_angles_deg),
        "worst_angle_from_h1_deg": spectra.worst_angles_deg,
        "usable": record.is_usable(spectra.periods_s),
    }
    pair.download(
        msg("Download the spectra"),
        "spectra",
        columns,
        damping=kind.damping,
        interpolation=kind.interpolation,
    )


def envelope(pair: Pair) -> None:
    record = pair.record
    kind, spectra = _chosen(record)
    beta = cached(
        direction.directional_spectra, record, PLOT_PERIODS_S, *kind._replace(quantity="sa")
    )
    figure = figures.envelopes(record, spectra, kind.title, beta)
    pair.draw(figure, "envelope", _at_the_peak(record, kind, spectra), caption=band.SHADED)
    _download(pair, kind, spectra)


def heat(pair: Pair) -> None:
    record = pair.record
    kind, spectra = _chosen(record)
    caption = msg("Only the usable periods, {periods}, are drawn.", periods=band.words(record))
    figure = figures.heat_map(record, spectra, kind.name)
    pair.draw(figure, "heat", _at_the_peak(record, kind, spectra), caption=caption)
    _download(pair, kind, spectra)


def rotd(pair: Pair) -> None:
    record = pair.record
    kind, spectra = _chosen(record, "psa")
    row = _strongest(record, spectra)
    worst, median = spectra.rotd100[row], spectra.rotd50[row]
    period = show.significant(spectra.periods_s[row], "s", 2)
    show.numbers(
        (msg("Period of the peak"), period, ""),
        (msg("Worst direction (RotD100)"), show.significant(worst, kind.unit), ""),
        (msg("Median direction (RotD50)"), show.significant(median, kind.unit), ""),
    )
    sentence = msg(
        "At {period} the worst direction is {percent:.0f} % stronger than the median one.",
        period=period,
        percent=100 * (worst / max(median, 1e-300) - 1),
    )
    caption = joined(
        [
            band.SHADED,
            msg(
                "RotD100/RotD50 compares with the median direction, so it is not Kawashima's r_SA."
            ),
        ],
        " ",
    )
    pair.draw(figures.rotd(record, spectra), "rotd", sentence, caption=caption)
    _download(pair, kind, spectra)


def ratios(pair: Pair) -> None:
    record = pair.record
    found = cached(direction.record_ratios, record, RATIO_PERIODS_S)
    # At the periods over which many records are averaged too.
    averaged = np.isin(RATIO_PERIODS_S, AREA_PERIODS_S)
    ratio_numbers({"r_sa": found.r_sa[averaged].mean(), "r_beta": found.r_beta[averaged].mean()})
    top = int(found.r_sa.argmax())
    sentence = msg(
        "Over the one component with the larger spectrum overall, the worst direction gains most "
        "at {period}: {percent:.0f} %.",
        period=show.significant(RATIO_PERIODS_S[top], "s", 2),
        percent=100 * (found.r_sa[top] - 1),
    )
    usable = record.is_usable(RATIO_PERIODS_S)
    caveat = msg(
        "The means run over 0.1 to 3 s, but the usable periods are {periods}.",
        periods=band.words(record),
    )
    pair.draw(
        figures.spectral_ratios([found], record), "ratios", sentence, "" if usable.all() else caveat
    )
    columns = {
        "period_s": found.periods_s,
        "r_sa": found.r_sa,
        "r_beta": found.r_beta,
        "usable": usable,
    }
    pair.download(msg("Download the ratios"), "ratios", columns, damping=0.05)


def axis(pair: Pair) -> None:
    record = pair.record
    with st.sidebar, st.container(gap="xsmall"):
        heading = choose_axis(record)
        period_s = controls.number(
            "dir.period", msg("The structure's period (s)"), 0.5, 0.02, 10, 0.1
        )
    kind, spectra = _chosen(record)
    angle_deg = round(heading.angle_deg) % 180
    at_period = cached(direction.directional_spectra, record, [period_s], *kind)
    (values,), (ratio,) = at_period.values, at_period.worst_over(angle_deg)
    angles = angle_deg, (angle_deg + 90) % 180, int(values.argmax())
    show.numbers(
        *(
            (name, show.significant(values[angle], kind.unit), axes.bearing(record, angle))
            for name, angle in zip((*heading.names(), WORST), angles, strict=True)
        )
    )
    words = {"period": period_s, "name": kind.name, "bearing": axes.bearing(record, angles[2])}
    sentence = msg(
        "At {period:g} s, {name} in the worst direction, {bearing}, is {percent:,.0f} % stronger "
        "than along the axis.",
        percent=100 * (ratio - 1),
        **words,
    )
    if ratio > direction.LARGEST_RATIO - 1:
        sentence = msg(
            "At {period:g} s, {name} is all but zero along the axis, and largest along {bearing}.",
            **words,
        )
    caveat = msg(
        "{period:g} s lies outside this record's usable periods ({periods}), so these values are "
        "not sound.",
        period=period_s,
        periods=band.words(record),
    )
    figure = figures.axis_spectra(record, spectra, angle_deg, heading.names(), kind.title, period_s)
    pair.draw(
        figure,
        "axis-spectra",
        sentence,
        "" if record.is_usable(period_s) else caveat,
        band.SHADED,
    )
    _rotated_downloads(record, heading)


def _rotated_downloads(record: Record, heading: Heading) -> None:
    def rotated() -> Record:
        return axes.rotated(record, heading.azimuth_deg, heading.frame)

    name = axes.rotated_id(record, heading.azimuth_deg, heading.frame)
    with st.container(horizontal=True):
        show.download(
            msg("Rotated pair as CSV"), f"{name}.csv", lambda: exported.record_csv(rotated())
        )
        show.download(msg("As AT2 files"), f"{name}-at2.zip", lambda: exported.at2_zip([rotated()]))
