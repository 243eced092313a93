"""A SMAC record with known noise, and the JMA 1× record beside it, both made from El Centro."""

from functools import cache

import numpy as np

from ..correction import toki, trial
from ..model.event import Event
from ..model.message import msg
from ..model.record import Component, Record, Slot
from ..processing.series import Floats, peak
from .bundled import real_records

RECORD_ID = "sim-smac"
_PEAK_GAL = 150.0
# When each component's zero line shifts in s, and by how many gal.
SHIFTS: dict[Slot, tuple[float, float]] = {"h1": (4.6, 3.0), "h2": (11.5, -2.5), "ud": (3.4, 1.5)}


def true_ground_gal(slot: Slot) -> Floats:
    source = real_records()["el-centro"]
    return source.series(slot) * _PEAK_GAL / peak(source.series("h1"))


@cache
def smac_record() -> Record:
    source = real_records()["el-centro"]
    components = []
    history = [
        msg(
            "Simulated: El Centro scaled to {peak_gal:g} gal, as a SMAC-B2 would write it",
            peak_gal=_PEAK_GAL,
        )
    ]
    for slot, (time_s, height_gal) in SHIFTS.items():
        written = trial.through_smac(true_ground_gal(slot), source.dt_s)
        noise = np.where(source.times_s >= time_s, height_gal, 0.0)
        components.append(Component(written + noise, source.components[slot].azimuth_deg))
        history.append(
            msg(
                "{component}: zero line shifted by {height_gal:+g} gal at {time_s:g} s",
                component=source.label(slot),
                height_gal=height_gal,
                time_s=time_s,
            )
        )
    h1, h2, ud = components
    return Record(
        RECORD_ID,
        msg("SMAC with known noise"),
        source.dt_s,
        h1,
        h2,
        ud,
        event=Event(msg("made from El Centro")),
        origin="simulated",
        history=tuple(history),
    )


def has_known_truth(record: Record, slot: Slot) -> bool:
    """Whether this is a component of `smac_record`, and has not been rescaled."""
    known = smac_record()
    same = record.id == RECORD_ID and record.dt_s == known.dt_s
    return same and np.array_equal(record.series(slot), known.series(slot))


def jma_displacement_cm(slot: Slot) -> Floats:
    return trial.through_jma(true_ground_gal(slot), smac_record().dt_s, toki.jma_period_s(slot))
