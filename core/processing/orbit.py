"""The peak of a two-dimensional motion in every direction, found from its convex hull."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .series import Floats

ANGLES_DEG = np.arange(180)
_DIRECTIONS = np.stack([np.cos(np.radians(ANGLES_DEG)), np.sin(np.radians(ANGLES_DEG))], axis=1)
_SIDE_DEG = 15
_HALF_SIDE = np.radians(8)  # rounded up, since a best angle may lie between whole degrees
_POLYGON_DIRECTIONS = _DIRECTIONS[::_SIDE_DEG]
# With fewer points than this, projecting them all is quicker than sieving them.
_FEW = 150
_MANY = 20_000
_CHUNK = 4096


def directional_peaks(orbit: Floats) -> Floats:
    """max |x cos θ + y sin θ| for θ = 0° to 179°, exactly, from rows x and y.

    >>> directional_peaks(np.array([[3.0, 0.0], [0.0, -4.0]]))[[0, 90]].round(9).tolist()
    [3.0, 4.0]
    """
    points = _hull_candidates(orbit) if orbit.shape[1] > _FEW else orbit
    peaks = np.zeros(len(ANGLES_DEG))
    for start in range(0, points.shape[1], _CHUNK):
        projected = points[:, start : start + _CHUNK].T @ _DIRECTIONS.T
        np.maximum(peaks, np.abs(projected, out=projected).max(axis=0), out=peaks)
    return peaks


def largest_weighted_peak(orbits: Sequence[Floats], weights: Floats) -> float:
    """The largest, over 0° to 179°, of the weighted sum of several orbits' peaks. It is exact.

    The sum is the width of a convex figure, so δ away from its largest it is at least cos δ of
    that. Only the angles around the best of every fifteenth can therefore win.
    """
    points = np.concatenate(orbits, axis=1)
    counts = np.array([orbit.shape[1] for orbit in orbits])
    coarse = _peaks_of_each(points, counts, _POLYGON_DIRECTIONS)
    sums = coarse @ weights
    near = np.flatnonzero(sums >= sums.max() * np.cos(_HALF_SIDE) * (1 - 1e-9))
    # Turning by δ lowers a peak by less than δ times the orbit's radius.
    floors = coarse[near].min(axis=0) - _HALF_SIDE * coarse.max(axis=0) / np.cos(_HALF_SIDE)
    kept = points[0] ** 2 + points[1] ** 2 >= np.repeat(np.maximum(floors, 0) ** 2, counts)
    counts = np.add.reduceat(kept, counts.cumsum() - counts, dtype=np.intp)
    points = points.compress(kept, axis=1)
    around = np.arange(_SIDE_DEG) - _SIDE_DEG // 2
    return max(
        float((_peaks_of_each(points, counts, _DIRECTIONS[angle + around]) @ weights).max())
        for angle in near * _SIDE_DEG
    )


def thinned(orbit: Floats) -> Floats:
    """An orbit with the same 180 peaks, small enough to be kept beside many others."""
    if orbit.shape[1] <= _MANY:
        return orbit
    kept, peaks = np.zeros((2, len(ANGLES_DEG))), np.zeros(len(ANGLES_DEG))
    for start in range(0, orbit.shape[1], _MANY):
        points = orbit[:, start : start + _MANY]
        points = points.compress((points**2).sum(axis=0) > peaks.min() ** 2 * (1 + 1e-13), axis=1)
        if points.shape[1] > _FEW:
            points = _hull_candidates(points)
        points = np.hstack([kept, points])
        reach = np.abs(_DIRECTIONS @ points)
        kept, peaks = points[:, reach.argmax(axis=1)], reach.max(axis=1)
    return kept


def _peaks_of_each(points: Floats, counts: NDArray[np.intp], directions: Floats) -> Floats:
    """By direction and orbit, the peaks of orbits that follow one another in `points`."""
    starts = counts.cumsum() - counts
    return np.array(
        [np.maximum.reduceat(np.abs(direction @ points), starts) for direction in directions]
    )


def peak_floor(orbits: Floats) -> Floats:
    """For each orbit in (orbits, 2, samples), a value that no direction's peak falls below.

    It is the radius of the circle inside the parallelogram ±p1, ±p2.
    """
    rows = np.arange(len(orbits))
    x, y = orbits[:, 0], orbits[:, 1]
    p1 = orbits[rows, :, (x * x + y * y).argmax(axis=1)]
    area = np.abs(p1[:, :1] * y - p1[:, 1:] * x)
    p2 = orbits[rows, :, area.argmax(axis=1)]
    longest_side = np.maximum(np.hypot(*(p1 + p2).T), np.hypot(*(p1 - p2).T))
    return area.max(axis=1) / np.maximum(longest_side, np.finfo(float).tiny)


def _hull_candidates(orbit: Floats) -> Floats:
    """Drop the samples inside the parallelogram ±p1, ±p2, and then inside a 24-gon.

    p1 is the farthest sample and p2 the farthest from its line. In their axes even a strongly
    polarised orbit is round, so the 24-gon hugs it.
    """
    x, y = orbit
    p1 = orbit[:, (x * x + y * y).argmax()]
    off_line = np.array([-p1[1], p1[0]]) @ orbit
    farthest = np.abs(off_line).argmax()
    p2, area = orbit[:, farthest], off_line[farthest]
    corners = np.array([p1, p2]).T
    if abs(area) <= 1e-12 * (p1 @ p1):
        return corners
    on_line = np.array([p2[1], -p2[0]]) @ orbit
    outside = np.flatnonzero(np.abs(on_line) + np.abs(off_line) > abs(area))
    if outside.size > _FEW:
        outside = outside[_outside_polygon(np.array([on_line[outside], off_line[outside]]))]
    return np.concatenate([corners, orbit[:, outside]], axis=1)


def _outside_polygon(points: Floats) -> NDArray[np.bool_]:
    """Which points are corners of, or lie outside, the 24-gon of extremes."""
    reach = _POLYGON_DIRECTIONS @ points
    extreme = np.abs(reach).argmax(axis=1)
    corners = points[:, extreme] * np.sign(reach[np.arange(len(extreme)), extreme])
    sides = np.concatenate([corners[:, 1:], -corners[:, :1]], axis=1) - corners
    normals = np.array([sides[1], -sides[0]])
    offsets = (normals * corners).sum(axis=0)
    keep = (np.abs(normals.T @ points) > offsets[:, None]).any(axis=0)
    keep[extreme] = True
    return keep
