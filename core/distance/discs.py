"""A flat cylinder around each node of a tree.

Between surfaces that run parallel, as nested shells do, boxes are too plump to rule anything out:
a tilted patch's box is as thick as it is wide. Its disc is only as thick as the patch is curved.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices
from .faces import Faces
from .tree import BoxTree
from .vectors import chunks, dot, length

# Discs are float32 and their sines come from cosines. These cover what either can lose.
_MARGIN, _SQUARED_SINE_MARGIN = 1e-6, 2e-6


@dataclass(frozen=True)
class Discs:
    table: Floats  # (centre xyz, normal xyz, radius, half thickness; ...)

    def squared_gaps(self, others: "Discs") -> Floats:
        """A lower bound on the squared distance to the `others`, seen along our own normals."""
        above, aside, tall, wide = self._place(others)
        up = np.maximum(above - tall - (self.table[7] + _MARGIN), 0)
        out = np.maximum(aside - wide - (self.table[6] + _MARGIN), 0)
        return up * up + out * out

    def squared_distances(self, points: Floats) -> Floats:
        """A lower bound."""
        offsets = points.astype(np.float32) - self.table[:3]
        above = dot(offsets, self.table[3:6])
        up = np.maximum(np.abs(above) - (self.table[7] + _MARGIN), 0)
        out = np.maximum(length(offsets - above * self.table[3:6]) - (self.table[6] + _MARGIN), 0)
        return up * up + out * out

    def _place(self, others: "Discs") -> tuple[Floats, Floats, Floats, Floats]:
        """How far above and aside the others' centres are, and how far they reach in each way."""
        normal, radius, thickness = self.table[3:6], others.table[6], others.table[7]
        offset = others.table[:3] - self.table[:3]
        above = dot(offset, normal)
        offset -= above * normal
        sine = np.sqrt((1 + _SQUARED_SINE_MARGIN) - dot(normal, others.table[3:6]) ** 2)
        return np.abs(above), length(offset), thickness + radius * sine, radius + thickness * sine

    def merged(self) -> "Discs":
        """One disc around each column of (child, node) discs."""
        table = np.empty((8, 1, self.table.shape[2]), np.float32)
        centres, normals = self.table[:3], self.table[3:6]
        table[:3, 0] = (centres.min(axis=1) + centres.max(axis=1)) / 2
        normal = (normals * np.where(dot(normals, normals[:, :1]) < 0, -1.0, 1.0)).sum(axis=1)
        table[3:6, 0] = normal / length(normal)
        above, aside, tall, wide = Discs(table)._place(self)
        table[6], table[7] = (aside + wide).max(axis=0), (above + tall).max(axis=0)
        table[6:] += _MARGIN
        return Discs(table[:, 0])


def discs_by_level(tree: BoxTree, corners_of: Callable[[Indices], Floats]) -> list[Floats]:
    """Tables (8, node, child), laid out as the boxes of the tree."""
    table = np.empty((8, len(tree.order)), np.float32)
    for part in chunks(len(tree.order)):
        corners = corners_of(tree.order[part])
        centres = corners.mean(axis=1)
        table[:3, part], table[3:6, part] = centres, Faces.of(corners).axes[2]
        table[6, part], table[7, part] = length(corners - centres[:, None]).max(axis=0), _MARGIN
    levels: list[Floats] = []
    for fan in reversed(tree.fans):
        levels.insert(0, table.reshape(8, -1, fan))
        table = Discs(levels[0].swapaxes(1, 2).copy()).merged().table
    return levels
