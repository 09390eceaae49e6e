"""Polygon meshes as flat arrays, laid out as Blender stores them."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Indices


@dataclass(frozen=True)
class Connectivity:
    corners: Indices  # The vertex at each corner, face after face.
    sizes: Indices  # The number of corners of each face.
    sharp_edges: Indices = field(default_factory=lambda: np.zeros((0, 2), np.intp))
    # The (n, 2) edges and each corner's edge, if known. Finding them is most of a mesh's cost.
    edges: tuple[Indices, Indices] | None = None
