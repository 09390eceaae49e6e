"""Dropping a whole cell because the other shape lies over it like a blanket.

Take any faces that, where they are over the cell, stay within some height of its plane. Their
rim is the edges that an odd number of them share. If the rim misses the cell, every point of the
cell is under the same number of faces, modulo two. If the rim also goes round the cell, that number
is odd: each point has a face within the height, however many faces it takes to cover them all.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..grouping import representatives
from ..packing import packed
from .faces import Faces
from .shape import Shape
from .vectors import NEXT, ROUNDING, TINY, dot, length, squared_sides

_MOST_FACES_A_CELL = 512


@dataclass(frozen=True)
class _Outline:
    """Cells in their own planes, each as three half-planes that surely hold it."""

    corners: Floats  # (xy, corner, cell)
    sides: Floats  # (outward x, outward y, offset; side, cell)

    @classmethod
    def of(cls, corners: Floats) -> "_Outline":
        along = corners[:, NEXT] - corners
        outward = np.array([along[1], -along[0]]) / (length(along) + TINY)
        outward *= np.where(dot(outward, corners) < 0, -1.0, 1.0)
        offsets = dot(outward[:, :, None], corners[:, None]).max(axis=1) + ROUNDING
        return cls(corners, np.array([*outward, offsets]))

    def beyond(self, points: Floats, cells: Indices) -> Floats:
        """(side, point, n): how far the (xy, point, n) `points` are outside each side."""
        x, y, offsets = self.sides.take(cells, axis=2, mode="clip")[:, :, None]
        return x * points[0] + y * points[1] - offsets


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
    relative = target.corners(faces) - centres.take(cells, axis=1)[:, None]
    heights = dot(axes[2].take(cells, axis=1)[:, None], relative)
    is_low = np.abs(heights).max(axis=0) <= height.take(cells)

    # A face that leaves the slab may still be low wherever it is over the cell.
    outline = _Outline.of(flat)
    tall = np.flatnonzero(~is_low)
    own = cells.take(tall)
    shadows = np.einsum("ijn,jcn->icn", axes[:2].take(own, axis=2), relative.take(tall, axis=2))
    over, highest = _highest_over(shadows, heights.take(tall, axis=1), outline, own)
    is_low[tall.take(over)] = highest <= height.take(own.take(over))
    cells, ends = _rim(cells[is_low], faces[is_low], target)

    # Plain products, so that a vertex lands on the very same spot for each of its edges.
    x, y, z = target.points.take(ends, axis=1) - centres.take(cells, axis=1)[:, None]
    frames = axes[:2].take(cells, axis=2)[:, :, None]
    rim = frames[:, 0] * x + frames[:, 1] * y + frames[:, 2] * z
    touches = np.bincount(cells, _may_touch(rim, outline, cells), count)
    crossings = np.bincount(cells, _crosses_x_axis(rim), count)
    return (touches == 0) & (crossings % 2 == 1)


def _incentres(corners: Floats) -> Floats:
    weights = np.sqrt(squared_sides(corners))[NEXT] + TINY
    return (corners * (weights / weights.sum(axis=0))).sum(axis=1)


def _rim(cells: Indices, faces: Indices, target: Shape) -> tuple[Indices, Indices]:
    """The cell and the two vertices of each edge that an odd number of the cell's faces share."""
    edges = target.edges.of_faces.take(faces, axis=1)
    shared = representatives(packed(cells, edges).ravel())
    odd = np.flatnonzero(np.bincount(shared) & 1)
    return cells.take(odd % max(len(cells), 1)), target.edges.ends.take(edges.take(odd), axis=1)


def _highest_over(
    shadows: Floats, heights: Floats, outline: _Outline, cells: Indices
) -> tuple[Indices, Floats]:
    """Which faces may be over their cell, and for those a bound on their height there.

    The part over the cell is a polygon, and is highest at a corner: where a side of the face enters
    or leaves the cell, or over a corner of the cell.
    """
    beyond = outline.beyond(shadows, cells) - 2 * ROUNDING  # (side of cell, corner of face, n)
    over = np.flatnonzero((beyond.min(axis=1) <= 0).all(axis=0))
    start, heights = beyond.take(over, axis=2), heights.take(over, axis=1)
    end, rise = start[:, NEXT], heights[NEXT] - heights
    crossing = np.abs(start) / (np.abs(start) + np.abs(end) + TINY)
    enters, leaves = (
        (crossing * (start > 0)).max(axis=0),
        1 - ((1 - crossing) * (end > 0)).max(axis=0),
    )
    passes = (enters <= leaves) & (np.minimum(start, end).max(axis=0) <= 0)
    on_sides = np.maximum(np.abs(heights + enters * rise), np.abs(heights + leaves * rise))
    highest = (on_sides * passes).max(axis=0)

    shadows = shadows.take(over, axis=2)
    x, y = shadows[:, :, None] - outline.corners.take(cells.take(over), axis=2)[:, None]
    areas = x * y[NEXT] - y * x[NEXT]  # (side of face, corner of cell, n)
    total = areas.sum(axis=0)
    weights = areas / np.where(total == 0, 1, total)
    at_corners = np.abs((weights * heights[[2, 0, 1], None]).sum(axis=0))
    highest = np.maximum(highest, (at_corners * (weights.min(axis=0) > -1e-8)).max(axis=0))

    # Seen nearly edge on, a face's weights are unreliable, so all of it counts.
    tallest = np.abs(heights).max(axis=0)
    is_edge_on = np.abs(total).min(axis=0) <= 1e-6 * squared_sides(shadows).max(axis=0)
    return over, np.where(is_edge_on, tallest, highest + 1e-8 * tallest)


def _may_touch(segments: Floats, outline: _Outline, cells: Indices) -> Mask:
    """False where a segment (xy, end, n) surely misses its cell."""
    touching = (outline.beyond(segments, cells).min(axis=1) <= 0).all(axis=0)

    # No side of the triangle parts these two; the segment's own line still may.
    unsure = np.flatnonzero(touching)
    start, end = segments.take(unsure, axis=2).swapaxes(0, 1)
    along = (end - start) / (length(end - start) + TINY)
    x, y = outline.corners.take(cells.take(unsure), axis=2) - start[:, None]
    aside = along[0] * y - along[1] * x
    touching[unsure] = (aside.min(axis=0) <= ROUNDING) & (aside.max(axis=0) >= -ROUNDING)
    return touching


def _crosses_x_axis(segments: Floats) -> Mask:
    """Which segments (xy, end, n) cross the positive x axis."""
    (x0, x1), (y0, y1) = segments
    return ((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))
