"""Dropping a whole cell because the other shape lies over it like a blanket.

Take any faces that stay within some height of the cell's plane, and look along its normal. Their
rim is the edges that an odd number of them share. If the rim misses the cell, every point of the
cell is under the same number of faces, modulo two. If the rim also goes round the cell, that number
is odd: each point has a face within the height, however many faces it takes to cover them all.
"""

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..grouping import representatives
from .faces import Faces
from .shape import Shape
from .vectors import NEXT, ROUNDING, TINY, dot, length, squared_sides

_MOST_FACES_A_CELL = 512


def is_covered(corners: Floats, target: Shape, distance: float, inset: Floats) -> Mask:
    """Which cells (xyz, corner, n) are proven to lie within `distance` of `target`.

    Each is first shrunk by its `inset`, to clear a crease or border that runs along its side.
    """
    count = corners.shape[2]
    axes, centres = Faces.of(corners).axes, _incentres(corners)
    flat = np.einsum("ijn,jcn->icn", axes[:2], corners - centres[:, None])
    flat *= np.maximum(1 - inset / (length(flat) + TINY), 0.01)
    height = np.sqrt(distance**2 - inset**2)

    reach = np.abs(axes[2]) * height
    cells, faces = target.tree.faces_meeting(
        corners.min(axis=1) - reach, corners.max(axis=1) + reach, _MOST_FACES_A_CELL
    )
    heights = dot(axes[2].take(cells, axis=1)[:, None], target.corners(faces))
    heights -= dot(axes[2], centres).take(cells)
    low = np.flatnonzero(np.abs(heights).max(axis=0) <= height.take(cells))
    cells, ends = _rim(cells.take(low), faces.take(low), target)

    # Plain products, so that a vertex lands on the very same spot for each of its edges.
    x, y, z = target.points.take(ends, axis=1) - centres.take(cells, axis=1)[:, None]
    frames = axes[:2].take(cells, axis=2)[:, :, None]
    rim = frames[:, 0] * x + frames[:, 1] * y + frames[:, 2] * z
    touches = np.bincount(cells, _may_touch(rim, cells, flat), count)
    crossings = np.bincount(cells, _crosses_x_axis(rim), count)
    return (touches == 0) & (crossings % 2 == 1)


def _incentres(corners: Floats) -> Floats:
    weights = np.sqrt(squared_sides(corners))[NEXT] + TINY
    return (corners * (weights / weights.sum(axis=0))).sum(axis=1)


def _rim(cells: Indices, faces: Indices, target: Shape) -> tuple[Indices, Indices]:
    """The cell and the two vertices of each edge that an odd number of the cell's faces share."""
    edges = target.edges.of_faces.take(faces, axis=1)
    shared = representatives((cells << 36 | edges).ravel())
    odd = np.flatnonzero(np.bincount(shared) & 1)
    return cells.take(odd % max(len(cells), 1)), target.edges.ends.take(edges.take(odd), axis=1)


def _may_touch(segments: Floats, cells: Indices, triangles: Floats) -> Mask:
    """False where a segment (xy, end, n) surely misses its cell's triangle (xy, corner, cell)."""
    sides = triangles[:, NEXT] - triangles
    outward = np.array([sides[1], -sides[0]]) / (length(sides) + TINY)
    outward *= np.where(dot(outward, triangles) < 0, -1, 1)
    furthest = dot(outward[:, :, None], triangles[:, None]).max(axis=1) + ROUNDING
    nearest = dot(outward.take(cells, axis=2)[:, None], segments[:, :, None]).min(axis=0)
    touching = (nearest <= furthest.take(cells, axis=1)).all(axis=0)

    # No side of the triangle parts these two; the segment's own line still may.
    unsure = np.flatnonzero(touching)
    start, end = segments.take(unsure, axis=2).swapaxes(0, 1)
    along = (end - start) / (length(end - start) + TINY)
    x, y = triangles.take(cells.take(unsure), axis=2) - start[:, None]
    aside = along[0] * y - along[1] * x
    touching[unsure] = (aside.min(axis=0) <= ROUNDING) & (aside.max(axis=0) >= -ROUNDING)
    return touching


def _crosses_x_axis(segments: Floats) -> Mask:
    """Which segments (xy, end, n) cross the positive x axis."""
    (x0, x1), (y0, y1) = segments
    return ((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))
