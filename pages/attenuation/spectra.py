"""The laws' response spectra, and Kawashima's β and composed ratios at one period."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.attenuation import amplification, selection
from core.attenuation.amplification import Ratio
from core.attenuation.law import Law, sentences
from core.attenuation.points import Points
from core.attenuation.selection import MeanSpectrum
from core.errors import InputError
from core.measures import direction
from core.measures.direction import DirectionalRatios
from core.model.measure import sa
from core.model.message import joined, msg
from core.provenance import with_facts
from pages.attenuation import figures, words
from pages.attenuation.curves import AXES
from pages.attenuation.sidebar import AttenuationView
from pages.server import measured
from pages.server.cache import cached
from pages.ui import show
from pages.ui.charts.chart import Axis


def spectrum(chosen: AttenuationView) -> None:
    at, laws = chosen.at, [law for law in chosen.laws if law.periods_s]
    if not laws:
        raise InputError(msg("Choose a law that gives a spectrum."))
    curves = {law: law.spectrum(at) for law in laws}
    peaks = {law: (line.median.max(), line.x[line.median.argmax()]) for law, line in curves.items()}
    show.numbers(
        *(
            (law.name, show.significant(gal, "gal"), msg("peak, at {period:g} s", period=period_s))
            for law, (gal, period_s) in list(peaks.items())[:4]
        )
    )
    show.sentence(
        msg(
            "The median response spectra, at 5 % damping, for M {magnitude:g} at {km:g} km.",
            magnitude=at.magnitude,
            km=at.distance_km,
        )
    )
    warnings = [
        *(msg("{law} gives no spectrum.", law=law.name) for law in chosen.laws if law not in laws),
        *sentences((law, law.extrapolation(at)) for law in laws),
    ]
    mean, said = _mean_spectrum(chosen, laws)
    show.caveat(*warnings, *(chosen.data.notes if chosen.data and mean else ()))
    show.chart(figures.spectra(curves, mean), "spectrum")
    notes = [*words.of_laws(laws, at), said]
    show.small_print(words.LEGEND, *notes)

    def columns() -> dict[str, Any]:
        observed = dict(zip(mean.periods_s, mean.sa_gal, strict=True)) if mean else {}
        periods_s = sorted({*observed, *(period_s for law in laws for period_s in law.periods_s)})
        found: dict[str, Any] = {"period_s": periods_s}
        for law in laws:
            found[f"sa_{law.slug}_gal"] = [
                float(law.median(m, at)) if law.gives(m) else None for m in map(sa, periods_s)
            ]
        found["sa_observed_mean_gal"] = [observed.get(period_s) for period_s in periods_s]
        return with_facts(found, words.settings(at, [*warnings, *notes]))

    show.download_table(msg("Download the spectra"), "scenario-spectrum", columns)


def _mean_spectrum(chosen: AttenuationView, laws: Sequence[Law]) -> tuple[MeanSpectrum | None, str]:
    """That of the data near the scenario, and what it is."""
    if chosen.data is None:
        return None, chosen.trouble
    depth_km = chosen.conditions.depth_km
    by_period = cached(selection.sa_points, chosen.data, laws[0].component, depth_km)
    mean = selection.mean_spectrum(by_period, chosen.at)
    if mean is None:
        return None, msg(
            "The data have no spectrum within 0.5 of this magnitude and a factor of 2 of this "
            "distance."
        )
    said = msg(
        "The points are the geometric mean of the data within 0.5 of this magnitude and a factor "
        "of 2 of this distance."
    )
    return mean, joined([said, words.drawn(by_period[0], laws), chosen.data.remark], " ")


def _of_records(chosen: AttenuationView, which: Ratio) -> Points:
    found = measured.each(direction.corrected_ratios, chosen.records, chosen.in_band)
    by_record = {
        record.id: ratios
        for record, ratios in zip(chosen.records, found, strict=True)
        if isinstance(ratios, DirectionalRatios)
    }
    return amplification.of_records(chosen.needed_data(), by_record, which, chosen.measure.period_s)


def _basis(chosen: AttenuationView, points: Points) -> list[str]:
    banded = (
        msg("Then Kawashima's band, 1/3 to 12 Hz.") if chosen.records and chosen.in_band else ""
    )
    return [words.drawn(points), points.basis, banded]


def _download(chosen: AttenuationView, points: Points, name: str) -> None:
    notes = " ".join(filter(None, [*points.notes, *_basis(chosen, points)]))
    columns = {
        "station": points.names,
        "event": points.events,
        "magnitude": points.magnitude,
        "distance_km": points.distance_km,
        "distance_kind": points.distance_given,
        "period_s": [chosen.measure.period_s] * len(points),
        name: points.value,
        "simulated": points.simulated,
        "record": points.records,
        "notes": [notes] * len(points),
    }
    show.download_table(msg("Download the points"), name.replace("_", "-"), lambda: columns)


def _observed_beta(chosen: AttenuationView) -> Points:
    if chosen.records:
        return _of_records(chosen, "beta_composed")
    return cached(amplification.of_table, chosen.needed_data(), chosen.measure.period_s)


def beta(chosen: AttenuationView) -> None:
    """Kawashima's fig. 16."""
    period_s, points, trouble = chosen.measure.period_s, None, chosen.trouble
    try:
        points = _observed_beta(chosen) if chosen.data is not None else None
    except InputError as error:
        trouble = str(error)
    curves = {
        float(m): amplification.of_law(period_s, m, AXES["distance_km"]) for m in selection.CLASSES
    }
    if points:
        show.numbers(
            (
                msg("Median amplification"),
                f"{np.median(points.value):.2f}",
                msg("β at {period:g} s", period=period_s),
            ),
            *_trends(points),
        )
    show.sentence(
        msg(
            "How many times the ground's peak acceleration a structure of period {period:g} s "
            "feels, at 5 % damping.",
            period=period_s,
        )
    )
    show.caveat(trouble, *(points.notes if points else ()))
    axis = Axis(msg("Amplification β at {period:g} s", period=period_s), log=True)
    show.chart(figures.by_class(axis, "epicentral", curves, points), "beta")
    said: list[str] = [
        msg(
            "The curves are Kawashima's composed SA over the composed PGA, dotted where "
            "extrapolated."
        )
    ]
    if points is not None:
        said.append(
            msg("A record's β is the largest over all directions.")
            if chosen.records
            else msg("A row's β is its SA over its PGA.")
        )
        said += _basis(chosen, points)
    show.small_print(*said)
    if points:
        _download(chosen, points, "beta_composed" if chosen.records else "beta")


