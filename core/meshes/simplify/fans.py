"""Trials: the fans of faces that pairs of vertices would leave round one new apex.

A pair of twice the same vertex is a trial of moving it.
"""

import numpy as np

from ...arrays import Floats, Indices, Mask, index_range
from ...distance.vectors import cross, dot, length
from ...packing import packed
from .original import unit_rows
from .reduced import Reduced

_LEAST_AGREEMENT = 0.2  # The cosine of the most that a face may turn in one step.
_LEAST_SHAPE = 0.01  # Of `_shapes`.


class Fans:
    """A row is one face that is at a pair now. Those that `remain` have only one of the two."""

    def __init__(self, mesh: Reduced, pairs: Indices) -> None:
        self.mesh, self.pairs, self.count = mesh, pairs, pairs.shape[1]
        at_vertices, triangles, face_count = mesh.edges.corners, mesh.triangles, len(mesh.faces)
        is_asked = np.ones(2 * self.count, bool)
        is_asked[1::2] = pairs[0] != pairs[1]
        ends = np.flatnonzero(is_asked)
        vertices = pairs.T.ravel()[ends]
        corners, ends = at_vertices.of(vertices), ends.repeat(at_vertices.degrees[vertices])
        rim = triangles.ravel().take(
            (corners + face_count * index_range(1, 3)[:, None]) % triangles.size
        )
        remain = (rim != pairs.T.ravel()[ends ^ 1]).all(axis=0)
        is_row = remain | (ends % 2 == 0)
        self.trials, self.remain = ends[is_row] // 2, remain[is_row]
        self.faces, self._rims = corners[is_row] % face_count, rim[:, is_row]
        self._apexes = triangles.ravel()[corners[is_row]]
        # Of the faces that remain: the trial, the face now, and the two corners beside the apex.
        self.owners, self.kept, self.rims = (
            self.trials[self.remain],
            self.faces[self.remain],
            self._rims[:, self.remain],
        )
        self.sizes = np.bincount(self.owners, minlength=self.count)

    def keep_their_topology(self) -> Mask:
        """The two vertices may have no neighbours in common but those across their edge."""
        edges = self.mesh.edges
        keys = np.unique(packed(np.tile(self.trials, 3), np.append(self._rims, self._apexes)))
        around = np.bincount(keys >> 32, minlength=self.count)
        on_edge = np.bincount(self.trials[~self.remain], minlength=self.count)
        is_on_border = (edges.corners.degrees != edges.degrees)[self.pairs].any(axis=0)
        is_linked = edges.degrees[self.pairs].sum(axis=0) - around == on_edge
        return is_linked & np.where(is_on_border, self.sizes >= 1, self.sizes >= 3)

    def stay_upright(self, places: Floats) -> Mask:
        """With their apexes in those places no face turns over, or becomes a needle."""
        a, b = (self.mesh.points.take(own, axis=1) for own in self.rims)
        now, then = (
            self.mesh.points.take(self._apexes[self.remain], axis=1),
            places.take(self.owners, axis=1),
        )
        (before, old_shapes), (after, shapes) = _shapes(now, a, b), _shapes(then, a, b)
        is_sound = (dot(before, after) > _LEAST_AGREEMENT) | (old_shapes < 1e-9)
        is_sound &= shapes >= np.minimum(_LEAST_SHAPE, old_shapes)
        return np.bincount(self.owners[~is_sound], minlength=self.count) == 0

    def corners(self, places: Floats) -> Floats:
        """(xyz, corner, face that remains), each with the apex first."""
        return np.stack(
            [
                places.take(self.owners, axis=1),
                *(self.mesh.points.take(own, axis=1) for own in self.rims),
            ],
            axis=1,
        )


def _shapes(apex: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Unit normals, and from 0 for a needle to 1 for an equilateral triangle."""
    u, v = a - apex, b - apex
    normals = cross(u, v)
    return unit_rows(normals), 3**0.5 * length(normals) / (
        dot(u, u) + dot(v, v) - dot(u, v) + 1e-300
    )
