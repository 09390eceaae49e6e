"""A mesh after collapses and moves, which can be taken back.

Each of its vertices stands for a cluster of the original's, and its faces are those original ones
whose corners lie in three clusters. Taking every step back thus gives the original.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range, run_starts
from ...graphs import components, roots
from . import quadrics
from .edges import NEXT, EdgeTable
from .original import Original


class _Round(NamedTuple):
    """Steps that were taken together. One that keeps the vertex that goes is a move."""

    pairs: Indices  # (kept/gone, step)
    before: Floats  # Where the kept vertex was.
    near: Indices  # The vertices of each step's faces, and that step.
    steps: Indices

    def only(self, is_kept: Mask) -> "_Round":
        rows = is_kept[self.steps]
        steps = run_starts(is_kept)[self.steps[rows]]
        return _Round(self.pairs[:, is_kept], self.before[:, is_kept], self.near[rows], steps)


class Reduced:
    def __init__(self, original: Original) -> None:
        self.original, count = original, original.vertex_count
        self.points, self._into = original.points.copy(), index_range(count)
        self._rounds: list[_Round] = []
        self.time = 0
        self.changed_at = np.zeros(count, np.int64)  # When a face at each vertex last changed.
        self.faces, self.triangles = index_range(original.face_count), original.triangles
        self.wedges, self.edges = original.wedges, original.edges
        self.quadrics = original.quadrics.copy()

    @property
    def clusters(self) -> Indices:
        """The vertex that stands for each original one."""
        return roots(self._into)

    def wedge_clusters(self, clusters: Indices) -> Indices:
        return self._joined(self.original.wedges, clusters[self.original.triangles])

    def collapse(self, pairs: Indices, places: Floats) -> None:
        """Each of the (kept/gone, n) becomes one vertex there. No two of them may share a face."""
        kept, gone = pairs
        at_vertices, each = self.edges.corners, index_range(len(kept))
        faces = at_vertices.of(pairs.ravel()) % len(self.faces)
        steps = np.tile(np.tile(each, 2).repeat(at_vertices.degrees[pairs.ravel()]), 3)
        self._rounds.append(
            _Round(pairs, self.points[:, kept], self.triangles[:, faces].ravel(), steps)
        )
        self.time += 1
        self.points[:, kept], self.changed_at[self._rounds[-1].near] = places, self.time
        if (kept != gone).any():
            self._into[gone] = kept
            self.quadrics[:, kept] += self.quadrics[:, gone]
            triangles = self._into.take(self.triangles)
            self._keep(
                self.faces, triangles, self._joined(self.wedges, triangles).take(self.wedges)
            )

    def take_back(self, vertices: Indices) -> Indices:
        """The latest collapse, or else move, at each column of vertices, and all built on those.

        Returns the vertices that the latest steps kept.
        """
        count = len(self._into)
        moved, merged = np.full((2, count), -1, np.int64)
        for number, (kept, gone) in enumerate(taken.pairs for taken in self._rounds):
            moved[kept], merged[kept[kept != gone]] = number, number
        latest = np.where(merged < 0, moved, merged)
        ranks = latest + len(self._rounds) * as_indices(merged >= 0)
        seeds = vertices[ranks[vertices].argmax(axis=0), index_range(vertices.shape[1])]
        is_unsettled, undone = np.zeros(count, bool), []
        for number in range(max(latest[seeds].min(), 0), len(self._rounds)):
            taken = self._rounds[number]
            is_unsettled[seeds[latest[seeds] == number]] = True
            is_due = (
                np.bincount(taken.steps[is_unsettled[taken.near]], minlength=taken.pairs.shape[1])
                > 0
            )
            is_unsettled[taken.pairs[0, is_due]] = True
            undone.append(taken.only(is_due))
            self._rounds[number] = taken.only(~is_due)
        self.time += 1
        for taken in undone[::-1]:
            self.points[:, taken.pairs[0]], self._into[taken.pairs[1]] = (
                taken.before,
                taken.pairs[1],
            )
            self.changed_at[taken.near] = self.time
        original, clusters = self.original, self.clusters
        wedges = self.wedge_clusters(clusters)[original.wedges]
        self._keep(index_range(original.face_count), clusters[original.triangles], wedges)
        self.quadrics = quadrics.summed_by(clusters, original.quadrics, count)
        return seeds

    def is_as_it_was(self) -> Mask:
        """For each face, whether it has the very corners of the original one."""
        before = self.original.points[:, self.original.triangles[:, self.faces]]
        return (self.points[:, self.triangles] == before).all(axis=(0, 1))

    def _joined(self, wedges: Indices, triangles: Indices) -> Indices:
        """Two wedges become one when the side of a face between them has gone."""
        is_gone = triangles == triangles[NEXT]
        return components(len(self.original.wedge_corners), wedges[is_gone], wedges[NEXT][is_gone])

    def _keep(self, faces: Indices, triangles: Indices, wedges: Indices) -> None:
        is_kept = (triangles != triangles[NEXT]).all(axis=0)
        self.faces = faces[is_kept]
        self.triangles, self.wedges = (own.compress(is_kept, axis=1) for own in (triangles, wedges))
        self.edges = EdgeTable(self.triangles, self.wedges, len(self._into))
