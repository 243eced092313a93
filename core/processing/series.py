"""Evenly sampled series: checking, integrating and turning them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..model.message import msg

Floats: TypeAlias = NDArray[np.float64]

# Far beyond any instrument, and small enough that squares and sums never overflow.
LARGEST_SAMPLE = 1e30
_SERIES = msg("the series")


def as_series(values: ArrayLike, name: str = _SERIES) -> Floats:
    """A one-dimensional, finite float array of at least two samples."""
    try:
        series = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(msg("{name} is not numeric: {cause}", name=name, cause=error)) from error
    if series.ndim != 1 or series.size < 2:
        raise InputError(
            msg(
                "{name} must be one row of at least 2 samples, not shape {shape}",
                name=name,
                shape=series.shape,
            )
        )
    if not peak(series) < LARGEST_SAMPLE:
        index = int(np.argmin(np.abs(series) < LARGEST_SAMPLE))
        raise InputError(
            msg(
                "{name} holds {value} at sample {number}",
                name=name,
                value=series[index],
                number=index + 1,
            )
        )
    return series


def as_pair(first: ArrayLike, second: ArrayLike) -> Floats:
    """Two series as rows of one array, the shorter padded with zeros."""
    rows = (
        as_series(first, msg("the first component")),
        as_series(second, msg("the second component")),
    )
    length = max(row.size for row in rows)
    return np.stack([np.pad(row, (0, length - row.size)) for row in rows])


def check_step(dt_s: float) -> None:
    if not 1e-6 <= dt_s <= 10:
        raise InputError(
            msg("the time step must lie between 1 µs and 10 s, not {dt_s:g} s", dt_s=dt_s)
        )


def integrate(series: Floats, dt_s: float) -> Floats:
    """The trapezoidal integral along the last axis, from zero.

    >>> integrate(np.array([2.0, 2.0, 2.0]), 0.5).tolist()
    [0.0, 1.0, 2.0]
    """
    integral = np.zeros_like(series)
    np.cumsum((series[..., 1:] + series[..., :-1]) * (dt_s / 2), axis=-1, out=integral[..., 1:])
    return integral


def peak(series: Floats) -> float:
    return float(max(abs(series.max()), abs(series.min())))


def along(pair: Floats, angle_deg: float) -> Floats:
    """The motion in one direction, turned from the pair's first row towards its second."""
    angle = np.radians(angle_deg)
    return pair[0] * np.cos(angle) + pair[1] * np.sin(angle)


def energy_fraction(series: Floats) -> Floats:
    """The share of the sum of squares that has arrived by each sample (a Husid curve)."""
    energy = np.cumsum(series**2, axis=-1)
    return energy / np.maximum(energy[..., -1:], np.finfo(float).tiny)


def arrival_index(series: Floats, fraction: float) -> int:
    """The sample by which a share of the energy has arrived."""
    return int(np.argmax(energy_fraction(series) >= fraction))


def spread(samples: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each column; one row has no spread."""
    return samples.mean(axis=0), samples.std(axis=0, ddof=min(1, len(samples) - 1))


def ramp(count: int) -> Floats:
    """Half a cosine that rises from 0 towards 1."""
    return 0.5 - 0.5 * np.cos(np.pi * np.arange(count) / max(count, 1))


def taper(length: int, start: int, end: int) -> Floats:
    """Ones, with cosine ramps of so many samples at each end."""
    window = np.ones(length)
    window[:start] *= ramp(start)
    window[length - end :] *= ramp(end)[::-1]
    return window


def even_indices(count: int, most: int) -> NDArray[np.intp]:
    """At most `most` of so many indices, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def envelope_indices(series: Floats, points: int) -> NDArray[np.intp]:
    """At most about `points` samples that keep every local extreme visible when drawn."""
    if series.size <= points:
        return np.arange(series.size)
    width = -(-2 * series.size // points)
    bins = np.pad(series, (0, -series.size % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(bins)) * width
    kept = np.r_[0, starts + bins.argmin(axis=1), starts + bins.argmax(axis=1), series.size - 1]
    return np.unique(np.minimum(kept, series.size - 1))
