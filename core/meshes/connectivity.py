"""Polygon meshes as flat arrays, laid out as Blender stores them."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import StoredIndices


@dataclass(frozen=True)
class Connectivity:
    corners: StoredIndices  # The vertex at each corner, face after face.
    sizes: StoredIndices  # The number of corners of each face.
    sharp_edges: StoredIndices = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    # The (n, 2) edges and each corner's edge, if known. Finding them is most of a mesh's cost.
    edges: tuple[StoredIndices, StoredIndices] | None = None
