"""Polygon meshes as flat arrays, laid out as Blender stores them."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Indices


@dataclass(frozen=True)
class Connectivity:
    corners: Indices  # The vertex at each corner, face after face.
    sizes: Indices  # The number of corners of each face.
    sharp_edges: Indices = field(default_factory=lambda: np.zeros((0, 2), np.intp))
