"""The mesh that is to be simplified, made ready."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Indices, Mask, index_range
from ...distance.shape import Shape
from ...distance.vectors import chunks, cross, dot, length
from ...graphs import components
from ...grouping import compacted
from . import quadrics
from .edges import NEXT, EdgeTable


def unit_rows(vectors: Floats) -> Floats:
    return vectors / (length(vectors) + 1e-150)


def normals_of(points: Floats, triangles: Indices) -> Floats:
    """Twice as long as their areas."""
    a, b, c = (points.take(corners, axis=1) for corners in triangles)
    return cross(b - a, c - a)


class Original:
    """`keys` (corner, m) differ where an attribute jumps, and `is_marked` edges are kept too."""

    def __init__(self, points: Floats, triangles: Indices, keys: Indices, is_marked: Mask) -> None:
        self.points, self.triangles, self.shape = points, triangles, Shape(points, triangles)
        self.vertex_count, self.face_count = points.shape[1], triangles.shape[1]
        self.normals = unit_rows(normals_of(points, triangles))
        plain = EdgeTable(triangles, triangles, self.vertex_count)
        corners = index_range(triangles.size).reshape(3, -1)
        own, other = plain.halves[:, ~plain.is_feature]
        onward, keys = corners[NEXT].ravel(), keys.ravel()
        is_even = (keys[own] == keys[onward[other]]) & (keys[onward[own]] == keys[other])
        is_even &= ~is_marked.ravel()[own] & ~is_marked.ravel()[other]
        own, other = own[is_even], other[is_even]
        fans = components(
            corners.size, np.append(own, onward[own]), np.append(onward[other], other)
        )
        # One corner of each wedge, and each corner's wedge.
        self.wedge_corners, wedges = compacted(fans)
        self.wedges = wedges.reshape(3, -1)
        # A chart is the faces that hang together without a feature between them.
        self.charts = components(self.face_count, own % self.face_count, other % self.face_count)
        self.edges = EdgeTable(triangles, self.wedges, self.vertex_count)

    @cached_property
    def quadrics(self) -> Floats:
        """At each vertex: of its faces, and of planes that stand upright on its features."""
        tails, heads = self.triangles.ravel(), self.triangles[NEXT].ravel()
        offsets = -dot(self.normals, self.points[:, self.triangles[0]])
        of_faces = quadrics.of_planes(self.normals, offsets)
        found = sum(quadrics.summed_by(own, of_faces, self.vertex_count) for own in self.triangles)
        halves = np.flatnonzero(self.edges.is_feature[self.edges.of_halves])
        start, end = self.points[:, tails[halves]], self.points[:, heads[halves]]
        upright = unit_rows(cross(end - start, self.normals[:, halves % self.face_count]))
        walls = quadrics.of_planes(upright, -dot(upright, start))
        for ends in (tails[halves], heads[halves]):
            found = found + quadrics.summed_by(ends, walls, self.vertex_count)
        return np.asarray(found)

    def nearest(self, points: Floats, enough: float = 0.0) -> tuple[Floats, Indices]:
        return nearest_in(self.shape, points, enough)


def nearest_in(shape: Shape, points: Floats, enough: float = 0.0) -> tuple[Floats, Indices]:
    """The distance to the nearest face, and that face; or to any that is within `enough`."""
    squared, faces = shape.guess(points, enough**2)
    far = np.flatnonzero(squared > enough**2)
    for part in (far[own] for own in chunks(len(far), 4096)):
        found = squared[part], faces[part]
        for _ in shape.improve(points[:, part], *found, enough**2):
            pass
        squared[part], faces[part] = found
    return np.sqrt(squared), faces
