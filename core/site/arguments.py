"""The tables and faults that public calls are given."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..errors import InputError
from ..io.faults import read_fault
from ..io.source import Source
from ..model.event import Event
from ..model.fault import Fault
from ..model.message import msg
from ..project.identity import stray_fault_note

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "pd.DataFrame | str | os.PathLike[str]"
FaultLike: TypeAlias = Fault | str | os.PathLike[str] | None


def with_fault(event: Event, fault: FaultLike) -> Event:
    """The event with its fault, whose file fills the event's blanks. Another's is refused."""
    if fault is None:
        return event
    fault = fault if isinstance(fault, Fault) else read_fault(_source(fault))
    fault = fault.nearest_reading(event.epicentre)
    if doubt := stray_fault_note(fault, event):
        raise InputError(doubt)
    return replace(event, fault=fault).filled_from([Event.of_fault(fault)])


def _source(path: str | os.PathLike[str]) -> Source:
    try:
        return Source(Path(path).name, Path(path).read_bytes())
    except OSError as error:
        raise InputError(msg("{file}: {cause}", file=path, cause=error.strerror)) from error
