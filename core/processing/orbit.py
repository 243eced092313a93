"""The peak of a two-dimensional motion in every direction, found from its convex hull."""

import numpy as np

from .series import Floats

ANGLES_DEG = np.arange(180)
_DIRECTIONS = np.stack([np.cos(np.radians(ANGLES_DEG)), np.sin(np.radians(ANGLES_DEG))], axis=1)
_POLYGON_DIRECTIONS = _DIRECTIONS[::15]
# With fewer points than this, projecting them all is quicker than sieving them.
_FEW = 150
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


def _outside_polygon(points: Floats) -> np.typing.NDArray[np.bool_]:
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
