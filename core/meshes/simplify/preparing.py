"""From a mesh as files and Blender hold it to what the simplifier takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Indices
from ...grouping import representatives
from .edges import EdgeTable

# Single precision's error in a coordinate, through a transform or two, as a share of the largest.
ROUNDING = 5e-7


def classes_of(*tables: NDArray[Any], step: float = 0.0) -> Indices:
    """For each row, one that equals it in all the (n, ...) tables, to within about `step`."""
    rows = np.column_stack([own.reshape(len(own), -1) for own in tables]).astype(float)
    rows = np.round(rows / step) if step else rows
    return representatives(*np.ascontiguousarray(rows.T + 0.0).view(np.int64))


def jumps_mostly(triangles: Indices, keys: Indices) -> bool:
    """Whether the (m, 3) `keys` differ across most edges, as the normals of flat shading do."""
    own = np.ascontiguousarray(triangles.T)
    edges = EdgeTable(
        own, classes_of(own.ravel(), keys.T.ravel()).reshape(3, -1), int(own.max()) + 1
    )
    inner = edges.is_feature[edges.face_counts == 2]
    return 2 * np.count_nonzero(inner) > len(inner)


def largest_frame(linears: Sequence[Floats]) -> Floats:
    """A (3, 3) map under which no length is shorter than under any of those, and seldom longer."""
    maps = np.array(linears)
    stretches = np.linalg.svd(maps, compute_uv=False)
    best = int(stretches.sum(axis=1).argmax())
    if stretches[best, 2] > 1e-4 * stretches[best, 0]:
        excess = np.linalg.norm(maps @ np.linalg.inv(maps[best]), 2, axis=(1, 2)).max()
        if excess * stretches[best, 0] < 1.01 * stretches.max():
            return maps[best] * excess
    return np.eye(3) * (stretches.max() or 1.0)
