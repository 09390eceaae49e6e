"""Sums of squared distances to planes, after Garland and Heckbert.

A quadric is ten rows: xx, xy, xz, yy, yz, zz of its matrix; its x, y and z terms; and its constant.
"""

import numpy as np

from ...arrays import Floats, Indices
from ...distance.vectors import cross, dot

_ROWS, _COLUMNS = [0, 0, 0, 1, 1, 2, 0, 1, 2, 3], [0, 1, 2, 1, 2, 2, 3, 3, 3, 3]
_MATRIX = [[0, 1, 2], [1, 3, 4], [2, 4, 5]]


def of_planes(normals: Floats, offsets: Floats) -> Floats:
    """Each plane has the points p with normal . p + offset = 0."""
    planes = np.vstack([normals, offsets])
    return planes[_ROWS] * planes[_COLUMNS]


def summed_by(groups: Indices, quadrics: Floats, count: int) -> Floats:
    return np.array([np.bincount(groups, row, count) for row in quadrics])


def values_at(quadrics: Floats, points: Floats) -> Floats:
    return dot(points, _slopes(quadrics, points) + quadrics[6:9]) + quadrics[9]


def least_near(quadrics: Floats, points: Floats, stiffness: float = 1e-3) -> Floats:
    """Where each is least, but not far from its point along a direction in which it is level."""
    rows = quadrics[_MATRIX]
    pull = stiffness * (rows[0, 0] + rows[1, 1] + rows[2, 2]) + 1e-60
    for axis in range(3):
        rows[axis, axis] += pull
    inverse = np.array([cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])])
    return points - np.einsum("ijn,jn->in", inverse, _slopes(quadrics, points)) / dot(
        rows[0], inverse[0]
    )


def _slopes(quadrics: Floats, points: Floats) -> Floats:
    xx, xy, xz, yy, yz, zz = quadrics[:6]
    x, y, z = points
    return (
        np.array([xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y + zz * z])
        + quadrics[6:9]
    )
