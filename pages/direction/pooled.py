"""The ratios of many records, beside Kawashima's."""

from typing import Any

import streamlit as st

from core.errors import InputError
from core.measures import axes, direction
from core.measures.direction import DirectionalRatios
from core.model.message import joined, msg, plural
from core.model.record import Record
from pages.direction import figures, pooled_figures
from pages.direction.figures import RATIO_NAMES
from pages.direction.pair import kawashimas_words
from pages.pickers import library
from pages.server import measured
from pages.ui import controls, show

_VIEWS = {
    "histograms": msg("Histograms"),
    "period": msg("Mean and spread by period"),
    "source": msg("Against magnitude and distance"),
}


def view(members: list[Record], in_band: bool) -> None:
    results = list(
        zip(members, measured.each(direction.corrected_ratios, members, in_band), strict=True)
    )
    used = [record for record, found in results if isinstance(found, DirectionalRatios)]
    ratios = [found for _, found in results if isinstance(found, DirectionalRatios)]
    refused = {record: str(found) for record, found in results if isinstance(found, InputError)}
    if used:
        _headline(ratios)
        show.caveat(*_doubts(used, ratios))
        _chart(used, ratios)
        show.caption(
            joined(
                [library.describe_set(used), msg("Then Kawashima's band.") if in_band else ""], " "
            )
        )
        corrections = [library.correction_words(record) for record in used]
        show.download_table(
            msg("Download each record's ratios"),
            "ratios",
            lambda: _columns(used, ratios, corrections, in_band),
        )
    if refused:
        show.table(
            {
                msg("Left out"): [record.title for record in refused],
                msg("Why"): list(refused.values()),
            },
            "left-out",
        )


def _headline(ratios: list[DirectionalRatios]) -> None:
    found = {
        name: direction.statistic(direction.ratio_samples(ratios, name)) for name in RATIO_NAMES
    }

    def worded(name: str) -> str:
        mean, deviation = found[name]
        return f"{mean:.2f} ± {deviation:.2f}" if len(ratios) > 1 else f"{mean:.3f}"

    show.numbers(*((label, worded(name), "") for name, label in RATIO_NAMES.items()))
    show.sentence(
        plural(
            "In this {count} record, the worst direction adds {percent:.0f} % to the peak "
            "acceleration. Kawashima found {theirs:.0f} %.",
            "Over these {count:,} records, the worst direction adds {percent:.0f} % to the peak "
            "acceleration on average. Kawashima found {theirs:.0f} %.",
            len(ratios),
            percent=100 * (found["r_a"].mean - 1),
            theirs=100 * (direction.PAPER_STATISTICS["r_a"].mean - 1),
        )
    )


def _doubts(used: list[Record], ratios: list[DirectionalRatios]) -> list[str]:
    found: list[str] = []
    if made := sum(record.origin != "recorded" for record in used):
        found.append(
            plural("{count} of them is simulated.", "{count:,} of them are simulated.", made)
        )
    if skewed := [record.title for record in used if axes.is_skewed(record)]:
        found.append(
            msg(
                "Horizontals that are not at right angles alter the ratios of {names}.",
                names=show.names(skewed, 3),
            )
        )
    if narrow := [
        record.title
        for record, found in zip(used, ratios, strict=True)
        if not found.is_usable.all()
    ]:
        found.append(
            msg(
                "Part of 0.1 to 3 s is outside the usable periods of {names}.",
                names=show.names(narrow, 3),
            )
        )
    return found


def _chart(used: list[Record], ratios: list[DirectionalRatios]) -> None:
    sidebar = st.sidebar.container(gap="xsmall")
    with sidebar:
        shown = controls.choice("dir.view", msg("Show"), _VIEWS)
    if shown == "source":
        with sidebar:
            name = controls.choice("dir.ratio", msg("Ratio"), RATIO_NAMES)
        _against_source(used, ratios, name)
        return
    draw = pooled_figures.histograms if shown == "histograms" else figures.spectral_ratios
    show.chart(draw(ratios), "pooled")
    listed = joined(
        msg("{name} {value}", name=label, value=kawashimas_words(name))
        for name, label in RATIO_NAMES.items()
    )
    show.caption(
        msg(
            "Kawashima's 103 records: {listed}. Their largest r_SA at any period was "
            "{r_sa:g}, and r_β {r_beta:g}.",
            listed=listed,
            **direction.PAPER_LARGEST,
        )
    )


def _against_source(used: list[Record], ratios: list[DirectionalRatios], name: str) -> None:
    show.chart(pooled_figures.against_source(used, ratios, name), "pooled")
    words = [msg("Kawashima found no trend with magnitude or distance.")]
    if unplaced := sum(
        not ((record.event.magnitude or 0) > 0 and record.epicentral_km) for record in used
    ):
        words.append(
            plural(
                "{count} record lacks a magnitude or a distance, and is not drawn against it.",
                "{count:,} records lack a magnitude or a distance, and are not drawn against it.",
                unplaced,
            )
        )
    show.caption(joined(words, " "))


def _columns(
    used: list[Record], ratios: list[DirectionalRatios], corrections: list[str], in_band: bool
) -> dict[str, Any]:
    return {
        "record": [record.id for record in used],
        **{name: direction.ratio_samples(ratios, name).mean(axis=1) for name in RATIO_NAMES},
        "station": [record.station.code or record.station.name or record.name for record in used],
        "event": [record.event.label for record in used],
        "magnitude": [record.event.magnitude for record in used],
        "magnitude_scale": [record.event.magnitude_scale for record in used],
        "epicentral_km": [record.epicentral_km for record in used],
        "placement": [record.station.placement for record in used],
        "origin": [record.origin for record in used],
        "correction": corrections,
        "kawashima_band": [in_band] * len(used),
        "at_right_angles": [not axes.is_skewed(record) for record in used],
        "usable_0.1_to_3s": [bool(of_record.is_usable.all()) for of_record in ratios],
    }
