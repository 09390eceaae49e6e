"""Where a mesh passes through itself."""

from typing import cast

import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.arrays import Floats, Indices, as_indices
from ...core.geometry import box_diagonal, lengths

MOST_INSPECTED = 20_000  # Of a surface's faces.


def crossing_places(vertices: Floats, quads: Indices) -> Floats:
    """Faces with a corner in the same place only touch."""
    centre, size = vertices.mean(axis=0), box_diagonal(vertices) or 1.0
    points = (vertices - centre) / size  # The tree is in single precision.
    tree = cast(BVHTree, BVHTree.FromPolygons(points.tolist(), quads.tolist()))
    pairs = as_indices(tree.overlap(tree)).reshape(-1, 2)
    first, second = points[quads[pairs[pairs[:, 0] < pairs[:, 1]]]].transpose(1, 0, 2, 3)
    gaps = lengths(first[:, :, None] - second[:, None]).min(axis=(1, 2), initial=np.inf)
    smaller = (lengths(np.ptp(first, axis=1)) < lengths(np.ptp(second, axis=1)))[:, None, None]
    return centre + size * np.where(smaller, first, second)[gaps > 1e-6].mean(axis=1)
