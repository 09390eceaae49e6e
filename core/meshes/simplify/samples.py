"""Points of the original, each with a face of the reduced mesh that is near it."""

import numpy as np

from ...arrays import Floats, Indices, as_indices, index_range, run_starts
from ...distance.shape import Shape
from ...distance.vectors import chunks, length
from ...graphs import Outgoing, ranges
from .edges import NEXT
from .original import nearest_in
from .reduced import Reduced

_PER_FACE = 6  # Of the mesh when they are chosen, which then has two or three times its last count.
_SPACING, _MOST_ON_EDGE = 3, 3  # Along an edge of the original, in limits.


def least_of_each(values: Floats, sizes: Indices) -> Indices:
    """The place of the least value in each run. No run may be empty."""
    starts = run_starts(sizes)
    least = np.flatnonzero(values == np.minimum.reduceat(values, starts).repeat(sizes))
    return least[np.searchsorted(least, starts)]


class Samples:
    """A sample counts only faces of its own chart, which keeps their borders in place."""

    def __init__(self, mesh: Reduced, limit: float) -> None:
        self._mesh, self._limit, original = mesh, limit, mesh.original
        edges, tails, heads = (
            original.edges,
            original.triangles.ravel(),
            original.triangles[NEXT].ravel(),
        )
        halves = np.append(
            edges.halves[0], edges.halves[1, edges.is_feature & (edges.face_counts > 1)]
        )
        sizes = length(original.points[:, heads[halves]] - original.points[:, tails[halves]])
        counts = as_indices(np.minimum(sizes / (_SPACING * limit), _MOST_ON_EDGE))
        shares = np.append(
            0.0 * original.wedge_corners,
            (1 + ranges(0 * counts, counts)) / (1 + counts.repeat(counts)),
        )
        halves = np.append(original.wedge_corners, halves.repeat(counts))
        # Vertices come before the points between them, and features before all.
        ranks = (
            np.random.default_rng(0).random(len(halves))
            + (shares > 0)
            - (edges.feature_degrees[tails[halves]] > 0)
        )
        chosen = ranks.argsort()[: max(_PER_FACE * len(mesh.faces), 2000)]
        halves, shares = halves[chosen], shares[chosen]
        self.points, self.charts = original.points[:, :0], index_range(0)
        self.faces, self.distances = index_range(0), np.zeros(0)  # Faces by their original numbers.
        self.origins = index_range(0)  # The original faces that they lie on.
        points = (1 - shares) * original.points[:, tails[halves]] + shares * original.points[
            :, heads[halves]
        ]
        self.add(points, halves % original.face_count)

    def add(self, points: Floats, origins: Indices) -> None:
        new = len(self.faces) + index_range(len(origins))
        self.points, self.origins = (
            np.hstack([self.points, points]),
            np.append(self.origins, origins),
        )
        self.charts = np.append(self.charts, self._mesh.original.charts[origins])
        self.faces, self.distances = (
            np.append(self.faces, origins),
            np.append(self.distances, np.zeros(len(new))),
        )
        self.place(new)

    def by_face(self) -> Outgoing:
        return Outgoing(len(self._mesh.faces), self.rows())

    def rows(self) -> Indices:
        """The place of each one's face among the present faces."""
        places = np.zeros(self._mesh.original.face_count, np.int64)
        places[self._mesh.faces] = index_range(len(self._mesh.faces))
        return places.take(self.faces)

    def place(self, which: Indices) -> None:
        """Find their faces afresh: round their own vertex, or else by the tree."""
        mesh = self._mesh
        homes = mesh.clusters[mesh.original.triangles[0, self.origins[which]]]
        shape, charts = Shape(mesh.points, mesh.triangles), mesh.original.charts[mesh.faces]
        for part in chunks(len(which)):
            own, sizes = which[part], mesh.edges.corners.degrees[homes[part]]
            faces, asking = mesh.edges.corners.of(homes[part]) % len(mesh.faces), own.repeat(sizes)
            squared = shape.faces[faces].squared_distances(self.points[:, asking])
            squared[charts[faces] != self.charts[asking]] = 16.0
            best = least_of_each(squared, sizes)
            self.faces[own], self.distances[own] = mesh.faces[faces[best]], np.sqrt(squared[best])
        if len(far := which[self.distances[which] > self._limit / 2]):
            distances, faces = nearest_in(shape, self.points[:, far])
            is_own = charts[faces] == self.charts[far]
            self.faces[far[is_own]], self.distances[far[is_own]] = (
                mesh.faces[faces[is_own]],
                distances[is_own],
            )
