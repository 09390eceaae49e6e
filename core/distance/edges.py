"""Which triangles share an edge. Half-edge `side * face_count + face` runs along one side."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..grouping import representatives, welded
from ..packing import edge_keys
from .vectors import NEXT


@dataclass(frozen=True)
class Edges:
    ends: Indices  # (start/end, half-edge): vertices
    of_faces: Indices  # (side, face): one half-edge that stands for all on the same edge
    across: Indices  # (side, face): a face on the other side, or the face itself on a border

    @classmethod
    def of(cls, points: Floats, triangles: Indices) -> "Edges":
        """Vertices at one position count as one, so that a soup has neighbours too."""
        triangles = welded(points).take(triangles)
        start, end = ends = np.array([triangles.ravel(), triangles[NEXT].ravel()])
        shared = representatives(edge_keys(start, end))
        twins = shared.copy()
        others = np.flatnonzero(shared != index_range(len(shared)))
        twins[shared.take(others)] = others
        return cls(ends, shared.reshape(3, -1), (twins % triangles.shape[1]).reshape(3, -1))
