"""Vector algebra on arrays whose first axis is x, y, z: each row is then one fast NumPy loop."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Kind, as_indices, index_range

# Keeps 0 / 0 at 0 without changing any other quotient.
TINY = 1e-300
# No computed distance between points with coordinates below 1 is off by more than this.
ROUNDING = 2.0**-46
# Indexing corners with this gives each corner's successor.
NEXT = [1, 2, 0]

_IN_TURN = as_indices([[0, 1, 2], [1, 2, 0], [2, 0, 1]])


def dot(u: Floats, v: Floats) -> Floats:
    return np.einsum("i...,i...->...", u, v)


def length(u: Floats) -> Floats:
    return np.sqrt(dot(u, u))


def cross(u: Floats, v: Floats) -> Floats:
    return np.array(
        [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
    )


def clamp(t: Floats) -> Floats:
    """`t` limited to [0, 1], in place."""
    return np.minimum(np.maximum(t, 0.0, out=t), 1.0, out=t)


def area_normals(corners: Floats) -> Floats:
    """Of (xyz, corner, n) triangles: twice as long as their areas."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def squared_sides(corners: Floats) -> Floats:
    """For (xyz, corner, n) triangles, the squared length from each corner to the next."""
    sides = corners[:, NEXT] - corners
    return dot(sides, sides)


def largest_of_three(rows: Floats) -> Indices:
    """Like `argmax(axis=0)`, which is slow across rows."""
    return np.where(rows[2] > np.maximum(rows[0], rows[1]), 2, as_indices(rows[1] > rows[0]))


def turned(by_corner: NDArray[Kind], first: Indices) -> NDArray[Kind]:
    """Each column of a (corner, n) array, rotated to begin at its row `first`."""
    count = len(first)
    return by_corner.take((_IN_TURN * count).take(first, axis=1) + index_range(count))


def rough_argsort(values: Floats) -> Indices:
    """Along the last axis. Long rows are rounded to 16 bits, which sort in a fifth of the time."""
    if values.shape[-1] < 100:
        return values.argsort(axis=-1)
    shifted = values - values.min(axis=-1, keepdims=True)
    shifted *= 65000 / (shifted.max(axis=-1, keepdims=True) + np.float32(1e-20))
    return shifted.astype(np.uint16).argsort(axis=-1, kind="stable")


def along_a_curve(points: Floats) -> Indices:
    """An order in which neighbours in space are mostly neighbours: Morton's, of 32 cells a side."""
    steps = np.arange(32, dtype=np.uint16)
    spaced = sum((steps >> np.uint16(n) & np.uint16(1)) << np.uint16(3 * n) for n in range(5))
    keys = np.zeros(points.shape[1], np.uint16)
    for axis, own in enumerate(points):
        cells = ((own - own.min()) * (31.99 / (np.ptp(own) + 1e-30))).astype(np.uint8)
        keys |= np.take(spaced, cells) << np.uint16(axis)
    return keys.argsort(kind="stable")


def chunks(count: int, size: int = 8192) -> Iterator[slice]:
    """Slices of about `size`, small enough for their arrays to stay in the processor's cache."""
    parts = max(min(count, 1), round(count / size))
    for part in range(parts):
        yield slice(count * part // parts, count * (part + 1) // parts)
