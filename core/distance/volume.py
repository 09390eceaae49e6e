"""The volume of a closed mesh."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices
from .shape import Shape, parts_of
from .signs import winding_number
from .vectors import NEXT, chunks, cross, dot

_CAVITIES_CHECKED = 8  # The largest.


def volume_of(shape: Shape) -> float | None:
    """None unless it is closed, and its normals agree: within each part, and between the parts."""
    if shape.is_cloud or not _is_closed(shape.triangles, rounded := _rounded(shape.points)):
        return None
    parts = parts_of(rounded, shape.triangles)
    shares = np.empty(shape.face_count)
    for some in chunks(shape.face_count):
        a, b, c = shape.points.take(shape.triangles[:, some], axis=1).swapaxes(0, 1)
        shares[some] = dot(a, cross(b, c)) / 6
    volumes = np.bincount(parts, shares)
    volumes *= np.sign(volumes[np.abs(volumes).argmax()])
    # A part that faces inward is a cavity if the others enclose it, and else turned inside out.
    inward = np.flatnonzero(volumes < -1e-9 * volumes.max())
    if len(inward):
        solid = shape.part(np.flatnonzero(volumes.take(parts) > 0))
        largest = inward[volumes[inward].argsort()[:_CAVITIES_CHECKED]]
        if any(abs(winding_number(point, solid)) < 0.5 for point in shape.points[:, largest].T):
            return None
    return float(volumes.sum())


def _rounded(points: Floats) -> Floats:
    return np.round(points * 2.0**40) + 0.0


def _is_closed(triangles: Indices, points: Floats) -> bool:
    """Whether every side is met by one that runs the other way."""
    # Two hashes of each position. Opposite sides cancel in this sum, and others all but never.
    first, second = np.zeros((2, points.shape[1]), np.uint64)
    for bits in points.view(np.uint64):
        first, second = _stirred(first + bits), _stirred(_stirred(second + bits))
    balance = 0
    for part in chunks(triangles.shape[1]):
        tails = triangles[:, part]
        heads = tails[NEXT]
        balance += int((first[tails] * second[heads] - first[heads] * second[tails]).sum())
    return not balance % 2**64


def _stirred(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    bits = (bits ^ (bits >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return bits ^ (bits >> np.uint64(29))
