"""Everything that the page compares, as one table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.measures import comparison
from core.measures.comparison import FREQUENCIES_HZ, PERIODS_S, Clock
from core.model.message import msg
from core.model.record import MOTIONS
from core.processing.series import even_indices
from pages.compare import motions, spectra
from pages.compare.chosen import Members
from pages.compare.spectra import Overlays
from pages.server.cache import cached
from pages.ui import show
from pages.ui.charts.chart import MOTION

# Past this many samples in all, the file would be too large for a spreadsheet.
_MOST_SAMPLES, _HUSID_POINTS = 500_000, 2000
_TOO_LONG = "The waveforms are too long for this file: export each on the Correction page."


def offer(members: Members, overlays: Overlays) -> None:
    settings = members, overlays, motions.chosen_clock(members), motions.chosen_bandwidth_hz()
    show.download_table(
        msg("Download all the curves"), f"comparison-{members.part}", lambda: columns(*settings)
    )


def _about(members: Members, overlays: Overlays, clock: Clock, bandwidth_hz: float) -> list[str]:
    records = zip(members.records, members.corrections, strict=True)
    return [
        f"component: {members.part}",
        f"damping of the records' spectra: {100 * overlays.damping:g} %",
        f"Parzen bandwidth of the Fourier spectra: {bandwidth_hz:g} Hz",
        f"time_s: {motions.time_title(clock)}",
        *(f"{record.id}: {record.title}; correction: {words}" for record, words in records),
        *(
            " ".join([f"{overlay.name}: 5 % SA.", *overlay.notes, *overlay.warnings])
            for overlay in overlays.targets
        ),
        *members.warnings,
    ]


def columns(
    members: Members, overlays: Overlays, clock: Clock, bandwidth_hz: float
) -> dict[str, Sequence[Any]]:
    """Blocks side by side: by period, by frequency, and each record by time. `about` explains."""
    found: dict[str, Any] = {"about": _about(members, overlays, clock, bandwidth_hz)}
    keys, part = [record.id for record in members.records], members.part
    found["period_s"] = PERIODS_S
    for quantity, (_, unit) in spectra.QUANTITIES.items():
        heading = f"{quantity}_{unit.replace('/', '_')}"
        values = spectra.responses(members, overlays.damping, quantity)
        found |= {f"{heading} {key}": curve for key, curve in zip(keys, values, strict=True)}
    found |= {f"sa_gal {overlay.name}": overlay.at(PERIODS_S) for overlay in overlays.targets}
    found |= {f"usable {record.id}": record.is_usable(PERIODS_S) for record in members.records}
    found["frequency_hz"] = FREQUENCIES_HZ
    for record in members.records:
        found[f"fourier_gal_s {record.id}"] = cached(
            comparison.fourier_gal_s, record, part, bandwidth_hz
        )
    is_whole = sum(record.samples for record in members.records) <= _MOST_SAMPLES
    if not is_whole:
        found["about"].append(_TOO_LONG)
    for record, times_s in zip(members.records, motions.times_s(members, clock), strict=True):
        kept = even_indices(record.samples, record.samples if is_whole else _HUSID_POINTS)
        found[f"time_s {record.id}"] = times_s[kept].round(6)
        found[f"husid {record.id}"] = comparison.husid(record, part).shares[kept]
        for motion in MOTIONS if is_whole else ():
            wave = comparison.waveform(record, part, motion)
            unit = MOTION[motion][1].replace("/", "_")
            found[f"{motion}_{unit} {record.id} {wave.direction}".strip()] = wave.values
    rows = max(map(len, found.values()))
    return {
        name: [*np.asarray(column).tolist(), *[None] * (rows - len(column))]
        for name, column in found.items()
    }
