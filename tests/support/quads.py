"""What can be measured of a quad mesh, which must be welded and wound one way."""

from collections import Counter
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree


class Quads:
    def __init__(self, vertices, quads):
        self.vertices, self.quads = np.asarray(vertices, float), np.asarray(quads)
        a, b, c, d = self.vertices[self.quads.T]
        self.areas = np.cross(c - a, d - b) / 2
        self.centres = (a + b + c + d) / 4
        self.normals = self.areas / np.linalg.norm(self.areas, axis=1, keepdims=True)
        halves = [pair for quad in self.quads.tolist() for pair in pairwise([*quad, quad[0]])]
        self._face_of = {pair: number // 4 for number, pair in enumerate(halves)}
        assert len(self._face_of) == len(halves), "an edge is walked twice in one direction"
        assert len(np.unique(self.quads)) == len(self.vertices), "a vertex is unused"
        assert not KDTree(self.vertices).query_pairs(1e-7), "vertices are not welded"
        self.border = np.array(
            [pair for pair in halves if pair[::-1] not in self._face_of]
        ).reshape(-1, 2)
        self.edges = np.array(
            [*(p for p in halves if p < p[::-1] and p[::-1] in self._face_of), *self.border]
        )

    @property
    def area(self):
        return np.linalg.norm(self.areas, axis=1).sum()

    @property
    def volume(self):
        return np.sum(self.areas * self.centres) / 3

    @property
    def euler(self):
        return len(self.vertices) - len(self.edges) + len(self.quads)

    @property
    def border_length(self):
        return np.linalg.norm(np.diff(self.vertices[self.border], axis=1), axis=2).sum()

    @property
    def valences(self):
        inner = np.setdiff1d(self.quads, self.border)
        return Counter(np.bincount(self.quads.ravel())[inner].tolist())

    def folds(self, where=None):
        """In degrees, at the inner edges whose middles satisfy `where`."""
        inner = self.edges[: len(self.edges) - len(self.border)]
        if where:
            inner = inner[where(self.vertices[inner].mean(axis=1))]
        a, b = (
            self.normals[[self._face_of[tuple(p)] for p in own.tolist()]]
            for own in (inner, inner[:, ::-1])
        )
        return np.degrees(np.arccos(np.clip((a * b).sum(axis=1), -1, 1)))

    def distances(self, points):
        """To the nearest edge."""
        ends = self.vertices[self.edges]
        near = ends[KDTree(ends.mean(axis=1)).query(points, min(24, len(ends)))[1]]
        along, offsets = near[..., 1, :] - near[..., 0, :], points[:, None] - near[..., 0, :]
        shares = np.clip((along * offsets).sum(axis=2) / (along * along).sum(axis=2), 0, 1)
        return np.linalg.norm(offsets - shares[..., None] * along, axis=2).min(axis=1)