def _trends(points: Points) -> list[tuple[str, str, str]]:
    trends = {
        msg("Trend with distance"): amplification.trend(points, np.log(points.distance_km)),
        msg("Trend with magnitude"): amplification.trend(points, points.magnitude),
    }
    return [
        (label, "–" if r is None else f"{r:+.2f}", msg("correlation"))
        for label, r in trends.items()
    ]


def ratios(chosen: AttenuationView) -> None:
    """Kawashima's figs. 12 and 14."""
    if not chosen.records:
        raise InputError(
            chosen.trouble
            or msg("These ratios need waveforms: choose the library's records as the data.")
        )
    period_s, points = chosen.measure.period_s, _of_records(chosen, chosen.ratio)
    if not points:
        raise InputError(points.basis)
    printed = direction.PAPER_STATISTICS[chosen.ratio].mean
    largest = int(points.value.argmax())
    show.numbers(
        (
            msg("Mean ratio"),
            f"{points.value.mean():.2f}",
            msg("Kawashima, 0.1 to 3 s: {mean:g}", mean=printed),
        ),
        (msg("Largest ratio"), f"{points.value[largest]:.2f}", points.names[largest]),
        *_trends(points),
    )
    show.sentence(
        msg(
            "The worst direction over the larger recorded component, at {period:g} s. Kawashima "
            "found no trend with magnitude or distance.",
            period=period_s,
        )
    )
    show.chart(figures.ratios(points, chosen.ratio, printed), "ratios")
    why = msg("One recorded component serves at every period, so a ratio can exceed √2.")
    show.small_print(why, *_basis(chosen, points))
    _download(chosen, points, chosen.ratio)
