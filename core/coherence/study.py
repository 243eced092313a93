"""From an array's records to its coherence: every pair, each depth, and all the events."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..frames import as_table
from ..model.making import as_records
from ..model.message import joined, msg
from ..model.record import Record
from ..processing.arguments import check_choice, check_number
from . import windows
from .analysis import Analysis, Settings, Summary, analyse, summarise
from .array import COMPONENTS, ArrayEvent, build_event
from .estimate import PAPER_BANDWIDTH_HZ
from .layout import layout_by_headings, own_layout
from .model import ESTIMATORS
from .recordings import match_events

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class ArrayCoherence:
    """One component's analysis in each event. `warnings` say what was assumed or left out."""

    events: tuple[Analysis, ...]
    warnings: tuple[str, ...] = ()

    def pairs(self, low_hz: float = 2, high_hz: float = 3, event: int = 0) -> dict[str, list[Any]]:
        """One event's pairs as columns, with each pair's mean coherence over a band."""
        planes = self.events[event].planes.values()
        return {
            "pair": [name for plane in planes for name in plane.pair_names],
            "depth_m": [plane.depth_m for plane in planes for _ in plane.pair_names],
            "separation_m": [metres for plane in planes for metres in plane.distances_m.tolist()],
            "mean_coherence": [
                mean for plane in planes for mean in plane.mean_over(low_hz, high_hz).tolist()
            ],
        }

    def summary(self, estimator: str = "corrected") -> Summary:
        """The fits over all the events, by "corrected" or by Nakamura's "envelope"."""
        check_choice("estimator", estimator, ESTIMATORS)
        return summarise(self.events, estimator)


def array_coherence(
    records: Sequence[Record] | ArrayEvent,
    layout: "pd.DataFrame | Path | str | None" = None,
    *,
    component: str = "radial",
    start_s: float | None = None,
    duration_s: float | None = None,
    bandwidth_hz: float = PAPER_BANDWIDTH_HZ,
    align: bool = True,
) -> ArrayCoherence:
    """Nakamura and Yamazaki's analysis of an array's records. Any unit will do.

    Args:
        records: The sensors' records. Those that overlap in time make one event.
        layout: A table of each sensor's name, its x (east) and y in m or its latitude and
            longitude, and its depth. By default the records' own positions are used.
        component: "radial", "transverse" or "vertical". Where the source is unknown, the first two
            are north and east.
        start_s, duration_s: The window, from when all the sensors were running. By default it is
            the strongest 10 s, or 7.5 s of P waves for the vertical.
        bandwidth_hz: Of the Parzen window that smooths the spectra.
        align: Whether a pair's clear delay is taken out first.

    Returns:
        `.pairs(low_hz, high_hz)`, columns that `pandas.DataFrame` takes; `.summary()`, whose
        `.uniformity` is α₀ by depth; `.events`, each with `.planes` by depth; and `.warnings`.

    >>> from ..demo.array import simulate_event
    >>> list(array_coherence(simulate_event(0)).summary().uniformity)
    [1.0, 10.0, 20.0]
    """
    check_choice("component", component, COMPONENTS)
    check_number("bandwidth_hz", bandwidth_hz, 0.01, 10)
    for name, seconds in (("start_s", start_s), ("duration_s", duration_s)):
        check_number(name, seconds or 0, -1e6, 1e6)
    warnings: list[str] = []
    if isinstance(records, ArrayEvent):
        events = [records]
    else:
        events, warnings = _events(as_records(records), layout)
    analyses, refusals = [], []
    for event in events:
        try:
            if component not in event.motions:
                raise InputError(msg("It lacks this component."))
            window = windows.chosen(event, component, start_s, duration_s)
            analyses.append(analyse(event, component, window, Settings(bandwidth_hz, align)))
        except InputError as error:
            refusals.append(error)
            warnings.append(msg("{name} is left out. {reason}", name=event.name, reason=error))
        else:
            if notes := joined([*analyses[-1].notes, *event.notes], " "):
                warnings.append(msg("In {event}: {notes}", event=event.name, notes=notes))
    if not analyses:
        raise refusals[0]
    return ArrayCoherence(tuple(analyses), tuple(warnings))


def _events(records: Sequence[Record], table: Any) -> tuple[list[ArrayEvent], list[str]]:
    layout = own_layout(records) if table is None else layout_by_headings(as_table(table))
    if not layout.sensors:
        raise InputError(msg("the records carry no positions, so give a layout"))
    events, notes = [], list(layout.notes)
    for recording in match_events(records, layout):
        events.append(build_event([(sensor, records[k]) for sensor, k in recording.members]))
        notes += recording.notes
    return events, notes
