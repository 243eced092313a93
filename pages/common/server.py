"""What the whole server shares: the demo records, the team's folder and the memory limit."""

import os
import threading
from functools import cache
from pathlib import Path

from core.demo import bundled, catalogue, smac
from core.model.record import Record
from core.project.library import Library
from core.project.team import TeamFolder

if "YURE_MEMORY_GB" in os.environ:
    Library.server_bytes = float(os.environ["YURE_MEMORY_GB"]) * 1e9

TEAM = TeamFolder(Path(os.environ["YURE_DATA"])) if os.environ.get("YURE_DATA") else None
_building = threading.Lock()


def demo_records() -> dict[str, Record]:
    """Built once, even if the first visitor asks while the warm-up is at it."""
    with _building:
        return _demo_records()


@cache
def _demo_records() -> dict[str, Record]:
    real = bundled.real_records()
    # The pages open on this one: raw, real, and with a clear worst direction.
    first = real["ridgecrest-tow2"]
    records = (first, *real.values(), smac.smac_record(), *catalogue.simulated_records())
    return {record.id: record for record in records}


def watch_team() -> None:
    if TEAM:
        TEAM.refresh()
