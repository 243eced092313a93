"""Where a horizontal pair points: bearings, what is assumed of them, and turning it to an axis."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..model.message import SEMICOLON, Message, joined, msg
from ..model.record import MOTIONS, Component, Record
from ..processing import quality
from ..processing.series import Floats, along
from .direction import zero_azimuth_deg

_SQUARE_WITHIN_DEG = 1.0
FAULT_AXES = {"normal": msg("Fault-normal"), "parallel": msg("Fault-parallel")}
_FIRST_IS = {
    "normal": msg("the first is fault-normal"),
    "parallel": msg("the first is fault-parallel"),
}


def azimuths_deg(record: Record, angles_deg: Floats) -> Floats:
    """The azimuths of angles clockwise from h1; NaN where the orientation is unknown."""
    return (angles_deg + (zero_azimuth_deg(record) if record.is_oriented else np.nan)) % 180


def is_skewed(record: Record) -> bool:
    return abs(record.spread_deg % 180 - 90) > _SQUARE_WITHIN_DEG


def cautions(record: Record) -> list[Message]:
    """What had to be assumed of a corrected pair, and what makes its ratios doubtful."""
    found = []
    if is_skewed(record):
        found.append(
            msg(
                "The horizontals {h1} and {h2} are not at right angles. They were resolved from "
                "their azimuths, so the ratios can exceed √2 and are not comparable with "
                "Kawashima's.",
                h1=record.label("h1"),
                h2=record.label("h2"),
            )
        )
    elif not record.is_oriented:
        found.append(
            msg(
                "The orientation is unknown, so directions count from H1 towards H2, which is "
                "taken to be at right angles to it."
            )
        )
    elif record.components["h2"].azimuth_deg is None:
        found.append(
            msg(
                "H2's azimuth is unknown and is taken to be 90° clockwise from the first. If it "
                "lies the other way, every bearing is mirrored."
            )
        )
    if quality.drifts(record, ("h1", "h2")):
        found.append(
            msg(
                "The displacement drifts, so correct this record before using its velocity or "
                "displacement."
            )
        )
    return found


def bearing(record: Record, angle_deg: float) -> Message:
    """Words for the line that lies an angle clockwise from h1."""
    if not record.is_oriented:
        return msg("{angle}° from H1", angle=round(angle_deg) % 180)
    return msg("N{azimuth}°E", azimuth=round(zero_azimuth_deg(record) + angle_deg) % 180)


def fault_axes_deg(record: Record) -> dict[str, int]:
    """The azimuths "normal" and "parallel" to the fault, where it and the orientation are known."""
    if record.event.fault is None or not record.is_oriented:
        return {}
    strike_deg = round(record.event.fault.strike_deg)
    return {"normal": (strike_deg + 90) % 180, "parallel": strike_deg % 180}


def off_normal_deg(record: Record, angle_deg: float) -> float | None:
    """How far a line at an angle from h1 lies from the fault's normal, if that is known."""
    if not (fault_axes := fault_axes_deg(record)):
        return None
    return abs((zero_azimuth_deg(record) + angle_deg - fault_axes["normal"] + 90) % 180 - 90)


def in_fault_axes(record: Record, first: str = "normal") -> Record:
    """A corrected record with h1 along the "normal" or the "parallel" of its fault."""
    if record.event.fault is None:
        raise InputError(msg("Its earthquake has no fault yet, so it has no fault axes."))
    if not record.is_oriented:
        raise InputError(msg("Its orientation is unknown, so it cannot be turned to the fault."))
    return rotated(record, fault_axes_deg(record)[first], first)


def rotated_id(record: Record, azimuth_deg: float, fault_axis: str = "") -> str:
    """A name for a rotated record's files that says where it points."""
    axis = f"-fault-{fault_axis}" if fault_axis in FAULT_AXES else ""
    return f"{record.id}{axis}-{azimuth_deg:g}deg{'' if record.is_oriented else '-from-h1'}"


def rotated(record: Record, azimuth_deg: float, fault_axis: str = "") -> Record:
    """The record with h1 along an axis and h2 across it. `fault_axis` names a fault's axis."""
    pairs = [record.horizontal_pair(motion) for motion in MOTIONS]
    published = any(part.published is not None for part in record.components.values())

    def component(azimuth: float) -> Component:
        motions = np.array([along(pair, azimuth - zero_azimuth_deg(record)) for pair in pairs])
        return Component(
            motions[0], azimuth if record.is_oriented else None, motions[1:] if published else None
        )

    step = msg("Rotated to {angle:g}° from H1, and across that", angle=azimuth_deg)
    if record.is_oriented:
        step = msg("Rotated to {angle:g}° from north, and across that", angle=azimuth_deg)
    return replace(
        record,
        id=rotated_id(record, azimuth_deg, fault_axis),
        h1=component(azimuth_deg),
        h2=component((azimuth_deg + 90) % 360),
        history=(*record.history, joined([step, _FIRST_IS.get(fault_axis, "")], SEMICOLON)),
        notes=(*record.notes, *cautions(record)),
    )
