"""The size of a shape, and points spread evenly over it."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, index_range
from .shape import Shape
from .vectors import NEXT, chunks, cross, dot, length, squared_sides


def spread_over(shape: Shape, count: int) -> Floats:
    """The same points every time, even by area, or by length where there is none.

    A cloud gives all of its points.
    """
    if shape.is_cloud:
        return shape.points
    areas, lengths = _sizes(shape)
    has_area = areas.sum() > 1e-12 * (lengths**2).sum()
    total = np.cumsum(areas if has_area else lengths if lengths.any() else lengths + 1, dtype=float)
    random = np.random.default_rng(0)
    strata = (index_range(count) + random.random(count)) * (total[-1] / count)
    corners = shape.corners(np.searchsorted(total[:-1], strata, side="right"))
    if not has_area:
        longest = squared_sides(corners).argmax(axis=0)
        start, end = (corners[:, (longest + k) % 3, index_range(count)] for k in (0, 1))
        return start + random.random(count) * (end - start)
    return (corners * random.dirichlet((1, 1, 1), count).T).sum(axis=1)


def area_of(shape: Shape) -> float:
    return 0.0 if shape.is_cloud else float(_sizes(shape)[0].sum()) / 2


def volume_of(shape: Shape) -> float | None:
    """None unless every side is met by one that runs the other way."""
    if shape.is_cloud:
        return None
    # Two hashes of each position. Opposite sides cancel in this sum, and others all but never.
    first, second = np.zeros((2, shape.points.shape[1]), np.uint64)
    for bits in (np.round(shape.points * 2.0**40) + 0.0).view(np.uint64):
        first, second = _stirred(first + bits), _stirred(_stirred(second + bits))
    volume, balance = 0.0, 0
    for part in chunks(shape.face_count):
        tails = shape.triangles[:, part]
        heads = tails[NEXT]
        balance += int((first[tails] * second[heads] - first[heads] * second[tails]).sum())
        a, b, c = shape.points.take(tails, axis=1).swapaxes(0, 1)
        volume += float(dot(a, cross(b, c)).sum()) / 6
    return None if balance % 2**64 else abs(volume)


def _stirred(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    bits = (bits ^ (bits >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return bits ^ (bits >> np.uint64(29))


def _sizes(shape: Shape) -> Floats:
    """Twice the area of each face, and its longest side."""
    sizes = np.empty((2, shape.face_count))
    for part in chunks(shape.face_count):
        corners = shape.points.take(shape.triangles[:, part], axis=1)
        sizes[0, part] = length(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        sizes[1, part] = np.sqrt(squared_sides(corners).max(axis=0))
    return sizes
