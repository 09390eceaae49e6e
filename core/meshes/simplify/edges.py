"""The edges of triangles, and which of them are features that a collapse must keep."""

from functools import cached_property

import numpy as np

from ...arrays import Indices, Mask, index_range, running_total
from ...graphs import Outgoing
from ...packing import edge_keys, unpacked

NEXT, PREVIOUS = [1, 2, 0], [2, 0, 1]


class EdgeTable:
    """A wedge is a fan of corners at one vertex, within which no attribute jumps.

    An edge is a feature unless it joins two faces that agree on their way round and on both wedges.
    Half-edge `k * m + f` leaves corner k of face f.
    """

    def __init__(self, triangles: Indices, wedges: Indices, vertex_count: int) -> None:
        self.triangles, self._vertex_count = triangles, vertex_count
        keys = edge_keys(triangles.ravel(), triangles[NEXT].ravel())
        order = keys.argsort()
        is_first = np.diff(keys.take(order), prepend=-1) > 0
        firsts = np.flatnonzero(is_first)
        self.keys, self.face_counts = keys.take(order[firsts]), np.diff(firsts, append=len(keys))
        self.ends = np.array(unpacked(self.keys))
        self.of_halves = np.empty(len(keys), np.int64)
        self.of_halves[order] = running_total(is_first) - 1
        self.halves = order[np.array([firsts, firsts + self.face_counts - 1])]
        own, other = self.halves
        tails, heads = wedges.ravel(), wedges[NEXT].ravel()
        self.is_feature = (
            (self.face_counts != 2) | (tails[own] != heads[other]) | (heads[own] != tails[other])
        )

    @cached_property
    def degrees(self) -> Indices:
        return np.bincount(self.ends.ravel(), minlength=self._vertex_count)

    @cached_property
    def feature_degrees(self) -> Indices:
        return np.bincount(self.ends[:, self.is_feature].ravel(), minlength=self._vertex_count)

    @cached_property
    def corners(self) -> Outgoing:
        """At each vertex, numbered as the halves that leave them."""
        return Outgoing(self._vertex_count, self.triangles.ravel())

    @property
    def may_collapse(self) -> Mask:
        """Lines of features shorten along themselves, and keep their ends and their branches."""
        degrees = self.feature_degrees[self.ends]
        found = np.where(self.is_feature, (degrees == 2).any(axis=0), (degrees == 0).any(axis=0))
        sides = self.of_halves.reshape(3, -1)
        is_feature = self.is_feature[sides]
        found[sides[is_feature[NEXT] & is_feature[PREVIOUS]]] = False
        return found

    def apart(self, pairs: Indices, ranks: Indices, passes: int = 4) -> Indices:
        """Some of the (2, n) pairs of vertices, lowest ranks first; no two share a face."""
        left, chosen, none = index_range(len(ranks)), [], int(ranks.max(initial=0)) + 1
        a, b = self.ends
        for _ in range(passes):
            own = np.full(self._vertex_count, none, np.int64)
            order = left[ranks[left].argsort()[::-1]]
            own[pairs[:, order].T.ravel()] = ranks[order].repeat(
                2
            )  # The last write, the least, stays.
            near = own.copy()
            for here, there in ((a, b), (b, a)):
                is_less = own[there] < own[here]
                np.minimum.at(near, here[is_less], own[there[is_less]])
            chosen.append(left[near[pairs[:, left]].min(axis=0) == ranks[left]])
            is_taken = np.zeros(self._vertex_count, bool)
            is_taken[pairs[:, chosen[-1]]] = True
            is_taken[np.concatenate([a[is_taken[b]], b[is_taken[a]]])] = True
            if not len(left := left[~is_taken[pairs[:, left]].any(axis=0)]):
                break
            a, b = self.ends[:, ~is_taken[self.ends].any(axis=0)]
        return np.concatenate(chosen)
