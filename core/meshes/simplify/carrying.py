"""Where on the original each vertex and corner of a simplified mesh takes its attributes from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Indices, Kind, index_range
from ...distance.shape import Shape
from ...distance.vectors import chunks, cross, dot
from .reduced import Reduced
from .samples import least_of_each


class Blends(NamedTuple):
    """Each of n values is a weighted sum of three of the original's."""

    sources: Indices  # (n, 3)
    weights: Floats

    def of(self, values: Floats) -> Floats:
        return np.einsum("nk,nk...->n...", self.weights, values[self.sources])

    def nearest_of(self, values: NDArray[Kind]) -> NDArray[Kind]:
        """For values that cannot be blended."""
        return values[self.sources[index_range(len(self.sources)), self.weights.argmax(axis=1)]]


def wedge_feet(mesh: Reduced, wedges: Indices, vertices: Indices) -> tuple[Indices, Floats]:
    """For each wedge and its vertex: an original face on its side of any seam, and weights."""
    original = mesh.original
    owners = np.searchsorted(
        wedges, own := mesh.wedge_clusters(mesh.clusters)[original.wedges].ravel()
    ) % len(wedges)
    corners = np.flatnonzero(wedges[owners] == own)
    corners = corners[owners[corners].argsort(kind="stable")]
    owners, faces, points = owners[corners], corners % original.face_count, mesh.points[:, vertices]
    squared = np.concatenate(
        [
            original.shape.faces[faces[part]].squared_distances(points.take(owners[part], axis=1))
            for part in chunks(len(faces))
        ]
    )
    best = least_of_each(squared, np.bincount(owners))
    faces = faces[best]
    # A vertex may have slid beyond its own cluster.
    distances, nearest = original.nearest(points)
    is_plain = ~original.edges.feature_degrees[original.triangles[:, nearest]].any(axis=0)
    is_plain &= (mesh.edges.feature_degrees[vertices] == 0) & (
        original.charts[nearest] == original.charts[faces]
    )
    is_plain &= dot(original.normals[:, nearest], original.normals[:, faces]) > 0
    faces = np.where(is_plain & (distances**2 < 0.9 * squared[best]), nearest, faces)
    return faces, foot_weights(original.shape, faces, points)


def foot_weights(shape: Shape, faces: Indices, points: Floats) -> Floats:
    """(n, corner): of the place in each face that is nearest to its point."""
    a, b, c = shape.corners(faces).swapaxes(0, 1) - shape.faces[faces].nearest_points(points)
    areas = np.array([np.linalg.norm(cross(*pair), axis=0) for pair in ((b, c), (c, a), (a, b))])
    gaps = np.array([dot(own, own) for own in (a, b, c)])
    # On a corner, and in a face without area, the nearest corner stands alone.
    is_on_corner = (gaps.min(axis=0) < 1e-24) | (areas.sum(axis=0) < 1e-12 * gaps.max(axis=0))
    areas[:, is_on_corner] = np.eye(3)[:, gaps.argmin(axis=0)[is_on_corner]]
    return (areas / areas.sum(axis=0)).T
