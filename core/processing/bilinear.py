"""Bilinear oscillators on moving ground, stepped by central differences.

The restoring force over the mass is ω²(αu + (1 − α)z), where α is the hardening ratio and z follows
the displacement u but never passes the yield displacement. The ground is linear between samples.
One oscillator is quickest in plain Python, and many are quickest side by side in arrays.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .series import Floats

_STEPS_A_CYCLE = 40
_STEPS_A_BLOCK = 64
_MOST_FREE_CYCLES = 50


def substeps(dt_s: float, periods_s: Any) -> Any:
    """Into how many steps each of the ground's is cut."""
    return np.ceil(_STEPS_A_CYCLE * dt_s / periods_s - 1e-9).astype(int)


class _Weights(NamedTuple):
    """One step's change of u is carried·(the last change) − of_u·u − of_z·z − of_ground·a."""

    carried: Any
    of_u: Any
    of_z: Any
    of_ground: Any


def _weights(step_s: Any, periods_s: Any, hardening: float, damping: float) -> _Weights:
    omega = 2 * np.pi / periods_s
    # With this in place of ω·step, central differences keep the elastic period exactly.
    turn = 2 * np.sin(omega * step_s / 2)
    inertia = 1 + damping * turn
    spring = turn**2 / inertia
    return _Weights(
        2 / inertia - 1, hardening * spring, (1 - hardening) * spring, spring / omega**2
    )


def history(
    acc_gal: Floats, dt_s: float, period_s: float, yield_cm: float, hardening: float, damping: float
) -> tuple[Floats, Floats, float]:
    """One oscillator's u and z at every substep, and the u at which it comes to rest afterwards."""
    cuts = int(substeps(dt_s, period_s))
    carried, of_u, of_z, of_ground = map(float, _weights(dt_s / cuts, period_s, hardening, damping))
    places = np.arange((acc_gal.size - 1) * cuts) / cuts
    pushes = (-of_ground * np.interp(places, np.arange(acc_gal.size), acc_gal)).tolist()
    u, z, change = 0.0, 0.0, -pushes[0] / 2
    us, zs = [u], [z]
    steps = len(pushes)
    for _ in range(1 + _MOST_FREE_CYCLES):
        slip = u - z
        for push in pushes:
            change = carried * change - of_u * u - of_z * z + push
            u += change
            z += change
            if z > yield_cm:
                z = yield_cm
            elif z < -yield_cm:
                z = -yield_cm
            us.append(u)
            zs.append(z)
        # After the record it swings freely, until a whole cycle passes without yielding.
        if len(us) > steps + 1 and abs(u - z - slip) < 1e-6 * yield_cm:
            break
        pushes = [0.0] * math.ceil(period_s * cuts / dt_s)
    return np.array(us[: steps + 1]), np.array(zs[: steps + 1]), (1 - hardening) * (u - z)


def corners(u: Floats, z: Floats, yield_cm: float) -> tuple[Floats, Floats]:
    """Of a history, the ends, the extremes, and the points at which yielding starts or stops."""
    turns = np.flatnonzero(np.diff(np.trunc(z / yield_cm)))
    steps = np.unique([0, u[:-1].argmin(), u[:-1].argmax(), u.size - 2, *turns])
    # Each of these steps begins along an elastic line, on which u − z stays the same.
    ends = np.column_stack([z[steps], z[steps + 1]]).ravel()
    return (u - z)[steps].repeat(2) + ends, ends


def peaks_cm(
    ground_gal: Callable[[Floats], Floats],
    samples: int,
    dt_s: float,
    periods_s: Floats,
    yields_cm: Floats,
    hardening: float,
    damping: float,
) -> Floats:
    """The peak u of many oscillators: `yields_cm` has a row for each of the rising `periods_s`.

    `ground_gal` gives the acceleration at fractional sample numbers, with a row for each of the
    first so many periods. Each row takes steps of its own length, so the last rows finish first.
    """
    cuts = substeps(dt_s, periods_s)[:, None]
    weights = _weights(dt_s / cuts, periods_s[:, None], hardening, damping)
    steps, peaks = (samples - 1) * cuts, np.zeros(yields_cm.shape)
    # Whole arrays, since NumPy is slower where it has to broadcast.
    constants = np.array(np.broadcast_arrays(*weights[:3], yields_cm, -yields_cm))
    state = np.zeros((4, *yields_cm.shape))
    state[0] = weights.of_ground * ground_gal(np.zeros(cuts.shape)) / 2
    for first in range(0, steps.max(), _STEPS_A_BLOCK):
        rows, numbers = np.count_nonzero(steps > first), first + np.arange(_STEPS_A_BLOCK)
        pushes = -weights.of_ground[:rows] * ground_gal(numbers / cuts[:rows])
        block = np.repeat(pushes.T, yields_cm.shape[1], axis=1)
        _step(block, *constants[:, :rows].reshape(5, -1), *state[:, :rows].reshape(4, -1))
        reached = np.abs(block, out=block).reshape(_STEPS_A_BLOCK, rows, -1)
        reached[(numbers >= steps[:rows]).T] = 0  # past the record's end
        np.maximum(peaks[:rows], reached.max(axis=0), out=peaks[:rows])
    return peaks


def _step(block: Floats, *arrays: Floats) -> None:
    """Advance the state in place. Each row of `block` holds a push, and is left holding u."""
    carried, of_u, of_z, upper, lower, change, first_u, z, spare = arrays
    u, hardens = first_u, of_u.any()
    for row in block:
        change *= carried
        change += row
        change -= np.multiply(of_z, z, spare)
        if hardens:
            change -= np.multiply(of_u, u, spare)
        u = np.add(u, change, row)
        z += change
        np.minimum(z, upper, out=z)
        np.maximum(z, lower, out=z)
    first_u[:] = u
