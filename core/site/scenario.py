"""An earthquake that has not happened: a magnitude on a fault."""

from dataclasses import replace

import numpy as np

from ..geo import geodesy
from ..model.event import Event
from ..model.fault import Fault, Rectangle
from ..model.message import msg

_USUAL_DEPTH_RANGE_KM, _LONGEST_KM = 15.0, 500.0


def usual_length_km(magnitude: float) -> float:
    """Matsuda's (1975) log L = 0.6 M − 2.9, for inland faults.

    >>> usual_length_km(7.0)
    20.0
    """
    return float(np.clip(round(10 ** (0.6 * magnitude - 2.9)), 1, _LONGEST_KM))


def usual_width_km(length_km: float, dip_deg: float) -> float:
    """Square, until it reaches through the crust's brittle 15 km."""
    return float(min(length_km, round(_USUAL_DEPTH_RANGE_KM / np.sin(np.radians(dip_deg)))))


def centred(rectangle: Rectangle) -> Fault:
    """The rectangle moved back along its strike, so that its corner's place is mid-way along."""
    corner = rectangle.corner_latitude_deg, rectangle.corner_longitude_deg
    north, east = geodesy.destination(*corner, rectangle.strike_deg + 180, rectangle.length_km / 2)
    # A geodesic's azimuth changes along it.
    strike_deg = geodesy.distance_azimuth(north, east, *corner)[1].item()
    place = dict(corner_latitude_deg=north.item(), corner_longitude_deg=east.item())
    return Fault.of([replace(rectangle, **place, strike_deg=strike_deg)])


def on_fault(mw: float, fault: Fault) -> Event:
    """A scenario's event. It has no epicentre, and its depth is that of the fault's middle."""
    name, depth_km = msg("Scenario of Mw {mw:g}", mw=mw), float(fault.corners[..., 2].mean())
    return Event(name, mw, depth_km=round(depth_km, 1), magnitude_scale="Mw", fault=fault)
